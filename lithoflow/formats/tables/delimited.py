"""Text to rows of cells: finding the delimiter, and splitting at it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from lithoflow.errors import InputError
from lithoflow.formats.source import Source
from lithoflow.formats.tables.aligned import Line, split_aligned, split_words
from lithoflow.formats.tables.exports import listed_header_rows
from lithoflow.formats.tables.grid import (
    COMMENT,
    MAX_LINE_LENGTH,
    MAX_TITLE_ROWS,
    Cell,
    Grid,
    Row,
    check_extent,
    is_value,
)
from lithoflow.formats.tables.options import TableOptions
from lithoflow.formats.text import decode

_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " ", "comma": ",", "semicolon": ";"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\W*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')


def read_text(source: Source, options: TableOptions) -> Grid:
    """The cells of a delimited, space-separated or fixed-width text file."""
    text, notes = decode(source, options.encoding)
    grid = split_lines(enumerate(text.split("\n"), 1), options, source.name)
    grid.notes = notes
    return grid


def split_lines(numbered: Iterable[tuple[int, str]], options: TableOptions, file: str) -> Grid:
    """The cells of some lines of text, each given with its number."""
    lines, comments = _sort_lines(numbered, file)
    if rows := listed_header_rows(lines, file):
        remarks = [Row(line.number, [line.text.strip()]) for line in comments]
        return Grid(rows, remarks, delimiter=" ", has_header=True)
    delimiter = _stated_delimiter(options, file)
    if lines and (hint := _EXCEL_HINT.fullmatch(lines[0].text)):
        delimiter, lines = delimiter or hint[1], lines[1:]
    delimiter = delimiter or _find_delimiter(lines, options, file)
    counts = (len(text.split()) if delimiter == " " else text.count(delimiter) for _, text in lines)
    check_extent(0, sum(counts), file)
    if delimiter == " ":
        rows = split_aligned(lines, file)
        remarks = [Row(line.number, split_words(line.text)) for line in comments]
    else:
        rows = list(_split(lines, delimiter, file))
        remarks = [
            Row(line.number, [cell.strip(' "') for cell in line.text.split(delimiter)])
            for line in comments
        ]
    return Grid(rows, remarks, delimiter=delimiter)


def _sort_lines(numbered: Iterable[tuple[int, str]], file: str) -> tuple[list[Line], list[Line]]:
    lines, comments = [], []
    for number, line in numbered:
        if len(line) > MAX_LINE_LENGTH:
            raise InputError(
                f"this line is over the limit of {MAX_LINE_LENGTH:,} characters. Check that the "
                "file is a table with one row on each line.",
                file,
                number,
            )
        if mark := COMMENT.match(line):
            comments.append(Line(number, line[mark.end() :]))
        elif line.strip():
            lines.append(Line(number, line))
    return lines, comments


def delimiter_of(text: str) -> str:
    """The character that a user means by a delimiter. Raises ValueError."""
    delimiter = _NAMED.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise ValueError(f"'delimiter' must be one character, 'tab' or 'space', not '{delimiter}'.")
    return delimiter


def _stated_delimiter(options: TableOptions, file: str) -> str | None:
    try:
        return None if options.delimiter is None else delimiter_of(options.delimiter)
    except ValueError as error:
        raise InputError(str(error), file) from None


def _find_delimiter(lines: list[Line], options: TableOptions, file: str) -> str:
    """The mark that most rows hold; a comma comes last because it may be the decimal mark."""
    sample = [_QUOTED.sub(_mask, line.text) for line in lines[: 2 * MAX_TITLE_ROWS]]
    rows = [text for text in sample if re.search(r"\d", text)] or sample
    rows = rows[len(rows) // 2 :]
    for mark in ";\t|,":
        holders = [text for text in rows if mark in (text.strip() if mark == "\t" else text)]
        if mark == "\t" and all(re.search(r",\t|\t,", text) for text in holders):
            continue
        common = holders and 2 * len(holders) >= len(rows)
        if common and (mark != "," or _commas_delimit(holders, sample, options, file)):
            return mark
    return " "


def _mask(quoted: re.Match[str]) -> str:
    """Hide the marks within quotes, but not whether there is a digit."""
    return "q0q" if re.search(r"\d", quoted[0]) else "q"


def _commas_delimit(rows: list[str], sample: list[str], options: TableOptions, file: str) -> bool:
    if all(re.search(r"(?<!\d),|,(?!\d)", text) for text in rows):
        return True
    commas = Counter(text.count(",") for text in rows).most_common(1)[0][0]
    if any(
        text.count(",") == commas and not any(map(is_value, re.split(r"[,\s]+", text)))
        for text in sample
    ):
        return True
    if options.decimal == ",":
        return False
    if not any(" " in text.strip() for text in rows):
        return True
    if any("  " in text.strip() or re.search(r",\d+ +-?\d", text) for text in rows):
        return False
    if not all(is_value(text.split()[-1]) for text in rows):
        return True
    raise InputError(
        f"in '{rows[0].strip()}' the comma may separate columns or mark decimals. Set "
        "'delimiter' to ',' or to 'space'.",
        file,
    )


def _split(lines: list[Line], delimiter: str, file: str) -> Iterator[Row]:
    reader = csv.reader(
        (line.text + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True
    )
    start = 0
    try:
        for cells in reader:
            # An open quote swallows the rows below it, which would otherwise vanish unseen.
            if reader.line_num > start + 1 and _swallows_rows(cells, delimiter):
                raise csv.Error
            stripped: list[Cell] = [*map(str.strip, cells)]
            if any(stripped):
                yield Row(lines[start].number, stripped)
            start = reader.line_num
    except csv.Error as error:
        raise InputError(
            "a quotation mark opens here and is not closed in this row. Close or remove it.",
            file,
            lines[start].number,
        ) from error


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    continued = (part for cell in cells if "\n" in cell for part in cell.split("\n"))
    return any(
        delimiter in part and any(map(is_value, part.split(delimiter))) for part in continued
    )
