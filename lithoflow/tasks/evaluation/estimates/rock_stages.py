"""What each well's zones show of their matrix and gamma ray, and what the field makes of that."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import FieldStage, WellStage
from lithoflow.engine.well import Well
from lithoflow.engine.workspace import Field
from lithoflow.science import rock_types
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.evaluation import best_logs
from lithoflow.tasks.evaluation.estimates import rock_values, zones
from lithoflow.tasks.evaluation.estimates.settings import EstimateSettings
from lithoflow.tasks.evaluation.estimates.zones import Row
from lithoflow.tasks.preparation import screening
from lithoflow.tasks.preparation.edits.record import is_replaced

_BLOCK = 20.0  # m, over which the matrix of rock in no zone is judged
_THICKEST_PART = 300.0  # m
_LEAST_EVIDENCE = 3.0  # m
_COAL_SEAM = 0.5  # m
_CLEAR_MAJORITY = 2 / 3
_GR_STEP = 5.0  # gAPI; the field's limits are no finer, so one more well seldom moves them

_SAMPLES = {
    "PART": Column(TEXT, "The zone, or some depths of a thick zone or of none"),
    "ZONE": Column(TEXT, "Zone"),
    "TOP": Column("m", "First depth of this stretch of it"),
    "TVD": Column("m", "Its mean vertical depth"),
    "SAMPLES": Column("count", "Samples with a gamma ray"),
    "THICKNESS": Column("m", "Their measured thickness"),
    "MATRIX": Column(TEXT, "The matrix that its cleanest rock shows, if any"),
    "IS_CLEAN": Column(FLAG, "Neutron and density show that rock to be free of shale"),
    "LIKE_DOLOMITE": Column(FLAG, "It shows no matrix, but could be a radioactive dolomite"),
    "IS_DENSE": Column(FLAG, "Its rock of low gamma ray is as dense as a porous dolomite"),
    "HAS_DENSITY": Column(FLAG, "Most of it has a density log"),
    "GR_LOW": Column("gAPI", "5th percentile of the gamma ray"),
    "WELL_LOW": Column("gAPI", "5th percentile in the whole well"),
    "WELL_HIGH": Column("gAPI", "95th percentile in the whole well, without organic shale"),
    "SCALE": Column("", "What the log reads for one gAPI of these; 1 unless it is in another unit"),
}
_FIELD = {
    "ZONE": Column(TEXT, "Zone; empty for the field as a whole"),
    "MATRIX": Column(TEXT, "The matrix that most wells show"),
    "AGREED": Column(FLAG, "At least two thirds of the wells that show a matrix show this one"),
    "GR_CLEAN": Column("gAPI", "Median of the wells' clean rock"),
    "GR_SHALE": Column("gAPI", "Median of the wells' shale"),
}


class RockSamples(WellStage[EstimateSettings]):
    """Sums up the gamma ray and the cleanest rock of each zone in a well."""

    name = "rock_samples"
    order = 37
    settings = EstimateSettings
    tables = {name: TableKind("What each zone shows of its rock.", _SAMPLES, published=False)}

    def uses(self, settings: EstimateSettings) -> Iterable[str]:
        return ()

    def optional(self, settings: EstimateSettings) -> Iterable[str]:
        logs = best_logs.reads("GR", "RHOB", "NPHI", "PEF")
        return ["ZONE", "TVD", "filled", *logs, *screening.ROCKS.values()]

    def compute(self, well: Well[EstimateSettings]) -> None:
        logs = {  # a prediction must not set the values of other wells
            log.lower(): np.where(
                is_replaced(well, log, "filled"), np.nan, best_logs.reading(well, log)
            )
            for log in ("GR", "RHOB", "NPHI", "PEF")
        }
        gr = logs["gr"] = np.where(screening.is_screened_rock(well), np.nan, logs["gr"])
        low, high = rock_types.gamma_ray_range(gr)
        scale = rock_types.gamma_ray_scale(gr, high, rhob=logs["rhob"], nphi=logs["nphi"])
        if "GR" in well and well.curves("GR")["GR"].unit != "gAPI" and high > 0:
            scale = high / rock_types.USUAL_SHALE
        gr = logs["gr"] = gr / scale
        low, high = low / scale, high / scale
        rock = _Rock(logs, thicknesses(well), rock_types.has_shale(low, high))
        logged, tvd = ~np.isnan(gr), np.where(np.isnan(well["TVD"]), well["DEPTH"], well["TVD"])
        stretches = _stretches(well, rock, tvd)
        names = list(dict.fromkeys(name for name, _, _ in stretches))
        starts = [start for _, _, start in stretches]
        of_stretch = [names.index(name) for name, _, _ in stretches]
        places = np.repeat(of_stretch, np.diff([*starts, well.size]))
        matrices, clean, like_dolomite = rock.judged(places, len(names))
        has_coal = np.bincount(places, rock.thickness * (well["IS_COAL"] == 1)) >= _COAL_SEAM
        # Coal is laid down with sand and mud, so what is not sand beside it is no carbonate.
        clean &= ~(has_coal & (matrices > 0))
        matrices[has_coal & (matrices > 0)] = rock_types.UNKNOWN
        of_parts = {
            "TVD": np.bincount(places, tvd) / np.bincount(places),
            "SAMPLES": np.bincount(places[logged], minlength=len(names)),
            "THICKNESS": np.bincount(places, rock.thickness * logged),
            "MATRIX": np.array([*rock_types.MATRICES, None], object)[matrices],
            "IS_CLEAN": clean,
            "LIKE_DOLOMITE": like_dolomite & ~has_coal,
            "IS_DENSE": rock_types.is_dense(places, len(names), gr=gr, rhob=logs["rhob"]),
            "HAS_DENSITY": np.bincount(places, np.isnan(logs["rhob"])) < np.bincount(places) / 2,
            "GR_LOW": rock_types.quantiles(gr, places, len(names), 0.05)[0],
        }
        table = {
            "PART": [name for name, _, _ in stretches],
            "ZONE": [zone for _, zone, _ in stretches],
            "TOP": well["DEPTH"][starts],
            **{column: values[of_stretch] for column, values in of_parts.items()},
            "WELL_LOW": np.full(len(starts), low),
            "WELL_HIGH": np.full(len(starts), high),
            "SCALE": np.full(len(starts), scale),
        }
        well.write_table(self.name, table)


class FieldRock(FieldStage[EstimateSettings]):
    """Finds each zone's matrix and gamma-ray limits across the field."""

    name = "field_rock"
    order = 38
    settings = EstimateSettings
    tables = {name: TableKind("The matrix and gamma-ray limits of each zone in the field.", _FIELD)}

    def applies(self, settings: EstimateSettings) -> bool:
        return False  # it runs when a well reads its table

    def uses(self, settings: EstimateSettings) -> Iterable[str]:
        return ()

    def optional(self, settings: EstimateSettings) -> Iterable[str]:
        return ["rock_samples"]

    def compute(self, field: Field[EstimateSettings]) -> None:
        evidence: dict[str | None, _Evidence] = defaultdict(_Evidence)
        for table in field.tables("rock_samples").values():
            parts = list(zones.parts_of(table).values())
            clean = rock_values.clean_parts(parts, lambda part: part["MATRIX"])
            evidence[None].add(None, parts, clean)
            for zone in dict.fromkeys(part["ZONE"] for part in parts if part["ZONE"]):
                inside = ([p for p in some if p["ZONE"] == zone] for some in (parts, clean))
                evidence[rock_values.zone_key(zone)].add(zone, *inside)
        field.write_table(self.name, [each.row() for each in evidence.values()])


