"""Formation temperature from the bottom-hole temperature in a log's header."""

from typing import Any

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.science import temperature
from lithoflow.science.arrays import Array
from lithoflow.tasks.preparation.log_header import stated

_SURFACE = 15.0  # degC, the mean of the Earth's surface
_GRADIENTS = (10.0, 80.0)  # degC/km; a header that gives another holds a default or a slip


def header_temperature(well: Well[Any], tvd: Array) -> Array | None:
    """A line from the surface to the header's bottom-hole temperature; None if it has none."""
    if (bottom := stated(well, "bottom_hole_temperature")) is None:
        return None
    depth = well["DEPTH"]
    at, surface = stated(well, "bottom_hole_depth"), stated(well, "surface_temperature")
    measured = at.value if at else depth[-1]
    vertical = np.interp(measured, depth, tvd) + measured - np.clip(measured, depth[0], depth[-1])
    top = surface.value if surface else _SURFACE
    gradient = 1000 * (bottom.value - top) / vertical
    if not _GRADIENTS[0] <= gradient <= _GRADIENTS[1]:
        text = f"the header's {bottom.source} is not used: it would give {gradient:.0f} degC/km."
        well.note("info", text)
        return None
    well.note(
        "assumed",
        f"temperature rises by {gradient:.0f} degC/km from {top:.0f} degC to the header's "
        f"{bottom.source}. Circulation cools the hole, so the rock may be warmer.",
    )
    return temperature.linear(tvd, temperature=top, at_depth=0.0, gradient=gradient)
