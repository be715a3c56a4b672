import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose
from pytest import approx

from lithoflow.errors import ProjectError
from lithoflow.science import poroelasticity
from tests.projects import Project, command, planted_project
from tests.test_docs import ROOT, blocks

# Peers' Batzle-Wang values at 80 degC and 30 MPa, as modulus and density.
BRINE, OIL = (1.019787 * 1.656391**2, 1.019787), (0.822593, 0.719954)


def sand(fluid, porosity=0.2, dry=12, mineral=37):
    """Vp, Vs and density of a quartz frame with a shear modulus of 10 GPa."""
    bulk = poroelasticity.gassmann(dry, mineral=mineral, fluid=fluid[0], porosity=porosity)
    density = 2.65 * (1 - porosity) + porosity * fluid[1]
    return 1000 * np.sqrt((bulk + 40 / 3) / density), 1000 * np.sqrt(10 / density), density


@pytest.fixture
def project(tmp_path):
    """Oil sand, water sand, shale, a tight streak, an impossibly soft sand, and a gap."""
    oil, wet = sand(OIL), sand(BRINE)
    vp, vs, density = np.array([oil, wet, oil, oil, (1500, 1000, 2.3), (np.nan, 2000, 2.3)]).T
    project = Project(tmp_path)
    project.add_curves(
        "A",
        DEPTH=np.arange(2000.0, 2006),
        DT=304_800 / vp,
        DTS=304_800 / vs,
        RHOB=density,
        CLAYS=[0, 0, 0.7, 0, 0, 0],
        PORES=[0.2, 0.2, 0.2, 0.02, 0.2, 0.2],
        WATER=[0, 1, 0, 0, 0, 0],
    )
    substitution = {"porosity": "PORES", "sw": "WATER", "pressure": 30, "salinity": 50_000}
    return project.set(
        "parameters",
        {
            "temperature": {"value": 80},
            "shale": {"formula": "CLAYS"},
            "fluid_substitution": substitution,
        },
    )


def change(project, **keys):
    for key, value in keys.items():
        project.set("parameters", "fluid_substitution", key, value)
    return project.curves("A")


def test_oil_to_brine_and_back_gives_the_planted_sands(project):
    curves = change(project, scenarios={"wet": "brine", "full": {"fluid": "oil", "sw": 0}})
    for name, fluid in (("WET", BRINE), ("FULL", OIL)):
        found = curves.loc[:1, [f"FS_{key}_{name}" for key in ("VP", "VS", "RHOB", "AI", "VPVS")]]
        vp, vs, density = sand(fluid)
        assert_allclose(found, [[vp, vs, density, vp * density, vp / vs]] * 2, 1e-6)
    assert list(curves["FS_KDRY"][:2]) == approx([12, 12], rel=1e-5)


def test_unsuitable_samples_are_flagged_counted_and_missing(project):
    curves = change(project, scenarios="brine")
    assert list(curves["FS_FLAG"].fillna("")) == ["", "", "shaly", "tight", "impossible", "no data"]
    assert curves["FS_VP_BRINE"][2:].isna().all()
    assert curves["FS_KDRY"][4] < 0
    row = project.results.table("fluid_substitution").iloc[0]
    assert row[["SUBSTITUTED", "SHALY", "TIGHT", "IMPOSSIBLE", "NO_DATA"]].tolist() == [
        2,
        1,
        1,
        1,
        1,
    ]
    oil, wet = sand(OIL)[2], sand(BRINE)[2]
    assert row["RHOB_CHANGE"] == approx(2 * wet / (oil + wet) - 1, rel=1e-4)
    assert "impossible dry modulus" in project.messages("warning")


def test_keep_logs_fills_only_shaly_and_tight_rock(project):
    curves = change(project, keep_logs=True)
    assert list(curves["FS_VP_GAS"][2:4]) == list(curves["FS_VP"][2:4])
    assert curves["FS_VP_GAS"][4:].isna().all()


