"""Slips that people make in typing a number, a formula or YAML, and what to tell them."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from lithoflow.formats.units import is_unit

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"

_CURLY = "\u2018\u2019\u201c\u201d\u201e\xab\xbb"
_DASHES = "\u2212\u2013\u2014"
_ODD_SPACES = "\xa0\u2002\u2003\u2007\u2009\u200b\u202f\u3000"
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,' \xa0\u2019\u202f]\d{3})+(\.\d+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}([. \xa0]\d{3})+),\d+([eE][-+]?\d+)?")
_WITH_MARKS = re.compile(r"\s*([-+]?\d[\d.]*(?:[,' \xa0\u2019\u202f]\d[\d.]*)+(?:[eE]-?\d+)?)(.*)")
_RANGE = re.compile(
    rf"\s*({NUMBER})(?:\s*%)?(\s*(?:\+/?-|±|[-{_DASHES}~]|\.\.+|to\b)\s*)({NUMBER})\s*(.*)"
)
_PATH = re.compile(r"(?s).*(\.[A-Za-z]\w{1,6}|\*)|[A-Za-z]:.*")
_JOINED_ENTRY = re.compile(r"([a-z_][a-z_0-9]*)(?::(?![/\\\s])|\s*=(?!=)\s*)(\S.*)")
_JOINED_LINE = re.compile(r"\s*([\w./-]+):([^\s/\\][^:]*)")


def comma_advice(number: str, is_possible: Callable[[float], bool] = lambda _: True) -> str:
    """How to write a number that has a comma or a space in it."""
    readings = {}
    if _GROUPED.fullmatch(number):
        readings[re.sub(r"[^-\d.]", "", number)] = "with no separator"
    # Nobody means 130 by 130,000.
    if _DECIMAL_COMMA.fullmatch(number) and not (readings and number.endswith(",000")):
        readings[re.sub(r"[. \xa0]", "", number).replace(",", ".")] = "with a decimal point"
    possible = {text: how for text, how in readings.items() if is_possible(float(text))}
    ways = [f"{text} {how}" for text, how in (possible or readings).items()]
    return f"Write {', or '.join(ways) or 'one number, with a decimal point and no separator'}."


def in_number(text: str, is_possible: Callable[[float], bool]) -> str | None:
    """What is wrong with a value that was meant as one number, if it is a known slip."""
    if (marked := _WITH_MARKS.fullmatch(text)) and _is_unit_or_nothing(marked[2]):
        bare = not marked[2].strip()
        advice = comma_advice(marked[1], is_possible) if bare else comma_advice(marked[1])
        return f"'{marked[1]}' is not a plain number. {advice}"
    if (span := _RANGE.fullmatch(text)) and _is_unit_or_nothing(span[4]):
        sizes = sorted(abs(float(number)) for number in (span[1], span[3]))
        # 3126 - 54.9 is a depth less an elevation.
        if span[2] != " - " or sizes[1] < 10 * sizes[0]:
            subtract = " To subtract, put it in brackets." if span[2].strip() == "-" else ""
            return f"'{text.strip()}' is a range, and one number is needed.{subtract}"
    return None


def _is_unit_or_nothing(text: str) -> bool:
    return not text.strip() or is_unit(text)


class _Slip(NamedTuple):
    pattern: str
    replacement: str | Callable[[re.Match[str]], str]
    advice: str


_EITHER_COMMA = r"(?<![\w.,])[1-9]\d{0,2},\d{3}(?!\d)"  # 1,500 is above a thousand, or below two
_IN_FORMULAS = (
    _Slip(f"[{_ODD_SPACES}]", " ", "Type plain spaces, not no-break ones."),
    _Slip(f"[{_CURLY}]", "'", "Type straight quotes, not curly ones."),
    _Slip(f"[{_DASHES}]", "-", "Type a plain minus, not a dash."),
    _Slip("[\xd7·⋅]|(?<=[\\d)]) [xX] ", " * ", "Write * to multiply."),
    _Slip("÷", "/", "Write / to divide."),
    _Slip("²", " ** 2", "Write ** 2 for a square."),
    _Slip("³", " ** 3", "Write ** 3 for a cube."),
    _Slip("≤|=<|< =", "<=", "Write <= for at most."),
    _Slip("≥|=>|> =", ">=", "Write >= for at least."),
    _Slip("≠|<>|~=", "!=", "Write != for not equal."),
    _Slip(r"^\s*=(?!=)", "", "Leave out the leading =."),
    _Slip(r"&+", " and ", "Write and in place of &."),
    _Slip(r"\|+", " or ", "Write or in place of |."),
    _Slip(r"!(?!=)", " not ", "Write not in place of !."),
    _Slip(r"(?i)\bif\s*\(", "where(", "Write where in place of if."),
    _Slip(
        r"(?<![\w.,])[1-9]\d{0,2}(,000)+(?![\d,])",
        lambda number: number[0].replace(",", ""),
        "Write numbers with no separator between thousands.",
    ),
    _Slip(
        rf"(?!{_EITHER_COMMA})(?<![\w.,])(\d+),(\d+)(?![\d.]|,\d)",
        r"\1.\2",
        "Write numbers with a decimal point.",
    ),
    _Slip(
        r"(?<![\w.])(\d+\.?\d*|\.\d+)\s*%",
        lambda percent: f"{float(percent[1]) / 100:g}",
        "Curves are fractions: write 0.1 for 10 %.",
    ),
    _Slip(r";(?=[^()]*(\([^()]*\)[^()]*)*\))", ",", "Separate a function's values with commas."),
    _Slip(
        r"[,;](?=[^()]*$)(?=\s*[A-Za-z].*[<>=])", " and ", "Join conditions with and, not a comma."
    ),
    _Slip(
        r"(?i)(?<![\w.])(\d+\.?\d*)(?=\s*\(|(?!e[-+]?\d)[a-z]\w\w)",
        r"\1 * ",
        "Write * to multiply.",
    ),
)
_ASSIGNMENT = re.compile(r"\s*([A-Za-z]\w*\s*=)(?![=<>])\s*(.*)", re.S)
_LONE_EQUALS = _Slip(r"(?<![<>=!])=(?!=)", "==", "Write == to compare.")
_QUOTED = re.compile(r"""('[^']*'|"[^"]*")""")


