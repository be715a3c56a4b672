"""Synthetic places for the other parts' wells, for a map and a volume of their Main Sand."""

from pathlib import Path

import numpy as np

from lithoflow.demo.parts import Part
from lithoflow.science.arrays import Array, Values

_CREST = np.array([452_000, 6_480_000])
_RADII = np.array([3600, 2400])  # m
_WELLS = (
    *("2", "1", "NEW-CREST", "TESTED", "LOW-GR", "HIGH-GR", "SHEAR-1", "FLUIDS", "SHEAR-2"),
    *("NEW-FLANK", "CORED", "UNCORED", "WASHOUT", "WASHED-OUT", "NMR", "COMPARED", "3", "GRAVITY"),
)
"""From the most oil to none. They spiral outwards from the crest, as on a dome."""
_GOLDEN_ANGLE = 2.4  # radians; it spreads a spiral's points evenly


def write(folder: Path) -> Part:
    """Write the wells' locations and a boundary."""
    ranks: Array = np.arange(float(len(_WELLS)))
    places = _places(np.sqrt((ranks + 0.5) / len(ranks)), ranks * _GOLDEN_ANGLE)
    rows = [f"SYNTHETIC-{well},{place}" for well, place in zip(_WELLS, places, strict=True)]
    corners = _places(0.9, np.radians(np.arange(0, 360, 15)))
    (folder / "maps").mkdir(exist_ok=True)
    for file, lines in (
        ("locations.csv", ["# Synthetic locations", "Well,X (m),Y (m)", *rows]),
        ("boundary.csv", ["# A synthetic boundary", "X (m),Y (m)", *corners]),
    ):
        (folder / "maps" / file).write_text("\n".join([*lines, ""]), "utf-8", newline="\n")
    parameters = """\
maps: {zones: Main Sand}
volumes:
  boundary: maps/boundary.csv
  zones: {Main Sand: {fluid: oil, fvf: 1.25}}
"""
    return Part(60, "", parameters, "locations: maps/locations.csv\n")


def _places(shares: Values, angles: Array) -> list[str]:
    offsets = np.column_stack([shares * np.cos(angles), shares * np.sin(angles)])
    return [f"{x:.0f},{y:.0f}" for x, y in _CREST + _RADII * offsets]
