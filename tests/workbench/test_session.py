"""Changes become the text of the project file, and never at the cost of someone else's."""

import codecs
import os
import stat

import pytest

from lithoflow.demo.synthetic import synthetic_well
from lithoflow.errors import InputError, ProjectError
from lithoflow.storage import disk
from lithoflow.workbench.changes import Edit, Parameter, Top, from_json, to_json
from lithoflow.workbench.session import ChangedOutside, Workbench
from tests.projects import command

TEXT = """\
# Our field
logs: "*.las"
parameters:
  shale: {gr_clean: 25, gr_shale: 125}   # by eye
  saturation:
    rw: 0.12  # from the lab
    rw_temperature: 20
zones:
  lower: {saturation: {n: 2.2}}
wells:
  A:
    tops: {Upper: 2390, Lower: 2415}
    zones:
      Lower: {shale: {gr_shale: 140}}
"""
SHALE = Parameter("shale", "gr_shale", "110")


@pytest.fixture
def file(tmp_path):
    for seed, name in enumerate("AB"):
        synthetic_well(name, seed, samples=300).write_las(tmp_path / f"{name}.las")
    (file := tmp_path / "lithoflow.yaml").write_text(TEXT)
    return file


@pytest.fixture
def bench(file):
    return Workbench(file)


def changed_lines(bench):
    return [line for line in bench.diff() if line[0] in "+-"]


def edit_outside(file, old, new):
    file.write_text(text := TEXT.replace(old, new))
    return text


def test_each_scope_has_its_place_under_the_names_that_the_file_has(bench, file):
    bench.apply(SHALE, Parameter("saturation", "m", "1.9", zone="Lower"))
    bench.apply(Parameter("shale", "gr_shale", "135 gAPI", "A", "Lower"))
    bench.apply(Parameter("saturation", "compare", "indonesia, simandoux", "B"))
    bench.save()
    expected = TEXT.replace("125", "110").replace("2.2", "2.2, m: 1.9").replace("140", "135 gAPI")
    expected += (
        "  B:\n    parameters:\n      saturation:\n        compare: [indonesia, simandoux]\n"
    )
    assert file.read_text() == expected
    assert (bench.pending, bench.diff(), bench.can_undo) == ((), [], False)
    assert {well.status for well in bench.wells()} == {"current"}


@pytest.mark.parametrize(
    ("key", "value", "left"),
    [
        ("salinity", "80000", ["# from the lab", "salinity: 80000"]),
        ("rw", "auto", ["rw: auto  # from the lab"]),
        ("rw", None, ["# from the lab"]),
    ],
)
def test_an_rw_that_goes_takes_its_temperature_with_it(bench, key, value, left):
    bench.apply(Parameter("saturation", key, value))
    gone = ["-    rw: 0.12  # from the lab", "-    rw_temperature: 20"]
    assert changed_lines(bench) == [*gone, *(f"+    {line}" for line in left)]


def test_a_shale_point_is_changed_in_the_section_that_has_it(file):
    """Or VSH would keep the old one."""
    text = edit_outside(file, "gr_clean: 25", "method: neutron_density, shale_neutron: 0.4")
    bench = Workbench(file)
    bench.apply(Parameter("porosity", "shale_neutron", "0.31"))
    assert changed_lines(bench)[1:] == [f"+{text.splitlines()[3].replace('0.4', '0.31')}"]
    assert bench.remarks() == []


def test_a_salinity_supersedes_a_pending_rw_of_the_same_scope_only(bench):
    bench.apply(
        Parameter("saturation", "rw", "0.1"), own := Parameter("saturation", "rw", "1", "B")
    )
    bench.apply(salinity := Parameter("saturation", "salinity", "80000"))
    assert bench.pending == (own, salinity)


def test_a_zones_value_is_not_called_hidden_by_a_stage_that_does_not_use_it(bench):
    bench.apply(Parameter("saturation", "rw", "0.2", "A", "Upper"))
    assert [remark.kind for remark in bench.remarks()] == ["implied"]


def test_unsetting_takes_back_a_pending_value_or_says_that_there_is_none(bench):
    bench.apply(Parameter("saturation", "m", "1.8", "A"))
    bench.apply(unset := Parameter("saturation", "m", None, "A"))
    assert bench.pending == ()
    with pytest.raises(ProjectError, match="is unset in A already"):
        bench.apply(unset)


def test_a_top_that_is_dragged_again_stays_one_edit(bench, file):
    bench.apply(Top("A", "Lower", 2416))
    bench.apply(Top("A", "Lower", 2417, near=2416))
    assert len(bench.pending) == 1
    bench.save()
    bench.apply(Top("A", "Lower", 2418.5))
    line = "      - {move_top: Lower, depth: %s, reason: picked in the workbench}"
    assert changed_lines(bench) == ["-" + line % 2417, "+" + line % 2418.5]
    assert bench.well("A").tables["tops"]["TOP"].tolist() == [2390, 2418.5]


