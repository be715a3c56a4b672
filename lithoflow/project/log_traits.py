"""What ``init`` needs to know of a well's logs in one file."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lithoflow.formats.logs.channels import Floats
from lithoflow.formats.logs.reader import Logs, standard_curves
from lithoflow.science.alignment import resample, usual_step

BASIC_LOGS = frozenset({"GR", "SP", "RHOB", "DPHI", "NPHI", "DT", "RT"})
# What a petrophysicist computes: volumes, porosity, saturation, permeability and flags.
_COMPUTED = re.compile(
    r"(V(SH|CL|SHALE|CLAY|WCL|QTZ|SAND|CALC|LIME|DOL)|PHI[EFT]|PIG[EN]|[ET]POR|POR[ET]|S[WHO][ET]?"
    r"|SXO[ET]?|SWIRR|BVW|BWV|KLOG[HV]?|KINT|PERM|NET|PAY|NTG|FACIES|LITH)(_\w+|\d)?|\w+_FLAG"
)
_COLUMNS_OF = {
    "tops": re.compile(r"ZON|FORM|FM|LAYER|UNIT|MARK|SURF|HORIZ|MEMB|RESERV|CAMADA"),
    "survey": re.compile(r"INC|DEV|ANGLE|DRIFT"),
    "core": re.compile(r"POR|PERM|^C?PHI|^C?K|CORE|GRAIN|GD"),
    "pressures": re.compile(r"PRES|^F?P"),
    "locations": re.compile(""),
}
_LONGEST_STEP = 2.0  # m; sparser rows are stations or samples
_PROBES = 50


class Probe(NamedTuple):
    """A few samples of one curve, by which to know a copy."""

    curve: str
    depth: Floats
    values: Floats


@dataclass(frozen=True)
class LogTraits:
    """One well's logs in one file."""

    well: str
    span: tuple[float, float]
    """The first and last depth, in m."""
    curves: frozenset[str]
    others: list[str]
    """The mnemonics of the curves that are not standard."""
    in_feet: bool
    is_vertical: bool
    is_dense: bool
    is_regular: bool
    probe: Probe | None

    @property
    def computed(self) -> list[str]:
        """The curves of an earlier interpretation."""
        return list(filter(_COMPUTED.fullmatch, self.others))

    def may_pass_for(self, kind: str) -> bool:
        """Whether columns of these logs could be taken for a table of this kind."""
        return any(map(_COLUMNS_OF[kind].search, [*self.curves, *self.others]))

    @property
    def are_logs(self) -> bool:
        """Cores and surveys have depths too, and a table of cores may have a density."""
        basic = self.curves & BASIC_LOGS
        return self.is_dense and (len(basic) > 2 or bool(self.is_regular and basic - {"RHOB"}))

    @property
    def are_results(self) -> bool:
        """Whether it is an interpretation at the step of logs. Plugs have PERM and SW too."""
        is_of_plugs = not any(name.startswith(("V", "PHI", "BVW")) for name in self.computed)
        return self.is_dense and self.is_regular and len(self.computed) > 1 and not is_of_plugs


def traits_of(logs: Logs) -> LogTraits:
    """What matters of these logs, without their arrays."""
    depth, curves = logs.curves["DEPTH"], standard_curves(logs)
    step = usual_step(depth.values)
    even = np.abs(np.diff(depth.values) - step) < step / 10
    others = (curve.mnemonic.upper() for name, curve in logs.curves.items() if name not in curves)
    return LogTraits(
        logs.well,
        (float(depth.values[0]), float(depth.values[-1])),
        frozenset(curves),
        list(others),
        in_feet=depth.file_unit.lower().startswith("f"),
        is_vertical=depth.is_vertical,
        is_dense=step <= _LONGEST_STEP,
        is_regular=bool(len(even) and even.mean() > 0.9),
        probe=_probe(logs, curves[0]) if curves and not (logs.well or logs.aliases) else None,
    )


def _probe(logs: Logs, curve: str) -> Probe | None:
    values = logs.curves[curve].values
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[:: max(len(rows) // _PROBES, 1)]
    if len(rows) <= 10 or not np.ptp(values[rows]):
        return None
    return Probe(curve, logs.curves["DEPTH"].values[rows], values[rows])


def repeats(probe: Probe, logs: Logs) -> bool:
    """Whether most of a probe's samples are in these logs."""
    depth, curve = logs.curves["DEPTH"].values, logs.curves.get(probe.curve)
    if curve is None or not depth[0] <= probe.depth[len(probe.depth) // 2] <= depth[-1]:
        return False
    there = resample(depth, curve.values, probe.depth, max_gap=1)
    return bool(np.isclose(there, probe.values, rtol=1e-3).mean() > 0.5)
