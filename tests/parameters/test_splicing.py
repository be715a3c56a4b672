"""One entry of a project file changes, and every other character stays."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lithoflow.errors import ProjectError
from lithoflow.parameters.document import parse
from lithoflow.parameters.splicing import with_entry

EDIT = {"move_top": "B", "depth": "5"}

CASES = {
    "value, with its comment": ("a:\n  b:   1   # why\n", "a.b", "2", "a:\n  b:   2   # why\n"),
    "value in braces": ("a: { b: 1,c: '2' }\n", "a.c", "3 m", "a: { b: 1,c: 3 m }\n"),
    "after wide characters": ("é𝛟: {ø: 1, c: 2}\n", "é𝛟.c", "3", "é𝛟: {ø: 1, c: 3}\n"),
    "value that was blank": ("a:  # none\nb: 1\n", "a", "2", "a: 2  # none\nb: 1\n"),
    "folded value": ("a: >\n  x\n  y\n\nb: 1\n", "a", "z", "a: z\n\nb: 1\n"),
    "key in braces": ("a: {b: 1}  # c\n", "a.c", "2", "a: {b: 1, c: 2}  # c\n"),
    "key in empty braces": ("a: {}\n", "a.b.c", "2", "a: {b: {c: 2}}\n"),
    "key below inner comments": (
        "a:\n  b:\n    c: 1\n    # d: 2\n  # e: 3\nf: 4\n",
        "a.g.h",
        "5",
        "a:\n  b:\n    c: 1\n    # d: 2\n  g: {h: 5}\n  # e: 3\nf: 4\n",
    ),
    "the file's indent and line ends": (
        "a:\r\n    b: 1\r\n# end",
        "c.d.e",
        "2",
        "a:\r\n    b: 1\r\n# end\r\nc:\r\n    d: {e: 2}",
    ),
    "under a blank key": ("a:  # c\nz: 1\n", "a.b.c", "2", "a:  # c\n  b: {c: 2}\nz: 1\n"),
    "in place of on": ("a: on  # c\n", "a.b", "2", "a: {b: 2}  # c\n"),
    "over a merged key": (
        "x: &x {b: 1}\na: {<<: *x}\n",
        "a.b",
        "2",
        "x: &x {b: 1}\na: {<<: *x, b: 2}\n",
    ),
    "within an alias": (
        "x: &x {b: {c: 1, d: 2}}\na: *x\n",
        "a.b.c",
        "3",
        "x: &x {b: {c: 1, d: 2}}\na: {<<: *x, b: {c: 3, d: 2}}\n",
    ),
    "item of a flush list": (
        "a:\n- b: 1\n  c: 2\nz: 1\n",
        "a.1",
        EDIT,
        "a:\n- b: 1\n  c: 2\n- {move_top: B, depth: 5}\nz: 1\n",
    ),
    "first item": (
        "a:\n  b: 1\n",
        "a.c.0",
        EDIT,
        "a:\n  b: 1\n  c:\n    - {move_top: B, depth: 5}\n",
    ),
    "a comma is quoted": ("a: {b: 1}\n", "a.b", "min(1, 2)", 'a: {b: "min(1, 2)"}\n'),
    "removing a line": ("a:\r\n  b: 1\r\n  c: 2\r\n", "a.b", None, "a:\r\n  c: 2\r\n"),
    "removing keeps a comment": (
        "a:\n  b: 1  # lab\n  c: 2\n",
        "a.b",
        None,
        "a:\n  # lab\n  c: 2\n",
    ),
    "removing the first": ("a: {b: 1, c: 2}\n", "a.b", None, "a: {c: 2}\n"),
    "removing the last": ("a: {b: 1, c: 2}\n", "a.c", None, "a: {b: 1}\n"),
    "removing nothing": ("a: 1\n", "b.c", None, "a: 1\n"),
}


@pytest.mark.parametrize(("text", "path", "value", "expected"), CASES.values(), ids=CASES)
def test_only_the_entry_changes(text, path, value, expected):
    steps = [int(step) if step.isdigit() else step for step in path.split(".")]
    assert with_entry(text, steps, value, "f") == expected


def test_a_value_that_an_anchor_lends_to_others_is_refused():
    with pytest.raises(ProjectError, match=r"^f:1: .* be changed alone"):
        with_entry("x: &x {b: 1}\na: *x\n", ["x", "b"], "2", "f")


WORDS = st.text("a1 .-:#,{}[]&*!|>'\"%@`~\n\t\\$é\x85\u2028", min_size=1, max_size=8)


@settings(max_examples=60)
@given(st.sampled_from(["a: {z: 1}\n", "a:\n  z: 1\n"]), WORDS, WORDS)
def test_users_text_stays_text(text, key, value):
    # The reader takes an escape beside a star or a dot for a Windows path, and refuses it.
    assume(all(each.isprintable() or not {*each} & {*"*.:\\"} for each in (key, value)))
    assert parse(with_entry(text, ["a", key], value, "f"), "f") == {"a": {"z": "1", key: value}}
