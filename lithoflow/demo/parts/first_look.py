"""Two synthetic wells with nothing given. One has no water leg, and borrows the other's."""

from pathlib import Path

from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic import synthetic_well

_OIL_FRACTIONS = {"SYNTHETIC-NEW-FLANK": 0.3, "SYNTHETIC-NEW-CREST": 1.0}


def write(folder: Path) -> Part:
    """Write their logs."""
    (folder / "first_look").mkdir(exist_ok=True)
    entries = ""
    for seed, (name, oil_fraction) in enumerate(_OIL_FRACTIONS.items(), 31):
        well = synthetic_well(name, seed, samples=800, oil_fraction=oil_fraction)
        well.write_las(folder / "first_look" / f"{name}.las")
        tops = ", ".join(f"{zone}: {top}" for zone, top in well.tops.items())
        entries += f"""\
{name}:
  logs: first_look/{name}.las
  tops: {{{tops}}}
  parameters:
    estimates: {{scope: field}}  # among the wells that ask for it
    shale: {{method: best, gr_clean: auto, gr_shale: auto}}
    porosity: {{method: best, matrix: auto}}
    saturation: {{rw: auto}}
"""
    return Part(12, entries)
