"""Splicing and shifts, on planted runs."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lithoflow.errors import InputError
from lithoflow.formats.logs.reader import LogInput, LogOptions, read_well
from lithoflow.formats.logs.run_shifts import Placement
from lithoflow.formats.logs.splicing import Grid
from lithoflow.formats.source import Source

NAN = np.nan


def run(depth, columns, options=None, **placement):
    text = pd.DataFrame({"MD (m)": depth, **columns}).to_csv(index=False)
    source = Source(f"{depth[0]:g}.csv", text.encode())
    return LogInput(source, LogOptions(**options or {}), Placement(**placement))


def spliced(*runs, **grid):
    logs = read_well(runs, Grid(**grid))
    warnings = " ".join(note.text for note in logs.notes if note.level == "warning")
    return {name: curve.values for name, curve in logs.curves.items()}, warnings


def test_one_file_keeps_its_own_depths():
    curves, _ = spliced(run([1, 1.3, 9], {"GR": [1, 2, 3]}))
    assert_array_equal([curves["DEPTH"], curves["GR"]], [[1, 1.3, 9], [1, 2, 3]])


def test_first_run_wins_and_the_next_fills_what_it_lacks():
    first, second = run([2, 3, 4], {"GR": [1, NAN, 1]}), run([1, 2, 3, 4, 5], {"GR": [2] * 5})
    assert_array_equal(spliced(first, second)[0]["GR"], [2, 1, 2, 1, 2])
    assert_array_equal(spliced(second, first)[0]["GR"], [2] * 5)
    cut = run([2, 3, 4], {"GR": [1, 1, 1]}, base=3)
    assert_array_equal(spliced(cut, second)[0]["GR"], [2, 1, 1, 2, 2])


def test_each_kind_of_curve_is_resampled_in_its_own_way():
    columns = {
        "GR": [10, 20],
        "RT": [1, 1e4],
        "CODE": [1, 5],
        "P1AZ": [350, 10],
        "ROCK": ["a", "b"],
    }
    curves, _ = spliced(run([0, 1], columns), step=0.25)
    assert_allclose(curves["GR"], [10, 12.5, 15, 17.5, 20])
    assert_allclose(curves["RT"], [1, 10, 100, 1000, 1e4])
    assert [list(curves[n][[1, 3]]) for n in ("CODE", "P1AZ", "ROCK")] == [
        [1, 5],
        [350, 10],
        ["a", "b"],
    ]


def test_long_gaps_stay_empty_and_lone_samples_are_kept():
    lower = run(
        [3.25, 3.75, 6.25, 6.75], {"DT (us/ft)": [80, 90, 80, 90], "PLUG": [NAN, NAN, 1.5, NAN]}
    )
    curves, _ = spliced(run([1, 1.5], {"GR": [5, 6]}), lower)
    assert_allclose(curves["DEPTH"], np.arange(1, 7, 0.5))
    assert_array_equal(curves["GR"], [5, 6] + [NAN] * 10)
    assert_array_equal(curves["DT"], [NAN] * 5 + [85] + [NAN] * 5 + [85])
    assert np.nansum(curves["PLUG"]) == 1.5


def test_other_curves_are_joined_only_in_one_unit():
    curves, _ = spliced(
        run([1, 2], {"HD (in)": [1.5, 1.5], "X (psi)": [1.5, 1.5]}),
        run([3, 4], {"HD (mm)": [254, 254], "X (degC)": [7.5, 7.5]}),
    )
    assert_allclose(curves["HD"], [1.5, 1.5, 10, 10])
    assert_array_equal([curves["X"], curves["X_2"]], [[1.5, 1.5, NAN, NAN], [NAN, NAN, 7.5, 7.5]])


def test_a_chosen_mnemonic_need_be_in_one_run_only():
    options = {"curves": {"RT": "ILD"}}
    runs = run([1, 2], {"LLD": [9, 9]}, options), run([2, 3], {"ILD": [4, 4]}, options)
    assert_array_equal(spliced(*runs)[0]["RT"], [NAN, 4, 4])
    with pytest.raises(InputError, match="does not have"):
        spliced(runs[0])


def rock(depth):
    return np.interp(depth, np.arange(90, 200), np.random.default_rng(1).uniform(20, 120, 110))


@pytest.mark.parametrize("planted", [-2.3, 0, 0.61])
def test_planted_shift_is_found_and_moves_every_curve(planted):
    upper, true = 100 + 0.1524 * np.arange(300), 125.04 + 0.1524 * np.arange(300)
    lower = run(true - planted, {"GR": rock(true), "TRUE": true}, shift="auto", top=140)
    curves, warnings = spliced(run(upper, {"GR": rock(upper)}), lower)
    assert np.nanmax(np.abs(curves["TRUE"] - curves["DEPTH"])) <= 0.1524
    assert not warnings


def test_doubts_are_warnings():
    depth = 100 + np.arange(200) / 5
    first = run(depth, {"GR": rock(depth)})
    noise = np.random.default_rng(0).uniform(20, 120, 200)
    assert "was not shifted" in spliced(first, run(depth, {"GR": noise}, shift="auto"))[1]
    assert "by +30 gAPI" in spliced(first, run(depth + 9, {"GR": rock(depth + 9) + 30}))[1]
    assert "was thinned" in spliced(run([100, 101], {"DT": [80, 80]}), first)[1]
    with pytest.raises(InputError, match="no depth is between"):
        spliced(run(depth, {"GR": noise}, top=900))


def test_an_impossible_sample_fills_no_hole_and_is_not_interpolated():
    first = run([1, 2, 3, 4], {"GR": [9000, 50, NAN, NAN]})
    second = run([2.8, 3.2, 3.6, 4], {"GR": [-10, 110, 110, 5000]})
    assert_array_equal(spliced(first, second)[0]["GR"], [9000, 50, NAN, NAN])
    assert_array_equal(spliced(run([1, 2], {"GR": [-10, 110]}), step=0.5)[0]["GR"], [NAN, NAN, 110])
