"""From one measured curve to its corrected points and its fits."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lithoflow.errors import Level
from lithoflow.formats.datasets.special_core.capillary import Curve
from lithoflow.formats.datasets.special_core.plugs import Plug
from lithoflow.formats.units import convert as convert_unit
from lithoflow.science import capillary, saturation_height
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.special_core.settings import CapillarySettings, CurvesFile
from lithoflow.tasks.plug_remarks import Remarks

_FLUIDS = {"air_mercury": capillary.MERCURY, "air_brine": 72.0, "oil_brine": 42.0, "air_oil": 24.0}
_FEWEST_POINTS = 4  # once the pores are entered: a law has three parameters
_ENTERED = 0.01
_NOISE = 0.03  # in saturation
_POOR_FIT = 0.05
_MISSED = 0.15  # of the pore volume, entered below the fitted entry pressure
_FAR_OFF = 100  # times; the law itself misses by about four times

Tell = Callable[[Level, str], None]


class Converted(NamedTuple):
    """A curve's row of ``capillary_plugs``, and its rows of ``capillary_curves``."""

    fits: dict[str, Any]
    points: Table

    def used(self, column: str) -> Array:
        """A column at the points that count in Leverett's function."""
        return self.points[column][self.points["USED"]]


def convert(
    curve: Curve, file: CurvesFile, plug: Plug, settings: CapillarySettings, remarks: Remarks
) -> Converted | None:
    """Correct, convert and fit a curve; None, with a warning, if it cannot be fitted."""
    tell: Tell = partial(remarks.add, plug=f"plug {curve.plug}")
    if curve.is_bulk_volume and np.isnan(plug.porosity):
        tell("warning", "left out, as a bulk volume gives no saturation without a porosity.")
        return None
    measured = curve.intruded / plug.porosity if curve.is_bulk_volume else curve.intruded
    pressure, intruded, closure = _corrected(curve, measured, file, settings, tell)
    if np.count_nonzero(intruded > _ENTERED) < _FEWEST_POINTS:
        tell("warning", f"left out, as fewer than {_FEWEST_POINTS} points lie beyond entry.")
        return None
    tension = file.sigma_cos_theta or _FLUIDS[curve.fluids]
    if not file.sigma_cos_theta:
        tell("assumed", f"the laboratory's sigma_cos_theta is taken as {tension:g} mN/m.")
    pc = convert_unit(pressure, "psi", "bar") * settings.sigma_cos_theta / tension
    height = saturation_height.height_of_pressure(pc, density_contrast=settings.density_contrast)
    radius = capillary.throat_radius(pressure, sigma_cos_theta=tension)
    j = saturation_height.leverett_j(
        pc, plug.permeability, plug.porosity, sigma_cos_theta=settings.sigma_cos_theta
    )
    law = capillary.fit_brooks_corey(pc, sw := 1 - intruded)
    by_law = capillary.brooks_corey(pc, **law._asdict())
    thomeer, by_thomeer = _thomeer(pressure * capillary.MERCURY / tension, sw, plug, settings)
    if curve.method != "mercury":
        thomeer["PERM_THOMEER"] = np.nan
    labels = {"PLUG": curve.plug, "ROCK_TYPE": plug.rock_type, "METHOD": curve.method}
    fits = {
        **labels,
        "POROSITY": plug.porosity,
        "PERM": plug.permeability,
        "CLOSURE": closure,
        "R35": _radius_at(0.35, intruded, radius),
        **thomeer,
        "ENTRY_PRESSURE": law.entry,
        "ENTRY_HEIGHT": law.entry * height[0] / pc[0],
        "LAMBDA": law.exponent,
        "SWIRR": law.swirr,
        "BROOKS_COREY_RMS": capillary.rms(by_law - sw),
    }
    if np.any(intruded[by_thomeer == 1] > _MISSED):
        tell("info", "Thomeer's fit misses the largest throats, so its permeability is too low.")
    is_wanted = curve.plug not in settings.exclude
    if is_wanted:
        _doubt(fits, sw, tell)
    points = {
        **{key: np.full(len(pc), label, dtype=object) for key, label in labels.items()},
        **{"PC_LAB": pressure, "PC": pc, "HEIGHT": height, "RADIUS": radius, "J": j},
        "SW_LAB": 1 - np.interp(np.log(pressure), np.log(curve.pressure), measured),
        **{"SW": sw, "SW_THOMEER": by_thomeer, "SW_BROOKS_COREY": by_law},
        "USED": is_wanted & (j > 0) & (height <= settings.max_height),
    }
    return Converted(fits, points)


