"""Laboratory tables: what each plug is like, and its velocities or times at each pressure."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from lithoflow.errors import InputError, Note
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_tables
from lithoflow.formats.tables.headers import header_key, words
from lithoflow.formats.tables.summaries import without_commented_summaries

State = Literal["dry", "saturated"]
Wave = Literal["p", "s", "s2"]


class _Kind(NamedTuple):
    """A column's unit, its possible range in that unit, and other headers for it."""

    unit: str | None
    low: float
    high: float
    aliases: str = ""
    assumable: bool = True
    """Whether the range would show up a wrong guess at the unit."""


_PROPERTIES = {
    "length": _Kind("mm", 1, 2000, "comprimento", assumable=False),
    "diameter": _Kind("mm", 1, 500, "diâmetro", assumable=False),
    "mass": _Kind("g", 0.01, 1e5, "dry_mass dry_weight weight massa peso"),
    "grain_volume": _Kind("cm3", 0.01, 1e5, "volume_de_grãos volume_de_grão"),
    "porosity": _Kind("fraction", 1e-4, 0.8, "phi por porosidade"),
    "grain_density": _Kind("g/cm3", 1, 6, "densidade_de_grãos densidade_de_grão"),
    "dry_density": _Kind("g/cm3", 0.3, 6, "densidade_seca"),
    "saturated_density": _Kind("g/cm3", 0.8, 6, "wet_density densidade_saturada"),
    "clay": _Kind("fraction", 0, 1, "clay_content clay_volume vclay argila"),
    "sw": _Kind("fraction", 0, 1, "saturation water_saturation saturação"),
    "permeability": _Kind("mD", 1e-9, 1e6, "perm permeabilidade"),
    "tortuosity": _Kind(None, 0, 1e4, "tortuosidade"),
    "formation_factor": _Kind(None, 1, 1e6, "fator_de_formação"),
    "ro": _Kind("ohm.m", 1e-3, 1e6, "rock_resistivity"),
    "rw": _Kind("ohm.m", 1e-3, 1e3, "water_resistivity"),
}
_FLOW = {
    "flow_rate": _Kind("cm3/s", 1e-12, 1e4, "vazão", assumable=False),
    "pressure_drop": _Kind("MPa", 1e-7, 200, "queda_de_pressão", assumable=False),
    "viscosity": _Kind("cP", 0.005, 1e5, "viscosidade", assumable=False),
    "outlet_pressure": _Kind("MPa", 0.05, 200, assumable=False),
}
_PRESSURES = {
    "pressure": _Kind("MPa", 0, 500, "effective_pressure differential_pressure pressão"),
    "confining_pressure": _Kind("MPa", 0, 500, "pressão_de_confinamento"),
    "pore_pressure": _Kind("MPa", 0, 500, "pressão_de_poro"),
}
_VELOCITY, _TIME = _Kind("m/s", 100, 10_000), _Kind("us", 0.01, 1e4, assumable=False)
_READINGS: dict[str, tuple[Wave, _Kind]] = {
    "vp": ("p", _VELOCITY),
    "vs": ("s", _VELOCITY._replace(aliases="vs1")),
    "vs2": ("s2", _VELOCITY),
    "p_time": ("p", _TIME._replace(aliases="tp")),
    "s_time": ("s", _TIME._replace(aliases="ts ts1 s1_time")),
    "s2_time": ("s2", _TIME._replace(aliases="ts2")),
}
_STATES: dict[State, tuple[str, ...]] = {
    "dry": ("dry", "dried", "seca", "seco"),
    "saturated": ("saturated", "sat", "wet", "water", "brine", "saturada", "saturado"),
}
_STATE = ("condition", "fluid", "estado", "condição")
_NAME = ("sample", "sample id", "plug id", "name", "id", "amostra", "plugue")


class Reading(NamedTuple):
    """A velocity in m/s or an arrival time in us, and where it is written."""

    value: float
    is_time: bool
    file: str
    line: int | None
    uncertainty: float = np.nan


@dataclass
class Plug:
    """All that the tables say of one plug."""

    name: str
    properties: dict[str, float] = field(default_factory=dict)
    minerals: tuple[str, ...] = ()
    flows: list[dict[str, float]] = field(default_factory=list)
    readings: dict[tuple[State, float, Wave], Reading] = field(default_factory=dict)

    def add(self, state: State, pressure: float, wave: Wave, reading: Reading) -> None:
        """Record a reading. Pressures within a kilopascal, as after a change of unit, are one."""
        earlier = self.readings.setdefault((state, round(pressure, 3), wave), reading)
        if earlier[:2] != reading[:2]:
            raise InputError(
                f"plug {self.name} has two {state} {wave.upper()} readings at {pressure:g} MPa. "
                "Keep one, or give a second cycle a plug name of its own.",
                reading.file,
                reading.line,
            )


