"""From tests to lines in each well, and from those to groups across the field."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, isnan, sqrt
from typing import Any, NamedTuple

import numpy as np

from lithoflow.science import pressures
from lithoflow.science.arrays import Array
from lithoflow.science.pressures import BAR_PER_M, Line, Measured

Test = dict[str, Any]
"""A row of ``pressure_tests``."""

OFF_LINE = "off the line"
_SUPERCHARGING = 10.0  # mD/cP; a high test of better rock is more likely of another bed
_WIDE_SCATTER = 0.25  # bar; five times the usual
_AGREE = 2.0  # standard errors
_SAME_FLUID = 0.02 * BAR_PER_M  # by which one fluid's gradient may differ between wells


class Fitted(NamedTuple):
    """A line in a well, and its tests in their order along the hole."""

    line: Line
    tests: list[Test]


@dataclass(eq=False)
class Group:
    """Lines of one fluid at one pressure. Ask nothing of it until it has all its members."""

    members: list[Fitted]
    well_error: float
    name: str = ""

    @property
    def lines(self) -> list[Line]:
        return [member.line for member in self.members]

    @property
    def tests(self) -> list[Test]:
        return [test for member in self.members for test in member.tests]

    @property
    def wells(self) -> list[str]:
        return sorted({line.well for line in self.lines})

    @cached_property
    def line(self) -> Line:
        """The one line through all its wells."""
        lines = self.lines
        top, base = min(line.top for line in lines), max(line.base for line in lines)
        (pressure, gradient), covariance = pressures.joint_fit([lines], top, self.well_error)
        tests, scatter = sum(line.tests for line in lines), max(line.scatter for line in lines)
        error, surest = sqrt(covariance[1, 1]), max(lines, key=_spare_tests)
        fit = (pressure, gradient, error, scatter, surest.freedom, surest.choices)
        return Line("", 0, tests, top, base, top, *fit)

    @cached_property
    def fluid(self) -> str | None:
        return fluid_of(self.line, self.tests)

    @cached_property
    def doubt(self) -> str | None:
        shares_gradient = any(map(_borrows_gradient, self.lines))
        found = doubt_of(self.line, self.tests, is_checked=shares_gradient)
        misses = [abs(line.pressure - self.line.at(np.array(line.depth))) for line in self.lines]
        if not found and max(misses) > _AGREE * (self.well_error + self.line.scatter):
            return f"a well is {max(misses):.1f} bar off it, so it may span a step"
        return found


def _borrows_gradient(line: Line) -> bool:
    """Whether its gradient is better known than two tests at its ends could make it."""
    return line.gradient_error * (line.base - line.top) < 0.99 * sqrt(2) * line.scatter


def _spare_tests(line: Line) -> int:
    """Those of its well that are left to check the fit. `USUAL_SCATTER` is none of them."""
    return line.freedom - 1 - line.choices


def gradient_of(line: Line) -> Measured:
    """A line's gradient and its error."""
    return Measured(line.gradient, line.gradient_error)


def fluid_of(line: Line, tests: Iterable[Test]) -> str | None:
    """The fluid that the user gave, or else the one that the gradient shows."""
    labels = Counter(test["LABEL"] for test in tests if test["LABEL"])
    return (
        max(labels, key=labels.__getitem__) if labels else pressures.likely_fluid(gradient_of(line))
    )


def doubt_of(line: Line, tests: Iterable[Test], *, is_checked: bool = False) -> str | None:
    """Why a line may not be that of a fluid. ``is_checked`` if others share its gradient."""
    density = f"{line.gradient / BAR_PER_M:.2f} +- {line.gradient_error / BAR_PER_M:.2f} g/cm3"
    fluid = fluid_of(line, tests)
    if not pressures.is_possible(gradient_of(line), line.pressure):
        return f"no fluid there can have a density of {density}; suspect depletion, or a unit"
    if fluid is None:
        return f"a density of {density} is not clearly gas, oil or water, and may span a step"
    if pressures.fluid_chances(gradient_of(line))[fluid] < 0.05:
        return f"a density of {density} is unlikely for {fluid}"
    if line.scatter > _WIDE_SCATTER:
        return f"its tests scatter by {line.scatter:.2f} bar, so it may span steps"
    if line.tests < 3 and not (is_checked or _borrows_gradient(line)):
        return "it rests on two tests, which any line would fit"
    if line.choices and _spare_tests(line) < 1:
        return "its well has so few tests for its breaks and stray tests that it may fit by chance"
    return None


