import re
from pathlib import Path

from lithoflow.errors import Code


def test_the_manual_lists_every_message_code_and_no_other():
    page = (Path(__file__).parents[1] / "docs/results.md").read_text(encoding="utf-8")
    section = page.partition("## Message codes")[2].partition("\n## ")[0]
    assert sorted(re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE)) == sorted(Code)
