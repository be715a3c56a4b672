"""Fluid substitution along a well."""

from lithoflow.report import colours
from lithoflow.report.blocks import Log, Section
from lithoflow.report.grids import grid
from lithoflow.report.logs import Track, round_scale
from lithoflow.report.well import Well

TABLES = ("fluid_substitution",)
_QUANTITIES = {
    **{"VP": "P velocity", "VS": "S velocity", "RHOB": "Density"},
    **{"AI": "Impedance", "VPVS": "Vp/Vs"},
}
_FLUIDS = {"brine": colours.BLUE, "water": colours.BLUE, "oil": colours.GREEN, "gas": colours.RED}
_CAPTION = "Left out shows the samples that were not substituted, and why."


def tracks(well: Well) -> list[Track]:
    """For each elastic quantity, the log and every scenario on one scale."""
    curves = well.curves
    names = [n.removeprefix("FS_VP_") for n in curves.columns if n.startswith("FS_VP_")]
    if not names:
        return []
    palette = colours.assign(map(str.lower, names), _FLUIDS)
    drawn = []
    for quantity, title in _QUANTITIES.items():
        logged = quantity if quantity == "RHOB" else f"FS_{quantity}"
        substituted = {f"FS_{quantity}_{name}": name.lower() for name in names}
        scale = round_scale(*(curves[name] for name in [logged, *substituted]))
        drawn.append(track := Track(curves, title))
        for curve, name in substituted.items():
            track.line(curve, scale, palette[name], label=name)
        track.line(logged, scale, colours.INK, label="in place")
    left_out, estimated = Track(curves, "Left out", 0.6), Track(curves, "Vs estimated")
    left_out.classes("FS_FLAG")
    if (curves["FS_ESTIMATED"] == 1).any():
        estimated.flag("FS_ESTIMATED", colours.ORANGE)
    return [*drawn, left_out, estimated]


def section(well: Well, *, drawn: bool) -> Section:
    """The scenarios' logs, and their means by zone."""
    caption = "The first columns count samples. Means are of those that were substituted."
    means = grid("Means by zone", well.tables["fluid_substitution"], caption=caption)
    return Section("Scenarios", Log(well.stem, "scenarios", _CAPTION) if drawn else None, means)
