"""Where a project keeps its store and results. Finding that out reads none of its inputs."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lithoflow.errors import InputError, ProjectError
from lithoflow.formats.source import Source
from lithoflow.formats.text import decode
from lithoflow.parameters.document import Block
from lithoflow.parameters.files import expand
from lithoflow.parameters.project import FILE_NAME, read_document
from lithoflow.storage import results, store
from lithoflow.storage.folder import Folder, holds_credentials, is_url
from lithoflow.storage.ownership import read_ledger
from lithoflow.storage.store import Store

NO_CREDENTIALS = (
    "a URL cannot hold a password or a token, which would show in results and logs. "
    "Give credentials in the environment."
)


@dataclass(frozen=True)
class Places:
    """A project file, and the folders that belong to it."""

    file: Path
    document: Block
    name: str
    depth_unit: str
    folder: Folder
    store: Store
    results: Folder
    moved: tuple[Folder, ...]
    """Those of the store and the results that the project file puts elsewhere on disk."""


def project_file(project: str | os.PathLike[str]) -> Path:
    """The project file that ``project`` is, or holds."""
    path = Path(project)
    path = path / FILE_NAME if path.is_dir() else path
    if not path.is_file():
        raise ProjectError("there is no such project file. `lithoflow init` writes one.", str(path))
    return path


def places(project: str | os.PathLike[str]) -> Places:
    """The places of a project, even one with wrong parameters. Raises ProjectError."""
    path = project_file(project)
    try:
        text, _ = decode(Source.open(path))
    except InputError as error:
        raise ProjectError(error.cause, error.file, error.line) from None
    block = read_document(text, str(path))
    folder = Folder(os.path.abspath(path.parent))
    default = store.FOLDER if "store" in block else _default_store(path, folder)
    cache = _folder(block, "store", default, folder, str(path))
    published = _folder(block, "results", results.FOLDER, folder, str(path))
    if len({folder, cache, published}) < 3:
        line = block.lines.get("results") or block.lines["store"]
        raise ProjectError("store and results each need a folder of their own.", str(path), line)
    Store(cache).check_format()
    try:
        ledger = read_ledger(published)
    except OSError as error:
        raise ProjectError(f"cannot read the results: {error.strerror}.", published.root) from None
    check_owner(path, published, ledger["project"] if ledger else _presumed_owner(path, published))
    name = str(block.get("name") or os.path.basename(folder.root))
    unit = "ft" if block.get("depth_unit") == "ft" else "m"
    chosen = {"store": cache, "results": published}
    moved = tuple(place for key, place in chosen.items() if key in block and not is_url(place.root))
    return Places(path, block, name, unit, folder, Store(cache), published, moved)


def owner_name(file: Path, published: Folder) -> str:
    """What results call their project file, in a way that holds when its folder is moved."""
    home = os.path.realpath(file.parent)
    if is_url(published.root) or Path(os.path.realpath(published.root)).is_relative_to(home):
        return file.name
    try:
        path = os.path.relpath(os.path.join(home, file.name), os.path.realpath(published.root))
    except ValueError:  # on another drive
        return Path(home, file.name).as_posix()
    return f"./{Path(path).as_posix()}"


def check_owner(file: Path, published: Folder, owner: str | None) -> None:
    """Refuse results that belong to another project file, unless that one is gone."""
    if owner is None or ("/" in owner and is_url(published.root)):
        return
    start = os.path.realpath(published.root) if "/" in owner else file.parent
    other = Path(os.path.normpath(os.path.join(start, owner)))
    if other.is_file() and not other.samefile(file):
        raise ProjectError(
            f"{published.root} holds the results of {other}. Give this project a folder of its "
            f"own, such as `results: results-{file.stem}`.",
            str(file),
        )


def check_field(published: Folder, cache: Store, shown: set[str], wanted: set[str]) -> None:
    """Refuse results at a URL that are of other wells, and were not published from this store.

    A URL is shared between machines, so the place of the project file cannot tell whose they are.
    """
    shown = {file for file in shown if file.startswith("curves/")}
    if (
        is_url(published.root)
        and shown
        and shown.isdisjoint(wanted)
        and not cache.record("results")
    ):
        raise ProjectError(
            "these are the results of another project, since they have none of this one's wells. "
            "Change `results:`, or delete them.",
            published.root,
        )


def claim_store(file: Path, cache: Store) -> None:
    """Note which of a folder's project files has the usual store."""
    is_usual = cache.folder.root == os.path.abspath(file.with_name(store.FOLDER))
    owner = {"project": file.name}
    if is_usual and cache.record("owner") != owner and not _store_owner(file, cache):
        cache.put_record("owner", owner)


def _default_store(file: Path, home: Folder) -> str:
    """A store has one history, and one state for each well, so a second project gets its own."""
    own = f"{store.FOLDER}-{file.stem}"
    try:
        is_second = home.exists(own) or _store_owner(file, Store(home / store.FOLDER))
    except OSError as error:
        raise ProjectError(f"cannot read the store: {error.strerror}.", error.filename) from None
    return own if is_second else store.FOLDER


def _store_owner(file: Path, cache: Store) -> Path | None:
    """The other project file whose store this is. Of release 1, it is the usual one if that ran."""
    record = cache.record("owner")
    other = file.with_name(record["project"] if record else FILE_NAME)
    if not other.is_file() or other.samefile(file):
        return None
    if record:
        return other
    with suppress(InputError):
        usual = places(other)
        if usual.store.folder == cache.folder and usual.results.exists("wells.parquet"):
            return other
    return None


def _presumed_owner(file: Path, published: Folder) -> str | None:
    """Release 1 recorded no owner. Its results are taken for those of the usual project file."""
    usual = file.with_name(FILE_NAME)
    if usual.is_file() and not usual.samefile(file):
        with suppress(InputError):
            if places(usual).results == published and published.exists("wells.parquet"):
                return FILE_NAME
    return None


def _folder(block: Block, key: str, default: str, home: Folder, file: str) -> Folder:
    value, line = block.get(key, default), block.lines.get(key)
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise ProjectError(f"{key} takes a folder, or a URL such as s3://bucket/{key}.", file, line)
    try:
        path = home.path(expand(value))
    except ValueError as error:
        raise ProjectError(f"{key}: {error}", file, line) from None
    if holds_credentials(path):
        raise ProjectError(f"{key}: {NO_CREDENTIALS}", file, line)
    return Folder(path.rstrip("/") if is_url(path) else os.path.normpath(path))
