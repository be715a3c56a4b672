"""gravity_reduction: from a meter's readings to the gravity of each station."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.errors import InputError
from lithoflow.science.arrays import Array
from lithoflow.science.gravity import adjustment, checks
from lithoflow.science.gravity.adjustment import Adjustment, Labels
from lithoflow.storage.columns import TEXT, Column, Table
from lithoflow.tasks.gravity import check_messages, corrections
from lithoflow.tasks.gravity.edits import Record, edited_record
from lithoflow.tasks.gravity.geometry import DENSITY_KEYS, GravityWell, Stations, locate
from lithoflow.tasks.gravity.scale_fit import fit_scales
from lithoflow.tasks.gravity.settings import PATH_KEYS, GravitySettings

_UNSETTLED = 3  # times reading_sd

_SURVEY = {"SURVEY": Column("", "1, or 2 for the repeat survey")}
_STATION = {
    **_SURVEY,
    "STATION": Column(TEXT, "Station"),
    "DEPTH": Column("m", "Measured depth, after any edit"),
}
_READINGS = {
    **_STATION,
    "TIME": Column("UTC", "Time of the reading"),
    "RUN": Column("", "Unbroken series of readings, with its own offset and drift"),
    "OCCUPATION": Column("", "1 for the first visit to the station, 2 for the next, and so on"),
    "READING": Column("mGal", "The reading, edited, calibrated and scaled"),
    "TIDE": Column("mGal", "Tide correction, added"),
    "DRIFT": Column("mGal", "Correction for drift and the run's offset, added"),
    "RESIDUAL": Column("mGal", "Corrected reading less its station's value"),
    "WEIGHT": Column("", "1, or less where the robust fit distrusts the reading"),
    "REDUCED": Column("mGal", "Caton's reduced gravity: READING + TIDE less a line in depth"),
    "EDITS": Column(TEXT, "The reasons of the edits that changed it"),
    "METER": Column(TEXT, "Which of meters took it"),
}
_SAMPLES = {
    **_STATION,
    "TIME": Column("UTC", "Time of the final reading, as in gravity_readings"),
    "ELAPSED": Column("min", "Time since the series began"),
    "OFFSET": Column("mGal", "The sample less the series' final reading, before any edit"),
}
_STATIONS = {
    **_STATION,
    "TVD": Column("m", "True vertical depth below the depth datum"),
    "NORTH": Column("m", "Distance north of the wellhead"),
    "EAST": Column("m", "Distance east of the wellhead"),
    "GROUP": Column("", "Stations that are tied together; gravity compares only within a group"),
    "READINGS": Column("count", "Number of readings"),
    "TERRAIN": Column("mGal", "Terrain correction, added"),
    "GRAVITY": Column("mGal", "Gravity with every correction, from an arbitrary zero"),
    "GRAVITY_SD": Column("mGal", "Its standard error; if adjusted, about the mean of its group"),
}
_CHECKS = {
    **_STATION,
    "KIND": Column(TEXT, "skip, tare or blunder in the readings; step in the stations' datum"),
    "TIME": Column("UTC", "Time of the reading, or of the station's first"),
    "SIZE": Column("mGal", "By how much the readings seem too high"),
    "TEXT": Column(TEXT, "The finding, and the edit that would mend it"),
}
_COVARIANCE = {**_SURVEY, "COVARIANCE": Column("mGal2", "The stations' matrix, row by row")}


class _Solution(NamedTuple):
    gravity: Array
    covariance: Array
    group: Labels
    readings: Table
    findings: list[check_messages.Finding]


class GravityReduction(WellStage[GravitySettings]):
    """Corrects gravity readings for calibration, tide, drift and terrain, and checks them."""

    name = "gravity_reduction"
    order = 140
    settings = GravitySettings
    on_logs = False
    named = True
    tables = {
        "gravity_readings": TableKind("Each gravity reading and its corrections.", _READINGS),
        "gravity_samples": TableKind("The samples of each settling series.", _SAMPLES),
        "gravity_stations": TableKind("The gravity of each station.", _STATIONS),
        "gravity_checks": TableKind("Suspected faults. None is corrected unasked.", _CHECKS),
        "gravity_covariance": TableKind("The stations' covariance.", _COVARIANCE, published=False),
    }

    def applies(self, settings: GravitySettings) -> bool:
        return settings.readings is not None

    def uses(self, settings: GravitySettings) -> Iterable[str]:
        keys = ["readings", "repeat_readings", "reading_sd", *PATH_KEYS, *DENSITY_KEYS]
        keys += ["terrain", "hammer", "elevation_grid", "ground_elevation"]
        if settings.hammer or settings.elevation_grid:
            keys.append("terrain_density")
        if not all(survey.reduced for survey in settings.surveys):
            keys += ["time_zone", "calibration", "scale_factor", "tie", "meters", "settling"]
            keys += ["tide", "latitude", "longitude", "drift", "run_gap", "robust"]
            if settings.settling != "none":
                keys.append("settling_gap")
            if settings.settling == "mean":
                keys.append("settling_samples")
            if settings.drift == "polynomial":
                keys.append("drift_degree")
            elif settings.drift == "piecewise":
                keys.append("drift_interval")
        return keys

    def compute(self, well: GravityWell) -> None:
        records = [edited_record(well, survey) for survey in well.settings.surveys]
        reduced = [_reduce(well, record) for record in records]
        for name, kind in self.tables.items():
            parts = [
                {"SURVEY": np.full(len(next(iter(table.values()))), number), **table}
                for number, tables in enumerate(reduced, 1)
                if (table := tables[name])
            ]
            if parts:
                joined = {
                    key: np.concatenate([part[key] for part in parts]) for key in kind.columns
                }
                well.write_table(name, joined)


def _reduce(well: GravityWell, record: Record) -> dict[str, Table]:
    """One survey's rows of each table."""
    values = corrections.in_mgal(well, record)
    errors = record.columns.get("error", np.full(len(record), well.settings.reading_sd))
    solve = _as_given if record.survey.reduced else _adjusted
    solution = solve(well, record, values, errors)
    depth = record.by_station(record["depth"])
    positions = locate(well, depth, _stated_tvd(record))
    terrain = corrections.terrain_corrections(well, record, positions)
    gravity = solution.gravity + np.nan_to_num(terrain)
    stations = Stations(
        depth, np.nan_to_num(positions), gravity, solution.covariance, solution.group
    )
    found = [*solution.findings, *check_messages.in_stations(record, stations, well.settings)]
    if doubt := check_messages.in_whole_survey(stations, well.settings):
        well.note("warning", f"{record.file}: {doubt}")
    for finding in found:
        well.note("warning", f"{record.file}: {finding.text}")
    sd = np.sqrt(np.diag(solution.covariance))
    return {
        "gravity_readings": solution.readings,
        "gravity_samples": _samples(well, record, values) if record.samples else {},
        "gravity_stations": {
            "STATION": record.by_station(record["station"]),
            "DEPTH": depth,
            **dict(zip(("NORTH", "EAST", "TVD"), positions.T, strict=True)),
            "GROUP": solution.group + 1,
            "READINGS": np.bincount(record.station),
            "TERRAIN": terrain,
            "GRAVITY": gravity,
            "GRAVITY_SD": np.where(sd > 0, sd, np.nan),  # a group of one has nothing to differ from
        },
        "gravity_checks": _checks_table(record, found),
        "gravity_covariance": {"COVARIANCE": solution.covariance.ravel()},
    }


