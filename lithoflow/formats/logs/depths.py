"""Find the depth channel, check it against the header, and put the rows in increasing order."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import Code, counted
from lithoflow.formats.logs.channels import Channel, Curve, Floats, LogOptions, RawLogs, setting
from lithoflow.formats.logs.mnemonics import DEPTH, NO_UNIT, TIME_INDEXES, VERTICAL_DEPTHS
from lithoflow.formats.logs.nulls import null_depths, to_number
from lithoflow.formats.logs.recognition import matches
from lithoflow.formats.units import UnitError, convert, converts, spelling

_DEEPEST_WELL = 16000.0
_SLACK_STEPS = 2.5
_GAP = 500.0
_FEWEST_FOR_STRAY = 5
_VERTICAL = re.compile(r"(?i)\b(ss)?tvd|vertical depth")
_MEASURED = re.compile(r"(?i)\bmd\b|measured")


class Order(NamedTuple):
    """The file's rows by increasing depth, with the rows of one depth in order of preference."""

    rows: NDArray[np.intp]
    depths: Floats
    starts: NDArray[np.intp]

    def apply(self, values: NDArray[Any]) -> NDArray[Any]:
        """One value for each depth: the first of its rows that has one."""
        ordered = values[self.rows]
        if len(self.starts) == len(ordered):
            return ordered
        positions = np.where(_present(ordered), np.arange(len(ordered)), len(ordered))
        first = np.minimum.reduceat(positions, self.starts)
        return ordered[np.where(first < len(ordered), first, self.starts)]

    def depth_of_rows(self, count: int) -> Floats:
        """The depth of each of the file's rows; NaN for one that was left out."""
        depths = np.full(count, np.nan)
        repeats = len(self.starts) < len(self.rows)
        sizes = np.diff(self.starts, append=len(self.rows)) if repeats else 1
        depths[self.rows] = np.repeat(self.depths, sizes)
        return depths


def find_depth(raw: RawLogs, channels: dict[str, Channel], aliases: Sequence[str]) -> str:
    """The name of the channel that holds measured depth. ``aliases`` are the user's own."""
    first = next(iter(channels))
    known = DEPTH.aliases.split()
    for name in (*aliases, *([first] if first in known else known)):
        if name in channels:
            _report_vertical(raw, channels[name])
            return name
    line = channels[first].line
    if first in TIME_INDEXES or not converts(channels[first].unit, "m"):
        raise raw.error(
            f"the first curve, {first}, is not a depth, and no other is named as one. Logs against "
            f"time cannot be read. If a curve holds depth, {setting('curves', '{DEPTH: NAME}')}. "
            f"If the rows have no depths, {setting('row_step', '0.1524 m')}.",
            line,
        )
    _report_vertical(raw, channels[first])
    if not _is_vertical(channels[first]):
        raw.note("assumed", f"the first curve, {first}, was taken as measured depth.", line)
    return first


def of_rows(raw: RawLogs, step: float) -> Channel:
    """Depths for logs that have none."""
    raw.note("assumed", f"as row_step asks, the rows are put {step:g} m apart, from a depth of 0.")
    return Channel("ROW", "m", "", np.round(step * np.arange(len(raw.channels[0].values)), 6))


def _is_vertical(depth: Channel) -> bool:
    is_described = _VERTICAL.search(depth.description) and not _MEASURED.search(depth.description)
    return depth.mnemonic in VERTICAL_DEPTHS or bool(is_described)


def _report_vertical(raw: RawLogs, depth: Channel) -> None:
    if _is_vertical(depth):
        text = (
            f"{depth.mnemonic} was used as measured depth, which is right only in a vertical well"
        )
        if depth.mnemonic not in VERTICAL_DEPTHS:
            text += f": it is described as '{depth.description[:60]}'"
        raw.note("warning", f"{text}.", depth.line)


