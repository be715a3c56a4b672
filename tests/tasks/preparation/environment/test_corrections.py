"""Expected values are worked by hand from the forms on the methods page, or planted."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lithoflow
from lithoflow.demo.parts import shaly_sand
from tests.projects import command
from tests.tasks.preparation.environment.wells import LOGS, REFERENCE, well

NEUTRON = ["hole_size", "mudcake", "mud_weight", "temperature", "pressure"]
NEUTRON += ["mud_salinity", "formation_salinity"]
HOLE = ["hole_size", "mud_weight"]


@pytest.mark.parametrize("tool", ["induction", "laterolog"])
def test_every_correction_is_zero_at_reference_conditions(tmp_path, tool):
    settings = {"gamma_ray": HOLE, "neutron": NEUTRON, "density": HOLE}
    settings |= {tool: ["borehole", "invasion"], "micro_resistivity": "mudcake"}
    settings |= {"pressure": 0, "mud_salinity": 0, "salinity": 0}
    project = well(tmp_path, REFERENCE | settings)
    curves = project.curves("A")
    for name, value in LOGS.items():
        assert_allclose(curves[name], value, rtol=1e-9)
    assert len(project.results.table("corrections")) == 6
    assert project.messages("warning") == ""


def test_nothing_is_corrected_unless_it_is_named(tmp_path):
    curves = well(tmp_path, REFERENCE | {"mud_weight": 14}, CALI=14).curves("A")
    assert not curves.filter(like="_RAW").size


@pytest.mark.parametrize(
    ("settings", "logs", "curve", "expected"),
    [
        ({"gamma_ray": HOLE, "mud_weight": 12}, {"CALI": 10}, "GR", 151.67),
        ({"gamma_ray": "hole_size", "mud_weight": 12}, {"CALI": 10}, "GR", 110),
        ({"gamma_ray": "mud_weight", "mud_weight": 12}, {"CALI": 10}, "GR", 127.78),
        ({"gamma_ray": HOLE}, {"CALI": 6}, "GR", 90),
        ({"gamma_ray": HOLE, "gamma_ray_hole_size": 0.03}, {"CALI": 10}, "GR", 106),
        ({"gamma_ray": HOLE, "gamma_ray_tool_diameter": 2, "mud_weight": 9.3454}, {}, "GR", 111.4),
        ({"neutron": "hole_size"}, {"CALI": 12}, "NPHI", 0.32),
        ({"neutron": "hole_size", "neutron_hole_size": -0.025}, {"CALI": 12}, "NPHI", 0.306),
        ({"neutron": "hole_size"}, {"CALI": 12, "NPHI": -0.01}, "NPHI", -0.01),
        ({"neutron": "mudcake"}, {"CALI": 7}, "NPHI", 0.3366),
        ({"neutron": "mud_weight", "mud_weight": 12.3454}, {}, "NPHI", 0.3468),
        ({"neutron": "temperature"}, {"temperature": "147 degF"}, "NPHI", 0.374),
        ({"neutron": "pressure"}, {}, "NPHI", 0.33733),
        ({"neutron": "mud_salinity", "mud_salinity": "100 kppm"}, {}, "NPHI", 0.3468),
        ({"neutron": "formation_salinity", "salinity": 100_000}, {}, "NPHI", 0.3196),
        ({"neutron": ["hole_size", "pressure"], "pressure": 50}, {"CALI": 12}, "NPHI", 0.3064),
        ({"density": HOLE, "mud_weight": "1.4 g/cm3"}, {"CALI": 13}, "RHOB", 2.41),
        ({"induction": "borehole", "rm": 0.1}, {"CALI": 18}, "RT", 0.999 / 0.04),
        ({"induction": "borehole", "rm": 0.25}, {"CALI": 18}, "RMED", 0.995 / 0.03),
        ({"laterolog": "borehole"}, {"CALI": 18}, "RT", 19.9 / 0.9),
        ({"laterolog": "borehole"}, {"CALI": 18}, "RSHAL", 19.8 / 0.8),
        ({"laterolog": "invasion"}, {"RSHAL": 10}, "RT", 15.9 / 0.59),
        ({"induction": "invasion"}, {"RMED": 35}, "RT", 0.65 / 0.04),
        ({"induction": "invasion", "flushed_share": 0.2}, {"RXO": 50}, "RT", 0.8 / 0.046),
        ({"micro_resistivity": "mudcake", "rmc": 2}, {"CALI": 7}, "RXO", 19.7 / 0.85),
    ],
)
def test_worked_values(tmp_path, settings, logs, curve, expected):
    curves = well(tmp_path, REFERENCE | settings, **logs).curves("A")
    assert_allclose(curves[curve], expected, rtol=1e-4)
    assert_allclose(curves[f"{curve}_RAW"], (LOGS | logs)[curve])


def test_planted_rt_is_recovered_through_borehole_and_invasion(tmp_path):
    rt, rxo, rm = 50, 5, 0.1
    deep, shallow = (share * rxo + (1 - share) * rt for share in (0.205, 0.5))
    logs = {"RT": 0.04 * rm + 0.96 * deep, "RSHAL": 0.08 * rm + 0.92 * shallow, "CALI": 12}
    settings = {"laterolog": ["invasion", "borehole"], "rm": rm}
    assert_allclose(well(tmp_path, REFERENCE | settings, **logs).curves("A")["RT"], rt)


def test_a_runaway_resistivity_is_missing_and_one_without_its_companion_is_kept(tmp_path):
    project = well(tmp_path, {"induction": "invasion"}, RMED=[20, 7.1, 5, np.nan])
    assert_allclose(project.curves("A")["RT"], [20, np.nan, np.nan, 20])
    assert "RT is left missing at 2 depths" in project.messages("warning")
    assert "not corrected for invasion at 1 of 4 depths" in project.messages("warning")


def test_an_effect_without_its_input_is_left_out_with_a_warning(tmp_path):
    project = well(tmp_path, {"gamma_ray": HOLE, "bit_size": 12}, CALI=[10, 10, np.nan, 10])
    assert_allclose(project.curves("A")["GR"], [110, 110, 120, 110])
    assert "GR is not corrected for mud_weight" in project.messages("warning")
    assert "bit size at 1 depths" in project.messages("assumed")


def test_a_closed_caliper_is_not_mudcake(tmp_path):
    settings = REFERENCE | {"micro_resistivity": "mudcake", "rmc": 2}
    project = well(tmp_path, settings, CALI=[8, 8, 5, 8])
    assert_allclose(project.curves("A")["RXO"], 20)
    assert "MUDCAKE is left missing at 1 depths" in project.messages("warning")


def test_a_correction_in_one_zone_leaves_the_others(tmp_path):
    project = well(tmp_path, {}, CALI=10).set("parameters", "environment", None)
    project.set("wells", "A", "tops", {"Upper": 1000, "Lower": 1002})
    project.set("zones", "Lower", "environment", {"gamma_ray": "hole_size"})
    assert_allclose(project.curves("A")["GR"], [100, 100, 110, 110])
    row = project.results.table("corrections").iloc[0]
    assert_allclose(list(row[["SAMPLES", "MEDIAN_CHANGE"]]), [2, 10])


def test_raw_is_the_log_as_read_after_two_stages_change_it(tmp_path):
    project = well(tmp_path, {"gamma_ray": "hole_size", "bit_size": 8}, CALI=[10, 10, 14, 10])
    curves = project.set("parameters", "quality", {"exclude": "bad_hole"}).curves("A")
    assert_allclose(curves["GR"], [110, 110, np.nan, 110])
    assert_allclose(curves["GR_RAW"], 100)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"induction": "borehole", "laterolog": "borehole"}, "not both"),
        ({"density": "mud_weight"}, "through hole_size"),
        ({"neutron": "salinity"}, "Did you mean"),
        ({"rm": 0.5}, "rm needs rm_temperature"),
        ({"rmf": "0.75 * RM", "rmf_temperature": "TEMP"}, "rmf cannot use RM"),
        ({"mud_salinity": 3.5}, "mud_salinity is in ppm"),
        ({"mud_weight": 1.2}, "6 to 25 lb/gal"),
        ({"ions": {"Sr": 5}}, "Sr needs an entry in multipliers"),
        ({"ions": {"Ca": 5, "Ca++": 5}}, "twice"),
        ({"ions": {"Ca": 5}, "multipliers": {"Cq": 1}}, "Cq"),
    ],
)
def test_wrong_settings_are_refused(tmp_path, settings, words):
    with pytest.raises(lithoflow.InputError, match=words):
        well(tmp_path, settings).run()


def test_the_manuals_example_runs(tmp_path):
    page = (Path(__file__).parents[4] / "docs/corrections.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S))
    shaly_sand.write(tmp_path)
    (tmp_path / "lithoflow.yaml").write_text(blocks["yaml"])
    (tmp_path / "neutron.csv").write_text(blocks["csv"])
    assert command("run", tmp_path, "--direct", "--workers", 1).status == 0
    curves = lithoflow.read_results(tmp_path).curves("SYNTHETIC-1")
    assert {"GR_RAW", "NPHI_RAW", "RT_RAW", "SXO"} <= set(curves)
    assert_allclose(curves["SALINITY"], 20_000 + 33_000 + 0.9 * 1200)
