"""A long table gives the same by columns as row by row, and the same refusals."""

import io
import random
import zipfile

import numpy as np
import pytest

from lithoflow.errors import InputError
from lithoflow.formats.logs.reader import read_each_well, read_log_file
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions, read_table
from lithoflow.formats.tables.columnar import read_long_table
from tests.formats.tables.books import xlsx

HEADER = "Depth (m),GR (gAPI),RHOB (g/cm3)"


def lines(count=300):
    return [HEADER, *(f"{1000 + row / 2},{30 + row % 50}.25,2.{row % 7}50" for row in range(count))]


def source(rows):
    return Source("t", "\n".join(rows).encode())


@pytest.mark.parametrize("seed", range(24))
def test_columns_equal_rows(seed):
    rng = random.Random(seed)
    rows, delimiter = lines(), rng.choice([",", ";", "\t", "  "])
    nulls = ["NaN", "-999.25", "n/a", "" if delimiter != "  " else "-"]
    for row in rng.sample(range(1, len(rows)), 20):
        rows[row] = f"{rows[row].rpartition(',')[0]},{rng.choice(nulls)}"
    for extra in rng.sample(["", "# checked", HEADER, "! 1,2,3"], rng.randint(0, 3)):
        rows.insert(rng.randint(2, len(rows) - 1), extra)
    rows = [*["Logs of 2019"][: rng.randint(0, 1)], *rows, *[""][: rng.randint(0, 1)]]
    rows = [row.replace(",", delimiter) for row in rows]
    if delimiter != "," and rng.random() < 0.5:
        rows = [row.replace(".", ",") for row in rows]
    quick, plain = read_long_table(source(rows), TableOptions()), read_table(source(rows))
    assert (quick.headers, quick.units, quick.lines) == (plain.headers, plain.units, plain.lines)
    for one, other in zip(quick.columns, plain.columns, strict=True):
        np.testing.assert_array_equal(one.numbers(), other.numbers())
    assert quick.notes == plain.notes


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1075,30,2.3,4", "t:151: this row has 4 values"),
        ("1075,30", "t:151: this row has fewer cells"),
        ('1075,"30,2.3', "t:151: a quotation mark"),
        ("1075,3O,2.3", "t:151: .*'3O'"),
    ],
)
def test_a_fault_deep_in_a_long_table_is_refused_with_its_line(row, message):
    rows = lines()
    rows[150] = row
    with pytest.raises(InputError, match=message):
        read_log_file(source(rows))


def test_long_tables_of_several_wells():
    header, *body = lines()
    titled = ["Well: A-1,,", header, *body, "Well: B-2,,", header, *body[:250]]
    column = [f"Well,{header}", *(f'"A-1",{r}' for r in body), *(f"B-2,{r}" for r in body[:250])]
    for rows in (titled, column):
        assert read_long_table(source(rows), TableOptions()) is not None
        found = [(w.well, len(w.curves["GR"].values)) for w in read_each_well(source(rows))]
        assert found == [("A-1", 300), ("B-2", 250)]


def with_rows(xml):
    """A workbook of one top, with more rows written into its sheet."""
    book, buffer = zipfile.ZipFile(io.BytesIO(xlsx({"S": "Zone,Top\nH,10"}))), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(b"</sheetData>", xml + b"</sheetData>"))
    return Source("t", buffer.getvalue())


def test_formatted_empty_rows_are_nothing_and_a_far_cell_is_refused():
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (r, r) for r in range(3, 9000))
    assert read_table(with_rows(empty)).lines == [2]
    with pytest.raises(InputError, match="over the limit"):
        read_table(with_rows(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'))
