"""Mud and water. Expected values are worked by hand unless a test names a source."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lithoflow import InputError
from lithoflow.demo import synthetic
from tests.projects import Project, planted_project
from tests.tasks.preparation.environment.wells import well

HEADER = "RM.OHMM 2 :\nMST.DEGC 20 :\nRMF.OHMM 1.5 :\nDFD.K/M3 1200 :\nBS.MM 228.6 :"


def test_mud_from_the_header_is_taken_to_formation_temperature(tmp_path):
    project = well(tmp_path, {}, HEADER, temperature=61.5)
    row = project.curves("A").iloc[0]
    expected = [1, 0.75, 0.69 * 0.75 * (4 / 3) ** 2.65, 10.0145, 0.5]
    assert_allclose(list(row[["RM", "RMF", "RMC", "MUD_WEIGHT", "MUDCAKE"]]), expected, rtol=1e-5)
    assert "rm is RM of the log file, 2 OHMM" in project.messages("assumed")


def test_the_projects_mud_replaces_the_headers_with_its_filtrate(tmp_path):
    mud = {"rm": 3.5, "rm_temperature": "75 degF", "mud_weight": "where(DEPTH < 1002, 12, 10)"}
    curves = well(tmp_path, mud, HEADER).curves("A")
    assert_allclose(curves["RMF"], [2.23, 2.23, 3.24, 3.24], atol=0.005)
    assert_allclose(curves["RMC"][0], 5.08, atol=0.005)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("RM.CP 54 :\nMST.DEGF 74 :", "cannot be brought to ohm.m"),
        ("RM. 2 :\nMST.DEGF 74 :", "has no unit"),
        ("RM.OHMM 2 :", "no temperature"),
        ("RM.OHMM 2 @ 74 :", "not a number"),
        ("MUDD.GM/CC 9.0 :", "6 to 25 lb/gal"),
    ],
)
def test_a_doubtful_header_entry_is_not_used(tmp_path, header, words):
    project = well(tmp_path, {"bit_size": 8}, header)
    assert {"RM", "MUD_WEIGHT"}.isdisjoint(project.curves("A"))
    assert words in project.messages("warning")


def test_null_header_entries_are_passed_over(tmp_path):
    project = well(tmp_path, {}, "DFD.PPG -999.25 :\nMW.PPG 11 :\nRM.OHMM 0 :")
    assert_allclose(project.curves("A")["MUD_WEIGHT"], 11)
    assert project.messages("warning") == ""


def test_wellingtons_mud_is_that_of_its_parameter_section(tmp_path, data):
    project = Project(tmp_path)
    project.set("wells", "W", {"logs": str(data / "carbonate/wellington_1-32_las3.las")})
    project.set("parameters", {"temperature": {"value": "58 degF"}, "environment": "on"})
    row = project.curves("W").iloc[0]
    assert_allclose(list(row[["RM", "RMF", "RMC", "MUD_WEIGHT"]]), [0.65, 0.55, 0.75, 9], rtol=1e-6)


def test_each_run_of_a_spliced_well_has_its_own_mud(tmp_path):
    well(tmp_path / "upper", {}, "DFD.PPG 9 :\nRM.OHMM 2 :\nMST.DEGF 75 :")
    project = well(tmp_path, {}, "DFD.PPG 12 :", DEPTH=1002 + np.arange(4))
    curves = project.set("wells", "A", "logs", ["curves0.las", "upper/curves0.las"]).curves("A")
    assert_allclose(curves["MUD_WEIGHT"], [9, 9, 12, 12, 12, 12])
    assert_allclose(curves["RM"], [2, 2, np.nan, np.nan, np.nan, np.nan])


def test_rw_from_sp_is_not_warmed_twice(tmp_path):
    project = well(tmp_path, {"ssp": -60})
    project.set("parameters", "saturation", {"rw": "RW_SP", "rw_temperature": 20})
    with pytest.raises(InputError, match="formation temperature already"):
        project.run()


def test_laranjeiras_water_analysis_reaches_saturation(tmp_path):
    ions = {"Na+": 4840, "K+": 50, "Mg++": 30, "Ca2+": 90, "CL": 4220, "Br-": 50, "I-": 50}
    ions |= {"HCO3-": 1100, "SO4=": 3240}
    project = planted_project(tmp_path, names="A").set("parameters", "environment", {"ions": ions})
    project.set("parameters", "temperature", {"value": "75 degF"})
    curves = project.set("parameters", "saturation", {"salinity": "SALINITY"}).curves("A")
    assert_allclose(curves["SALINITY"], 11_323)
    assert_allclose(curves["RW"], 0.0123 + 3647.5 / 11_323**0.955)


def test_multipliers_can_be_replaced_and_the_defaults_are_doubted_in_brine(tmp_path):
    analysis = {"ions": {"Cl": 90_000, "Ca": 1000, "Mg": 100, "Sr": 10}}
    project = well(tmp_path, analysis | {"multipliers": {"ca": 0.5, "Sr": 1}})
    assert_allclose(project.curves("A")["SALINITY"], 90_000 + 500 + 200 + 10)
    assert "the multipliers Mg 2 are for 13,670 ppm" in project.messages("warning")


def test_rw_from_a_synthetic_sp_is_near_the_planted_water(tmp_path):
    project = planted_project(tmp_path, names="A", samples=1000)
    mud = {"rmf": synthetic.RMF, "rmf_temperature": synthetic.RW_TEMPERATURE, "ssp": "auto"}
    project.set("parameters", "environment", mud)
    curves = project.set("parameters", "saturation", {"rw": "RW_SP", "rmf": "RMF"}).curves("A")
    cooling = (synthetic.RW_TEMPERATURE + 21.5) / (curves["TEMP"] + 21.5)
    assert_allclose(curves["RMF"], synthetic.RMF * cooling)
    # The synthetic SP is of true resistivities, where the law takes equivalent ones.
    assert_allclose(curves["RW"], synthetic.RW * cooling, rtol=0.05)
    assert np.isfinite(curves["SXO"]).any()


def test_sp_without_a_filtrate_gives_no_rw(tmp_path):
    project = well(tmp_path, {"ssp": -60, "bit_size": 8})
    assert "RW_SP" not in project.curves("A")
    assert "Give rmf or rm" in project.messages("warning")
