"""A user's own functions as stages. Expected values are the functions' own closed forms."""

import pickle
import sys

import numpy as np
import pytest

import lithoflow
from lithoflow.engine.user_code import Module
from lithoflow.engine.user_digest import user_digest
from lithoflow.project.jobs import prepare
from lithoflow.project.locations import places
from lithoflow.runner.receipt import idle_run
from tests.projects import Project, command, planted_project

STAGES = """\
import lithoflow
from rock.laws import scaled

@lithoflow.stage(outputs={"BRIT": "fraction"})
def brittleness(DT, *, slowest: float = 200.0):
    return 1 - scaled(DT, slowest)

@lithoflow.stage(outputs={"HEAVY": "flag"})
def heavy(RHOB):
    return RHOB > 2.4
"""
LAWS = """\
POWER = 1

def scaled(values, by):
    return (values / by) ** POWER

def unrelated():
    return 0
"""


def with_stages(project):
    """The stages above, a curve that reads one of them, and a rule of pay that reads that."""
    (project.folder / "rock").mkdir()
    (project.folder / "rock" / "laws.py").write_text(LAWS)
    (project.folder / "my_stages.py").write_text(STAGES)
    project.set("parameters", "curves", {"FRAC": {"formula": "BRIT * PHIE", "unit": "fraction"}})
    return project.set("parameters", "pay", "net", "FRAC > 0.05").set("stages", "my_stages.py")


def edit(project, file, old, new):
    text = (project.folder / file).read_text()
    assert old in text
    (project.folder / file).write_text(text.replace(old, new))


def small(folder, body="return DT / 2", arguments="DT", outputs='{"X": ""}', name="mine"):
    project = Project(folder).set("stages", "own.py")
    project.add_curves("A", DEPTH=[1, 2, 3, 4], DT=[60, 80, np.nan, 100])
    (project.folder / "own.py").write_text(
        "import sys, lithoflow, numpy as np\n"
        f"@lithoflow.stage(outputs={outputs})\ndef {name}({arguments}):\n    {body}\n"
    )
    return project


@pytest.mark.slow
def test_an_edit_reruns_its_stage_and_its_readers_and_nothing_else(tmp_path):
    project = with_stages(planted_project(tmp_path, "A"))
    curves = project.curves("A")
    np.testing.assert_allclose(curves["BRIT"], 1 - curves["DT"] / 200)
    readers = {("A", "brittleness"), ("A", "curve_FRAC"), ("A", "pay")}
    for file, old, new, expected in [
        ("my_stages.py", "1 - scaled", "1.1 - scaled", readers),
        ("rock/laws.py", "values / by", "0.9 * values / by", readers),
        ("rock/laws.py", "POWER = 1", "POWER = 2", readers),
        ("rock/laws.py", "return 0", "return 1  # a comment", set()),
        ("my_stages.py", "import lithoflow", '"""Mine."""\n\n\nimport lithoflow', set()),
        ("my_stages.py", "> 2.4", "> 2.3", {("A", "heavy")}),
    ]:
        assert idle_run(places(project.folder))
        edit(project, file, old, new)
        assert idle_run(places(project.folder)) is None
        stale = lithoflow.plan(project.folder).stale
        assert {(report.well, report.stage) for report in stale} == expected
        assert not stale or stale[0].reason == "its code changed"
        assert project.ran() == expected
    curves = project.curves("A")
    np.testing.assert_allclose(curves["BRIT"], 1.1 - (0.9 * curves["DT"] / 200) ** 2)
    assert project.ran(force="heavy") == {("A", "heavy")}
    assert "slowest" in command("why", "A", "FRAC", project.folder).out


SOURCES = {
    "main": "import patch\nfrom p import f\nfrom starred import *\nALL = []\n"
    "def enrol(g):\n    ALL.append(g)\n@enrol\ndef listed():\n    return 1\n"
    "def other():\n    return 2\n"
    "def mine():\n    return f() + ALL[0]() + s()\nif __name__ == '__main__':\n    other(3)",
    "p": "from .inner import f",
    "p.inner": "K = 4\ndef f():\n    from . import late\n    return K + late.L\nJ = 5",
    "p.late": "L = 6",
    "starred": "def s():\n    return 7",
    "patch": "import p.inner\np.inner.K = 8",
}


