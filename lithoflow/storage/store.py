"""The store in ``.lithoflow/``: the only truth about what is cached.

An artifact is what one run of a stage gave, and it never changes. A stage that is forced gives a
second artifact of the same key. The cache then takes the newest, and a reference takes the one
that has its digest.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, NotRequired, TypedDict

from lithoflow.errors import Note, ProjectError
from lithoflow.storage import format_1, records, stacks
from lithoflow.storage.columns import Column, Table, content_digest, is_empty
from lithoflow.storage.digests import digest_in_order
from lithoflow.storage.folder import Folder
from lithoflow.storage.json_text import as_json
from lithoflow.storage.packs import Damaged as Damaged
from lithoflow.storage.packs import Packs
from lithoflow.storage.records import FORMAT
from lithoflow.storage.versions import Versions, installed

FOLDER = ".lithoflow"
PUBLISH = "publish"
"""Writing results counts as a stage: its code has a digest, and joined tables are its artifacts."""
CURVES = "curves"
TABLES = "tables"
_NO_COLUMNS = digest_in_order([])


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
    """Everything that a stage's result depends on. The stage's key is a digest of it."""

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


class Store:
    """Artifacts by stage and key, and records by name."""

    def __init__(self, folder: Folder, packs: Packs | None = None) -> None:
        self.folder = folder
        self.packs = packs or Packs(folder)

    def for_worker(self) -> "Store":
        """The same store, for one group of wells. The run must have saved the index."""
        return Store(self.folder, Packs(self.folder, trusting=True))

    def check_format(self) -> None:
        """Refuse a store that a later release wrote."""
        try:
            found = json.loads(self.folder.read("store.json"))["format"]
        except records.ABSENT:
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
        """Mark the folder as a store of this format, which earlier releases then refuse."""
        if self.record("store") != {"format": FORMAT}:
            self.folder.write(".gitignore", b"*\n")
            self.put_record("store", {"format": FORMAT})

    def record(self, name: str) -> Any:
        """The content of a record; None if it is missing or damaged."""
        return records.read(self.folder, name)

    def put_record(self, name: str, content: Any) -> None:
        """Write a record."""
        records.write(self.folder, name, content)

    def find(self, stage: str, key: str) -> Manifest | None:
        """The manifest of the newest sound artifact of a key."""
        manifest: Manifest | None = self.packs.record(shelf(stage), key)
        return manifest

    def manifest(self, stage: str, key: str) -> Manifest | None:
        """The manifest of a key, in either format."""
        return self.find(stage, key) or format_1.manifest(self.folder, stage, key)

    def pack_of(self, stage: str, key: str, digests: set[str]) -> str | None:
        """The newest pack whose artifact of a key has curves and tables with all these digests."""
        for pack in self.packs.holding(shelf(stage), key):
            if _has_digests(self.packs.record_in(pack, key), digests):
                return pack
        return None

    def holds(self, stage: str, key: str, digests: set[str]) -> bool:
        """Whether there is such an artifact, in either format."""
        if self.pack_of(stage, key, digests):
            return True
        loose = format_1.manifest(self.folder, stage, key)
        return _has_digests(loose, digests) and format_1.is_sound(self.folder, stage, key)

    def put(self, stage: str, key: str, parts: KeyParts, output: Output) -> Manifest:
        """Add what a stage computed to the pack that ``packs.flush`` will write."""
        products: list[list[Any]] = []
        curves: stacks.Stack = {}
        tables: stacks.Stack = {}
        for name, values in output.curves.items():
            column = output.columns[name]
            content = digest_in_order([column.unit, content_digest(values)])
            products.append([name, content, is_empty(values), *column])
            curves[key, name, content] = stacks.as_row({name: values}, output.columns)
        for name, (table, columns) in output.tables.items():
            content = _NO_COLUMNS
            if table:
                row = stacks.as_row(table, columns)
                content = row.digest
                tables[key, name, content] = row
            products.append([name, content, not any(map(len, table.values())), None, ""])
        manifest = Manifest(
            parts=parts,
            products=products,
            sources=output.sources,
            notes=[list(note) for note in output.notes],
            estimates=output.estimates,
            skipped=output.skipped,
            versions=installed(),
        )
        line = as_json(manifest)
        pack = self.packs.unwritten(shelf(stage))
        pack.records[key] = line
        pack.parts.setdefault(CURVES, {}).update(curves)
        pack.parts.setdefault(TABLES, {}).update(tables)
        return manifest

    def curves(self, products: Mapping[str, Product]) -> Table:
        """The values of curves. Raises Damaged."""
        return {name: self._read(p, CURVES)[0][p.name] for name, p in products.items()}

    def table(self, product: Product) -> tuple[Table, dict[str, Column]]:
        """A table and the meaning of its columns. Raises Damaged."""
        return ({}, {}) if product.digest == _NO_COLUMNS else self._read(product, TABLES)

    def _read(self, product: Product, part: str) -> tuple[Table, dict[str, Column]]:
        stage, key, name, digest = product[:4]
        if row := self.packs.row(shelf(stage), part, (key, name, digest)):
            return stacks.as_table(row)
        if found := format_1.read(self.folder, stage, key, name, digest):
            return found
        raise Damaged(f"the stored result of {stage} is missing or damaged")


def shelf(stage: str) -> str:
    """The folder of a stage's packs."""
    return f"artifacts/{stage}"


def _has_digests(manifest: Manifest | None, digests: set[str]) -> bool:
    return manifest is not None and digests <= {product[1] for product in manifest["products"]}


def products_of(stage: str, key: str, manifest: Manifest) -> list[Product]:
    """References to what an artifact holds."""
    return [Product(stage, key, *entry) for entry in manifest["products"]]
