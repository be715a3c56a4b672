from itertools import combinations

import numpy as np
import pytest
import yaml
from pytest import approx

from lithoflow.demo.parts import fluids as demo
from tests.projects import Project, command
from tests.test_docs import ROOT, blocks

WIDE = """\
plug,porosity (%),dry density,pressure (MPa),dry vp,dry vs,saturated vp,saturated vs
A,20,2.12,10,3400,2150,3600,2050
A,20,2.12,20,3550,2250,3700,2150
A,20,2.12,40,3700,2350,3800,2250
"""


def plugs(folder, text, **parameters):
    project = Project(folder).set("plugs", "plugs.csv")
    (project.folder / "plugs.csv").write_text(text, encoding="utf-8")
    return project.set("parameters", "lab", {"minerals": "quartz", **parameters})


def table(project, name):
    project.ran()
    return project.results.table(name)


def test_real_sandstones_from_the_command_line(tmp_path, data):
    project = plugs(tmp_path, "").set("plugs", str(data / "lab/sandstones_dry_saturated.csv"))
    assert command("run", tmp_path, "--direct").status == 0
    assert len(project.results.table("lab_plugs")) == 54
    ranking = project.results.table("lab_ranking").set_index(["METHOD", "PRESSURE"])
    assert set(ranking["FLAGGED"]) == {0}
    # These only keep the validation page true.
    overall = ranking.xs(40, level="PRESSURE")["VP_RMS"]
    assert overall[["muller_sahay", "biot", "brown_korringa"]].tolist() == approx(
        [0.010, 0.039, 0.064], abs=0.0005
    )
    # Gassmann's errors were computed apart from lithoflow.
    assert ranking.loc[("gassmann", 40), "VP_RMS"] == approx(0.041, abs=0.0005)
    assert ranking.loc[("gassmann", 5), "VP_RMS"] == approx(0.077, abs=0.0005)
    assert (ranking.loc["gassmann", "VP_BIAS"] < 0).all()


def test_picks_on_real_waveforms_keep_the_authors_order_and_differences(tmp_path, data):
    authors = {1000: 14.02, 4000: 13.06, 7000: 12.65, 8000: 12.60}
    waveforms = [
        {
            "file": str(data / f"lab/waveforms/NM8A-2087-4B_{psi}_PP_sat500_u1.csv"),
            **{"plug": "4B", "state": "saturated", "pressure": f"{psi} psi"},
        }
        for psi in authors
    ]
    project = plugs(tmp_path, "plug,length (mm)\n4B,52.55\n", p_delay=0).set("waveforms", waveforms)
    picks = table(project, "lab_picks")
    assert (np.diff(picks["TIME"]) < 0).all()
    for (a, b), (c, d) in combinations(zip(picks["TIME"], authors.values(), strict=True), 2):
        assert a - c == approx(b - d, abs=0.2)
    assert "doubtful" not in project.messages("warning")
    moduli = project.results.table("lab_moduli")
    assert list(moduli["VP"]) == approx(list(52550 / picks["TIME"]))
    assert list(moduli["VP_SD"] / moduli["VP"]) == approx(list(picks["TIME_SD"] / picks["TIME"]))


def test_demo_plugs_give_their_planted_and_printed_values(tmp_path):
    part = demo.write(tmp_path)
    project = Project(tmp_path, yaml.safe_load(part.top_level))
    project.set("parameters", yaml.safe_load(part.parameters))
    fits = table(project, "lab_fits").set_index("PLUG")
    found = project.results.table("lab_plugs").set_index("PLUG")
    for name, (porosity, n) in demo.PLANTED.items():
        assert fits.loc[name, "N"] == approx(n, abs=0.05)
        assert found.loc[name, ["POROSITY", "GRAIN_DENSITY", "TORTUOSITY"]].tolist() == approx(
            [porosity, 2.65, 1 / porosity], rel=3e-3
        )
    # 1.995 cm3/min of 1 cP through 5 cm by 11.34 cm2 under 2 bar, by hand.
    assert found.loc["SYNTHETIC-B", "PERM"] == approx(7.427, rel=1e-3)
    moduli = project.results.table("lab_moduli").groupby("PLUG").last()
    assert moduli.loc["TFG-15", ["YOUNG", "POISSON"]].tolist() == approx([74.77, 0.324], rel=1e-3)
    assert moduli.loc["SYNTHETIC-A", "SHEAR_CHANGE"] == approx(0, abs=0.005)
    ranking = project.results.table("lab_ranking")
    assert ranking.iloc[0][["METHOD", "RANK"]].tolist() == ["muller_sahay", 1]
    assert project.messages("warning") == ""


