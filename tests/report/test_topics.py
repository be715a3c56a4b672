"""What the pages show, against the values that made the synthetic wells."""

import numpy as np
import pytest

from lithoflow.demo import synthetic
from lithoflow.report import colours
from lithoflow.report.published import Frame, Tables
from lithoflow.report.topics import carbonates
from lithoflow.report.well import Well
from lithoflow.storage.columns import TEXT, Column
from tests.projects import Project, planted_project
from tests.report.pages import build, log, plots, rows, source, trace

FOOT = 0.3048


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = planted_project(tmp_path_factory.mktemp("field"), ["A"])
    project.set("parameters", "saturation", {"rw": 0.05, "a": 0.8, "m": 2.1, "n": 2})
    project.set("zones", "Main Sand", "saturation", "m", "1.7 + 0 * PHIE")
    project.set("wells", "A", "parameters", "porosity", "shale_density", "auto")
    project.set("wells", "A", "parameters", "porosity", "fluid_density", 1.05)
    build(project)
    return project


def test_the_histogram_counts_every_sample_and_marks_the_picks(project):
    figure = plots(project, "wells/A.html")["Gamma ray"]
    assert sum(sum(t["y"]) for t in figure["data"] if t.get("type") == "bar") == 400
    assert trace(figure, "gr_clean")["x"] == [synthetic.GR_CLEAN] * 2
    assert trace(figure, "gr_shale")["x"] == [synthetic.GR_SHALE] * 2


@pytest.mark.parametrize(("m", "zone"), [(1.7, "Main Sand"), (2.1, "Lower Sand")])
def test_picketts_water_line_is_archies_for_each_zone_even_where_m_is_a_formula(project, m, zone):
    line = trace(plots(project, "wells/A.html")["Pickett"], f"Water: a·Rw 0.04, m {m}")
    assert zone in line["meta"]["only"]
    np.testing.assert_allclose(line["x"], 0.8 * 0.05 / np.array(line["y"]) ** m, rtol=1e-5)


def test_hingles_water_line_reads_as_archie_on_its_own_labels(project):
    figure = plots(project, "wells/A.html")["Hingle"]
    line, scale = trace(figure, "Water: a·Rw 0.04, m 2.1"), figure["layout"]["yaxis"]
    power, _ = np.polyfit(np.log(scale["tickvals"]), np.log(np.array(scale["ticktext"], float)), 1)
    porosity, height = np.array(line["x"][1:]), np.array(line["y"][1:])
    np.testing.assert_allclose(height**power, 0.04 / porosity**2.1, rtol=1e-3)


def test_each_parameter_shows_where_it_holds_and_where_it_came_from(project):
    shown = [row[1:5] for row in rows(project, "wells/A.html", "parameters")]
    assert ["m", "other zones", "2.1", "field"] in shown
    assert ["m", "Main Sand", "1.7 + 0 * PHIE", "zone"] in shown
    assert ["fluid_density", "all zones", "1.05 g/cm³", "well"] in shown
    assert ["matrix_density", "all zones", "2.65 g/cm³", "default"] in shown
    assert [origin for key, *_, origin in shown if key == "shale_density"] == ["estimated"]


def test_a_value_fitted_for_one_rock_leaves_the_other_keys_in_force_there():
    columns = {
        "STAGE": ["saturation"] * 3,
        "ZONE": [None, "Upper", "Lower"],
        "LITH": [None, "limestone", None],
        "PARAMETER": ["n", "m", "method"],
        "VALUE": ["2.2", "1.9", "formula"],
        "ORIGIN": ["field", "estimated", "zone"],
    }
    curves = {"ZONE": ["Upper", "Upper", "Lower"], "LITH": ["limestone", "shale", "limestone"]}
    curves, rows = (
        Frame({n: np.array(v, object) for n, v in t.items()}) for t in (curves, columns)
    )
    well = Well("A", "A", "current", "m", curves, Tables(parameters=rows))
    np.testing.assert_array_equal(well.parameter("saturation", "m"), [1.9, np.nan, np.nan])
    np.testing.assert_array_equal(well.parameter("saturation", "n"), [2.2, 2.2, np.nan])


def test_density_and_neutron_scales_are_compatible_for_limestone(project):
    tracks = {track["title"]: track for track in log(project, "A")["views"]["composite"]}
    lines = {item.get("label"): item for item in tracks["Density, neutron"]["items"]}
    for porosity in (0, 0.15, 0.3):
        readings = {"RHOB": 2.71 - 1.71 * porosity, "NPHI": porosity}
        density, neutron = (
            (value - lines[name]["left"]) / (lines[name]["right"] - lines[name]["left"])
            for name, value in readings.items()
        )
        assert density == pytest.approx(neutron, abs=0.011)
    assert all(item["log"] for item in tracks["Resistivity"]["items"])


def test_tracks_and_plots_without_data_are_left_out(tmp_path):
    project = Project(tmp_path)
    project.add_curves("A", DEPTH=[1.0, 2, 3], RT=[1.0, 2, 3], RHOB=[np.nan] * 3)
    build(project)
    assert [track["title"] for track in log(project, "A")["views"]["composite"]] == ["Resistivity"]
    assert plots(project, "wells/A.html") == {}


