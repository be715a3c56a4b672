import pytest

from lithoflow.errors import InputError
from lithoflow.formats.datasets.tops import Top, looks_like_tops, read_tops, states_depth_unit
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions


def read(text, **options):
    tops, notes = read_tops(Source("t.csv", text.encode()), TableOptions(**options), "m")
    return [top[:3] for top in tops], " ".join(note.text for note in notes)


@pytest.fixture(scope="module")
def volve(data):
    tops, _ = read_tops(Source.open(data / "volve/well_picks.dat"), TableOptions(), "m")
    return lambda well: {top.depth: top.zone for top in tops if top.well == f"NO {well}"}


def test_volve_picks_as_printed_in_the_file(volve):
    zones = volve("15/9-F-12")
    assert zones[146.0] == "NORDLAND GP."
    assert zones[2690.33] == "Ekofisk Fm."
    assert zones[3102.0] == "Heather Fm."
    assert (zones[3126.0], zones[3280.34]) == ("Hugin Fm.", "Sleipner Fm.")
    assert volve("15/5-7 A") == {4098.1: "Sleipner Fm."}


def test_volve_horizontal_wells_leave_and_enter_the_hugin(volve):
    zones = volve("15/9-F-11 B")
    assert 3539.0 not in zones
    assert [zones[depth] for depth in (3467.47, 3809.5, 3894.0)] == [
        "Hugin Fm.",
        "Heather Fm.",
        "Hugin Fm.",
    ]
    assert volve("15/9-F-14")[3286.78] == "Hugin Fm."
    assert volve("15/9-F-15 D")[3483.2] == "Hugin Fm."
    assert volve("15/9-F-1 C")[3504.0] is None


@pytest.mark.parametrize(
    ("file", "unit", "expected"),
    [
        ("volve/19SR_tops.csv", "m", Top(None, "BLODØKS FM", 4150.0, 15)),
        ("carbonate/wolfcamp_tops.csv", "ft", Top("42303347740000", "WFMPB", 2223.2112, 7)),
        ("carbonate/costa/HW_tops.xlsx", "ft", Top("HW-10", "Reservoir", 2572.512, 2)),
        ("carbonate/costa/HW_tops.xlsx", "ft", Top("HW-10", None, 2625.852, 3)),
    ],
)
def test_real_files_with_no_unit(data, file, unit, expected):
    source = Source.open(data / file)
    tops, notes = read_tops(source, TableOptions(), unit)
    assert expected in tops
    assert any(f"so {unit} is used" in note.text for note in notes)
    assert not states_depth_unit(source)
    assert states_depth_unit(source, TableOptions(units={"depth": "ft"}))


def test_only_the_tops_files_look_like_tops(data):
    files = [p for p in data.rglob("*.*") if p.is_file() and p.stat().st_size < 100_000]
    found = {path.name for path in files if looks_like_tops(Source.open(path, path.name))}
    tables = {name for name in found if not name.endswith(".las")}
    assert tables == {"well_picks.dat", "19SR_tops.csv", "wolfcamp_tops.csv", "HW_tops.xlsx"}


@pytest.mark.parametrize(
    "text",
    [
        "Well,Zone,Depth\n007,NO,100\n007,Sand 2,200\nB,NO,150\n",
        "007,Sand 2,200\n007,NO,100\nB,NO,150\n",
        "Poço;Formação;Topo (m)\n007;NO;100,0\n;Sand 2;200,0\nB;NO;150,0\n",
        "Well,Top,TVD,MD\n007,Top NO,1,100\n007,Sand 2 Top,2,200\nB,NO,3,150\n",
        "Well,X,KB,NO,Sand 2\n007,5,25,100,200\nB,6,25,150,\n",
        "Zone,007,B\nNO,100,150\nSand 2,200,-\n",
        "Well  Zone    Depth\n007   NO      100\n007   Sand 2  200\nB     NO      150\n",
    ],
)
def test_layouts_give_the_same_tops(text):
    assert read(text)[0] == [("007", "NO", 100), ("007", "Sand 2", 200), ("B", "NO", 150)]


