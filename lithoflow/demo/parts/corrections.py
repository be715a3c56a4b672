"""A synthetic well with a washout, a spike, a cycle skip, and a gamma ray dimmed by mud."""

from pathlib import Path

import numpy as np

from lithoflow.demo import synthetic
from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic import synthetic_well

_NAME = "SYNTHETIC-WASHOUT"
_WASHOUT_SAMPLES = 6
_MUD_WEIGHT = 12.0  # lb/gal


def write(folder: Path) -> Part:
    """Write the damaged logs."""
    well = synthetic_well(_NAME, 4, samples=800)
    logs = well.logs
    start = int(np.searchsorted(logs["DEPTH"], well.tops["Main Sand"])) + 40
    washout = slice(start, start + _WASHOUT_SAMPLES)
    logs["CALI"][washout] += 5
    logs["RHOB"][washout] -= 0.4
    logs["DRHO"][washout] += 0.2
    logs["DT"][start + 100] += 60
    skip = slice(start + 200, start + 208)
    logs["DT"][skip] += 25
    top, base = logs["DEPTH"][skip][[0, -1]] + [-0.05, 0.05]
    logs["GR"] /= 0.8 + (0.019 * _MUD_WEIGHT - 0.10855) * (logs["CALI"] - 4)
    (folder / "corrections").mkdir(exist_ok=True)
    well.write_las(folder / "corrections" / f"{_NAME}.las")
    tops = ", ".join(f"{zone}: {top}" for zone, top in well.tops.items())
    entry = f"""\
{_NAME}:
  logs: corrections/{_NAME}.las
  tops: {{{tops}}}
  edits:
    - {{curve: DT, top: {top:.2f}, base: {base:.2f}, set: interpolate, reason: cycle skip}}
  parameters:
    quality:
      despike: DT
      exclude: [bad_hole, spike]  # the washout shows as NO_DATA in the summary
    environment:
      gamma_ray: [hole_size, mud_weight]
      mud_weight: {_MUD_WEIGHT:g} lb/gal
      rmf: {synthetic.RMF:g} ohm.m
      rmf_temperature: {synthetic.RW_TEMPERATURE:g} degC
      ssp: auto  # gives RW_SP, to compare with RW
"""
    return Part(10, entry)
