"""A preview is what a run then publishes, and costs the store nothing."""

import random
import shutil
from dataclasses import replace

import numpy as np
import pytest
import yaml

import lithoflow
from lithoflow.errors import InputError
from lithoflow.project.template_parameters import PARAMETERS
from lithoflow.report.published import TablesByWell, read_curves, read_tables
from lithoflow.runner import walk
from lithoflow.storage.folder import Folder
from lithoflow.workbench import overlay
from lithoflow.workbench.changes import Edit, Parameter, Top, water_line
from lithoflow.workbench.session import Workbench
from tests.projects import Project, command, planted_project

RANGES = {
    ("shale", "gr_clean"): (10, 40),
    ("shale", "gr_shale"): (90, 150),
    ("porosity", "matrix_density"): (2.6, 2.72),
    ("porosity", "shale_density"): (2.3, 2.55),
    ("saturation", "rw"): (0.02, 0.2),
    ("saturation", "salinity"): (30_000, 120_000),
    ("saturation", "m"): (1.7, 2.3),
}


def first_look(folder):
    """Three wells with everything estimated across the field, as `init` has it."""
    project = Project(folder, yaml.safe_load(PARAMETERS))
    for seed, name in enumerate("ABC"):
        project.add_synthetic(name, seed)
    return project


def in_feet_with_more_stages(folder):
    project = planted_project(folder).set("depth_unit", "ft")
    for name, well in project.wells.items():
        project.set("wells", name, "tops", {zone: f"{top} m" for zone, top in well.tops.items()})
    project.set("parameters", "matrix_fit", {"scope": "field"})
    project.set("parameters", "porosity", "matrix_density", "auto")
    project.set("parameters", "curves", {"HEIGHT": {"formula": "3000 - TVD", "unit": "m"}})
    varied = {"realisations": 10, "parameters": {"saturation.m": {"sd": 0.1}}}
    return project.set("parameters", "uncertainty", varied)


def random_change(rng, bench):
    name = rng.choice(bench.prepared.wells).name
    tops = bench.well(name, brief=True).tables["tops"]
    zone, top = rng.choice(list(tops.rows("ZONE", "TOP"))[1:])
    scope = rng.choice([name, None]), rng.choice([zone, None])
    (section, key), limits = rng.choice(list(RANGES.items()))
    value = f"{rng.uniform(*limits):.4g}"
    interval = {"top": f"{top:.1f}", "base": f"{top + 5:.1f}", "reason": "washout"}
    given = [old for old in bench.pending if isinstance(old, Parameter) and old.value]
    return rng.choice(
        [
            *3 * [Parameter(section, key, value, *scope)],
            *(replace(old, value=None) for old in given[:1]),
            Parameter(section, "rw" if key == "salinity" else key, "auto", *scope),
            Parameter("pay", "pay", f"SW < {rng.uniform(0.3, 0.7):.2f}", *scope),
            Top(name, zone, round(top + rng.uniform(-1, 1), 2)),
            Edit(name, {"curve": rng.choice(["RHOB", "GR"]), "set": "missing", **interval}),
        ]
    )


def assert_same(shown, published):
    """Other wells can bring a table columns that are empty in this one."""
    assert len(shown) == len(published)
    filled = [name for name in published.columns if published.has(name)]
    assert {name for name in shown.columns if shown.has(name)} == set(filled)
    for name in filled:
        assert list(shown.rows(name)) == list(published.rows(name)), (published.name, name)
        assert shown.meanings[name] == published.meanings[name]


def assert_published(well, folder):
    results = Folder(str(folder / "results"))
    tables = TablesByWell(read_tables(results, well.depth_unit)).of(well.name)
    assert well.tables.keys() == tables.keys()
    for name in tables:
        assert_same(well.tables[name], tables[name])
    assert_same(well.curves, read_curves(results, tables["wells"].first("FILE"), well.depth_unit))


def pay_of(well):
    return float(np.nansum(well.tables["summary"]["PAY"]))


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def check_against_a_run(bench, folder, names):
    untouched = files_in(folder)
    briefs = {name: bench.well(name, brief=True) for name in names}
    impact = {well.name: well for well in bench.impact()}
    previews = {name: bench.preview(name) for name in names}
    assert files_in(folder) == untouched
    assert not bench.save().failed
    assert not lithoflow.plan(folder).stale
    for name, (before, after) in previews.items():
        assert_published(after, folder)
        brief = briefs[name]
        for part, whole in (
            (brief.curves, after.curves),
            (brief.tables["summary"], after.tables["summary"]),
        ):
            assert part.has("PAY")
            for column in part.columns:
                np.testing.assert_array_equal(part[column], whole[column])
        if name in impact:
            assert impact[name].before["PAY"] == pytest.approx(pay_of(before))
            assert impact[name].after["PAY"] == pytest.approx(pay_of(after))
        else:
            assert pay_of(before) == pay_of(after)


@pytest.mark.parametrize(
    ("seed", "make", "state"),
    [
        (0, first_look, "never run"),
        (1, first_look, "current"),
        (2, first_look, "stale"),
        (3, in_feet_with_more_stages, "current"),
    ],
)
def test_a_preview_of_random_changes_is_what_is_then_published(tmp_path, seed, make, state):
    project, rng = make(tmp_path), random.Random(seed)
    if state != "never run":
        project.run()
    if state == "stale":
        project.set("parameters", "saturation", "n", 2.1)
    bench = Workbench(tmp_path)
    for _ in range(5):
        bench.apply(random_change(rng, bench))
    check_against_a_run(bench, tmp_path, list(project.wells))


