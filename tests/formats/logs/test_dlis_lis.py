"""DLIS and LIS: planted values, and real files against their LAS copies."""

import contextlib

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lithoflow.errors import InputError
from lithoflow.formats.logs.dlis_lis.decoder import decode
from lithoflow.formats.logs.reader import LogOptions, identify, read_log_file
from lithoflow.formats.source import Source
from tests.tapes import crash, dlis_bytes, logical_file

DEPTH = ("TDEP", "m", [100, 100.5, 101], 7)
GR = ("GR", "gAPI", [10, -999.25, 30], 2)


def read(*files, **options):
    return read_log_file(Source("a.dlis", dlis_bytes(*files)), LogOptions(**options))


def notes(logs):
    return " ".join(note.text for note in logs.notes)


def test_channels_units_nulls_and_parameters():
    density = ("RHOZ", "kg/m3", [2400, 2500, -999.99], 2)
    mud = [("RMS", 0.36, "ohm.m"), ("EKB", -999.25, "m")]
    logs = read(logical_file("Poço 1", {"A": [DEPTH, GR, density]}, mud))
    assert_array_equal(logs.curves["GR"].values, [10, np.nan, 30])
    assert_array_equal(logs.curves["RHOB"].values, [2.4, 2.5, np.nan])
    assert logs.header == {"WELL": ("Poço 1", ""), "RMS": ("0.36", "ohm.m")}


def test_repeated_image_and_undecodable_channels_cost_only_themselves():
    image, unknown = ("FMI", "", np.ones((3, 4)), 2), ("ODD", "", [1, 2, 3], 99)
    logs = read(
        logical_file("A", {"A": [DEPTH, image, unknown, GR, ("GR", "gAPI", [4, 5, 6], 13)]})
    )
    assert list(logs.curves) == ["DEPTH", "GR", "GR_2"]
    assert_array_equal(logs.curves["GR_2"].values, [4, 5, 6])
    assert "left out FMI" in notes(logs)
    assert "left out ODD" in notes(logs)


def test_frames_and_logical_files_are_spliced_main_pass_first():
    repeat = logical_file("A-1", {"R": [("TDEP", "m", [101.5, 101], 7), ("GR", "gAPI", [2, 1], 2)]})
    fine = [("TDEP", "m", 100 + np.arange(5) / 4, 7), ("TENS", "lbf", np.arange(5) + 0.5, 2)]
    timed = [("TIME", "s", [1, 2], 2), ("X", "", [1, 2], 2)]
    main = logical_file("A 1", {"T": timed, "F": fine, "M": [DEPTH, GR]})
    logs = read(repeat, main)
    assert_array_equal(logs.curves["GR"].values, [10, np.nan, 30, 2])
    assert_array_equal(logs.curves["TENS"].values, [0.5, 2.5, 4.5, np.nan])
    assert "frame 2 (T): this frame is not against depth" in notes(logs)
    assert_array_equal(read(repeat, main, data_section=1).curves["GR"].values, [1, 2])
    with pytest.raises(InputError, match="no frame 9"):
        read(repeat, main, data_section=9)


def test_two_wells_in_one_file_stay_apart():
    files = [
        logical_file(n, {"A": [DEPTH, ("GR", "gAPI", [v] * 3, 2)]}) for v, n in enumerate("AB")
    ]
    assert identify(Source("a", dlis_bytes(*files))) == [("A", ()), ("B", ())]
    assert_array_equal(read(*files, well="b").curves["GR"].values, 1)
    with pytest.raises(InputError, match="holds 2 wells"):
        read(*files)


def test_damaged_dlis_is_read_or_refused():
    whole = dlis_bytes(logical_file("A", {"A": [DEPTH, GR]}))
    with pytest.raises(InputError, match="damaged or cut short"):
        read_log_file(Source("a", whole[:-5]))
    rng = np.random.default_rng(0)
    for _ in range(40):
        data = bytearray(whole)
        data[rng.integers(80, len(data))] = rng.integers(256)
        with contextlib.suppress(InputError):
            assert (
                np.diff(read_log_file(Source("a", bytes(data))).curves["DEPTH"].values) > 0
            ).all()


def test_a_crash_of_the_decoder_costs_only_that_file():
    whole = logical_file("A", {"A": [DEPTH, GR]})
    read(whole)
    with pytest.raises(InputError, match="the decoder stopped"):
        decode(Source("a", b""), "DLIS", crash)
    assert read(whole).well == "A"


def test_f14_from_dlis_agrees_with_las_in_feet(data):
    files = ("F-14_logs.dlis", "F-14_logs_feet.las")
    tape, text = (read_log_file(Source.open(data / "volve" / file)) for file in files)
    assert tape.well == text.well
    size = len(text.curves["DEPTH"].values)
    for name in ("DEPTH", "GR", "RHOB", "DRHO", "PEF", "NPHI", "DT", "DTS", "RT", "RSHAL"):
        ours, theirs = tape.curves[name].values[:size], text.curves[name].values
        both = ~np.isnan(ours + theirs)
        # The LAS has four decimals, and up to two more values at the ends of a curve.
        assert_allclose(ours[both], theirs[both], atol=5e-5, rtol=0)
        assert both.sum() == (~np.isnan(ours)).sum() >= (~np.isnan(theirs)).sum() - 2


def test_dipmeter_lis_agrees_with_its_las_copy(data):
    files = (data / f"dipmeter/dillson-1_hdt.{kind}" for kind in ("lis", "las"))
    tape, text = (read_log_file(Source.open(file)) for file in files)
    for name in ("DEPTH", "C1", "C2", "RB", "P1AZ", "DEVI", "HAZI"):
        assert_allclose(tape.curves[name].values, text.curves[name].values, atol=5.1e-4)
    assert "left out RHDT" in notes(tape)
    assert float(tape.header["DFD"][0]) == pytest.approx(float(text.header["DFD"][0]), abs=5e-4)


@pytest.mark.parametrize(
    ("file", "tenths", "values", "bit"),
    [
        # The last frame of each file, as dlisio gives it.
        (
            "density_spectral",
            609840,
            {"RHOB": 2.4936028, "POTA": 2.3566023, "MINV": 3.8378906},
            12.25,
        ),
        ("induction_sonic", 270420, {"RT": 0.8784518, "DT": 139.5, "GR": 54.25}, 17.5),
    ],
)
def test_lis_logged_upward_in_tenths_of_an_inch(data, file, tenths, values, bit):
    path = data / f"lis/dillson-1_{file}.lis"
    logs = read_log_file(Source.open(path))
    assert logs.well == "DILLSON #1"
    assert logs.curves["DEPTH"].values[0] == pytest.approx(tenths * 0.00254)
    assert {name: logs.curves[name].values[0] for name in values} == pytest.approx(values)
    assert logs.header["BS"] == (str(bit), "IN")
    assert "EKB" not in logs.header
    with pytest.raises(InputError, match="damaged or cut short"):
        read_log_file(Source("a", path.read_bytes()[:50001]))
