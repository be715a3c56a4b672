"""Bringing ``results/report/`` up to date: only pages whose results changed are written."""

import contextlib
import copy
import fnmatch
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from lithoflow import __version__
from lithoflow.errors import located
from lithoflow.formats.names import file_stems
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.plots import Plots, built_in
from lithoflow.processes import mapped
from lithoflow.report import pages, rendering
from lithoflow.report.field import Field
from lithoflow.report.published import Frame, TablesByWell, read_curves, read_tables
from lithoflow.report.topics.composite import DRAWN
from lithoflow.report.topics.inventory import coverage_of
from lithoflow.report.well import Well
from lithoflow.storage.digests import DigestCache, digest, digest_of
from lithoflow.storage.folder import Folder
from lithoflow.storage.ownership import OwnFiles

FOLDER = "report"
_RECORD = "built.json"
_FEWEST_GROUPS, _MOST_IN_GROUP = 16, 50  # of wells, which a process takes at once
_PACKAGE = Path(__file__).parent

Built = tuple[Mapping[str, str | bytes], Any]
"""Files by name, and what the field's page needs to know of them."""


@dataclass(frozen=True)
class Report:
    """Where the report starts, and which of its pages had to be written."""

    index: str
    written: list[str]
    kept: list[str]
    notices: list[str]
    warnings: Sequence[str] = ()


