"""The logs, tops and surveys that a folder holds."""

import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from lithoflow.errors import InputError, listed
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.formats.datasets.tops import looks_like_tops, read_tops, states_depth_unit
from lithoflow.formats.logs.channels import Floats
from lithoflow.formats.logs.reader import Logs, format_of, read_each_well, standard_curves
from lithoflow.formats.names import WellIndex, well_key
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions
from lithoflow.science.alignment import resample, usual_step
from lithoflow.science.lithology import apparent_matrix_density
from lithoflow.science.trajectory import true_vertical_depth
from lithoflow.storage import results

_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".asc", ".prn", ".xlsx", ".parquet"}
_LOG_SUFFIXES = {".las", ".dlis", ".lis"}
_BASIC_LOGS = {"GR", "SP", "RHOB", "NPHI", "DT", "RT"}
_LOG_TITLE = re.compile(rb"(?i)\b(gr|gamma|rhob|nphi|dt|rt|ild|lld)\b")
_SURVEY_WORD = re.compile(r"(?i)survey|deviation|directional|trajectory|direcional|trajet[oó]ria")
_LARGEST_TOPS = 20_000_000  # bytes
_LONGEST_STEP = 2.0  # m; sparser rows are stations or samples
_HEAD = 65536
_PROBES = 50
# Generic limits: the most that a clean sandstone reads, and the PEF above which mud is the cause.
_CLEAN_GR, _QUARTZ_GRAINS, _QUARTZ_PEF, _BARITE_PEF = 45, 2.68, 2.6, 6.0
_FEWEST_CLEAN = 20


@dataclass
class FoundLogs:
    """One well's logs in one file."""

    file: str
    well: str
    aliases: tuple[str, ...]
    span: tuple[float, float]
    curves: list[str]
    in_feet: bool
    is_carbonate: bool | None
    """Whether most of its clean rock is, if the logs can tell."""
    is_copy: bool = False
    """Whether the file names no well, but repeats the logs of this one."""


class FoundTops(NamedTuple):
    """A file of tops, the wells that it is used for, and how many of its tops fit their logs."""

    file: str
    wells: list[str]
    fitting: int
    guessed_unit: str | None


@dataclass
class Findings:
    """What a folder holds."""

    files: list[str]
    logs: list[str] = field(default_factory=list)
    wells: dict[str, list[FoundLogs]] = field(default_factory=dict)
    """Each well's logs, the most complete first."""
    tops: list[FoundTops] = field(default_factory=list)
    """The field's tops, then those of wells that it lacks."""
    surveys: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @property
    def spans(self) -> dict[str, tuple[float, float]]:
        """The first and last depth of each well, in m."""
        ends = {well: [end for f in files for end in f.span] for well, files in self.wells.items()}
        return {well: (min(depths), max(depths)) for well, depths in ends.items()}

    @property
    def depth_unit(self) -> str:
        """The unit of most wells' main file."""
        feet = sum(files[0].in_feet for files in self.wells.values())
        return "ft" if 2 * feet > len(self.wells) else "m"


class _Probe(NamedTuple):
    """A few samples of a file that names no well, by which to know a copy of it."""

    logs: FoundLogs
    depth: Floats
    values: Floats


def look_through(folder: Path) -> Findings:
    """Read every file that could be logs, tops or a survey."""
    found = Findings(_visible_files(folder))
    _find_logs(folder, found)
    _find_tops(folder, found)
    _find_surveys(folder, found)
    return found


def _visible_files(folder: Path) -> list[str]:
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return sorted(
        path.as_posix()
        for path in paths
        if results.FOLDER not in path.parts[:-1]
        and not any(p.startswith((".", "~$")) for p in path.parts)
    )


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _find_logs(folder: Path, found: Findings) -> None:
    entries: list[FoundLogs] = []
    probes: list[_Probe] = []
    # Tables go first: they are the files that name no well, and the rest are compared with them.
    for name in sorted(found.files, key=lambda name: _suffix(name) not in _TABLE_SUFFIXES):
        for logs in _logs_in(folder, name, found):
            depth = logs.curves["DEPTH"]
            span, feet = tuple(depth.values[[0, -1]]), depth.file_unit.lower().startswith("f")
            curves, rock = standard_curves(logs), _is_carbonate(logs)
            entry = FoundLogs(name, logs.well, logs.aliases, span, curves, feet, rock)
            entries.append(entry)
            if logs.well:
                _name_copies(logs, probes)
            elif entry.curves:
                probes.append(_probe(entry, logs))
    found.logs.sort()
    _group(entries, found)
    _report_carbonates(found)


