"""The minerals stage."""

from collections.abc import Iterable
from itertools import compress
from typing import Any

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.science import inversion
from lithoflow.science.arrays import Array
from lithoflow.science.lithology import electron_density
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.evaluation.minerals.settings import MineralsSettings

_CONFUSED = 0.5  # the standard deviation of a volume that the logs say next to nothing of
_POOR_FIT = 3.0
_TYPICAL_ELECTRON_DENSITY = 2.5  # turns the uncertainty of PEF into that of U

_MODEL = {
    "ZONE": Column(TEXT, "Zone, if it has a model of its own"),
    "LITH": Column(TEXT, "Lithology, if it has a model of its own"),
    "COMPONENT": Column(TEXT, "Mineral or fluid"),
    "KIND": Column(TEXT, "mineral, clay or fluid"),
    "CURVE": Column(TEXT, "Log"),
    "END_POINT": Column("", "What the log reads in this component alone, in the log's unit"),
    "UNCERTAINTY": Column("", "Standard deviation of the log, in its unit"),
    "SOURCE": Column(TEXT, "Where the end point comes from"),
}


class Minerals(WellStage[MineralsSettings]):
    """Inverts the logs for the volume of each mineral and fluid."""

    name = "minerals"
    order = 56
    settings = MineralsSettings
    outputs = {
        "V_*": Column("fraction", "Volume of a component"),
        "*_REC": Column("", "A log, reconstructed from the volumes"),
        "MISFIT": Column("", "Root mean square of the logs' residuals over their uncertainties"),
        "PHI_MINERALS": Column("fraction", "Porosity by inversion: the sum of the fluids"),
        "VSH_MINERALS": Column("fraction", "Clay volume by inversion: the sum of the clays"),
    }
    tables = {"mineral_model": TableKind("The end points and uncertainties in use.", _MODEL)}

    def optional(self, settings: MineralsSettings) -> Iterable[str]:
        return settings.inverted()

    def writes(self, settings: MineralsSettings) -> Iterable[str]:
        yield from (f"V_{name.upper()}" for name in settings.model())
        yield from (f"{log}_REC" for log in settings.inverted())
        yield from ("MISFIT", "PHI_MINERALS", "VSH_MINERALS", "mineral_model")

    def compute(self, well: Well[MineralsSettings]) -> None:
        reasons = {interval: _too_few_logs(interval) for interval in well.intervals()}
        solvable = [interval for interval, reason in reasons.items() if reason is None]
        if not solvable:
            raise Skip(next(filter(None, reasons.values()), "it is on at no depth"))
        everywhere = dict.fromkeys(name for each in solvable for name in each.settings.model())
        for interval, reason in reasons.items():
            if reason:
                interval.note("warning", f"nothing is computed: {reason}.")
            else:
                _write_volumes(interval, _invert(interval), everywhere)
        well.write_table("mineral_model", [row for each in solvable for row in _model_rows(each)])


def _present(interval: Interval[MineralsSettings]) -> list[str]:
    logs = [log for log in interval.settings.inverted() if log in interval]
    return [log for log in logs if log != "PEF" or "RHOB" in logs]


def _responses(settings: MineralsSettings, logs: list[str]) -> Array:
    """The model's matrix, with U in place of PEF."""
    points = settings.model().values()
    rows = {log: np.array([point.responses[log] for point in points], float) for log in logs}
    return _mixing(rows).reshape(len(logs), len(points))


def _mixing(logs: dict[str, Array]) -> Array:
    """Logs as rows that mix by volume."""
    if "PEF" in logs:
        logs = {**logs, "PEF": logs["PEF"] * electron_density(logs["RHOB"])}
    return np.array(list(logs.values()), float)


def _too_few_logs(interval: Interval[MineralsSettings]) -> str | None:
    settings, present = interval.settings, _present(interval)
    wanted = settings.inverted()
    determined = inversion.rank(_responses(settings, present))
    if present and determined == inversion.rank(_responses(settings, wanted)):
        return None
    return (
        f"there is no {', '.join(log for log in wanted if log not in present)}, and the other "
        f"logs cannot determine {len(settings.model())} components; use fewer"
    )


