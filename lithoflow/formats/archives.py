"""Files packed with gzip or zip. A file in an archive has a path such as ``field.zip/a.las``."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from lithoflow.errors import InputError, listed

_GZIP = b"\x1f\x8b\x08"
_ARCHIVE_IN_PATH = re.compile(r"(?i)\.zip(?=/)")
_CHUNK = 16 * 1024**2
_ENCRYPTED = 0x1  # a bit of an entry's flags
_UTF8_NAME = 0x800
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


def is_archive(path: str) -> bool:
    """Whether a path is that of a zip archive. Workbooks are zipped too, so the name decides."""
    return path[-4:].lower() == ".zip"


def splits(path: str) -> list[tuple[str, str]]:
    """Each way to read a path as an archive and a file in it. A folder can be called a.zip too."""
    return [(path[: end.end()], path[end.end() + 1 :]) for end in _ARCHIVE_IN_PATH.finditer(path)]


def is_clutter(path: str) -> bool:
    """Whether a file is a program's own, such as Excel's lock file or macOS's resource fork."""
    *folders, name = path.split("/")
    lock_or_fork = name.startswith(("~$", ".~lock.", "._"))
    listing = name.lower() in ("thumbs.db", "desktop.ini", ".ds_store")
    return lock_or_fork or listing or "__MACOSX" in folders


class Archive:
    """The files of a zip archive. Nothing is written to disk, so their names can do no harm."""

    def __init__(self, data: bytes, name: str) -> None:
        with _refusing_damage(name, "zip archive"):
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._entries = {_name_of(entry): entry for entry in self._zip.infolist()}
        self.files = sorted(file for file in self._entries if file and not file.endswith("/"))

    def read(self, file: str, name: str, limit: int) -> bytes:
        """The content of one file, which messages call ``name``."""
        if (entry := self._entries.get(file)) is None:
            cause = f"the archive has no such file. It holds {listed(self.files) or 'nothing'}."
            raise InputError(cause, name)
        if entry.flag_bits & _ENCRYPTED:
            raise InputError("this file has a password. Unpack the archive.", name)
        # Other methods cannot be stopped at the limit.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("this file is packed in an unusual way. Unpack the archive.", name)
        if is_archive(file):
            raise InputError("this is an archive within an archive. Unpack the outer one.", name)
        if entry.file_size > limit:
            raise _too_large(name, limit)
        with _refusing_damage(name, "zip archive"), self._zip.open(entry) as stream:
            return _read_within(stream, name, limit)

    def only_file(self, name: str) -> str:
        """The file that is meant where the archive is named in its place."""
        files = [file for file in self.files if not is_clutter(file)]
        if not files:
            raise InputError("this archive is empty.", name)
        if len(files) > 1:
            cause = f"this archive holds {len(files):,} files ({listed(files)}). Name one, as in"
            raise InputError(f"{cause} {name}/{files[0]}.", name)
        return files[0]


def gunzipped(data: bytes, name: str, limit: int) -> bytes:
    """``data`` unpacked, if it is gzipped."""
    if not data.startswith(_GZIP):
        return data
    with _refusing_damage(name, "gzipped file"), gzip.open(io.BytesIO(data)) as stream:
        data = _read_within(stream, name, limit)
    if data.startswith(_GZIP) or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError("this is a tar archive, or is packed twice. Unpack it, or use zip.", name)
    return data


def _name_of(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        # The standard says code page 437, but macOS and Linux write UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/").removeprefix("./").lstrip("/")


def _read_within(stream: IO[bytes] | gzip.GzipFile, name: str, limit: int) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        if content.tell() + len(chunk) > limit:
            raise _too_large(name, limit)
        content.write(chunk)
    return content.getvalue()


def _too_large(name: str, limit: int) -> InputError:
    cause = f"unpacked, this file is above the limit of {limit / 1024**3:g} GiB."
    return InputError(f"{cause} Export fewer curves or a shorter interval.", name)


@contextmanager
def _refusing_damage(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise InputError(f"this {kind} is damaged or cut short. Copy it again.", name) from None
