"""ingest: a well's log files in standard names and units, spliced onto one depth grid."""

from collections.abc import Iterable
from dataclasses import fields
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.graph import ANY_LOG
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.formats.logs.arrays import empty_elements
from lithoflow.formats.logs.choices import tidy
from lithoflow.formats.logs.mnemonics import COUNT_UNITS, STANDARD_NAMES, STANDARDS
from lithoflow.formats.logs.reader import Curve, LogInput, LogOptions, Logs, read_well
from lithoflow.formats.logs.run_shifts import Placement
from lithoflow.formats.logs.scales import as_header
from lithoflow.formats.logs.splicing import MAX_GAP, Grid
from lithoflow.formats.tables.delimited import delimiter_of
from lithoflow.formats.text import check_encoding
from lithoflow.formats.units import is_unit, spelling
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.files import File
from lithoflow.parameters.sections import Entry, Section, as_list
from lithoflow.parameters.values import DEPTH, Auto, number, option
from lithoflow.storage.columns import FLAG, TEXT, Column


def _standard_name(name: str) -> str:
    if name.upper() == "DPHI":
        return "DPHI_LOG"
    if name.upper() not in STANDARD_NAMES:
        hint = suggestion(name.upper(), STANDARDS) or f" They are {', '.join(STANDARD_NAMES)}."
        raise ValueError(f"'{name}' is not one of the standard curves.{hint}")
    return name.upper()


def _known_unit(unit: str) -> str:
    if not is_unit(unit) and spelling(unit) not in COUNT_UNITS:
        raise ValueError(f"'{unit}' is not a known unit. Write it as ft, percent or kg/m3 are.")
    return unit


def _whole_nulls(nulls: tuple[str, ...]) -> tuple[str, ...]:
    for first, second in pairwise(nulls):
        if first.startswith("-99") and "." not in first and second in ("25", "99"):
            raise ValueError(f"this makes every {second} missing. Write {first}.{second}.")
    return nulls


Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]
StandardName = Annotated[str, AfterValidator(_standard_name)]


class Reading(Entry):
    """What resolves an ambiguity, for one file or for all."""

    curves: dict[StandardName, Names] = option(
        {}, "For a standard name, the mnemonic that holds it, or a list to be joined in that order."
    )
    mnemonics: dict[StandardName, Names] = option(
        {}, "For a standard name, more mnemonics to try first."
    )
    units: dict[str, Annotated[str, AfterValidator(_known_unit)]] = option(
        {}, "For a mnemonic, its true unit."
    )
    nulls: Annotated[Names, AfterValidator(_whole_nulls)] = option(
        (), "More values that mean missing."
    )
    encoding: Annotated[str, AfterValidator(check_encoding)] | None = option(
        None, "The text encoding, such as cp1252."
    )
    neutron_matrix: Literal["sandstone", "limestone", "dolomite"] | None = option(
        None, "The scale on which the neutron was recorded."
    )
    density_porosity_matrix: Literal["sandstone", "limestone", "dolomite"] | None = option(
        None, "The matrix with which a delivered density porosity was computed."
    )
    decimal: Literal[".", ","] | None = option(None, "The decimal mark.")
    overlap: Literal["first", "last"] | None = option(
        None, "Which rows to keep where a file covers the same depths twice."
    )
    column_order: Literal["curves", "titles"] | None = option(
        None, "Which to believe where the titles of a LAS file's columns contradict its ~Curve."
    )
    data_section: int | None = option(
        None, "Which LAS data section, or DLIS or LIS frame, to read; counted from 1."
    )
    sheet: str | None = option(None, "The sheet of a workbook.")
    delimiter: Annotated[str, AfterValidator(delimiter_of)] | None = option(
        None, "What separates the columns of a table."
    )
    columns: dict[str, str] = option(
        {}, "For a curve's name, or for well, the header or number of a table's column."
    )
    row_step: float | None = number(
        None, DEPTH, 0.001, 10, "For logs without depths: put the rows this far apart, from 0."
    )


