"""``read_logs`` and ``read_results``: users' files and lithoflow's own, as DataFrames."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from warnings import warn

from lithoflow.errors import InputError
from lithoflow.formats.logs.reader import read_log_file
from lithoflow.formats.names import WellIndex
from lithoflow.formats.source import Source
from lithoflow.parameters.document import suggestion
from lithoflow.project.locations import places
from lithoflow.storage.columns import read_arrow
from lithoflow.storage.folder import Folder
from lithoflow.storage.result_files import table_names
from lithoflow.storage.results import UNFINISHED, damaged

if TYPE_CHECKING:
    import pandas as pd


def read_logs(path: str | os.PathLike[str]) -> "pd.DataFrame":
    """A log file's curves in standard names and units, with DEPTH increasing, as a column.

    ``attrs`` holds the ``well``, each curve's ``units``, and ``notes`` on what was assumed. Doubts
    are also issued as warnings. Raises InputError if the file cannot be read rightly.
    """
    import pandas as pd

    logs = read_log_file(Source.open(Path(path)))
    frame = pd.DataFrame({name: curve.values for name, curve in logs.curves.items()})
    frame.attrs = {
        "well": logs.well,
        "units": {name: curve.unit for name, curve in logs.curves.items()},
        "notes": [note.text for note in logs.notes],
    }
    for note in logs.notes:
        if note.level == "warning":
            warn(note.text, stacklevel=2)
    return frame


@dataclass(frozen=True)
class Results:
    """The published results of a project."""

    folder: Folder

    @property
    def summary(self) -> "pd.DataFrame":
        """A row for each well and zone."""
        return self.table("summary")

    @property
    def tables(self) -> list[str]:
        """The names that ``table`` takes."""
        return table_names(self.folder)

    def table(self, name: str) -> "pd.DataFrame":
        """A table of the whole field, such as ``parameters`` or ``messages``."""
        if name not in self.tables:
            cause = f"there is no table '{name}'. There are {', '.join(self.tables)}."
            raise InputError(cause, self.folder.root)
        return self._read(f"{name}.parquet")

    def curves(self, well: str) -> "pd.DataFrame":
        """A row for each depth of a well."""
        wells = self.table("wells").dropna(subset="FILE")
        files = dict(zip(wells["WELL"], wells["FILE"], strict=True))
        if (name := WellIndex(dict.fromkeys(files, ())).match(well)) is None:
            cause = f"there are no curves of a well '{well}'.{suggestion(well, files)}"
            raise InputError(cause, self.folder.root)
        frame = self._read(files[name])
        # The file says so itself, unless it was the file that could not be written.
        if "STALE" not in frame and wells.set_index("WELL")["STATUS"][name] == "stale":
            frame["STALE"] = True
        return frame

    def _read(self, file: str) -> "pd.DataFrame":
        import pandas as pd
        import pyarrow as pa

        try:
            table = read_arrow(self.folder.read(file))
            units = {f.name: f.metadata[b"unit"].decode() for f in table.schema}
        except (FileNotFoundError, ValueError, LookupError, TypeError):
            raise damaged(self.folder, file) from None
        frame: pd.DataFrame = table.to_pandas(types_mapper={pa.bool_(): pd.BooleanDtype()}.get)
        frame.attrs["units"] = units
        return frame


def read_results(project: str | os.PathLike[str] = ".") -> Results:
    """The results that the last run of a project published."""
    folder = places(project).results
    if "wells" not in table_names(folder):
        raise InputError("there are no results yet. Run the project first.", folder.root)
    if folder.exists(UNFINISHED):
        warn(
            "a run is under way or was stopped, so these results may be out of date.", stacklevel=2
        )
    return Results(folder)
