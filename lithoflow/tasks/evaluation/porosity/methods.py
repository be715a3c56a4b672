"""The methods for porosity: one record for each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.well import Interval
from lithoflow.science import lithology, neutron, nmr, porosity, rock_types
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.end_points import END_POINTS
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.evaluation import best_logs, rock_settings
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.method_record import Method

LOGS = {"PHID": "RHOB", "PHIN": "NPHI", "PHIS": "DT"}
"""Each log's porosity, and the log that it comes from."""

_SOURCES = np.array([None, "sonic", "delivered", "density", "neutron_density"], object)
_NONE, _SONIC, _DELIVERED, _DENSITY, _NEUTRON_DENSITY = range(len(_SOURCES))
_CLEAN, _SHALY = 0.3, 0.5
_LEAST_PHIS = 0.05
_NOTABLE_GAS = 0.02
_LEAST_SCALE = 0.5
_LEAST_OVERLAP = 20  # samples
_COMPACTED_SHALE = 100.0  # us/ft

LogPorosities = Mapping[str, Array]
"""Those of PHID, PHIN and PHIS that the well has."""


class Porosities(NamedTuple):
    """PHIT and PHIE, not clipped."""

    total: Values
    effective: Values
    source: NDArray[Any] | None = None
    """The log that they come from at each depth, for a method that chooses."""


@dataclass(frozen=True, kw_only=True)
class PorosityMethod(Method):
    """A way to find total and effective porosity."""

    porosities: Callable[[Interval[Any], LogPorosities], Porosities]
    shale_points: tuple[str, ...] = ()
    """The keys that it also uses, with the curve VSH, when shale_correction is on."""
    corrected_by_default: bool = False
    """Whether shale_correction is on even if no shale point is given."""
    later_keys: tuple[str, ...] = ()
    """The keys of corrections that can be made to its result."""
    believed_only: bool = False
    """Whether it leaves out rejected readings, and takes a delivered density porosity for RHOB."""


def log_porosities(interval: Interval[Any]) -> LogPorosities:
    """The porosity by each log that the well has."""
    laws = {
        "RHOB": rock_settings.density_porosity,
        "NPHI": rock_settings.neutron_porosity,
        "DT": _sonic_porosity,
    }
    if not METHODS[interval.settings.method].believed_only:
        return {n: laws[log](interval, interval[log]) for n, log in LOGS.items() if log in interval}
    return {
        name: laws[log](interval, best_logs.reading(interval, log))
        for name, log in LOGS.items()
        if log in interval or (log == "RHOB" and best_logs.DELIVERED in interval)
    }


def _sonic_porosity(interval: Interval[Any], dt: Values) -> Array:
    ends = {key: zones.value(interval, key) for key in ("matrix_dt", "fluid_dt")}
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


