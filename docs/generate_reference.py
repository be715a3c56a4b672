"""Write reference.md from the stages' declarations."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from lithoflow.engine.registry import field_sections, published_tables, sections, stages
from lithoflow.engine.rerun_reasons import shown
from lithoflow.engine.stage import FieldStage
from lithoflow.engine.steps import canonical
from lithoflow.parameters.files import File, TableFile
from lithoflow.parameters.sections import Entry, Section
from lithoflow.parameters.values import DEPTH, Quantity
from lithoflow.storage.results import RECORD_TABLES

PAGE = Path(__file__).with_name("reference.md")
KEYS = ["key", "default", "unit", "values", "meaning"]
TOP_LEVEL = {
    "version": ("`1`", "The format of the project file."),
    "name": ("", "The project's name, which heads the report."),
    "depth_unit": ("`m`", "`m` or `ft`: of bare depths typed here, of the report and of exports."),
    "store": ("`.lithoflow`", "The folder or URL of the cache."),
    "results": ("`results`", "The folder or URL of the results."),
    "tops": ("", "A [table](tables.md) of the tops of all wells."),
    "parameters": ("", "The sections below, for the field."),
    "zones": ("", "For a zone's name, its own sections and `lithologies`."),
    "lithologies": ("", "For a value of `LITH`, its own sections."),
    "wells": ("", "For a well's name, its inputs, `parameters`, `zones` and `lithologies`."),
}


def reference() -> str:
    """The whole page."""
    parts = [
        "# Reference",
        "Generated from the code by `docs/generate_reference.py`.",
        "## Stages",
        _table(["stage", "section", "runs", "does"], _stage_rows()),
        "## Top-level keys",
        "[The project file](project-file.md) says which value holds where several are set.",
        _table(["key", "default", "meaning"], _top_level_rows()),
        "## Parameters",
        "A key that names a table also takes the [options of tables](tables.md). `_sd` in a key, "
        "like `_SD` in a column, is one standard deviation, or standard error.",
        *(part for model in sections() for part in _section(model)),
        "## Computed curves",
        "[Log files](logs.md) has the standard input curves. `*` stands for any name.",
        _table(["curve", "unit", "meaning", "stage"], _curve_rows()),
        "## Tables",
        "A well's rows in a stage's table also have `WELL`, and all rows have `STALE`.",
    ]
    tables = {name: (kind.description, kind.columns) for name, kind in published_tables().items()}
    tables |= {name: ("", columns) for name, columns in RECORD_TABLES.items()}
    for name, (description, columns) in tables.items():
        rows = ([f"`{key}`", *column] for key, column in columns.items())
        parts += [f"### {name}", description, _table(["column", "unit", "meaning"], rows)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _stage_rows() -> Iterator[list[str]]:
    for name, stage in stages().items():
        runs = "by default" if stage.default else "when set"
        runs += ", field-wide" * isinstance(stage, FieldStage)
        yield [f"`{name}`", f"`{stage.settings.section}`", runs, _summary(stage)]


def _top_level_rows() -> Iterator[list[str]]:
    yield from ([f"`{key}`", *row] for key, row in TOP_LEVEL.items())
    for model in sections():
        link = f"An input of [{model.section}](#{model.section})."
        yield from ([f"`{key}`", "", link] for key in model.field_keys)


def _curve_rows() -> Iterator[list[str]]:
    for name, stage in stages().items():
        yield from ([f"`{curve}`", *column, name] for curve, column in stage.outputs.items())


def _section(model: type[Section]) -> list[str]:
    places = {field: f"{key} (top level)" for key, field in model.field_keys.items()}
    for key, field in model.well_keys.items():
        places[field] = f"{key} (under a well{' or top level' * (field in places)})"
    scope = "" if model.zonal else " It is set for the field or a well, not for a zone."
    scope = " It is set for the field." if model.section in field_sections() else scope
    hidden = _inputs_of_others(model)
    own = [key for key in model.model_fields if key not in hidden]
    rows = _keys(model, own, places, "", {})
    text = _summary(model) + scope + _inherited(model, hidden)
    return [f"### {model.section}", text, _table(KEYS, rows)]


def _inputs_of_others(model: type[Section]) -> set[str]:
    """Fields through which a section only sees a well's input that another section describes."""
    inputs = {field for other in sections() for field in other.well_keys.values()}
    inherited = {key for keys in model.inherits.values() for key in keys}
    untyped = {key for key, field in model.model_fields.items() if field.annotation is Any}
    return inputs & (inherited | untyped)


def _inherited(model: type[Section], hidden: set[str]) -> str:
    keys = dict.fromkeys(k for keys in model.inherits.values() for k in keys if k not in hidden)
    if not keys:
        return ""
    return f" Unless set here, these come from {' or '.join(model.inherits)}: {_names(keys)}."


def _keys(
    model: type[Entry],
    keys: Iterable[str],
    places: dict[str, str],
    prefix: str,
    seen: dict[tuple[str, str | None], str],
) -> Iterator[list[str]]:
    """A row for each key. Those that the section has described already share one."""
    repeated: dict[str, list[str]] = {}
    for key in keys:
        field = model.model_fields[key]
        if (first := seen.setdefault((key, field.description), prefix)) != prefix:
            repeated.setdefault(first, []).append(key)
            continue
        name, _, place = places.get(key, key).partition(" ")
        yield [f"`{prefix}{name}` {place}".strip(), *_described(field)]
        for entry in _within(field.annotation):
            if isinstance(entry, type) and issubclass(entry, Entry):
                yield from _keys(entry, _own_keys(entry), {}, f"{prefix}{name}.", seen)
    for first, names in repeated.items():
        where = f"in `{first.removesuffix('.')}`" if first else "above"
        yield [f"`{prefix}*`", "", "", "", f"As {where}: {_names(names)}."]


def _described(field: FieldInfo) -> list[str]:
    default = "required" if field.is_required() else ""
    if not default and (value := canonical(field.default)) not in (None, [], {}):
        default = f"`{shown(value)}`"
    choices = (a for a in _within(field.annotation) if get_origin(a) is Literal)
    unit, values = "", _names(choice for each in choices for choice in get_args(each))
    if quantity := next((m for m in field.metadata if isinstance(m, Quantity)), None):
        unit = "depth_unit" if quantity.unit == DEPTH else quantity.unit
        values = quantity.range + ", `auto`" * quantity.auto
    return [default, unit, values, field.description or ""]


def _own_keys(entry: type[Entry]) -> list[str]:
    """A table's keys are the same everywhere, and are described with tables."""
    common = [
        key for base in (File, TableFile) if issubclass(entry, base) for key in base.model_fields
    ]
    return [key for key in entry.model_fields if key not in common]


def _names(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _within(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _within(argument)


def _summary(thing: Any) -> str:
    return " ".join((thing.__doc__ or "").split("\n\n")[0].split())


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
