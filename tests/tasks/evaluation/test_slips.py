"""Gaps and slips that must never give a plausible wrong number in silence."""

import numpy as np
import pytest

from tests.projects import Project

DEPTH = 1000.25 + 0.5 * np.arange(200)
SAND = (DEPTH // 10) % 2 == 0  # beds of 10 m, so NTG is 0.5


def bedded(folder, **curves):
    project = Project(folder).set("parameters", "shale", {"gr_clean": 20, "gr_shale": 120})
    logs = {"GR": np.where(SAND, 20, 120), "RHOB": np.full(200, 2.32), "RT": np.full(200, 20)}
    project.add_curves("A", DEPTH=DEPTH, **logs | curves)
    project.set("wells", "A", "tops", {"Upper": 1000, "Lower": 1060})
    return project.set("parameters", "saturation", "rw", 0.05)


def warnings(project):
    project.ran()
    return project.messages("warning")


def test_zone_with_no_resistivity_is_reported(tmp_path):
    project = bedded(tmp_path, RT=np.where(DEPTH < 1060, 20, np.nan))
    assert "lack of data in Lower (50% of it)" in warnings(project)
    assert "Lower" not in warnings(project.set("zones", "Lower", "pay", "off"))


def test_without_density_shale_is_not_net_and_sand_is_unknown(tmp_path):
    project = bedded(tmp_path, RHOB=np.where(DEPTH < 1020, 2.32, np.nan))
    project.ran()
    upper = project.results.summary.iloc[0]
    assert (upper["NTG"], upper["NO_DATA"]) == pytest.approx((0.25, 20))
    assert "lack of data in Upper (33% of it)" in project.messages("warning")


def test_mean_over_part_of_the_net_rock_is_reported(tmp_path):
    project = bedded(tmp_path, K=np.where(DEPTH < 1003, 1000, np.nan))
    project.set("parameters", "permeability", "formula", "K")
    assert "mean PERM of Upper is of the 10% of net rock" in warnings(project)


def test_temperature_at_an_impossible_depth(tmp_path):
    project = bedded(tmp_path).set("wells", "A", "datum_elevation", 30)
    project.set("parameters", "temperature", {"value": 111, "at_tvdss": -2800})
    assert "Depths below sea level are positive" in project.run().failed[0].reason
    project.set("parameters", "temperature", {"value": 50, "at_tvd": 5000})
    assert "TEMP is left missing at 200 depths" in warnings(project)


@pytest.mark.parametrize(
    ("tvd", "text"),
    [
        (0 * DEPTH, "not a possible path"),
        (DEPTH + 500, "not a possible path"),
        (np.where(DEPTH > 1090, DEPTH - 5, np.nan), "the file's TVD lacks"),
    ],
)
def test_doubtful_tvd_in_the_log_file(tmp_path, tvd, text):
    assert text in warnings(bedded(tmp_path, TVD=tvd))


def test_only_a_flag_is_a_rule_by_itself(tmp_path):
    project = bedded(tmp_path, GOOD=SAND.astype(int))
    assert project.set("parameters", "pay", "net", "GOOD").curves("A")["NET"].sum() == 100
    assert (
        "SW is not a flag" in project.set("parameters", "pay", "pay", "SW").run().failed[0].reason
    )


def test_curve_tested_with_missing_may_be_absent(tmp_path):
    project = bedded(tmp_path).set("parameters", "pay", "net", "missing(PEF) or PEF < 3")
    assert project.curves("A")["NET"].all()


def test_shared_key_set_later_in_the_other_section_wins(tmp_path):
    project = bedded(tmp_path).set("parameters", "porosity", "matrix_density", 2.65)
    phie = project.set("zones", "Lower", "shale", "matrix_density", 2.71).curves("A")["PHIE"]
    assert phie.iloc[[0, -1]].tolist() == pytest.approx([0.33 / 1.65, 0.39 / 1.71])


def test_shale_may_be_computed_from_density_porosity(tmp_path):
    project = Project(tmp_path).set("parameters", "shale", {"formula": "1 - PHIE / 0.4"})
    project.add_curves("A", DEPTH=[1, 2], RHOB=[2.32, 2.32])
    assert project.curves("A")["VSH"].tolist() == pytest.approx([0.5, 0.5])
