"""The methods for porosity: one record for each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lithoflow.engine.context import Interval
from lithoflow.science import lithology, porosity
from lithoflow.science.arrays import Array, Values
from lithoflow.science.end_points import END_POINTS
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.method_record import Method

LOGS = {"PHID": "RHOB", "PHIN": "NPHI", "PHIS": "DT"}
"""Each log's porosity, and the log that it comes from."""

LogPorosities = Mapping[str, Array]
"""Those of PHID, PHIN and PHIS that the well has."""


class Porosities(NamedTuple):
    """PHIT and PHIE, not clipped."""

    total: Values
    effective: Values


@dataclass(frozen=True, kw_only=True)
class PorosityMethod(Method):
    """A way to find total and effective porosity."""

    porosities: Callable[[Interval[Any], LogPorosities], Porosities]
    shale_points: tuple[str, ...] = ()
    """The keys that it also uses, with the curve VSH, when shale_correction is on."""
    corrected_by_default: bool = False
    """Whether shale_correction is on even if no shale point is given."""


def log_porosities(interval: Interval[Any]) -> LogPorosities:
    """The porosity by each log that the well has."""
    laws = {
        "RHOB": rock_settings.density_porosity,
        "NPHI": rock_settings.neutron_porosity,
        "DT": _sonic_porosity,
    }
    return {
        name: laws[log](interval, interval[log]) for name, log in LOGS.items() if log in interval
    }


def _sonic_porosity(interval: Interval[Any], dt: Values) -> Array:
    ends = {key: interval.value(key) for key in ("matrix_dt", "fluid_dt")}
    if interval.settings.sonic == "raymer":
        return porosity.raymer(np.asarray(dt), **ends)
    return porosity.wyllie(np.asarray(dt), **ends, compaction=interval.value("compaction"))


def _uncorrected(total: Values) -> Porosities:
    return Porosities(total, total)


def _corrected(interval: Interval[Any], total: Array, in_shale: Array) -> Porosities:
    effective = porosity.shale_corrected(total, interval["VSH"], shale_porosity=in_shale)
    return Porosities(total, effective)


def _density(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    if not interval.settings.shale_correction:
        return _uncorrected(logs["PHID"])
    in_shale = rock_settings.density_porosity(interval, interval.value("shale_density"))
    return _corrected(interval, logs["PHID"], in_shale)


def _sonic(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    if not interval.settings.shale_correction:
        return _uncorrected(logs["PHIS"])
    in_shale = _sonic_porosity(interval, interval.value("shale_dt"))
    return _corrected(interval, logs["PHIS"], in_shale)


def _neutron_density(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    phin, phid = logs["PHIN"], logs["PHID"]
    if not interval.settings.shale_correction:
        total = np.where(phin < phid, porosity.gaymard_poupon(phin, phid), (phin + phid) / 2)
        return _uncorrected(total)
    vsh = interval["VSH"]
    nphi_shale, phid_shale = rock_settings.shale_porosities(interval)
    effective = porosity.neutron_density(
        phin, phid, vsh, nphi_shale=nphi_shale, phid_shale=phid_shale
    )
    # The neutron also counts the clay's hydroxyls, so the density gives the shale's pore water.
    return Porosities(effective + vsh * phid_shale, effective)


def _mineral_pair(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    rhob, nphi, fluid = interval["RHOB"], interval["NPHI"], interval.value("fluid_density")

    def with_pair(*names: str) -> Array:
        first, second = (END_POINTS[name].responses for name in names)
        densities, neutrons = ((first[log], second[log]) for log in ("RHOB", "NPHI"))
        return porosity.mineral_pair(
            rhob, nphi, densities=densities, neutrons=neutrons, fluid_density=fluid
        )

    if interval.settings.pair:
        return _uncorrected(with_pair(*interval.settings.pair))
    interval.note("assumed", "with no pair, calcite is paired with quartz, dolomite or anhydrite.")
    excess = lithology.neutron_excess(rhob, nphi)
    total = np.select(
        [excess < -lithology.SAME_POROSITY, excess > lithology.SAME_POROSITY],
        [with_pair("calcite", "quartz"), with_pair("calcite", "anhydrite")],
        with_pair("calcite", "dolomite"),
    )
    return _uncorrected(total)


def _minerals(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    return _uncorrected(interval["PHI_MINERALS"])


def _formula(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    return _uncorrected(interval.value("formula"))


METHODS = {
    "density": PorosityMethod(
        porosities=_density,
        keys=("shale_correction",),
        needs=("RHOB",),
        shale_points=("shale_density",),
    ),
    "sonic": PorosityMethod(
        porosities=_sonic, keys=("shale_correction",), needs=("DT",), shale_points=("shale_dt",)
    ),
    "neutron_density": PorosityMethod(
        porosities=_neutron_density,
        keys=("shale_correction",),
        needs=("RHOB", "NPHI"),
        shale_points=("shale_density", "shale_neutron"),
        corrected_by_default=True,
    ),
    "mineral_pair": PorosityMethod(
        porosities=_mineral_pair, keys=("pair",), needs=("RHOB", "NPHI")
    ),
    "minerals": PorosityMethod(porosities=_minerals, needs=("PHI_MINERALS",)),
    "formula": PorosityMethod(porosities=_formula, keys=("formula",), required=("formula",)),
}
