"""The parameters in force in one zone of a well, as the page lists them."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple, get_args, get_origin

import numpy as np

from lithoflow.errors import counted
from lithoflow.formats.units import convert
from lithoflow.parameters.formulas import as_typed
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import DEPTH, Quantity
from lithoflow.report.charts import Spec
from lithoflow.report.grids import symbol
from lithoflow.report.published import number
from lithoflow.report.well import Well, is_whole
from lithoflow.tasks.evaluation.rock_settings import SHARED_KEYS
from lithoflow.workbench.changes import Models, is_changeable
from lithoflow.workbench.session import Preview

_MAIN = ("shale", "porosity", "saturation", "pay")
_RULES = ("net", "pay")
_MAIN_WORDS = ("method", "shale_correction", *_RULES)
_SONIC = ("matrix_dt", "fluid_dt", "compaction")
_FORMULA = re.compile(r"(?![\[{]).*( [/<>]|\()")  # one that may be published otherwise than typed


class InForce(NamedTuple):
    """A row of the table ``parameters``."""

    stage: str = ""
    zone: str | None = None
    lith: str | None = None
    section: str = ""
    parameter: str = ""
    value: str | None = None
    unit: str | None = None
    origin: str = "unused"
    samples: float | None = None
    doubt: str | None = None
    low: float | None = None
    high: float | None = None
    source: str | None = None

    @property
    def text(self) -> str:
        """The value as it could be typed."""
        if np.isnan(value := number(self.value)):
            return self.value or ""
        return f"{value:.{4 if self.origin == 'estimated' else 10}g}"

    @property
    def evidence(self) -> str:
        """What an estimate rests on."""
        parts = [self.source, counted(self.samples, "sample") if self.samples else None]
        if self.low is not None and self.high is not None and self.low < self.high:
            parts.append(f"plausibly {self.low:.4g} to {self.high:.4g}")
        return "; ".join(filter(None, [*parts, self.doubt]))


def pieces(well: Well, zone: str | None) -> list[str]:
    """The pieces of a thick zone that have their own estimates, the longest last."""
    own = {name: rows for name, (of, rows) in well.parts.items() if of == zone != name}
    return sorted(own, key=lambda name: own[name].sum())


def in_force(
    well: Well, zone: str | None, piece: str = "", sections: Collection[str] = ()
) -> dict[tuple[str, str], InForce]:
    """By section and key, what holds in a zone, apart from lithologies with their own values.

    Where estimates differ along the zone, they are those of ``piece``, or else of the longest.
    Given ``sections``, it is only of those.
    """
    places = [None, zone, *([piece] if piece else pieces(well, zone))]
    here = [row for row in _rows(well, places, sections) if row.lith is None]
    whole = {row.stage for row in here if row.zone and is_whole([row.origin])}
    here = [row for row in here if row.zone or row.stage not in whole]
    here.sort(key=lambda row: (row.stage == row.section, places.index(row.zone)))
    return {(row.section, row.parameter): row for row in here}


def rows(preview: Preview, zone: str | None, models: Models) -> list[Spec]:
    """Each key that can be typed, of the sections that the well uses."""
    before, after = (in_force(well, zone) for well in preview)
    parts = pieces(preview.after, zone)
    local = [r for r in _rows(preview.after, [None, zone, *parts]) if r.lith or r.zone in parts]
    used = dict.fromkeys([*_MAIN, *sorted(section for section, _ in after)])
    is_sonic = not preview.after.curves.has("RHOB") or "sonic" in str(
        after.get(("porosity", "method"))
    )
    listed = []
    for model in (models[section] for section in used if section in models):
        for key in _keys(model):
            row, old = (each.get((model.section, key), InForce()) for each in (after, before))
            about = _about(model, key, row, preview.after.depth_unit)
            if not (about["range"] or about["choices"] or row.text[:1] not in "[{"):
                continue  # nested values are for an editor
            own = [r for r in local if (r.section, r.parameter) == (model.section, key)]
            others = {f"but {r.text} in {r.lith or r.zone}": 0 for r in own if r.text != row.text}
            is_main = key in _MAIN_WORDS or (about["range"] and (is_sonic or key not in _SONIC))
            is_used, is_changed = bool(row.stage or own), old.text != row.text
            listed.append(
                {
                    **about,
                    "value": row.text,
                    "before": old.text if is_changed else None,
                    "origin": row.origin,
                    "doubt": bool(row.doubt),
                    "evidence": "; ".join(filter(None, [row.evidence, *others])),
                    "main": is_changed or bool(model.section in _MAIN and is_used and is_main),
                }
            )
    return listed


def _rows(
    well: Well, places: list[str | None], sections: Collection[str] = ()
) -> Iterator[InForce]:
    table = well.tables["parameters"]
    pairs = zip(table["ZONE"].tolist(), table["SECTION"].tolist(), strict=True)
    wanted = [zone in places and (not sections or name in sections) for zone, name in pairs]
    here = table.where(np.array(wanted, bool))
    metres = float(convert(1.0, well.depth_unit, "m"))
    for row in map(InForce._make, here.rows(*map(str.upper, InForce._fields))):
        if row.value and _FORMULA.match(row.value):
            with suppress(SyntaxError):  # words, or a file's name
                row = row._replace(value=as_typed(row.value, metres))
        yield row


def _keys(model: type[Section]) -> list[str]:
    """A key that several sections share is listed once."""
    lent = {key.split(" as ")[-1] for keys in model.inherits.values() for key in keys}
    if model.section == "porosity":
        lent -= set(SHARED_KEYS)
    keys = [key for key in model.model_fields if key not in lent and is_changeable(model, key)]
    return sorted(keys, key=lambda key: key != "method")


def _about(model: type[Section], key: str, row: InForce, depth_unit: str) -> Spec:
    field = model.model_fields[key]
    quantity = next((each for each in field.metadata if isinstance(each, Quantity)), None)
    unit = quantity.unit if quantity else ""
    return {
        "section": model.section,
        "key": key,
        "description": field.description or "",
        "unit": symbol(row.unit or (depth_unit if unit == DEPTH else unit)),
        "range": quantity.range + (", or auto" if quantity.auto else "") if quantity else "",
        "choices": _choices(field.annotation),
        "wide": model.section == "pay" and key in _RULES,
    }


def _choices(annotation: Any) -> list[str]:
    if annotation is bool:
        return ["true", "false"]
    if get_origin(annotation) is Literal:
        return [str(choice) for choice in get_args(annotation)]
    if get_origin(annotation) in (tuple, dict, list):
        return []
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]
