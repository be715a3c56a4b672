"""Files named in the project file. A stage's key holds their content, never their path."""

import os
import re
from typing import Any, Literal

from pydantic import field_validator, model_validator

from lithoflow.formats.tables import TableOptions
from lithoflow.parameters.sections import Entry
from lithoflow.parameters.values import option

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class File(Entry):
    """A path, or a mapping with the key ``file`` and options for reading it."""

    file: str

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data

    @field_validator("file")
    @classmethod
    def _can_be_expanded(cls, file: str) -> str:
        if not expand(file).strip() or "\0" in file:
            raise ValueError("a path is needed here.")
        return file


class TableFile(File):
    """A table, with what resolves any ambiguity in it."""

    sheet: str | None = option(None, "The sheet of a workbook.")
    encoding: str | None = option(None, "The text encoding, such as cp1252.")
    delimiter: str | None = option(None, "What separates the columns.")
    decimal: Literal[".", ","] | None = option(None, "The decimal mark.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = option(None, "The order within dates.")
    columns: dict[str, str] = option({}, "Which header, or column number, holds each column.")
    units: dict[str, str] = option({}, "The unit of each column.")
    nulls: tuple[str, ...] = option((), "Values that mean missing.")
    well: str | None = option(None, "The name by which the file knows this well.")

    def options(self) -> TableOptions:
        """These options, as the table reader takes them."""
        return TableOptions(**{k: getattr(self, k) for k in TableFile.model_fields if k != "file"})


def expand(file: str) -> str:
    """``file`` with ``~`` and each ``${NAME}`` replaced, and either kind of slash accepted."""

    def value(match: re.Match[str]) -> str:
        if match[1] not in os.environ:
            raise ValueError(f"the environment variable {match[1]} is not set.")
        return os.environ[match[1]]

    return os.path.expanduser(_VARIABLE.sub(value, file.replace("\\", "/")))
