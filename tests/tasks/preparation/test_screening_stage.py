"""Which bit size a washout is measured from, and what each fault rejects."""

import numpy as np
import pytest

from tests.projects import Project

DEPTH = 1000 + 0.5 * np.arange(600)
LOWER = DEPTH >= 1150


def screened(folder, settings=None, **curves):
    project = Project(folder).set("parameters", "screening", settings or {})
    project.add_curves("A", DEPTH=DEPTH, **{"RHOB": 2.3, "NPHI": 0.2, "RT": 20} | curves)
    return project.curves("A")


@pytest.mark.parametrize(
    ("settings", "curves", "rejected"),
    [
        ({}, {"CALI": 12.4}, 0),
        ({"bit_size": 8}, {"CALI": 12.4}, 600),
        ({}, {"CALI": np.where(LOWER, 8.6, 17.6), "BS": 8.5}, 0),
        ({}, {"CALI": np.where(LOWER, 17.6, 8.6), "BS": 8.5}, 300),
    ],
    ids=["unknown bit", "given bit", "bit of the last section", "long washout"],
)
def test_washouts_are_measured_from_the_right_bit(tmp_path, settings, curves, rejected):
    found = screened(tmp_path, settings, **curves)
    counts = (found.filter(like="_REJECTED") == 4).sum().to_dict()
    assert counts == dict.fromkeys(["RHOB_REJECTED", "NPHI_REJECTED"] if rejected else [], rejected)


def test_mud_in_a_washout_is_not_called_coal(tmp_path):
    found = screened(tmp_path, RHOB=1.5, NPHI=0.55, DRHO=np.where(LOWER, 0.4, 0))
    assert found["IS_COAL"].tolist() == (~LOWER).tolist()


def test_a_missing_reading_is_neither_believed_nor_rejected(tmp_path):
    found = screened(tmp_path, NPHI=np.r_[np.nan, 1.4, np.full(598, 0.2)])
    np.testing.assert_array_equal(found["NPHI_REJECTED"][:3], [np.nan, 1, 0])


def test_a_washout_too_long_to_measure_is_suspect_and_a_wider_section_is_not(tmp_path):
    washout = (DEPTH >= 1030) & (DEPTH < 1270)
    found = screened(tmp_path / "washout", CALI=np.where(washout, 15, 8.6))
    assert found["SUSPECT"].tolist() == (2 * washout).tolist()
    assert "SUSPECT" not in screened(tmp_path / "section", CALI=np.where(LOWER, 8.6, 17.6))


def test_a_delivered_density_porosity_shows_coal(tmp_path):
    project = Project(tmp_path)
    logs = {"DPHI": np.where(LOWER, 0.75, 0.3), "NPHI": np.where(LOWER, 0.55, 0.3), "RT": 50}
    project.add_curves("A", DEPTH=DEPTH, **logs)
    assert project.curves("A")["IS_COAL"].tolist() == LOWER.tolist()
