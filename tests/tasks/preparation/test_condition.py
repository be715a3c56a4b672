"""Zones and vertical depth from tops, surveys and datums as delivered.

Expected values are those stated with each synthetic case, or follow from a straight hole at 60
degrees, along which TVD grows half as fast as measured depth.
"""

import shutil
from pathlib import Path

import pytest

import lithoflow
from lithoflow.errors import ProjectError

CASES = Path(__file__).parents[2] / "cases"
SLANT = "MD (m),Inc,Azi,TVD (m)\n1000,60,0,900\n3000,60,0,1900\n"


class Case:
    """A copy of a case, which can be edited and run."""

    def __init__(self, name, tmp_path, kind="reading"):
        self.folder = shutil.copytree(CASES / kind / name, tmp_path / name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self

    def edit(self, old, new):
        text = (self.folder / "lithoflow.yaml").read_text()
        assert old in text
        return self.write("lithoflow.yaml", text.replace(old, new))

    def run(self):
        lithoflow.run(self.folder, direct=True, workers=1)
        self.results = lithoflow.read_results(self.folder)
        return self

    def told(self, level, stage="condition"):
        table = self.results.table("messages")
        return " ".join(table.loc[(table["LEVEL"] == level) & (table["STAGE"] == stage), "TEXT"])

    def zone(self, name, *columns, well="A-1"):
        row = self.results.table("tops").set_index(["WELL", "ZONE"]).loc[well, name]
        return pytest.approx([row[column] for column in columns], abs=0.005)


def with_tops(tmp_path, tops, survey=None):
    """The well A-1, logged from 2000 to 2040 m with its datum 30 m above the sea."""
    case = Case("survey_comments", tmp_path).write("tops.csv", tops)
    return case.write("s.csv", survey) if survey else case.edit("    survey: s.csv\n", "")


@pytest.mark.parametrize("name", ["survey_petrel_ft", "survey_compass", "survey_comments"])
def test_one_survey_as_each_program_exports_it(name, tmp_path):
    assert Case(name, tmp_path).run().zone("Hugin", "TOP_TVD") == [1938.12]


def test_petrel_survey_in_feet_gives_its_datum_too(tmp_path):
    case = Case("petrel_dev_feet", tmp_path).run()
    curves = case.results.curves("BIRCH-8").reset_index().set_index("DEPTH")
    assert list(curves.loc[[900, 980], "TVD"]) == pytest.approx([702.07, 742.07], abs=0.01)
    assert curves.loc[900, "TVDSS"] == pytest.approx(702.07 - 80 * 0.3048, abs=0.01)
    assert not case.told("warning")


@pytest.mark.parametrize(
    ("name", "key", "file", "column", "expected"),
    [
        ("survey_other_well_col", "survey", "s.csv", "TOP_TVD", 1938.12),
        ("tops_title_other_well", "tops", "tops.csv", "TOP", 2013.5),
    ],
)
def test_another_wells_data_are_used_only_on_the_users_word(
    name, key, file, column, expected, tmp_path
):
    case = Case(name, tmp_path)
    if key == "tops":
        assert "B-2" in case.run().told("warning")
        assert list(case.results.table("tops")["ZONE"]) == ["All"]
        case.edit("tops: tops.csv", "wells:\n  A-1:\n    tops: tops.csv")
    assert "B-2" in case.run().told("error") and "`well:" in case.told("error")
    case.edit(f"{key}: {file}", f"{key}: {{file: {file}, well: B-2}}").run()
    assert case.zone("Hugin", column) == [expected]


def test_each_well_takes_its_own_sheet(tmp_path):
    case = Case("tops_sheets_under_wells", tmp_path).run()
    assert case.zone("Hugin", "TOP", "BASE") == [2009.5, 2029.5]
    assert case.zone("Hugin", "TOP", "BASE", well="B-2") == [2013.5, 2033.5]


@pytest.mark.parametrize("name", ["follow_advice", "title", "group_only"])
def test_subsea_tops_with_no_survey_get_the_datum_and_a_warning(name, tmp_path):
    case = Case(f"tops_tvdss_{name}", tmp_path).run()
    assert case.zone("Hugin", "TOP", "BASE") == [2009.5, 2029.5]
    assert "as for a vertical well" in case.told("warning")


@pytest.mark.parametrize(
    "tops",
    [
        "Zone,TVD (m)\nHugin,1405\nTy,1415\n",
        "Zone,Top (m TVDSS)\nHugin,1375\nTy,1385\n",
        "Zone,Z (m)\nHugin,-1375\nTy,-1385\n",
    ],
)
def test_vertical_tops_are_converted_along_the_survey(tops, tmp_path):
    case = with_tops(tmp_path, tops, SLANT).run()
    assert case.zone("Hugin", "TOP", "BASE", "TOP_TVD") == [2010, 2030, 1405]
    assert not case.told("warning")


def test_subsea_tops_need_a_datum_and_the_advice_gives_them_one(tmp_path):
    case = with_tops(tmp_path, "Zone,TVDSS (m)\nHugin,1375\nTy,1385\n", SLANT)
    case.write("A-1.las", (case.folder / "A-1.las").read_text().replace("EKB", "XYZ")).run()
    assert "TVDSS" in case.told("error") and "`datum_elevation`" in case.told("error")
    case.edit("    survey:", "    datum_elevation: 30\n    survey:").run()
    assert case.zone("Hugin", "TOP") == [2010]


def test_vertical_tops_are_refused_in_a_well_that_comes_back_up(tmp_path):
    survey = "MD (m),Inc,Azi,TVD\n1990,80,0,1500\n2020,90,0,1502.6\n2050,110,0,1497.5\n"
    case = with_tops(tmp_path, "Zone,TVD (m)\nHugin,1502\n", survey).run()
    assert "rises through that of Hugin again" in case.told("error")


def test_the_tvd_of_the_tops_serves_where_there_is_no_survey(tmp_path):
    case = with_tops(tmp_path, "Zone,MD (m),TVD (m)\nHugin,2010,1405\nTy,2030,1415\n").run()
    assert case.zone("Ty", "TOP_TVD", "BASE_TVD") == [1415, 1420.25]
    assert "the tops show that the well is not vertical" in case.told("warning")


def test_tops_that_agree_with_a_vertical_well_bring_no_warning(tmp_path):
    case = with_tops(tmp_path, "Zone,MD (m),TVD (m)\nHugin,2010,2009.6\nTy,2030,2029.6\n").run()
    assert case.zone("Hugin", "TOP_TVD") == [2010] and not case.told("warning")


def test_a_survey_that_contradicts_the_tops_is_warned_of(tmp_path):
    case = with_tops(tmp_path, "Zone,MD (m),TVD (m)\nHugin,2010,1900\n", SLANT).run()
    assert "1405.0 m, which is used, but the table of tops has 1900.0 m" in case.told("warning")


def test_a_deviation_curve_serves_where_there_is_no_survey(tmp_path):
    case = Case("deviation_curve", tmp_path, "pay").run()
    summary = case.results.table("summary").iloc[0]
    assert [summary["PAY_TVD"], summary["HC_COLUMN"]] == pytest.approx([50, 7], abs=0.001)
    assert "already inclined 60 degrees" in case.told("warning")


def test_a_bare_gradient_in_feet_is_refused_and_the_advice_is_right(tmp_path):
    case = Case("gradient_without_unit", tmp_path, "pay")
    with pytest.raises(ProjectError, match=r"Write 1\.5 degF/100ft or"):
        case.run()
    case.edit("gradient: 1.5", "gradient: 1.5 degF/100ft").run()
    assert case.results.curves("A")["TEMP"].mean() == pytest.approx(97, abs=0.5)


def test_a_datum_that_contradicts_the_log_is_warned_of(tmp_path):
    case = Case("slip_datum_feet", tmp_path).run()
    assert "98.4 ft is 30 m" in case.told("warning")
    case.edit("98.4", "98.4 ft").run()
    assert case.results.curves("A-1")["TVDSS"].iloc[0] == pytest.approx(1970, abs=0.01)
    assert not case.told("warning")


def test_the_headers_temperature_yields_to_a_value(tmp_path):
    case = with_tops(tmp_path, "Zone,MD (m)\nHugin,2010\n")
    las = (case.folder / "A-1.las").read_text()
    case.write("A-1.las", las.replace("EKB.m", "BHT.degC 100 :\nEKB.m"))
    case.edit("parameters:", "parameters:\n  temperature: {from_header: true}").run()
    assert case.results.curves("A-1")["TEMP"].iloc[-1] == pytest.approx(100)
    case.edit("from_header: true", "from_header: true, value: 70").run()
    assert case.results.curves("A-1")["TEMP"].iloc[-1] == pytest.approx(70)
