"""The porosity stage."""

from collections.abc import Iterable, Iterator, Set

import numpy as np

from lithoflow.engine.declaration import Skip
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Interval, Well
from lithoflow.errors import Code
from lithoflow.parameters.values import Auto
from lithoflow.science.arrays import Array
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation import best_logs, rock_settings
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.estimates.settings import is_field_wide
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.evaluation.method_record import outputs_of, sections_of
from lithoflow.tasks.evaluation.porosity import doubts, hydrocarbon, inputs
from lithoflow.tasks.evaluation.porosity.methods import METHODS, LogPorosities, log_porosities
from lithoflow.tasks.evaluation.porosity.settings import FOR_LAW, PorositySettings
from lithoflow.tasks.evaluation.special_core import exponents

_SHALY = 0.5

_OUTPUTS = {
    "PHID": Column("fraction", "Density porosity, not clipped"),
    "PHIN": Column("fraction", "Neutron porosity on the scale of the matrix, not clipped"),
    "PHIS": Column("fraction", "Sonic porosity, not clipped"),
    "PHIT": Column("fraction", "Total porosity"),
    "PHIE": Column("fraction", "Effective porosity; PHIT if there is no shale correction"),
    "RHOMA": Column("g/cm3", "Matrix density in use, if it is auto anywhere in the well"),
    "FLUID_SEEN": Column("g/cm3", "Density of the pore fluid, after the hydrocarbon correction"),
}


class Porosity(WellStage[PorositySettings]):
    """Computes porosity from the best log at each depth, or by one method throughout."""

    name = "porosity"
    order = 60
    settings = PorositySettings
    claims = ("NMR_GAS",)
    default = True
    fitted = (*inputs.FITTED, *hydrocarbon.ARCHIE)
    outputs = _OUTPUTS | outputs_of(METHODS.values())

    def uses(self, settings: PorositySettings) -> Iterable[str]:
        return [*inputs.keys(settings), *hydrocarbon.keys(settings)]

    def needs(self, settings: PorositySettings) -> Iterable[str]:
        return inputs.needs(settings)

    def optional(self, settings: PorositySettings) -> Iterable[str]:
        return [
            *inputs.optional(settings),
            *hydrocarbon.optional(settings),
            *doubts.optional(settings),
        ]

    def writes(self, settings: PorositySettings) -> Iterable[str]:
        return [*_OUTPUTS, *METHODS[settings.method].outputs]

    def calls_for(self, settings: PorositySettings) -> Iterable[str]:
        yield from (*inputs.sections(settings), *zones.sections(settings, ["hydrocarbon_density"]))
        yield from sections_of([METHODS[settings.method]])

    def beside_pins(
        self, settings: PorositySettings, pinned: Set[str]
    ) -> Iterator[tuple[str, str]]:
        yield from hydrocarbon.beside_pins(settings, pinned)
        if "saturation.rw" in pinned and is_field_wide(settings):
            yield "estimates.lend_water", "true"
        points = (f"shale.{key}" for key in METHODS[settings.method].shale_points)
        if not settings.shale_correction and not pinned.isdisjoint(points):
            yield "porosity.shale_correction", "false"

    def estimate(self, key: str, depths: Depths[PorositySettings]) -> Estimate:
        if key in hydrocarbon.ARCHIE:
            return exponents.estimate(key, depths)
        if key == "hydrocarbon_density":
            return hydrocarbon.oil_density(depths)
        return hydrocarbon.own_water(depths) if key == "rw" else inputs.estimate(key, depths)

    def compute(self, well: Well[PorositySettings]) -> None:
        _check_logs(well)
        matrix_keys = ["matrix_density", "matrix_dt"] if "DT" in well else ["matrix_density"]
        is_fitted = any(
            each.settings.matrix == "auto" or isinstance(each.settings.matrix_density, Auto)
            for each in well.intervals()
        )
        logs = {}
        for interval in well.intervals():
            rock_settings.doubt_matrix(interval, matrix_keys)
            if is_fitted:
                interval.write("RHOMA", rock_settings.matrix_value(interval, "matrix_density"))
            logs[interval] = log_porosities(interval)
            for name, values in logs[interval].items():
                interval.write(name, values)
        # A window in a formula may read those of another zone.
        for interval in well.intervals():
            _write_porosities(interval, logs[interval])
        lookup.report(well, inputs.FITTED)  # saturation reports on the plugs


def _check_logs(well: Well[PorositySettings]) -> None:
    """A method that takes any of several logs cannot name one that it needs."""
    is_best = {each.settings.method for each in well.intervals()} == {"best"}
    if is_best and not any(log in well for log in ("RHOB", best_logs.DELIVERED, "DT")):
        raise Skip("there is no RHOB, delivered density porosity or DT")


def _write_porosities(interval: Interval[PorositySettings], logs: LogPorosities) -> None:
    found = METHODS[interval.settings.method].porosities(interval, logs)
    if hydrocarbon.is_on(interval.settings):
        found = hydrocarbon.corrected(interval, logs, found)
    else:
        hydrocarbon.warn_of_gas(interval, logs, found)
    effective = interval.clip("PHIE", found.effective, 0, 1)
    interval.write("PHIT", np.clip(found.total, effective, 1))
    interval.write("PHIE", effective)
    if found.source is not None:
        interval.write("PHI_SOURCE", found.source)
        if best_logs.DELIVERED in interval and np.any(found.source == "delivered"):
            best_logs.remark_on_delivered(interval.well)
    if vars(interval.settings).get("shale_correction") == FOR_LAW:
        _remark_on_correction(interval, np.asarray(found.total) - effective)
    doubts.warn_of_high_porosity(interval, effective)
    doubts.warn_of_nmr_in_bad_hole(interval, effective)
    doubts.warn_of_hot_sand(interval, logs)


def _remark_on_correction(interval: Interval[PorositySettings], removed: Array) -> None:
    """Say what it changes that saturation's method turned the shale correction on."""
    if len(in_sand := removed[(interval["VSH"] < _SHALY) & ~np.isnan(removed)]):
        interval.note(
            "warning",
            "the saturation equation expects effective porosity, so PHIE is corrected for shale, "
            f"which lowers it by {in_sand.mean():.3f} in reservoir rock. Set porosity's "
            "shale_correction to true to confirm that, or to false for total porosity.",
            Code.TOTAL_POROSITY,
        )
