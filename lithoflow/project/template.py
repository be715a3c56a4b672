"""A first project file for a folder of logs."""

import glob
import json
import re
from pathlib import Path

from lithoflow.errors import ProjectError
from lithoflow.parameters.project import FILE_NAME, VERSION
from lithoflow.project.folder_scan import Findings, FoundLogs, FoundTops, look_through


def write_starter(folder: Path) -> Findings:
    """Write a commented project file that runs as it is, and return what was found."""
    if not folder.is_dir():
        raise ProjectError("there is no such folder.", str(folder))
    if (project := folder / FILE_NAME).exists():
        raise ProjectError("there is a project file already. Edit it, or remove it.", str(project))
    found = look_through(folder)
    if not found.logs:
        reasons = "".join(f" {remark}" for remark in found.remarks[:3])
        raise ProjectError(
            f"there are no log files in this folder, or below it.{reasons}", str(folder)
        )
    text = _TEMPLATE.format(
        version=VERSION,
        name=_quoted(folder.resolve().name),
        depth_unit=found.depth_unit,
        logs="".join(f"\n  - {entry}" for entry in _log_entries(found)),
        tops=_tops(found.tops[0]) if found.tops else "# tops: tops.csv  # well, zone, depth",
        porosity=_porosity_method(found),
        wells=_wells(found),
    )
    project.write_text(text, encoding="utf-8")
    return found


def _log_entries(found: Findings) -> list[str]:
    """The files of wells that have several, by priority, then patterns for all the others."""
    spliced = [logs for files in found.wells.values() if files[1:] for logs in files]
    listed = {logs.file: logs for logs in spliced}
    others = [file for file in found.logs if file not in listed]
    patterns = _patterns(others, set(found.files) - set(found.logs))
    return [*map(_log_entry, listed.values()), *map(_quoted, patterns)]


def _log_entry(logs: FoundLogs) -> str:
    if logs.is_copy:
        return f"{{file: {_quoted(logs.file)}, well: {_quoted(logs.well)}}}"
    return _quoted(logs.file)


def _patterns(logs: list[str], not_logs: set[str]) -> list[str]:
    """Wildcards where they match nothing but logs, so that files added later are found too."""

    def kind(name: str) -> str:
        parent, suffix = Path(name).parent.as_posix(), Path(name).suffix.lower()
        return f"{glob.escape(parent)}/*{glob.escape(suffix)}".removeprefix("./")

    def is_plain(name: str) -> bool:
        # The next table that is put there may be of cores or tops.
        return kind(name) in mixed or Path(name).suffix.lower() not in (".las", ".dlis", ".lis")

    mixed = set(map(kind, not_logs))
    return list(dict.fromkeys(name if is_plain(name) else kind(name) for name in logs))


def _tops(tops: FoundTops) -> str:
    if tops.guessed_unit is None:
        return f"tops: {_quoted(tops.file)}"
    entry = f"file: {_quoted(tops.file)}, units: {{depth: {tops.guessed_unit}}}"
    return f"tops: {{{entry}}}  # the unit is guessed from the logs' depths"


def _wells(found: Findings) -> str:
    keys = {well: [f"survey: {_quoted(file)}"] for well, file in found.surveys.items()}
    for tops in found.tops[1:]:
        for well in tops.wells:
            keys.setdefault(well, []).append(_tops(tops))
    entries = ["\n    ".join([f"\n  {_quoted(well)}:", *keys[well]]) for well in sorted(keys)]
    return f"wells:{''.join(entries)}" if entries else "# wells:"


def _porosity_method(found: Findings) -> str:
    curves = [{name for logs in files for name in logs.curves} for files in found.wells.values()]
    density, sonic = (sum(log in names for names in curves) for log in ("RHOB", "DT"))
    return "sonic" if sonic > density else "density"


def _quoted(text: str) -> str:
    plain = re.fullmatch(r"\w[\w./*-]*", text) and text.lower() != "null"
    return text if plain else json.dumps(text, ensure_ascii=False)


_TEMPLATE = """\
# This runs as it is: `lithoflow run`. A line that starts with # is a comment; remove the # to
# set that value. Whatever you do not set is assumed or estimated, and a run lists it.
version: {version}
name: {name}
depth_unit: {depth_unit}  # of depths typed here without a unit, of the report and of exports

# Each file says which well it is of. A well's files are spliced, and the first has priority.
logs:{logs}
{tops}

parameters:
  # temperature: {{value: 90 degC, at_tvdss: 2500 m, gradient: 30 degC/km}}
  shale:
    method: linear  # or clavier, larionov_older, larionov_tertiary, stieber, neutron_density
    gr_clean: auto  # auto is estimated from each well's logs
    gr_shale: auto
  porosity:
    method: {porosity}  # density, sonic, neutron_density or formula
    # matrix: limestone  # sandstone is assumed: set this for a carbonate
    # shale_density: auto  # corrects PHIE for shale
  saturation:
    method: archie  # or modified_simandoux, indonesia, waxman_smits, dual_water
    rw: auto  # from the water leg; better, a measured value with rw_temperature
    # m: 2
    # n: 2
  # pay:
  #   net: VSH < 0.3 and PHIE > 0.1
  #   pay: SW < 0.55

# A zone or a well can have values of its own.
# zones:
#   ZONE NAME:
#     saturation: {{n: 2.2}}
{wells}
#   WELL NAME:
#     survey: survey.csv
#     datum_elevation: 25 m
#     parameters:
#       shale: {{gr_shale: 130}}
"""
