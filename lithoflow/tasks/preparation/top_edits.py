"""Moving, adding and removing single tops."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.errors import listed
from lithoflow.formats.names import zone_key
from lithoflow.parameters.document import suggestion
from lithoflow.tasks.preparation.edits.record import doubt_depths, record
from lithoflow.tasks.preparation.edits.settings import WrittenEdit
from lithoflow.tasks.preparation.zones import Tops, zones_at

_SAME_DEPTH = 1e-6  # m
_NEAR_LOGS = 1.0  # m


def edited_zones(tops: Tops, edits: Sequence[WrittenEdit]) -> list[str]:
    """The zones that a well will have, which are known before its tops are in measured depth."""
    zones = [zone for zone, _ in tops if zone is not None]
    for edit in edits:
        if edit.add_top:
            zones.append(_spelling(edit.add_top, tops, edits))
        elif edit.remove_top and (zone := _spelling(edit.remove_top, tops, edits)) in zones:
            zones.remove(zone)
    return zones


def edited_tops(well: Well[Any], tops: Tops, edits: Sequence[WrittenEdit]) -> Tops:
    """Tops in measured depth after the edits, which join those of curves in the table."""
    earlier = well.table("edits") or {}
    rows = [dict(zip(earlier, row, strict=True)) for row in zip(*earlier.values(), strict=True)]
    start, end = well["DEPTH"][0] - _NEAR_LOGS, well["DEPTH"][-1] + _NEAR_LOGS
    for edit in edits:
        zone, before = _spelling(edit.zone or "", well.settings.tops, edits), tops
        tops, done = _added(tops, zone, edit) if edit.add_top else _moved(tops, zone, edit)
        changed = zones_at(well["DEPTH"], tops) != zones_at(well["DEPTH"], before)
        rows.append(record(well, "ZONE", f"top of {zone} {done}", edit.reason, changed))
        if edit.depth is not None and not start <= edit.depth <= end:
            doubt_depths(well, edit, "an edit puts a top outside the logs", rows[-1])
    well.write_table("edits", rows)
    return tops


def _spelling(zone: str, tops: Tops, edits: Sequence[WrittenEdit]) -> str:
    """A zone's name as the tops have it, or else as it is first added."""
    names = [*(name for name, _ in tops), *(edit.add_top for edit in edits)]
    return next((name for name in names if name and zone_key(name) == zone_key(zone)), zone)


def _added(tops: Tops, zone: str, edit: WrittenEdit) -> tuple[Tops, str]:
    assert edit.depth is not None
    for name, depth in tops:
        if name and abs(depth - edit.depth) <= _SAME_DEPTH:
            raise edit.error(f"the top of {name} is at that depth. Move or remove it first.")
    others = [top for top in tops if abs(top[1] - edit.depth) > _SAME_DEPTH]
    in_order = sorted([*others, (zone, edit.depth)], key=lambda top: top[1])
    return tuple(in_order), f"added at {edit.length(edit.depth)}"


def _moved(tops: Tops, zone: str, edit: WrittenEdit) -> tuple[Tops, str]:
    """With the top at its new depth or, if the edit gives none, without it."""
    place = _place(tops, zone, edit)
    above, below, old = tops[:place], tops[place + 1 :], edit.length(tops[place][1])
    if edit.depth is None:
        rest = (*above, *below)
        return rest if any(name for name, _ in rest) else (), f"removed from {old}"
    if above and above[-1][0] is None and abs(above[-1][1] - edit.depth) <= _SAME_DEPTH:
        above = above[:-1]  # it closes the gap below the zone above
    passed = [top for top in above if top[1] > edit.depth - _SAME_DEPTH]
    for name, depth in passed[::-1] or [top for top in below if top[1] < edit.depth + _SAME_DEPTH]:
        what = f"the top of {name}" if name else "the base of a zone"
        raise edit.error(
            f"the top of {zone} would reach {what}, at {edit.length(depth)}. Move that first, or "
            "remove this top and add it again."
        )
    return (*above, (zone, edit.depth), *below), f"moved from {old} to {edit.length(edit.depth)}"


def _place(tops: Tops, zone: str, edit: WrittenEdit) -> int:
    places = [place for place, (name, _) in enumerate(tops) if name == zone]
    if not places:
        names = list(dict.fromkeys(name for name, _ in tops if name))
        hint = suggestion(zone, names) or f" It has {listed(names) or 'none'}."
        raise edit.error(f"the well has no top of '{zone}'.{hint}")
    depths = np.array([tops[place][1] for place in places])
    if len(places) > 1 and edit.near is None:
        where = listed([edit.length(depth) for depth in depths])
        raise edit.error(f"{zone} has tops at {where}. Say which with the key near.")
    return places[int(np.abs(depths - (edit.near or 0)).argmin())]
