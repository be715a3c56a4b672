"""The chain of stages, parameters and files behind a published curve."""

import os
from dataclasses import dataclass, field

from lithoflow.errors import ProjectError
from lithoflow.formats.names import WellIndex
from lithoflow.parameters.document import suggestion
from lithoflow.project.locations import places
from lithoflow.storage import publication as publications
from lithoflow.storage.publication import Message, Parameter, Publication


@dataclass
class Link:
    """A stage, the curves or tables of it that were used, and what it used in turn."""

    stage: str
    names: list[str]
    parameters: list[Parameter] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    reads: dict[str, list[str]] = field(default_factory=dict)
    """The names that it read, by the stage that wrote them."""


@dataclass
class Lineage:
    """Where a curve came from: its own stage first, the files last."""

    well: str
    curve: str
    unit: str
    description: str
    stale: bool
    chain: list[Link]


def trace(project: str | os.PathLike[str], well: str, curve: str) -> Lineage:
    """The lineage of a curve as it stands in ``results/``."""
    cache = places(project).store
    if (record := cache.record("results")) is None:
        raise ProjectError("there are no results yet. Run the project first.")
    stored = {name: publication for name, publication, _ in record["listing"]}
    names = [name for name in stored if name is not None]
    name = WellIndex(dict.fromkeys(names, ())).match(well)
    if name is None or (publication := publications.load(cache, stored[name])) is None:
        raise ProjectError(f"there are no results for a well '{well}'.{suggestion(well, names)}")
    curves = publications.curves_of(publication)
    curve = curve if curve in curves else curve.upper()
    if curve not in curves:
        messages = (Message(*row) for row in publication["messages"])
        causes = [f" {m.stage}: {m.text}" for m in messages if m.level in ("error", "skipped")]
        hint = "".join(f"\n {cause}" for cause in causes) or suggestion(curve, curves)
        raise ProjectError(f"well {name} has no curve {curve}.{hint}")
    product = curves[curve]
    shared = publications.load(cache, stored.get(None))
    chain = _chain([publication, *([shared] if shared else [])], product.stage, product.name)
    stale = publication["status"] == "stale"
    return Lineage(name, curve, *product.column, stale, chain)


def _chain(published: list[Publication], stage: str, name: str) -> list[Link]:
    origins = {o["stage"]: (o, p) for p in reversed(published) for o in p["origins"]}
    links = {stage: Link(stage, [name])}
    waiting = [stage]
    while waiting:
        link = links[waiting.pop()]
        for read, writer in origins[link.stage][0]["reads"].items():
            link.reads.setdefault(writer, []).append(read)
            if writer in origins and writer not in links:
                links[writer] = Link(writer, [])
                waiting.append(writer)
            if writer in links and read not in links[writer].names:
                links[writer].names.append(read)
    for link in links.values():
        origin, publication = origins[link.stage]
        link.parameters = [Parameter(*r) for r in publication["parameters"] if r[0] == link.stage]
        link.messages = [Message(*row) for row in publication["messages"] if row[1] == link.stage]
        named = {name: origin["sources"].get(name.removesuffix("_IN")) for name in link.names}
        link.sources = [f"{name}: {text}" for name, text in named.items() if text]
        link.sources = link.sources or [f"reads the file {file}" for file in origin["files"]]
    order = list(reversed(origins))
    return sorted(links.values(), key=lambda link: (link.stage != stage, order.index(link.stage)))
