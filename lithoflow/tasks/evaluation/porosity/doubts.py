"""Warnings where the porosity logs show something that the evaluation would pass over."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lithoflow.engine.well import Interval
from lithoflow.science import picks
from lithoflow.science.arrays import Array, Mask
from lithoflow.tasks.evaluation import best_logs
from lithoflow.tasks.evaluation.porosity.methods import LogPorosities
from lithoflow.tasks.evaluation.porosity.settings import PorositySettings
from lithoflow.tasks.preparation import screening

_NOTABLE = 2.0  # m
_IMPLAUSIBLE = 0.5
_SHALY = 0.5
_POROUS = 0.1
_CLEAN_SEPARATION = 0.03  # neutron less density porosity; shale's is several times this
_OIL_TO_SHALE = 3.0  # RT over that of shale


def optional(settings: PorositySettings) -> Iterator[str]:
    """What these warnings read."""
    yield from (*screening.ROCKS.values(), screening.REJECTED["RHOB"])
    if settings.method == "nmr":
        yield from ("BAD_HOLE", screening.REJECTED["NPHI"])
    if _follows_shale(settings):
        yield "VSH"
        yield from best_logs.reads("RT")


def _follows_shale(settings: PorositySettings) -> bool:
    """Other methods must not wait for VSH, since a user's shale formula may read PHIE."""
    return bool(settings.method == "best")


def place_of_beds(interval: Interval[Any], chosen: Mask) -> str | None:
    """Where some samples are, in words. None if they are too few to be more than noise."""
    if not len(rows := chosen.nonzero()[0]):
        return None
    depth = interval["DEPTH"][rows]
    if (metres := float(np.diff(depth)[np.diff(rows) == 1].sum())) < _NOTABLE:
        return None
    return f"in {metres:.0f} m between {depth[0]:.0f} and {depth[-1]:.0f} m"


def warn_of_high_porosity(interval: Interval[PorositySettings], effective: Array) -> None:
    """Warn of porosity that no reservoir has, unless the rock is shale or is screened out."""
    if not (high := effective > _IMPLAUSIBLE).any():
        return
    high &= ~screening.is_screened_rock(interval) & ~(interval[screening.REJECTED["RHOB"]] > 0)
    if _follows_shale(interval.settings):
        high &= ~(interval["VSH"] > _SHALY)
    if place := place_of_beds(interval, high):
        interval.note(
            "warning",
            f"PHIE is above {_IMPLAUSIBLE} {place}, in rock that could count as net. Check for bad "
            f"hole or coal. To leave it out, add `and PHIE < {_IMPLAUSIBLE}` to pay's net.",
        )


def warn_of_nmr_in_bad_hole(interval: Interval[PorositySettings], effective: Array) -> None:
    """Screening rejects density and neutron there, but not the NMR, which reads the mud."""
    if interval.settings.method != "nmr":
        return
    bad = interval["BAD_HOLE"] == 1
    for log in ("RHOB", "NPHI"):
        bad |= interval[screening.REJECTED[log]] == screening.CAUSES["bad_hole"]
    if place := place_of_beds(interval, bad & (effective > _POROUS)):
        interval.note(
            "warning",
            f"PHIE is from NMR in bad hole {place}, and could count as net. The tool may be "
            "reading mud. To leave it out, set the NMR's curves missing there by an edit.",
        )


def warn_of_hot_sand(interval: Interval[PorositySettings], logs: LogPorosities) -> None:
    """Warn of porous, resistive rock that only its radioactivity makes shale."""
    if interval.settings.method != "best" or not {"PHID", "PHIN"} <= logs.keys():
        return
    hot = (logs["PHIN"] - logs["PHID"] < _CLEAN_SEPARATION) & (logs["PHID"] > _POROUS)
    hot &= interval["VSH"] > _SHALY
    if not place_of_beds(interval, hot):
        return
    hot &= ~screening.is_screened_rock(interval)
    well = interval.well
    rt = best_logs.believed(well, "RT")[well["VSH"] > _SHALY]
    in_shale = picks.median(rt[rt <= picks.median(rt)])  # the hot rock itself may be half of it
    hot &= best_logs.believed(interval, "RT") > _OIL_TO_SHALE * in_shale
    if place := place_of_beds(interval, hot):
        interval.note(
            "warning",
            f"VSH is over {_SHALY} {place}, where neutron and density show clean, porous rock, "
            "and RT is well above the shale's. If that is a radioactive reservoir, its pay is "
            "missed: set shale's method to neutron_density there.",
        )
