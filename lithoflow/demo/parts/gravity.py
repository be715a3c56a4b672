"""A synthetic gas-storage well with logs and two gravity surveys, beside a reef that it missed."""

from pathlib import Path

import numpy as np

from lithoflow.demo import synthetic, synthetic_gravity
from lithoflow.demo.parts import Part
from lithoflow.science.arrays import Array
from lithoflow.science.gravity import bodies

NAME = "SYNTHETIC-GRAVITY"
REEF_CONTRAST, REEF_DISTANCE, REEF_RADIUS, REEF_DEPTH = -0.45, 75.0, 60.0, 2400.0
METERS = {"2020": ("G-16", 1.0), "2024": ("G-53", 1.0042)}  # by year: the name and scale factor
GAS_DENSITY = 0.2  # g/cm3
GAS_STORED = 0.5  # the share of the Lower Sand's pores that gas takes between the surveys


def write(folder: Path) -> Part:
    """Write the logs and both surveys."""
    well = synthetic.synthetic_well(NAME, 6, oil_fraction=0)
    (folder := folder / "gravity").mkdir(exist_ok=True)
    well.write_las(folder / f"{NAME}.las")
    depth, truth = well.logs["DEPTH"], well.truth
    stations = np.arange(np.ceil(depth[0]), depth[-1], 12.0)
    solids = synthetic.MATRIX_DENSITY * truth["V_QUARTZ"] + synthetic.SHALE_DENSITY * truth["VSH"]
    wet = solids + synthetic.FLUID_DENSITY * truth["PHIE"]
    gas = np.where(depth >= well.tops["Lower Sand"], GAS_STORED * truth["PHIE"], 0.0)
    surveys = {"2020": wet, "2024": wet + gas * (GAS_DENSITY - synthetic.FLUID_DENSITY)}
    for year, density in surveys.items():
        gravity = _gravity(stations, depth, density)
        visits = synthetic_gravity.visit(gravity, int(year), noise=0.004, start=f"{year}-03-01")
        meter, factor = METERS[year]
        samples = visits._replace(reading=visits.reading / factor).settling(int(year))
        text = samples.text(stations, meter)
        (folder / f"{NAME}-{year}.csv").write_text(text, encoding="utf-8")
    tops = ", ".join(f"{zone}: {top}" for zone, top in well.tops.items())
    return Part(71, _ENTRY.replace("TOPS", tops))


def _gravity(stations: Array, depth: Array, density: Array) -> Array:
    mass = np.interp(stations, depth, np.cumsum(density) * (depth[1] - depth[0]))
    in_beds = synthetic_gravity.gravity_in_beds(stations, np.diff(mass) / np.diff(stations))
    positions = np.column_stack(np.broadcast_arrays(REEF_DISTANCE, 0, stations))
    return in_beds + REEF_CONTRAST * bodies.sphere(positions, depth=REEF_DEPTH, radius=REEF_RADIUS)


_ENTRY = f"""\
{NAME}:
  logs: gravity/{NAME}.las
  datum_elevation: {synthetic.DATUM_ELEVATION:g} m
  tops: {{TOPS}}
  gravity: gravity/{NAME}-2020.csv
  gravity_repeat: gravity/{NAME}-2024.csv
  parameters:
    gravity:
      latitude: {synthetic_gravity.LATITUDE}
      longitude: {synthetic_gravity.LONGITUDE}
      settling: exponential  # the files hold seven samples of each visit
      meters:
        {METERS["2020"][0]}: {{scale_factor: {METERS["2020"][1]}}}
        {METERS["2024"][0]}: {{scale_factor: {METERS["2024"][1]}}}
      hydrocarbon_density: {GAS_DENSITY}
      precision: 0.01 g/cm3
      bodies:
        - name: reef  # planted at {REEF_DISTANCE:g} m
          shape: sphere
          depth: {REEF_DEPTH:g} m
          radius: {REEF_RADIUS:g} m
          contrast: {REEF_CONTRAST}
          distance: 150 m
          fit: distance
"""
