"""Find how a data section is laid out, and prove that every row has a value for every curve."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lithoflow.errors import InputError, counted
from lithoflow.formats.logs.las.sections import Section
from lithoflow.formats.logs.las.tokens import Indices, Tokens, as_floats, every, split

MAX_LINE_BYTES = 1024**2

_COMMENT = re.compile(rb"^[ \t]*#(?!N/A)[^\n]*", re.M)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_SPACED_NUMBERS = re.compile(rb"\d\s+[-+]?\d")


class Rows(NamedTuple):
    """The values as an Arrow array of strings, ``stride`` to a row, and each row's first line."""

    texts: Any
    stride: int
    lines: Indices
    remark: str = ""

    def column(self, number: int) -> Any:
        """The strings of one curve."""
        return every(self.texts, number, self.stride, len(self.lines))


class _Misfit(NamedTuple):
    """Why a layout does not fit: ``position`` counts lines with values, and ``fit`` good rows."""

    position: int
    cause: str
    fit: int


def read_rows(section: Section, names: list[str], wrap: bool, delimiter: str, file: str) -> Rows:
    """Try each layout that the data could have, and refuse them if none accounts for every line."""
    data = _without_remarks(section.body, names)
    ends = _line_ends(data, section, file)
    best: tuple[_Misfit, Tokens] | None = None
    for tokens, remark in _splittings(data, ends, delimiter):
        if not len(tokens.counts):
            break
        lines = tokens.lines + section.line + 1
        stride = _stride(tokens, len(names))
        if (tokens.counts == stride).all():
            return Rows(tokens.texts(), stride, lines, remark)
        if wrap or (tokens.counts[0] == 1 and 1 < tokens.counts[1:2].sum() < len(names)):
            result = _wrapped(tokens, len(names))
            if not isinstance(result, _Misfit):
                remark = remark if wrap else "the rows are wrapped, though WRAP does not say so."
                return Rows(tokens.texts(), len(names), lines[result], remark)
        else:
            result = _first_misfit(tokens, stride, len(names))
        if best is None or result.fit > best[0].fit:
            best = result, tokens
    if best is None:
        raise InputError("the data section has no rows.", file, section.line)
    misfit, tokens = best
    raise InputError(misfit.cause, file, int(tokens.lines[misfit.position]) + section.line + 1)


def _without_remarks(data: bytes, names: list[str]) -> bytes:
    """Empty the lines that hold comments or repeat the column titles, and end the last line."""
    if b"#" in data:
        data = _COMMENT.sub(b"", data)
    first = names[0].encode()
    if first[:1].isalpha() and (first[:1] in data or first[:1].lower() in data):
        titles = rb"[ \t,;]+".join(re.escape(name.encode()) for name in names[:2])
        data = re.sub(rb"(?im)^[ \t]*" + titles + rb"(?![^\s,;])[^\n]*", b"", data)
    return data if data.endswith(b"\n") else data + b"\n"


def _line_ends(data: bytes, section: Section, file: str) -> Indices:
    codes = np.frombuffer(data, np.uint8)
    controls = np.flatnonzero(codes < 32)
    kinds = codes[controls]
    ends: Indices = controls[kinds == ord("\n")]
    if binary := _CONTROL.search(kinds.tobytes()):
        line = section.line + 1 + int(np.searchsorted(ends, controls[binary.start()]))
        raise InputError("this line holds binary data, so the file is damaged.", file, line)
    if len(data) > MAX_LINE_BYTES and (long := np.diff(ends, prepend=0) > MAX_LINE_BYTES).any():
        cause = f"this line is above the limit of {MAX_LINE_BYTES // 1024**2} MiB."
        raise InputError(cause, file, section.line + 1 + int(long.argmax()))
    return ends


def _splittings(data: bytes, ends: Indices, declared: str) -> Iterator[tuple[Tokens, str]]:
    """The likely ways to split the data, the likeliest first. DLM is only a hint."""
    first = match[0] if (match := re.search(rb"\S[^\n]*", data)) else b""
    if b";" in first:
        yield split(data, ends, ";"), ""
    if b"," in first and (declared == "COMMA" or not _SPACED_NUMBERS.search(first)):
        yield split(data, ends, ","), ""
    yield split(data, ends), ""
    if b"\t" in first:
        yield split(data, ends, "\t"), ""
    if b"," in first and declared != "COMMA" and b"." in first:
        yield split(data, ends, ","), ""
    if b":" in data:
        yield split(data, ends, dates=True), "a date and its time were read as one value."
    yield split(data, ends, run_together=True), "negative numbers that ran together were parted."


def _stride(tokens: Tokens, curves: int) -> int:
    """The values in a row: one more than the curves if every row ends with a delimiter."""
    if tokens.delimiter and (tokens.counts == curves + 1).all():
        last = every(tokens.texts(), curves, curves + 1, len(tokens.counts))
        if last.unique().to_pylist() == [""]:
            return curves + 1
    return curves


def _first_misfit(tokens: Tokens, stride: int, curves: int) -> _Misfit:
    wrong = tokens.counts != stride
    position = int(wrong.argmax())
    count = tokens.counts[position]
    cause = f"this row has {counted(count, 'value')}, but ~Curve lists {counted(curves, 'curve')}."
    if position and position == len(wrong) - 1 and count < stride:
        cause += " The file is cut short: copy it again, or delete this last row."
    elif (tokens.counts == count).all():
        cause += " So has every row: make ~Curve list the columns that are there."
    else:
        cause += " Correct or delete the row."
    return _Misfit(position, cause, int((~wrong).sum()))


def _wrapped(tokens: Tokens, curves: int) -> Indices | _Misfit:
    """The position of the line on which each row starts."""
    counts = tokens.counts
    offsets = np.cumsum(counts) - counts
    wanted = np.arange(0, len(tokens.starts), curves)
    firsts = np.searchsorted(offsets, wanted, "right") - 1
    wrong = offsets[firsts] != wanted
    if counts[0] == 1:
        wrong |= counts[firsts] != 1
    listed = f"~Curve lists {counted(curves, 'curve')}"
    if wrong.any():
        row = int(wrong.argmax()) - 1
        cause = f"the wrapped row that starts here has too few or too many values: {listed}."
        return _Misfit(int(firsts[row]), f"{cause} Correct or delete the row.", row)
    if left := len(tokens.starts) % curves:
        cause = f"the last row has {counted(left, 'value')}, but {listed}. The file is cut short"
        return _Misfit(int(firsts[-1]), f"{cause}: copy it again, or delete the row.", len(firsts))
    if _each_line_is_a_row(tokens):
        cause = f"WRAP says YES, but each line is a row of {counted(counts[0], 'value')}, and"
        return _Misfit(0, f"{cause} {listed}. Make it list the columns that are there.", 0)
    return firsts


def _each_line_is_a_row(tokens: Tokens) -> bool:
    """Whether lines of one width all start with the next depth, as wrapped lines would not."""
    width, lines = int(tokens.counts[0]), len(tokens.counts)
    if lines < 3 or (tokens.counts != width).any():
        return False
    leading = as_floats(every(tokens.texts(), 0, width, lines))
    if leading is None:
        return False
    return bool((leading[1:] > leading[:-1]).all() or (leading[1:] < leading[:-1]).all())
