"""Settling series, several meters and long surveys. Expected values are planted, or printed."""

import io
import re

import numpy as np
import pandas as pd
import pytest
import yaml

from lithoflow.demo import synthetic_gravity as made
from lithoflow.science.gravity.tide import longman
from tests.tasks.gravity.test_stages import DEPTH, GRAVITY, densities, reduced, surveyed, table

VISITS = made.visit(GRAVITY, 1, noise=0)

# Table 4.2 of Gonçalves (1992): depth, hour, minutes, counts less 1600, and the final reading.
PRINTED = [
    (109, 1, [54, 55, 56, 57], [34.937, 34.960, 34.977, 34.994], 34.973),
    (630, 5, [19, 20, 21, 22, 23], [100.144, 100.166, 100.186, 100.218, 100.219], 100.192),
    (
        294,
        6,
        [58, 59, 60, 60, 61, 62, 63],
        [58.831, 58.872, 58.894, 58.910, 58.921, 58.930, 58.940],
        58.940,
    ),
]


def failure(project):
    (failed,) = (stage for stage in project.run().stages if stage.status == "failed")
    return failed.reason


@pytest.mark.parametrize(
    ("method", "minutes"), [("exponential", []), ("last", [6]), ("mean", [4, 5, 6])]
)
def test_a_series_gives_its_final_reading(tmp_path, method, minutes):
    samples = VISITS.settling(0, noise=0)
    short = VISITS.reading - samples.reading[::7]
    left = np.mean(np.exp(-np.array(minutes) / 1.5)) if minutes else 0
    project = surveyed(tmp_path, samples.text(DEPTH), settling=method)
    found = table(project, "gravity_readings")["READING"].to_numpy()
    assert found == pytest.approx(VISITS.reading - short * left, abs=2e-4)
    first = project.results.table("gravity_samples").query("ELAPSED == 0")["OFFSET"].to_numpy()
    assert first == pytest.approx(short * (left - 1), abs=3e-4)
    assert "had not settled" not in project.messages("warning")


def test_the_printed_series_come_near_their_final_readings_and_are_doubted(tmp_path):
    rows = "".join(
        f"{depth},1990-11-12 {hour + minute // 60:02}:{minute % 60:02}Z,{count}\n"
        for depth, hour, minutes, counts, _ in PRINTED
        for minute, count in zip(minutes, counts, strict=True)
    )
    project = surveyed(tmp_path, "depth (m),time,gravity (mGal)\n" + rows, settling="mean")
    found = table(project, "gravity_readings")["READING"].tolist()
    assert found == pytest.approx([row[-1] for row in PRINTED], abs=0.016)
    assert "series had not settled" in project.messages("warning")
    assert "or set settling" in failure(project.set("parameters", "gravity", "settling", "none"))


def test_a_series_that_never_levels_off_is_named_until_an_edit_replaces_it(tmp_path):
    samples = VISITS.settling(0)
    samples.reading[7:14] = VISITS.reading[1] + 0.03 * np.arange(-6, 1)
    (project := surveyed(tmp_path, samples.text(DEPTH), settling="exponential")).ran()
    assert re.search(r"1 of 31 series had not settled.*station 2", project.messages("warning"))
    edit = {"station": 2, "reading": float(VISITS.reading[1]), "reason": "by eye"}
    assert densities(project.set("wells", "W", "gravity", "edits", [edit])) == pytest.approx(
        2.4, abs=0.01
    )
    assert not project.messages("warning")


def two_meters(step=0.0):
    """A reads the upper 13 stations, and at the same times B, of scale 1.02, the lower 13."""
    parts = []
    for name, first, factor in (("A", 0, 1.0), ("B", 8, 1.02)):
        visits = made.visit(GRAVITY[first : first + 13] - 40 * first, 1, noise=0)
        noise = np.random.default_rng(first).normal(0, 0.001, 19)
        read = visits.reading / factor + noise + step * (np.arange(19) >= 11) * (name == "A")
        text = visits._replace(reading=read).text(DEPTH[first:], name)
        parts.append(pd.read_csv(io.StringIO(text), comment="#"))
    return pd.concat(parts).sort_values("time").to_csv(index=False)


A = {"scale_factor": 1}
TIE = [{"reading": 100, "gravity": 0}, {"reading": 200, "gravity": 102}]


