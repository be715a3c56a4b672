"""The scale factors of meters with ``fit: true``, as more unknowns of the adjustment."""

import numpy as np

from lithoflow.errors import InputError
from lithoflow.science.arrays import Array
from lithoflow.science.gravity import adjustment
from lithoflow.science.gravity.adjustment import Network
from lithoflow.tasks.gravity.corrections import meters_of
from lithoflow.tasks.gravity.edits import Record
from lithoflow.tasks.gravity.geometry import GravityWell

_LEAST_KNOWN = 0.01  # a standard error of the factor; it moves a density by about 0.013 g/cm3
_STEPS = 5  # of Gauss and Newton; the problem is nearly linear


def fit_scales(
    well: GravityWell, record: Record, net: Network, values: Array, tide: Array, errors: Array
) -> tuple[Array, Network]:
    """The readings times their fitted factors, and the network with those as unknowns.

    A factor's term is the stations' adjusted gravity. With the readings themselves as the term,
    their noise would pull the factor toward 0, at which all of them agree.
    """
    names = [name for name, meter, _ in meters_of(well, record) if meter.fit]
    if not names:
        return values, net
    rows = record["meter"][:, None] == np.array(names)
    count, factors, robust = len(names), np.ones(len(names)), well.settings.robust
    fitted = adjustment.adjust(net, values + tide, errors)
    for _ in range(_STEPS):
        gravity = fitted.gravity[record.station]
        design = net.design.plus(rows * (gravity - gravity.mean())[:, None])
        if not (known := adjustment.determined(design)[-count:]).all():
            raise _unsure(record, names[known.argmin()])
        extended = net._replace(design=design)
        fitted = adjustment.adjust(extended, values + tide, errors, robust=robust)
        step = 1 / (1 + fitted.coefficients[-count:])
        values, factors = values * (1 + rows @ (step - 1)), factors * step
    for name, factor, sd in zip(names, factors, fitted.coefficients_sd[-count:], strict=True):
        if not 0.9 <= factor <= 1.1 or sd > _LEAST_KNOWN:
            raise _unsure(record, name)
        text = f"the scale factor of meter {name} is fitted as {factor:.6f} +- {sd:.6f}."
        well.note("info", f"{record.file}: {text}")
    return values, extended


def _unsure(record: Record, name: str) -> InputError:
    return InputError(
        f"the readings give meter {name} no sure scale factor between 0.9 and 1.1. It must share "
        "stations far apart, with repeats, with a meter of known scale. Check its units, or give "
        "its scale_factor or tie.",
        record.file,
    )
