"""What one well, or the field, shows in ``results/``: references into the store, and words."""

from typing import Any, Literal, NamedTuple, NotRequired, TypedDict

from lithoflow.storage import format_1
from lithoflow.storage.digests import digest
from lithoflow.storage.json_text import as_json
from lithoflow.storage.packs import PUBLICATIONS
from lithoflow.storage.store import Product, Store
from lithoflow.storage.versions import NOT_RECORDED, Versions

Status = Literal["current", "stale", "none"]
"""Results are up to date; are those of an earlier run; or do not exist."""

_UNIT = 1 + Product._fields.index("unit")  # its place in a row of products


class Message(NamedTuple):
    """Something that a run has to say."""

    well: str | None
    stage: str | None
    level: str  # error, warning, skipped, assumed or info
    text: str
    code: str | None = None  # release 1 stored none
    at_stake: float | None = None


class Parameter(NamedTuple):
    """A value in force, and where it came from."""

    stage: str
    section: str
    zone: str | None
    lithology: str | None
    parameter: str
    value: str | None
    unit: str
    origin: str
    samples: int | None
    doubt: str | None
    low: float | None = None
    high: float | None = None
    source: str | None = None


class Origin(TypedDict):
    """The step behind some curves, and the stage that wrote each thing that it read."""

    stage: str
    key: str
    reads: dict[str, str]
    files: list[str]
    sources: dict[str, str]


class Publication(TypedDict):
    """Everything needed to write a well's results again. Rows are lists, as JSON has them."""

    well: str | None
    status: Status
    products: list[list[Any]]  # the published name, then a Product
    origins: list[Origin]
    parameters: list[list[Any]]
    messages: list[list[Any]]
    versions: NotRequired[Versions]


def curves_of(publication: Publication) -> dict[str, Product]:
    """The curves, by their published names."""
    return {row[0]: Product._make(row[1:]) for row in publication["products"] if _is_curve(row)}


def has_curves(publication: Publication) -> bool:
    """Whether it has a file of curves."""
    return any(row[0] == "DEPTH" for row in publication["products"])


def tables_of(publication: Publication) -> dict[str, Product]:
    """The tables, by name."""
    rows = publication["products"]
    return {row[0]: Product._make(row[1:]) for row in rows if not _is_curve(row)}


def versions_of(publication: Publication) -> Versions:
    """The versions that computed the results; none if there are no results."""
    return publication.get("versions", NOT_RECORDED) if publication["origins"] else []


def save(store: Store, publication: Publication) -> str:
    """Add a publication to the pack that ``packs.flush`` will write, and return its name."""
    line = as_json(publication)
    name = digest(line)
    if not store.packs.holds(PUBLICATIONS, name):
        store.packs.unwritten(PUBLICATIONS).records[name] = line
    return name


def load(store: Store, name: str | None) -> Publication | None:
    """A stored publication; None if it is missing or damaged."""
    if name is None:
        return None
    publication: Publication | None = store.packs.record(PUBLICATIONS, name)
    return publication or format_1.publication(store.folder, name)


def artifacts_of(publication: Publication) -> dict[tuple[str, str], set[str]]:
    """The stage and key of each artifact behind a publication, with the digests that it shows."""
    digests: dict[tuple[str, str], set[str]] = {
        (origin["stage"], origin["key"]): set() for origin in publication["origins"]
    }
    for product in (curves_of(publication) | tables_of(publication)).values():
        digests[product.stage, product.key].add(product.digest)
    return digests


def is_intact(store: Store, publication: Publication) -> bool:
    """Whether the store still has everything that a publication refers to, with its digests."""
    return all(store.holds(*at, digests) for at, digests in artifacts_of(publication).items())


def _is_curve(row: list[Any]) -> bool:
    return row[_UNIT] is not None
