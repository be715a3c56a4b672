"""Logs with many values at a depth, such as a T2 distribution. Each element is a curve."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from lithoflow.errors import Note, located
from lithoflow.formats.logs.channels import Logs

# T2[0], T2_0 or CBP1; and T2_0_, as an exported LAS file spells the first.
_NUMBER = r"(?:\[(\d+)\]|_(\d+)_?|(\d+))"


def patterns(array: str) -> list[str]:
    """Wildcards that fit the elements of an array, and no computed curve."""
    return [f"{array}{mark}[0-9]*" for mark in ("", "_", "[[]")]


def elements(array: str, names: Iterable[str]) -> dict[str, int]:
    """Those names that are of an array's elements, each with its number, in order."""
    found = (re.fullmatch(re.escape(array) + _NUMBER, name) for name in names)
    numbers = {match[0]: int("".join(match.groups(""))) for match in found if match}
    return dict(sorted(numbers.items(), key=lambda pair: pair[1]))


def array_of(name: str, arrays: Collection[str]) -> str | None:
    """The array of which a curve is an element, if it is one of those that are wanted."""
    named = name if name in arrays else None
    return next((array for array in _names(arrays) if elements(array, [name])), named)


def empty_elements(logs: Logs, arrays: Collection[str]) -> list[str]:
    """The elements that have no value at any depth."""
    own = {name: logs.curves[name].values for a in arrays for name in elements(a, logs.curves)}
    return [n for n, values in own.items() if values.dtype != object and np.isnan(values).all()]


def _names(arrays: Collection[str]) -> list[str]:
    """The name of each array, where its elements are listed in its place."""
    stems = [re.sub(f"{_NUMBER}$", "", name) for name in arrays]
    pairs = zip(arrays, stems, strict=True)
    return [*dict.fromkeys(stem if stems.count(stem) > 1 else name for name, stem in pairs)]


def kept_whole(runs: Sequence[Logs], arrays: Collection[str]) -> list[Logs]:
    """Runs that can be spliced curve by curve, without mixing their arrays at any depth."""
    whole = list(runs)
    for stem in _names(arrays) if len(runs) > 1 else ():
        first: dict[str, int] = {}
        for place, run in enumerate(whole):
            own = elements(stem, (n for n, c in run.curves.items() if c.values.dtype != object))
            first, curves = first or own, dict(run.curves)
            if own != first and own.keys() & first.keys():
                text = f"its {stem} was left out: it has {len(own)} elements, and an earlier run's"
                text += f" has {len(first)}. To use this one, list its file first."
                run.notes.append(Note("warning", located(text, run.file)))
                curves = {name: curve for name, curve in curves.items() if name not in own}
            elif own:
                holes = np.isnan([curves[name].values for name in own]).any(axis=0)
                for name in own:
                    values = np.where(holes, np.nan, curves[name].values)
                    curves[name] = curves[name]._replace(values=values)
            whole[place] = replace(run, curves=curves)
    return whole
