"""Which stored curve or table each name stands for, as a well's steps go by."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from lithoflow.engine.graph import provides
from lithoflow.engine.registry import is_always_renamed, is_computed, is_table, matches, stages
from lithoflow.engine.steps import Step
from lithoflow.storage.store import Product

OF_WELL = "@"
"""In the field's namespace, a well's table is ``name@well``."""


class Cause(NamedTuple):
    """Why a name is not known: a stage has yet to run, or has failed."""

    stage: str
    failed: bool


class Namespace:
    """The products so far, and the names whose steps have not given any."""

    def __init__(
        self, products: Mapping[str, Product], unsettled: Mapping[str, Cause], steps: Iterable[Step]
    ) -> None:
        self.products = dict(products)
        self.unsettled = dict(unsettled)
        self._reserved = {"WELL", "STALE", *(name for step in steps for name in step.claimed)}

    def add(self, step: Step, products: Iterable[Product]) -> None:
        """Take in what a step wrote."""
        for product in products:
            name, earlier = product.name, self.products.get(product.name)
            if step.stage.is_added or name in step.claimed or _is_own(step.name, name):
                self.products[name] = product
            elif earlier and step.stage.prepares:
                self._keep_raw(name, earlier)
                self.products[name] = product._replace(description=earlier.description)
            else:
                self.products[self._free(name)] = product

    def postpone(self, step: Step, cause: Cause) -> None:
        """Record that what a step writes is not known."""
        for name in step.writes:
            self.unsettled[name] = cause
            if step.stage.prepares and not is_table(name) and "*" not in name:
                self.unsettled[f"{name}_RAW"] = cause

    def awaited(self, step: Step) -> dict[str, Cause]:
        """The names that a step reads and that are not known yet, each with the cause."""
        pairs = _provided(tuple(self.unsettled), step.reads)
        return {name: self.unsettled[written] for written, name in pairs}

    def inputs(self, step: Step) -> dict[str, Product]:
        """What a step reads, of what there is. A curve without a single value is not there."""
        found = {}
        for wanted in step.reads:
            if wanted in self.products:
                found[wanted] = self.products[wanted]
            elif "*" in wanted or (is_table(wanted) and step.stage.field_wide):
                found |= {n: p for n, p in self.products.items() if answers(n, wanted)}
        return {name: product for name, product in sorted(found.items()) if not product.empty}

    def _keep_raw(self, name: str, earlier: Product) -> None:
        raw = self.products.get(f"{name}_RAW")
        if raw and raw.name == name:
            return  # the first correction kept the original
        if raw:
            self.products[self._free(f"{name}_RAW")] = raw
        description = f"{earlier.description}, before correction"
        self.products[f"{name}_RAW"] = earlier._replace(description=description)

    def _free(self, name: str) -> str:
        while is_always_renamed(name) or name in self.products or name in self._reserved:
            name += "_IN"
        return name


@lru_cache(maxsize=1024)
def _provided(writes: tuple[str, ...], reads: tuple[str, ...]) -> list[tuple[str, str]]:
    """Each name that is written, with each of ``reads`` that it may be. Most wells ask alike."""
    return [(written, name) for written in writes for name in reads if provides((written,), name)]


@lru_cache(maxsize=8192)
def _is_own(stage: str, name: str) -> bool:
    """Whether a name is that of a table, or of a curve that the stage declares."""
    return is_table(name) or (is_computed(name) and matches(name, stages()[stage].outputs))


@lru_cache(maxsize=8192)
def answers(name: str, wanted: str) -> bool:
    """Whether the product called ``name`` is one that a step asks for as ``wanted``."""
    if is_table(wanted):
        return name.partition(OF_WELL)[0] == wanted
    if "*" in wanted and (is_table(name) or (is_computed(wanted) and not is_computed(name))):
        return False
    return matches(name, [wanted])


def lacking(needs: Iterable[str], inputs: Mapping[str, object]) -> list[str]:
    """Those of ``needs`` that ``inputs`` do not hold."""
    return [n for n in needs if n not in inputs and not any(answers(name, n) for name in inputs)]