def thicknesses(well: Well[Any]) -> Array:
    """The measured thickness of each sample. A gap in the depths counts for a metre at most."""
    steps = np.minimum(np.diff(well["DEPTH"]), 1.0)
    return np.append(steps, steps[-1] if len(steps) else 0.0)


class _Rock:
    """A well's logs, to be judged in groups of samples."""

    def __init__(self, logs: dict[str, Array], thickness: Array, has_shale: bool) -> None:
        self.logs, self.thickness, self.has_shale = logs, thickness, has_shale
        self.telling = thickness * ~np.isnan(logs["gr"] + logs["rhob"] + logs["nphi"])

    def judged(self, groups: NDArray[np.intp], count: int) -> tuple[NDArray[np.intp], Mask, Mask]:
        """Each group's matrix, whether it has surely clean rock, and whether it may be dolomite."""
        enough = np.bincount(groups, self.telling, count) >= _LEAST_EVIDENCE
        if not enough.any():
            return np.full(count, rock_types.UNKNOWN), enough, enough
        cleanest = rock_types.cleanest_rock(groups, count, **self.logs)
        found = rock_types.matrix(cleanest, has_shale=self.has_shale)
        matrices = np.where(enough, found, rock_types.UNKNOWN)
        like_dolomite = enough & (found == rock_types.UNKNOWN) & rock_types.like_dolomite(cleanest)
        return matrices, rock_types.is_clean(cleanest, matrices), like_dolomite


