"""The methods for water saturation: one record for each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lithoflow.engine.well import Depths, Interval
from lithoflow.errors import Code
from lithoflow.science import saturation
from lithoflow.science.arrays import Array, Values
from lithoflow.science.fractured import ppw_saturation
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation.method_record import Method
from lithoflow.tasks.evaluation.nmr.water import free_pores
from lithoflow.tasks.evaluation.saturation import fractured

_NOTABLE_VSH = 0.1
_MOSTLY = 0.9

Law = Callable[[Interval[Any], Array, Values], Array]
"""From the resistivities of the rock and of its water: the saturation of PHIE, not clipped."""


@dataclass(frozen=True, kw_only=True)
class SaturationMethod(Method):
    """A way to find water saturation. Each also reads PHIE, and uses a and m for RWA."""

    law: Law
    """It is given RT and Rw for SW, and RXO and Rmf for SXO."""
    is_resistivity_law: bool = True
    """Whether it reads RT, uses n, and holds in the flushed zone too."""
    without_rw: Callable[[Interval[Any]], tuple[Array, Values]] | None = None
    """For a method that has no Rw, in place of the law: SW, and the value that stands for water."""
    write_outputs: Callable[[Interval[Any]], None] | None = None
    """Called once SW is found."""
    variable_m: Callable[[Depths[Any]], Array] | None = None
    """Its own m at each depth, with which Rw is estimated."""
    needs_n_above_one: bool = False
    no_solution: str | None = None
    """Why the law can have no result where all its inputs are known."""


def _archie_terms(interval: Interval[Any]) -> dict[str, Values]:
    return {key: interval.value(key) for key in ("a", "m", "n")}


def _archie(interval: Interval[Any], rt: Array, rw: Values) -> Array:
    return saturation.archie(rt, interval["PHIE"], rw=rw, **_archie_terms(interval))


def _shaly_sand(equation: Callable[..., Array], no_solution: str | None = None) -> SaturationMethod:
    """The record of an equation that takes the volume and the resistivity of shale."""

    def law(interval: Interval[Any], rt: Array, rw: Values) -> Array:
        _doubt_total_porosity(interval)
        terms = _archie_terms(interval)
        rsh = interval.value("rsh")
        return equation(rt, interval["PHIE"], interval["VSH"], rw=rw, rsh=rsh, **terms)

    return SaturationMethod(
        law=law,
        keys=("rsh",),
        needs=("VSH",),
        optional=("PHIT", "PHID", "PHIN", "PHIS", "FLUID_SEEN"),
        no_solution=no_solution,
    )


def _doubt_total_porosity(interval: Interval[Any]) -> None:
    """These equations count the shale's water apart, so total porosity counts it twice."""
    phie = interval["PHIE"]
    shaly = (interval["VSH"] > _NOTABLE_VSH) & (phie > 0)
    if not np.any(total := shaly & (phie == interval["PHIT"])):
        return
    # A formula may give effective porosity, and then it is below what the logs read.
    least = np.fmin(np.fmin(interval["PHID"], interval["PHIN"]), interval["PHIS"])
    total &= (phie >= least - 1e-9) | ~np.isnan(interval["FLUID_SEEN"])
    if total.sum() > _MOSTLY * shaly.sum():
        interval.note(
            "warning",
            "a shaly-sand equation expects effective porosity, but PHIE is total porosity, so SW "
            "is too low in shaly rock. Set porosity's shale_correction: true.",
            Code.TOTAL_POROSITY,
        )


def _waxman_smits(interval: Interval[Any], rt: Array, rw: Values) -> Array:
    phit, terms = interval["PHIT"], _archie_terms(interval)
    given = interval.settings.b is not None
    b = interval.value("b") if given else saturation.juhasz_b(interval["TEMP"], rw=rw)
    total = saturation.waxman_smits(rt, phit, rw=rw, qv=interval.value("qv"), b=b, **terms)
    return saturation.total_to_effective(total, phit, interval["PHIE"])


