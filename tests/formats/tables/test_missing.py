"""Logs and tables agree on what is missing. Expected values are planted in the text."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lithoflow.formats.datasets.cores import read_plugs
from lithoflow.formats.logs.reader import read_log_file
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions, read_table


def rows(cells, delimiter):
    return "".join(f"{100 + row}{delimiter}{cell}\n" for row, cell in enumerate(cells))


def in_las(cells):
    text = "~W\nWELL. A :\n~C\nDEPT.m :\nX. :\n~A\n" + rows(cells, " ")
    logs = read_log_file(Source("a.las", text.encode()))
    return logs.curves["X"].values, logs.notes


def in_log_table(cells):
    logs = read_log_file(Source("a.csv", ("Depth (m),X\n" + rows(cells, ",")).encode()))
    return logs.curves["X"].values, logs.notes


def in_table(cells):
    table = read_table(Source("a.csv", ("Depth (m),X\n" + rows(cells, ",")).encode()))
    return table.require("X").numbers(), table.notes


def in_core_table(cells):
    text = "Depth (m),Porosity (%),Permeability (mD)\n" + rows(cells, ",20,")
    source = Source("a.csv", text.encode())
    plugs = read_plugs(source, TableOptions(), "m", ["A"], shared=False)
    return plugs.properties["permeability"].values, plugs.notes


READERS = [in_las, in_log_table, in_table, in_core_table]


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("null", ["-999.25", "-999.9", "-999.2", "-9999.9", "-32768", "1e30"])
def test_usual_null_is_missing_everywhere_and_reported(read, null):
    values, notes = read(["1.5", null, "2.5"])
    assert_allclose(values, [1.5, np.nan, 2.5])
    assert [note.level for note in notes if note.code == "undeclared_null"] == ["assumed"]


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("word", ["NaN", "n.d.", "?", "ERR", "****", "#REF!", "-1.#IND00"])
def test_usual_word_is_missing_everywhere(read, word):
    assert_allclose(read(["1.5", word, "2.5", "3.5"])[0], [1.5, np.nan, 2.5, 3.5])


@pytest.mark.parametrize("read", [in_las, in_log_table, in_table])
def test_an_elevation_may_pass_through_the_usual_nulls(read):
    elevations = np.arange(-9985, -10005, -1) / 10
    assert_allclose(read(elevations)[0], elevations)


def test_two_rows_of_a_table_may_be_at_a_depth_of_999_25():
    assert_allclose(in_table(["500.5", "999.25", "999.25"])[0], [500.5, 999.25, 999.25])


def test_null_with_a_point_is_missing_among_decimal_commas():
    table = read_table(Source("a.csv", b"Depth;X\n1;1,5\n2;-999.9\n3;-999,9\n"))
    assert_allclose(table.require("X").numbers(), [1.5, np.nan, np.nan])
