"""The two kinds of stage. ``declaration`` has what they declare, and ``workspace`` their tools."""

from abc import abstractmethod

from lithoflow.engine.declaration import S, Stage
from lithoflow.engine.well import Depths, Well
from lithoflow.engine.workspace import Field
from lithoflow.science.estimates import Estimate


class WellStage(Stage[S]):
    """A stage that runs once for each well."""

    def estimate(self, key: str, depths: Depths[S]) -> Estimate:
        """The value of a key that is ``auto``, from the depths that it covers."""
        raise NotImplementedError(f"{self.name} cannot estimate {key}")

    @abstractmethod
    def compute(self, well: Well[S]) -> None:
        """Read from ``well`` and write to it."""


class FieldStage(Stage[S]):
    """A stage that runs once, on the small tables that wells extract for it.

    It runs if the field's own parameters call for it, or if any other stage reads what it writes.
    """

    field_wide = True
    on_logs = False

    @abstractmethod
    def compute(self, field: Field[S]) -> None:
        """Read from ``field`` and write to it."""