def read_depth(
    raw: RawLogs, channel: Channel, unit: str | None, nulls: tuple[float, ...], options: LogOptions
) -> tuple[Curve, Order, str]:
    """DEPTH in metres, the order of the rows, and the unit that the file's depths are in."""
    rows = np.flatnonzero(~null_depths(channel.values, nulls))
    if not len(rows):
        raise raw.error(f"no row has a depth in {channel.mnemonic}.", raw.line_of(0))
    if lost := len(channel.values) - len(rows):
        first = int(np.setdiff1d(np.arange(len(channel.values)), rows)[0])
        raw.note("warning", f"left out {counted(lost, 'row')} with no depth.", raw.line_of(first))
    written = channel.values[rows]
    unit = unit or _stated_unit(raw, channel, written, options.depth_unit)
    try:
        metres = convert(written, unit, "m")
    except UnitError as error:
        raise raw.error(
            f"for the depth, {error}; {_unit_setting(channel)}.", channel.line
        ) from error
    is_too_deep = np.abs(metres).max() > _DEEPEST_WELL
    if is_too_deep and written[0] in (0, 1) and (np.diff(written) == 1).all():
        text = f"{channel.mnemonic} only counts the rows, so no depth or thickness is true"
        raw.note("warning", f"{text}. Give their spacing: {setting('row_step', '0.1524 m')}.")
    elif is_too_deep:
        row = rows[np.abs(metres).argmax()]
        raise raw.error(
            f"a depth of {channel.values[row]:g} {unit} is beyond any well. Correct the row or, "
            f"if the unit is wrong, {_unit_setting(channel)}.",
            raw.line_of(row),
        )
    order = _order(raw, channel, rows, metres, options)
    _compare_header(raw, written, unit)
    _check_spread(raw, order)
    how = f"from {channel.mnemonic} in {unit}"
    if order.rows[0] > rows[0]:
        how += ", logged upward"
    curve = Curve(order.depths, "m", DEPTH.description, channel.mnemonic, channel.unit, how)
    return curve._replace(is_vertical=_is_vertical(channel)), order, unit


def report_repeats(raw: RawLogs, order: Order, curves: list[Channel], options: LogOptions) -> None:
    """Say that depths were repeated, and warn if that cost any value."""
    repeats = len(order.rows) - len(order.starts)
    if not repeats:
        return
    sizes = np.diff(order.starts, append=len(order.rows))
    differs = np.zeros(len(order.rows), dtype=bool)
    for channel in curves:
        values = channel.values[order.rows]
        differs |= _present(values) & (values != np.repeat(order.apply(channel.values), sizes))
    text = f"merged {counted(repeats, 'row')} with a repeated depth"
    if options.overlap is None and differs.sum() > 2 * len(order.starts):
        raise raw.error(
            "most rows repeat a depth with other values, as in a log against time. To keep one row "
            f"for each depth, {setting('overlap', 'first')} (or last).",
            raw.line_of(order.rows[differs.argmax()]),
        )
    if differs.any() and options.overlap is None:
        raw.note(
            "warning",
            f"{text}. Where their values differ the first was kept; for the last, "
            f"{setting('overlap', 'last')}.",
            raw.line_of(order.rows[differs.argmax()]),
        )
    else:
        raw.note("info", f"{text}.")


def _present(values: NDArray[Any]) -> NDArray[np.bool_]:
    return values.astype(bool) if values.dtype == object else ~np.isnan(values)


def _unit_setting(channel: Channel) -> str:
    return setting("units", f"{{{channel.mnemonic}: ft}}") + " or m, whichever is true"


def _header_depth(raw: RawLogs, key: str) -> tuple[float | None, str]:
    text, unit = raw.header.get(key, ("", ""))
    value = to_number(text.replace(",", "."))
    return (None if value in raw.nulls else value), (unit if converts(unit, "m") else "")


