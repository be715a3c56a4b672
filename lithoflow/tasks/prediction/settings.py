"""The section ``prediction``, and the recipes that it comes to."""

import json
from typing import Annotated, Literal, NamedTuple, get_args

from pydantic import BeforeValidator, Field, StringConstraints

from lithoflow.formats.logs.mnemonics import STANDARDS
from lithoflow.formats.logs.recognition import standards_named
from lithoflow.parameters.sections import Conflict, Section, as_list
from lithoflow.parameters.values import Rule, option

Method = Literal["average", "linear", "networks", "trees", "greenberg_castagna", "gardner", "faust"]
"""In the order in which they are preferred, where their errors cannot be told apart."""

Name = Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True, pattern=r"^[^*]+$")]
Names = Annotated[tuple[Name, ...], BeforeValidator(as_list)]
Window = Annotated[int, Field(ge=2, le=201)]

UNLISTED = {"RT": "HRD", "RMED": "HRM"}
"""Names that only prediction knows. In the dictionary they would change other projects' pay."""


def standard_of(name: str) -> str:
    """The standard curve that a mnemonic stands for, such as DT for DTC; else the name itself."""
    unlisted = [standard for standard, other in UNLISTED.items() if other == name]
    return name if name in STANDARDS else next(iter(standards_named(name) + unlisted), name)


def _measurement(name: str) -> str:
    """What the tool read. Another form of the same reading would predict it perfectly."""
    return "RHOB" if standard_of(name) == "DPHI_LOG" else standard_of(name)


class Recipe(NamedTuple):
    """How one curve is learnt. Wells with the same recipe share their samples and models."""

    target: str
    inputs: tuple[str, ...]
    windows: tuple[int, ...]
    logarithmic: tuple[str, ...]
    methods: tuple[str, ...]
    seed: int

    def to_json(self) -> str:
        """The recipe as a table holds it."""
        return json.dumps(self)

    @classmethod
    def from_json(cls, text: str) -> "Recipe":
        """The recipe that ``to_json`` wrote."""
        return cls._make(tuple(v) if isinstance(v, list) else v for v in json.loads(text))


class PredictionSettings(Section):
    """Which logs and classes are learnt from other logs, and where they are used."""

    section = "prediction"
    zonal = False

    curves: Names = option((), "The logs to predict. Each gives `<CURVE>_PRED` and its interval.")
    classes: Names = option((), "Curves of names or codes to predict, such as DESCRIBED_ROCK.")
    inputs: Names = option(
        ("GR", "RHOB", "NPHI", "RT", "DT"),
        "The logs to learn from. No curve is its own input, and DT is always one for DTS.",
    )
    running_means: Annotated[tuple[Window, ...], BeforeValidator(as_list)] = option(
        (5, 21), "Each input also enters as its mean over these numbers of samples."
    )
    logarithmic: Names = option((), "More curves to take as logarithms, as RT and DT are.")
    methods: Annotated[tuple[Method, ...], BeforeValidator(as_list)] = option(
        get_args(Method), "The candidates, which are ranked on wells left out."
    )
    seed: Annotated[int, Field(ge=0, le=2**31)] = option(0, "For the trees and networks.")
    fill: Names = option(
        (), "Those of `curves` whose gaps and rejected readings take the prediction."
    )
    fill_where: Rule | None = option(None, "Fill only there, as in ZONE == 'Hugin'.")

    def check(self) -> None:
        if not self.methods:
            raise Conflict("give at least one of the methods.", "methods")
        if both := set(self.curves) & set(self.classes):
            raise Conflict(f"{min(both)} is in both curves and classes.", "curves", "classes")
        for name in self.fill:
            if name not in self.curves:
                raise Conflict(f"{name} is to be filled, so add it to curves.", "fill")
            if (standard := standard_of(name)) != name:
                cause = f"the evaluation reads {name} as {standard}. Predict and fill {standard}."
                raise Conflict(cause, "fill")
        for name in (*self.curves, *self.classes):
            if not self.recipe(name).inputs:
                raise Conflict(f"inputs has no other curve to predict {name} from.", "inputs")

    def recipe(self, target: str) -> Recipe:
        """How a curve or a class is learnt."""
        inputs = [name for name in self.inputs if _measurement(name) != _measurement(target)]
        if standard_of(target) == "DTS" and "DT" not in map(standard_of, inputs):
            inputs.append("DT")
        wide = (name for name in (target, *inputs) if name in self.logarithmic or _is_wide(name))
        return Recipe(
            target,
            tuple(dict.fromkeys(inputs)),
            tuple(sorted(set(self.running_means))),
            tuple(wide),
            tuple(method for method in get_args(Method) if method in self.methods),
            self.seed,
        )


LEARNING_KEYS = ("inputs", "running_means", "logarithmic", "methods", "seed")


def _is_wide(name: str) -> bool:
    standard = STANDARDS.get(standard_of(name))
    return standard is not None and standard.unit in ("ohm.m", "us/ft")
