"""Read a LAS file into raw channels."""

import numpy as np

from lithoflow.errors import Code, InputError
from lithoflow.formats.logs.channels import Channel, Header, LogOptions, RawLogs, setting
from lithoflow.formats.logs.las.header import (
    MAX_HEADER_LINE,
    Item,
    curve_unit,
    read_items,
    well_identity,
    well_items,
)
from lithoflow.formats.logs.las.rows import Rows, read_rows
from lithoflow.formats.logs.las.sections import Kind, Section, split_sections
from lithoflow.formats.logs.las.titles import in_order_of_columns
from lithoflow.formats.logs.las.values import read_columns
from lithoflow.formats.logs.nulls import to_number
from lithoflow.formats.source import Source

MAX_CURVES = 10_000
_ROWS_FOR_FORMAT = 10


def identify_las(source: Source, options: LogOptions) -> tuple[str, tuple[str, ...]]:
    """The well's name and other identifiers, without reading the data."""
    sections, _ = split_sections(source, options.encoding)
    return well_identity(_well_and_parameters(sections, source.name))


def read_las(source: Source, options: LogOptions) -> RawLogs:
    """The log data of a LAS file. Core, tops and other LAS 3.0 sections are not read."""
    sections, notes = split_sections(source, options.encoding)
    items = _well_and_parameters(sections, source.name)
    raw = RawLogs(source.name, *well_identity(items), [], _header(items), notes=notes)
    _report_conflicts(raw, items)
    null_texts = [item.value for item in items if item.mnemonic == "NULL" and item.value]
    nulls = (to_number(text.replace(",", ".")) for text in null_texts)
    raw.nulls = tuple(null for null in nulls if null is not None)
    if 0 in raw.nulls:
        raw.note("warning", "NULL is 0, so true readings of zero are missing too.")

    data = _data_section(raw, sections, options)
    curves, rows = read_section(raw, sections, data)
    raw.row_lines = rows.lines
    if rows.remark:
        raw.note("assumed", rows.remark, data.line)
    curves = in_order_of_columns(raw, sections, data, curves, options)
    for item in (*items, *curves):
        if item.is_cut:
            text = f"this line is above {MAX_HEADER_LINE:,} characters, so its text was skipped."
            raw.note("info", text, item.line)
    words = {text for text in (*null_texts, *map(str, options.nulls)) if to_number(text) is None}
    columns = read_columns(raw, rows, curves, words, options)
    raw.channels = [
        Channel(item.mnemonic, curve_unit(item), item.description, values, item.line)
        for item, values in zip(curves, columns, strict=True)
    ]
    if data.body[-1:].strip():
        _check_last_value(raw, rows)
    return raw


def read_section(raw: RawLogs, sections: list[Section], data: Section) -> tuple[list[Item], Rows]:
    """The columns that are defined for a data section, and its rows."""
    columns = _curves(raw, sections, data)
    version = _version(sections, raw.file)
    wrap = version.get("WRAP", "").startswith("Y")
    names = [item.mnemonic for item in columns]
    return columns, read_rows(data, names, wrap, version.get("DLM", ""), raw.file)


def _items(sections: list[Section], kind: Kind, file: str) -> list[Item]:
    return [item for s in sections if s.kind == kind for item in read_items(s, file)]


def _version(sections: list[Section], file: str) -> dict[str, str]:
    return {item.mnemonic: item.value.upper() for item in _items(sections, "version", file)[::-1]}


def _well_and_parameters(sections: list[Section], file: str) -> list[Item]:
    version_1 = _version(sections, file).get("VERS", "").startswith("1")
    wells = [well_items(read_items(s, file), version_1) for s in sections if s.kind == "well"]
    names = sorted({well_identity(items)[0] for items in wells} - {""})
    if len(names) > 1:
        cause = f"this file holds several wells ({', '.join(names)}). Give each its own file."
        raise InputError(cause, file)
    return [item for items in wells for item in items] + _items(sections, "parameter", file)


