"""The commands ``history``, ``diff`` and ``clean``."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lithoflow.cli import options
from lithoflow.cli.terminal import remark, say, say_json, say_table
from lithoflow.errors import InputError, ProjectError, counted, listed

if TYPE_CHECKING:
    from lithoflow.results.diff import ZoneChange
    from lithoflow.storage.runs import Changes, RunRecord

_MOST_CHANGES = 6
_MOST_ROWS = 40


def history(
    project: options.Project = Path("."),
    publish: Annotated[
        int | None, typer.Option(metavar="RUN", help="Publish this run's results again.")
    ] = None,
    json: options.Json = False,
) -> None:
    """List the runs and their changes, or publish one again."""
    from lithoflow.project.locations import places
    from lithoflow.results import history as runs

    home = places(project)
    if publish is not None:
        runs.publish_again(home, publish, remark)
    kept = runs.history(home.store)
    if json:
        say_json({"runs": [{k: v for k, v in run.items() if k != "listing"} for run in kept]})
    elif publish is not None:
        say(f"The results in {home.results.root} are those of run {publish} again.")
        say("The project file is as it was, and the next run follows it.")
    elif not kept:
        say("There are no runs yet.")
    else:
        for index, run in enumerate(kept):
            _show_run(run, kept[index - 1] if index else None)


def _show_run(run: "RunRecord", before: "RunRecord | None") -> None:
    from lithoflow.storage.versions import in_words

    wells = counted(len(run["listing"]) - 1, "well")
    say(
        f"Run {run['number']}, {_when(run)}: {wells}, {counted(run['ran'], 'stage')} ran", "heading"
    )
    versions = in_words(run["versions"])
    if versions and (before is None or versions != in_words(before["versions"])):
        say(f"  Computed with {versions}")
    _show_changes(run["changes"], _MOST_CHANGES)
    if run["failed"]:
        say(f"  Failed: {listed([well or 'the field' for well in run['failed']], 6)}", "error")


def _when(run: "RunRecord") -> str:
    return f"{datetime.fromisoformat(run['time']).astimezone():%Y-%m-%d %H:%M}"


def _show_changes(changes: "Changes", most: int) -> None:
    from lithoflow.engine.rerun_reasons import CODE_CHANGED

    def rank(change: tuple[str, list[str]]) -> tuple[bool, bool, int]:
        text, wells = change
        # An upgrade touches every stage, and would crowd out what the user changed.
        return text.endswith(CODE_CHANGED), any(wells), -len(wells)

    widest = sorted(changes.items(), key=rank)
    for text, wells in widest[:most]:
        say(
            f"  {text} ({listed([w or 'the field' for w in wells])})" if any(wells) else f"  {text}"
        )
    if len(changes) > most:
        say(f"  ... and {len(changes) - most:,} more; --json lists all")


def diff(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[A] [B] [PROJECT]",
            help="Numbers from `history`. Without B, the latest run; without A, the one before.",
        ),
    ] = None,
    json: options.Json = False,
) -> None:
    """Compare the parameters, files and results of two runs."""
    from lithoflow.project.locations import places
    from lithoflow.results.diff import input_changes, zone_changes
    from lithoflow.results.history import two_runs
    from lithoflow.storage.store import Damaged

    chosen = [int(word) for word in arguments or () if word.isdecimal()]
    projects = [word for word in arguments or () if not word.isdecimal()]
    if len(chosen) > 2 or len(projects) > 1:
        raise ProjectError("diff takes up to two run numbers and a project: `lithoflow diff 3 5`.")
    home = places(projects[0] if projects else ".")
    old, new = two_runs(home.store, chosen)
    changes = input_changes(home.store, old["listing"], new["listing"], estimates=True)
    try:
        zones = zone_changes(home.store, old["listing"], new["listing"])
    except Damaged as error:
        raise InputError(f"these runs cannot be compared: {error}.") from None
    if json:
        rows = [zone._asdict() for zone in zones]
        say_json({"runs": [old["number"], new["number"]], "changes": changes, "zones": rows})
        return
    say(f"From run {old['number']} ({_when(old)}) to run {new['number']} ({_when(new)})", "heading")
    _show_changes(changes or {"no parameter, file or code differs": []}, _MOST_ROWS)
    say()
    _show_zones(zones, home.depth_unit)


def _show_zones(zones: list["ZoneChange"], unit: str) -> None:
    from lithoflow.formats.units import convert

    if not zones:
        say("Pay, net, porosity and saturation are the same in every zone.")
        return
    metre = float(convert(1.0, "m", unit))

    def cells(zone: "ZoneChange", measure: str, scale: float, digits: int) -> list[str]:
        old, new = ("-" if v is None else f"{v * scale:,.{digits}f}" for v in zone.values(measure))
        change = zone.change(measure)
        return [f"{old} -> {new}", "" if change is None else f"{change * scale:+z,.{digits}f}"]

    rows = [
        [
            *(zone.well, zone.zone),
            *(*cells(zone, "PAY", metre, 1), cells(zone, "NET", metre, 1)[1]),
            *(*cells(zone, "PHIE", 1, 3), *cells(zone, "SW", 1, 3)),
            "stale" if zone.stale else "",
        ]
        for zone in zones[:_MOST_ROWS]
    ]
    header = ["Well", "Zone", f"Pay ({unit})", "change", "Net change", "PHIE", "change", "SW"]
    say_table([*header, "change", ""], rows, right=range(2, 9))
    if len(zones) > _MOST_ROWS:
        say(f"... and {len(zones) - _MOST_ROWS:,} more; --json lists all")
    pays = [zone.values("PAY") for zone in zones if not zone.stale]
    total = sum((new or 0) - (old or 0) for old, new in pays) * metre
    but = ", without the stale ones" if len(pays) < len(zones) else ""
    say(f"\nPay changes by {total:+z,.1f} {unit} over {counted(len(pays), 'zone')}{but}.")


def clean(
    project: options.Project = Path("."),
    keep: Annotated[int, typer.Option(metavar="N", min=1, help="How many runs to keep.")] = 5,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would go.")] = False,
) -> None:
    """Free the stored results that none of the latest runs needs."""
    from lithoflow.project.locations import places
    from lithoflow.results.clean import clean as clean_store

    freed = clean_store(places(project).store, keep, dry_run, remark)
    gone = f"{counted(len(freed.runs), 'run')} and {counted(freed.files, 'file')}"
    if freed.files:
        say(f"{'Would delete' if dry_run else 'Deleted'} {gone}: {freed.bytes / 1e6:,.1f} MB.")
    else:
        say("There is nothing to delete.")
    kept = counted(len(freed.kept_runs), "run")
    say(f"The store keeps {kept}: {freed.kept_bytes / 1e6:,.1f} MB.")
