"""A well's vertical depth: from its survey or, without one, from whatever else shows it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.errors import InputError
from lithoflow.formats.datasets.surveys import Survey, read_survey
from lithoflow.science import trajectory
from lithoflow.science.arrays import Array
from lithoflow.tasks.preparation.condition_settings import ConditionSettings, supplied

Vertical = Callable[[Array], Array]
"""TVD as a function of measured depth."""

_SURVEY_SLACK = 30.0  # m; a survey usually stops about one stand short of the logs
_SAME_TVD = 5.0  # m; surveys of one well that were run or worked out apart differ by less
_UPRIGHT = 0.99  # the cosine of 8 degrees
_GIVE_SURVEY = "Give the well a survey."


def survey_of(well: Well[ConditionSettings]) -> Survey | None:
    """The well's rows of its survey file, if it has one."""
    if (file := well.settings.survey) is None:
        return None
    survey = read_survey(
        well.open(file), file.options(), well.depth_unit, supplied(well, "survey_well", ())
    )
    well.pass_on(survey.notes)
    return survey


def along_survey(well: Well[ConditionSettings], survey: Survey) -> Vertical:
    """TVD by minimum curvature, checked against the TVD that the survey and the tops state."""
    assert well.settings.survey is not None
    tie_in = well.settings.tie_in_tvd
    if tie_in is None and (tie_in := survey.tie_in_tvd) is not None:
        well.note("assumed", f"tie_in_tvd is the survey's own first TVD, {tie_in:.2f} m.")
    vertical = partial(
        trajectory.true_vertical_depth,
        station_depth=survey.md,
        inclination=survey.inclination,
        azimuth=survey.azimuth,
        tie_in_tvd=tie_in,
    )
    try:
        at_stations = vertical(survey.md)
    except ValueError as error:
        is_tie_in = isinstance(error, trajectory.UnknownTieInError)
        cause = f"{error}. The well's key for that TVD is tie_in_tvd." if is_tie_in else f"{error}."
        raise InputError(cause, well.open(well.settings.survey).name) from None
    depth = well["DEPTH"]
    if (beyond := depth[-1] - survey.md[-1]) > 0:
        well.note(
            "warning" if beyond > _SURVEY_SLACK else "assumed",
            f"the logs go {beyond:.1f} m past the survey; the well is taken as straight there.",
        )
    if survey.tvd is not None and well.settings.tie_in_tvd is None:
        _compare(well, "the survey's own column", survey.md, survey.tvd, at_stations)
    if picks := supplied(well, "tops_tvd", ()):
        md, tvd = np.array(picks).T
        logged = (md >= depth[0]) & (md <= depth[-1])
        _compare(well, "the table of tops", md[logged], tvd[logged], vertical(md[logged]))
    return vertical


def _compare(
    well: Well[ConditionSettings], what: str, md: Array, stated: Array, tvd: Array
) -> None:
    apart = np.nan_to_num(np.abs(stated - tvd))
    if len(apart) and apart.max() > _SAME_TVD:
        worst = apart.argmax()
        well.note(
            "warning",
            f"at {md[worst]:.1f} m the survey's angles give a TVD of {tvd[worst]:.1f} m, which is "
            f"used, but {what} has {stated[worst]:.1f} m. Check their well, units and datum.",
        )


def without_survey(well: Well[ConditionSettings], elevation: float) -> Vertical | None:
    """TVD from the logs' TVD, their deviation or the tops' TVD. None if the well seems vertical."""
    if found := _from_tvd_curve(well):
        return found
    picks = _path_of_tops(well, elevation)
    if found := _from_deviation(well, picks):
        return found
    if picks is not None:
        text = "there is no survey, and the tops show that the well is not vertical"
        well.note(
            "warning", f"{text}, so TVD is drawn in straight lines between them. {_GIVE_SURVEY}"
        )
        return _through(*picks, reach=np.inf)
    well.note("assumed", "there is no survey, so the well is taken as vertical.")
    return None


def _through(md: Array, tvd: Array, reach: float) -> Vertical:
    """Straight lines through these points, which go on for ``reach`` past the first and last."""
    slopes = np.gradient(tvd, md)[[0, -1]] if len(md) > 1 else np.ones(2)

    def vertical(depth: Array) -> Array:
        past = depth - np.clip(depth, md[0], md[-1])
        values = np.interp(depth, md, tvd) + past * np.where(past < 0, *slopes)
        return np.where(np.abs(past) <= reach, values, np.nan)

    return vertical


