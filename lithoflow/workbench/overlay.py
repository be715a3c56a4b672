"""A store that reads what runs have cached, and keeps what is computed in memory."""

from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass

from lithoflow.storage import stacks
from lithoflow.storage.columns import Column, Table
from lithoflow.storage.folder import Folder
from lithoflow.storage.json_text import from_json
from lithoflow.storage.packs import Contents, Packs
from lithoflow.storage.store import TABLES, KeyParts, Manifest, Output, Product, Store, shelf

MOST_BYTES = 300_000_000
"""Of curves, and again of tables."""


@dataclass(frozen=True)
class _ReadOnly(Folder):
    def remove(self, name: str) -> None:
        """A damaged pack is passed over, and left for a run to drop."""


class _Unwritten(Packs):
    """Packs that hand over what was last put, and never write it."""

    latest = Contents()

    def unwritten(self, shelf: str) -> Contents:
        self.latest = Contents()
        return self.latest


class Overlay(Store):
    """Nothing here reaches the disk. Curves are forgotten by ``trim``; tables are all kept."""

    packs: _Unwritten

    def __init__(self, store: Store) -> None:
        folder = _ReadOnly(store.folder.root)
        super().__init__(folder, _Unwritten(folder))
        self.table_bytes = 0
        self._curve_bytes = 0
        self._manifests: dict[tuple[str, str], Manifest] = {}
        self._curves: OrderedDict[tuple[str, str], Table] = OrderedDict()  # each by its digest
        self._tables: dict[str, stacks.Row] = {}

    def find(self, stage: str, key: str) -> Manifest | None:
        if (stage, key) in self._curves:
            self._curves.move_to_end((stage, key))
        if (stage, key) not in self._manifests and (manifest := super().find(stage, key)):
            self._manifests[stage, key] = manifest
        return self._manifests.get((stage, key))

    def put(self, stage: str, key: str, parts: KeyParts, output: Output) -> Manifest:
        super().put(stage, key, parts, output)
        pack = self.packs.latest
        for part, stack in pack.parts.items():
            for (_, name, digest), row in stack.items():
                if part == TABLES:
                    self._keep_table(digest, row)
                else:
                    self._keep_curves(stage, key, {digest: stacks.as_table(row)[0][name]})
        self._manifests[stage, key] = from_json(pack.records[key])
        return self._manifests[stage, key]

    def curves(self, products: Mapping[str, Product]) -> Table:
        for product in products.values():
            if product.digest not in self._curves.get(product[:2], ()):
                self._keep_curves(*product[:2], super().curves({product.digest: product}))
        return {name: self._curves[p[:2]][p.digest] for name, p in products.items()}

    def table(self, product: Product) -> tuple[Table, dict[str, Column]]:
        stage, key, name, digest = product[:4]
        if digest not in self._tables:
            if not (row := self.packs.row(shelf(stage), TABLES, (key, name, digest))):
                return super().table(product)
            self._keep_table(digest, row)
        return stacks.as_table(self._tables[digest])

    def trim(self) -> None:
        """Forget the artifacts whose curves were used longest ago. Call it only between walks."""
        while self._curve_bytes > MOST_BYTES:
            artifact, curves = self._curves.popitem(last=False)
            self._manifests.pop(artifact, None)
            self._curve_bytes -= sum(values.nbytes for values in curves.values())

    def _keep_curves(self, stage: str, key: str, curves: Table) -> None:
        kept = self._curves.setdefault((stage, key), {})
        self._curve_bytes += sum(values.nbytes for d, values in curves.items() if d not in kept)
        kept |= curves

    def _keep_table(self, digest: str, row: stacks.Row) -> None:
        self.table_bytes += 0 if digest in self._tables else row.values.nbytes
        self._tables[digest] = row
