"""fluid_substitution: what the logs would read with other fluids in the pores."""
