"""Logs in tables: planted numbers in ordinary spellings, and real files against their copies."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lithoflow.errors import InputError
from lithoflow.formats.logs.reader import LogOptions, identify, read_log_file
from lithoflow.formats.source import Source


def read(text, **options):
    data = text.encode() if isinstance(text, str) else text
    return read_log_file(Source("a.csv", data), LogOptions(**options))


def notes(logs, level):
    return " ".join(note.text for note in logs.notes if note.level == level)


def spelled(rng, columns):
    """Columns of depth in ft, GR and RHOB in kg/m3, as one of many people would save them."""

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    names = pick(["DEPT", "GR", "RHOB"], ["Profundidade", "Gama", "Densidade"], ["md", "gr", "den"])
    form = pick("{}({})", "{}[{}]", "{}_{}", None)
    units = ["ft", "gAPI", "kg/m3"]
    top = [list(map(form.format, names, units))] if form else [names, units]
    null = pick(-999.25, -9999, "NaN")
    rows = [[null if np.isnan(v) else v for v in row] for row in columns.T.tolist()][:: pick(1, -1)]
    kind = pick(",", ";", "\t", "fixed", "xlsx", "parquet" if form else "xlsx")
    file = io.BytesIO()
    if kind == "parquet":
        pd.DataFrame(columns.T, columns=top[0]).to_parquet(file)
    elif kind == "xlsx":
        book = openpyxl.Workbook()
        for row in [*pick([], [["Composite log"], []]), *top, *rows]:
            book.active.append(row)
        book.save(file)
    else:
        mark = "." if kind == "," else pick(".", ",")
        cells = top + [[str(value).replace(".", mark) for value in row] for row in rows]
        lines = [
            "".join(c.rjust(20) for c in r) if kind == "fixed" else kind.join(r) for r in cells
        ]
        lines = [*pick([], ["# medição"], ["Composite log", ""]), *lines, ""]
        file.write(pick("\n", "\r\n").join(lines).encode(pick("utf-8-sig", "utf-16", "cp1252")))
    return file.getvalue()


@pytest.mark.parametrize("seed", range(60))
def test_random_spellings_give_the_same_logs(seed):
    rng = np.random.default_rng(seed)
    columns = np.array([3000 + np.arange(12) / 2, *rng.uniform([10, 2000], [150, 2700], (12, 2)).T])
    columns = columns.round(2)
    columns[1, rng.integers(12)] = np.nan
    curves = read(spelled(rng, columns)).curves
    found = [curves[name].values for name in ("DEPTH", "GR", "RHOB")]
    assert_allclose(found, columns * [[0.3048], [1], [0.001]])


def test_wells_in_one_table_are_never_merged():
    text = "Poço,UWI,MD (m),GR\nA-1,10000001,1,10\n,,2,11\nB,10000002,3,20\na 1,10000001,3,12\n"
    text += "B,10000003,4,30\n"
    wells = [name for name, _ in identify(Source("a", text.encode()))]
    assert wells == ["A-1", "B (10000002)", "B (10000003)"]
    assert_array_equal(read(text, well="a1").curves["GR"].values, [10, 11, 12])
    with pytest.raises(InputError, match=r"holds 3 wells.*`well`"):
        read(text)
    with pytest.raises(InputError, match="no column says which well"):
        read("Well A\nMD,GR\n1,10\n2,11\nWell B\nMD,GR\n3,20\n4,21\n")


def test_well_is_named_by_a_title_row():
    assert read("Well: A-7\nMD (m),GR\n1,10\n2,11\n").well == "A-7"


def test_columns_are_named_by_number_and_options_by_header():
    with pytest.raises(InputError, match=r"no column of depth.*columns"):
        read("1,10\n2,11\n")
    logs = read("1,10\n2,11\n", columns={"DEPTH": "1", "GR": "2"}, units={"DEPTH": "ft"})
    assert_allclose(logs.curves["DEPTH"].values, [0.3048, 0.6096])
    logs = read(
        "prof_m,GR,Outro,Sônico\n1,5,7,170\n", columns={"GR": "outro"}, units={"Sônico": "us/m"}
    )
    assert [logs.curves[n].values[0] for n in ("GR", "GR_IN", "DT")] == pytest.approx(
        [7, 5, 51.816]
    )


def test_a_depth_with_no_unit_is_read_in_the_projects_with_a_warning():
    logs = read("DEPTH,GR\n1000,10\n", depth_unit="ft")
    assert logs.curves["DEPTH"].values == [304.8]
    assert "was read in ft" in notes(logs, "warning")


def test_text_limits_and_stray_words():
    logs = read("MD (m);RT;NPHI;Rock\n1,5;> 2000;17 %;sand\n2,5;3,5;20 %;NA\n")
    assert_array_equal(logs.curves["RT"].values, [np.nan, 3.5])
    assert_array_equal(logs.curves["NPHI"].values, [0.17, 0.2])
    assert list(logs.curves["ROCK"].values) == ["sand", "NA"]
    assert "a.csv:2: column 'RT' has 1 limit" in notes(logs, "warning")
    stray = "MD (m);GR\n1;10,5\n2;11,5\n3;bad\n"
    with pytest.raises(InputError, match=r"a.csv:4: GR has 'bad'"):
        read(stray)
    assert_array_equal(read(stray, nulls=["bad"]).curves["GR"].values, [10.5, 11.5, np.nan])


def test_gas_in_a_mud_log_is_no_caliper():
    assert set(read("MD (m),C1 (ppm),C13 (mm)\n1,9,254\n").curves) == {
        *("DEPTH", "CALI", "C1", "C13", "C1_IN")
    }


def test_19a_from_csv_agrees_with_las(data):
    table, text = (read_log_file(Source.open(data / f"volve/19A_logs.{k}")) for k in ("csv", "las"))
    size = len(text.curves["DEPTH"].values)
    # Each file is rounded to four decimals, so the depths can differ by one in the last.
    assert_allclose(table.curves["DEPTH"].values[:size], text.curves["DEPTH"].values, 0, 1.001e-4)
    only_in_las = {"GR": [0.0] * 33, "NPHI": [61.9276]}  # where the CSV has its null
    for name in ("GR", "RHOB", "NPHI", "DT", "DTS", "CALI", "RT"):
        ours, theirs = table.curves[name].values[:size], text.curves[name].values
        extra = np.isnan(ours) & ~np.isnan(theirs)
        assert_array_equal(ours[~extra], theirs[~extra])
        assert list(theirs[extra]) == only_in_las.get(name, [])


def test_campos_workbook_against_pandas(data):
    path = data / "brazil/campos_logs.xlsx"
    peer = pd.read_excel(path, na_values=[-999.25], engine="openpyxl").dropna(subset="prof_m")
    curves = read_log_file(Source.open(path)).curves
    names = {"DEPTH": "prof_m", "RT": "RESPROF", "RSHAL": "RESRASA", "RHOB": "DENSIDADE"}
    for name, header in (names | {"DT": "SONICO", "PEF": "FATFOTO", "DRHO": "DENCORR"}).items():
        assert_array_equal(curves[name].values, peer[header])
    assert_allclose(curves["NPHI"].values, peer["NEUTRAO"] / 100)


def test_a_cover_sheet_and_empty_well_columns_are_passed_over():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Exported for the partners"])
    sheet = book.create_sheet("Logs")
    for row in (["Well", "UWI", "MD (m)", "GR"], [None, None, 1, 10], [None, None, 2, 20]):
        sheet.append(row)
    book.save(file)
    assert_array_equal(read(file.getvalue()).curves["GR"].values, [10, 20])


def test_infinities_and_printed_nans_are_missing():
    logs = read("MD (m),GR,X\n1,5,inf\n2,-1.#IND00,2\n3,-inf,3\n")
    assert_array_equal(logs.curves["GR"].values, [5, np.nan, np.nan])
    assert_array_equal(logs.curves["X"].values, [np.nan, 2, 3])
    assert "'X' has 1 infinite value" in notes(logs, "warning")


def test_the_stray_word_is_blamed_in_a_column_of_nulls():
    with pytest.raises(InputError, match=":7: GR has 'bad'"):
        read("MD (m),GR\n1,NaN\n2,NaN\n3,NaN\n4,5\n5,6\n6,bad\n")


def test_a_row_that_lacks_a_cell_is_refused_with_its_line():
    rows = "DEPTH (m),GR,RHOB\n100.0,50,2.3\n100.5,{}2.4\n101.0,70,2.5\n"
    with pytest.raises(InputError, match=r"a\.csv:3: this row has fewer cells"):
        read(rows.format(""))
    assert_array_equal(read(rows.format(",")).curves["RHOB"].values, [2.3, 2.4, 2.5])


def test_a_long_count_of_rows_is_kept_as_depth_with_a_warning():
    rows = "".join(f"{row},{50 + row % 7}\n" for row in range(17_000))
    logs = read_log_file(Source("rows.csv", f"DEPTH (m),GR\n{rows}".encode()))
    assert logs.curves["DEPTH"].values[-1] == 16_999
    assert any("row_step" in note.text for note in logs.notes if note.level == "warning")


@pytest.mark.parametrize("unit", ["cps", "g/cc"])
def test_a_coal_logs_hrd_is_no_resistivity(unit):
    text = f"DEPTH (m),GR,HRD ({unit})\n1,50,2.1\n2,60,2.3\n3,70,1.4\n"
    assert "RT" not in read_log_file(Source("coal.csv", text.encode())).curves
