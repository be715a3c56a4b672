"""From a declared track to what is drawn in it."""

import re
from collections.abc import Callable, Sequence
from itertools import cycle

import numpy as np

from lithoflow.parameters.plots import COLOURS, EDGES, Ends, TrackCurve, TrackPlot
from lithoflow.report import colours
from lithoflow.report.colours import BLUE, BROWN, GREY, INK, ORANGE, PURPLE, RED
from lithoflow.report.logs import LEFT, RIGHT, Scale, Track, scale_of
from lithoflow.report.published import Frame
from lithoflow.report.spectrum import draw_distribution
from lithoflow.report.well import Well
from lithoflow.storage.columns import FLAG

_SPARE = (BLUE, ORANGE, colours.GREEN, PURPLE, BROWN, COLOURS["teal"], COLOURS["pink"], RED)
_DELIVERED = Scale(0.6, 0)
_SHALY = 0.3
_SOURCE_COLOURS = {
    **{"RHOB": "#eef0f3", "DPHI": "#dde3ea", "N-D": "#c5dcf3"},
    **{"DT": "#dcc9ee", "NPHI": "#f3dfc5"},
}


def draw(well: Well, title: str, plot: TrackPlot) -> Track:
    """A track with those of its curves that the well has."""
    curves, track = well.curves, Track(well.curves, title, plot.width)
    if plot.plain_names and plot.plain_names.isdisjoint(curves.columns):
        return track
    if plot.needs and not well.has(plot.needs):
        return track
    found = [(name, entry) for entry in plot.curves for name in curves.matching(entry.curve)]
    if plot.stack:
        volumes = [(name, entry) for name, entry in found if curves.unit(name) == "fraction"]
        track.stack({name: entry.label or _in_words(name) for name, entry in volumes})
        return track
    if not (found or plot.overlay):
        return track
    numeric = [(name, entry) for name, entry in found if curves[name].dtype != object]
    is_flag = plot.flag or (len(found) == 1 and curves.unit(found[0][0]) == FLAG)
    lines = [] if is_flag else numeric
    shared, scales = _scales(curves, plot, lines)
    spare = cycle(_SPARE)
    for name, entry in found:
        colour = entry.colour or next(spare)
        if curves[name].dtype == object:
            track.classes(name, _SOURCE_COLOURS if name == "Porosity from" else None)
        elif name not in scales:
            track.flag(name, colour)
        else:
            _fill(track, name, entry, scales, entry.fill_colour or colours.paler(colour))
            if entry.line != "none":
                dash = entry.line == "dashed"
                track.line(name, scales[name], colour, dash=dash, label=entry.label)
    if plot.overlay:
        _OVERLAYS[plot.overlay](track, well, shared)
    return track


def _in_words(name: str) -> str:
    return name[2:].lower().replace("_", " ") if name.startswith("V_") else name


def _scales(
    curves: Frame, plot: TrackPlot, lines: Sequence[tuple[str, TrackCurve]]
) -> tuple[Scale, dict[str, Scale]]:
    """The track's scale, and each curve's. Automatic ones are shared by curves of one unit."""
    own = {n: e for n, e in lines if e.scale is not None or e.log not in (None, plot.log)}
    sharing = [name for name, _ in lines if name not in own]
    shared = Scale(0.1, 1000, log=True) if plot.log else Scale(0, 1)
    if plot.scale.first:
        main = curves[sharing[-1]] if sharing else np.empty(0)
        shared = scale_of(main, plot.scale, plot.log, plot.holds)
    scales = dict.fromkeys(sharing, shared)
    if not plot.scale.first:
        for unit in dict.fromkeys(map(curves.unit, sharing)):
            alike = [name for name in sharing if curves.unit(name) == unit]
            shared = scale_of(np.concatenate([curves[name] for name in alike]), Ends(), plot.log)
            scales |= dict.fromkeys(alike, shared)
    for name, entry in own.items():
        log = plot.log if entry.log is None else entry.log
        scales[name] = scale_of(curves[name], entry.scale or plot.scale, log, entry.holds)
    return shared, scales


def _fill(
    track: Track, name: str, entry: TrackCurve, scales: dict[str, Scale], colour: str
) -> None:
    scale = scales[name]
    if entry.fill in EDGES:
        track.shade(*((LEFT, name) if entry.fill == "LEFT" else (name, RIGHT)), [scale] * 2, colour)
    elif entry.fill and track.curves[entry.fill].dtype != object:
        track.shade(name, entry.fill, [scale, scales.get(entry.fill, scale)], colour)


def _remove(track: Track, *names: str) -> None:
    track.items = [item for item in track.items if set(names).isdisjoint(item["curves"])]


def _delivered_porosity(track: Track, well: Well, scale: Scale) -> None:
    """Where density was mostly delivered as a porosity, that is drawn in its place."""
    curves = well.curves
    if not curves.has("DPHI_LOG"):
        return
    if np.isfinite(curves["DPHI_LOG"]).sum() > 1.1 * np.isfinite(curves["RHOB"]).sum():
        _remove(track, "RHOB", "NPHI")
        track.line("NPHI", _DELIVERED, BLUE, dash=True)
        track.line("DPHI_LOG", _DELIVERED, RED, label="DPHI")


def _core_porosity(track: Track, well: Well, scale: Scale) -> None:
    curves, plugs = well.curves, well.tables["core_plugs"]
    # Uncorrected for shale, PHIE is total porosity, and must not be shown as shale's pore space.
    shaly = (curves["VSH"] > _SHALY) & (curves["PHIT"] > 0)
    is_total = 2 * np.sum(shaly & (curves["PHIE"] >= curves["PHIT"])) > np.sum(shaly)
    if is_total and any(item["curves"] == ["PHIE"] for item in track.items):
        _remove(track, "PHIE")
        track.line("net PHIE", scale, INK, label="PHIE in net rock")
    if plugs:
        track.points("Core porosity", "fraction", plugs["DEPTH"], plugs["POROSITY"], scale)


def _core_permeability(track: Track, well: Well, scale: Scale) -> None:
    if plugs := well.tables["core_plugs"]:
        track.points("Core K", "mD", plugs["DEPTH"], plugs["PERM"], scale)


def _saturation_methods(track: Track, well: Well, scale: Scale) -> None:
    """The methods that differ from SW go beneath it, in the place of SXO."""
    curves = well.curves
    methods = [
        name
        for name in curves.matching("SW_*")
        if not re.search(r"_P\d0$|^SW_HEIGHT", name) and curves.unit(name) == "fraction"
        if not np.array_equal(curves[name], curves["SW"], equal_nan=True)
    ]
    if methods:
        _remove(track, "SXO")
        for name, colour in zip(methods, (ORANGE, PURPLE, BROWN, RED, GREY, INK), strict=False):
            track.line(name, scale, colour)
        track.items.sort(key=lambda item: item["curves"] == ["SW"])


_OVERLAYS: dict[str, Callable[[Track, Well, Scale], None]] = {
    "delivered_porosity": _delivered_porosity,
    "core_porosity": _core_porosity,
    "core_permeability": _core_permeability,
    "saturation_methods": _saturation_methods,
    "t2": draw_distribution,
}
