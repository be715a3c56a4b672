"""Which tables of tops, surveys and cores in a folder are used, and for which wells."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from lithoflow.errors import InputError, listed
from lithoflow.formats.datasets.recognition import SPECIAL_CORE, Content
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.formats.datasets.tops import read_tops, states_depth_unit
from lithoflow.formats.tables import TableOptions
from lithoflow.parameters.files import TableFile
from lithoflow.project.field_tables import Share, shares_of
from lithoflow.project.file_names import WellFinder
from lithoflow.project.folder_scan import PLAN, Item

_NOUNS = {"tops": "tops", "survey": "a survey", "core": "core analyses"}

Spans = Mapping[str, tuple[float, float]]


class Choice(NamedTuple):
    """A table, the wells that it has, and what speaks for it."""

    item: Item
    wells: list[str]
    merit: tuple[float, ...] = ()
    guessed_unit: str | None = None
    is_contested: bool = False
    """Whether another table that is used has one of its wells too."""


class Tables:
    """Chooses among a folder's tables, and records why it leaves one out."""

    def __init__(
        self, items: Sequence[Item], finder: WellFinder, spans: Spans, depth_unit: str
    ) -> None:
        self._items, self._finder, self._spans, self._unit = items, finder, spans, depth_unit

    def tops(self) -> list[Choice]:
        """Those that have the most wells come first, then those with the most tops in the logs."""
        return self._choose("tops", self._weigh_tops)

    def surveys(self) -> list[Choice]:
        """The deepest comes first. A faulty one fails its well, which must not run as vertical."""
        return self._choose("survey", self._weigh_survey)

    def cores(self) -> list[Choice]:
        """The larger file comes first."""
        return self._choose("core", self._weigh_cores)

    def pressures(self) -> list[Choice]:
        """Every table counts, and so do the tests of wells that have no logs."""
        chosen: dict[str, Choice] = {}
        for item in self._items:
            for content in (each for each in item.contents if each.kind == "pressures"):
                if content.problem:
                    _leave_out(
                        item, f"it looks like pressures, but it is refused: {content.problem}"
                    )
                elif PLAN.search(item.path):
                    _leave_out(
                        item, "its path says that its pressures are a plan, and not measured"
                    )
                elif (first := chosen.setdefault(item.digest, Choice(item, [])).item) is not item:
                    _leave_out(item, f"it is the same as {first.path}", needs_attention=False)
        return list(chosen.values())

    def locations(self) -> Item | None:
        """The table that places the most wells."""
        counts = {
            item: sum(len(self._finder.named(name)) == 1 for name in content.wells)
            for item in self._items
            for content in item.contents
            if content.kind == "locations" and not (item.is_logs or PLAN.search(item.path))
        }
        return max(filter(counts.get, counts), key=counts.__getitem__, default=None)

    def point_out_special_core(self) -> None:
        """Say how to use such tables. They need the reservoir's fluids, or a choice of plugs."""
        for item in self._items:
            for kind in (each.kind for each in item.contents if each.kind in SPECIAL_CORE):
                advice = f"To fit them, list it under `{kind}` in the project file"
                _leave_out(item, f"it holds {SPECIAL_CORE[kind]}. {advice}")

    def _choose(
        self, kind: str, weigh: Callable[[Item, Content, dict[str, Share]], Choice]
    ) -> list[Choice]:
        candidates = []
        for item in self._items:
            if content := next((each for each in item.contents if each.kind == kind), None):
                try:
                    candidates.append(weigh(item, content, self._shares(item, content)))
                except InputError as error:
                    _leave_out(item, f"it looks like {_NOUNS[kind]}, but {error}")
        served: dict[str, Item] = {}
        chosen, contested = [], set()
        for choice in sorted(candidates, key=lambda choice: choice.merit, reverse=True):
            rivals = [served[well] for well in choice.wells if well in served]
            if len(rivals) < len(choice.wells):
                chosen.append(choice)
                contested.update(rivals)
                for well in choice.wells:
                    served.setdefault(well, choice.item)
            else:
                reason = f"{listed(choice.wells)} has {_NOUNS[kind]} in {rivals[0].path}"
                is_same = choice.item.digest == rivals[0].digest
                _leave_out(choice.item, reason, needs_attention=not is_same)
        return [choice._replace(is_contested=choice.item in contested) for choice in chosen]

    def _shares(self, item: Item, content: Content) -> dict[str, Share]:
        if PLAN.search(item.path) and content.kind != "core":
            raise InputError("its path says that it is a plan, and not what was drilled")
        if content.problem and content.kind != "survey":
            raise InputError(f"it is refused: {content.problem}")
        file = TableFile.model_construct(file=item.path)
        if shares := shares_of(file, dict.fromkeys(content.wells or [None]), self._finder):
            return shares
        if content.wells:
            raise InputError(f"there are no logs of {listed(content.wells)}")
        raise InputError(
            "neither it nor its name says which of the wells it is of. Put it under its well"
        )

    def _weigh_tops(self, item: Item, _: Content, shares: dict[str, Share]) -> Choice:
        """Tops that state no unit are in the one that puts most of them near the logs."""
        source = item.source()
        well_of = {name: well for well, share in shares.items() for name in share.names}

        def fitting(unit: str) -> list[str]:
            tops, _ = read_tops(source, TableOptions(), unit)
            spans = ((top, self._spans.get(well_of.get(top.well, ""))) for top in tops)
            return [
                well_of[top.well]
                for top, span in spans
                if span and 0.8 * span[0] <= top.depth <= 1.2 * span[1]
            ]

        is_stated = states_depth_unit(source)
        fits = {unit: fitting(unit) for unit in ((self._unit,) if is_stated else ("ft", "m"))}
        unit = max(fits, key=lambda unit: (len(fits[unit]), unit == self._unit))
        merit = len(set(fits[unit])), len(fits[unit])
        # With nothing to go by, the run warns that it assumes the project's unit.
        return Choice(item, list(shares), merit, unit if fits[unit] and not is_stated else None)

    def _weigh_survey(self, item: Item, content: Content, shares: dict[str, Share]) -> Choice:
        deepest = 0.0
        name = next(iter(shares.values())).names[0]
        try:
            deepest = read_survey(item.source(), TableOptions(well=name), self._unit).md[-1]
        except InputError as error:
            item.faults = [str(error)]
        else:
            item.faults = [content.problem] if content.problem else []
        return Choice(item, list(shares), (not item.faults, deepest))

    def _weigh_cores(self, item: Item, _: Content, shares: dict[str, Share]) -> Choice:
        return Choice(item, list(shares), (len(item.source().data),))


def _leave_out(item: Item, reason: str, *, needs_attention: bool = True) -> None:
    if not item.is_logs:
        item.leave_out(reason, needs_attention=needs_attention)
