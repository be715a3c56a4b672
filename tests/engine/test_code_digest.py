import re
import sys

import pytest

import lithoflow
from lithoflow.engine import code_digest
from lithoflow.engine.code_digest import code_digests
from lithoflow.project.stage_code import code_roots
from lithoflow.runner import walk
from tests.projects import command

SOURCES = {
    "p": "",
    "p.stage": "from p import laws\ndef compute():\n    from p.late import g\n"
    "    return laws.f() + g()",
    "p.laws": "from math import sin as h\nK = 1\nT = {}\nT[0] = 5\ndef f():\n    'Doc.'\n"
    "    return h(K)\ndef other():\n    return 2",
    "p.late": "from p.deep import g",
    "p.deep": "from p.kinds import Model, Record\ndef g(x: int = 0) -> str:\n"
    "    y: list = Model(Record())\n    return 3",
    "p.kinds": "class Record(NamedTuple):\n    r: float = 0\n"
    "class Model(BaseModel):\n    m: bytes\n    c: ClassVar[set] = 7",
}


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("h(K)", "h(-K)", True),
        ("K = 1", "K = 2", True),
        ("return 3", "return 4", True),
        ("sin as h", "cos as h", True),
        ("T[0] = 5", "T[0] = 6", True),
        ("m: bytes", "m: bool", True),
        ("r: float", "s: float", True),
        ("x: int = 0", "x: int = 1", True),
        ("x: int = 0", "x=0", False),
        ("-> str", "-> int", False),
        ("y: list =", "y =", False),
        ("r: float", "r: int", False),
        ("ClassVar[set]", "ClassVar[int]", False),
        ("return 2", "return 4", False),
        ("'Doc.'", "'Other.'", False),
        ("h(K)", "h( K )  # why", False),
    ],
)
def test_digest_follows_names_and_ignores_layout(old, new, matters):
    def digest(sources):
        encoded = {name: text.encode() for name, text in sources.items()}
        return code_digests({"stage": [("p.stage", "compute")]}, encoded)

    edited = {name: text.replace(old, new) for name, text in SOURCES.items()}
    assert edited != SOURCES
    assert (digest(edited) != digest(SOURCES)) == matters


@pytest.mark.slow
def test_all_code_that_the_demos_stages_run_is_in_their_digests(tmp_path, monkeypatch):
    """Code that is named only in annotations would run without being in the key."""
    ran, execute = {}, walk.execute

    def traced(call):
        symbols = ran.setdefault(call.step.name, set())
        symbols = set() if call.replays else symbols  # replayed stages bring their own keys

        def note(frame, event, argument):
            if event == "call":
                name = frame.f_code.co_qualname.partition(".")[0]
                symbols.add(f"{frame.f_globals.get('__name__')}:{name}")

        sys.setprofile(note)
        try:
            return execute(call)
        finally:
            sys.setprofile(None)

    assert command("demo", tmp_path, "--direct").status == 0
    monkeypatch.setattr(walk, "execute", traced)
    stages = {report.stage for report in lithoflow.plan(tmp_path).stages}
    lithoflow.run(tmp_path, force=sorted(stages), direct=True, workers=1)
    assert ran.keys() == stages
    for stage, symbols in ran.items():
        roots = [(root.__module__, root.__name__) for root in code_roots(stage)]
        # Storage and the runner hand a stage its files, whose content is in the key.
        handing_over = ("lithoflow.storage.", "lithoflow.runner.", "lithoflow.project.")
        own = {s for s in symbols if s.startswith("lithoflow.") and not s.startswith(handing_over)}
        named = {symbol for symbol in own if not re.search(":(<|__)", symbol)}
        assert named <= code_digest._own_index().reach(roots).keys(), stage
