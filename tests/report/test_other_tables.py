"""A table that no topic claims is shown as it is."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lithoflow
from lithoflow.engine.registry import published_tables
from lithoflow.report.pages import CLAIMED
from lithoflow.storage.results import RECORD_TABLES
from tests.projects import Project
from tests.report.pages import rows

# Its table is named like those of the laboratory's page, which must not swallow it.
STAGE = '''
from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.parameters.sections import Section
from lithoflow.storage.columns import TEXT, Column


class SlowestSettings(Section):
    """Nothing to set."""

    section = "slowest"


class Slowest(WellStage[SlowestSettings]):
    """Finds the slowest rock."""

    name = "slowest"
    order = 90
    settings = SlowestSettings
    tables = {
        "lab_targets": TableKind(
            "Where to cut a plug.", {"DEPTH": Column("m", "Depth"), "WHY": Column(TEXT, "Reason")}
        )
    }

    def needs(self, settings):
        return ["DT"]

    def compute(self, well):
        depth = well["DEPTH"][well["DT"].argmax()]
        well.write_table("lab_targets", [{"DEPTH": depth, "WHY": "<b>slow</b>"}])
'''


@pytest.mark.slow
def test_table_of_a_stage_in_one_new_file_shows_for_the_field_and_each_well(tmp_path):
    shutil.copytree(Path(lithoflow.__file__).parent, tmp_path / "lithoflow")
    (tmp_path / "lithoflow/tasks/slowest.py").write_text(STAGE)
    project = Project(tmp_path / "field").set("depth_unit", "ft").set("parameters", "slowest", {})
    project.add_curves("A", DEPTH=[3.048, 6.096], DT=[60, 90])
    project.add_curves("B", DEPTH=[3.048, 6.096], DT=[90, 60])
    run = [sys.executable, "-m", "lithoflow", "run", "field", "--direct", "--report"]
    subprocess.run(run, cwd=tmp_path, check=True, capture_output=True)
    both = [["A", "20.0", "<b>slow</b>"], ["B", "10.0", "<b>slow</b>"]]
    assert rows(project, "index.html", "other-tables") == both
    assert rows(project, "wells/B.html", "other-tables") == [both[1][1:]]


def test_topics_claim_only_tables_that_exist():
    assert CLAIMED.issubset([*published_tables(), *RECORD_TABLES])
