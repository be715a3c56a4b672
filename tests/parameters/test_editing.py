import pytest

from lithoflow.errors import ProjectError
from lithoflow.parameters.editing import with_item


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a: 1", "a: 1\nt: p.csv\n"),
        (
            "a: 1\r\n\r\n# mine\r\nparameters:\r\n",
            "a: 1\r\nt: p.csv\r\n\r\n# mine\r\nparameters:\r\n",
        ),
        ("t:  # none\na: 1\n", "t: p.csv  # none\na: 1\n"),
        ("t: é.csv  # mine\n", "t: [é.csv, p.csv]  # mine\n"),
        ("t: []\n", "t: [p.csv]\n"),
        ("t: [a.csv, ]\n", "t: [a.csv, p.csv, ]\n"),
        ("t: {file: a.xlsx}\n", "t: [{file: a.xlsx}, p.csv]\n"),
        ("t:\n- a.csv  # mine\n# next\na: 1\n", "t:\n- a.csv  # mine\n- p.csv\n# next\na: 1\n"),
        ("t:\n  file: a\n  sheet: b\n", "t:\n  - file: a\n    sheet: b\n  - p.csv\n"),
    ],
)
def test_item_is_added_and_the_rest_is_kept(before, after):
    assert with_item(before, "t", "p.csv", "file") == after


def test_layout_that_cannot_be_kept_is_refused():
    with pytest.raises(ProjectError, match="does not let t be changed"):
        with_item("{a: 1}", "t", "p.csv", "file")
