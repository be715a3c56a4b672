"""estimates: the matrix, gamma-ray limits and Rw of each zone, from all the wells of a field."""
