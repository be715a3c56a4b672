"""A geologist's description of core: a row for each bed, of one well or of several."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from lithoflow.errors import InputError, Note
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Table, TableOptions, read_tables
from lithoflow.formats.tables.depths import require_measured
from lithoflow.formats.tables.wells import other_wells_error, rows_of_well, wells_in

_TOP = ("top depth", "depth top", "from", "depth from", "topo")
_BASE = ("base depth", "bottom depth", "depth base", "bottom", "to", "depth to")
_TEXT = ("lithology", "facies", "lithofacies", "rock", "descrição", "litologia", "fácies")
_ROUNDING = 0.001  # m


class Bed(NamedTuple):
    """A described interval, in metres of core depth."""

    top: float
    base: float
    description: str
    line: int


def read_beds(
    source: Source, options: TableOptions, depth_unit: str, well: Sequence[str], *, shared: bool
) -> tuple[list[Bed], list[Note]]:
    """The beds of the well with these names, downward. A ``shared`` table must name its wells."""
    tables = read_tables(source, options, lambda table: bool(table.find("description", *_TEXT)))
    first = tables[0]
    first.check_names("well", "top", "base", "description")
    if shared and not wells_in(tables):
        cause = "a description for the field needs a column that names each row's well."
        raise InputError(f"{cause} Add one, or put `core_description:` under the well.", first.name)
    parts, _ = rows_of_well(tables, well, shared=shared)
    if not parts and not shared:
        raise other_wells_error(tables, well)
    beds = sorted(bed for table in parts for bed in _beds(table, depth_unit))
    for above, below in pairwise(beds):
        if below.top < above.base - _ROUNDING:
            cause = f"this bed overlaps that of line {above.line}. Mend its top, or that base."
            raise InputError(cause, first.name, below.line)
    return beds, first.notes


def _beds(table: Table, depth_unit: str) -> Iterator[Bed]:
    top, base = require_measured(table, "top", _TOP), require_measured(table, "base", _BASE)
    tops = replace(top, unit=top.unit or base.unit).numbers("m", assume=depth_unit)
    bases = replace(base, unit=base.unit or top.unit).numbers("m", assume=depth_unit)
    for row, text in enumerate(table.require("description", *_TEXT).texts()):
        if not text:
            continue
        if not tops[row] >= 0:
            raise top.error(row, "should give the depth of this bed's top, along the hole.")
        if not bases[row] > tops[row]:
            raise base.error(row, "should be deeper than this bed's top.")
        yield Bed(float(tops[row]), float(bases[row]), text, int(table.lines[row]))
