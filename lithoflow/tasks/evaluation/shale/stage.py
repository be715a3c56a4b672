"""The shale stage."""

from collections.abc import Iterable

from lithoflow.engine.context import Depths, Well
from lithoflow.engine.stage import WellStage
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.evaluation.method_record import outputs_of
from lithoflow.tasks.evaluation.shale.methods import METHODS
from lithoflow.tasks.evaluation.shale.settings import ShaleSettings


class Shale(WellStage[ShaleSettings]):
    """Computes shale volume from the gamma ray, from neutron and density, or as their minimum."""

    name = "shale"
    order = 40
    settings = ShaleSettings
    default = True
    fitted = ("matrix_density",)
    outputs = {"VSH": Column("fraction", "Shale volume"), **outputs_of(METHODS.values())}

    def uses(self, settings: ShaleSettings) -> Iterable[str]:
        return ["method", *(key for method in settings.records() for key in method.keys)]

    def needs(self, settings: ShaleSettings) -> Iterable[str]:
        return [curve for method in settings.records() for curve in method.needs]

    def optional(self, settings: ShaleSettings) -> Iterable[str]:
        yield from (curve for method in settings.records() for curve in method.optional)
        yield from rock_settings.shale_finders(settings, self.uses(settings))
        yield from lookup.reads(settings, self.uses(settings))

    def writes(self, settings: ShaleSettings) -> Iterable[str]:
        return ["VSH", *outputs_of(settings.records())]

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
            volume = METHODS[interval.settings.method].volume(interval)
            interval.write("VSH", interval.clip("VSH", volume, 0, 1))
        lookup.report(well)
