"""Every file of a folder and of its archives, and what each holds."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path

from lithoflow.errors import InputError, listed
from lithoflow.formats.archives import Archive, is_archive, is_clutter
from lithoflow.formats.datasets.recognition import Content, recognise
from lithoflow.formats.logs.las.tops import has_tops
from lithoflow.formats.logs.reader import (
    LogOptions,
    Logs,
    format_of,
    identify,
    read_each_well,
    read_log_file,
)
from lithoflow.formats.source import Source, check_size
from lithoflow.project.file_names import stem_of
from lithoflow.project.input_files import open_archive
from lithoflow.project.log_files import LOG_SUFFIXES
from lithoflow.project.log_traits import BASIC_LOGS, LogTraits, repeats, traits_of
from lithoflow.storage import results
from lithoflow.storage.digests import digest
from lithoflow.storage.folder import Folder

INVENTORY = "lithoflow-inventory"
"""How the name of the file that accounts for all others starts."""
USED, LEFT_OUT = "Used", "Left out"
"""The titles of its lists of files."""

MOST_RESULTS_IN_LOGS = 2
"""A file with more computed curves than this is mainly an interpretation."""
PLAN = re.compile(
    r"(?i)(?<![a-z])(plan|plans|planned|proposal|proposed|prognos[ie]s|prognosed?)(?![a-z])"
)

_NOT_DATA = {
    "a document": "pdf doc docx odt rtf ppt pptx html htm md msg eml",
    "a picture": "png jpg jpeg tif tiff gif bmp svg cgm pds emf",
    "seismic data": "sgy segy zgy",
    "a map": "shp shx dbf prj kml kmz gpkg",
    "a program or its settings": "py ipynb exe dll sh bat yaml yml toml",
    "an archive other than zip: unpack it": "7z rar tar tgz bz2 xz zst",
}
_KIND_OF_SUFFIX = {f".{end}": kind for kind, ends in _NOT_DATA.items() for end in ends.split()}
_LOG_TITLE = re.compile(rb"(?i)\b(gr|gamma|rhob|nphi|dt|rt|ild|lld)\b")
_LARGEST_SMALL_TABLE = 50_000_000  # bytes; tops, surveys and cores are smaller
_WORKBOOKS = (b"PK", b"\xd0\xcf")
_UNKNOWN = "it holds no logs, tops, survey or cores that lithoflow recognises"


@dataclass(eq=False)
class Item:
    """A file, or a folder that was not entered, and what became of it."""

    path: str
    read: Callable[[], Source] | None = None
    digest: str = ""
    is_logs: bool = False
    is_table: bool = False
    logs: list[LogTraits] = field(default_factory=list)
    contents: list[Content] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """Why some or all of its logs cannot be read."""
    well: str | None = None
    """The well that it is given to, as it names none."""
    reason: str = ""
    """Why it is left out, if it has no use."""
    needs_attention: bool = False

    def leave_out(self, reason: str, *, needs_attention: bool = False) -> "Item":
        """Record why it is not used, and whether that may be a loss."""
        self.reason = reason.rstrip(".")
        self.needs_attention = needs_attention
        return self

    @property
    def computed(self) -> list[str]:
        """The curves in it that are of an earlier interpretation."""
        return list(dict.fromkeys(name for logs in self.logs for name in logs.computed))

    @cached_property
    def _by_well(self) -> dict[str, LogTraits]:
        return {logs.well: logs for logs in self.logs}

    def logs_of(self, well: str) -> LogTraits | None:
        """The logs of one of its wells or, without a name, of its only well."""
        return self._by_well.get(well) if well else next(iter(self.logs), None)

    def source(self) -> Source:
        """Its content, unpacked. Raises InputError."""
        assert self.read
        return self.read()


def scan(folder: Path) -> list[Item]:
    """Read every file that could be an input. A fault of one file is only ever that file's."""
    items = sorted(_items_in(folder, "", set()), key=lambda item: item.path)
    unnamed: list[Item] = []
    # Tables go first: they are the files that name no well, and the rest are compared with them.
    for item in sorted(items, key=lambda item: is_named_as_logs(item.path)):
        if item.reason:
            continue
        try:
            wells = _examine(item)
        except Exception as error:  # even a fault of our own must not hide the other files
            reason = f"lithoflow failed to read it ({type(error).__name__}: {error})"
            item.is_logs, item.logs, item.contents, wells = False, [], [], []
            item.leave_out(reason, needs_attention=True)
        for logs in wells:
            for other in unnamed if logs.well else ():
                probe = other.logs[0].probe
                if probe and not other.well and repeats(probe, logs):
                    other.well = logs.well
        if item.is_logs and len(item.logs) == 1 and item.logs[0].probe:
            unnamed.append(item)
    return items


def may_be_input(path: str) -> bool:
    """Whether a file's name leaves it worth reading."""
    return not _item(path, None).reason


def kinds_in(path: str, read: Callable[[], Source]) -> list[str]:
    """What one file holds: logs, other than an interpretation, and kinds of table."""
    item = Item(path, read)
    with suppress(Exception):  # a file that the project does not use must not stop a run
        _examine(item)
    kinds: list[str] = [] if PLAN.search(path) else [each.kind for each in item.contents]
    is_input = item.is_logs and len(item.computed) <= MOST_RESULTS_IN_LOGS
    return ["logs", *kinds] if is_input else kinds