def _samples(well: GravityWell, record: Record, values: Array) -> Table:
    """The table of settling series, with a warning of those that ended too soon."""
    slope = check_messages.mgal_per_count(record, values)
    left = np.abs(record["unsettled"] * slope)
    if count := int(np.sum(left > _UNSETTLED * well.settings.reading_sd)):
        worst = int(left.argmax())
        well.note(
            "warning",
            f"{record.file}: {count} of {len(record)} series had not settled, or have a stray "
            f"sample. The worst, at "
            f"{record.clock(worst)} (station {record['station'][worst]}), was about "
            f"{left[worst]:.3f} mGal off. Look at the plot of settling.",
        )
    kept = np.isin(record.samples["series"], record["series"])
    rows = np.searchsorted(record["series"], record.samples["series"][kept])
    return {
        **{key.upper(): record[key][rows] for key in ("station", "depth", "time")},
        "ELAPSED": record.samples["minutes"][kept],
        "OFFSET": record.samples["offset"][kept] * slope[rows],
    }


def _as_given(well: GravityWell, record: Record, values: Array, errors: Array) -> _Solution:
    if "error" not in record.columns:
        text = f"each station's standard error is reading_sd, {errors[0]:g} mGal."
        well.note("assumed", f"{record.file}: {text}")
    group = record.by_station(_runs(record, np.zeros(len(record), int)))
    return _Solution(
        record.by_station(values), np.diag(record.by_station(errors) ** 2), group, {}, []
    )


