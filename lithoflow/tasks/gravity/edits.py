"""A survey's readings, with the edits that the project file declares."""

from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError
from lithoflow.formats.datasets.gravity.readings import in_utc, read_readings
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.gravity.adjustment import Labels
from lithoflow.storage.columns import Table
from lithoflow.tasks.gravity.geometry import SAME_STATION, GravityWell
from lithoflow.tasks.gravity.nested_settings import Edit, Survey, time_zone
from lithoflow.tasks.gravity.settling import doubt_series, final_readings

_SAME_DEPTH = 0.005  # m
_MOST_STATIONS = 5000  # their covariance is a square matrix of this side


@dataclass
class Record:
    """A survey's edited readings, by meter and time, or by depth if they have no times."""

    survey: Survey
    file: str
    in_counts: bool
    columns: Table
    """Those of the file; recorded_depth; edits, their reasons; and stretch, between tares."""
    zone: tzinfo | None
    named: bool
    """Whether the file names its stations. If not, they are numbered downward."""
    samples: Table = field(default_factory=dict)
    """The settling series from which the readings come, if they do."""

    def __getitem__(self, key: str) -> NDArray[Any]:
        return self.columns[key]

    def __len__(self) -> int:
        return len(self["depth"])

    @property
    def station(self) -> Labels:
        """Each reading's station, counted downward. A station is a depth."""
        return np.unique(self["depth"].round(3), return_inverse=True)[1]

    @property
    def meter(self) -> Labels:
        """Each reading's meter, as a number."""
        return np.unique(self.columns.get("meter", np.zeros(len(self))), return_inverse=True)[1]

    def by_station(self, values: NDArray[Any]) -> NDArray[Any]:
        """The value of each station's first reading."""
        return values[np.unique(self.station, return_index=True)[1]]

    def error(self, row: int, cause: str) -> InputError:
        """An error at a reading's line."""
        return InputError(cause, self.file, int(self["line"][row]))

    def clock(self, row: int) -> str:
        """A reading's time, as an edit can quote it."""
        time = datetime.fromisoformat(f"{self['time'][row]}Z")
        local = time.astimezone(self.zone) if self.zone else time
        return local.isoformat(" ", "auto" if time.second or time.microsecond else "minutes")

    def keep(self, rows: NDArray[Any]) -> None:
        """Leave only these readings."""
        self.columns = {key: values[rows] for key, values in self.columns.items()}


def edited_record(well: GravityWell, survey: Survey) -> Record:
    """Read a survey and make its edits."""
    name = None if survey.reduced else well.settings.time_zone
    zone, source = time_zone(name) if name else None, well.open(survey)
    readings = read_readings(
        source,
        survey.options(),
        depth_unit=well.depth_unit,
        well=well.names,
        timed=not survey.reduced,
        zone=zone,
        by_meter=not survey.reduced and bool(well.settings.meters),
    )
    well.pass_on(readings.notes)
    named = "station" in readings.columns
    record = Record(survey, source.name, readings.in_counts, readings.columns, zone, named)
    order = record["depth" if survey.reduced else "time"]
    record.keep(np.lexsort([order, record.meter]))
    if not survey.reduced and well.settings.settling != "none" and len(record):
        record.columns, record.samples = final_readings(well, record.file, record.columns)
    record.columns.setdefault("station", (record.station + 1).astype(str).astype(object))
    record.columns |= {
        "recorded_depth": record["depth"].copy(),
        "edits": np.full(len(record), None),
        "stretch": np.zeros(len(record), int),
    }
    for number, edit in enumerate(survey.edits, 1):
        what = f"edit {number} ({edit.reason.rstrip('.')})"
        rows = _selected(record, edit, what)
        well.note("info", f"{record.file}: {what} applies to {rows.sum()} reading(s).")
        _apply(record, edit, rows)
    _check(record)
    if not survey.reduced:
        doubt_series(well, record.file, record.columns)
    depth = record.by_station(record["depth"])
    for upper in depth[:-1][np.diff(depth) < SAME_STATION][:1]:
        well.note(
            "warning",
            f"{record.file}: depths less than {SAME_STATION} m apart, first at {upper:g} m, are "
            "taken as different stations. If they are repeats of one, give them the same depth.",
        )
    return record


