"""Where a project keeps its store and results. Finding that out reads none of its inputs."""

import os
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
    cache = _folder(block, "store", store.FOLDER, folder, str(path))
    published = _folder(block, "results", results.FOLDER, folder, str(path))
    if len({folder, cache, published}) < 3:
        line = block.lines.get("results") or block.lines["store"]
        raise ProjectError("store and results each need a folder of their own.", str(path), line)
    Store(cache).check_format()
    name = str(block.get("name") or os.path.basename(folder.root))
    unit = "ft" if block.get("depth_unit") == "ft" else "m"
    chosen = {"store": cache, "results": published}
    moved = tuple(place for key, place in chosen.items() if key in block and not is_url(place.root))
    return Places(path, block, name, unit, folder, Store(cache), published, moved)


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
