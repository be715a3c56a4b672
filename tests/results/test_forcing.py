"""An artifact never changes, though a library's upgrade makes its stage give another result."""

import json
import shutil
from pathlib import Path

import pytest

from lithoflow.runner import walk
from lithoflow.storage import store
from lithoflow.storage.digests import digest, digest_of
from tests.projects import Project, command, planted_project

STORES = Path(__file__).parents[1] / "stores"


@pytest.fixture
def upgraded(tmp_path, monkeypatch):
    """A project, and its first results. Since then, VSH has come out a tenth lower."""
    project = planted_project(tmp_path, "A", samples=60)
    project.ran()
    first, execute = project.published(), walk.execute

    def other_library(call):
        output = execute(call)
        if call.step.name == "shale":
            output.curves["VSH"] = 0.9 * output.curves["VSH"]
        return output

    with monkeypatch.context() as patch:
        patch.setattr(walk, "execute", other_library)
        assert ("A", "porosity") in project.ran(force="shale")
    assert project.published() != first
    return project, first


@pytest.mark.parametrize("cleaned", [False, True])
def test_run_from_before_a_forced_one_is_published_as_it_was(upgraded, cleaned):
    project, first = upgraded
    second = project.published()
    if cleaned:
        command("clean", project.folder, "--keep", 2)
    assert command("history", project.folder, "--publish", 1).status == 0
    assert project.published() == first
    assert project.ran() == set()
    assert project.published() == second


def test_artifact_that_release_1_wrote_over_is_not_published(tmp_path):
    project = Project(shutil.copytree(STORES / "version-1", tmp_path / "field"))
    one, other = sorted(project.folder.glob("store/artifacts/saturation/*.json"))
    # Each key gets the other's result, with a manifest that is true of it.
    records = [json.loads(path.read_text()) for path in (one, other)]
    files = [path.with_suffix(".curves.parquet").read_bytes() for path in (one, other)]
    for path, own, theirs, data in zip(
        (one, other), records, records[::-1], files[::-1], strict=True
    ):
        content = {**own["content"], "products": theirs["content"]["products"]}
        content["stored"] = {"curves": digest(data)}
        path.with_suffix(".curves.parquet").write_bytes(data)
        path.write_text(json.dumps({**own, "checksum": digest_of(content), "content": content}))
    finished = command("history", project.folder, "--publish", 1)
    assert (finished.status, "missing or damaged" in finished.err) == (1, True)


def test_plan_says_when_the_libraries_are_not_those_of_the_results(tmp_path, monkeypatch):
    project = planted_project(tmp_path, "A", samples=60)
    with monkeypatch.context() as patch:
        patch.setattr(store, "installed", lambda: [["lithoflow", "0.1.9"], ["numpy", "1.0"]])
        project.ran()
    assert "numpy 1.0 (now " in command("plan", tmp_path).err
    project.ran(force=sorted({report.stage for report in project.run().stages}))
    assert "libraries" not in command("plan", tmp_path).err