def key_of(files):
    """The digest of ``main.mine``. ``p`` is a package."""
    modules = {
        name: Module("__init__.py" if name == "p" else name, name, text.encode())
        for name, text in files.items()
    }
    return user_digest(("main", "mine"), modules)


@pytest.mark.parametrize("number", "12345678")
def test_the_key_follows_relative_and_star_imports_and_side_effects(number):
    edited = {name: text.replace(number, "99") for name, text in SOURCES.items()}
    assert (key_of(edited) != key_of(SOURCES)) == (number in "14678")


@pytest.mark.parametrize(
    ("source", "old", "new", "reruns"),
    [
        ("def set_up(k):\n    global K\n    K = k\nready = set_up(2)", "(2)", "(3)", True),
        ("K = {}\nk = K.setdefault('k', 2)", "2", "3", True),
        ("K = []\ndef f(k=K.append(2)): pass", "2", "3", True),
        ("from a import *\nready = set_up(2)", "2", "3", True),
        ("A = (K := 2)", "2", "3", True),
        ("class K: pass\nclass Listed(K):\n    k = 2", "2", "3", True),
        ("A = 2\nK = A\nA = 3", "K = A\nA = 3", "A = 3\nK = A", True),
        ("A = 2\nK = A\nA += 3", "K = A\nA += 3", "A += 3\nK = A", True),
        ("from a import K\nfrom p import K", "a import K\nfrom p", "p import K\nfrom a", True),
        ("import sys\nA = 2\nK = sys.modules[__name__]", "2", "3", True),
        ("A = 2\nK = vars()", "2", "3", True),
        ("def f():\n    '2'\nK = f.__doc__", "2", "3", True),
        ("def __getattr__(name):\n    return 2", "2", "3", True),
        ("if TYPE_CHECKING: pass\nelse: K = 2", "2", "3", True),
        ("from p import law as K", "77", "78", True),
        ("K = A = 1", "77", "78", False),
        ("import numpy as np\nK = 1\nTABLE = np.array([2])", "2", "3", False),
        ("K = 1\ndef f(): pass\ndef g():\n    return f(2)", "2", "3", False),
        ("import lithoflow\nK = {}\n@lithoflow.stage(outputs=K)\ndef g(): 2 * 1", "2", "3", False),
        ("A = 1\nB = 2\nK = A + B", "A = 1\nB = 2", "B = 2\nA = 1", False),
    ],
)
def test_the_key_covers_what_loading_a_module_can_change(source, old, new, reruns):
    files = {
        "main": f"{source}\ndef mine():\n    return K",
        "a": "K = 0\ndef set_up(k): pass",
        "p": "from .law import K\nfrom .newer import law",
        "p.law": "K = 1",
        "p.newer": "law = 77",
    }
    edited = {name: text.replace(old, new) for name, text in files.items()}
    assert edited != files
    assert (key_of(edited) != key_of(files)) == reruns


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("return np.where(DT > 70, 1, 0) + k.astype(bool)", [np.nan, 2, np.nan, 2]),
        ("return DT > 30 * k", [np.nan, 1, np.nan, 0]),
        ("import pandas as pd; return pd.DataFrame({'X': DT})", [60, 80, np.nan, 100]),
    ],
)
def test_a_result_is_missing_where_its_type_could_not_say_so(tmp_path, body, expected):
    project = small(tmp_path, body, "DT, DTS=None, *, k=1.0")
    project.set("parameters", "mine", "k", "DEPTH + 0 * sqrt(DEPTH - 2)")
    np.testing.assert_array_equal(project.curves("A")["X"], expected)
    assert "there is no DTS, so its default holds" in project.messages("info")


@pytest.mark.parametrize("file", ["rock/__init__.py", "numpy.py"])
def test_a_new_file_that_would_be_imported_is_a_change(tmp_path, file):
    project = small(tmp_path, "from rock import laws; return DT")
    (tmp_path / "rock").mkdir()
    (tmp_path / "rock" / "laws.py").touch()
    project.ran()
    assert idle_run(places(project.folder))
    (tmp_path / file).touch()
    assert idle_run(places(project.folder)) is None


def test_a_misspelt_curve_gets_a_suggestion(tmp_path):
    project = small(tmp_path, "return DTX", "DTX")
    project.ran()
    assert "there is no DTX. Did you mean 'DT'?" in project.messages("skipped")