def lines_in(well: str, tests: Sequence[Test]) -> list[Fitted]:
    """The lines of a well's usable tests. Those that it leaves out get their REASON."""
    from lithoflow.science import pressure_legs

    along = "TVDSS" if any(isnan(test["MD"]) for test in tests) else "MD"
    tests = sorted(tests, key=lambda test: (test[along], test["PRESSURE"]))
    free = [test for test in tests if not test["GROUP"]]
    parts: list[list[Test]] = []
    legs: list[int] = []
    beside: list[tuple[Test, int]] = []
    if free and (found := pressure_legs.sort_tests(*_points(free), [t["LABEL"] for t in free])):
        parts, legs = [[] for _ in found.legs], found.legs
        for test, line, is_stray in zip(free, found.line, found.is_stray, strict=True):
            beside.append((test, line))
            if is_stray:
                test["REASON"] = OFF_LINE
            else:
                parts[line].append(test)
    else:
        for test in free:
            test["REASON"] = "too few tests for a line"
    choices = max(len(parts) - 1, 0) + sum(test["REASON"] == OFF_LINE for test in free)
    for name in dict.fromkeys(test["GROUP"] for test in tests if test["GROUP"]):
        parts.append([test for test in tests if test["GROUP"] == name])
        legs.append(len(legs))
        beside += [(test, len(parts) - 1) for test in parts[-1]]
    points = [pressure_legs.at_stations(*_points(part)) for part in parts]
    lines = [line._replace(choices=choices) for line in pressures.fit_lines(well, points, legs)]
    for test, number in beside:
        test["RESIDUAL"] = test["PRESSURE"] - lines[number].at(test["TVDSS"])
        if test["REASON"] and test["RESIDUAL"] > 0 and test["MOBILITY"] < _SUPERCHARGING:
            test["REASON"] = "supercharged: above the line, in rock of low mobility"
    return list(map(Fitted, lines, parts))


def _points(tests: Sequence[Test]) -> tuple[Array, Array]:
    return np.array([t["TVDSS"] for t in tests]), np.array([t["PRESSURE"] for t in tests])


def grouped(fitted: Sequence[Fitted], well_error: float) -> list[Group]:
    """The user's groups, and the other lines joined where they agree. The largest comes first."""
    given: dict[str, Group] = {}
    found: list[Group] = []
    for each in sorted(fitted, key=lambda each: -each.line.tests):
        if name := each.tests[0]["GROUP"]:
            given.setdefault(name, Group([], well_error, name)).members.append(each)
            continue
        apart = [_distance(group, each) for group in found]
        if apart and min(apart) < _AGREE:
            at = apart.index(min(apart))
            found[at] = Group([*found[at].members, each], well_error)
        else:
            found.append(Group([each], well_error))
    groups = [*filter(_spans_depths, given.values()), *found]
    groups.sort(key=lambda group: -group.line.tests)
    for group in (group for group in groups if not group.name):
        taken = {*given, *(other.name for other in groups)}
        names = (f"{group.fluid or 'unknown'} {n}" for n in range(1, len(taken) + 1))
        group.name = next(name for name in names if name not in taken)
    return groups


def _spans_depths(group: Group) -> bool:
    lines = group.lines
    if any(line.gradient_error < inf for line in lines) or np.ptp([e.depth for e in lines]) > 0.1:
        return True
    for test in group.tests:
        test["REASON"], test["GROUP"] = "too few tests for a line", None
    return False


def _distance(group: Group, other: Fitted) -> float:
    """How many standard errors a line is from a group; infinite if they cannot be compared."""
    line = other.line
    if group.doubt or doubt_of(*other) or fluid_of(*other) != group.fluid:
        return inf
    if any((own.well, own.leg) == (line.well, line.leg) for own in group.lines):
        return inf
    step = pressures.step(group.lines, [line], group.well_error)
    # Lines so far apart that a real step would not show are not joined.
    if step.error > 3 * max(group.well_error, line.scatter):
        return inf
    slack = np.linalg.norm([group.line.gradient_error, line.gradient_error, _SAME_FLUID])
    return float(
        max(abs(step.value) / step.error, abs(line.gradient - group.line.gradient) / slack)
    )