def read_plugs(source: Source, options: TableOptions, plugs: dict[str, Plug]) -> list[Note]:
    """Add a table to ``plugs``, joining its rows to those of other tables by the plug's name."""
    tables = read_tables(source, options, _is_of_plugs)
    unnamed = _Unnamed(len(plugs), {})
    for table in tables:
        _add_table(without_commented_summaries(table), plugs, unnamed)
    return tables[0].notes


class _Unnamed(NamedTuple):
    """How many plugs came before a file, and the number of each in it that has no name."""

    before: int
    numbers: dict[str, int]


def _is_of_plugs(table: Table) -> bool:
    kinds = {**_PROPERTIES, **_FLOW, **{key: kind for key, (_, kind) in _READINGS.items()}}
    known = {
        header_key(name) for key, kind in kinds.items() for name in (key, *kind.aliases.split())
    }
    states = {word for each in _STATES.values() for word in each}
    names = ("".join(w for w in words(c.name) if w not in states) for c in table.columns)
    return (
        bool(table.options.columns)
        or not known.isdisjoint(names)
        or any(table.find(key) for key in kinds)
    )


def _add_table(table: Table, plugs: dict[str, Plug], unnamed: _Unnamed) -> None:
    stated = [f"{state}_{key}" for state in _STATES for key in _READINGS]
    table.check_names(
        "plug", "minerals", "state", *_PRESSURES, *_PROPERTIES, *_FLOW, *_READINGS, *stated
    )
    columns = _Columns(table)
    properties, flows = columns.all_of(_PROPERTIES), columns.all_of(_FLOW)
    if "sw" in properties and (states := columns.find("state", *_STATE)):
        # A dry row's saturation says nothing of the plug as it was measured saturated.
        pairs = zip(properties["sw"], states.texts(), strict=True)
        properties["sw"] = [np.nan if header_key(s) in _STATES["dry"] else sw for sw, s in pairs]
    names = _names(columns, properties, unnamed)
    rows = [plugs.setdefault(name, Plug(name)) for name in names]
    for key, values in properties.items():
        for row, value in _filled(values):
            earlier = rows[row].properties.setdefault(key, value)
            if not np.isclose(earlier, value, rtol=1e-6, atol=0):
                problem = (
                    f"differs from plug {names[row]}'s earlier {key}, {earlier:g}. Keep one, or "
                    "give these rows a plug name of their own."
                )
                raise columns.found[key].error(row, problem)
    _add_flows(columns, flows, rows)
    _add_readings(columns, rows)
    if minerals := columns.find("minerals", "mineral"):
        for plug, text in zip(rows, _texts(minerals), strict=True):
            plug.minerals = tuple(
                dict.fromkeys([*plug.minerals, *re.findall(r"\w+", text.lower())])
            )
    columns.report_unread()


