"""What a file holds, by its content alone: tops, surveys, plugs, pressures or wells' places."""

from collections.abc import Callable
from contextlib import suppress
from typing import Literal, NamedTuple

from lithoflow.errors import InputError
from lithoflow.formats.datasets import cores, pressures, surveys, tops
from lithoflow.formats.datasets.locations import is_locations
from lithoflow.formats.datasets.special_core import capillary, electrical
from lithoflow.formats.datasets.tops_columns import depth_column, find_zone
from lithoflow.formats.logs.las.tops import has_tops
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Table, read_tables
from lithoflow.formats.tables.options import NO_OPTIONS
from lithoflow.formats.tables.wells import wells_in

Kind = Literal["tops", "survey", "core", "pressures", "locations", "capillary", "electrical"]

SPECIAL_CORE = {"capillary": "capillary pressure curves", "electrical": "electrical plugs"}
"""The kinds that are only pointed out, since their fits need the user's choices."""

_PARAMETERS = ("shale.gr_", "porosity.matrix", "saturation.rw")
"""How headers begin in a table of parameters, whose WELL, ZONE and TOP could pass for tops."""


class Content(NamedTuple):
    """One kind of data in a file."""

    kind: Kind
    wells: tuple[str, ...]
    """As the file spells them, in a column, a title or the name of a sheet."""
    problem: str | None = None
    """Why its reader refuses it, if it does."""


def recognise(source: Source) -> list[Content]:
    """Each kind of data that a file holds. A table of logs may pass for a survey or for cores."""
    if has_tops(source):
        return [_content("tops", source)]
    try:
        tables = read_tables(source, NO_OPTIONS, lambda table: _kind(table) is not None)
    except InputError:
        return []
    kinds = [_kind(table.select(range(len(table.lines)), notes=[])) for table in tables]
    found = [_content(kind, source) for kind in dict.fromkeys(kinds) if kind in _READERS]
    found += [Content(kind, ()) for kind in dict.fromkeys(kinds) if kind in SPECIAL_CORE]
    if places := [table for table, kind in zip(tables, kinds, strict=True) if kind == "locations"]:
        with suppress(InputError):
            found.append(Content("locations", tuple(wells_in(places))))
    return found


def _kind(table: Table) -> Kind | None:
    if any(header.lower().startswith(_PARAMETERS) for header in table.headers):
        return None
    tests: dict[Kind, Callable[[Table], bool]] = {
        "survey": surveys.is_survey,
        "capillary": capillary.has_curves,  # before cores, since its rows may repeat a plug's
        "pressures": pressures.is_pressures,  # before tops, since tests have zones and depths
        "tops": _is_tops,
        "core": cores.is_core,
        "electrical": electrical.has_measurements,
        "locations": is_locations,
    }
    for kind, test in tests.items():
        with suppress(InputError):
            if test(table):
                return kind
    return None


def _is_tops(table: Table) -> bool:
    """Tops with a fault in a row are still tops, so that the fault is reported."""
    if tops.are_tops(table):
        return True
    zone = find_zone(table) if table.has_header else None
    if not zone or not depth_column(table.without([zone])) or cores.is_core(table):
        return False
    return tops.is_refused(table)


def _content(kind: Kind | None, source: Source) -> Content:
    assert kind is not None
    wells: list[str] = []
    try:
        _READERS[kind](source, wells)
    except InputError as error:
        return Content(kind, tuple(wells), str(error))
    return Content(kind, tuple(wells))


def _try_tops(source: Source, wells: list[str]) -> None:
    found, _ = tops.read_tops(source, NO_OPTIONS, "m")
    wells += dict.fromkeys(top.well for top in found if top.well)


def _try_survey(source: Source, wells: list[str]) -> None:
    """In a file of several wells, one well's fault is left for that well to meet."""
    wells += surveys.survey_wells(source, NO_OPTIONS)
    if len(wells) < 2:
        surveys.read_survey(source, NO_OPTIONS, "m")


def _try_core(source: Source, wells: list[str]) -> None:
    wells += cores.core_wells(source, NO_OPTIONS)
    if len(wells) < 2:
        cores.read_plugs(source, NO_OPTIONS, "m", wells or ["?"], shared=False)


def _try_pressures(source: Source, wells: list[str]) -> None:
    wells += pressures.pressure_wells(source, NO_OPTIONS)
    for table in pressures.pressure_tables(source, NO_OPTIONS) if len(wells) < 2 else ():
        pressures.read_tests(table, "m")


_READERS: dict[Kind | None, Callable[[Source, list[str]], None]] = {
    "tops": _try_tops,
    "survey": _try_survey,
    "core": _try_core,
    "pressures": _try_pressures,
}
