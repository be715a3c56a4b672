"""The fluid_substitution stage."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import Skip
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.formats import units
from lithoflow.parameters.formulas import Formula
from lithoflow.science import shear, substitution
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.fluids import Fluid
from lithoflow.science.substitution import Pores, Rock
from lithoflow.storage.columns import FLAG, TEXT, Column, is_missing
from lithoflow.tasks.rock_physics.fluid_substitution import reservoir, summary
from lithoflow.tasks.rock_physics.fluid_substitution.reservoir import Fluids, Solid
from lithoflow.tasks.rock_physics.fluid_substitution.settings import Scenario, SubstitutionSettings

_OWN_KEYS = {"biot": ["tortuosity"], "brown_korringa": ["pore_modulus"], "muller_sahay": ["n"]}
_FLUID_KEYS = {
    "brine": ["salinity"],
    "gas": ["gas_gravity"],
    "oil": ["oil_density", "gas_oil_ratio", "gas_gravity"],
}


class FluidSubstitution(WellStage[SubstitutionSettings]):
    """Computes velocities, density and impedance with brine, oil or gas in the pores."""

    name = "fluid_substitution"
    order = 120
    settings = SubstitutionSettings
    outputs = {
        **{
            f"FS_{key}": Column(unit, f"{meaning} with the fluids in place")
            for key, (unit, meaning) in summary.QUANTITIES.items()
            if key != "RHOB"
        },
        **{
            f"FS_{key}_*": Column(unit, f"{meaning} in the scenario")
            for key, (unit, meaning) in summary.QUANTITIES.items()
        },
        "FS_KDRY": Column("GPa", "Bulk modulus of the dry frame, as solved even if impossible"),
        "FS_PRESSURE": Column("MPa", "Pore pressure at which the fluids are computed"),
        "FS_ESTIMATED": Column(FLAG, "FS_VS is estimated (Greenberg-Castagna), not logged"),
        "FS_FLAG": Column(TEXT, "Why it is not substituted: shaly, tight, no data or impossible"),
    }
    tables = {"fluid_substitution": summary.TABLE}

    def uses(self, settings: SubstitutionSettings) -> Iterable[str]:
        yield from ("scenarios", "method", *_OWN_KEYS.get(settings.method, ()))
        yield from ("hydrocarbon", "sw", "mixing", "fluids")
        yield from ("porosity", "matrix", "moduli", "mineral_mixing")
        yield from ("max_shale", "min_porosity", "keep_logs")
        if settings.mixing == "brie":
            yield "brie_exponent"
        if computed := settings.computed_fluids():
            yield "pressure"
            if settings.pressure is None:
                yield "pressure_gradient"
        for fluid in sorted(computed):
            yield from _FLUID_KEYS[fluid]

    def needs(self, settings: SubstitutionSettings) -> Iterable[str]:
        yield from ("DT", "RHOB")
        if settings.computed_fluids():
            yield "TEMP"
            if settings.pressure is None:
                yield "TVD"

    def optional(self, settings: SubstitutionSettings) -> Iterable[str]:
        yield from ("DTS", "VSH", "V_*", "mineral_model", "ZONE")
        if settings.salinity is None and "brine" in settings.computed_fluids():
            yield "RW"
        if settings.matrix in (None, "auto"):
            yield "RHOMA"

    def compute(self, well: Well[SubstitutionSettings]) -> None:
        if "VSH" not in well and not well.curves("V_*"):
            raise Skip("there is no VSH, and there are no mineral volumes")
        rows: dict[str, Mask] = {}
        with np.errstate(divide="ignore", invalid="ignore"):
            for interval in well.intervals():
                _substitute(interval, reservoir.solid(interval))
                for name in interval.settings.scenarios:
                    rows.setdefault(name, np.zeros(well.size, bool))[interval.rows] = True
        if not rows:
            raise Skip("no zone in which it is on has what it needs")
        summary.write(well, rows)


def _substitute(interval: Interval[SubstitutionSettings], solid: Solid) -> None:
    settings, pores, fluids = interval.settings, solid.pores, Fluids(interval)
    sw = interval.value("sw")
    in_place = fluids.mixed(settings.hydrocarbon, sw)
    shaly = solid.shale > interval.value("max_shale")
    tight = pores.porosity < interval.value("min_porosity")
    vp, vs, density = _velocity(interval["DT"]), _velocity(interval["DTS"]), interval["RHOB"]
    estimated = np.isnan(vs)
    known = ~np.isnan(vp + density + pores.mineral + pores.porosity + in_place.bulk)
    if estimated.any():
        wet = ~estimated | shaly | tight | (sw == 1)
        guess = _shear(np.where(estimated, vp, np.nan), density, wet, solid, in_place, fluids)
        vs = np.where(estimated, guess, vs)
        known &= ~estimated | ~np.isnan(sum(solid.trends.values()))
    logged = Rock(vp, vs, density)
    frame = substitution.drain(settings.method, logged, in_place, pores)
    reasons = [shaly, tight, ~known, ~substitution.is_possible(frame, pores)]
    flag = np.select(reasons, summary.FLAGS, np.array(None))
    suitable = is_missing(flag)
    fluids.report_doubts(suitable)
    _check_model(interval, pores, in_place, known & ~shaly & ~tight, "the fluid in place")
    _write(interval, logged, "")
    interval.write("FS_KDRY", np.where(shaly | tight, np.nan, frame.bulk))
    interval.write("FS_PRESSURE", fluids.pressure)
    interval.write("FS_ESTIMATED", np.where(np.isnan(vs), np.nan, estimated))
    interval.write("FS_FLAG", flag)
    for name, scenario in settings.scenarios.items():
        fluid = fluids.mixed(scenario.fluid, _saturation(interval, name, scenario))
        _check_model(interval, pores, fluid, suitable, f"scenario {name}")
        filled = substitution.saturate(settings.method, frame, fluid, pores)
        # With the same fluid nothing changes, whatever the model makes of the rock.
        kept = (fluid.bulk == in_place.bulk) & (fluid.density == in_place.density)
        kept = kept | (settings.keep_logs & (shaly | tight))
        pairs = zip(logged, filled, strict=True)
        rock = Rock(*(np.select([kept, suitable], pair, np.nan) for pair in pairs))
        _write(interval, rock, f"_{name.upper()}")


def _check_model(
    interval: Interval[SubstitutionSettings], pores: Pores, fluid: Fluid, rows: Mask, what: str
) -> None:
    """Say where the model's own parameter, and not the rock, leaves no result."""
    faults = {
        "n is above its bound, the mineral's modulus over the fluid's": (
            pores.n > pores.mineral / fluid.bulk
        ),
        "pore_modulus is near or below the fluid's modulus": substitution.is_singular(pores, fluid),
    }
    for cause, faulty in faults.items():
        if count := int(np.sum(faulty & rows)):
            interval.note("warning", f"for {what}, at {count:,} depths {cause}.")


