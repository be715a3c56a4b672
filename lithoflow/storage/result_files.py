"""Which files in the folders of the results and the store are lithoflow's own."""

import re
from contextlib import suppress

from lithoflow.errors import ProjectError
from lithoflow.formats.tables.writer import to_csv
from lithoflow.storage.columns import file_metadata, from_parquet, read_arrow
from lithoflow.storage.digests import DigestCache, digest
from lithoflow.storage.disk import TEMPORARY
from lithoflow.storage.folder import Folder
from lithoflow.storage.ownership import Occupied, OwnFiles, read_ledger

SIGNATURE = "lithoflow.file"
"""The key of a Parquet file's metadata that holds its name, so that a renamed copy is not ours."""

_LOCK = re.compile(r"lock|locks/[0-9a-f]{32}")
_ALWAYS_WRITTEN = {f"{n}.csv" for n in ("summary", "wells", "parameters", "messages", "versions")}
_OUR_HEADER = re.compile(
    rb"(\xef\xbb\xbf)?([\w,]*,STALE\b|WELL,(STATUS,FILE|STAGE,LEVEL,TEXT|PACKAGE,VERSION))"
)


class ResultFiles(OwnFiles):
    """The tables and curves in the results folder."""

    def is_signed(self, name: str, data: bytes | memoryview) -> bool:
        return name.endswith(".parquet") and file_metadata(bytes(data)).get(SIGNATURE) == name

    def is_foreign(self, name: str, data: bytes) -> bool:
        return _is_foreign_parquet(data)

    def wells(self) -> list[str]:
        """The wells that the results now show; none if their table is missing or damaged."""
        data = self.read("wells.parquet") or b""
        with suppress(OSError, ValueError, LookupError):
            if self.is_signed("wells.parquet", data):
                return list(from_parquet(data, ["WELL"])[0]["WELL"])
        return []

    def adopt(self) -> dict[str, str]:
        """Signed tables, the CSV file of each, and the curves that the table of wells lists."""
        tables = {name: self.folder.read(name) for name in self.folder.find("*.parquet")}
        signed = [name for name, data in tables.items() if self.is_signed(name, data)]
        if not signed:
            return {}
        written = dict.fromkeys(signed, "")
        for twin in self.folder.find("*.csv"):
            name, text = twin.removesuffix(".csv") + ".parquet", self.read(twin) or b""
            if name in signed:
                written[twin] = digest(text) if _says_the_same(text, tables[name]) else ""
            elif (name in tables or twin in _ALWAYS_WRITTEN) and _OUR_HEADER.match(text):
                written |= {name: "", twin: ""}  # the Parquet file is damaged or deleted
        with suppress(OSError, ValueError, LookupError):
            if "wells.parquet" in signed:
                files = from_parquet(tables["wells.parquet"], ["FILE"])[0]["FILE"]
                written |= dict.fromkeys(filter(None, files), "")
        return written


def table_names(results: Folder) -> list[str]:
    """The published tables. Users' own Parquet files beside them are passed over."""
    ledger = read_ledger(results)
    written = ledger["written"] if ledger else ()
    files = {file for file in written if file.endswith(".parquet") and "/" not in file}
    for file in set(results.find("*.parquet")) - files:
        with suppress(FileNotFoundError, PermissionError):
            if file_metadata(results.read(file)).get(SIGNATURE) == file:
                files.add(file)
    return [file.removesuffix(".parquet") for file in sorted(files)]


def check_curves_file(results: Folder, file: str, digests: DigestCache) -> None:
    """Raise Occupied if another program's Parquet file has taken the place of a well's curves.

    Workers call this, and need no ledger: the run has checked the names that are new.
    """
    with suppress(FileNotFoundError, NotADirectoryError):
        stamp = list(results.stamp(file))
        is_known = digests.entries.get(file, [])[:-1] == stamp
        if not is_known and _is_foreign_parquet(results.read(file)):
            raise Occupied(results.path(file))


def check_new_store(folder: Folder) -> None:
    """Refuse to start a store in a folder that holds anything, at any depth."""
    sizes = folder.sizes()
    found = [
        name
        for name, size in sorted(sizes.items())
        if not (TEMPORARY.fullmatch(name) or (_LOCK.fullmatch(name) and not size))
        and not (name == ".gitignore" and folder.read(name) == b"*\n")
        and not name.endswith("/")  # how object stores show an empty folder
    ]
    # A store whose mark is damaged, or is being written by another run, is still a store.
    records = (name for name in ("store.json", "inputs.json", "results.json") if name in sizes)
    if found and not any(b'"checksum"' in folder.read(name)[:100] for name in records):
        cause = "the store needs a folder of its own, and this file is in it. Change `store:`."
        raise ProjectError(cause, folder.path(found[0]))


def _is_foreign_parquet(data: bytes) -> bool:
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not data.endswith(b"PAR1") or b"lithoflow." in data[-1_000_000:]:
        return False
    try:
        pq.read_metadata(pa.BufferReader(data))
    except (OSError, ValueError):
        return False
    return True


def _says_the_same(text: bytes, parquet: bytes) -> bool:
    """Whether a CSV file is the one that was written beside a Parquet file."""
    with suppress(OSError, ValueError):
        table = read_arrow(parquet).to_pydict()
        return text == to_csv([list(table), *zip(*table.values(), strict=True)])
    return False
