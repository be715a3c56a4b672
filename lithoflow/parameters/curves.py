"""``curves`` under ``parameters``. Each curve in it is read as a section of its own."""

from collections.abc import Iterable
from typing import Annotated, Any, TypeAlias

from pydantic import PlainValidator, ValidationInfo

from lithoflow.errors import ProjectError
from lithoflow.formats import units
from lithoflow.parameters import formulas
from lithoflow.parameters.document import Block
from lithoflow.parameters.formulas import Formula

CURVES = "curves"
_SWITCHES = ("on", "off", "true", "false", "yes", "no")


def _expression(text: Any, info: ValidationInfo) -> Formula:
    if isinstance(text, str) and text.strip():
        metres = float(units.convert(1.0, (info.context or {}).get("depth_unit", "m"), "m"))
        if (formula := formulas.parse(text, metres_per_depth=metres)).kind != "text":
            return formula
    raise ValueError("a formula that gives numbers is needed here, such as PHIE * (1 - SW).")


Expression: TypeAlias = Annotated[Formula, PlainValidator(_expression)]
"""A formula that gives numbers, or a condition."""


def section_of(curve: str) -> str:
    """The name of a curve's section."""
    return f"{CURVES}.{curve.upper()}"


def with_curves_apart(layer: Block, file: str, known: Iterable[str] = ()) -> Block:
    """A layer with a section for each curve. ``curves: off`` holds for all that are ``known``."""
    if CURVES not in layer:
        return layer
    found = Block()
    found.update(layer)
    found.lines.update(layer.lines)
    curves, at = found.pop(CURVES), found.lines.pop(CURVES)
    if isinstance(curves, str) and curves.lower() == "off":
        for section in (name for name in known if name.startswith(section_of(""))):
            found[section], found.lines[section] = curves, at
    elif isinstance(curves, Block):
        for name, line in curves.lines.items():
            if (section := section_of(name)) in found:
                raise ProjectError(f"the curve {name.upper()} is given twice.", file, line)
            entry = curves[name]
            if isinstance(entry, str) and entry.lower() not in _SWITCHES:
                entry = Block()
                entry["formula"], entry.lines["formula"] = curves[name], line
            found[section], found.lines[section] = entry, line
    elif curves is not None:
        example = "{HCPV: {formula: PHIE * (1 - SW), unit: fraction}}"
        raise ProjectError(f"curves takes names and formulas, as in {example}.", file, at)
    return found
