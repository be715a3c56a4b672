"""The content of a user's file, apart from where it is kept."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from lithoflow.errors import InputError
from lithoflow.formats.archives import Archive, gunzipped, is_archive, splits

MAX_FILE_BYTES = 2 * 1024**3


@dataclass(frozen=True)
class Source:
    """A file's bytes, and the name that messages call it by.

    Readers tell formats apart by content alone, because the cache knows a file by its content.
    """

    name: str
    data: bytes = field(repr=False)

    @classmethod
    def open(cls, path: str | Path, name: str | None = None) -> Self:
        """Read a local file, which may be gzipped or in a zip archive."""
        name, path = name or str(path), Path(path).as_posix()
        try:
            within = (split for split in splits(path) if Path(split[0]).is_file())
            path, member = next(within, (path, None))
            check_size(Path(path).stat().st_size, name)
            data = Path(path).read_bytes()
        except OSError as error:
            raise InputError(f"cannot read this file: {error.strerror}.", name) from error
        if is_archive(path):
            archive = Archive(data, name)
            return cls.in_archive(archive, member or archive.only_file(name), name)
        return cls.unpacked(name, data)

    @classmethod
    def unpacked(cls, name: str, data: bytes) -> Self:
        """A file's bytes or, if they are gzipped, what they hold."""
        return cls(name, gunzipped(data, name, MAX_FILE_BYTES))

    @classmethod
    def in_archive(cls, archive: Archive, member: str, name: str) -> Self:
        """One file of a zip archive."""
        return cls.unpacked(name, archive.read(member, name, MAX_FILE_BYTES))


def check_size(size: int, name: str) -> None:
    """Refuse a file that is too large to be well data, before reading it."""
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"this file has {size / 1024**3:.1f} GiB, and the limit is "
            f"{MAX_FILE_BYTES // 1024**3} GiB. Export fewer curves or a shorter interval.",
            name,
        )
