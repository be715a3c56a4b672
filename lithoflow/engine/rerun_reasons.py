"""Why a stage has to run: the difference between the parts of two keys, in words."""

from collections.abc import Mapping, Sequence
from typing import Any

from lithoflow.engine.namespace import OF_WELL
from lithoflow.engine.registry import stages
from lithoflow.errors import listed
from lithoflow.storage.store import KeyParts

CODE_CHANGED = "its code changed"
_MOST_NAMES = 6

Cells = Mapping[str, Mapping[str, str]]
"""By place and key, the cell of a parameter table that gives a value."""


def changes(
    old: KeyParts,
    new: KeyParts,
    files: Sequence[str],
    cells: Cells | None = None,
    *,
    inputs: bool = True,
) -> list[str]:
    """What differs, such as ``n 2.0 -> 2.45 in zone Hugin``. ``files`` names the new key's."""
    found = parameter_changes(old["parameters"], new["parameters"], cells)
    changed = [f for f, now in zip(files, new["files"], strict=True) if now not in old["files"]]
    if changed:
        found.append(f"the content of {listed(changed, _MOST_NAMES)} changed")
    elif old["files"] != new["files"]:
        found.append("its list of files changed")
    if inputs:
        # A zone that gets parameters of its own brings ZONE with it, which needs no mention.
        same_places = old["parameters"].keys() == new["parameters"].keys()
        aside = set() if same_places else {"ZONE", "LITH"} & (old["inputs"].keys() ^ new["inputs"])
        read = (
            {n: d for n, d in parts["inputs"].items() if n not in aside} for parts in (old, new)
        )
        found += _input_changes(*read)
        before, after = old["context"], new["context"]
        names = [name for name in after if before.get(name) != after[name]]
        if found:  # that a stage which it replays has changed then goes without saying
            names = [name for name in names if name not in stages()]
        found += [f"{name.replace('_', ' ')} changed" for name in names if name in before]
    if old["code"] != new["code"]:
        found.append(CODE_CHANGED)
    return found


def parameter_changes(
    old: Mapping[str, Mapping[str, Any]],
    new: Mapping[str, Mapping[str, Any]],
    cells: Cells | None = None,
) -> list[str]:
    """Each parameter that differs, with its old and new values and where."""
    all_places = list(dict.fromkeys([*new, *old]))
    where: dict[tuple[str, str], list[str]] = {}
    for place in all_places:
        tabled = cells.get(place, cells.get("", {})) if cells else {}
        for key, change in _differences(old.get(place, old[""]), new.get(place, new[""])):
            where.setdefault((change, f" ({tabled[key]})" if key in tabled else ""), []).append(
                place
            )
    return [change + _place(places, all_places) + cell for (change, cell), places in where.items()]


def shown(value: Any) -> str:
    """A parameter, as JSON holds it, the way users would type it."""
    match value:
        case None:
            return "none"
        case bool():
            return str(value).lower()
        case float():
            return repr(float(f"{value:.10g}"))
        case dict():
            given = {k: v for k, v in value.items() if v not in (None, [], {})}
            return "{" + ", ".join(f"{key}: {shown(item)}" for key, item in given.items()) + "}"
        case list():
            return "[" + ", ".join(map(shown, value)) + "]"
    return str(value)


def _differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[tuple[str, str]]:
    if bool(old) != bool(new):
        return [("", "off -> on" if new else "on -> off")]
    # Keys that only one side uses come and go with a change of method, which says enough.
    shared = [key for key in new if key in old and old[key] != new[key]]
    keys = shared or [key for key in {**old, **new} if old.get(key) != new.get(key)]
    return [(key, text) for key in keys for text in _difference(key, old.get(key), new.get(key))]


def _difference(key: str, old: Any, new: Any) -> list[str]:
    if key == "tops":
        old, new = ({zone or "base": top for zone, top in tops or ()} for tops in (old, new))
        if old == new:
            return ["tops changed"]
    if isinstance(old, dict) and isinstance(new, dict):
        names = [name for name in {**old, **new} if old.get(name) != new.get(name)]
        return [t for n in names for t in _difference(f"{key}.{n}", old.get(n), new.get(n))]
    if shown(old) == shown(new) and isinstance(old, list) and _lack_keys(old, new):
        return []  # a later release has more options, all unset
    # A file is in the key by its content, so a file without options shows as nothing.
    return [f"{key} {shown(old)} -> {shown(new)}".replace("{}", "given")]


def _lack_keys(old: list[Any], new: list[Any]) -> bool:
    pairs = zip(old, new, strict=True)
    return any(isinstance(a, dict) and a.keys() != b.keys() for a, b in pairs)


def _place(places: list[str], all_places: list[str]) -> str:
    if len(places) == len(all_places):
        return ""
    if "" in places:
        return f" outside {' and '.join(place for place in all_places if place not in places)}"
    return f" in {' and '.join(places)}"


def _input_changes(old: Mapping[str, str], new: Mapping[str, str]) -> list[str]:
    groups = {
        "{} changed": [name for name in new if name in old and old[name] != new[name]],
        "it now reads {}": [name for name in new if name not in old],
        "it no longer reads {}": [name for name in old if name not in new],
    }
    return [
        text.format(listed([name.replace(OF_WELL, " of ", 1) for name in names], _MOST_NAMES))
        for text, names in groups.items()
        if names
    ]
