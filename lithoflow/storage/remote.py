"""Files at a URL, through fsspec. Each machine finds its credentials in its own environment."""

import errno
import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any

import fsspec
import xxhash

from lithoflow.storage.disk import Stamp
from lithoflow.storage.patterns import Kind, Tree

# What the file systems of S3, Google, Azure and others call these facts.
_VERSIONS = ("ETag", "etag", "generation", "ino")
_TIMES = ("LastModified", "last_modified", "mtime", "created")
# These list all that is below a prefix in one request, and raise its faults.
_OBJECT_STORES = ("s3", "s3a", "gs", "gcs", "abfs", "az")


def read(path: str) -> bytes:
    with _opened(path) as (files, name):
        return bytes(files.cat_file(name))


def write(path: str, data: bytes | memoryview) -> None:
    with _opened(path) as (files, name):
        if files.async_impl:  # an object store, where an object appears only once it is whole
            files.pipe_file(name, bytes(data))
            return
        parent = name.rpartition("/")[0]
        files.makedirs(parent, exist_ok=True)
        if type(files).mv is fsspec.AbstractFileSystem.mv:  # it cannot rename, only copy
            files.pipe_file(name, bytes(data))
            return
        files.pipe_file(temporary := f"{parent}/.{uuid.uuid4().hex}.partial", bytes(data))
        files.mv(temporary, name)


def remove(path: str) -> None:
    with suppress(FileNotFoundError), _opened(path) as (files, name):
        files.rm_file(name)


def stamp(path: str) -> Stamp:
    with _opened(path) as (files, name):
        return _stamp(files.info(name))


def rewrite(path: str, data: bytes, expected: Stamp) -> bool:
    """Write a file only if it still has a stamp, and say whether it was written.

    S3 makes that one step. Elsewhere another writer can come between the look and the write.
    """
    with suppress(FileNotFoundError), _opened(path) as (files, name):
        facts = files.info(name)
        if _stamp(facts) != expected:
            return False
        if "ETag" in facts:
            try:
                files.pipe_file(name, data, IfMatch=facts["ETag"])
                return True
            except Exception as error:
                answer = getattr(error.__cause__, "response", {}).get("Error", {}).get("Code")
                if answer in ("PreconditionFailed", "ConditionalRequestConflict"):
                    return False
                # The server, or an older client, may not know the condition.
                if answer != "NotImplemented" and "Validation" not in type(error).__name__:
                    raise
        write(path, data)
        return True
    return False


def _stamp(facts: dict[str, Any]) -> Stamp:
    time = next((facts[key] for key in _TIMES if facts.get(key)), 0)
    seconds = time.timestamp() if isinstance(time, datetime) else float(time)
    # Where nothing shows a change, a stamp that never repeats makes every run read the file.
    version = next((facts[key] for key in _VERSIONS if facts.get(key)), seconds or uuid.uuid4())
    nanoseconds = int(seconds * 1e9)
    identity = xxhash.xxh3_64_intdigest(str(version).encode())
    return Stamp(facts["size"] or 0, identity, nanoseconds, nanoseconds)


def sizes(path: str) -> dict[str, int]:
    if path.partition("://")[0] in _OBJECT_STORES:
        with suppress(FileNotFoundError), _opened(path) as (files, name):
            below, found = name.rstrip("/") + "/", files.find(name, detail=True).items()
            return {n.removeprefix(below): f["size"] for n, f in found if n.startswith(below)}
        return {}
    listed: dict[str, int] = {}
    for name, facts in _listed(path).items():
        if facts["type"] == "directory":
            listed |= {f"{name}/{n}": s for n, s in sizes(f"{path.rstrip('/')}/{name}").items()}
        else:
            listed[name] = facts["size"]
    return listed


def find(root: str, pattern: str) -> list[str]:
    """Names from ``root``, or whole URLs if ``pattern`` is one."""
    start = "" if "://" in pattern else root.rstrip("/") + "/"
    in_one_request = "**" in pattern and (start + pattern).partition("://")[0] in _OBJECT_STORES
    known: dict[str, dict[str, Kind]] = {}

    def entries(folder: str) -> dict[str, Kind]:
        if folder not in known and in_one_request:
            known.update({folder: {}} | _by_folder(folder, sizes(start + folder)))
        elif folder not in known:
            known[folder] = {name: _kind(f) for name, f in _listed(start + folder).items()}
        return known[folder]

    def kind(path: str) -> Kind | None:
        with suppress(FileNotFoundError), _opened(start + path) as (files, name):
            return _kind(files.info(name))
        return None

    return Tree(kind, entries).find(pattern)


def _listed(url: str) -> dict[str, dict[str, Any]]:
    """What a folder holds, by name."""
    with suppress(FileNotFoundError, NotADirectoryError), _opened(url) as (files, name):
        found = {facts["name"].rstrip("/"): facts for facts in files.ls(name, detail=True)}
        found.pop(name.rstrip("/"), None)  # a file, or the mark of an empty folder, lists itself
        return {path.rpartition("/")[2]: facts for path, facts in found.items()}
    return {}


def _kind(facts: dict[str, Any]) -> Kind:
    return "folder" if facts["type"] == "directory" else "file"


def _by_folder(top: str, paths: Iterable[str]) -> dict[str, dict[str, Kind]]:
    """What each folder holds, from the paths of all the files below ``top``."""
    folders: dict[str, dict[str, Kind]] = {}
    for path in paths:
        *parents, name = path.split("/")
        folder = top
        for parent in parents:
            folders.setdefault(folder, {})[parent] = "folder"
            folder += f"{parent}/"
        files = folders.setdefault(folder, {})
        if name:
            files[name] = "file"
    return folders


@contextmanager
def _opened(url: str) -> Iterator[tuple[Any, str]]:
    """A file system and a name in it. Any failure becomes an OSError that holds no secret."""
    # To fetch large files in parts, s3fs would ask for the size of every file before reading it.
    options = {"max_concurrency": 1} if url.startswith(("s3://", "s3a://")) else {}
    try:
        # Other machines write here too, so a remembered listing would be wrong.
        files, name = fsspec.core.url_to_fs(url, use_listings_cache=False, **options)
    except (ImportError, ValueError):
        scheme = url.partition("://")[0]
        package = "the s3 extra of lithoflow" if scheme == "s3" else "its fsspec package"
        raise OSError(errno.ENOTSUP, f"to use {scheme}://, install {package}", url) from None
    try:
        yield files, name
    except Exception as error:
        raise OSError(*_cause(error), url) from None


def _cause(error: Exception) -> tuple[int, str]:
    """A client's own message can quote a key or a signed request, so only its kind is kept."""
    kind = type(error).__name__
    if isinstance(error, FileNotFoundError):
        return errno.ENOENT, os.strerror(errno.ENOENT)
    if isinstance(error, PermissionError) or "Credential" in kind:
        return errno.EACCES, "access is denied: check the credentials in the environment"
    if isinstance(error, OSError) and error.errno and error.errno > 0:
        return error.errno, os.strerror(error.errno)
    if isinstance(error, ValueError | NotImplementedError) or "Validation" in kind:
        return errno.EINVAL, f"this address cannot be used ({kind})"
    return errno.EIO, f"the server does not answer ({kind})"
