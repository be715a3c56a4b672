"""The store in ``.lithoflow/``: the only truth about what is cached.

Artifacts are named by their keys and never change. Every record is JSON with a format version
and a checksum, so a damaged one reads as absent.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, NotRequired, TypedDict

from numpy.typing import NDArray

from lithoflow.errors import Note, ProjectError
from lithoflow.storage.columns import (
    Column,
    Table,
    content_digest,
    from_parquet,
    from_parquets,
    is_missing,
    to_parquet,
)
from lithoflow.storage.digests import DigestCache, digest, digest_of
from lithoflow.storage.folder import Folder
from lithoflow.storage.versions import Versions, installed

FOLDER = ".lithoflow"
FORMAT = 1
CURVES = "curves"
# Any other fault is of the disk or the network, and must not pass for the loss of a record.
_ABSENT = (FileNotFoundError, NotADirectoryError, ValueError, LookupError, TypeError)


class Product(NamedTuple):
    """A reference to one stored curve or table."""

    stage: str
    key: str
    name: str
    digest: str
    empty: bool
    unit: str | None  # None for a table
    description: str

    @property
    def column(self) -> Column:
        """What a curve means."""
        return Column(self.unit or "", self.description)


class KeyParts(TypedDict):
    """Everything that a stage's result depends on. Its digest is the stage's key."""

    code: str
    parameters: dict[str, dict[str, Any]]  # by cell; "" is wherever no other cell is
    inputs: dict[str, str]
    files: list[str]
    context: dict[str, Any]


class Estimated(TypedDict):
    """What ``auto`` came to."""

    key: str
    scope: str
    value: float | None
    samples: int
    doubt: str | None
    low: float | None
    high: float | None
    source: str | None
    rock: NotRequired[list[str | None]]
    """The zone and lithology, if each has its own estimate."""


class Manifest(TypedDict):
    """What one run of a stage read, wrote and said."""

    parts: KeyParts
    products: list[list[Any]]
    stored: dict[str, str]
    sources: dict[str, str]
    notes: list[list[Any]]  # each a Note
    estimates: list[Estimated]
    skipped: str | None
    versions: NotRequired[Versions]  # release 1 stored none


@dataclass
class Output:
    """What a stage computed, before it is stored."""

    curves: Table
    columns: dict[str, Column]
    tables: dict[str, tuple[Table, dict[str, Column]]]
    sources: dict[str, str]
    notes: list[Note]
    estimates: list[Estimated]
    skipped: str | None = None


class Damaged(Exception):
    """An artifact is not what its manifest says. It has been dropped, so it will be recomputed."""


@dataclass(frozen=True)
class Store:
    """Artifacts by stage and key, and records by name."""

    folder: Folder

    def check_format(self) -> None:
        """Refuse a store that a later release wrote."""
        try:
            found = json.loads(self.folder.read("store.json"))["format"]
        except _ABSENT:
            return
        except OSError as error:
            raise ProjectError(
                f"cannot read the store: {error.strerror}.", self.folder.root
            ) from None
        if isinstance(found, int) and found > FORMAT:
            raise ProjectError(
                f"this store has format version {found}, and this lithoflow reads version "
                f"{FORMAT}. Upgrade lithoflow.",
                self.folder.root,
            )

    def create(self) -> None:
        """Mark the folder as a store, unless it is one."""
        if self.record("store") is None:
            self.folder.write(".gitignore", b"*\n")
            self.put_record("store", {})

    def record(self, name: str) -> Any:
        """The content of a record; None if it is missing or damaged."""
        try:
            record = json.loads(self.folder.read(f"{name}.json"))
            sound = record["format"] == FORMAT and record["checksum"] == digest_of(
                record["content"]
            )
        except _ABSENT:
            return None
        return record["content"] if sound else None

    def put_record(self, name: str, content: Any) -> None:
        """Write a record."""
        record = {"format": FORMAT, "checksum": digest_of(content), "content": content}
        self.folder.write(f"{name}.json", json.dumps(record).encode())

    def manifest(self, stage: str, key: str) -> Manifest | None:
        """The manifest of an artifact, whether or not its files are sound."""
        manifest: Manifest | None = self.record(_artifact(stage, key))
        return manifest

    def find(self, stage: str, key: str, digests: DigestCache) -> Manifest | None:
        """The manifest of an artifact whose files are all as they were written."""
        manifest = self.manifest(stage, key)
        if manifest is None or key_of(manifest["parts"]) != key:
            return None
        stored = manifest["stored"].items()
        sound = all(digests.holds(self.folder, _file(stage, key, part), d) for part, d in stored)
        return manifest if sound else None

    def put(self, stage: str, parts: KeyParts, output: Output, digests: DigestCache) -> Manifest:
        """Store what a stage computed. The manifest goes last, and makes the artifact exist."""
        key = key_of(parts)
        files = dict(output.tables)
        if output.curves:
            files[CURVES] = output.curves, output.columns
        products: list[list[Any]] = []
        for name, values in output.curves.items():
            column = output.columns[name]
            curve = digest_of([column.unit, content_digest(values)])
            products.append([name, curve, bool(is_missing(values).all()), *column])
        for name, (table, columns) in output.tables.items():
            content = [[k, columns[k], content_digest(values)] for k, values in table.items()]
            products.append([name, digest_of(content), not any(map(len, table.values())), None, ""])
        stored = {}
        for part, (table, columns) in files.items():
            data = to_parquet(table, columns, joinable=part != CURVES)
            stored[part] = digests.write(self.folder, _file(stage, key, part), data)
        manifest = Manifest(
            parts=parts,
            products=products,
            stored=stored,
            sources=output.sources,
            notes=[list(note) for note in output.notes],
            estimates=output.estimates,
            skipped=output.skipped,
            versions=installed(),
        )
        self.put_record(_artifact(stage, key), manifest)
        return manifest

    def curves(self, products: Mapping[str, Product]) -> Table:
        """The values of curves, reading each artifact once. Raises Damaged."""
        loaded: dict[tuple[str, str], Table] = {}
        for stage, key in dict.fromkeys(product[:2] for product in products.values()):
            names = {p.name for p in products.values() if p[:2] == (stage, key)}
            loaded[stage, key] = from_parquet(self._read(stage, key, CURVES), names)[0]
        return {name: loaded[p.stage, p.key][p.name] for name, p in products.items()}

    def table(self, product: Product) -> tuple[dict[str, NDArray[Any]], dict[str, Column]]:
        """A table and the meaning of its columns. Raises Damaged."""
        return from_parquet(self._read(product.stage, product.key, product.name))

    def tables(
        self, products: Iterable[Product]
    ) -> Iterator[tuple[Table, dict[str, Column], list[int]]]:
        """Many tables, as ``from_parquets`` joins them. Raises Damaged."""
        return from_parquets(self._read(p.stage, p.key, p.name) for p in products)

    def _read(self, stage: str, key: str, part: str) -> bytes:
        manifest = self.manifest(stage, key)
        try:
            data = self.folder.read(_file(stage, key, part))
        except FileNotFoundError:
            data = b""
        if manifest is None or digest(data) != manifest["stored"][part]:
            self.folder.remove(f"{_artifact(stage, key)}.json")
            raise Damaged(f"the stored result of {stage} is missing or damaged")
        return data


def key_of(parts: KeyParts) -> str:
    """A stage's key."""
    return digest_of(parts)


def products_of(stage: str, key: str, manifest: Manifest) -> list[Product]:
    """References to what an artifact holds."""
    return [Product(stage, key, *entry) for entry in manifest["products"]]


def _artifact(stage: str, key: str) -> str:
    return f"artifacts/{stage}/{key}"


def _file(stage: str, key: str, part: str) -> str:
    return f"{_artifact(stage, key)}.{part}.parquet"
