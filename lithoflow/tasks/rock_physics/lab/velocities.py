"""From waveforms and arrival times to each plug's velocities and moduli."""

from typing import Any, NamedTuple, get_args

import numpy as np

from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError, located
from lithoflow.formats.datasets.lab import Plug, Reading, State, Wave
from lithoflow.formats.datasets.waveforms import read_trace
from lithoflow.parameters.document import suggestion
from lithoflow.science import elastic, laboratory
from lithoflow.science.arrays import Array
from lithoflow.science.substitution import Rock
from lithoflow.tasks.plug_remarks import Remarks
from lithoflow.tasks.rock_physics.lab.plugs import Properties
from lithoflow.tasks.rock_physics.lab.settings import LabSettings, Waveform

Block = dict[str, Any]
"""Rows of a table: a value, or an array of values, for each column."""

_DRAWN_POINTS = 500
_SLOWEST, _FASTEST = 100, 10_000  # m/s
_ANISOTROPY = 0.1


class Series(NamedTuple):
    """One plug in one state, at each of the plug's pressures. NaN where it was not measured."""

    pressure: Array
    vp: Array
    vs: Array
    vp_sd: Array
    vs_sd: Array
    density: float

    @property
    def rock(self) -> Rock:
        """The same, as the models take it."""
        return Rock(self.vp, self.vs, self.density)


def pick(
    field: Field[LabSettings], waveform: Waveform, plugs: dict[str, Plug], remarks: Remarks
) -> tuple[Block, Block]:
    """Add a waveform's arrival to its plug. Returns rows of ``lab_picks`` and ``lab_traces``."""
    source = field.open(waveform)
    time, amplitude, notes = read_trace(source, waveform.options())
    field.pass_on(notes)
    if waveform.plug not in plugs and field.settings.plugs:
        cause = f"no table has the plug '{waveform.plug}'.{suggestion(waveform.plug, plugs)}"
        raise InputError(cause, source.name)
    plug = plugs.setdefault(waveform.plug, Plug(waveform.plug))
    after = -np.inf if waveform.after is None else waveform.after
    searched = (time >= after) & (time <= (np.inf if waveform.before is None else waveform.before))
    label = {"PLUG": plug.name, "PRESSURE": round(waveform.pressure, 3)}
    label |= {"STATE": waveform.state, "WAVE": waveform.wave}
    row = dict(label)
    if found := laboratory.first_arrival(time[searched], amplitude[searched]):
        reading = Reading(found.time, True, source.name, None, found.uncertainty)
        plug.add(waveform.state, waveform.pressure, waveform.wave, reading)
        speed, _ = _velocity(plug, waveform.wave, reading, field.settings, remarks)
        row |= {"TIME": found.time, "TIME_SD": found.uncertainty, "VELOCITY": speed}
        if found.preceded:
            text = (
                f"the pick at {found.time:.2f} us is doubtful: a weak wave comes before the first "
                "strong one. Enclose the right one with 'after' and 'before'."
            )
            field.note("warning", located(text, source.name))
    else:
        text = "no arrival stands out after a quiet start. Narrow it with 'after' and 'before'."
        field.note("warning", located(text, source.name))
    drawn = slice(None, None, -(-len(time) // _DRAWN_POINTS))
    scaled = amplitude[drawn] / (np.abs(amplitude).max() or 1)
    return row, {**label, "TIME": time[drawn], "AMPLITUDE": scaled}


def measured(
    plug: Plug, properties: Properties, settings: LabSettings, remarks: Remarks
) -> tuple[Series, Series]:
    """The plug dry, and saturated."""
    pressures = sorted({pressure for _, pressure, _ in plug.readings})

    def series(state: State, density: float) -> Series:
        (vp, vp_sd), *shear = (
            np.array(
                [
                    _velocity(plug, wave, plug.readings.get((state, at, wave)), settings, remarks)
                    for at in pressures
                ]
            ).T
            for wave in get_args(Wave)
        )
        (vs1, sd1), (vs2, sd2) = shear
        if (np.abs(vs1 / vs2 - 1) > _ANISOTROPY).any():
            text = f"the shear waves differ by over {_ANISOTROPY:.0%}; the models assume isotropy."
            remarks.add("warning", text, plug.name)
        vs, vs_sd = _mean(vs1, vs2), _mean(sd1, sd2)
        for at in np.array(pressures)[3 * vp**2 <= 4 * vs**2][:1]:
            where = plug.readings[state, at, "p"]
            raise InputError(
                f"plug {plug.name}, {state} at {at:g} MPa, has a Vp/Vs below 1.155, which no "
                "solid has. Check which wave is which, and the system delays.",
                where.file,
                where.line,
            )
        return Series(np.array(pressures), vp, vs, vp_sd, vs_sd, density)

    return series("dry", properties.dry_density), series("saturated", properties.saturated_density)


def moduli(name: str, dry: Series, wet: Series) -> list[Block]:
    """A plug's rows of ``lab_moduli``."""
    blocks = []
    dry_shear = elastic.modulus(dry.vs, dry.density)
    for state, series in (("dry", dry), ("saturated", wet)):
        stiffness = elastic.dynamic_moduli(*series.rock)
        columns = {
            "PRESSURE": series.pressure,
            "VP": series.vp,
            "VS": series.vs,
            "VP_SD": series.vp_sd,
            "VS_SD": series.vs_sd,
            "BULK": stiffness.bulk,
            "SHEAR": stiffness.shear,
            "YOUNG": elastic.young(stiffness),
            "POISSON": elastic.poisson(series.vp, series.vs),
        }
        if series is wet:
            columns["SHEAR_CHANGE"] = stiffness.shear / dry_shear - 1
        kept = ~np.isnan(np.fmax(series.vp, series.vs))
        block: Block = {key: np.asarray(values)[kept] for key, values in columns.items()}
        blocks.append({"PLUG": name, "STATE": state, "DENSITY": series.density, **block})
    return blocks


def _mean(first: Array, second: Array) -> Array:
    """The mean of two values, or the one that is there."""
    return np.asarray((np.fmin(first, second) + np.fmax(first, second)) / 2)


def _velocity(
    plug: Plug, wave: Wave, reading: Reading | None, settings: LabSettings, remarks: Remarks
) -> tuple[float, float]:
    """A reading as a velocity, with its uncertainty."""
    if reading is None or not reading.is_time:
        return reading.value if reading else np.nan, np.nan
    delay, length = settings.delay(wave), plug.properties.get("length")
    if delay is None or length is None:
        absent = "the plug's length" if length is None else f"{wave}_delay (0 if there is none)"
        remarks.add("warning", f"arrival times give no velocity without {absent}.", plug.name)
        return np.nan, np.nan
    if not length / _FASTEST <= (reading.value - delay) / 1000 <= length / _SLOWEST:
        raise InputError(
            f"an arrival at {reading.value:g} us, less {wave}_delay of {delay:g} us, is no rock's "
            f"velocity over the {length:g} mm of plug {plug.name}. Check all three.",
            reading.file,
            reading.line,
        )
    speed = float(laboratory.velocity(length, reading.value, delay=delay))
    return speed, speed * reading.uncertainty / (reading.value - delay)