class LogFile(Reading, File):
    """A file of logs, or a pattern with wildcards. Its keys outrank those of ``ingest``."""

    well: str | None = option(None, "The well that the file is of, or the one to take from it.")
    shift: float | Auto = number(
        0, DEPTH, -1000, 1000, "Added to the depths; auto matches the other files.", auto=True
    )
    top: float | None = number(None, DEPTH, -500, 20000, "Use the file only below this depth.")
    base: float | None = number(None, DEPTH, -500, 20000, "Use the file only above this depth.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.top is not None and self.base is not None and self.base <= self.top:
            raise ValueError("base must be deeper than top.")
        return self


class LogTable(LogFile):
    """A file that was found to be a table. No other format depends on the project's depth unit."""

    depth_unit: str = "m"


class IngestSettings(Reading, Section):
    """How log files are read and spliced."""

    section = "ingest"
    zonal = False
    essential = True
    well_keys = field_keys = {"logs": "logs"}
    inherits = {"nmr": ("bins as arrays",)}

    logs: Annotated[tuple[LogFile, ...], BeforeValidator(as_list)] = option(
        (), "Log files, by priority. At the top of the project file, each says which well it is."
    )
    step: float | None = number(
        None, DEPTH, 0.001, 10, "Resample to this step. Without it, the first file sets the grid."
    )
    max_gap: float = number(MAX_GAP, DEPTH, 0, 100, "Nothing is interpolated across a longer gap.")
    shift_curve: str | None = option(
        None, "The curve that `shift: auto` matches. Without it: GR, RHOB, NPHI, DT or RT."
    )
    max_shift: float = number(5, DEPTH, 0.01, 100, "How far `shift: auto` searches, up and down.")
    arrays: Annotated[
        tuple[Annotated[str, AfterValidator(tidy)], ...], BeforeValidator(as_list)
    ] = option((), "Arrays to read, with a curve for each element. By default, the bins of nmr.")

    def options(self, file: LogFile) -> LogOptions:
        """How to read one file."""
        given: dict[str, Any] = {key: getattr(self, key) for key in Reading.model_fields}
        for key in (field.name for field in fields(LogOptions)):
            if own := getattr(file, key, None):
                given[key] = {**given[key], **own} if isinstance(own, dict) else own
        return LogOptions(
            **{**given, "nulls": (*self.nulls, *file.nulls), "arrays": vars(self).get("arrays", ())}
        )

    def placement(self, file: LogFile) -> Placement:
        """Where one file's logs go."""
        if isinstance(file.shift, Auto):
            return Placement("auto", file.top, file.base, self.shift_curve, self.max_shift)
        return Placement(file.shift, file.top, file.base)


_ENTRY = {
    "MNEMONIC": Column(TEXT, "Name of the entry"),
    "VALUE": Column(TEXT, "Its value, as written"),
    "UNIT": Column(TEXT, "Its unit, as written"),
}


class Ingest(WellStage[IngestSettings]):
    """Reads a well's logs into standard names and units, and splices them."""

    name = "ingest"
    order = 10
    settings = IngestSettings
    default = prepares = True
    on_logs = False
    tables = {
        "header": TableKind(
            "The well's parameters, each from the first log file that has it.", _ENTRY, False
        ),
        "run_headers": TableKind(
            "The parameters of each run, if several were spliced.",
            {
                "RUN": Column("count", "The run's priority, from 1"),
                "TOP": Column("m", "Its first depth"),
                "BASE": Column("m", "Its last depth"),
                **_ENTRY,
            },
            published=False,
        ),
        "empty_elements": TableKind(
            "The elements of arrays that have no value, and so are hidden from other stages.",
            {"CURVE": Column(TEXT, "The element")},
            published=False,
        ),
    }

    def applies(self, settings: IngestSettings) -> bool:
        return bool(settings.logs)

    def uses(self, settings: IngestSettings) -> Iterable[str]:
        matches = any(isinstance(file.shift, Auto) for file in settings.logs)
        resamples = len(settings.logs) > 1 or bool({"step", "max_gap"} & settings.model_fields_set)
        keys = ["logs", *Reading.model_fields, "step"]
        if settings.arrays:
            keys.append("arrays")
        if resamples:
            keys.append("max_gap")
        if matches:
            keys += ["shift_curve", "max_shift"]
        return keys

    def writes(self, settings: IngestSettings) -> Iterable[str]:
        return [ANY_LOG, *self.tables]

    def compute(self, well: Well[IngestSettings]) -> None:
        settings = well.settings
        files = [
            LogInput(well.open(file), settings.options(file), settings.placement(file))
            for file in settings.logs
        ]
        logs = read_well(files, Grid(settings.step, vars(settings).get("max_gap", MAX_GAP)))
        well.pass_on(logs.notes)
        for name, curve in logs.curves.items():
            origin = f"{logs.file}, {curve.how}" if logs.file else curve.how
            well.write(name, curve.values, Column(_unit(curve), curve.description), origin)
        self._write_headers(well, logs)
        if empty := empty_elements(logs, vars(settings).get("arrays", ())):
            well.write_table("empty_elements", [{"CURVE": name} for name in empty])

    def _write_headers(self, well: Well[IngestSettings], logs: Logs) -> None:
        def write(name: str, rows: list[tuple[Any, ...]]) -> None:
            columns = self.tables[name].columns
            filled = [dict(zip(columns, row, strict=True)) for row in rows if row[-2]]
            well.write_table(name, filled)

        header = dict(logs.header)
        for name, curve in logs.curves.items():
            if curve.scale:
                header |= as_header(name, curve.scale)
        write("header", [(key, *entry) for key, entry in header.items()])
        if len(logs.runs) > 1:
            rows = [
                (priority, run.top, run.base, key, *entry)
                for priority, run in enumerate(logs.runs, 1)
                for key, entry in run.header.items()
            ]
            write("run_headers", rows)


def _unit(curve: Curve) -> str:
    if curve.values.dtype == object:
        return TEXT
    # These two say how a column is stored, which is not for a file's label to decide.
    return curve.unit.upper() if curve.unit in (FLAG, TEXT) else curve.unit
