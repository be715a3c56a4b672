"""The report's composite log of a preview, with the saved curves beneath those that changed."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lithoflow.engine.registry import is_computed
from lithoflow.report import colours
from lithoflow.report.charts import Spec
from lithoflow.report.logs import Track, log_data
from lithoflow.report.packing import pack
from lithoflow.report.published import Values
from lithoflow.report.topics import composite
from lithoflow.storage.columns import content_digest
from lithoflow.workbench import views_picks
from lithoflow.workbench.session import Preview

_COMPARED = ("VSH", "PHIE", "SW", "PERM")
_SAVED_PAY = "saved PAY"
_MAIN = {"GR", "RT", "RHOB", "NPHI", "DPHI_LOG", "VSH", "PHIT", "PHIE", "SW", "NET", "PAY"}
"""A laptop has room for the tracks of these curves, if they are a little narrower."""
_NARROWER, _EDIT_MARKS = 0.8, 0.2


def log(preview: Preview, held: Collection[str], *, every: bool) -> Spec:
    """The log and its picks. A curve whose digest the page has ``held`` is not sent again."""
    before, after = preview
    if not after.curves:
        messages = after.tables["messages"].rows("LEVEL", "TEXT")
        errors = [text for level, text in messages if level == "error"]
        return {"log": None, "remark": " ".join(errors) or "This well has no logs."}
    well, depth = composite.with_drawn_curves(after), after.curves["DEPTH"]
    saved = {}
    if np.array_equal(before.curves["DEPTH"], depth):
        saved = {
            f"saved {name}": before.curves[name]
            for name in _COMPARED
            if not np.array_equal(before.curves[name], after.curves[name], equal_nan=True)
        }
        saved[_SAVED_PAY] = before.curves["PAY"]
    well = replace(well, curves=replace(well.curves, columns=well.curves.columns | saved))
    tracks = [
        track for track in composite.tracks(well) if every or _curves(track) & {*_MAIN, "Edited"}
    ]
    for track in tracks:
        _add_saved(track)
        if not every:
            track.width = _EDIT_MARKS if "Edited" in _curves(track) else _NARROWER * track.width
    if pay := next((track for track in tracks if "PAY" in _curves(track)), None):
        tracks.insert(tracks.index(pay) + 1, earlier := Track(well.curves, "Pay as saved"))
        earlier.flag(_SAVED_PAY, colours.GREY)

    def unless_held(values: Values, *, exact: bool) -> Spec:
        digest = f"{content_digest(values)} {exact}"
        return {"digest": digest, "packed": None if digest in held else pack(values, exact=exact)}

    drawn = [item["curves"][0] for t in tracks for item in t.items if item["kind"] == "line"]
    return {
        "log": log_data(well, {"composite": tracks}, unless_held),
        "extents": [(zone, depth[rows][[0, -1]].tolist()) for zone, rows in after.zones.items()],
        "picks": views_picks.on_log(after),
        "editable": [n for n in drawn if n in after.curves.columns and not is_computed(n)],
        "remark": "",
    }


def _curves(track: Track) -> set[str]:
    return {name for item in track.items for name in item["curves"]}


def _add_saved(track: Track) -> None:
    """They have no label, so that the heading keeps its height when they appear."""
    for at, item in reversed(list(enumerate(track.items))):
        if item["kind"] == "line" and track.curves.has(name := f"saved {item['curves'][0]}"):
            style = {"curves": [name], "label": "", "colour": colours.FAINT}
            track.items.insert(at, item | style)
