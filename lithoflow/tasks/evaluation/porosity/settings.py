"""The parameters of the porosity stage."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from lithoflow.parameters.document import suggestion
from lithoflow.parameters.sections import Conflict
from lithoflow.parameters.values import AUTO, Auto, Number, number, option
from lithoflow.science.end_points import END_POINTS
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.estimates.settings import ByZone
from lithoflow.tasks.evaluation.method_record import check_required
from lithoflow.tasks.evaluation.porosity.methods import LOGS, METHODS

MethodName: TypeAlias = Literal[tuple(METHODS)]  # type: ignore[valid-type]

FOR_LAW = "for the saturation equation"
"""In place of true, where nothing but saturation's method turned shale_correction on."""

_WATER_KEYS = ("rw", "rw_temperature", "salinity", "a", "m", "n", "rmf", "rmf_temperature")
_SHALY_SAND_LAWS = ("simandoux", "modified_simandoux", "indonesia")
_AS_IN_SATURATION = "For the hydrocarbon correction. Saturation's."


class PorositySettings(rock_settings.RockSettings):
    """How porosity is computed."""

    section = "porosity"
    inherits = {
        "estimates": ("scope", "lend_water"),
        "shale": rock_settings.SHARED_KEYS,
        "saturation": ("scope", *_WATER_KEYS, "method as saturation_method"),
    }
    alternatives = ((("rw", "rw_temperature"), ("salinity",)),)
    interim = {"formula": tuple(LOGS)}

    method: MethodName = option("density", "Where PHIT and PHIE come from.")
    pair: tuple[str, ...] = option(
        (), "The two minerals of mineral_pair. By default, by Laranjeira's lithotype at each depth."
    )
    shale_correction: bool = option(
        False,
        "Whether PHIE leaves out the porosity of shale. By default it does for neutron_density, "
        "when the method's shale point is given, and for Simandoux's and the Indonesia equation.",
    )
    sonic: Literal["wyllie", "raymer"] = option("wyllie", "The law for sonic porosity.")
    matrix_dt: Number = number(55.5, "us/ft", 30, 90, "Transit time of the matrix.", auto=True)
    fluid_dt: Number = number(189, "us/ft", 140, 1000, "Transit time of the fluid.")
    shale_dt: Number = number(AUTO, "us/ft", 45, 200, "DT in shale.")
    compaction: Number = number(1, "", 1, 3, "Wyllie's compaction factor.")
    formula: Number | None = number(
        None, "fraction", -10, 10, "PHIE, for the method formula. It can use PHID, PHIN and PHIS."
    )
    hydrocarbon_density: Number | None = number(
        None,
        "g/cm3",
        0.01,
        1.2,
        "Corrects the methods density and best for hydrocarbon. With auto, that of oil at the "
        "zone's depth, and neutron with density where they show gas.",
        auto=True,
    )
    find_gas: bool = option(
        False,
        "Whether that correction takes rock to hold gas where neutron and density cross over. By "
        "default it does if hydrocarbon_density is auto.",
    )
    gas_density: Number = number(0.2, "g/cm3", 0.01, 0.6, "Of gas in place, for density_nmr.")
    gas_signal: Number = number(
        0.35, "", 0, 1, "For density_nmr, the gas's hydrogen index times its polarisation."
    )
    rw: Number = number(AUTO, "ohm.m", 0.002, 100, _AS_IN_SATURATION)
    rw_temperature: Number | None = number(None, "degC", 0, 400, _AS_IN_SATURATION)
    salinity: Number | None = number(None, "ppm", 50, 400_000, _AS_IN_SATURATION)
    a: Number = number(1, "", 0.05, 10, _AS_IN_SATURATION)
    m: Number = number(2, "", 1, 6, _AS_IN_SATURATION)
    n: Number = number(2, "", 1, 10, _AS_IN_SATURATION)
    rmf: Number | None = number(None, "ohm.m", 0.002, 100, _AS_IN_SATURATION)
    rmf_temperature: Number | None = number(None, "degC", 0, 400, _AS_IN_SATURATION)
    saturation_method: str = option("archie", "Sets the default of shale_correction. Saturation's.")
    lend_water: bool = option(False, "For the estimates of Rw in other zones. That of estimates.")

    def defaults(self) -> Mapping[str, Any]:
        defaults, given = dict(super().defaults()), self.model_fields_set
        method = "formula" if self.formula is not None and "method" not in given else self.method
        has_point = not given.isdisjoint(METHODS[method].shale_points)
        matrix = defaults["matrix"]
        if matrix in rock_settings.MATRICES:
            matrix_dt: Number = rock_settings.MATRICES[matrix].matrix_dt
        else:
            matrix_dt = ByZone() if matrix == "auto" else AUTO
        corrected = has_point or METHODS[method].corrected_by_default
        defaults |= {"method": method, "matrix_dt": matrix_dt, "shale_correction": corrected}
        defaults["find_gas"] = isinstance(self.hydrocarbon_density, Auto)
        if (
            not corrected
            and "shale_correction" not in given
            and self.saturation_method in _SHALY_SAND_LAWS
        ):
            defaults["shale_correction"] = FOR_LAW
        return defaults

    def check(self) -> None:
        check_required(self, self.method, METHODS[self.method])
        if self.pair and len(self.pair) != 2:
            raise Conflict("pair takes two minerals, as in [calcite, dolomite].", "pair")
        minerals = [name for name, point in END_POINTS.items() if point.kind != "fluid"]
        for name in (name for name in self.pair if name not in minerals):
            hint = suggestion(name, minerals) or f" Choose from {', '.join(minerals)}."
            raise Conflict(f"'{name}' is not a built-in mineral.{hint}", "pair")

    def shale_points(self) -> tuple[str, ...]:
        """The shale points in use."""
        points = METHODS[self.method].shale_points
        return points if points and self.shale_correction else ()
