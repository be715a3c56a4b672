"""Synthetic projects of one well, each with one kind of input made large."""

import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl

PARAMETERS = "parameters:\n  shale: {gr_clean: 30, gr_shale: 120}\n  saturation: {rw: 0.05}\n"
CURVES = {"DEPT": "m", "GR": "gAPI", "RHOB": "g/cm3", "NPHI": "v/v", "RT": "ohm.m"}
STEP = 0.1524


def zones(folder: Path, count: int) -> None:
    """Zones that each have an Rw of their own."""
    tops = "".join(f"Z{n},{1000 + n * 1900 / count:.2f}\n" for n in range(count))
    own = "".join(f"  Z{n}: {{saturation: {{rw: {0.05 + n / 1e4:.4f}}}}}\n" for n in range(count))
    _project(folder, f"logs: A.las\ntops: tops.csv\nzones:\n{own}")
    (folder / "A.las").write_text(_las(_logs(13_000)))
    (folder / "tops.csv").write_text(f"zone,top (m)\n{tops}")


def files(folder: Path, count: int) -> None:
    """Logging runs that overlap, and are spliced."""
    _project(folder, "logs: run*.las\n")
    for run in range(count):
        (folder / f"run{run:03}.las").write_text(_las(_logs(400, 1000 + run * 350 * STEP)))


def wide_logs(folder: Path, kind: str, depths: int = 1_000_000) -> None:
    """25 curves, as ``csv`` or ``las``: 200 MB for a million depths."""
    _project(folder, f"logs: A.{kind}\n")
    others = np.random.default_rng(0).uniform(10, 99, (depths, 20))
    logs = np.column_stack([_logs(depths, step=0.003), others])
    curves = CURVES | {f"X{n}": "" for n in range(20)}
    if kind == "las":
        (folder / "A.las").write_text(_las(logs, curves))
    else:
        header = ",".join(f"{name} ({unit})" if unit else name for name, unit in curves.items())
        np.savetxt(folder / "A.csv", logs, "%.4f", ",", header=header, comments="")


def workbook(folder: Path, last_row: int) -> None:
    """Two tops, in columns that are formatted down to ``last_row``."""
    _project(folder, "logs: A.las\ntops: tops.xlsx\n")
    (folder / "A.las").write_text(_las(_logs(400)))
    book, plain = openpyxl.Workbook(), io.BytesIO()
    for row in (["zone", "top (m)"], ["Upper", 1010], ["Lower", 1030]):
        book.active.append(row)
    book.save(plain)
    empty = (
        f'<row r="{n}"><c r="A{n}" s="0"/><c r="B{n}" s="0"/></row>' for n in range(4, last_row + 1)
    )
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(folder / "tops.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            text = source.read(name).decode()
            if "sheet1" in name:
                text = text.replace("A1:B3", f"A1:B{last_row}")
                text = text.replace("</sheetData>", "".join(empty) + "</sheetData>")
            target.writestr(name, text)


def _project(folder: Path, text: str) -> None:
    folder.mkdir(parents=True)
    (folder / "lithoflow.yaml").write_text(text + PARAMETERS)


def _logs(count: int, top: float = 1000, step: float = STEP) -> np.ndarray:
    """Beds of shale and sand."""
    rows = np.arange(count)
    beds = np.where(rows[:, None] % 41 < 20, [120, 2.45, 0.33, 2], [30, 2.32, 0.17, 20])
    return np.column_stack([top + rows * step, beds])


def _las(logs: np.ndarray, curves: dict[str, str] = CURVES) -> str:
    listed = "".join(f"{name}.{unit} :\n" for name, unit in curves.items())
    text = io.StringIO()
    text.write(f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. A :\n~C\n{listed}~A\n")
    np.savetxt(text, logs, "%.4f")
    return text.getvalue()
