"""How far ``auto`` looks for its evidence."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import Auto, option

Scope: TypeAlias = Literal["well", "field"]

_FIELD_KEYS = ("gr_clean", "gr_shale", "rw", "rw_temperature")


@dataclass(frozen=True)
class ByZone(Auto):
    """The default of a key that follows ``matrix: auto``. A typed ``auto`` is matrix_fit's."""


class EstimateSettings(Section):
    """Where the estimates of gr_clean, gr_shale, matrix and rw come from."""

    section = "estimates"
    zonal = False

    scope: Scope = option(
        "well", "With field, auto is found for each zone, and draws on all wells."
    )
    lend_water: bool = option(
        False, "Whether zones whose rw is given still offer their water legs to the other zones."
    )


def inherited_scope() -> Any:
    """Declare ``scope`` in a section that takes it from ``estimates``."""
    return option("well", "Whether auto draws on the whole field. By default, that of estimates.")


def scope_key(settings: Section) -> list[str]:
    """``scope`` among the keys that a stage uses, if the user set it."""
    return ["scope"] if "scope" in settings.model_fields_set else []


def is_field_wide(settings: Section) -> bool:
    """Whether ``auto`` draws on all wells."""
    return vars(settings).get("scope") == "field"


def is_by_zone(settings: Section, key: str) -> bool:
    """Whether a key is estimated here, for each zone, and not picked over the whole well."""
    value = vars(settings).get(key)
    if key == "hydrocarbon_density":
        return isinstance(value, Auto)
    if key == "rw_temperature" and not is_by_zone(settings, "rw"):
        return False
    if key in _FIELD_KEYS and isinstance(value, Auto):
        return is_field_wide(settings) and value.lithology is None
    return isinstance(value, ByZone)


def any_by_zone(settings: Section, keys: Iterable[str]) -> bool:
    """Whether any of these keys is estimated for each zone."""
    return any(is_by_zone(settings, key) for key in keys)
