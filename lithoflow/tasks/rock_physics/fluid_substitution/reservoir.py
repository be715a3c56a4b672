"""The fluids and the solid at each depth."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lithoflow.engine.well import Interval
from lithoflow.errors import InputError
from lithoflow.science import elastic, fluids, laboratory, mineral_moduli, water
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.fluids import Fluid
from lithoflow.science.shear import Trend
from lithoflow.science.substitution import Pores
from lithoflow.tasks.rock_physics.elastic_settings import no_moduli
from lithoflow.tasks.rock_physics.fluid_substitution.settings import SubstitutionSettings, matrix_of

_MATRIX_MINERALS = {"sandstone": "quartz", "limestone": "calcite", "dolomite": "dolomite"}
_SEA_WATER, _SATURATED_BRINE = 35_000.0, 350_000.0  # ppm
_FITTED_PRESSURE = 100  # MPa
_WITH_TREND = 0.75  # of the solid: with less, the shear trends say little of the rock


class Fluids:
    """The given fluids, and brine, oil and gas at each depth's temperature and pressure."""

    def __init__(self, interval: Interval[SubstitutionSettings]) -> None:
        self._interval = interval
        self._settings = settings = interval.settings
        self._pure = {
            name: Fluid(*(np.full(len(interval), v) for v in (given.modulus, given.density)))
            for name, given in settings.fluids.items()
        }
        self._bubbling: Mask = np.zeros(len(interval), bool)
        self.pressure = np.full(len(interval), np.nan)
        if computed := settings.computed_fluids():
            self._compute(interval, computed)

    def _compute(self, interval: Interval[SubstitutionSettings], names: set[str]) -> None:
        for name in sorted(names & interval.well.settings.fluids.keys()):
            text = f"{name} is computed here, since these fluids replace all of those for the well."
            interval.note("warning", f"{text} To keep the given {name}, repeat it among them.")
        self.pressure = _pressure(interval)
        conditions = interval["TEMP"], self.pressure
        if "brine" in names:
            self._pure["brine"] = fluids.brine(*conditions, salinity=_salinity(interval))
        if "gas" in names:
            self._pure["gas"] = fluids.gas(*conditions, gravity=interval.value("gas_gravity"))
        if "oil" in names:
            ratio, gravity = interval.value("gas_oil_ratio"), interval.value("gas_gravity")
            oil = {"density": interval.value("oil_density"), "gas_gravity": gravity}
            self._pure["oil"] = fluids.oil(*conditions, gas_oil_ratio=ratio, **oil)
            self._bubbling = ratio > fluids.soluble_gas(*conditions, **oil)

    def report_doubts(self, substituted: Mask) -> None:
        """Warn where the fluids' equations do not hold at depths that use them."""
        doubts = {
            "the pressure is below the oil's bubble point, so it cannot hold that gas_oil_ratio "
            "(in m3/m3: scf/bbl over 5.615) and is taken as too light": self._bubbling,
            f"the fluids are extrapolated beyond {_FITTED_PRESSURE} MPa": (
                self.pressure > _FITTED_PRESSURE
            ),
        }
        for text, doubtful in doubts.items():
            if count := int(np.sum(doubtful & substituted)):
                self._interval.note("warning", f"at {count:,} depths {text}.")

    def mixed(self, fluid: str, sw: Values) -> Fluid:
        """Brine in the share ``sw`` of the pores, and ``fluid`` in the rest."""
        mixing, exponent = self._settings.mixing, 1.0
        if mixing == "brie":  # a law for gas: liquids mix uniformly
            mixing = "brie" if self._settings.is_gas(fluid) else "uniform"
            exponent = self._settings.brie_exponent
        brine, other = self._pure["brine"], self._pure[fluid]
        return fluids.mix(brine, other, sw, mixing=mixing, exponent=exponent)


def _pressure(interval: Interval[SubstitutionSettings]) -> Array:
    if interval.settings.pressure is not None:
        return np.full(len(interval), interval.value("pressure"))
    column = np.where(interval["TVD"] >= 0, interval["TVD"], np.nan) / 1000
    return laboratory.ATMOSPHERE + interval.value("pressure_gradient") * column


def _salinity(interval: Interval[SubstitutionSettings]) -> Values:
    if interval.settings.salinity is not None:
        return interval.value("salinity")
    if "RW" not in interval:
        interval.note("assumed", f"with no salinity or RW, the brine has {_SEA_WATER:,.0f} ppm.")
        return _SEA_WATER
    salinity = water.salinity_from_rw(interval["RW"], temperature=interval["TEMP"])
    possible = salinity <= _SATURATED_BRINE
    if count := int(np.sum(~possible & ~np.isnan(interval["RW"]))):
        interval.note("warning", f"at {count:,} depths no brine has that RW. Give salinity.")
    if possible.any():
        typical = np.median(salinity[possible])
        interval.note("assumed", f"the brine's salinity is from RW: {typical:,.0f} ppm of NaCl.")
    return np.where(possible, salinity, np.nan)


