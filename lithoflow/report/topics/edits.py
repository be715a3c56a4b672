"""What the user edited: the list, and the marks in the log."""

import numpy as np

from lithoflow.report.blocks import Section
from lithoflow.report.colours import GREY
from lithoflow.report.grids import grid
from lithoflow.report.logs import Scale, Track
from lithoflow.report.published import Values
from lithoflow.report.well import Well

TABLES = ("edits",)

_EDITED = "Edited"  # not in capitals, so it is no log's name


def section(well: Well) -> Section:
    """Each edit, with its reason."""
    caption = "The log's track Edited marks them, and a dashed grey line is a curve as it was read."
    return Section("Edits", grid("", well.tables["edits"], caption=caption))


def drawn_curves(well: Well) -> dict[str, Values]:
    """The names of what was edited at each depth, and the raw curves there."""
    if not (edited := _edited_rows(well)):
        return {}
    drawn, names = {}, np.full(len(well.curves), "", object)
    for name, rows in edited.items():
        names[rows] += "top, " if name == "ZONE" else f"{name}, "
        drawn[f"{name} raw"] = np.where(rows, well.curves[f"{name}_RAW"], np.nan)
    names = np.array([text.removesuffix(", ") or None for text in names], object)
    return {**drawn, _EDITED: names}


def marked(well: Well, tracks: list[Track]) -> list[Track]:
    """With raw curves beside the edited, and a track of marks. The well has ``drawn_curves``."""
    if not well.curves.has(_EDITED):
        return tracks
    for track in tracks:
        for line in [item for item in track.items if item["kind"] == "line"]:
            scale = Scale(line["left"], line["right"], line["log"])
            track.line(f"{line['curves'][0]} raw", scale, GREY, dash=True)
    marks = Track(well.curves, "Edited", 0.65)
    marks.classes(_EDITED)
    return [marks, *tracks]


def _edited_rows(well: Well) -> dict[str, Values]:
    """By curve, the samples within its edits that differ from the raw ones."""
    depth = well.curves["DEPTH"]
    found: dict[str, Values] = {}
    for name, top, base in well.tables["edits"].rows("CURVE", "TOP", "BASE"):
        if top is None:
            continue
        rows = (depth >= top) & (depth <= base)
        if name != "ZONE":
            now, raw = well.curves[name], well.curves[f"{name}_RAW"]
            rows &= (now != raw) & ~(np.isnan(now) & np.isnan(raw))
        found[name] = rows | found[name] if name in found else rows
    return found
