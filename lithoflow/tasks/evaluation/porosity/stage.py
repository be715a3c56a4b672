"""The porosity stage."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.context import Depths, Well
from lithoflow.engine.stage import WellStage
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.values import Auto
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.evaluation.method_record import outputs_of
from lithoflow.tasks.evaluation.porosity.methods import LOGS, METHODS, log_porosities
from lithoflow.tasks.evaluation.porosity.settings import PorositySettings

_IMPLAUSIBLE = 0.5

_OUTPUTS = {
    "PHID": Column("fraction", "Density porosity, not clipped"),
    "PHIN": Column("fraction", "Neutron porosity on the scale of the matrix, not clipped"),
    "PHIS": Column("fraction", "Sonic porosity, not clipped"),
    "PHIT": Column("fraction", "Total porosity"),
    "PHIE": Column("fraction", "Effective porosity; PHIT if there is no shale correction"),
    "RHOMA": Column("g/cm3", "Matrix density in use, if it is auto anywhere in the well"),
}


class Porosity(WellStage[PorositySettings]):
    """Computes porosity from density, sonic, neutron and density, minerals, or a formula."""

    name = "porosity"
    order = 60
    settings = PorositySettings
    default = True
    fitted = ("matrix_density", "matrix_dt")
    outputs = _OUTPUTS | outputs_of(METHODS.values())

    def uses(self, settings: PorositySettings) -> Iterable[str]:
        yield from ("method", "matrix", "matrix_density", "fluid_density")
        yield from ("sonic", "matrix_dt", "fluid_dt", *settings.shale_points())
        yield from METHODS[settings.method].keys
        if settings.sonic == "wyllie":
            yield "compaction"

    def needs(self, settings: PorositySettings) -> Iterable[str]:
        method = METHODS[settings.method]
        yield from method.needs
        if settings.shale_points():
            yield "VSH"
        if "formula" in method.keys and isinstance(settings.formula, Formula):
            yield from (LOGS.get(name, name) for name in settings.formula.needs)

    def optional(self, settings: PorositySettings) -> Iterable[str]:
        yield from (*LOGS.values(), *METHODS[settings.method].optional)
        yield from rock_settings.shale_finders(settings, settings.shale_points())
        yield from lookup.reads(settings, self.fitted)

    def writes(self, settings: PorositySettings) -> Iterable[str]:
        return [*_OUTPUTS, *METHODS[settings.method].outputs]

    def calls_for(self, settings: PorositySettings) -> Iterable[str]:
        return lookup.sections(settings, self.uses(settings))

    def estimate(self, key: str, depths: Depths[PorositySettings]) -> Estimate:
        if key in self.fitted:
            return rock_settings.fitted_matrix(key, depths)
        return rock_settings.shale_reading(depths, rock_settings.SHALE_POINTS[key])

    def compute(self, well: Well[PorositySettings]) -> None:
        matrix_keys = ["matrix_density", "matrix_dt"] if "DT" in well else ["matrix_density"]
        is_fitted = any(isinstance(each.settings.matrix_density, Auto) for each in well.intervals())
        for interval in well.intervals():
            logs = log_porosities(interval)
            for name, values in logs.items():
                interval.write(name, values)
            rock_settings.doubt_matrix(interval, matrix_keys)
            if is_fitted:
                interval.write("RHOMA", interval.value("matrix_density"))
            total, effective = METHODS[interval.settings.method].porosities(interval, logs)
            effective = interval.clip("PHIE", effective, 0, 1)
            interval.write("PHIT", np.clip(total, effective, 1))
            interval.write("PHIE", effective)
            if count := int(np.sum(effective > _IMPLAUSIBLE)):
                text = f"PHIE is above {_IMPLAUSIBLE} at {count:,} depths: bad hole, coal or salt?"
                interval.note("warning", text)
        lookup.report(well)
