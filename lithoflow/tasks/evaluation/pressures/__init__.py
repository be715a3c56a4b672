"""Formation pressures: gradients, fluids, compartments and contacts."""
