"""NMR equations against closed forms."""

import numpy as np
from numpy.testing import assert_allclose

from lithoflow.science import nmr

EDGES = np.array([1.0, 10, 100, 1000])
BINS = np.array([[0.02, 0.06, 0.12]] * 3)


def test_a_cutoff_shares_its_bin_on_the_logarithmic_scale():
    below = nmr.volume_below(BINS, EDGES, cutoff=np.array([10, 10**1.25, 5000]))
    assert_allclose(below, [0.02, 0.02 + 0.06 / 4, 0.2])


def test_log_mean_is_weighted_by_porosity():
    assert_allclose(nmr.log_mean(BINS, EDGES[1:]), 10 ** (0.1 * 1 + 0.3 * 2 + 0.6 * 3))


def test_edges_lie_halfway_between_centres_in_logarithms():
    assert_allclose(nmr.edges_around(np.array([1.0, 100, 400])), [0.1, 10, 200, 800])


def test_timur_coates_is_coates_form_in_porosity_units():
    found = nmr.timur_coates(np.array(0.25), np.array(0.2), np.array(0.05), a=1e4, m=4, n=2)
    assert_allclose(found, ((25 / 10) ** 2 * 20 / 5) ** 2)
