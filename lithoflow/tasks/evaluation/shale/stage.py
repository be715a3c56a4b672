"""The shale stage."""

from collections.abc import Iterable

from lithoflow.engine.declaration import Skip
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Well
from lithoflow.science import picks
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation import best_logs, rock_settings
from lithoflow.tasks.evaluation.estimates import rock_values, zones
from lithoflow.tasks.evaluation.estimates.settings import is_by_zone, scope_key
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.evaluation.method_record import outputs_of
from lithoflow.tasks.evaluation.shale.methods import METHODS
from lithoflow.tasks.evaluation.shale.settings import ShaleSettings


class Shale(WellStage[ShaleSettings]):
    """Computes shale volume from the gamma ray, neutron and density, or the SP."""

    name = "shale"
    order = 40
    settings = ShaleSettings
    default = True
    fitted = ("matrix_density",)
    outputs = {"VSH": Column("fraction", "Shale volume"), **outputs_of(METHODS.values())}

    def uses(self, settings: ShaleSettings) -> Iterable[str]:
        keys = (key for method in settings.records() for key in method.keys)
        return ["method", *keys, *scope_key(settings)]

    def needs(self, settings: ShaleSettings) -> Iterable[str]:
        return [curve for method in settings.records() for curve in method.needs]

    def optional(self, settings: ShaleSettings) -> Iterable[str]:
        yield from (curve for method in settings.records() for curve in method.optional)
        yield from rock_settings.shale_finders(settings, self.uses(settings))
        yield from lookup.reads(settings, self.uses(settings))
        yield from zones.reads(settings, self.uses(settings))

    def writes(self, settings: ShaleSettings) -> Iterable[str]:
        return ["VSH", *outputs_of(settings.records())]

    def calls_for(self, settings: ShaleSettings) -> Iterable[str]:
        keys = list(self.uses(settings))
        return [*lookup.sections(settings, keys), *zones.sections(settings, keys)]

    def estimate(self, key: str, depths: Depths[ShaleSettings]) -> Estimate:
        if key in self.fitted:
            return rock_settings.estimated_matrix(key, depths)
        if key in rock_settings.SHALE_POINTS:
            return rock_settings.shale_reading(depths, rock_settings.SHALE_POINTS[key])
        if key in ("sp_clean", "sp_shale"):
            clean, shale = picks.sp_limits(depths["SP"], depths["GR"])
            return clean if key == "sp_clean" else shale
        if is_by_zone(lookup.settings_of(depths), key):
            return rock_values.gamma_ray_limit(key, depths)
        return rock_settings.gamma_ray_limit(depths, key)

    def compute(self, well: Well[ShaleSettings]) -> None:
        _check_logs(well)
        for interval in well.intervals():
            volume = METHODS[interval.settings.method].volume(interval)
            interval.write("VSH", interval.clip("VSH", volume, 0, 1))
        lookup.report(well)


def _check_logs(well: Well[ShaleSettings]) -> None:
    """A method that takes any of several logs cannot name one that it needs."""
    if {each.settings.method for each in well.intervals()} == {"best"}:
        has_both = "NPHI" in well and ("RHOB" in well or best_logs.DELIVERED in well)
        if not ("GR" in well or "SP" in well or has_both):
            raise Skip("there is no GR, no SP, and no NPHI with a density")
