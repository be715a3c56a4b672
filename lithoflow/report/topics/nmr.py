"""The bins of the T2 distribution, and how the log shows them."""

from lithoflow.report.blocks import Section
from lithoflow.report.grids import grid
from lithoflow.report.well import Well

TABLES = ("nmr_bins",)
_CAPTION = (
    "The log's T2 track is darker where a decade of T2 holds more porosity, on a scale of this "
    "well's own. Beside it, clay-bound water is grey, capillary water blue and free fluid yellow."
)


def section(well: Well) -> Section:
    """That of a well's page."""
    return Section("NMR", grid("T2 bins", well.tables["nmr_bins"], caption=_CAPTION))