def _selected(record: Record, edit: Edit, what: str) -> Mask:
    rows, depth = np.ones(len(record), bool), record["recorded_depth"]
    for time, compare in ((edit.at, np.equal), (edit.since, np.greater_equal)):
        if time and record.survey.reduced:
            raise InputError(f"{what} names a time, and reduced stations have none.", record.file)
        try:
            rows &= compare(record["time"], in_utc(time, record.zone)) if time else True
        except ValueError as error:
            raise InputError(f"in {what}, {time} {error}", record.file) from None
    if edit.station is not None:
        rows &= record["station"] == edit.station
    if edit.meter is not None:
        rows &= record.columns.get("meter") == edit.meter
    if edit.depth is not None:
        rows &= np.abs(depth - edit.depth) < _SAME_DEPTH
    if edit.below is not None:
        rows &= depth > edit.below - _SAME_DEPTH
    if not rows.any():
        raise InputError(
            f"{what} matches no reading. Check its time, station, depth or meter.", record.file
        )
    if edit.reading is not None and rows.sum() > 1:
        cause = f"{what} would replace {rows.sum()} readings. Choose one by its time, with 'at'."
        raise InputError(cause, record.file)
    return rows


def _apply(record: Record, edit: Edit, rows: Mask) -> None:
    reasons = record["edits"]
    reasons[rows] = [f"{old}; {edit.reason}" if old else edit.reason for old in reasons[rows]]
    if edit.add is not None:
        record["value"][rows] += edit.add
    elif edit.reading is not None:
        record["value"][rows] = edit.reading
        if record.samples:
            record["unsettled"][rows] = 0
    elif edit.shift is not None:
        if "tvd" in record.columns:
            record["tvd"][rows] += edit.shift * _steepness(record)[rows]
        record["depth"][rows] += edit.shift
    elif edit.tare:
        record["stretch"][rows] += record["stretch"].max() + 1
    else:
        record.keep(~rows)


def _steepness(record: Record) -> Array:
    """The gain in TVD for each metre of hole, at each reading."""
    depth, tvd = (record.by_station(record[key]) for key in ("depth", "tvd"))
    slope = np.gradient(tvd, depth) if len(depth) > 1 else np.ones(1)
    return np.asarray(slope[record.station])


def _check(record: Record) -> None:
    if (count := len(np.unique(record.station))) < 2:
        raise InputError("a gravity survey needs stations at two depths or more.", record.file)
    if count > _MOST_STATIONS:
        cause = f"there are {count:,} different depths, and a survey can have {_MOST_STATIONS:,}."
        raise InputError(f"{cause} Give a station's readings one depth, or split it.", record.file)
    first: dict[str, int] = {}
    for row, (name, depth) in enumerate(zip(record["station"], record["depth"], strict=True)):
        if abs(depth - (other := record["depth"][first.setdefault(name, row)])) > 1e-3:
            raise record.error(
                row,
                f"station {name} is at {depth:g} m here, and at {other:g} m on line "
                f"{record['line'][first[name]]}. Shift one with an edit, or name them apart.",
            )
    reduced = record.survey.reduced
    same = np.diff(np.sort(record.station)) == 0 if reduced else np.diff(record["time"]) == 0
    for row in np.flatnonzero(same & (np.diff(record.meter) == 0))[:1]:
        cause = "this depth comes twice" if reduced else "this time comes twice"
        remedy = "Correct or remove one of the rows"
        if not reduced and not record.samples and record["depth"][row] == record["depth"][row + 1]:
            remedy += ", or set settling if they are samples of one visit"
        order = np.argsort(record.station, kind="stable") if reduced else np.arange(len(record))
        raise record.error(order[row + 1], f"{cause}. {remedy}.")
