"""From picks as geologists list them to one sequence of zones down each well."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from lithoflow.errors import Code, listed
from lithoflow.formats.names import well_key, zone_key
from lithoflow.formats.tables import Table
from lithoflow.formats.tables.headers import Reference

_TOP = re.compile(r"^(?:top(?: of)?|topo(?: d[aoe])?)[ _]+(?=\S)|(?<=\S)[ _]+topo?$", re.I)
_BASE = re.compile(
    r"^(?:base|bottom)(?: of| d[aoe])?[ _]+(?=\S)|(?<=\S)[ _]+(?:base|bottom)$", re.I
)
_END = re.compile(r"t\.?d\.?|total depth|base|bottom|profundidade final", re.I)
_GROUP = re.compile(r"\b(?:gp|group|grupo)\b|^sea ?(?:bed|floor)$", re.I)
_TAGGED = re.compile(r"(.*[a-z].* Fm\b.*) ([A-Z]{4,})")
# Depths that are listed with tops, but are not between two rocks.
_NOT_A_BOUNDARY = re.compile(
    r"(?<![^\W_])(?:(?-i:[OP]?(?:OWC|GOC|GWC|HWC|WOC|FWL|FOL)|ODT|WUT|GDT|OUT(?=$)|LKO|HKW|LKG|KOP"
    r"|\u0412\u041d\u041a|ГНК|ГВК)\d?|owc|goc|gwc|fwl|o/w|g/o|g/w|(?:oil|gas|water|fluid|hc)[\W_]*(?:oil|gas|water)?"
    r"[\W_]*contact|free[\W_]*water[\W_]*level|(?:oil|gas)[\W_]*down[\W_]*to|water[\W_]*up[\W_]*to"
    r"|contato [oó]leo.[aá]gua|casing|csg|shoe$|fault(?=[\W_]*\w{0,2}$)|kick[\W_]*off)(?![^\W_])",
    re.I,
)
# Surfaces that are picked for their own sake, and have no top to go with them.
_AGE = re.compile(r"ary\b|ceous|ssic|cene|zoic|ian\b|ferous|unconf|salt|scales|water|drift", re.I)
_SUBDIVISIONS = frozenset({"UPPER", "MIDDLE", "LOWER", "MAIN", "BASAL", "SAND", "SHALE", "VIII"})
_ABSENT = frozenset({"ER", "FO", "ERODED", "FAULTED OUT"})
_NOT_REACHED = frozenset({"NR", "NOT REACHED"})


class Top(NamedTuple):
    """Where a zone begins, in m. With no zone, the one above just ends here."""

    well: str | None
    zone: str | None
    depth: float
    line: int
    reference: Reference = "MD"
    tvd: float | None = None
    """The vertical depth that the file gives beside a measured one; likewise ``tvdss``."""
    datum: float | None = None
    """The height of the well's datum above sea level, if the file shows it."""
    tvdss: float | None = None


class Pick(NamedTuple):
    """A row of a tops table, as written. ``base`` is NaN where none is given."""

    well: str | None
    name: str
    depth: float
    base: float
    qualifier: str
    line: int
    reference: Reference = "MD"
    tvd: float | None = None
    tvdss: float | None = None

    @property
    def is_base(self) -> bool:
        return bool(_END.fullmatch(self.name) or _BASE.search(self.name)) and not (
            _TOP.search(self.name) or self.base > self.depth
        )

    @property
    def surface(self) -> str:
        """The zone whose top or base this is."""
        return (_BASE if self.is_base else _TOP).sub("", self.name)


def zone_boundaries(found: Sequence[tuple[Table, list[Pick]]]) -> list[list[Top]]:
    """For each table of a file, its wells' boundaries by depth.

    What was skipped or chosen goes to the notes.
    """
    first, every = found[0][0], [pick for _, picks in found for pick in picks]
    if others := [name for name in dict.fromkeys(p.name for p in every) if _is_no_boundary(name)]:
        first.note(
            "assumed", f"contacts, faults and casing points are not zones: {listed(others, 6)}."
        )
        every = [pick for pick in every if pick.name not in others]
    zones = {"base": "base"} | _zone_names(every, first)
    _report_spellings([well for well in dict.fromkeys(p.well for p in every) if well], first)
    named = {zones[pick.surface] for pick in every if not pick.is_base}
    for pick in every:
        if pick.is_base and zones[pick.surface] not in named and not _END.fullmatch(pick.name):
            first.note("assumed", f"'{pick.name}' ends the zone above it, and begins none.")
    return [
        _of_each_well([pick for pick in picks if pick.name not in others], zones, named, table)
        for table, picks in found
    ]


