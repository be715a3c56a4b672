"""Arrays are read when they are asked for, and spliced whole."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lithoflow.formats.logs.reader import LogInput, LogOptions, read_log_file, read_well
from lithoflow.formats.logs.splicing import Grid
from lithoflow.formats.source import Source
from tests.tapes import dlis_bytes, logical_file

WANTED = LogOptions(arrays=["T2"])


def tape(depths, bins):
    channels = [("TDEP", "m", depths, 7), ("T2", "pu", bins, 2), ("WF", "", np.ones((3, 9)), 2)]
    return Source("a.dlis", dlis_bytes(logical_file("A", {"A": channels})))


def spliced(*sources):
    logs = read_well([LogInput(source, WANTED) for source in sources], Grid())
    return logs, np.column_stack([curve.values for curve in logs.curves.values()][1:])


@pytest.mark.parametrize("arrays", [["T2"], ["T2[0]", "T2[1]"]])
def test_only_the_wanted_array_of_a_dlis_file_is_read(arrays):
    source = tape([3, 2, 1], [[1, 2], [3, -999.25], [5, 6]])
    curves = read_log_file(source, LogOptions(arrays=arrays)).curves
    assert list(curves) == ["DEPTH", "T2[0]", "T2[1]"]
    assert_allclose(curves["T2[1]"].values, [0.06, np.nan, 0.02])
    assert list(read_log_file(source).curves) == ["DEPTH"]


def test_a_number_in_a_tables_brackets_is_no_unit():
    source = Source("a.csv", b"Depth (m),T2[0],T2[1]\n1,0.1,0.2\n2,0.3,0.4\n")
    curves = read_log_file(source, LogOptions(arrays=["T2"], units={"T2": "percent"})).curves
    assert_allclose(curves["T2[1]"].values, [0.002, 0.004])


def test_a_depth_takes_all_its_bins_from_one_run():
    _, bins = spliced(
        tape([1, 2, 3], [[1, 2], [3, -999.25], [5, 6]]), tape([2, 3, 4], [[7, 8]] * 3)
    )
    assert_allclose(100 * bins, [[1, 2], [7, 8], [5, 6], [7, 8]])


def test_a_run_with_other_bins_is_left_out():
    logs, bins = spliced(tape([1, 2, 3], [[1, 2]] * 3), tape([2, 3, 4], [[7, 8, 9]] * 3))
    assert_allclose(100 * bins, [[1, 2]] * 3 + [[np.nan] * 2])
    assert any(n.level == "warning" and "it has 3 elements" in n.text for n in logs.notes)
