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


def as_browser_json(value: Any) -> str:
    """A value as JSON that any browser reads: in ASCII, and with null for what is not finite."""
    try:
        return pydantic_core.to_json(value, ensure_ascii=True, inf_nan_mode="null").decode()
    except ValueError:
        return json.dumps(value, separators=(",", ":"), allow_nan=False)


def from_json(data: bytes | str) -> Any:
    """The value of some JSON. Raises ValueError."""
    try:
        return pydantic_core.from_json(data, cache_strings=False)
    except ValueError:
        return json.loads(data)
