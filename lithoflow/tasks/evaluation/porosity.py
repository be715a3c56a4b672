"""porosity: each log's porosity, and the total and effective porosity by the method chosen."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np

from lithoflow.engine.context import Depths, Interval, Well
from lithoflow.engine.stage import WellStage
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.sections import Conflict
from lithoflow.parameters.values import AUTO, Auto, Number, number, option
from lithoflow.science import lithology, porosity
from lithoflow.science.arrays import Array, Values
from lithoflow.science.end_points import END_POINTS
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.matrix_fit import lookup

_LOGS = {"PHID": "RHOB", "PHIN": "NPHI", "PHIS": "DT"}
# For each method, the shale points with which it is corrected.
_SHALE_POINTS = {
    "density": ("shale_density",),
    "sonic": ("shale_dt",),
    "neutron_density": ("shale_density", "shale_neutron"),
    "mineral_pair": (),
    "minerals": (),
    "formula": (),
}
_OWN_KEYS = {"formula": ["formula"], "mineral_pair": ["pair"], "minerals": []}
_OWN_CURVES = {"mineral_pair": ["RHOB", "NPHI"], "minerals": ["PHI_MINERALS"]}
_IMPLAUSIBLE = 0.5


Method = Literal["density", "sonic", "neutron_density", "mineral_pair", "minerals", "formula"]


class PorositySettings(rock_settings.RockSettings):
    """How porosity is computed."""

    section = "porosity"
    inherits = {"shale": rock_settings.SHARED_KEYS}
    interim = {"formula": tuple(_LOGS)}

    method: Method = option("density", "Where PHIT and PHIE come from.")
    pair: tuple[str, ...] = option(
        (), "The two minerals of mineral_pair. By default, by Laranjeira's lithotype at each depth."
    )
    shale_correction: bool = option(
        False,
        "Whether PHIE leaves out the porosity of shale. By default it does for neutron_density, "
        "and when the method's shale point is given.",
    )
    sonic: Literal["wyllie", "raymer"] = option("wyllie", "The law for sonic porosity.")
    matrix_dt: Number = number(55.5, "us/ft", 30, 90, "Transit time of the matrix.", auto=True)
    fluid_dt: Number = number(189, "us/ft", 140, 1000, "Transit time of the fluid.")
    shale_dt: Number = number(AUTO, "us/ft", 45, 200, "DT in shale.")
    compaction: Number = number(1, "", 1, 3, "Wyllie's compaction factor.")
    formula: Number | None = number(
        None, "fraction", -10, 10, "PHIE, for the method formula. It can use PHID, PHIN and PHIS."
    )

    def defaults(self) -> Mapping[str, Any]:
        defaults, given = dict(super().defaults()), self.model_fields_set
        method = "formula" if self.formula is not None and "method" not in given else self.method
        has_point = not given.isdisjoint(_SHALE_POINTS[method])
        return defaults | {
            "method": method,
            "matrix_dt": rock_settings.MATRICES[defaults["matrix"]][1]
            if defaults["matrix"]
            else AUTO,
            "shale_correction": has_point or method == "neutron_density",
        }

    def check(self) -> None:
        if self.method == "formula" and self.formula is None:
            raise Conflict("the method formula needs the key 'formula'.", "method")
        if self.pair and len(self.pair) != 2:
            raise Conflict("pair takes two minerals, as in [calcite, dolomite].", "pair")
        minerals = [name for name, point in END_POINTS.items() if point.kind != "fluid"]
        for name in (name for name in self.pair if name not in minerals):
            hint = suggestion(name, minerals) or f" Choose from {', '.join(minerals)}."
            raise Conflict(f"'{name}' is not a built-in mineral.{hint}", "pair")

    def shale_points(self) -> tuple[str, ...]:
        """The shale points in use."""
        points = _SHALE_POINTS[self.method]
        return points if points and self.shale_correction else ()


class Porosity(WellStage[PorositySettings]):
    """Computes porosity from density, sonic, neutron and density, minerals, or a formula."""

    name = "porosity"
    order = 60
    settings = PorositySettings
    default = True
    fitted = ("matrix_density", "matrix_dt")
    outputs = {
        "PHID": Column("fraction", "Density porosity, not clipped"),
        "PHIN": Column("fraction", "Neutron porosity on the scale of the matrix, not clipped"),
        "PHIS": Column("fraction", "Sonic porosity, not clipped"),
        "PHIT": Column("fraction", "Total porosity"),
        "PHIE": Column("fraction", "Effective porosity; PHIT if there is no shale correction"),
        "RHOMA": Column("g/cm3", "Matrix density in use, if it is auto anywhere in the well"),
    }

    def uses(self, settings: PorositySettings) -> Iterable[str]:
        yield from ("method", "matrix", "matrix_density", "fluid_density")
        yield from ("sonic", "matrix_dt", "fluid_dt", *settings.shale_points())
        yield from _OWN_KEYS.get(settings.method, ["shale_correction"])
        if settings.sonic == "wyllie":
            yield "compaction"

    def needs(self, settings: PorositySettings) -> Iterable[str]:
        if settings.method == "formula":
            named = settings.formula.needs if isinstance(settings.formula, Formula) else ()
            return [_LOGS.get(name, name) for name in named]
        if settings.method in _OWN_CURVES:
            return _OWN_CURVES[settings.method]
        logs = [rock_settings.SHALE_POINTS[point] for point in _SHALE_POINTS[settings.method]]
        return logs + ["VSH"] * settings.shale_correction

    def optional(self, settings: PorositySettings) -> Iterable[str]:
        picked = any(isinstance(getattr(settings, p), Auto) for p in settings.shale_points())
        yield from (*_LOGS.values(), *(rock_settings.SHALE_FINDERS if picked else ()))
        yield from lookup.reads(settings, self.fitted)

    def calls_for(self, settings: PorositySettings) -> Iterable[str]:
        return lookup.sections(settings, self.uses(settings))

    def estimate(self, key: str, depths: Depths[PorositySettings]) -> Estimate:
        if key in self.fitted:
            return rock_settings.fitted_matrix(key, depths)
        return rock_settings.shale_reading(depths, rock_settings.SHALE_POINTS[key])

    def compute(self, well: Well[PorositySettings]) -> None:
        laws = {
            "RHOB": rock_settings.density_porosity,
            "NPHI": rock_settings.neutron_porosity,
            "DT": _sonic_porosity,
        }
        is_fitted = any(isinstance(each.settings.matrix_density, Auto) for each in well.intervals())
        for interval in well.intervals():
            logs = {
                n: laws[log](interval, interval[log]) for n, log in _LOGS.items() if log in well
            }
            for name, values in logs.items():
                interval.write(name, values)
            rock_settings.doubt_matrix(
                interval, ["matrix_density", *["matrix_dt"] * ("DT" in well)]
            )
            if is_fitted:
                interval.write("RHOMA", interval.value("matrix_density"))
            total, effective = _total_and_effective(interval, logs)
            effective = interval.clip("PHIE", effective, 0, 1)
            interval.write("PHIT", np.clip(total, effective, 1))
            interval.write("PHIE", effective)
            if count := int(np.sum(effective > _IMPLAUSIBLE)):
                text = f"PHIE is above {_IMPLAUSIBLE} at {count:,} depths: bad hole, coal or salt?"
                interval.note("warning", text)
        lookup.report(well)


def _sonic_porosity(interval: Interval[PorositySettings], dt: Values) -> Array:
    ends = {key: interval.value(key) for key in ("matrix_dt", "fluid_dt")}
    if interval.settings.sonic == "raymer":
        return porosity.raymer(np.asarray(dt), **ends)
    return porosity.wyllie(np.asarray(dt), **ends, compaction=interval.value("compaction"))


def _total_and_effective(
    interval: Interval[PorositySettings], logs: Mapping[str, Array]
) -> tuple[Values, Values]:
    method = interval.settings.method
    if method == "formula":
        return (given := interval.value("formula")), given
    if method == "minerals":
        return interval["PHI_MINERALS"], interval["PHI_MINERALS"]
    if method == "mineral_pair":
        return (by_pair := _mineral_pair(interval)), by_pair
    if method == "neutron_density":
        return _neutron_density(interval, logs["PHIN"], logs["PHID"])
    total = logs["PHID" if method == "density" else "PHIS"]
    if not interval.settings.shale_correction:
        return total, total
    if method == "density":
        in_shale = rock_settings.density_porosity(interval, interval.value("shale_density"))
    else:
        in_shale = _sonic_porosity(interval, interval.value("shale_dt"))
    return total, porosity.shale_corrected(total, interval["VSH"], shale_porosity=in_shale)


def _mineral_pair(interval: Interval[PorositySettings]) -> Array:
    rhob, nphi, fluid = interval["RHOB"], interval["NPHI"], interval.value("fluid_density")

    def with_pair(*names: str) -> Array:
        first, second = (END_POINTS[name].responses for name in names)
        densities, neutrons = ((first[log], second[log]) for log in ("RHOB", "NPHI"))
        return porosity.mineral_pair(
            rhob, nphi, densities=densities, neutrons=neutrons, fluid_density=fluid
        )

    if interval.settings.pair:
        return with_pair(*interval.settings.pair)
    interval.note("assumed", "with no pair, calcite is paired with quartz, dolomite or anhydrite.")
    excess = lithology.neutron_excess(rhob, nphi)
    return np.select(
        [excess < -lithology.SAME_POROSITY, excess > lithology.SAME_POROSITY],
        [with_pair("calcite", "quartz"), with_pair("calcite", "anhydrite")],
        with_pair("calcite", "dolomite"),
    )


def _neutron_density(
    interval: Interval[PorositySettings], phin: Array, phid: Array
) -> tuple[Array, Array]:
    if not interval.settings.shale_correction:
        total = np.where(phin < phid, porosity.gaymard_poupon(phin, phid), (phin + phid) / 2)
        return total, total
    vsh = interval["VSH"]
    nphi_shale, phid_shale = rock_settings.shale_porosities(interval)
    effective = porosity.neutron_density(
        phin, phid, vsh, nphi_shale=nphi_shale, phid_shale=phid_shale
    )
    # The neutron also counts the clay's hydroxyls, so the density gives the shale's pore water.
    return effective + vsh * phid_shale, effective
