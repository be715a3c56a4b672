"""The fitting stages.

The matrix is fitted before porosity, which may use it, and the water line after. Each can be
pooled: wells then extract their samples, the field fits them, and each well takes its rocks' fits.
"""

from collections.abc import Iterable, Iterator
from typing import Any, ClassVar

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import FieldStage, WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.engine.workspace import Field
from lithoflow.parameters.precedence import ZoneLithology
from lithoflow.parameters.values import Auto
from lithoflow.science.arrays import Mask
from lithoflow.science.picks import median
from lithoflow.storage.columns import FLAG, TEXT, Column, Table
from lithoflow.tasks.evaluation.matrix_fit import fits, samples
from lithoflow.tasks.evaluation.matrix_fit.fits import Fit
from lithoflow.tasks.evaluation.matrix_fit.settings import MatrixFitSettings

_MATRIX = {
    "ZONE": Column(TEXT, "Zone"),
    "LITH": Column(TEXT, "Lithology"),
    "PARAMETER": Column(TEXT, "What was fitted"),
    "METHOD": Column(TEXT, "How"),
    "VALUE": Column("", "The fitted value, in UNIT. Heed the verdict"),
    "SD": Column("", "Its standard deviation, in UNIT"),
    "UNIT": Column(TEXT, "Unit of the parameter"),
    "SAMPLES": Column("count", "Samples that it rests on"),
    "VERDICT": Column(TEXT, "accepted, doubtful or refused"),
    "REASON": Column(TEXT, "Why it is doubtful or refused"),
    "SCOPE": Column(TEXT, "well, or field if the wells were pooled"),
    "CHOSEN": Column(FLAG, "The method that auto takes, unless the fit is refused"),
}
_WATER_LINE = _MATRIX | {
    "POROSITY": Column("fraction", "Typical porosity of the samples"),
    "M": Column("", "The m that this a goes with"),
    "TEMP": Column("degC", "At which a_rw holds"),
}


class _Matrix:
    """What the three stages that fit the matrix have in common."""

    settings = MatrixFitSettings
    samples_table, pool_table = "matrix_samples", "matrix_pool"
    extract = staticmethod(samples.for_matrix)
    fit = staticmethod(fits.matrix)
    logs: ClassVar[tuple[str, ...]] = ("RHOB", "DT")

    def keys(self, settings: MatrixFitSettings) -> list[str]:
        return ["where", "matrix_rt"]


class _WaterLine(_Matrix):
    """Likewise, for the water line."""

    samples_table, pool_table = "water_line_samples", "water_line_pool"
    extract = staticmethod(samples.for_water_line)
    fit = staticmethod(fits.archie)
    logs = ("PHIE", "RHOMA")

    def keys(self, settings: MatrixFitSettings) -> list[str]:
        water = ["rw", "rw_temperature"] if settings.salinity is None else ["salinity"]
        return ["where", "water_zone", "m", *water]


class MatrixSamples(_Matrix, WellStage[MatrixFitSettings]):
    """Extracts a well's samples for the field's fit of the matrix."""

    name = "matrix_samples"
    order = 50
    tables = {name: TableKind("Samples to fit.", samples.COLUMNS, published=False)}

    def applies(self, settings: MatrixFitSettings) -> bool:
        return settings.scope == "field"

    def uses(self, settings: MatrixFitSettings) -> Iterable[str]:
        return self.keys(settings)

    def needs(self, settings: MatrixFitSettings) -> Iterable[str]:
        return ["RT"]

    def optional(self, settings: MatrixFitSettings) -> Iterable[str]:
        return [*samples.CURVES, *self.logs]

    def compute(self, well: Well[MatrixFitSettings]) -> None:
        well.write_table(self.samples_table, samples.of_well(well, self.extract))


class MatrixPool(_Matrix, FieldStage[MatrixFitSettings]):
    """Fits the matrix of each zone and lithology to the samples of all wells."""

    name = "matrix_pool"
    order = 51
    tables = {name: TableKind("The field's fits.", _WATER_LINE, published=False)}

    def applies(self, settings: MatrixFitSettings) -> bool:
        return False  # it runs when a well reads its fits

    def uses(self, settings: MatrixFitSettings) -> Iterable[str]:
        return ()

    def optional(self, settings: MatrixFitSettings) -> Iterable[str]:
        return [self.samples_table]

    def compute(self, field: Field[MatrixFitSettings]) -> None:
        tables = field.tables(self.samples_table).values()
        wells = [samples.by_rock(table) for table in tables]
        rows = []
        for cell, rock in samples.by_rock(samples.joined(tables)).items():
            own = [fit for well in wells if cell in well for fit in self.fit(well[cell])]
            rows += [_row(cell, fits.across_wells(fit, own)) for fit in self.fit(rock)]
        field.write_table(self.pool_table, rows)


