"""What data there are: each well's curves, what was done to them, and wells side by side."""

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Cell, Correlation, Grid, Heading, well_link
from lithoflow.report.field import Coverage, Field
from lithoflow.report.grids import cell, grid
from lithoflow.report.well import Well
from lithoflow.storage.columns import is_missing

TABLES = ("wells", "tops", "quality", "corrections", "normalisation")
_LOGS = ("GR", "SP", "CALI", "RT", "RMED", "RSHAL", "RXO", "RHOB", "NPHI", "PEF", "DT", "DTS")
_RESULTS = ("VSH", "PHIE", "PERM", "SW")
_COUNTED = {"core_plugs": "Core plugs", "gravity_stations": "Gravity stations, all surveys"}
_NEARLY_ALL = 90  # percent


def coverage_of(well: Well) -> Coverage:
    """The share of a well's depths at which each curve has a value, if it has any."""
    names = sorted(well.curves.columns.keys() - {"WELL", "STALE"})
    known = {name: int(np.count_nonzero(~is_missing(well.curves[name]))) for name in names}
    return {name: count / len(well.curves) for name, count in known.items() if count}


def wells(field: Field) -> Grid:
    """A row for each well, with the curves that it has."""
    present = {name for coverage in field.coverage.values() for name in coverage}
    names = [name for name in (*_LOGS, *_RESULTS) if name in present]
    counts = {
        label: {well: len(rows) for well, rows in field.tables[table].groups("WELL").items()}
        for table, label in _COUNTED.items()
        if field.tables[table]
    }
    rows = [
        [
            field.cell(well),
            *(_share(coverage.get(name)) for name in names),
            cell(len(coverage) or None)._replace(hint=", ".join(coverage)),
            *(cell(count.get(well)) for count in counts.values()),
        ]
        for well, coverage in field.coverage.items()
    ]
    headings = [Heading("Well"), *(Heading(name, "%", style="number") for name in names)]
    headings += [Heading(label, style="number") for label in ["All curves", *counts]]
    caption = "The share of each well's logged depths at which a curve has a value."
    caption += " Rest on the count of all its curves for their names."
    return Grid("", headings, rows, caption if names else "")


def side_by_side(field: Field) -> Correlation:
    """The wells that have logs, and the tops on which they can be hung: most pay first."""
    tops = {
        well: rows["ZONE"].tolist() for well, rows in field.tables["tops"].groups("WELL").items()
    }
    logged = [
        {"name": name, "stem": stem, "file": well_link(stem, ".js"), "zones": tops.get(name, [])}
        for name, stem in field.stems.items()
        if field.coverage[name]
    ]
    zones = colours.assign(field.tables["tops"]["ZONE"].tolist())
    pay = {
        zone: float(np.nansum(rows["PAY"]))
        for zone, rows in field.tables["summary"].groups("ZONE").items()
    }
    return Correlation(logged, dict(sorted(zones.items(), key=lambda z: -pay.get(z[0], 0))))


def conditioning(well: Well) -> list[Grid | None]:
    """What was flagged or changed before the logs were evaluated."""
    titles = {
        "quality": "Flagged samples",
        "corrections": "Environmental corrections",
        "normalisation": "Gamma-ray normalisation",
    }
    return [grid(title, well.tables[name]) for name, title in titles.items()]


def _share(share: float | None) -> Cell:
    if share is None:
        return cell(None)
    percent = 100 if share == 1 else min(max(round(100 * share), 1), 99)
    return Cell(str(percent), percent, "number all" if percent >= _NEARLY_ALL else "number some")
