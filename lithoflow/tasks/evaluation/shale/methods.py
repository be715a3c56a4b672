"""The methods for shale volume: one record for each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from lithoflow.engine.well import Interval, Well
from lithoflow.science import picks, shale
from lithoflow.science.arrays import Array, Values
from lithoflow.science.rock_types import SHALE_SEPARATION
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.evaluation import best_logs, rock_settings
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.method_record import Method

_SOURCES = np.array([None, "gamma_ray", "neutron_density", "sp"], object)
_NONE, _GAMMA_RAY, _NEUTRON_DENSITY, _SP = range(len(_SOURCES))
_LEAST_DEFLECTION = 15.0  # mV
_BY_SEPARATION: WeakKeyDictionary[Well[Any], Array] = WeakKeyDictionary()  # every zone may ask


@dataclass(frozen=True, kw_only=True)
class ShaleMethod(Method):
    """A way to find shale volume. One with the key ``methods`` also reads all that those do."""

    volume: Callable[[Interval[Any]], Values]
    """VSH, not clipped."""


def _by_gamma_ray(law: Callable[[Array], Array]) -> ShaleMethod:
    """The record of a law that turns the gamma-ray index into a volume."""

    def volume(interval: Interval[Any]) -> Array:
        return law(_gamma_ray_index(interval, interval["GR"]))

    return ShaleMethod(volume=volume, keys=("gr_clean", "gr_shale"), needs=("GR",))


def _gamma_ray_index(interval: Interval[Any], gr: Array) -> Array:
    clean, shaly = (zones.value(interval, key, gr) for key in ("gr_clean", "gr_shale"))
    if np.any(shaly <= clean):
        interval.note("warning", "VSH has no result where gr_shale is not above gr_clean.")
    return shale.gamma_ray_index(gr, gr_clean=clean, gr_shale=shaly)


def _neutron_density(interval: Interval[Any]) -> Array:
    nphi_shale, phid_shale = rock_settings.shale_porosities(interval)
    return shale.neutron_density(
        rock_settings.neutron_porosity(interval, interval["NPHI"]),
        rock_settings.density_porosity(interval, interval["RHOB"]),
        nphi_shale=nphi_shale,
        phid_shale=phid_shale,
    )


def _sp(interval: Interval[Any]) -> Array:
    clean, shaly = interval.value("sp_clean"), interval.value("sp_shale")
    deflection = np.where(np.abs(shaly - clean) >= _LEAST_DEFLECTION, shaly - clean, np.nan)
    if np.any(np.isnan(deflection)):
        text = f"the SP moves by under {_LEAST_DEFLECTION:g} mV, which is too little to give VSH."
        interval.note("warning" if interval.settings.method == "sp" else "info", text)
    return np.asarray((interval["SP"] - clean) / deflection)


def _best(interval: Interval[Any]) -> Array:
    """The gamma ray where it is believed, else neutron and density, else the SP."""
    volume = np.full(len(interval), np.nan)
    if "GR" in interval:
        volume = _gamma_ray_index(interval, best_logs.believed(interval, "GR"))
    choice = np.where(np.isnan(volume), _NONE, _GAMMA_RAY)
    if "NPHI" in interval and _NONE in choice:
        nphi, rhob = (best_logs.reading(interval, log) for log in ("NPHI", "RHOB"))
        if (gaps := (choice == _NONE) & ~np.isnan(nphi + rhob)).any():
            volume[gaps] = _by_separation(interval.well)[interval.rows][gaps]
            choice[gaps] = _NEUTRON_DENSITY
    if "SP" in interval and (gaps := (choice == _NONE) & ~np.isnan(interval["SP"])).any():
        volume[gaps] = _sp(interval)[gaps]
        choice[gaps & ~np.isnan(volume)] = _SP
    interval.write("VSH_SOURCE", _SOURCES[choice])
    return volume


def _by_separation(well: Well[Any]) -> Array:
    """Neutron less density porosity, over that in the well's shale, which the gamma ray shows."""
    if well in _BY_SEPARATION:
        return _BY_SEPARATION[well]
    separation, vsh = np.full((2, well.size), np.nan)
    for interval in (each for each in well.intervals() if each.settings.method == "best"):
        nphi, rhob = (best_logs.reading(interval, log) for log in ("NPHI", "RHOB"))
        by_density = rock_settings.density_porosity(interval, rhob)
        separation[interval.rows] = rock_settings.neutron_porosity(interval, nphi) - by_density
        if "GR" in interval:
            vsh[interval.rows] = _gamma_ray_index(interval, best_logs.believed(interval, "GR"))
    if (in_shale := picks.shale_point(separation, vsh)).doubt is None:
        full = max(in_shale.value, SHALE_SEPARATION / 2)
    else:
        full = max(float(np.nanpercentile(separation, 90)), SHALE_SEPARATION)
    text = f"where there is no GR, shale is taken to part neutron and density by {full:.2f}."
    well.note("assumed", text)
    return _BY_SEPARATION.setdefault(well, separation / full)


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
        volume=_neutron_density,
        keys=rock_settings.SHARED_KEYS,
        needs=("NPHI", "RHOB"),
        optional=("header",),
    ),
    "sp": ShaleMethod(volume=_sp, keys=("sp_clean", "sp_shale"), needs=("SP",), optional=("GR",)),
}
"""The methods that the key ``methods`` can list."""

METHODS = {
    **INDICATORS,
    "best": ShaleMethod(
        volume=_best,
        keys=("gr_clean", "gr_shale", "sp_clean", "sp_shale", *rock_settings.MATRIX_KEYS),
        optional=("SP", *best_logs.reads("GR", "RHOB", "NPHI")),
        outputs={"VSH_SOURCE": Column(TEXT, "gamma_ray, neutron_density or sp")},
    ),
    "minimum": ShaleMethod(volume=_minimum, keys=("methods",)),
    "minerals": ShaleMethod(
        volume=lambda interval: interval["VSH_MINERALS"], needs=("VSH_MINERALS",)
    ),
    "formula": ShaleMethod(
        volume=lambda interval: interval.value("formula"), keys=("formula",), required=("formula",)
    ),
}
