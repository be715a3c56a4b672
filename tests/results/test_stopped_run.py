"""What is read from results whose run was stopped."""

from unittest.mock import Mock

import pandas as pd
import pytest

from tests.projects import command, planted_project


def test_export_after_a_stopped_run_is_not_called_current(tmp_path, monkeypatch):
    project = planted_project(tmp_path, samples=60)
    project.ran()
    project.set("parameters", "saturation", "n", 2.5)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("lithoflow.flows.evaluation.publish", Mock(side_effect=KeyboardInterrupt))
        project.run()
    assert command("export", project.folder, "--format", "csv").status == 0
    assert pd.read_csv(project.folder / "results/export/csv/summary.csv")["STALE"].all()
