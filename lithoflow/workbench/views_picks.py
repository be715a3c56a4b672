"""What can be dragged: where each pick lies, and the values that a new position stands for.

A position is given in the values of curves, so a pick shows on any track or plot that has them.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lithoflow.errors import ProjectError
from lithoflow.parameters.plots import built_in
from lithoflow.report.charts import Spec, percentiles
from lithoflow.report.published import Values, number
from lithoflow.report.topics import picks, rock, water
from lithoflow.report.well import Well
from lithoflow.tasks.evaluation.porosity.methods import METHODS
from lithoflow.workbench.changes import water_line
from lithoflow.workbench.views_parameters import InForce, in_force, pieces

Points = Sequence[Mapping[str, float]]
Typed = dict[tuple[str, str], str | None]
"""By section and key, values as a user would type them."""

_RW, _RW_TEMPERATURE = ("saturation", "rw"), ("saturation", "rw_temperature")
_HANDLE_POROSITIES = (0.3, 0.04)
_SHALE = 0.6  # the least VSH of the rock where an unused shale point is offered
# A curve against a plain number, in a rule as it is published.
_CUTOFF = re.compile(
    r"(?:^|\(|\b(?:and|or|not) )(?P<curve>[A-Z]\w*) (?P<sign>[<>]=?) "
    r"(?P<value>-?[\d.]+(?:e[-+]?\d+)?)(?=$|\)| and | or )"
)


@dataclass(frozen=True)
class Pick:
    """A line or a point in one zone."""

    name: str
    label: str
    points: Points
    free: Sequence[str]
    """The curves along which it moves."""
    typed: Callable[[Points], Typed]
    advice: str
    key: str
    """The parameter to look at while it moves."""
    idle: bool = False
    """Whether it is only offered, and not in force."""

    def spec(self, well: Well, zone: str | None) -> Spec:
        """As the page takes it."""
        fields = {key: value for key, value in vars(self).items() if key != "typed"}
        return fields | {"well": well.name, "zone": zone}


def on_log(well: Well) -> list[Spec]:
    """The picks of every zone that are the value of one curve, each with the zone's depths."""
    specs = []
    for zone in well.zones:
        for piece in pieces(well, zone) or [zone]:
            depths = stretches(well.curves["DEPTH"], well.parts[piece][1])
            specs += [
                pick.spec(well, zone) | {"depths": depths} for pick in _limits(well, zone, piece)
            ]
    return specs


def of_zone(well: Well, zone: str | None) -> list[Pick]:
    """Every pick of a zone."""
    if zone is None or zone not in well.zones:
        return []
    return [*_limits(well, zone), *_rock_points(well, zone), *_water(well, zone)]


def moved(well: Well, zone: str | None, name: str, points: Points) -> Typed:
    """The values that put a pick at these points."""
    for pick in (pick for pick in of_zone(well, zone) if pick.name == name):
        if len(points) == len(pick.points) and all({*point} >= {*pick.free} for point in points):
            return pick.typed(points)
    raise ProjectError(f"there is no such pick in {zone} any more. Try again.")


def with_temperature(well: Well, zone: str | None, values: Typed, scope: str) -> Typed:
    """A new Rw is stated with the temperature that is shown with it, unless its scope has that.

    Values hold key by key, so alone it could meet another temperature in another zone, or none.
    """
    if _RW_TEMPERATURE in values or (values.get(_RW) or "auto").lower() == "auto":
        return values
    at = in_force(well, zone).get(_RW_TEMPERATURE, InForce())
    is_there = at.origin == scope.replace("_", " ") and not at.source
    return values | {_RW_TEMPERATURE: at.text} if at.text and not is_there else values


def stretches(depth: Values, rows: Values) -> list[list[float]]:
    """The top and base of each run of rows. A sample reaches halfway to its neighbours."""
    ends = np.flatnonzero(np.diff(rows, prepend=False, append=False))
    limits = (depth.take(ends - 1, mode="clip") + depth.take(ends, mode="clip")) / 2
    return list(limits.reshape(-1, 2).tolist())


def _short(value: float) -> str:
    """Three digits, which is as fine as a hand can drag."""
    return f"{float(f'{value:.3g}'):.10g}"


def _median(values: Values) -> float:
    return percentiles(values, 50)[0]


def _typed(keys: Mapping[str, tuple[str, str]], points: Points) -> Typed:
    return {key: _short(points[0][curve]) for curve, key in keys.items()}


