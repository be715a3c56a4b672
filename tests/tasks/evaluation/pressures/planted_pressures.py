"""Seeded synthetic fields of formation tests, with a known free water level."""

from typing import NamedTuple

import numpy as np

from lithoflow.tasks.evaluation.pressures import groups
from lithoflow.tasks.evaluation.pressures.contacts import contacts

G = 0.0980665  # bar/m for 1 g/cm3
WELL_ERROR = 0.3


class Kind(NamedTuple):
    tests: tuple[int, int] = (5, 12)
    """The fewest and the most in each fluid."""
    noise: tuple[float, float] = (0.02, 0.2)
    strays: float = 0.0
    density: tuple[float, float] = (0.6, 0.82)
    step: float = 0.0
    """The pressure lost in the upper third of the hydrocarbon."""
    repeats: int = 1
    two_wells: bool = False


KINDS = {
    "plain": Kind(),
    "strays": Kind(strays=0.15),
    "few": Kind(tests=(3, 4)),
    "gas": Kind(density=(0.15, 0.3), strays=0.1),
    "depleted": Kind(tests=(9, 14), step=3.0, strays=0.05),
    "repeats": Kind(repeats=3),
    "two wells": Kind(two_wells=True),
}


def rows(well, depth, pressure):
    blank = dict.fromkeys(("LABEL", "GROUP", "REASON", "ZONE")) | {"MD": np.nan, "MOBILITY": np.nan}
    points = zip(depth, pressure, strict=True)
    return [blank | {"WELL": well, "TVDSS": z, "PRESSURE": p} for z, p in points]


def field(kind, seed):
    """The level, and each well's tests. Each fluid is tested over 40 to 100 m."""
    random = np.random.default_rng(seed)
    level = random.uniform(2000, 3000)
    noise = np.exp(random.uniform(*np.log(kind.noise)))
    wells = {}
    for way, density in ((-1, kind.density), (1, (0.98, 1.12))):
        count, span = random.integers(*kind.tests, endpoint=True), random.uniform(40, 100)
        height = way * span * (np.arange(count) + random.random(count)) / count
        pressure = 0.105 * level + G * random.uniform(*density) * height
        pressure += random.normal(0, noise, count) - kind.step * (height < -2 / 3 * span)
        pressure += (random.random(count) < kind.strays) * random.exponential(2, count)
        pressure += kind.two_wells * random.normal(0, WELL_ERROR)
        repeated = np.repeat(pressure, kind.repeats) + random.normal(0, 0.005, count * kind.repeats)
        name = "B" if kind.two_wells and way > 0 else "A"
        wells.setdefault(name, []).extend(rows(name, level + height.repeat(kind.repeats), repeated))
    return level, wells


def interpreted(wells):
    """The groups and the contacts."""
    fitted = [line for item in wells.items() for line in groups.lines_in(*item)]
    found = groups.grouped(fitted, WELL_ERROR)
    return found, list(contacts(found))


def outcomes(kind, seeds):
    """For each field that gets a level: whether its interval holds the truth, and its error."""
    found = []
    for level, wells in (field(kind, seed) for seed in seeds):
        levels = [row for row in interpreted(wells)[1] if row["KIND"] == "free_water_level"]
        for row in sorted(levels, key=lambda row: row["EXTRAPOLATED"])[:1]:
            found.append((row["TVDSS_LOW"] <= level <= row["TVDSS_HIGH"], row["TVDSS"] - level))
    return np.array(found)


if __name__ == "__main__":
    for name, kind in KINDS.items():
        held, errors = outcomes(kind, range(2000, 2400)).T
        typical, rare = np.quantile(np.abs(errors), [0.5, 0.95])
        print(f"{name}: {len(held)} of 400, {held.mean():.0%}, {typical:.1f} m, {rare:.1f} m")
