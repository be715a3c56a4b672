"""Who is answered, what is served, and what a dragged position becomes."""

import re
import signal
import socket
import subprocess
import sys
import threading

import httpx
import numpy as np
import pytest

from lithoflow.workbench.changes import Parameter
from lithoflow.workbench.server import Server
from lithoflow.workbench.session import Workbench
from tests.projects import Project, command, planted_project
from tests.workbench.serving import served

SAND = {"well": "A", "zone": "Main Sand"}


@pytest.fixture(scope="module")
def client():
    with httpx.Client(trust_env=False, timeout=60) as client:
        yield client


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with served(planted_project(tmp_path_factory.mktemp("served"), "A")) as address:
        yield address


@pytest.fixture
def ask(client, address):
    def ask(route, at=address, **body):
        return client.post(at.copy_with(path=f"/api/{route}"), json=body).json()

    yield ask
    while ask("diff")["changes"]:
        ask("undo")


@pytest.mark.parametrize("path", ["/", "/assets/viewer.js", "/api/type"])
@pytest.mark.parametrize(
    ("query", "headers"),
    [
        ({}, {}),
        ({"token": "wröng"}, {}),
        (None, {"Origin": "http://example.test"}),
        (None, {"Origin": "null"}),
        (None, {"Host": "example.test", "Origin": "http://example.test"}),
    ],
)
def test_only_its_own_page_with_the_token_is_answered(client, address, ask, path, query, headers):
    url = address.copy_with(path=path, params=address.params if query is None else query)
    body = {**SAND, "section": "saturation", "key": "n", "text": "2.5"}
    method = "POST" if "api" in path else "GET"
    assert client.request(method, url, json=body, headers=headers).status_code == 403
    assert ask("diff")["changes"] == []
    assert client.request(method, address.copy_with(path=path), json=body).status_code == 200


@pytest.mark.parametrize(
    "path", ["/lithoflow.yaml", "/assets/..%2Fserver.py", "/assets/server.py", "/docs"]
)
def test_no_other_file_is_served(client, address, path):
    assert client.get(f"http://{address.netloc.decode()}{path}?{address.params}").status_code == 404


def test_the_page_may_run_and_reach_only_its_own_server(client, address):
    policy = client.get(address).headers["Content-Security-Policy"]
    assert address.host == "127.0.0.1"
    assert "default-src 'none'; script-src 'self';" in policy
    assert "unsafe-inline" not in policy


def test_a_taken_port_is_explained(tmp_path):
    project = planted_project(tmp_path, "A")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ended = command("workbench", project.folder, "--no-open", "--port", taken.getsockname()[1])
    assert ended.status == 2
    assert "Choose another" in ended.err


def test_only_changed_curves_are_sent_again(ask):
    held = [curve["digest"] for curve in ask("log", **SAND)["log"]["curves"].values()]
    ask("type", **SAND, section="saturation", key="n", text="2.5")
    curves = ask("log", **SAND, held=held)["log"]["curves"]
    sent = {name for name, curve in curves.items() if curve["packed"]}
    assert "SW" in sent
    assert sent.isdisjoint(["DEPTH", "GR", "VSH", "PHIE", "saved SW"])


@pytest.mark.parametrize(
    "water",
    [{"rw": 0.1, "rw_temperature": 20}, {"rw": 0.05}, {"salinity": 60000}, {"rw": "auto"}],
)
def test_the_water_line_comes_to_lie_where_it_is_put(ask, tmp_path, water):
    """Archie's line for a Rw of 0.08 in place and m of 1.8, however Rw was stated before."""
    project = planted_project(tmp_path, "A").set("parameters", "saturation", {"a": 0.8, **water})
    points = [{"PHIE": porosity, "RT": 0.08 / porosity**1.8} for porosity in (0.3, 0.04)]
    with served(project) as at:
        ask("pick", at, **SAND, name="water", points=points)
        (line,) = ask("plot", at, **SAND, title="Pickett")["picks"]
    assert line["points"] == [pytest.approx(point, rel=2e-3) for point in points]


