"""The value on which a meter settles, from the samples of one visit to a station."""

import numpy as np

from lithoflow.science.arrays import Array

LEAST_SAMPLES = 4
"""One more than an exponential has unknowns."""

_TIME_CONSTANTS = np.geomspace(0.02, 1, 400)  # as shares of the series' length


def asymptote(time: Array, values: Array) -> tuple[float, bool]:
    """The ``final`` of ``final + a exp(-time / tau)`` by least squares, and whether it levels off.

    A series that is nearly straight could end anywhere. So tau is held to the series' length, and
    one that asks for more has not levelled off. Too short a series gives its last value.
    """
    if len(np.unique(time)) < LEAST_SAMPLES:
        return float(values[-1]), True
    decays = np.exp(-(time - time[0]) / np.ptp(time) / _TIME_CONSTANTS[:, None])
    centred = decays - decays.mean(axis=1, keepdims=True)
    products = centred @ (values - values.mean())
    amplitudes = products / np.sum(centred**2, axis=1)
    best = int(np.argmax(amplitudes * products))
    final = values.mean() - amplitudes[best] * decays[best].mean()
    return float(final), best < len(_TIME_CONSTANTS) - 1
