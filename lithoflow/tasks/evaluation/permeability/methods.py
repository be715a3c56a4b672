"""The methods for permeability: one record for each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lithoflow.engine.well import Interval
from lithoflow.science import permeability
from lithoflow.science.arrays import Array, Values
from lithoflow.storage.columns import FLAG, Column
from lithoflow.tasks.evaluation.method_record import Method

_LOG_PHIE, _LOG_VSH = "log10(max(PHIE, 0.01))", "log10(max(VSH, 0.01))"
_LOG_NMR_PHI = "log10(max(NMR_PHI, 0.01))"
_LOG_FREE_TO_BOUND = "log10(max(NMR_FREE, 0.001) / max(NMR_BOUND, 0.02))"
_USUAL_LOGS = ("GR", "RHOB", "NPHI", "DT", "log10(RT)")
_FIT_OUTPUTS = {
    "PERM_LOW": Column("mD", "Low end of the 80 % interval of a plug's permeability"),
    "PERM_HIGH": Column("mD", "High end of the 80 % interval of a plug's permeability"),
    "PERM_EXPECTED": Column("mD", "Mean permeability of such rock, where PERM is its median"),
    "PERM_EXTRAPOLATED": Column(FLAG, "The rock is unlike the plugs behind the model"),
}


@dataclass(frozen=True, kw_only=True)
class Unfitted(Method):
    """A method that needs no core."""

    permeability: Callable[[Interval[Any]], Values]
    """PERM, in mD."""


@dataclass(frozen=True, kw_only=True)
class Fitted(Method):
    """A regression on plugs. With the key ``scale``, it can be fitted to raw K."""

    predictors: tuple[str, ...] = ()
    """As formulas. With the key ``predictors``, these are only the default."""
    stepwise: bool = False
    """Whether the fit chooses its own terms."""
    outputs: Mapping[str, Column] = field(default_factory=_FIT_OUTPUTS.copy)


def _by_irreducible_water(law: Callable[..., Array]) -> Unfitted:
    """The record of a published law of porosity and irreducible water saturation."""

    def uncalibrated(interval: Interval[Any]) -> Array:
        name = law.__name__
        interval.note("assumed", f"{name} is not calibrated to this rock, and can be tenfold out.")
        return law(interval["PHIE"], swirr=interval.value("swirr"))

    return Unfitted(
        permeability=uncalibrated, keys=("swirr",), required=("swirr",), needs=("PHIE",)
    )


def _by_nmr(curve: str) -> Unfitted:
    """The record of a law whose coefficients are those of the section nmr."""
    return Unfitted(permeability=lambda interval: interval[curve], needs=(curve,), is_nmr=True)


def _flow_zone(interval: Interval[Any]) -> Array:
    return permeability.from_flow_zone_indicator(interval["PHIE"], fzi=interval.value("fzi"))


REGRESSIONS = {
    "exponential": Fitted(predictors=("PHIE",)),
    "power": Fitted(predictors=(_LOG_PHIE,)),
    "porosity_shale": Fitted(predictors=("PHIE", "VSH"), keys=("scale",)),
    "power_shale": Fitted(predictors=(_LOG_PHIE, _LOG_VSH)),
    "sdr": Fitted(predictors=(_LOG_NMR_PHI, "log10(NMR_T2LM)"), is_nmr=True),
    "timur_coates": Fitted(predictors=(_LOG_NMR_PHI, _LOG_FREE_TO_BOUND), is_nmr=True),
    "multiple": Fitted(predictors=_USUAL_LOGS, keys=("predictors", "scale")),
    "stepwise": Fitted(predictors=_USUAL_LOGS, keys=("predictors", "scale"), stepwise=True),
}
"""The methods that ``auto`` chooses among, the simplest first."""

METHODS: dict[str, Unfitted | Fitted] = {
    "formula": Unfitted(
        permeability=lambda interval: interval.value("formula"),
        keys=("formula",),
        required=("formula",),
    ),
    "auto": Fitted(keys=tuple(key for each in REGRESSIONS.values() for key in each.keys)),
    **REGRESSIONS,
    "timur": _by_irreducible_water(permeability.timur),
    "tixier": _by_irreducible_water(permeability.tixier),
    "coates": _by_irreducible_water(permeability.coates),
    "fzi": Unfitted(permeability=_flow_zone, keys=("fzi",), required=("fzi",), needs=("PHIE",)),
    "nmr_sdr": _by_nmr("NMR_PERM_SDR"),
    "nmr_coates": _by_nmr("NMR_PERM_COATES"),
}
COMPARED = {name: f"PERM_BY_{name.upper()}" for name in METHODS if name != "auto"}
"""The curve of each method that can be drawn beside PERM."""
