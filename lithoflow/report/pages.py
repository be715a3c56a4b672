"""Which pages there are, and which sections each has."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lithoflow.report.blocks import Gallery, Log, Page, Section
from lithoflow.report.field import Field
from lithoflow.report.grids import figure
from lithoflow.report.logs import log_data
from lithoflow.report.overview import totals
from lithoflow.report.published import Tables
from lithoflow.report.topics import (
    attention,
    carbonates,
    composite,
    cores,
    edits,
    first_look,
    gravity,
    inventory,
    laboratory,
    maps,
    nmr,
    other_tables,
    parameters,
    pay,
    permeability,
    picks,
    prediction,
    pressures,
    reference,
    saturation_height,
    scenarios,
    special_core,
    uncertainty,
)
from lithoflow.report.well import Well
from lithoflow.storage.columns import is_missing

FieldPage = Callable[[Field], Page]

_TOPICS = (
    pressures,
    maps,
    *(attention, carbonates, cores, edits, gravity, inventory, laboratory, nmr),
    *(parameters, pay, permeability, reference, scenarios, uncertainty),
    saturation_height,
    special_core,
    prediction,
)
CLAIMED = {"versions", *(name for topic in _TOPICS for name in topic.TABLES)}
"""The tables that a topic shows, or the foot of each page. Any other is shown as it is."""

_ALERTS = {
    "stale": "Stale: this page shows an earlier run's results. They do not follow the project "
    "as it now stands; the messages say why.",
    "none": "This well has no results; the messages say why.",
}


class _Subject(NamedTuple):
    """A page of its own, made from the tables of one topic."""

    title: str
    tables: tuple[str, ...]
    sections: Callable[[Tables], list[Section]]


_SUBJECTS = {
    "permeability.html": _Subject(
        "Permeability models", permeability.TABLES, permeability.sections
    ),
    "pressures.html": _Subject("Pressures", pressures.TABLES, pressures.sections),
    "saturation-height.html": _Subject(
        "Saturation-height", saturation_height.TABLES, saturation_height.sections
    ),
    "prediction.html": _Subject("Predicted logs", prediction.TABLES, prediction.sections),
    "laboratory.html": _Subject("Laboratory", laboratory.TABLES, laboratory.sections),
    "special-core.html": _Subject("Special core", special_core.TABLES, special_core.sections),
}


def well_page(well: Well) -> tuple[Page, dict[str, Any] | None]:
    """A well's page, and the data of its logs."""
    logged = bool(well.curves)
    drawn = composite.with_drawn_curves(well)
    views = {
        "composite": composite.tracks(drawn),
        "detail": composite.tracks(drawn, "detail"),
        "brief": composite.brief_tracks(well),
        "scenarios": scenarios.tracks(well),
    }
    if predicted := prediction.tracks(well):
        views["predicted"] = predicted
    messages = attention.of_well(well)
    log = Section("Log", Log(well.stem, "composite", composite.CAPTION) if logged else None)
    detail = Log(well.stem, "detail", composite.caption(views["detail"]))
    sections = [
        log,
        Section("Zones", pay.of_well(well), pay.of_groups(well.tables)),
        *_if_any(well, edits.TABLES, edits.section),
        reference.section(well.tables),
        Section("Predicted", prediction.log(well) if predicted else None),
        Section("More tracks", detail if any(views["detail"]) else None),
        *_if_any(well, nmr.TABLES, nmr.section),
        picks.section(well),
        *_if_any(well, (*cores.TABLES, "permeability_validation"), cores.section),
        *_if_any(well, uncertainty.TABLES, uncertainty.section),
        *_if_any(well, pressures.TABLES, pressures.section),
        *_if_any(well, saturation_height.TABLES, saturation_height.section),
        *carbonates.sections(well),
        *_if_any(well, gravity.TABLES, gravity.section),
        scenarios.section(well, drawn=any(views["scenarios"])),
        Section("Conditioning", *inventory.conditioning(well)),
        other_tables.section(well.tables.without(CLAIMED), name_wells=False),
        parameters.section(well.tables["parameters"]),
    ]
    sections.insert(2 if well.status == "current" else 0, messages)
    page = Page(well.name, sections, _well_facts(well), _ALERTS.get(well.status, ""))
    return page, log_data(drawn, views) if logged else None


def titles(page: Page, data: dict[str, Any] | None) -> list[str]:
    """Those of the plots and tracks that a well's page shows."""
    galleries = [b for section in page.sections for b in section.blocks if isinstance(b, Gallery)]
    tracks = [track["title"] for view in (data or {}).get("views", {}).values() for track in view]
    return [*tracks, *(plot.title for gallery in galleries for plot in gallery.plots if plot)]


def _if_any(well: Well, tables: Collection[str], make: Callable[[Well], Section]) -> list[Section]:
    """A section, if the well has any of its tables. Making empty ones would slow every page."""
    return [make(well)] if well.tables.only(tables) else []


def field_pages(field: Field) -> dict[str, tuple[Any, FieldPage]]:
    """By file, what each page of the whole field is made from, and what makes it."""
    own = {file: field.tables.only(_SUBJECTS[file].tables) for file in links(field)}
    taken = {name for tables in own.values() for name in tables}
    rest = field.tables.without(taken)
    pages: dict[str, tuple[Any, FieldPage]] = {
        "index.html": ([links(field), rest.digest, field.coverage], _index)
    }
    for file, tables in own.items():
        pages[file] = [links(field), tables.digest], partial(_subject, _SUBJECTS[file], tables)
    return pages


def links(field: Field) -> dict[str, str]:
    """The pages of the whole field besides its first, with their titles."""
    return {file: s.title for file, s in _SUBJECTS.items() if field.tables.only(s.tables)}


def _subject(subject: _Subject, tables: Tables, field: Field) -> Page:
    stale = any(np.any(table["STALE"] == 1) for table in tables.values())
    return Page(subject.title, subject.sections(tables), alert=_ALERTS["stale"] if stale else "")


def _index(field: Field) -> Page:
    of_field = field.tables["parameters"].where(is_missing(field.tables["parameters"]["WELL"]))
    sections = [
        first_look.section(field),
        *maps.sections(field),
        Section("Pay", pay.of_field(field), pay.of_groups(field.tables, field)),
        reference.section(field.tables, field),
        Section("Side by side", inventory.side_by_side(field)),
        Section("Wells", inventory.wells(field)),
        attention.of_field(field),
        other_tables.section(field.tables.without(CLAIMED), name_wells=True),
        parameters.section(of_field),
    ]
    statuses = field.tables["wells"]["STATUS"].tolist()
    counts = {"stale": statuses.count("stale"), "without results": statuses.count("none")}
    behind = " and ".join(f"{count:,} {state}" for state, count in counts.items() if count)
    alert = f"Not every well is up to date: {behind}. The totals leave such wells out."
    return Page(field.name, sections, first_look.facts(field), alert if behind else "")


def _well_facts(well: Well) -> list[tuple[str, str]]:
    depth, unit = well.curves["DEPTH"], well.depth_unit
    if not len(depth):
        return []
    logged = f"{figure(np.min(depth), unit)} to {figure(np.max(depth), unit)} {unit}"
    summary = well.tables["summary"]
    sums = totals(summary.columns, "WELL") if summary and well.status == "current" else []
    return [("Logged", logged), *(first_look.totals(sums[0], unit) if sums else [])]
