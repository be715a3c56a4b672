"""What is done to each reading on its own: calibration, scale, tide and terrain."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lithoflow.errors import InputError
from lithoflow.formats.datasets.gravity import terrain as terrain_tables
from lithoflow.formats.datasets.gravity.columns import read_well_table
from lithoflow.formats.datasets.gravity.readings import read_calibration
from lithoflow.formats.tables import Table
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.gravity import meter, terrain, tide
from lithoflow.tasks.gravity.edits import Record
from lithoflow.tasks.gravity.geometry import GravityWell, height
from lithoflow.tasks.gravity.nested_settings import Grid, Meter, RepeatSurvey

_METER_KEYS = ("calibration", "scale_factor", "tie")
_TIDES_AGREE = 0.03  # mGal rms; ocean loading and other tide models stay well within this
_GROUND_AGREES = 10.0  # m
_HIGHEST_RIG = 30.0  # m from the ground to the datum, on land
_STEEPEST = 0.3  # the mean slope from the well to a ring of Hammer's, beyond which it is doubted


def in_mgal(well: GravityWell, record: Record) -> Array:
    """The readings in mGal, times the scale factor."""
    if record.survey.reduced:
        if record.in_counts:
            raise InputError("reduced stations must be in mGal, not in counts.", record.file)
        return record["value"]
    values = np.empty(len(record))
    for name, instrument, rows in meters_of(well, record):
        read = record["value"][rows]
        table = _calibration(well, record, name, instrument, read) if record.in_counts else None
        values[rows] = table.to_mgal(read) if table else read
        for row in np.flatnonzero(np.isnan(values) & rows)[:1]:
            cause = f"{record['value'][row]:.3f} counts is outside the calibration table."
            remedy = "Correct the reading with an edit, or extend the table."
            raise record.error(row, f"{cause} {remedy}")
        values[rows] *= _scale_factor(well, name, instrument, table)
    if well.settings.meters and "meter" not in record.columns:
        text = "there is no column for meter, so meters is not used. Name it in 'columns'."
        well.note("warning", f"{record.file}: {text}")
    return values


def meters_of(well: GravityWell, record: Record) -> Iterator[tuple[str, Meter, Mask]]:
    """Each meter's name, settings and readings. A survey's only meter may have no name."""
    settings, survey = well.settings, record.survey
    if "meter" not in record.columns:
        keys: dict[str, Any] = {key: getattr(settings, key) for key in _METER_KEYS}
        if isinstance(survey, RepeatSurvey) and survey.scale_factor:
            calibration = survey.calibration or settings.calibration
            keys = {"calibration": calibration, "scale_factor": survey.scale_factor}
        yield "", Meter.model_construct(**keys), np.ones(len(record), bool)
        return
    if isinstance(survey, RepeatSurvey) and survey.scale_factor:
        cause = "these readings name their meters, so give each scale_factor under meters."
        raise InputError(cause, record.file)
    for name in dict.fromkeys(record["meter"]):
        rows = record["meter"] == name
        if name not in settings.meters:
            cause = f"meter {name} is not among meters ({', '.join(settings.meters)}). Add it."
            raise record.error(int(rows.argmax()), cause)
        yield name, settings.meters[name], rows


def _calibration(
    well: GravityWell, record: Record, name: str, instrument: Meter, counts: Array
) -> meter.Calibration:
    if (file := instrument.calibration) is None:
        place = f"meter {name}" if name else "gravity"
        cause = f"the readings are in counts. Give the meter's table as calibration, under {place}."
        raise InputError(cause, record.file)
    counter, gravity, factor, notes = read_calibration(source := well.open(file), file.options())
    well.pass_on(notes)
    calibration = meter.Calibration(counter, gravity, factor)
    if (missed := calibration.misclosures()).any():
        rows = ", ".join(f"{row:g}" for row in counter[:-1][missed != 0])
        well.note(
            "warning",
            f"{source.name}: the factors at {rows} counts miss the next row's value, by up to "
            f"{np.abs(missed).max():.4f} mGal. The readings are from {counts.min():.0f} "
            f"to {counts.max():.0f} counts.",
        )
    return calibration


def _scale_factor(
    well: GravityWell, name: str, instrument: Meter, table: meter.Calibration | None
) -> float:
    if not instrument.tie:
        return instrument.scale_factor or 1.0
    tie = f"the tie of meter {name}" if name else "the tie"
    read, known, tides = np.array([(s.reading, s.gravity, s.tide) for s in instrument.tie]).T
    factor = meter.scale_factor(
        observed=(table.to_mgal(read) if table else read) + tides, known=known
    )
    if np.isnan(factor):
        raise InputError(f"a reading of {tie} is outside the calibration table.")
    if not 0.9 <= factor <= 1.1:
        raise InputError(f"{tie} gives a scale factor of {factor:.4f}. Check its four values.")
    well.note("info", f"{tie} gives a scale factor of {factor:.6f}.")
    return factor


def tides(well: GravityWell, record: Record) -> Array:
    """The tide correction of each reading."""
    settings, supplied = well.settings, record.columns.get("tide")
    if settings.tide == "none":
        return np.zeros(len(record))
    computed = np.full(len(record), np.nan)
    if settings.latitude is not None and settings.longitude is not None:
        place = {"latitude": settings.latitude, "longitude": settings.longitude}
        computed = tide.longman(record["time"], **place, height=height(settings))
    if supplied is None:
        if settings.tide == "supplied":
            raise InputError("tide is 'supplied', and there is no column for tide.", record.file)
        return computed
    if (apart := np.std(supplied - computed)) > _TIDES_AGREE:
        well.note(
            "warning",
            f"{record.file}: its tides differ from Longman's by {apart:.3f} mGal rms. Check their "
            "sign (they are added to the readings), the time zone and the coordinates.",
        )
    if settings.tide == "supplied":
        return supplied
    well.note("info", f"{record.file}: its tide column is not used. See 'tide: supplied'.")
    return computed


def terrain_corrections(well: GravityWell, record: Record, positions: Array) -> Array:
    """The terrain correction of each station; NaN if none is made."""
    settings = well.settings
    file = settings.terrain or settings.hammer or settings.elevation_grid
    if file is None:
        # Reduced stations may list a correction that their gravity holds already.
        if "terrain" not in record.columns or record.survey.reduced:
            well.note("assumed", "no terrain correction is made.")
            return np.full(len(positions), np.nan)
        well.note("assumed", f"{record.file}: its terrain column is added to the stations.")
        return record.by_station(record["terrain"])
    table = read_well_table(well.open(file), file.options(), well.names)
    if "terrain" in record.columns and not record.survey.reduced:
        well.note("info", f"{record.file}: terrain is from {table.name}, not from its own column.")
    if settings.terrain:
        names, depths = (record.by_station(record[key]) for key in ("station", "recorded_depth"))
        stated = list(names) if record.named else None
        values = terrain_tables.corrections(table, stated, depths, well.depth_unit)
    else:
        buried = np.nan_to_num(positions) - [0, 0, _datum_above_ground(well)]
        grid = settings.elevation_grid
        values = _from_grid(well, table, grid, buried) if grid else _from_zones(well, table, buried)
    well.pass_on(table.notes)
    return values


def _datum_above_ground(well: GravityWell) -> float:
    ground = height(well.settings)
    rig = (well.settings.datum_elevation or 0.0) - ground
    if ground >= 0 and abs(rig) > _HIGHEST_RIG:
        well.note("warning", f"datum_elevation is {rig:+.0f} m from ground_elevation. Check both.")
    return rig


def _report_reach(table: Table, reach: float, buried: Array) -> None:
    text = f"land more than {reach:.0f} m from the well is taken as level with it"
    if reach < (deepest := buried[:, 2].max()):
        table.note("warning", f"{text}, though a station {deepest:.0f} m down feels much of it.")
    else:
        table.note("assumed", f"{text}.")


def _from_zones(well: GravityWell, table: Table, buried: Array) -> Array:
    counts = {zone: ring.compartments for zone, ring in terrain.HAMMER_ZONES.items()}
    zones, elevations = terrain_tables.compartments(table, counts, well.depth_unit)
    if buried[:, :2].any():
        well.note("assumed", "Hammer's zones take every station as straight below the wellhead.")
    heights = elevations - height(well.settings)
    if absent := [zone for zone in counts if zone < max(zones) and zone not in zones]:
        table.note("assumed", f"zone(s) {', '.join(absent)} are taken as level with the well.")
    _report_reach(table, terrain.HAMMER_ZONES[max(zones)].outer, buried)
    step = heights[np.array(zones) == min(zones)].mean()
    if abs(step) > _GROUND_AGREES + _STEEPEST * terrain.HAMMER_ZONES[min(zones)].outer:
        text = f"zone {min(zones)} is on average {step:+.0f} m from ground_elevation."
        table.note("warning", f"{text} Both must be above sea level, in the unit stated.")
    density = well.settings.terrain_density
    return terrain.hammer(buried[:, 2], zones=zones, heights=heights, density=density)


def _from_grid(well: GravityWell, table: Table, grid: Grid, buried: Array) -> Array:
    cells, size = terrain_tables.grid(table, well.depth_unit)
    cells -= [grid.north, grid.east, height(well.settings)]
    if (reach := min(*-cells[:, :2].min(axis=0), *cells[:, :2].max(axis=0))) <= 0:
        cause = f"the well, at east {grid.east:.0f} m and north {grid.north:.0f} m, is outside."
        raise InputError(f"{cause} Give its east and north beside the file.", table.name)
    _report_reach(table, reach + size.min() / 2, buried)
    if abs(step := cells[np.hypot(*cells.T[:2]).argmin(), 2]) > _GROUND_AGREES:
        text = f"at the well the grid is {step:+.0f} m from ground_elevation. Check both."
        table.note("warning", text)
    return terrain.grid(buried, cells=cells, cell_size=size, density=well.settings.terrain_density)