def test_a_level_water_line_is_refused(ask):
    points = [{"PHIE": 0.1, "RT": rt} for rt in (1, 5)]
    assert "different porosities" in ask("pick", **SAND, name="water", points=points)["error"]


@pytest.mark.parametrize("unit", ["m", "ft"])
def test_a_dragged_cutoff_changes_its_own_number_only(ask, tmp_path, unit):
    rule = "PHIE > 0.1 and DEPTH / 2 * running_mean(VSH, 6.5) < 900 and VSH < {}"
    project = planted_project(tmp_path, "A").set("depth_unit", unit).set("wells", "A", "tops", None)
    with served(project.set("parameters", "pay", "net", rule.format(0.3))) as at:
        place = {"well": "A", "zone": "Outside zones", "scope": "field"}
        picks = ask("plot", at, **place, title="Net")["picks"]
        assert [pick["points"] for pick in picks] == [[{"PHIE": 0.1}], [{"VSH": 0.3}]]
        ask("pick", at, **place, name=picks[1]["name"], points=[{"VSH": 0.41234}])
        assert ask("diff", at)["changes"] == [f"pay.net = {rule.format(0.412)} in the field"]


def test_a_typed_rw_keeps_the_temperature_that_was_shown_with_its_estimate(ask, tmp_path):
    project = planted_project(tmp_path, "A").set("parameters", "saturation", None)
    with served(project) as at:
        before = {row["key"]: row for row in ask("parameters", at, **SAND)["parameters"]}
        ask("type", at, **SAND, section="saturation", key="rw", text="0.03")
        after = {row["key"]: row for row in ask("parameters", at, **SAND)["parameters"]}
    assert (before["rw"]["origin"], before["rw"]["unit"]) == ("estimated", "Ω·m")
    assert "samples" in before["rw"]["evidence"]
    assert after["rw_temperature"]["value"] == before["rw_temperature"]["value"] != ""


@pytest.mark.parametrize(
    ("scope", "beside"), [("field", []), ("well", ["saturation.rw_temperature = 20 in A"])]
)
def test_a_dragged_rw_takes_its_temperature_to_a_scope_that_lacks_it(ask, tmp_path, scope, beside):
    """Or in the well's other zone it would be taken at 90 degC."""
    project = planted_project(tmp_path, "A")
    project.set("parameters", "saturation", {"rw": 0.1, "rw_temperature": "68 degF"})
    project.set("zones", "Lower Sand", "saturation", {"rw": 0.03, "rw_temperature": 90})
    with served(project) as at:
        (line,) = ask("plot", at, **SAND, title="Pickett")["picks"]
        points = [point | {"RT": 1.5 * point["RT"]} for point in line["points"]]
        ask("pick", at, **SAND, scope=scope, name="water", points=points)
        rw, *rest = ask("diff", at)["changes"]
    assert rw.startswith("saturation.rw = 0.15 in")
    assert rest == beside


def test_a_typed_rw_keeps_the_temperature_that_was_pinned(ask, tmp_path):
    project = planted_project(tmp_path, "A").set("parameters", "saturation", {"rw": "auto"})
    project.run()
    assert command("pin", project.folder).status == 0
    with served(project) as at:
        before = {row["key"]: row["value"] for row in ask("parameters", at, **SAND)["parameters"]}
        ask("type", at, **SAND, scope="well", section="saturation", key="rw", text="0.03")
        after = {row["key"]: row["value"] for row in ask("parameters", at, **SAND)["parameters"]}
    assert (after["rw"], after["rw_temperature"]) == ("0.03", before["rw_temperature"])


