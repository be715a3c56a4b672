"""Plots that a project declares, against the curves that it published."""

import numpy as np
import pytest
import yaml

from lithoflow.cli.report import build_report
from lithoflow.errors import ProjectError
from lithoflow.parameters.plots import read_plots
from lithoflow.parameters.project import read_document
from lithoflow.project.jobs import prepare
from lithoflow.runner.publishing import refresh_report
from tests.projects import command, planted_project
from tests.report.pages import build, log, plots, source, trace

PLOTS = """
tracks:
  Mine:
    after: Resistivity
    scale: [0.01, 10]
    log: true
    curves: [{curve: rwa, colour: green}, {curve: RW, fill: RWA, fill_colour: "#aabbcc"}]
  Sonic: off
  resistivity: {scale: [1, 1000]}
  HIDDEN: off
crossplots:
  <b>Cloud</b>: {x: 1 / RT, y: RHOB, colour: GR, where: ZONE == 'Main Sand'}
  Hingle: off
histograms:
  Bands: {x: {curve: RT, log: true, scale: [0.01, 10000]}, colour: VSH, compare: RXO}
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = planted_project(tmp_path_factory.mktemp("field"), ["A"]).set("name", "Field")
    curves = {name: {"formula": "PHIE * (1 - SW)", "unit": "fraction"} for name in ("HC", "HIDDEN")}
    build(project.set("parameters", "curves", curves).set("plots", yaml.safe_load(PLOTS)))
    return project


@pytest.fixture
def project(original, tmp_path):
    return original.copied(tmp_path / "field")


def tracks(project, view="composite"):
    return {track["title"]: track["items"] for track in log(project, "A")["views"][view]}


def test_a_track_has_its_place_scale_and_fill(original):
    drawn = tracks(original)
    assert list(drawn)[1:3] == ["Resistivity", "Mine"]
    rwa, fill, _ = drawn["Mine"]
    assert (rwa["curves"], rwa["left"], rwa["right"], rwa["log"]) == (["RWA"], 0.01, 10, True)
    assert (fill["curves"], fill["colour"]) == (["RW", "RWA"], "#aabbcc")


def test_a_built_in_plot_is_hidden_or_changed(original):
    drawn = tracks(original)
    assert "Sonic" not in drawn
    assert {(i["left"], i["right"], i["log"]) for i in drawn["Resistivity"]} == {(1, 1000, True)}
    assert {"Hingle", "Pickett"} & plots(original, "wells/A.html").keys() == {"Pickett"}


def test_a_crossplot_shows_the_chosen_samples_in_a_third_curves_colours(original):
    (points,) = plots(original, "wells/A.html")["<b>Cloud</b>"]["data"]
    sand = original.results.curves("A").query("ZONE == 'Main Sand'")
    drawn = [points["x"], points["y"], points["marker"]["color"]]
    np.testing.assert_allclose(drawn, [1 / sand["RT"], sand["RHOB"], sand["GR"]], rtol=1e-3)
    assert "<b>Cloud" not in source(original, "wells/A.html")


def test_a_histogram_counts_each_sample_once_in_bars_and_in_outlines(original):
    data = plots(original, "wells/A.html")["Bands"]["data"]
    assert sum(sum(t["y"]) for t in data if t.get("type") == "bar") == 400
    whole, *zones = (sum(t["y"]) for t in data if t["name"] == "RXO")
    assert whole == sum(zones) == 400


def test_the_sonic_line_of_limestone_is_wyllies(original):
    line = trace(plots(original, "wells/A.html")["Sonic and neutron"], "limestone")
    np.testing.assert_allclose(line["y"], 47.6 + 141.4 * np.array(line["x"]), atol=0.2)


def test_a_defined_curve_gets_a_track_and_an_input_does_not(original):
    assert {"HC", "HIDDEN", "GR", "PHIE"} & tracks(original, "detail").keys() == {"HC"}


def test_a_changed_plot_reruns_nothing_and_rebuilds_the_page(project):
    assert not project.set("plots", "tracks", "Mine", "scale", [0.1, 100]).ran()
    assert build_report(project.folder).written == ["wells/A.html"]
    assert tracks(project)["Mine"][0]["left"] == 0.1
    prepared = prepare(project.set("plots", None).folder, unattended=True)
    refresh_report(prepared.context, prepared.home, has_new_results=False)
    assert "Mine" not in tracks(project)


def test_a_curve_that_no_well_has_is_a_warning(project):
    assert not build_report(project.folder).warnings
    declared = {"A": {"x": "PHEI", "y": "SW"}, "B": {"x": "GR", "y": "SW", "where": "GR < -5"}}
    done = command("report", project.set("plots", {"crossplots": declared}).folder)
    assert done.status == 0
    assert "no well has the curve PHEI of 'A'. Did you mean 'PHIE'?" in done.err
    assert "no well has numbers to draw in 'B'" in done.err


@pytest.mark.parametrize("name", ["run", "plan", "report"])
def test_a_wrong_plot_stops_every_command(project, name):
    done = command(name, project.set("plots", {"track": {}}).folder)
    assert done.status and "Did you mean 'tracks'?" in done.err


@pytest.mark.parametrize(
    ("kind", "entry", "cause"),
    [
        ("tracks", "T: {curves: GR, scale: [0, 10], log: true}", "must be above 0"),
        ("tracks", "Shale: {log: true}", "must be above 0"),
        ("tracks", "T: {curves: GR, scale: [5, 5]}", "must differ"),
        ("tracks", "T: {curves: GR, scale: 5}", "two ends"),
        ("tracks", "T: {curves: {curve: GR, colour: gren}}", "Did you mean 'green'"),
        ("tracks", "T: {curves: {curve: GR, color: red}}", "Did you mean 'colour'"),
        ("tracks", "T: {curves: GR, after: Sonik}", "Did you mean 'Sonic'"),
        ("tracks", "T: {curves: GR / 2}", "Define a formula"),
        ("tracks", "T: {width: 2}", "needs the key 'curves'"),
        ("crossplots", "Picket: off", "Did you mean 'Pickett'"),
        ("crossplots", "T: {x: GR}", "needs the key 'y'"),
        ("crossplots", "T: {x: GR, y: LITH}", "LITH is text"),
        ("crossplots", "T: {x: GR, y: RT, overlay: pickett}", "x: RT and y: PHIE"),
        ("histograms", "T: {x: GR, where: GR + 1}", "a condition is needed"),
    ],
)
def test_a_wrong_declaration_is_refused_at_its_line(kind, entry, cause):
    document = read_document(f"name: A\nplots:\n  {kind}:\n    {entry}\n", "p.yaml")
    with pytest.raises(ProjectError, match=f"p.yaml:4: .*{cause}"):
        read_plots(document, "p.yaml")