def _stated_unit(raw: RawLogs, channel: Channel, written: Floats, bare_unit: str) -> str:
    start, header_unit = _header_depth(raw, "STRT")
    if spelling(channel.unit) in NO_UNIT:
        if raw.is_table:
            text = f"the depth has no unit, and was read in {bare_unit}; {_unit_setting(channel)}."
            raw.note("warning", text, code=Code.NO_DEPTH_UNIT)
            return bare_unit
        if not header_unit:
            raise raw.error(f"the depth has no unit; {_unit_setting(channel)}.", channel.line)
        text = f"{channel.mnemonic} has no unit, so that of STRT ({header_unit}) was used."
        raw.note("assumed", text, channel.line)
        return header_unit
    if header_unit and converts(channel.unit, "m"):
        scale = convert(1.0, header_unit, channel.unit)
        ends = written[[0, -1]]
        # Two units are no conflict if the header gives the same depths in the other one.
        if abs(scale - 1) > 1e-4 and not (start and np.isclose(start * scale, ends, 0.02).any()):
            raise raw.error(
                f"{channel.mnemonic} is in {channel.unit} but STRT is in {header_unit}, and the "
                f"numbers do not show which is right; {_unit_setting(channel)}.",
                channel.line,
            )
    return channel.unit


def _order(
    raw: RawLogs, channel: Channel, rows: NDArray[np.intp], depths: Floats, options: LogOptions
) -> Order:
    steps = np.diff(depths)
    if (steps > 0).all():
        return Order(rows, depths, np.arange(len(rows)))
    onward = -depths if (steps < 0).sum() > (steps > 0).sum() else depths
    if (np.diff(onward) < 0).any():
        _check_first_column(raw, channel)
        if len(strays := _strays(onward)):
            row = rows[strays[0]]
            text = f"left out {counted(len(strays), 'row')} whose depth is out of sequence"
            raw.note("warning", f"{text} ({channel.values[row]:.10g} here).", raw.line_of(row))
            rows = np.delete(rows, strays)
            depths, onward = np.delete(depths, strays), np.delete(onward, strays)
    backward = np.diff(onward) < 0
    if backward.any() and options.overlap is None:
        raise raw.error(_why_it_turns(raw, backward), raw.line_of(rows[backward.argmax() + 1]))
    if options.overlap == "last":
        rows, depths, onward = rows[::-1], depths[::-1], -onward[::-1]
    if backward.any():
        keep = _outside_earlier_runs(onward)
        text = f"left out {counted((~keep).sum(), 'row')} where runs overlap."
        raw.note("warning" if keep.mean() < 0.5 else "info", text)
        rows, depths = rows[keep], depths[keep]
    ranks = np.argsort(depths, kind="stable")
    starts = np.flatnonzero(np.diff(depths[ranks], prepend=-np.inf) > 0)
    return Order(rows[ranks], depths[ranks][starts], starts)


def _check_first_column(raw: RawLogs, depth: Channel) -> None:
    """A gamma ray that rises in even steps is the depth, listed in the wrong place."""
    first = raw.channels[0]
    if first.values is depth.values or first.values.dtype == object or len(first.values) < 3:
        return
    steps = np.diff(first.values)
    even = steps[0] != 0 and (np.abs(steps - steps[0]) <= abs(steps[0]) / 100).all()
    if even and matches(first.mnemonic.upper(), first.unit, first.description):
        raise raw.error(
            f"{depth.mnemonic} goes up and down, while {first.mnemonic} runs in even steps as a "
            "depth does. The curves seem to be listed in another order than the columns. Correct "
            "the list.",
            depth.line,
        )


