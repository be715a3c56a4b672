"""What differs on Windows, simulated. None of this has been run there."""

import errno
import json
import os
import sys
from types import SimpleNamespace

import pytest
import typer.core

from lithoflow import cli
from lithoflow.storage import folder
from tests.projects import command, planted_project


@pytest.fixture
def project(tmp_path):
    return planted_project(tmp_path, ["W-1", "X-1"], samples=60)


@pytest.fixture
def typed(project, monkeypatch, capsys):
    """The JSON that a command prints where no shell expands wildcards."""
    monkeypatch.chdir(project.folder)
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**{**vars(os), "name": "nt"}))
    monkeypatch.setattr(cli, "_tune_process", lambda: None)

    def output(*words):
        monkeypatch.setattr(sys, "argv", ["lithoflow", *words, "--json"])
        with pytest.raises(SystemExit, match="0"):
            cli.main()
        return json.loads(capsys.readouterr().out)

    return output


def test_pattern_of_wells_is_not_taken_for_files(project, typed):
    (project.folder / "W-1 report.pdf").touch()
    assert {stage["well"] for stage in typed("plan", "--wells", "W-*")["stages"]} - {None} == {
        "W-1"
    }


def test_pattern_of_files_still_is(typed):
    assert len(typed("inspect", "*.las")["files"]) == 2


def hold_open(monkeypatch, name, attempts):
    """Refuse to replace a file some times, as Windows does while another program has it open."""
    left = iter(range(attempts))

    def replace(source, target, real=os.replace):
        if str(target).endswith(name) and next(left, None) is not None:
            error = PermissionError(errno.EACCES, "Access is denied")
            error.winerror = 5
            raise error
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(folder, "RETRY_SECONDS", (0, 0, 0))


def test_file_that_a_virus_scanner_holds_for_a_moment_is_written(project, monkeypatch):
    hold_open(monkeypatch, "summary.csv", attempts=2)
    project.ran()
    assert "W-1" in (project.folder / "results/summary.csv").read_text()


def test_file_that_stays_open_is_named_with_the_way_out(project, monkeypatch):
    hold_open(monkeypatch, "summary.csv", attempts=99)
    finished = command("run", project.folder, "--direct", "--workers", 1)
    assert (finished.status, "summary.csv" in finished.err) == (1, True)
    assert "open in another program, close it" in finished.err
