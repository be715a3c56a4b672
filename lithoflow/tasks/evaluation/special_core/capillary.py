"""The capillary stage."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError
from lithoflow.formats.datasets.special_core.capillary import Curve, read_curves
from lithoflow.formats.datasets.special_core.plugs import Plug
from lithoflow.science import capillary
from lithoflow.science.arrays import Array
from lithoflow.tasks.evaluation.special_core.curves import Converted, convert
from lithoflow.tasks.evaluation.special_core.groups import by_rock_type, check_excluded
from lithoflow.tasks.evaluation.special_core.settings import CapillarySettings, CurvesFile
from lithoflow.tasks.evaluation.special_core.tables import CAPILLARY
from lithoflow.tasks.plug_remarks import Remarks

_OPTIONS = ("method", "fluids", "saturation_at", "holds", "plug", "sigma_cos_theta")
_FEW_PLUGS = 3
_POOR_FUNCTION = 0.15  # rms in saturation


class Capillary(FieldStage[CapillarySettings]):
    """Corrects and converts plugs' capillary pressure curves, and fits them singly and by type."""

    name = "capillary"
    order = 132
    settings = CapillarySettings
    tables = CAPILLARY

    def compute(self, field: Field[CapillarySettings]) -> None:
        settings, remarks = field.settings, Remarks()
        plugs: dict[str, Plug] = {}
        curves = _read(field, plugs)
        check_excluded(settings.exclude, plugs, self.name)
        found = (convert(*each, plugs[each[0].plug], settings, remarks) for each in curves)
        converted = [each for each in found if each]
        remarks.tell(field)
        if not converted:
            cause = "there is no curve that can be fitted. Name their tables at the top of the "
            raise InputError(f"{cause}project file, as in 'capillary: micp.xlsx'.")
        field.write_table("capillary_plugs", [each.fits for each in converted])
        points = {key: [each.points[key] for each in converted] for key in converted[0].points}
        field.write_table("capillary_curves", {k: np.concatenate(v) for k, v in points.items()})
        field.write_table("leverett_fits", list(_leverett_fits(field, converted)))
        for key, unit in (("sigma_cos_theta", "mN/m"), ("density_contrast", "g/cm3")):
            if key not in settings.model_fields_set:
                value = f"{getattr(settings, key):g} {unit}"
                field.note("assumed", f"heights are for oil, with a {key} of {value}.")


def _read(
    field: Field[CapillarySettings], plugs: dict[str, Plug]
) -> list[tuple[Curve, CurvesFile]]:
    found: dict[tuple[str, str, str], tuple[Curve, CurvesFile]] = {}
    for file in field.settings.curves:
        source, given = field.open(file), {key: getattr(file, key) for key in _OPTIONS}
        curves, notes = read_curves(source, file.options(), given, plugs)
        field.pass_on(notes)
        for curve in curves:
            if (key := (curve.plug, curve.method, curve.fluids)) in found:
                cause = f"plug {curve.plug} has a {curve.method} curve already. Name them apart, "
                raise InputError(f"{cause}in the table or with 'plug' beside 'file'.", source.name)
            found[key] = curve, file
    return list(found.values())


def _leverett_fits(
    field: Field[CapillarySettings], converted: list[Converted]
) -> Iterator[Mapping[str, Any]]:
    used = [each for each in converted if each.points["USED"].any()]
    if not used:
        field.note("warning", "no plug can give Leverett's function, so there is none.")
    remarks, groups = Remarks(), by_rock_type([each.fits["ROCK_TYPE"] for each in used])
    for name, members in groups.items():
        j, sw = ([used[at].used(key) for at in members] for key in ("J", "SW"))
        count = len({used[at].fits["PLUG"] for at in members})
        function = _leverett(j, sw)
        yield {"ROCK_TYPE": name, "PLUGS": count, **function}
        if function["RMS"] > _POOR_FUNCTION:
            text = f"one J function misses these plugs by over {_POOR_FUNCTION} rms in saturation. "
            text += "Divide them into rock types that are more alike."
            # With rock types, the fit to all plugs is not expected to be close.
            is_pooled = len(groups) > 1 and len(members) == len(used)
            remarks.add("info" if is_pooled else "warning", text, f"rock type {name}")
        if count < _FEW_PLUGS:
            text = f"Leverett's function rests on fewer than {_FEW_PLUGS} plugs."
            remarks.add("warning", text, f"rock type {name}")
    remarks.tell(field)


def _leverett(js: list[Array], saturations: list[Array]) -> dict[str, float]:
    """Each curve has the same weight, however many points it has."""
    weights = np.concatenate([np.full(len(j), 1 / len(j)) for j in js])
    j, sw = np.concatenate(js), np.concatenate(saturations)
    law = capillary.fit_brooks_corey(j, sw, weights)
    fitted = capillary.brooks_corey(j, **law._asdict())
    drained = np.minimum(fitted, sw) <= max(0.99, sw.min())
    found = {
        "A": law.entry**law.exponent,
        "B": -law.exponent,
        "SWIRR": law.swirr,
        "RMS": np.sqrt(np.average((fitted - sw)[drained] ** 2, weights=weights[drained])),
        "J_MAX": j.max(),
    }
    return {key: float(f"{value:.4g}") for key, value in found.items()}
