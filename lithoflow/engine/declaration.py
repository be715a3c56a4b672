"""What a stage declares."""

from abc import ABC
from collections.abc import Iterable, Mapping, Set
from fnmatch import fnmatchcase
from typing import ClassVar, Generic, NamedTuple, TypeVar

from lithoflow.parameters.sections import Section
from lithoflow.storage.columns import Column

S = TypeVar("S", bound=Section)

RESERVED = (
    *("ingest", "condition", "temperature", "edits", "quality", "environment", "screening"),
    *("normalisation", "normalisation_range", "normalisation_target", "lithology", "minerals"),
    *("estimates", "rock_samples", "field_rock", "water_samples", "field_water"),
    *("matrix_fit", "matrix_pool", "matrix_samples", "shale", "porosity", "saturation"),
    *("water_line", "water_line_pool", "water_line_samples", "fractures", "well_tests"),
    *("core", "core_comparison", "core_description", "core_wells", "reference"),
    *("permeability", "permeability_fit", "permeability_samples"),
    *("pay", "zone_groups", "uncertainty", "fluid_substitution", "lab", "gravity"),
    *("gravity_change", "gravity_comparison", "gravity_density", "gravity_model"),
    "gravity_reduction",
)
"""The stages and sections whose names, and curves, no project can have for its own.

Never add one: a project that is older than a new stage may already use its name.
"""

BEHIND_PAY = ("shale", "minerals", "porosity", "permeability", "saturation", "nmr_water")
"""The stages that pay runs again, to learn what rests on a rejected log or on an estimate.

It is then pay that warns of their doubtful estimates, where there is pay at stake.
"""


class TableKind(NamedTuple):
    """A table that a stage writes.

    A published one appears as ``results/<name>.parquet`` and ``.csv``, with all wells' rows.
    """

    description: str
    columns: Mapping[str, Column]
    published: bool = True


class Skip(Exception):
    """Raised by ``compute`` if the data cannot support the stage. The rest of the well goes on."""


class Stage(ABC, Generic[S]):
    """One cached step.

    Curves have upper-case names and tables lower-case ones. In a name that is read or declared,
    ``*`` stands for any text. ``compute`` is given only the keys, curves and tables that the
    methods below name, so whatever it depends on is in its cache key.
    """

    name: str
    order: ClassVar[int]
    """Its place in listings, and among stages that do not depend on each other."""
    settings: type[S]
    outputs: Mapping[str, Column] = {}
    """The curves that it computes. An input curve of such a name gets the suffix ``_IN``."""
    claims: ClassVar[tuple[str, ...]] = ()
    """Patterns of curves that it ``writes``, which rename an input only where it is on. All the
    ``outputs`` of a stage that is not RESERVED count too."""
    tables: ClassVar[Mapping[str, TableKind]] = {}
    default: bool = False
    """Whether it runs when the project file does not mention its section."""
    is_added: ClassVar[bool] = False
    """Whether a project adds it. A stage that replays others also replays those behind it."""
    may_read: frozenset[str] = frozenset()
    """Of an added stage: the curves that it reads anywhere in the project file."""
    prepares: ClassVar[bool] = False
    """Whether it is one of the stages that run first, in ``order``, and may rewrite curves."""
    on_logs: ClassVar[bool] = True
    """Whether it works on log depths. It then reads DEPTH, and is left out of unlogged wells."""
    named: ClassVar[bool] = False
    """Whether it needs the well's name, as to find its rows in a table for the whole field."""
    field_wide: ClassVar[bool] = False
    """Whether it runs once for the field, and not once for each well."""
    fitted: ClassVar[tuple[str, ...]] = ()
    """Keys whose ``auto`` is estimated apart in each of ``Well.rocks``. The stage then reads ZONE
    and LITH, and reports any doubts itself, since there can be many."""

    def claims_curve(self, name: str) -> bool:
        """Whether a name is its own only in the wells where it writes that curve."""
        patterns = self.claims if self.name in RESERVED else (*self.claims, *self.outputs)
        return any(fnmatchcase(name, pattern) for pattern in patterns)

    def applies(self, settings: S) -> bool:
        """Whether these settings call for this stage, of several that share a section."""
        return True

    def uses(self, settings: S) -> Iterable[str]:
        """The keys that affect the result, given the method chosen."""
        return self.settings.model_fields

    def needs(self, settings: S) -> Iterable[str]:
        """What it cannot do without. Curves in formulas are added, unless they are optional."""
        return ()

    def optional(self, settings: S) -> Iterable[str]:
        """What it reads if it is there."""
        return ()

    def writes(self, settings: S) -> Iterable[str]:
        """What it may write, given the method chosen."""
        return [*self.outputs, *self.tables]

    def replays(self, settings: S) -> Iterable[str]:
        """The stages that it runs again in memory, through ``Well.replays``."""
        return ()

    def calls_for(self, settings: S) -> Iterable[str]:
        """Sections that it turns on in a well, unless the user has turned them off."""
        return ()

    def beside_pins(self, settings: S, pinned: Set[str]) -> Iterable[tuple[str, str]]:
        """The values that keep its results the same once each ``section.key`` is pinned."""
        return ()
