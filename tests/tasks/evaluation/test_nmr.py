"""NMR from the project file: against planted distributions, and against two vendors."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lithoflow.errors import ProjectError
from tests.projects import Project, command
from tests.report.pages import build, log
from tests.tapes import dlis_bytes, logical_file
from tests.tasks.evaluation.cored import example

DEPTH = 1000 + np.arange(40) / 2
NMR = {"bins": "B", "edges": [0.3, 3, 30, 300, 3000], "cutoff": 30}
BINS = np.array([0.03, 0.05, 0.08, 0.04])
T2LM = 0.3 * 10 ** (BINS @ [0.5, 1.5, 2.5, 3.5] / 0.2)


def project_of(folder, bins=BINS, unit="v/v", nmr=NMR, **curves):
    """One well, whose bins B1 to B4 and other curves are in ``unit`` unless they are standard."""
    project = Project(folder, {"parameters": {"nmr": dict(nmr)}})
    numbered = {f"B{n}": values for n, values in enumerate(bins, 1) if values is not None}
    project.add_curves("A", DEPTH=DEPTH, **numbered, **curves)
    file = project.folder / "curves0.las"
    file.write_text(file.read_text().replace(". :", f".{unit} :"))
    return project


def said(project, level="warning"):
    table = project.results.table("messages")
    own = table["STAGE"].isin(["nmr", "ingest"]) & (table["LEVEL"] == level)
    return "\n".join(table.loc[own, "TEXT"])


def assert_planted(curves):
    names = ["NMR_PHI", "NMR_CLAY", "NMR_CAPILLARY", "NMR_BOUND", "NMR_FREE", "NMR_SWIRR"]
    assert_allclose(curves[names], [[0.2, 0.03, 0.05, 0.08, 0.12, 0.4]] * len(curves), rtol=1e-6)
    assert_allclose(curves["NMR_T2LM"], T2LM, rtol=1e-6)
    assert_allclose(curves["NMR_PERM_SDR"], 4 * 0.2**4 * T2LM**2, rtol=1e-6)
    assert_allclose(curves["NMR_PERM_COATES"], 36, rtol=1e-6)


@pytest.mark.parametrize(
    ("bins", "unit", "warning"),
    [
        (BINS, "v/v", ""),
        (100 * BINS, "pu", ""),
        (BINS, "", ""),
        (100 * BINS, "", ""),
        (100 * BINS, "v/v", "read as percent"),
        (100 * BINS.cumsum(), "", "read as cumulative"),
    ],
)
def test_however_the_bins_are_delivered_they_give_the_planted_volumes(
    tmp_path, bins, unit, warning
):
    project = project_of(tmp_path, bins, unit, TCMR=0.2 if bins[0] < 1 else 20)
    assert_planted(project.curves("A"))
    assert warning in said(project) if warning else not said(project)


def test_a_bin_of_under_one_porosity_unit_is_converted_with_the_others(tmp_path):
    project = project_of(tmp_path, [0.02, 5, 8, 4], "pu", NMR | {"bins": ["b1", "b2", "b3", "b4"]})
    assert_allclose(project.curves("A")["NMR_PHI"], 0.1702)
    assert not said(project)


def test_a_dlis_array_is_evaluated_and_survives_export(tmp_path):
    channels = [("TDEP", "m", DEPTH, 7), ("B", "v/v", [BINS] * len(DEPTH), 7)]
    (tmp_path / "a.dlis").write_bytes(dlis_bytes(logical_file("A", {"A": channels})))
    times = {"bins": "B", "t2_range": [0.9**0.5, "0.94868330 s"], "cutoff": 30}
    project = Project(tmp_path, {"logs": "a.dlis"}).set("parameters", "nmr", times)
    assert_planted(project.curves("A"))
    assert command("export", tmp_path, "--format", "las").status == 0
    (exported,) = (tmp_path / "results/export").rglob("*.las")
    assert_planted(project.set("logs", str(exported.rename(tmp_path / "b.las"))).curves("A"))


def test_a_zones_cutoff_holds_there_and_leaves_ingest_cached(tmp_path):
    project = project_of(tmp_path).set("wells", "A", "tops", {"Sand": 1000, "Lime": 1010})
    project.ran()
    ran = project.set("zones", "Lime", "nmr", {"cutoff": 30 * 10**0.5}).ran()
    assert ("A", "ingest") not in ran
    assert_allclose(project.curves("A")["NMR_FREE"], np.where(DEPTH < 1010, 0.12, 0.08))


@pytest.mark.parametrize("absent", [1, 3])
def test_a_missing_bin_gives_no_porosity(tmp_path, absent):
    project = project_of(tmp_path, [None if n == absent else b for n, b in enumerate(BINS)])
    assert "NMR_PHI" not in project.curves("A")
    assert "the bins are not used" in said(project)


@pytest.mark.parametrize(
    ("bins", "count"), [([*BINS[:3], np.nan], None), ([np.nan, *BINS[1:]], None), (BINS[:3], 4)]
)
def test_a_range_is_not_stretched_over_the_bins_that_are_left(tmp_path, bins, count):
    nmr = {"bins": "B", "t2_range": [1, 1000], **({"count": count} if count else {})}
    project = project_of(tmp_path, bins, nmr=nmr)
    assert "NMR_PHI" not in project.curves("A")
    assert "the bins are not used" in said(project)


def test_uneven_centres_are_the_bins_own_t2(tmp_path):
    project = project_of(tmp_path, [0, 0.2, 0, 0], nmr={"bins": "B", "centres": [1, 100, 400, 900]})
    assert_allclose(project.curves("A")["NMR_T2LM"], 100)


@pytest.mark.parametrize(
    ("given", "doubt"),
    [({"T2LM": 2 * T2LM}, "0.50 times the vendor's"), ({"bins": 4 * BINS}, "porosity of 0.80")],
)
def test_wrong_times_or_units_are_doubted(tmp_path, given, doubt):
    project = project_of(tmp_path, unit="", **given)
    project.ran()
    assert doubt in said(project)


def test_a_method_turns_the_section_on_and_doubts_bad_hole(tmp_path):
    caliper = np.where(DEPTH < 1010, 8.5, 14)
    project = project_of(tmp_path, [], "", TCMR=20, RHOB=2.3 + DEPTH % 3 / 100, CALI=caliper)
    project.set("parameters", {"porosity": {"method": "nmr"}, "screening": {"bit_size": 8.5}})
    project.set("parameters", "ingest", {"units": {"CALI": "in"}})
    assert_allclose(project.curves("A")["PHIE"], 0.2)
    assert "NMR in bad hole in 10 m between 1010 and 1020 m" in project.messages("warning")


def test_a_vendors_curve_may_have_one_of_our_names(tmp_path):
    project = project_of(tmp_path, [], "pu", {"curves": {"total": "NMR_PHI"}}, NMR_PHI=20)
    assert_allclose(project.curves("A")["NMR_PHI"], 0.2)


@pytest.mark.parametrize("curve", ["TCMR", "OTHER"])
def test_init_mentions_nmr_where_there_is_some(tmp_path, curve):
    project_of(tmp_path, GR=DEPTH / 20, **{curve: 0.2}).file.unlink(missing_ok=True)
    assert ("NMR in curves0.las" in command("init", tmp_path).out) == (curve == "TCMR")


def test_a_hole_in_one_bin_is_a_hole_in_every_result(tmp_path):
    project = project_of(tmp_path, [*BINS[:3], np.where(DEPTH == 1000, np.nan, BINS[3])])
    curves = project.curves("A")
    assert curves.filter(like="NMR_").iloc[0].isna().all()
    assert_planted(curves[1:])
    assert "missing at 1 depth" in said(project)


def test_bins_that_disagree_with_the_vendor_are_doubted(tmp_path):
    project = project_of(tmp_path, TCMR=0.23)
    assert_planted(project.curves("A"))
    assert "typically by -0.030" in said(project)


def test_rising_bins_are_not_taken_for_cumulative_without_a_second_sign(tmp_path):
    project = project_of(tmp_path, np.sort(BINS))
    assert_allclose(project.curves("A")["NMR_PHI"], 0.2)
    assert "but were added up" in said(project)


@pytest.mark.parametrize(
    "vendor",
    [
        {"TCMR": 0.2, "CMRP_3MS": 0.17, "CMFF": 0.12, "T2LM": T2LM},
        {"MPHI": 17, "MCBW": 3, "MBVI": 5, "T2GM": T2LM / 1000},
    ],
)
def test_without_bins_the_vendors_curves_are_used(tmp_path, vendor):
    assert_planted(project_of(tmp_path, [], "", {}, **vendor).curves("A"))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edges": [0.0003, 0.003, 0.03, 0.3, 3]}, "If those are seconds, write 3000"),
        ({"cutoff": 0.033}, "impossible"),
        ({"edges": [3000, 300, 30, 3, 0.3]}, "must rise"),
        ({"bins": ["B1", "B2"]}, "2 bins take 3 edges, not 5"),
        ({"count": 5}, "count is for t2_range"),
        ({"edges": []}, "bins need their T2"),
    ],
)
def test_times_that_cannot_be_right_are_refused(tmp_path, change, cause):
    with pytest.raises(ProjectError, match=rf"lithoflow.yaml:\d+: .*{cause}"):
        project_of(tmp_path, nmr=NMR | change).run()


def test_an_input_keeps_its_name_unless_nmr_is_on(tmp_path):
    project = project_of(tmp_path, NMR_PHI=0.3)
    assert_allclose(project.curves("A")[["NMR_PHI", "NMR_PHI_IN"]].mean(), [0.2, 0.3])
    assert list(project.set("parameters", "nmr", None).curves("A").filter(like="NMR")) == [
        "NMR_PHI"
    ]


@pytest.mark.parametrize("method", ["nmr", "density"])
def test_movable_water_is_the_same_on_effective_and_on_total_porosity(tmp_path, method):
    oil = np.where(DEPTH < 1010, 0.12, 0.05)
    project = project_of(tmp_path, RHOB=2.65 - 1.65 * 0.2, GR=20, OIL=oil)
    project.set("parameters", "porosity", {"method": method})
    project.set("parameters", "saturation", {"formula": "1 - OIL / PHIE"})
    curves = project.curves("A")
    assert_allclose(curves["PHIE"], 0.17 if method == "nmr" else 0.2)
    assert_allclose(curves["NMR_MOVABLE"], 0.12 - oil, atol=1e-9)
    assert list(curves["NMR_WET"]) == list(DEPTH >= 1010)
    project.set("parameters", "saturation", {"method": "irreducible"})
    project.set("parameters", "pay", {"net": "PHIE > 0.1", "pay": "not NMR_WET"})
    curves = project.curves("A")
    assert_allclose(curves["PHIE"] * (1 - curves["SW"]), 0.12)
    assert curves["PAY"].all()


def test_density_with_nmr_recovers_the_porosity_of_a_gas_sand(tmp_path):
    gas = np.linspace(0, 0.07, len(DEPTH))
    bins = [*BINS[:2], BINS[2] - gas, BINS[3] + 0.3 * gas]
    project = project_of(tmp_path, bins, RHOB=0.8 * 2.65 + (0.2 - gas) + 0.15 * gas)
    porosity = {"method": "density_nmr", "gas_density": 0.15, "gas_signal": 0.3}
    curves = project.set("parameters", "porosity", porosity).curves("A")
    assert_allclose(curves[["PHIT", "PHIE"]], [[0.2, 0.17]] * len(DEPTH))
    assert_allclose(curves["NMR_GAS"], gas, atol=1e-9)


def test_gas_in_shale_is_doubted(tmp_path):
    project = project_of(tmp_path, RHOB=2.2, GR=120)
    project.set("parameters", "shale", {"gr_clean": 20, "gr_shale": 120})
    project.set("parameters", "porosity", {"method": "density_nmr"}).ran()
    assert "gas in shale too" in project.messages("warning")


@pytest.mark.slow
def test_auto_finds_the_sdr_law_that_made_the_plugs(tmp_path):
    bins = np.random.default_rng(1).uniform(0.01, 0.08, (4, len(DEPTH)))
    total = bins.sum(axis=0)
    t2lm = 0.3 * 10 ** ([0.5, 1.5, 2.5, 3.5] @ bins / total)
    planted = 0.7 * total**3 * t2lm**1.6
    project = project_of(tmp_path, bins).set("wells", "A", "core", "plugs.csv")
    pd.DataFrame({"Depth (m)": DEPTH, "K (mD)": planted}).to_csv(
        tmp_path / "plugs.csv", index=False
    )
    project.set("parameters", "porosity", {"method": "nmr"})
    curves = project.set("parameters", "permeability", {"method": "auto"}).curves("A")
    models = project.results.table("permeability_models").set_index("METHOD")
    assert models.loc["sdr", "CHOSEN"]
    assert models.loc["timur_coates", "RANK"] > 1
    assert_allclose(curves["PERM"], planted, rtol=0.01)

    project.add_curves("A", DEPTH=DEPTH, RHOB=2.65 - 1.65 * total, NMR_PHI=total, NMR_T2LM=t2lm)
    project.set("wells", "A", "core", "plugs.csv")
    project.set("parameters", {"permeability": {"method": "auto"}}).ran()
    methods = set(project.results.table("permeability_models")["METHOD"])
    assert "power" in methods
    assert "sdr" not in methods  # inputs of those names are not the stage's curves


def test_the_t2_track_is_darkest_at_the_largest_bin_on_screen_and_paper(tmp_path):
    project = project_of(tmp_path, BINS.cumsum(), nmr=NMR | {"cumulative": True})
    build(project)
    data = log(project, "A")
    (track,) = (track for track in data["views"]["composite"] if track["title"] == "T2")
    (image,) = (item for item in track["items"] if item["kind"] == "spectrum")
    assert_allclose(image["edges"], [0, 0.25, 0.5, 0.75, 1], atol=1e-4)
    shades = [data["curves"][name][0] for name in image["curves"]]
    assert list(np.argsort(shades)) == list(np.argsort(BINS))
    assert command("export", tmp_path, "--format", "pdf").status == 0


def real(folder, file, nmr):
    project = Project(folder, {"wells": {"A": {"logs": {"file": str(file), "well": "A"}}}})
    return project.set("parameters", "nmr", nmr).curves("A"), said(project)


def test_bakken_bins_against_schlumbergers_curves(tmp_path, data):
    nmr = example("nmr.md")["parameters"]["nmr"]
    curves, warnings = real(tmp_path, data / "nmr/bakken_cmr.las", nmr)
    assert not warnings
    assert_allclose(curves[["NMR_PHI", "NMR_FREE"]], curves[["TCMR", "CMFF"]], atol=0.00021)
    # The file has four decimals, which is two digits at 0.01 mD.
    for ours, theirs, rms in (
        ("NMR_T2LM", "T2LM", 0.017),
        ("NMR_PERM_SDR", "KSDR", 0.03),
        ("NMR_PERM_COATES", "KTIM", 0.004),
    ):
        errors = np.log10((curves[ours] / curves[theirs])[curves[theirs] > 0.01].to_numpy())
        assert np.sqrt(np.mean(errors**2)) < rms
        if ours == "NMR_T2LM":
            assert np.mean(abs(errors) < 0.03) > 0.96
        else:
            assert np.sum(abs(errors) > 0.08) <= (2 if theirs == "KSDR" else 0)


def test_main_pass_bins_against_the_mril_curves(tmp_path, data):
    nmr = {"bins": "P", "t2_range": [4, 512], "cutoff": 22.63}
    curves, warnings = real(tmp_path, data / "nmr/main_pass_mril.las", nmr)
    assert not warnings
    ours, theirs = ["NMR_PHI", "NMR_FREE", "NMR_BOUND"], ["MPHI", "MFFI", "MBVI"]
    assert_allclose(curves[ours], curves[theirs], atol=0.00003)
