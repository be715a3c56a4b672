"""What runs on a Dask worker. It loads neither Prefect nor its settings."""

from typing import Any

from lithoflow.engine.code_digest import package_digest
from lithoflow.flows.batches import Call, Resident
from lithoflow.storage.folder import Folder


def worker_problem(package: str, store: str) -> str | None:
    """Why this process cannot take wells of a run; None if it can."""
    if package != package_digest():
        return "has another version of lithoflow. Install this one there, and restart the worker."
    try:
        Folder(store).read("store.json")
    except OSError as error:
        return f"cannot read {store}: {error.strerror}. Every machine needs the same paths."
    return None


def opened(package: str, packed: bytes) -> tuple[Resident, None]:
    """The first link of a batch's chain."""
    return Resident(package, packed), None


def called(earlier: tuple[Resident, Any], call: Call, stages: str) -> tuple[Resident, Any]:
    """The next link: the batch, and the answer to a call. ``stages`` has one name on each line."""
    return earlier[0], call(earlier[0], stages.splitlines())
