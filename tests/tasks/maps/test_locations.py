"""Where wells are put, against closed forms, published coordinates and planted slips."""

import numpy as np
import pytest

from lithoflow.formats.datasets.locations import degrees
from tests.projects import Project
from tests.tasks.maps.dome import CREST, add_well, dome, write

PLACES = [(-111.0, 56.0), (-111.1, 56.1), (-110.9, 56.05), (-111.05, 55.9), (-110.95, 55.95)]


@pytest.fixture(scope="module")
def five(tmp_path_factory):
    project = dome(tmp_path_factory.mktemp("five"), CREST + np.arange(10).reshape(5, 2) * 100)
    project.ran()
    return project


@pytest.fixture
def project(five, tmp_path):
    return five.copied(tmp_path / "copy")


def located(project, header=None, rows=(), zone="Sand"):
    if header:
        write(project, "where.csv", header, [(f"W{n}", *row) for n, row in enumerate(rows)])
    project.ran()
    table = project.results.table("locations")
    return table[zone == table.ZONE].set_index("WELL")[["X", "Y"]]


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        *((text, -97.5) for text in ("-97.5", "(97.5)", "97.5-", "\N{EN DASH}97.5")),
        ("97° 30' 36\" W", -97.51),
        ("S 10:30", -10.5),
        ("10,5 N", 10.5),
        ("-0 30 00", -0.5),
        ("58d 30m 36s N", 58.51),
        ("10 deg 30 min S", -10.5),
        *((text, np.nan) for text in ("-999.25", "973036", "10 75 00", "12-34-12-34W5M", "")),
    ],
)
def test_angles(text, angle):
    assert degrees(text) == pytest.approx(angle, nan_ok=True)


def test_degrees_go_to_utm(project):
    """On a central meridian, northing is 0.9996 of the meridian arc: 6,208,563 m at 56 degrees."""
    found = located(project, "Well,Longitude,Latitude", PLACES)
    assert tuple(found.loc["W0"]) == pytest.approx((500_000, 0.9996 * 6_208_563), abs=1)
    assert not project.messages("warning")


def test_slips_in_degrees_are_mended_or_left_out(project):
    sound = located(project, "Well,Longitude,Latitude", PLACES)
    slips = [PLACES[0], PLACES[1][::-1], (110.9, 56.05), PLACES[3], (0, 0)]
    assert located(project, "Well,Longitude,Latitude", slips).equals(sound.drop("W4"))
    for told in ("latitude of W1 is over 90", "taken as west", "maps lack W4"):
        assert told in project.messages("warning")
    project.set("parameters", "locations", {"longitudes": "west"})
    assert located(project, "Well,Longitude,Latitude", np.abs(PLACES)).equals(sound)


def test_swapped_axes_and_another_unit_among_metres(project):
    sound = located(project)
    rows = sound.to_numpy().copy()
    rows[1], rows[2] = rows[1][::-1], rows[2] / 0.3048
    assert located(project, "Well,Easting,Northing", rows).equals(sound.drop("W2"))
    assert "W1 is far from the others" in project.messages("warning")
    assert "maps lack W2" in project.messages("warning")


def test_feet_are_put_in_the_unit_of_the_crs_and_a_wrong_crs_is_refused(project):
    sound = located(project)
    project.set("parameters", "locations", {"crs": "EPSG:32612"})
    assert located(project, "Well,X (ft),Y (ft)", sound.to_numpy() / 0.3048).equals(sound)
    write(project, "where.csv", "Well,Y,X", [(well, *row) for well, row in sound.iterrows()])
    assert "outside the region" in project.run().failed[0].reason
    project.set("parameters", "locations", {"crs": "EPSG:3857"})
    write(project, "where.csv", "Well,Lon,Lat", [("W0", *PLACES[0])])
    assert "times their size" in project.run().failed[0].reason


def test_a_header_in_degrees_joins_a_table_in_metres_only_with_a_crs(project):
    file = project.folder / "curves4.las"
    file.write_text(file.read_text().replace("~C", "LATI. 56 0 0 N :\nLONG. 111 0 0 W :\n~C"))
    rows = located(project).to_numpy()[:4]
    assert "W4" not in located(project, "Well,X,Y", rows).index
    assert "give the `crs`" in project.messages("warning")
    project.set("parameters", "locations", {"crs": "EPSG:32612"})
    assert located(project).X["W4"] == 500_000


def test_a_deviated_well_is_where_it_cuts_the_zone(tmp_path):
    """An arc moves it R (1 - cos i) east, and each metre of straight hole below by sin i."""
    project = Project(tmp_path, {"parameters": {"locations": "on"}})
    add_well(project, "A", 10)
    rows = [(0, 0, 90, *CREST), (600, 30, 90, "", ""), (1100, 30, 90, "", "")]
    write(project, "a.csv", "MD (m),Inc,Azi,Easting,Northing", rows)
    project.set("wells", "A", "survey", "a.csv")
    east = 600 / np.radians(30) * (1 - np.cos(np.radians(30))) + 420 * 0.5
    assert tuple(located(project).loc["A"] - CREST) == pytest.approx((east, 0), abs=0.1)


def test_a_survey_that_starts_deep_outranks_the_wellhead(project):
    rows = [(900, 30, 0, 880, 500_700, 6_200_000), (1100, 30, 0, "", "", "")]
    write(project, "a.csv", "MD (m),Inc,Azi,TVD (m),Easting,Northing", rows)
    project.set("wells", "W0", "survey", "a.csv")
    assert tuple(located(project).loc["W0"]) == pytest.approx((500_700, 6_200_000 + 120 * 0.5))


def test_volve_f12_against_the_operators_picks(data, tmp_path):
    """Half way between the top and the base of Hugin, as well_picks.dat has them."""
    well = {"logs": "F-12_logs.las", "survey": "F-12_survey.txt"}
    well = {key: str(data / "volve" / file) for key, file in well.items()}
    project = Project(tmp_path, {"parameters": {"locations": "on"}})
    project.set("wells", "F-12", well | {"tops": {"Hugin": [3126.0, 3280.34]}})
    middle = np.mean([(435029.3, 6478277.7), (435151.6, 6478255.6)], axis=0)
    assert np.hypot(*(located(project, zone="Hugin").loc["F-12"] - middle)) < 5
