"""Thermal neutron porosity, between the limestone scale and that of another matrix.

The conversions are polynomials, not a vendor's chart, and differ between the older ratio
porosity (NPHI) and the later one (TNPH). Beyond their range they run away, so there the shift
between the scales keeps its value at the nearer end. That makes each increasing everywhere.
"""

import numpy as np

from lithoflow.science.arrays import Array

__all__ = ["from_limestone", "to_limestone"]

# Coefficients from the highest power of the limestone reading down.
_POLYNOMIALS = {
    "NPHI": {
        "sandstone": (0.222, 1.021, 0.039),
        "limestone": (1.0, 0.0),
        "dolomite": (1.40, 0.389, -0.01259),
    },
    "TNPH": {
        "sandstone": (0.7405, -0.8968, 1.2722, 0.0271),
        "limestone": (1.0, 0.0),
        "dolomite": (0.2528, -0.3089, 0.9658, -0.0060),
    },
}
_LIMESTONE_RANGES = {"NPHI": (0.0, 0.25), "TNPH": (0.0, 0.4)}
_NEWTON_STEPS = 4  # from within 0.1 of a cubic's root, these reach the last digit


def from_limestone(nphi: Array, matrix: str, tool: str = "NPHI") -> Array:
    """A limestone-scale neutron porosity on the scale of another matrix.

    Equation::

        NPHI  sandstone = 0.222 L**2 + 1.021 L + 0.039
              dolomite = 1.40 L**2 + 0.389 L - 0.01259
        TNPH  sandstone = 0.7405 L**3 - 0.8968 L**2 + 1.2722 L + 0.0271
              dolomite = 0.2528 L**3 - 0.3089 L**2 + 0.9658 L - 0.0060

    They hold for limestone readings L of 0 to 0.25 (NPHI) or 0.4 (TNPH). Beyond them the shift
    between the scales keeps its value at the nearer end.

    Args:
        nphi: Neutron porosity on the limestone scale, as a fraction.
        matrix: `sandstone`, `limestone` or `dolomite`.
        tool: `NPHI` or `TNPH`.

    Returns:
        Neutron porosity on the scale of `matrix`, as a fraction.

    Source: Generic, for NPHI. For TNPH, fitted to the vendor's three scales in Murphy 1-31.
    """
    coefficients = _polynomial(matrix, tool)
    inside = np.clip(nphi, *_LIMESTONE_RANGES[tool])
    return np.asarray(nphi + (np.polyval(coefficients, inside) - inside))


def to_limestone(nphi: Array, matrix: str, tool: str = "NPHI") -> Array:
    """A neutron porosity on the limestone scale: the inverse of `from_limestone`.

    Equation::

        from_limestone(L, matrix, tool) = nphi, solved for L

    Beyond the range of that function, the shift between the scales keeps its value at the nearer
    end.

    Args:
        nphi: Neutron porosity on the scale of `matrix`, as a fraction.
        matrix: `sandstone`, `limestone` or `dolomite`.
        tool: `NPHI` or `TNPH`.

    Returns:
        Neutron porosity on the limestone scale, as a fraction.

    Source: Generic, for NPHI. For TNPH, fitted to the vendor's three scales in Murphy 1-31.
    """
    coefficients = _polynomial(matrix, tool)
    low, high = from_limestone(np.array(_LIMESTONE_RANGES[tool]), matrix, tool)
    inside: Array = np.clip(nphi, low, high)
    return nphi + (_root(coefficients, inside) - inside)


def _root(coefficients: tuple[float, ...], value: Array) -> Array:
    if len(coefficients) == 3:
        a, b, c = coefficients
        return 2 * (value - c) / (b + np.sqrt(b**2 + 4 * a * (value - c)))
    root, slope = value, np.polyder(coefficients)
    for _ in range(_NEWTON_STEPS):
        root = root - (np.polyval(coefficients, root) - value) / np.polyval(slope, root)
    return root


def _polynomial(matrix: str, tool: str) -> tuple[float, ...]:
    if tool not in _POLYNOMIALS:
        raise ValueError(f"unknown neutron tool {tool!r}; use one of {', '.join(_POLYNOMIALS)}")
    if matrix not in (known := _POLYNOMIALS[tool]):
        raise ValueError(f"unknown neutron matrix {matrix!r}; use one of {', '.join(known)}")
    return known[matrix]