def test_code_that_is_loaded_by_a_call_or_late_gets_a_warning(tmp_path, monkeypatch):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "far_away.py").touch()
    monkeypatch.syspath_prepend(tmp_path / "lib")
    project = small(tmp_path, "return DT\ndef late():\n    import far_away; __import__('other')")
    project.ran()
    assert "the module far_away would rerun nothing" in project.messages("warning")
    assert "that __import__ loads would rerun nothing" in project.messages("warning")


def test_parameters_by_zone_well_formula_and_table(tmp_path):
    project = small(tmp_path, "return k * DT + np.nanmax(DT)", "DT, *, k=1.0")
    project.add_curves("B", DEPTH=[1, 2, 3, 4], DT=[60, 80, 90, 100])
    project.set("wells", "A", "tops", {"Upper": 0, "Lower": 1.5})
    project.set("zones", "Upper", "mine", "k", "DEPTH + 1")
    (tmp_path / "values.csv").write_text("WELL,ZONE,mine.k\nB,,3\n")
    project.set("parameter_tables", "values.csv")
    np.testing.assert_array_equal(project.curves("A")["X"], [220, 180, np.nan, 200])
    np.testing.assert_array_equal(project.curves("B")["X"], [280, 340, 370, 400])
    project.set("wells", "A", "parameters", "mine", "k", 5)
    assert project.ran() == {("A", "mine")}


def test_kinds_of_argument_and_result(tmp_path):
    project = small(
        tmp_path,
        "DT *= len(range(n)) * len(word) * on; return DT, DT > 0 if DTS is None else None",
        "DT, DTS=None, *, n=2, word='a', on=False, limit=np.inf, unset: float = None",
        '{"X": "", "Y": "flag"}',
    )
    curves = project.set("parameters", "mine", {"n": 3, "word": "ab", "on": True}).curves("A")
    np.testing.assert_array_equal(curves["X"], [360, 480, np.nan, 600])
    np.testing.assert_array_equal(curves["DT"], [60, 80, np.nan, 100])
    assert curves["Y"].isna().tolist() == [False, False, True, False]
    assert project.ran() == set()


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("return DT + 1 / 0", "own.py:4: ZeroDivisionError: division by zero"),
        ("return np.reshape(DT, 7)", "own.py:4: ValueError: cannot reshape"),
        ("sys.exit(3)", "own.py:4: SystemExit: 3"),
        ("return DT[1:]", "own.py:2: mine returned 3 values for X"),
        ("return ['a'] * 4", "own.py:2: mine returned text for X"),
        ("import pandas; return pandas.Series(DT).sort_values()", "own.py:2: mine returned X with"),
        ("pass", "own.py:2: mine returned nothing for X"),
        ("return {'Y': DT}", "own.py:2: mine must return X"),
    ],
)
def test_a_fault_fails_that_well_with_file_and_line(tmp_path, body, reason):
    project = small(tmp_path, body)
    project.add_curves("B", DEPTH=[1, 2], GR=[10, 20])
    (failure,) = project.run().failed
    assert failure[:2] == ("A", "mine")
    assert failure.reason.startswith(reason)
    assert len(project.results.curves("B")) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "porosity"}, "own.py:2: lithoflow already has a stage or section called poro"),
        ({"outputs": '{"PHIE": ""}'}, "own.py:2: lithoflow already has a curve called PHIE"),
        ({"outputs": '{"RHOB": ""}'}, "already has a curve called RHOB"),
        ({"outputs": '{"TAKEN": ""}'}, r"lithoflow.yaml:\d+ already has a curve called TAKEN"),
        ({"outputs": '{"x": ""}'}, "'x' cannot name a curve"),
        ({"outputs": '["X"]'}, "own.py:2: TypeError: outputs takes"),
        ({"arguments": "DT, k=1"}, "parameters after a star"),
        ({"arguments": "DT, *, k"}, "k has no default"),
        ({"arguments": "DT, *, check=1"}, "'check' cannot name a parameter"),
        ({"body": "return ("}, "own.py:4: SyntaxError"),
        ({"body": "pass\nsys.exit()"}, "own.py:5: SystemExit"),
        ({"body": "pass\ndef mine(): pass"}, "own.py:5: line 3 already has a stage called mine"),
    ],
)
def test_wrong_declarations_stop_the_run(tmp_path, options, message):
    project = small(tmp_path, **options).set("parameters", "curves", "TAKEN", "DT")
    with pytest.raises(lithoflow.InputError, match=message):
        project.run()