def test_a_pressure_is_predicted_without_its_own_measurement(tmp_path):
    def predicted(text):
        models = table(plugs(tmp_path, text), "lab_models")
        return models.loc[models["METHOD"] == "muller_sahay", "VP"].to_numpy()

    moved = predicted(WIDE) != predicted(WIDE.replace("3600", "3900"))
    assert moved.tolist() == [False, True, True]


def test_one_pressure_gets_an_n_but_no_rank_for_it(tmp_path):
    project = plugs(tmp_path, "".join(WIDE.splitlines(keepends=True)[:2]))
    ranks = table(project, "lab_ranking").groupby("METHOD")["RANK"].first()
    assert set(ranks.dropna().index) == {"gassmann", "biot"}
    assert project.results.table("lab_fits")["VP_RMS"][0] == approx(0, abs=1e-6)


def test_ranks_compare_the_same_measurements(tmp_path):
    text = "plug,tortuosity,porosity (%)" + WIDE.removeprefix("plug,porosity (%)").replace(
        "A,", "A,2,"
    )
    text += "B,0.6,20,2.12,10,3400,2150,4600,2050\nB,0.6,20,2.12,20,3500,2150,4600,2050\n"
    project = plugs(tmp_path, text)
    overall = table(project, "lab_ranking").head(4).set_index("METHOD")
    assert set(overall["COMPARED"]) == {3}
    assert overall.loc[["gassmann", "biot"], "SAMPLES"].tolist() == [5, 3]
    assert "B: a tortuosity below 1 is impossible" in project.messages("warning")


def test_surface_runs_from_the_dry_plug_to_the_prediction(tmp_path):
    project = plugs(tmp_path, WIDE)
    surface = table(project, "lab_saturation").query("METHOD == 'gassmann' and PRESSURE == 10")
    vp = surface.pivot(index="SW", columns="MIXING", values="VP")
    assert vp.loc[0].tolist() == approx([3400] * 3, abs=0.5)
    assert vp.loc[1].tolist() == approx([project.results.table("lab_models")["VP"][0]] * 3)
    assert vp.loc[0.9, "uniform"] < 3400 < vp.loc[0.9, "brie"] < vp.loc[0.9, "patchy"]


def test_a_plug_stiffer_than_its_mineral_is_flagged(tmp_path):
    project = plugs(tmp_path, WIDE, minerals="soft", moduli={"Soft": {"bulk": 12, "shear": 9}})
    models = table(project, "lab_models")
    assert models["VP"].isna().all()
    assert set(models["FLAG"]) == {"the dry plug is stiffer than this mineral allows"}
    assert "A: no candidate mineral gives a prediction" in project.messages("warning")


def test_manual_example_and_a_changed_waveform(tmp_path):
    (_, example), (_, text), (_, waveforms) = blocks(ROOT / "docs/lab.md")
    (tmp_path / "plugs.csv").write_text(text)
    project = Project(tmp_path, yaml.safe_load(example) | yaml.safe_load(waveforms))
    project.save()

    def record(file, *onsets):
        time = np.arange(0, 60, 0.02)
        trace = sum(np.sin(4 * (time - t)) * (time > t) * (time < t + np.pi) for t in onsets)
        np.savetxt(tmp_path / file, np.c_[time / 1e6, trace], header="time (s) volts")

    record("a_dry_p.csv", 24)
    record("a_dry_s.csv", 24, 42)
    assert list(table(project, "lab_picks")["TIME"]) == approx([24, 42], abs=0.03)
    assert len(project.results.table("lab_models")) == 2 * 4 * 4
    assert project.ran() == set()
    record("a_dry_p.csv", 25)
    assert table(project, "lab_picks")["VELOCITY"][0] == approx(50_000 / (25 - 9.8), rel=2e-3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3400", "3.4", "plugs.csv:2: '3.4' in column 'dry vp' is not within 100 to 10000 m/s"),
        (" (%)", "", "plugs.csv:2: '20' in column 'porosity' is not within"),
        ("A,20,2.12,20", "A,21,2.12,20", "plugs.csv:3: '21' in column 'porosity (%)' differs"),
        ("2.12,20", "2.12,10", "plugs.csv:3: plug A has two dry P readings at 10 MPa"),
        ("2.12,20", "2.12,", "plugs.csv:3: the empty cell in column 'pressure (MPa)'"),
        ("3400,2150", "2150,3400", "plugs.csv:2: plug A, dry at 10 MPa, has a Vp/Vs below 1.155"),
        ("dry vp", "vp", "does not say whether the plugs were dry or saturated"),
    ],
)
def test_a_wrong_table_is_refused_at_its_line(tmp_path, old, new, message):
    plugs(tmp_path, WIDE.replace(old, new))
    finished = command("run", tmp_path, "--direct")
    assert finished.status == 1
    assert message in " ".join(finished.out.split())


