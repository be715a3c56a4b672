"""Thermal neutron porosity, between the limestone scale and that of another matrix.

The conversion is a generic quadratic, not a vendor's chart. Beyond limestone readings of 0 to
0.25 the quadratics run away (the dolomite one turns back), so there the shift between the
scales keeps its value at the nearer end. That makes each conversion increasing everywhere.
"""

import numpy as np

from lithoflow.science.arrays import Array

__all__ = ["from_limestone", "to_limestone"]

# Coefficients of L**2, L and 1, with L the reading on the limestone scale.
_QUADRATICS = {
    "sandstone": (0.222, 1.021, 0.039),
    "limestone": (0.0, 1.0, 0.0),
    "dolomite": (1.40, 0.389, -0.01259),
}
_LIMESTONE_RANGE = (0.0, 0.25)


def from_limestone(nphi: Array, matrix: str) -> Array:
    """A limestone-scale neutron porosity on the scale of another matrix.

    Equation::

        sandstone = 0.222 nphi**2 + 1.021 nphi + 0.039
        dolomite = 1.40 nphi**2 + 0.389 nphi - 0.01259

    It holds for readings of 0 to 0.25. Beyond them the shift between the scales keeps its value at
    the nearer end. Tools differ, so it is no vendor's chart.

    Args:
        nphi: Neutron porosity on the limestone scale, as a fraction.
        matrix: `sandstone`, `limestone` or `dolomite`.

    Returns:
        Neutron porosity on the scale of `matrix`, as a fraction.

    Source: Generic.
    """
    a, b, c = _quadratic(matrix)
    inside = np.clip(nphi, *_LIMESTONE_RANGE)
    return nphi + (a * inside**2 + (b - 1) * inside + c)


def to_limestone(nphi: Array, matrix: str) -> Array:
    """A neutron porosity on the limestone scale: the exact inverse of `from_limestone`.

    Equation::

        L = 2 (nphi - c) / (b + sqrt(b**2 + 4 a (nphi - c)))

    Here a, b and c are the coefficients of that function's quadratic, from the square down. It
    holds for L of 0 to 0.25. Beyond that the shift between the scales keeps its value at the nearer
    end.

    Args:
        nphi: Neutron porosity on the scale of `matrix`, as a fraction.
        matrix: `sandstone`, `limestone` or `dolomite`.

    Returns:
        Neutron porosity on the limestone scale, as a fraction.

    Source: Generic.
    """
    a, b, c = _quadratic(matrix)
    low, high = from_limestone(np.array(_LIMESTONE_RANGE), matrix)
    inside: Array = np.clip(nphi, low, high)
    root: Array = 2 * (inside - c) / (b + np.sqrt(b**2 + 4 * a * (inside - c)))
    return nphi + (root - inside)


def _quadratic(matrix: str) -> tuple[float, float, float]:
    if matrix not in _QUADRATICS:
        raise ValueError(f"unknown neutron matrix {matrix!r}; use one of {', '.join(_QUADRATICS)}")
    return _QUADRATICS[matrix]
