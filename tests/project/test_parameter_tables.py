"""Parameter tables give what the same entries in the project file give."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lithoflow
from lithoflow.formats.tables.writer import to_workbook
from tests.projects import command, planted_project


@pytest.fixture
def project(tmp_path):
    return planted_project(tmp_path / "field", samples=120)


def zones_of(project):
    return list(project.wells["A"].tops)


def with_table(project, text, name="picks.csv"):
    (project.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return project.set("parameter_tables", name)


def run_with(project, table):
    with_table(project, table).ran()
    return project


def in_force(project, key):
    rows = project.results.table("parameters").query(f"PARAMETER == '{key}'")
    rows = rows[rows["STAGE"] == "saturation"].fillna({"ZONE": ""})
    return {(r.WELL, r.ZONE): (r.VALUE, r.ORIGIN, r.SOURCE) for r in rows.itertuples()}


def test_rows_give_the_results_of_the_same_entries(project, tmp_path):
    zone = zones_of(project)[1]
    typed = planted_project(tmp_path / "typed", samples=120)
    typed.set("parameters", "saturation", "a", 0.8)
    typed.set("zones", zone, "saturation", "m", "1.7 + PHIE")
    typed.set("wells", "A", "parameters", "porosity", "matrix_density", 2.68)
    typed.set("wells", "B", "zones", zone, "pay", "net", "VSH < 0.2")
    with_table(
        project,
        "WELL,ZONE,saturation.a,saturation.m,porosity.matrix_density (kg/m3),pay.net,NOTE\n"
        f",{zone},,1.7 + PHIE,,,words only\n,,0.8,,,,\na,,,,2680,,\nB,{zone},,,,VSH < 0.2,\n",
    )
    for well in "AB":
        pd.testing.assert_frame_equal(project.curves(well), typed.curves(well))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("t.csv", "Picks of May\n\nWell;Zone;Saturation.RW\n;;ohm.m\nA;;0,25\n"),
        ("t.csv", "WELL;saturation.rw\nB;0.25 + 0 * GR\nA;0,250\n"),
        ("t.txt", "WELL\tsaturation.rw\nA\t0.25 ohm.m\nB\tn/a\n"),
        ("t.xlsx", {"Cover": [["Picks"]], "Rw": [["WELL", "saturation.rw"], ["A", 0.25]]}),
    ],
)
def test_tables_as_spreadsheets_save_them(project, name, data):
    with_table(project, to_workbook(data) if isinstance(data, dict) else data, name).ran()
    assert in_force(project, "rw")["A", ""][:2] == ("0.25", "well")
    assert not project.messages("warning").count(name)


def test_one_changed_cell_reruns_one_well_and_is_named(project):
    zone = zones_of(project)[1]
    table = "WELL,ZONE,saturation.n\nA,,2.1\nB,{},{}\n"
    with_table(project, table.format(zone, 2.2)).ran()
    with_table(project, table.format(zone, 2.3))
    place = "picks.csv:3, column saturation.n"
    assert f"n 2.2 -> 2.3 in zone {zone} ({place})" in command("plan", project.folder).out
    assert project.ran() == {("B", "saturation"), ("B", "pay")}
    assert f"set for the well zone in {place}" in command("why", "B", "SW", project.folder).out


@pytest.mark.parametrize("entry", [{"rw": 0.3}, {"salinity": 50000}])
def test_project_file_wins_a_tie_and_says_so(project, entry):
    project.set("wells", "A", "parameters", "saturation", entry)
    expected = project.curves("A")["SW"]
    found = with_table(project, "WELL,saturation.rw\nA,0.2\n").curves("A")["SW"]
    pd.testing.assert_series_equal(found, expected)
    assert "picks.csv:2, column saturation.rw: this is not used" in project.messages("warning")


@pytest.mark.parametrize("head", ["WELL,TOP (ft)", "All depths in feet\nWELL,TOP"])
def test_values_change_at_a_top(project, head):
    depth = project.curves("A")["DEPTH"]
    top = float(depth[60]) - 0.01
    table = f"{head},saturation.rw,saturation.rw_temperature\nA,,0.1,TEMP\n"
    table += f"A,{top / 0.3048},0.2,\n"
    found = with_table(project, table).curves("A")["RW"]
    np.testing.assert_allclose(found, np.where(depth < top, 0.1, 0.2))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("WELL,saturation.rw\nA,900\n", "picks.csv:2, column saturation.rw: .*900 is impossible"),
        ("WELL,saturation.rww\nA,0.1\n", "picks.csv:2, column saturation.rww: .*mean 'rw'"),
        ("WELL,saturaton.rw\nA,0.1\n", "picks.csv:2, .*mean 'saturation'"),
        ("WELL,rw,saturation.m\nA,0.1,2\n", "column 'rw' is not understood"),
        ("WELL,rw\nA,0.1\n", "no column is named for a parameter"),
        ("WELL,saturation.m\nA,2\nA,2.1\n", "picks.csv:3, .*picks.csv:2 gives another value"),
        ("WELL,saturation.m\nA,#DIV/0!\n", "picks.csv:2: '#DIV/0!' in column .* is no value"),
        ("WELL,TOP,saturation.m\nA,10,2\n", "Add a row without a TOP"),
        ("WELL,porosity.matrix_density (kg/m3)\nA,2600 + GR\n", "a formula cannot be in"),
        ("WELL,shale.gr_clean\nA,400\n", "picks.csv:2, column shale.gr_clean: .*must be above"),
        ("WELL,shale.sp_clean\nA,-999.25\n", "picks.csv:2: '-999.25' in column .* is no value"),
        ("Depth reference: TVDSS\nWELL,TOP,saturation.m\nA,,2\nA,9,2.1\n", "measured depth is"),
        (
            "WELL,saturation.m,saturation.n\nA,2,1.8\nWELL,saturation.n,saturation.m\nB,1.8,2\n",
            "picks.csv:3: a second header",
        ),
    ],
)
def test_fault_is_refused_with_its_cell(project, table, message):
    with pytest.raises(lithoflow.InputError, match=message):
        with_table(project, table).run()


def test_rows_that_nothing_uses_are_warned_of(project):
    with_table(project, "WELL,ZONE,saturation.m\nC,,2.1\nA,Nowhere,2.1\n,Elsewhere,2.1\n").ran()
    warnings = project.messages("warning")
    assert "picks.csv:2: the project has no well C" in warnings
    assert "picks.csv:3: well A has no zone 'Nowhere'" in warnings
    assert "picks.csv:4, column saturation.m: no well has a zone 'Elsewhere'" in warnings


def test_wildcards_pass_over_a_table(project):
    project.set("wells", "A", "tops", None).set("tops", "*.csv")
    (project.folder / "tops.csv").write_text("well,zone,top (m)\nA,Only,0\n")
    with_table(project, "WELL,ZONE,TOP,saturation.m\nA,Only,,2\nA,Only,9000,2.1\n").ran()
    assert project.results.summary.query("WELL == 'A'")["ZONE"].tolist() == ["Only"]
    assert "picks.csv" not in project.messages("warning")


def workbook(rows, merged=None, title="Picks"):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    for cells in merged or ():
        book.active.merge_cells(cells)
    book.save(data)
    return data.getvalue()


def test_merged_cell_holds_in_each_of_its_rows(project):
    first, second, third, *_ = zones_of(project)
    rows = [["WELL", "ZONE", "saturation.n"], ["A", first, 2.3], [None, second, 2.4], [None, third]]
    found = in_force(run_with(project, workbook(rows, ["A2:A4", "C3:C4"])), "n")
    assert [found["A", zone][0] for zone in (first, second, third)] == ["2.3", "2.4", "2.4"]
    assert [zone for well, zone in found if well == "B"] == [""]


@pytest.mark.parametrize("well", ["A", None])
def test_failed_formula_in_a_workbook_is_refused(project, well):
    with pytest.raises(lithoflow.InputError, match=r"picks.csv:2: '#N/A' .* is no value"):
        run_with(project, workbook([["WELL", "saturation.n"], [well, "#N/A"], ["B", 2]]))


@pytest.mark.parametrize(
    ("sheet", "column"), [("A", "WELL"), ("K-9", "WELL"), ("Main Sand", "ZONE")]
)
def test_sheet_named_for_a_place_is_not_taken_for_all(project, sheet, column):
    with pytest.raises(lithoflow.InputError, match=f"Add a column {column}"):
        run_with(project, workbook([["saturation.n"], [2.3]], title=sheet))


def test_title_gives_the_well(project):
    found = in_force(run_with(project, "Well: A\nZONE,saturation.n\n,2.3\n"), "n")
    assert found["A", ""][0] == "2.3" != found["B", ""][0]


@pytest.mark.parametrize(
    ("rows", "is_doubted"), [("A,,2\n,,2.1\nB,,2", True), (",,2\nA,,2", False)]
)
def test_well_that_may_be_named_once_for_several_rows_is_warned_of(project, rows, is_doubted):
    warnings = run_with(project, f"WELL,ZONE,saturation.n\n{rows}\n").messages("warning")
    assert ("picks.csv:3: this row names no well" in warnings) == is_doubted
