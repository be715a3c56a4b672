"""Reading ``results/``, with lengths in the project's depth unit."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError
from lithoflow.storage.columns import (
    Column,
    Table,
    content_digest,
    file_metadata,
    from_parquet,
    is_missing,
)
from lithoflow.storage.digests import digest, digest_of
from lithoflow.storage.folder import Folder
from lithoflow.storage.lengths import in_depth_unit
from lithoflow.storage.results import ADDED_CURVES, damaged
from lithoflow.storage.versions import in_words

Values = NDArray[Any]

_FEW_ROWS = 200  # which are digested sooner as text


@dataclass(frozen=True)
class Frame:
    """A published table, or some of its rows. It is false if it has none."""

    columns: Table = field(default_factory=dict)
    meanings: Mapping[str, Column] = field(default_factory=dict)
    name: str = ""
    added: tuple[str, ...] = ()
    """Of a well's curves, those that the project defines."""
    _filled: dict[str, bool] = field(default_factory=dict, init=False, compare=False)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, name: str) -> Values:
        """A column. One that was not published reads as missing throughout."""
        return self.columns[name] if name in self.columns else np.full(len(self), np.nan)

    def has(self, *names: str) -> bool:
        """Whether each of these columns holds a value somewhere."""
        for name in names:
            if name not in self._filled:
                self._filled[name] = name in self.columns and not is_missing(self[name]).all()
        return all(self._filled[name] for name in names)

    def matching(self, name: str) -> list[str]:
        """The columns with values that a name means. A ``*`` passes over renamed inputs."""
        if "*" not in name:
            return [name] if name in self.columns and self.has(name) else []
        start = name.partition("*")[0]
        names = (n for n in self.columns if n.startswith(start) and not n.endswith("_IN"))
        return [n for n in names if fnmatchcase(n, name) and self.has(n)]

    def unit(self, name: str) -> str:
        """The unit of a column."""
        return self.meanings[name].unit if name in self.meanings else ""

    def where(self, rows: Values | slice) -> "Frame":
        """The rows that a mask, indices or a slice pick."""
        return Frame({n: v[rows] for n, v in self.columns.items()}, self.meanings, self.name)

    def rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """The values of some columns row by row, with None for missing."""
        return zip(*(_cells(self[name]) for name in names), strict=True)

    def groups(self, *names: str) -> dict[Any, "Frame"]:
        """The rows of each of ``indices``."""
        return {key: self.where(np.array(rows)) for key, rows in self.indices(*names).items()}

    def indices(self, *names: str) -> dict[Any, list[int]]:
        """The rows by their value in one column, or their values in several, in order of entry."""
        indices: dict[Any, list[int]] = {}
        for index, key in enumerate(self.rows(*names)):
            indices.setdefault(key if len(names) > 1 else key[0], []).append(index)
        return indices

    def by(self, name: str) -> "Frame":
        """The rows in order of a column."""
        return self.where(np.argsort(self[name], kind="stable"))

    def first(self, name: str) -> Any:
        """The value of a column in the first row."""
        return next(self.where(slice(1)).rows(name))[0]

    @cached_property
    def digest(self) -> str:
        """Stands for the content. Empty columns do not count: other wells' rows bring them."""
        if len(self) > _FEW_ROWS:
            names = (name for name in self.columns if self.has(name))
            return digest_of({n: [content_digest(self[n]), *self.meanings[n]] for n in names})
        cells = {name: _cells(values) for name, values in sorted(self.columns.items())}
        filled = [(n, self.meanings[n], c) for n, c in cells.items() if c.count(None) < len(c)]
        return digest(repr(filled).encode(errors="backslashreplace"))


def _cells(values: Values) -> list[Any]:
    cells: list[Any] = values.tolist()
    return [cell if cell == cell else None for cell in cells] if values.dtype.kind == "f" else cells


class Tables(dict[str, Frame]):
    """Tables by name. One that was not published reads as empty."""

    def __missing__(self, name: str) -> Frame:
        return Frame(name=name)

    @property
    def digest(self) -> str:
        """Stands for the content of them all."""
        return digest_of({name: frame.digest for name, frame in self.items() if frame})

    @property
    def versions(self) -> str:
        """The versions that computed these results, in words; empty if none is known."""
        return in_words(self["versions"].rows("PACKAGE", "VERSION"))

    def only(self, names: Collection[str]) -> "Tables":
        """Those that have rows, and one of these names."""
        return Tables({name: frame for name, frame in self.items() if frame and name in names})

    def without(self, names: Collection[str]) -> "Tables":
        """Those that have rows, and none of these names."""
        return self.only(self.keys() - set(names))


class TablesByWell:
    """Finds a well's rows in each table, and copies them only when they are asked for."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._rows = {name: frame.indices("WELL") for name, frame in tables.items()}

    def of(self, well: str) -> Tables:
        """The tables in which a well has rows, cut to those."""
        own = {name: rows[well] for name, rows in self._rows.items() if well in rows}
        return Tables({n: self._tables[n].where(np.array(rows)) for n, rows in own.items()})


def read_tables(results: Folder, depth_unit: str) -> Tables:
    """Every table that a run published. Files that users put beside them are passed over."""
    tables = Tables()
    for file in results.find("*.parquet"):
        data, name = results.read(file), file.removesuffix(".parquet")
        if file_metadata(data).get("lithoflow.file") == file:
            tables[name] = _frame(results, data, depth_unit, name)
        elif results.find(f"{name}.csv") and not data.endswith(b"PAR1"):
            raise damaged(results, file)
    if "wells" not in tables:
        raise InputError("there are no results yet. Run the project first.", results.root)
    return tables


def read_curves(results: Folder, file: str, depth_unit: str) -> Frame:
    """A well's curves."""
    try:
        data = results.read(file)
        # Looking for the key is quicker than parsing the metadata of files that lack it.
        added = file_metadata(data).get(ADDED_CURVES, "") if ADDED_CURVES.encode() in data else ""
        return replace(_frame(results, data, depth_unit, ""), added=tuple(added.split()))
    except (OSError, ValueError):
        raise damaged(results, file) from None


def _frame(results: Folder, data: bytes, depth_unit: str, name: str) -> Frame:
    return Frame(*in_depth_unit(from_parquet(data), depth_unit, results), name)


def number(text: str | None) -> float:
    """The value of a parameter; NaN for a formula or a word."""
    try:
        return float(text or "")
    except ValueError:
        return np.nan
