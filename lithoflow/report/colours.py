"""The report's colours."""

from collections.abc import Iterable, Mapping
from itertools import cycle

from lithoflow.parameters.plots import COLOURS

INK, GREY, RED, BLUE, GREEN, ORANGE, PURPLE, BROWN = (
    COLOURS[name] for name in ("black", "grey", "red", "blue", "green", "orange", "purple", "brown")
)
FAINT = "#aab2bc"
SAND = "#f7e06e"
SHALE = "#9aa08c"
HYDROCARBON = "#6dbb7b"
WATER = "#bcdcf5"

SERIES = (
    *("#3f7fc1", "#e08a2e", "#3d9e72", "#c8557f", "#8a6bbd"),
    *("#a8793f", "#35a8b8", "#a9a52c", "#d2573f", "#5d6b99"),
    *("#86c166", "#e6a3c4", "#1f5f5b", "#e3c04b", "#8fb8e6", "#7a3b52"),
)

# The customary colours of rocks and minerals, by a word of their names. The first free one wins.
_ROCKS = {
    "unident": "#e4e6e9",
    "poro": "#ffffff",
    "fluid": "#ffffff",
    "water": WATER,
    "oil": HYDROCARBON,
    "gas": "#ee8f86",
    "anhyd": "#d98fc6",
    "dolo": "#9c8ad6",
    "calc": "#6fb1e4",
    "lime": "#6fb1e4",
    "carbonate": "#6fb1e4",
    "sand": SAND,
    "quartz": SAND,
    "feld": "#f0a868",
    "silt": "#cdbf8a",
    "shal": SHALE,
    "mudstone": SHALE,
    "clay": SHALE,
    "halite": "#a8e0d4",
    "salt": "#a8e0d4",
    "coal": "#33363b",
    "tight": "#6fb1e4",
    "impossible": RED,
    "tool limit": PURPLE,
    "padded": ORANGE,
    "bad hole": "#ee8f86",
    "no data": "#e4e6e9",
    "barite": "#b5651d",
    "basement": "#d2573f",
}


def assign(names: Iterable[str], fixed: Mapping[str, str] | None = None) -> dict[str, str]:
    """A colour for each name, in order of first appearance."""
    spare, fixed = cycle(SERIES), fixed or {}
    return {name: fixed.get(name) or next(spare) for name in dict.fromkeys(names)}


def darker(colour: str) -> str:
    """A shade that shows against the colour itself."""
    return "#" + bytes(round(0.62 * part) for part in bytes.fromhex(colour[1:])).hex()


def paler(colour: str) -> str:
    """A tint against which the colour itself shows."""
    return "#" + bytes(round(178 + 0.3 * part) for part in bytes.fromhex(colour[1:7])).hex()


def of_rocks(names: Iterable[str]) -> dict[str, str]:
    """The customary colour of each rock or mineral, unless another has taken it."""
    names, fixed = list(names), dict[str, str]()
    for name in names:
        customary = (colour for word, colour in _ROCKS.items() if word in name.lower())
        if colour := next((c for c in customary if c not in fixed.values()), None):
            fixed[name] = colour
    return assign(names, fixed)
