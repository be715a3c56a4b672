"""All that is published of one well."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lithoflow.formats.units import convert
from lithoflow.parameters.plots import Plots, built_in
from lithoflow.parameters.precedence import OUTSIDE_ZONES
from lithoflow.report import colours
from lithoflow.report.published import Frame, Tables, Values, number

NO_ZONE = OUTSIDE_ZONES
_PART = re.compile(r"(?:(.+) )?(-?\d+)-(-?\d+) m")  # as the estimates name a piece of a zone


@dataclass(frozen=True)
class Well:
    """A well's curves, and its rows of each table."""

    name: str
    stem: str
    status: str
    depth_unit: str
    curves: Frame
    tables: Tables
    plots: Plots = field(default_factory=built_in)

    def has(self, names: Iterable[str]) -> bool:
        """Whether it has each of these curves, or a table of that name."""
        return all(self.curves.matching(name) or name.lower() in self.tables for name in names)

    @cached_property
    def zones(self) -> dict[str, Values]:
        """For each zone from the top down, which depths are in it."""
        labels = self.curves["ZONE"]
        named = (
            [zone for zone in dict.fromkeys(labels.tolist()) if isinstance(zone, str)]
            if labels.dtype == object
            else []
        )
        masks = {zone: labels == zone for zone in named}
        rest = ~np.any([np.zeros(len(labels), bool), *masks.values()], axis=0)
        return masks | ({NO_ZONE: rest} if rest.any() else {})

    @cached_property
    def parts(self) -> dict[str, tuple[str, Values]]:
        """The zones, and the pieces of them that have their own estimates: zone and depths."""
        parts = {zone: (zone, rows) for zone, rows in self.zones.items()}
        for name in dict.fromkeys(self.tables["parameters"]["ZONE"].tolist()):
            if name not in parts and (found := _PART.fullmatch(str(name))):
                zone = found[1] or NO_ZONE
                metres = np.rint(convert(self.curves["DEPTH"], self.depth_unit, "m"))
                rows = (metres >= int(found[2])) & (metres <= int(found[3]))
                parts[name] = zone, rows & self.zones.get(zone, False)
        return parts

    @cached_property
    def colours(self) -> dict[str, str]:
        """The colour of each zone, the same in the log and in every plot."""
        tops = self.tables["tops"].by("TOP")["ZONE"].tolist()
        return colours.assign([*tops, *self.zones], {NO_ZONE: colours.FAINT})

    def parameter(self, stage: str, key: str) -> Values:
        """The value in force at each depth; NaN where it is a formula or is not used."""
        places = self._parameters.get(stage, {})
        values = np.full(len(self.curves), np.nan)
        # The more specific rows come later, and overwrite.
        for zone, lith in sorted(places, key=lambda place: [part is not None for part in place]):
            rows = places[zone, lith]
            if key in rows or is_whole(origin for _, origin in rows.values()):
                inside = np.ones(len(values), bool)
                if zone is not None:
                    inside &= self.parts.get(zone, (zone, False))[1]
                if lith is not None:
                    inside &= self.curves["LITH"] == lith
                values[inside] = number(rows[key][0]) if key in rows else np.nan
        return values

    @cached_property
    def _parameters(self) -> dict[str, dict[tuple[Any, Any], dict[str, tuple[Any, str]]]]:
        """By stage, zone and lithology, and key: each value and its origin."""
        found: dict[str, dict[tuple[Any, Any], dict[str, tuple[Any, str]]]] = {}
        columns = ("STAGE", "ZONE", "LITH", "PARAMETER", "VALUE", "ORIGIN")
        for stage, zone, lith, key, value, origin in self.tables["parameters"].rows(*columns):
            found.setdefault(stage, {}).setdefault((zone, lith), {})[key] = value, origin
        return found


def is_whole(origins: Iterable[str]) -> bool:
    """Whether the parameters of a zone and lithology, of these origins, are all that holds there.

    Values fitted rock by rock have rows of their own, and the other keys hold from elsewhere.
    """
    return any(origin != "estimated" for origin in origins)
