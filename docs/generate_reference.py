"""Write a page in reference/ for each section of the project file, from its stages' declarations.

A page depends on its own section alone, so that changes to different stages never conflict.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from lithoflow.engine.declaration import Stage
from lithoflow.engine.registry import field_sections, sections, stages
from lithoflow.engine.rerun_reasons import shown
from lithoflow.engine.steps import canonical
from lithoflow.parameters.files import File, TableFile
from lithoflow.parameters.sections import Entry, Section
from lithoflow.parameters.values import DEPTH, Quantity
from lithoflow.storage.columns import Column
from lithoflow.storage.results import RECORD_TABLES

FOLDER = Path(__file__).with_name("reference")
GENERATED = "<!-- Written by docs/generate_reference.py. Change the code, and run that. -->"


def pages() -> dict[str, str]:
    """The text of each page, by the name of its file."""
    parts = {f"{model.section}.md": _section_page(model) for model in sections()}
    parts["records.md"] = _records_page()
    return {
        name: "\n\n".join(filter(None, [GENERATED, *page])) + "\n" for name, page in parts.items()
    }


def index() -> str:
    """Every stage, curve and table, with a link to its page. Only the site has this."""
    stage_rows, curve_rows, table_rows = [], [], []
    for name, stage in stages().items():
        section = stage.settings.section
        page = f"reference/{section}.md"
        stage_rows.append([f"[`{name}`]({page})", f"`{section}`", _summary(stage)])
        for curve, column in stage.outputs.items():
            curve_rows.append([f"[`{curve}`]({page}#curves)", *column])
        for table, kind in stage.tables.items():
            if kind.published:
                table_rows.append([f"[`{table}`]({page}#table-{table})", kind.description])
    for table in RECORD_TABLES:
        table_rows.append(
            [f"[`{table}`](reference/records.md#table-{table})", "A record of the run."]
        )
    parts = [
        "## All stages",
        _table(["stage", "section", "does"], stage_rows),
        "## All computed curves",
        _table(["curve", "unit", "meaning"], sorted(curve_rows)),
        "## All tables",
        _table(["table", "holds"], sorted(table_rows)),
    ]
    return "\n\n".join(parts) + "\n"


def _section_page(model: type[Section]) -> Iterator[str]:
    own = [stage for stage in stages().values() if stage.settings is model]
    hidden = _inputs_of_others(model)
    keys = [key for key in model.model_fields if key not in hidden]
    curves = [
        [f"`{curve}`", *column, stage.name]
        for stage in own
        for curve, column in stage.outputs.items()
    ]

    yield f"# {model.section}"
    yield f"{_summary(model)} See also [how to read this page](../reference.md#reading-a-page)."
    yield "## Stages"
    yield _table(["stage", "runs", "does"], map(_stage_row, own))
    yield "## Keys"
    yield (_scope(model) + _inherited(model, hidden)).strip()
    rows = _keys(model, keys, _places(model), "", {})
    yield _table(["key", "default", "unit", "values", "meaning"], rows)
    if curves:
        yield "## Curves"
        yield _table(["curve", "unit", "meaning", "stage"], curves)
    tables = {name: kind for stage in own for name, kind in stage.tables.items()}
    for name, kind in tables.items():
        if kind.published:
            yield from _result_table(name, kind.description, kind.columns)


def _records_page() -> Iterator[str]:
    yield "# Records of a run"
    yield "Every run writes these tables, whichever stages it has."
    for name, columns in RECORD_TABLES.items():
        yield from _result_table(name, "", columns)


def _result_table(name: str, description: str, columns: Mapping[str, Column]) -> list[str]:
    rows = ([f"`{key}`", *column] for key, column in columns.items())
    return [f"## Table `{name}`", description, _table(["column", "unit", "meaning"], rows)]


def _stage_row(stage: Stage[Any]) -> list[str]:
    runs = "by default" if stage.default else "when set"
    if stage.field_wide:
        runs += ", field-wide"
    return [f"`{stage.name}`", runs, _summary(stage)]


def _scope(model: type[Section]) -> str:
    if model.section in field_sections():
        return "They are set for the field."
    if not model.zonal:
        return "They are set for the field or a well, not for a zone."
    return ""


def _places(model: type[Section]) -> dict[str, str]:
    """For each key that is written outside its section, its name there and the place."""
    places = {field: f"{key} (top level)" for key, field in model.field_keys.items()}
    for key, field in model.well_keys.items():
        place = "under a well or top level" if field in places else "under a well"
        places[field] = f"{key} ({place})"
    return places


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
        values = f"{quantity.range}, `auto`" if quantity.auto else quantity.range
        values += ", `plugs`" if quantity.plugs else ""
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
    FOLDER.mkdir(exist_ok=True)
    for old in FOLDER.glob("*.md"):
        old.unlink()
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
