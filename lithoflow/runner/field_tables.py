"""The tables of the whole field, joined in sections of some tens of wells.

A section is stored like a stage's result. When a well changes, only its section is joined again.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from lithoflow.engine.registry import published_tables
from lithoflow.processes import mapped
from lithoflow.project.jobs import PUBLISH, RunContext
from lithoflow.storage import publication as publications
from lithoflow.storage import results
from lithoflow.storage.digests import digest_in_order, digest_of
from lithoflow.storage.packs import Changes
from lithoflow.storage.publication import Publication
from lithoflow.storage.results import Described
from lithoflow.storage.runs import Listing
from lithoflow.storage.store import Damaged, KeyParts, Output, Product, products_of
from lithoflow.storage.versions import Versions

SUMMARISED = ("wells", "summary", "messages")
"""The tables that the summary of a run reads again. The others are not kept in memory."""
_MEAN_WELLS = 64
_SECTIONS_IN_PACK = 4


class FieldTables:
    """The tables that a listing shows. Making this stores the sections that are missing."""

    def __init__(self, context: RunContext, listing: Listing) -> None:
        self.store = store = context.store
        sections = {digest_of(_parts(context, section)): section for section in _sections(listing)}
        self.keys = list(sections)
        missing = [section for key, section in sections.items() if not store.find(PUBLISH, key)]
        starts = range(0, len(missing), _SECTIONS_IN_PACK)
        groups = [missing[start : start + _SECTIONS_IN_PACK] for start in starts]
        store.packs.save_index()
        for changes in mapped(partial(_store_sections, context), groups):
            store.packs.changes |= changes
        store.packs.save_index()
        self.products: dict[str, list[Product]] = {}
        """For each table, its part of each section."""
        for key in self.keys:
            if (manifest := store.find(PUBLISH, key)) is None:
                raise Damaged("the stored tables of the field are missing or damaged")
            for product in products_of(PUBLISH, key, manifest):
                self.products.setdefault(product.name, []).append(product)
        self._joined: dict[str, Described] = {}

    def __getitem__(self, name: str) -> Described:
        table = self._joined.get(name)
        table = table or results.joined([*map(self.store.table, self.products[name])])
        if name in SUMMARISED:
            self._joined[name] = table
        return table

    @cached_property
    def versions(self) -> Versions:
        """The versions that computed what the tables show."""
        table = self["versions"][0]
        return [*map(list, dict.fromkeys(zip(table["PACKAGE"], table["VERSION"], strict=True)))]

    def digest(self, name: str) -> str:
        """Stands for the content of a table."""
        return digest_of([product.digest for product in self.products[name]])


def _sections(listing: Listing) -> Iterator[Listing]:
    """A section ends at a well that its name picks, so one more well moves no other section."""
    section: Listing = []
    for entry in listing:
        section.append(entry)
        if int(digest_in_order(entry[0]), 16) % _MEAN_WELLS == 0 or entry is listing[-1]:
            yield section
            section = []


def _parts(context: RunContext, section: Listing) -> KeyParts:
    shown = {"listing": digest_of(section), "tables": sorted(published_tables())}
    return KeyParts(code=context.code[PUBLISH], parameters={}, inputs={}, files=[], context=shown)


def _store_sections(context: RunContext, sections: Sequence[Listing]) -> Changes:
    store = context.store.for_worker()

    def published(section: Listing) -> Iterator[tuple[Publication, str | None]]:
        for _, name, file in section:
            if (publication := publications.load(store, name)) is None:
                raise Damaged("the record of a well is missing or damaged")
            yield publication, file if publications.has_curves(publication) else None

    for section in sections:
        tables = results.field_tables(store, published(section), published_tables())
        parts = _parts(context, section)
        store.put(PUBLISH, digest_of(parts), parts, Output({}, {}, tables, {}, [], []))
    store.packs.flush()
    return store.packs.changes
