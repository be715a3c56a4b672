import numpy as np
import pytest
import yaml

from lithoflow.project.template_parameters import PARAMETERS
from tests.projects import Project, command

# Laranjeira (1991), Table 5: RHOB, neutron and total porosity in percent, lithotype.
TABLE_5 = [
    (2.51, 5.2, 8.1, "sandy_limestone"),
    (2.59, 4.6, 5.6, "sandy_limestone"),
    (2.60, 5.0, 5.5, "sandy_limestone"),
    (2.57, 8.5, 9.9, "limestone"),
    (2.55, 9.2, 10.9, "limestone"),
    (2.65, 7.8, 9.0, "dolomitic_limestone"),
    (2.57, 1.8, 4.9, "sandy_limestone"),
    (2.64, 1.1, 2.5, "sandy_limestone"),
    (2.67, 0.0, 1.0, "sandy_limestone"),
]
RULES = [{"name": "shale", "when": "GR > 75"}, {"name": "dense", "when": "RHOB > 2.6"}]


def well(folder, lithology, **curves):
    project = Project(folder).set("parameters", "lithology", lithology)
    project.add_curves("A", DEPTH=1000 + np.arange(len(next(iter(curves.values())))), **curves)
    return project


def names(project):
    return project.curves("A")["LITH"].fillna("missing").tolist()


def test_table_5_lithotypes_and_porosities(tmp_path):
    rhob, nphi, porosity, lithotypes = map(np.array, zip(*TABLE_5, strict=True))
    project = well(tmp_path, {"preset": "density_neutron"}, GR=[20] * 9, RHOB=rhob, NPHI=nphi / 100)
    project.set("parameters", "porosity", {"method": "mineral_pair"})
    assert names(project) == list(lithotypes)
    np.testing.assert_allclose(100 * project.curves("A")["PHIT"], porosity, atol=0.3)


def test_a_chosen_pair_against_the_example_of_figure_29(tmp_path):
    project = well(tmp_path, "on", RHOB=[2.55, 2.55], NPHI=[0.17, 0.17])
    project.set(
        "parameters", "porosity", {"method": "mineral_pair", "pair": ["calcite", "dolomite"]}
    )
    assert project.curves("A")["PHIE"][0] == pytest.approx(0.145, abs=0.0015)


@pytest.mark.parametrize(
    ("preset", "rows"),
    [
        ("density_neutron", {"shale": (40, 2.5, 0.2), "barite": (10, 2.85, 0.0)}),
        (
            "gamma_density",
            {
                "sandstone": (70, 2.3, 0.2),
                "siltstone": (80, 2.3, 0.2),
                "shale": (90, 2.4, 0.3),
                "carbonate": (40, 2.6, 0.1),
                "unidentified": (50, 2.4, 0.2),
            },
        ),
        (
            "carbonate_basement",
            {
                "limestone": (40, 2.4, 0.19),
                "dolomite": (40, 2.75, np.nan),
                "anhydrite": (10, 2.95, 0.0),
                "siltstone": (90, 2.4, 0.1),
                "basement": (120, 2.72, 0.05),
            },
        ),
    ],
)
def test_presets_follow_their_studies(tmp_path, preset, rows):
    gr, rhob, nphi = zip(*rows.values(), strict=True)
    assert names(well(tmp_path, {"preset": preset}, GR=gr, RHOB=rhob, NPHI=nphi)) == list(rows)


def test_first_match_wins_and_missing_stays_missing(tmp_path):
    gr, rhob = [90, 20, 20, np.nan, 90], [2.7, 2.7, 2.3, 2.7, np.nan]
    project = well(tmp_path, {"rules": RULES}, GR=gr, RHOB=rhob)
    assert names(project) == ["shale", "dense", "unidentified", "missing", "shale"]


def test_crossplots_of_limestone_do_not_depend_on_porosity(tmp_path):
    phi = np.array([0.02, 0.1, 0.25])
    rhob = 2.71 - 1.71 * phi
    pef = (13.77 * (1 - phi) + 0.398 * phi) * 1.0704 / (rhob + 0.1883)
    rule = {"name": "lime", "when": "abs(RHOMAA - 2.71) < 0.01"}
    project = well(tmp_path, {"rules": rule}, RHOB=rhob, NPHI=phi, DT=47.6 + 141.4 * phi, PEF=pef)
    found = project.curves("A")[["MN_M", "MN_N", "RHOMAA", "DTMAA", "UMAA"]]
    np.testing.assert_allclose(found, [[1.414 / 1.71, 1 / 1.71, 2.71, 47.6, 13.77]] * 3)
    assert names(project) == ["lime"] * 3


def test_parameters_by_lithology_and_within_a_zone(tmp_path):
    project = well(tmp_path, {"rules": RULES}, GR=[20] * 4, RHOB=[2.65, 2.4, 2.65, 2.4])
    project.set("wells", "A", "tops", {"Upper": 999, "Lower": 1001.5})
    project.set("lithologies", "dense", "porosity", {"matrix_density": 2.71})
    project.set("zones", "Lower", "lithologies", "dense", "porosity", {"matrix_density": 2.87})
    expected = [0.06 / 1.71, 0.25 / 1.65, 0.22 / 1.87, 0.25 / 1.65]
    np.testing.assert_allclose(project.curves("A")["PHIE"], expected)
    project.set("lithologies", "dense", "saturation", {"m": 2.3})
    assert {stage for _, stage in project.ran()} & {"lithology", "porosity"} == set()


def test_a_lithology_that_no_rule_gives_is_warned_of(tmp_path):
    project = well(tmp_path, {"rules": RULES}, GR=[20, 20], RHOB=[2.65, 2.4])
    project.set("lithologies", "dens", "porosity", {"matrix_density": 2.71}).ran()
    assert "no rule gives the lithology 'dens'" in project.messages("warning")
    assert "Did you mean 'dense'" in project.messages("warning")


@pytest.mark.parametrize(
    ("section", "settings", "message"),
    [
        ("lithology", {"rules": [{"name": "x"}]}, "needs the key 'when'"),
        ("lithology", {"rules": [{"name": "x", "when": "GR + 1"}]}, "a condition is needed"),
        ("porosity", {"method": "mineral_pair", "pair": ["calcite"]}, "takes two minerals"),
        ("porosity", {"pair": ["calcite", "dolomit"]}, "Did you mean 'dolomite'"),
    ],
)
def test_wrong_settings_are_refused(tmp_path, section, settings, message):
    well(tmp_path, "on", GR=[1, 2]).set("parameters", section, settings)
    finished = command("plan", tmp_path)
    assert finished.status == 2
    assert message in " ".join(finished.err.split())


@pytest.mark.parametrize(
    ("section", "key", "value", "curve"),
    [("porosity", "matrix_density", 2.66, "RHOMA"), ("saturation", "rw", 0.08, "RW")],
)
def test_one_lithology_has_its_value_and_the_rest_their_zones_estimate(
    tmp_path, section, key, value, curve
):
    project = Project(tmp_path, yaml.safe_load(PARAMETERS))
    project.add_synthetic("A", 0)
    rules = [{"name": "sand", "when": "GR < 70"}, {"name": "shale", "when": "GR >= 70"}]
    project.set("parameters", "lithology", {"rules": rules})
    curves = project.set("lithologies", "shale", section, key, value).curves("A")
    shale = curves["LITH"] == "shale"
    assert set(curves[curve][shale]) == {value}
    assert curves[curve][~shale].notna().all()
    assert value not in set(curves[curve][~shale])
