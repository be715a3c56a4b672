"""The parameters that ``init`` writes. They are the same for every field."""

PARAMETERS = """\
parameters:
  # temperature: {value: 90 degC, at_tvdss: 2500 m, gradient: 30 degC/km}
  shale:
    method: linear  # or clavier, larionov_older, larionov_tertiary, stieber, neutron_density
    gr_clean: auto  # auto is estimated from the logs
    gr_shale: auto
  porosity:
    method: density  # density, sonic, neutron_density or formula
    # matrix: limestone  # sandstone is assumed: set this for a carbonate
    # shale_density: auto  # corrects PHIE for shale
  saturation:
    method: archie  # or modified_simandoux, indonesia, waxman_smits, dual_water
    rw: auto  # from the water leg; better, a measured value with rw_temperature
    # m: 2
    # n: 2
  # pay:
  #   net: VSH < 0.3 and PHIE > 0.1
  #   pay: SW < 0.55
"""