def _corrected(
    curve: Curve, intruded: Array, file: CurvesFile, settings: CapillarySettings, tell: Tell
) -> tuple[Array, Array, float]:
    """Pressures, the non-wetting saturation that holds at each, and the closure."""
    pressure, closure = curve.pressure, np.nan
    if len(pressure) < _FEWEST_POINTS:
        return pressure, intruded, closure
    if curve.method == "mercury":
        if curve.closure_pressure > 0:
            closure = np.interp(np.log(curve.closure_pressure), np.log(pressure), intruded)
        elif settings.closure == "auto" and (closure := capillary.closure(pressure, intruded)):
            tell("assumed", "closure is taken off, as found on the curve. See CLOSURE.")
    if 0 < closure < 1:
        # A curve that ends at 1 was scaled by all of the mercury, closure included.
        is_scaled = abs(intruded[-1] - 1) < 0.002
        intruded = np.maximum(intruded - closure, 0) / (1 - closure if is_scaled else 1)
    if curve.is_average:
        if file.radius_ratio is None:
            text = "with no radius_ratio, inlet saturations are those of a plug that is short "
            tell("assumed", f"{text}beside the centrifuge's arm. They may be a little low.")
        ratio = file.radius_ratio or 1.0
        pressure, sw = capillary.inlet_saturation(pressure, 1 - intruded, radius_ratio=ratio)
        intruded = 1 - sw
    if intruded.max() > 1 + _NOISE:
        text = "Sw is below 0, and is clipped. Check the porosity, and the closure or the readings."
        tell("warning", text)
    return pressure, np.clip(intruded, 0, 1), closure


def _thomeer(
    mercury: Array, sw: Array, plug: Plug, settings: CapillarySettings
) -> tuple[dict[str, float], Array]:
    """The fit's columns, and its saturations."""
    count = None if settings.pore_systems == "auto" else int(settings.pore_systems)
    systems = capillary.fit_thomeer(mercury, 1 - sw, count)
    fitted = 1 - capillary.intruded_by(systems, mercury)
    row: dict[str, float] = {"PORE_SYSTEMS": len(systems)}
    for n in (1, 2):
        entry, g, volume = systems[n - 1] if n <= len(systems) else [np.nan] * 3
        row |= {f"PD{n}": entry, f"G{n}": g, f"BV{n}": volume * plug.porosity}
    perm = capillary.thomeer_permeability(entry=row["PD1"], g=row["G1"], bulk_volume=row["BV1"])
    return row | {"THOMEER_RMS": capillary.rms(fitted - sw), "PERM_THOMEER": float(perm)}, fitted


def _radius_at(saturation: float, intruded: Array, radius: Array) -> float:
    rising = np.maximum.accumulate(intruded)
    return float(np.exp(np.interp(saturation, rising, np.log(radius), left=np.nan, right=np.nan)))


def _doubt(fits: dict[str, Any], sw: Array, tell: Tell) -> None:
    if np.isnan(fits["POROSITY"] + fits["PERM"]):
        tell("warning", "there is no J, which needs a porosity and a permeability.")
    if np.max(sw - np.minimum.accumulate(sw)) > _NOISE:
        tell("warning", "Sw rises with pressure somewhere, as drainage cannot. Check the readings.")
    if sw[0] < 0.9:
        tell("info", "the first point is well beyond entry, so entry pressures are extrapolated.")
    if min(fits["THOMEER_RMS"], fits["BROOKS_COREY_RMS"]) > _POOR_FIT:
        tell("warning", f"neither law fits the curve within {_POOR_FIT} rms in saturation.")
    if abs(np.log(fits["PERM_THOMEER"] / fits["PERM"])) > np.log(_FAR_OFF):
        text = f"the permeability is over {_FAR_OFF} times off Thomeer's, and J rests on it. "
        tell("warning", f"{text}Check it and the curve, or name the plug in capillary.exclude.")
