"""The gravity stages through the project file. Expected values are planted, or closed forms."""

import io
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from lithoflow.demo import synthetic_gravity as made
from lithoflow.demo.parts import carmopolis, gravity
from lithoflow.science.gravity import bodies
from tests.projects import PLANTED, Project, command

DEPTH = np.arange(500.0, 710, 10)
GRAVITY = made.gravity_in_beds(DEPTH, np.full(20, 2.4))
PLACE = {"latitude": made.LATITUDE, "longitude": made.LONGITUDE}
AXIS = np.c_[0 * DEPTH, 0 * DEPTH, DEPTH]


def surveyed(folder, text=None, survey=None, **parameters):
    project = Project(folder).set("parameters", "gravity", {**PLACE, **parameters})
    (folder / "g.csv").write_text(text or made.visit(GRAVITY, 1, noise=0).text(DEPTH))
    return project.set("wells", "W", "gravity", {"file": "g.csv", **(survey or {})})


def reduced(folder, values, **parameters):
    text = pd.DataFrame({"depth (m)": DEPTH, "gravity (mGal)": values}).to_csv(index=False)
    return surveyed(folder, text, {"reduced": True}, **parameters)


def table(project, name="gravity_intervals"):
    project.ran()
    return project.results.table(name)


def densities(project):
    return table(project)["DENSITY"].to_numpy()


@pytest.mark.parametrize("drift", ["linear", "polynomial", "piecewise"])
def test_readings_give_the_planted_density(tmp_path, drift):
    found = table(surveyed(tmp_path, drift=drift))
    assert list(found)[:5] == ["WELL", "TOP", "BASE", "DENSITY", "DENSITY_SD"]
    assert found["DENSITY"].to_numpy() == pytest.approx(2.4, abs=3e-4)


def test_field_parameters_leave_other_wells_alone_and_constants_leave_the_reduction(tmp_path):
    project = surveyed(tmp_path)
    project.add_curves("LOGGED", DEPTH=[1, 2], GR=[20, 90])
    assert not [s for s in project.run().stages if s.well == "LOGGED" and "gravity" in s.stage]
    project.set("parameters", "gravity", "constants", "classic")
    assert project.ran() == {("W", "gravity_density")}


@pytest.mark.parametrize("zone", ["UTC-3", "-03:00", "America/Maceio"])
def test_the_project_gives_the_zone_of_local_times(tmp_path, zone):
    visits = made.visit(GRAVITY, 1, noise=0)
    text = visits._replace(time=visits.time - np.timedelta64(3, "h")).text(DEPTH).replace("Z,", ",")
    assert densities(surveyed(tmp_path, text, time_zone=zone)) == pytest.approx(2.4, abs=3e-4)


def test_a_supplied_tide_is_added_and_doubted_if_it_is_not_longmans(tmp_path):
    rows = pd.DataFrame({"depth (m)": DEPTH, "tide (uGal)": 100 * np.sin(DEPTH)})
    rows["time"] = pd.date_range("2020-03-01", periods=21, freq="20min", tz="UTC")
    rows["gravity (mGal)"] = GRAVITY - rows["tide (uGal)"] / 1000
    project = surveyed(tmp_path, rows.to_csv(index=False), tide="supplied")
    assert densities(project) == pytest.approx(2.4, abs=1e-4)
    for doubt in ("differ from Longman's", "too few repeats for its drift", "Check reading_sd"):
        assert doubt in project.messages("warning")


