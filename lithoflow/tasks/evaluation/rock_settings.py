"""The matrix, fluid and shale parameters that the shale and porosity stages share."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple, cast

import numpy as np

from lithoflow.engine.well import Depths, Interval
from lithoflow.parameters.sections import Conflict, Section
from lithoflow.parameters.values import AUTO, Auto, Number, number, option
from lithoflow.science import neutron, picks, porosity, shale
from lithoflow.science.arrays import Array, Values
from lithoflow.science.end_points import END_POINTS
from lithoflow.science.estimates import Estimate
from lithoflow.science.rock_types import SHALE_SEPARATION
from lithoflow.tasks.evaluation import best_logs
from lithoflow.tasks.evaluation.estimates import rock_values, zones
from lithoflow.tasks.evaluation.estimates.settings import ByZone, Scope, inherited_scope, is_by_zone
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.preparation.log_header import scale_of

Matrix = Literal["sandstone", "limestone", "dolomite"]


class MatrixValues(NamedTuple):
    """The customary values of a matrix, in g/cm3 and us/ft, under the names of their keys."""

    matrix_density: float
    matrix_dt: float


_MINERALS: dict[Matrix, str] = {
    "sandstone": "quartz",
    "limestone": "calcite",
    "dolomite": "dolomite",
}
MATRICES = {
    matrix: MatrixValues(END_POINTS[mineral].responses["RHOB"], END_POINTS[mineral].responses["DT"])
    for matrix, mineral in _MINERALS.items()
}
SHALE_POINTS = {"shale_density": "RHOB", "shale_neutron": "NPHI", "shale_dt": "DT"}
MATRIX_KEYS = ("matrix", "matrix_density", "fluid_density", "neutron_tool")
SHARED_KEYS = (*MATRIX_KEYS, "shale_density", "shale_neutron")
_NOTABLE_SHORTFALL = 0.15  # of the well's range of GR
_GRAIN_ERROR = 0.02  # g/cm3, from other minerals among the grains
_IMPURE_DOLOMITE = 0.07  # g/cm3, from calcite or chert
_MATRIX_SPREAD = {"matrix_density": 0.055, "matrix_dt": 5.0}  # within one kind of rock


class RockSettings(Section):
    """Keys that, set for either stage, hold for both."""

    matrix: Literal[Matrix, "auto"] | None = option(
        "sandstone",
        "Gives the matrix defaults and the neutron's scale; auto finds each zone's from neutron "
        "and density. By default, nearest to matrix_density.",
    )
    matrix_density: Number = number(2.65, "g/cm3", 1.8, 5.5, "Grain density.", auto=True)
    fluid_density: Number = number(1.0, "g/cm3", 0, 1.6, "Density of the fluid that the log sees.")
    shale_density: Number = number(AUTO, "g/cm3", 1.5, 3.2, "RHOB in shale.")
    shale_neutron: Number = number(AUTO, "fraction", 0, 1, "NPHI in shale, on the limestone scale.")
    neutron_tool: Literal["auto", "nphi", "tnph"] = option(
        "auto", "Whose lines bring the neutron to the matrix. With auto, by the log's mnemonic."
    )
    scope: Scope = inherited_scope()

    def defaults(self) -> Mapping[str, Any]:
        if self.matrix == "auto":
            return {"matrix": "auto", "matrix_density": ByZone()}
        matrix, density = self.matrix or "sandstone", self.matrix_density
        given = self.model_fields_set
        if "matrix" not in given and isinstance(density, Auto):
            return {"matrix": None}  # it follows the fit, rock by rock
        if "matrix" not in given and "matrix_density" in given and isinstance(density, float):
            matrix = list(MATRICES)[_nearest_matrix(density)]
        return {"matrix": matrix, "matrix_density": MATRICES[matrix].matrix_density}


def _nearest_matrix(density: Values) -> Any:
    """Its place in MATRICES. Sands with some carbonate cement reach 2.69."""
    return np.digitize(density, [2.695, 2.79])


def doubt_matrix(interval: Interval[Any], keys: Iterable[str]) -> None:
    """Warn of a number that belongs to another matrix, as one inherited from the field may."""
    matrix = _named_matrix(interval.settings)
    for key in keys:
        if not (matrix and isinstance(value := getattr(interval.settings, key), float)):
            continue
        usual = {name: getattr(values, key) for name, values in MATRICES.items()}
        _, nearest = min((abs(each - value), name) for name, each in usual.items())
        if nearest != matrix and abs(value - usual[matrix]) > _MATRIX_SPREAD[key]:
            interval.note(
                "warning",
                f"matrix is {matrix} ({usual[matrix]:g}), but the {key} in use, {value:g}, is "
                f"nearer {nearest}'s. Set matrix and {key} together.",
            )


def _named_matrix(settings: Any) -> Matrix | None:
    return None if settings.matrix == "auto" else settings.matrix


def matrix_value(interval: Interval[Any], key: str) -> Values:
    """``matrix_density`` or ``matrix_dt``, which may follow each zone's matrix."""
    return zones.value(interval, key)