def _invert(interval: Interval[MineralsSettings]) -> Array:
    """The volumes. The reconstructed logs and the misfit are written on the way."""
    settings, logs = interval.settings, _present(interval)
    responses = _responses(settings, logs)
    readings = _mixing({log: interval[log] for log in logs})
    deviations = np.array([settings.deviations()[log] for log in logs])
    deviations[np.array(logs) == "PEF"] *= _TYPICAL_ELECTRON_DENSITY
    if settings.method == "nnls":
        # Unweighted rows depend on their units; Borges and Martins give neutron in percent.
        scale = np.array([[100.0 if log == "NPHI" else 1.0] for log in logs])
        volumes = inversion.nnls(responses * scale, readings * scale)
    else:
        volumes = inversion.constrained(responses, readings, uncertainties=deviations)
    reconstructed = responses @ volumes
    misfit = inversion.misfit(readings, reconstructed, uncertainties=deviations)
    interval.write("MISFIT", misfit)
    _write_reconstructed(interval, dict(zip(logs, reconstructed, strict=True)))
    _report_confusions(interval, responses, deviations)
    _report_depths(interval, readings, volumes, misfit)
    return volumes


def _write_reconstructed(interval: Interval[MineralsSettings], logs: dict[str, Array]) -> None:
    if "PEF" in logs:
        logs["PEF"] = logs["PEF"] / electron_density(logs["RHOB"])
    for log, values in logs.items():
        unit = interval.well.curves(log)[log].unit
        interval.write(f"{log}_REC", values, Column(unit, f"{log} reconstructed from the volumes"))


def _write_volumes(
    interval: Interval[MineralsSettings], volumes: Array, everywhere: Iterable[str]
) -> None:
    model = interval.settings.model()
    by_name = dict(zip(model, volumes, strict=True))
    none = 0 * volumes[0]  # what only another zone's model has is absent here, and not unknown
    for name in everywhere:
        column = Column("fraction", f"Volume of {name}")
        interval.write(f"V_{name.upper()}", by_name.get(name, none), column)
    for curve, kind in (("PHI_MINERALS", "fluid"), ("VSH_MINERALS", "clay")):
        interval.write(curve, sum((by_name[n] for n in model if model[n].kind == kind), none))
    if all(point.kind != "fluid" for point in model.values()):
        interval.note("warning", "no component is of the kind fluid, so PHI_MINERALS is 0.")


def _report_confusions(
    interval: Interval[MineralsSettings], responses: Array, deviations: Array
) -> None:
    confused, worst = inversion.confusions(responses, uncertainties=deviations, limit=_CONFUSED)
    if confused.any():
        names = ", ".join(compress(interval.settings.model(), confused))
        effect = f"their volumes are uncertain by up to {worst:.1f} of the rock"
        if np.isinf(worst):
            effect = "their volumes are only one of many answers that fit equally well"
        text = f"the logs cannot tell apart {names}: {effect}. Drop a component or add a log."
        interval.note("warning", text)


def _report_depths(
    interval: Interval[MineralsSettings], readings: Array, volumes: Array, misfit: Array
) -> None:
    present, known, solved = _present(interval), np.isfinite(readings), ~np.isnan(volumes[0])
    if absent := [log for log in interval.settings.inverted() if log not in present]:
        interval.note("info", f"with no {', '.join(absent)}, it inverts {', '.join(present)}.")
    if count := int(np.sum(solved & ~known.all(axis=0))):
        interval.note("info", f"{count:,} depths lack a log and are solved from the rest.")
    if count := int(np.sum(~solved & known.any(axis=0))):
        interval.note("info", f"{count:,} depths have too few logs, so they have no volumes.")
    if (count := int(np.sum(misfit > _POOR_FIT))) > 0.1 * solved.sum():
        text = f"MISFIT is above {_POOR_FIT:g} at {count:,} of {solved.sum():,} depths"
        interval.note("warning", f"{text}: the components or their end points do not suit them.")
    if interval.settings.method == "nnls" and solved.any():
        low, high = np.percentile(volumes.sum(axis=0)[solved], [5, 95])
        text = f"nnls's volumes sum to {low:.2f} to {high:.2f} (5th to 95th percentile), not to 1."
        interval.note("warning" if max(1 - low, high - 1) > 0.05 else "info", text)


def _model_rows(interval: Interval[MineralsSettings]) -> Iterable[dict[str, Any]]:
    settings = interval.settings
    own = {(each.name, log) for each in settings.components for log in each.end_points}
    for name, point in settings.model().items():
        for log in _present(interval):
            source = "the project file" if (name, log) in own else point.source
            numbers = point.responses[log], settings.deviations()[log]
            values = (*interval.zone_lith, name, point.kind, log, *numbers, source)
            yield dict(zip(_MODEL, values, strict=True))
