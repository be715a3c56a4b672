"""What a header says: a name, however it is spelled, and perhaps a unit."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from lithoflow.formats.units import is_unit

Reference = Literal["MD", "TVD", "TVDSS"]
"""What a depth is: along the hole, straight down from its datum, or down from sea level."""

LENGTH = r"(?:m|ft|usft|ftus|feet|foot|met(?:er|re|ro)s?|pés|pies|pieds|fu(?:ß|ss)|metern|mètres)"
_BRACKETS = re.compile(r"(.*?)\s*[(\[{]([^()\[\]{}]*)[)\]}]")
_DATUM = re.compile(
    rf"(?:md)?[\s_,-]*({LENGTH})[\s_,-]*(?:md|ah)?[\s_-]*(?:below )?(?:b?rkb|b?rt|b?kb|b?df)?", re.I
)
_BELOW_SEA = re.compile(
    rf"\b{LENGTH}?(?:tvd ?ss|ss ?tvd|tvd ?b?msl|tvd ?lat|sub ?sea(?! well| templ| tree)"
    r"|below (?:mean )?sea|below msl|bmsl|bsl|u(?:nter)? nn\b|(?:bajo el|abaixo do) nivel|bnm\b)"
)
_SEA_LEVEL = re.compile(rf"\b{LENGTH}?(?:ss|a?msl|asl|elev\w*|cota|sea level)\b|^z\b|отметка|海拔")
_VERTICAL = re.compile(
    rf"\b{LENGTH}?tvd|\bvertical depth|\btrue vert|\bprof\w* vertica|вертикал|垂深"
)
_ALONG_HOLE = re.compile(rf"\b{LENGTH}?(?:md|ahd?)(?:b?r?kb|b?rt|df)?\b|\bmeasured\b|\bmedida\b")
_DEPTH_WORDS = frozenset({"depth", "dept", "md", "prof", "profundidade", "top", "topo", "base"})
_NO_UNIT = frozenset({"", "-", "--", "unitless", "none", "unknown", "n/a", "adim"})


def words(text: str) -> list[str]:
    """The words of a header, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+|%", "".join(c for c in letters if not unicodedata.combining(c)))


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """A form of a header in which case, accents, spaces and punctuation do not matter."""
    return "".join(words(text))


@lru_cache(maxsize=4096)
def names_depth(text: str) -> bool:
    """Whether a header has a word for depth in it."""
    return not _DEPTH_WORDS.isdisjoint(words(text))


@lru_cache(maxsize=4096)
def reference_in(text: str, *, in_prose: bool = False) -> Reference | None:
    """What kind of depth a header or a title speaks of, if it says."""
    plain = " ".join(words(text))
    vertical = _VERTICAL.search(plain)
    sea_level = _SEA_LEVEL.search(plain)
    if in_prose and not vertical:
        sea_level = re.search(rf"\b{LENGTH} ?(?:ss|msl)\b", plain)
    if _BELOW_SEA.search(plain) or sea_level:
        return "TVDSS"
    return "TVD" if vertical else "MD" if _ALONG_HOLE.search(plain) else None


def is_along_hole(text: str) -> bool:
    """Whether a header says MD, whatever else it says."""
    return _ALONG_HOLE.search(" ".join(words(text))) is not None


def length_in(text: str) -> str | None:
    """The unit in a text such as ``m TVDSS``, ``ftSS`` or ``TVD_ft``."""
    found = re.search(rf"\b({LENGTH})(?:md|tvd\w*|ss|b?msl|b?r?kb|b?rt)?\b", " ".join(words(text)))
    return found and length_unit(found[1])


def length_unit(word: str) -> str:
    """A word that `LENGTH` matches, as a unit. The US survey foot differs by 2 mm in 1 km."""
    word = word.casefold()
    if word in ("usft", "ftus", "pies", "pieds", "fuss"):
        return "ft"
    return "m" if word in ("metern", "mètres") else word


def clean_unit(text: str) -> str | None:
    """A unit without brackets or the datum of a measured depth: ``m RKB`` is ``m``."""
    unit = text.strip("()[]{} ")
    if length := _DATUM.fullmatch(unit):
        return (
            length[1]
            if is_unit(length[1]) and "us" not in length[1].lower()
            else length_unit(length[1])
        )
    return None if unit.casefold() in _NO_UNIT else unit


def looks_like_unit(text: str) -> bool:
    """Whether a cell under a header is a unit, known or in brackets."""
    unit = clean_unit(text)
    if unit is None:
        return False
    is_vertical = re.fullmatch(rf"{LENGTH} ?(?:tvd ?\w*|ss|b?msl|sub ?sea)", unit, re.I)
    return is_unit(unit) or text.startswith(("(", "[")) or bool(is_vertical)


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str | None]:
    """The name and the unit of ``Depth (m)``, ``Depth [m]`` or ``Depth, m``."""
    if (parts := _BRACKETS.fullmatch(header)) and parts[1]:
        if header_key(parts[2]) == "md" and names_depth(parts[1]):
            return header, None
        return parts[1], clean_unit(parts[2])
    name, _, tail = header.rpartition(",")
    return (name.strip(), clean_unit(tail)) if name and looks_like_unit(tail) else (header, None)


def unit_after(alias: str, name: str) -> str | None:
    """The unit that follows ``alias`` in a name such as ``depth_m`` or ``density_g_cm3``."""
    key = header_key(alias)
    for gap in re.finditer(r"[\s_.]+|(?=%)", name):
        if header_key(name[: gap.start()]) == key:
            tail = name[gap.end() :]
            for spelled in (tail, tail.replace("_", "/")):
                if looks_like_unit(spelled) and not (
                    spelled.lower() == "md" and names_depth(alias)
                ):
                    return clean_unit(spelled)
    return None
