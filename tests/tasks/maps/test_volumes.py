"""Maps and volumes of a synthetic dome, against its closed form."""

import zipfile
from types import SimpleNamespace

import numpy as np
import pytest

from lithoflow.errors import ProjectError
from lithoflow.science import gridding
from lithoflow.tasks.maps.settings import VolumeSettings, ZoneVolume
from lithoflow.tasks.maps.values import COLUMN_CASES, Wells
from lithoflow.tasks.maps.volumes import _volume
from tests.projects import Project, command
from tests.tasks.maps import dome
from tests.tasks.maps.dome import CREST, FVF, PORE_VOLUME, add_well, write


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    project = dome.dome(tmp_path_factory.mktemp("dome"), dome.scattered(0))
    project.set("parameters", "locations", {"crs": "EPSG:32612"})
    project.set("parameters", "maps", {"zones": "Sand"})
    project.set("parameters", "volumes", {"boundary": "edge.csv", "zones": {"Sand": {"fvf": FVF}}})
    project.ran()
    return project


@pytest.fixture
def project(planted, tmp_path):
    return planted.copied(tmp_path / "copy")


def published(project):
    return project.results.table("volumes").iloc[0]


def volume(project):
    project.ran()
    return published(project)


def test_the_planted_volume_is_recovered_without_a_warning(planted):
    row = published(planted)
    assert pytest.approx(PORE_VOLUME / FVF, rel=0.1) == row.IN_PLACE
    assert row.IN_PLACE_LOW < PORE_VOLUME / FVF < row.IN_PLACE_HIGH
    # The trade's own formula: 7,758 barrels in an acre-foot.
    assert pytest.approx(7758 * row.ACRES * row.HC_COLUMN / 0.3048 / FVF, rel=1e-3) == row.OIL * 1e6
    assert pytest.approx(np.pi * 3 * 2 * 1.05**2, rel=0.01) == row.AREA
    assert not planted.messages("warning")


def test_gas_in_oilfield_units_and_only_volumes_rerun(project):
    project.set("parameters", "volumes", "zones", {"sand": {"fluid": "gas", "fvf": 0.005}})
    assert project.ran() == {(None, "volumes")}
    row = published(project)
    cubic_feet = 43_560 * row.ACRES * row.HC_COLUMN / 0.3048 / 0.005
    assert pytest.approx(cubic_feet) == row.GAS * 1e9 and np.isnan(row.OIL)


def test_wells_that_do_not_show_the_whole_column_change_nothing(project):
    before = published(project)
    add_well(project, "NO-RT", 30, without=["RT"])
    add_well(project, "LATE", 30, start=1020)
    add_well(project, "SHORT", 30, end=1010, tops={"Cap": 995, "Sand": 1000})
    add_well(project, "UNPICKED", 30, tops={"Cap": 995, "Floor": 1040})
    add_well(project, "FLAT", 30)
    write(
        project, "flat.csv", "MD (m),Inc,Azi", [(0, 0, 0), (900, 0, 0), (990, 85, 0), (1100, 85, 0)]
    )
    project.set("wells", "FLAT", "survey", "flat.csv")
    add_well(project, "AGAIN", 30, tops="again.csv")
    tops = [("Sand", 1000), ("Cap", 1015), ("Sand", 1020), ("Floor", 1040)]
    write(project, "again.csv", "Zone,Top (m)", tops)
    write(project, "slant.csv", "MD (m),Inc,Azi", [(0, 0, 0), (900, 45, 0), (1100, 45, 0)])
    project.set("wells", "AGAIN", "survey", "slant.csv")
    added = ["NO-RT", "LATE", "SHORT", "UNPICKED", "FLAT", "AGAIN"]
    with (project.folder / "where.csv").open("a") as file:
        file.writelines(f"{w},{CREST[0] + 50 * n},{CREST[1]}\n" for n, w in enumerate(added))
    after = volume(project)
    assert project.results.table("volume_wells").set_index("WELL").LEFT_OUT.dropna().to_dict() == {
        "NO-RT": "there is no value",
        "LATE": "the zone is partly logged",
        "SHORT": "the logs end within the zone",
        "UNPICKED": "the zone is absent",
        "FLAT": "the hole is nearly horizontal",
        "AGAIN": "the hole enters the zone again",
    }
    assert after.IN_PLACE == before.IN_PLACE and after.IN_PLACE_LOW < before.IN_PLACE_LOW
    assert "absent in UNPICKED" in project.messages("warning")
    project.set("parameters", "maps", "absent", "zero")
    assert volume(project).IN_PLACE < before.IN_PLACE
    assert project.results.table("volume_wells").set_index("WELL").HC_COLUMN["UNPICKED"] == 0


