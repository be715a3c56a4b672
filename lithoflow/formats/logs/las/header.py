"""The ``MNEM.UNIT value : description`` lines of a LAS header."""

import re
from functools import lru_cache
from typing import NamedTuple

from lithoflow.errors import InputError
from lithoflow.formats.logs.las.sections import Section
from lithoflow.formats.units import is_unit

MAX_HEADER_BYTES = 8 * 1024**2
MAX_HEADER_LINE = 32_768

_NUMERIC = ("STRT", "STOP", "STEP", "NULL")
_NAMES = ("WBN", "WELLBORE", "WELLBORE_NAME", "WELL", "WN", "WELL_NAME", "WELLNAME")
_IDENTIFIERS = ("UWI", "UWID", "API", "APIN")
_WITHOUT_UNIT = ("VERS", "WRAP", "DLM", "NULL", *_NAMES, *_IDENTIFIERS)
_LABEL = re.compile(
    r"(well|wellbore)([ _]?name)?|name|uwi|(unique )?well id\w*|api([ -]well)?([ -]number)?", re.I
)
_PLACEHOLDER = re.compile(r"[-0.? ]*|unknown|none|null|n/?a|n\.a\.|-9999?(\.\d*)?", re.I)
# Values (times) and descriptions both hold colons; the separator usually has a space beside it.
_SPACED_COLON = re.compile(r"\s:|:(?=\s|$)")
_OTHER_COLON = re.compile(r"(?<!\d):|:(?!\d\d)")
_MOST_UNIT_WORDS = 4


class Item(NamedTuple):
    """One header line."""

    mnemonic: str
    unit: str
    value: str
    description: str
    line: int
    is_cut: bool = False
    """Whether the line was too long, so that only its mnemonic and unit were read."""


def read_items(section: Section, file: str) -> list[Item]:
    """The lines of a header section, without comments and empty lines."""
    if len(section.body) > MAX_HEADER_BYTES:
        raise InputError(
            f"this header section is above the limit of {MAX_HEADER_BYTES // 1024**2} MiB. "
            "The ~A line before the data may be missing.",
            file,
            section.line,
        )
    items = []
    for line, text in enumerate(
        section.body.decode(errors="replace").split("\n"), section.line + 1
    ):
        is_cut = len(text) > MAX_HEADER_LINE
        text = text[:MAX_HEADER_LINE].strip().strip("\x1a")
        if not text or text[0] == "#":
            continue
        if is_cut:
            items.append(Item(*_fields(text[:80])[:2], "", "", line, is_cut))
        else:
            items.append(Item(*_fields(text), line))
    return items


# The files of a field have most of their lines in common.
@lru_cache(maxsize=1024)
def _fields(text: str) -> tuple[str, str, str, str]:
    """A line's mnemonic, unit, value and description."""
    colon = _SPACED_COLON.search(text) or _OTHER_COLON.search(text)
    left, description = (text[: colon.start()], text[colon.end() :]) if colon else (text, "")
    dot = _dot(left)
    if dot < 0:
        return left.strip().upper(), "", description.strip(), ""
    mnemonic, rest = left[:dot].strip(" \t.").upper(), left[dot + 1 :]
    if mnemonic not in _WITHOUT_UNIT:
        unit = rest.split(maxsplit=1)[0] if rest[:1].strip() else ""
        return mnemonic, unit, rest[len(unit) :].strip(), description.strip()
    if mnemonic in _NAMES and colon and ":" in description:
        rest, description = _whole_name(rest, colon[0] + description)
    if len(parts := re.split(r"\s{2,}|\t", rest.rstrip(), maxsplit=1)) > 1 and is_unit(parts[0]):
        rest = parts[1]
    return mnemonic, "", rest.strip(), description.strip()


def _whole_name(value: str, after: str) -> tuple[str, str]:
    """A name and its description, where ``after`` starts with a colon and holds another.

    The last colon ends the name, as in ``A-1: ST1 : WELL``, unless the description came earlier.
    """
    middle, _, last = after.rpartition(":")
    first = after.partition(":")[2]
    if _LABEL.fullmatch(value.strip()) or _LABEL.match(first.strip()) or not value.strip():
        return value, first
    if _LABEL.match(last.strip()) or not last.strip() or (middle[-1].isspace() and after[0] == ":"):
        return value + middle, last
    return value, first


def _dot(text: str) -> int:
    """Where the mnemonic ends: ``DEPT..1IN`` is in tenths of an inch, ``Cond..MS/M`` is not."""
    if ".." not in text and text[:1] != ".":
        return text.find(".")
    if abbreviated := re.search(r"(?<=[A-Za-z]\.)\.(?=[A-Za-z])", text[:24]):
        return abbreviated.start()
    leading = re.match(r"\.[A-Za-z]\w*\s*\.", text)
    return leading.end() - 1 if leading else text.find(".")


def curve_unit(item: Item) -> str:
    """A curve's unit, also where a space has crept into it (``gram per cc``) or before it."""
    words = f"{item.unit} {item.value}".split()[:_MOST_UNIT_WORDS]
    joined = (" ".join(words[:count]) for count in range(len(words), 0, -1))
    return next(filter(is_unit, joined), item.unit)


def well_items(items: list[Item], version_1: bool) -> list[Item]:
    """The ~Well items with values in place: LAS 1.2 puts most of them after the colon."""
    for item in (item for item in items if item.mnemonic == "WELL"):
        labels = [bool(_LABEL.fullmatch(text)) for text in (item.value, item.description)]
        # Files are often in the other version's layout, which the labels give away.
        if labels[0] != labels[1]:
            version_1 = labels[0]
            break
    if not version_1:
        return items
    return [
        item._replace(value=item.description, description=item.value)
        if item.mnemonic not in _NUMERIC
        and (item.description or " " in item.value or item.value.isalpha())
        else item
        for item in items
    ]


def well_identity(items: list[Item]) -> tuple[str, tuple[str, ...]]:
    """The wellbore's name if there is one, else the well's, and its other identifiers."""
    naming = [item for item in items if item.mnemonic in _WITHOUT_UNIT]

    def values(keys: tuple[str, ...]) -> list[str]:
        found = [item.value for key in keys for item in naming if item.mnemonic == key]
        return [v for v in found if not _PLACEHOLDER.fullmatch(v) and not _LABEL.fullmatch(v)]

    name = next(iter(values(_NAMES)), "")
    return name, tuple(dict.fromkeys(value for value in values(_IDENTIFIERS) if value != name))
