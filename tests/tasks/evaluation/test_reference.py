"""The comparison with an earlier interpretation, on a well whose answers are worked by hand."""

import numpy as np
import pandas as pd
import pytest

import lithoflow
from tests.projects import Project, command, planted_project

DEPTH = np.arange(1000.25, 1020, 0.5)
# Ours: PHIT and PHIE 0.2, VSH 0 and SW 0.25 throughout, so all 20 m is pay.
THEIRS = pd.DataFrame({"DEPTH (m)": DEPTH, "PHIF": 0.25, "VSH": 0.1, "SW": 0.2})


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    for name in "AB":
        project.add_curves(name, DEPTH=DEPTH, GR=20.0, RHOB=2.32, RT=40.0)
        project.set("wells", name, "tops", {"Upper": 1000, "Lower": [1010, 1020]})
    parameters = {
        "shale": {"gr_clean": 20, "gr_shale": 120},
        "porosity": {"matrix_density": 2.65, "fluid_density": 1},
        "saturation": {"method": "archie", "rw": 0.1, "a": 1, "m": 2, "n": 2},
    }
    return project.set("parameters", parameters)


def compared(project, table, **options):
    table.to_csv(project.folder / "old.csv", index=False)
    project.set("wells", "A", "reference", {"file": "old.csv", **options}).ran()
    return project.results.table("reference_summary").set_index("ZONE")


def errors(project, zone="Upper"):
    return project.results.table("reference_curves").query("ZONE == @zone").set_index("CURVE")


def test_totals_and_errors_by_hand(project):
    totals = compared(project, THEIRS.assign(SW=np.where(DEPTH < 1004, 0.75, 0.2)))
    columns = ["NET", "REFERENCE_NET", "PAY", "REFERENCE_PAY", "HC_COLUMN", "REFERENCE_HC_COLUMN"]
    assert totals.loc["Upper", columns].tolist() == pytest.approx([10, 10, 10, 6, 1.5, 1.2])
    found = errors(project)
    assert found.BIAS.to_dict() == pytest.approx({"PHIT": -0.05, "VSH": -0.1, "SW": -0.17})
    assert found.RMS["SW"] == pytest.approx((0.4 * 0.5**2 + 0.6 * 0.05**2) ** 0.5)
    assert "reference" not in project.messages("warning")


def test_feet_percent_and_upward_depths_change_nothing(project):
    expected = compared(project, THEIRS)
    other = {"DEPTH (ft)": DEPTH / 0.3048, "POR": 25, "VSHALE (%)": 10, "X": 20}
    found = compared(project, pd.DataFrame(other)[::-1], curves={"SW": "x"})
    pd.testing.assert_frame_equal(found, expected)


def test_only_rock_that_both_can_judge_is_counted(project):
    table = THEIRS.assign(SW=np.where(DEPTH < 1002, np.nan, 0.2))
    totals = compared(project, table[(DEPTH < 1005) | (DEPTH > 1008)])
    columns = ["NET_COMPARED", "NET", "PAY_COMPARED", "PAY", "REFERENCE_PAY", "PAY_LEFT_OUT"]
    assert totals.loc["Upper", columns].tolist() == pytest.approx([7, 7, 5, 5, 5, 5])


def test_tight_rock_is_left_out_of_errors_and_permeability_is_in_decades(project):
    project.set("parameters", "permeability", {"method": "formula", "formula": "500 * PHIE"})
    compared(project, THEIRS.assign(PHIF=np.where(DEPTH < 1003, 0.01, 0.25), KLOGH=1000))
    assert errors(project).loc["PERM", ["COMPARED", "BIAS"]].tolist() == pytest.approx([7, -1])


def test_own_flags_are_used_only_if_named(project):
    table = THEIRS.assign(NET=(DEPTH < 1003) * 1, OIL=(DEPTH < 1001) * 1.0)
    table.loc[1:2, "OIL"] = 0.99, 0.01  # as resampling leaves a bed's edge
    for curves, expected in (
        ({}, [10, 10]),
        ({"NET": "NET"}, [3, 3]),
        ({"NET": "NET", "PAY": "OIL"}, [3, 1]),
    ):
        totals = compared(project, table, curves=curves)
        assert totals.loc["Upper", ["REFERENCE_NET", "REFERENCE_PAY"]].tolist() == expected


def test_cutoffs_of_a_zone_hold_and_rock_outside_zones_has_a_row(project):
    project.set("wells", "A", "tops", {"Upper": 1004, "Lower": [1010, 1018]})
    totals = compared(project.set("zones", "Lower", "pay", "net", "VSH < 0.05"), THEIRS)
    assert totals.REFERENCE_NET.to_dict() == {"Upper": 6, "Lower": 0, "Outside zones": 6}


