"""The gravity of the project's bodies, and the fit of their contrast and distance."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from lithoflow.errors import InputError
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.gravity import bodies, inversion
from lithoflow.tasks.gravity.geometry import GravityWell, sensitivity
from lithoflow.tasks.gravity.nested_settings import SIZES, Body

_SHAPES: dict[str, Any] = {
    "layer": bodies.layer,
    "sphere": bodies.sphere,
    "cylinder": bodies.cylinder,
    "prism": bodies.prism,
}
_UNITS = {"contrast": "g/cm3", "distance": "m"}
_POINTS = 500  # along each interval, to find how much of it is in a body
_POOR_FIT = 2.0  # chi-squared per degree of freedom


def pull(model: Iterable[Body], positions: Array) -> Array:
    """The bodies' downward gravity at each position."""
    total = np.zeros(len(positions))
    for body in model:
        seen = bodies.seen_from(positions, distance=body.distance, azimuth=body.azimuth)
        size = {key: getattr(body, key) for key in SIZES[body.shape]}
        try:
            total += body.contrast * _SHAPES[body.shape](seen, **size)
        except ImportError:
            cause = "a prism needs the choclo package. Install it: pip install choclo"
            raise InputError(cause) from None
    return total


def density_anomaly(well: GravityWell, model: Iterable[Body], positions: Array) -> Array:
    """What the bodies add to the apparent density of each interval."""
    return -np.diff(pull(model, positions)) / sensitivity(well.settings, positions)


def seen_by_log(model: Iterable[Body], positions: Array) -> Array:
    """What the bodies add to a density log's mean over each interval, where the well is in them."""
    along = (np.arange(_POINTS)[:, None, None] + 0.5) / _POINTS
    points = (positions[:-1] + along * np.diff(positions, axis=0)).reshape(-1, 3)
    total = np.zeros(len(points))
    for body in model:
        seen = bodies.seen_from(points, distance=body.distance, azimuth=body.azimuth)
        total += body.contrast * _contains(body, *seen.T)
    return np.asarray(total.reshape(_POINTS, -1).mean(axis=0))


def _contains(body: Body, along: Array, across: Array, down: Array) -> Mask:
    radius, length, width = (size or np.inf for size in (body.radius, body.length, body.width))
    if body.top is None or body.base is None:
        return along**2 + across**2 + (down - (body.depth or 0)) ** 2 < radius**2
    in_plan = (
        (np.hypot(along, across) < radius) & (abs(along) < length / 2) & (abs(across) < width / 2)
    )
    return np.asarray(in_plan & (down >= body.top) & (down < body.base))


def beyond_background(well: GravityWell, model: Sequence[Body], positions: Array) -> Array:
    """The part of the bodies' apparent density that the background does not hold already."""
    anomaly = density_anomaly(well, model, positions)
    is_log = well.settings.background_density is None
    return anomaly - seen_by_log(model, positions) if is_log else anomaly


def fit(
    well: GravityWell, positions: Array, anomaly: Array, covariance: Array
) -> tuple[list[Body], list[dict[str, Any]]]:
    """All the bodies, with what is to be fitted fitted to ``anomaly``; and a row for each value."""
    model = list(well.settings.bodies)
    free = [(n, key) for n, body in enumerate(model) for key in _UNITS if key in body.fit]
    usable: Mask = ~np.isnan(anomaly + np.diag(covariance))
    if usable.sum() <= len(free):
        remedy = "Give background_density, or a density log over the stations."
        raise InputError(
            f"fitting {len(free)} value(s) needs {len(free) + 1} intervals with an anomaly, and "
            f"there are {usable.sum()}. {'Fit fewer values.' if usable.any() else remedy}"
        )

    def with_values(values: Sequence[float] | Array) -> list[Body]:
        changed = list(model)
        for (n, key), value in zip(free, values, strict=True):
            changed[n] = changed[n].model_copy(update={key: float(value)})
        return changed

    def predicted(values: Array) -> Array:
        return beyond_background(well, [b for b in with_values(values) if b.fit], positions)[usable]

    best = inversion.fit(
        predicted,
        anomaly[usable],
        covariance[np.ix_(usable, usable)],
        starts=_starts([(model[n], key) for n, key in free]),
        lowest=np.array([0 if key == "distance" else -np.inf for _, key in free]),
    )
    rows = [
        {"BODY": model[n].name or f"{model[n].shape} {n + 1}", "PARAMETER": key, "VALUE": value}
        | {"SD": sd, "UNIT": _UNITS[key], "MISFIT": best.misfit}
        for (n, key), value, sd in zip(free, best.values, best.sd, strict=True)
    ]
    _report(well, rows, best)
    return with_values(best.values), rows


def _starts(free: list[tuple[Body, str]]) -> list[Array]:
    """The values given, then other distances: a body beside the well can mimic one around it."""
    given = np.array([getattr(body, key) for body, key in free])
    is_distance = np.array([key == "distance" for _, key in free])
    reach = np.array([body.radius or (body.length or 0) / 2 for body, _ in free])
    multiples = (0.5, 1.5, 4) if is_distance.any() else ()
    return [given, *(np.where(is_distance, multiple * reach, given) for multiple in multiples)]


def _report(well: GravityWell, rows: list[dict[str, Any]], best: inversion.Fit) -> None:
    for row in rows:
        what = f"the {row['PARAMETER']} of {row['BODY']}"
        if np.isnan(row["SD"]):
            row["VALUE"] = np.nan
            well.note("warning", f"these stations cannot determine {what}. Fit fewer values.")
            continue
        text = f"{what} is {row['VALUE']:.4g} +- {row['SD']:.2g} {row['UNIT']}"
        if row["SD"] > abs(row["VALUE"]) / 2:
            well.note("warning", f"{text}, so it is barely known.")
        else:
            well.note("info", f"{text}.")
    if best.misfit > _POOR_FIT:
        text = (
            f"the bodies do not explain the anomaly: the misfit is {best.misfit:.1f}, not near 1."
        )
        well.note("warning", text)