def _of_each_well(
    picks: list[Pick], zones: dict[str, str], named: set[str], table: Table
) -> list[Top]:
    wells: dict[str | None, list[Pick]] = defaultdict(list)
    for pick in picks:
        wells[pick.well].append(pick)
    for own in wells.values():
        _report_absorbed(own, zones, named, table)
    return [top for own in wells.values() for top in _down_the_well(own, zones, table)]


def _is_no_boundary(name: str) -> bool:
    """``Hugin OWC`` is a contact, but ``Hugin below OWC`` is a zone that someone wants."""
    is_zone = re.search(r"\b(?:above|below|zone|leg|to(?= \w))\b", name, re.I)
    return bool(_NOT_A_BOUNDARY.search(name)) and not is_zone


def _report_spellings(wells: list[str], table: Table) -> None:
    first: dict[str, str] = {}
    for well in wells:
        if (other := first.setdefault(well_key(well), well)) != well:
            table.note("warning", f"'{other}' and '{well}' may be one well. Use one spelling.")


def _zone_names(picks: list[Pick], table: Table) -> dict[str, str]:
    """One spelling for each zone, without a label that several formations carry in capitals."""
    surfaces = list(dict.fromkeys(pick.surface for pick in sorted(picks, key=lambda p: p.is_base)))
    keys = set(map(zone_key, surfaces))
    by_label = defaultdict(list)
    for parts in filter(None, map(_TAGGED.fullmatch, surfaces)):
        by_label[parts[2]].append(parts)
    plain: dict[str, str] = {}
    for label, found in by_label.items():
        distinct = all(zone_key(parts[1]) not in keys for parts in found)
        if len(found) > 1 and distinct and label not in _SUBDIVISIONS:
            plain |= {parts[0]: parts[1] for parts in found}
            keys |= {zone_key(parts[1]) for parts in found}
            table.note(
                "assumed", f"'{found[0][0]}' is read as '{found[0][1]}': {label} is a label."
            )
    first: dict[str, str] = {}
    names = {surface: plain.get(surface, surface) for surface in surfaces}
    return {surface: first.setdefault(zone_key(name), name) for surface, name in names.items()}


def _down_the_well(picks: list[Pick], zones: dict[str, str], table: Table) -> list[Top]:
    tops: list[Top] = []
    crossed: list[tuple[bool, str]] = []
    picks = sorted(picks + _picks_at_bases(picks, table), key=lambda pick: pick.depth)
    for _, together in groupby(picks, key=lambda pick: pick.depth):
        here = list(together)
        if reached := [pick for pick in here if pick.qualifier not in _NOT_REACHED]:
            pick = _thickest(reached, zones, table)
            zone = None if pick.is_base or pick.qualifier in _ABSENT else zones[pick.surface]
            _report_lone_base(here, tops, zones, table)
            tops.append(
                Top(
                    pick.well,
                    zone,
                    pick.depth,
                    pick.line,
                    pick.reference,
                    pick.tvd,
                    None,
                    pick.tvdss,
                )
            )
            crossed.append((pick.is_base, zones[pick.surface]))
            continue
        table.note("info", "picks marked as not reached are not boundaries.")
        if crossed and crossed[-1] in crossed[:-1]:
            _turn_back(tops, zones[here[0].surface], table)
    if all(math.isnan(pick.base) for pick in picks):
        _report_repeats(tops, table)
    return tops


def _in(well: str | None) -> str:
    return f" in {well}" if well else ""


