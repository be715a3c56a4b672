"""Bringing ``results/report/`` up to date: only pages whose results changed are written."""

import contextlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from lithoflow import __version__
from lithoflow.formats.names import file_stems
from lithoflow.report import pages, rendering
from lithoflow.report.field import Field
from lithoflow.report.published import Frame, read_curves, read_tables
from lithoflow.report.topics.inventory import coverage_of
from lithoflow.report.well import Well
from lithoflow.storage.digests import DigestCache, digest, digest_of
from lithoflow.storage.folder import Folder

FOLDER = "report"
_RECORD = "built.json"
_PACKAGE = Path(__file__).parent

Built = tuple[Mapping[str, str | bytes], Any]
"""Files by name, and what the field's page needs to know of them."""


@dataclass(frozen=True)
class Report:
    """Where the report starts, and which of its pages had to be written."""

    index: str
    written: list[str]
    kept: list[str]


def build(results: Folder, name: str, depth_unit: str) -> Report:
    """Write the report of a project's results. Raises InputError if there are none."""
    tables = read_tables(results, depth_unit)
    site = _Site(results, [name, depth_unit, _code_digest()])
    site.update("assets", version("plotly"), _assets)
    by_well = tables.by_well()
    stems = file_stems(tables["wells"]["WELL"].tolist())
    coverage = {}
    for well, status, file in tables["wells"].rows("WELL", "STATUS", "FILE"):
        own = by_well[well]
        blank = Well(well, stems[well], status, depth_unit, Frame(), own)
        key = [own.digest, site.digest_of_result(file)]
        make = partial(_well_files, results, name, blank, file)
        coverage[well] = site.update(f"wells/{blank.stem}.html", key, make)
    field = Field(name, depth_unit, tables, stems, coverage)
    for file, (key, page) in pages.field_pages(field).items():
        site.update(file, [key, tables.versions], partial(_field_files, field, file, page))
    return site.finish()


def _well_files(results: Folder, project: str, blank: Well, file: str | None) -> Built:
    curves = read_curves(results, file, blank.depth_unit) if file else Frame()
    well = replace(blank, curves=curves)
    page, data = pages.well_page(well)
    files = rendering.page(f"wells/{well.stem}.html", page, project, well.tables.versions)
    if data:
        files[f"wells/{well.stem}.js"] = rendering.log_script(well.stem, data)
    return files, coverage_of(well)


def _field_files(field: Field, file: str, page: pages.FieldPage) -> Built:
    links = pages.links(field)
    return rendering.page(file, page(field), field.name, field.tables.versions, links), None


def _assets() -> Built:
    files = {f"assets/{path.name}": path.read_bytes() for path in (_PACKAGE / "static").iterdir()}
    # Importing plotly is slow, and only the copy of plotly.js that it carries is needed.
    plotly = find_spec("plotly")
    assert plotly and plotly.origin
    library = Path(plotly.origin).parent / "package_data" / "plotly.min.js"
    return {**files, "assets/plotly.min.js": library.read_bytes()}, None


def _code_digest() -> str:
    """Stands for the report's code, templates and scripts, and the science behind its lines."""
    paths = [*_PACKAGE.rglob("*"), *(_PACKAGE.parent / "science").rglob("*")]
    sources = sorted(path for path in paths if path.suffix in (".py", ".html", ".css", ".js"))
    return digest_of([__version__, *(digest(path.read_bytes()) for path in sources)])


class _Site:
    """The report's folder, with a record of what each page was made from."""

    def __init__(self, results: Folder, common: Any) -> None:
        self.results, self.common = results, common
        self.earlier = self._read_record()
        self.digests = DigestCache(self.earlier.get("seen"))
        self.entries: dict[str, Any] = {}
        self.written: list[str] = []

    def digest_of_result(self, file: str | None) -> str | None:
        with contextlib.suppress(OSError):  # reading the curves will say what is wrong
            return self.digests.digest(self.results, file) if file else None
        return None

    def update(self, name: str, inputs: Any, make: Callable[[], Built]) -> Any:
        """Make a page's files, unless they are there and were made from ``inputs``."""
        key = digest_of([self.common, inputs])
        entry = self.earlier.get("entries", {}).get(name)
        if not (entry and entry["key"] == key and self._is_intact(entry["files"])):
            files, facts = make()
            written = {}
            for file, content in files.items():
                data = content if isinstance(content, bytes) else rendering.signed(file, content)
                path = f"{FOLDER}/{file}"
                written[path] = self.digests.write(self.results, path, data)
            entry = {"key": key, "files": written, "facts": facts}
            self.written.append(name)
        self.entries[name] = entry
        return entry["facts"]

    def finish(self) -> Report:
        """Remove the pages that no longer belong, and save the record."""
        wanted = {file.casefold(): file for e in self.entries.values() for file in e["files"]}
        for pattern in ("*.html", "*.js", "wells/*.html", "wells/*.js"):
            for file in self.results.find(f"{FOLDER}/{pattern}"):
                if self._is_left_over(file, wanted.get(file.casefold())):
                    self.results.remove(file)
        record = {"entries": self.entries, "seen": self.digests.entries}
        text = json.dumps({"check": digest_of(record), **record})
        self.results.write(f"{FOLDER}/{_RECORD}", text.encode())
        names = [name for name in self.entries if name.endswith(".html")]
        written = set(self.written)
        return Report(
            self.results.path(f"{FOLDER}/index.html"),
            [name for name in names if name in written],
            [name for name in names if name not in written],
        )

    def _is_left_over(self, file: str, namesake: str | None) -> bool:
        # Where the file system ignores case, a wanted page may be listed in an earlier spelling.
        if namesake and self.results.stamp(file) == self.results.stamp(namesake):
            return False
        return rendering.is_ours(file.removeprefix(f"{FOLDER}/"), self.results.read(file))

    def _is_intact(self, files: Mapping[str, str]) -> bool:
        return all(self.digests.holds(self.results, file, held) for file, held in files.items())

    def _read_record(self) -> dict[str, Any]:
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            record: dict[str, Any] = json.loads(self.results.read(f"{FOLDER}/{_RECORD}"))
            if record.pop("check") == digest_of(record):
                return record
        return {}