def _logs_in(folder: Path, name: str, found: Findings) -> list[Logs]:
    try:
        with (folder / name).open("rb") as file:
            head = file.read(_HEAD)
    except OSError as error:
        found.remarks.append(f"{name} cannot be read, and was left out: {error.strerror}.")
        return []
    certain = _suffix(name) in _LOG_SUFFIXES or (head.strip() and format_of(head) != "table")
    if not certain and _suffix(name) not in _TABLE_SUFFIXES:
        return []
    try:
        wells = read_each_well(Source.open(folder / name, name))
    except InputError as error:
        if certain:
            found.logs.append(name)
            found.remarks.append(f"{error} That well will fail until this is mended.")
        elif _LOG_TITLE.search(head[:2048]):
            found.remarks.append(f"{error} That file was left out.")
        return []
    if not certain and not any(map(_are_logs, wells)):
        return []
    found.logs.append(name)
    return wells


def _are_logs(logs: Logs) -> bool:
    """Cores and surveys have depths too, and a table of cores may have a density."""
    basic = _BASIC_LOGS.intersection(standard_curves(logs))
    depth = logs.curves["DEPTH"].values
    step = usual_step(depth)
    regular = len(depth) > 1 and np.mean(np.abs(np.diff(depth) - step) < step / 10) > 0.9
    return step <= _LONGEST_STEP and (len(basic) > 2 or bool(regular and basic - {"RHOB"}))


def _is_carbonate(logs: Logs) -> bool | None:
    """By neutron and density, unless PEF says quartz; without those two, by PEF alone."""
    missing = np.full(len(logs.curves["DEPTH"].values), np.nan)
    gr, rhob, nphi, pef = (
        logs.curves[name].values if name in logs.curves else missing
        for name in ("GR", "RHOB", "NPHI", "PEF")
    )
    grains = apparent_matrix_density(rhob, nphi, fluid_density=1.0)
    by_pef = (pef > _QUARTZ_PEF) & (pef < _BARITE_PEF)
    carbonate = np.where(np.isnan(grains), by_pef, (grains > _QUARTZ_GRAINS) & ~(pef < _QUARTZ_PEF))
    clean = (gr < _CLEAN_GR) & (~np.isnan(grains) | (pef < _BARITE_PEF))
    return bool(carbonate[clean].mean() > 0.5) if clean.sum() >= _FEWEST_CLEAN else None


def _report_carbonates(found: Findings) -> None:
    verdicts = {
        well: next((f.is_carbonate for f in files if f.is_carbonate is not None), None)
        for well, files in found.wells.items()
    }
    if wells := [well for well, is_carbonate in verdicts.items() if is_carbonate]:
        names = listed(wells)
        found.remarks.append(
            f"Most clean rock in {names} reads as limestone or dolomite, but sandstone is assumed. "
            "If the reservoir is a carbonate, set `matrix` under `porosity`."
        )