def test_depths_are_in_the_projects_unit(tmp_path):
    project = planted_project(tmp_path, ["A"]).set("depth_unit", "ft")
    project.set("wells", "A", "tops", {z: f"{d} m" for z, d in project.wells["A"].tops.items()})
    project.set("wells", "A", "datum_elevation", 100)
    project.set("parameters", "uncertainty", {"parameters": {"saturation.m": {"sd": 0.2}}})
    build(project)
    data, tops = log(project, "A"), project.wells["A"].tops
    np.testing.assert_allclose(data["curves"]["DEPTH"], project.curves("A")["DEPTH"] / FOOT, 1e-6)
    assert data["unit"] == "ft"
    assert rows(project, "index.html", "pay")[1][2] == f"{tops['Main Sand'] / FOOT:,.1f}"
    assert ["datum_elevation", "all zones", "100 ft"] in [
        row[1:4] for row in rows(project, "wells/A.html", "parameters")
    ]
    ranges = project.results.table("uncertainty").query("ZONE == 'Main Sand' and QUANTITY == 'PAY'")
    in_feet = [f"{ranges[case].item() / FOOT:.1f}" for case in ("P90", "P50", "P10")]
    assert rows(project, "index.html", "pay")[1][7:10] == in_feet
    assert "<small>m</small>" not in source(project, "index.html")


def test_the_volve_page_is_under_3_mb(tmp_path, data):
    project = Project(tmp_path).set("wells", "F-12", "logs", str(data / "volve/F-12_logs.las"))
    build(project)
    files = [*(tmp_path / "results/report").glob("*/*")]
    assert sum(file.stat().st_size for file in files if "plotly" not in file.name) < 3_000_000
    assert not log(project, "F-12")["thinned"]


def test_a_cut_off_on_depth_is_drawn_in_the_projects_unit(tmp_path):
    project = planted_project(tmp_path, ["A"]).set("depth_unit", "ft")
    tops = project.wells["A"].tops
    project.set("wells", "A", "tops", {zone: f"{top} m" for zone, top in tops.items()})
    contact = round(tops["Main Sand"] / FOOT) + 15
    project.set("parameters", "pay", "pay", f"SW < 0.55 and TVD < {contact}")
    project.set("parameters", "uncertainty", {"parameters": {"saturation.m": {"sd": 0.2}}})
    build(project)
    figure = plots(project, "wells/A.html")["Sensitivity to the TVD cut-off"]
    assert {t["x"][0] for t in figure["data"] if t["name"].startswith("TVD")} == {contact}
    assert figure["layout"]["xaxis"]["title"]["text"] == "Cut-off on TVD (ft)"
    assert any(t["name"].endswith(f" m ({contact:,.1f} ft)") for t in figure["data"])


def test_a_fitted_water_resistivity_is_shown_with_its_temperature():
    columns = {
        "VALUE": np.array([0.2]),
        "UNIT": np.array(["ohm.m"], object),
        "TEMP": np.array([110.0]),
    }
    fit = Frame(
        columns, {"VALUE": Column("", ""), "UNIT": Column(TEXT, ""), "TEMP": Column("degC", "")}
    )
    well = Well("A", "A", "current", "m", Frame(), Tables(water_line=fit))
    (table,) = filter(None, carbonates.sections(well)[0].blocks)
    assert [cell.text for cell in table.rows[0]] == ["0.2", "ohm.m", "110"]


def test_the_log_shows_hydrocarbon_in_net_rock_only_and_marks_salt(tmp_path):
    """Ten metres each of resistive shale, oil sand and halite, with porosity uncorrected."""
    project = Project(tmp_path).set("parameters", "shale", {"gr_clean": 20, "gr_shale": 120})
    project.set("parameters", "saturation", "rw", 0.03)
    beds = {"GR": [120, 25, 8], "RHOB": [2.1, 2.25, 2.04], "NPHI": [0.45, 0.2, -0.01]}
    beds |= {"DT": [120, 85, 67], "RT": [3, 30, 900]}
    curves = {name: np.repeat(values, 20) for name, values in beds.items()}
    project.add_curves("A", DEPTH=1000 + np.arange(60) / 2, **curves)
    build(project)
    data = log(project, "A")
    tracks = {track["title"]: track["items"] for track in data["views"]["composite"]}
    (green,) = [item for item in tracks["Porosity"] if item.get("colour") == colours.HYDROCARBON]
    for name in green["curves"]:
        shale, sand, salt = np.isfinite(data["curves"][name]).reshape(3, 20)
        assert sand[:-1].all() and not shale.any() and not salt.any()  # the last is salt's shoulder
    labels = [item["label"] for item in tracks["Porosity"] if "label" in item]
    assert labels == ["PHIT, total", "PHIE in net rock"]
    assert [name for name, _ in tracks["Screened"][0]["key"]] == ["salt"]
    assert np.flatnonzero(np.isfinite(data["curves"]["Not counted"])).tolist() == [*range(39, 60)]
