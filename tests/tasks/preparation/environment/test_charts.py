"""Expected values are interpolated by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.tasks.preparation.environment.wells import REFERENCE, well

NEUTRON = "porosity (%),hole (mm),correction (%)\n0,203.2,0\n40,406.4,-8\n0,406.4,0\n40,203.2,0\n"
NEUTRON_CHART = {"curve": "NPHI", "axes": {"porosity": "NPHI", "hole": "CALI"}}
HOLE_CHART = {"curve": "GR", "axes": {"hole": "CALI"}}


def charted(folder, text, chart, settings=REFERENCE, **logs):
    project = well(folder, settings | {"charts": [{"file": "chart.csv", **chart}]}, **logs)
    (folder / "chart.csv").write_text(text)
    return project


def test_two_axes_in_other_units_with_an_edge_and_a_gap(tmp_path):
    project = charted(tmp_path, NEUTRON, NEUTRON_CHART, CALI=[9, 12, 20, np.nan])
    assert_allclose(project.curves("A")["NPHI"], [0.3315, 0.306, 0.272, 0.34])
    assert "hole is outside 8 to 16 at 1 depths" in project.messages("warning")
    assert "NPHI is not corrected at 1 depths with no CALI" in project.messages("warning")


def test_a_logarithmic_axis_over_the_stages_own_curve(tmp_path):
    chart = {"curve": "RT", "axes": {"ratio": "RT / RM"}, "logarithmic": "ratio"}
    project = charted(tmp_path, "ratio,factor\n2,1\n200,1.4\n", chart)
    assert_allclose(project.curves("A")["RT"], 24)


def test_a_chart_follows_the_built_in_correction_and_its_edit_is_seen(tmp_path):
    settings = {"gamma_ray": "hole_size"}
    project = charted(tmp_path, "hole,factor\n8,1\n12,2\n", HOLE_CHART, settings, CALI=10)
    assert_allclose(project.curves("A")["GR"], 110 * 1.5)
    (tmp_path / "chart.csv").write_text("hole,factor\n8,1\n12,3\n")
    assert_allclose(project.curves("A")["GR"], 110 * 2)


@pytest.mark.parametrize(
    ("text", "chart", "words"),
    [
        (NEUTRON.replace("correction (%)", "correction"), NEUTRON_CHART, "states no unit"),
        (NEUTRON.replace("0,406.4,0\n", ""), NEUTRON_CHART, "every combination"),
        ("hole,factor\n8,1\n12,2\n8,3\n", HOLE_CHART, "chart.csv:4: this point is in"),
        ("hole,factor\n8,1\n12,\n", HOLE_CHART, "chart.csv:3"),
        ("hole,factor\n8,1\n12,-1\n", HOLE_CHART, "not above 0"),
        ("hole,factor\n8,1\n", HOLE_CHART, "two or more"),
        ("hole,value\n8,1\n12,2\n", HOLE_CHART, "one column of results"),
        ("hole,correction (mS/m)\n8,1\n12,2\n", HOLE_CHART | {"curve": "RT"}, "needs a column"),
        ("hole,factor\n0,1\n12,2\n", HOLE_CHART | {"logarithmic": "hole"}, "above 0"),
    ],
)
def test_a_faulty_chart_is_refused(tmp_path, text, chart, words):
    (failure,) = charted(tmp_path, text, chart).run().failed
    assert words in failure.reason
