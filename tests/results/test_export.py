"""Exports, read back by lasio, pandas and openpyxl."""

import lascheck
import lasio
import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

import lithoflow
from lithoflow.demo.project import write_demo
from lithoflow.formats.logs.channels import Channel
from lithoflow.formats.logs.las.writer import Entry, write_las
from tests.projects import Project, command, planted_project

FOOT = 0.3048


@pytest.fixture
def project(tmp_path):
    project = planted_project(tmp_path, ["=A"], samples=60)
    project.ran()
    return project


def exported(project, kind, file):
    assert command("export", project.folder, "--format", kind).status == 0
    return project.folder / "results/export" / kind / file


def test_lasio_reads_las_back_equal(project):
    curves, peer = project.results.curves("=A"), lasio.read(exported(project, "las", "_A.las"))
    for name in curves.columns.drop(["WELL", "ZONE"]):
        expected = curves[name].to_numpy(float, na_value=np.nan)
        assert_allclose(peer["DEPT" if name == "DEPTH" else name], expected, 1e-9, 1e-6)
    zones = [peer.params[f"ZONE_{code:g}"].value for code in peer["ZONE"] if code > 0]
    assert zones == list(curves["ZONE"].dropna())
    header = [peer.well[key].value for key in ("STRT", "STOP", "STEP", "WELL")]
    assert header == [peer.index[0], peer.index[-1], 0.1524, "=A"]
    assert (peer.curves["RHOB"].unit, peer.params["SATURATION_A"].value) == ("g/cm3", 1)
    assert peer.params["STATUS"].value == "current"


def test_awkward_names_and_irregular_depths_make_a_true_header():
    channels = [
        Channel("DEPT", "ft", "", np.array([1, 2, 4.0])),
        Channel("~A.B: C", ".1 in", "a: b\n~A", np.array([-999.25, np.nan, 1e-12])),
    ]
    text = write_las("Poço: 1", channels, [Entry("X", "", "a: b", "c")]).decode("utf-8-sig")
    peer = lasio.read(text)
    assert (peer.well["STEP"].value, peer.well["WELL"].value) == (0, "Poço: 1")
    assert_allclose(peer[1], channels[1].values)
    assert (peer.curves[1].mnemonic, peer.curves[1].unit) == ("_A_B_C", "0.1in")


@pytest.mark.parametrize("kind", ["las", "csv", "xlsx"])
def test_feet_are_exported_and_read_back(project, kind):
    project.set("parameters", "temperature", "gradient", "30 degC/km")
    project.set("depth_unit", "ft").set("wells", "=A", "tops", None)
    curves = project.curves("=A")
    path = exported(project, kind, "_A.las" if kind == "las" else f"curves/_A.{kind}")
    if kind == "csv":
        assert_allclose(pd.read_csv(path)["DEPTH (ft)"], curves["DEPTH"] / 0.3048)
        gross = pd.read_csv(path.parent.parent / "summary.csv")["GROSS (ft)"]
        assert_allclose(gross, project.results.summary["GROSS"] / 0.3048)
    names = ["DEPTH", "TVD", "RHOB", "NPHI", "PHIE"]
    assert_allclose(lithoflow.read_logs(path)[names], curves[names], 1e-8)


@pytest.mark.slow
def test_every_length_that_the_demo_exports_is_in_feet(tmp_path):
    """The same results are exported in metres and in feet. Only lengths may differ."""
    write_demo(tmp_path)
    demo = Project(tmp_path, yaml.safe_load((tmp_path / "lithoflow.yaml").read_text("utf-8")))
    demo.ran()

    def export(unit):
        folder = exported(demo.set("depth_unit", unit), "csv", "")
        files = folder.rglob("*.csv")
        return {f.stem: pd.read_csv(f).drop(columns="STALE") for f in files}

    metres, feet = export("m"), export("ft")
    assert set(demo.results.tables) < set(feet)
    by_row = set()
    for name, table in metres.items():
        expected = table.rename(columns=lambda header: header.replace("(m)", "(ft)"))
        for header in expected.filter(like="(ft)"):
            expected[header] = expected[header] / FOOT
        if "UNIT" in table and (rows := table["UNIT"] == "m").any():
            by_row.add(name)
            expected.loc[rows, "UNIT"] = "ft"
            if name == "parameters":
                lengths = table.loc[rows, "VALUE"].astype(float) / FOOT
                assert_allclose(feet[name].loc[rows, "VALUE"].astype(float), lengths, 1e-6)
                expected.loc[rows, "VALUE"] = feet[name].loc[rows, "VALUE"]
            for header in table.select_dtypes(float):
                if "(" not in header and header != "MISFIT":
                    expected.loc[rows, header] /= FOOT
        pd.testing.assert_frame_equal(
            feet[name], expected, check_dtype=False, rtol=1e-8, atol=1e-5, obj=name
        )
    assert by_row >= {"uncertainty", "sensitivity", "gravity_fit", "parameters"}