@pytest.mark.parametrize("scale", [{"scale_factor": 1.02}, {"tie": TIE}, {"fit": True}])
def test_each_meter_has_its_own_scale(tmp_path, scale):
    project = surveyed(tmp_path, two_meters(), meters={"A": A, "B": scale})
    assert densities(project) == pytest.approx([2.4] * 20, abs=0.005)
    assert not project.messages("warning")
    if "fit" in scale:
        found = re.search(r"fitted as (\S+) \+- (\S+)\.", project.messages("info"))
        assert abs(float(found[1]) - 1.02) < 2 * float(found[2]) < 0.002


def test_each_meter_has_its_own_table(tmp_path):
    meters = {name: {"calibration": f"{name}.csv", **A} for name in "AB"}
    for name, top in (("A", 2000), ("B", 2040)):
        (tmp_path / f"{name}.csv").write_text(f"counter,mGal\n0,0\n2000,{top}\n")
    project = surveyed(tmp_path, two_meters().replace("gravity (mGal)", "counter"), meters=meters)
    assert densities(project) == pytest.approx(2.4, abs=0.005)


def test_the_edit_suggested_for_one_meter_leaves_the_other_alone(tmp_path):
    project = surveyed(tmp_path, two_meters(0.5), meters={"A": A, "B": {"scale_factor": 1.02}})
    (text,) = table(project, "gravity_checks")["TEXT"]
    project.set("wells", "W", "gravity", "edits", [yaml.safe_load(re.search(r"\{.*\}", text)[0])])
    edited = table(project, "gravity_readings").dropna(subset="EDITS")
    assert set(edited["METER"]) == {"A"}
    assert densities(project) == pytest.approx(2.4, abs=0.01)


@pytest.mark.parametrize(
    ("meters", "message"),
    [
        ({"A": A}, "meter B is not among meters (A)"),
        ({"A": {"fit": True}, "B": {"fit": True}}, "no sure scale factor"),
    ],
)
def test_a_meter_without_a_scale_is_refused(tmp_path, meters, message):
    assert message in failure(surveyed(tmp_path, two_meters(), meters=meters))


def test_meters_and_their_column_are_not_passed_over_in_silence(tmp_path):
    (project := surveyed(tmp_path, meters={"A": A})).ran()
    assert "no column for meter" in project.messages("warning")
    (project := surveyed(tmp_path, VISITS.text(DEPTH, "A").replace("A,", "B,", 1))).ran()
    assert "names several meters" in project.messages("warning")


def test_a_survey_of_10_000_readings_gives_its_density_and_its_one_blunder(tmp_path):
    depth, station = 500 + 10.0 * np.arange(200), np.arange(10_000) % 200
    time = np.datetime64("2020-03-01", "s") + 60 * np.arange(10_000)
    read = made.gravity_in_beds(depth, np.full(199, 2.4))[station] + np.linspace(0, 1, 10_000)
    read -= longman(time, latitude=made.LATITUDE, longitude=made.LONGITUDE)
    read += np.random.default_rng(0).normal(0, 0.005, 10_000) + 0.1 * (np.arange(10_000) == 7777)
    project = surveyed(tmp_path, made.Visits(station, time, read).text(depth))
    assert densities(project) == pytest.approx([2.4] * 199, abs=0.005)
    (finding,) = project.results.table("gravity_checks").itertuples()
    assert ("blunder", time[7777]) == (finding.KIND, finding.TIME)


def test_conductivity_is_the_mean_of_one_over_rt(tmp_path):
    project = reduced(tmp_path, GRAVITY)
    depth = np.arange(499.75, 701, 0.5)
    project.add_curves("W", DEPTH=depth, RHOB=2.4, RT=np.resize([2.0, 10.0], len(depth)))
    project.set("wells", "W", "gravity", {"file": "g.csv", "reduced": True})
    assert table(project, "gravity_comparison")["CONDUCTIVITY"].to_numpy() == pytest.approx(0.3)


@pytest.mark.parametrize(("method", "place"), [("exponential", 17), ("mean", 19)])
def test_a_stray_sample_that_moves_a_reading_is_named(tmp_path, method, place):
    samples = VISITS.settling(0)
    samples.reading[place] += 0.5
    (project := surveyed(tmp_path, samples.text(DEPTH), settling=method)).ran()
    assert re.search(r"stray sample.*station 3", project.messages("warning"))


@pytest.mark.parametrize("keys", [{}, {"settling": "last", "settling_gap": "0.5 min"}])
def test_samples_that_are_taken_as_final_readings_are_doubted(tmp_path, keys):
    (project := surveyed(tmp_path, VISITS.settling(0).text(DEPTH), **keys)).ran()
    assert "217 readings are from only 31 visits" in project.messages("warning")
