"""Archie's constants from plugs, by least squares on logarithms."""

from math import nan
from typing import NamedTuple

import numpy as np

from lithoflow.science.arrays import Array


class Fitted(NamedTuple):
    """A constant with its standard error and 80 % interval, which are NaN without spare points."""

    value: float = nan
    error: float = nan
    low: float = nan
    high: float = nan


def cementation(porosity: Array, factor: Array, *, a: float = 1.0) -> Fitted:
    """The m of ``F = a / porosity**m`` for a given a. Porosity is a fraction."""
    return _regress(np.log(factor / a), -np.log(porosity))[0]


def tortuosity(porosity: Array, factor: Array, *, m: float) -> Fitted:
    """The a of ``F = a / porosity**m`` for a given m."""
    return _exponential(mean(np.log(factor * porosity**m)))


def tortuosity_and_cementation(porosity: Array, factor: Array) -> tuple[Fitted, Fitted]:
    """Both a and m. They hold only as a pair, and need three plugs of unlike porosity."""
    if len(porosity) < 3 or not np.ptp(porosity):
        return Fitted(), Fitted()
    log_a, m = _regress(np.log(factor), np.ones(len(factor)), -np.log(porosity))
    return _exponential(log_a), m


def saturation_exponent(sw: Array, index: Array) -> Fitted:
    """The n of ``RI = Sw**-n`` in one plug. The point at Sw = 1 says nothing of it."""
    drained = sw < 1
    return _regress(np.log(index[drained]), -np.log(sw[drained]))[0]


def mean(values: Array) -> Fitted:
    """The mean of independent values."""
    return _regress(values, np.ones(len(values)))[0]


def _regress(y: Array, *columns: Array) -> list[Fitted]:
    from scipy.special import stdtrit

    if not len(y):
        return [Fitted()] * len(columns)
    x = np.column_stack(columns)
    inverse = np.linalg.pinv(x)
    values, spare = inverse @ y, len(y) - len(columns)
    variance = np.sum((y - x @ values) ** 2) / spare if spare else nan
    errors = np.sqrt(variance * np.sum(inverse**2, axis=1))
    reach = stdtrit(max(spare, 1), 0.9) * errors
    rows = np.column_stack([values, errors, values - reach, values + reach])
    return [Fitted(*row) for row in rows.tolist()]


def _exponential(logarithm: Fitted) -> Fitted:
    value, low, high = np.exp([logarithm.value, logarithm.low, logarithm.high]).tolist()
    return Fitted(value, value * logarithm.error, low, high)
