"""The mineral and mixing parameters that lab and fluid_substitution have in common."""

from pydantic import field_validator

from lithoflow.parameters.sections import Entry, Section
from lithoflow.parameters.values import number, option
from lithoflow.science import mineral_moduli
from lithoflow.science.elastic import Average, Moduli


class MineralModuli(Entry):
    """How stiff a mineral is."""

    bulk: float = number(..., "GPa", 1, 500, "Its bulk modulus.")
    shear: float = number(..., "GPa", 0.1, 500, "Its shear modulus.")


class ElasticSettings(Section):
    """Keys that mean the same for plugs and for logs."""

    moduli: dict[str, MineralModuli] = option(
        {}, "Minerals' moduli by name, besides or in place of the built-in ones."
    )
    mineral_mixing: Average = option("hill", "How the moduli of minerals are averaged.")
    brie_exponent: float = number(3, "", 1, 50, "Of Brie's mixing of gas with liquid.")

    @field_validator("moduli")
    @classmethod
    def _lower_case(cls, moduli: dict[str, MineralModuli]) -> dict[str, MineralModuli]:
        return {name.lower(): given for name, given in moduli.items()}

    def known_minerals(self) -> dict[str, Moduli]:
        """The built-in minerals and the user's."""
        given = {name: Moduli(entry.bulk, entry.shear) for name, entry in self.moduli.items()}
        return mineral_moduli.MODULI | given


def no_moduli(mineral: str) -> str:
    """What to tell a user who names a mineral that is not known."""
    return (
        f"the moduli of '{mineral}' are not known. Give them in GPa, as in "
        f"'moduli: {{{mineral}: {{bulk: 37, shear: 44}}}}'."
    )
