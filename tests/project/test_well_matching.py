"""Log files as a project lists them, and as ``init`` finds them."""

import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lithoflow
from tests.project.folders import discover, logs_of
from tests.projects import Project, command


def las(well, rows, uwi=""):
    return f"~W\nWELL. {well} :\nUWI. {uwi} :\n~C\nDEPT.m :\nGR.gAPI :\n~A\n{rows}\n"


def project_of(folder, files, **data):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    project = Project(folder, data)
    project.save()
    return project


def wells(project):
    return {report.well for report in lithoflow.plan(project.folder).stages} - {None}


def test_listed_order_is_priority_and_a_listed_file_keeps_its_options(tmp_path):
    files = {"a.las": las("A-1", "1 10\n2 10"), "b.las": las("a 1", "1 20\n2 20")}
    project = project_of(tmp_path, files, logs=["*.las", {"file": "b.las", "shift": "1 m"}])
    assert_array_equal(project.curves("A-1")["GR"], [10, 10, 20])
    project.set("logs", [{"file": "b.las", "shift": 1}, "*.las"])
    assert_array_equal(project.curves("A-1")["GR"], [10, 20, 20])
    project.set("logs", "*.las").run()
    assert "a.las, b.las are spliced in that order" in project.messages("assumed")


def test_a_table_of_several_wells_gives_each_its_rows(tmp_path):
    files = {"all.csv": "Hole|Z|GR\nA|10|1,5\nA|11|2,5\nB|12|3,5\nB|13|4,5\n"}
    entry = {"file": "all.csv", "columns": {"well": "Hole", "DEPTH": "Z"}, "delimiter": "|"}
    project = project_of(tmp_path, files, logs=entry, depth_unit="ft")
    project.set("wells", "b", {"logs": {**entry, "units": {"Z": "m"}}})
    assert wells(project) == {"A", "b"}
    assert_allclose(project.curves("A")[["DEPTH", "GR"]], [[3.048, 1.5], [3.3528, 2.5]])
    assert_allclose(project.curves("b")[["DEPTH", "GR"]], [[12, 3.5], [13, 4.5]])


def test_inspect_shows_each_well_of_a_table(tmp_path):
    (tmp_path / "a.csv").write_text("Well,MD (m),GR\nA,1,10\nB,1,20\nB,2,30\n")
    shown = command("inspect", tmp_path / "a.csv").out
    assert re.findall(r"well (.), (\d) depth", shown) == [("A", "1"), ("B", "2")]


def test_different_wells_never_merge(tmp_path):
    files = {
        "x/logs.csv": "MD,GR\n1,2\n",
        "y/logs.csv": "MD,GR\n1,2\n",
        "a.las": las("A-1", "1 1", "42-303-34774"),
        "b.las": las("A-1 ST1", "1 1", "42-303-34774"),
        "c.las": las("15/9-19 A", "1 1", "15/9-19"),
        "d.las": las("15/9-19", "1 1"),
    }
    project = project_of(tmp_path, files, logs=["*.las", "*/*.csv"])
    project.set("wells", {"A-1": {"logs": "a.las"}, "15/9-19 A": {"logs": "c.las"}})
    assert wells(project) == {"x/logs", "y/logs", "A-1", "A-1 ST1", "15/9-19 A", "15/9-19"}


def test_a_file_that_has_only_the_uwi_joins_its_well(tmp_path):
    files = {"a.las": las("42303347740000", "1 1"), "b.las": las("Smith 1", "2 2", "42-303-34774")}
    files["c.las"] = las("", "3 3", "4230334774")
    assert wells(project_of(tmp_path, files, logs="*.las")) == {"Smith 1"}


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("units: {GR: furlongs}", "not a known unit"),
        ("encoding: klingon", "not a known encoding"),
        ("curves: {RHOBB: DEN}", "Did you mean 'RHOB'"),
        ("mnemonics: {FOO: X}", "not one of the standard curves"),
        ("delimiter: bars", "one character"),
    ],
)
def test_wrong_settings_are_project_errors_with_their_line(tmp_path, setting, cause):
    for text in ("logs: a.las\nparameters:\n  ingest:\n    ", "\nlogs:\n  - file: a.las\n    "):
        (tmp_path / "lithoflow.yaml").write_text(text + setting)
        status, _, error = command("plan", tmp_path)
        assert status == 2
        assert "lithoflow.yaml:4:" in error
        assert cause in error


