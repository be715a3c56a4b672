"""Reading what release 1 stored, which had files of their own for each artifact and each well.

They stay where they are, and serve the history and stale results until ``clean`` frees them.
"""

import re
from typing import Any

from lithoflow.storage import records
from lithoflow.storage.columns import Column, Table, from_parquet
from lithoflow.storage.digests import digest, digest_of
from lithoflow.storage.folder import Folder

ARTIFACT_FILE = re.compile(r"artifacts/(\w+)/([0-9a-f]{32})\.(?:json|(\w+)\.parquet)")
PUBLICATION_FILE = re.compile(r"publications/([0-9a-f]{32})\.json")
STATE_FILE = re.compile(r"(wells/[0-9a-f]{32}|field)\.json")


def manifest(folder: Folder, stage: str, key: str) -> Any:
    """The manifest of an artifact; None if it is missing or damaged."""
    return records.read(folder, f"artifacts/{stage}/{key}")


def publication(folder: Folder, name: str) -> Any:
    """A publication; None if it is missing or damaged."""
    return records.read(folder, f"publications/{name}")


def state(folder: Folder, well: str | None) -> Any:
    """The latest keys and publication of a well, or of the field; None if there are none."""
    return records.read(folder, "field" if well is None else f"wells/{digest_of(well)}")


def is_sound(folder: Folder, stage: str, key: str) -> bool:
    """Whether an artifact's files are all as its manifest says."""
    found = manifest(folder, stage, key)
    return found is not None and all(_file(folder, stage, key, p, found) for p in found["stored"])


def read(
    folder: Folder, stage: str, key: str, name: str, content: str
) -> tuple[Table, dict[str, Column]] | None:
    """A curve or table; None unless it is there with the digest ``content``."""
    found = manifest(folder, stage, key)
    if found is None or [name, content] not in (product[:2] for product in found["products"]):
        return None
    is_table = name in found["stored"]
    data = _file(folder, stage, key, name if is_table else "curves", found)
    return from_parquet(data, None if is_table else [name]) if data else None


def _file(folder: Folder, stage: str, key: str, name: str, found: Any) -> bytes | None:
    try:
        data = folder.read(f"artifacts/{stage}/{key}.{name}.parquet")
    except FileNotFoundError:
        return None
    return data if digest(data) == found["stored"][name] else None
