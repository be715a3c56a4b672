"""Edits on a well's page."""

import numpy as np

from tests.projects import planted_project
from tests.report.pages import build, log, source


def test_log_marks_the_edited_samples_and_shows_their_raw_values(tmp_path):
    project = planted_project(tmp_path, ["A"])
    logs = project.wells["A"].logs
    where = {"top": float(logs["DEPTH"][100]) - 0.01, "base": float(logs["DEPTH"][119]) + 0.01}
    edit = {"curve": ["RHOB", "NPHI"], **where, "set": "missing", "reason": "<b>washout"}
    build(project.set("wells", "A", "edits", [edit]))
    data = log(project, "A")
    marks = data["views"]["composite"][0]
    assert (marks["title"], marks["items"][0]["key"][0][0]) == ("Edited", "RHOB, NPHI")
    assert list(np.flatnonzero(data["curves"]["Edited"] == 0)) == list(range(100, 120))
    np.testing.assert_allclose(
        data["curves"]["RHOB raw"][100:120], logs["RHOB"][100:120], atol=1e-3
    )
    assert "&lt;b&gt;washout" in source(project, "wells/A.html")
