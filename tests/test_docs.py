"""The manual's examples run, its links lead somewhere, and its reference is current."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from lithoflow.engine.registry import adding, sections
from lithoflow.parameters.project import read_document, read_project
from lithoflow.project.added_stages import added_stages
from lithoflow.storage.watched import Watched
from tests.projects import Project, command

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(DOCS.rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def links(page):
    return re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))


def test_reference_is_current():
    generator = runpy.run_path(ROOT / "docs/generate_reference.py")
    written = {page.name: page.read_text(encoding="utf-8") for page in DOCS.glob("reference/*.md")}
    assert written == generator["pages"](), "run: python docs/generate_reference.py"


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in links(page):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings]


def test_contents_list_every_page_that_is_not_generated():
    contents = DOCS / "index.md"
    listed = {DOCS / file for file, _ in links(contents)}
    assert set(DOCS.rglob("*.md")) - set(DOCS.glob("reference/*.md")) - listed == {contents}


@each_page
def test_project_files_fit_the_schema(page, monkeypatch, tmp_path):
    monkeypatch.setenv("DATA", "data")
    for language, text in blocks(page):
        if language == "python":
            (tmp_path / "my_stages.py").write_text(text, encoding="utf-8")
        if language == "yaml":
            block = read_document(text, page.name)
            with adding(added_stages(block, page.name, Watched(str(tmp_path)))):
                assert read_project(block, page.name, sections()).file == page.name


@pytest.mark.slow
def test_tutorial_then_python_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project, printed = Path("field/lithoflow.yaml"), ""
    for language, text in blocks(ROOT / "docs/tutorial.md"):
        if language == "yaml":
            edited = yaml.safe_load(project.read_text()) | yaml.safe_load(text)
            project.write_text(yaml.safe_dump(edited))
            continue
        for line in text.splitlines():
            if line == "lithoflow init field":
                project.parent.mkdir()
                for name in ("logs/SYNTHETIC-1.las", "logs/SYNTHETIC-2.las", "tops.csv"):
                    shutil.copy(Path("example", name), project.parent)
            finished = command(*shlex.split(line)[1:])
            assert finished.status == 0, finished
            printed += finished.out
    assert "saturation: n 2.0 -> 2.2 in zone Main Sand" in printed
    assert Path("field/results/report/index.html").exists()

    Path("example.py").write_text(blocks(ROOT / "docs/python.md")[0][1])
    names = runpy.run_path("example.py")
    assert len(names["sw"]) == len(names["curves"])


@pytest.mark.slow
def test_walkthrough_pins_volve_and_keeps_its_figures(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(data / "volve_field/delivery", "volve", copy_function=shutil.copyfile)
    Path("volve").chmod(0o755)
    printed = ""
    for language, text in blocks(DOCS / "walkthrough.md"):
        if language != "sh":
            Path("volve", "lithoflow.yaml" if language == "yaml" else "picks.csv").write_text(text)
            shutil.copyfile(data / "volve_field/operator.csv", "volve/operator.csv")
        for line in text.splitlines() if language == "sh" else ():
            finished = command(*shlex.split(line)[1:])
            assert finished.status == 0, finished
            printed += finished.out
    assert "16.0 gAPI (set for the well in picks.csv:3" in printed
    assert "the same as before" in printed
    assert len(list(Path("volve/results/export").rglob("*.pdf"))) == 1


@pytest.mark.slow
def test_stage_of_the_architecture_page_runs_as_one_new_file(tmp_path):
    shutil.copytree(ROOT / "lithoflow", tmp_path / "lithoflow")
    (_, source), *_ = blocks(ROOT / "docs/architecture.md")
    (tmp_path / "lithoflow/tasks/rock_physics/brittleness.py").write_text(source)
    project = Project(tmp_path / "field").set("parameters", "brittleness", "slowest", 120)
    project.add_curves("A", DEPTH=[1, 2], DT=[60, 90])
    run = [sys.executable, "-m", "lithoflow", "run", "field", "--direct"]
    subprocess.run(run, cwd=tmp_path, check=True, capture_output=True)
    assert project.results.curves("A")["BRIT"].tolist() == [0.5, 0.25]
