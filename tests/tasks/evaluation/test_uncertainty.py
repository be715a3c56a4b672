import tracemalloc

import numpy as np
import pytest
from scipy.stats import norm

from tests.projects import Project, command, planted_project
from tests.tasks.evaluation.cored import add_plugs, cored_project, example

Z = norm.ppf(0.9)
PERCENTILES = ["P90", "P50", "P10"]
MUD = {"bit_size": "6 in", "mud_weight": 10, "gamma_ray": ["hole_size", "mud_weight"]}
MINERALS = {
    "minerals": {"components": ["quartz", "illite", "water"], "uncertainties": {"GR": 5}},
    "porosity": {"formula": "PHI_MINERALS"},
}


def uniform_sand(folder, size=20, **uncertainty):
    """Porosity 0.2 and, by Archie, Sw 0.25, over ``size`` metres."""
    project = Project(folder)
    logs = {"GR": 20, "RHOB": 2.32, "RT": 20}
    project.add_curves("A", DEPTH=np.arange(size), **{k: [v] * size for k, v in logs.items()})
    parameters = {"shale": {"gr_clean": 10, "gr_shale": 110}, "saturation": {"rw": 0.05}}
    return project.set("parameters", parameters | {"uncertainty": uncertainty})


def ranges(project):
    project.ran()
    return project.results.table("uncertainty").set_index("QUANTITY")


def test_zero_spread_is_the_main_run(tmp_path):
    project = cored_project(tmp_path, uncored=(), method="exponential")
    project.set("parameters", "saturation", "rsh", "auto")
    project.set("zones", "Main Sand", "saturation", {"m": "1.9 * PERM ** -0.01"})
    names = ["temperature.value", "shale.gr_clean", "saturation.m", "saturation.rsh"]
    still = {"sd": 0}
    settings = {"parameters": dict.fromkeys(names, still), "curves": {"RHOB": still}}
    project.set("parameters", "uncertainty", settings | {"cutoffs": {"SW": still}})
    curves = project.set("parameters", "uncertainty", "realisations", 10).curves("A")
    table, summary = ranges(project), project.results.table("summary")
    for percentile in PERCENTILES:
        for name in ("NET", "PAY", "PHIE", "SW", "HC_COLUMN"):
            np.testing.assert_array_equal(table[percentile][name], summary[name])
        for name in ("PHIE", "SW"):
            np.testing.assert_array_equal(curves[f"{name}_{percentile}"], curves[name])


@pytest.mark.parametrize("rw", [0.05, "RT / 400"])
def test_lognormal_rw_under_archie_has_its_closed_form(tmp_path, rw):
    spread = {"saturation.rw": {"distribution": "lognormal", "sigma": 0.4}}
    project = uniform_sand(tmp_path, parameters=spread).set("parameters", "saturation", "rw", rw)
    table, curves = ranges(project), project.results.curves("A")
    sw = 0.25 * np.exp(0.4 / 2 * np.array([-Z, 0, Z]))
    assert table.loc["SW", PERCENTILES].tolist() == pytest.approx(sw, rel=0.003)
    assert curves[[f"SW_{p}" for p in PERCENTILES]].iloc[3].tolist() == pytest.approx(sw, rel=0.003)
    column = 20 * 0.2 * (1 - sw[::-1])
    assert table.loc["HC_COLUMN", PERCENTILES].tolist() == pytest.approx(column, rel=0.003)


def test_a_calibration_error_moves_the_mean_and_noise_averages_out(tmp_path):
    project = uniform_sand(tmp_path, 400, realisations=200)
    band = 0.2 + 0.01 * np.array([-Z, 0, Z])
    for key, of_zone in (("sd", band), ("noise", 0.2 + (band - 0.2) / np.sqrt(400))):
        project.set("parameters", "uncertainty", "curves", {"rhob": {key: "16.5 kg/m3"}})
        found = ranges(project).loc["PHIE", PERCENTILES].tolist()
        assert found == pytest.approx(of_zone, abs=3e-4)
        bands = project.results.curves("A")[[f"PHIE_{p}" for p in PERCENTILES]]
        assert bands.mean().tolist() == pytest.approx(band, abs=3e-4)


def test_inputs_are_ranked_and_cutoffs_swept(tmp_path):
    spreads = {"saturation.a": {"low": 0.9, "high": 1.1}, "saturation.rw": {"sigma": 0.4}}
    cutoffs = {"PHIE": {"low": 0.05, "high": 0.25}}
    project = uniform_sand(tmp_path, realisations=100, parameters=spreads, cutoffs=cutoffs)
    assert ranges(project)["MEAN"]["NET"] == pytest.approx(0.75 * 20)
    ranking = project.results.table("sensitivity").query("QUANTITY == 'SW'").set_index("INPUT")
    assert ranking["RANK"][["saturation.rw", "saturation.a"]].tolist() == [1, 2]
    assert ranking["AT_HIGH"]["saturation.a"] == pytest.approx(0.25 * np.sqrt(1.08))
    swept = project.results.table("cutoff_sensitivity").query("CUTOFF != 0.25")
    assert swept[swept["IN_FORCE"]]["CUTOFF"].tolist() == [0.3, 0.1, 0.55]
    sw = swept[swept["CURVE"] == "SW"]
    assert sw["PAY"].tolist() == np.where(sw["CUTOFF"] > 0.25, 20.0, 0.0).tolist()


