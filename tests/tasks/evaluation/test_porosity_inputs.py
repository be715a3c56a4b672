"""Porosity that is wrong for its use is corrected, or remarked on."""

import numpy as np
import pytest
from pytest import approx

from tests.projects import Project
from tests.tasks.evaluation.first_look import case, summary


def test_a_shaly_sand_equation_is_given_effective_porosity(tmp_path):
    project = case("pay/shaly_law_on_total_porosity", tmp_path)
    project.ran()
    row = summary(project)
    assert (row["PHIE"], row["SW"], row["PAY"]) == approx((0.14, 0.65, 0), abs=0.015)
    assert "lowers it by 0.059" in project.messages("warning")
    project.set("parameters", "porosity", {"shale_correction": True}).ran()
    assert "effective porosity" not in project.messages("warning")


def test_total_porosity_can_be_restored_and_is_warned_of(tmp_path):
    project = case("pay/shaly_law_on_total_porosity", tmp_path)
    project.set("parameters", "porosity", {"shale_correction": False}).ran()
    assert (summary(project)["PHIE"], summary(project)["PAY"]) == approx((0.199, 50), abs=1e-3)
    assert "PHIE is total porosity" in project.messages("warning")
    project.set("parameters", "porosity", {"formula": "PHID - 0.2 * VSH"}).ran()
    assert "total porosity" not in project.messages("warning")


def test_gas_is_warned_of_and_changes_no_number(tmp_path):
    project = case("pay/gas_sand", tmp_path)
    project.ran()
    assert summary(project)["PHIE"] == approx(0.248, abs=1e-3)
    assert "cross over as in gas" in project.messages("warning")


@pytest.mark.parametrize(("density", "error"), [("auto", 0.005), (0.2, 0.001)])
def test_the_hydrocarbon_correction_finds_the_porosity_of_a_gas_sand(tmp_path, density, error):
    project = case("pay/gas_sand", tmp_path)
    project.set("parameters", "porosity", {"hydrocarbon_density": density}).ran()
    row = summary(project)
    assert row["PHIE"] == approx(0.20, abs=error)
    assert (row["SW"], row["HC_COLUMN"]) == approx((0.30, 14.0), rel=0.03)
    assert "gas" not in project.messages("warning")


def test_a_tnph_is_converted_by_its_own_line(tmp_path):
    project = case("pay/dolomite_tnph", tmp_path)
    assert project.curves("A")["PHIN"].mean() == approx(0.110, abs=5e-4)
    row = summary(project)
    assert (row["PHIE"], row["NET"], row["PAY"]) == approx((0.110, 100, 100), abs=5e-4)
    project.set("parameters", "porosity", "neutron_tool", "nphi")
    assert project.curves("A")["PHIN"].mean() == approx(0.058, abs=1e-3)


def test_a_zones_rw_says_at_what_temperature_it_is_taken(tmp_path):
    project = case("pay/zone_rw_temperature", tmp_path)
    project.ran()
    assert summary(project)["SW"] == approx(0.175, abs=1e-3)
    assert "rw of 0.05 is taken at the rw_temperature of 20 degC" in project.messages("warning")
    project.set("zones", "Z", "saturation", "rw", 0.12).ran()  # like the field's at 20 degC
    assert "rw of 0.12 is taken at the rw_temperature of 20 degC" in project.messages("assumed")


def test_a_salinity_with_its_thousands_as_decimals_is_warned_of(tmp_path):
    project = case("reading/slip_sal_dot", tmp_path)
    project.ran()
    assert "salinity is 130 ppm" in project.messages("warning")
    project.set("parameters", "saturation", "salinity", 130000).ran()
    row = summary(project, zone="Hugin")
    assert (row["NET"], row["PAY"]) == approx((20, 10))
    assert "ppm" not in project.messages("warning")


def test_neutron_density_total_porosity_holds_the_shales_pore_water_and_not_its_hydroxyls(tmp_path):
    phie, vsh, pore_water, neutron_in_shale = 0.15, np.array([0.0, 0.2, 0.4]), 0.10, 0.35
    project = Project(tmp_path)
    project.add_curves(
        "A",
        DEPTH=[1000, 1001, 1002],
        GR=20 + 100 * vsh,
        RHOB=2.71 - 1.71 * (phie + vsh * pore_water),
        NPHI=phie + vsh * neutron_in_shale,
    )
    points = {"shale_density": 2.71 - 1.71 * pore_water, "shale_neutron": neutron_in_shale}
    porosity = {"method": "neutron_density", "matrix": "limestone", **points}
    project.set("parameters", {"shale": {"gr_clean": 20, "gr_shale": 120}, "porosity": porosity})
    curves = project.curves("A")
    assert curves["PHIE"].tolist() == approx([phie] * 3)
    assert curves["PHIT"].tolist() == approx(phie + vsh * pore_water)
