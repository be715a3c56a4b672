"""The ``MNEM.UNIT value : description`` lines of a LAS header."""

import re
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
_SEPARATORS = (re.compile(r"\s:|:(?=\s|$)"), re.compile(r"(?<!\d):|:(?!\d\d)"))


class Item(NamedTuple):
    """One header line."""

    mnemonic: str
    unit: str
    value: str
    description: str
    line: int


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
        if len(text) > MAX_HEADER_LINE:
            cause = f"this header line is above the limit of {MAX_HEADER_LINE} characters."
            raise InputError(cause, file, line)
        text = text.strip().strip("\x1a")
        if text and not text.startswith("#"):
            items.append(_item(text, line))
    return items


def _item(text: str, line: int) -> Item:
    colon = next((found for pattern in _SEPARATORS if (found := pattern.search(text))), None)
    left, description = (text[: colon.start()], text[colon.end() :]) if colon else (text, "")
    dot = _dot(left)
    if dot < 0:
        return Item(left.strip().upper(), "", description.strip(), "", line)
    mnemonic, rest = left[:dot].strip(" \t.").upper(), left[dot + 1 :]
    unit = "" if mnemonic in _WITHOUT_UNIT else re.split(r"\s", rest, maxsplit=1)[0]
    if (
        mnemonic in _WITHOUT_UNIT
        and len(parts := re.split(r"\s{2,}|\t", rest.rstrip(), maxsplit=1)) > 1
    ):
        rest = parts[1] if is_unit(parts[0]) else rest
    return Item(mnemonic, unit, rest[len(unit) :].strip(), description.strip(), line)


def _dot(text: str) -> int:
    """Where the mnemonic ends: ``DEPT..1IN`` is in tenths of an inch, ``Cond..MS/M`` is not."""
    if abbreviated := re.search(r"(?<=[A-Za-z]\.)\.(?=[A-Za-z])", text[:24]):
        return abbreviated.start()
    leading = re.match(r"\.[A-Za-z]\w*\s*\.", text)
    return leading.end() - 1 if leading else text.find(".")


def curve_unit(item: Item) -> str:
    """A curve's unit, also where a space has crept into it (``0.1 in``) or before it."""
    joined = f"{item.unit} {(item.value.split() or [''])[0]}".strip()
    return joined if is_unit(joined) else item.unit


def well_items(items: list[Item], version_1: bool) -> list[Item]:
    """The ~Well items with values in place: LAS 1.2 puts most of them after the colon."""
    for item in items:
        labels = [bool(_LABEL.fullmatch(text)) for text in (item.value, item.description)]
        # Files are often in the other version's layout, which the labels give away.
        if item.mnemonic == "WELL" and labels[0] != labels[1]:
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

    def values(keys: tuple[str, ...]) -> list[str]:
        found = [item.value for key in keys for item in items if item.mnemonic == key]
        return [v for v in found if not _PLACEHOLDER.fullmatch(v) and not _LABEL.fullmatch(v)]

    name = next(iter(values(_NAMES)), "")
    return name, tuple(dict.fromkeys(value for value in values(_IDENTIFIERS) if value != name))