def is_carbonate(interval: Interval[Any]) -> Any:
    """Whether the matrix is limestone or dolomite, throughout or at each depth."""
    if matrix := _named_matrix(interval.settings):
        return matrix != "sandstone"
    return _nearest_matrix(matrix_value(interval, "matrix_density")) > 0


def is_dolomite(interval: Interval[Any]) -> Any:
    """Whether the matrix is dolomite, throughout or at each depth."""
    if matrix := _named_matrix(interval.settings):
        return matrix == "dolomite"
    density = matrix_value(interval, "matrix_density")
    return (_nearest_matrix(density) == list(MATRICES).index("dolomite")) & ~np.isnan(density)


def estimated_matrix(key: str, depths: Depths[Any]) -> Estimate:
    """``matrix_density`` or ``matrix_dt``, of the zone's matrix or from the fit."""
    if not is_by_zone(lookup.settings_of(depths), key):
        return _fitted_matrix(key, depths)
    verdict = rock_values.matrix(depths)
    value, other = (
        getattr(MATRICES[cast(Matrix, m)], key) for m in (verdict.matrix, verdict.other)
    )
    low, high = min(value, other), max(value, other)
    if key == "matrix_density":
        lighter = _IMPURE_DOLOMITE if verdict.matrix == "dolomite" else _GRAIN_ERROR
        low, high = min(low, value - lighter), max(high, value + _GRAIN_ERROR)
    # One doubt makes one warning, so it goes with the log that gives the porosity.
    doubt = verdict.doubt if (key == "matrix_dt") != verdict.has_density else None
    return Estimate(value, verdict.samples, doubt, low, high, verdict.source)


def _fitted_matrix(key: str, depths: Depths[Any]) -> Estimate:
    """``matrix_density`` or ``matrix_dt`` of one rock, from matrix_fit.

    Failing that it is the customary value: of ``matrix``, of a lithology that is named for one of
    them, of the one nearest to a density fitted in this zone, or of sandstone.
    """
    lithology = (lookup.rock_of(depths).lithology or "").casefold()
    candidates = [
        _named_matrix(lookup.settings_of(depths)),
        *(m for m in MATRICES if lithology.endswith(m)),
    ]
    own, _ = lookup.lookup("matrix_density", depths)
    if density := own or lookup.best_in_zone("matrix_density", depths):
        candidates.append(list(MATRICES)[_nearest_matrix(density["VALUE"])])
    matrix: Matrix = next(filter(None, candidates), "sandstone")
    return lookup.estimate(*lookup.lookup(key, depths), getattr(MATRICES[matrix], key))


def require_above(settings: Section, high: str, low: str) -> None:
    """Refuse two numbers that are the wrong way round."""
    upper, lower = getattr(settings, high), getattr(settings, low)
    if isinstance(upper, float) and isinstance(lower, float) and upper <= lower:
        raise Conflict(f"{high} ({upper:g}) must be above {low} ({lower:g}).", high, low)


def density_porosity(interval: Interval[Any], rhob: Values) -> Array:
    """The porosity that a density stands for in this rock."""
    return porosity.density(
        np.asarray(rhob),
        matrix_density=matrix_value(interval, "matrix_density"),
        fluid_density=interval.value("fluid_density"),
    )