def in_formula(text: str, is_sound: Callable[[str], bool], *, is_rule: bool) -> list[str]:
    """A sentence for each slip in a formula, and the formula without them if that is sound."""
    advice = []
    if assigned := _ASSIGNMENT.fullmatch(text):
        compares = is_rule and re.match(rf"""[-\d.'"{_CURLY}]""", assigned[2])
        if not compares:
            text = assigned[2]
            advice.append(f"Leave out '{assigned[1]}'.")
    for slip in (*_IN_FORMULAS, _LONE_EQUALS):
        if advice and is_sound(text):
            break
        parts = _QUOTED.split(text)
        parts[::2] = [re.sub(slip.pattern, slip.replacement, part) for part in parts[::2]]
        if "".join(parts) != text:
            text = "".join(parts)
            advice.append(slip.advice)
    if advice and is_sound(text):
        return [*dict.fromkeys(advice), f"Did you mean: {' '.join(text.split())}"]
    unquoted = _QUOTED.sub("", text)
    advice += map(comma_advice, re.findall(_EITHER_COMMA, unquoted))
    if extra := unquoted.count("(") - unquoted.count(")"):
        advice.append(f"A bracket is not {'closed' if extra > 0 else 'opened'}.")
    if re.search("['\"]", unquoted):
        advice.append("A quote is not closed.")
    return [*dict.fromkeys(advice)]


def in_yaml(rows: list[str], line: int) -> tuple[str, int] | None:
    """The slip that made YAML fail at a line, and its own line. A parser notices one line late."""
    filled = (n for n in range(min(line, len(rows)), 0, -1) if _code(rows[n - 1]).strip(" "))
    nearest = islice(filled, 2)
    return next(((cause, n) for n in nearest for cause in _in_line(_code(rows[n - 1]))), None)


def in_scalar(text: str, style: str | None) -> str | None:
    """What is wrong with a path that YAML read, but not as it was meant."""
    if style == '"' and re.search("[\0-\x1f\x85\u2028\u2029]", text) and _PATH.fullmatch(text):
        return (
            r"in double quotes a backslash starts a code: \n is a line end, and \t a tab. "
            "Write the path with / or in single quotes."
        )
    if not style and text.startswith(tuple(_CURLY)) and _PATH.fullmatch(text.strip(_CURLY)):
        return "these are curly quotes, which become part of the name. Type straight ones."
    return None


def in_key(key: str) -> str | None:
    """What is wrong with a key that YAML read, but not as it was meant."""
    return next(_in_line(key)) if key.startswith(tuple(_ODD_SPACES)) else None


def joined_entry(text: str, *, any_key: bool = False) -> str | None:
    """Advice for ``rw:0.05`` or ``rw = 0.05``, which YAML takes for one piece of text."""
    if re.search(f":[{_ODD_SPACES}]|^[{_DASHES}•] ", text):
        return next(_in_line(text))
    found = _JOINED_ENTRY.fullmatch(text) or (_JOINED_LINE.fullmatch(text) if any_key else None)
    if found is None:
        return None
    slip = "put a space after the colon" if text[found.end(1)] == ":" else "write a colon, not ="
    return f"{slip}, as in '{found[1]}: {found[2].split()[0]}'."


def _code(row: str) -> str:
    return re.sub(r"(^|\s)#.*", "", row).rstrip("\r")


def _in_line(row: str) -> Iterator[str]:
    if re.search(f"^[ \t]*[{_ODD_SPACES}]|[:-][{_ODD_SPACES}]", row):
        yield "this line has no-break spaces, as copied text often does. Type plain ones."
    if re.match(r"\s*(```|~~~)", row):
        yield "this line marks a block of code in a page or a message. Delete it, and its pair."
    if re.match(r" *\t", row):
        yield "this line is indented with a tab. Indent with spaces, not tabs."
    if re.match(r"\s*\w+\uff1a", row):
        yield "this line has a full-width colon. Type a plain one, and a space after it."
    if re.match(rf"\s*[{_DASHES}•]", row):
        yield "this line starts with a dash or a bullet. Start an item of a list with a plain -."
    if re.search(r'"[^"]*\\', row):
        yield "in double quotes a backslash starts a code. Write paths with / or in single quotes."
    if ": " not in row and (advice := joined_entry(row.strip(), any_key=True)):
        yield advice
    if re.search(r"[:,\[{-] *[*%@`!>]\S", row):
        yield "a value that starts with any of * % @ ` ! > needs quotes around it."
    unclosed = row.count("{") + row.count("[") > row.count("}") + row.count("]")
    if unclosed and not row.rstrip().endswith((",", "[", "{")):
        yield "a bracket that opens on this line is not closed."
