"""What an xlsx file holds beside its values: percent formats, and failed formulas."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from lithoflow.errors import InputError, Note, located
from lithoflow.formats.source import Source
from lithoflow.formats.tables.grid import MAX_UNPACKED_BYTES, check_extent

Place = tuple[int, int]
"""A cell's row and column, from 0."""

_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)><(?!/)')
_BUILT_IN_PERCENTS = ("9", "10")
_LONG_TAIL = 100_000  # bytes of empty rows that are worth cutting off


class Package(NamedTuple):
    """A workbook, ready to have its values read."""

    data: bytes
    percents: dict[str, list[Place]] | None
    """For each sheet, the cells shown as percentages. None if formats cannot be read."""
    notes: list[Note]
    errors: dict[str, list[Place]] = {}
    """For each sheet, the cells that show an error such as #N/A."""


def open_package(source: Source) -> Package:
    """Check a zipped workbook against the limits, and read its formats if it is xlsx."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"this workbook unpacks to over the limit of {MAX_UNPACKED_BYTES // 1024**3} GiB. "
                "Save the sheet that you need as CSV.",
                source.name,
            )
        if "xl/workbook.xml" not in archive.namelist():
            return Package(source.data, None, [])
        styles = _percent_styles(archive)
        percents, errors, shortened, notes = {}, {}, {}, []
        for sheet, path in _sheet_paths(archive):
            xml = _without_empty_tail(archive.read(path))
            if len(xml) < archive.getinfo(path).file_size:
                shortened[path] = xml
            _check_corner(xml, source.name)
            percents[sheet] = list(_styled_cells(xml, styles)) if styles else []
            notes += _uncalculated(xml, source.name)
            found = _ERROR.findall(xml) if b' t="e"' in xml else []
            errors[sheet] = [(int(line) - 1, _column(letters.decode())) for letters, line in found]
        data = _with(archive, shortened) if shortened else source.data
        return Package(data, percents, notes[:1], errors)


def _sheet_paths(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = targets.get(link, "")
        path = target[1:] if target.startswith("/") else f"xl/{target}"
        if path in archive.namelist():
            yield sheet.get("name", ""), path


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    # A quoted or escaped sign is only a label, and does not scale the number.
    percents = {
        style.get("numFmtId")
        for style in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", style.get("formatCode", ""))
    }.union(_BUILT_IN_PERCENTS)
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in used if style.get("numFmtId") in percents}


def _without_empty_tail(xml: bytes) -> bytes:
    """A sheet that is formatted to its last row lists a million rows with nothing in them."""
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), xml.rfind(b"</f>"), 0)
    start, end = xml.find(b"</row>", last_value), xml.rfind(b"</sheetData>")
    if start < 0 or end - start < _LONG_TAIL:
        return xml
    return xml[: start + len(b"</row>")] + xml[end:]


def _check_corner(xml: bytes, file: str) -> None:
    """A sheet is held as a rectangle, which one stray cell far from the rest can make huge."""
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), 0)
    if row := re.compile(rb'<row[^>]* r="(\d+)"').match(xml, xml.rfind(b"<row", 0, last_value)):
        columns = [_column(letters.decode()) + 1 for letters in set(_FAR_COLUMN.findall(xml))]
        width = max(columns, default=1)
        check_extent(width, width * int(row[1]), file)


def _column(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _styled_cells(xml: bytes, styles: set[str]) -> Iterator[Place]:
    """A row or a cell that gives no address follows the one before it."""
    line = 0
    for _, row in ElementTree.iterparse(io.BytesIO(xml)):
        if row.tag.rpartition("}")[2] != "row":
            continue
        line, column = int(row.get("r", line + 1)), -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column(letters) if letters else column + 1
            if cell.get("s", "0") in styles:
                yield line - 1, column
        row.clear()


def _uncalculated(xml: bytes, file: str) -> list[Note]:
    if b"<f>" not in xml or not (formula := _UNCALCULATED.search(xml)):
        return []
    text = (
        f"formulas such as the one in {formula[1].decode()} have no saved result and are read as "
        "empty. Open the workbook in a spreadsheet program and save it."
    )
    return [Note("warning", located(text, file))]


def _with(archive: zipfile.ZipFile, parts: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, parts.get(name) or archive.read(name))
    return buffer.getvalue()
