import numpy as np
import pytest
from pytest import approx

from lithoflow.science import elastic
from lithoflow.science.elastic import Moduli

QUARTZ, CLAY = Moduli(37, 44), Moduli(21, 7)

# Trovão (2015), tables 3.6 and 3.3: Vp, Vs1, Vs2, saturated density, E and Poisson's ratio.
# E is None where Trovão (2015) took another density.
STUDY = [
    (3667, 2053, 2048, 2.373, 25.39, "0.27"),
    (3694, 2202, 2194, 2.382, None, "0.226"),
    (3899, 2167, 2024, 1.918, 21.85, "0.297"),
    (4834, 2016, 2151, 2.123, 25.55, "0.386"),
    (6562, 3277, 3422, 2.517, 74.77, "0.324"),
    (6767, 3600, 3691, 2.402, None, "0.296"),
    (3732, 1955, 1943, 2.198, 21.92, "0.312"),
]


@pytest.mark.parametrize(("vp", "vs1", "vs2", "density", "young", "poisson"), STUDY)
def test_moduli_against_table_3_6(vp, vs1, vs2, density, young, poisson):
    vs = (vs1 + vs2) / 2
    assert f"{elastic.poisson(vp, vs):.{len(poisson) - 2}f}" == poisson
    if young:
        assert elastic.young(elastic.dynamic_moduli(vp, vs, density)) == approx(young, abs=0.03)


def test_means_in_closed_form():
    halves, moduli = (0.5, 0.5), (10, 30)
    assert [
        mean(halves, moduli) for mean in (elastic.voigt, elastic.reuss, elastic.hill)
    ] == approx([20, 15, 17.5])


def test_hashin_shtrikman_against_rockphypy_0_0_2():
    lower, upper = elastic.hashin_shtrikman((0.7, 0.3), (QUARTZ, CLAY))
    assert lower == approx((30.669829222011384, 21.954949238578678))
    assert upper == approx((31.56353591160221, 27.967654123298637))


def test_an_absent_phase_does_not_widen_the_bounds():
    three = elastic.hashin_shtrikman((0.7, 0.3, 0.0), (QUARTZ, CLAY, Moduli(2.25, 0)))
    assert np.array(three) == approx(np.array(elastic.hashin_shtrikman((0.7, 0.3), (QUARTZ, CLAY))))


def test_hashin_shtrikman_lies_within_voigt_and_reuss():
    rng = np.random.default_rng(0)
    fractions = list(rng.dirichlet(np.ones(4), 2000).T)
    phases = [Moduli(*rng.uniform(1, 100, (2, 2000))) for _ in fractions]
    for moduli, lower, upper in zip(
        zip(*phases, strict=True), *elastic.hashin_shtrikman(fractions, phases), strict=True
    ):
        ordered = [elastic.reuss(fractions, moduli), lower, upper, elastic.voigt(fractions, moduli)]
        assert (np.diff(ordered, axis=0) >= -1e-9).all()
