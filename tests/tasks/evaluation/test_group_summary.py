"""A group of zones gives what one undivided zone gives."""

import pandas as pd
import pytest

import lithoflow
from tests.projects import planted_project


@pytest.fixture
def projects(tmp_path):
    """One well with its second and third zones grouped, and the same with them undivided."""
    grouped, whole = (planted_project(tmp_path / name, "A") for name in ("grouped", "whole"))
    first, second, third, *rest = grouped.wells["A"].tops.values()
    lower = {f"Lower {number}": float(top) for number, top in enumerate(rest)}
    tops = {"Cap": float(first), "Sand 1": float(second), "Sand 2": float(third)}
    grouped.set("wells", "A", "tops", tops | lower).set("zone_groups", {"Sand": "sand*"})
    whole.set("wells", "A", "tops", {"Cap": float(first), "Sand": float(second)} | lower)
    for project in (grouped, whole):
        project.set("zones", "Sand", "saturation", "n", 1.7)
    return grouped, whole


def test_group_is_summed_as_the_undivided_zone_and_counts_once(projects):
    grouped, whole = projects
    pd.testing.assert_series_equal(grouped.curves("A")["SW"], whole.curves("A")["SW"])
    (found,) = grouped.results.table("group_summary").to_dict("records")
    (expected,) = whole.results.summary.query("ZONE == 'Sand'").to_dict("records")
    assert (found.pop("GROUP"), found.pop("ZONES")) == (expected.pop("ZONE"), "Sand 1, Sand 2")
    assert expected["PAY"] > 0
    assert found == pytest.approx(expected, nan_ok=True)
    assert grouped.results.summary["PAY"].sum() == pytest.approx(whole.results.summary["PAY"].sum())
    assert "no well has" not in grouped.messages("warning")


def test_zone_beats_its_group(projects):
    grouped, _ = projects
    grouped.set("zones", "Sand 2", "saturation", "n", 2.6).ran()
    rows = grouped.results.table("parameters").query("PARAMETER == 'n'").dropna(subset="ZONE")
    assert dict(zip(rows["ZONE"], rows["VALUE"], strict=True)) == {"Sand 1": "1.7", "Sand 2": "2.6"}


def test_unknown_member_is_warned_of_and_a_shared_one_refused(projects):
    grouped, _ = projects
    grouped.set("zone_groups", "Seal", ["Capp"]).ran()
    assert "no well has a zone 'Capp' for the group Seal" in grouped.messages("warning")
    with pytest.raises(lithoflow.InputError, match="Sand 1 is in the groups Sand and Seal"):
        grouped.set("zone_groups", "Seal", ["Cap", "Sand 1"]).run()
