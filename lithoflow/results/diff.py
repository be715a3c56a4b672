"""What differs between two runs: in what went in, and in what came out."""

from collections.abc import Iterator
from itertools import chain
from math import isnan
from typing import NamedTuple

from lithoflow.engine import rerun_reasons
from lithoflow.processes import mapped
from lithoflow.storage import publication as publications
from lithoflow.storage.publication import Origin, Parameter, Publication
from lithoflow.storage.runs import Changes, Listing
from lithoflow.storage.store import Damaged, Store

MEASURES = ("PAY", "NET", "PHIE", "SW")
_ROUNDING = 1e-9
_WELLS_AT_A_TIME = 256

Measures = dict[str, float | None]
_Differing = tuple[str | None, str | None, str | None]  # a well, and two of its publications


class ZoneChange(NamedTuple):
    """A zone's summary in two runs. A side on which it has no row is None."""

    well: str
    zone: str
    before: Measures | None
    after: Measures | None
    stale: bool
    """Whether either side is left over from a run before it."""

    def change(self, measure: str) -> float | None:
        """After less before; None if either is missing."""
        old, new = self.values(measure)
        return None if old is None or new is None else new - old

    def values(self, measure: str) -> tuple[float | None, float | None]:
        """Before and after."""
        return (self.before or {}).get(measure), (self.after or {}).get(measure)

    def sizes(self) -> list[float]:
        """How far each measure moved. One that came or went moved by all of itself."""
        moves = (abs((new or 0) - (old or 0)) for old, new in map(self.values, MEASURES))
        return [move if move > _ROUNDING else 0 for move in moves]


def input_changes(store: Store, old: Listing, new: Listing, *, estimates: bool = False) -> Changes:
    """The parameters, files, code and wells that differ, and if asked, the values of ``auto``."""

    def described(wells: list[_Differing]) -> list[tuple[str | None, str]]:
        found = []
        for well, before, after in wells:
            if before is None or after is None:
                texts = [] if well is None else ["removed" if before else "added"]
            else:
                pair = publications.load(store, before), publications.load(store, after)
                texts = list(_well_changes(store, *pair, estimates))
            found += [(well, text) for text in dict.fromkeys(texts)]
        return found

    differing = list(_differing(old, new))
    size = _WELLS_AT_A_TIME if old else len(new) + 1  # wells that are added need no reading
    groups = [differing[start : start + size] for start in range(0, len(differing), size)]
    changes: Changes = {}
    for well, text in chain.from_iterable(mapped(described, groups)):
        changes.setdefault(text, []).append(well or "")
    return changes


def zone_changes(store: Store, old: Listing, new: Listing) -> list[ZoneChange]:
    """The zones whose summary differs, the largest change of pay first. Raises Damaged."""
    found = []
    for well, *names in _differing(old, new):
        (before, was_stale), (after, is_stale) = (_summary(store, name) for name in names)
        for zone in {**before, **after}:
            sides = before.get(zone), after.get(zone)
            change = ZoneChange(str(well), zone, *sides, was_stale or is_stale)
            missing = ([value is None for value in change.values(m)] for m in MEASURES)
            if any(change.sizes()) or any(first != second for first, second in missing):
                found.append(change)
    return sorted(found, key=ZoneChange.sizes, reverse=True)


def _differing(old: Listing, new: Listing) -> Iterator[_Differing]:
    before, after = ({well: name for well, name, _ in listing} for listing in (old, new))
    for well in {**after, **before}:
        if before.get(well) != after.get(well):
            yield well, before.get(well), after.get(well)


def _well_changes(
    store: Store, old: Publication | None, new: Publication | None, estimates: bool
) -> Iterator[str]:
    if old is None or new is None:
        yield "a record is missing, so what changed is not known"
        return
    if new["status"] != old["status"]:
        statuses = {"current": "up to date again", "stale": "now stale", "none": "now no results"}
        yield "first results" if old["status"] == "none" else statuses[new["status"]]
    if "none" in (old["status"], new["status"]):
        return
    before, after = ({o["stage"]: o for o in side["origins"]} for side in (old, new))
    for stage in {**after, **before}:
        if stage in before and stage in after:
            yield from (f"{stage}: {t}" for t in _stage_changes(store, before[stage], after[stage]))
        else:
            yield f"{stage}: {'now runs' if stage in after else 'no longer runs'}"
    if estimates:
        earlier = _estimates(old)
        for what, value in _estimates(new).items():
            if earlier.get(what, value) != value:
                yield f"{what} {earlier[what]} -> {value}"


def _stage_changes(store: Store, old: Origin, new: Origin) -> list[str]:
    if old["key"] == new["key"]:
        return []
    before, after = (store.manifest(origin["stage"], origin["key"]) for origin in (old, new))
    if before is None or after is None:
        return ["a record is missing, so what changed is not known"]
    return rerun_reasons.changes(before["parts"], after["parts"], new["files"], inputs=False)


def _estimates(publication: Publication) -> dict[str, str]:
    found = {}
    for row in (Parameter(*row) for row in publication["parameters"]):
        if row.origin == "estimated":
            place = "".join(f" in {name}" for name in (row.zone, row.lithology) if name)
            found[f"{row.stage}: estimate of {row.parameter}{place}"] = row.value or "none"
    return found


def _summary(store: Store, name: str | None) -> tuple[dict[str, Measures], bool]:
    if name is None:
        return {}, False
    if (publication := publications.load(store, name)) is None:
        raise Damaged("the record of a well is missing or damaged")
    if (product := publications.tables_of(publication).get("summary")) is None:
        return {}, False
    table = store.table(product)[0]
    zones: dict[str, Measures] = {zone: {} for zone in table["ZONE"]}
    for measure in (measure for measure in MEASURES if measure in table):
        for zone, value in zip(table["ZONE"], table[measure].tolist(), strict=True):
            zones[zone][measure] = None if isnan(value) else value
    return zones, publication["status"] == "stale"
