"""The electrical stage."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError
from lithoflow.formats.datasets.special_core.electrical import Measured, read_electrical
from lithoflow.science import electrical
from lithoflow.science.electrical import Fitted
from lithoflow.storage.columns import Table, as_column
from lithoflow.tasks.evaluation.special_core.exponents import fit
from lithoflow.tasks.evaluation.special_core.groups import by_rock_type, check_excluded
from lithoflow.tasks.evaluation.special_core.settings import ElectricalSettings
from lithoflow.tasks.evaluation.special_core.tables import ELECTRICAL
from lithoflow.tasks.plug_remarks import Remarks

_USUAL = {"M": (1.2, 4.0), "N": (1.2, 5.0)}


class Electrical(FieldStage[ElectricalSettings]):
    """Fits Archie's a, m and n to plugs' formation factors and resistivity indices."""

    name = "electrical"
    order = 131
    settings = ElectricalSettings
    tables = ELECTRICAL

    def compute(self, field: Field[ElectricalSettings]) -> None:
        measured, remarks = Measured(), Remarks()
        for file in field.settings.measurements:
            field.pass_on(read_electrical(field.open(file), file.options(), measured))
        check_excluded(field.settings.exclude, measured.plugs, self.name)
        rows = list(_plugs(measured, field.settings, remarks))
        if not rows:
            cause = "no plug has a formation factor or a resistivity index. Name their table at "
            raise InputError(f"{cause}the top of the project file, as in 'electrical: plugs.csv'.")
        meanings = ELECTRICAL["electrical_plugs"].columns
        plugs = {key: as_column([row[key] for row in rows], meanings[key]) for key in meanings}
        field.write_table("electrical_plugs", plugs)
        points = [
            {"PLUG": row["PLUG"], "ROCK_TYPE": row["ROCK_TYPE"], "SW": sw, "RESISTIVITY_INDEX": ri}
            for row in rows
            for sw, ri in measured.indices.get(row["PLUG"], ())
        ]
        field.write_table("electrical_points", points)
        field.write_table("electrical_fits", list(_fits(plugs)))
        remarks.tell(field)


def _plugs(
    measured: Measured, settings: ElectricalSettings, remarks: Remarks
) -> Iterator[dict[str, Any]]:
    for name, plug in measured.plugs.items():
        factor, pairs = measured.factors.get(name, np.nan), measured.indices.get(name, [])
        if np.isnan(factor) and not pairs:
            continue
        n = electrical.saturation_exponent(*np.reshape(pairs, (-1, 2)).T)
        row: dict[str, Any] = {"PLUG": name, "ROCK_TYPE": plug.rock_type, "POROSITY": plug.porosity}
        row |= {"FORMATION_FACTOR": factor, "M": -np.log(factor) / np.log(plug.porosity)}
        yield row | {"N": n.value, "N_SD": n.error, "USED": name not in settings.exclude}
        if name in settings.exclude:
            continue
        if factor > 0 and np.isnan(plug.porosity):
            remarks.add("warning", "with no porosity, there is no m.", f"plug {name}")
        for key, value in (("M", row["M"]), ("N", n.value)):
            low, high = _USUAL[key]
            if value < low or value > high:
                text = f"{key.lower()} is outside {low:g} to {high:g}, which is rare. Check the "
                text += "readings, or name the plug in electrical.exclude."
                remarks.add("warning", text, f"plug {name}")


def _fits(plugs: Table) -> Iterator[dict[str, Any]]:
    def columns(name: str, found: Fitted) -> dict[str, float]:
        return {name: found.value, f"{name}_SD": found.error}

    for name, rows in by_rock_type(plugs["ROCK_TYPE"].tolist()).items():
        (m, m_plugs), (n, n_plugs) = fit("m", plugs, rows, other=1.0), fit("n", plugs, rows)
        yield {
            **{"ROCK_TYPE": name, "M_PLUGS": m_plugs, **columns("M", m)},
            **columns("A_FREE", fit("a", plugs, rows)[0]),
            **columns("M_FREE", fit("m", plugs, rows)[0]),
            **{"N_PLUGS": n_plugs, **columns("N", n)},
        }
