"""Faults of delivered LAS files. The right results are those that were planted in the cases."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lithoflow.errors import InputError
from lithoflow.formats.logs.reader import LogOptions, identify, read_log_file
from lithoflow.formats.source import Source
from tests.formats.logs.test_las import HEADER, ROWS, notes, read
from tests.formats.logs.test_recognition import advice_in

CASES = Path(__file__).parents[2] / "cases/reading"


def case(name, **options):
    return read_log_file(Source.open(CASES / name, name), LogOptions(**options))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("baker_lwd.las", {"GR": 45, "RHOB": 2.3, "NPHI": 0.21, "RT": 12}),
        ("neutron_ls_ss.las", {"NPHI": 0.2}),
        ("delt.las", {"DT": 90}),
        ("res_d.las", {"RT": 12, "RSHAL": 9}),
        ("century.las", {"GR": 45}),
        ("npcklfm.las", {"NPHI": 0.21}),
        ("ggkp.las", {"RHOB": 2.3}),
        ("long_header_line.las", {"GR": [45] * 3}),
        ("second_well_title.las", {"GR": 45, "DEPTH": [30.48, 30.6324, 30.7848]}),
        ("density_unit_words.las", {"RHOB": 2.3}),
        ("date_and_time_column.las", {"DEPTH": [1000, 1001, 1002], "GR": [40, 41, 42]}),
        ("runs_in_one_file.las", {"RHOB": [2.3] * 3 + [2.4] * 4, "RT": [4] * 3 + [9] * 4}),
        ("log_thousands_las/A-1.las", {"DEPTH": np.arange(2000, 2041)}),
    ],
)
def test_case_gives_its_planted_values_and_no_warning(name, expected):
    logs = case(name)
    for curve, values in expected.items():
        assert_allclose(logs.curves[curve].values, values)
    assert not notes(logs, "warning")


def test_a_neutron_is_on_the_matrix_of_its_twin():
    twin, control = (case(f"{name}.las") for name in ("npor_is_sandstone", "only_npor_san"))
    assert_array_equal(twin.curves["NPHI"].values, control.curves["NPHI"].values)
    assert (twin.curves["NPHI"].values < twin.curves["NPOR_SAN"].values - 0.04).all()


def test_russian_gamma_ray_is_used_with_a_warning_about_its_unit():
    logs = case("russian.las")
    assert (logs.curves["GR"].values[0], logs.curves["RT"].values[0]) == (6.5, 12)
    confirmed = case("russian.las", **advice_in(notes(logs, "warning")))
    assert confirmed.curves["GR"].values[0] == 6.5
    assert not notes(confirmed, "warning")


def test_the_resistivity_of_the_mud_is_no_shallow_resistivity():
    assert "RSHAL" not in case("rs_is_mud.las").curves


def test_baker_names_are_used_and_keep_their_own():
    curves = case("baker_mnemonics/A.las").curves
    for name, mnemonic in {"GR": "GRCFM", "NPHI": "NPCKLFM", "DRHO": "DRHFM"}.items():
        assert_array_equal(curves[name].values, curves[mnemonic].values)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("titles_swapped.las", {"RT": 40, "RMED": 4}),
        ("titles_swapped_control.las", {"RT": 40, "RMED": 4}),
        (
            "titles_depth_listed_last/a.las",
            {"GR": [45, 50, 55, 60, 65], "RT": [12, 15, 11, 18, 20]},
        ),
    ],
)
def test_titles_in_another_order_are_refused_and_the_advice_reads_them(name, expected):
    with pytest.raises(InputError, match="another order") as caught:
        case(name, overlap="first")
    curves = case(name, **advice_in(str(caught.value))).curves
    assert curves["DEPTH"].values[0] == 914.4
    for curve, values in expected.items():
        assert_allclose(curves[curve].values, values)


def test_titles_are_checked_wherever_they_stand():
    with pytest.raises(InputError, match=r":16: .*another order"):
        read(HEADER + "DEPT GR X SP\n" + ROWS)
    comment = HEADER.replace("~A", "# Depth SP(mV) GR(API) Other\n~A") + ROWS
    assert ":15: this line lists the curves in another order" in notes(read(comment), "warning")
    assert not notes(read(comment, column_order="curves"), "warning")


@pytest.mark.parametrize("overlap", [None, "first"])
def test_depth_listed_in_the_wrong_place_is_not_taken_for_overlapping_runs(overlap):
    text = (CASES / "titles_depth_listed_last/a.las").read_text().replace(" Depth GR RILD", "")
    with pytest.raises(InputError, match="GR runs in even steps"):
        read(text, overlap=overlap)


@pytest.mark.parametrize("overlap", [None, "first"])
def test_one_stray_depth_costs_only_its_row(overlap):
    logs = case("one_stray_depth.las", overlap=overlap)
    assert_array_equal(
        logs.curves["DEPTH"].values, [1000, 1000.5, 1001, 1001.5, 1002, 1002.5, 1003.5]
    )
    assert "one_stray_depth.las:13:" in notes(logs, "warning")


@pytest.mark.parametrize("row", range(8))
@pytest.mark.parametrize("step", [1, -1])
def test_a_stray_depth_is_found_anywhere(row, step):
    depths = [500 + step * n for n in range(8)]
    typed = [*depths[:row], 500 + step * (-400 if row > 3 else 400), *depths[row + 1 :]]
    logs = read("~C\nDEPT.M :\n~A\n" + "".join(f"{depth}\n" for depth in typed))
    assert list(logs.curves["DEPTH"].values) == sorted({*depths} - {depths[row]})


def test_rows_in_no_order_are_not_offered_overlap():
    depths = np.random.default_rng(1).permutation(50)
    with pytest.raises(InputError, match="Sort the rows") as caught:
        read("~C\nDEPT.M :\n~A\n" + "".join(f"{depth}\n" for depth in depths))
    assert "overlap" not in str(caught.value)


def test_names_with_a_colon_are_two_wells():
    files = [Source.open(CASES / "log_colon_names" / name) for name in ("a.las", "b.las")]
    assert [identify(file)[0][0] for file in files] == ["A-1: ST1", "A-1: ST2"]


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("WELL. A-1 : ST1 : WELL", "A-1 : ST1"),
        ("WELL. A-1: ST1: Well name", "A-1: ST1"),
        ("WELL. A-1: ST1 : Brønn", "A-1: ST1"),
        ("WELL. A-1:ST1:WELL", "A-1:ST1"),
        ("WELL. A-1: ST1 :", "A-1: ST1"),
        ("WELL. A-1 : Well name: as licensed", "A-1"),
        ("WELL. A-1 : WELL:", "A-1"),
        ("WELL. WELL: A-1: ST1", "A-1: ST1"),
    ],
)
def test_a_name_is_whole_and_holds_no_description(line, name):
    assert read(HEADER.replace("WELL. 007 : WELL", line) + ROWS).well == name


@pytest.mark.parametrize("moment", ["2020-05-11 10:00", "5/11/20 1:00:00 PM", "10:00:00 11-May-20"])
def test_a_date_and_its_time_are_one_value(moment):
    assert list(read(f"{HEADER}100 50 1 {moment}\n").curves["X"].values) == [moment]


def test_points_between_thousands():
    logs = read("~C\nDEPT.M :\nX. :\n~A\n999,5 1\n1.000,0 2\n1.000,5 3\n")
    assert_array_equal(logs.curves["DEPTH"].values, [999.5, 1000, 1000.5])


@pytest.mark.parametrize(
    "rows",
    ["1O0 1 2 3\n101 1 2 3\n", "99 1 2 3\n" + "".join(f"{100 + n} {n}x 2 3\n" for n in range(9))],
)
def test_garbled_numbers_are_not_offered_as_nulls(rows):
    with pytest.raises(InputError, match="not a number") as caught:
        read(HEADER + rows)
    assert "nulls" not in str(caught.value)