def test_tops_can_follow_each_other_into_the_room_that_they_make(bench):
    for zone, depth in ("Lower", 2425), ("Upper", 2420), ("Lower", 2427):
        bench.apply(Top("A", zone, depth))
    assert bench.well("A").tables["tops"]["TOP"].tolist() == [2420, 2427]
    with pytest.raises(ProjectError, match="would reach the top of Lower"):
        bench.apply(Top("A", "Upper", 2428))
    assert len(bench.pending) == 3


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        (Parameter("shale", "gr_shale", "9000"), "125", "9000"),
        (Parameter("shale", "gr_shale", "20"), "125", "20"),
        (Parameter("shale", "gr_shal", "1"), "125", "125, gr_shal: 1"),
        (Parameter("saturation", "rw", "0,05"), "0.12", '"0,05"'),
        (Parameter("saturation", "rw", "${HOME}"), "0.12", '"${HOME}"'),
        (Parameter("shale", "gr_shale", "1}\nstore: x"), "125", r'"1}\nstore: x"'),
    ],
)
def test_a_refused_value_has_the_message_of_the_command_line(bench, file, change, old, new):
    with pytest.raises(ProjectError) as refused:
        bench.apply(change)
    assert (bench.pending, bench.can_undo) == ((), False)
    edit_outside(file, old, new)
    assert "".join(str(refused.value).split()) in "".join(command("plan", file).err.split())


@pytest.mark.parametrize(
    "change",
    [
        Parameter("ingest", "logs", "B.las", "A"),
        Parameter("temperature", "survey", "B.las", "A"),
        Parameter("core", "table", "B.las", "A"),
        Parameter("environment", "charts", "B.las"),
        Parameter("stages", "file", "mine.py"),
        Parameter("shale", "<<", "x"),
        Parameter("shale", "gr_shale", "100", "C"),
        Parameter("shale", "gr_shale", "100", "A", "Middle"),
        Edit("A", {"logs": "B.las", "reason": "none"}),
        Edit("A", {"curve": "XYZ", "set": "missing", "reason": "it has none"}),
    ],
    ids=str,
)
def test_files_and_what_the_project_lacks_cannot_be_set(bench, change):
    with pytest.raises(ProjectError):
        bench.apply(change)
    assert not bench.diff()


def test_a_reason_stays_text(bench):
    reason = 'a "#1" washout}], store: ${HOME} *x'
    bench.apply(
        Edit("B", {"curve": ["RHOB", "GR"], "base": "2388", "set": "missing", "reason": reason})
    )
    assert set(bench.well("B").tables["edits"]["REASON"]) == {reason}


def test_changes_come_back_from_json_and_nothing_else_does():
    for change in SHALE, Top("A", "Upper", 1.5), Edit("A", {"curve": ["GR"], "top": "3"}):
        assert from_json(to_json(change)) == change
    wrong = [{"value": {"file": "x"}}, {"kind": "path"}, {"file": "x"}]
    for data in [[], *({**to_json(SHALE), **each} for each in wrong)]:
        with pytest.raises(ProjectError):
            from_json(data)


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        (SHALE, "hidden", "A (zone Lower), where the value at lithoflow.yaml:14"),
        (Parameter("shale", "gr_shale", "99", zone="Lower"), "hidden", "lithoflow.yaml:14"),
        (Parameter("shale", "gr_clean", "30"), "hidden", "in B, where the value at picks.csv:2"),
        (Parameter("saturation", "rw", "0.2"), "hidden", "picks.csv:2, column saturation.salinity"),
        (Parameter("saturation", "rsh", "2"), "unused", "rsh"),
        (Parameter("saturation", "rw", "0.2", "A"), "implied", "rw at 20 degC"),
        (Parameter("porosity", "shale_density", "2.4"), "implied", "shale_correction"),
        (Parameter("porosity", "matrix_density", "2.71"), "implied", "matrix is not set"),
        (Parameter("shale", "gr_shale", "99", "A", "Upper"), None, ""),
        (Parameter("shale", "gr_shale", "auto", "B"), None, ""),
    ],
    ids=str,
)
def test_what_a_change_does_not_do_or_does_besides_is_said(file, change, kind, words):
    file.with_name("picks.csv").write_text("WELL,shale.gr_clean,saturation.salinity\nB,20,50000\n")
    file.write_text(f"{TEXT}parameter_tables: picks.csv\n")
    (bench := Workbench(file)).apply(change)
    remarks = bench.remarks()
    assert any(r.kind == kind and words in r.text for r in remarks) if kind else not remarks


