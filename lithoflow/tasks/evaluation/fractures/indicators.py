"""Each fracture indicator: the curves that it can use, and how it reads them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.science import fractured, fractures
from lithoflow.science.arrays import Array

Logs = Sequence[Array]
Reading = Callable[[Array, Logs, float], Array]
"""From the depths, the logs and the window to the evidence."""

_HEAVIEST_CARBONATE_PEF = 5.5
_FRACTURED_M = 1.5
_MATRIX_M = 2.0


class Indicator(NamedTuple):
    """One kind of evidence."""

    description: str
    family: str
    """Indicators of a family see the same thing, so they count as one."""
    choices: Sequence[str]
    """The sets of curves that will do, the best first."""
    read: Reading

    def curves(self, well: Well[Any]) -> list[str] | None:
        """The best set of curves that is all there."""
        sets = (choice.split() for choice in self.choices)
        return next((names for names in sets if all(name in well for name in names)), None)


def _pads(depth: Array, logs: Logs, window: float) -> Array:
    return fractures.pad_contrast(depth, logs, window=window)


def _oval(depth: Array, logs: Logs, window: float) -> Array:
    return fractures.rise(depth, np.abs(logs[0] - logs[1]), window=window, noise=0.1)


def _rotation(depth: Array, logs: Logs, window: float) -> Array:
    return fractures.stalled_rotation(depth, logs[0], window=window)


def _separation(depth: Array, logs: Logs, window: float) -> Array:
    return fractures.ratio_rise(depth, *logs, window=window, noise=0.1)


def _density(depth: Array, logs: Logs, window: float) -> Array:
    drop = fractures.rise(depth, -logs[0], window=window, noise=0.012)
    return np.minimum(drop, fractures.rise(depth, logs[1], window=window, noise=0.007))


def _drho(depth: Array, logs: Logs, window: float) -> Array:
    """Barite mud makes the spikes negative, and other mud positive."""
    up, down = (
        fractures.rise(depth, sign * logs[0], window=window, noise=0.012) for sign in (1, -1)
    )
    return np.maximum(up, down)


def _pef(depth: Array, logs: Logs, window: float) -> Array:
    """A rise that calcite could explain is no evidence."""
    rise = fractures.rise(depth, logs[0], window=window, noise=0.25)
    return np.where((logs[0] > _HEAVIEST_CARBONATE_PEF) | np.isnan(rise), rise, 0.0)


def _uranium(depth: Array, logs: Logs, window: float) -> Array:
    return fractures.uranium(depth, logs[0], logs[1:], window=window)


def _tracer(depth: Array, logs: Logs, window: float) -> Array:
    return fractures.rise(depth, logs[0] - logs[1], window=window, noise=4)


def _amplitude(depth: Array, logs: Logs, window: float) -> Array:
    level, _ = fractures.background(depth, -logs[0], window=window)
    return fractures.rise(depth, logs[0] / level, window=window, noise=0.07)


def _velocity_ratio(depth: Array, logs: Logs, window: float) -> Array:
    return fractures.ratio_rise(depth, *logs, window=window, noise=0.025)


def _low_m(depth: Array, logs: Logs, window: float) -> Array:
    """Rasmus's m is under 1.5, and the fracture porosity behind it is more than the usual noise."""
    phit, phis, *given = logs
    phifrac = fractured.fracture_porosity(phit, phis)
    m = given[0] if given else fractured.rasmus_m(phit, phifrac, matrix_m=_MATRIX_M)
    low = np.nan_to_num(fractures.ramp(m, _FRACTURED_M + 0.1, _FRACTURED_M - 0.1))
    return np.minimum(low, fractures.rise(depth, phit - phis, window=window, noise=0.004))


INDICATORS = {
    "pads": Indicator(
        "the dipmeter's pads disagree", "pads", ["FC1 FC2 FC3 FC4", "PAD1 PAD2 PAD3 PAD4"], _pads
    ),
    "oval": Indicator("the hole is oval", "oval", ["C1 C2", "C13 C24", "CAL1 CAL2"], _oval),
    "rotation": Indicator("the tool stops turning", "rotation", ["P1AZ", "RB"], _rotation),
    "shallow": Indicator("RT is above RSHAL", "resistivity", ["RT RSHAL"], _separation),
    "flushed": Indicator("RT is above RXO", "resistivity", ["RT RXO"], _separation),
    "density": Indicator("RHOB drops as NPHI rises", "porosity", ["RHOB NPHI"], _density),
    "m": Indicator(
        "Rasmus's m is below 1.5", "porosity", ["PHIT PHIS M_RASMUS", "PHIT PHIS"], _low_m
    ),
    "drho": Indicator("DRHO has a spike", "drho", ["DRHO"], _drho),
    "pef": Indicator("PEF shows barite mud", "pef", ["PEF"], _pef),
    "uranium": Indicator(
        "uranium rises, and thorium and potassium do not",
        "radioactivity",
        ["URAN THOR POTA", "URAN THOR", "URAN POTA", "URAN"],
        _uranium,
    ),
    "tracer": Indicator("GR is higher after a tracer", "radioactivity", ["GR_TRACER GR"], _tracer),
    "p_amplitude": Indicator("the P wave is weaker", "acoustic", ["AMPP", "AMPL"], _amplitude),
    "s_amplitude": Indicator("the S wave is weaker", "acoustic", ["AMPS"], _amplitude),
    "vpvs": Indicator("Vp/Vs rises", "acoustic", ["DTS DT"], _velocity_ratio),
}
DENSITY_TOOL = ("density", "m", "drho", "pef")