def _items_in(root: Path, folder: str, entered: set[str]) -> Iterator[Item]:
    """``folder`` is empty, or ends with a slash."""
    entered.add(os.path.realpath(root / folder))
    try:
        with os.scandir(root / folder) as listing:
            # A folder is known by its own path before any link to it.
            entries = sorted(listing, key=lambda entry: (entry.is_symlink(), entry.name))
    except OSError as error:
        reason = f"this folder cannot be listed: {error.strerror}"
        yield Item(folder or "./").leave_out(reason, needs_attention=True)
        return
    for entry in entries:
        path = folder + entry.name
        if os.path.isdir(entry):
            if reason := _why_not_entered(entry, path, entered):
                yield Item(f"{path}/").leave_out(reason)
            else:
                yield from _items_in(root, f"{path}/", entered)
        elif os.path.exists(entry) and not os.path.isfile(entry):
            yield Item(path).leave_out("it is not an ordinary file")
        elif (item := _item(path, partial(Source.open, root / path, path))).reason:
            yield item
        else:
            yield from _members(root, path) if is_archive(path) else [item]


def _why_not_entered(entry: os.DirEntry[str], path: str, entered: set[str]) -> str:
    if entry.name.startswith(".") or entry.name == "__MACOSX":
        return "it is a hidden folder"
    if path == results.FOLDER or os.path.exists(os.path.join(entry, "wells.parquet")):
        return "it is a folder for results"
    return "it is a link to a folder that is listed" if os.path.realpath(entry) in entered else ""


def _item(path: str, read: Callable[[], Source] | None) -> Item:
    item, name = Item(path, read), path.rpartition("/")[2]
    if is_clutter(path) or "/." in f"/{path}":
        return item.leave_out("it is a hidden file, or a program's lock file")
    if name.startswith(INVENTORY):
        return item.leave_out("it is an earlier inventory")
    if re.search("[\ud800-\udfff]", path):
        reason = "its name is not valid Unicode. Rename it"
        return item.leave_out(reason, needs_attention=True)
    if kind := _KIND_OF_SUFFIX.get(os.path.splitext(name.lower().removesuffix(".gz"))[1]):
        return item.leave_out(f"it is {kind}", needs_attention="archive" in kind)
    return item


def _members(root: Path, path: str) -> Iterator[Item]:
    try:
        check_size((root / path).stat().st_size, path)
        names = _archive(root / path).files
    except (InputError, OSError) as error:
        cause = error.cause if isinstance(error, InputError) else f"{error.strerror}"
        yield Item(path).leave_out(cause, needs_attention=True)
        return
    if not names:
        yield Item(path).leave_out("this archive is empty")
    for name in names:
        yield _item(f"{path}/{name}", partial(_read_member, root / path, name, f"{path}/{name}"))


def _read_member(archive: Path, member: str, name: str) -> Source:
    return Source.in_archive(_archive(archive), member, name)


def _archive(path: Path) -> Archive:
    folder = Folder(str(path.parent))
    return open_archive(folder, path.name, folder.stamp(path.name))


def is_named_as_logs(path: str) -> bool:
    return path.lower().endswith(LOG_SUFFIXES)


def _examine(item: Item) -> list[Logs]:
    """Find what a file holds, and return any logs."""
    item.is_logs = is_named_as_logs(item.path)
    try:
        source = item.source()
    except InputError as error:
        item.faults.append(str(error))
        item.leave_out(error.cause, needs_attention=True)
        return []
    if not (item.is_logs or source.data.strip()):
        item.leave_out("it is empty")
        return []
    item.digest, item.is_table = digest(source.data), format_of(source.data) == "table"
    wells = _wells_in(source, item.faults)
    item.logs = [traits_of(logs) for logs in wells]
    if item.is_logs or not item.is_table:
        item.is_logs = True
        with suppress(InputError):
            item.contents = recognise(source) if has_tops(source) else []
        return wells
    contents = recognise(source) if len(source.data) <= _LARGEST_SMALL_TABLE else []
    if any(logs.are_logs for logs in item.logs) and not _is_of_cores(item, contents):
        item.is_logs = True
        # A workbook may have other tables on other sheets.
        if source.data.startswith(_WORKBOOKS):
            own = item.logs[0]
            item.contents = [each for each in contents if not own.may_pass_for(each.kind)]
        return wells
    if any(logs.are_results for logs in item.logs):
        leave_out_interpretation(item)
    elif item.faults and not contents and _LOG_TITLE.search(source.data[:2048]):
        item.leave_out(f"it may be logs, but: {item.faults[0]}", needs_attention=True)
    else:
        item.leave_out(_UNKNOWN).contents = contents
    item.faults.clear()
    return []


def _is_of_cores(item: Item, contents: list[Content]) -> bool:
    """A core is scanned for gamma ray and density at an even step, but that makes no log."""
    if any((logs.curves & BASIC_LOGS) - {"GR", "RHOB"} for logs in item.logs):
        return False
    has_plugs = any(each.kind == "core" for each in contents) and item.logs[0].may_pass_for("core")
    is_named = re.search(r"(?i)(?<![a-z])cores?(?![a-z])", stem_of(item.path))
    return bool(is_named) or (has_plugs and not item.logs[0].are_results)


def _wells_in(source: Source, faults: list[str]) -> list[Logs]:
    """The wells that can be read. In a file of several, one bad well leaves the others."""
    try:
        return read_each_well(source)
    except InputError as error:
        faults.append(str(error))
    wells: list[Logs] = []
    with suppress(InputError):
        if len(names := identify(source)) > 1:
            faults.clear()
            for name, _ in names:
                try:
                    wells.append(read_log_file(source, LogOptions(well=name)))
                except InputError as error:
                    faults.append(f"{name}: {error}")
    return wells


def leave_out_interpretation(item: Item) -> None:
    """Keep an earlier interpretation out of the input logs."""
    item.is_logs = False
    item.leave_out(f"it is an earlier interpretation ({listed(item.computed, 5)})")