class _Columns:
    """A table, with a record of the columns that were found in it."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.found: dict[str, Column] = {}

    def find(self, key: str, *aliases: str) -> Column | None:
        # Under Dry and Saturated, each Vp is already taken.
        taken = [column for name, column in self.found.items() if name != key and column.group]
        if column := self.table.without(taken).find(key, *aliases):
            self.found[key] = column
        return column

    def numbers(self, key: str, kind: _Kind) -> list[float] | None:
        if (column := self.find(key, *kind.aliases.split())) is None:
            return None
        values = column.numbers(kind.unit, assume=kind.unit if kind.assumable else None)
        for row in np.flatnonzero((values < kind.low) | (values > kind.high))[:1]:
            limits = f"{kind.low:g} to {kind.high:g} {kind.unit or ''}".strip()
            way_out = f"Correct it, or its unit with 'units: {{{key}: ...}}'."
            raise column.error(int(row), f"is not within {limits}. {way_out}")
        return [float(value) for value in values]

    def all_of(self, kinds: Mapping[str, _Kind]) -> dict[str, list[float]]:
        return {key: found for key, kind in kinds.items() if (found := self.numbers(key, kind))}

    def report_unread(self) -> None:
        if set(self.found) <= {"plug"}:
            raise InputError(
                "no column is a property of a plug, a velocity or a time. Head them as in "
                "'porosity (%)' and 'dry vp (m/s)', or name them with 'columns'.",
                self.table.name,
            )
        read = {column.number for column in self.found.values()}
        if unread := [
            str(c.header or c.number) for c in self.table.columns if c.number not in read
        ]:
            self.table.note("info", f"these columns are not used: {', '.join(unread)}.")


def _filled(values: list[float]) -> Iterator[tuple[int, float]]:
    return ((row, value) for row, value in enumerate(values) if not np.isnan(value))


def _texts(column: Column) -> list[str]:
    """Names as they look, however the computer that typed them composes letters."""
    return [unicodedata.normalize("NFKC", text) for text in column.texts()]


def _names(
    columns: _Columns, properties: Mapping[str, list[float]], unnamed: _Unnamed
) -> list[str]:
    if column := columns.find("plug", *_NAME):
        names = _texts(column)
        if not names[0]:
            raise column.error(0, "leaves the first row without a plug. Give its name.")
        if "" in names:
            columns.table.note("assumed", "a row without a name is of the plug above.")
        for row in range(1, len(names)):
            names[row] = names[row] or names[row - 1]
        return names
    if name := columns.table.sheet_well:
        columns.table.note("assumed", f"no column names the plugs, so this sheet is plug {name}.")
        return [name] * len(columns.table.lines)
    before, numbers = unnamed
    likeness = [
        str([values[row] for values in properties.values()])
        for row in range(len(columns.table.lines))
    ]
    names = [f"Plug {before + numbers.setdefault(like, len(numbers) + 1)}" for like in likeness]
    columns.table.note(
        "assumed",
        f"no column names the plugs, so rows with the same {', '.join(properties) or 'table'} are "
        f"one plug. There are {len(numbers)}, numbered in order.",
    )
    return names


def _add_flows(columns: _Columns, flows: Mapping[str, list[float]], rows: list[Plug]) -> None:
    for row, _ in _filled(flows.get("flow_rate", [])):
        flow = {key: values[row] for key, values in flows.items() if not np.isnan(values[row])}
        if absent := [key for key in ("pressure_drop", "viscosity") if key not in flow]:
            problem = f"gives no permeability without {' and '.join(absent)}. Add or clear it."
            raise columns.found["flow_rate"].error(row, problem)
        if flow not in rows[row].flows:
            rows[row].flows.append(flow)


def _add_readings(columns: _Columns, rows: list[Plug]) -> None:
    if not (readings := list(_readings(columns))):
        return
    column, pressures = _effective_pressures(columns)
    for row, state, wave, reading in readings:
        if column and not pressures[row] >= 0:
            raise column.error(row, "leaves a reading without an effective pressure of 0 or more.")
        rows[row].add(state, pressures[row], wave, reading)


def _effective_pressures(columns: _Columns) -> tuple[Column | None, list[float]]:
    found, table = columns.all_of(_PRESSURES), columns.table
    if "pressure" in found:
        if "pore_pressure" in found:
            table.note("assumed", f"{columns.found['pressure']} is already less the pore pressure.")
        return columns.found["pressure"], found["pressure"]
    if "confining_pressure" not in found:
        table.note("assumed", "there is no pressure column, so the pressure is 0.")
        return None, [0.0] * len(table.lines)
    pore = np.array(found.get("pore_pressure", np.nan))
    if np.isnan(pore).any():
        table.note("assumed", "where no pore pressure is given, it is 0.")
    effective = np.array(found["confining_pressure"]) - np.nan_to_num(pore)
    return columns.found["confining_pressure"], effective.tolist()


def _readings(columns: _Columns) -> Iterator[tuple[int, State, Wave, Reading]]:
    """Each reading, whether its state is in its header or in a column of states."""
    table = columns.table
    for key, (wave, kind) in _READINGS.items():
        headers: dict[State | None, tuple[str, _Kind]] = {}
        for state, spellings in _STATES.items():
            pairs = ((word, name) for word in spellings for name in (key, *kind.aliases.split()))
            aliases = " ".join(f"{word}_{name} {name}_{word}" for word, name in pairs)
            headers[state] = f"{state}_{key}", kind._replace(aliases=aliases)
        headers[None] = key, kind
        for stated, (name, named) in headers.items():
            values = columns.numbers(name, named) or []
            states = _states(columns, name, values) if values and not stated else {}
            for row, value in _filled(values):
                reading = Reading(value, kind.unit == "us", table.name, table.lines[row])
                yield row, stated or states[row], wave, reading


def _states(columns: _Columns, key: str, values: list[float]) -> dict[int, State]:
    if (column := columns.find("state", *_STATE)) is None:
        if state := _state_of_table(columns.table):
            return {row: state for row, _ in _filled(values)}
        unclear = columns.found[key]
        raise InputError(
            f"{unclear} does not say whether the plugs were dry or saturated. Add a "
            f"column 'state', or, if all are dry, name it as in "
            f"'columns: {{dry_{key}: {unclear.number}}}'.",
            columns.table.name,
        )
    meanings = {word: state for state, each in _STATES.items() for word in each}
    said = [header_key(text) for text in column.texts()]
    for row, _ in _filled(values):
        if said[row] not in meanings:
            raise column.error(row, "is not a state. Write dry or saturated.")
    return {row: meanings[said[row]] for row, _ in _filled(values)}


def _state_of_table(table: Table) -> State | None:
    """The one state that the sheet's name, or else the titles, speak of."""
    for text in (table.sheet or "", " ".join(table.said.plain.lines)):
        states = [state for state, each in _STATES.items() if {*each} & {*words(text)}]
        if len(states) == 1:
            table.note("assumed", f"the plugs are {states[0]}, going by '{text[:60]}'.")
            return states[0]
    return None