def neutron_porosity(interval: Interval[Any], nphi: Values) -> Array:
    """A limestone-scale neutron reading on the scale of this rock's matrix."""
    nphi, tool = np.asarray(nphi), neutron_tool(interval)
    if matrix := _named_matrix(interval.settings):
        return neutron.from_limestone(nphi, matrix, tool)
    places = _nearest_matrix(matrix_value(interval, "matrix_density"))
    converted = nphi
    for place, name in enumerate(MATRICES):
        if name != "limestone" and np.any(here := places == place):
            converted = np.where(here, neutron.from_limestone(nphi, name, tool), converted)
    return converted


def neutron_tool(interval: Interval[Any]) -> str:
    """NPHI or TNPH."""
    if interval.settings.neutron_tool != "auto":
        return str(interval.settings.neutron_tool).upper()
    if scale_of(interval.well, "NPHI").tool != "TNPH":
        return "NPHI"
    if interval.settings.matrix != "limestone":
        interval.well.note(
            "assumed",
            "the neutron is a TNPH, and is brought to the matrix by that tool's lines. With "
            "neutron_tool: nphi it would read up to 0.06 lower in dolomite.",
        )
    return "TNPH"


def shale_porosities(interval: Interval[Any]) -> tuple[Array, Array]:
    """The neutron and density porosities of shale, with a warning if they do not separate."""
    nphi = neutron_porosity(interval, interval.value("shale_neutron"))
    phid = density_porosity(interval, interval.value("shale_density"))
    if np.any(nphi <= phid):
        interval.note(
            "warning",
            "in shale the neutron porosity is not above the density porosity, so neutron-density "
            "has no result there. Check shale_neutron, shale_density and the matrix.",
        )
    return nphi, phid


def gamma_ray_limit(depths: Depths[Any], key: str) -> Estimate:
    """``gr_clean`` or ``gr_shale``, doubted if the rest of the well reaches much further."""
    pick, rock = (picks.gr_clean, "clean rock") if key == "gr_clean" else (picks.gr_shale, "shale")
    here = pick(depths["GR"])
    if here.doubt or len(depths) == depths.well.size:
        return here
    whole = {"gr_clean": picks.gr_clean, "gr_shale": picks.gr_shale}
    limits = {name: pick_of(depths.well["GR"]).value for name, pick_of in whole.items()}
    span = limits["gr_shale"] - limits["gr_clean"]
    short = (here.value - limits[key]) * (1 if key == "gr_clean" else -1)
    if short > _NOTABLE_SHORTFALL * span:
        doubt = f"there may be no true {rock} here: the whole well gives {limits[key]:.0f} gAPI"
        low, high = min(here.low, limits[key]), max(here.high, limits[key])
        return here._replace(doubt=doubt, low=low, high=high)
    return here


def shale_reading(depths: Depths[Any], log: str) -> Estimate:
    """What a log reads in shale, which is found by the gamma ray, else by neutron and density."""
    is_best = any(each.settings.method == "best" for each in depths.well.intervals())
    read = partial(best_logs.reading, depths) if is_best else depths.__getitem__
    if "GR" in depths:
        clean, shaly = picks.gr_clean(depths["GR"]), gamma_ray_limit(depths, "gr_shale")
        index = shale.gamma_ray_index(depths["GR"], gr_clean=clean.value, gr_shale=shaly.value)
        point = picks.shale_point(read(log), index)
        # An index between picked limits reaches 1 even where there is no shale.
        return point._replace(doubt=shaly.doubt or point.doubt)
    phid = porosity.density(read("RHOB"), matrix_density=2.71, fluid_density=1.0)
    point = picks.shale_point(read(log), (read("NPHI") - phid) / SHALE_SEPARATION)
    return point._replace(doubt=point.doubt or "with no GR, dolomite could pass for shale")


def shale_finders(settings: Section, keys: Iterable[str]) -> list[str]:
    """What ``shale_reading`` reads besides its log, if any of the keys is a shale point to pick."""
    points = [getattr(settings, key) for key in keys if key in SHALE_POINTS]
    return ["GR", "RHOB", "NPHI"] if any(isinstance(point, Auto) for point in points) else []
