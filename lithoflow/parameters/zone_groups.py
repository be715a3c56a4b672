"""Groups of zones, such as Hugin 1 to 3 within Hugin."""

from fnmatch import fnmatchcase
from typing import Annotated

from pydantic import BeforeValidator

from lithoflow.formats.names import zone_key
from lithoflow.parameters.sections import Section, as_list
from lithoflow.parameters.values import option


class ZoneGroups(Section):
    """Zones that are also given parameters, and summed, as one."""

    section = "zone_groups"
    zonal = False
    field_keys = {"zone_groups": "members"}

    members: dict[str, Annotated[tuple[str, ...], BeforeValidator(as_list)]] = option(
        {}, "For each group, its zones. In a name, * stands for any text."
    )

    def of(self, zone: str) -> list[str]:
        """The groups that a zone is in. One that has a group's own name is in that group."""
        return [
            group
            for group, members in self.members.items()
            if any(is_member(zone, name) for name in (group, *members))
        ]


def is_member(zone: str, name: str) -> bool:
    """Whether a name or a pattern in a group means a zone."""
    if "*" in name:
        return fnmatchcase(zone.casefold(), name.casefold().replace("[", "[[]"))
    return zone_key(zone) == zone_key(name)
