"""Synthetic gravity readings with known truth, taken in loops as a field crew takes them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array
from lithoflow.science.gravity.tide import longman

LATITUDE, LONGITUDE = -10.7, -37.0
FREE_AIR = 0.308753  # mGal/m, at that latitude and sea level
SLAB = 0.083872  # mGal per m and g/cm3
DRIFT = 0.01  # mGal/h


class Visits(NamedTuple):
    """Readings in order of time."""

    station: NDArray[np.int64]
    time: NDArray[np.datetime64]
    reading: Array

    def text(self, depth: Array, meter: str = "") -> str:
        """As comma-separated values, given the depth of each station."""
        header, cell = ("meter,", f"{meter},") if meter else ("", "")
        rows = (
            f"{cell}{depth[n]:.2f},{time}Z,{value:.4f}\n"
            for n, time, value in zip(*self, strict=True)
        )
        return f"# Synthetic readings\n{header}depth (m),time,gravity (mGal)\n" + "".join(rows)

    def settling(self, seed: int, *, noise: float = 0.001) -> "Visits":
        """Each reading as seven samples a minute apart, which rise to it with a 1.5 min decay."""
        rng, minutes = np.random.default_rng(seed), np.arange(7)
        short = rng.uniform(0.03, 0.1, (len(self.time), 1)) * np.exp(-minutes / 1.5)
        samples = self.reading[:, None] - short + rng.normal(0, noise, short.shape)
        time = self.time[:, None] + (minutes - minutes[-1]).astype("m8[m]")
        return Visits(np.repeat(self.station, len(minutes)), time.ravel(), samples.ravel())


def gravity_in_beds(tvd: Array, density: Array) -> Array:
    """The gravity of stations that have level beds of these densities between them."""
    return np.asarray(1500 + np.r_[0, np.cumsum((FREE_AIR - SLAB * density) * np.diff(tvd))])


def visit(
    gravity: Array, seed: int, *, noise: float = 0.005, loop: int = 4, start: str = "2020-03-01"
) -> Visits:
    """Read ``loop`` stations onward, then the loop's first and last again, with tide and drift."""
    rng = np.random.default_rng(seed)
    order = [0]
    for first in range(0, len(gravity) - 1, loop):
        last = min(first + loop, len(gravity) - 1)
        order += [*range(first + 1, last + 1), first, last]
    minutes = np.cumsum(rng.integers(10, 16, len(order)))
    time = np.datetime64(start, "s") + minutes.astype("m8[m]")
    tide = longman(time, latitude=LATITUDE, longitude=LONGITUDE)
    reading = gravity[order] - tide + DRIFT * minutes / 60 + rng.normal(0, noise, len(order))
    return Visits(np.array(order), time, reading)
