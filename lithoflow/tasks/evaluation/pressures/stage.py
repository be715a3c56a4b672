"""The pressures stage."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import inf, isnan
from typing import Any

from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError, counted, listed
from lithoflow.formats.datasets.pressures import pressure_tables, read_tests
from lithoflow.formats.names import well_key
from lithoflow.formats.tables.wells import own_names, rows_of_well, wells_in
from lithoflow.science import pressures
from lithoflow.science.pressures import BAR_PER_M, Line
from lithoflow.tasks.evaluation.pressures import groups as grouping
from lithoflow.tasks.evaluation.pressures.contacts import contacts
from lithoflow.tasks.evaluation.pressures.groups import OFF_LINE, Fitted, Group, Test
from lithoflow.tasks.evaluation.pressures.settings import PressureSettings, Selection
from lithoflow.tasks.evaluation.pressures.tables import AS_READ, TABLES

Row = dict[str, Any]

_NO_DEPTH = "no TVDSS"


class Pressures(FieldStage[PressureSettings]):
    """Fits lines to formation pressures, for fluid densities, steps and contacts."""

    name = "pressures"
    order = 26
    settings = PressureSettings
    tables = TABLES

    def uses(self, settings: PressureSettings) -> Iterable[str]:
        yield from ("files", "in_project", "datum_elevation")
        yield from ("min_mobility", "well_error", "groups", "exclude")

    def optional(self, settings: PressureSettings) -> Iterable[str]:
        return ["placed_tests"]

    def compute(self, field: Field[PressureSettings]) -> None:
        blank: Test = dict.fromkeys(TABLES["pressure_tests"].columns)
        if not (tests := [blank | test for test in _tests(field)]):
            return
        _screen(field, tests)
        by_well: dict[str, list[Test]] = {}
        for test in (test for test in tests if not test["REASON"]):
            by_well.setdefault(test["WELL"], []).append(test)
        fitted = [each for item in by_well.items() for each in grouping.lines_in(*item)]
        groups = grouping.grouped(fitted, field.settings.well_error)
        for group in groups:
            for test in group.tests:
                test |= {"GROUP": group.name, "FLUID": group.fluid}
        for test in tests if groups else ():
            test["EXCESS"] = test["PRESSURE"] - groups[0].line.at(test["TVDSS"])
        found = list(contacts(groups))
        field.write_table("pressure_tests", tests)
        lines = [each for each in fitted if each.line.gradient_error < inf]
        field.write_table("pressure_lines", [_of_line(each) for each in lines])
        field.write_table("pressure_groups", [_of_group(group) for group in groups])
        steps = [*_steps_in_wells(lines), *_steps_between_wells(groups)]
        field.write_table("pressure_steps", steps)
        field.write_table("contacts", found)
        _remark_on_tests(field, tests)
        _remark_on_results(field, groups, found)


def _tests(field: Field[PressureSettings]) -> Iterator[Test]:
    """Those that the project's wells have placed, and then those of any other wells."""
    for well, table in field.tables("placed_tests").items():
        for row in zip(*(table[key].tolist() for key in AS_READ), strict=True):
            yield {"WELL": well, **dict(zip(AS_READ, row, strict=True))}
    taken = set(map(well_key, field.settings.in_project))
    datum = field.settings.datum_elevation
    for file in field.settings.files:
        tables = pressure_tables(field.open(file), file.options())
        names = {well_key(name): name for name in ([file.well] if file.well else wells_in(tables))}
        for name in (name for key, name in names.items() if key not in taken):
            field.note("info", f"{name} has tests, and is not among the project's wells.")
            for part in rows_of_well(tables, [name])[0]:
                for test in read_tests(part, field.depth_unit):
                    if isnan(test["TVDSS"]) and datum is not None:
                        test["TVDSS"] = test["TVD"] - datum
                    yield {"WELL": name, **{key: test[key] for key in AS_READ}}
        field.pass_on(tables[0].notes)


def _screen(field: Field[PressureSettings], tests: list[Test]) -> None:
    """Give a REASON to each test that is not to be fitted, and a GROUP where the user has."""
    settings = field.settings
    for test in tests:
        faults = {
            "no pressure": isnan(test["PRESSURE"]),
            f"tight: mobility under {settings.min_mobility:g} mD/cP": (
                test["MOBILITY"] < settings.min_mobility
            ),
            _NO_DEPTH: isnan(test["TVDSS"]),
        }
        remark = test["REASON"] and f"{test['REASON']}, as the table says"
        test["REASON"] = remark or next((text for text, holds in faults.items() if holds), None)
    for number, selection in enumerate(settings.exclude, 1):
        for test in _selected(field, tests, selection, f"entry {number} of exclude"):
            test["REASON"] = "excluded in the project file"
    for name, entry in settings.groups.items():
        for test in _selected(field, tests, entry, f"the group '{name}'"):
            if test["GROUP"] in settings.groups and test["GROUP"] != name:
                raise InputError(
                    f"test {test['TEST']} of {test['WELL']} is in the groups '{test['GROUP']}' "
                    f"and '{name}', and can be in only one. Narrow one of them."
                )
            test |= {"GROUP": name, "LABEL": entry.fluid or test["LABEL"]}
    for test in tests:
        test["GROUP"] = None if test["REASON"] else test["GROUP"]