def test_parameters_and_cut_offs_given_in_feet_are_exported_as_given(project):
    tops = project.wells["=A"].tops
    contact = round(tops["Main Sand"] / FOOT) + 2
    project.set("parameters", "temperature", "gradient", "30 degC/km")
    project.set("depth_unit", "ft").set("wells", "=A", "datum_elevation", 100)
    project.set("wells", "=A", "tops", {zone: f"{top} m" for zone, top in tops.items()})
    project.set("parameters", "pay", "pay", f"SW < 0.55 and TVD < {contact}")
    project.set("parameters", "uncertainty", {"parameters": {"saturation.m": {"sd": 0.2}}}).ran()
    cutoffs = pd.read_csv(exported(project, "csv", "cutoff_sensitivity.csv")).query("IN_FORCE")
    in_force = dict(zip(cutoffs["CURVE"], cutoffs["CUTOFF"], strict=True))
    assert (in_force["TVD"], in_force["SW"]) == (contact, 0.55)
    parameters = lasio.read(exported(project, "las", "_A.las")).params
    (datum,) = [item for item in parameters if item.mnemonic.endswith("DATUM_ELEVATION")]
    assert (datum.value, datum.unit) == (100, "ft")


def test_a_name_like_a_formula_stays_text(project):
    cell = openpyxl.load_workbook(exported(project, "xlsx", "field.xlsx"))["summary"]["A2"]
    assert (cell.value, cell.data_type) == ("=A", "s")
    assert set(pd.read_csv(exported(project, "csv", "summary.csv"))["WELL"]) == {"'=A"}


def test_results_that_a_run_would_change_are_marked(project):
    def stale():
        return set(pd.read_csv(exported(project, "csv", "summary.csv"))["STALE"])

    assert stale() == {False}
    project.set("parameters", "saturation", "a", 0.8)
    assert stale() == {True}
    assert lasio.read(exported(project, "las", "_A.las")).params["STATUS"].value == "STALE"
    project.ran()
    assert stale() == {False}
    project.set("parameters", "saturation", "a", None)  # cached, but not what is published
    assert stale() == {True}


def test_exports_of_a_well_that_left_are_removed_and_other_files_stay(project):
    old = exported(project, "las", "_A.las")
    (mine := old.with_name("mine.las")).write_text("")
    project.set("wells", {"B": project.data["wells"]["=A"]}).ran()
    assert exported(project, "las", "B.las").exists()
    assert (old.exists(), mine.exists()) == (False, True)


def test_why_says_that_the_project_has_changed(project):
    def warned():
        return "has changed" in command("why", "=A", "SW", project.folder).out

    assert not warned()
    project.set("parameters", "saturation", "a", 0.8)
    assert warned()
    project.set("parameters", "saturation", "a", "wrong")
    assert warned()


def delivered(tmp_path, depths, unit="M", well="", parameters=""):
    """The export of a log with these depths, and these further lines in its header."""
    rows = "".join(f"{depth} {40 + n} 2.3\n" for n, depth in enumerate(depths))
    (tmp_path / "in.las").write_text(
        f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. A :\n{well}~P\n{parameters}"
        f"~C\nDEPT.{unit} :\nGR.API :\nRHOB.G/C3 :\n~A\n{rows}",
        encoding="utf-8",
    )
    project = Project(tmp_path).set("logs", "in.las")
    project.set("depth_unit", "m" if unit == "M" else "ft").ran()
    return exported(project, "las", "A.las")


@pytest.mark.parametrize(
    ("depths", "unit", "step"),
    [
        ([1000, 1000.25, 1000.5], "M", 0.25),
        ([3000.5, 3001, 3001.5], "F", 0.5),
        ([round(n * 0.1524, 3) for n in range(10_000, 10_026)], "M", 0.1524),
    ],
)
def test_las_passes_lascheck(tmp_path, depths, unit, step):
    path = delivered(tmp_path, depths, unit, well="FLD. Carmópolis :\n")
    assert path.read_bytes().startswith(b"~Version")
    checked = lascheck.read(str(path))
    assert (checked.get_non_conformities(), checked.well["STEP"].value) == ([], step)
    assert_allclose(lasio.read(path).index, depths, rtol=0, atol=0.0005)


def test_depths_between_multiples_of_the_step_are_never_moved(tmp_path):
    peer = lasio.read(delivered(tmp_path, depths := [207.264, 207.514, 207.764]))
    assert (peer.index.tolist(), peer.well["STEP"].value) == (depths, 0.25)


def test_las_keeps_the_header_of_the_logs(tmp_path):
    well = (
        "STRT.M 7 :\nFLD. Carmópolis :\nCOMP. Acme :\nLATI.DEG -10.6 :\nDATE. 2019-03-04 12:30 :\n"
    )
    parameters = "EKB.F 100.5 :\nEGL.M 25 :\nBHT.DEGC 80 :\nTCS. 06:15 :\n"
    path = delivered(tmp_path, [1000, 1000.25], well=well, parameters=parameters)
    peer = lasio.read(path, encoding="utf-8")
    kept = {item.mnemonic: (item.value, item.unit) for item in [*peer.well, *peer.params]}
    assert (
        kept.items()
        >= {
            **{"FLD": ("Carmópolis", ""), "COMP": ("Acme", ""), "LATI": (-10.6, "DEG")},
            **{"EKB": (100.5, "F"), "EGL": (25, "M"), "BHT": (80, "DEGC"), "STRT": (1000, "M")},
            **{"DATE": ("2019-03-04 12:30", ""), "TCS": ("06:15", "")},
        }.items()
    )