@pytest.mark.parametrize(("counts", "kind"), [(0.1, "skip"), (-0.7, "tare")])
def test_a_step_is_suggested_and_the_suggested_edit_mends_it(tmp_path, counts, kind):
    visits = made.visit(GRAVITY, 3, noise=0.003)
    counter = visits.reading / 0.866 + counts * (np.arange(len(visits.time)) >= 11)
    text = visits._replace(reading=counter).text(DEPTH).replace("gravity (mGal)", "counter")
    (tmp_path / "meter.csv").write_text("counter,mGal\n1700,1472.2\n1800,1558.8\n")
    project = surveyed(tmp_path, text, calibration="meter.csv")
    (finding,) = table(project, "gravity_checks").itertuples()
    assert (kind, visits.time[11]) == (finding.KIND, finding.TIME)
    edit = yaml.safe_load(re.search(r"\{.*\}", finding.TEXT)[0])
    project.set("wells", "W", "gravity", "edits", [edit])
    assert densities(project) == pytest.approx(2.4, abs=0.02)
    assert not project.messages("warning")
    assert (tmp_path / "g.csv").read_text() == text


def test_a_dropped_station_joins_its_intervals(tmp_path):
    project = surveyed(tmp_path, survey={"edits": {"depth": 510, "drop": True, "reason": "noisy"}})
    assert table(project).loc[0, ["TOP", "BASE"]].tolist() == [500, 520]


def test_a_deviated_well_in_dipping_beds(tmp_path):
    inclination, dip, between = np.radians([30, 20, 100 - 40])
    thickness = np.cos(inclination) * np.cos(dip) - np.sin(inclination) * np.sin(dip) * np.cos(
        between
    )
    slope = (made.FREE_AIR - made.SLAB * 2.1) * np.cos(inclination)
    slope -= made.SLAB * (2.4 - 2.1) * thickness * np.cos(dip)
    (tmp_path / "path.csv").write_text(
        "md (m),inc (deg),azi (deg)\n0,0,100\n300,30,100\n800,30,100"
    )
    project = reduced(tmp_path, slope * DEPTH, dip=20, dip_azimuth=40, surrounding_density=2.1)
    assert densities(project.set("wells", "W", "survey", "path.csv")) == pytest.approx(
        2.4, abs=1e-4
    )


def test_uniform_rock_has_its_density_however_its_bedding_dips(tmp_path):
    project = reduced(tmp_path, GRAVITY, dip=30, surrounding_density=2.4)
    assert densities(project) == pytest.approx(2.4, abs=1e-4)


def stations_text(**columns):
    return pd.DataFrame({"depth (m)": DEPTH, "gravity (mGal)": GRAVITY, **columns}).to_csv(
        index=False
    )


@pytest.mark.parametrize(
    "slip",
    [{"depth (m)": DEPTH / 0.3048}, {"depth (m)": DEPTH * 0.3048}, {"gravity (mGal)": -GRAVITY}],
)
def test_a_wrong_unit_gets_one_warning_and_no_edits(tmp_path, slip):
    (project := surveyed(tmp_path, stations_text(**slip), {"reduced": True})).ran()
    assert "Check the units" in project.messages("warning")
    assert "add the edit" not in project.messages("warning")


def test_repeats_at_slightly_different_depths_are_doubted(tmp_path):
    text = made.visit(GRAVITY, 1).text(DEPTH).replace("500.00", "500.03", 1)
    (project := surveyed(tmp_path, text)).ran()
    assert "first at 500 m, are taken as different stations" in project.messages("warning")


def test_a_shift_moves_a_stated_tvd_along_the_hole(tmp_path):
    recorded = 2 * DEPTH + (DEPTH >= 600)
    survey = {"reduced": True, "edits": {"below": 1200, "shift": -1, "reason": "cable"}}
    text = stations_text(**{"depth (m)": recorded, "tvd": recorded / 2})
    assert densities(surveyed(tmp_path, text, survey)) == pytest.approx(2.4, abs=1e-4)


GRID = "east,north,elevation\n-50,-50,800\n-50,50,800\n50,-50,800\n50,50,"


