"""minerals: the volume of each mineral and fluid, by inversion of the logs."""