def _limits(well: Well, zone: str, piece: str = "") -> Iterator[Pick]:
    """The clean and shale lines, and each cut-off in the rules for net and pay."""
    values = in_force(well, zone, piece, ("shale", "pay"))
    for curve in ("GR", "SP"):
        for end in ("clean", "shale"):
            key = "shale", f"{curve.lower()}_{end}"
            if key in values and np.isfinite(value := number(values[key].value)):
                advice = "Drag the clean and shale lines, here or on the log."
                typed = partial(_typed, {curve: key})
                yield Pick(key[1], end, [{curve: value}], [curve], typed, advice, ".".join(key))
    for key in (("pay", "net"), ("pay", "pay")):
        for index, term in enumerate(_CUTOFF.finditer(values.get(key, InForce()).text), 1):
            curve, advice = term["curve"], "Drag a cut-off, here or on the log."
            points, typed = [{curve: float(term["value"])}], partial(_with_cutoff, key, term)
            name, label = f"{key[1]} {index}", f"{key[1]} {term['sign']}"
            yield Pick(name, label, points, [curve], typed, advice, ".".join(key))


def _with_cutoff(key: tuple[str, str], term: re.Match[str], points: Points) -> Typed:
    (start, end), value = term.span("value"), points[0][term["curve"]]
    return {key: f"{term.string[:start]}{_short(value)}{term.string[end:]}"}


def _rock_points(well: Well, zone: str) -> Iterator[Pick]:
    rows = well.zones[zone]
    if np.isfinite(matrix := _median(well.parameter("porosity", "matrix_density")[rows])):
        typed = partial(_typed, {"RHOB": ("porosity", "matrix_density")})
        points, advice = [{"NPHI": 0, "RHOB": matrix}], "Drag the matrix up or down."
        yield Pick("matrix", "matrix", points, ["RHOB"], typed, advice, "porosity.matrix_density")
    keys = {"NPHI": ("porosity", "shale_neutron"), "RHOB": ("porosity", "shale_density")}
    given = {curve: _median(rock.shale_point(well, key[1])[rows]) for curve, key in keys.items()}
    shaly = well.curves["VSH"] > _SHALE
    shaly = shaly & rows if np.any(shaly & rows) else shaly
    point = {c: _median(well.curves[c][shaly]) if np.isnan(v) else v for c, v in given.items()}
    if np.isfinite(sum(point.values())):
        free = [curve for curve in keys if np.isfinite(given[curve])]
        advice = "Drag the shale point."
        if is_idle := not free:
            method = METHODS.get(in_force(well, zone).get(("porosity", "method"), InForce()).text)
            free = [c for c, (_, key) in keys.items() if method and key in method.shale_points]
            advice = "The hollow shale point is not in use; drag it to use it."
        typed = partial(_typed, {curve: keys[curve] for curve in free})
        if free:
            yield Pick(
                "shale", "shale", [point], free, typed, advice, "porosity.shale_density", is_idle
            )


def _water(well: Well, zone: str) -> Iterator[Pick]:
    """The line of Sw 1 on Pickett's plot, by two of its points."""
    cloud = picks.cloud_of(well, built_in().crossplots["Pickett"], picks.lookup(well))
    rows = well.zones[zone]
    if cloud and np.any(rows & cloud.shown):
        rows = rows & cloud.shown
    a_rw, m, _ = (_median(values[rows]) for values in water.line_in_force(well))
    if np.isnan(a_rw + m):
        return

    def typed(points: Points) -> Typed:
        with np.errstate(all="ignore"):
            rt, porosity = (np.log([point[curve] for point in points]) for curve in ("RT", "PHIE"))
            new_m = round(float((rt[1] - rt[0]) / (porosity[0] - porosity[1])), 2)
            is_turned = not abs(new_m - m) < 0.0051
            new_a_rw = float(np.exp(rt[0] + (new_m if is_turned else m) * porosity[0]))
        if not np.isfinite(new_m + new_a_rw):
            raise ProjectError("the water line needs its two points at different porosities.")
        values = _with_water(well, zone, rows, new_a_rw, new_a_rw / a_rw)
        return values | ({("saturation", "m"): f"{new_m:g}"} if is_turned else {})

    points = [{"RT": a_rw / porosity**m, "PHIE": porosity} for porosity in _HANDLE_POROSITIES]
    advice = "Slide the line for Rw; turn it by a point for m."
    label = f"water: a·Rw {a_rw:.3g} in place, m {m:.3g}"
    yield Pick("water", label, points, ["RT", "PHIE"], typed, advice, "saturation.rw")


def _with_water(well: Well, zone: str, rows: Values, a_rw: float, ratio: float) -> Typed:
    """An Rw of the user's stays at its temperature, since Arps's correction is a factor."""
    rw = in_force(well, zone).get(_RW, InForce())
    if rw.origin != "estimated" and np.isfinite(number(rw.value)):
        return {_RW: f"{number(rw.value) * ratio:.4g}"}
    changes = water_line(well, rows, a_rw, np.nan, None, None)
    return {(each.section, each.key): each.value for each in changes if each.key != "m"}
