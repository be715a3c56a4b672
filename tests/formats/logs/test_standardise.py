"""Names, units, nulls and depth order. Expected values are planted or follow from unit sizes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lithoflow.errors import InputError
from lithoflow.formats.logs.channels import Channel, LogOptions, RawLogs
from lithoflow.formats.logs.standardise import standardise
from lithoflow.science.neutron import from_limestone

NAN = np.nan


def logs_of(columns, header=None, declared=(-999.25,), **options):
    """Standardise ``{"MNEM.UNIT": values}``, with a depth in front unless there is one."""
    if not any(key.startswith(("DEPT", "TIME")) for key in columns):
        columns = {"DEPT.m": 100 + np.arange(len(next(iter(columns.values())))), **columns}
    channels = [Channel(*key.split(".", 1), "", np.array(v, float)) for key, v in columns.items()]
    return standardise(
        RawLogs("a", "A", (), channels, header or {}, declared), LogOptions(**options)
    )


def notes(logs, level):
    return " ".join(note.text for note in logs.notes if note.level == level)


@pytest.mark.parametrize(
    ("key", "value", "name", "expected", "level"),
    [
        ("ZDEN.K/M3", 2450, "RHOB", 2.45, None),
        ("ac.us/m", 250, "DT", 76.2, None),
        ("VP.m/s", 3048, "DT", 100, None),
        ("CILD.mmho/m", 250, "RT", 4, None),
        ("HCAL.mm", 215.9, "CALI", 8.5, None),
        ("TNPH.PU", 25, "NPHI", 0.25, None),
        ("NPHI.v/v", 0.004, "NPHI", 0.004, None),
        ("TVD.ft", 1000, "TVD", 304.8, None),
        ("TEMP.degF", 212, "TEMP", 100, None),
        ("SW.%", 40, "SW", 0.4, None),
        ("POTA.%", 2, "POTA", 2, None),
        ("VS.m", 500, "VS", 500, None),
        ("RHOB.", 2450, "RHOB", 2.45, "assumed"),
        ("NPHI.", 25, "NPHI", 0.25, "assumed"),
        ("DT.", 300, "DT", 91.44, "assumed"),
        ("RHOB.g/cm3", 2450, "RHOB", 2.45, "warning"),
        ("NPHI.v/v", 25, "NPHI", 0.25, "warning"),
        ("NPHI.%", 0.25, "NPHI", 0.25, "warning"),
        ("SW.%", 0.4, "SW", 0.4, "warning"),
        ("DT.", 170, "DT_IN", 170, "warning"),
        ("NPHI.cps", 60, "NPHI_IN", 60, "warning"),
        ("RHOB.g/cm3", 24, "RHOB_IN", 24, "warning"),
    ],
)
def test_name_and_unit(key, value, name, expected, level):
    logs = logs_of({key: [value] * 3})
    assert_allclose(logs.curves[name].values, expected)
    assert [n.level for n in logs.notes if "units:" in n.text] == ([level] if level else [])


def test_stated_unit_settles_an_ambiguous_sonic():
    assert_allclose(logs_of({"DT.": [170]}, units={"dt": "us/m"}).curves["DT"].values, 51.816)
    with pytest.raises(InputError, match="cannot be brought to us/ft"):
        logs_of({"DT.": [170]}, units={"DT": "kg"})


def test_user_chooses_among_curves_and_nothing_is_lost():
    columns = {"ILD.ohmm": [1], "RT.ohmm": [2], "MINE.ohmm": [3]}
    assert logs_of(columns).curves["RT"].values == [2]
    assert logs_of(columns, mnemonics={"RT": ["mine"]}).curves["RT"].values == [3]
    chosen = logs_of(columns, curves={"RT": "ILD"}).curves
    assert (chosen["RT"].values, chosen["RT_IN"].values) == ([1], [2])
    with pytest.raises(InputError, match="nearest names are ILD"):
        logs_of(columns, curves={"RT": "IDL"})
    with pytest.raises(InputError, match="which is the depth"):
        logs_of(columns, curves={"RT": "DEPT"})


def test_empty_curve_gives_way_to_a_filled_one():
    curves = logs_of({"GR.gapi": [-999.25], "GR.api": [50]}).curves
    assert (curves["GR"].mnemonic, curves["GR"].values) == ("GR_2", [50])


@pytest.mark.parametrize(
    ("key", "options"),
    [("NPHS.%", {}), ("NPHI.SPU", {}), ("NPHI.%", {"neutron_matrix": "sandstone"})],
)
def test_sandstone_neutron_is_brought_to_limestone(key, options):
    recorded = 100 * from_limestone(np.array([0.1, 0.2]), "sandstone")
    assert_allclose(logs_of({key: recorded}, **options).curves["NPHI"].values, [0.1, 0.2])


def test_matrix_in_the_header_alone_is_reported_and_not_applied():
    logs = logs_of({"NPHI.v/v": [0.2]}, header={"MATR": ("SAND", "")})
    assert logs.curves["NPHI"].values == [0.2]
    assert "neutron_matrix: sandstone" in notes(logs, "warning")


def test_impossible_resistivity_is_missing_and_reported():
    logs = logs_of({"RT.ohmm": [2, 0, -1, np.inf]})
    assert_array_equal(logs.curves["RT"].values, [2, NAN, NAN, NAN])
    assert "2 values of zero or less" in notes(logs, "warning")
    assert "1 infinite value" in notes(logs, "warning")


@pytest.mark.parametrize(("lost", "level"), [(1, "info"), (3, "warning")])
def test_a_stray_zero_is_recorded_and_more_are_a_warning(lost, level):
    logs = logs_of({"DT.us/ft": [80.0] * 400 + [0.0] * lost})
    assert "of zero or less" in notes(logs, level)


def test_real_values_that_look_like_nulls_stay():
    columns = {
        "DEPT.m": [999, 999.25, 999.5],
        "Z.m": [-998.75, -999, -999.5],
        "X.": [1, -999, 999.25],
    }
    curves = logs_of(columns, declared=(999.25,)).curves
    assert_array_equal(curves["DEPTH"].values, [999, 999.25, 999.5])
    assert_array_equal(curves["Z"].values, [-998.75, -999, -999.5])
    assert_array_equal(curves["X"].values, [1, NAN, NAN])


def test_row_without_depth_is_left_out_with_a_warning():
    logs = logs_of({"DEPT.m": [1, -999.25, 3], "X.": [1, 2, 3]})
    assert_array_equal(logs.curves["X"].values, [1, 3])
    assert "1 row with no depth" in notes(logs, "warning")


def test_repeated_depths_fill_each_other_and_conflicts_are_reported():
    columns = {"DEPT.m": [1, 2, 2, 3], "X.": [1, NAN, 5, 3], "Y.": [1, 2, 7, 3]}
    logs = logs_of(columns)
    assert_array_equal([logs.curves[name].values for name in "XY"], [[1, 5, 3], [1, 2, 3]])
    assert "overlap: last" in notes(logs, "warning")
    assert_array_equal(logs_of(columns, overlap="last").curves["Y"].values, [1, 7, 3])


def test_overlapping_runs_are_refused_until_one_is_chosen():
    columns = {"DEPT.m": [1, 2, 3, 2.5, 3.5, 4.5], "X.": [1, 1, 1, 2, 2, 2]}
    with pytest.raises(InputError, match=r"turns back.*overlap"):
        logs_of(columns)
    assert_array_equal(logs_of(columns, overlap="first").curves["X"].values, [1, 1, 1, 2, 2])
    assert_array_equal(logs_of(columns, overlap="last").curves["X"].values, [1, 1, 2, 2, 2])


@pytest.mark.parametrize(
    ("key", "header"), [("DEPT.", {}), ("DEPT.ft", {"STRT": ("1000", "m")}), ("DEPT.s", {})]
)
def test_doubtful_depth_unit_is_refused_until_given(key, header):
    with pytest.raises(InputError, match=r"ingest: \{units: \{DEPT: ft\}\}"):
        logs_of({key: [1000, 1001]}, header)
    logs = logs_of({key: [1000, 1001]}, header, units={"DEPT": "ft"})
    assert logs.curves["DEPTH"].values[0] == 304.8


def test_logs_against_time_are_refused():
    with pytest.raises(InputError, match="against time"):
        logs_of({"TIME.s": [1, 2], "X.": [1, 2]})
    with pytest.raises(InputError, match="against time"):
        logs_of({"TIME.s": range(9), "DEPT.m": [50] * 9})


def test_velocities_take_the_one_unit_that_suits_vp():
    curves = logs_of({"VP.": [3.048], "VS.": [1.524]}).curves
    assert_allclose([curves["DT"].values, curves["DTS"].values], [[100], [200]])
    either = logs_of({"VP.": [6000]})  # a fast rock in m/s, or a slow one in ft/s
    assert "DT" not in either.curves
    assert "units: {VP: m/s}" in notes(either, "warning")


def test_impossible_samples_are_kept_and_counted():
    logs = logs_of({"NPHI.v/v": [0.2] * 20 + [-4569, 1.5], "RHOB.g/cc": [2.3] * 22})
    assert logs.curves["NPHI"].values[20] == -4569
    assert "impossible: 2 of NPHI (-4569 at 120.0 m)." in notes(logs, "info")


def test_a_null_that_was_rounded_is_missing():
    assert_array_equal(logs_of({"SP.mV": [-999.2, 5, -999.9]}).curves["SP"].values, [NAN, 5, NAN])


def test_numbered_repeats_are_standard_curves():
    assert logs_of({"GR:1.gAPI": [50], "GR:2.gAPI": [60]}).curves["GR"].values == [50]


@pytest.mark.parametrize(("text", "used"), [("Apparent matrix density", False), ("Density", True)])
def test_rhom_is_no_bulk_density_if_it_says_so(text, used):
    channels = [Channel("DEPT", "m", "", np.ones(1)), Channel("RHOM", "g/cc", text, np.r_[2.7])]
    assert ("RHOB" in standardise(RawLogs("a", "A", (), channels), LogOptions()).curves) == used
