"""Which plugs are fitted together."""

from collections.abc import Collection, Sequence

from lithoflow.errors import InputError
from lithoflow.formats.names import zone_key
from lithoflow.parameters.document import suggestion
from lithoflow.tasks.evaluation.special_core.tables import ALL_PLUGS


def by_rock_type(rock_types: Sequence[str | None]) -> dict[str, list[int]]:
    """The places of all plugs, and then of each rock type's, under its first spelling."""
    names = {zone_key(ALL_PLUGS): ALL_PLUGS}
    groups = {ALL_PLUGS: list(range(len(rock_types)))} if len(rock_types) else {}
    for at, name in enumerate(rock_types):
        if name and (first := names.setdefault(zone_key(name), name)) != ALL_PLUGS:
            groups.setdefault(first, []).append(at)
    return groups


def check_excluded(excluded: Sequence[str], plugs: Collection[str], section: str) -> None:
    """Refuse a name that is no plug's, since the plug that was meant would still count."""
    for name in excluded:
        if name not in plugs:
            hint = suggestion(name, list(plugs))
            raise InputError(f"{section}.exclude names '{name}', but no plug is so named.{hint}")