def test_dry_and_saturated_are_paired_by_effective_pressure(tmp_path):
    text = (
        "Amostra;Porosidade (%);Dry density;Estado;Confining pressure;Pore pressure (bar);Vp;Vs\n"
        "A;20;2,12;seca;10;;3400;2150\n;;;saturada;15;50;3600;2050\n"
    )
    models = table(plugs(tmp_path, text), "lab_models")
    assert models.loc[0, ["PRESSURE", "VP_MEASURED"]].tolist() == [10, 3600]


def test_times_without_a_delay_give_no_velocity(tmp_path):
    project = plugs(tmp_path, "plug,length (mm),dry p time (us)\nA,50,22\n")
    project.ran()
    assert "A: arrival times give no velocity without p_delay" in project.messages("warning")


def test_a_dry_rows_saturation_is_not_the_plugs(tmp_path):
    text = (
        "plug,porosity (%),dry density,state,sw (%),vp,vs\n"
        "A,20,2.12,Dry,0,3400,2150\nA,20,2.12,saturated,90,3600,2050\n"
    )
    assert list(table(plugs(tmp_path, text), "lab_plugs")["SW"]) == approx([0.9])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("A,20,", "A,0.2,", "A: the grain density is outside"),
        ("dry vp,dry vs,saturated vp", "saturated vp,dry vs,dry vp", "Are they swapped?"),
    ],
)
def test_a_possible_but_unlikely_plug_is_doubted(tmp_path, old, new, message):
    project = plugs(tmp_path, WIDE.replace(old, new).replace("3600", "3800"))
    project.ran()
    assert message in project.messages("warning")


def test_after_zero_leaves_out_what_precedes_the_trigger(tmp_path):
    time = np.arange(-20, 60, 0.02)
    trace = np.sin(4 * (time - 24)) * (time > 24) + 0.05 * (np.abs(time + 1) < 0.5)
    np.savetxt(tmp_path / "p.csv", np.c_[time, trace], header="us volts")
    waveform = {"file": "p.csv", "plug": "A", "state": "dry", "pressure": 5}
    project = plugs(tmp_path, "plug,length (mm)\nA,50\n", p_delay=0).set("waveforms", [waveform])
    project.ran()
    assert "is doubtful" in project.messages("warning")
    project.set("waveforms", [waveform | {"after": 0}])
    assert table(project, "lab_picks")["TIME"][0] == approx(24, abs=0.03)
    assert project.messages("warning").count("doubtful") == 0


def test_the_curves_of_n_follow_trovaos_equations(tmp_path):
    curves = table(plugs(tmp_path, WIDE, n_values=[0.2, 1, 1.4, 99]), "lab_n_curves")
    shear = 2.12 * np.array([2.15, 2.25, 2.35]) ** 2
    dry = 2.12 * np.array([3.4, 3.55, 3.7]) ** 2 - 4 / 3 * shear
    for n in (0.2, 1, 1.4):
        vp = 1000 * np.sqrt((demo._with_water(dry, 0.2, n) + 4 / 3 * shear) / 2.32)
        assert list(curves.query("N == @n")["VP"]) == approx(list(vp))
    assert curves.query("N == 99")["VP"].isna().tolist() == [True] * 3
    (fitted,) = set(curves[curves["FITTED"] == 1]["N"])
    assert fitted == Project(tmp_path).results.table("lab_fits")["N"][0]
