"""lithology: a rock type at each depth, by ordered rules, and the crossplots that identify it."""

from collections.abc import Iterable
from functools import cache
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, StringConstraints

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.errors import InputError, counted
from lithoflow.parameters.sections import Entry, Section, as_list
from lithoflow.parameters.values import Number, Rule, number, option, rule
from lithoflow.science import lithology
from lithoflow.science.arrays import Mask
from lithoflow.storage.columns import TEXT, Column, is_missing, repeated
from lithoflow.tasks.preparation.edits.record import REPLACED, is_replaced

UNIDENTIFIED = "unidentified"

Preset = Literal["density_neutron", "gamma_density", "carbonate_basement"]
CurveName = Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True)]

_PHID = "(2.71 - RHOB) / 1.71"  # on the limestone scale
_NEUTRON_ABOVE = f"(missing(NPHI) or NPHI > {_PHID})"
_PRESETS: dict[Preset, dict[str, str]] = {
    # Laranjeira (1991), section 3.1
    "density_neutron": {
        "shale": "GR >= 35",
        "limestone": f"abs(NPHI - {_PHID}) <= {lithology.SAME_POROSITY}",
        "sandy_limestone": f"{_PHID} > NPHI",
        "barite": f"abs(NPHI) <= {lithology.SAME_POROSITY}",
        "dolomitic_limestone": f"{_PHID} < NPHI",
    },
    # Purificação (2016), appendix B, well NA02
    "gamma_density": {
        "sandstone": "GR <= 70 and RHOB <= 2.35",
        "siltstone": "GR >= 70 and GR <= 80",
        "shale": "GR >= 80",
        "carbonate": "GR <= 60 and RHOB >= 2.5",
    },
    # Gonçalves (1992), Table 6.2. Two of its three wells have no neutron log.
    "carbonate_basement": {
        "anhydrite": f"GR < 35 and {_PHID} <= -0.05",
        "basement": f"GR >= 75 and RHOB >= 2.65 and {_NEUTRON_ABOVE}",
        "dolomite": f"RHOB >= 2.71 and {_PHID} >= -0.05 and {_NEUTRON_ABOVE}",
        "limestone": f"GR < 80 and {_PHID} >= 0.15 "
        f"and (missing(NPHI) or abs(NPHI - {_PHID}) <= 0.03)",
        "siltstone": f"RHOB <= 2.65 and not missing(NPHI) and {_PHID} > NPHI",
    },
}
_CROSSPLOT_LOGS = {
    "MN_M": ("RHOB", "DT"),
    "MN_N": ("RHOB", "NPHI"),
    "RHOMAA": ("RHOB", "NPHI"),
    "DTMAA": ("DT", "NPHI"),
    "UMAA": ("PEF", "RHOB", "NPHI"),
}


class LithologyRule(Entry):
    """A lithology, and where it is."""

    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)] = option(
        ..., "What LITH is where the rule holds."
    )
    when: Rule = option(..., "A condition over any curves, this stage's own included.")


class LithologySettings(Section):
    """How rock types are told apart."""

    section = "lithology"
    interim = {"rules": tuple(_CROSSPLOT_LOGS)}

    rules: Annotated[tuple[LithologyRule, ...], BeforeValidator(as_list)] = option(
        (), "Tried in order, before those of the preset. The first that holds names the rock."
    )
    preset: Preset | None = option(None, "A published set of rules.")
    classes: Annotated[tuple[CurveName, ...], BeforeValidator(as_list)] = option(
        (), "Curves of names, such as DESCRIBED_ROCK_PRED. Where no rule holds, the first with one."
    )
    fluid_density: Number = number(1.0, "g/cm3", 0, 1.6, "Mud filtrate, for the crossplots.")
    fluid_dt: Number = number(189, "us/ft", 140, 1000, "Mud filtrate, for the crossplots.")

    def all_rules(self) -> tuple[LithologyRule, ...]:
        """The user's rules, then the preset's."""
        return self.rules + (_preset_rules(self.preset) if self.preset else ())

    def lithologies(self) -> list[str]:
        """Every name that LITH can take."""
        names = [each.name for each in self.all_rules()]
        return [*names, UNIDENTIFIED] if names else []