def _velocity(slowness: Array) -> Array:
    return units.convert(np.where(slowness > 0, slowness, np.nan), "us/ft", "m/s")


def _shear(
    vp: Array, density: Array, wet: Mask, solid: Solid, in_place: Fluid, fluids: Fluids
) -> Array:
    """Vs straight from the trends in ``wet`` rock, and elsewhere allowing for the hydrocarbon."""
    with_hydrocarbon = shear.with_hydrocarbon(
        np.where(wet, np.nan, vp),
        density,
        solid.trends,
        fluid=in_place,
        brine=fluids.mixed("brine", 1.0),
        pores=solid.pores,
    )
    return np.where(wet, shear.greenberg_castagna(vp, solid.trends), with_hydrocarbon)


def _saturation(interval: Interval[SubstitutionSettings], name: str, scenario: Scenario) -> Values:
    sw = scenario.saturation
    if scenario.sw is None and scenario.fluid != "brine":
        interval.note("assumed", f"scenario {name} has a water saturation of {sw}.")
    if isinstance(sw, float):
        return sw
    assert isinstance(sw, Formula)
    values = interval.evaluate(sw)
    outside = (values < 0) | (values > 1)
    if count := int(outside.sum()):
        text = f"scenario {name} has no result at {count:,} depths where its sw is outside 0 to 1."
        interval.note("warning", text)
    return np.where(outside, np.nan, values)


def _write(interval: Interval[SubstitutionSettings], rock: Rock, suffix: str) -> None:
    for key, values in summary.quantities(rock).items():
        if suffix or key != "RHOB":
            interval.write(f"FS_{key}{suffix}", values)
