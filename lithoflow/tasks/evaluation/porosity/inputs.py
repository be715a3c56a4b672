"""What porosity is computed from, before any correction for hydrocarbon."""

from collections.abc import Iterator

from lithoflow.engine.well import Depths
from lithoflow.parameters.formulas import Formula
from lithoflow.science.estimates import Estimate
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.estimates.settings import scope_key
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.evaluation.porosity.methods import LOGS, METHODS
from lithoflow.tasks.evaluation.porosity.settings import PorositySettings

FITTED = ("matrix_density", "matrix_dt")


def keys(settings: PorositySettings) -> Iterator[str]:
    """The keys that affect it."""
    yield from ("method", "matrix", "matrix_density", "fluid_density", "neutron_tool")
    yield from ("sonic", "matrix_dt", "fluid_dt", *settings.shale_points())
    yield from (*METHODS[settings.method].keys, *scope_key(settings))
    if settings.sonic == "wyllie":
        yield "compaction"


def needs(settings: PorositySettings) -> Iterator[str]:
    """The curves that it cannot do without."""
    method = METHODS[settings.method]
    yield from method.needs
    if settings.shale_points():
        yield "VSH"
    if "formula" in method.keys and isinstance(settings.formula, Formula):
        yield from (LOGS.get(name, name) for name in settings.formula.needs)


def optional(settings: PorositySettings) -> Iterator[str]:
    """What it reads if it is there."""
    yield from (*LOGS.values(), "header", *METHODS[settings.method].optional)
    yield from rock_settings.shale_finders(settings, settings.shale_points())
    yield from (*lookup.reads(settings, FITTED), *zones.reads(settings, FITTED))


def sections(settings: PorositySettings) -> list[str]:
    """The sections that find its matrix."""
    return [*lookup.sections(settings, FITTED), *zones.sections(settings, FITTED)]


def estimate(key: str, depths: Depths[PorositySettings]) -> Estimate:
    """The value of a matrix key or a shale point."""
    if key in FITTED:
        return rock_settings.estimated_matrix(key, depths)
    return rock_settings.shale_reading(depths, rock_settings.SHALE_POINTS[key])
