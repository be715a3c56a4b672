import pytest

from lithoflow.errors import InputError
from lithoflow.formats.names import file_stem, file_stems, match_well, well_key, zone_key


@pytest.mark.parametrize(
    "names",
    [
        ["NO 15/9-19 A", "15-9-19-A", "15/9-19A", "NO_15/9-19_A", "no 15 / 9 - 19 a"],
        ["NO 15/9-F-12", "15_9-F-12", "15/9-F12"],
        ["42-303-34774", "42303347740000", "4230334774"],
        ["05-123-45678", "512345678", "5123456780000", "API 05-123-45678-00", "US05123456780000"],
        ["AA/10-26-091-16W4/0", "AA/10-26-091-16W400", "1AA102609116W400", "AA_10-26-091-16W4_0"],
        ["00/01-02-003-04W5/0", "100/1-2-3-4W5/00", "00-01-02-003-04W5-0", "100/01-02-003-04 W5"],
        ["200/a-001-B/094-H-16/00", "200A001B094H1600", "00/A-1-B/94-H-16/0"],
        ["HW-3", "hw 3", "HW3"],
        ["100/01-02-003-04W5/00", "100010200304W500"],
        ["O'Brien 1", "OBRIEN #1"],
    ],
)
def test_spellings_of_one_well_agree(names):
    assert len(set(map(well_key, names))) == 1


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("1/23-4", "12/3-4"),
        ("A-1-1", "A-11"),
        ("A 1 - 1", "A-11"),
        ("NO-1", "UK-1"),
        ("007", "7"),
        ("A-1", "A-1'"),
        ("42303347740000", "42303347740100"),
        ("15/9-F-12", "15/9-F-12 pilot"),
        ("42303347740000", "42303347740001"),
        ("4230334774", "423033477401"),
        ("00/10-26-091-16W4/0", "00/10-26-091-16W4/2"),
        ("00/10-26-091-16W4/0", "02/10-26-091-16W4/0"),
        ("00/10-26-091-16W4/0", "10-26-091-16W4"),
        ("100/1-12-3-4W5/00", "100/11-2-3-4W5/00"),
        ("A-1: ST1", "A-1: ST2"),
    ],
)
def test_different_wells_never_agree(one, other):
    assert well_key(one) != well_key(other)


def test_matching_tries_exact_names_then_aliases_then_keys():
    wells = {"A-1": [""], "A 1": ["B-2"], "Wolf": ["42-303-34774"]}
    assert match_well("A 1", wells) == "A 1"
    assert match_well("b2", wells) == "A 1"
    assert match_well("42303347740000", wells) == "Wolf"
    assert match_well("", wells) is None
    with pytest.raises(InputError, match="'A 1' or 'A-1'"):
        match_well("a1", wells)


def test_zone_keys():
    assert {zone_key(x) for x in ["HUGIN FM", "Hugin Fm. Top", "Top Hugin", "hugin"]} == {"hugin"}
    distinct = ["A", "A'", "A-1-1", "A-11", "Top", "Fm", "Upper A"]
    assert len(set(map(zone_key, distinct))) == len(distinct)


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("15/9-F-12", "15_9-F-12"),
        ("HW-3", "HW-3"),
        ("007", "007"),
        ("Poço 1", "Poço_1"),
        ("..", "__"),
        ("C:\\a", "C__a"),
        ("con.1", "_con.1"),
        ("", "_"),
        ("é" * 300, "é" * 50),
    ],
)
def test_file_stems_are_safe(name, stem):
    assert file_stem(name) == stem


def test_only_colliding_stems_get_a_suffix():
    stems = file_stems(["a/1", "A_1", "a 1", "B-2"])
    assert len({stem.lower() for stem in stems.values()}) == 4
    assert stems["B-2"] == "B-2"
    assert stems == file_stems(["B-2", "a 1", "A_1", "a/1"])
