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
from lithoflow.tasks.evaluation.permeability.methods import METHODS, REGRESSIONS
from lithoflow.tasks.evaluation.permeability.settings import PermeabilitySettings

ALL = "all"
"""The group of every plug of a recipe."""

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
        every = {name: method.predictors for name, method in REGRESSIONS.items()}
        for name, method in REGRESSIONS.items():
            if self.predictors and "predictors" in method.keys:
                every[name] = self.predictors
        return every if self.method == "auto" else {self.method: every[self.method]}

    def may_omit_logs(self, method: str) -> bool:
        """Whether a method makes do with those of its predictors that the plugs have."""
        return "predictors" in REGRESSIONS[method].keys and not self.predictors

    def all_predictors(self) -> list[str]:
        """The predictors of every candidate."""
        return list(dict.fromkeys(p for some in self.candidates().values() for p in some))

    def nmr_predictors(self) -> set[str]:
        """Those of them that only the NMR models use."""
        own = (some for name, some in self.candidates().items() if REGRESSIONS[name].is_nmr)
        return {p for some in own for p in some} - set(self.predictors)

    def curves(self) -> list[str]:
        """The curves from which the predictors and groups follow."""
        named = [curve for text in self.all_predictors() for curve in parsed(text).curves]
        if "zone" in self.by:
            named.append("ZONE")
        if "lithology" in self.by:
            named.append("LITH")
        return named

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
    return ["method", "by", "wells", "where", "validation", *METHODS[settings.method].keys]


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
