"""A file that becomes unreadable, as during a copy, stays with its well."""

import errno
import shutil
from pathlib import Path

import pytest

import lithoflow
from lithoflow.project import input_files
from lithoflow.storage import disk
from tests.project.folders import SURVEY, discover, las, logs_of, write, zipped
from tests.projects import Project, command

PARAMETERS = "parameters: {shale: {gr_clean: 30, gr_shale: 120}, saturation: {rw: 0.05}}\n"
DEEP = las("A-12", top=1020)
DAMAGE = {
    "empty": b"",
    "cut in the name": DEEP[: DEEP.index("A-12") + 3].encode(),
    "cut before the name": DEEP[:10].encode(),
    "zeros": bytes(500),
    "garbage": bytes(range(256)) * 4,
    "words": b"Service unavailable\n",
}


def outcome(folder):
    """Run, and return the exit status and each well's status and pay."""
    status = command("run", folder, "--direct", "--workers", 1).status
    results = lithoflow.read_results(folder)
    pay = results.summary.groupby("WELL")["PAY"].sum()
    wells = results.table("wells").dropna(subset="WELL").itertuples()
    return status, {well.WELL: (well.STATUS, pay.get(well.WELL)) for well in wells}


@pytest.fixture
def field(tmp_path):
    files = {"run1.las": las("A-12"), "run2.las": DEEP, "other.las": las("A-1")}
    write(tmp_path, {**files, "lithoflow.yaml": f'logs: "*.las"\n{PARAMETERS}'})
    assert outcome(tmp_path) == (0, {"A-1": ("current", 20), "A-12": ("current", 40)})
    return tmp_path


def forbid(monkeypatch, name, times=None):
    """Tests may run as root, whom a file's mode does not stop."""
    read, refusals = disk.read, []

    def refusing(path):
        if path.endswith(name) and len(refusals) != times:
            refusals.append(path)
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return read(path)

    monkeypatch.setattr(disk, "read", refusing)


def test_a_well_whose_file_turns_unreadable_fails_and_keeps_its_results(field, monkeypatch):
    failed = (1, {"A-1": ("current", 20), "A-12": ("stale", 40)})
    for damage in DAMAGE.values():
        (field / "run2.las").write_bytes(damage)
        assert outcome(field) == failed
    (field / "run2.las").write_text(DEEP)
    with monkeypatch.context() as patch:
        forbid(patch, "run2.las")
        assert outcome(field) == failed
    assert outcome(field) == (0, {"A-1": ("current", 20), "A-12": ("current", 40)})


def test_the_memory_outlasts_an_upgrade_and_a_run_without_the_file(field, monkeypatch):
    (field / "run2.las").unlink()
    assert logs_of(field)["A-12"] == ["run1.las"]
    monkeypatch.setattr(input_files, "package_digest", lambda: "a later release")
    (field / "run2.las").write_bytes(b"")
    assert logs_of(field) == {"A-1": ["other.las"], "A-12": ["run1.las", "run2.las"]}


def test_the_results_of_release_1_tell_whose_a_file_was(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "stores/version-1", tmp_path / "a")
    (folder / "lithoflow.yaml").write_text("logs: A.las\nstore: store\n")
    (folder / "A.las").write_text("~V\nVERS. 2.0 :\n~W\nWELL. B")
    for _ in range(2):
        assert logs_of(folder) == {"A": ["A.las"]}


def test_a_file_that_is_replaced_by_another_wells_goes_to_that_well(field):
    (field / "run2.las").write_text(las("B-1"))
    assert logs_of(field) == {"A-1": ["other.las"], "A-12": ["run1.las"], "B-1": ["run2.las"]}


def test_namesakes_keep_their_names_while_one_is_unreadable(tmp_path):
    files = {f"{n}.las": las("ELM", f"42-303-3477{n}") for n in (1, 2)}
    before = logs_of(write(tmp_path, {**files, "lithoflow.yaml": 'logs: "*.las"'}))
    assert len(before) == 2
    assert logs_of(write(tmp_path, {"2.las": ""})) == before


def test_a_table_that_is_cut_short_fails_the_wells_that_it_had(tmp_path):
    table = "Well,MD (m),GR\nA,1,10\nA,2,20\nB,1,30\nB,2,40\n"
    before = logs_of(write(tmp_path, {"all.csv": table, "lithoflow.yaml": "logs: all.csv"}))
    write(tmp_path, {"all.csv": table[: table.index("20") + 1]})
    assert logs_of(tmp_path) == before
    assert "no longer has B" in str(discover(tmp_path).wells["B"].problem[1])
    write(tmp_path, {"all.csv": table[: table.index("B")]})
    assert logs_of(tmp_path) == {"A": ["all.csv"]}


def test_an_archive_that_is_cut_short_fails_only_its_own_wells(tmp_path):
    archive = zipped({"x.las": las("A-1"), "y.las": las("A-2")})
    files = {"a.zip": archive, "b.zip": zipped({"x.las": las("B-1")})}
    write(tmp_path, {**files, "lithoflow.yaml": f'logs: "*.zip/*.las"\n{PARAMETERS}'})
    assert outcome(tmp_path)[0] == 0
    write(tmp_path, {"a.zip": archive[:100]})
    assert outcome(tmp_path) == (
        1,
        {"A-1": ("stale", 20), "A-2": ("stale", 20), "B-1": ("current", 20)},
    )


def test_a_survey_that_turns_unreadable_fails_its_well_and_does_not_make_it_vertical(tmp_path):
    files = {"a.las": las("A-1"), "b.las": las("B-1"), "paths/17.csv": f"Well: A-1\n{SURVEY}"}
    write(tmp_path, {**files, "lithoflow.yaml": 'logs: "*.las"\nsurveys: paths/*'})
    assert not discover(tmp_path).wells["A-1"].problem
    wells = discover(write(tmp_path, {"paths/17.csv": ""})).wells
    assert (wells["A-1"].problem[1].file, wells["B-1"].problem) == ("paths/17.csv", None)


def test_a_read_that_fails_once_never_makes_a_well_of_a_files_name(tmp_path, monkeypatch):
    write(tmp_path, {"x.las": las("A-1"), "lithoflow.yaml": f'logs: "*.las"\n{PARAMETERS}'})
    forbid(monkeypatch, "x.las", times=1)
    assert Project(tmp_path).run().failed
    assert outcome(tmp_path) == (0, {"A-1": ("current", 20)})


def test_a_listing_that_fails_stops_the_run(field, monkeypatch):
    def refuse(root, pattern):
        raise PermissionError(errno.EACCES, "Permission denied", root)

    before = Project(field).published()
    monkeypatch.setattr(disk, "find", refuse)
    status, _, error = command("run", field, "--direct")
    assert (status, Project(field).published()) == (2, before)
    assert "Permission denied" in error