def test_init_finds_tables_copies_tops_and_surveys(tmp_path):
    rows = [(100 + n / 2, 20 + n * 37 % 90) for n in range(30)]
    files = {
        "A_logs.las": las("Alpha", "\n".join(f"{d} {v}" for d, v in rows)),
        "export.csv": "MD (m),GR\n" + "".join(f"{d},{v}\n" for d, v in rows),
        "Beta.csv": "MD (m),GR\n" + "".join(f"{d},{v + 5}\n" for d, v in rows),
        "core.csv": "MD (m),POR,DENSITY\n101,10,2.6\n102,12,2.7\n",
        "A_survey.csv": "MD,INC,AZI\n0,0,0\n200,0,0\n",
        "tops.csv": "Well,Zone,MD\nAlpha,Sand,105\n",
    }
    project = project_of(tmp_path, files)
    project.file.unlink()
    assert "3 log files of 2 wells" in command("init", tmp_path).out
    assert wells(project) == {"Alpha", "Beta"}
    assert 'surveys: "*_survey.csv"' in project.file.read_text()
    assert project.curves("Alpha")["ZONE"].iloc[-1] == "Sand"


def test_lis_runs_are_one_well_and_keep_their_own_bit_sizes(tmp_path, data):
    shutil.copytree(data / "lis", tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    tmp_path.chmod(0o700)
    assert "2 log files of 1 well" in command("init", tmp_path).out
    bit = Project(tmp_path).curves("DILLSON 1").set_index("DEPTH")["BS"].loc
    assert [set(bit[:749].dropna()), set(bit[750:1548].dropna()), set(bit[1549:])] == [
        *({17.5}, set(), {12.25})
    ]


@pytest.mark.parametrize(
    ("logs", "tops", "unit", "zone", "top"),
    [
        ("volve/19A_logs.las", "volve/well_picks.dat", "m", "Hugin Fm.", 3821.5),
        ("volve/19SR_operator.las", "volve/19SR_tops.csv", "m", "HUGIN FM", 4317),
        ("carbonate/costa/HW-3.las", "carbonate/costa/HW_tops.xlsx", "ft", "Reservoir", 7803),
        (
            "carbonate/wolfcamp_42303347740000.las",
            "carbonate/wolfcamp_tops.csv",
            "ft",
            "WFMPA",
            6993.5,
        ),
        (*["carbonate/wellington_1-32_las3.las"] * 2, "ft", "Arbuckle", 4165.8),
    ],
)
def test_real_tops_assign_zones(tmp_path, data, logs, tops, unit, zone, top):
    """Each top is as its file lists it."""
    off = dict.fromkeys(("shale", "porosity", "saturation", "pay"), "off")
    entries = {"logs": str(data / logs), "tops": str(data / tops), "parameters": off}
    project = project_of(tmp_path, {}, depth_unit=unit, **entries)
    (well,) = wells(project)
    curves = project.curves(well)
    first = curves.loc[curves["ZONE"] == zone, "DEPTH"].min()
    below = curves["DEPTH"] >= top * {"m": 1, "ft": 0.3048}[unit] - 1e-6
    assert first == curves.loc[below, "DEPTH"].min()


def test_the_example_of_the_splicing_page_finds_its_planted_shift(tmp_path):
    page = (Path(__file__).parents[2] / "docs/splicing.md").read_text()
    depth = 1980 + np.arange(200) / 5
    gamma = np.random.default_rng(0).uniform(20, 120, 200).round(2)
    files = {
        name: las("A-7", "\n".join(f"{d:.1f} {v}" for d, v in zip(at, values, strict=True)))
        for name, at, values in (
            ("run1.las", depth[:100], gamma[:100]),
            ("run2.las", depth[50:] - 1.4, gamma[50:]),
        )
    }
    project = project_of(tmp_path, {**files, "sonic.csv": "MD (m),DT\n2000.3,80\n2000.5,90\n"})
    project.file.write_text(page.split("```yaml")[1].split("```")[0])
    curves = project.curves("A-7")
    assert_array_equal(curves["GR"], gamma)
    assert_allclose(curves.dropna(subset="DT")[["DEPTH", "DT"]], [[2000, 80], [2000.2, 90]])
    assert "run2.las: shifted by +1.4 m" in project.messages("assumed")


def test_codes_reach_the_results_without_remarks_on_the_tops_of_other_wells(tmp_path):
    picks = ["Sand,1", "Shale,1", "Shale,2"]
    files = {
        "a.las": las("A", "1 10\n2 -999.9\n3 30").replace("~C", "STOP.m 50 :\n~C"),
        "tops.csv": "Well,Zone,Top (m)\n" + "".join(f"{w},{p}\n" for w in "AB" for p in picks),
    }
    project = project_of(tmp_path, files, logs="a.las", tops="tops.csv")
    os.utime(tmp_path / "a.las", (0, 0))  # or the run waits to see if it is still being copied
    project.ran()
    coded = project.results.table("messages").dropna(subset="CODE")
    coded = coded[coded["STAGE"].isin(["ingest", "condition"])]
    assert sorted(zip(coded["CODE"], coded["TEXT"].str.split(": ").str[0], strict=True)) == [
        ("cut_short", "a.las:11"),
        ("picks_at_one_depth", "tops.csv:3"),
        ("top_repeated", "tops.csv:4"),
        ("undeclared_null", "a.las"),
    ]


UWI, NEXT = "AA/10-26-091-16W4/0", "AA/11-26-091-16W4/0"


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        # A company, a location or nothing in the place of the name; and two spellings.
        ([("ACME OIL LTD.", UWI), ("ELM 10-26", "1AA102609116W400")], {"ELM 10-26": 2}),
        ([("10-26-091-16W4", UWI), ("ACME ELM", "AA/10-26-091-16W400")], {"ACME ELM": 2}),
        ([("", UWI), ("", UWI)], {"0": 2}),
        (
            [("ELM", UWI), ("ELM", NEXT), ("ELM", "AA/10-26-091-16W400")],
            {f"ELM ({UWI})": 2, f"ELM ({NEXT})": 1},
        ),
        # Another event, a sidetrack, and a company's wells are other wells.
        ([("ELM", UWI), ("ELM", UWI[:-1] + "2")], {f"ELM ({UWI})": 1, f"ELM ({UWI[:-1]}2)": 1}),
        ([("ELM", "4230334774"), ("ELM ST1", "4230334774")], {"ELM": 1, "ELM ST1": 1}),
        (
            [("42303347740100", "4230334774"), ("E-1", "4230334774")],
            {"42303347740100": 1, "E-1": 1},
        ),
        ([("ACME INC", ""), ("ACME INC", "")], {"ACME INC (0)": 1, "ACME INC (1)": 1}),
    ],
)
def test_files_are_joined_by_name_and_uwi_together(tmp_path, headers, expected):
    files = {f"{n}.las": las(name, "1 1", uwi) for n, (name, uwi) in enumerate(headers)}
    found = logs_of(project_of(tmp_path, files, logs="*.las").folder)
    assert {well: len(files) for well, files in found.items()} == expected


def test_a_declared_well_does_not_take_a_namesake_with_another_uwi(tmp_path):
    files = {"a.las": las("ELM", "1 1", UWI), "b.las": las("ELM", "1 1", NEXT)}
    project = project_of(tmp_path, files, logs="*.las", wells={"ELM": {"logs": "a.las"}})
    assert logs_of(project.folder) == {"ELM": ["a.las"], f"ELM ({NEXT})": ["b.las"]}


def test_a_file_named_after_another_uwi_is_a_warning_and_joins_no_well_by_its_header(tmp_path):
    files = {"a.las": las("ELM 10", "1 1", UWI), "AA-11-26-091-16W4-0.las": las("ACME", "1 1", UWI)}
    found = discover(project_of(tmp_path, files, logs="*.las").folder).wells
    assert set(found) == {"ELM 10", "ACME"}
    assert "named after one UWI" in found["ACME"].messages[0].text
