"""What is to be fitted. Plugs feed the model of the settings in force at their depth.

A field-wide stage sees only the field's parameters, so each plug carries its recipe with it.
"""

import json
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.parameters import formulas
from lithoflow.tasks.evaluation.permeability.settings import PermeabilitySettings

ALL = "all"
"""The group of every plug of a recipe."""

_LOG_PHIE, _LOG_VSH = "log10(max(PHIE, 0.01))", "log10(max(VSH, 0.01))"
_LAWS = {
    "exponential": ("PHIE",),
    "power": (_LOG_PHIE,),
    "porosity_shale": ("PHIE", "VSH"),
    "power_shale": (_LOG_PHIE, _LOG_VSH),
}
_ON_LOGS = ("multiple", "stepwise")
_USUAL_LOGS = ("GR", "RHOB", "NPHI", "DT", "log10(RT)")
SCALED = ("porosity_shale", *_ON_LOGS)
"""The methods that can be fitted to raw K."""

parsed = cache(formulas.parse)


class Recipe(NamedTuple):
    """The settings that decide a fit, as text."""

    method: str
    predictors: tuple[str, ...] = ()
    scale: str = "logarithmic"
    by: tuple[str, ...] = ()
    wells: tuple[str, ...] = ()
    where: str = ""
    validation: str = "auto"

    def __str__(self) -> str:
        def shown(value: str | tuple[str, ...]) -> str:
            return value if isinstance(value, str) else f"[{', '.join(value)}]"

        given = [(k, v) for k, v in self._asdict().items() if v != self._field_defaults.get(k)]
        return ", ".join(f"{key}: {shown(value)}" for key, value in given)

    def to_json(self) -> str:
        """The recipe as a table holds it."""
        return json.dumps(self)

    @classmethod
    def from_json(cls, text: str) -> "Recipe":
        """The recipe that ``to_json`` wrote."""
        return cls._make(tuple(v) if isinstance(v, list) else v for v in json.loads(text))

    def candidates(self) -> dict[str, tuple[str, ...]]:
        """The methods to fit, the simplest first, each with its predictors."""
        every = _LAWS | dict.fromkeys(_ON_LOGS, self.predictors or _USUAL_LOGS)
        return every if self.method == "auto" else {self.method: every[self.method]}

    def may_omit_logs(self, method: str) -> bool:
        """Whether a method makes do with those of its predictors that the plugs have."""
        return method in _ON_LOGS and not self.predictors

    def all_predictors(self) -> list[str]:
        """The predictors of every candidate."""
        return list(dict.fromkeys(p for some in self.candidates().values() for p in some))

    def curves(self) -> list[str]:
        """The curves from which the predictors and groups follow."""
        named = [curve for text in self.all_predictors() for curve in parsed(text).curves]
        return named + ["ZONE"] * ("zone" in self.by) + ["LITH"] * ("lithology" in self.by)

    def groups(self, well: str, zone: NDArray[Any], lithology: NDArray[Any]) -> NDArray[np.object_]:
        """The group of each row, such as ``well A, zone Hugin``."""
        columns = {"well": np.full(len(zone), well, object), "zone": zone, "lithology": lithology}

        @cache
        def label(*names: str | None) -> str:
            parts = zip(self.by, names, strict=True)
            return ", ".join(f"{key} {name}" if name else f"no {key}" for key, name in parts)

        if not self.by:
            return np.full(len(zone), ALL, object)
        return np.array(list(map(label, *(columns[key] for key in self.by))), object)


def keys(settings: PermeabilitySettings) -> Iterable[str]:
    """The keys that a fitted method uses."""
    yield from ("method", "by", "wells", "where", "validation")
    yield from ["predictors"] * (settings.method in ("auto", *_ON_LOGS))
    yield from ["scale"] * (settings.method in ("auto", *SCALED))


def recipe_of(settings: PermeabilitySettings) -> Recipe:
    """The recipe of a fitted method."""
    used = set(keys(settings))
    return Recipe(
        settings.method,
        tuple(dict.fromkeys(map(str, settings.predictors))) if "predictors" in used else (),
        settings.scale if "scale" in used else "logarithmic",
        tuple(key for key in ("well", "zone", "lithology") if key in settings.by),
        tuple(sorted(settings.wells)),
        str(settings.where or ""),
        settings.validation,
    )


def curves_read(settings: PermeabilitySettings) -> list[str]:
    """Every curve that a fitted method names."""
    return [*recipe_of(settings).curves(), *(settings.where.curves if settings.where else ())]