def test_a_change_in_one_well_moves_another_through_the_fields_estimates(tmp_path):
    without_water_leg = [{"curve": "RT", "set": "RT * 30", "reason": "test"}]
    first_look(tmp_path).set("wells", "C", "edits", without_water_leg).run()
    bench = Workbench(tmp_path)
    bench.apply(*(Edit(w, {"curve": "RT", "set": "RT * 2", "reason": "test"}) for w in "AB"))
    before, after = bench.preview("C")
    assert np.nanmedian(after.curves["RW"]) > 1.5 * np.nanmedian(before.curves["RW"])
    assert "C" in [well.name for well in bench.impact()]
    check_against_a_run(bench, tmp_path, "C")


@pytest.mark.slow
def test_a_preview_of_two_volve_wells_from_init_is_what_is_then_published(tmp_path, data):
    folder, delivery = tmp_path, data / "volve_field/delivery"
    for file in (
        delivery / "well_picks.dat",
        *delivery.glob("15_9-F-12/*"),
        *delivery.glob("*19_A/*"),
    ):
        shutil.copyfile(file, folder / file.name)
    assert command("init", folder).status == 0
    bench, name = Workbench(folder), "15/9-F-12"
    bench.apply(
        Parameter("shale", "gr_shale", "110", None, "Hugin Fm."), Top(name, "Hugin Fm.", 3130)
    )
    assert all(not line.startswith("-") for line in bench.diff())
    check_against_a_run(bench, folder, [name])


@pytest.fixture
def computed(monkeypatch):
    stages, execute = [], walk.execute
    monkeypatch.setattr(
        walk, "execute", lambda call: stages.append(call.step.name) or execute(call)
    )
    return stages


def test_only_what_a_change_reaches_is_computed_and_only_once(tmp_path, computed):
    first_look(tmp_path).run()
    computed.clear()
    bench = Workbench(tmp_path)
    bench.wells(), bench.preview("A")
    assert computed == []
    bench.apply(Parameter("saturation", "n", "2.2", "A"), Parameter("pay", "net", "VSH < 0.4"))
    bench.preview("A")
    assert computed.count("pay") == 1
    assert not {"ingest", "condition", "shale", "field_rock"} & set(computed)
    computed.clear()
    bench.undo(), bench.preview("A"), bench.redo(), bench.preview("A")
    assert computed == []


def test_a_brief_answer_has_no_low_and_high_case_rather_than_a_wrong_one(tmp_path):
    first_look(tmp_path)
    bench = Workbench(tmp_path)
    assert not bench.well("A", brief=True).tables["summary"].has("PAY_LOW")
    assert not bench.is_whole("A")
    summary = bench.well("A").tables["summary"]
    assert bench.is_whole("A")
    assert np.nansum(summary["HC_COLUMN_LOW"]) < np.nansum(summary["HC_COLUMN"])


def test_curves_that_were_forgotten_or_damaged_are_computed_again(tmp_path, monkeypatch):
    first_look(tmp_path).run()
    monkeypatch.setattr(overlay, "MOST_BYTES", 0)
    bench = Workbench(tmp_path)
    for pack in tmp_path.glob(".lithoflow/artifacts/shale/*.curves.parquet"):
        pack.write_bytes(b"damaged")
    bench.apply(Parameter("saturation", "m", "1.9"))
    check_against_a_run(bench, tmp_path, "AB")


def test_the_impact_can_be_cancelled_and_asked_for_again(tmp_path):
    first_look(tmp_path)
    bench, told = Workbench(tmp_path), []

    def cancel(done, total):
        if done == 1:
            raise KeyboardInterrupt

    bench.apply(Parameter("pay", "pay", "SW < 0"))
    with pytest.raises(KeyboardInterrupt):
        bench.impact(cancel)
    impact = bench.impact(lambda *counts: told.append(counts))
    assert [well.after["PAY"] for well in impact] == [0, 0, 0]
    assert (lost := [well.before["PAY"] for well in impact]) == sorted(lost, reverse=True)
    assert told[-1] == (3, 3)


def test_a_water_line_is_where_it_was_drawn_whatever_temperature_the_field_states(tmp_path):
    planted_project(tmp_path).set("parameters", "saturation", "a", 0.8)
    bench = Workbench(tmp_path)
    rows = (shown := bench.well("A")).zones["Main Sand"]
    bench.apply(*water_line(shown, rows, 0.04, 1.9, "A", "Main Sand"))
    after = bench.well("A")
    assert 0.8 * np.median(after.curves["RW"][rows]) == pytest.approx(0.04, rel=1e-3)
    assert set(after.parameter("saturation", "m")[rows]) == {1.9}
    np.testing.assert_array_equal(after.curves["RW"][~rows], shown.curves["RW"][~rows])


def test_wells_are_listed_by_failure_and_then_by_the_pay_at_stake(tmp_path):
    project = first_look(tmp_path)
    assert {(w.status, w.pay) for w in Workbench(tmp_path).wells()} == {("none", None)}
    project.set("wells", "A", "tops", None).set("wells", "B", "tops", None)
    project.set("wells", "B", "edits", [{"curve": "RT", "set": "RT * 30", "reason": "test"}])
    project.set("wells", "D", {"logs": "absent.las"}).run()
    bench = Workbench(tmp_path)
    failed, *others = bench.wells()
    assert (failed.name, failed.status) == ("D", "none")
    assert "no such file" in failed.reason
    assert "no such file" in bench.well("D").tables["messages"].first("TEXT")
    messages = project.results.table("messages").query("LEVEL == 'warning'")
    stakes = messages.groupby("WELL")["PAY_AT_STAKE"].max().dropna().sort_values(ascending=False)
    assert len(stakes)
    assert [(w.name, w.at_stake) for w in others[: len(stakes)]] == list(stakes.items())
    with pytest.raises(InputError, match="there is no well 'E'"):
        bench.well("E")
