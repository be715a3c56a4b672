"""The nested entries of the gravity section: surveys, edits, ties, grids and bodies."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Entry, as_list
from lithoflow.parameters.values import DEPTH, number, option

SELECTORS = ("at", "since", "station", "depth", "below", "meter")
_ACTIONS = ("add", "reading", "drop", "shift", "tare")
_OFFSET = re.compile(r"(?:UTC|GMT|Z)?\s*(?:([-+])(0?\d|1[0-4])(?::?([0-5]\d))?)?", re.IGNORECASE)

SIZES = {
    "layer": ("top", "base"),
    "sphere": ("depth", "radius"),
    "cylinder": ("top", "base", "radius"),
    "prism": ("top", "base", "length", "width"),
}
"""The keys that give each shape its size."""


def time_zone(text: str) -> tzinfo:
    """An offset from UTC or a zone's name, as a zone."""
    from zoneinfo import ZoneInfo

    if text.strip() and (parts := _OFFSET.fullmatch(text.strip())):
        offset = timedelta(hours=int(parts[2] or 0), minutes=int(parts[3] or 0))
        return timezone(-offset if parts[1] == "-" else offset)
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        cause = f"'{text}' is not a time zone. Write UTC-3, +05:30 or America/Maceio."
        raise ValueError(cause) from None


def _known_zone(text: str) -> str:
    time_zone(text)
    return text


def _time(text: Any) -> datetime:
    try:
        if ":" in text:
            return datetime.fromisoformat(text)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"'{text}' is not a date and time. Write it as in 1990-11-12 22:27.")


ZoneName = Annotated[str, AfterValidator(_known_zone)]
Time = Annotated[datetime, BeforeValidator(_time)]


class Edit(Entry):
    """One change to the readings that meet all its conditions, and why."""

    reason: str = option(..., "Why the edit is made.")
    at: Time | None = option(None, "The reading taken at this time.")
    since: Time | None = option(None, "The readings from this time on.")
    station: str | None = option(None, "The readings of this station.")
    depth: float | None = number(None, DEPTH, 0, 15000, "The readings at this recorded depth.")
    below: float | None = number(None, DEPTH, 0, 15000, "Those at this recorded depth or deeper.")
    meter: str | None = option(None, "The readings of this one of `meters`.")
    add: float | None = number(None, "", -1e4, 1e4, "Add this, in counts or else mGal.")
    reading: float | None = number(None, "", -1e6, 1e6, "Replace one reading with this.")
    drop: bool = option(False, "Leave them out.")
    shift: float | None = number(None, DEPTH, -100, 100, "Add this to their depth.")
    tare: bool = option(False, "They follow a step of unknown size, so they start a new run.")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not self.reason.strip():
            raise ValueError("an edit needs a reason.")
        if all(getattr(self, key) is None for key in SELECTORS):
            raise ValueError(f"say which readings are meant, with {', '.join(SELECTORS)}.")
        actions = [getattr(self, key) for key in _ACTIONS]
        if sum(action is not None and action is not False for action in actions) != 1:
            raise ValueError(f"an edit does one of {', '.join(_ACTIONS)}.")
        return self


class Survey(TableFile):
    """A table of readings, with the edits that are made to it."""

    reduced: bool = option(False, "Each row is a station, already corrected for tide and drift.")
    edits: Annotated[tuple[Edit, ...], BeforeValidator(as_list)] = option(
        (), "Changes to the readings, made in order. The file stays as it is."
    )


class RepeatSurvey(Survey):
    """A later survey, perhaps with another meter."""

    calibration: TableFile | None = option(None, "This survey's own calibration table.")
    scale_factor: float | None = number(None, "", 0.9, 1.1, "This survey's own scale factor.")

    @model_validator(mode="after")
    def _has_its_own_scale(self) -> Self:
        if self.calibration and self.scale_factor is None:
            raise ValueError("another meter needs its own scale_factor too; 1 if it has none.")
        return self


