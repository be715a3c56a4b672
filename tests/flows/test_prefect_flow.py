import re
import runpy
import shutil
from functools import partial
from subprocess import PIPE

import numpy as np
import pytest

import lithoflow
from tests.processes import ROOT, eventually, linux_only, started
from tests.projects import Project, planted_project

VOLVE = """\
version: 1
name: Volve
wells:
  15/9-F-12:
    logs: ${LITHOFLOW_DATA}/volve/F-12_logs.las
    survey: ${LITHOFLOW_DATA}/volve/F-12_survey.txt
    datum_elevation: 54.9 m
    tops: {Hugin: 3126.0, Sleipner: 3280.34}
parameters:
  temperature: {value: 111 degC, at_tvdss: 2800 m, gradient: 26 degC/km}
  shale: {method: linear, gr_clean: 16, gr_shale: 120}
  porosity: {method: density, matrix_density: 2.65, fluid_density: 0.9}
  saturation: {method: archie, rw: 0.07, rw_temperature: 20 degC, a: 1, m: 2, n: 2}
  pay: {net: VSH < 0.5 and PHIE > 0.1, pay: SW < 0.55}
zones:
  Hugin:
    porosity: {method: formula, formula: PHID + 0.4 * (NPHI - PHID) + 0.01}
    permeability: {method: formula, formula: 10 ** (8 * PHIE - 9 * VSH + 2)}
    saturation: {m: 1.865 * PERM ** -0.0083, n: 2.45}
"""


def test_hugin_matches_the_operators_evaluation(prefect_server, data, tmp_path, monkeypatch):
    monkeypatch.setenv("LITHOFLOW_DATA", str(data))
    project = Project(tmp_path)
    project.file.write_text(VOLVE)
    project.ran(direct=False)
    ours = project.results.curves("15/9-F-12").query("ZONE == 'Hugin'")
    theirs = lithoflow.read_logs(data / "volve/F-12_operator.las")
    theirs = theirs.iloc[np.searchsorted(theirs["DEPTH"], ours["DEPTH"] - 0.01)]

    def difference(name, other, scale=np.asarray):
        return np.median(np.abs(scale(ours[name].to_numpy()) - scale(theirs[other].to_numpy())))

    assert len(ours) > 1000
    assert difference("PHIE", "PHIF") < 0.001
    assert difference("VSH", "VSH") < 0.001
    assert difference("SW", "SW") < 0.001
    assert difference("PERM", "KLOGH", np.log10) < 0.005
    hugin = project.results.summary.iloc[0]
    assert hugin["NTG"] == pytest.approx(0.813, abs=0.015)
    assert hugin["PHIE"] == pytest.approx(0.230, abs=0.003)
    assert hugin["SW"] == pytest.approx(0.154, abs=0.005)
    assert hugin["PERM"] == pytest.approx(162, rel=0.05)


def many_wells(folder, count=12):
    return planted_project(folder, [f"W{number:02}" for number in range(count)], samples=100)


def stages_of(project):
    return list(dict.fromkeys(report.stage for report in lithoflow.plan(project.folder).stages))


@pytest.mark.parametrize("count", [2, 12], ids=["each well by itself", "as a group"])
def test_direct_gives_identical_results(prefect_server, tmp_path, count):
    direct, recorded = (many_wells(tmp_path / name, count) for name in ("direct", "prefect"))
    for project in (direct, recorded):
        project.set("parameters", "normalisation", True)  # wells, then the field, then wells again
    assert direct.ran(workers=2) == recorded.ran(direct=False, workers=2)
    assert direct.published() == recorded.published()


def test_few_wells_are_a_graph_of_cached_completed_and_failed_stages(api, tmp_path):
    project = planted_project(tmp_path, ["A {x}", "B", "C"]).set("name", "states {of} stages")
    stages = stages_of(project)
    project.run()
    project.set("wells", "A {x}", "parameters", "saturation", "n", 2.2)
    project.set("wells", "B", "survey", "missing.csv")
    done = project.run(direct=False, workers=2)
    assert [report.well for report in done.failed] == ["B"]

    run = api.run_named("states {of} stages")
    assert "saturation in A {x} (n 2.0 -> 2.2); condition in B" in run["name"]
    assert (run["state_name"], run["state"]["message"]) == ("Failed", "Failed: B")
    tasks = api.tasks(run, 2 * (len(stages) + 1))
    expected = {
        **{f"A {{x}}: {stage}": "Cached" for stage in ["ingest", "condition", "shale", "porosity"]},
        **{f"A {{x}}: {stage}": "Completed" for stage in ["saturation", "pay", "publish"]},
        **{"B: ingest": "Cached", "B: condition": "Failed", "B: pay": "Skipped"},
    }
    assert {name: tasks[name]["state_name"] for name in expected} == expected
    assert tasks["B: condition"]["state"]["message"] == done.failed[0].reason

    edges = api.edges(run)
    assert edges["A {x}: ingest"] == set()
    assert "A {x}: shale" in edges["A {x}: porosity"]
    assert {"A {x}: shale", "A {x}: porosity"} <= edges["A {x}: saturation"]
    assert {"A {x}: porosity", "A {x}: saturation"} <= edges["A {x}: pay"]
    assert edges["A {x}: publish"] == {"A {x}: pay"}
    assert not any(name.startswith("A") for name in edges["B: pay"])

    logs = [entry["message"] for entry in api.of_run("logs", run)]
    assert f"B failed in condition: {done.failed[0].reason}" in logs
    assert not any("Traceback" in message for message in logs)
    (updated,) = eventually(lambda: api.events(run, "lithoflow.wells.updated"))
    assert updated["wells"] == ["A {x}"]
    assert api.events(run, "lithoflow.run.succeeded") == []


