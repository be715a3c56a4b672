"""Rock that a first look could take for pay, each beside its like that is pay."""

import numpy as np
import pytest
from pytest import approx

from lithoflow.science import neutron
from tests.tasks.evaluation.first_look import add_well, bed, first_look, shale, summary


@pytest.fixture
def project(tmp_path):
    return first_look(tmp_path)


def reading(layer, **logs):
    metres, own = layer
    return metres, lambda rw: own(rw) | logs


def chalk(metres, porosity, sw=1.0, **logs):
    sonic = {"DT": 47.6 + porosity * (189 - 47.6)}
    return reading(bed(metres, porosity, sw, matrix="limestone", gr=8), **sonic | logs)


def test_a_density_that_reads_too_low_is_not_gas(project):
    add_well(project, "A", {"Cap": [shale()], "Chalk": [chalk(15, 0.1, RHOB=2.25), chalk(40, 0.1)]})
    curves = project.curves("A").set_index("DEPTH")
    assert curves.loc[2035, ["PHIE", "PHI_SOURCE"]].tolist() == [approx(0.1), "neutron"]
    assert summary(project, zone="Chalk")["PAY"] == 0
    assert "the density seems to read too low" in project.messages("warning")


@pytest.mark.parametrize(
    "logs", [{"NPHI": 0.12, "DT": 65.0}, {"NPHI": 0.04, "DT": 85.0}], ids=["in vugs", "very light"]
)
def test_gas_that_either_the_resistivity_or_the_sonic_shows_is_pay(project, logs):
    gas = chalk(15, 0.2, 0.2, RHOB=2.25, **logs)
    add_well(project, "A", {"Cap": [shale()], "Chalk": [gas, chalk(40, 0.2)]})
    project.ran()
    assert summary(project, zone="Chalk")["PAY"] == approx(15)
    assert "too low" not in project.messages("warning")


@pytest.mark.parametrize(("matrix", "pef"), [("sandstone", 1.8), ("limestone", 5.1)])
def test_chert_or_calcite_in_dolomite_is_not_porosity(project, matrix, pef):
    dolomite = reading(bed(40, 0.12, matrix="dolomite", gr=12), PEF=3.0)
    streak = reading(bed(4, 0.08, matrix=matrix, gr=14), PEF=pef)
    add_well(project, "A", {"Zone": [dolomite, streak]})
    assert project.curves("A")["PHIE"].iloc[[0, -1]].tolist() == approx([0.12, 0.08])


def test_gas_in_dolomite_keeps_its_porosity(project):
    water = reading(bed(40, 0.15, matrix="dolomite", gr=12), PEF=3.0)
    nphi = float(neutron.to_limestone(np.array(0.1), "dolomite"))
    gas = reading(bed(4, 0.15, 0.2, matrix="dolomite", gr=14, fluid=0.55), PEF=3.0, NPHI=nphi)
    add_well(project, "A", {"Zone": [gas, water]})
    assert project.curves("A")["PHIE"][0] == approx(0.15, abs=0.002)


@pytest.mark.parametrize(("in_pay", "is_named"), [(4.0, True), (4 * (0.3 / 0.7) ** 2, False)])
def test_pay_in_which_the_filtrate_moved_nothing_is_named(project, in_pay, is_named):
    def invade(curves):
        curves["RXO"] = curves["RT"] * np.where(curves["DEPTH"] < 2040, in_pay, 4.0)

    add_well(project, "A", [shale(), bed(10, sw=0.3), bed(30)], change=invade)
    project.ran()
    assert ("10.0 m of pay has the RXO / RT of wet" in project.messages("warning")) == is_named


def test_a_gap_that_was_filled_with_a_ramp_is_not_pay(project):
    def fill(curves):
        curves["RT"] *= np.random.default_rng(0).lognormal(0, 0.03, len(curves["RT"]))
        curves["RT"][80:111] = np.linspace(curves["RT"][80], 50, 31)

    add_well(project, "A", [shale(), bed(60)], change=fill)
    project.ran()
    assert (summary(project)["PADDED"], summary(project)["PAY"]) == approx((14.5, 0.5))