def _selected(
    field: Field[PressureSettings], tests: list[Test], chosen: Selection, what: str
) -> list[Test]:
    known = list(dict.fromkeys(test["WELL"] for test in tests))
    wells = {name: own_names(known, [name]) for name in chosen.wells}
    found = [
        test
        for test in tests
        if (not wells or any(test["WELL"] in names for names in wells.values()))
        and (not chosen.tests or test["TEST"] in chosen.tests)
        and (chosen.top is None or test["TVDSS"] >= chosen.top)
        and (chosen.base is None or test["TVDSS"] <= chosen.base)
    ]
    absent = [f"well {name}" for name, names in wells.items() if not names]
    absent += [f"test {name}" for name in chosen.tests if all(t["TEST"] != name for t in found)]
    if absent or not found:
        text = f"{what} finds no {listed(absent) or 'test'}. The table pressure_tests lists them."
        field.note("warning", text)
    return found


def _described(line: Line) -> Row:
    return {
        "TESTS": line.tests,
        "TOP": line.top,
        "BASE": line.base,
        "PRESSURE": line.pressure + line.gradient * (line.top - line.depth),
        "GRADIENT": line.gradient,
        "GRADIENT_ERROR": line.gradient_error,
        "DENSITY": line.gradient / BAR_PER_M,
        "DENSITY_ERROR": line.gradient_error / BAR_PER_M,
    }


def _of_line(fitted: Fitted) -> Row:
    line, tests = fitted
    names = {"WELL": line.well, "GROUP": tests[0]["GROUP"], "FLUID": grouping.fluid_of(*fitted)}
    return names | _described(line) | {"SCATTER": line.scatter, "DOUBT": grouping.doubt_of(*fitted)}


def _of_group(group: Group) -> Row:
    names = {"GROUP": group.name, "FLUID": group.fluid, "WELLS": ", ".join(group.wells)}
    return names | _described(group.line) | {"DOUBT": group.doubt}


def _step(well: str | None, first: str, second: str, step: pressures.Measured) -> Row:
    row = dict.fromkeys(TABLES["pressure_steps"].columns)
    names = {"WELL": well, "FROM_GROUP": first, "TO_GROUP": second}
    return row | names | {"STEP": step.value, "STEP_ERROR": step.error}


def _steps_in_wells(fitted: Sequence[Fitted]) -> Iterator[Row]:
    for a, b in pairwise(fitted):
        fluid = grouping.fluid_of(*a)
        is_alike = a.line.leg == b.line.leg or (fluid and fluid == grouping.fluid_of(*b))
        if a.line.well == b.line.well and is_alike:
            before, after = a.tests[-1], b.tests[0]
            step = pressures.step([a.line], [b.line], 0)
            top, base = sorted((before["TVDSS"], after["TVDSS"]))
            row = _step(a.line.well, before["GROUP"], after["GROUP"], step)
            yield row | {"TOP": top, "BASE": base}


def _steps_between_wells(groups: Sequence[Group]) -> Iterator[Row]:
    """From the largest group of each fluid to those that share no well with it."""
    largest: dict[str, Group] = {}
    for group in groups:
        first = largest.setdefault(group.fluid, group) if group.fluid else group
        if set(first.wells).isdisjoint(group.wells):
            step = pressures.step(first.lines, group.lines, group.well_error)
            yield _step(None, first.name, group.name, step)


def _remark_on_tests(field: Field[PressureSettings], tests: Sequence[Test]) -> None:
    for reason, count in Counter(test["REASON"] for test in tests if test["REASON"]).items():
        those = [f"{t['WELL']} ({t['TEST']})" for t in tests if t["REASON"] == reason]
        text = f"{counted(count, 'pressure test')} left out ({reason}): {listed(those, 6)}."
        if reason == _NO_DEPTH:
            text += " Give the table TVDSS, or give the well a datum_elevation and, for tests on "
            field.note("warning", f"{text}measured depth, logs that reach them.")
        elif reason == OFF_LINE:
            field.note("assumed", f"{text} Each may be faulty, or of another fluid or compartment.")
        else:
            field.note("assumed", text)


def _remark_on_results(
    field: Field[PressureSettings], groups: Sequence[Group], found: Sequence[Row]
) -> None:
    if not groups:
        field.note("warning", "there is no line of pressure: it needs usable tests at two depths.")
    for group in groups:
        name = f"'{group.name}' in {listed(group.wells)}"
        if group.doubt:
            field.note("warning", f"the pressure line {name} is doubtful: {group.doubt}.")
        if group.fluid in ("gas", "oil") and all(r["UPPER_GROUP"] != group.name for r in found):
            text = "no sound line of a heavier fluid crosses it below its tests"
            field.note("info", f"{name} has no contact: {text}.")
    for row in (row for row in found if row["DOUBT"]):
        text = f"the contact under '{row['UPPER_GROUP']}' is doubtful: {row['DOUBT']}."
        field.note("warning", text)
