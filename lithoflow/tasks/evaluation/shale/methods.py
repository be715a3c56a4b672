"""The methods for shale volume: one record for each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lithoflow.engine.context import Interval
from lithoflow.science import shale
from lithoflow.science.arrays import Array, Values
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.method_record import Method


@dataclass(frozen=True, kw_only=True)
class ShaleMethod(Method):
    """A way to find shale volume. One with the key ``methods`` also reads all that those do."""

    volume: Callable[[Interval[Any]], Values]
    """VSH, not clipped."""


def _by_gamma_ray(law: Callable[[Array], Array]) -> ShaleMethod:
    """The record of a law that turns the gamma-ray index into a volume."""

    def volume(interval: Interval[Any]) -> Array:
        return law(_gamma_ray_index(interval))

    return ShaleMethod(volume=volume, keys=("gr_clean", "gr_shale"), needs=("GR",))


def _gamma_ray_index(interval: Interval[Any]) -> Array:
    clean, shaly = interval.value("gr_clean"), interval.value("gr_shale")
    if np.any(shaly <= clean):
        interval.note("warning", "VSH has no result where gr_shale is not above gr_clean.")
    return shale.gamma_ray_index(interval["GR"], gr_clean=clean, gr_shale=shaly)


def _neutron_density(interval: Interval[Any]) -> Array:
    nphi_shale, phid_shale = rock_settings.shale_porosities(interval)
    return shale.neutron_density(
        rock_settings.neutron_porosity(interval, interval["NPHI"]),
        rock_settings.density_porosity(interval, interval["RHOB"]),
        nphi_shale=nphi_shale,
        phid_shale=phid_shale,
    )


def _minimum(interval: Interval[Any]) -> Array:
    volumes = {
        name: np.asarray(indicator.volume(interval))
        for name, indicator in INDICATORS.items()
        if name in interval.settings.methods
    }
    separation = volumes.pop("neutron_density", None)
    return shale.minimum(*volumes.values(), neutron_density=separation)


INDICATORS = {
    "linear": _by_gamma_ray(np.asarray),
    "clavier": _by_gamma_ray(shale.clavier),
    "larionov_older": _by_gamma_ray(shale.larionov_older),
    "larionov_tertiary": _by_gamma_ray(shale.larionov_tertiary),
    "stieber": _by_gamma_ray(shale.stieber),
    "neutron_density": ShaleMethod(
        volume=_neutron_density, keys=rock_settings.SHARED_KEYS, needs=("NPHI", "RHOB")
    ),
}
"""The methods that the key ``methods`` can list."""

METHODS = {
    **INDICATORS,
    "minimum": ShaleMethod(volume=_minimum, keys=("methods",)),
    "minerals": ShaleMethod(
        volume=lambda interval: interval["VSH_MINERALS"], needs=("VSH_MINERALS",)
    ),
    "formula": ShaleMethod(
        volume=lambda interval: interval.value("formula"), keys=("formula",), required=("formula",)
    ),
}