def _probe(entry: FoundLogs, logs: Logs) -> _Probe:
    values = logs.curves[entry.curves[0]].values
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[:: max(len(rows) // _PROBES, 1)]
    return _Probe(entry, logs.curves["DEPTH"].values[rows], values[rows])


def _name_copies(logs: Logs, probes: list[_Probe]) -> None:
    for probe in probes:
        if (curve := logs.curves.get(probe.logs.curves[0])) and np.ptp(probe.values):
            there = resample(logs.curves["DEPTH"].values, curve.values, probe.depth, max_gap=1)
            if np.isclose(there, probe.values, rtol=1e-3).mean() > 0.5 and len(there) > 10:
                probe.logs.well, probe.logs.is_copy = logs.well, True


def _group(entries: list[FoundLogs], found: Findings) -> None:
    """A table is most often an export, so among equals it comes after the file that it is from."""
    groups: dict[str, list[FoundLogs]] = {}
    for entry in sorted(
        entries, key=lambda e: (e.is_copy, -len(e.curves), _suffix(e.file) != ".dlis", e.file)
    ):
        path = PurePosixPath(entry.file)
        key = well_key(entry.well or path.stem)
        if not entry.well and any(not other.well for other in groups.get(key, ())):
            key = well_key(str(path.with_suffix("")))
        groups.setdefault(key, []).append(entry)
        if entry.is_copy:
            found.remarks.append(f"{entry.file} names no well, but has the logs of {entry.well}.")
    for files in groups.values():
        path = PurePosixPath(files[0].file)
        name = files[0].well or path.stem
        name = str(path.with_suffix("")) if name in found.wells else name
        found.wells[name] = files
        if files[1:]:
            order = ", ".join(logs.file for logs in files)
            found.remarks.append(f"{name} is spliced from {order}, in that order of priority.")


def _find_tops(folder: Path, found: Findings) -> None:
    candidates = []
    for name in found.files:
        could_be = _suffix(name) in (_TABLE_SUFFIXES if name not in found.logs else {".las"})
        try:
            if could_be and (folder / name).stat().st_size <= _LARGEST_TOPS:
                source = Source.open(folder / name, name)
                candidates += [_tops_in(source, found)] if looks_like_tops(source) else []
        except InputError as error:
            found.remarks.append(f"{error} These tops were left out.")
    served: set[str] = set()
    for tops in sorted(candidates, key=lambda tops: (-len(tops.wells), -tops.fitting)):
        if wells := [well for well in tops.wells if well not in served]:
            served.update(wells)
            found.tops.append(tops._replace(wells=wells))
            whose = f" of {', '.join(wells)}" if len(found.tops) > 1 else ""
            remark = f"Tops{whose} are from {tops.file}."
            if tops.guessed_unit:
                remark += f" It states no unit; {tops.guessed_unit} fits the logs' depths best."
            found.remarks.append(remark)
        else:
            why = "its wells have other tops" if tops.wells else "it fits no well by name and depth"
            found.remarks.append(f"{tops.file} looks like tops, but is not used: {why}.")
    if not found.tops:
        found.remarks.append("No tops were found, so each well is one zone.")


def _tops_in(source: Source, found: Findings) -> FoundTops:
    """A file's tops in the unit that puts most of them near the logs."""
    aliases = {well: [a for f in files for a in f.aliases] for well, files in found.wells.items()}
    index, spans = WellIndex(aliases), found.spans
    only = next(iter(spans)) if len(spans) == 1 else None

    def fitting(unit: str) -> list[str]:
        tops, _ = read_tops(source, TableOptions(), unit)
        wells = [(index.match(top.well) if top.well else only, top.depth) for top in tops]
        return [w for w, depth in wells if w and 0.8 * spans[w][0] <= depth <= 1.2 * spans[w][1]]

    fits = {unit: fitting(unit) for unit in ("ft", "m")}
    unit = max(fits, key=lambda unit: (len(fits[unit]), unit == found.depth_unit))
    guess = None if states_depth_unit(source) else unit
    return FoundTops(source.name, sorted(set(fits[unit])), len(fits[unit]), guess)


def _find_surveys(folder: Path, found: Findings) -> None:
    """A survey seldom names its well, so file names tell: A-7_survey.txt, A-7_logs.las."""
    stems = {
        well: [re.sub(r"(?i)[\W_]logs?$", "", PurePosixPath(logs.file).stem) for logs in files]
        for well, files in found.wells.items()
    }
    index = WellIndex(stems)
    for name in found.files:
        stem = PurePosixPath(name).stem
        if name in found.logs or _suffix(name) not in _TABLE_SUFFIXES:
            continue
        if not _SURVEY_WORD.search(stem):
            continue
        try:
            well = index.match(_SURVEY_WORD.sub("", stem).strip(" _-."))
            survey = read_survey(Source.open(folder / name, name), TableOptions(), found.depth_unit)
            angles = {"inclination": survey.inclination, "azimuth": survey.azimuth}
            true_vertical_depth(survey.md[:1], station_depth=survey.md, tie_in_tvd=None, **angles)
        except (InputError, ValueError) as error:
            found.remarks.append(f"The survey {name} was left out: {str(error).rstrip('.')}.")
            continue
        if well is None or well in found.surveys:
            found.remarks.append(f"To use the survey {name}, put it under its well.")
        else:
            found.surveys[well] = name
            found.remarks.append(f"{name} is taken, by its name, as the survey of {well}.")
