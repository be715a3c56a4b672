"""The commands ``inspect`` and ``why``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lithoflow.cli import options
from lithoflow.cli.terminal import complain, say, say_json, say_table
from lithoflow.errors import InputError, ProjectError, counted

if TYPE_CHECKING:
    from lithoflow.formats.logs.reader import Logs
    from lithoflow.results.lineage import Link
    from lithoflow.storage.publication import Parameter


def inspect(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Log files.")],
    json: options.Json = False,
) -> None:
    """Show how log files are understood, and their problems."""
    from lithoflow.formats.logs.reader import read_each_well
    from lithoflow.formats.source import Source

    accounts: list[dict[str, Any]] = []
    for file in files:
        try:
            found = [_account(file, logs) for logs in read_each_well(Source.open(file))]
        except InputError as error:
            accounts.append({"file": str(file), "error": str(error)})
            complain(str(error))
            continue
        accounts += found
        for account in found if not json else ():
            _show_account(account)
    if json:
        say_json({"files": accounts})
    if any("error" in account for account in accounts):
        raise typer.Exit(1)


def _account(file: Path, logs: "Logs") -> dict[str, Any]:
    from lithoflow.storage.columns import is_missing

    curves = []
    for name, curve in logs.curves.items():
        values = curve.values[~is_missing(curve.values)]
        numeric = len(values) and values.dtype != object
        low, high = (float(values.min()), float(values.max())) if numeric else (None, None)
        entry = {"name": name, "unit": curve.unit, "samples": len(values), "min": low, "max": high}
        how = curve.how.replace(f"{file}, ", "")
        curves.append({**entry, "mnemonic": curve.mnemonic, "understood": how})
    notes = [note._asdict() for note in logs.notes]
    return {"file": str(file), "well": logs.well, "curves": curves, "notes": notes}


def _show_account(account: dict[str, Any]) -> None:
    well = f"well {account['well']}" if account["well"] else "no well name"
    say(
        f"{account['file']}: {well}, {counted(account['curves'][0]['samples'], 'depth')}", "heading"
    )
    rows = [
        [
            curve["name"],
            curve["unit"],
            f"{curve['samples']:,}",
            *("-" if curve[end] is None else f"{curve[end]:.6g}" for end in ("min", "max")),
            curve["understood"],
        ]
        for curve in account["curves"]
    ]
    say_table(["Curve", "Unit", "Samples", "Min", "Max", "Understood"], rows, right=(2, 3, 4))
    for note in account["notes"]:
        say(f"{note['level'].title()}: {note['text']}", note["level"])
    say()


def why(
    well: Annotated[str, typer.Argument(metavar="WELL", help="The well's name.")],
    curve: Annotated[str, typer.Argument(metavar="CURVE", help="A curve, such as SW.")],
    project: options.Project = Path("."),
) -> None:
    """Show the stages, parameters and files behind a curve."""
    from lithoflow.results.lineage import trace

    lineage = trace(project, well, curve)
    say(f"{lineage.curve} in {lineage.well}: {lineage.description} ({lineage.unit})", "heading")
    if lineage.stale:
        say("Stale: this is from an earlier run. See results/messages.csv.", "warning")
    elif _has_changed(project, lineage.well):
        say("The project has changed since these results. `lithoflow plan` says how.", "warning")
    for link in lineage.chain:
        _show_link(link)


def _has_changed(project: Path, well: str) -> bool:
    from lithoflow.project.jobs import prepare
    from lithoflow.results.staleness import outdated

    try:
        return well in outdated(prepare(project))
    except ProjectError:
        return True


def _show_link(link: "Link") -> None:
    from lithoflow.parameters.precedence import ZoneLithology

    say(f"\n{link.stage} gives {', '.join(link.names)}", "heading")
    everywhere = {
        p.parameter: _described(p) for p in link.parameters if not (p.zone or p.lithology)
    }
    by_cell: dict[str, list[str]] = {}
    for parameter in link.parameters:
        cell = str(ZoneLithology(parameter.zone, parameter.lithology))
        if cell and everywhere.get(parameter.parameter) != _described(parameter):
            by_cell.setdefault(cell, []).append(_described(parameter))
    for text in everywhere.values():
        say(f"  {text}")
    for cell, texts in by_cell.items():
        say(f"  in {cell}:")
        for text in texts:
            say(f"    {text}")
    for stage, names in link.reads.items():
        say(f"  reads {', '.join(names)} from {stage}")
    for source in link.sources:
        say(f"  {source}")
    for message in link.messages:
        say(f"  {message.level}: {message.text}", message.level)


def _described(parameter: "Parameter") -> str:
    origin = {"default": "assumed"}.get(parameter.origin, f"set for the {parameter.origin}")
    if parameter.samples:
        origin = f"estimated from {counted(parameter.samples, 'sample')}"
        origin += f"; {parameter.source}" if parameter.source else ""
    elif parameter.samples == 0:
        origin = "assumed: no samples to estimate it from"
    elif parameter.source:
        origin += f" in {parameter.source}"
    unit = f" {parameter.unit}" if parameter.unit not in ("", "fraction") else ""
    return f"{parameter.parameter}: {parameter.value or 'no value'}{unit} ({origin})"