def test_our_curve_never_stands_in_for_one_that_the_reference_lacks(project):
    totals = compared(project, THEIRS.drop(columns="SW"))
    assert totals.REFERENCE_PAY.isna().all() and (totals.PAY_LEFT_OUT == 10).all()
    assert "the reference has no SW" in project.messages("warning")


def test_field_table_and_pattern_reach_their_wells_and_rerun_nothing_else(project):
    project.ran()
    both = pd.concat([THEIRS.assign(WELL="a"), THEIRS.assign(WELL="b", SW=0.9)])
    both.to_csv(project.folder / "field.csv", index=False)
    (project.folder / "cpi").mkdir()
    for name, rows in both.groupby("WELL"):
        rows.drop(columns="WELL").to_csv(project.folder / f"cpi/{name}.csv", index=False)
    project.set("ignore", "cpi/a.csv")  # as init would
    for reference in ("field.csv", "cpi/*.csv"):
        assert project.set("reference", reference).ran() == {("A", "reference"), ("B", "reference")}
        totals = project.results.table("reference_summary").groupby("WELL").REFERENCE_PAY.sum()
        assert totals.to_dict() == {"A": 20, "B": 0}


@pytest.mark.parametrize(
    ("table", "options", "said"),
    [
        (THEIRS, {"file": "gone.csv"}, "gone.csv: there is no such file"),
        (THEIRS.iloc[:, 1:], {}, "no column of depth"),
        (THEIRS, {"curves": {"PHIE": "PHIX"}}, "old.csv: `curves` names PHIX"),
        (THEIRS, {"curves": {"NET": "VSH"}}, "VSH is no flag"),
        (THEIRS, {"units": {"DEPTH": "ft"}}, "beyond the well's logs"),
        (THEIRS.assign(SW=20), {"units": {"SW": "v/v"}}, "SW cannot be SW in fraction"),
        (THEIRS.assign(WELL="B"), {}, "it is of B, not of A"),
    ],
)
def test_faulty_reference_is_a_warning_and_costs_no_results(project, table, options, said):
    table.to_csv(project.folder / "old.csv", index=False)
    project.set("wells", "A", "reference", {"file": "old.csv", **options}).ran()
    assert said in project.messages("warning")
    assert project.results.summary.PAY.tolist() == [10] * 4
    assert not project.results.summary.STALE.any()


@pytest.mark.parametrize("reference", ["gone.csv", "gone/*.las"])
def test_missing_reference_of_the_field_costs_no_results(project, reference):
    project.set("reference", reference).ran()
    assert "gone" in project.messages("warning")
    assert project.results.summary.PAY.tolist() == [10] * 4


def test_reference_is_never_an_input(project):
    THEIRS.assign(GR=120).to_csv(project.folder / "a0.csv", index=False)
    project.set("wells", "A", "logs", "*0.*").set("wells", "A", "reference", "a0.csv")
    assert (project.curves("A").GR == 20).all()
    with pytest.raises(lithoflow.InputError, match="cycle"):
        project.set("parameters", "pay", "pay", "REFERENCE_SW < 0.5").run()


def test_report_overlays_the_reference_and_totals_its_zones(project):
    compared(project, THEIRS.assign(SW=np.where(DEPTH < 1010, 0.15, 0.45)))
    assert command("report", project.folder).status == 0
    report = project.folder / "results/report"
    assert "Reference SW" in (report / "wells/A.js").read_text()
    assert "Reference SW" not in (report / "wells/B.js").read_text()
    rms = ((0.1**2 + 0.2**2) / 2) ** 0.5
    for page in ("index.html", "wells/A.html"):
        assert f">{rms:.3f}<" in (report / page).read_text()


def test_saturation_is_clipped_as_ours_is(project):
    found = compared(project, THEIRS.assign(SW=-0.3))
    assert found.REFERENCE_HC_COLUMN["Upper"] == pytest.approx(10 * 0.25)
    assert "SW is clipped" in project.messages("assumed")


def test_the_references_own_pay_is_net(project):
    found = compared(project, THEIRS.assign(VSH=0.9, FLAG=1), curves={"PAY": "FLAG"})
    assert found.REFERENCE_NET.tolist() == found.REFERENCE_PAY.tolist() == [10, 10]


@pytest.mark.parametrize(("rolled", "is_doubted"), [(0, False), (130, True)])
def test_reference_of_other_rock_is_doubted(tmp_path, rolled, is_doubted):
    project = planted_project(tmp_path, names="A")
    well = project.wells["A"]
    truth = {name: np.roll(well.truth[name], rolled) for name in ("VSH", "PHIE", "SW")}
    compared(project, pd.DataFrame({"DEPTH (m)": well.logs["DEPTH"], **truth}))
    assert ("none of its curves follows ours" in project.messages("warning")) == is_doubted
