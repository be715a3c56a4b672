"""The ``~Tops`` section of a LAS 3.0 file, as a table."""

import re

from lithoflow.errors import InputError
from lithoflow.formats.logs.channels import LogOptions, RawLogs
from lithoflow.formats.logs.las.header import curve_unit
from lithoflow.formats.logs.las.reader import identify_las, read_section
from lithoflow.formats.logs.las.sections import split_sections
from lithoflow.formats.logs.nulls import to_number
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions

_HEADERS = {"TOPT": "top", "TOPB": "base", "TOPN": "zone"}
_DATA = r"TOPS(_DATA)?(\[\d+\])?"


def has_tops(source: Source) -> bool:
    """Whether a LAS file defines a section of tops."""
    return re.search(rb"~(?i:tops_definition)", source.data) is not None


def tops_table(source: Source, options: TableOptions) -> Table:
    """The tops under the headers that a table of tops would have."""
    sections, notes = split_sections(source, options.encoding)
    found = [s for s in sections if re.fullmatch(_DATA, s.name) and "|" in s.title]
    if not found:
        cause = "this LAS file has no `~Tops | Tops_Definition` section. Name a table of tops."
        raise InputError(cause, source.name)
    well, _ = identify_las(source, LogOptions(encoding=options.encoding))
    items, rows = read_section(RawLogs(source.name, well, (), []), sections, found[0])
    table = Table(source.name, options, None, True, lines=rows.lines.tolist(), notes=notes)
    if found[1:]:
        table.note("warning", "only the first section of tops was read.", found[1].line)
    cells = {item.mnemonic: rows.column(n).to_pylist() for n, item in enumerate(items)}
    if "TOPB" in cells and "TOPT" in cells:
        # A pick that has no base is written with 0, or with its top again.
        pairs = zip(cells["TOPT"], cells["TOPB"], strict=True)
        cells["TOPB"] = ["" if to_number(b) in (0, to_number(t)) else b for t, b in pairs]
    for number, item in enumerate(items, 1):
        name = _HEADERS.get(item.mnemonic, item.mnemonic)
        unit = curve_unit(item) or None
        table.columns.append(Column(table, number, name, name, unit, cells[item.mnemonic]))
    if well:
        names = [well] * len(table.lines)
        table.columns.append(Column(table, len(items) + 1, "wellbore", "wellbore", None, names))
    return table
