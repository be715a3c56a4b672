"""``auto`` for the keys that matrix_fit finds: a value for each zone and lithology."""

from collections.abc import Iterable, Mapping
from typing import Any

from lithoflow.engine.well import Depths, Well
from lithoflow.parameters.precedence import ZoneLithology
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import Auto, FromPlugs
from lithoflow.science.estimates import Estimate
from lithoflow.tasks.evaluation.estimates.settings import ByZone

_TABLES = {"matrix_density": "matrix_fit", "matrix_dt": "matrix_fit"}
_TABLES |= dict.fromkeys(("a", "m", "matrix_m"), "water_line")
_P90 = 1.28  # standard deviations
_DOUBTS_SHOWN = 3
_UNNAMED_ROCK = "rock without zone or lithology"

Row = Mapping[str, Any]


def reads(settings: Section, keys: Iterable[str]) -> list[str]:
    """What a stage that uses these keys must read, if any of them is to be fitted."""
    tables = [_TABLES[k] for k in keys if k in _TABLES and is_fitted(getattr(settings, k))]
    return [*tables, "ZONE", "LITH"] if tables else []


def is_fitted(value: Any) -> bool:
    """Whether a matrix key or an Archie constant is to come from the fit."""
    return isinstance(value, Auto) and not isinstance(value, ByZone | FromPlugs)


def sections(settings: Section, keys: Iterable[str]) -> list[str]:
    """The sections that such a stage calls for."""
    return ["matrix_fit"] if reads(settings, keys) else []


def rock_of(depths: Depths[Any]) -> ZoneLithology:
    """The zone and lithology that a value is being found for."""
    return (
        ZoneLithology(depths.auto.zone, depths.auto.lithology) if depths.auto else ZoneLithology()
    )


def settings_of(depths: Depths[Any]) -> Any:
    """The settings that ask for an estimate. In a zone, some lithologies may have their own."""
    found = [interval.settings for interval in depths.well.intervals_at(depths.rows)]
    return next((each for each in found if isinstance(vars(each).get(depths.key), Auto)), found[0])


def lookup(parameter: str, depths: Depths[Any]) -> tuple[Row | None, str | None]:
    """The fit for one rock and any doubt of it; if that is refused, its lithology's best."""
    name, rock = _TABLES[parameter], rock_of(depths)
    if not (rows := _chosen(parameter, depths)):
        return None, f"there is no fit, as {name} is off or was skipped"
    alike = [row for row in rows if row["LITH"] == rock.lithology]
    own = next((row for row in alike if row["ZONE"] == rock.zone), None)
    if own and own["VERDICT"] != "refused":
        return own, own["REASON"]
    cause = f"the fit is refused, as {own['REASON']}" if own else "matrix_fit is off here"
    if rock.lithology and (best := _best(alike)):
        return best, f"{cause}; fell back to this lithology in {best['ZONE'] or 'no zone'}"
    return None, cause


def best_in_zone(parameter: str, depths: Depths[Any]) -> Row | None:
    """The best fit of any lithology in a rock's zone."""
    return _best(row for row in _chosen(parameter, depths) if row["ZONE"] == rock_of(depths).zone)


def estimate(row: Row | None, doubt: str | None, default: float) -> Estimate:
    """What ``lookup`` found, or else the default, which the doubt then names."""
    if row is None:
        return Estimate(default, 0, f"{doubt}; fell back to the default, {default:g}")
    value, error = row["VALUE"], _P90 * row["SD"]
    source = f"fitted by {row['METHOD']} in the {row['SCOPE']}"
    return Estimate(value, int(row["SAMPLES"]), doubt, value - error, value + error, source)


def report(well: Well[Any], keys: Iterable[str] | None = None) -> None:
    """Warn once for each key, however many rocks have a doubtful value or a fallback."""
    for key in keys or well.stage.fitted:
        values = [vars(each.settings).get(key) for each in well.intervals()]
        word = "auto" if any(map(is_fitted, values)) else "plugs"
        if word == "plugs" and not any(isinstance(value, FromPlugs) for value in values):
            continue
        found = [each for each in well.output.estimates if each["key"] == key]
        doubts = [
            f"In {str(ZoneLithology(*each['rock'])) or _UNNAMED_ROCK}, {each['doubt']}."
            for each in sorted(found, key=lambda each: each["samples"] > 0)
            if each["doubt"]
        ]
        if doubts:
            more = ["results/parameters.csv has the rest."] if len(doubts) > _DOUBTS_SHOWN else []
            head = f"{key}: {word} has no sure fit in {len(doubts)} of {len(found)} rocks."
            well.note("warning", " ".join([head, *doubts[:_DOUBTS_SHOWN], *more]))


def _chosen(parameter: str, depths: Depths[Any]) -> list[Row]:
    table = depths.well.table(_TABLES[parameter]) or {}
    rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    return [row for row in rows if row["PARAMETER"] == parameter and row["CHOSEN"] == 1]


def _best(rows: Iterable[Row]) -> Row | None:
    accepted = (row for row in rows if row["VERDICT"] == "accepted")
    return max(accepted, key=lambda row: row["SAMPLES"], default=None)
