"""A synthetic well whose results are compared with its planted truth."""

from pathlib import Path

from lithoflow.demo.parts import Part
from lithoflow.demo.synthetic import synthetic_well

_NAME = "SYNTHETIC-COMPARED"
_UNITS = {"DEPTH": "m", "VSH": "v/v", "PHIE": "v/v", "SW": "v/v", "PERM": "mD"}


def write(folder: Path) -> Part:
    """Write its logs, and its truth as an earlier interpretation."""
    well = synthetic_well(_NAME, 41, samples=800)
    (folder / "reference").mkdir(exist_ok=True)
    well.write_las(folder / "reference" / f"{_NAME}.las")
    samples = zip(*((well.logs | well.truth)[name] for name in _UNITS), strict=True)
    rows = [",".join(f"{value:.4f}" for value in sample) for sample in samples]
    label = f"# The planted truth of the synthetic well {_NAME}"
    text = "\n".join([label, ",".join(_UNITS), ",".join(_UNITS.values()), *rows, ""])
    (folder / "reference" / "truth.csv").write_text(text, encoding="utf-8", newline="\n")
    tops = ", ".join(f"{zone}: {top}" for zone, top in well.tops.items())
    entry = f"""\
{_NAME}:
  logs: reference/{_NAME}.las
  tops: {{{tops}}}
  reference: reference/truth.csv
"""
    return Part(13, entry)