def test_two_projects_in_one_process_keep_their_own_stages(tmp_path):
    first, second = small(tmp_path / "1"), small(tmp_path / "2", "return DT * 2")
    steps = pickle.dumps(prepare(first.folder).wells)
    assert second.curves("A")["X"][0] == 120
    assert first.curves("A")["X"][0] == 30
    assert "mine" in [step.name for step in pickle.loads(steps)[0].steps]  # noqa: S301
    plain = Project(tmp_path / "3")
    plain.add_curves("A", DEPTH=[1, 2], X=[5, 6])
    assert plain.curves("A")["X"].tolist() == [5, 6]
    with pytest.raises(lithoflow.InputError, match="unknown key 'mine'"):
        plain.set("parameters", "mine", "on").run()


def test_forcing_reads_a_data_file_again_in_the_same_process(tmp_path):
    top = "from dataclasses import dataclass\n@dataclass\nclass Fit:\n    k: 'float'\n"
    project = small(tmp_path, f"return FIT.k * DT\n{top}FIT = Fit(np.loadtxt(__file__ + '.txt'))")
    for factor in (2, 3):
        (tmp_path / "own.py.txt").write_text(str(factor))
        project.ran(force="mine")
        assert project.results.curves("A")["X"][0] == 60 * factor


def test_only_a_module_that_is_neither_a_neighbour_nor_installed_gets_a_warning(tmp_path):
    project = small(tmp_path, "import tests.projects; return DT")
    project.ran()
    (warning,) = [text for text in project.messages("warning").splitlines() if "own.py" in text]
    assert "an edit to the module tests would rerun nothing" in warning


def test_installed_packages_by_name_and_by_entry_point(tmp_path, monkeypatch):
    project, site = small(tmp_path / "project"), tmp_path / "site"
    (site / "acme-1.dist-info").mkdir(parents=True)
    (site / "acme-1.dist-info" / "METADATA").write_text("Name: acme\nVersion: 1\n")
    (site / "acme-1.dist-info" / "entry_points.txt").write_text(
        "[lithoflow.stages]\nmine = acme.own\n"
    )
    (site / "acme").mkdir()
    (site / "acme" / "__init__.py").write_text("K = 2\n")
    (project.folder / "own.py").rename(site / "acme" / "own.py")
    edit(project, site / "acme" / "own.py", "return DT / 2", "from . import K; return DT / K")
    monkeypatch.syspath_prepend(site)
    assert "X" not in project.set("stages", None).curves("A")
    assert project.set("parameters", "mine", "on").curves("A")["X"][0] == 30
    edit(project, site / "acme" / "__init__.py", "2", "4")
    assert idle_run(places(project.folder)) is None
    assert project.set("parameters", None).set("stages", "acme.own").curves("A")["X"][0] == 15
    assert "acme" not in sys.modules


def test_pay_and_uncertainty_replay_what_lies_behind_pay(tmp_path):
    """A copy of SW in the rule must give the cases and ranges that SW itself gives."""
    project = planted_project(tmp_path, "A")
    project.set("parameters", "saturation", "rw", "auto")
    project.set("parameters", "saturation", "rw_temperature", None)
    spreads = {"realisations": 10, "parameters": {"saturation.n": {"sd": 0.3}}}
    project.set("parameters", "uncertainty", spreads).ran()
    summary, ranges = project.results.summary, project.results.table("uncertainty")
    assert (summary["PAY_LOW"] < summary["PAY_HIGH"]).any()

    (tmp_path / "own.py").write_text(
        "import lithoflow\n@lithoflow.stage(outputs={'WET': 'fraction'})\n"
        "def wet(SO, *, k=1.0):\n    return k * (1 - SO)\n"
    )
    project.set("stages", "own.py").set("parameters", "pay", "pay", "WET < 0.55")
    project.set("parameters", "curves", {"SO": "1 - SW", "AFTER": "PAY * WET"}).ran()
    assert project.results.summary.equals(summary)
    assert project.results.table("uncertainty").equals(ranges)

    project.set("parameters", "uncertainty", "parameters", {"wet.k": {"sd": 0.3}}).ran()
    pay = project.results.table("uncertainty").query("QUANTITY == 'PAY'")
    assert (pay["P90"] < pay["P10"]).any()
