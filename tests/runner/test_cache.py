"""What reruns, and what does not."""

import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import lithoflow
from lithoflow.storage import digests, packs
from tests.projects import Project, planted_project


@pytest.fixture
def project(tmp_path):
    project = planted_project(tmp_path / "field")
    assert len(project.ran()) == 14
    return project


def in_both(*stages):
    return {(well, stage) for well in "AB" for stage in stages}


def test_second_run_runs_nothing_and_rewrites_nothing(project):
    files = [path for path in (project.folder / "results").rglob("*") if path.is_file()]
    before = [path.stat().st_ino for path in files]
    assert {report.status for report in project.run().stages} == {"cached"}
    assert [path.stat().st_ino for path in files] == before


def test_changing_n_runs_saturation_and_pay_and_changing_it_back_nothing(project):
    before = project.published()
    assert project.set("parameters", "saturation", "n", 2.3).ran() == in_both("saturation", "pay")
    assert project.published() != before
    assert project.set("parameters", "saturation", "n", 2.0).ran() == set()
    assert project.published() == before


def test_changing_one_wells_parameter_touches_no_other(project):
    other = project.folder / "results/curves/B.parquet"
    before = other.stat()
    project.set("wells", "A", "parameters", "shale", "gr_shale", 140)
    assert project.ran() == {("A", stage) for stage in ("shale", "porosity", "saturation", "pay")}
    assert (other.stat().st_ino, other.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_comment_and_key_order_run_nothing(project):
    project.file.write_text("# a comment\n" + yaml.safe_dump(project.data, sort_keys=True))
    assert project.ran() == set()


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("porosity", "shale_density"), "2450 kg/m3"),
        (("saturation", "a"), 1),
        (("saturation", "qv"), 0.3),
        (("pay", "net"), "(vsh<0.30) AND PHIE>.1"),
    ],
)
def test_other_spellings_stated_defaults_and_unused_keys_run_nothing(project, path, value):
    assert project.set("parameters", *path, value).ran() == set()


def test_touched_or_renamed_file_runs_nothing(project):
    logs = project.folder / "well2.las"
    logs.write_text(logs.read_text().replace("STRT.m 2", "STRT.m 1"))  # draws a note on the file
    project.ran()
    os.utime(project.folder / "well1.las")
    (project.folder / "well2.las").rename(project.folder / "other.las")
    assert project.set("wells", "B", "logs", "other.las").ran() == set()
    assert "other.las" in project.messages("info")
    assert "well2.las" not in project.messages("info")


def test_moved_project_runs_nothing(project, tmp_path):
    shutil.copytree(project.folder, tmp_path / "copy")
    shutil.rmtree(project.folder)
    assert Project(tmp_path / "copy").ran() == set()


def change_a_sample(path, column, row=-200):
    """Change one digit, and keep the file's size and modification time."""
    status, lines = path.stat(), path.read_text().split("\n")
    old = lines[row].split()[column]
    new = old[:-2] + str((int(old[-2]) + 1) % 10) + old[-1]
    lines[row] = lines[row].replace(old, new)
    with path.open("r+") as file:
        file.write("\n".join(lines))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert path.stat().st_size == status.st_size


@pytest.mark.parametrize("remembered", [False, True])
def test_changed_sample_with_same_size_and_time_is_noticed(project, monkeypatch, remembered):
    if remembered:
        monkeypatch.setattr(digests, "_SETTLED_NS", 0)
        project.run()
        assert "well1.las" in (project.folder / ".lithoflow/inputs.json").read_text()
    change_a_sample(project.folder / "well1.las", list(project.wells["A"].logs).index("RT"))
    ran = project.ran()
    assert (
        {("A", "ingest"), ("A", "saturation")}
        <= ran
        <= {("A", stage) for stage in ("ingest", "screening", "saturation", "pay")}
    )


def test_rerun_that_gives_the_same_curves_leaves_readers_cached(project):
    assert project.ran(force="shale") == in_both("shale")
    project.set(
        "wells", "A", "tops", "Main Sand", project.data["wells"]["A"]["tops"]["Main Sand"] + 1
    )
    assert project.ran() == {("A", "condition"), ("A", "pay")}


