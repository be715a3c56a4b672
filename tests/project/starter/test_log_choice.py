"""Files that have a well's name, and are not its main logs."""

import pytest

from tests.project.folders import discover, las, logs_of, write
from tests.projects import command

MORE = {"GR": 90, "RHOB": 2.5, "RT": 2, "DT": 80}


@pytest.mark.parametrize(
    ("name", "depth"),
    [
        ("a.las", "TVD.m :"),
        ("a.las", "DEPT.m : True vertical depth"),
        ("A-1_TVDSS.las", "DEPT.m :"),
    ],
)
def test_a_copy_against_vertical_depth_is_not_spliced_in(tmp_path, name, depth):
    copy = las("A-1", top=900, **MORE).replace("DEPT.m :", depth)
    shown = command("init", write(tmp_path, {name: copy, "main.las": las("A-1")})).out
    assert f"{name} is left out: it is against vertical depth" in shown
    assert logs_of(tmp_path) == {"A-1": ["main.las"]}


def test_a_depth_that_is_described_as_vertical_is_a_warning(tmp_path):
    write(tmp_path, {"a.las": las("A-1").replace("DEPT.m :", "DEPT.m : TVD below KB")})
    assert "right only in a vertical well" in command("inspect", tmp_path / "a.las").out


def test_a_repeat_section_comes_after_the_main_log(tmp_path):
    files = {"A-1 (repeat).las": las("A-1", **MORE), "A-1.las": las("A-1")}
    command("init", write(tmp_path, files))
    assert logs_of(tmp_path) == {"A-1": ["A-1.las", "A-1 (repeat).las"]}


def test_a_sidetrack_with_its_parents_header_is_a_warning_whose_advice_parts_them(tmp_path):
    write(tmp_path, {"OH/a.las": las("A-1"), "ST1/a.las": las("A-1", top=1010)})
    assert "list it with `well: A-1 ST1`" in command("init", tmp_path).out
    for well, wells in [("A-1 ST1", ["A-1", "A-1 ST1"]), ("A-1", ["A-1"])]:
        write(tmp_path, {"lithoflow.yaml": f"logs: [OH/, {{file: ST1/a.las, well: {well}}}]"})
        found = discover(tmp_path).wells
        assert list(found) == wells
        assert not any(m.level == "warning" for each in found.values() for m in each.messages)