@pytest.mark.parametrize(
    ("method", "key", "limit", "other"),
    [
        ("biot", "tortuosity", 10_000, 1.5),
        ("brown_korringa", "pore_modulus", 37, 10),
        ("muller_sahay", "n", 1, 3),
    ],
)
def test_each_model_takes_its_parameter(project, method, key, limit, other):
    gassmann = approx(sand(BRINE)[0], rel=1e-5)
    assert change(project, method=method, **{key: limit})["FS_VP_BRINE"][0] == gassmann
    assert change(project, **{key: other})["FS_VP_BRINE"][0] != gassmann


def test_mixing_orders_a_little_gas(project):
    fizz = {"fizz": {"fluid": "gas", "sw": 0.9}}
    uniform, brie, patchy = (
        change(project, scenarios=fizz, mixing=mixing)["FS_VP_FIZZ"][1]
        for mixing in ("uniform", "brie", "patchy")
    )
    assert uniform < brie < patchy < sand(BRINE)[0]


def test_a_gap_in_the_shear_log_is_estimated_and_marked(project):
    vp = sand(BRINE)[0]
    del project.data["wells"]
    logs = {"DT": 304_800 / vp, "DTS": [150, np.nan], "RHOB": 2.32}
    project.add_curves("A", DEPTH=[2000, 2001], **logs, CLAYS=0, PORES=0.2, WATER=1)
    curves = project.curves("A")
    assert list(curves["FS_ESTIMATED"]) == [False, True]
    assert list(curves["FS_VS"]) == approx([2032, 0.80416 * vp - 855.88])
    assert "Greenberg-Castagna at 1 depths" in project.messages("assumed")


def test_the_matrix_follows_porosity(project):
    project.set("parameters", "porosity", {"matrix_density": 2.71}).ran()
    assert "the solid is calcite" in project.messages("assumed")


def test_manual_example_with_and_without_mineral_volumes(tmp_path):
    project = planted_project(tmp_path, ["A"])
    example = yaml.safe_load(blocks(ROOT / "docs/fluid-substitution.md")[0][1])["parameters"]
    before = change(project, **example["fluid_substitution"])
    done = before[before["FS_FLAG"].isna()]
    assert len(done) > 100
    assert (done["FS_RHOB_SWEPT"] >= done["RHOB"] - 1e-12).all()
    assert "with no mineral volumes" in project.messages("assumed")

    after = project.set("parameters", "minerals", {"preset": "namorado"}).curves("A")
    assert "with no mineral volumes" not in project.messages("assumed")
    row = after[after["FS_FLAG"].isna() & (after["SW"] == 1)].iloc[0]
    shares = row[["V_QUARTZ", "V_FELDSPAR", "V_CALCITE", "V_CLAY"]].to_numpy(float)
    shares, moduli = shares / shares.sum(), np.array([37, 37.5, 76.8, 21])
    hill = (shares @ moduli + 1 / (shares @ (1 / moduli))) / 2
    solids = {
        "quartz": {"bulk": float(hill), "shear": 44},
        "clay": {"bulk": float(hill), "shear": 7},
    }
    project.set("parameters", "minerals", None)
    alone = change(project, moduli=solids, max_shale=1)
    assert alone["FS_KDRY"][row.name] == approx(row["FS_KDRY"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "muller_sahay"}, "muller_sahay needs n"),
        ({"scenarios": {"my gas": "gas"}}, "cannot be part of a curve's name"),
        ({"scenarios": {"a": {"fluid": "brine", "sw": 0.5}}}, "the fluid is the hydrocarbon"),
        ({"salinity": 35}, "salinity is in ppm"),
        ({"scenarios": ["steam"]}, "'steam' is not a choice"),
    ],
)
def test_wrong_parameters_are_refused(project, keys, message):
    with pytest.raises(ProjectError, match=message):
        change(project, **keys)


