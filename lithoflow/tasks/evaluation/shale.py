"""shale: the volume of shale."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import numpy as np

from lithoflow.engine.context import Depths, Interval, Well
from lithoflow.engine.stage import WellStage
from lithoflow.parameters.sections import Conflict
from lithoflow.parameters.values import AUTO, Auto, Number, number, option
from lithoflow.science import shale
from lithoflow.science.arrays import Array, Values
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.matrix_fit import lookup

Indicator = Literal[
    "linear", "clavier", "larionov_older", "larionov_tertiary", "stieber", "neutron_density"
]

_GAMMA_RAY_LAWS: dict[str, Callable[[Array], Array]] = {
    "linear": np.asarray,
    "clavier": shale.clavier,
    "larionov_older": shale.larionov_older,
    "larionov_tertiary": shale.larionov_tertiary,
    "stieber": shale.stieber,
}


class ShaleSettings(rock_settings.RockSettings):
    """How shale volume is computed."""

    section = "shale"
    inherits = {"porosity": rock_settings.SHARED_KEYS}

    method: Literal[Indicator, "minimum", "minerals", "formula"] = option(
        "linear", "The indicator to use."
    )
    methods: tuple[Indicator, ...] = option(
        ("clavier", "larionov_older", "neutron_density"), "The indicators that minimum compares."
    )
    gr_clean: Number = number(AUTO, "gAPI", 0, 500, "GR of clean rock.")
    gr_shale: Number = number(AUTO, "gAPI", 5, 2000, "GR of shale.")
    formula: Number | None = number(None, "fraction", -10, 10, "VSH, for the method formula.")

    def defaults(self) -> Mapping[str, Any]:
        method = "formula" if self.formula is not None else "linear"
        return {**super().defaults(), "method": method}

    def check(self) -> None:
        rock_settings.require_above(self, "gr_shale", "gr_clean")
        if self.method == "formula" and self.formula is None:
            raise Conflict("the method formula needs the key 'formula'.", "method")
        if self.method == "minimum" and len(set(self.methods)) < 2:
            raise Conflict("minimum needs two or more methods.", "methods")

    def indicators(self) -> tuple[str, ...]:
        """The methods whose least value is VSH."""
        return self.methods if self.method == "minimum" else (self.method,)

    def by_gamma_ray(self) -> bool:
        """Whether any of them reads GR."""
        return any(name in _GAMMA_RAY_LAWS for name in self.indicators())


class Shale(WellStage[ShaleSettings]):
    """Computes shale volume from the gamma ray, from neutron and density, or as their minimum."""

    name = "shale"
    order = 40
    settings = ShaleSettings
    default = True
    fitted = ("matrix_density",)
    outputs = {"VSH": Column("fraction", "Shale volume")}

    def uses(self, settings: ShaleSettings) -> Iterable[str]:
        yield "method"
        yield from {"minimum": ["methods"], "formula": ["formula"]}.get(settings.method, [])
        if settings.by_gamma_ray():
            yield from ("gr_clean", "gr_shale")
        if "neutron_density" in settings.indicators():
            yield from rock_settings.SHARED_KEYS

    def needs(self, settings: ShaleSettings) -> Iterable[str]:
        if settings.method == "minerals":
            return ["VSH_MINERALS"]
        both = "neutron_density" in settings.indicators()
        return ["GR"] * settings.by_gamma_ray() + ["NPHI", "RHOB"] * both

    def optional(self, settings: ShaleSettings) -> Iterable[str]:
        points = (settings.shale_density, settings.shale_neutron)
        picked = any(isinstance(point, Auto) for point in points)
        if picked and "neutron_density" in settings.indicators():
            yield from rock_settings.SHALE_FINDERS
        yield from lookup.reads(settings, self.uses(settings))

    def calls_for(self, settings: ShaleSettings) -> Iterable[str]:
        return lookup.sections(settings, self.uses(settings))

    def estimate(self, key: str, depths: Depths[ShaleSettings]) -> Estimate:
        if key in self.fitted:
            return rock_settings.fitted_matrix(key, depths)
        if key in rock_settings.SHALE_POINTS:
            return rock_settings.shale_reading(depths, rock_settings.SHALE_POINTS[key])
        return rock_settings.gamma_ray_limit(depths, key)

    def compute(self, well: Well[ShaleSettings]) -> None:
        for interval in well.intervals():
            interval.write("VSH", interval.clip("VSH", _volume(interval), 0, 1))
        lookup.report(well)


def _volume(interval: Interval[ShaleSettings]) -> Values:
    settings = interval.settings
    if settings.method == "formula":
        return interval.value("formula")
    if settings.method == "minerals":
        return interval["VSH_MINERALS"]
    volumes = []
    if settings.by_gamma_ray():
        index = _gamma_ray_index(interval)
        volumes = [law(index) for n, law in _GAMMA_RAY_LAWS.items() if n in settings.indicators()]
    if "neutron_density" not in settings.indicators():
        return shale.minimum(*volumes)
    nphi_shale, phid_shale = rock_settings.shale_porosities(interval)
    separation = shale.neutron_density(
        rock_settings.neutron_porosity(interval, interval["NPHI"]),
        rock_settings.density_porosity(interval, interval["RHOB"]),
        nphi_shale=nphi_shale,
        phid_shale=phid_shale,
    )
    return shale.minimum(*volumes, neutron_density=separation) if volumes else separation


def _gamma_ray_index(interval: Interval[ShaleSettings]) -> Array:
    clean, shaly = interval.value("gr_clean"), interval.value("gr_shale")
    if np.any(shaly <= clean):
        interval.note("warning", "VSH has no result where gr_shale is not above gr_clean.")
    return shale.gamma_ray_index(interval["GR"], gr_clean=clean, gr_shale=shaly)