class MatrixFit(_Matrix, WellStage[MatrixFitSettings]):
    """Finds matrix density and transit time by extrapolating to no porosity."""

    name = "matrix_fit"
    order = 52
    tables = {name: TableKind("Matrix density and transit time of each rock.", _MATRIX)}
    choice: ClassVar[tuple[str, ...]] = ("method",)
    always: ClassVar[tuple[str, ...]] = ("matrix_density", "matrix_dt")

    def uses(self, settings: MatrixFitSettings) -> Iterable[str]:
        return ["scope", *self.choice, *(self.keys(settings) if settings.scope == "well" else ())]

    def needs(self, settings: MatrixFitSettings) -> Iterable[str]:
        return ["RT"] if settings.scope == "well" else []

    def optional(self, settings: MatrixFitSettings) -> Iterable[str]:
        if settings.scope == "field":
            return ["ZONE", "LITH", self.pool_table]
        return [*samples.CURVES, *self.logs]

    def compute(self, well: Well[MatrixFitSettings]) -> None:
        rows = [row for interval in well.intervals() for row in self._rows(interval)]
        columns = self.tables[self.name].columns
        well.write_table(self.name, [{key: row[key] for key in columns} for row in rows])
        verdicts = [row["VERDICT"] for row in rows if row["CHOSEN"]]
        if refused := verdicts.count("refused"):
            text = f"{refused} of {len(verdicts)} fits are refused"
            well.note("info", f"{text}; results/{self.name}.csv says why.")

    def finish(
        self, interval: Interval[MatrixFitSettings], rows: Mask, found: list[Fit]
    ) -> list[tuple[Fit, bool]]:
        """A rock's fits, each with whether it is the method that ``auto`` takes."""
        return [(fit, fit.method == interval.settings.method) for fit in found]

    def _rows(self, interval: Interval[MatrixFitSettings]) -> Iterator[dict[str, Any]]:
        scope = interval.settings.scope
        if scope == "field":
            tables = samples.by_rock(interval.well.table(self.pool_table) or {})
        else:
            tables = samples.by_rock(samples.chosen(interval, self.extract))
        for cell, rows in samples.rocks(interval):
            raw = self._nothing(interval)
            if rock := tables.get(samples.identity(*cell)):
                raw = list(_stored(rock) if scope == "field" else self.fit(rock))
            found = self.finish(interval, rows, raw)
            yield from (_row(cell, f) | {"SCOPE": scope, "CHOSEN": chosen} for f, chosen in found)

    def _nothing(self, interval: Interval[MatrixFitSettings]) -> list[Fit]:
        reason = "no sample in good hole has the logs and meets the rule 'where'"
        method = vars(interval.settings).get("method", "pickett")
        return [Fit(parameter, method, reason=reason) for parameter in self.always]


class WaterLineSamples(_WaterLine, MatrixSamples):
    """Extracts a well's samples for the field's fit of the water line."""

    name = "water_line_samples"
    order = 61
    tables = {name: MatrixSamples.tables[MatrixSamples.name]}


class WaterLinePool(_WaterLine, MatrixPool):
    """Fits the water line of each zone and lithology to the samples of all wells."""

    name = "water_line_pool"
    order = 62
    tables = {name: MatrixPool.tables[MatrixPool.name]}


class WaterLine(_WaterLine, MatrixFit):
    """Finds m and a Rw from Pickett's water line, and a in up to three ways."""

    name = "water_line"
    order = 63
    tables = {name: TableKind("m, a Rw and a of each rock.", _WATER_LINE)}
    choice = ("a_method", "gomez_rivero", "m")
    always = ("m", "a_rw", "a")

    def needs(self, settings: MatrixFitSettings) -> Iterable[str]:
        return ["RT", "PHIE"] if settings.scope == "well" else []

    def finish(
        self, interval: Interval[MatrixFitSettings], rows: Mask, found: list[Fit]
    ) -> list[tuple[Fit, bool]]:
        settings = interval.settings
        if settings.gomez_rivero:
            given = settings.m is not None and not isinstance(settings.m, Auto)
            m = np.broadcast_to(interval.value("m") if given else np.nan, len(interval))[rows]
            found.append(fits.gomez_rivero(settings.gomez_rivero, median(m), found[0]))
        if all((fit.parameter, fit.method) != ("a", settings.a_method) for fit in found):
            found.append(Fit("a", settings.a_method, reason="no sample is in the water zone"))
        return [(fit, fit.parameter != "a" or fit.method == settings.a_method) for fit in found]


def _row(cell: ZoneLithology, fit: Fit) -> dict[str, Any]:
    row = {"ZONE": cell.zone, "LITH": cell.lithology, "UNIT": fits.LIMITS[fit.parameter].unit}
    return row | {key.upper(): value for key, value in fit._asdict().items()}


def _stored(table: Table) -> Iterator[Fit]:
    return map(Fit._make, zip(*(table[key.upper()] for key in Fit._fields), strict=True))