@pytest.mark.parametrize("pattern", ["*.parquet", "*.jsonl"])
@pytest.mark.parametrize("damage", ["delete", "truncate", "flip"])
def test_damaged_artifact_is_recomputed(project, pattern, damage):
    before = project.published()
    for path in (project.folder / ".lithoflow/artifacts/porosity").glob(pattern):
        data = bytearray(path.read_bytes())
        data[len(data) // 2] ^= 1
        path.unlink()
        if damage != "delete":
            path.write_bytes(data[:50] if damage == "truncate" else data)
    assert project.ran() == in_both("porosity")
    assert project.published() == before


def test_damage_that_no_stamp_shows_is_never_served(project, monkeypatch, tmp_path):
    for path in (project.folder / ".lithoflow/artifacts/porosity").glob("*.parquet"):
        path.write_bytes(path.read_bytes()[::-1])
    monkeypatch.setattr(packs.Packs, "_checked", lambda self, pack, known: known)
    assert in_both("porosity") <= project.set("parameters", "saturation", "n", 2.2).ran()
    assert project.published() == from_nothing(project, tmp_path / "clean")


def test_deleted_results_are_published_again_without_running(project):
    before = project.published()
    shutil.rmtree(project.folder / "results")
    assert project.ran() == set()
    assert project.published() == before


def test_edit_to_a_science_function_reruns_the_stages_that_use_it(project, tmp_path):
    code = tmp_path / "code"
    shutil.copytree(Path(lithoflow.__file__).parent, code / "lithoflow")

    def ran_after(module, old, new):
        path = code / "lithoflow/science" / module
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
        arguments = [sys.executable, "-m", "lithoflow", "run", project.folder, "--direct", "--json"]
        output = subprocess.run(arguments, cwd=code, capture_output=True, check=True).stdout
        stages = json.loads(output)["stages"]
        return {(s["well"], s["stage"]) for s in stages if s["status"] == "ran"}

    assert ran_after("saturation.py", "Water saturation from", "Saturation from") == set()
    # Pay can run the stages before it again, for its low and high case, so their code counts.
    assert ran_after("shale.py", "3 - 2 * index", "3 - index - index") == in_both("shale", "pay")
    # Shale, porosity and saturation use other functions of this file.
    assert ran_after("picks.py", "_FRESH_RW = 1.0", "_FRESH_RW = 1.5") == in_both(
        "saturation", "pay"
    )


def from_nothing(project, folder):
    ignored = shutil.ignore_patterns(".lithoflow", "results")
    clean = Project(shutil.copytree(project.folder, folder, ignore=ignored))
    clean.ran()
    return clean.published()


EDITS = [
    ("shale", "method", ["linear", "clavier", "minimum"]),
    ("shale", "gr_clean", [20, "auto", None]),
    ("porosity", "method", ["density", "sonic", "neutron_density"]),
    ("porosity", "matrix_density", [2.65, 2.68, "2.65 + 0.02 * GR / 100", None]),
    ("permeability", "formula", ["10 ** (12 * PHIE)", "1000 * PHIE"]),
    ("saturation", "method", ["archie", "indonesia", "dual_water"]),
    ("saturation", "rw", [0.1, "auto"]),
    ("saturation", "m", [1.9, "2 + PHIE / 10", None]),
    ("pay", "net", ["VSH < 0.4", "PHIE > 0.15", "SAND > 0.6", None]),
    ("curves", "SAND", ["1 - GR / 150", "(1 - VSH) ** 2", "1 - VSH - PHIE / 10"]),
    ("curves", "OIL", ["SAND * PHIE * (1 - SW)", "PAY * SAND", None]),
]
PLACES = [
    ("parameters",),
    ("zones", "Main Sand"),
    ("wells", "A", "parameters"),
    ("wells", "B", "zones", "Lower Sand"),
]


CELLS = {
    "shale.gr_shale": [120, 140, "auto", ""],
    "porosity.matrix_density": [2.66, "2700 kg/m3", ""],
    "saturation.n": [1.8, "2 + VSH / 5", ""],
}
ROWS = [("", "Main Sand"), ("A", ""), ("A", "Added"), ("B", "Main Sand"), ("B", "Lower Sand")]
CURVES = {
    "SMOOTH": ["running_mean(GR, 2)", "running_median(GR, 1)", "GR"],
    "HCPV": ["PHIE * (1 - SW)", "PHIE * (1 - SW) * (SMOOTH < 80)", None],
}
READERS = [("shale", "formula", "(SMOOTH - 20) / 120"), ("pay", "pay", "SW < 0.6 and SMOOTH < 70")]


def change_a_parameter(project, rng):
    section, key, values = rng.choice(EDITS)
    project.set(*rng.choice(PLACES), section, key, rng.choice(values))


def change_a_cell(project, rng):
    path = project.folder / "table.csv"
    lines = path.read_text().split("\n") if path.exists() else []
    rows = [line.split(",") for line in lines[1:]] or [[*row, "130", "", ""] for row in ROWS]
    column = rng.randrange(len(CELLS))
    rng.choice(rows)[2 + column] = str(rng.choice(list(CELLS.values())[column]))
    path.write_text("\n".join(",".join(row) for row in [["WELL", "ZONE", *CELLS], *rows]))
    project.set("parameter_tables", path.name if rng.random() < 0.9 else None)


def change_a_curve(project, rng):
    for name, formulas in CURVES.items():
        if name == "SMOOTH" or rng.random() < 0.5:
            formula = rng.choice(formulas)
            unit = rng.choice(["gAPI", "fraction"])
            project.set(
                "parameters", "curves", name, formula and {"formula": formula, "unit": unit}
            )
    section, key, formula = rng.choice(READERS)
    project.set(*rng.choice(PLACES), section, key, rng.choice([formula, None]))


def change_the_edits(project, rng):
    name = rng.choice("AB")
    well = project.wells[name]
    top, base = sorted(float(depth) for depth in rng.sample(list(well.logs["DEPTH"][30:-30]), 2))
    curve, sand = rng.choice(["GR", "RHOB", "RT"]), float(well.tops["Main Sand"])
    interval = {"curve": curve, "top": top, "base": base}
    possible = [
        interval | {"set": rng.choice(["missing", "interpolate", 2.4, f"{curve} * 1.02"])},
        {"curve": "NPHI", "shift": rng.uniform(-1, 1)},
        {"curve": "DT", "ties": [[top, top], [base + 1, base + 1.5]]},
        {"move_top": "Main Sand", "depth": sand + rng.uniform(-1, 1)},
        {"add_top": "Added", "depth": sand + 3},
    ]
    edits = [each | {"reason": rng.choice(["seen", "known"])} for each in possible]
    project.set("wells", name, "edits", rng.sample(edits, rng.randrange(4)) or None)


def edit_at_random(project, rng):
    kind = rng.random()
    if kind < 0.7:
        changes = [change_a_parameter] * 2 + [change_a_cell, change_a_curve, change_the_edits]
        rng.choice(changes)(project, rng)
    elif kind < 0.77:
        change_a_sample(project.folder / "well1.las", rng.randrange(1, 12), -rng.randrange(2, 390))
    elif kind < 0.84:
        project.set("wells", "C", rng.choice([None, {"logs": "well2.las"}]))
    elif kind < 0.88:
        project.set("wells", "A", "tops", "Extra", rng.choice([None, rng.uniform(2350, 2450)]))
    else:
        written = [
            *project.folder.glob(".lithoflow/**/*.*"),
            *project.folder.glob("results/**/*.*"),
        ]
        path = rng.choice(sorted(written))
        path.unlink() if rng.random() < 0.5 else path.write_bytes(path.read_bytes()[:20])


@pytest.mark.parametrize("seed", range(6))
def test_incremental_results_equal_a_run_from_nothing(project, tmp_path, seed):
    rng = random.Random(seed)
    project.set("parameters", "curves", "SAND", "1 - VSH")
    for step in range(8):
        for _ in range(rng.randint(1, 3)):
            edit_at_random(project, rng)
        if rng.random() < 0.3:
            project.run(wells="B")
        project.ran()
        assert project.published() == from_nothing(project, tmp_path / f"clean{step}")
