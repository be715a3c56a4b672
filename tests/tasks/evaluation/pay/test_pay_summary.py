"""Planted beds, whose sums are worked by hand."""

import shutil

import numpy as np
import pytest
from pytest import approx

from lithoflow.errors import ProjectError
from tests.projects import Project, command
from tests.tasks.evaluation import first_look

DEPTH = 1000.25 + 0.5 * np.arange(200)
UPPER = DEPTH < 1050
GIVEN = {"shale": {"gr_clean": 20, "gr_shale": 120}, "saturation": {"rw": 0.05}}


def rock(phie, sw):
    return {"RHOB": 2.65 - 1.65 * np.asarray(phie), "RT": 0.05 / (np.asarray(phie) * sw) ** 2}


def sand(folder, **curves):
    """100 m of oil sand with a porosity of 0.2 and a saturation of 0.25."""
    project = Project(folder).set("parameters", GIVEN)
    project.add_curves("A", DEPTH=DEPTH, **{"GR": 20} | rock(0.2, 0.25) | curves)
    return project.set("wells", "A", "tops", {"Sand": [1000, 1100]})


def straight(project, inclination, azimuth=90):
    rows = "".join(f"{depth},{inclination},{azimuth}\n" for depth in (0, 600, 1200))
    (project.folder / "survey.csv").write_text(f"MD (m),INC (deg),AZI (deg)\n{rows}")
    return project.set("wells", "A", "survey", "survey.csv")


def summary(project):
    project.ran()
    return project.results.summary.iloc[0]


def notes(project, code):
    project.ran()
    messages = project.results.table("messages")
    return messages[messages["CODE"] == code]


def test_the_column_is_on_vertical_thickness(tmp_path):
    row = summary(straight(sand(tmp_path), 60))
    assert list(row[["PAY", "PAY_TVD", "HC_COLUMN"]]) == approx([100, 50, 50 * 0.2 * 0.75])


def test_saturation_is_weighted_by_pore_volume(tmp_path):
    row = summary(sand(tmp_path, **rock(np.where(UPPER, 0.36, 0.12), np.where(UPPER, 0.1, 0.5))))
    assert list(row[["PAY_SW", "SW", "PAY_PHIE"]]) == approx([0.2, 0.2, 0.24])


def test_the_mean_shale_volume_of_pay_leaves_out_wet_net_rock(tmp_path):
    curves = rock(0.2, np.where(UPPER, 0.2, 1.0)) | {"GR": np.where(UPPER, 30, 40)}
    row = summary(sand(tmp_path, **curves).set("parameters", "shale", "method", "linear"))
    assert list(row[["PAY", "NET", "PAY_VSH", "VSH"]]) == approx([50, 100, 0.1, 0.15])


def test_passes_over_one_level_share_it(tmp_path):
    """The well goes down 25 m in oil, and back up 25 m in water."""
    project = sand(tmp_path, TVD=925 - abs(DEPTH - 1050) / 2, **rock(0.2, np.where(UPPER, 0.25, 1)))
    row = summary(project)
    assert list(row[["GROSS_TVD", "NET_TVD", "PAY_TVD"]]) == approx([25, 25, 12.5], abs=0.15)
    row = summary(project.set("parameters", "pay", "vertical", "travelled"))
    assert list(row[["GROSS_TVD", "PAY_TVD"]]) == approx([50, 25], abs=0.3)


def test_a_pass_without_data_leaves_the_level_to_the_others(tmp_path):
    rt = np.where(UPPER, 20, np.nan)
    row = summary(sand(tmp_path, TVD=925 - abs(DEPTH - 1050) / 2, RT=rt))
    assert row["PAY_TVD"] == approx(25, abs=0.15)


def test_a_vertical_well_overstates_dipping_beds(tmp_path):
    row = summary(sand(tmp_path).set("zones", "Sand", "pay", "dip", 60))
    assert list(row[["PAY_TVD", "PAY_TVT", "PAY_TST", "GROSS_TST"]]) == approx([100, 100, 50, 50])


@pytest.mark.parametrize(("azimuth", "to_normal"), [(270, 10), (90, 50)])
def test_stratigraphic_thickness_is_along_the_normal_of_the_beds(tmp_path, azimuth, to_normal):
    """A well at 30 degrees towards the east, in beds that dip 20 degrees west or east."""
    project = straight(sand(tmp_path), 30)
    row = summary(project.set("parameters", "pay", {"dip": 20, "dip_azimuth": azimuth}))
    across = 100 * np.cos(np.radians(to_normal))
    assert list(row[["PAY_TST", "PAY_TVT"]]) == approx([across, across / np.cos(np.radians(20))])


