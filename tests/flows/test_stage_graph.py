import re

from lithoflow.flows.stage_graph import common_order
from lithoflow.project.jobs import prepare
from tests.projects import command, planted_project


def test_plan_prints_the_graph_as_mermaid_with_what_would_run(tmp_path):
    project = planted_project(tmp_path, "ABC")
    project.ran()
    project.set("wells", "A", "parameters", "saturation", "n", 2.2)
    finished = command("plan", tmp_path, "--graph")
    assert finished.status == 0
    assert finished.out.startswith("flowchart LR\n")
    assert 'porosity["porosity<br/>3 cached"]:::cached' in finished.out
    assert 'saturation["saturation<br/>1 stale, 2 cached"]:::stale' in finished.out
    edges = set(re.findall(r"(\w+) --> (\w+)", finished.out))
    chain = [("shale", "porosity"), ("porosity", "saturation"), ("saturation", "pay")]
    assert {*chain, ("pay", "publish")} <= edges
    assert edges.isdisjoint((second, first) for first, second in chain)
    assert command("plan", tmp_path, "--graph", "--json").status == 2


def opposite_wells(folder, names):
    """In the first well shale follows porosity, and in the others porosity follows shale."""
    project = planted_project(folder, names, samples=100)
    reversed_order = {
        "shale": {"method": "formula", "formula": "1 - PHIE / 0.3"},
        "porosity": {"method": "formula", "formula": "(2.65 - RHOB) / 1.65"},
    }
    return project.set("wells", names[0], "parameters", reversed_order)


def test_wells_whose_stages_go_opposite_ways_run_as_separate_groups(prefect_server, tmp_path):
    direct, recorded = (opposite_wells(tmp_path / name, "ABCDEFGHIJ") for name in ("one", "other"))
    assert common_order(prepare(recorded.folder).wells) is None
    assert direct.ran() == recorded.ran(direct=False)
    assert direct.published() == recorded.published()
