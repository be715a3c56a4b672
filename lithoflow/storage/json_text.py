"""JSON, written and read by pydantic's library, which is three times as quick as Python's."""

import json
from typing import Any

import pydantic_core


def as_json(value: Any) -> bytes:
    """A value as one line of JSON, with its keys in the order that they have."""
    try:
        return pydantic_core.to_json(value)
    except ValueError:  # a file name that is no Unicode
        return json.dumps(value, separators=(",", ":")).encode()


def from_json(data: bytes | str) -> Any:
    """The value of some JSON. Raises ValueError."""
    try:
        return pydantic_core.from_json(data, cache_strings=False)
    except ValueError:
        return json.loads(data)