@pytest.mark.parametrize(
    ("key", "text", "datum", "message"),
    [
        ("hammer", "zone,elevation\n" + "F,12\n" * 8, 805, "zone F is on average -788 m"),
        ("hammer", "zone,elevation\n" + "D,801\n" * 6, 805, "zone(s) B, C are taken as level"),
        ("hammer", "zone,elevation\n" + "F,801\n" * 8, 2641, "+1841 m from ground_elevation"),
        ("elevation_grid", GRID + "801", 805, "100 m from the well is taken as level with it, th"),
        ("elevation_grid", GRID + "-32768", 805, "'-32768' in column 'elevation' needs a value"),
        ("elevation_grid", GRID + "32767", 805, "is no elevation on Earth"),
        ("terrain", "depth,terrain\n500,-175", 805, "'units: {terrain: uGal}'"),
    ],
)
def test_doubtful_terrain_is_named(tmp_path, key, text, datum, message):
    (tmp_path / "t.csv").write_text(text)
    project = reduced(tmp_path, GRAVITY, ground_elevation=800, **{key: "t.csv"})
    project.set("datum_elevation", datum).run()
    assert message in "\n".join(project.results.table("messages")["TEXT"])


def test_a_grid_and_its_wellhead_share_the_projects_unit(tmp_path):
    nodes = "".join(f"{east},{north},100\n" for east in (900, 1100) for north in (900, 1100))
    (tmp_path / "t.csv").write_text("east,north,elevation\n" + nodes)
    grid = {"file": "t.csv", "east": 1000, "north": 1000}
    project = reduced(tmp_path, GRAVITY, ground_elevation=100, elevation_grid=grid)
    project.set("depth_unit", "ft").set("datum_elevation", 110)
    assert densities(project) == pytest.approx(2.4, abs=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tvd", "ignored", "differ in their TVD"),
        ("terrain", "ignored", "differ in their terrain"),
        ("gravity (mGal),flooded", "before,gravity (mGal)", "more than the pores can hold"),
    ],
)
def test_a_change_that_is_not_the_rocks_is_doubted(tmp_path, old, new, message):
    rows = pd.read_csv(io.StringIO(made.visit(GRAVITY, 1).text(DEPTH)), comment="#")
    depth = rows["depth (m)"]
    rows["flooded"] = rows["gravity (mGal)"] - made.SLAB * 0.3 * depth
    text = rows.assign(tvd=0.95 * depth, terrain=depth / 1000).to_csv(index=False)
    project = surveyed(tmp_path, text, porosity=0.2, hydrocarbon_density=0.25)
    (tmp_path / "later.csv").write_text(text.replace(old, new))
    project.set("wells", "W", "gravity_repeat", "later.csv").ran()
    assert message in project.messages("warning")
    assert len(project.messages("warning").splitlines()) == 1


def test_terrain_from_compartments_and_from_a_grid(tmp_path):
    hill = {"top": -20, "base": 10}  # 30 m high, on ground that is 10 m below the datum
    outer, inner = (bodies.cylinder(AXIS, **hill, radius=r) for r in (390.144, 170.078))
    (tmp_path / "zones.csv").write_text("zone,elevation (m)\n" + "E,130\n" * 8)
    north, east = np.mgrid[-400:400:8, -400:400:8].reshape(2, -1) + 3
    elevation = 100 + 30 * (abs(np.hypot(north, east) - 280.1) < 110)
    nodes = {"x (m)": east + 5000, "y (m)": north + 7000, "z (m)": elevation}
    pd.DataFrame(nodes).to_csv(tmp_path / "grid.csv", index=False)
    grid = {"file": "grid.csv", "east": 5000, "north": 7000}
    for source in ({"hammer": "zones.csv"}, {"elevation_grid": grid}):
        project = reduced(tmp_path, GRAVITY, ground_elevation=100, terrain_density=2.2, **source)
        stations = table(project.set("datum_elevation", 110), "gravity_stations")
        assert (stations["GRAVITY"] - GRAVITY).to_numpy() == pytest.approx(
            2.2 * (inner - outer), rel=5e-3
        )