def _best(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    """Density where it is believed, with the neutron in carbonates, and else sonic."""
    total = effective = np.full(len(interval), np.nan)
    choice = np.full(len(interval), _NONE)
    if "PHID" in logs:
        crossplot = _in_carbonate(interval, logs)
        by_both = ~np.isnan(crossplot)
        best = {"PHID": np.where(by_both, crossplot, logs["PHID"])}
        total, effective = (np.asarray(each) for each in _density(interval, best)[:2])
        choice = np.where(np.isnan(interval["RHOB"]), _DELIVERED, _DENSITY)
        choice = np.where(by_both, _NEUTRON_DENSITY, choice)
        choice[np.isnan(total)] = _NONE
    by_density = choice != _NONE
    if "PHIS" in logs and (gaps := ~by_density & ~np.isnan(logs["PHIS"])).any():
        sonic = _sonic_in_gaps(interval, logs, gaps)
        total = np.where(gaps, sonic.total, total)
        effective = np.where(gaps, sonic.effective, effective)
        choice[gaps] = _SONIC
    return Porosities(total, effective, _SOURCES[choice])


def _in_carbonate(interval: Interval[Any], logs: LogPorosities) -> Values:
    """Neutron-density porosity in clean carbonate; NaN elsewhere.

    A wrong share of dolomite moves the two logs in opposite ways, and so does hydrocarbon.
    """
    clean = rock_settings.is_carbonate(interval) & (interval["VSH"] < _CLEAN)
    if "PHIN" not in logs or not clean.any():
        return np.nan
    phid, phin = _with_other_grains(interval, logs["PHID"], logs["PHIN"])
    # Clay raises the neutron, but cannot be why it is below the density.
    phin = np.clip(phid, phin - rock_types.SHALE_SEPARATION * interval["VSH"], phin)
    light = porosity.gaymard_poupon(np.maximum(phin, 0), np.maximum(phid, 0))
    return np.where(clean, np.where(phin < phid, light, (phin + phid) / 2), np.nan)


def _with_other_grains(interval: Interval[Any], phid: Array, phin: Array) -> tuple[Array, Array]:
    """The two porosities of a dolomite, on the scale of the chert or calcite that it holds.

    Those cross neutron and density over as gas does, so the PEF must show them too.
    """
    if "PEF" not in interval or not np.any(dolomite := rock_settings.is_dolomite(interval)):
        return phid, phin
    rhob, nphi = (best_logs.reading(interval, log) for log in ("RHOB", "NPHI"))
    fluid, tool = interval.value("fluid_density"), rock_settings.neutron_tool(interval)
    for matrix in ("sandstone", "limestone"):
        grains = rock_settings.MATRICES[matrix].matrix_density
        lower = phid - porosity.density(rhob, matrix_density=grains, fluid_density=fluid)
        higher = neutron.from_limestone(nphi, matrix, tool) - phin
        by_crossover = np.maximum((phid - phin) / (lower + higher), 0)
        share = np.fmin(by_crossover, rock_types.share_in_dolomite(interval["PEF"], matrix))
        phid, phin = phid - dolomite * share * lower, phin + dolomite * share * higher
    return phid, phin


def _sonic_in_gaps(interval: Interval[Any], logs: LogPorosities, gaps: Mask) -> Porosities:
    """Sonic porosity, matched to the density in each zone that has both.

    Elsewhere it is corrected for shale and for loose rock, both of which slow the sound. It is
    never raised: a density that reads more is the likelier to be wrong.
    """
    well = interval.well
    names, everywhere = zones.located(well)
    places, vsh, phis = everywhere[interval.rows], interval["VSH"], logs["PHIS"]

    def medians(values: Array, rows: Mask, places: NDArray[np.intp]) -> Array:
        rows = rows & ~np.isnan(values)
        found = rock_types.quantiles(values[rows], places[rows], len(names), 0.5)[0]
        enough = np.bincount(places[rows], minlength=len(names)) >= _LEAST_OVERLAP
        return np.where(enough, found, np.nan)

    porous = ~(vsh > _SHALY) & (phis > _LEAST_PHIS)
    matched = medians(logs.get("PHID", np.nan) / phis, porous, places)
    shale_dt = medians(best_logs.believed(well, "DT"), well["VSH"] > _SHALY, everywhere)
    if len(known := np.flatnonzero(~np.isnan(shale_dt))):
        shale_dt = np.interp(np.arange(len(names)), known, shale_dt[known])
    is_plain = interval.settings.sonic == "wyllie" and np.all(interval.value("compaction") == 1)
    scales = np.where(np.isnan(matched), _COMPACTED_SHALE / shale_dt if is_plain else 1, matched)
    scale = np.clip(np.nan_to_num(np.round(scales, 2), nan=1), _LEAST_SCALE, 1)[places]
    total, effective, _ = _sonic(interval, logs)
    if not interval.settings.shale_correction:
        in_shale = np.nan_to_num(vsh * _sonic_porosity(interval, shale_dt[places]))
        effective = total - np.where(np.isnan(matched)[places], np.maximum(in_shale, 0), 0)
    if (least := scale[gaps].min()) < 1:
        interval.note(
            "assumed",
            f"where porosity is the sonic's, it is as little as {least:g} of PHIS, to match the "
            "density in that zone, or else as shale slower than 100 us/ft shows loose rock.",
        )
    return Porosities(np.asarray(scale * total, float), np.asarray(scale * effective, float))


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


def _nmr(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    return _without_clay_water(interval, interval["NMR_PHI"])


def _density_nmr(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    """NMR porosity, with the part of the gas that it does not see."""
    terms = {key: interval.value(key) for key in ("fluid_density", "gas_density", "gas_signal")}
    matrix = rock_settings.matrix_value(interval, "matrix_density")
    gas = nmr.gas_volume(logs["PHID"], interval["NMR_PHI"], matrix_density=matrix, **terms)
    interval.write("NMR_GAS", gas := interval.clip("NMR_GAS", gas, 0, 1))
    in_shale = gas[(interval["VSH"] > _SHALY) & ~np.isnan(gas)]
    if len(in_shale) >= _LEAST_OVERLAP and (usual := np.median(in_shale)) > _NOTABLE_GAS:
        text = f"density_nmr finds {usual:.2f} of gas in shale too, so the NMR misses the water of"
        interval.note("warning", f"{text} clay, or the matrix is wrong. PHIE is then too high.")
    return _without_clay_water(interval, interval["NMR_PHI"] + gas * (1 - terms["gas_signal"]))


def _without_clay_water(interval: Interval[Any], total: Array) -> Porosities:
    if "NMR_CLAY" in interval:
        return Porosities(total, total - interval["NMR_CLAY"])
    interval.note("assumed", "the NMR log gives no clay-bound water, so PHIE is PHIT.")
    return _uncorrected(total)


def _formula(interval: Interval[Any], logs: LogPorosities) -> Porosities:
    return _uncorrected(interval.value("formula"))


METHODS = {
    "best": PorosityMethod(
        porosities=_best,
        keys=("shale_correction",),
        optional=("VSH", "PEF", "rock_samples", *best_logs.reads(*LOGS.values())),
        outputs={"PHI_SOURCE": Column(TEXT, "density, delivered, neutron_density, neutron, sonic")},
        shale_points=("shale_density", "shale_dt"),
        later_keys=("hydrocarbon_density",),
        believed_only=True,
    ),
    "density": PorosityMethod(
        porosities=_density,
        keys=("shale_correction",),
        needs=("RHOB",),
        shale_points=("shale_density",),
        later_keys=("hydrocarbon_density",),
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
    "nmr": PorosityMethod(porosities=_nmr, needs=("NMR_PHI",), optional=("NMR_CLAY",), is_nmr=True),
    "density_nmr": PorosityMethod(
        porosities=_density_nmr,
        is_nmr=True,
        keys=("gas_density", "gas_signal"),
        needs=("NMR_PHI", "RHOB"),
        optional=("NMR_CLAY", "VSH"),
        outputs={"NMR_GAS": Column("fraction", "Gas near the hole, as a volume of the rock")},
    ),
    "formula": PorosityMethod(porosities=_formula, keys=("formula",), required=("formula",)),
}