def test_a_shared_key_varies_in_every_stage_that_inherits_it(tmp_path):
    spread = {"shale.matrix_density": {"mean": 2.7, "sd": 0}}
    project = uniform_sand(tmp_path, realisations=10, parameters=spread)
    assert ranges(project)["P50"]["PHIE"] == pytest.approx(0.38 / 1.7)
    assert "leaves out the main run's value, 2.65" in project.messages("warning")


def test_a_number_inside_a_list_can_vary(tmp_path):
    name = "minerals.components.quartz.end_points.RHOB"
    project = uniform_sand(tmp_path, realisations=10, parameters={name: {"mean": 2.7, "sd": 0}})
    components = [{"name": "quartz", "end_points": {"RHOB": 2.65}}, "water"]
    project.set("parameters", "minerals", {"components": components, "logs": ["RHOB"]})
    project.set("parameters", "porosity", {"formula": "V_WATER"})
    assert ranges(project)["P50"]["PHIE"] == pytest.approx(0.38 / 1.7)
    project.set("parameters", "uncertainty", "parameters", name, "mean", -1).ran()
    assert "RHOB is drawn outside its range" in project.messages("warning")


def test_the_manuals_example_is_cached_apart_and_the_same_on_two_workers(tmp_path):
    settings = example("uncertainty.md")["parameters"]["uncertainty"] | {"realisations": 10}
    one, two = (planted_project(tmp_path / name) for name in ("one", "two"))
    one.ran()
    ran = one.set("parameters", "uncertainty", settings).ran()
    assert {stage for _, stage in ran} == {"uncertainty"}
    assert "no effect" not in one.messages("warning")
    two.set("parameters", "uncertainty", settings).ran(workers=2)
    assert one.published() == two.published()
    before = ranges(one)
    assert not ranges(one.set("parameters", "uncertainty", "seed", 2)).equals(before)


def test_memory_does_not_grow_with_realisations(tmp_path):
    project = uniform_sand(tmp_path, 5000, realisations=10, curves={"RT": {"sigma": 0.1}})
    project.set("parameters", "pay", {"net": "PHIE != 0", "pay": "SW != 1"}).ran()
    peaks = []
    for count in (40, 160):
        tracemalloc.start()
        project.set("parameters", "uncertainty", "realisations", count).ran()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 120 * 5000  # a byte for each depth and added realisation


def test_impossible_draws_are_left_out_or_refused(tmp_path):
    # m cannot be below 1, which is two standard deviations down: 2.3 % of draws.
    project = uniform_sand(tmp_path, realisations=220, parameters={"saturation.m": {"sd": 0.5}})
    assert ranges(project)["REALISATIONS"]["NET"] == 215
    assert "5 of 220 realisations are left out: saturation.m is" in project.messages("warning")
    for section, name, cause in (
        ("parameters", "saturation.rw", "saturation.rw is drawn outside its range"),
        ("parameters", "shale.gr_shale", "does not fit gr_shale and gr_clean"),
        ("curves", "RT", "leave depths without SW"),
    ):
        project.set("parameters", "shale", "gr_clean", 90)
        settings = {"realisations": 40, section: {name: {"relative_sd": 0.9}}}
        assert "SW_P50" not in project.set("parameters", "uncertainty", settings).curves("A")
        assert cause in project.messages("warning")


def test_what_has_no_effect_is_warned_of(tmp_path):
    spreads = {"saturation.rsh": {"sd": 1}, "porosity.matrix_dt": {"sd": 1}}
    others = {"curves": {"RHOBB": {"sd": 1}}, "cutoffs": {"PERM": {"sigma": 1}}}
    project = uniform_sand(tmp_path, realisations=10, parameters=spreads, **others)
    project.ran()
    for name in (*spreads, "RHOBB", "PERM cut-off"):
        assert f"{name} has no effect" in project.messages("warning")