def test_many_wells_share_task_runs_and_a_bad_one_fails_alone_by_name(api, tmp_path):
    project = many_wells(tmp_path).set("name", "a group")
    stages = stages_of(project)
    (tmp_path / "well4.las").write_text("not a log")
    done = project.run(direct=False, workers=2)
    assert [(report.well, report.stage) for report in done.failed] == [("W03", "ingest")]
    assert project.results.summary["WELL"].nunique() == 11

    run = api.run_named("a group: 12 new wells")
    tasks = api.tasks(run, len(stages) + 2)
    assert tasks.keys() == {"W03: ingest", *(f"12 wells: {name}" for name in [*stages, "publish"])}
    assert (
        tasks["12 wells: ingest"]["state"]["message"] == "12 wells: 11 ran, 1 failed. Failed: W03."
    )
    assert tasks["12 wells: ingest"]["run_count"] == 1  # bad data is never retried
    failure = tasks["W03: ingest"]["state"]
    assert (failure["name"], failure["message"]) == ("Failed", done.failed[0].reason)
    assert "12 wells: porosity" in api.edges(run)["12 wells: saturation"]

    project.set("wells", "W03", None).set("parameters", "saturation", "n", 2.2).ran(direct=False)
    run = api.run_named("a group: saturation in 11 wells (n 2.0 -> 2.2)")
    states = api.task_states(run, len(stages) + 1)
    assert (states["11 wells: porosity"], states["11 wells: saturation"]) == ("Cached", "Completed")
    (success,) = eventually(lambda: api.events(run, "lithoflow.run.succeeded"))
    assert (success["wells"], success["results"]) == (
        list(project.data["wells"]),
        str(done.results),
    )
    assert str(done.results) in run["state"]["message"]
    assert str(done.results / "report/index.html") in api.artifacts(run)["results"]


def test_trial_and_its_undoing_tell_of_the_wells_whose_results_changed(api, tmp_path):
    project = planted_project(tmp_path, samples=60).set("name", "tried")
    assert project.run().updated == ["A", "B"]
    assert project.run().updated == []
    for n, wells, name in (
        (2.2, "A", "saturation in A (n 2.0 -> 2.2)"),  # B is only marked as stale
        (2.0, (), "cached results of A, B"),
    ):
        done = project.set("parameters", "saturation", "n", n).run(direct=False, wells=wells)
        run = api.run_named(f"tried: {name}")
        (event,) = eventually(partial(api.events, run, "lithoflow.wells.updated"))
        assert event["wells"] == done.updated == list(wells or "AB")


def test_field_wide_stage_joins_the_wells_graphs(api, tmp_path):
    project = planted_project(tmp_path).set("name", "joined")
    project.set("parameters", "normalisation", True)
    done = project.run(direct=False)
    (shared,) = (f"field: {report.stage}" for report in done.stages if report.well is None)
    run = api.run_named("joined: new wells A, B")
    api.tasks(run, len(done.stages) + 2)
    edges = api.edges(run)
    assert {name.partition(":")[0] for name in edges[shared]} == {"A", "B"}
    assert {name.partition(":")[0] for name in edges if shared in edges[name]} == {"A", "B"}


@linux_only
def test_well_that_kills_its_worker_fails_alone_and_an_outage_fails_none(api, tmp_path):
    project = many_wells(tmp_path / "field").set("name", "poisoned")
    shutil.copytree(project.folder, tmp_path / "clean")
    (project.folder / "go").touch()
    (project.folder / "well8.las.poison").touch()
    (project.folder / "well2.las.outage").touch()
    command = ["tests.flows.held_run", "run", "--workers", 2]
    with started(*command, cwd=project.folder, stdout=PIPE) as program:
        assert "perhaps for lack of memory" in program.communicate()[0]
    assert program.returncode == 1
    run = api.run_named("poisoned")
    assert run["state"]["message"] == "Failed: W07"
    stages = stages_of(project)
    tasks = api.tasks(run, len(stages) + 2)
    assert tasks["W07: ingest"]["state_name"] == "Failed"
    assert tasks["12 wells: ingest"]["run_count"] == 2
    assert {well for well, _ in project.ran()} == {"W07"}
    (clean := Project(tmp_path / "clean")).ran()
    assert project.published() == clean.published()


def test_flow_of_the_manual_has_lithoflow_as_its_subflow(api, tmp_path, monkeypatch, capsys):
    planted_project(tmp_path / "example").set("name", "nested")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    (source,) = (b for b in re.findall(r"```python\n(.*?)```", page, re.S) if "@flow" in b)
    (tmp_path / "nightly.py").write_text(source)
    runpy.run_path("nightly.py", run_name="__main__")
    assert "Pay of A, B" in capsys.readouterr().out

    run = api.run_named("nested: new wells A, B")
    assert run["state_name"] == "Completed"
    parent = api("GET", f"/task_runs/{run['parent_task_run_id']}")["flow_run_id"]
    assert api("GET", f"/flow_runs/{parent}")["state_name"] == "Completed"
