import io
import subprocess
import sys
from datetime import datetime

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from lithoflow.errors import InputError
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions, read_table


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_table(Source("t", content), TableOptions(**options))


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("file", "rows", "column", "unit", "first"),
    [
        ("brazil/campos_logs.xlsx", 776, "prof_ft", None, 9662.07349),
        ("gravity/carmopolis/published_density.csv", 91, "density", "kg/m3", 2200),
        ("gravity/carmopolis/readings.csv", 149, "temperature", "degF", 107.6),
        ("gravity/ktb_main_hole.dat", 197, 3, None, 980941.625),
        ("gravity/longman_reference.csv", 1000, "lon", None, 113.3005271),
        ("lab/sandstones_dry_saturated.csv", 270, "dry vp", "m/s", 4750),
        ("lab/waveforms/NM8A-2087-4B_1000_PP_sat500_u1.csv", 10000, "microseconds", None, 7.378),
        ("volve/19A_core.csv", 728, "ckhg", None, 13.8),
        ("volve/19A_logs.csv", 4101, "nphi", "%", 15.42),
    ],
)
def test_real_tables_as_printed_in_the_files(data, file, rows, column, unit, first):
    table = read_table(Source.open(data / file), TableOptions(columns={"x": column}))
    assert len(table.lines) == rows
    assert table.require("x").numbers(unit)[0] == pytest.approx(first)


def test_titles_units_and_lines():
    table = read("Field,Volve\nKB,25\n\nZone,Depth\n,m\n\nA,1\n# note\nB,2\nEnd of report\n")
    assert (table.headers, table.units, table.lines) == (["Zone", "Depth"], [None, "m"], [7, 9])
    assert [note.level for note in table.notes] == ["info", "info", "warning"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;x\nA;1.234,5\nB;2.000\n", [1234.5, 2000]),
        ('a,x\nA,"1,234.5"\nB,"2,000"\n', [1234.5, 2000]),
        ("a;x\n0,5;1,234\n", [1.234]),
        ("a,x\nA,1.234\n", [1.234]),
        ("a;x\nA;1 234,5\nB;\u22121,5E-2\n", [1234.5, -0.015]),
        ("a x\n1,5 2,5\n3,5 4,5\n", [2.5, 4.5]),
        ("a,x\n-,-\nA,1\nB,2\nTotal,3\n", [1, 2]),
        ("sep=;\na;x\nA;1\n", [1]),
        ("a,x\n#1,999.25\n#N/A,-0.0733\nC,-999\nD,1.#IND\n", [999.25, -0.0733, np.nan, np.nan]),
        ("a    x    y\n1         3\n4    5    6\n", [np.nan, 5]),
        ('a,x\n"two\nlines",1\n', [1]),
    ],
)
def test_numbers(text, expected):
    np.testing.assert_array_equal(read(text).require("x").numbers(), expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;x\nA;1,234\n", "t:2: .*'decimal'"),
        ("a;x\nA;1.234\n", "t:2: .*'decimal'"),
        ("a;x\nA;1,5\nB;2.5\n", "t:3: '2.5'"),
        ("a,x\nA,1\nB,2,5\nC,3\n", "t:3: this row has 3 values"),
        ("a x y\n10 20 30\n400 5\n6 7 8 9\n1 2 3\n", "t:3: this row does not fit"),
        ('a,x\n"A,1\nB,2\n', "t:2: a quotation mark"),
        ("a,x\nA,1_0\n", "t:2: .*not a number"),
        ("a,x\nA,1e999\n", "t:2: .*not a finite"),
        ("a,x\nA,<1\n", "t:2: .*is a limit"),
        ("x,X\n1,2\n", "could be column 1"),
        ("Sand 1,846\nSand 2,900\n", "'delimiter'"),
        ("a,x\n", "no rows"),
        ("", "no rows"),
        pytest.param("x" * 100_001, "t:1: .*limit", id="long line"),
        pytest.param("1," * 6000, "limit of 5,000 columns", id="wide"),
        (b"PK\x03\x04broken", "xlsx"),
        (b"PAR1\0broken", "Parquet"),
        (b"\xd0\xcf\x11\xe0", r"old \.xls"),
    ],
)
def test_refusals_give_place_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text).require("x").numbers()


def test_options_resolve_what_is_open():
    table = read("a;x\nA;1,234\nB;abs\nC;-1\n", decimal=",", nulls=["ABS", -1], units={"x": "km"})
    np.testing.assert_array_equal(table.require("x").numbers("m"), [1234, np.nan, np.nan])


def test_limits_are_kept_apart_from_values():
    found = read("a;k (D)\nA;< 0,1\nB;2\nC;>10\n").require("k").measurements("mD")
    nan = np.nan
    np.testing.assert_array_equal(found, [[nan, 2000, nan], [100, nan, nan], [nan, nan, 10000]])


@pytest.mark.parametrize(
    ("cell", "order"),
    [
        ("1990-11-12T14:30", None),
        ("1990/11/12 14:30", None),
        ("12/11/1990 14h30", "dmy"),
        ("11/12/90 2:30 PM", "mdy"),
        ("12-Nov-1990 14:30:00", None),
        ("12 de novembro de 1990 14:30", None),
    ],
)
def test_times(cell, order):
    table = read(f"n,time\n1,{cell}\n2,\n", date_order=order)
    assert table.require("time").times() == [datetime(1990, 11, 12, 14, 30), None]


def test_a_date_is_refused_until_its_order_is_known():
    text = "date,clock\n01/02/2024,9:05\n"
    with pytest.raises(InputError, match=r"t:2: '01/02/2024'.*'date_order'"):
        read(text).require("date").times()
    table = read(text + "13/02/2024,10:00\n")
    assert table.require("date").times(table.require("clock"))[0] == datetime(2024, 2, 1, 9, 5)


def test_workbook_sheets_percentages_and_formulas():
    book = openpyxl.Workbook()
    for row in [["UWI", "Porosity (%)", "Sum"], [42303347740000, 0.17, "=1+1"]]:
        book.active.append(row)
    book.active["B2"].number_format = "0.0%"
    book.create_sheet("Other").append([7])
    table = read(saved(book))
    assert table.require("uwi").texts() == ["42303347740000"]
    assert table.require("porosity").numbers("v/v") == pytest.approx([0.17])
    assert [note.level for note in table.notes] == ["warning", "assumed"]
    assert read(saved(book), sheet="other").columns[0].numbers() == [7]
    with pytest.raises(InputError, match="one of 'Sheet', 'Other'"):
        read(saved(book), sheet=3)


def test_parquet():
    buffer = io.BytesIO()
    pq.write_table(pa.table({"well": ["007", "B"], "depth_ft": [1000.0, None]}), buffer)
    table = read(buffer.getvalue())
    assert table.require("well").texts() == ["007", "B"]
    np.testing.assert_array_equal(table.require("depth").numbers("m"), [304.8, np.nan])


def test_importing_the_readers_loads_no_heavy_library():
    code = (
        "import sys, lithoflow.formats.datasets.tops, lithoflow.formats.datasets.surveys;"
        "print({'pandas', 'pyarrow', 'openpyxl', 'charset_normalizer'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
