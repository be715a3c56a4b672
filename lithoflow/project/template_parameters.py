"""The parameters that ``init`` writes. They are the same for every field."""

PARAMETERS = """\
parameters:
  temperature:
    from_header: true  # each log's bottom-hole temperature, or else 20 degC and 30 degC/km
    # value: 90 degC
    # at_tvdss: 2500 m
    # gradient: 30 degC/km
  estimates:
    scope: field  # auto is found for each zone, from all wells; results/parameters.csv has it
  shale:
    method: best  # linear GR, else neutron-density or SP; or clavier, larionov_older, stieber
    gr_clean: auto
    gr_shale: auto
  porosity:
    method: best  # density or DPHI, else sonic; or density, sonic, neutron_density, formula
    matrix: auto  # or sandstone, limestone, dolomite
    hydrocarbon_density: auto  # oil, or gas where the neutron shows it; remove for no correction
    # shale_correction: true  # without it, PHIE is total porosity
  saturation:
    method: archie  # or modified_simandoux, indonesia, waxman_smits, dual_water
    rw: auto  # from the water legs; better, a measured value with rw_temperature
    # m: 2
    # n: 2
  # pay:
  #   net: VSH < 0.3 and PHIE > 0.1
  #   pay: SW < 0.55
"""