def _header(items: list[Item]) -> Header:
    header: Header = {}
    for item in items:
        if item.mnemonic and not header.get(item.mnemonic, ("", ""))[0]:
            header[item.mnemonic] = (item.value, item.unit)
    return header


def _report_conflicts(raw: RawLogs, items: list[Item]) -> None:
    for item in items:
        if item.mnemonic in ("WELL", "UWI") and item.value not in (
            "",
            raw.header[item.mnemonic][0],
        ):
            text = f"{item.mnemonic} is given again, as '{item.value}'; the first was used."
            raw.note("warning", text, item.line)


def _data_section(raw: RawLogs, sections: list[Section], options: LogOptions) -> Section:
    found = [section for section in sections if section.kind == "data"]
    found = found or [section for section in sections if section.name == "DRILLING_DATA"]
    if not found:
        others = ", ".join(f"~{section.name}" for section in sections if "|" in section.title)
        cause = "this file has no log data: there is no ~A or ~Log_Data section"
        raise raw.error(f"{cause}, only {others[:200]}." if others else f"{cause}.")
    # A heading such as ~Additional_notes also starts with A.
    found = [s for s in found if s.name.startswith(("ASC", "LOG")) or s.name == "A"] or found
    if len(found) == 1:
        return found[0]
    if options.data_section is None or not 1 <= options.data_section <= len(found):
        raise raw.error(
            f"this file has {len(found)} sections of log data. To choose one, "
            f"{setting('data_section', '1')}, or up to {len(found)}.",
            found[1].line,
        )
    return found[options.data_section - 1]


def _curves(raw: RawLogs, sections: list[Section], data: Section) -> list[Item]:
    """The definition that the data's title names, or else the nearest one before it."""
    named = data.title.partition("|")[2].strip()
    found = [section for section in sections if named and section.name == named]
    found = found or [section for section in sections if section.kind == "curve"]
    # A heading such as ~Comments also starts with C.
    found = [s for s in found if s.name.startswith(("CURV", "LOG")) or s.name == "C"] or found
    if not found:
        raise raw.error("this file has no ~Curve section, so its columns have no names.")
    section = ([section for section in found if section.line < data.line] or found)[-1]
    curves = read_items(section, raw.file)
    if not curves:
        raise raw.error("the ~Curve section lists no curves.", section.line)
    if len(curves) > MAX_CURVES:
        cause = f"this file has {len(curves)} curves, and the limit is {MAX_CURVES}. Export fewer."
        raise raw.error(cause, section.line)
    return curves


def _check_last_value(raw: RawLogs, rows: Rows) -> None:
    """A file with no final line end may have been cut inside its last number."""
    channel = raw.channels[-1]
    if channel.values.dtype == object or channel.values[-1] in raw.nulls:
        return
    *before, last = rows.column(len(raw.channels) - 1)[-_ROWS_FOR_FORMAT - 1 :].to_pylist()
    decimals = {len(text.partition(".")[2]) for text in before if to_number(text) not in raw.nulls}
    written = len(last.partition(".")[2])
    if decimals and written >= max(decimals):
        return
    early = _ends_before_stop(raw)
    text = f"the file ends with '{last}' and no line end, so that number may be cut short"
    if early and decimals and written < min(decimals):
        raise raw.error(f"{text}. Copy the file again, or delete this row.", raw.line_of(-1))
    if early or (len(decimals) == 1 and len(before) == _ROWS_FOR_FORMAT):
        raw.note(
            "warning", f"{text}; it was read as missing.", raw.line_of(-1), code=Code.CUT_SHORT
        )
        raw.channels[-1] = channel._replace(values=np.append(channel.values[:-1], np.nan))


def _ends_before_stop(raw: RawLogs) -> bool:
    index = raw.channels[0].values
    stop = to_number(raw.header.get("STOP", ("", ""))[0])
    if stop is None or stop in raw.nulls or index.dtype == object:
        return False
    final = float(index[-1])
    if len(index) == 1:
        return stop != final
    step = final - float(index[-2])
    return (stop - final) * step > step * step / 2
