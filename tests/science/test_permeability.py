import numpy as np
import pytest

from lithoflow.science import permeability, validation
from lithoflow.science import permeability_models as models
from lithoflow.science.permeability_models import Form

PHI = np.array([0.2])


def test_laws_against_hand_calculation():
    timur_in_percent = 0.136 * 20**4.4 / 25**2
    assert permeability.timur(PHI, swirr=0.25) == pytest.approx(timur_in_percent, rel=1e-4)
    assert permeability.tixier(PHI, swirr=0.25) == pytest.approx(8**2)
    assert permeability.coates(PHI, swirr=0.25) == pytest.approx(12**2)


def test_flow_zone_indicator_against_hand_calculation():
    fzi = permeability.flow_zone_indicator(np.array([80.0]), PHI)
    assert fzi == pytest.approx(0.0314 * 20 * 4)
    assert permeability.flow_unit(fzi) == 12
    assert permeability.from_flow_zone_indicator(PHI, fzi=2.512) == pytest.approx(80)


def plugs(rng, size):
    x = rng.uniform(0.05, 0.3, (size, 2))
    return x, -1 + 14 * x[:, 0] - 2 * x[:, 1] + rng.normal(0, 0.4, size)


@pytest.mark.parametrize("form", [Form((0, 1)), Form((0, 1), True), Form((0, 1), False, False)])
def test_intervals_cover_80_percent_of_fresh_plugs(form):
    rng = np.random.default_rng(0)
    (x, y), (fresh_x, fresh_y) = plugs(rng, 300), plugs(rng, 5000)
    low, high = models.interval(y - models.held_out(form, x, y, validation.blocks(300, 5)))
    errors = fresh_y - models.fit(form, x, y).predict(fresh_x)
    assert 0.72 < np.mean((errors >= low) & (errors <= high)) < 0.88


def test_a_plug_has_no_say_in_its_own_prediction():
    x, y = plugs(np.random.default_rng(1), 100)
    folds, forms = validation.blocks(100, 5), [Form((0,)), Form((1,)), Form((0, 1), True)]
    spoiled = np.where(folds == 2, 900 * x[:, 0] * x[:, 1], y)

    def predictions(y):
        choice = models.held_out_choice(forms, x, y, folds, lambda r: validation.blocks(r.sum(), 5))
        return np.array([models.held_out(forms[2], x, y, folds), choice])

    unchanged = predictions(y) == predictions(spoiled)
    assert unchanged[:, folds == 2].all() and not unchanged[:, folds != 2].any()


def test_a_richer_form_is_chosen_only_for_a_clear_lead():
    folds = validation.blocks(50, 5)
    best = np.repeat([0.4, 0.5, 0.6, 0.5, 0.5], 10)
    assert validation.choose([best + 0.01, best], folds) == 0
    assert validation.choose([best + 0.1, best], folds) == 1


def test_a_combination_can_extrapolate_within_each_range():
    rng = np.random.default_rng(2)
    along = rng.uniform(0, 1, 200)
    terms = np.column_stack([along, along + rng.normal(0, 0.02, 200)])
    support = validation.support(terms)
    assert not support.excludes(terms).any()
    tried = np.array([[0.5, 0.5], [0.2, 0.8], [1.2, 1.2]])
    assert support.excludes(tried).tolist() == [False, True, True]
