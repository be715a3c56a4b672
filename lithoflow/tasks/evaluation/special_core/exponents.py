"""``plugs`` as the value of a, m or n: a fit for each zone and lithology."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lithoflow.engine.well import Depths
from lithoflow.formats.names import zone_key
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import FromPlugs
from lithoflow.science import electrical
from lithoflow.science.electrical import Fitted
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.evaluation.special_core.groups import by_rock_type
from lithoflow.tasks.evaluation.special_core.tables import ALL_PLUGS

_FEW_PLUGS = 3
_WIDEST = 0.6  # of the 80 % interval, in m or n, or in the logarithm of a


def reads(settings: Section, keys: Iterable[str]) -> list[str]:
    """What a stage that uses these keys must read, if any of them comes from plugs."""
    is_asked = any(isinstance(getattr(settings, key), FromPlugs) for key in keys)
    return ["electrical_plugs", "ZONE", "LITH"] if is_asked else []


def fit(key: str, plugs: Table, rows: list[int], other: float | None = None) -> tuple[Fitted, int]:
    """A constant from some rows of ``electrical_plugs``, and how many plugs it rests on.

    ``other`` is the a that goes with an m, or the m with an a. Without it both are fitted.
    """
    column = plugs["N" if key == "n" else "M"]
    rows = [row for row in rows if plugs["USED"][row] and not np.isnan(column[row])]
    porosity, factor = plugs["POROSITY"][rows], plugs["FORMATION_FACTOR"][rows]
    if key == "n":
        found = electrical.mean(column[rows])
    elif other is None:
        a, m = electrical.tortuosity_and_cementation(porosity, factor)
        found = a if key == "a" else m
    elif key == "m":
        found = electrical.cementation(porosity, factor, a=other)
    else:
        found = electrical.tortuosity(porosity, factor, m=other)
    return found, len(rows)


def estimate(key: str, depths: Depths[Any]) -> Estimate:
    """From the rock type that has the name of the lithology, or of the zone, or else all plugs."""
    if not (plugs := depths.well.table("electrical_plugs")):
        return Estimate(np.nan, 0, "there are no electrical plugs, so there is no result")
    partner = vars(lookup.settings_of(depths)).get(other_key := "a" if key == "m" else "m")
    other = partner if isinstance(partner, float) else None
    groups, rock = by_rock_type(plugs["ROCK_TYPE"].tolist()), lookup.rock_of(depths)
    own = [zone_key(name) for name in (rock.lithology, rock.zone) if name]
    for name in [*(name for each in own for name in groups if zone_key(name) == each), ALL_PLUGS]:
        found, count = fit(key, plugs, groups[name], other)
        if not np.isnan(found.value):
            break
    else:
        return Estimate(np.nan, 0, f"too few plugs give {key}, so there is no result")
    width = np.log(found.high / found.low) if key == "a" else found.high - found.low
    doubt = None
    if count < _FEW_PLUGS:
        doubt = f"it rests on fewer than {_FEW_PLUGS} plugs"
    elif width > _WIDEST:
        doubt = f"the plugs allow {found.low:.3g} to {found.high:.3g}"
    elif name == ALL_PLUGS and len(groups) > 2:
        doubt = "no rock type of this name gives it, so the plugs of all types are used"
    if key != "n" and other is None:
        # The errors of a and m largely cancel, and the low and high case move one at a time.
        held = fit(other_key, plugs, groups[name])[0].value
        found = fit(key, plugs, groups[name], held)[0]
    source = f"fitted to {count} electrical plugs"
    source += "" if name == ALL_PLUGS else f" of {name}"
    value, low, high = (round(each, 3) for each in (found.value, found.low, found.high))
    return Estimate(value, count, doubt, low, high, source)
