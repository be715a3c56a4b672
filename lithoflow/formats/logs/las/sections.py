"""Cut a LAS file into its ``~`` sections."""

import re
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from lithoflow.errors import InputError, Note, located
from lithoflow.formats.source import Source

MAX_SECTIONS = 10_000
_MAX_INDENT = 80
_PREAMBLE = 65536

Kind = Literal["version", "well", "parameter", "curve", "data", "other"]
_LETTERS: dict[str, Kind] = {
    "V": "version",
    "W": "well",
    "P": "parameter",
    "C": "curve",
    "A": "data",
}
_LAS_3: dict[str, Kind] = {
    "LOG_PARAMETER": "parameter",
    "LOG_DEFINITION": "curve",
    "LOG_DATA": "data",
    "LOG": "data",
}
_FULL_NAME = re.compile(r"(VERSION|WELL|CURVES?|PARAMETERS?|ASCII)(_(INFO|LOG|DATA$|BLOCK).*)?")
_FIRST_TITLE = re.compile(
    rb"(?:\A(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?|[\r\n])[ \t]*~ ?"
    rb"(?:[vwca][ \t]*[\r\n]|[vwca] +[\w(-]{2}|vers|well|curve|ascii|param|log_)",
    re.I,
)
_ENTRY = re.compile(rb"^[ \t]*([^#\s][^\n]*)", re.M)
_DEPTH_ENTRY = re.compile(rb"(DEPTH?|MD)\s*\.", re.I)
_TITLE = re.compile(rb"~([^\n]{0,1000})[^\n]*")


class Section(NamedTuple):
    """A section: its title in upper case without the ``~``, the title's line, and the rest."""

    title: str
    line: int
    body: bytes

    @property
    def name(self) -> str:
        """The first word of the title, such as ``LOG_DATA[2]``."""
        return _name(self.title)

    @property
    def kind(self) -> Kind:
        """LAS 2.0 goes by the first letter, but ``~Core_Definition`` is not ``~Curve``."""
        return _kind(self.title)


def _name(title: str) -> str:
    return re.split(r"[\s|]", title)[0]


@lru_cache(maxsize=256)
def _kind(title: str) -> Kind:
    word = _name(title).partition("[")[0]
    if word in _LAS_3:
        return _LAS_3[word]
    if ("_" in word or "|" in title or word == "CORE") and not _FULL_NAME.fullmatch(word):
        return "data" if word == "A" else "other"
    return _LETTERS.get(word[:1], "other")


def is_las(data: bytes) -> bool:
    """Whether a file has a LAS section near its start."""
    if b"~" not in data[:_PREAMBLE]:  # far quicker than the search
        return False
    if _FIRST_TITLE.match(data):
        return True
    # Without its zero bytes, the ASCII part of UTF-16 is ASCII.
    return _FIRST_TITLE.search(data[:_PREAMBLE].replace(b"\0", b"")) is not None


def split_sections(source: Source, encoding: str | None) -> tuple[list[Section], list[Note]]:
    """The sections of a file, as UTF-8 with line feeds, and any note on its encoding."""
    data, notes = _as_utf8(source, encoding)
    titles = _titles(data, source.name)
    if not titles:
        cause = "this is not a LAS file: it has no section such as ~Version or ~Curve."
        raise InputError(cause if data.strip() else "this file is empty.", source.name)
    sections: list[Section] = []
    line, counted_to = 1, 0
    for title, end in zip(titles, [*(t.start() for t in titles[1:]), len(data)], strict=True):
        line += data.count(b"\n", counted_to, title.start())
        counted_to = title.start()
        text = title[1].decode(errors="replace").strip().upper()
        sections.append(Section(text, line, data[title.end() + 1 : end]))
    return _join_pages(_without_stray_title(sections, source.name, notes), source.name), notes


def _without_stray_title(sections: list[Section], file: str, notes: list[Note]) -> list[Section]:
    """Give ~Curve its lines back where another title has slipped in before the first of them."""
    for place, (section, after) in enumerate(pairwise(sections)):
        if section.kind == "curve" and after.kind not in ("curve", "data"):
            first = _ENTRY.search(after.body)
            if not _ENTRY.search(section.body) and first and _DEPTH_ENTRY.match(first[1]):
                text = "the curves are listed under this title, which was read as ~Curve."
                notes.append(Note("assumed", located(text, file, after.line)))
                mended = after._replace(title=section.title)
                return [*sections[:place], mended, *sections[place + 2 :]]
    return sections


def _join_pages(sections: list[Section], file: str) -> list[Section]:
    """Make one section of data whose title line is repeated, as it is on printed pages."""
    joined: list[Section] = []
    for title, group in groupby(sections, key=lambda section: section.title):
        pages = list(group)
        if (
            joined
            and joined[-1].kind == "data"
            and not title[:1].isalpha()
            and pages[0].body.strip()
        ):
            cause = "a stray ~ interrupts the data here. Correct or delete this line."
            raise InputError(cause, file, pages[0].line)
        if pages[0].kind == "data":
            pages = [pages[0]._replace(body=b"\n".join(page.body for page in pages))]
        joined += pages
    return joined


def _as_utf8(source: Source, encoding: str | None) -> tuple[bytes, list[Note]]:
    data = source.data
    notes: list[Note] = []
    if encoding or not data.isascii() or b"\0" in data[:4096]:
        from lithoflow.formats.text import decode

        text, notes = decode(source, encoding)
        data = (
            text.lstrip("\ufeff")
            .replace("\xa0", " ")
            .replace("\u2212", "-")
            .encode(errors="replace")
        )
    first = data.find(b"\r")
    if first >= 0 and data[first : first + 3].lstrip(b"\r")[:1] != b"\n":
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # DOS ends a file with Ctrl-Z, and tape copies pad it with zeros.
    return data.rstrip(b"\x1a\0"), list(notes)


def _titles(data: bytes, file: str) -> list[re.Match[bytes]]:
    titles: list[re.Match[bytes]] = []
    position = data.find(b"~")
    while position >= 0 and (match := _TITLE.match(data, position)):
        before = data[max(0, position - _MAX_INDENT) : position]
        if not before.rpartition(b"\n")[2].strip(b" \t\r\x1a\x0c"):
            titles.append(match)
        if len(titles) > MAX_SECTIONS:
            raise InputError(f"this file has more than the limit of {MAX_SECTIONS} sections.", file)
        position = data.find(b"~", match.end())
    return titles