def test_unnamed_stations_find_their_terrain_by_depth_and_not_by_number(tmp_path):
    rows = {"station": range(1, 22), "depth (m)": DEPTH[::-1], "terrain": DEPTH[::-1] / 1000}
    pd.DataFrame(rows).to_csv(tmp_path / "t.csv", index=False)
    stations = table(reduced(tmp_path, GRAVITY, terrain="t.csv"), "gravity_stations")
    assert stations["TERRAIN"].to_numpy() == pytest.approx(DEPTH / 1000)


def test_log_comparison_with_matrix_density_by_lithology(tmp_path):
    project = reduced(tmp_path, GRAVITY).set("wells", "W", None)
    depth = np.arange(500.25, 655, 0.5)
    lime = depth > 600
    project.add_curves("W", DEPTH=depth, RHOB=np.where(lime, 2.6, 2.4), GR=np.where(lime, 10, 50))
    project.set("wells", "W", "gravity", {"file": "g.csv", "reduced": True})
    rules = [{"name": "lime", "when": "GR < 20"}, {"name": "sand", "when": "GR >= 20"}]
    project.set("parameters", "lithology", {"rules": rules})
    project.set("lithologies", "lime", "porosity", {"matrix_density": 2.71})
    rows = table(project, "gravity_comparison").set_index("TOP")
    columns = ["LOG_DENSITY", "DIFFERENCE", "POROSITY", "LOG_POROSITY"]
    assert rows.loc[520, columns].tolist() == pytest.approx(
        [2.4, 0, 0.25 / 1.65, 0.25 / 1.65], abs=1e-4
    )
    assert rows.loc[620, columns].tolist() == pytest.approx(
        [2.6, -0.2, 0.31 / 1.71, 0.11 / 1.71], abs=1e-4
    )
    assert rows.loc[[520, 620], "SIGNIFICANT"].tolist() == [False, True]
    assert rows.loc[620, "LITH"] == "lime"
    assert rows.loc[650, "COVERAGE"] == pytest.approx(0.5)
    assert rows.loc[650:, "LOG_DENSITY"].isna().all()


def test_a_matrix_density_that_porosity_fits_is_the_one_used(tmp_path):
    project = reduced(tmp_path, GRAVITY).set("parameters", "porosity", {"matrix_density": "auto"})
    depth = np.arange(499.75, 701, 0.5)
    conductivity = np.random.default_rng(0).uniform(0.001, 0.5, len(depth))
    project.add_curves("W", DEPTH=depth, RHOB=2.8 - 0.8 * conductivity, RT=1 / conductivity)
    project.set("parameters", "matrix_fit", {"method": "inverse_rt"})
    project.set("wells", "W", "gravity", {"file": "g.csv", "reduced": True})
    matrix = table(project, "gravity_comparison")["MATRIX_DENSITY"]
    assert matrix.to_numpy() == pytest.approx(2.8, abs=0.005)


def test_a_matrix_that_is_auto_is_the_one_that_porosity_finds(tmp_path):
    project = reduced(tmp_path, GRAVITY).set("parameters", "porosity", {"matrix": "auto"})
    depth = np.arange(499.75, 701, 0.5)
    gr = np.where(depth < 690, 20.0, 120.0)
    project.add_curves("W", DEPTH=depth, GR=gr, RHOB=2.71 - 1.71 * 0.2, NPHI=0.2)
    project.set("wells", "W", "gravity", {"file": "g.csv", "reduced": True})
    matrix = table(project, "gravity_comparison")["MATRIX_DENSITY"]
    assert matrix.iloc[0] == pytest.approx(2.71, abs=0.01)


