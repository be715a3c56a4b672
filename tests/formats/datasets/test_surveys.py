import pytest

from lithoflow.errors import InputError
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions


def read(text, unit="m", **options):
    return read_survey(Source("s.txt", text.encode()), TableOptions(**options), unit)


def test_volve_survey_as_printed_in_the_file(data):
    survey = read_survey(Source.open(data / "volve/F-12_survey.txt"), TableOptions(), "ft")
    assert (survey.md[1], survey.inclination[1], survey.azimuth[1]) == (174.0, 0.12, 166.21)
    assert (len(survey.md), survey.md[-1], survey.notes) == (211, 3520.0, [])


@pytest.mark.parametrize(
    "text",
    [
        "Azimute;Inclinação (°);Profundidade (ft)\n;0;0\n-90;2,5;1000\n",
        "MD ft Inc deg Azi deg\n0 0 0\n1000 2.5 270\n",
        "md_ft,inc,azi\n0,0,360\n1000,2.5,270\n1000,2.5,270\n",
    ],
)
def test_spellings_of_one_survey(text):
    assert [list(values) for values in read(text)[:3]] == [[0, 304.8], [0, 2.5], [0, 270]]


def test_no_header_and_no_unit_are_reported():
    survey = read("200 2 20\n100 1 10\n0 0 0\n", "ft")
    assert list(survey.md) == [0, 30.48, 60.96]
    assert list(survey.azimuth) == [0, 10, 20]
    assert any("so ft is used" in note.text for note in survey.notes)
    assert any("column 2 is read as inclination" in note.text for note in survey.notes)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("50,1,10", "not deeper"),
        ("100,2,10", "not deeper"),
        ("200,181,10", "0 to 180"),
        ("200,5,400", "to 360"),
        ("200,5,", "incomplete"),
        ("200,-999.25,4", "incomplete"),
        ("2OO,5,4", "not a number"),
    ],
)
def test_a_bad_station_is_refused_with_its_line(row, cause):
    with pytest.raises(InputError, match=f"s.txt:4: .*{cause}"):
        read(f"MD,Inc,Azi\n0,0,0\n100,1,10\n{row}\n")


def test_two_wells_are_not_one_survey():
    with pytest.raises(InputError, match="several wells"):
        read("Well,MD,Inc,Azi\nA,0,0,0\nB,100,1,10\n")
