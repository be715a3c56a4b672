"""What the titles and comments around a table say: its well, its units and its datum."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from lithoflow.formats.names import well_key
from lithoflow.formats.tables.grid import Row, as_text
from lithoflow.formats.tables.headers import LENGTH, Reference, length_unit, reference_in
from lithoflow.formats.tables.missing import USUAL_NULLS, is_missing_word
from lithoflow.formats.units import convert, converts

_WELL = (
    r"(?:common |nome d[oe] )?(?:well|borehole|hole|po[çc]o|pozo|puits|br[øo]nn|bohrung|скважина"
    r"|скв\.?|井)(?:[ _]?(?:name|id|no\.?|number|nr\.?|#|名|号))?"
)
_LABEL = rf"(?:(?P<bore>well ?bore(?:[ _]?name)?)|(?P<id>uwi|api(?: no\.?| number| ?#)?)|{_WELL})"
# A tab stands between cells. A value ends there, or where another label or a remark begins.
_VALUE = r"(?P<name>[^\t:=]+?)(?=\s*(?:$|[\t;|]|,\s|\s{2}|\s\(|\s-\s|[,\s]\s*[^\W\d]{2,}\s*[:=]))"
_LABELLED = re.compile(rf"(?:^|(?<=[\t,;|-])|(?<=\s\s)) ?{_LABEL} *[:=\t][\s:=]*{_VALUE}", re.I)
_IN_PROSE = re.compile(
    rf"(?<!offset )(?<!reference )\b{_LABEL}:? (?P<name>(?:[^\W\d]+[ -])?[^\s,;:]*\d[^\s,;:]*"
    r"(?: (?-i:[A-Z]{1,2}\d*)\b)*)",
    re.I,
)
_NOT_A_NAME = re.compile(
    r"(?:head|datum|type|depth|td|tops?|logs?|at|is|in|was|of|size|path|data|test|plan|report)\b"
    r"|unknown|unnamed|all\b|various",
    re.I,
)
_FIRST_HOLE = re.compile(r"oh|(?:original|main|pilot).*|(?:well ?bore)? ?#? ?0*[01]", re.I)

_PHRASE_END = re.compile(r"(?=[\t,;(]|\.\s)")
_OF_OTHER_WELL = re.compile(
    r"\b(?:offset well|analog\w*|nearby|neighbo\w+|correlated|compared|tied? (?:in )?to"
    r"|tie-in to|(?:an)?other|see)\b",
    re.I,
)
# A phrase that denies something, or is about other data, does not describe the table.
_ASIDE = re.compile(
    r"\b(?:not|no(?= [^\W\d])|never|old|older|previous\w*|former\w*|earlier|were in)\b"
    rf"|\boriginal(?! hole| well)|{_OF_OTHER_WELL.pattern}",
    re.I,
)
_SENTENCE = re.compile(r"(?!(?:note\W+)?all )(?:[^\t ]+ ){8}", re.I)
_CONVERTED = re.compile(r"\bconverted from \w+", re.I)

_DEPTHS = (
    r"\b(?:depths?|md\w*|tvd\w*|tops?|picks?|markers?|survey|prof\w*|top[oe]s?|teufen?|tiefen?"
    r"|below r?kb)\b"
)
_SUBJECTS = {
    "m": _DEPTHS,
    "mD": r"\b(?:perm\w*|k[hva]?)\b",
    "deg": r"\b(?:angles?|incl\w*|azim\w*)\b",
    "m/s": r"\b(?:veloc\w*|v[ps])\b",
    "MPa": r"\b(?:press\w*|stress\w*)\b",
    "g/cm3": r"\bdensi\w*\b",
}
_ANY_SUBJECT = (
    r"\b(?:units?|unidades?|uom|all (?:values|measurements|data))\b|^(?=\(?(?:in )?\w+\)?$)"
)
_NOT_ALONG_HOLE = re.compile(
    r"\b(?:d?x|d?y|xy|coord\w*|easting|northing|offsets?|map|water|total|dls|dogleg)\b", re.I
)
_TOKEN = re.compile(r"(?P<number>\d[\s(\[]*)?(?P<unit>%|[^\W\d][\w/.]*(?<!\.))")
_BEFORE_UNIT = re.compile(r"(?:[\t:=,(\[-]|\b(?:in|em|en|as|is|are|units?|uom))\s*$", re.I)
_SYSTEM = re.compile(
    r"\b(units?(?: system)?|uom)[\s:=]+(?:(?P<feet>imperial|english|(?:oil ?)?field|f)|metric|si)"
    r"(?=$|[\t;,])",
    re.I,
)
_WORDS_FOR_UNITS = {"darcies": "D", "darcys": "D", "millidarcies": "mD", "millidarcys": "mD"}
_DATUM = re.compile(
    r"\b(?:e?r?kbe?|rte?|dfe?|kelly bushing|rotary table|drill floor|derrick floor|datum"
    r"|mesa rotativa)\b(?P<between>(?:\([^)\d]*\)|\D){0,60}?)(?P<value>[-+]?\d+(?:[.,]\d+|,\d{3}"
    rf"\.\d+)?)[\s(\[]*(?P<unit>{LENGTH}\b)?(?P<after>[^\t;]{{0,20}})",
    re.I,
)
_DATUM_WORDS = re.compile(
    rf"(?:\([^)]*\)|[\W_]|elev\w*|height|above|from|mean|sea|level|a?msl|is|at|of|r?kb|rt|df"
    rf"|{LENGTH})*",
    re.I,
)
# This may be the datum of the depths, or only of the rig's height.
_SEA_DATUM = re.compile(r"^(?:vertical )?datum\W+(?:msl|(?:mean )?sea level)$", re.I)
_FROM_SEA_LEVEL = re.compile(
    r"depths? (?:datum|reference|(?:are )?(?:referenced to|relative to|from))\W+(?:mean )?"
    rf"(?:msl|sea level)|{_SEA_DATUM.pattern}",
    re.I,
)
_OTHER_LEVEL = re.compile(r"ground|\bgl\b|sea ?bed|mud ?line", re.I)


@dataclass(frozen=True)
class Statements:
    """The lines of text around a table, with a tab between their cells."""

    lines: tuple[str, ...] = ()
    on_other_sheet: bool = False
    """If so, a long sentence may be about anything, unless it begins with All."""

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Statements":
        """What these titles or comments state."""
        return cls(tuple("\t".join(as_text(c) for c in row.cells if c != "") for row in rows))

    @cached_property
    def plain(self) -> "Statements":
        """The same without asides, such as ``the old picks were in feet``."""
        lines = [line for line in self.with_asides.lines if not _SEA_DATUM.match(line)]
        if self.on_other_sheet:
            lines = [line for line in lines if not _SENTENCE.match(line)]
        return Statements(tuple(_without(_ASIDE, line) for line in lines))

    @cached_property
    def with_asides(self) -> "Statements":
        """All that might describe the table. What it was converted from does not."""
        return Statements(tuple(_CONVERTED.sub("", line) for line in self.lines))

    @cached_property
    def well(self) -> tuple[str, ...]:
        """The name of the well, and then its UWI or API number, as far as they are given."""
        found: dict[str, str] = {}
        for line in self.lines:
            labelled = list(_LABELLED.finditer(line))
            for label in labelled or _IN_PROSE.finditer(_without(_OF_OTHER_WELL, line)):
                name = label["name"].strip(" \"'").removesuffix(".")
                if not is_missing_word(name) and not _NOT_A_NAME.match(name):
                    kind = "bore" if label["bore"] else "id" if label["id"] else "well"
                    found.setdefault(kind, name)
        name, bore = found.get("well", ""), found.get("bore", "")
        if bore and not _FIRST_HOLE.fullmatch(bore):
            is_suffix = re.fullmatch(r"[A-Z]|(?:ST|T|L|Lateral|Sidetrack)[ #]*\d*", bore, re.I)
            if name and is_suffix and not well_key(name).endswith(well_key(bore)):
                bore = f"{name} {bore}"
            name = bore
        return tuple(filter(None, (name, found.get("id"))))

    def units(self, wanted: str, subject: str = "") -> list[str]:
        """The different units stated for a quantity that converts to ``wanted``."""
        own = rf"\b{re.escape(subject[:5])}\w*" if subject else None
        for pattern in filter(None, (_SUBJECTS.get(wanted, own), _ANY_SUBJECT)):
            found = {float(convert(1.0, u, wanted)): u for u in self._units(pattern, wanted)}
            if found:
                return list(found.values())
        return []

    def _units(self, subject: str, wanted: str) -> Iterator[str]:
        lines = map(_with_length_of_system, self.lines) if wanted == "m" else self.lines
        for clause in (clause for line in lines for clause in line.split(";")):
            about = re.search(subject, clause, re.I)
            if not about:
                continue
            # 'ft MD' and 'ftKB' put the unit first, so a length may be anywhere in the clause.
            start = 0 if wanted == "m" and not _NOT_ALONG_HOLE.search(clause) else about.end()
            for token in _TOKEN.finditer(clause, start):
                unit = _unit_in(token["unit"], wanted)
                before = clause[: token.start()]
                if not unit or token["number"] or re.match(r"[-/]?\d", clause[token.end() :]):
                    continue
                if re.match(r"Ft\.? [A-Z][a-z]", clause[token.start("unit") :]):  # Ft Worth
                    continue
                if wanted == "m":
                    is_stated = _is_about_depth(before, clause[token.end() :])
                else:
                    is_stated = _is_given_as_unit(token["unit"], before[start:])
                if is_stated:
                    yield unit
                    break

    @cached_property
    def references(self) -> set[Reference]:
        """What the depths are said to be. A line that gives one depth or height says nothing."""
        # Petrel's 'DEPTH (Z, tvd_z) GIVEN IN ft-UNITS' lists columns.
        lines = (re.sub(r"\(Z[,\t].*?\)", "", line) for line in self.lines)
        general = (
            re.sub(rf"[^\t,;]*\d\s*{LENGTH}\b[^\t,;]*", "", line, flags=re.I) for line in lines
        )
        about_depth = (
            line
            for line in general
            if re.search(rf"{_DEPTHS}|\b{LENGTH}\b|tvd", line, re.I)
            and not re.search(r"\b(?:tvd|md) ref|elevation\W+\d", line, re.I)
        )
        if any(_FROM_SEA_LEVEL.search(line) for line in self.lines):
            return {"TVDSS"}
        parts = (part for line in about_depth for part in re.split(r"\band\b|[;,/]", line))
        return {found for part in parts if (found := reference_in(part, in_prose=True))}

    def datum(self, depth_unit: str | None) -> float | None:
        """The height of the depth datum above sea level, in m."""
        for match in (match for line in self.lines for match in _DATUM.finditer(line)):
            between = match["between"]
            if not _DATUM_WORDS.fullmatch(between) or _OTHER_LEVEL.search(between):
                continue
            if re.match(r"\W*(?:above|over)", match["after"]) and _OTHER_LEVEL.search(match[0]):
                continue
            before = re.search(rf"\b{LENGTH}\b", between, re.I)
            unit = match["unit"] or (before[0] if before else depth_unit)
            value = float(re.sub(r",(?=\d{3}(?!\d))", "", match["value"]).replace(",", "."))
            stands_alone = match["unit"] or re.search(r"[:=@\t]", between)
            if unit and stands_alone and value and value not in USUAL_NULLS:
                return float(convert(value, length_unit(unit), "m"))
        return None


def _without(marks: re.Pattern[str], line: str) -> str:
    """A line less the phrases with these marks. A label takes its one-word value with it."""
    kept = []
    for before, phrase in pairwise(["", *_PHRASE_END.split(line)]):
        is_its_value = marks.search(before) and re.fullmatch(r"\t\w+", phrase)
        if not marks.search(phrase) and not is_its_value:
            kept.append(phrase)
    return "".join(kept)


def _with_length_of_system(line: str) -> str:
    """``Units: imperial`` as ``Units: ft``."""
    return _SYSTEM.sub(lambda said: f"{said[1]}: {'ft' if said['feet'] else 'm'}", line)


def _unit_in(word: str, wanted: str) -> str | None:
    if wanted == "m":
        length = re.fullmatch(rf"({LENGTH})(?:md|tvd\w*|ss|b?r?kb|b?rt)?", word, re.I)
        return length_unit(length[1]) if length and word != "M" else None
    unit = _WORDS_FOR_UNITS.get(word.lower(), word)
    is_word = word.lower() in ("in", "of", "at", "a") or word == "MD"
    return unit if not is_word and converts(unit, wanted) else None


def _is_given_as_unit(unit: str, before: str) -> bool:
    """Not so in ``Permeability by Lab D`` or ``Permeability reaches several darcies``."""
    if len(unit) == 1 and unit.isalpha():
        return not before.strip() or bool(_BEFORE_UNIT.search(before))
    return not re.search(r"\b(?:several|few|many|one|a)\s+$", before, re.I)


def _is_about_depth(before: str, after: str) -> bool:
    """Not so in ``Unit in X and Y: m``, ``Water depth (m): 91`` or ``KB (ft) 80``."""
    if re.match(r"[)\]\s:=]+[-+]?\d", after):
        return False
    subjects = list(re.finditer(rf"{_NOT_ALONG_HOLE.pattern}|(\bdepths?\b|\bmd\b)", before, re.I))
    return not subjects or bool(subjects[-1][1])