class TieStation(Entry):
    """A reading at a station of known gravity."""

    reading: float = number(..., "", -1e6, 1e6, "In the unit of the survey's readings.")
    gravity: float = number(..., "mGal", -1e6, 1e6, "The known gravity.")
    tide: float = number(0, "mGal", -0.4, 0.4, "The tide correction to add to the reading.")


def is_tie(stations: tuple[TieStation, ...]) -> bool:
    """Whether these are two stations with different readings."""
    return len(stations) == len({station.reading for station in stations}) == 2


class Meter(Entry):
    """One of the meters that the readings name."""

    calibration: TableFile | None = option(None, "Its table of counts and mGal.")
    scale_factor: float | None = number(None, "", 0.9, 1.1, "Its scale factor; 1 if it has none.")
    tie: tuple[TieStation, ...] = option((), "Two known stations that give the scale factor.")
    fit: bool = option(False, "Fit the scale factor, on stations that another meter read too.")

    @model_validator(mode="after")
    def _has_one_scale(self) -> Self:
        if sum(map(bool, (self.scale_factor, self.tie, self.fit))) != 1:
            raise ValueError("a meter needs just one of scale_factor, tie and 'fit: true'.")
        if self.tie and not is_tie(self.tie):
            raise ValueError("a tie is two stations with different readings.")
        return self


class Grid(TableFile):
    """Ground elevations at the nodes of an even grid."""

    east: float = number(0, DEPTH, -1e8, 1e8, "The wellhead's east coordinate in the grid.")
    north: float = number(0, DEPTH, -1e8, 1e8, "The wellhead's north coordinate in the grid.")


class PlannedStations(Entry):
    """Evenly spaced stations."""

    top: float = number(..., DEPTH, 0, 15000, "Measured depth of the first.")
    base: float = number(..., DEPTH, 0, 15000, "Measured depth that the last does not pass.")
    spacing: float = number(..., DEPTH, 0.1, 5000, "The distance between them.")

    @model_validator(mode="after")
    def _has_an_interval(self) -> Self:
        if not self.spacing <= self.base - self.top <= 5000 * self.spacing:
            raise ValueError("base must be 1 to 5,000 spacings below top.")
        return self


class Body(Entry):
    """Rock whose density differs from that around it."""

    shape: Literal["layer", "sphere", "cylinder", "prism"] = option(..., "Its shape.")
    name: str | None = option(None, "What results call it.")
    contrast: float = number(..., "g/cm3", -5, 10, "Its density less that around it.")
    top: float | None = number(None, DEPTH, -9000, 50000, "TVD of its top; not for a sphere.")
    base: float | None = number(None, DEPTH, -9000, 50000, "TVD of its base; not for a sphere.")
    depth: float | None = number(None, DEPTH, 0, 50000, "TVD of a sphere's centre.")
    radius: float | None = number(None, DEPTH, 0.01, 1e6, "Of a sphere or a vertical cylinder.")
    length: float | None = number(None, DEPTH, 0.01, 1e6, "A prism's side along azimuth.")
    width: float | None = number(None, DEPTH, 0.01, 1e6, "A prism's side across azimuth.")
    distance: float = number(0, DEPTH, 0, 1e6, "From the wellhead to its centre, on the map.")
    azimuth: float = number(0, "deg", 0, 360, "The bearing of its centre from the wellhead.")
    fit: Annotated[tuple[Literal["contrast", "distance"], ...], BeforeValidator(as_list)] = option(
        (), "What to fit, starting from the values given. Without it the body is known."
    )

    @model_validator(mode="after")
    def _fits_its_shape(self) -> Self:
        sizes = SIZES[self.shape]
        given = {key for keys in SIZES.values() for key in keys if getattr(self, key) is not None}
        if given != set(sizes):
            raise ValueError(f"a {self.shape} is sized by {', '.join(sizes)}: give just those.")
        if self.top is not None and self.base is not None and self.base <= self.top:
            raise ValueError("base must be deeper than top.")
        if self.shape == "layer" and (self.distance or "distance" in self.fit):
            raise ValueError("a layer has no end, so it has no distance. Use a prism.")
        return self
