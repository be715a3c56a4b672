"""The low and the high case: pay and column with each estimate at the ends of its span."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.workspace import Call
from lithoflow.parameters.values import DEPTH, Quantity
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.store import Estimated
from lithoflow.tasks.evaluation.pay import rerun
from lithoflow.tasks.evaluation.pay.evaluation import Evaluation

# For an estimate that states no span: how far such a pick is commonly out, either way.
_USUAL_ERROR = {"matrix_density": 0.02, "matrix_dt": 2.0, "m": 0.1}
_USUAL_ERROR |= {"matrix_m": 0.1, "shale_density": 0.05, "shale_neutron": 0.04, "shale_dt": 8.0}
_USUAL_RATIO = {"gr_clean": 1.25, "gr_shale": 1.15, "rw": 1.25, "a": 1.2, "rsh": 1.4, "rwb": 1.4}
_IN_COLUMN = {"PHIE", "SW", "SW_HEIGHT"}
_IF_DOUBTED = 2.5  # times that error
_OIL_LEG = 10.0  # Rwa over Rw at a saturation of 0.3


class Swing(NamedTuple):
    """What the two ends of one key's span do."""

    key: str
    section: str
    is_depth: bool
    estimates: list[Estimated]
    places: NDArray[np.intp]
    """Each sample's place among ``estimates``; one more than the last where it has none."""
    hydrocarbon: Array
    """The change in each sample's part of the column: a row for each end."""
    pay: Array
    """The change in each zone's pay: a row for each end."""
    column: Array
    gained: Mask
    """The samples that are pay at one of the ends, and not in the main result."""
    changed: Mask
    """Those whose pay changes at either end; or whose net does, where pay is unknown."""


def swings(evaluation: Evaluation) -> list[Swing]:
    """The swing of each estimated key, with all its zones moved together."""
    if not any(call.estimates for call in evaluation.well.replays):
        return []
    calls = rerun.leading_to(evaluation.well.replays, {*_IN_COLUMN, *evaluation.rules.curves})
    owners: dict[str, Call] = {}
    for call in calls:
        for each in call.estimates:
            if each["value"] is not None and span(each) != (each["value"],) * 2:
                owners[each["key"]] = call  # the last, where earlier stages borrow the key
    column = evaluation.column_by_sample(evaluation.pay)
    return [_swing(evaluation, calls, key, call, column) for key, call in owners.items()]


def extremes(main: Array, changes: list[Array]) -> tuple[Array, Array]:
    """The low and high case of each zone. Estimates err apart, so they add in quadrature."""
    if not changes:
        return main, main
    ends = np.nan_to_num(np.array(changes))
    down, up = np.minimum(ends.min(axis=1), 0), np.maximum(ends.max(axis=1), 0)
    low = main - np.sqrt(np.sum(down**2, axis=0))
    return np.maximum(low, 0), main + np.sqrt(np.sum(up**2, axis=0))


def span(estimate: Estimated) -> tuple[float, float]:
    """The lowest and highest plausible value of an estimate that has a value."""
    key, value = estimate["key"], estimate["value"] or 0.0
    times = _IF_DOUBTED if estimate["doubt"] else 1.0
    error, ratio = _USUAL_ERROR.get(key, 0.0) * times, _USUAL_RATIO.get(key, 1.0) ** times
    usual_low = value / (_OIL_LEG if key == "rw" and estimate["doubt"] else ratio) - error
    low, high = estimate.get("low"), estimate.get("high")  # release 0.1 stored neither
    return usual_low if low is None else low, value * ratio + error if high is None else high


def _swing(
    evaluation: Evaluation, calls: list[Call], key: str, owner: Call, column: Array
) -> Swing:
    is_pay, zones = evaluation.pay == 1, evaluation.zones
    gained, moved = np.zeros((2, len(is_pay)), bool)
    pays, columns = np.zeros((2, len(zones.names))), np.zeros((2, len(is_pay)))
    covered: dict[tuple[str, str], Mask] = {}
    calls = [replace(call, covered=covered) if call is owner else call for call in calls]
    for end in (0, 1):
        changed = rerun.rerun(calls, {}, [list(_at_end(call, key, end)) for call in calls])
        if not changed:
            continue
        net, pay = evaluation.flags(changed)
        # Rock that an end leaves without a result has not been shown to be barren.
        unsolved = np.isnan(pay) & is_pay
        for name in changed.keys() & _IN_COLUMN if unsolved.any() else ():
            changed[name] = np.where(unsolved, evaluation.curve(name), changed[name])
        pay = np.where(unsolved, 1.0, pay)
        more, less = (pay == 1) & ~is_pay, (pay == 0) & is_pay
        gained |= more
        moved |= more | less
        moved |= ((net == 1) != (evaluation.net == 1)) & np.isnan(pay + evaluation.pay)
        pays[end] = zones.thickness(more) - zones.thickness(less)
        columns[end] = evaluation.column_by_sample(pay, changed) - column
    estimates = [e for e in owner.estimates if e["key"] == key and e["value"] is not None]
    estimates.sort(key=lambda each: len(each["scope"]))  # a narrower scope overrides a wider one
    places = np.full(len(is_pay), len(estimates))
    for place, each in enumerate(estimates):
        places[covered.get((key, each["scope"]), slice(0))] = place
    settings = owner.step.stage.settings
    return Swing(
        key=key,
        section=settings.section,
        is_depth=(settings.quantity(key) or Quantity()).unit == DEPTH,
        estimates=estimates,
        places=places,
        hydrocarbon=columns,
        pay=pays,
        column=np.array([zones.sum(change) for change in columns]),
        gained=gained,
        changed=moved,
    )


def _at_end(call: Call, key: str, end: int) -> Iterator[Estimated]:
    model = call.step.stage.settings
    quantity = model.quantity(key) if key in model.model_fields else None
    for each in call.estimates:
        if each["key"] != key or each["value"] is None:
            yield each
            continue
        value = span(each)[end]
        yield each | {"value": min(max(value, quantity.low), quantity.high) if quantity else value}
