"""A file that is added after ``init`` is used, or is a warning."""

import gzip

import pytest

from tests.project.folders import SURVEY, discover, las, logs_of, write, zipped
from tests.projects import Project, command

CORE = "Depth (m),Porosity (%),Permeability (mD)\n1003.1,12,1\n1005.4,21,90\n1009,18,30\n"
TOPS = "Well,Zone,MD (m)\nA-1,Sand,1005\nB-1,Sand,1006\n"


@pytest.fixture
def field(tmp_path):
    files = {"logs/A-1.las": las("A-1"), "logs/B-1.las": las("B-1"), "tops.csv": TOPS}
    files |= {"A-1_core.csv": CORE, "Z: 9 survey.csv": SURVEY, "old.zip": zipped({"a.pdf": ""})}
    assert command("init", write(tmp_path, files)).status == 0
    return tmp_path


def warnings_of(folder):
    found = discover(folder)
    messages = [*found.messages, *(m for well in found.wells.values() for m in well.messages)]
    return "\n".join(message.text for message in messages if message.level == "warning")


def append(folder, text):
    with (folder / "lithoflow.yaml").open("a") as file:
        file.write(text)


def test_logs_of_another_suffix_and_a_second_core_are_used(field):
    packed = gzip.compress(las("C-1").encode())
    write(field, {"logs/C-1.LAS.gz": packed, "logs/D-1.dlis": "", "B-1_core.csv": CORE})
    found = discover(field)
    assert list(found.wells) == ["A-1", "B-1", "C-1", "D-1"]
    assert [list(wells) for kind, wells in found.shares.items() if kind.key == "core"] == [
        ["A-1", "B-1"]
    ]
    assert "new since" not in warnings_of(field)


@pytest.mark.parametrize(
    ("path", "content", "key"),
    [
        ("2025/C-1/run.las", las("C-1"), "`logs`"),
        ("revised picks", TOPS, "`tops`"),
        ("B-1.dev", SURVEY, "`surveys`"),
        ("plugs of B-1.txt", CORE, "`core`"),
        ("more.zip", zipped({"c.las": las("C-1")}), "`logs`"),
    ],
    ids=["logs", "tops", "survey", "core", "archive"],
)
def test_an_input_that_fits_no_pattern_is_a_warning_until_it_is_ignored(field, path, content, key):
    write(field, {path: content})
    assert f"not used: {path}. Add each to {key}" in warnings_of(field)
    append(field, f"ignore: [{path}]\n")
    assert warnings_of(field) == ""


def test_what_is_no_input_or_is_listed_under_a_well_is_no_warning(field):
    cpi = las("A-1", GR=40, VSH=0.2, PHIE=0.2, SW=0.3)
    write(field, {"notes.txt": "Ask for cores.", "cpi.las": cpi, "b.dev": SURVEY})
    write(field, {"trial/lithoflow.yaml": "", "trial/logs/A-1.las": las("A-1")})
    append(field, "wells: {B-1: {survey: ./b.dev}}\n")
    assert warnings_of(field) == ""


def test_a_new_file_that_outranks_the_old_by_its_name_is_a_warning(field):
    write(field, {"logs/A-1 edited.las": las("A-1", GR=90)})
    assert logs_of(field)["A-1"][0] == "logs/A-1 edited.las"
    assert "has priority over logs/A-1.las only by its name" in warnings_of(field)


@pytest.mark.slow
def test_a_run_with_nothing_else_to_do_sees_a_new_file(field):
    for _ in range(2):
        command("run", field, "--direct", "--workers", "1")
    assert "new since" not in Project(field).messages("warning")
    write(field, {"C-1.las": las("C-1")})
    finished = command("run", field, "--direct", "--workers", "1")
    assert "not used: C-1.las" in " ".join((finished.out + finished.err).split())


def test_a_damaged_archive_among_folders_of_logs_is_not_passed_over(tmp_path):
    files = {"a.zip": zipped({"a.las": las("A-1"), "a.txt": ""}), "b.zip": "PK"}
    write(tmp_path, {**files, "lithoflow.yaml": 'logs: "*.zip/"'})
    assert logs_of(tmp_path) == {"A-1": ["a.zip/a.las"], "b": ["b.zip"]}
