"""A well's plugs, from a table or from curves among its logs."""

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.errors import InputError
from lithoflow.formats import units
from lithoflow.formats.datasets.cores import PROPERTIES, Plugs, likely_unit, read_plugs
from lithoflow.formats.tables import Measurements
from lithoflow.science.arrays import Array
from lithoflow.tasks.evaluation.core.settings import CoreSettings


def mnemonics(settings: CoreSettings) -> dict[str, list[str]]:
    """For each property, the curves that may hold it. A plain PERM or PHI is a log, not core."""
    usual = {
        name: [alias for alias in kind.aliases if alias.isupper()]
        for name, kind in PROPERTIES.items()
    }
    return usual | {name: [curve.upper()] for name, curve in settings.curves.items()}


def plugs_of(well: Well[CoreSettings]) -> Plugs:
    """The plugs, of which there may be none."""
    settings = well.settings
    file = settings.table or settings.field_table
    if file is None:
        return _from_curves(well)
    shared = settings.table is None
    return read_plugs(well.open(file), file.options(), well.depth_unit, well.names, shared=shared)


def _from_curves(well: Well[CoreSettings]) -> Plugs:
    found = {}
    for name, curves in mnemonics(well.settings).items():
        if curve := next((curve for curve in curves if curve in well), None):
            found[name] = _converted(well, name, curve)
        elif name in well.settings.curves:
            well.note("warning", f"there is no curve {curves[0]}, so the plugs have no {name}.")
    rows = ~np.isnan([np.full(well.size, np.nan), *found.values()]).all(axis=0)
    none = np.full(rows.sum(), np.nan)
    properties = {name: Measurements(values[rows], none, none) for name, values in found.items()}
    return Plugs(well["DEPTH"][rows], np.full(len(none), "", object), properties, [])


def _converted(well: Well[CoreSettings], name: str, curve: str) -> Array:
    unit, low, high, _ = PROPERTIES[name]
    way_out = f"Give its unit or its null with `ingest: {{units: {{{curve}: ...}}, nulls: ...}}`."
    if well[curve].dtype == object:
        raise InputError(f"{curve} holds text, so it cannot be the plugs' {name}.")
    if not (given := well.curves()[curve].unit):
        given = likely_unit(name, well[curve])
        well.note("assumed", f"{curve} has no unit, so {given} is used.")
    if not units.converts(given, unit):
        raise InputError(f"{curve} is in {given}, which is no unit of {name}. {way_out}")
    values = units.convert(well[curve], given, unit)
    if (wrong := (values < low) | (values > high)).any():
        first = wrong.argmax()
        raise InputError(
            f"{curve} is {well[curve][first]:g} {given} at {well['DEPTH'][first]:.2f} m, which is "
            f"not a possible {name}. {way_out}"
        )
    return values
