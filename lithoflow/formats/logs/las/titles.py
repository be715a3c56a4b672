"""Check the titles above a LAS file's columns against the order in which ~Curve lists them."""

import re

from lithoflow.formats.logs.channels import LogOptions, RawLogs, setting
from lithoflow.formats.logs.las.header import Item
from lithoflow.formats.logs.las.sections import Section
from lithoflow.formats.logs.mnemonics import DEPTH

_DEPTHS = frozenset(DEPTH.aliases.split())
_NEARBY = 16_384  # bytes


def in_order_of_columns(
    raw: RawLogs, sections: list[Section], data: Section, curves: list[Item], options: LogOptions
) -> list[Item]:
    """The curves as the columns hold them. Titles in another order must be settled by the user."""
    if options.column_order == "curves":
        return curves
    names = [item.mnemonic for item in curves]
    for line, text in _possible_titles(sections, data):
        places = _places(re.sub(r"\(.*?\)|[#,;]", " ", text.upper()).split(), names)
        if sum(place not in (None, column) for column, place in enumerate(places)) < 2:
            continue
        rest = iter(place for place in range(len(names)) if place not in places)
        ordered = [curves[next(rest) if place is None else place] for place in places]
        if options.column_order == "titles":
            raw.note("info", "the columns were read in the order of these titles.", line)
            return ordered
        titled, listed = next((a, b) for a, b in zip(ordered, curves, strict=True) if a is not b)
        cause = (
            f"this line lists the curves in another order than ~Curve: {titled.mnemonic} where "
            f"that has {listed.mnemonic}. See from the values which is right, and "
            f"{setting('column_order', 'titles')} or curves."
        )
        if not text.startswith("#"):
            raise raw.error(cause, line)
        raw.note("warning", f"{cause} Being a comment, it was not followed.", line)
        break
    return curves


def _possible_titles(sections: list[Section], data: Section) -> list[tuple[int, str]]:
    """The rest of the ~A line, the lines before the first row, and the comments just above."""
    found = [(data.line, " ".join(data.title.split()[1:]))]
    for line, row in enumerate(data.body[:_NEARBY].split(b"\n", 3)[:3], data.line + 1):
        if row.strip()[:1].isalpha() or row.strip().startswith(b"#"):
            found.append((line, row.strip().decode(errors="replace")))
    before = [section for section in sections if section.line < data.line]
    above = before[-1].body[-_NEARBY:].rsplit(b"\n", 5)[-5:-1] if before else []
    for line, row in enumerate(above, data.line - len(above)):
        if row.strip().startswith(b"#"):
            found.append((line, row.strip().decode(errors="replace")))
    return found


def _places(titles: list[str], names: list[str]) -> list[int | None]:
    """For each title, the place in ~Curve of the curve that it names, if that is clear."""
    if len(titles) != len(names) or titles == names:
        return []
    if sum(name in _DEPTHS for name in names) == 1:
        titles, names = (["DEPTH" if n in _DEPTHS else n for n in row] for row in (titles, names))
    free: dict[str, list[int]] = {}
    for place, (title, name) in enumerate(zip(titles, names, strict=True)):
        if title != name:
            free.setdefault(name, []).append(place)
    return [
        column if title == names[column] else free[title].pop(0) if free.get(title) else None
        for column, title in enumerate(titles)
    ]
