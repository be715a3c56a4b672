"""Maps from scattered wells. Points are rows of x and y, and all lengths are in one unit.

The spline is SciPy's radial basis function with a linear kernel and a constant, which is ordinary
kriging with a linear variogram. Its smoothing is the nugget, as a distance.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Mask

Indices = NDArray[np.intp]

FOLDS = 5
_SMOOTHINGS = (0.0, 0.3, 1.0, 3.0, 10.0, 30.0)  # in well spacings
_MOST_AT_ONCE, _NEIGHBOURS = 1000, 48  # with more wells, each point rests on the nearest only
_BLOCK = 4  # the side of a block, in well spacings
_FEWEST_BLOCKS_ACROSS = 3
_SHIFTS = ((0.0, 0.0), (0.5, 0.5), (0.25, 0.75), (0.75, 0.25))  # of the blocks, in their sides


class Spline(NamedTuple):
    """A surface through, or near, values at points."""

    points: Array
    values: Array
    smoothing: float

    def at(self, places: Array) -> Array:
        """Its values, held within the range of the data: so a thickness is never negative."""
        from scipy.interpolate import RBFInterpolator

        surface = RBFInterpolator(
            self.points,
            self.values,
            neighbors=_NEIGHBOURS if len(self.points) > _MOST_AT_ONCE else None,
            smoothing=self.smoothing,
            kernel="linear",
            degree=0,
        )
        return np.asarray(np.clip(surface(places), self.values.min(), self.values.max()), float)


class Validation(NamedTuple):
    """How well points are predicted when whole blocks of them are left out."""

    predicted: Array
    error: float
    """The spline's root mean square error."""
    error_of_mean: float
    """That of the plain mean of the points that were kept."""
    block: float


def merge_twins(points: Array, within: float) -> Indices:
    """A number for each point, shared by those that lie ``within`` a distance of each other."""
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    tree = KDTree(points)
    links = tree.sparse_distance_matrix(tree, within, output_type="coo_matrix")
    links.data[:] = 1  # a distance of zero is a link too
    return np.asarray(connected_components(links, directed=False)[1], np.intp)


def nearest(points: Array, places: Array) -> tuple[Array, Indices]:
    """For each place, the distance to the nearest point, and that point's index."""
    from scipy.spatial import KDTree

    distance, index = KDTree(points).query(places)
    return np.asarray(distance, float), np.asarray(index, np.intp)


def spacing(points: Array) -> float:
    """The distance within which three points in four have a neighbour."""
    from scipy.spatial import KDTree

    return float(np.quantile(np.asarray(KDTree(points).query(points, 2)[0])[:, 1], 0.75))


def breadth(points: Array) -> float:
    """The points' spread across their long axis, over that along it: 0 if they are in a line."""
    along, across = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return float(across / along)


def fit(points: Array, values: Array) -> Spline:
    """The spline whose smoothing best predicts points that are left out at random."""
    folds = np.random.default_rng(0).permutation(len(points)) % FOLDS
    distance = spacing(points)
    splines = [Spline(points, values, share * distance) for share in _SMOOTHINGS]
    return min(splines, key=lambda each: _rms(_left_out(each, folds, Spline.at) - values))


def validate(spline: Spline) -> Validation:
    """Predict square blocks from the others, so that no well is scored by its close neighbour.

    The blocks are dealt at random into five folds (Roberts and others 2017). Where their edges
    fall can change the error by half, so it is of four layouts, and ``predicted`` of the first.
    """
    points = spline.points
    # Wells in tight clusters have a tiny spacing, and blocks of that size would split them.
    side = max(_BLOCK * spacing(points), 2 * np.sqrt(area(hull(points)) / len(points)))
    side = min(side, np.ptp(points, axis=0).max() / _FEWEST_BLOCKS_ACROSS)
    rng, predicted, means = np.random.default_rng(0), [], []
    for shift in _SHIFTS:
        corners = np.floor((points - points.min(axis=0)) / side + shift)
        blocks = np.unique(corners, axis=0, return_inverse=True)[1].ravel()
        folds = (rng.permutation(blocks.max() + 1) % FOLDS)[blocks]
        predicted.append(_left_out(spline, folds, Spline.at))
        means.append(_left_out(spline, folds, lambda kept, _: kept.values.mean()))
    errors = (_rms(np.array(each) - spline.values) for each in (predicted, means))
    return Validation(predicted[0], next(errors), next(errors), float(side))


def _left_out(spline: Spline, folds: Indices, predict: Callable[[Spline, Array], Any]) -> Array:
    predicted = np.empty(len(folds))
    for fold in np.unique(folds):
        out = folds == fold
        kept = Spline(spline.points[~out], spline.values[~out], spline.smoothing)
        predicted[out] = predict(kept, spline.points[out])
    return predicted


def _rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def cell_centres(low: Array, high: Array, cell: Array | float) -> Array:
    """The centres of the cells that cover a box. Their edges are at whole multiples of a cell."""
    first, last = np.floor(low / cell), np.ceil(high / cell)
    x, y = np.meshgrid(*(np.arange(*ends) + 0.5 for ends in zip(first, last, strict=True)))
    return np.column_stack([x.ravel(), y.ravel()]) * cell


def as_raster(x: Array, y: Array, values: Array, cell: float) -> Array:
    """Values at the centres of cells, as rows from the north. Other cells are NaN."""
    columns = np.rint((x - x.min()) / cell).astype(int)
    rows = np.rint((y.max() - y) / cell).astype(int)
    raster = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    raster[rows, columns] = values
    return raster


def hull(points: Array) -> Array:
    """The corners of the smallest convex polygon that holds the points."""
    from scipy.spatial import ConvexHull

    return np.asarray(points[ConvexHull(points).vertices])


def inside(polygon: Array, places: Array) -> Mask:
    """Whether each place is in a polygon: a ray from it then crosses an odd number of edges."""
    x, y = places.T
    odd = np.zeros(len(places), bool)
    for (x1, y1), (x2, y2) in zip(polygon, np.roll(polygon, 1, axis=0), strict=True):
        if y1 != y2:
            odd ^= ((y1 > y) != (y2 > y)) & (x < x1 + (y - y1) * (x2 - x1) / (y2 - y1))
    return odd


def crosses_itself(polygon: Array) -> bool:
    """Whether two edges cross: each then has the ends of the other on its two sides."""
    starts = (polygon - polygon[0]) @ np.array([1, 1j])
    ends = np.roll(starts, -1)

    def is_between(start: Any, end: Any, one: Any, other: Any) -> Any:
        sides = [((point - start) * np.conj(end - start)).imag for point in (one, other)]
        return sides[0] * sides[1] < -1e-6 * np.abs(end - start) ** 2

    return any(
        (is_between(start, end, starts, ends) & is_between(starts, ends, start, end)).any()
        for start, end in zip(starts, ends, strict=True)
    )


def area(polygon: Array) -> float:
    """The area of a polygon that does not cross itself, by the shoelace formula."""
    x, y = (polygon - polygon[0]).T
    return float(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2)
