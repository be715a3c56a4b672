"""Linear models, boosted trees and small networks, as plain arrays that NumPy evaluates.

`x` has a row for each sample and a column for each scaled input, and nothing is missing. `y` has
a column for a scaled curve, or for each class a column that is 1 in that class and else 0.
scikit-learn only fits, and is imported only then. BLAS is not used to evaluate a model, so
the result does not depend on the number of threads.
"""

import warnings
from typing import Any, TypeAlias

import numpy as np

from lithoflow.science.arrays import Array

Weights: TypeAlias = dict[str, Array]

_RIDGE = 1e-3  # a log and its running means are nearly collinear
_TREES, _TREE_DEPTH, _RATE, _LEAF = 80, 4, 0.07, 20
_NETWORKS, _UNITS, _ITERATIONS, _DECAY = 5, 12, 50, 2e-3
_AT_ONCE = 2000  # samples, which bounds the memory


def fit_linear(x: Array, y: Array, seed: int = 0) -> Weights:
    """Least squares, slightly damped. For classes, linear discriminant analysis."""
    centre, share = x.mean(axis=0), y.mean(axis=0)
    x, damping = x - centre, _RIDGE * np.eye(x.shape[1])
    if y.shape[1] == 1:
        slopes = np.linalg.solve(x.T @ x / len(x) + damping, x.T @ y / len(x))
        return {"slopes": slopes, "offsets": share - centre @ slopes}
    means = x.T @ y / np.maximum(y.sum(axis=0), 1)
    within = x - y @ means.T
    slopes = np.linalg.solve(within.T @ within / len(x) + damping, means)
    offsets = np.log(np.maximum(share, 1e-300)) - (means * slopes).sum(axis=0) / 2
    return {"slopes": slopes, "offsets": offsets - centre @ slopes}


def linear(weights: Weights, x: Array) -> Array:
    """What a model of `fit_linear` gives."""
    y = _product(x, weights["slopes"]) + weights["offsets"]
    if y.shape[1] == 1:
        return y
    odds = np.exp(y - y.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def fit_trees(x: Array, y: Array, seed: int = 0) -> Weights:
    """Stochastic gradient boosting (Friedman 2002), as one table of all the trees' nodes.

    It starts from the linear model, since trees alone cannot follow a trend beyond their samples.
    """
    from sklearn.tree import DecisionTreeRegressor

    random, start = np.random.default_rng(seed), fit_linear(x, y)
    left, x, nodes, roots = y - linear(start, x), x.astype(np.float32), [], [0]
    for _ in range(_TREES):
        # scikit-learn's own boosting takes one column of y at a time; its trees take them all.
        grower = DecisionTreeRegressor(
            max_depth=_TREE_DEPTH,
            min_samples_leaf=min(_LEAF, len(x) // 20 + 1),
            max_features=0.4,
            random_state=int(random.integers(2**31)),
        )
        rows = random.random(len(x)) < 0.5
        tree = grower.fit(x[rows], left[rows], check_input=False).tree_
        values, is_leaf = _RATE * tree.value[:, :, 0], tree.children_left < 0
        left = left - values[tree.apply(x)]
        own = np.arange(tree.node_count)  # a leaf leads to itself
        sides = (tree.children_left, tree.children_right)
        children = (roots[-1] + np.where(is_leaf, own, side) for side in sides)
        inputs = np.maximum(tree.feature, 0)
        nodes.append(np.column_stack([inputs, tree.threshold, *children, values]))
        roots.append(roots[-1] + tree.node_count)
    return start | {"nodes": np.vstack(nodes), "roots": np.array(roots[:-1])}


def trees(weights: Weights, x: Array) -> Array:
    """What a model of `fit_trees` gives. A node is an input, a limit, two children and values."""
    nodes, parts = weights["nodes"], []
    inputs, limits, children = nodes[:, 0].astype(int), nodes[:, 1], nodes[:, 2:4].astype(int)
    for some in np.array_split(x, len(x) // _AT_ONCE + 1):
        at = np.tile(weights["roots"].astype(int), (len(some), 1))
        for _ in range(_TREE_DEPTH):
            is_above = np.take_along_axis(some, inputs[at], axis=1) > limits[at]
            at = children[at, is_above.astype(int)]
        parts.append(nodes[:, 4:][at].sum(axis=1))
    return np.asarray(np.concatenate(parts) + linear(weights, x))


def fit_networks(x: Array, y: Array, seed: int = 0) -> Weights:
    """The mean of a few networks of one hidden layer, which is itself one wider network."""
    from sklearn.neural_network import MLPRegressor
    from threadpoolctl import threadpool_limits

    random, fits = np.random.default_rng(seed), list[Any]()
    # Stopping early is meant. Sums split among threads would round differently, and then diverge.
    with warnings.catch_warnings(action="ignore"), threadpool_limits(1):
        for _ in range(_NETWORKS):
            rows = random.random(len(x)) < 0.5
            network = MLPRegressor(
                hidden_layer_sizes=(_UNITS,),
                solver="lbfgs",
                alpha=_DECAY * rows.sum(),
                max_iter=_ITERATIONS,
                random_state=int(random.integers(2**31)),
            )
            fits.append(network.fit(x[rows], y[rows] if y.shape[1] > 1 else y[rows, 0]))
    return {
        "hidden": np.hstack([fit.coefs_[0] for fit in fits]),
        "biases": np.hstack([fit.intercepts_[0] for fit in fits]),
        "slopes": np.vstack([fit.coefs_[1] for fit in fits]) / _NETWORKS,
        "offsets": np.mean([fit.intercepts_[1] for fit in fits], axis=0),
    }


def networks(weights: Weights, x: Array) -> Array:
    """What a model of `fit_networks` gives."""
    hidden = np.maximum(_product(x, weights["hidden"]) + weights["biases"], 0)
    return _product(hidden, weights["slopes"]) + weights["offsets"]


def _product(x: Array, matrix: Array) -> Array:
    return np.asarray(np.einsum("ij,jk->ik", x, matrix))