def test_a_temperature_that_another_zones_rw_would_take_is_remarked_on(ask, tmp_path):
    project = planted_project(tmp_path, "A").set("parameters", "saturation", {"rw": "auto"})
    with served(project.set("zones", "Lower Sand", "saturation", {"rw": 0.03})) as at:
        ask("type", at, **SAND, scope="field", section="saturation", key="rw", text="0.05")
        diff = ask("diff", at)
    (text,) = (remark["text"] for remark in diff["remarks"] if remark["kind"] == "restated")
    line = project.file.read_text().splitlines().index("      rw: 0.03") + 2
    assert f"the rw at lithoflow.yaml:{line} has no temperature" in text


def test_each_piece_of_unzoned_rock_has_the_line_of_its_own_estimate(ask, tmp_path):
    project = Project(
        tmp_path, {"depth_unit": "ft", "parameters": {"estimates": {"scope": "field"}}}
    )
    depth = np.arange(1000, 1600, 0.5)
    is_sand = depth % 40 < 20
    gamma = np.where(is_sand, np.where(depth < 1300, 20, 35), 120) + np.sin(depth) / 10
    logs = {"RHOB": np.where(is_sand, 2.25, 2.45), "NPHI": np.where(is_sand, 0.2, 0.38)}
    project.add_curves(
        "A", DEPTH=depth, GR=gamma, **{n: v + np.sin(depth) / 500 for n, v in logs.items()}
    )
    with served(project) as at:
        picks = ask("log", at, well="A")["picks"]
    lines = sorted(
        [*p["depths"][0], p["points"][0]["GR"]] for p in picks if p["name"] == "gr_clean"
    )
    planted = [[1000 / 0.3048, 1300 / 0.3048, 20], [1300 / 0.3048, 1600 / 0.3048, 35]]
    assert np.array(lines) == pytest.approx(np.array(planted), abs=3)


def test_an_outline_selects_the_depths_within_it_in_feet_without_zones(ask, tmp_path):
    project = Project(tmp_path, {"depth_unit": "ft"})
    logs = {"NPHI": [0.1, 0.3, 0.3, 0.1, 0.1], "RHOB": [2.2, 2.5, 2.5, 2.5, 2.2], "GR": [30] * 5}
    project.add_curves("A", DEPTH=0.3048 * np.arange(100, 105), **logs)
    with served(project) as at:
        place = {"well": "A", "zone": ask("log", at, well="A")["zone"]}
        triangle = {"x": [0, 0.5, 0.5], "y": [2.8, 2.8, 2]}
        found = ask("select", at, **place, title="Density and neutron", **triangle)
    assert found["selection"] == [pytest.approx([100.5, 102.5])]


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_waits_for_a_save_and_a_second_stops_its_run(ask, tmp_path, monkeypatch, presses):
    project, said = planted_project(tmp_path, "A"), []
    bench = Workbench(project.folder)
    bench.apply(Parameter("saturation", "n", "2.5"))
    server, run = Server(bench, tell=said.append), bench.run

    def interrupted(progress):
        for _ in range(presses):
            server.handle_exit(signal.SIGINT, None)
        return run(progress)

    monkeypatch.setattr(bench, "run", interrupted)
    thread = threading.Thread(target=server.serve_until_interrupted)
    thread.start()
    answer = ask("save", httpx.URL(server.address), version=bench.version)
    thread.join()
    assert len(said) == presses
    assert "n: 2.5" in project.file.read_text()
    assert ("is saved, but its run stopped" in answer.get("error", "")) is (presses == 2)
    assert bool(project.ran()) is (presses == 2)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_ends_it_cleanly_and_lists_what_was_not_saved(ask, tmp_path):
    project = planted_project(tmp_path, "A")
    line = [sys.executable, "-m", "lithoflow", "workbench", project.folder, "--no-open"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as it:
        try:
            at = httpx.URL(re.search(r"http\S+", it.stdout.readline())[0])
            ask("type", at, **SAND, section="saturation", key="n", text="2.5")
        finally:
            it.send_signal(signal.SIGINT)
        said = it.communicate(timeout=30)[1]
    assert it.returncode == 0
    assert said.endswith("1 change:\n  saturation.n = 2.5 in Main Sand of A\n")
