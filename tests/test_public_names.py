"""What a release has made public stays public."""

import importlib

import pytest

RELEASED = {
    "lithoflow": "InputError plan read_logs read_results run science stage",
    "lithoflow.science.shale": "gamma_ray_index clavier larionov_older "
    "larionov_tertiary stieber neutron_density minimum",
    "lithoflow.science.porosity": "density wyllie raymer "
    "shale_corrected gaymard_poupon neutron_density mineral_pair",
    "lithoflow.science.neutron": "from_limestone to_limestone",
    "lithoflow.science.saturation": "archie simandoux modified_simandoux indonesia "
    "waxman_smits juhasz_b dual_water total_to_effective apparent_water_resistivity",
    "lithoflow.science.water": "arps rw_from_salinity salinity_from_rw "
    "rw_from_sp filtrate_resistivity mudcake_resistivity",
    "lithoflow.science.permeability": "timur tixier coates "
    "reservoir_quality_index flow_zone_indicator from_flow_zone_indicator",
    "lithoflow.science.lithology": "m_value n_value "
    "apparent_matrix_density apparent_matrix_dt apparent_matrix_u",
    "lithoflow.science.inversion": "nnls constrained",
    "lithoflow.science.fractured": "fracture_porosity rasmus_m ppw_parameter ppw_saturation",
    "lithoflow.science.elastic": "Moduli dynamic_moduli velocity young "
    "poisson voigt reuss hill hashin_shtrikman",
    "lithoflow.science.fluids": "Fluid brine oil gas mix",
    "lithoflow.science.poroelasticity": "gassmann gassmann_dry biot biot_dry "
    "brown_korringa brown_korringa_dry muller_sahay muller_sahay_dry",
    "lithoflow.science.shear": "greenberg_castagna",
    "lithoflow.science.gravity.tide": "longman",
    "lithoflow.science.gravity.density": "free_air_gradient interval_density",
    "lithoflow.science.gravity.bodies": "layer sphere cylinder prism",
}


@pytest.mark.parametrize("name", RELEASED)
def test_released_names_are_still_public(name):
    module = importlib.import_module(name)
    for public in RELEASED[name].split():
        assert public in module.__all__
        assert hasattr(module, public)
