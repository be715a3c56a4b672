"""A synthetic field of short wells over a dome of oil, for a map and a volume."""

from pathlib import Path

import numpy as np

from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic import synthetic_well

_CREST = np.array([452_000, 6_480_000])
_RADII = np.array([2400, 1600])  # m, at which the oil runs out
_RINGS = ((0.0, 1), (0.55, 4), (1.05, 6))  # the share of those radii, and the number of wells


def write(folder: Path) -> Part:
    """Write the logs, the wells' locations and a boundary."""
    (folder / "maps").mkdir(exist_ok=True)
    places = [(share, at) for share, count in _RINGS for at in _ring(share, count)]
    rows, entries = ["# Synthetic locations", "Well,X (m),Y (m)"], ""
    for number, (share, (x, y)) in enumerate(places, 1):
        name = f"SYNTHETIC-DOME-{number:02}"
        well = synthetic_well(name, 51, samples=200, step=0.3, oil_fraction=max(1 - share**2, 0))
        well.write_las(folder / "maps" / f"{name}.las")
        rows.append(f"{name},{x:.0f},{y:.0f}")
        tops = ", ".join(f"{_zone(zone)}: {top}" for zone, top in well.tops.items())
        entries += f"""\
{name}:
  logs: maps/{name}.las
  tops: {{{tops}}}
"""
    corners = ["# A synthetic boundary", "X (m),Y (m)"]
    corners += [f"{x:.0f},{y:.0f}" for x, y in _ring(1.05, 24)]
    for file, lines in (("locations.csv", rows), ("boundary.csv", corners)):
        (folder / "maps" / file).write_text("\n".join([*lines, ""]), "utf-8", newline="\n")
    parameters = """\
maps: {zones: Dome Main Sand, properties: [HC_COLUMN, PAY_TVD]}
volumes:
  boundary: maps/boundary.csv
  zones: {Dome Main Sand: {fluid: oil, fvf: 1.25}}
"""
    return Part(60, entries, parameters, "locations: maps/locations.csv\n")


def _zone(name: str) -> str:
    return f"Dome {name}"


def _ring(share: float, count: int) -> list[tuple[float, float]]:
    angles = 2 * np.pi * np.arange(count) / count + share
    return list(_CREST + share * _RADII * np.column_stack([np.cos(angles), np.sin(angles)]))