def test_twins_count_once_and_a_well_that_ends_in_water_counts(project):
    before, point = published(project), dome.scattered(0)[14]
    add_well(project, "TWIN", dome.oil_leg(point), end=1036, tops={"Cap": 995, "Sand": 1000})
    with (project.folder / "where.csv").open("a") as file:
        file.write(f"TWIN,{point[0]},{point[1]}\n")
    after = volume(project)
    assert after.WELLS == before.WELLS + 1
    assert pytest.approx(before.IN_PLACE, rel=1e-3) == after.IN_PLACE


def test_a_failed_well_is_left_out_and_told(project):
    (project.folder / "curves14.las").write_text("broken")
    assert project.run().failed
    assert "W14" not in set(project.results.table("volume_wells").WELL)
    assert "leaves out W14" in project.messages("warning")


def test_boundaries_beyond_the_wells_elsewhere_or_out_of_order(project):
    write(project, "edge.csv", "X,Y", dome.outline(4))
    assert 0.6 < volume(project).NOT_COVERED < 0.95
    assert "of the boundary is too far from wells" in project.messages("warning")
    write(project, "edge.csv", "X,Y", dome.outline() / 0.3048)
    assert np.isnan(volume(project).IN_PLACE)
    write(project, "edge.csv", "X,Y", dome.outline()[[0, 18, 9, 27]])
    assert "edge.csv: this boundary crosses itself" in project.run().failed[0].reason


def test_a_boundary_in_degrees_may_lack_its_sign(project):
    """At 56 degrees north, a degree of longitude is 62.39 km, and one of latitude 111.34."""
    corners = [(111 + x, 55.945 + y) for x, y in 0.02 * np.array([(-1, -1), (1, -1), (0, 1)])]
    write(project, "edge.csv", "Lon,Lat", corners)
    assert pytest.approx(0.04**2 * 62.39 * 111.34 / 2, rel=0.005) == volume(project).AREA
    write(project, "edge.csv", "Lat,Lon", corners)
    assert "which column is the longitude" in project.run().failed[0].reason


def test_only_edges_that_cross_are_taken_for_crossing():
    assert gridding.crosses_itself(dome.outline()[[1, 0, *range(2, 36)]])
    sliver = CREST + np.array([(0, 0), (9000, 9000), (9000, 9030), (0, 30), (0, 0)])
    assert not gridding.crosses_itself(sliver)


def test_a_group_is_summed_as_the_zone_that_it_divides(project):
    before, wells = published(project), project.data["wells"]
    for well in ("W14", "W15"):
        wells[well]["tops"] = {"Cap": 995, "Sand 1": 1000, "Sand 2": 1010, "Floor": 1040}
    project.set("zone_groups", {"Sand": "Sand *"})
    after = volume(project)
    assert after.WELLS == 36 and pytest.approx(before.IN_PLACE) == after.IN_PLACE
    project.set("parameters", "volumes", "zones", "Sand 1", {"fvf": FVF})
    project.set("wells", "W15", "tops", {"Sand 2": 1010, "Floor": 1040}).ran()
    left_out = project.results.table("volume_wells").set_index("WELL").LEFT_OUT.dropna()
    assert left_out.to_dict() == {"W15": "the tops start within the group"}  # and none is absent


def test_the_screen_has_the_volume_and_says_if_it_is_stale(project):
    row = published(project)
    (project.folder / "edge.csv").unlink()
    screen = " ".join(command("run", project.folder, "--direct", "--workers", 1).out.split())
    figures = f"{row.IN_PLACE:.1f} {row.IN_PLACE_LOW:.1f} to {row.IN_PLACE_HIGH:.1f}"
    assert f"Sand {figures} million Sm3 of oil, stale" in screen


def test_too_few_wells_or_no_unit_give_a_refusal(project):
    rows = [(f"W{n}", *point) for n, point in enumerate(dome.scattered(0))]
    project.set("parameters", "locations", None)
    write(project, "where.csv", "Well,X,Y", rows)
    assert "state no unit" in volume(project).REMARK
    write(project, "where.csv", "Well,X (m),Y (m)", rows[:9])
    assert np.isnan(volume(project).IN_PLACE) and project.results.table("map_cells").empty
    assert "no map, as 9 wells" in project.messages("warning")
    project.set("parameters", "maps", "zones", "Floor")  # in which every well ends
    project.ran()
    assert "no map, as 0 wells" in project.messages("warning")
    project.set("parameters", "maps", "zones", None).ran()
    assert project.messages("warning").count("there is no map") == 1
    assert "no map, as 9 wells" in project.messages("warning")


def test_an_expansion_factor_or_a_zone_named_twice_is_refused(project):
    project.set("parameters", "volumes", "zones", "SAND", {"fluid": "gas", "fvf": 0.005})
    with pytest.raises(ProjectError, match="named twice"):
        project.run()
    project.set("parameters", "volumes", "zones", {"Sand": {"fluid": "gas", "fvf": 200}})
    with pytest.raises(ProjectError, match="impossible for gas"):
        project.run()


