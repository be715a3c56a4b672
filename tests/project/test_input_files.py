"""Files in archives, patterns and what they pass over, and how often a file is read."""

import gzip
import unicodedata
import zipfile
from collections import Counter
from pathlib import Path

import pytest

import lithoflow
from lithoflow.errors import InputError
from lithoflow.formats import source
from lithoflow.formats.source import Source
from lithoflow.storage import digests, disk
from tests.project.folders import SURVEY, case, discover, las, logs_of, write, zipped
from tests.projects import Project

TOPS = "Well,Zone,MD (m)\nA-1,Sand,1005\n"


@pytest.mark.parametrize(
    "name", ["log_brackets_glob", "log_nfd", "log_excel_lockfile", "log_gz", "log_zip"]
)
def test_logs_in_ordinary_containers_give_their_planted_pay(name, tmp_path):
    project = Project(case(name, tmp_path))
    project.ran()
    assert project.results.summary[["WELL", "NET", "PAY"]].values.tolist() == [["A-1", 20, 10]]


def test_packed_tables_are_read_and_unpacking_them_reruns_nothing(tmp_path):
    files = {"logs/a.LAS": las("A-1"), "tops.csv": TOPS, "survey.csv": SURVEY}
    text = "logs: {0}logs/*.las\ntops: {0}tops.csv\nsurveys: {0}survey.csv\n"
    write(tmp_path, {"all.zip": zipped(files), "lithoflow.yaml": text.format("all.zip/")})
    project = Project(tmp_path)
    last = project.curves("A-1").iloc[-1]
    assert last["ZONE"] == "Sand"
    assert last["TVD"] < 900
    write(tmp_path, {**files, "lithoflow.yaml": text.format("")})
    assert project.ran() == set()


@pytest.mark.parametrize("packed", ["tops.csv.gz", "tops.zip"])
def test_a_packed_file_of_tops_is_named_like_any_other(tmp_path, packed):
    content = gzip.compress(TOPS.encode()) if "gz" in packed else zipped({"t.csv": TOPS})
    text = f"wells:\n  A-1: {{logs: a.las, tops: {packed}}}"
    write(tmp_path, {"a.las": las("A-1"), packed: content, "lithoflow.yaml": text})
    assert discover(tmp_path).wells["A-1"].tops == (("Sand", 1005),)


def test_one_changed_file_of_an_archive_reruns_only_its_well(tmp_path):
    files = {"a.las": las("A-1"), "b.las": las("B-1"), "notes.txt": "", "__MACOSX/._a.las": "x"}
    project = Project(
        write(tmp_path, {"all.zip": zipped(files), "lithoflow.yaml": "logs: all.zip"})
    )
    project.ran()
    write(tmp_path, {"all.zip": zipped({**files, "b.las": las("B-1", top=1001)})})
    assert {well for well, stage in project.ran() if stage == "ingest"} == {"B-1"}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.las.gz", gzip.compress(b"1" * 5000), "above the limit"),
        ("a.zip", zipped({"a.las": b"1" * 5000}), "above the limit"),
        ("a.zip", zipped({"a.las.gz": gzip.compress(b"1" * 5000)}), "above the limit"),
        ("a.las.gz", gzip.compress(las("A").encode())[:-20], "cut short"),
        ("a.zip", zipped({"a.las": las("A")})[:-30], "cut short"),
        ("a.zip", zipped({"a.las": "GR"}, zipfile.ZIP_STORED).replace(b"GR", b"SP"), "damaged"),
        ("a.zip", zipped({"a.las": "1"}, zipfile.ZIP_BZIP2), "Unpack the archive"),
        ("a.zip", zipped({"b.zip": zipped({})}), "within an archive"),
        ("a.zip", zipped({"a.las": "1", "b.las": "2"}), "as in .*a.zip/a.las"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_unpacked_is_refused(tmp_path, monkeypatch, name, content, cause):
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 4096)
    with pytest.raises(InputError, match=cause):
        Source.open(write(tmp_path, {name: content}) / name)


def test_a_file_in_an_archive_can_be_read_by_itself(tmp_path):
    write(tmp_path, {"a.zip": zipped({"x/a.las": las("A", GR=55), "b.las": ""})})
    assert set(lithoflow.read_logs(tmp_path / "a.zip/x/a.las")["GR"]) == {55}


def test_a_folder_may_be_called_like_an_archive(tmp_path):
    write(tmp_path, {"a.zip/a.las": las("A-1"), "lithoflow.yaml": "logs: a.zip/*.las"})
    assert logs_of(tmp_path) == {"A-1": ["a.zip/a.las"]}


def test_a_table_is_found_whichever_way_its_accents_are_stored(tmp_path):
    text = "wells:\n  A-1: {logs: a.las, tops: Poços/topos.csv}"
    stored = unicodedata.normalize("NFD", "Poços/topos.csv")
    write(tmp_path, {"a.las": las("A-1"), stored: TOPS, "lithoflow.yaml": text})
    assert discover(tmp_path).wells["A-1"].tops == (("Sand", 1005),)


def test_wildcards_pass_over_what_is_ignored_unless_it_is_listed(tmp_path):
    files = {name: las(name) for name in ("x/a.las", "x/a_cpi.las", "old/b.las", "old/c.las")}
    text = 'logs: ["*/*.las", old/c.las]\nignore: [old, "**/*_CPI.las"]'
    assert set(logs_of(write(tmp_path, {**files, "lithoflow.yaml": text}))) == {
        *("x/a.las", "old/c.las")
    }


def test_discovery_reads_a_new_file_once_and_an_unchanged_one_never(tmp_path, monkeypatch):
    files = {"a.las": las("A-1"), "b.las": las("B-1"), "tops.csv": TOPS, "A-1_dev.csv": SURVEY}
    text = 'logs: ["*.las", c.zip]\ntops: tops.csv\nsurveys: "*_dev.csv"'
    write(tmp_path, {**files, "c.zip": zipped({"c.las": las("C-1")}), "lithoflow.yaml": text})
    reads, read = [], disk.read
    monkeypatch.setattr(digests, "_SETTLED_NS", -(10**9))
    monkeypatch.setattr(disk, "read", lambda path: reads.append(Path(path).name) or read(path))

    def counts():
        reads.clear()
        discover(tmp_path)
        return {name: n for name, n in Counter(reads).items() if name in [*files, "c.zip"]}

    assert counts() == {**dict.fromkeys(files, 1), "c.zip": 2}
    assert counts() == {}
    write(tmp_path, {"b.las": las("B-12")})
    assert counts() == {"b.las": 1}