def _strays(depths: Floats) -> NDArray[np.intp]:
    """The positions of a few lone depths that do not lie between their neighbours."""
    padded = np.concatenate([[-np.inf], depths, [np.inf]])
    turns = np.flatnonzero(np.diff(depths) < 0)
    too_deep = padded[turns] < padded[turns + 2]
    too_shallow = padded[turns + 1] < padded[turns + 3]
    # If either row of a turn could be the wrong one, it may as well be where two runs meet.
    strays: NDArray[np.intp] = np.where(too_deep, turns, turns + 1)[too_deep != too_shallow]
    few = len(depths) >= _FEWEST_FOR_STRAY and len(strays) <= max(1, len(depths) // 100)
    return strays if few else strays[:0]


def _why_it_turns(raw: RawLogs, backward: NDArray[np.bool_]) -> str:
    cause = "the depth turns back at this row"
    if backward.sum() > max(2, len(backward) / 10):
        return f"{cause}, and at {backward.sum() - 1:,} others. Sort the rows by well and depth."
    if raw.is_table and not raw.well:
        cause += ". If the table holds several wells, name their column: `columns: {well: HEADER}`"
    return (
        f"{cause}. If it is a slip, correct it. If the file holds overlapping runs of one well, "
        f"{setting('overlap', 'first')} (or last) to say which run to keep."
    )


def _outside_earlier_runs(depths: Floats) -> NDArray[np.bool_]:
    """Rows beyond the interval covered by the runs before their own. Runs never interleave."""
    keep = np.ones(len(depths), dtype=bool)
    bounds = [0, *(np.flatnonzero(np.diff(depths) < 0) + 1), len(depths)]
    ranks = np.argsort(depths)
    ranked = depths[ranks]
    covered = np.zeros(len(depths), dtype=bool)
    for start, end in pairwise(bounds):
        run = depths[start:end]
        keep[start:end] = ~covered[np.searchsorted(ranked, run)]
        covered[np.searchsorted(ranked, run[0]) : np.searchsorted(ranked, run[-1], "right")] = True
    return keep


def _compare_header(raw: RawLogs, written: Floats, unit: str) -> None:
    """The data are always believed; a header that promises more may mean a truncated file."""
    first, last = float(written[0]), float(written[-1])
    start, stop = (_in_data_unit(raw, key, unit, first, last) for key in ("STRT", "STOP"))
    if start in (None, first) and stop in (None, last):
        return
    step = float(np.median(np.abs(np.diff(written)))) if len(written) > 1 else 0.0
    slack = max(_SLACK_STEPS * step, convert(0.01, "m", unit))
    if start is None or stop is None:
        start, stop = (first if start is None else start), (last if stop is None else stop)
    elif (stop - start) * (last - first) < 0:
        start, stop = stop, start
    direction = np.sign(last - first) or np.sign(stop - start)
    # A few rows off a long log are a loosely written header, not a truncated file.
    if (stop - last) * direction > max(slack, min(10 * step, abs(last - first) / 100)):
        raw.note(
            "warning",
            f"the data end at {last:.10g} {unit}, but STOP says {stop:.10g}. "
            "The file may have been cut short; compare it with its source.",
            raw.line_of(-1),
            code=Code.CUT_SHORT,
        )
    elif max(abs(start - first), abs(stop - last)) > slack:
        raw.note(
            "info",
            f"the header says {start:.10g} to {stop:.10g} {unit}, but the data, which were used, "
            f"run from {first:.10g} to {last:.10g}.",
        )


def _in_data_unit(raw: RawLogs, key: str, unit: str, first: float, last: float) -> float | None:
    value, header_unit = _header_depth(raw, key)
    if value is None or not header_unit:
        return value
    # The user may have corrected a unit that the header shares.
    readings = (convert(value, header_unit, unit), value)
    return min(readings, key=lambda depth: abs(depth - (first if key == "STRT" else last)))


def _check_spread(raw: RawLogs, order: Order) -> None:
    if order.depths[-1] <= 0 and order.depths[0] < 0:
        text = "the depths are negative, so they may be elevations and not measured depths."
        raw.note("warning", text)
    steps = np.diff(order.depths)
    if len(steps) > 2 and steps.max() > _GAP and steps.max() > 100 * np.median(steps):
        at = int(steps.argmax())
        raw.note(
            "warning",
            f"the depth jumps from {order.depths[at]:g} to {order.depths[at + 1]:g} m.",
            raw.line_of(order.rows[order.starts[at + 1]]),
        )
