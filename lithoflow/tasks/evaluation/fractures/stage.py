"""The fractures stage."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.sections import Conflict, Section, as_list
from lithoflow.parameters.values import DEPTH, Number, number, option
from lithoflow.science import fractures
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.evaluation.fractures.indicators import DENSITY_TOOL, INDICATORS, Indicator

Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]
Curves = Annotated[Names, AfterValidator(lambda names: tuple(map(str.upper, names)))]

_GAUGE_WINDOW = 100.0  # m
_PAD_REACH = 0.5  # m
_LARGEST_GAP = 0.5  # m
_LOST_CONTACT = (0.1, 0.2)  # g/cm3 of DRHO
_SHOWN = 0.5  # an indicator is named for an interval in which it reaches this

_INTERVALS = {
    "ZONE": Column(TEXT, "Zone of the strongest evidence"),
    "TOP": Column("m", "Measured depth of the top"),
    "BASE": Column("m", "Measured depth of the base"),
    "THICKNESS": Column("m", "Measured thickness"),
    "SCORE": Column("", "Mean FRAC_SCORE"),
    "PEAK": Column("", "Largest FRAC_SCORE"),
    "INDICATORS": Column(TEXT, "The indicators that respond"),
}
_USED = {
    "INDICATOR": Column(TEXT, "Indicator"),
    "CURVES": Column(TEXT, "The curves that it read; empty if the well does not allow it"),
    "SAMPLES": Column("count", "Depths at which it has a value"),
}


class FracturesSettings(Section):
    """How evidence of fractures is weighed."""

    section = "fractures"

    window: float = number(
        30, DEPTH, 2, 1000, "The length of the background: over twice that of a fractured interval."
    )
    score_cutoff: Number = number(0.5, "", 0.01, 1, "The FRAC_SCORE from which a depth is flagged.")
    exclude: Names = option((), "Indicators to leave out.")
    curves: dict[str, Curves] = option({}, "For an indicator, its curves, if not the usual ones.")

    def check(self) -> None:
        for key in ("exclude", "curves"):
            for name in (name for name in getattr(self, key) if name not in INDICATORS):
                hint = suggestion(name, INDICATORS) or f" Choose from {', '.join(INDICATORS)}."
                raise Conflict(f"there is no indicator '{name}'.{hint}", key)
        for name, curves in self.curves.items():
            if len(curves) not in [len(choice.split()) for choice in INDICATORS[name].choices]:
                usual = ", ".join(INDICATORS[name].choices[0].split())
                raise Conflict(f"{name} takes curves like [{usual}].", "curves")

    def indicators(self) -> dict[str, Indicator]:
        """Those in use, each on the user's curves if there are any."""
        own = {name: [" ".join(curves)] for name, curves in self.curves.items()}
        return {
            name: each._replace(choices=own.get(name, each.choices))
            for name, each in INDICATORS.items()
            if name not in self.exclude
        }


class Fractures(WellStage[FracturesSettings]):
    """Computes each fracture indicator that the logs allow, and a score that combines them."""

    name = "fractures"
    order = 90
    settings = FracturesSettings
    outputs = {
        "FRAC_SCORE": Column("", "Evidence of fractures, 0 to 1, discounted in bad hole"),
        "FRAC_FLAG": Column(FLAG, "FRAC_SCORE reaches score_cutoff"),
        "FRAC_BAD_HOLE": Column("", "The share of the score that bad hole takes away"),
    } | {
        f"FRAC_{name.upper()}": Column("", f"Fracture indicator, 0 to 1: {each.description}")
        for name, each in INDICATORS.items()
    }
    tables = {
        "fracture_intervals": TableKind("Intervals with evidence of fractures.", _INTERVALS),
        "fracture_indicators": TableKind("The indicators behind each well's score.", _USED),
    }

    def needs(self, settings: FracturesSettings) -> Iterable[str]:
        return [curve for curves in settings.curves.values() for curve in curves]

    def optional(self, settings: FracturesSettings) -> Iterable[str]:
        yield from ("ZONE", "CALI", "BS", "BAD_HOLE", "DRHO")
        for each in [*settings.indicators().values(), _calipers(settings)]:
            yield from " ".join(each.choices).split()

    def compute(self, well: Well[FracturesSettings]) -> None:
        # The background runs across zones, so evidence is found once for the well, then cut.
        found: dict[Any, Array] = {}
        used: dict[str, list[str]] = {}
        for interval in well.intervals():
            evidence = {}
            for name, each in interval.settings.indicators().items():
                if curves := each.curves(well):
                    if (key := (name, *curves, window := interval.settings.window)) not in found:
                        found[key] = each.read(well["DEPTH"], [well[c] for c in curves], window)
                    if not np.isnan(values := found[key][interval.rows]).all():
                        evidence[name], used[name] = values, curves
            if evidence:
                _write_score(interval, evidence)
        if not used:
            raise Skip("the well has the curves of no fracture indicator")
        _report_indicators(well, used)
        well.write_table("fracture_intervals", list(_intervals(well, used)))


