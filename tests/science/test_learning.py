"""The learners against planted truths and scikit-learn, and the published laws by hand."""

import numpy as np
import pytest

from lithoflow.science import learning, log_laws, validation

X, NEW = np.random.default_rng(0).normal(size=(2, 1200, 3))


def curved(x):
    return (x[:, 0] + np.abs(x[:, 1]))[:, None]


def test_linear_model_recovers_a_planted_plane():
    weights = learning.fit_linear(X, X @ [[2.0], [-1.0], [0.0]] + 3)
    assert weights["slopes"][:, 0] == pytest.approx([2, -1, 0], abs=0.005)
    assert weights["offsets"] == pytest.approx([3], abs=0.005)


def test_linear_classes_are_scikit_learns_discriminant():
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    classes = np.digitize(X[:, 0] + NEW[:, 0], [-1, 0.5])
    ours = learning.linear(learning.fit_linear(X, np.eye(3)[classes]), NEW)
    theirs = LinearDiscriminantAnalysis().fit(X, classes).predict_proba(NEW)
    assert ours == pytest.approx(theirs, abs=0.003)


@pytest.mark.parametrize("name", ["trees", "networks"])
def test_curved_truth_is_learnt_the_same_each_time(name):
    fit, apply = getattr(learning, f"fit_{name}"), getattr(learning, name)
    first, again, other = (apply(fit(X, curved(X), seed), NEW) for seed in (1, 1, 2))
    # No plane does better than the standard deviation of |x|, 0.60.
    assert validation.rms(first - curved(NEW)) < 0.15
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize("name", ["trees", "networks"])
def test_classes_that_no_plane_divides(name):
    fit, apply = getattr(learning, f"fit_{name}"), getattr(learning, name)
    known, new = ((np.abs(x[:, 0]) > 0.7).astype(int) for x in (X, NEW))
    assert np.mean(apply(fit(X, np.eye(2)[known]), NEW).argmax(axis=1) == new) > 0.93


def test_laws_by_hand():
    # 10,000 ft/s to the power of a quarter is 10.
    assert log_laws.gardner_density(np.array(100.0)) == pytest.approx(2.3)
    assert log_laws.gardner_slowness(np.array(2.3)) == pytest.approx(100)
    # 15,625 ohm.ft2 is 5 to the sixth.
    faust = log_laws.faust_slowness(np.array(5 * 0.3048), np.array(3125 * 0.3048))
    assert faust == pytest.approx(1e6 / (5 * 1948))
    shear = log_laws.shear_slowness(np.array(304.8 / 4), np.array(0.0))
    assert shear == pytest.approx(304.8 / (4 * 0.80416 - 0.85588))


def test_each_sample_is_answered_without_its_fold():
    values, folds = np.array([1.0, 10, 100, 1000]), np.array([1, 0, 1, 2])
    found = validation.by_fold(lambda seen: values[~seen] + values[seen].sum(), folds)
    assert found.tolist() == [1011, 1111, 1110, 1111]
