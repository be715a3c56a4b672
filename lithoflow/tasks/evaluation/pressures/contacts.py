"""Which crossings of lines are contacts, and how far each can be trusted."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from lithoflow.formats.units import convert
from lithoflow.science import pressures
from lithoflow.science.pressures import BAR_PER_M, Crossing
from lithoflow.tasks.evaluation.pressures.groups import Group

_HEAVIER = {"gas": ("oil", "water"), "oil": ("water",)}
_WIDE_GAP, _NOTABLE_RIM = 30.0, 10.0  # m


class _Candidate(NamedTuple):
    lower: Group
    crossing: Crossing
    is_bracketed: bool


def contacts(groups: Sequence[Group]) -> Iterator[dict[str, Any]]:
    """For each group of gas or oil, the first heavier fluid that its line meets."""
    for upper in groups:
        heavier = [g for g in groups if g.fluid in _HEAVIER.get(upper.fluid or "", ())]
        found = [each for lower in heavier if (each := _candidate(upper, lower))]
        found = [each for each in found if each.is_bracketed] or found
        found.sort(key=lambda each: _remoteness(upper, each.lower), reverse=True)
        if nearest := {each.lower.fluid: each for each in found}:
            chosen = min(nearest.values(), key=lambda each: each.crossing.depth)
            rivals = [each for each in found if each.lower.fluid == chosen.lower.fluid]
            yield _row(upper, chosen, _doubts(upper, chosen, rivals[:-1]))


def _candidate(upper: Group, lower: Group) -> _Candidate | None:
    if (found := pressures.crossing(upper.lines, lower.lines, upper.well_error)) is None:
        return None
    # A test this near the contact fits either line.
    slack = 3 * max(upper.line.scatter, lower.line.scatter) / found.contrast
    if found.high + slack < upper.line.base:
        return None  # the upper fluid was tested below it, so a barrier parts the two
    is_bracketed = any(
        a.well == b.well and a.depth < b.depth and found.depth - slack < b.top
        for a, b in product(upper.lines, lower.lines)
    )
    if not is_bracketed and (upper.doubt or lower.doubt):
        return None
    return _Candidate(lower, found, is_bracketed)


def _zones(group: Group) -> set[str]:
    return {test["ZONE"] for test in group.tests} - {None}


def _remoteness(upper: Group, lower: Group) -> tuple[bool, float]:
    return _zones(upper).isdisjoint(_zones(lower)), abs(lower.line.top - upper.line.base)


def _doubts(upper: Group, chosen: _Candidate, rivals: Sequence[_Candidate]) -> Iterator[str]:
    lower, crossing, is_bracketed = chosen
    yield from (f"'{group.name}' is doubtful" for group in (upper, lower) if group.doubt)
    if not is_bracketed:
        yield (
            f"it is an extrapolation, which holds only if '{upper.name}' and '{lower.name}' are "
            "connected and neither was depleted"
        )
        yield from (f"'{rival.lower.name}' would put it elsewhere" for rival in rivals)
    elif _zones(upper) and _zones(lower) and _zones(upper).isdisjoint(_zones(lower)):
        yield "the two fluids were tested in different zones, which may not be connected"
    elif (gap := lower.line.top - upper.line.base) > _WIDE_GAP:
        yield (
            f"it lies in {gap:.0f} m with no usable test, where a barrier or another fluid "
            f"could hide, and a step of 1 bar would move it by {1 / crossing.contrast:.0f} m"
        )
    if (upper.fluid, lower.fluid) == ("gas", "water"):
        is_labelled = all(test["LABEL"] for test in (*upper.tests, *lower.tests))
        tolerance = 0 if is_labelled else 2 * max(upper.line.scatter, lower.line.scatter)
        top, base = pressures.hidden_rim(crossing.depth, upper.line, lower.line, tolerance)
        if base - top > _NOTABLE_RIM:
            feet = [convert(depth, "m", "ft") for depth in (top, base)]
            yield (
                f"an oil rim from {top:.0f} to {base:.0f} m TVDSS ({feet[0]:.0f} to {feet[1]:.0f} "
                "ft) would fit the tests too, and the level would then be at its base"
            )


def _row(upper: Group, chosen: _Candidate, doubts: Iterable[str]) -> dict[str, Any]:
    lower, crossing, is_bracketed = chosen
    return {
        "KIND": "free_water_level" if lower.fluid == "water" else "gas_oil",
        "ZONE": max(upper.tests, key=lambda test: test["TVDSS"])["ZONE"],
        "TVDSS": round(crossing.depth, 2),
        "TVDSS_LOW": round(crossing.low, 2),
        "TVDSS_HIGH": round(crossing.high, 2),
        "EXTRAPOLATED": not is_bracketed,
        "FLUID": upper.fluid,
        "DENSITY_CONTRAST": round(crossing.contrast / BAR_PER_M, 3),
        "UPPER_GROUP": upper.name,
        "LOWER_GROUP": lower.name,
        "WELLS": ", ".join(sorted({*upper.wells, *lower.wells})),
        "DOUBT": "; ".join(doubts) or None,
    }
