"""The tracks of the composite log, on the trade's usual scales."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoflow.report import colours
from lithoflow.report.charts import percentiles
from lithoflow.report.colours import BLUE, BROWN, GREEN, GREY, INK, ORANGE, PURPLE, RED
from lithoflow.report.logs import LEFT, RIGHT, Scale, Track, round_scale
from lithoflow.report.published import Frame, Values
from lithoflow.report.well import Well
from lithoflow.storage.columns import Column

CAPTION = (
    "Density and neutron are on compatible limestone scales: yellow where density lies to the "
    "left, grey where neutron does. In net rock, pore space is blue for water and green for "
    "hydrocarbon, strongly so in pay. Total porosity includes the water in clay, so it is high in "
    "shale. A band around a curve is its 80 % range. "
    "A flag is pale grey where it cannot be judged. Values off scale run along the track's edge."
)
_DENSITY, _NEUTRON = Scale(1.95, 2.95), Scale(0.45, -0.15)
_DELIVERED = Scale(0.6, 0)
_FRACTION, _SATURATION = Scale(0, 1), Scale(1, 0)
_SEPARATION = "#dfe2d8"
_SHALY = 0.3
_PALE = "#8a949f"
_BAND = "#1d273338"
_FLAGS = {
    "NET": ("Net", "#e3bb1c"),
    "PAY": ("Pay", GREEN),
    "SUSPECT": ("Suspect", ORANGE),
    "BAD_HOLE": ("Bad hole", RED),
    "FRAC_FLAG": ("Fractured", ORANGE),
}
_ROCKS = {"IS_SALT": "salt", "IS_COAL": "coal", "IS_ANHYDRITE": "anhydrite"}
_REJECTIONS = {1: "impossible", 2: "tool limit", 3: "padded", 4: "bad hole"}
# Curves that are made for drawing. Their names cannot be those of any log.
_SCREENED, _NET_PHIE, _NET_BVW, _NET_SW = "Not counted", "net PHIE", "net BVW", "net SW"
_SOURCE, _PAY_PHIE = "Porosity from", "pay PHIE"
_SOURCES = {
    "density": "RHOB",
    "delivered": "DPHI",
    "neutron_density": "N-D",
    "sonic": "DT",
    "neutron": "NPHI",
}
_SOURCE_COLOURS = {
    "RHOB": "#eef0f3",
    "DPHI": "#dde3ea",
    "N-D": "#c5dcf3",
    "DT": "#dcc9ee",
    "NPHI": "#f3dfc5",
}
_PALE_GREEN = "#d3ebd7"


def with_drawn_curves(well: Well) -> Well:
    """The well, with the curves that only the log needs."""
    curves = well.curves
    screened = np.full(len(curves), None)
    for code, cause in _REJECTIONS.items():
        screened[curves["REJECTED"] == code] = cause
    for flag, rock in _ROCKS.items():
        screened[curves[flag] == 1] = rock
    # Saturation means little in shale, so hydrocarbon is shown in reservoir rock alone.
    net = curves["NET"] == 1
    sources = {_NET_PHIE: "PHIE", _NET_BVW: "BVW", _NET_SW: "SW"}
    drawn = {name: np.where(net, curves[source], np.nan) for name, source in sources.items()}
    drawn[_PAY_PHIE] = np.where(curves["PAY"] == 1, curves["PHIE"], np.nan)
    if curves.has("PHI_SOURCE"):
        drawn[_SOURCE] = np.array([*map(_SOURCES.get, curves["PHI_SOURCE"].tolist())], object)
    meanings = {**curves.meanings, **dict.fromkeys(sources, Column("fraction", ""))}
    return replace(well, curves=Frame(curves.columns | drawn | {_SCREENED: screened}, meanings))


def tracks(well: Well) -> list[Track]:
    """From measurements on the left to conclusions on the right."""
    curves = well.curves
    return [
        _gamma_ray(curves),
        _resistivity(curves),
        _density_neutron(curves),
        _sonic(curves),
        _lithology(curves),
        _volumes(curves),
        _porosity(well),
        _porosity_source(curves),
        _permeability(well),
        _saturation(curves),
        _fractures(curves),
        _screened(curves),
        *(_flag(curves, name) for name in _FLAGS),
    ]


def brief_tracks(well: Well) -> list[Track]:
    """The few tracks by which wells are compared. Their scales are the same in every well."""
    gamma, resistivity = Track(well.curves, "Gamma ray"), Track(well.curves, "Resistivity")
    gamma.shade("GR", RIGHT, [Scale(0, 150)] * 2, "#fbf1bd")
    gamma.line("GR", Scale(0, 150), GREEN)
    resistivity.line("RT", Scale(0.2, 2000, log=True), RED)
    return [gamma, resistivity, _flag(well.curves, "PAY")]


def _gamma_ray(curves: Frame) -> Track:
    track = Track(curves, "Gamma ray, hole", 1.2)
    gamma = Scale(0, _limit(curves["GR"], [150, 200, 300, 500, 1000]))
    widest = _limit(curves["CALI"] if curves.has("CALI") else curves["BS"], [16, 26, 46], 90)
    hole = Scale(6 if _limit(-curves["CALI"], [-6, 0], 90) < 0 else 0, widest)
    track.shade("BS", "CALI", [hole] * 2, "#f3d9c4")
    if curves.has("SP"):
        track.line("SP", round_scale(curves["SP"]), PURPLE)
    track.line("BS", hole, GREY, dash=True)
    track.line("CALI", hole, BROWN)
    track.line("GR", gamma, GREEN)
    return track


def _resistivity(curves: Frame) -> Track:
    track = Track(curves, "Resistivity", 1.2)
    lowest = 0.2 if _limit(-curves["RT"], [-0.2, 0]) < 0 else 0.02
    scale = Scale(lowest, _limit(curves["RT"], [2000, 20000]), log=True)
    for name, colour in {"RXO": GREY, "RSHAL": ORANGE, "RMED": BLUE, "RT": RED}.items():
        track.line(name, scale, colour)
    return track


def _density_neutron(curves: Frame) -> Track:
    track = Track(curves, "Density, neutron", 1.3)
    track.line("DRHO", Scale(-0.75, 0.25), _PALE)
    if np.isfinite(curves["DPHI_LOG"]).sum() > 1.1 * np.isfinite(curves["RHOB"]).sum():
        track.line("NPHI", _DELIVERED, BLUE, dash=True)
        track.line("DPHI_LOG", _DELIVERED, RED, label="DPHI")
    else:
        track.shade("RHOB", "NPHI", [_DENSITY, _NEUTRON], colours.SAND)
        track.shade("NPHI", "RHOB", [_NEUTRON, _DENSITY], _SEPARATION)
        track.line("NPHI", _NEUTRON, BLUE, dash=True)
        track.line("RHOB", _DENSITY, RED)
    return track


def _sonic(curves: Frame) -> Track:
    track = Track(curves, "Sonic, PEF" if curves.has("PEF") else "Sonic", 0.9)
    track.line("PEF", Scale(0, _limit(curves["PEF"], [10, 20], 90)), ORANGE)
    track.line("DTS", Scale(_limit(curves["DTS"], [340, 540], 90), 40), GREY)
    track.line("DT", Scale(_limit(curves["DT"], [140, 240], 90), 40), PURPLE)
    return track


def _lithology(curves: Frame) -> Track:
    track = Track(curves, "Lithology", 0.75)
    track.classes("LITH")
    return track


def _volumes(curves: Frame) -> Track:
    track = Track(curves, "Minerals", 0.9)
    names = [n for n in curves.columns if n.startswith("V_") and not n.endswith("_IN")]
    names = [name for name in names if curves.unit(name) == "fraction"]
    track.stack({name: name[2:].lower().replace("_", " ") for name in names})
    if not track:
        track = Track(curves, "Shale", 0.75)
        track.shade(LEFT, "VSH", [_FRACTION] * 2, "#c3c8b8")
        track.shade("VSH", RIGHT, [_FRACTION] * 2, "#fbf1bd")
        track.line("VSH", _FRACTION, "#596048")
    return track


def _porosity(well: Well) -> Track:
    curves, plugs = well.curves, well.tables["core_plugs"]
    track = Track(curves, "Porosity", 1.1)
    scale = Scale(_limit(curves["PHIE"], [0.2, 0.3, 0.4, 0.5], 99.5), 0)
    track.shade(_NET_PHIE, _NET_BVW, [scale] * 2, _PALE_GREEN)
    track.shade(_PAY_PHIE, _NET_BVW, [scale] * 2, colours.HYDROCARBON)
    track.shade(_NET_BVW, RIGHT, [scale] * 2, colours.WATER)
    track.shade("PHIE_P10", "PHIE_P90", [scale] * 2, _BAND)
    track.line("PHIT", scale, _PALE, label="PHIT, total")
    track.line("PHIFRAC", scale, ORANGE)
    # Uncorrected for shale, PHIE is total porosity, and must not be shown as shale's pore space.
    shaly = (curves["VSH"] > _SHALY) & (curves["PHIT"] > 0)
    if 2 * np.sum(shaly & (curves["PHIE"] >= curves["PHIT"])) > np.sum(shaly):
        track.line(_NET_PHIE, scale, INK, label="PHIE in net rock")
    else:
        track.line("PHIE", scale, INK)
    track.points("Core porosity", "fraction", plugs["DEPTH"], plugs["POROSITY"], scale)
    return track


def _porosity_source(curves: Frame) -> Track:
    track = Track(curves, "Source", 0.5)
    if curves.has(_SOURCE) and len(set(curves[_SOURCE].tolist()) - {None}) > 1:
        track.classes(_SOURCE, _SOURCE_COLOURS)
    return track


def _screened(curves: Frame) -> Track:
    track = Track(curves, "Screened", 0.65)
    track.classes(_SCREENED)
    return track


def _permeability(well: Well) -> Track:
    track, plugs = Track(well.curves, "Permeability"), well.tables["core_plugs"]
    scale = Scale(0.01, _limit(well.curves["PERM"], [10_000, 100_000]), log=True)
    track.shade("PERM_LOW", "PERM_HIGH", [scale] * 2, "#e6d9f3")
    track.line("PERM", scale, PURPLE)
    track.points("Core K", "mD", plugs["DEPTH"], plugs["PERM"], scale)
    return track


def _saturation(curves: Frame) -> Track:
    track = Track(curves, "Saturation")
    track.shade(LEFT, _NET_SW, [_SATURATION] * 2, _PALE_GREEN)
    track.shade("SW_P10", "SW_P90", [_SATURATION] * 2, _BAND)
    methods = [
        name
        for name in curves.columns
        if name.startswith("SW_") and not re.search(r"_(IN|P\d0)$", name)
        if curves.unit(name) == "fraction"
        if not np.array_equal(curves[name], curves["SW"], equal_nan=True)
    ]
    for name, colour in zip(methods, (ORANGE, PURPLE, BROWN, RED, GREY, INK), strict=False):
        track.line(name, _SATURATION, colour)
    if not methods:
        track.line("SXO", _SATURATION, _PALE)
    track.line("SW", _SATURATION, BLUE)
    return track


def _fractures(curves: Frame) -> Track:
    track = Track(curves, "Fractures", 0.7)
    track.shade(LEFT, "FRAC_SCORE", [_FRACTION] * 2, "#f0b878")
    track.line("FRAC_SCORE", _FRACTION, BROWN, label="Evidence")
    return track


def _flag(curves: Frame, name: str) -> Track:
    title, colour = _FLAGS[name]
    track = Track(curves, title)
    track.flag(name, colour)
    return track


def _limit(values: Values, choices: Sequence[float], percent: float = 98) -> float:
    """The first of the usual ends of a scale that holds nearly all the values."""
    (high,) = percentiles(values, percent)
    return next((choice for choice in choices if not high > choice), choices[-1])