def test_the_exported_grid_is_north_up_and_in_the_unit_of_depth(project):
    for well in project.data["wells"].values():
        well["tops"] = {zone: f"{top} m" for zone, top in well["tops"].items()}
    project.set("depth_unit", "ft").ran()
    assert command("export", project.folder, "--format", "asc").status == 0
    file = project.folder / "results/export/asc/Sand_HC_COLUMN_ft.asc"
    header = {k: float(v) for k, v in map(str.split, file.read_text().splitlines()[:6])}
    feet, cell = np.loadtxt(file, skiprows=6), header["cellsize"]
    assert (feet == header["NODATA_value"]).any() and (feet[feet != -99999] >= 0).all()
    x, y = (dome.scattered(0) - [header["xllcorner"], header["yllcorner"]]).T // cell
    at_wells = feet[(header["nrows"] - 1 - y).astype(int), x.astype(int)]
    assert at_wells * 0.3048 == pytest.approx(0.16 * dome.oil_leg(dome.scattered(0)), abs=0.3)
    assert "UTM_Zone_12N" in file.with_suffix(".prj").read_text()


def volume_of(points, columns):
    """The volume from given columns, without logs."""
    names = np.array([f"W{n}" for n in range(len(points))], object)
    extract = {"ZONE": np.array(["Sand"] * 3), "PROPERTY": np.array(COLUMN_CASES)}
    extract["LEFT_OUT"] = extract["GROUP"] = [None] * 3
    tables = {
        "map_system": {"NAME": [None], "WKT": [None], "METRES": [1], "UNIT_STATED": [1]},
        "locations": {"WELL": names, "ZONE": ["Sand"] * len(names)},
    }
    tables["locations"] |= {"X": points[:, 0], "Y": points[:, 1]}
    extracts = {w: extract | {"VALUE": [c] * 3} for w, c in zip(names, columns, strict=True)}
    field = SimpleNamespace(settings=VolumeSettings(), table=tables.get, tables=lambda _: extracts)
    wells = Wells(field, "volume_values")
    samples = [wells.sample("Sand", case) for case in COLUMN_CASES]
    return _volume(wells, samples, dome.outline(), ZoneVolume(fvf=1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("across", "with_dry_wells", "most_error"), [(6, True, 0.05), (4, True, 0.1), (6, False, 0.1)]
)
def test_seeded_domes_with_scatter_are_recovered_and_bracketed(across, with_dry_wells, most_error):
    cases = []
    for seed in range(40):
        points = dome.scattered(seed, across)
        points = points if with_dry_wells else points[dome.oil_leg(points) > 0]
        scatter = np.random.default_rng(seed).normal(1, 0.15, len(points))
        row = volume_of(points, 0.16 * dome.oil_leg(points) * scatter)
        cases.append([row[f"IN_PLACE{case}"] / PORE_VOLUME for case in ("_LOW", "", "_HIGH")])
    low, main, high = np.array(cases).T
    assert np.median(np.abs(main - 1)) < most_error
    assert np.mean((low < 1) & (high > 1)) >= 0.8


def test_the_error_hardly_depends_on_where_north_is():
    points = dome.scattered(0)
    errors = []
    for angle in np.radians(range(0, 90, 10)):
        turned = points @ np.array(
            [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        )
        errors.append(gridding.validate(gridding.fit(turned, dome.oil_leg(points))).error)
    assert max(errors) < 1.3 * min(errors), errors


def test_a_map_of_noise_is_doubted():
    row = volume_of(dome.scattered(0, 8), np.random.default_rng(1).uniform(1, 5, 64))
    assert "no better than the wells' mean" in row["REMARK"]


def test_close_neighbours_do_not_flatter_validation():
    """Each pad has its own random value, so nothing can be known of a pad that is left out."""
    rng = np.random.default_rng(0)
    points = np.repeat(rng.uniform(0, 5000, (25, 2)), 3, axis=0) + rng.normal(0, 20, (75, 2))
    validation = gridding.validate(gridding.fit(points, np.repeat(rng.normal(0, 1, 25), 3)))
    assert validation.error > 0.95 * validation.error_of_mean


@pytest.mark.slow
def test_mcmurray_is_mapped_better_than_by_its_mean(data, tmp_path):
    """Every twelfth well, as all take too long."""
    zipfile.ZipFile(data / "athabasca/athabasca.zip").extractall(tmp_path)
    for number, file in enumerate(sorted((tmp_path / "logs").iterdir())):
        if number % 12:
            file.unlink()
    assert command("init", tmp_path).status == 0
    project = Project(tmp_path)
    text = project.file.read_text(encoding="utf-8")
    assert "\nlocations: locations.csv\n" in text
    project.file.write_text(
        text.replace("# maps: {properties: [", "maps: {properties: [GROSS_TVD, ")
    )
    project.ran()
    maps = project.results.table("maps").query("ZONE == 'mcmurray'").set_index("PROPERTY")
    assert (maps.ERROR_OF_MAP < 0.9 * maps.ERROR_OF_MEAN)[["GROSS_TVD", "HC_COLUMN"]].all()
