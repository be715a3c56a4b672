"""The tracks of the composite log, on the trade's usual scales."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoflow.parameters.plots import TrackPlot
from lithoflow.report import spectrum
from lithoflow.report.colours import GREEN, RED
from lithoflow.report.logs import RIGHT, Scale, Track
from lithoflow.report.topics import edits, prediction
from lithoflow.report.tracks import draw
from lithoflow.report.well import Well
from lithoflow.storage.columns import Column

CAPTION = (
    "Density and neutron are on compatible limestone scales: yellow where density lies to the "
    "left, grey where neutron does. In net rock, pore space is blue for water and green for "
    "hydrocarbon, strongly so in pay. Total porosity includes the water in clay, so it is high in "
    "shale. A band around a curve is its 80 % range. "
    "A flag is pale grey where it cannot be judged. Values off scale run along the track's edge."
)
_CAPTIONS = {
    "Sonic porosity": "Orange is porosity that the sonic does not show: fractures or vugs, "
    "but also light hydrocarbon, bad hole or a wrong matrix.",
    "Movable oil": "In net rock, movable oil is orange and residual oil green.",
}
_ROCKS = {"IS_SALT": "salt", "IS_COAL": "coal", "IS_ANHYDRITE": "anhydrite"}
_REJECTIONS = {1: "impossible", 2: "tool limit", 3: "padded", 4: "bad hole"}
# Curves that are made for drawing. Their names cannot be those of any log.
_SCREENED, _NET_PHIE, _NET_BVW, _NET_SW = "Not counted", "net PHIE", "net BVW", "net SW"
_SOURCE, _PAY_PHIE = "Porosity from", "pay PHIE"
DRAWN = {_SCREENED, _NET_PHIE, _NET_BVW, _NET_SW, "net SXO", _SOURCE, _PAY_PHIE}
_WIDE = ("mD", "ohm.m")
_SOURCES = {
    "density": "RHOB",
    "delivered": "DPHI",
    "neutron_density": "N-D",
    "sonic": "DT",
    "neutron": "NPHI",
}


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
    sources = {_NET_PHIE: "PHIE", _NET_BVW: "BVW", _NET_SW: "SW", "net SXO": "SXO"}
    sources = {name: source for name, source in sources.items() if source in curves.columns}
    drawn = {name: np.where(net, curves[source], np.nan) for name, source in sources.items()}
    drawn[_PAY_PHIE] = np.where(curves["PAY"] == 1, curves["PHIE"], np.nan)
    if curves.has("PHI_SOURCE") and len(set(curves["PHI_SOURCE"].tolist()) - {None}) > 1:
        drawn[_SOURCE] = np.array([*map(_SOURCES.get, curves["PHI_SOURCE"].tolist())], object)
    meanings = {**curves.meanings, **dict.fromkeys(sources, Column("fraction", ""))}
    columns = curves.columns | drawn | {_SCREENED: screened} | edits.drawn_curves(well)
    columns |= spectrum.drawn_curves(well)
    return replace(well, curves=replace(curves, columns=columns, meanings=meanings))


def tracks(well: Well, view: str = "composite") -> list[Track]:
    """The declared tracks of a view, from measurements on the left to conclusions on the right."""
    plots = {title: plot for title, plot in well.plots.tracks.items() if plot.view == view}
    if view == "detail" and well.curves.added:
        plots |= _of_added_curves(well)
    drawn = {title: draw(well, title, plot) for title, plot in plots.items()}
    shown = [track for title, track in drawn.items() if not drawn.get(plots[title].unless or "")]
    return edits.marked(well, shown + prediction.fill_marks(well)) if view == "composite" else shown


def caption(drawn: Sequence[Track]) -> str:
    """What the fills of these tracks mean."""
    return " ".join(_CAPTIONS[t.title] for t in drawn if t and t.title in _CAPTIONS)


def _of_added_curves(well: Well) -> dict[str, TrackPlot]:
    """A track for each curve that the project defines, unless it declares one or turns it off."""
    declared = well.plots.tracks
    names = [name for plot in declared.values() for name in plot.names()]
    taken = {match for name in names for match in well.curves.matching(name)}
    taken |= {*declared, *well.plots.hidden}
    return {
        name: TrackPlot.model_validate({"curves": name, "log": well.curves.unit(name) in _WIDE})
        for name in well.curves.added
        if name not in taken
    }


def brief_tracks(well: Well) -> list[Track]:
    """The few tracks by which wells are compared. Their scales are the same in every well."""
    gamma, resistivity = Track(well.curves, "Gamma ray"), Track(well.curves, "Resistivity")
    gamma.shade("GR", RIGHT, [Scale(0, 150)] * 2, "#fbf1bd")
    gamma.line("GR", Scale(0, 150), GREEN)
    resistivity.line("RT", Scale(0.2, 2000, log=True), RED)
    pay = Track(well.curves, "Pay")
    pay.flag("PAY", GREEN)
    return [gamma, resistivity, pay]