def test_a_deviated_well_needs_the_azimuth_of_the_dip(tmp_path):
    project = straight(sand(tmp_path), 30).set("parameters", "pay", "dip", 20)
    assert np.isnan(summary(project)["PAY_TST"])
    assert "dip_azimuth" in notes(project, "no_well_path")["TEXT"].item()
    with pytest.raises(ProjectError, match="needs a dip"):
        project.set("parameters", "pay", {"dip_azimuth": 20}).run()


def test_a_washout_rejects_density_porosity_and_not_sonic(tmp_path):
    project = sand(tmp_path, DT=82.2, DRHO=np.where(UPPER, 0, 0.4))
    assert list(summary(project)[["PAY", "BAD_HOLE", "PAY_SCREENED"]]) == [50, 50, 50]
    assert project.results.curves("A")["REJECTED"].tolist() == [0] * 100 + [4] * 100
    project.set("parameters", "porosity", "method", "sonic")
    assert list(summary(project)[["PAY", "BAD_HOLE"]]) == [100, 0]
    assert project.messages("warning") == ""


def test_washed_out_shale_stays_shale(tmp_path):
    project = sand(tmp_path, GR=np.where(UPPER, 20, 120), DRHO=np.where(UPPER, 0, 0.4))
    assert list(summary(project)[["NTG", "NO_DATA", "BAD_HOLE"]]) == [0.5, 0, 0]


@pytest.mark.parametrize("setting", [{"count": "bad_hole"}, "off", {"max_drho": 0.5}])
def test_a_key_counts_screened_rock_again(tmp_path, setting):
    project = sand(tmp_path, DRHO=np.where(UPPER, 0, 0.4))
    assert summary(project.set("zones", "Sand", "screening", setting))["PAY"] == 100


def test_a_key_leaves_shale_without_a_density_unjudged(tmp_path):
    shale = DEPTH < 1020
    project = sand(tmp_path, GR=np.where(shale, 120, 20), RHOB=np.where(UPPER, np.nan, 2.32))
    assert list(summary(project)[["NET", "NO_DATA", "NTG"]]) == approx([50, 30, 50 / 70])
    project.set("parameters", "pay", "incomplete", "no_data")
    assert list(summary(project)[["NET", "NO_DATA", "NTG"]]) == [50, 50, 1]


def test_pay_that_may_be_salt_counts_with_a_warning(tmp_path):
    halite = {"GR": 8, "RHOB": np.where(UPPER, 2.04, 2.32), "RT": np.where(UPPER, 1500, 20)}
    project = sand(tmp_path, **halite)
    warning = notes(project, "suspect_pay").iloc[0]
    assert (summary(project)["PAY"], warning["PAY_AT_STAKE"]) == (100, 50)
    assert "1000.2-1049.8 m" in warning["TEXT"]
    assert notes(project.set("parameters", "screening", "count", "salt"), "suspect_pay").empty


def test_a_poor_density_is_suspect_only_where_porosity_rests_on_it(tmp_path):
    project = sand(tmp_path, DT=82.2, DRHO=np.where(UPPER, 0, 0.2))
    assert notes(project, "suspect_pay")["PAY_AT_STAKE"].item() == 50
    assert notes(project.set("parameters", "porosity", "method", "sonic"), "suspect_pay").empty


def test_monte_carlo_leaves_out_what_the_main_run_does(tmp_path):
    project = sand(tmp_path, DRHO=np.where(UPPER, 0, 0.4))
    spread = {"realisations": 10, "parameters": {"porosity.matrix_density": {"sd": 0.01}}}
    project.set("parameters", "uncertainty", spread).ran()
    pay = project.results.table("uncertainty").set_index("QUANTITY").loc["PAY"]
    assert list(pay[["P90", "P10"]]) == [50, 50]


def test_with_nothing_estimated_the_cases_are_the_figure(tmp_path):
    row = summary(sand(tmp_path))
    assert row["PAY_LOW"] == row["PAY"] == row["PAY_HIGH"] == 100
    assert row["HC_COLUMN_LOW"] == row["HC_COLUMN"] == row["HC_COLUMN_HIGH"] == approx(15)


def estimated_rw(folder, sw):
    """A shale, then oil at a saturation of ``sw`` above a water leg."""
    logs = rock(0.2, np.where(UPPER, sw, 1))
    shale = DEPTH < 1020
    project = sand(folder, GR=np.where(shale, 120, 20), RT=np.where(shale, 2, logs["RT"]))
    return project.set("parameters", "saturation", "rw", "auto")


