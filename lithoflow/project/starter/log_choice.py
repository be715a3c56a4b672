"""Which files of a folder are input logs, and in what order."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lithoflow.formats.archives import splits
from lithoflow.project.field_tables import finder_of
from lithoflow.project.file_names import name_in_path, own_words, stem_of, without_suffix
from lithoflow.project.folder_scan import (
    MOST_RESULTS_IN_LOGS,
    Item,
    leave_out_interpretation,
)
from lithoflow.project.log_traits import BASIC_LOGS, LogTraits
from lithoflow.project.well_matching import FoundWell

MOST_LISTED = 30
"""How many log files a first project file names one by one, for one reason."""
_VERTICAL = re.compile(r"(?i)(?<![a-z])(ss)?tvd(ss)?(?![a-z])")
_REPEAT = re.compile(r"(?i)(?<![a-z])(repeat|rpt)(?![a-z])")
_SLACK = 5.0  # m by which two exports of one log may differ in length


class Ranking(NamedTuple):
    """A well's files by priority, and whether the order of their names would give other logs."""

    files: list[Item]
    differs: bool


def leave_out_duplicates(items: Sequence[Item]) -> None:
    """Of files with the same content, keep one; for choice, one that is not packed."""
    first: dict[tuple[str, str], Item] = {}
    for item in sorted(items, key=lambda item: (_is_packed(item), len(item.path), item.path)):
        if not (item.is_logs and item.logs):
            continue
        # Files that name no well are of the wells that their paths name.
        is_named = bool(item.logs[0].well)
        kept = first.setdefault((item.digest, "" if is_named else stem_of(item.path)), item)
        if kept is not item and (is_named or _is_packed(item)):
            item.is_logs, item.contents = False, []
            item.leave_out(f"it is the same as {kept.path}")


def _is_packed(item: Item) -> bool:
    return bool(splits(item.path)) or item.path.lower().endswith(".gz")


def join_unnamed(items: Mapping[str, Item], wells: Mapping[str, FoundWell]) -> None:
    """Give a file that names no well, or is unreadable, to the well that its path names."""

    alone = {}
    for name, well in wells.items():
        item = items[well.entries[0].file.file]
        has_name = item.well or well.entries[0].aliases or any(logs.well for logs in item.logs)
        if name in (stem_of(item.path), without_suffix(item.path)) and not has_name:
            alone[name] = item
    alone = {name: item for name, item in alone.items() if len(wells[name].entries) == 1}
    finder = finder_of({name: well for name, well in wells.items() if name not in alone})
    for item in alone.values():
        item.well = finder.of_file(item.path, by_name_only=True)
    # A well in J-3/logs.csv is better called J-3, as long as the list of such files stays short.
    filed = [item for item in alone.values() if not (item.well or own_words(stem_of(item.path)))]
    for item in filed if len(filed) <= MOST_LISTED else ():
        if any(map(str.isdigit, name := name_in_path(item.path))):
            item.well = name


def leave_out_vertical(items: Mapping[str, Item], wells: Mapping[str, FoundWell]) -> None:
    """A copy of a log against vertical depth would be spliced in as other rock."""
    for well in wells.values():
        files = logs_of(well, items)
        vertical = [item for item, logs in files if _is_vertical(item, logs)]
        for item in vertical if len(vertical) < len(files) else ():
            item.is_logs = False
            reason = f"it is against vertical depth, and {well.name} has logs in measured depth"
            item.leave_out(reason, needs_attention=True)


def _is_vertical(item: Item, logs: LogTraits) -> bool:
    """A file may also have TVD in its name because it has that curve."""
    is_named = _VERTICAL.search(stem_of(item.path)) and not any(map(_VERTICAL.search, logs.others))
    return len(item.logs) == 1 and (logs.is_vertical or bool(is_named))


def leave_out_interpretations(items: Mapping[str, Item], wells: Mapping[str, FoundWell]) -> None:
    """An interpretation is an input only where it has a basic log that its well otherwise lacks."""
    needed: dict[Item, bool] = {}
    for well in wells.values():
        files = logs_of(well, items)
        measured = [logs for item, logs in files if not (logs.computed or item.is_table)]
        for item, logs in files:
            if logs.computed:
                basic = logs.curves & BASIC_LOGS
                adds = any(not _is_covered(curve, logs, measured) for curve in basic)
                # A flag or two beside other logs makes no interpretation.
                is_logs = logs.curves - {"BS"} and all("FLAG" in name for name in logs.computed)
                needed[item] = needed.get(item, False) or adds or bool(is_logs)
            else:
                needed[item] = True
    for item in [item for item, is_needed in needed.items() if not is_needed]:
        leave_out_interpretation(item)


def _is_covered(curve: str, logs: LogTraits, others: Sequence[LogTraits]) -> bool:
    reached = logs.span[0]
    spans = sorted(other.span for other in others if curve in other.curves)
    for top, base in spans:
        if top <= reached + _SLACK:
            reached = max(reached, base)
    return bool(spans) and reached >= logs.span[1] - _SLACK


def logs_of(well: FoundWell, items: Mapping[str, Item]) -> list[tuple[Item, LogTraits]]:
    """A well's files that can be read, by priority, each with that well's logs in it."""
    found = []
    for entry in well.entries:
        item = items[entry.file.file]
        if logs := item.logs_of(entry.key[1]):
            found.append((item, logs))
    return found


def rankings(items: Mapping[str, Item], wells: Mapping[str, FoundWell]) -> list[Ranking]:
    """The best order of the files of each well that has several."""
    found = []
    for well in wells.values():
        if len(files := logs_of(well, items)) > 1:
            ranked = sorted(files, key=_rank)
            # The first file also sets the depth grid.
            matters = _overlap([logs for _, logs in files]) or not files[0][1].is_dense
            found.append(Ranking([item for item, _ in ranked], matters and ranked != files))
    return found


def _rank(file: tuple[Item, LogTraits]) -> tuple[bool, bool, bool, int, bool, str]:
    """A table is most often an export, so it comes after the file that it is from."""
    item, logs = file
    is_dlis = item.path.lower().removesuffix(".gz").endswith(".dlis")
    is_result = len(logs.computed) > MOST_RESULTS_IN_LOGS
    is_repeat = bool(_REPEAT.search(item.path))
    return bool(item.well), is_result, is_repeat, -len(logs.curves), not is_dlis, item.path


def _overlap(files: Sequence[LogTraits]) -> bool:
    return any(
        one.curves & other.curves and one.span[0] < other.span[1] and other.span[0] < one.span[1]
        for at, one in enumerate(files)
        for other in files[:at]
    )
