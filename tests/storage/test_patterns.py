"""Finding files, on disk and at URLs. A listing that fails never reads as an empty folder."""

import errno
import glob
import os
import shutil
import unicodedata
import uuid
from pathlib import Path

import pytest

from lithoflow.storage import folder as folders
from lithoflow.storage.folder import Folder
from tests.processes import posix_only
from tests.projects import Project, command, planted_project

CASE = Path(__file__).parents[1] / "cases/reading/log_brackets_glob"
DECOMPOSED = unicodedata.normalize("NFD", "Poços")
FILES = [
    *("a.las", "B.LAS", ".hidden.las", "run1/a.las", "run2/b.las", "run3/c.las"),
    *("run1/old/d.las", ".git/e.las", "Logs [2019]/A.las", "Logs [2019]/B [final].LAS"),
    *("Logs [2019]/C.las", f"{DECOMPOSED}/{DECOMPOSED}-1.las"),
]


@pytest.fixture(params=["disk", "memory", pytest.param("s3", marks=pytest.mark.slow)])
def field(request, tmp_path):
    roots = {"disk": str(tmp_path), "memory": f"memory://{uuid.uuid4().hex}"}
    folder = Folder(roots.get(request.param) or request.getfixturevalue("bucket")) / "field [a]"
    for name in FILES:
        folder.write(name, b"x")
    return folder


def test_patterns_match_as_users_expect(field):
    expected = {
        "*.las": ["B.LAS", "a.las"],
        ".*.las": [".hidden.las"],
        "run[12]/*.las": ["run1/a.las", "run2/b.las"],
        "run[!12]/?.las": ["run3/c.las"],
        "run*/**/*.las": ["run1/a.las", "run1/old/d.las", "run2/b.las", "run3/c.las"],
        "run1/**": ["run1/a.las", "run1/old/d.las"],
        "Logs [2019]/[AB]*.las": ["Logs [2019]/A.las"],
        "Logs [[]2019]/A.las": ["Logs [2019]/A.las"],
        "Logs [2019]/* [final].las": ["Logs [2019]/B [final].LAS"],
        "Poços/*.las": [FILES[-1]],
        "Poços/Poços-1.las": [FILES[-1]],
        "Po?os/POÇOS*": [FILES[-1]],
        "*/old/d.las": ["run1/old/d.las"],
        "run1": [],
        "none/*.las": [],
        "a.las/*": [],
    }
    assert {pattern: field.find(pattern) for pattern in expected} == expected
    assert Folder("/elsewhere").find(field.path("run1/*.las")) == [field.path("run1/a.las")]
    assert field.sizes() == dict.fromkeys(FILES, 1)


@pytest.mark.parametrize("pattern", ["**/*.las", "*/*/*", "run1/../[a-c].las", "./*/a.las", "**"])
def test_patterns_match_what_glob_matches(tmp_path, pattern):
    for name in (name for name in FILES if "LAS" not in name):
        Folder(str(tmp_path)).write(name, b"")
    found = glob.glob(pattern, root_dir=tmp_path, recursive=True)
    assert Folder(str(tmp_path)).find(pattern) == sorted(
        f for f in found if (tmp_path / f).is_file()
    )


@pytest.mark.parametrize("name", ["Poços [2019] (final)", "Poços"])
def test_wells_are_found_in_folders_with_brackets_or_decomposed_accents(tmp_path, name):
    """Git may compose the accents in a name, so the folder is named here."""
    shutil.copytree(next(CASE.glob("Po*")), tmp_path / unicodedata.normalize("NFD", name))
    text = (CASE / "lithoflow.yaml").read_text("utf-8").replace("Poços [2019] (final)", name)
    (tmp_path / "lithoflow.yaml").write_text(text, "utf-8")
    assert command("run", tmp_path, "--direct").status == 0
    assert Project(tmp_path).results.summary[["NET", "PAY"]].sum().round(1).tolist() == [20, 10]


@posix_only
def test_links_are_followed_once_and_a_broken_one_is_never_passed_over(tmp_path):
    folder = Folder(str(tmp_path))
    folder.write("share/A/a.las", b"")
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs/A").symlink_to("../share/A")
    (tmp_path / "share/A/back").symlink_to(tmp_path / "logs")
    (tmp_path / "logs/b.las").symlink_to("gone.las")
    assert folder.find("logs/**/*.las") == ["logs/A/a.las", "logs/b.las"]
    (tmp_path / "logs/C").symlink_to("../unmounted/C")
    with pytest.raises(OSError, match="leads nowhere"):
        folder.find("logs/*/*.las")


def field_in_folders(path, logs, pattern):
    project = planted_project(path)
    for well, file in (("A", "well1.las"), ("B", "well2.las")):
        logs.write(f"{well}/{file}", (path / file).read_bytes())
    project.set("wells", None).set("logs", logs.path(pattern)).ran()
    return project


@pytest.mark.parametrize("pattern", ["*/*.las", "**/*.las"])
def test_unreadable_folder_does_not_remove_its_well(tmp_path, monkeypatch, pattern):
    project = field_in_folders(tmp_path, Folder(str(tmp_path / "logs")), pattern)
    before = project.published()

    def scandir(path, real=os.scandir):
        if str(path).rstrip("/").endswith("logs/B"):
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return real(path)

    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", scandir)
        finished = command("run", tmp_path, "--direct")
    assert (finished.status, "Permission denied" in finished.err) == (2, True)
    assert project.published() == before


def test_failing_prefix_does_not_remove_its_well(tmp_path, bucket, monkeypatch):
    import s3fs

    project = field_in_folders(tmp_path, Folder(f"{bucket}/logs"), "*/*.las")
    before = project.published()

    async def listing(self, path, *more, real=s3fs.S3FileSystem._lsdir, **options):
        if path.rstrip("/").endswith("logs/B"):
            raise OSError(errno.EBUSY, "Service Unavailable")
        return await real(self, path, *more, **options)

    monkeypatch.setattr(s3fs.S3FileSystem, "_lsdir", listing)
    monkeypatch.setattr(folders, "RETRY_SECONDS", (0,))
    assert command("run", tmp_path, "--direct").status == 2
    assert project.published() == before
