"""Guards against spikes and nulls are no slips of unit, and do not stop a run."""

import pytest

from lithoflow.parameters.formulas import parse
from tests.projects import planted_project


@pytest.mark.parametrize(
    "text",
    ["RT < 100000", "RHOB < 100", "RHOB < 9999", "DT < 999", "DT > -50", "DRHO > -99"],
)
def test_a_constant_that_can_only_be_a_guard_passes(text):
    assert parse(text).doubts == ()


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("DT < 300", "write 91.44 for 300 us/m"),
        ("40 < DT < 500", "write 152.4 for 500 us/m"),
        ("CALI < 100", "write 3.937 for 100 mm"),
        ("RHOB < 1000", "write 1 for 1000 kg/m3"),
    ],
)
def test_a_constant_that_could_be_either_is_doubted(text, advice):
    (doubt,) = parse(text).doubts
    assert advice in doubt


def test_a_doubted_guard_is_a_warning_with_its_line_and_changes_no_number(tmp_path):
    project = planted_project(tmp_path, names=("A",))
    project.set("parameters", "pay", "net", "VSH < 0.4").ran()
    before = project.results.table("summary")
    project.set("parameters", "pay", "net", "VSH < 0.4 and DT < 300").ran()
    assert project.results.table("summary").equals(before)
    line = 1 + ["DT < 300" in text for text in project.file.read_text().splitlines()].index(True)
    assert f"lithoflow.yaml:{line}: DT is in us/ft" in project.messages("warning")
