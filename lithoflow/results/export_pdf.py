"""Which depths of which wells an export puts on paper."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from lithoflow.errors import InputError, listed
from lithoflow.formats.logs.channels import Header
from lithoflow.formats.names import zone_key
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.plots import read_plots
from lithoflow.project.jobs import PreparedProject
from lithoflow.report.published import TablesByWell, read_curves, read_tables
from lithoflow.report.well import Well


@dataclass(frozen=True)
class Paper:
    """A scale, as 200 for 1:200, and what to draw. Depths are measured, in the project's unit."""

    scale: int = 200
    top: float | None = None
    base: float | None = None
    zone: str | None = None

    def extent(self, well: Well) -> tuple[float, float] | None:
        """The logged depths that are asked for, if there are any."""
        depth = well.curves["DEPTH"]
        tops, bases = [depth[0], self.top], [depth[-1], self.base]
        if self.zone is not None:
            ends = [row[1:] for row in _parts(well) if zone_key(row[0]) == zone_key(self.zone)]
            if not ends:
                return None
            tops.append(min(top for top, _ in ends))
            bases.append(max(np.inf if base is None else base for _, base in ends))
        top, base = max(t for t in tops if t is not None), min(b for b in bases if b is not None)
        return (float(top), float(base)) if top < base else None


@dataclass
class Printer:
    """Draws wells' logs, and collects what the user should be told."""

    project: PreparedProject
    paper: Paper
    warnings: list[str] = field(default_factory=list)

    def logs(
        self, files: Mapping[str, str], stale: list[str], headers: Mapping[str, Header]
    ) -> Iterator[tuple[str, bytes]]:
        """Each well's name and PDF, from its curves file. Raises InputError if there is none."""
        from lithoflow.report.pdf.document import log_pdf

        results, unit = self.project.context.results, self.project.context.depth_unit
        tables = TablesByWell(read_tables(results, unit))
        plots = read_plots(self.project.home.document, self.project.path)
        passed, zones = [], set[str]()
        for name, file in files.items():
            status = "stale" if name in stale else "current"
            well = Well(
                name, "", status, unit, read_curves(results, file, unit), tables.of(name), plots
            )
            if not (extent := self.paper.extent(well)):
                passed.append(name)
                zones.update(zone for zone, *_ in _parts(well))
                continue
            header = headers.get(name, {})
            named = (header[key][0] for key in ("FLD", "FN") if key in header)
            document = log_pdf(well, next(named, self.project.name), self.paper.scale, *extent)
            if texts := document.unprintable:
                text = f"In the log of {name}, no font could print {listed(texts)}, so some "
                self.warnings.append(f"{text}letters are written as their Unicode numbers.")
            yield name, document.data
        where = f"in the zone '{self.paper.zone}'" if self.paper.zone else "there"
        if self.paper.top is not None or self.paper.base is not None:
            where = f"{where} at those depths (in {unit})".removeprefix("there ")
        if passed and len(passed) == len(files):
            hint = suggestion(self.paper.zone, sorted(zones)) if self.paper.zone else ""
            raise InputError(f"no well that was chosen has logs {where}.{hint}")
        if passed:
            self.warnings.append(f"There is no PDF of {listed(passed, 6)}: no logs {where}.")


def _parts(well: Well) -> list[tuple[str, float, float | None]]:
    """The name, top and base of each stretch of a zone, and of each group of zones."""
    zones = well.tables["tops"].rows("ZONE", "TOP", "BASE")
    return [*zones, *well.tables["group_summary"].rows("GROUP", "TOP", "BASE")]
