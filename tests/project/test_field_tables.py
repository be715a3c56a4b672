"""The field's tops, surveys and cores, shared out among its wells."""

import numpy as np
import pandas as pd
import pytest

from tests.project.folders import SURVEY, case, discover, las, surveys_of, write
from tests.projects import Project

LOGS = {"a.las": las("A-1"), "b.las": las("B-1"), "c.las": las("C-1")}


def field(folder, text, files):
    return write(folder, {**LOGS, **files, "lithoflow.yaml": f'logs: "*.las"\n{text}'})


def warnings(found):
    messages = [*found.messages, *(m for well in found.wells.values() for m in well.messages)]
    return [message.text for message in messages if message.level == "warning"]


def test_each_well_follows_its_own_rows_of_one_survey_table(tmp_path):
    """A straight hole at 60 degrees goes down half a metre for each metre."""
    rows = "a 1,0,0,0\na 1,1100,0,0\nB-1,0,0,0\nB-1,900,60,0\nB-1,1100,60,0\n"
    project = Project(field(tmp_path, "surveys: all.csv", {"all.csv": f"Well,MD,Inc,Azi\n{rows}"}))
    slopes = [np.diff(project.curves(well)["TVD"]).mean() for well in ("A-1", "B-1", "C-1")]
    assert slopes == pytest.approx([1, 0.5, 1])


def test_a_wells_own_survey_comes_first_and_then_the_first_listed(tmp_path):
    files = dict.fromkeys(("own.csv", "new/B-1.csv", "x.csv"), SURVEY)
    files |= {f"old/{well}.csv": SURVEY for well in ("A-1", "B-1", "C-1")}
    text = "surveys: [{file: x.csv, well: C-1}, new/*, old/*]\nwells: {A-1: {survey: own.csv}}"
    field(tmp_path, text, files)
    assert surveys_of(tmp_path) == {"A-1": "own.csv", "B-1": "new/B-1.csv", "C-1": "x.csv"}
    assert warnings(discover(tmp_path)) == []


def test_a_survey_that_is_passed_over_is_a_warning(tmp_path):
    files = dict.fromkeys(("s/A-1.csv", "s/A-1_final.csv", "s/D-1.csv"), SURVEY)
    found = discover(field(tmp_path, "surveys: s/*", {**files, "s/readme.txt": "By courier.\n"}))
    assert sorted(text.split(":")[0] for text in warnings(found)) == [
        *("s/A-1_final.csv", "s/D-1.csv", "s/readme.txt")
    ]
    assert not any(well.problem for well in found.wells.values())


def test_one_bad_file_of_tops_fails_only_its_well(tmp_path):
    files = {f"tops/{well}.csv": "Zone,MD (m)\nSand,1005\n" for well in ("A-1", "B-1")}
    files["tops/C-1.csv"] = "Zone,MD (m)\nSand,10O5\n"
    wells = discover(field(tmp_path, "tops: tops/*.csv", files)).wells.values()
    assert [well.tops for well in wells] == [(("Sand", 1005),), (("Sand", 1005),), ()]
    assert [bool(well.problem) for well in wells] == [False, False, True]


def test_a_name_that_fits_two_wells_fails_those_two(tmp_path):
    files = {"a.las": las("A-1", "42-303-34774"), "b.las": las("A-1 ST1", "42-303-34774")}
    files["tops.csv"] = "Well,Zone,MD (m)\n4230334774,Sand,1005\nC-1,Sand,1006\n"
    wells = discover(field(tmp_path, "tops: tops.csv", files)).wells
    assert [name for name, well in wells.items() if well.problem] == ["A-1", "A-1 ST1"]
    assert wells["C-1"].tops == (("Sand", 1006),)


def test_a_sidetrack_does_not_get_its_parents_tops_beside_its_own(tmp_path):
    files = {"a.las": las("15/9-19 A", "15/9-19")}
    files["tops.csv"] = "Well,Zone,MD (m)\n15/9-19,Shale,1002\n15/9-19 A,Sand,1005\n"
    wells = discover(field(tmp_path, "tops: tops.csv", files)).wells
    assert wells["15/9-19 A"].tops == (("Sand", 1005),)


def test_each_well_gets_the_plugs_of_its_own_file(tmp_path):
    files = {
        f"{w}_core.csv": f"Depth (m),Porosity (%)\n1005,{p}\n"
        for w, p in [("A-1", 12), ("B-1", 21)]
    }
    project = Project(field(tmp_path, 'core: "*_core.csv"', files))
    project.ran()
    plugs = project.results.table("core_plugs")
    assert plugs[["WELL", "POROSITY"]].values.tolist() == [["A-1", 0.12], ["B-1", 0.21]]


def test_a_file_listed_under_another_well_is_a_warning_whose_advice_works(tmp_path):
    folder = case("slip_logs_wrong_well", tmp_path)
    (warning,) = warnings(discover(folder))
    assert "header says that it is of A-1" in warning
    assert "B-2 is given the tops of A-1" in warning
    text = "tops: tops.csv\nwells:\n  B-2:\n    logs: {file: A-1.las, well: B-2}"
    found = discover(write(folder, {"lithoflow.yaml": text}))
    assert found.wells["B-2"].tops == ()
    assert not any("header" in text for text in warnings(found))


@pytest.mark.parametrize(
    ("listed", "header"),
    [("F-12", "NO 15/9-F-12"), ("42-303-34774", "Smith 1"), ("A-1", "ACME LTD")],
)
def test_a_header_that_does_not_contradict_its_well_is_no_warning(tmp_path, listed, header):
    write(
        tmp_path, {"a.las": las(header), "lithoflow.yaml": f"wells: {{{listed}: {{logs: a.las}}}}"}
    )
    assert warnings(discover(tmp_path)) == []


def test_a_remark_on_one_pick_is_for_its_well(tmp_path):
    rows = "A-1,Sand,1005\nB-1,Sand,1002\nB-1,Sand,1008\nC-1,Sand,1002\nC-1,Sand,1008\n"
    rows += "A-1,Base Coal,1001\nA-1 B,Base Coal,1001\nA-1 B,Sand,1005\n"
    files = {"a.las": las("A-1"), "b.las": las("B-1"), "tops.csv": f"Well,Zone,MD (m)\n{rows}"}
    found = discover(write(tmp_path, {**files, "lithoflow.yaml": "logs: ./\ntops: tops.csv"}))
    messages = [*found.messages, *(m for well in found.wells.values() for m in well.messages)]
    assert [message.well for message in messages if "twice" in message.text] == ["B-1"]
    assert [message.well for message in messages if "no top" in message.text] == ["A-1"]


@pytest.mark.parametrize(("option", "top"), [("", 1005), (", sheet: Jones", 1009)])
def test_of_a_wells_own_sheets_of_tops_the_first_is_read_or_the_chosen(tmp_path, option, top):
    with pd.ExcelWriter(tmp_path / "tops.xlsx") as book:
        for sheet, depth in [("Smith", 1005), ("Jones", 1009)]:
            rows = pd.DataFrame({"Zone": ["Sand"], "MD (m)": [depth]})
            rows.to_excel(book, sheet_name=sheet, index=False)
    text = f"wells:\n  A-1:\n    logs: a.las\n    tops: {{file: tops.xlsx{option}}}"
    well = discover(write(tmp_path, {"a.las": las("A-1"), "lithoflow.yaml": text})).wells["A-1"]
    assert (well.tops, well.problem) == ((("Sand", top),), None)
    assert any("first of Smith" in message.text for message in well.messages) == (not option)
