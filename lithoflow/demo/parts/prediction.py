"""Two synthetic wells that teach a shear log and facies, and one with a washout that lacks both."""

from pathlib import Path

import numpy as np

from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic import SyntheticWell, synthetic_well

_WASHOUT = 3.0, 9.0  # m below the top of the Main Sand
_ROCKS = ("Sandstone", "Siltstone", "Shale")
_PARAMETERS = """\
  parameters:
    prediction:
      curves: [DTS, RHOB]
      classes: DESCRIBED_ROCK
      running_means: []
      methods: [linear, gardner, greenberg_castagna]  # without this, also trees and networks
"""
_WASHED_OUT = """\
      fill: RHOB
    lithology: {classes: DESCRIBED_ROCK_PRED}
"""


def wash_out(well: SyntheticWell) -> np.ndarray:
    """Spoil the density in part of the Main Sand, and return where."""
    below = well.logs["DEPTH"] - well.tops["Main Sand"]
    rows = (below > _WASHOUT[0]) & (below < _WASHOUT[1])
    well.logs["RHOB"][rows] -= 0.4
    well.logs["DRHO"][rows] += 0.35
    return rows


def beds(well: SyntheticWell) -> str:
    """The synthetic rocks of the whole well, by its planted shale volume, as CSV."""
    depth, rocks = well.logs["DEPTH"], np.digitize(well.truth["VSH"], [0.2, 0.55])
    starts = np.flatnonzero(np.diff(rocks, prepend=-1))
    ends = depth[[*starts, -1]] - 0.05
    rows = zip(ends, ends[1:], rocks[starts], strict=False)
    lines = [f"{top:.2f},{base:.2f},{_ROCKS[rock]}" for top, base, rock in rows if base > top]
    return "\n".join(["top (m),base (m),description", *lines, ""])


def write(folder: Path) -> Part:
    """Write the logs and the descriptions."""
    (folder / "prediction").mkdir()
    entries = ""
    for seed, name in enumerate(("SHEAR-1", "SHEAR-2", "WASHED-OUT"), 61):
        well = synthetic_well(name := f"SYNTHETIC-{name}", seed, samples=400)
        tops = ", ".join(f"{zone}: {top}" for zone, top in well.tops.items())
        entries += f"{name}:\n  logs: prediction/{name}.las\n  tops: {{{tops}}}\n"
        if "SHEAR" in name:
            (folder / "prediction" / f"{name}.csv").write_text(beds(well), encoding="utf-8")
            entries += f"  core_description: prediction/{name}.csv\n{_PARAMETERS}"
        else:
            wash_out(well)
            del well.logs["DTS"]
            entries += _PARAMETERS + _WASHED_OUT
        well.write_las(folder / "prediction" / f"{name}.las")
    return Part(35, entries)