@pytest.mark.parametrize(
    "text",
    [
        "Zone,Depth (ft)\nA,1000\n",
        "Zone,top_ft\nA,1000\n",
        "Zone,MD\n,ft RKB\nA,1000\n",
        "Zone,Depth\nA,1000 ft\n",
        "Zone,Depth,Unit\nA,1000,ft\n",
        "Well,A (ft)\nW,1000\n",
    ],
)
def test_a_stated_unit_wins(text):
    assert read(text)[0][0][1:] == ("A", 304.8)
    assert states_depth_unit(Source("t", text.encode()))


def test_bases_end_zones_and_an_enclosing_zone_resumes():
    tops, _ = read("Zone,Top,Base\nA,10,50\nA1,20,30\nB,50,60\nC,70,80\n")
    expected = [("A", 10), ("A1", 20), ("A", 30), ("B", 50), (None, 60), ("C", 70), (None, 80)]
    assert [top[1:] for top in tops] == expected


def test_doubts_are_reported():
    tops, notes = read("Zone,Depth\nA,10\nB,10\nC,\nB,30\n")
    assert [top[1:] for top in tops] == [("B", 10), ("B", 30)]
    assert "not 'A' at the same depth" in notes
    assert "t.csv:4: skipped 1 top" in notes
    assert "t.csv:5: the top of B is picked twice" in notes


def test_columns_can_be_named_or_numbered():
    text = "Bohrung,Schicht,Teufe_ft\nW,A,1000\n"
    tops, _ = read(text, columns={"well": 1, "zone": "schicht", "depth": "Teufe_ft"})
    assert tops == [("W", "A", 304.8)]
    with pytest.raises(InputError, match="unknown name 'dept'"):
        read(text, columns={"dept": 3})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Well,Zone,TWT\nW,A,10\n", "no column for depth"),
        ("Well,Schicht,Teufe\nW,A,10\nW,B,20\n", "no column for zone"),
        ("Zone,Depth\nA,-10\n", ":2: .*negative"),
        ("Zone,Depth\n,10\n", ":2: .*name the zone"),
        ("Zone,Top,Base\nA,10,5\n", ":2: .*above the top"),
        ("Zone Depth\nSand 1 3126\nSand 2 3200\n", "fewer names"),
        ("UWI,Zone,Depth\n4.23033E+13,A,10\n", "rounded"),
        ("Well A\nZone,Depth\nA,10\nWell B\nZone,Depth\nA,20\n", ":4: a new block"),
        ("Zone,Depth\nTy,soon\nA,10\n", ":2: 'soon'"),
        ("Ty,5\nTop Hod,soon\nA,10\n", ":2: 'soon'"),
    ],
)
def test_what_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("name", "header", "zones", "is_tops"),
    [
        ("formation_pressures.csv", "Well,Formation,MD,pressure_bar", "ABCD", False),
        ("rft.csv", "Well,Zone,Depth,Pf (psi)", "ABCD", False),
        ("plugs.csv", "Poço,Formação,Profundidade,Porosidade", "ABCD", False),
        ("isotopes.csv", "Well,Zone,Depth,d13C", "AABC", False),
        ("a.csv", "Well,Zone,Depth,TVDSS", "AABC", True),
        ("a.csv", "Well,Zone,Depth,Age", "ABAC", True),
        ("a.csv", "Well,Surface,MD,Dip", "AABC", True),
        ("a.csv", "Well,Zone,Top,Porosity", "ABCD", True),
        ("field_tops.csv", "Well,Zone,MD,Temperature", "ABCD", True),
    ],
)
def test_measurements_with_a_zone_column_are_not_tops(name, header, zones, is_tops):
    rows = [f"W,Sand {zone},{1000 + 10 * row},{20 + row}" for row, zone in enumerate(zones)]
    assert looks_like_tops(Source(name, "\n".join([header, *rows]).encode())) is is_tops