def _is_possible(md: Array, tvd: Array, slack: float) -> bool:
    within = (tvd >= 0).all() and tvd.any() and (tvd <= md + 1).all()
    return bool(within and (np.abs(np.diff(tvd)) <= np.diff(md) + slack).all())


def _from_tvd_curve(well: Well[ConditionSettings]) -> Vertical | None:
    if "TVD_IN" not in well or well.curves()["TVD_IN"].unit != "m":
        return None
    known = ~np.isnan(well["TVD_IN"])
    depth, tvd = well["DEPTH"][known], well["TVD_IN"][known]
    if not _is_possible(depth, tvd, slack=0.1):
        well.note("warning", "the log file's TVD is not a possible path, so it is not used.")
        return None
    if beyond := np.sum((well["DEPTH"] < depth[0] - 1) | (well["DEPTH"] > depth[-1] + 1)):
        text = f"TVD and TEMP are missing at {beyond:,} depths that the file's TVD lacks."
        well.note("warning", f"{text} {_GIVE_SURVEY}")
    well.note("assumed", "there is no survey, so TVD is the log file's own curve.")
    # Zones reach a little past the samples at each end.
    return _through(depth, tvd, reach=1.0)


def _path_of_tops(well: Well[ConditionSettings], elevation: float) -> tuple[Array, Array] | None:
    """Measured depth and TVD from the surface through the tops, unless the two are alike."""
    subsea = supplied(well, "tops_tvdss", ())
    if not (picks := supplied(well, "tops_tvd", ()) or subsea):
        return None
    md, tvd = np.array(sorted(dict(picks).items())).T
    if picks is subsea:
        if np.isnan(elevation) and np.ptp(tvd) >= _UPRIGHT * np.ptp(md) - 1:
            return None
        tvd = np.minimum(tvd + np.nan_to_num(elevation), md)
    if md[0] > 0:
        md, tvd = np.r_[0, md], np.r_[0, tvd]
    if (np.diff(tvd) >= _UPRIGHT * np.diff(md) - 0.1).all() and np.abs(md - tvd).max() < _SAME_TVD:
        return None
    if not _is_possible(md, tvd, slack=1.0):
        text = "the vertical depths in the table of tops are not a possible path"
        well.note("warning", f"{text}, so they are not used. {_GIVE_SURVEY}")
        return None
    return md, tvd


def _from_deviation(
    well: Well[ConditionSettings], picks: tuple[Array, Array] | None
) -> Vertical | None:
    if "DEVI" not in well or well.curves()["DEVI"].unit != "deg":
        return None
    depth, deviation = well["DEPTH"], well["DEVI"]
    known = (deviation >= 0) & (deviation <= 180)
    if not deviation[known].any():
        return None
    # Zones reach half a step above the first sample.
    depth = np.r_[depth[0] - np.diff(depth[:2]).sum() / 2 - 1e-6, depth]
    inclination = np.interp(depth, well["DEPTH"][known], deviation[known])
    tvd = depth[0] + trajectory.descent(depth, inclination)
    text = "there is no survey, so TVD is worked out from the curve DEVI"
    is_upright = np.cos(np.radians(inclination)) >= _UPRIGHT
    doubts = []
    if picks is not None:
        nearest = np.abs(picks[0][1:] - depth[0]).argmin() + 1
        tvd += picks[1][nearest] - _through(depth, tvd, np.inf)(picks[0][nearest])
        text += ", and tied to the TVD of the tops"
    elif not is_upright[0]:
        doubts.append(
            f"The hole is already inclined {inclination[0]:.0f} degrees where the logs start, so "
            "vertical thicknesses hold, but TVD and temperature may be too great."
        )
    if known.mean() < 0.5 and not is_upright.all():
        doubts.append(f"DEVI is missing at {1 - known.mean():.0%} of the depths.")
    if doubts:
        well.note("warning", " ".join([f"{text}.", *doubts, _GIVE_SURVEY]))
    else:
        well.note("assumed", f"{text}.")
    upper = picks or (depth[:1] - 1, tvd[:1] - 1)
    above = upper[0] < depth[0]
    return _through(np.r_[upper[0][above], depth], np.r_[upper[1][above], tvd], reach=np.inf)
