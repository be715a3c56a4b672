"""Small synthetic inputs that once gave pay by accident. The expected values were planted."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

from tests.projects import Project, command

CASES = Path(__file__).parents[3] / "cases"


class Case:
    def __init__(self, tmp_path, name):
        folder = shutil.copytree(CASES / name, tmp_path / "case")
        if not (folder / "lithoflow.yaml").exists():
            assert command("init", folder).status == 0
        self.project = Project(folder)
        self.project.ran()
        self.summary = self.project.results.summary.sum(numeric_only=True, min_count=1)
        messages = self.project.results.table("messages")
        self.warnings = messages[messages["LEVEL"] == "warning"]

    def warning(self, code):
        (found,) = self.warnings[self.warnings["CODE"] == code].itertuples()
        return found


@pytest.mark.parametrize(
    ("name", "code", "column", "metres", "depths"),
    [
        ("salt_pay", "screened_rock", "SALT", 6, "1004.0-1009.0 m"),
        ("bad_pad_and_coal", "screened_rock", "COAL", 3, "3045.0-3047.8 m"),
        ("bad_pad_and_coal", "rejected_readings", "BAD_HOLE", 10, "3030.0-3039.8 m"),
        ("rt_at_tool_limit", "rejected_readings", "TOOL_LIMIT", 6, "608.0-613.0 m"),
        ("padded_density", "rejected_readings", "PADDED", 40, "3000.0-3039.8 m"),
        ("washout_in_tight_rock", "rejected_readings", "BAD_HOLE", 50, "2050.2-2099.8 m"),
    ],
)
def test_false_pay_is_screened_out_and_named(tmp_path, name, code, column, metres, depths):
    case = Case(tmp_path, f"pay/{name}")
    assert (case.summary["PAY"], case.summary[column]) == approx((0, metres))
    assert depths in case.warning(code).TEXT
    assert f"count: [{column.lower()}]" in case.warning(code).TEXT


def test_salt_is_not_net_and_its_pay_is_at_stake(tmp_path):
    case = Case(tmp_path, "pay/salt_pay")
    assert list(case.summary[["NET", "NO_DATA", "PAY_SCREENED"]]) == [4, 0, 6]
    assert case.warning("screened_rock").PAY_AT_STAKE == 6


def test_a_resistivity_at_its_limit_leaves_net_known(tmp_path):
    summary = Case(tmp_path, "pay/rt_at_tool_limit").summary
    assert list(summary[["NET", "NO_DATA", "PAY_NO_DATA"]]) == [10, 0, 6]


def test_an_oil_sand_that_fails_only_the_estimated_shale_cutoff_is_named(tmp_path):
    warning = Case(tmp_path, "pay/oil_sand_lost").warning("fails_one_cutoff")
    assert warning.PAY_AT_STAKE == 10
    assert all(part in warning.TEXT for part in ("1725.0-1734.5 m", "VSH", "gr_clean"))


def test_advice_that_was_taken_is_not_given_again(tmp_path):
    case = Case(tmp_path, "pay/advice_already_taken")
    assert not case.warnings["TEXT"].str.contains("exclude").any()
    assert "were made missing: NPHI 4" in case.project.messages("info")


def test_a_well_that_undulates_counts_each_vertical_metre_once(tmp_path):
    case = Case(tmp_path, "pay/horizontal_well")
    tvd = case.project.results.curves("A").query("ZONE == 'Sand'")["TVD"]
    assert case.summary["PAY_TVD"] == approx(tvd.max() - tvd.min(), abs=0.005)
    assert case.summary["PAY_TVD"] <= case.summary["GROSS_TVD"] + 1e-9
    assert case.summary["HC_COLUMN"] == approx(0.77, abs=0.005)
    assert "5.5 m and not 44.2 m" in case.warning("levels_repeated").TEXT


@pytest.mark.slow
def test_mean_permeability_is_that_of_the_plugs(tmp_path):
    assert Case(tmp_path, "pay/mean_permeability").summary["PERM"] == approx(202, rel=0.01)


def test_shale_without_density_is_not_net(tmp_path):
    case = Case(tmp_path, "pay/shale_without_density")
    assert case.summary["NTG"] == approx(0.5)
    assert case.warnings.empty


@pytest.mark.slow
def test_an_estimated_rw_follows_the_m_that_is_drawn(tmp_path):
    ranges = Case(tmp_path, "pay/range_with_auto_rw").project.results.table("uncertainty")
    column = ranges.set_index("QUANTITY").loc["HC_COLUMN"]
    assert list(column[["P90", "P10"]]) == approx([3.28, 3.28], abs=0.01)


def test_a_result_outside_its_own_range_is_explained(tmp_path):
    text = Case(tmp_path, "pay/range_with_noise").warning("outside_own_range").TEXT
    assert "NET of All is 100 (83.5 to 89)" in text
    assert "Noise" in text


def test_one_depth_has_no_thickness(tmp_path):
    case = Case(tmp_path, "reading/log_one_row")
    assert "no thickness" in case.warning("one_depth").TEXT
    assert case.summary[["NET", "PAY"]].isna().all()


def test_pay_in_no_zone_is_a_warning_with_its_thickness(tmp_path):
    case = Case(tmp_path, "reading/base_without_top")
    assert (case.summary["PAY"], case.warning("pay_outside_zones").PAY_AT_STAKE) == approx((20, 30))
