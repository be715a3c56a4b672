"""The parameters of the pay stage."""

from collections.abc import Mapping
from typing import Any, Literal

from lithoflow.parameters.sections import Conflict, Section
from lithoflow.parameters.values import Rule, number, option, rule


class PaySettings(Section):
    """The cut-offs, and how thickness is measured. The cut-offs are Purificação's (2016)."""

    section = "pay"
    interim = {"pay": ("NET",)}

    net: Rule = option(rule("VSH < 0.3 and PHIE > 0.1"), "What makes rock net.")
    pay: Rule = option(rule("SW < 0.55"), "What makes net rock pay.")
    saturation: Literal["SW", "SW_HEIGHT"] = option(
        "SW",
        "The curve that stands for SW in the rules and the summary. By default SW_HEIGHT if the "
        "pay rule reads that and not SW.",
    )
    incomplete: Literal["judged", "no_data"] = option(
        "judged", "Whether rock that lacks a curve of the net rule can fail it on the others."
    )
    vertical: Literal["once", "travelled"] = option(
        "once", "Whether a level that the well passes again in a zone counts once, or each time."
    )
    dip: float | None = number(
        None, "deg", 0, 89, "Dip of the beds, for true vertical and stratigraphic thickness."
    )
    dip_azimuth: float | None = number(
        None, "deg", 0, 360, "The direction in which the beds go down, from the survey's north."
    )

    def defaults(self) -> Mapping[str, Any]:
        by_height = "SW_HEIGHT" in self.pay.curves and "SW" not in self.pay.curves
        return {"saturation": "SW_HEIGHT"} if by_height else {}

    def check(self) -> None:
        if self.dip is None and self.dip_azimuth is not None:
            raise Conflict("dip_azimuth needs a dip.", "dip_azimuth")
