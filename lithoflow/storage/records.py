"""JSON files with a format version and a checksum, so that a damaged one reads as absent."""

from typing import Any

from lithoflow.storage.digests import digest, digest_of
from lithoflow.storage.folder import Folder
from lithoflow.storage.json_text import as_json, from_json

FORMAT = 2
ABSENT = (FileNotFoundError, NotADirectoryError, ValueError, LookupError, TypeError)
"""Any other fault is of the disk or the network, and must not pass for the loss of a record."""


def read(folder: Folder, name: str) -> Any:
    """The content of a record; None if it is missing or damaged."""
    try:
        data = folder.read(f"{name}.json")
        record = from_json(data)
        if record["format"] == 1:
            sound = record["checksum"] == digest_of(record["content"])
        else:
            sound = data == _with_checksum(data.partition(b'"content":')[2][:-1])
        return record["content"] if sound else None
    except ABSENT:
        return None


def write(folder: Folder, name: str, content: Any) -> None:
    """Write a record."""
    folder.write(f"{name}.json", _with_checksum(as_json(content)))


def _with_checksum(content: bytes) -> bytes:
    checksum = digest(content).encode()
    return b'{"format":%d,"checksum":"%s","content":%s}' % (FORMAT, checksum, content)
