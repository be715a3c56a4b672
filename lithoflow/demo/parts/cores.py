"""A cored synthetic well, and an uncored one that borrows its permeability model."""

from pathlib import Path

import numpy as np

from lithoflow.demo import synthetic
from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic import SyntheticWell, synthetic_well

SHIFTS = {"1": 1.2, "2": -0.6}
"""What has to be added to each core's depths, in m."""
SCATTER = 0.25
"""The standard deviation of a plug's log10 K about that of the rock around it."""

_LIMIT = 0.01  # mD
_ROCKS = ("Sandstone, clean", "Siltstone, laminated", "Shale, dark grey")


def core_table(well: SyntheticWell, seed: int) -> str:
    """Synthetic plugs at every other sample from the Main Sand down, in two cores, as CSV."""
    rng, depth = np.random.default_rng(seed), well.logs["DEPTH"]
    rows = np.flatnonzero((depth > well.tops["Main Sand"]) & (depth < depth[-1] - 4))[::2]
    rows = rows[well.truth["PERM"][rows] > _LIMIT / 2]  # nobody plugs the shales
    lines = ["core,depth (m),porosity (%),kh (mD),kv (mD),grain density (g/cm3)"]
    for core, some in zip(SHIFTS, np.array_split(rows, len(SHIFTS)), strict=True):
        for row in some:
            porosity = max(100 * well.truth["PHIE"][row] + rng.normal(0, 1), 0)
            kh = well.truth["PERM"][row] * 10 ** rng.normal(0, SCATTER)
            kv = _reported(kh * 10 ** rng.normal(-0.3, 0.15)) if row % 4 < 2 else ""
            grains = synthetic.MATRIX_DENSITY + rng.normal(0, 0.01)
            place = f"{core},{depth[row] - SHIFTS[core]:.2f}"
            lines.append(f"{place},{porosity:.1f},{_reported(kh)},{kv},{grains:.2f}")
    return "\n".join([*lines, ""])


def description(well: SyntheticWell) -> str:
    """The synthetic beds of the two cores, at the depths of their plugs, as CSV."""
    depth, vsh = well.logs["DEPTH"], well.truth["VSH"]
    rows = np.flatnonzero((depth > well.tops["Main Sand"]) & (depth < depth[-1] - 4))
    rocks = np.digitize(np.convolve(vsh, np.ones(5) / 5, "same")[rows], [0.2, 0.55])
    starts = np.flatnonzero(np.diff(rocks, prepend=-1))
    ends = depth[rows[[*starts, -1]]]
    ends -= np.where(ends < np.median(depth[rows[vsh[rows] < 0.55]]), *SHIFTS.values())
    beds = zip(ends, ends[1:], rocks[starts], strict=False)
    lines = [f'{top:.2f},{base:.2f},"{_ROCKS[rock]}"' for top, base, rock in beds]
    return "\n".join(["top (m),base (m),description", *lines, ""])


def _reported(permeability: float) -> str:
    return f"<{_LIMIT}" if permeability < _LIMIT else f"{permeability:.2f}"


def write(folder: Path) -> Part:
    """Write the logs and the plugs."""
    (folder / "cores").mkdir()
    cored, uncored = (
        synthetic_well(name, seed, samples=800)
        for name, seed in (("SYNTHETIC-CORED", 11), ("SYNTHETIC-UNCORED", 12))
    )
    header, *plugs = core_table(cored, 0).splitlines()
    lines = [f"well,{header}", *(f"{cored.name},{plug}" for plug in plugs), ""]
    (folder / "cores" / "SYNTHETIC-plugs.csv").write_text("\n".join(lines), encoding="utf-8")
    (folder / "cores" / "SYNTHETIC-beds.csv").write_text(description(cored), encoding="utf-8")
    entries = ""
    for well, rest in ((cored, _CORED), (uncored, _UNCORED)):
        well.write_las(folder / "cores" / f"{well.name}.las")
        tops = ", ".join(f"{zone}: {top}" for zone, top in well.tops.items())
        entries += f"{well.name}:\n  logs: cores/{well.name}.las\n  tops: {{{tops}}}\n{rest}"
    return Part(30, entries, top_level="core: cores/SYNTHETIC-plugs.csv\n")


_CORED = """\
  core_description: cores/SYNTHETIC-beds.csv
  parameters:
    core: {shift: auto}
    minerals: {components: [quartz, clay, water], logs: [RHOB, NPHI, GR]}
    permeability: {method: auto, compare: [exponential, multiple, timur], swirr: 0.2}
"""
_UNCORED = """\
  parameters:
    permeability: {method: auto}  # the model fitted in SYNTHETIC-CORED
    uncertainty:
      realisations: 100
      parameters:
        saturation.rw: {distribution: lognormal, sigma: 0.2}
        saturation.m: {distribution: triangular, low: 1.8, high: 2.2}
        shale.gr_shale: {sd: 10}
        porosity.matrix_density: {sd: 0.015}
      curves:
        RT: {relative_sd: 5 %}
"""