def test_the_cases_are_runs_with_the_estimate_at_the_ends_of_its_span(tmp_path):
    project = estimated_rw(tmp_path, np.linspace(0.01, 0.9, 200) * 1.4)
    row = summary(project)
    rw = project.results.table("parameters").set_index("PARAMETER").loc["rw"]
    value = float(rw["VALUE"])
    ends = {"HIGH": np.nan_to_num(rw["LOW"], nan=value / 1.25)}
    ends["LOW"] = np.nan_to_num(rw["HIGH"], nan=value * 1.25)
    assert row["HC_COLUMN_LOW"] < row["HC_COLUMN"] < row["HC_COLUMN_HIGH"]
    for case, end in ends.items():
        given = {"rw": float(end), "rw_temperature": "auto"}
        other = summary(project.set("parameters", "saturation", given))
        assert other["PAY"] == approx(row[f"PAY_{case}"])
        assert other["HC_COLUMN"] == approx(row[f"HC_COLUMN_{case}"], rel=1e-3)


def test_a_sound_estimate_is_no_warning(tmp_path):
    project = estimated_rw(tmp_path, 0.2)
    assert summary(project)["PAY"] == 30
    assert project.messages("warning") == ""


def test_a_doubt_is_a_warning_only_with_pay_at_stake(tmp_path):
    """With no water leg, Rw comes from the oil, and all of the oil is lost."""
    shale = DEPTH < 1020
    project = sand(tmp_path, GR=np.where(shale, 120, 20), RT=np.where(shale, 2, 20))
    project.set("parameters", "saturation", "rw", "auto")
    warning = notes(project, "doubtful_estimate").query("LEVEL == 'warning'").iloc[0]
    assert warning["PAY_AT_STAKE"] == 80
    assert all(part in warning["TEXT"] for part in ("1020.2-1099.8 m", "`rw` under `saturation`"))
    project.set("parameters", "pay", "net", "VSH < 0.3 and PHIE > 0.3")
    assert set(notes(project, "doubtful_estimate")["LEVEL"]) == {"info"}


def test_a_field_wide_rw_follows_the_m_that_is_drawn(tmp_path):
    """The oil and the other well's water leg are alike in porosity, so m cancels out of SW."""
    project = first_look.first_look(tmp_path)
    for name, sw in (("Wet", 1.0), ("Oil", 0.3)):
        zones = {"Cap": [first_look.shale()], "Sand": [first_look.bed(30, sw=sw)]}
        first_look.add_well(project, name, zones)
    project.set("parameters", "porosity", "hydrocarbon_density", None)
    spread = {"realisations": 10, "parameters": {"saturation.m": {"low": 1.7, "high": 2.3}}}
    project.set("parameters", "uncertainty", spread).ran()
    ranges = project.results.table("uncertainty").set_index(["WELL", "ZONE", "QUANTITY"])
    ends = list(ranges.loc[("Oil", "Sand", "SW"), ["P90", "P10"]])
    assert ends == approx([0.3, 0.3], abs=0.01)  # with Rw fixed, they would be 0.25 and 0.35


@pytest.mark.slow
def test_f03_02_has_no_pay_in_its_salt(tmp_path, data):
    shutil.copy(data / "carbonate/F03-02.las", tmp_path)
    assert command("init", tmp_path).status == 0
    project = Project(tmp_path)
    assert summary(project)["SALT"] == approx(181, abs=3)
    curves = project.results.curves("F/3-2")
    assert not (curves["PAY"][curves["DEPTH"] > 1966] == 1).any()
    assert not curves["IS_SALT"][curves["DEPTH"] < 1964].any()


@pytest.mark.slow
def test_mean_permeability_of_volve_19_a_is_near_its_plugs(tmp_path, data):
    well = {"logs": str(data / "volve/19A_logs.las"), "core": str(data / "volve/19A_core.csv")}
    project = Project(tmp_path).set("wells", "A", well | {"tops": {"Hugin": [3821.5, 3919.59]}})
    project.set("parameters", GIVEN | {"permeability": {"method": "auto"}})
    project.set("parameters", "pay", "net", "VSH < 0.5 and PHIE > 0.1")
    assert 869 / 2 < summary(project)["PERM"] < 869 * 2


def test_a_doubt_is_charged_only_with_the_rock_that_its_estimate_is_for(tmp_path):
    """Both zones begin with shale. The upper has oil on water, and the lower only oil."""
    shale = DEPTH % 50 < 10
    rt = np.where(shale, 2, np.where((DEPTH > 1025) & UPPER, 1.25, 20))
    project = sand(tmp_path, GR=np.where(shale, 120, 20), RT=rt)
    project.set("wells", "A", "tops", {"Upper": 1000, "Lower": 1050})
    project.set("zones", {zone: {"saturation": {"rw": "auto"}} for zone in ("Upper", "Lower")})
    warning = notes(project, "doubtful_estimate").query("LEVEL == 'warning'").iloc[0]
    assert warning["PAY_AT_STAKE"] == 40
    assert "(1060.2-1099.8 m): auto within Lower" in warning["TEXT"]
