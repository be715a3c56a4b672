"""The text of a first project file."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from lithoflow.parameters.project import VERSION
from lithoflow.project.template_parameters import PARAMETERS

_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
"""Characters that a line of YAML cannot hold. In a path, the wildcard ``?`` stands for each."""


class Line(NamedTuple):
    """A file or a pattern, and the options beside it."""

    file: str
    well: str | None = None
    guessed_unit: str | None = None

    def __str__(self) -> str:
        file = _quoted(self.file)
        if self.well:
            return f"{{file: {file}, well: {_quoted(self.well)}}}"
        if self.guessed_unit:
            entry = f"file: {file}, units: {{depth: {self.guessed_unit}}}"
            return f"{{{entry}}}  # the unit is guessed from the logs' depths"
        return file


@dataclass
class Draft:
    """What a first project file says of its inputs."""

    name: str
    depth_unit: str = "m"
    logs: list[Line] = field(default_factory=list)
    tops: list[Line] = field(default_factory=list)
    surveys: list[Line] = field(default_factory=list)
    core: list[Line] = field(default_factory=list)
    pressures: list[Line] = field(default_factory=list)
    locations: list[Line] = field(default_factory=list)
    ignore: list[Line] = field(default_factory=list)

    def text(self) -> str:
        """The file, with comments."""
        inputs = [
            _list("logs", self.logs),
            _entry("tops", self.tops) or "# tops: tops.csv  # well, zone, depth",
            _entry("surveys", self.surveys) or "# surveys: surveys/*  # MD, inclination, azimuth",
            _list("core", self.core),
            _entry("pressures", self.pressures),
            _entry("locations", self.locations),
            _list("ignore", self.ignore, "  # wildcards pass over these"),
        ]
        return _TEMPLATE.format(
            version=VERSION,
            name=_quoted(self.name),
            depth_unit=self.depth_unit,
            inputs="\n".join(filter(None, inputs)),
            parameters=PARAMETERS + (_MAPS if self.locations else ""),
        )


def _entry(key: str, lines: list[Line]) -> str:
    return f"{key}: {lines[0]}" if len(lines) == 1 else _list(key, lines)


def _list(key: str, lines: list[Line], comment: str = "") -> str:
    return f"{key}:{comment}" + "".join(f"\n  - {line}" for line in lines) if lines else ""


def _quoted(text: str) -> str:
    if re.fullmatch(r"\w[\w./*-]*", text) and text.lower() != "null":
        return text
    text = _UNWRITABLE.sub("?", text)
    if '"' in text or "\\" in text:
        return "'" + text.replace("'", "''") + "'"
    return f'"{text}"'


_MAPS = """\
  # maps: {properties: [HC_COLUMN, PHIE]}  # grids between the wells
  # volumes: {boundary: boundary.csv, zones: {ZONE NAME: {fluid: oil, fvf: 1.2}}}
"""

_TEMPLATE = """\
# This runs as it is: `lithoflow run`. A line that starts with # is a comment; remove the # to
# set that value. Whatever you do not set is assumed or estimated, and a run lists it.
version: {version}
name: {name}
depth_unit: {depth_unit}  # of depths typed here without a unit, of the report and of exports

# Each file says which well it is of, or is named after it, and wildcards find files added later.
# A folder stands for its LAS, DLIS and LIS files. In a splice, the first file has priority.
{inputs}

{parameters}
# A zone or a well can have values of its own.
# zones:
#   ZONE NAME:
#     saturation: {{n: 2.2}}
# wells:
#   WELL NAME:
#     survey: survey.csv
#     datum_elevation: 25 m
#     parameters:
#       shale: {{gr_shale: 130}}
"""