def test_two_surveys_compare_on_the_stations_that_they_share(tmp_path):
    project = reduced(tmp_path, GRAVITY, porosity=0.2, hydrocarbon_density=0.25)
    later = made.gravity_in_beds(DEPTH[::2], np.full(10, 2.4 + 0.2 * 0.75 * 0.4))
    (tmp_path / "later.csv").write_text(made.visit(later + 33, 2, noise=0).text(DEPTH[::2]))
    change = table(project.set("wells", "W", "gravity_repeat", "later.csv"), "gravity_change")
    assert change["SW_CHANGE"].to_numpy() == pytest.approx([0.4] * 10, abs=2e-3)


def test_a_known_body_is_removed_and_another_is_fitted(tmp_path):
    salt = {"shape": "cylinder", "top": 300, "base": 560, "radius": 200, "distance": 260}
    cave = {"shape": "sphere", "depth": 630, "radius": 30, "fit": ["contrast", "distance"]}
    effect = -0.3 * bodies.cylinder(np.add(AXIS, [260, 0, 0]), top=300, base=560, radius=200)
    effect += -2.0 * bodies.sphere(np.add(AXIS, [45, 0, 0]), depth=630, radius=30)
    model = [{**salt, "contrast": -0.3}, {**cave, "contrast": -1, "distance": 0}]
    project = reduced(tmp_path, GRAVITY + effect, bodies=model, background_density=2.4)
    fit = table(project, "gravity_fit")
    assert fit["VALUE"].tolist() == pytest.approx([-2.0, 45], rel=1e-3)
    anomalies = project.results.table("gravity_anomalies")
    assert (anomalies["ANOMALY"] - anomalies["FITTED"]).abs().max() < 1e-4


def test_a_body_that_the_log_sees_is_not_counted_twice(tmp_path):
    lens = {"top": 580, "base": 620, "radius": 50}
    model = {"shape": "cylinder", **lens, "contrast": 0.1, "fit": "contrast"}
    project = reduced(tmp_path, GRAVITY + 0.3 * bodies.cylinder(AXIS, **lens), bodies=model)
    depth = np.arange(499.75, 701, 0.5)
    project.add_curves("W", DEPTH=depth, RHOB=2.4 + 0.3 * (abs(depth - 600) < 20))
    project.set("wells", "W", "gravity", {"file": "g.csv", "reduced": True})
    assert table(project, "gravity_fit")["VALUE"][0] == pytest.approx(0.3, abs=1e-3)


def test_a_body_that_the_stations_cannot_see_gets_no_value(tmp_path):
    layer = {"shape": "layer", "top": 900, "base": 950, "contrast": 0.2, "fit": "contrast"}
    project = reduced(tmp_path, GRAVITY, bodies=layer, background_density=2.4)
    assert table(project, "gravity_fit")["VALUE"].isna().all()
    assert "cannot determine the contrast of layer 1" in project.messages("warning")


def test_planning_needs_no_survey_and_its_spacing_gives_the_precision(tmp_path):
    plan = {
        "stations": {"top": 500, "base": 530, "spacing": 10},
        "bodies": {"shape": "layer", "top": 510, "base": 525, "contrast": 0.2},
        "background_density": 2.4,
        "precision": 0.01,
    }
    project = Project(tmp_path).set("wells", "PLANNED", "parameters", "gravity", plan)
    assert table(project, "gravity_profile")["DENSITY"][1:].tolist() == pytest.approx(
        [2.4, 2.6, 2.5]
    )
    spacing = project.results.table("gravity_spacing")["SPACING"][0]
    at_10_m = table(reduced(tmp_path, GRAVITY))["DENSITY_SD"][0]
    assert at_10_m * 10 / spacing == pytest.approx(0.01, rel=1e-3)


def test_the_demo_finds_its_reef_and_its_gas(tmp_path):
    project = Project(tmp_path).set("parameters", PLANTED)
    fit = table(project.set("wells", yaml.safe_load(gravity.write(tmp_path).wells)), "gravity_fit")
    assert abs(fit["VALUE"][0] - gravity.REEF_DISTANCE) < 2 * fit["SD"][0] < 8
    change = project.results.table("gravity_change")["SW_CHANGE"]
    assert change.tail(5).mean() == pytest.approx(-gravity.GAS_STORED, abs=0.05)


