"""What one well, or the field, shows in ``results/``: references into the store, and words."""

from typing import Any, Literal, NamedTuple, NotRequired, TypedDict

from lithoflow.storage.digests import DigestCache, digest_of
from lithoflow.storage.store import Product, Store
from lithoflow.storage.versions import NOT_RECORDED, Versions

Status = Literal["current", "stale", "none"]
"""Results are up to date; are those of an earlier run; or do not exist."""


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
    return {name: p for name, p in _products(publication).items() if p.unit is not None}


def tables_of(publication: Publication) -> dict[str, Product]:
    """The tables, by name."""
    return {name: p for name, p in _products(publication).items() if p.unit is None}


def versions_of(publication: Publication) -> Versions:
    """The versions that computed the results; none if there are no results."""
    return publication.get("versions", NOT_RECORDED) if publication["origins"] else []


def save(store: Store, publication: Publication) -> str:
    """Store a publication under its digest, and return that."""
    name = digest_of(publication)
    store.put_record(f"publications/{name}", publication)
    return name


def load(store: Store, name: str | None) -> Publication | None:
    """A stored publication; None if it is missing or damaged."""
    publication: Publication | None = store.record(f"publications/{name}") if name else None
    return publication


def is_intact(store: Store, publication: Publication) -> bool:
    """Whether the store still has everything that a publication refers to."""
    return all(store.find(o["stage"], o["key"], DigestCache()) for o in publication["origins"])


def _products(publication: Publication) -> dict[str, Product]:
    return {name: Product(*product) for name, *product in publication["products"]}