def test_undo_redo_and_discard_go_by_steps(bench):
    other, m = Parameter("shale", "gr_shale", "100"), Parameter("saturation", "m", "1.8")
    bench.apply(SHALE, m)
    bench.apply(other)
    assert bench.pending == (m, other)
    bench.undo()
    assert bench.pending == (SHALE, m)
    bench.redo()
    bench.discard(m)
    assert (bench.pending, bench.can_redo) == ((other,), False)
    bench.discard()
    assert not bench.diff()
    bench.undo()
    assert bench.pending == (other,)


def test_an_outside_edit_is_followed_and_never_overwritten(bench, file):
    bench.apply(SHALE)
    assert not bench.refresh()
    theirs = edit_outside(file, "gr_clean: 25", "gr_clean: 28")
    with pytest.raises(ChangedOutside):
        bench.save()
    assert file.read_text() == theirs
    assert (bench.pending, bench.conflicts) == ((SHALE,), [])
    with pytest.raises(ChangedOutside):
        bench.save(version=bench.version - 1)
    bench.save(version=bench.version)
    assert file.read_text() == theirs.replace("125", "110")


@pytest.mark.parametrize(
    ("change", "old", "new", "words"),
    [
        (SHALE, "125", "130", "gr_shale: 130"),
        (SHALE, "gr_clean: 25", "gr_clean: 115", "must be above gr_clean"),
        (Parameter("saturation", "rw", "0.1"), "ture: 20", "ture: 80", "rw_temperature: 80"),
        (Top("A", "Lower", 2416), "2415", "2420", "2420"),
    ],
)
def test_a_change_that_clashes_with_an_outside_edit_is_set_aside(
    bench, file, change, old, new, words
):
    bench.apply(change, other := Parameter("saturation", "m", "1.8"))
    edit_outside(file, old, new)
    assert bench.refresh()
    assert bench.pending == (other,)
    assert [(c.change, words in c.text) for c in bench.conflicts] == [(change, True)]


def test_a_depth_is_never_carried_over_to_another_unit(bench, file):
    bench.apply(Top("A", "Lower", 2416))
    edit_outside(file, "# Our field", "depth_unit: ft")
    bench.refresh()
    assert bench.pending == ()
    assert "depth_unit" in bench.conflicts[0].text


def test_pending_changes_outlast_a_file_that_is_wrong_for_a_while(bench, file):
    bench.apply(SHALE)
    broken = edit_outside(file, "rw:", "rww:")
    assert bench.refresh()
    assert not bench.refresh()
    assert "lithoflow.yaml:6: unknown key 'rww'" in bench.problem
    with pytest.raises(ChangedOutside, match="rww"):
        bench.save()
    assert file.read_text() == broken
    file.unlink()
    assert bench.refresh()
    file.write_text(TEXT)
    assert bench.refresh()
    assert (bench.problem, bench.pending) == (None, (SHALE,))


def test_new_logs_are_followed(bench, file):
    synthetic_well("C", 5, samples=300).write_las(file.with_name("C.las"))
    assert bench.refresh()
    assert bench.well("C").status == "current"


@pytest.mark.skipif(os.name == "nt", reason="needs modes and links")
def test_saving_keeps_the_link_mode_encoding_and_line_ends(file):
    def stored(text):
        return codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le")

    (real := file.with_name("real.txt")).write_bytes(stored(TEXT))
    real.chmod(0o640)
    file.unlink()
    file.symlink_to(real)
    (bench := Workbench(file)).apply(Parameter("saturation", "m", "1.8"))
    bench.save()
    assert file.is_symlink()
    assert stat.S_IMODE(real.stat().st_mode) == 0o640
    assert real.read_bytes() == stored(TEXT.replace("ture: 20\n", "ture: 20\n    m: 1.8\n"))


def test_a_save_that_fails_loses_nothing(bench, file, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = sorted(file.parent.iterdir())
    bench.apply(SHALE)
    monkeypatch.setattr(disk.os, "fsync", full)
    with pytest.raises(InputError, match=r"nothing was saved: .*No space"):
        bench.save()
    assert (file.read_text(), bench.pending, sorted(file.parent.iterdir())) == (
        TEXT,
        (SHALE,),
        before,
    )


def test_an_input_that_changed_since_the_review_stops_the_save(bench, file):
    bench.apply(SHALE)
    assert not bench.refresh()
    log = next(file.parent.rglob("*.las"))
    log.write_bytes(log.read_bytes() + b"\n")
    with pytest.raises(ChangedOutside):
        bench.save(version=bench.version)
    assert file.read_text() == TEXT