@pytest.mark.parametrize(
    ("section", "entry", "message"),
    [
        ("parameters", "saturation.rww: {sd: 1}", "Did you mean 'saturation.rw'?"),
        ("parameters", "saturation.method: {sd: 1}", "not a number"),
        ("parameters", "pay.net: {sd: 1}", "goes under cutoffs"),
        ("parameters", "saturation.m: {low: 0.5, high: 2}", "the range is 1 to 6"),
        ("parameters", "saturation.m: {low: 3, high: 2}", "in that order"),
        ("parameters", "saturation.m: {sd: -1}", "not negative"),
        ("parameters", "saturation.m: {sd: 5 %}", "write relative_sd"),
        ("parameters", "saturation.m: {sdd: 1}", "Did you mean 'sd'?"),
        ("parameters", "saturation.m: {distribution: lognormal, sd: 1}", "lognormal takes sigma"),
        ("parameters", "saturation.m: 0.1", "a spread is needed"),
        ("curves", "PHIE: {sd: 0.01}", "not an input log"),
    ],
)
def test_bad_entries_are_refused_with_their_line(tmp_path, section, entry, message):
    text = f"logs: a.las\nparameters:\n  uncertainty:\n    {section}:\n      {entry}\n"
    (tmp_path / "lithoflow.yaml").write_text(text)
    finished = command("plan", tmp_path)
    said = " ".join(finished.err.split())
    assert finished.status == 2 and "lithoflow.yaml:5:" in said and message in said


@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("ft", 0.3048)])
def test_a_contact_can_be_uncertain_in_either_unit(tmp_path, unit, metres):
    contact = {"TVD": {"low": 5 / metres, "high": 15 / metres}}
    project = uniform_sand(tmp_path, realisations=100, cutoffs=contact).set("depth_unit", unit)
    project.set("parameters", "pay", {"pay": f"TVD < {9.5 / metres}"})
    pay = ranges(project).loc["PAY"]
    assert pay["MAIN"] == 10
    assert pay[PERCENTILES].tolist() == pytest.approx([6.5, 10.5, 14.5], abs=0.5)  # 1 m samples


def test_a_cutoff_can_be_negative(tmp_path):
    project = uniform_sand(tmp_path, realisations=100, cutoffs={"SP": {"low": -50, "high": -10}})
    project.add_curves("A", DEPTH=[0, 1], GR=[20] * 2, RHOB=[2.32] * 2, SP=[-40] * 2)
    project.set("parameters", "pay", {"net": "SP < -30"})
    assert ranges(project)["MEAN"]["NET"] == pytest.approx(0.75 * 2)


def test_a_zone_that_a_parameter_does_not_reach_is_named(tmp_path):
    project = uniform_sand(tmp_path, realisations=10, parameters={"saturation.rw": {"sigma": 0.2}})
    project.set("wells", "A", "tops", {"X": 0, "Y": 10})
    project.set("zones", "X", "saturation", {"m": 1.9}).ran()
    assert "no effect" not in project.messages("warning")
    project.set("zones", "Y", "saturation", {"salinity": 150_000}).ran()
    assert "saturation.rw has no effect in Y, where" in project.messages("warning")


def test_a_thin_zone_that_loses_its_saturation_is_no_low_case(tmp_path):
    project = uniform_sand(tmp_path, realisations=20, curves={"RT": {"sd": 2}})
    logs = {"GR": [20] * 400, "RHOB": [2.32] * 400, "RT": [20] * 397 + [1] * 3}
    project.add_curves("A", DEPTH=np.arange(400), **logs)
    project.set("wells", "A", "tops", {"X": 0, "Y": 396.5}).ran()
    assert "leave depths without SW" in project.messages("warning")


def test_a_cutoff_on_fitted_permeability_without_a_spread_is_warned_of(tmp_path):
    project = cored_project(tmp_path, uncored=(), method="exponential")
    settings = {"realisations": 10, "parameters": {"saturation.rw": {"sigma": 0.2}}}
    project.set("parameters", "pay", {"net": "PERM > 5"})
    project.set("parameters", "uncertainty", settings).ran()
    assert "error of the fitted permeability" in project.messages("warning")
    before = ranges(project)
    add_plugs(project, "A", log_k=np.log10(project.wells["A"].truth["PERM"]) - 1)
    assert ranges(project)["P50"]["NET"].sum() < before["P50"]["NET"].sum()
    project.set("parameters", "uncertainty", "cutoffs", {"PERM": {"sigma": 1}}).ran()
    assert "error of the fitted permeability" not in project.messages("warning")


@pytest.mark.parametrize(
    ("name", "value", "settings"),
    [
        ("temperature.gradient", 50, {}),
        ("environment.mud_weight", 14, {"environment": MUD}),
        ("minerals.uncertainties.GR", 50, MINERALS),
    ],
)
def test_a_draw_gives_what_the_main_run_gives_with_that_value(tmp_path, name, value, settings):
    project = planted_project(tmp_path, ["A"], samples=200)
    for section, keys in settings.items():
        project.set("parameters", section, keys)
    spread = {"realisations": 10, "parameters": {name: {"mean": value, "sd": 0}}}
    drawn = ranges(project.set("parameters", "uncertainty", spread)).loc["SW"]
    assert not drawn["P50"].equals(drawn["MAIN"])
    edited = ranges(project.set("parameters", *name.split("."), value)).loc["SW"]
    np.testing.assert_allclose(drawn["P50"], edited["MAIN"])