def build(
    results: Folder,
    name: str,
    depth_unit: str,
    spare: Folder | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    plots: Plots | None = None,
) -> Report:
    """Write the report of a project's results. Raises InputError if there are none.

    A page that was changed or damaged is copied to ``spare`` before it is written again.
    ``progress`` is told how many wells are done, and of how many.
    """
    tables = read_tables(results, depth_unit)
    plots = plots or built_in()
    site = _Site(results, [name, depth_unit, _code_digest()], spare)
    by_well = TablesByWell(tables)
    stems = file_stems(tables["wells"]["WELL"].tolist())
    site.own.check(["index.html", _RECORD, *(f"wells/{stem}.html" for stem in stems.values())])
    site.update("assets", version("plotly"), _assets)

    def update_wells(wells: Sequence[tuple[Any, ...]]) -> _Updates:
        part = site.part()
        for well, status, file in wells:
            blank = Well(well, stems[well], status, depth_unit, Frame(), by_well.of(well), plots)
            key = [plots.digest, blank.tables.digest, part.digest_of_result(file)]
            make = partial(_well_files, results, name, blank, file)
            part.update(f"wells/{blank.stem}.html", key, make)
        return part.updates()

    wells = list(tables["wells"].rows("WELL", "STATUS", "FILE"))
    size = min(len(wells) // _FEWEST_GROUPS + 1, _MOST_IN_GROUP)
    groups = [wells[start : start + size] for start in range(0, len(wells), size)]
    for number, updates in enumerate(mapped(update_wells, groups), 1):
        site.take(updates)
        progress(min(number * size, len(wells)), len(wells))
    facts = {well: site.entries[f"wells/{stem}.html"]["facts"] for well, stem in stems.items()}
    coverage = {well: each["coverage"] for well, each in facts.items()}
    field = Field(name, depth_unit, tables, stems, coverage)
    for file, (key, page) in pages.field_pages(field).items():
        site.update(file, [key, tables.versions], partial(_field_files, field, file, page))
    return replace(site.finish(plots), warnings=list(_undrawn(plots, list(facts.values()))))


def has_plots(results: Folder, plots: Plots) -> bool:
    """Whether the report was last built with these plots."""
    record = _parsed(_ReportFiles(results / FOLDER, None).read(_RECORD) or b"")
    return record.get("plots") == plots.digest


def _undrawn(plots: Plots, facts: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """A warning for each of the project's plots that lacks a curve, or that no well shows."""
    if not plots.lines:
        return
    known = {name for each in facts for name in each["coverage"]}
    drawn = {title for each in facts for title in each["drawn"]}
    # A built-in plot names more curves than most fields have.
    usual = built_in()
    kinds = usual.tracks, usual.crossplots, usual.histograms
    for title, plot, line in plots.declared():
        passed = {name for kind in kinds if title in kind for name in kind[title].names()}
        names = [n for n in dict.fromkeys(plot.names()) if n not in passed and n not in DRAWN]
        absent = [name for name in names if not fnmatch.filter(known, name)]
        texts = [f"no well has the curve {n} of '{title}'.{suggestion(n, known)}" for n in absent]
        if not absent and title not in drawn:
            texts = [f"no well has numbers to draw in '{title}'. Check its curves and its where."]
        yield from (located(text, Path(plots.file).name, line) for text in texts)


def _well_files(results: Folder, project: str, blank: Well, file: str | None) -> Built:
    curves = read_curves(results, file, blank.depth_unit) if file else Frame()
    well = replace(blank, curves=curves)
    page, data = pages.well_page(well)
    files = rendering.page(f"wells/{well.stem}.html", page, project, well.tables.versions)
    if data:
        files[f"wells/{well.stem}.js"] = rendering.log_script(well.stem, data)
    drawn = pages.titles(page, data) if well.plots.lines else []
    return files, {"coverage": coverage_of(well), "drawn": drawn}


def _field_files(field: Field, file: str, page: pages.FieldPage) -> Built:
    links = pages.links(field)
    return rendering.page(file, page(field), field.name, field.tables.versions, links), None


def _assets() -> Built:
    return {f"assets/{path.name}": path.read_bytes() for path in asset_files()}, None


def asset_files() -> list[Path]:
    """The scripts and styles that draw logs, plots and tables."""
    # Importing plotly is slow, and only the copy of plotly.js that it carries is needed.
    plotly = find_spec("plotly")
    assert plotly and plotly.origin
    library = Path(plotly.origin).parent / "package_data" / "plotly.min.js"
    return [*(_PACKAGE / "static").iterdir(), library]


def _code_digest() -> str:
    """Stands for the report's code, templates and scripts, and the science behind its lines."""
    paths = [*_PACKAGE.rglob("*"), *(_PACKAGE.parent / "science").rglob("*")]
    sources = sorted(path for path in paths if path.suffix in (".py", ".html", ".css", ".js"))
    return digest_of([__version__, *(digest(path.read_bytes()) for path in sources)])


class _ReportFiles(OwnFiles):
    """The report's files. Pages are signed, and the record has a checksum."""

    def is_signed(self, name: str, data: bytes | memoryview) -> bool:
        return (
            bool(_parsed(bytes(data))) if name == _RECORD else rendering.is_ours(name, bytes(data))
        )

    def adopt(self) -> dict[str, str]:
        entries = _parsed(self.read(_RECORD) or b"").get("entries", {}).values()
        files = {name: held for entry in entries for name, held in entry["files"].items()}
        if not files and self.is_signed("index.html", self.read("index.html") or b""):
            return dict.fromkeys([_RECORD, *_assets()[0]], "")
        return {name.removeprefix(f"{FOLDER}/"): held for name, held in files.items()}


def _parsed(data: bytes) -> dict[str, Any]:
    """The report's record; nothing if it is damaged."""
    with contextlib.suppress(ValueError, KeyError, TypeError, AttributeError):
        record: dict[str, Any] = json.loads(data)
        if record.pop("check") == digest_of(record):
            return record
    return {}


class _Updates(NamedTuple):
    """What a process did to some pages."""

    entries: dict[str, Any]
    written: list[str]
    digests: dict[str, list[Any]]
    notices: list[str]


class _Site:
    """The report's folder, with a record of what each page was made from."""

    def __init__(self, results: Folder, common: Any, spare: Folder | None) -> None:
        self.results, self.common = results, common
        self.own = _ReportFiles(results / FOLDER, spare)
        self.earlier = _parsed(self.own.read(_RECORD) or b"")
        self.digests = DigestCache(self.earlier.get("seen"))
        self.entries: dict[str, Any] = {}
        self.written: list[str] = []

    def part(self) -> "_Site":
        """The same folder with nothing done yet, for a process that will hand back its updates."""
        part = copy.copy(self)
        part.own = copy.copy(self.own)
        part.entries, part.written, part.own.notices = {}, [], []
        part.digests = DigestCache(self.earlier.get("seen"))
        return part

    def updates(self) -> _Updates:
        return _Updates(self.entries, self.written, self.digests.entries, self.own.notices)

    def take(self, updates: _Updates) -> None:
        self.entries |= updates.entries
        self.written += updates.written
        self.digests.entries |= updates.digests
        self.own.notices += updates.notices

    def digest_of_result(self, file: str | None) -> str | None:
        with contextlib.suppress(OSError):  # reading the curves will say what is wrong
            return self.digests.digest(self.results, file) if file else None
        return None

    def update(self, name: str, inputs: Any, make: Callable[[], Built]) -> None:
        """Make a page's files, unless they are there and were made from ``inputs``."""
        key = digest_of([self.common, inputs])
        entry = self.earlier.get("entries", {}).get(name)
        if not (entry and entry["key"] == key and self._is_intact(entry["files"])):
            files, facts = make()
            signed = {
                file: content if isinstance(content, bytes) else rendering.signed(file, content)
                for file, content in files.items()
            }
            written = {f"{FOLDER}/{file}": held for file, held in self.own.write(signed).items()}
            entry = {"key": key, "files": written, "facts": facts}
            self.written.append(name)
        self.entries[name] = entry

    def finish(self, plots: Plots) -> Report:
        """Remove the pages that no longer belong, and save the record."""
        record = {"entries": self.entries, "seen": self.digests.entries, "plots": plots.digest}
        text = json.dumps({"check": digest_of(record), **record})
        self.own.write({_RECORD: text.encode()})
        files = [file for entry in self.entries.values() for file in entry["files"]]
        wanted = {_RECORD, *(file.removeprefix(f"{FOLDER}/") for file in files)}
        self.own.keep_only(wanted, ("*.html", "*.js", "wells/*.html", "wells/*.js"))
        names = [name for name in self.entries if name.endswith(".html")]
        written = set(self.written)
        return Report(
            self.results.path(f"{FOLDER}/index.html"),
            [name for name in names if name in written],
            [name for name in names if name not in written],
            self.own.notices,
        )

    def _is_intact(self, files: Mapping[str, str]) -> bool:
        return all(self.digests.holds(self.results, file, held) for file, held in files.items())
