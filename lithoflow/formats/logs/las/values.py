"""Turn the strings of a data section into numbers, or keep them as text."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import Code, counted
from lithoflow.formats.logs.channels import LogOptions, RawLogs, setting
from lithoflow.formats.logs.las.header import Item
from lithoflow.formats.logs.las.rows import Rows
from lithoflow.formats.logs.las.tokens import as_floats
from lithoflow.formats.logs.nulls import to_number
from lithoflow.formats.tables.missing import is_missing_word

_INFINITE = re.compile(r"[-+]?(1\.#INF\d*|inf(inity)?)", re.I)
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_POINTS_BETWEEN = re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?")


def read_columns(
    raw: RawLogs, rows: Rows, items: list[Item], words: set[str], options: LogOptions
) -> list[NDArray[Any]]:
    """Each curve's values. ``words`` are those that the file or the user says mean missing."""
    declared_text = ["{S" in item.description.upper() for item in items]
    if not any(declared_text) and (numbers := as_floats(rows.texts)) is not None:
        return list(numbers.reshape(-1, rows.stride).T)
    columns: list[NDArray[Any]] = []
    for number, item in enumerate(items):
        strings = rows.column(number)
        if not declared_text[number] and (numbers := as_floats(strings)) is not None:
            columns.append(numbers)
            continue
        texts = ["" if text in words else text for text in strings.to_pylist()]
        if not declared_text[number]:
            texts = _with_points(raw, item, texts, rows, options)
            if (numbers := _numbers(raw, item, texts)) is not None:
                columns.append(numbers)
                continue
        columns.append(np.array([text or None for text in texts], dtype=object))
    return columns


def _numbers(raw: RawLogs, item: Item, texts: list[str]) -> NDArray[np.float64] | None:
    values: dict[str, float] = {"": np.nan}
    missing = set()
    for text in set(texts) - {""}:
        number = np.inf if _INFINITE.fullmatch(text) else to_number(text)
        if number is None and not is_missing_word(text):
            return None
        if number is None:
            missing.add(text)
        values[text] = np.nan if number is None else number
    if found := [row for row, text in enumerate(texts) if text in missing]:
        raw.note(
            "assumed",
            f"'{texts[found[0]][:40]}' was read as missing in {item.mnemonic} "
            f"({counted(len(found), 'value')}).",
            raw.line_of(found[0]),
            code=Code.UNDECLARED_NULL,
        )
    return np.array([values[text] for text in texts])


def _with_points(
    raw: RawLogs, item: Item, texts: list[str], rows: Rows, options: LogOptions
) -> list[str]:
    """The texts with decimal commas as points, or without commas between thousands."""
    # A number with both marks shows which is which.
    if options.decimal != "." and any("," in t and _POINTS_BETWEEN.fullmatch(t) for t in texts):
        raw.note("info", f"points in {item.mnemonic} were read as marks between thousands.")
        grouped = (t.replace(".", "") if _POINTS_BETWEEN.fullmatch(t) else t for t in texts)
        return [t.replace(",", ".") if _DECIMAL_COMMA.fullmatch(t) else t for t in grouped]
    shown = options.decimal is None and any("." in t and _THOUSANDS.fullmatch(t) for t in texts)
    if shown:
        raw.note("info", f"commas in {item.mnemonic} were read as marks between thousands.")
    if shown or options.decimal == ".":
        return [text.replace(",", "") if _THOUSANDS.fullmatch(text) else text for text in texts]
    commas = [row for row, text in enumerate(texts) if _DECIMAL_COMMA.fullmatch(text)]
    if not commas:
        return texts
    if options.decimal is None:
        if all(_THOUSANDS.fullmatch(texts[row]) for row in commas) and _may_group(texts, rows):
            raise raw.error(
                f"'{texts[commas[0]]}' in {item.mnemonic} may have a decimal comma or a comma "
                f"between thousands; {setting('decimal', repr(','))} or '.'.",
                raw.line_of(commas[0]),
            )
        text = f"commas in {item.mnemonic} were read as decimal marks."
        raw.note("info", text, raw.line_of(commas[0]))
    return [text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text for text in texts]


def _may_group(texts: list[str], rows: Rows) -> bool:
    """Whether ``1,250`` could be a whole number, for all that its column and row show."""
    if any(re.fullmatch(r"[-+]?\d*\.\d{3}", text) for text in texts):
        return False
    sample = rows.texts.slice(0, 100 * rows.stride).to_pylist()
    return not any(_DECIMAL_COMMA.fullmatch(t) and not _THOUSANDS.fullmatch(t) for t in sample)
