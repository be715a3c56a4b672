"""How the field's page opens: pay by zone and well with its range, and what to check."""

from collections.abc import Sequence

from lithoflow.errors import counted
from lithoflow.report.blocks import Bar, Bars, Cell, Grid, Heading, Section
from lithoflow.report.field import Field
from lithoflow.report.grids import cell, figure
from lithoflow.report.overview import MOST_CHECKS, Remark, Totals, evaluated
from lithoflow.report.topics.attention import wells_cell

_MOST_BARS = 10
_NAMES = {"PAY": "Pay", "HC_COLUMN": "Hydrocarbon column"}
_CAPTION = (
    "Pay is along the hole, and the column is vertical. A line runs from the low case to the high, "
    "which follow from the span of what was estimated and are added over zones and wells."
)


def facts(field: Field) -> list[tuple[str, str]]:
    """How many wells were evaluated, and their totals."""
    overview = field.overview
    return [("Wells", evaluated(overview) or "none"), *totals(overview.field, field.depth_unit)]


def totals(of: Totals, unit: str) -> list[tuple[str, str]]:
    """Net, pay and column, each with any range."""
    found = []
    for name, label in {"NET": "Net", **_NAMES}.items():
        if name in of.sums:
            text, span = f"{figure(of.sums[name], unit)} {unit}", _span(of, name, unit)
            found.append((label, f"{text} ({span})" if span else text))
    return found


def section(field: Field) -> Section:
    """What a run says on screen, with a picture."""
    overview = field.overview
    return Section(
        "Overview",
        _picture(field),
        _remarks(field, "Wells that were not evaluated", overview.unevaluated),
        _remarks(field, "Most worth checking", overview.ranked),
        _remarks(field, "Other warnings" if overview.ranked else "Warnings", overview.unranked),
    )


def _picture(field: Field) -> Bars:
    overview, unit = field.overview, field.depth_unit
    wells = [well for well in overview.wells if overview.statuses[well.name] == "current"]
    sets = {}
    for name, kind, rows in (
        ("PAY", "zone", overview.zones),
        ("HC_COLUMN", "zone", overview.zones),
        ("HC_COLUMN", "well", wells),
    ):
        with_any = [row for row in rows if _ends(row, name)[1] > 0]
        shown = sorted(with_any, key=lambda row: -row.sums[name])[:_MOST_BARS]
        labels = [field.cell(row.name) if kind == "well" else Cell(row.name) for row in shown]
        title = f"{_NAMES[name]} by {kind}, {unit}"
        if len(shown) < len(with_any):
            title += f" (the largest of {counted(len(with_any), kind)})"
        sets[title] = _bars(shown, labels, name, unit)
    has_range = any(bar.span for bars in sets.values() for bar in bars)
    return Bars(sets, _CAPTION if has_range else _CAPTION.partition(" A line")[0])


def _bars(rows: Sequence[Totals], labels: Sequence[Cell], name: str, unit: str) -> list[Bar]:
    longest = max((max(row.sums[name], *_ends(row, name)) for row in rows), default=1)
    return [
        Bar(
            label,
            figure(row.sums[name], unit),
            _span(row, name, unit),
            *(round(100 * value / longest, 1) for value in (row.sums[name], *_ends(row, name))),
        )
        for row, label in zip(rows, labels, strict=True)
    ]


def _ends(row: Totals, name: str) -> tuple[float, float]:
    value = row.sums.get(name, 0)
    return row.sums.get(f"{name}_LOW", value), row.sums.get(f"{name}_HIGH", value)


def _span(row: Totals, name: str, unit: str) -> str:
    low, high = (figure(end, unit) for end in _ends(row, name))
    return "" if low == high else f"{low} to {high}"


def _remarks(field: Field, title: str, remarks: Sequence[Remark]) -> Grid:
    headings = [Heading("Wells"), Heading("Stage"), Heading("Message")]
    rows = []
    for remark in remarks:
        text = remark.text
        if remark.varies:
            text = f"For example, in {remark.wells[0]}: {text}" if remark.wells[1:] else f"{text} …"
        rows.append([wells_cell(field, remark.wells), cell(remark.stage, "text"), Cell(text)])
    if any(remark.at_stake for remark in remarks):
        headings.insert(0, Heading("Pay at stake", field.depth_unit, style="number"))
        for row, remark in zip(rows, remarks, strict=True):
            row.insert(0, cell(remark.at_stake, field.depth_unit))
    return Grid(title, headings, rows, fold=MOST_CHECKS)
