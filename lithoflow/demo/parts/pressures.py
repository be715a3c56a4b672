"""A synthetic well with formation tests across its free water level."""

from pathlib import Path

import numpy as np

from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic import DATUM_ELEVATION, synthetic_well

_NAME = "SYNTHETIC-TESTED"
_OIL, _WATER = 0.07, 0.102  # bar/m
_STEP = 1.5  # bar, by which the Lower Sand is overpressured


def write(folder: Path) -> Part:
    """Write its logs and its tests, of which one is tight and one supercharged."""
    well = synthetic_well(_NAME, 52, samples=700, step=0.3048, oil_fraction=0.5)
    (folder / "pressures").mkdir(exist_ok=True)
    well.write_las(folder / "pressures" / f"{_NAME}.las")
    random = np.random.default_rng(52)
    sand = np.flatnonzero(well.truth["VSH"] < 0.15)
    samples = sand[np.linspace(0, len(sand) - 5, 18).astype(int)]
    depth, mobility = well.logs["DEPTH"][samples], well.truth["PERM"][samples]
    below = depth - well.contact
    level = well.contact - DATUM_ELEVATION
    pressure = _WATER * level + below * np.where(below < 0, _OIL, _WATER)
    pressure += _STEP * (depth > well.tops["Lower Sand"]) + random.normal(0, 0.02, len(depth))
    pressure[2], mobility[2] = pressure[2] + 1.2, 2.5
    tests = enumerate(zip(depth, pressure, mobility, strict=True), 1)
    lines = [
        f"# Synthetic tests. The planted free water level is {level:.1f} m below sea level.",
        "Test,MD (m),Formation pressure (bara),Mobility (mD/cP),Remark",
        *(f"{number},{z:.2f},{p:.3f},{m:.1f}," for number, (z, p, m) in tests),
        f"{len(depth) + 1},{well.tops['Middle Shale'] + 5:.2f},,,Tight\n",
    ]
    (folder / "pressures" / "tests.csv").write_text(
        "\n".join(lines), encoding="utf-8", newline="\n"
    )
    tops = ", ".join(f"{zone}: {top}" for zone, top in well.tops.items())
    entry = f"""\
{_NAME}:
  logs: pressures/{_NAME}.las
  tops: {{{tops}}}
  pressures: pressures/tests.csv
"""
    return Part(14, entry)
