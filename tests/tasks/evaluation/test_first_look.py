"""Estimates by zone and across the field, against planted truth."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lithoflow.science import water
from tests.tasks.evaluation.first_look import (
    RW,
    add_well,
    bed,
    case,
    estimate,
    first_look,
    shale,
    summary,
)


def rw_at_20(project, well, zone):
    rw, at = (estimate(project, well, key, zone)["VALUE"] for key in ("rw", "rw_temperature"))
    return water.arps(rw, from_temperature=at, to_temperature=20)


@pytest.fixture
def project(tmp_path):
    return first_look(tmp_path).set("parameters", "porosity", "hydrocarbon_density", None)


@pytest.fixture
def crest_and_flank(project):
    add_well(project, "FLANK", {"Cap": [shale()], "Sand": [bed(10, sw=0.3), bed(30)]})
    for name in ("CREST-1", "CREST-2"):  # two oil legs that agree, and conduct like the shale
        add_well(project, name, {"Cap": [shale()], "Sand": [bed(40, sw=0.45)]}, top=1950)
    return project


def test_wells_with_no_water_leg_borrow_it_and_say_from_where(crest_and_flank):
    curves = crest_and_flank.curves("CREST-1")
    assert curves["SW"][curves["ZONE"] == "Sand"].to_numpy() == approx(0.45, abs=0.015)
    borrowed, own = (estimate(crest_and_flank, w, "rw", "Sand") for w in ("CREST-1", "FLANK"))
    assert borrowed["SOURCE"] == "borrowed from the water legs in Sand of FLANK"
    assert own["SOURCE"] == "this well's water leg"
    assert rw_at_20(crest_and_flank, "FLANK", "Sand") == approx(RW, rel=0.01)
    assert pd.isna(borrowed["DOUBT"]) and pd.isna(own["DOUBT"])
    assert borrowed["HIGH"] / borrowed["LOW"] > own["HIGH"] / own["LOW"] > 1


def test_another_well_that_agrees_reruns_none_of_the_others(crest_and_flank):
    crest_and_flank.ran()
    add_well(
        crest_and_flank, "CREST-3", {"Cap": [shale(gr=121)], "Sand": [bed(35, sw=0.2)]}, top=1950
    )
    assert {well for well, _ in crest_and_flank.ran()} == {"CREST-3", None}


def test_a_borrowed_rw_follows_m_without_the_field_running_again(crest_and_flank):
    crest_and_flank.ran()
    ran = crest_and_flank.set("parameters", "saturation", "m", 1.7).ran()
    assert {stage for _, stage in ran} == {"saturation", "pay"}
    assert summary(crest_and_flank, "CREST-1", "Sand")["SW"] == approx(0.45, abs=0.015)


def test_with_no_water_anywhere_the_pay_is_in_the_high_case_and_doubted(project):
    add_well(project, "A", {"Cap": [shale()], "Sand": [bed(40, sw=0.15)]})
    project.ran()
    row = summary(project, zone="Sand")
    assert (row["PAY"], row["PAY_HIGH"]) == (0, approx(40, abs=0.5))
    assert "no water leg" in project.messages("warning")
    assert (
        estimate(project, "A", "rw", "Sand")["LOW"]
        < 0.032
        < estimate(project, "A", "rw", "Sand")["HIGH"]
    )


def test_a_measured_water_in_the_header_is_used_and_a_default_is_not(project):
    for name, entries in (("A", "RW.OHMM 0.08 :\nRWT.DEGC 20 :\n"), ("B", "RW.OHMM 1 :\n")):
        add_well(project, name, {"Cap": [shale()], "Sand": [bed(40, sw=0.15)]})
        file = project.folder / project.data["wells"][name]["logs"]
        file.write_text(file.read_text().replace("~A", f"~P\n{entries}~A"))
    project.ran()
    assert summary(project, "A", "Sand")["SW"] == approx(0.15, abs=0.002)
    assert "header" not in estimate(project, "B", "rw", "Sand")["SOURCE"]


def test_temperature_is_drawn_through_the_headers_bottom_hole_reading(project):
    add_well(project, "A", [shale(), bed(20)])
    file = project.folder / project.data["wells"]["A"]["logs"]
    file.write_text(file.read_text().replace("~A", "~P\nBHT.DEGC 115 :\nTDL.M 2500 :\n~A"))
    curves = project.curves("A")
    assert curves["TEMP"].to_numpy() == approx(15 + 0.04 * curves["DEPTH"].to_numpy())


def test_fresh_water_far_above_is_not_pay(project):
    beds = [shale(), bed(30, fresher=4), shale(700), bed(30)]
    add_well(project, "A", beds, top=1000)
    project.ran()
    assert (summary(project)["NET"], summary(project)["PAY"]) == (approx(60), 0)


def test_many_wells_of_fresh_water_each_keep_their_own(project):
    waters = np.geomspace(0.1, 0.9, 12)
    for number, rw in enumerate(waters):
        add_well(project, f"W{number}", {"Sand": [shale(10), bed(20, 0.45)]}, top=400, rw=rw)
    project.ran()
    assert project.results.table("summary")["PAY"].sum() == 0
    assert rw_at_20(project, "W11", "Sand") == approx(waters[-1], rel=0.01)


@pytest.mark.parametrize("with_tops", [True, False])
def test_each_rock_has_its_own_matrix_and_clean_gamma_ray(project, with_tops):
    zones = {
        "Chalk": [bed(60, 0.2, matrix="limestone", gr=8)],
        "Dolomite": [bed(60, 0.12, matrix="dolomite", gr=12)],
        "Shale": [shale(40)],
        "Sand": [bed(60, 0.25, gr=50)],
    }
    add_well(project, "A", zones if with_tops else [beds[0] for beds in zones.values()])
    at = project.curves("A").set_index("DEPTH").loc[[2030, 2090, 2190]]
    assert at["PHIE"].tolist() == approx([0.2, 0.12, 0.25])
    assert at["PHIN"].tolist() == approx([0.2, 0.12, 0.25])
    assert at["VSH"].tolist() == approx([0, 0, 0], abs=0.04)


def test_a_well_without_a_neutron_takes_the_matrix_of_the_others(project):
    zones = {"Chalk": [bed(40, 0.2, matrix="limestone", gr=8)], "Shale": [shale()]}
    add_well(project, "A", zones)
    add_well(project, "B", zones, without=["NPHI"])
    assert project.curves("B")["PHIE"][0] == approx(0.2)
    assert "other wells" in estimate(project, "B", "matrix_density", "Chalk")["SOURCE"]


def test_a_well_without_shale_borrows_its_gamma_ray(project):
    add_well(project, "A", {"Sand": [shale(gr=140), bed(30)]})
    add_well(project, "B", {"Sand": [bed(20), bed(10, gr=36.5)]})
    assert project.curves("B")["VSH"].max() == approx(0.1)


def test_a_gamma_ray_in_counts_is_not_pooled_with_those_in_api_units(project):
    def in_counts(curves):
        curves["GR"] /= 10

    for name, change in (("A", None), ("B", None), ("OLD", in_counts)):
        add_well(project, name, {"Sand": [shale(), bed(30)]}, change=change)
    curves = project.curves("OLD")
    assert curves["VSH"].iloc[[0, -1]].tolist() == approx([1, 0], abs=0.06)
    assert curves["PHIE"].iloc[-1] == approx(0.25)


def test_porosity_falls_back_to_the_sonic_in_bad_hole(project):
    def wash_out(curves):
        curves["DRHO"] = np.where(curves["DEPTH"] >= 2060, 0.4, 0.01)
        curves["RHOB"][curves["DEPTH"] >= 2060] = 1.8

    add_well(project, "A", [shale(), bed(40)], change=wash_out)
    at = project.curves("A").set_index("DEPTH").loc[[2050, 2065]]
    assert at["PHI_SOURCE"].tolist() == ["density", "sonic"]
    assert at["PHIE"].tolist() == approx([0.25, 0.25])


@pytest.mark.parametrize(
    ("without", "source"), [(["GR"], "neutron_density"), (["GR", "NPHI"], "sp")]
)
def test_shale_falls_back_without_a_gamma_ray(project, without, source):
    def add_sp(curves):
        curves["SP"] = np.where(curves["DEPTH"] < 2030, -10.0, -80.0)

    add_well(project, "A", [shale(), bed(30)], without=without, change=add_sp)
    curves = project.curves("A")
    assert set(curves["VSH_SOURCE"]) == {source}
    assert curves["VSH"].iloc[[0, -1]].tolist() == approx([1, 0], abs=1e-6)


@pytest.mark.parametrize("water", [{"rw": "auto"}, {"rw": RW, "rw_temperature": 20}])
def test_porosity_and_saturation_are_solved_together_in_oil(tmp_path, water):
    project = first_look(tmp_path).set("parameters", "saturation", water)
    project.set("parameters", "porosity", "hydrocarbon_density", 0.6)
    seen = 0.5 * 1.0 + 0.5 * 0.6  # a saturation of 0.25 is flushed to 0.5
    add_well(project, "A", [shale(), bed(20, sw=0.25, fluid=seen), bed(20)])
    at = project.curves("A").set_index("DEPTH").loc[[2040, 2060]]
    assert at["PHID"].iloc[0] == approx(0.2803, abs=1e-4)
    assert at["PHIE"].tolist() == approx([0.25, 0.25], abs=1e-3)
    assert at["SW"].tolist() == approx([0.25, 1], abs=5e-3)
    assert at["FLUID_SEEN"].tolist() == approx([seen, 1], abs=2e-3)


@pytest.mark.parametrize(
    ("section", "values"),
    [
        ("saturation", {"m": "1.9 + 0.025 / PHIE"}),
        ("saturation", {"m": "auto"}),
        ("saturation", {"rw": None, "salinity": 90000}),
        ("saturation", {"method": "indonesia"}),
        ("saturation", {"rw_temperature": 20}),
        ("shale", {"gr_clean": 25, "method": "clavier"}),
        ("porosity", {"matrix_density": 2.65, "shale_correction": True}),
        ("porosity", {"matrix": "sandstone", "method": "density"}),
        ("porosity", {"formula": "PHID", "method": "formula"}),
        ("estimates", {"scope": "well"}),
        ("fluid_substitution", {"scenarios": ["brine"]}),
        (
            "uncertainty",
            {"realisations": 20, "parameters": {"porosity.fluid_density": {"sd": 0.02}}},
        ),
    ],
)
def test_one_value_can_be_changed_in_what_init_writes(tmp_path, section, values):
    project = first_look(tmp_path)
    for key, value in values.items():
        project.set("parameters", section, key, value)
    add_well(project, "A", {"Cap": [shale()], "Sand": [bed(20, sw=0.3, fluid=0.9), bed(20)]})
    project.ran()
    row = summary(project, zone="Sand")
    assert (row["PAY"], row["PAY_SW"]) == (approx(20), approx(0.3, abs=0.04))


def test_a_delivered_density_porosity_is_used(tmp_path):
    project = case("pay/dphi_only", tmp_path)
    assert set(project.curves("CEDAR-2")["PHI_SOURCE"]) == {"delivered"}
    row = summary(project)
    assert (row["PHIE"], row["NET"], row["PAY"]) == approx((0.32, 25, 10))


def test_a_well_with_only_a_sonic_gets_a_porosity(tmp_path):
    project = case("pay/sonic_only_well", tmp_path)
    project.ran()
    row = summary(project, "CEDAR-8")
    assert (row["PHIE"], row["NET"]) == approx((0.243446, 15), abs=1e-6)


def test_one_wells_logs_do_not_change_anothers_method(tmp_path):
    project = case("pay/one_sonic_well_switches_field", tmp_path)
    project.ran()
    porosities = [summary(project, well)["PHIE"] for well in ("CEDAR-3", "CEDAR-8")]
    assert porosities == approx([0.303030, 0.243446], abs=1e-6)


def test_a_thin_conductive_streak_does_not_set_rw(tmp_path):
    project = case("pay/rw_thin_streak", tmp_path)
    assert project.curves("A")["RW"].median() == approx(0.020, rel=0.05)
    table = project.results.table("parameters")
    assert table["DOUBT"][table["PARAMETER"] == "rw"].isna().all()
    assert summary(project)["PAY"] == 0


def test_chalk_above_a_sand_sets_neither_its_matrix_nor_its_water(tmp_path):
    project = case("pay/chalk_overburden", tmp_path)
    project.ran()
    grains = [estimate(project, "A", "matrix_density", zone)["VALUE"] for zone in ("Chalk", "Sand")]
    assert grains == [2.71, 2.65]
    assert estimate(project, "A", "gr_clean", "Sand")["SOURCE"].endswith("in Sand")
    assert estimate(project, "A", "rw", "Sand")["SOURCE"] == "this well's water leg"


@pytest.mark.parametrize(
    ("beds", "top"),
    [
        ({"Upper": [shale(), bed(30, fresher=8)], "Lower": [shale(), bed(30)]}, 2000),
        ([shale(), bed(30, fresher=20), shale(120), bed(30)], 200),
        ([shale(), bed(30, fresher=20), shale(700), bed(30)], 1200),
    ],
    ids=["in the zone above", "shallow, with no tops", "far above"],
)
def test_fresher_water_that_reads_as_pay_is_not_in_the_low_case(project, beds, top):
    add_well(project, "A", beds, top=top)
    project.ran()
    assert project.results.table("summary")["PAY_LOW"].sum() == 0
    assert "of pay depends on rw" in project.messages("warning")


def test_deep_oil_above_a_wet_sand_is_not_doubted(project):
    add_well(project, "A", [shale(), bed(30, sw=0.2), shale(), bed(30)])
    project.ran()
    assert summary(project)["PAY_LOW"] == approx(30)
    assert project.messages("warning") == ""


def test_a_lone_oil_leg_that_reads_like_the_shale_is_in_the_high_case(project):
    add_well(project, "A", [shale(), bed(30, sw=0.45)])
    project.ran()
    assert summary(project)["PAY_HIGH"] == approx(30, abs=0.5)
    assert "no contact shows" in project.messages("warning")


@pytest.mark.parametrize("without", [["DT"], ["DT", "NPHI"]])
def test_dolomite_that_is_not_recognised_is_in_the_high_case(project, without):
    beds = [bed(30, 0.14, sw, matrix="dolomite", gr=35) for sw in (0.25, 1)]
    add_well(project, "A", {"Sand": [bed(20), shale()], "Hot": beds}, without=without)
    project.ran()
    assert summary(project, zone="Hot")["PAY_HIGH"] >= 29.5
    assert "of pay depends on matrix_density" in project.messages("warning")


@pytest.mark.parametrize(
    ("without", "key"), [(["NPHI"], "matrix_density"), (["NPHI", "RHOB"], "matrix_dt")]
)
def test_an_unknown_matrix_is_doubted_once(project, without, key):
    add_well(project, "A", {"Sand": [shale(), bed(20, sw=0.3), bed(20)]}, without=without)
    project.ran()
    table = project.results.table("parameters")
    assert set(table.loc[table["DOUBT"].notna(), "PARAMETER"]) == {key}


@pytest.mark.parametrize(("sw", "is_named"), [(0.2, True), (1.0, False)])
def test_a_radioactive_sand_is_named_if_it_is_resistive(project, sw, is_named):
    add_well(project, "A", [shale(), bed(20, sw=sw, gr=105), shale(), bed(20)])
    project.ran()
    assert ("radioactive reservoir" in project.messages("warning")) == is_named


@pytest.mark.parametrize(("gr", "is_named"), [(25, True), (120, False)])
def test_impossible_porosity_is_a_warning_only_outside_shale(project, gr, is_named):
    add_well(project, "A", [shale(), bed(20), bed(5, 0.55, gr=gr)])
    project.ran()
    assert ("PHIE is above 0.5" in project.messages("warning")) == is_named


def test_a_zone_that_other_wells_show_as_sand_is_not_doubted_as_dolomite(project):
    cemented = [bed(30, 0.14, sw, matrix="dolomite", gr=35) for sw in (0.25, 1)]
    add_well(project, "A", {"Cap": [shale()], "Sand": cemented})
    add_well(project, "B", {"Cap": [shale()], "Sand": [bed(30)]})
    project.ran()
    assert estimate(project, "A", "matrix_density", "Sand")["HIGH"] == approx(2.67)
    assert "dolomite" not in project.messages("warning")


def test_a_borrowed_water_is_between_the_wells_readings_of_it(project):
    for name, error in (("LOW", 1 / 1.25), ("HIGH", 1.25)):
        add_well(project, name, {"Cap": [shale()], "Lower": [bed(30)]}, rw=RW * error)
    add_well(project, "A", {"Cap": [shale()], "Upper": [bed(30, sw=0.2)]})
    project.ran()
    assert rw_at_20(project, "A", "Upper") == approx(RW, rel=0.05)


@pytest.mark.parametrize(("gr", "level"), [(120, "info"), (55, "warning")])
def test_simandoux_without_a_solution_is_a_warning_only_outside_shale(project, gr, level):
    project.set("parameters", "saturation", "method", "simandoux")
    add_well(project, "A", [shale(), bed(5, sw=0.1, gr=gr), bed(30)])
    project.ran()
    assert "conducts more than the rock does" in project.messages(level)