REAL_WELLS = {
    "qsi": """
        logs: ${LITHOFLOW_DATA}/lab/qsi_well2.csv
        tops: {Oil sand: [2154, 2184]}
        parameters:
          ingest: {units: {DEPTH: m, VP: m/s, VS: m/s}}
          shale: {formula: VSH_IN}
          fluid_substitution: {scenarios: brine, porosity: PHI, sw: SW_IN, salinity: 80000}
        """,
    "F-14": """
        logs: ${LITHOFLOW_DATA}/volve/F-14_logs.dlis
        survey: ${LITHOFLOW_DATA}/volve/F-14_survey.txt
        datum_elevation: 54.9 m
        tops: {Oil sand: [3000.6, 3208.3]}
        parameters:
          temperature: {value: 111 degC, at_tvdss: 2800 m, gradient: 26 degC/km}
          shale: {gr_clean: 16, gr_shale: 120}
          porosity: {fluid_density: 0.9}
          saturation: {rw: 0.07, rw_temperature: 20 degC}
          fluid_substitution: {scenarios: brine}
        """,
}


@pytest.mark.parametrize(("well", "sw"), [("qsi", "SW_IN"), ("F-14", "SW")])
def test_oil_to_brine_in_real_wells(tmp_path, data, monkeypatch, well, sw):
    monkeypatch.setenv("LITHOFLOW_DATA", str(data))
    project = Project(tmp_path).set("wells", well, yaml.safe_load(REAL_WELLS[well]))
    assert command("run", tmp_path, "--direct").status == 0
    curves = project.results.curves(well).dropna(subset=["FS_VP_BRINE", "FS_VS", "RHOB"])
    oil = curves[(curves["ZONE"] == "Oil sand") & (curves[sw] < 0.6)]
    water = curves[curves[sw] == 1]
    assert min(len(oil), len(water)) > 100
    assert (oil["FS_RHOB_BRINE"] > oil["RHOB"]).all()
    assert oil["FS_VP_BRINE"].mean() > oil["FS_VP"].mean()
    shear = curves["RHOB"] * curves["FS_VS"] ** 2
    assert_allclose(curves["FS_RHOB_BRINE"] * curves["FS_VS_BRINE"] ** 2, shear, 1e-12)
    logged = water[["FS_VP", "FS_VS", "RHOB"]].to_numpy()
    assert (water[["FS_VP_BRINE", "FS_VS_BRINE", "FS_RHOB_BRINE"]].to_numpy() == logged).all()


def test_a_fitted_matrix_density_chooses_the_mineral_of_each_rock(project):
    project.set("parameters", "fluid_substitution", "matrix", "limestone")
    calcite = project.curves("A")["FS_KDRY"]
    project.set("parameters", "fluid_substitution", "matrix", "sandstone")
    quartz = project.curves("A")["FS_KDRY"]
    project.set("parameters", "fluid_substitution", "matrix", None)
    # With nothing to fit, each lithology falls back to the density of the matrix that it names.
    rules = [{"name": "limestone", "when": "WATER > 0.5"}, {"name": "sand", "when": "WATER < 0.5"}]
    project.set("parameters", "lithology", {"rules": rules})
    curves = project.set("parameters", "porosity", {"matrix_density": "auto"}).curves("A")
    assert list(curves["RHOMA"][:2]) == [2.65, 2.71]
    assert list(curves["FS_KDRY"][:2]) == approx([quartz[0], calcite[1]])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "muller_sahay", "n": 20}, "for the fluid in place, at 1 depths n is above"),
        ({"method": "brown_korringa", "pore_modulus": 2.9}, "pore_modulus is near or below"),
    ],
)
def test_a_parameter_that_leaves_no_result_is_named(project, keys, message):
    change(project, **keys)
    assert message in project.messages("warning")