def _calipers(settings: FracturesSettings) -> Indicator:
    """The two calipers show bad hole even if their indicator is left out."""
    return settings.indicators().get("oval", INDICATORS["oval"])


def _write_score(interval: Interval[FracturesSettings], evidence: dict[str, Array]) -> None:
    bad_hole, families = _bad_hole(interval), dict[str, Array]()
    for name, values in evidence.items():
        interval.write(f"FRAC_{name.upper()}", values)
        if name in DENSITY_TOOL:
            values = np.where((interval["BAD_HOLE"] == 1) & ~np.isnan(values), 0.0, values)
        family = INDICATORS[name].family
        families[family] = np.fmax(families.get(family, values), values)
    score = fractures.score(list(families.values())) * (1 - np.nan_to_num(bad_hole))
    score_cutoff = interval.value("score_cutoff")
    interval.write("FRAC_SCORE", score)
    interval.write("FRAC_BAD_HOLE", bad_hole)
    interval.write(
        "FRAC_FLAG", np.where(np.isnan(score + score_cutoff), np.nan, score >= score_cutoff)
    )
    if np.all(len(families) / 3 < score_cutoff):
        text = f"with only {', '.join(evidence)}, the score cannot reach score_cutoff"
        interval.note("warning", f"{text}: no interval here does not mean no fracture.")
    if count := int(np.sum(bad_hole >= 0.5)):
        interval.note("info", f"bad hole takes half the score or more at {count:,} depths.")


def _bad_hole(interval: Interval[FracturesSettings]) -> Array:
    """From the narrowest caliper, as a fracture widens one axis only; else BAD_HOLE and DRHO."""
    well, depth = interval.well, interval.well["DEPTH"]
    first, second = _calipers(interval.settings).curves(well) or ("CALI", "CALI")
    caliper = np.minimum(well[first], well[second])
    caliper = np.where(np.isnan(caliper), well["CALI"], caliper)
    window = max(_GAUGE_WINDOW, interval.settings.window)
    usual = -fractures.background(depth, -caliper, window=window)[0]
    bad = fractures.washout(caliper, np.where(np.isnan(well["BS"]), usual, well["BS"]))
    if np.isnan(bad).all():
        text = "with no caliper, a washout can pass for a fracture"
        well.note("warning", f"{text}: bad hole is known only from DRHO and BAD_HOLE, if at all.")
    elif "BS" not in well:
        well.note("assumed", "with no bit size, the gauge is the caliper's running median.")
    indirect = np.fmax(well["BAD_HOLE"], fractures.ramp(np.abs(well["DRHO"]), *_LOST_CONTACT))
    bad = np.where(np.isnan(bad), indirect, bad)
    return fractures.widened(depth, bad, reach=_PAD_REACH)[interval.rows]


def _report_indicators(well: Well[FracturesSettings], used: dict[str, list[str]]) -> None:
    counts = {name: np.sum(~np.isnan(well.output.curves[f"FRAC_{name.upper()}"])) for name in used}
    rows = [
        {"INDICATOR": name, "CURVES": ", ".join(used.get(name, ())) or None}
        | {"SAMPLES": counts.get(name, 0)}
        for name in INDICATORS
    ]
    well.write_table("fracture_indicators", rows)
    well.note("info", f"FRAC_SCORE combines {', '.join(used)}. It is evidence, not detection.")


def _intervals(well: Well[FracturesSettings], used: Iterable[str]) -> Iterator[dict[str, Any]]:
    depth, curves, zones = well["DEPTH"], well.output.curves, well["ZONE"]
    half_step = np.median(np.diff(depth)) / 2 if well.size > 1 else 0
    for first, last in fractures.runs(depth, curves["FRAC_FLAG"] == 1, gap=_LARGEST_GAP):
        rows, top, base = slice(first, last + 1), depth[first] - half_step, depth[last] + half_step
        score = curves["FRAC_SCORE"][rows]
        names = [name for name in used if np.any(curves[f"FRAC_{name.upper()}"][rows] >= _SHOWN)]
        zone = zones[first + np.nanargmax(score)]
        values = zone, top, base, base - top, np.nanmean(score), np.nanmax(score), ", ".join(names)
        yield dict(zip(_INTERVALS, values, strict=True))
