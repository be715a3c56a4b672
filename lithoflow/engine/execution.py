"""Running one stage on inputs in memory."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lithoflow.engine.declaration import Skip
from lithoflow.engine.well import Well
from lithoflow.engine.workspace import Call, Field, Workspace
from lithoflow.errors import Note
from lithoflow.storage.columns import Table
from lithoflow.storage.store import Output, Product, Store


def execute(call: Call) -> Output:
    """What the step computes. A Skip becomes an output that holds only the reason and notes."""
    stage: Any = call.step.stage
    workspace: Workspace[Any] = Field(call) if stage.field_wide else Well(call)
    try:
        with np.errstate(all="ignore"):  # missing samples are NaN, and pass through quietly
            stage.compute(workspace)
    except Skip as skip:
        return Output({}, {}, {}, {}, workspace.output.notes, workspace.output.estimates, str(skip))
    finally:
        # A well and its intervals refer to each other, which would keep their arrays alive.
        vars(workspace).pop("_intervals", None)
    output = workspace.output
    for name, values in output.curves.items():
        if values.dtype.kind == "f" and (infinite := np.isinf(values)).any():
            output.curves[name] = np.where(infinite, np.nan, values)
            text = f"{name} is infinite at {infinite.sum():,} depths, which are left missing."
            output.notes.append(Note("warning", text))
    return output


class Loader:
    """Reads products from the store, and keeps a well's curves while its steps run."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._curves: Table = {}  # by digest

    def keep(self, products: list[Product], output: Output) -> None:
        """Spare the next steps from reading back what was just computed."""
        self._hold({p.digest: output.curves[p.name] for p in products if p.unit is not None})

    def curves(self, products: Mapping[str, Product]) -> Table:
        """The curves among ``products``. They are shared, so they are read-only."""
        curves = {name: p for name, p in products.items() if p.unit is not None}
        self._hold(
            self.store.curves(
                {p.digest: p for p in curves.values() if p.digest not in self._curves}
            )
        )
        return {name: self._curves[product.digest] for name, product in curves.items()}

    def tables(self, products: Mapping[str, Product]) -> dict[str, Table]:
        """The tables among ``products``."""
        return {name: self.store.table(p)[0] for name, p in products.items() if p.unit is None}

    def _hold(self, curves: Table) -> None:
        for values in curves.values():
            values.flags.writeable = False
        self._curves |= curves
