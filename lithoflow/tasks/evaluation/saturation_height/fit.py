"""The field-wide stage that fits functions and levels, and scores them on wells left out."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import Level, listed
from lithoflow.formats.names import zone_key
from lithoflow.parameters.document import suggestion
from lithoflow.science import height_fits
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.height_fits import Function, Rock
from lithoflow.storage.columns import FLAG, TEXT, Column, Table
from lithoflow.tasks.evaluation.saturation_height.extract import EXTRACT, GIVEN
from lithoflow.tasks.evaluation.saturation_height.settings import HeightSettings

Row = dict[str, Any]

FITS = "height_fits"
_MEAN = "mean"
_LEVELS = ("LEVEL", "LEVEL_LOW", "LEVEL_HIGH")
_FEWEST = 20  # samples with hydrocarbon, for a function
_MOST = 4000  # samples of a group
_FOLDS = 8
_CLEARLY = 0.01  # in rms
_SKILL = 0.9  # of the mean's error, which a useful function stays under
_EIGHTY = 1.28  # standard deviations

_WHICH = {
    "GROUP": Column(TEXT, "The zones and wells that share a fit"),
    "FUNCTION": Column(TEXT, "leverett or cuddy, fitted; given; or the mean saturation alone"),
}
_FITS = {
    **_WHICH,
    "USED": Column(FLAG, "SW_HEIGHT is from it"),
    "A": Column("", "The factor; for cuddy, with the height in metres"),
    "B": Column("", "The exponent"),
    "SWIRR": Column("fraction", "Irreducible saturation"),
    "LEVEL": Column("m", "TVDSS of the fitted free water level, or of its bound"),
    "LEVEL_LOW": Column("m", "The shallow end of its 80 % interval; missing if there is none"),
    "LEVEL_HIGH": Column("m", "The deep end; missing if there is none"),
    "WELLS": Column("count", "The wells that it is fitted to"),
    "SAMPLES": Column("count", "Their samples"),
    "FIT_RMS": Column("fraction", "Rms difference from log saturation, above the level"),
    "LEFT_OUT_RMS": Column("fraction", "The same, with each well left out of the fit"),
    "WELL_ERROR": Column("fraction", "80 % error of a well's mean saturation, from those left out"),
}
_SCORES = {
    **_WHICH,
    "LEFT_OUT": Column(TEXT, "The well that the fit did not see"),
    "THICKNESS": Column("m", "Vertical thickness that is scored"),
    "BIAS": Column("fraction", "Mean of log saturation less the function's"),
    "RMS": Column("fraction", "Rms of that difference"),
}


class HeightFit(FieldStage[HeightSettings]):
    """Fits saturation-height functions and free water levels to the logs of the field."""

    name = "saturation_height_fit"
    order = 83
    settings = HeightSettings
    tables = {
        FITS: TableKind("Saturation-height functions and levels, fitted to the logs.", _FITS),
        "height_scores": TableKind("How each predicts a well that it has not seen.", _SCORES),
    }

    def applies(self, settings: HeightSettings) -> bool:
        return False  # it runs when a well asks for its fits

    def uses(self, settings: HeightSettings) -> Iterable[str]:
        return ()

    def optional(self, settings: HeightSettings) -> Iterable[str]:
        return [EXTRACT]

    def compute(self, field: Field[HeightSettings]) -> None:
        wells = [
            table | {"WELL": np.full(len(table["SW"]), name, object)}
            for name, table in field.tables(EXTRACT).items()
        ]
        pooled = {n: np.concatenate([well[n] for well in wells]) for n in (wells or [{}])[0]}
        fits: list[Row] = []
        scores: list[Row] = []
        spellings: dict[str, list[str]] = {}
        for name in sorted(set(pooled.get("GROUP", ()))):
            spellings.setdefault(zone_key(name), []).append(name)
        for names in spellings.values():
            name, own = names[0], np.isin(pooled["GROUP"], names)
            lists = (set(filter(None, text.split("\n"))) for text in set(pooled["LEAVE_OUT"][own]))
            if unknown := sorted(set.intersection(*lists)):
                text = f"leave_out has {listed(unknown)}, and no well of that name has samples."
                hint = suggestion(unknown[0], sorted(set(pooled["WELL"][own])))
                field.note("warning", f"in {name}, {text}{hint}")
            if not len(rows := np.flatnonzero(own & (pooled["THICKNESS"] > 0))):
                continue
            stride = len(rows) // _MOST + 1
            samples = {column: values[rows[::stride]] for column, values in pooled.items()}
            group = _Group(name, samples | {"THICKNESS": samples["THICKNESS"] * stride})
            for level, text in _findings(group.fits):
                field.note(level, f"in {name}, {text}")
            fits += group.fits
            scores += group.scores
        field.write_table(FITS, [{name: row.get(name) for name in _FITS} for row in fits])
        field.write_table("height_scores", scores)


class _Group:
    """The fits of one group, and their scores."""

    def __init__(self, name: str, samples: Table) -> None:
        self.name, self.samples, self.sw = name, samples, samples["SW"]
        self.rock = Rock(*(samples[key] for key in Rock._fields))
        self.wells, numbers = np.unique(samples["WELL"], return_inverse=True)
        self.folds = numbers % _FOLDS
        self.fits: list[Row] = []
        self.scores: list[Row] = []
        asked, everything = set(samples["FUNCTION"]), np.ones(len(self.sw), bool)
        functions = [GIVEN] if asked == {GIVEN} else [GIVEN, "leverett", "cuddy"]
        self.above = everything
        found = {f: fit for f in functions if (fit := self._fit(f, everything, interval=True))}
        if not (used := next((function for function in found if function in asked), None)):
            return
        # All are scored on the same rock. A water leg is too easy to predict to count.
        level = self.rock.with_level(found[used][1].value).level
        self.above = (level > self.rock.tvdss) & self._usable(used)
        for function, fit in found.items():
            self._add(function, fit, function in asked)
        if mean := self._fit(_MEAN, everything):
            self._add(_MEAN, mean, used=False)

    def _usable(self, function: str) -> Mask:
        if function == GIVEN:
            return ~np.isnan(self._predict(GIVEN, (Function(1, 1), height_fits.Level(0.0))))
        return np.isfinite(self.rock.j_per_metre) | (function != "leverett")

    def _given(self, rows: Mask | slice) -> Function:
        return Function(*(self.samples[key][rows] for key in Function._fields))

    def _fit(
        self, function: str, rows: Mask, level: float = np.nan, *, interval: bool = False
    ) -> tuple[Function, height_fits.Level] | None:
        rows = rows & self._usable(function) & (self.above if function == _MEAN else True)
        rock, sw, thickness = self.rock.at(rows), self.sw[rows], self.samples["THICKNESS"][rows]
        held = (sw < height_fits.HYDROCARBON) & ~(rock.level <= rock.tvdss)
        if not rows.any() or (function != GIVEN and held.sum() < _FEWEST):
            return None
        if function == _MEAN:
            return Function(np.average(sw, weights=thickness), np.nan), height_fits.Level()
        method = self._given(rows) if function == GIVEN else function
        found = height_fits.fit(rock, sw, thickness, method, interval=interval)
        if found[1].is_bound and not np.isnan(level):
            # A bound is no prediction: it would call any deeper well wet.
            held_there = height_fits.fit(rock.with_level(level), sw, thickness, method)
            return held_there[0], height_fits.Level(level)
        return found

    def _predict(self, function: str, fit: tuple[Function, height_fits.Level]) -> Array:
        if function == _MEAN:
            return np.full(len(self.sw), fit[0].a)
        coefficients = self._given(slice(None)) if function == GIVEN else fit[0]
        return np.maximum(self.rock.with_level(fit[1].value).saturation(coefficients), 0)

    def _errors(self, predicted: Array, rows: Mask | bool = True) -> Row:
        error = self.sw - predicted
        rows = rows & self.above & ~np.isnan(error)
        error, thickness = error[rows], self.samples["THICKNESS"][rows]
        bias, square = np.array([error, error**2]) @ thickness / thickness.sum()
        return {"THICKNESS": thickness.sum(), "BIAS": bias, "RMS": np.sqrt(square)}

    def _add(self, function: str, fit: tuple[Function, height_fits.Level], used: bool) -> None:
        left_out = np.full(len(self.sw), np.nan)
        for fold in np.unique(self.folds):
            if other := self._fit(function, self.folds != fold, fit[1].value):
                left_out = np.where(self.folds == fold, self._predict(function, other), left_out)
        which, wells = {"GROUP": self.name, "FUNCTION": function}, self.samples["WELL"]
        scores = [
            which | {"LEFT_OUT": well} | self._errors(left_out, wells == well)
            for well in self.wells
        ]
        self.scores += (scores := [score for score in scores if score["THICKNESS"]])
        bias, thickness = (np.array([s[key] for s in scores]) for key in ("BIAS", "THICKNESS"))
        row: Row = which | dict(zip(_LEVELS, fit[1], strict=True))
        if function not in (GIVEN, _MEAN):
            row |= dict(zip(("A", "B", "SWIRR"), fit[0], strict=True))
        usable = self._usable(function)
        row |= {
            "USED": used,
            "WELLS": len(set(wells[usable])),
            "SAMPLES": int(usable.sum()),
            "FIT_RMS": self._errors(self._predict(function, fit))["RMS"],
            "LEFT_OUT_RMS": self._errors(left_out)["RMS"],
            "WELL_ERROR": _EIGHTY * np.sqrt(bias**2 @ thickness / thickness.sum()),
        }
        self.fits.append(row | {key: round(row[key], 3) for key in list(row)[-3:]})


def _findings(fits: list[Row]) -> Iterator[tuple[Level, str]]:
    errors = {row["FUNCTION"]: row["LEFT_OUT_RMS"] for row in fits}
    if known := [f"{name} {rms:.3f}" for name, rms in errors.items() if not np.isnan(rms)]:
        yield "info", f"the rms error in saturation on wells left out is: {', '.join(known)}."
    for row in (row for row in fits if row["USED"]):
        name = row["FUNCTION"]
        if np.isnan(errors[name]) and name != GIVEN:
            yield "warning", f"{name} rests on one well, so it cannot be scored on another."
        elif errors[name] > max(_SKILL * errors.get(_MEAN, np.inf), height_fits.NOISE):
            way = "Look for swept wells and compartments, and see `leave_out` and `group`."
            if height_fits.Level(*(row[key] for key in _LEVELS)).is_bound:
                way = "Its level is only a bound: set `free_water_level` if you know it."
            text = (
                f"the function ({name}) misses wells left out by {errors[name]:.2f} rms, and their "
                f"mean saturation alone by {errors[_MEAN]:.2f}. So the fit says little. {way}"
            )
            yield "warning", text
        elif errors[name] > errors.get(GIVEN, np.inf) + _CLEARLY:
            text = f"the fitted {name} predicts wells left out less well than the given function"
            yield "warning", f"{text}: {errors[name]:.3f} rms against {errors[GIVEN]:.3f}."
