"""Real files, with lasio as the peer."""

import re
import subprocess
import sys

import lasio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lithoflow.errors import InputError
from lithoflow.formats.logs.las.reader import read_las
from lithoflow.formats.logs.reader import LogOptions, format_of, identify, read_log_file
from lithoflow.formats.source import Source

REFUSALS = (
    "no log data|no rows|no ~Curve|not a LAS file|not a depth|against time|sections of log data"
    "|this row has|turns back|another order|STRT is in"
)


def read(path, **options):
    return read_log_file(Source.open(path), LogOptions(**options))


def assert_agrees_with_lasio(path):
    raw = read_las(Source.open(path), LogOptions())
    peer = lasio.read(path, null_policy="none", engine="normal", ignore_header_errors=True)
    assert len(raw.channels) == len(peer.curves), path
    for ours, theirs in zip(raw.channels, peer.curves, strict=True):
        if ours.values.dtype == theirs.data.dtype == float:
            assert_array_equal(ours.values, theirs.data, err_msg=f"{path} {ours.mnemonic}")


def assert_agrees_with_a_plain_split(path):
    text = path.read_text("latin-1")
    titles = ("log_data", "ascii", "drilling_data")
    body = next(filter(None, (re.search(rf"(?im)^~{t}.*\n([^~]*)", text) for t in titles)))[1]
    mark = "," if "," in body else "\t" if "\t" in body else None
    rows = [line.split(mark) for line in body.splitlines() if line.strip() and line[0] != "#"]
    channels = read_las(Source.open(path), LogOptions()).channels
    for ours, cells in zip(channels, zip(*rows, strict=True), strict=True):
        if ours.values.dtype == float:
            assert_array_equal(ours.values, [float(cell) for cell in cells], err_msg=str(path))
        else:
            assert list(ours.values) == [cell.strip(' "') or None for cell in cells], path


@pytest.mark.parametrize(
    ("file", "well", "metres_per_unit"),
    [
        ("volve/F-12_logs.las", "15/9-F-12", 1),
        ("volve/F-12_operator.las", "15/9-F-12", 1),
        ("volve/F-14_logs_feet.las", "15/9-F-14", 0.3048),
        ("volve/19A_logs.las", "15-9-19-A", 1),
        ("volve/19A_operator.las", "NO_15/9-19_A", 1),
        ("volve/19SR_logs.las", "15/9-19 SR", 1),
        ("volve/19SR_operator.las", "NO_15/9-19_SR", 1),
        ("carbonate/F03-02.las", "F/3-2", 1),
        ("carbonate/wolfcamp_42303347740000.las", "UNIVERSITY 6-17 NO.1", 0.3048),
        ("carbonate/costa/HW-3.las", "HW-3", 0.3048),
        ("dipmeter/dillson-1_hdt.las", "DILLSON #1", 0.00254),
    ],
)
def test_field_files_agree_with_lasio(data, file, well, metres_per_unit):
    source = Source.open(data / file)
    logs = read_log_file(source)
    assert_agrees_with_lasio(data / file)
    written = read_las(source, LogOptions()).channels[0].values
    assert_allclose(logs.curves["DEPTH"].values, np.sort(written) * metres_per_unit)
    assert logs.well == identify(source)[0][0] == well
    assert format_of(source.data[:4096]) == "LAS"


def test_f12_takes_rt_from_rt_and_keeps_its_neutron(data):
    curves = read(data / "volve/F-12_logs.las").curves
    peer = lasio.read(data / "volve/F-12_logs.las")
    for name in ("RT", "RD", "NPHI", "RHOB", "GR"):
        assert_array_equal(curves[name].values, peer[name])


def test_upward_file_with_an_undeclared_null(data):
    curves = read(data / "carbonate/F03-02.las").curves
    neutron = lasio.read(data / "carbonate/F03-02.las")["NPHI"][::-1]
    assert_array_equal(curves["NPHI"].values, np.where(neutron == -9999, np.nan, neutron / 100))
    assert {"CALI", "CAL1", "CAL2"} <= set(curves)


def test_wellington_las_3_against_a_plain_split(data):
    path = data / "carbonate/wellington_1-32_las3.las"
    rows = path.read_text(errors="replace").partition("\n~ASCII")[2].splitlines()[1:]
    table = np.loadtxt([row for row in rows if row.strip()], delimiter=",")[:-5]
    table[table == -999.25] = np.nan
    curves = read(path).curves
    assert_allclose(curves["DEPTH"].values, table[:, 0] * 0.3048)
    assert_array_equal(curves["RHOB"].values, table[:, 11])
    assert_allclose(curves["NPHI"].values, table[:, 16] / 100)


def test_every_costa_well_has_the_basic_curves(data):
    wells = [read(path) for path in (data / "carbonate/costa").glob("*.las")]
    assert len({logs.well for logs in wells}) == 12
    assert all({"GR", "RHOB", "NPHI", "RT"} <= set(logs.curves) for logs in wells)


def test_each_example_agrees_with_lasio_or_is_refused_with_a_cause(data):
    compared = 0
    for path in sorted((data / "las_examples").rglob("*.[lL][aA][sS]")):
        try:
            read(path)
        except InputError:
            with pytest.raises(InputError, match=REFUSALS):
                read(path)
            continue
        # lasio cannot read the data of LAS 3.0, and misses the sections of some UTF-16 files.
        if path.parent.name == "3.0":
            assert_agrees_with_a_plain_split(path)
        elif "utf16" in path.name:
            curves = read(path).curves
            assert_array_equal(curves["DEPTH"].values, [1669.75, 1669.875, 1670])
            assert_array_equal(curves["ºᶟᵌᴬŃ"].values, [2550] * 3)
            assert_array_equal(curves["RT"].values, [105.6] * 3)
        else:
            assert_agrees_with_lasio(path)
        compared += 1
    assert compared == 100


def test_reading_needs_neither_pandas_nor_lasio(tmp_path):
    path = tmp_path / "a.las"
    path.write_text("~W\n~C\nDEPT.M :\nGR.API :\nLITH. :\n~A\n1 2 sand\n2 1.#IND shale\n")
    script = f"""
import sys
from lithoflow.formats.logs.reader import identify, read_log_file
from lithoflow.formats.source import Source
source = Source.open({str(path)!r})
identify(source)
assert not {{"pyarrow", "pandas", "lasio"}} & set(sys.modules)
read_log_file(source)
assert not {{"pandas", "lasio", "scipy"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