def _report_lone_base(
    here: list[Pick], above: list[Top], zones: dict[str, str], table: Table
) -> None:
    """Warn of a base whose zone has not begun, or has already ended."""
    bases = [pick for pick in here if pick.is_base and not _END.fullmatch(pick.name)]
    if not bases or _GROUP.search(bases[0].name):
        return
    base, zone = bases[0], zones[bases[0].surface]
    if above and above[-1].zone is None:
        start = above[-1].depth
        fate = f"the {base.depth - start:.1f} m above it, from {start:.1f} m, are in no zone"
    elif (
        not above
        and not _AGE.search(zone)
        and all(p.is_base or zones[p.surface] != zone for p in here)
    ):
        fate = f"all above {base.depth:.1f} m is in no zone"
    else:
        return
    text = (
        f"'{base.name}'{_in(base.well)} is a base with no top: {fate}, and in no total. If that "
        f"rock is {zone}, add its top."
    )
    table.note("warning", text, base.line, code=Code.BASE_WITHOUT_TOP)


def _report_absorbed(
    picks: list[Pick], zones: dict[str, str], named: set[str], table: Table
) -> None:
    """Warn of a base whose zone has a top in other wells only: its rock goes to the zone above."""
    begun = {zones[pick.surface] for pick in picks if not pick.is_base}
    for above, base in pairwise(sorted(picks, key=lambda pick: (pick.depth, not pick.is_base))):
        zone = zones[base.surface]
        if base.is_base and not above.is_base and zone in named - begun:
            text = (
                f"'{base.name}'{_in(base.well)} is a base with no top: the "
                f"{base.depth - above.depth:.1f} m above it are all counted as "
                f"{zones[above.surface]}. If some are {zone}, add its top."
            )
            table.note("warning", text, base.line, code=Code.BASE_WITHOUT_TOP)


def _turn_back(tops: list[Top], zone: str, table: Table) -> None:
    """Tell which way a surface was crossed for the second time, as in a horizontal well.

    A well that next nears the top or base of a zone that it has been in before, without reaching
    it, is inside that zone again.
    """
    last = tops[-1]
    if last.zone != zone and any(top.zone == zone for top in tops):
        tops[-1] = last._replace(zone=zone)
        text = f"{zone} begins again here{_in(last.well)}, going by the 'not reached' pick below."
        table.note("assumed", text, last.line, code=Code.ZONE_REENTERED)


def _report_repeats(tops: list[Top], table: Table) -> None:
    for above, top in pairwise(tops):
        if top.zone and top.zone == above.zone:
            text = (
                f"the top of {top.zone} is picked twice in a row{_in(top.well)}, and both begin "
                "it. If the well leaves the zone here, name the zone that it enters."
            )
            table.note("warning", text, top.line, code=Code.TOP_REPEATED)


def _thickest(picks: list[Pick], zones: dict[str, str], table: Table) -> Pick:
    """Of the picks at one depth, the one that the rock below belongs to.

    A zone outranks a base, a formation its group, and a later row an earlier one, whose zone has
    then no thickness.
    """

    def rank(pick: Pick) -> tuple[bool, bool, bool]:
        present = not pick.is_base and pick.qualifier not in _ABSENT
        return present, pick.base != pick.depth, not _GROUP.search(pick.name)

    best = max(reversed(picks), key=rank)
    rivals = [p for p in picks if rank(p) == rank(best) and zones[p.surface] != zones[best.surface]]
    if rivals and rank(best) == (True, True, True):
        text = f"'{best.name}' is used, not '{rivals[0].name}' at the same depth{_in(best.well)}."
        table.note("assumed", text, best.line, code=Code.PICKS_AT_ONE_DEPTH)
    return best


def _picks_at_bases(picks: list[Pick], table: Table) -> list[Pick]:
    """What begins at each stated base: a zone that encloses it, or nothing."""
    starts = {pick.depth for pick in picks if pick.base != pick.depth}
    added = []
    for pick in picks:
        if math.isnan(pick.base) or pick.base in starts:
            continue
        around = [other for other in picks if other.depth < pick.base < other.base]
        inner = max(around, key=lambda other: other.depth, default=None)
        if inner and inner.depth > pick.depth:
            text = f"'{pick.name}' overlaps '{inner.name}', and is ended at the top of that."
            table.note("warning", text, pick.line)
        elif inner:
            added.append(inner._replace(depth=pick.base, tvd=None, tvdss=None))
        else:
            added.append(
                Pick(pick.well, "base", pick.base, math.nan, "", pick.line, pick.reference)
            )
    return added