def _dual_water(interval: Interval[Any], rt: Array, rw: Values) -> Array:
    phit, phie, terms = interval["PHIT"], interval["PHIE"], _archie_terms(interval)
    bound = np.where(phit == 0, 0.0, 1 - phie / phit)
    if not np.any(bound > 0):
        text = "PHIE is PHIT, so dual_water sees no bound water. Set porosity's shale_correction."
        interval.note("warning", text)
    total = saturation.dual_water(rt, phit, rw=rw, swb=bound, rwb=interval.value("rwb"), **terms)
    return saturation.total_to_effective(total, phit, phie)


def _rasmus(interval: Interval[Any], rt: Array, rw: Values) -> Array:
    terms = _archie_terms(interval) | {"m": fractured.rasmus_m(interval)}
    return saturation.archie(rt, interval["PHIE"], rw=rw, **terms)


def _ppw(interval: Interval[Any]) -> tuple[Array, Values]:
    fractured.write_ppw(interval)
    water = interval.value("ppw_water")
    sw = ppw_saturation(fractured.ppw_parameter(interval), water_p=water, n=interval.value("n"))
    return sw, water


def _irreducible(interval: Interval[Any], rt: Array, rw: Values) -> Array:
    """Hydrocarbon fills all the pores that NMR shows to be free, and no others."""
    if interval.settings.method == "irreducible":
        text = "SW is the irreducible saturation, so a water leg counts as pay too. Use this method"
        interval.note("warning", f"{text} only in zones that lie above the transition zone.")
    hydrocarbon = free_pores(interval)
    return np.where(hydrocarbon * interval["PHIE"] == 0, 1.0, 1 - hydrocarbon / interval["PHIE"])


METHODS = {
    "archie": SaturationMethod(law=_archie),
    "simandoux": _shaly_sand(
        saturation.simandoux,
        no_solution="shale at rsh conducts more than the rock does (try modified_simandoux)",
    ),
    "modified_simandoux": _shaly_sand(saturation.modified_simandoux),
    "indonesia": _shaly_sand(saturation.indonesia),
    "waxman_smits": SaturationMethod(
        law=_waxman_smits,
        keys=("qv", "b"),
        required=("qv",),
        needs=("PHIT",),
        needs_n_above_one=True,
    ),
    "dual_water": SaturationMethod(
        law=_dual_water, keys=("rwb",), needs=("PHIT",), needs_n_above_one=True
    ),
    "rasmus": SaturationMethod(
        law=_rasmus,
        keys=("matrix_m", "fracture_cutoff"),
        needs=("PHIT", "PHIS"),
        optional=("VSH",),
        outputs={
            "PHIFRAC": Column("fraction", "Fracture porosity, PHIT less PHIS, where not negative"),
            "M_RASMUS": Column("", "Rasmus's cementation exponent, where PHIFRAC is defined"),
        },
        write_outputs=fractured.write_rasmus,
        variable_m=fractured.rasmus_m,
    ),
    "ppw": SaturationMethod(
        law=_archie,  # PPW is Archie's law with statistics in place of Rw, so given Rmf it is that
        without_rw=_ppw,
        keys=("ppw_break", "ppw_water"),
        needs=("PHIS",),
        optional=("VSH",),
        outputs={
            "PPW_P": Column("ohm.m", "Porter, Pickett and Whitman's P, scaled: RT PHIS**m / a")
        },
    ),
    "irreducible": SaturationMethod(
        law=_irreducible,
        is_nmr=True,
        is_resistivity_law=False,
        needs=("PHIT", "NMR_BOUND", "NMR_FREE"),
        optional=("RT", "NMR_GAS"),
    ),
    "formula": SaturationMethod(
        law=lambda interval, rt, rw: np.full(len(interval), interval.value("formula")),
        is_resistivity_law=False,
        keys=("formula",),
        required=("formula",),
        optional=("RT",),
    ),
}