def test_the_manuals_examples_run(tmp_path):
    carmopolis.write(tmp_path)
    page = (Path(__file__).parents[3] / "docs/gravity.md").read_text(encoding="utf-8")
    for example in re.findall(r"```yaml\n(.*?)```", page, re.S):
        (tmp_path / "lithoflow.yaml").write_text(example, encoding="utf-8")
        assert (finished := command("run", tmp_path, "--direct")).status == 0, finished
    assert len(Project(tmp_path).results.table("gravity_profile")) == 21


def test_without_choclo_a_prism_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "choclo.prism", None)
    box = {"shape": "prism", "top": 1, "base": 2, "length": 3, "width": 4, "contrast": 1}
    run = reduced(tmp_path, GRAVITY, bodies=box).run()
    (failure,) = (stage for stage in run.stages if stage.status == "failed")
    assert "pip install choclo" in failure.reason


def edit(**keys):
    return {"survey": {"edits": [{"reason": "why", **keys}]}}


HEADER = "station,depth (m),time,gravity (mGal)\nA,10,2020-03-01 10:00Z,5\n"


@pytest.mark.parametrize(
    ("given", "status", "message"),
    [
        (
            {"text": HEADER + "B,20,2020-03-01 10:10,6"},
            1,
            "g.csv:3: '2020-03-01 10:10' in column 'time' has no time zone",
        ),
        ({"text": HEADER + "A,20,2020-03-01 10:10Z,6"}, 1, "g.csv:3: station A is at 20 m here"),
        ({"text": HEADER + "B,20,2020-03-01 10:00Z,6"}, 1, "g.csv:3: this time comes twice"),
        ({"text": HEADER + "B,20,2020-03-01 10:10Z,"}, 1, "needs a value"),
        ({"text": HEADER}, 1, "two depths or more"),
        ({"text": HEADER.replace(" (mGal)", "")}, 1, "states no unit"),
        ({"text": "depth,counter\n1,2\n3,4"}, 1, "write 'reduced: true'"),
        ({"text": "well,depth,counter\nX,1,2\nX,3,4"}, 1, "no row is of well W"),
        ({"text": stations_text(error=7), "survey": {"reduced": True}}, 1, "{error: uGal}"),
        ({"text": stations_text(tide=50), "survey": {"reduced": True}}, 1, "{tide: uGal}"),
        ({"text": stations_text(tvd=-DEPTH), "survey": {"reduced": True}}, 1, "never increases"),
        ({"dip": 20}, 2, "dip needs surrounding_density"),
        ({"tide": "supplied"}, 1, "no column for tide"),
        (edit(station="99", drop=True), 1, "edit 1 (why) matches no reading"),
        (edit(depth=500, reading=1), 1, "would replace 2 readings"),
        (edit(since="2020-03-01 01:00", add=1), 1, "has no time zone"),
        (edit(add=1), 2, "say which readings"),
        (edit(depth=500, add=1, drop=True), 2, "an edit does one of"),
        ({"survey": {"edits": [{"depth": 500, "drop": True}]}}, 2, "needs the key 'reason'"),
        ({"time_zone": "Brasil"}, 2, "is not a time zone"),
        ({"latitude": None}, 2, "latitude"),
        ({"hammer": "g.csv"}, 2, "hammer needs ground_elevation and datum_elevation"),
        ({"bodies": {"shape": "sphere", "top": 1, "contrast": 1}}, 2, "sized by depth, radius"),
    ],
)
def test_bad_input_is_explained(tmp_path, given, status, message):
    finished = command("run", surveyed(tmp_path, **given).folder, "--direct")
    assert finished.status == status
    assert message in " ".join((finished.out + finished.err).split())