def _adjusted(well: GravityWell, record: Record, values: Array, errors: Array) -> _Solution:
    settings, station = well.settings, record.station
    hours = (record["time"] - record["time"][0]) / np.timedelta64(1, "h")
    run = _runs(record, np.cumsum(np.diff(hours, prepend=0) > settings.run_gap))
    tide = corrections.tides(well, record)
    net = adjustment.network(station, run, hours, **_drift_model(settings))
    values, net = fit_scales(well, record, net, values, tide, errors)
    observed = values + tide
    fitted = adjustment.adjust(net, observed, errors, robust=settings.robust)
    alike = net.group[station] * len(record) + record.meter
    _report(well, record, fitted, [record.clock(int(np.argmax(run == n))) for n in net.unresolved])
    readings = {
        "STATION": record["station"],
        "DEPTH": record["depth"],
        "TIME": record["time"],
        "METER": record.columns.get("meter", np.full(len(record), None)),
        "RUN": run + 1,
        "OCCUPATION": adjustment.running_totals(station, np.ones(len(record))).astype(int),
        "READING": values,
        "TIDE": tide,
        "DRIFT": fitted.drift,
        "RESIDUAL": fitted.residual,
        "WEIGHT": fitted.weight,
        "REDUCED": checks.reduced_gravity(record["depth"], observed, alike),
        "EDITS": record["edits"],
    }
    found = list(check_messages.in_repeats(record, net, observed, errors))
    return _Solution(fitted.gravity, fitted.covariance, net.group, readings, found)


def _runs(record: Record, pauses: Labels) -> Labels:
    """Each reading's run: a pause, a tare, a meter or the file's own run column starts another."""
    stated = record.columns.get("run", pauses)
    keys = list(zip(pauses, record["stretch"], record.meter, stated, strict=True))
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return np.array([numbers[key] for key in keys])


def _drift_model(settings: GravitySettings) -> dict[str, Any]:
    if settings.drift == "polynomial":
        return {"degree": int(settings.drift_degree)}
    if settings.drift == "piecewise":
        return {"piece": settings.drift_interval}
    return {"degree": int(settings.drift == "linear")}


def _report(well: GravityWell, record: Record, fitted: Adjustment, unresolved: list[str]) -> None:
    for start in unresolved:
        well.note(
            "warning",
            f"{record.file}: the run from {start} has too few repeats for its drift. What they "
            "cannot show is taken as zero, and is not in the errors.",
        )
    if fitted.freedom < adjustment.FEW_REPEATS:
        text = "the repeats are too few to measure the errors, which rest on those stated."
        well.note("warning", f"{record.file}: {text} Check reading_sd.")
    else:
        text = (
            f"readings repeat to {fitted.scatter:.3f} mGal ({fitted.freedom} degrees of freedom)."
        )
        well.note("info", f"{record.file}: {text}")
    if distrusted := int(np.sum(fitted.weight < 1)):
        well.note(
            "info", f"{record.file}: the robust fit gave {distrusted} reading(s) less weight."
        )


def _stated_tvd(record: Record) -> Array | None:
    if "tvd" not in record.columns:
        return None
    depth, tvd = (record.by_station(record[key]) for key in ("depth", "tvd"))
    rounding = 0.15  # m
    for upper in depth[:-1][np.abs(np.diff(tvd)) > np.diff(depth) + rounding][:1]:
        cause = f"below {upper:g} m, TVD changes by more than the measured depth does. Check both."
        raise InputError(cause, record.file)
    if tvd.max() <= tvd[0]:
        cause = "TVD never increases along the hole. Give it as a depth, and not as an elevation."
        raise InputError(cause, record.file)
    return tvd


def _checks_table(record: Record, found: list[check_messages.Finding]) -> Table:
    if not found:
        return {}
    kinds, rows, sizes, texts = (np.array(values) for values in zip(*found, strict=True))
    times = record.columns.get("time", np.full(len(record), "NaT", "M8[us]"))
    return {
        "STATION": record["station"][rows],
        "DEPTH": record["depth"][rows],
        "KIND": kinds.astype(object),
        "TIME": times[rows],
        "SIZE": sizes,
        "TEXT": texts.astype(object),
    }
