"""A field of many short wells: the Athabasca wells over and over, or else synthetic ones."""

import csv
import io
import os
import re
import zipfile
from collections.abc import Iterator
from itertools import count, cycle
from pathlib import Path

import numpy as np
import pandas as pd

from lithoflow.demo.synthetic import synthetic_well

WELLS = 2171
DATA = Path(os.environ.get("LITHOFLOW_DATA", Path(__file__).parents[2] / "shared" / "data"))
ATHABASCA = DATA / "athabasca" / "athabasca.zip"
SCRIPT = "script_short.py"
RW = "rw: 0.5"

PROJECT = f"""\
name: Short wells
logs: logs/*.las
tops: tops.csv
parameters:
  shale: {{gr_clean: 25, gr_shale: 125}}
  porosity: {{formula: DPHI}}
  saturation: {{{RW}}}
"""

Well = tuple[str, dict[str, float]]
"""The text of a LAS file, and the well's tops."""

_NAMES = re.compile(r"^ ?(WELL|UWI) *\..*", re.MULTILINE)


def write_field(folder: Path, wells: int = WELLS) -> None:
    """Wells with names of their own, their tops and a project file."""
    (folder / "logs").mkdir(parents=True)
    rows = ["well,zone,top (m)"]
    source = _athabasca() if ATHABASCA.is_file() else _synthetic()
    for number, (text, tops) in zip(range(wells), source, strict=False):
        name = f"W{number:05}"
        (folder / "logs" / f"{name}.las").write_text(_NAMES.sub(rf"\1. {name} :", text), "latin1")
        rows += [f"{name},{zone},{top}" for zone, top in tops.items()]
    (folder / "tops.csv").write_text("\n".join(rows))
    (folder / "lithoflow.yaml").write_text(PROJECT)


def change_a_well(folder: Path, seed: int) -> None:
    """Other logs under the same name, so that all the well's stages run."""
    text = (folder / "logs" / f"W{seed + 1:05}.las").read_text("latin1")
    (folder / "logs" / "W00000.las").write_text(_NAMES.sub(r"\1. W00000 :", text), "latin1")


def _athabasca() -> Iterator[Well]:
    with zipfile.ZipFile(ATHABASCA) as archive:
        tops: dict[str, dict[str, float]] = {}
        for uwi, zone, top in list(csv.reader(io.TextIOWrapper(archive.open("tops.csv"))))[1:]:
            tops.setdefault(uwi, {})[zone] = float(top)
        names = sorted(name for name in archive.namelist() if name.upper().endswith(".LAS"))
        texts = [archive.read(name).decode("latin1") for name in names]
    for text in cycle(texts):
        yield text, tops.get(re.search(r"^ ?UWI *\. +(\S+)", text, re.MULTILINE)[1], {})


def _synthetic() -> Iterator[Well]:
    head = (
        "~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. :\nUWI. :\n"
        "~C\nDEPT.M :\nDPHI.V/V :\nNPHI.V/V :\nGR.API :\nILD.OHMM :\n~A\n"
    )
    for seed in count():
        well = synthetic_well("SYNTHETIC", seed, samples=800, step=0.25)
        logs, rows = well.logs, io.StringIO()
        columns = [
            logs["DEPTH"],
            (2.65 - logs["RHOB"]) / 1.65,
            logs["NPHI"],
            logs["GR"],
            logs["RT"],
        ]
        np.savetxt(rows, np.column_stack(columns), "%10.4f")
        yield head + rows.getvalue(), well.tops


def check_agreement(product: Path, script: Path) -> str:
    """Raise unless the two agree, wherever lithoflow has not corrected or rejected a reading."""
    compared = total = 0
    for path in sorted(script.glob("curves/*.parquet")):
        theirs, ours = pd.read_parquet(path), pd.read_parquet(product / "curves" / path.name)
        if theirs["SW"].isna().all() or theirs["VSH"].isna().all():
            continue
        total += (theirs["SW"].notna() & theirs["VSH"].notna()).sum()
        if len(ours) != len(theirs) or "SW" not in ours:
            continue
        same = np.ones(len(ours), bool)
        for our_name, their_name in {"GR": "GR", "DPHI": "DPHI", "RT": "ILD"}.items():
            same &= ours[our_name].to_numpy() == theirs[their_name].to_numpy()
        same &= (ours.filter(regex="REJECTED|^IS_").astype(float).fillna(0) == 0).all(axis=1)
        for name in ("DEPTH", "VSH", "PHIE", "SW", "NET", "PAY"):
            values = [
                table[name].to_numpy(float, na_value=np.nan)[same] for table in (ours, theirs)
            ]
            np.testing.assert_allclose(*values, rtol=0, atol=1e-8, err_msg=f"{name}, {path.name}")
        compared += same.sum()
    assert compared > 0.9 * total, f"only {compared:,} of {total:,} depths could be compared"
    return f"at {compared / total:.1%} of depths; lithoflow corrects or rejects the rest"