def test_shale_volume_is_a_share_of_the_rock_and_not_of_the_solid(project):
    """With 20 % pores and 20 % shale, a quarter of the solid is clay."""
    mineral = (0.75 * 37 + 0.25 * 21 + 1 / (0.75 / 37 + 0.25 / 21)) / 2
    (vp, vs, density), wet = sand(OIL, mineral=mineral), sand(BRINE, mineral=mineral)
    logs = {"DT": 304_800 / vp, "DTS": 304_800 / vs, "RHOB": density}
    project.add_curves("A", DEPTH=[2000, 2001], **logs, CLAYS=0.2, PORES=0.2, WATER=0)
    assert_allclose(change(project, scenarios={"wet": "brine"})["FS_VP_WET"], wet[0], rtol=1e-5)


def given(fluid, **more):
    return {"modulus": fluid[0], "density": fluid[1], **more}


def test_a_given_fluid_gives_the_peers_gassmann_modulus(project):
    water = {"modulus": "2250 MPa", "density": "1000 kg/m3"}
    curves = change(
        project, fluids={"fresh": water}, scenarios={"new": {"fluid": "fresh", "sw": 0}}
    )
    vp, density = curves["FS_VP_NEW"][:2] / 1000, curves["FS_RHOB_NEW"][:2]
    assert list(density) == approx([2.32] * 2)
    assert list(density * vp**2 - 40 / 3) == approx([16.4870772] * 2, rel=1e-5)


def test_with_every_fluid_given_the_conditions_do_not_matter(project):
    fluids = {"brine": given(BRINE), "crude": given(OIL)}
    curves = change(project, fluids=fluids, hydrocarbon="crude", scenarios="brine")
    assert list(curves["FS_VP_BRINE"][:2]) == approx([sand(BRINE)[0]] * 2, rel=1e-9)
    assert curves["FS_PRESSURE"].isna().all()
    project.set("parameters", "temperature", "value", 20)
    assert ("A", "fluid_substitution") not in project.ran()


@pytest.mark.parametrize(
    ("phase", "bulk"),
    [("gas", (BRINE[0] - 0.08) / 8 + 0.08), ("liquid", 2 / (1 / BRINE[0] + 1 / 0.08))],
)
def test_brie_follows_the_phase_of_a_given_fluid(project, phase, bulk):
    fluids, half = {"co2": given((0.08, 0.65), phase=phase)}, {"fluid": "co2", "sw": 0.5}
    curves = change(project, mixing="brie", fluids=fluids, scenarios={"half": half})
    assert curves["FS_VP_HALF"][1] == approx(sand((bulk, (BRINE[1] + 0.65) / 2))[0], rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"scenarios": ["co2"]}, "give it as in 'fluids: {co2: "),
        ({"hydrocarbon": "gaz"}, "Did you mean 'gas'"),
        ({"hydrocarbon": "brine"}, "write 'sw: 1'"),
        ({"fluids": {"oil": given((820, 0.7))}}, "modulus"),
        ({"fluids": {"gas": given((8, 0.05))}}, "too fast for a fluid"),
        ({"fluids": {"Brine": given(BRINE)}}, "call it 'brine'"),
        ({"fluids": {"water": given(BRINE)}}, "call it 'brine'"),
        ({"fluids": {"x": given(OIL)}, "hydrocarbon": "x", "mixing": "brie"}, "phase of x"),
    ],
)
def test_a_wrong_fluid_is_explained(project, keys, message):
    with pytest.raises(ProjectError, match=message):
        change(project, **keys)


def test_a_zones_fluids_do_not_drop_the_given_brine_in_silence(project):
    project.set("wells", "A", "tops", {"Upper": 2000, "Lower": 2001})
    project.set("zones", "Upper", "fluid_substitution", "fluids", {"oil": given(OIL)})
    change(project, fluids={"brine": given(BRINE)}, scenarios="brine")
    assert project.messages("warning").count("To keep the given brine") == 1
