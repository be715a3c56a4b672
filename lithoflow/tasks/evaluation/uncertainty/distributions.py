"""The distribution of a parameter, and the error of a curve."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from lithoflow.parameters.sections import Entry
from lithoflow.parameters.values import number, option
from lithoflow.science import sampling
from lithoflow.science.arrays import Values

_SPREADS = ("sd", "relative_sd", "sigma")
# For each distribution: the sets of keys that can give its spread, and the key of its centre.
_KEYS = {
    "normal": ([{"sd"}, {"relative_sd"}], "mean"),
    "lognormal": ([{"sigma"}], "median"),
    "uniform": ([{"low", "high"}], ""),
    "triangular": ([{"low", "high"}], "mode"),
}


class Spread(Entry):
    """A normal or log-normal spread about a value."""

    sd: float | None = option(None, "Normal: the standard deviation, in the input's unit.")
    relative_sd: float | None = number(
        None, "fraction", 0, 1, "Normal: the standard deviation, as a share of the value."
    )
    sigma: float | None = number(
        None, "", 0, 3, "Log-normal: the standard deviation of the natural logarithm."
    )

    def about(self, centre: Values, probability: float) -> Values:
        """The value that this share of draws lies below."""
        z = sampling.standard_normal(probability)
        if self.sigma is not None:
            return centre * float(np.exp(self.sigma * z))
        return centre * (1 + z * (self.relative_sd or 0.0)) + z * (self.sd or 0.0)

    def given(self) -> set[str]:
        """The keys that have a value."""
        return {key for key, value in self if value is not None}

    def has_spread(self) -> bool:
        """Whether draws differ."""
        return any(getattr(self, key) for key in _SPREADS)


class CurveError(Spread):
    """A calibration error, drawn once for all depths, and noise, drawn at each."""

    noise: float | None = option(None, "The standard deviation at each depth, in the curve's unit.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.given() or len(self.given() & set(_SPREADS)) > 1:
            raise ValueError("give one of sd, relative_sd and sigma, or noise, or one with noise.")
        return self

    def has_spread(self) -> bool:
        return super().has_spread() or bool(self.noise)


class Distribution(Spread):
    """A distribution about the value in force, unless it has a centre or ends of its own."""

    distribution: Literal["normal", "lognormal", "uniform", "triangular"] | None = option(
        None, "By default, the first that takes the keys given."
    )
    mean: float | None = option(None, "Normal. By default, the value in force.")
    median: float | None = option(None, "Log-normal. By default, the value in force.")
    low: float | None = option(None, "Uniform and triangular: the least value.")
    mode: float | None = option(None, "Triangular. By default, the value in force.")
    high: float | None = option(None, "Uniform and triangular: the greatest value.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self._shape() is None:
            raise ValueError(
                "normal takes sd or relative_sd, and perhaps mean; lognormal takes sigma, and "
                "perhaps median; uniform takes low and high; triangular those and perhaps mode."
            )
        ordered = [value for value in (self.low, self.mode, self.high) if value is not None]
        if ordered != sorted(ordered):
            raise ValueError("low, any mode, and high must be in that order.")
        if self.median is not None and self.median <= 0:
            raise ValueError("the median of a log-normal distribution is above 0.")
        return self

    def draw(self, in_force: Values, probability: float) -> Values:
        """The value that this share of draws lies below. Missing stays missing."""
        given = (value for value in (self.mean, self.median, self.mode) if value is not None)
        centre = next(given, in_force) + 0 * in_force
        if self.low is None or self.high is None:
            return self.about(centre, probability)
        if self._shape() == "uniform":
            return self.low + probability * (self.high - self.low) + 0 * in_force
        return sampling.triangular(probability, low=self.low, mode=centre, high=self.high)

    def is_absolute(self) -> bool:
        """Whether it takes no account of the value in force."""
        return self._shape() == "uniform" or bool(self.given() & {"mean", "median", "mode"})

    def has_spread(self) -> bool:
        return super().has_spread() or self.low != self.high

    def _shape(self) -> str | None:
        given = self.given() - {"distribution"}
        fitting = (name for name, (ways, centre) in _KEYS.items() if given - {centre} in ways)
        return next((name for name in fitting if self.distribution in (None, name)), None)