def _stretches(well: Well[Any], rock: _Rock, tvd: Array) -> list[tuple[str, str | None, int]]:
    """The part, the zone and the first row of each stretch, from the top down."""
    zones, depth = well["ZONE"], well["DEPTH"]
    edges = [0, *(np.flatnonzero(zones[1:] != zones[:-1]) + 1).tolist(), well.size]
    stretches: list[tuple[str, str | None, int]] = []
    for start, end in pairwise(edges):
        zone = zones[start]
        changes = [start] if zone else _matrix_changes(depth, rock, start, end)
        cuts = [cut for run in pairwise([*changes, end]) for cut in _even_cuts(tvd, *run)]
        for first, last in pairwise([*cuts, end]):
            depths = f"{depth[first]:.0f}-{depth[last - 1]:.0f} m"
            name = depths if not zone else f"{zone} {depths}" if cuts[1:] else zone
            stretches.append((name, zone, first))
    return stretches


def _matrix_changes(depth: Array, rock: _Rock, start: int, end: int) -> list[int]:
    """The first row of each matrix. A block that shows none goes with the nearest that does."""
    length = depth[end - 1] - depth[start]
    if (count := round(length / _BLOCK)) < 2:
        return [start]
    firsts = np.searchsorted(depth, depth[start] + length * np.arange(count) / count)
    blocks = np.full(len(depth), count)
    blocks[start:end] = np.repeat(np.arange(count), np.diff([*firsts, end]))
    matrices = rock.judged(blocks, count + 1)[0][:count]
    if len(known := np.flatnonzero(matrices != rock_types.UNKNOWN)):
        matrices = matrices[known[np.abs(np.arange(count)[:, None] - known).argmin(axis=1)]]
    return sorted({start, *firsts[1:][np.diff(matrices) != 0].tolist()})


def _even_cuts(tvd: Array, start: int, end: int) -> list[int]:
    """The first row of each piece of a thick stretch, over which water and compaction change."""
    height = tvd[end - 1] - tvd[start]
    if (count := round(height / _THICKEST_PART)) < 2:
        return [start]
    reached = np.maximum.accumulate(tvd[start:end])
    firsts = np.searchsorted(reached, tvd[start] + height * np.arange(count) / count)
    return sorted(set((start + firsts).tolist()))


class _Evidence:
    """What the wells show of one zone, or of the whole field. Each well counts once."""

    def __init__(self) -> None:
        self.name: str | None = None
        self.matrices: Counter[str] = Counter()
        self.clean: list[float] = []
        self.shale: list[float] = []

    def add(self, name: str | None, parts: list[Row], clean: list[Row]) -> None:
        self.name = self.name or name
        if matrix := rock_values.thickest_matrix(parts):
            self.matrices[matrix] += 1
        if clean:
            self.clean.append(median(part["GR_LOW"] for part in clean))
        if rock_types.has_shale(parts[0]["WELL_LOW"], parts[0]["WELL_HIGH"]):
            self.shale.append(parts[0]["WELL_HIGH"])

    def row(self) -> Row:
        matrix = max(rock_types.MATRICES, key=lambda name: self.matrices[name])
        votes = self.matrices[matrix]
        return {
            "ZONE": self.name,
            "MATRIX": matrix if votes else None,
            "AGREED": votes > 0 and votes / self.matrices.total() >= _CLEAR_MAJORITY,
            "GR_CLEAN": _rounded(self.clean),
            "GR_SHALE": _rounded(self.shale),
        }


def _rounded(readings: list[float]) -> float:
    return _GR_STEP * round(median(readings) / _GR_STEP) if readings else np.nan