class Solid(NamedTuple):
    """The minerals around the pores."""

    pores: Pores
    shale: Array
    """Its share of the whole rock."""
    trends: dict[Trend, Values]
    """Each shear trend's share of the solid."""


def solid(interval: Interval[SubstitutionSettings]) -> Solid:
    """The solid, from mineral volumes or, where there are none, from shale volume."""
    settings, porosity = interval.settings, np.full(len(interval), interval.value("porosity"))
    kinds = _mineral_kinds(interval)
    volumes = _volumes(interval, kinds, porosity)
    clays = ["clay", *(name for name, kind in kinds.items() if kind == "clay")]
    known = settings.known_minerals()
    known = dict.fromkeys(clays, known["clay"]) | known
    if unknown := [name for name in volumes if name not in known]:
        raise InputError(no_moduli(unknown[0]))
    total = sum(volumes.values())
    shares = [volume / total for volume in volumes.values()]
    bulk = elastic.mixed_bulk(shares, [known[name] for name in volumes], settings.mineral_mixing)
    trends = [mineral_moduli.TRENDS.get("clay" if name in clays else name) for name in volumes]
    return Solid(
        Pores(porosity, bulk, **_model_parameter(interval, porosity)),
        np.sum([volume for name, volume in volumes.items() if name in clays], axis=0),
        _shares_by_trend(trends, shares),
    )


def _mineral_kinds(interval: Interval[SubstitutionSettings]) -> dict[str, str]:
    """The solid components of the well's mineral inversion, each a mineral or a clay."""
    if (model := interval.well.table("mineral_model")) is None:
        return {}
    components = zip(model["COMPONENT"], model["KIND"], strict=True)
    return {name.lower(): kind for name, kind in components if kind != "fluid"}


def _volumes(
    interval: Interval[SubstitutionSettings], minerals: Iterable[str], porosity: Array
) -> dict[str, Array]:
    volumes = {name: interval[f"V_{name.upper()}"] for name in minerals}
    lacking = np.isnan(np.sum(list(volumes.values()), axis=0) if volumes else porosity * np.nan)
    matrices, vsh = _matrices(interval), interval["VSH"]
    if count := int(np.sum(lacking & ~np.isnan(vsh + porosity))):
        where = f"at {count:,} depths " if volumes else ""
        named = " or ".join(matrices) or "not known"
        text = f"{where}with no mineral volumes, the solid is {named}, and VSH as clay."
        interval.note("assumed", text)
    grains = np.maximum(1 - porosity - vsh, 0)
    otherwise = {name: grains * rows for name, rows in matrices.items()}
    otherwise["clay"] = np.where(sum(matrices.values()), vsh, np.nan)
    return {
        name: np.where(lacking, otherwise.get(name, 0.0), volumes.get(name, 0.0))
        for name in volumes | otherwise
    }


def _matrices(interval: Interval[SubstitutionSettings]) -> dict[str, Mask]:
    """Where each mineral is the matrix. Where that is ``auto``, it follows RHOMA."""
    if (matrix := interval.settings.matrix) not in (None, "auto"):
        return {_MATRIX_MINERALS[matrix]: np.ones(len(interval), bool)}
    fitted, matrices = interval["RHOMA"], dict[str, Mask]()
    for density in np.unique(fitted[~np.isnan(fitted)]):
        mineral = _MATRIX_MINERALS[str(matrix_of(matrix_density=float(density)))]
        matrices[mineral] = matrices.get(mineral, False) | (fitted == density)
    return matrices


def _model_parameter(
    interval: Interval[SubstitutionSettings], porosity: Array
) -> dict[str, Values]:
    match interval.settings.method:
        case "biot" if interval.settings.tortuosity is None:
            interval.note("assumed", "tortuosity is 1 / porosity, as for Archie's m = 2.")
            return {"tortuosity": 1 / porosity}
        case "biot":
            return {"tortuosity": interval.value("tortuosity")}
        case "brown_korringa":
            return {"modulus": interval.value("pore_modulus")}
        case "muller_sahay":
            return {"n": interval.value("n")}
    return {}


def _shares_by_trend(followed: list[Trend | None], shares: list[Array]) -> dict[Trend, Values]:
    trends: dict[Trend, Values] = {}
    for trend, share in zip(followed, shares, strict=True):
        if trend:
            trends[trend] = trends.get(trend, 0.0) + share
    total = np.asarray(sum(trends.values()))
    total = np.where(total >= _WITH_TREND, total, np.nan)
    return {trend: share / total for trend, share in trends.items()}
