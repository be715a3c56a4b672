"""Properties that every model must have, on seeded random rocks."""

from typing import get_args

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lithoflow.science import elastic, shear
from lithoflow.science.fluids import Fluid
from lithoflow.science.substitution import (
    Frame,
    Model,
    Pores,
    Rock,
    drain,
    fit_n,
    saturate,
)

COUNT = 5000
every_model = pytest.mark.parametrize("model", get_args(Model))


def substitute(model, rock, old, new, pores):
    return saturate(model, drain(model, rock, old, pores), new, pores)


@pytest.fixture
def rocks():
    """Frames below their Hashin-Shtrikman bound, their pores, and two fluids."""
    rng = np.random.default_rng(0)

    def between(low, high):
        return rng.uniform(low, high, COUNT)

    porosity, mineral = between(0.03, 0.4), between(25, 95)
    bulk = mineral * (1 - porosity / 0.45) * between(0.15, 0.9)
    frame = Frame(bulk, bulk * between(0.5, 1.2), between(2.6, 2.9) * (1 - porosity))
    pores = Pores(porosity, mineral, between(1, 20), mineral * between(0.6, 2), between(0, 5))
    brine = Fluid(between(2, 3.5), between(1, 1.2))
    return frame, pores, brine, Fluid(between(0.02, 1.5), between(0.1, 0.9))


@every_model
def test_draining_returns_the_planted_frame(model, rocks):
    frame, pores, brine, _ = rocks
    assert_allclose(drain(model, saturate(model, frame, brine, pores), brine, pores), frame, 1e-8)


@every_model
def test_substituting_and_back_returns_the_input(model, rocks):
    frame, pores, brine, hydrocarbon = rocks
    rock = saturate(model, frame, brine, pores)
    there = substitute(model, rock, brine, hydrocarbon, pores)
    assert (there.density < rock.density).all()
    assert_allclose(
        substitute(model, there, hydrocarbon, brine, pores), rock, 1e-8, equal_nan=False
    )


@every_model
def test_the_same_fluid_changes_nothing(model, rocks):
    frame, pores, _, fluid = rocks
    rock = saturate(model, frame, fluid, pores)
    assert_allclose(substitute(model, rock, fluid, fluid, pores), rock, 1e-9, equal_nan=False)


@pytest.mark.parametrize("model", ["biot", "brown_korringa", "muller_sahay"])
def test_each_model_is_gassmann_in_its_limit(model, rocks):
    frame, pores, brine, _ = rocks
    limit = pores._replace(tortuosity=1e9, modulus=pores.mineral, n=1.0)
    expected = saturate("gassmann", frame, brine, pores)
    assert_allclose(saturate(model, frame, brine, limit), expected, 1e-8, equal_nan=False)
    assert not np.allclose(saturate(model, frame, brine, pores).vp, expected.vp, 1e-3)


@every_model
def test_results_lie_within_the_bounds(model, rocks):
    frame, pores, brine, _ = rocks
    bulk = elastic.dynamic_moduli(*saturate(model, frame, brine, pores)).bulk
    phases = (1 - pores.porosity, pores.porosity), (pores.mineral, brine.bulk)
    assert ((bulk > frame.bulk) & (bulk <= elastic.voigt(*phases))).all()
    if model == "gassmann":  # the others can be softer than a rock of one mineral
        assert (bulk >= elastic.reuss(*phases)).all()


@every_model
def test_impossible_frames_are_missing_and_not_clipped(model):
    frames = Frame(np.array([-1.0, 30.0, 12.0]), 10.0, 2.12)  # the Voigt bound is 29.6
    rock = saturate(model, frames, Fluid(2.25, 1), Pores(0.2, 37, 2, 30, 2))
    assert np.isnan(rock).tolist() == [[True, True, False]] * 3


def test_brown_korringa_has_no_result_near_its_singularity():
    pores = Pores(0.2, 37, modulus=np.array([1, 2.25, 2.4, 10]))
    rock = saturate("brown_korringa", Frame(12, 10, 2.12), Fluid(2.25, 1), pores)
    assert np.isnan(rock.vp).tolist() == [True, True, True, False]


def test_fit_finds_a_planted_n_and_stops_at_its_bounds():
    frame, water, pores = Frame(np.array([10.0, 12, 14]), 10, 2.12), Fluid(2.25, 1), Pores(0.2, 37)
    vp = saturate("muller_sahay", frame, water, pores._replace(n=0.6)).vp
    every = np.ones((1, 3), bool)
    found = [fit_n(frame, vp * scale, water, pores, every)[0] for scale in (1, 0.5, 2)]
    assert found == [pytest.approx(0.6, abs=1e-5), 0, 37 / 2.25]


def test_greenberg_castagna_against_rockphypy_0_0_2():
    vs = shear.greenberg_castagna(3500.0, {"sandstone": 0.7, "shale": 0.3})
    assert vs == pytest.approx(1918.0634457294757)


def test_shear_in_gas_is_that_of_a_planted_brine_sand():
    vp, sand = np.linspace(2800, 4200, 20), {"sandstone": 1.0}
    brine, gas, pores = Fluid(2.8, 1.02), Fluid(0.07, 0.3), Pores(0.22, 37)
    wet = Rock(vp, 0.80416 * vp - 855.88, np.full(20, 2.29))
    rock = substitute("gassmann", wet, brine, gas, pores)
    vs = shear.with_hydrocarbon(rock.vp, rock.density, sand, fluid=gas, brine=brine, pores=pores)
    assert_allclose(vs, rock.vs, atol=0.01, equal_nan=False)


def test_no_shear_is_estimated_where_no_frame_fits():
    known = {"fluid": Fluid(0.07, 0.3), "brine": Fluid(2.8, 1.02), "pores": Pores(0.35, 37)}
    vs = shear.with_hydrocarbon(np.array([7000.0]), np.array([2.2]), {"sandstone": 1.0}, **known)
    assert np.isnan(vs).all()


@pytest.mark.parametrize(
    ("trend", "expected"), [("limestone", [2676.36, 3087.25]), ("dolomite", [2838.30, 3421.51])]
)
def test_carbonate_trends_worked_by_hand_from_the_published_coefficients(trend, expected):
    vs = shear.greenberg_castagna(np.array([5000.0, 6000.0]), {trend: 1.0})
    assert_allclose(vs, expected, atol=0.01)