class Lithology(WellStage[LithologySettings]):
    """Names the rock at each depth, and computes M, N and the apparent matrix properties."""

    name = "lithology"
    order = 45
    settings = LithologySettings
    outputs = {
        "LITH": Column(TEXT, "Lithology"),
        "MN_M": Column("", "M of the M-N crossplot"),
        "MN_N": Column("", "N of the M-N crossplot"),
        "RHOMAA": Column("g/cm3", "Apparent matrix density"),
        "DTMAA": Column("us/ft", "Apparent matrix transit time"),
        "UMAA": Column("b/cm3", "Apparent matrix photoelectric absorption"),
    }
    tables = {
        "lithology_predicted": TableKind(
            "Where LITH rests on a prediction.", REPLACED.columns, False
        )
    }

    def needs(self, settings: LithologySettings) -> Iterable[str]:
        named = [curve for each in settings.rules for curve in each.when.needs]
        yield from (log for curve in named for log in _CROSSPLOT_LOGS.get(curve, [curve]))
        if settings.preset:
            yield from ("GR", "RHOB")
        if settings.preset == "density_neutron":
            yield "NPHI"

    def optional(self, settings: LithologySettings) -> Iterable[str]:
        return ["RHOB", "NPHI", "DT", "PEF", *settings.classes, "prediction_curves", "filled"]

    def compute(self, well: Well[LithologySettings]) -> None:
        for interval in well.intervals():
            _write_crossplots(interval)
        is_predicted = np.zeros(well.size, bool)
        # A window in a rule may read those of another zone.
        for interval in well.intervals():
            if interval.settings.all_rules() or interval.settings.classes:
                is_predicted[interval.rows] = _classify(interval)
            else:
                interval.note("info", "with no rules and no preset, there is no LITH.")
        if len(rows := np.flatnonzero(is_predicted)):
            well.note("assumed", f"LITH rests on a prediction at {counted(len(rows), 'depth')}.")
            table = {"CURVE": repeated("LITH", len(rows)), "ROW": rows}
            well.write_table("lithology_predicted", table)
        if not well.output.curves:
            raise Skip("there are too few logs for any rule or crossplot")


@cache
def _preset_rules(preset: Preset) -> tuple[LithologyRule, ...]:
    texts = _PRESETS[preset].items()
    return tuple(LithologyRule.model_construct(name=name, when=rule(text)) for name, text in texts)


def _write_crossplots(interval: Interval[LithologySettings]) -> None:
    rhob, nphi, dt, pef = (interval[log] for log in ("RHOB", "NPHI", "DT", "PEF"))
    density, slowness = interval.value("fluid_density"), interval.value("fluid_dt")
    curves = {
        "MN_M": lithology.m_value(rhob, dt, fluid_density=density, fluid_dt=slowness),
        "MN_N": lithology.n_value(rhob, nphi, fluid_density=density),
        "RHOMAA": lithology.apparent_matrix_density(rhob, nphi, fluid_density=density),
        "DTMAA": lithology.apparent_matrix_dt(dt, nphi, fluid_dt=slowness),
        "UMAA": lithology.apparent_matrix_u(pef, rhob, nphi, fluid_density=density),
    }
    for name, logs in _CROSSPLOT_LOGS.items():
        if all(log in interval for log in logs):
            interval.write(name, curves[name])


def _reads_prediction(well: Well[LithologySettings], condition: Rule) -> Mask:
    found = np.zeros(well.size, bool)
    if (predicted := well.table("prediction_curves")) is not None:
        for log in (log for name in condition.curves for log in _CROSSPLOT_LOGS.get(name, [name])):
            found |= is_replaced(well, log, "filled") | (log in predicted["CURVE"])
    return found


def _classify(interval: Interval[LithologySettings]) -> Mask:
    """Write LITH, and return where it rests on a prediction."""
    names = np.full(len(interval), None)
    waiting, is_predicted = np.ones(len(interval), bool), np.zeros(len(interval), bool)
    for each in interval.settings.all_rules():
        holds = interval.evaluate(each.when, "rules")
        is_predicted |= waiting & _reads_prediction(interval.well, each.when)[interval.rows]
        names[waiting & (holds != 0) & ~np.isnan(holds)] = each.name
        # A rule that cannot be judged might have held, so no later rule may claim the depth.
        waiting &= holds == 0
    for curve in interval.settings.classes:
        if interval[curve].dtype != object and curve in interval:
            raise InputError(f"lithology's classes takes curves of names, and {curve} is numbers.")
        named = waiting & ~is_missing(interval[curve])
        names[named] = interval[curve][named]
        waiting &= ~named
        is_predicted |= named & curve.endswith("_PRED")
    if interval.settings.classes:
        if not any(curve in interval for curve in interval.settings.classes):
            absent = " or ".join(interval.settings.classes)
            interval.note("warning", f"there is no {absent} to name the rock.")
        waiting[:] = False  # without a class, the rock is not known
    names[waiting] = UNIDENTIFIED
    interval.write("LITH", names)
    if waiting.any():
        interval.note("info", f"no rule holds at {waiting.sum():,} depths: LITH is {UNIDENTIFIED}.")
    return is_predicted
