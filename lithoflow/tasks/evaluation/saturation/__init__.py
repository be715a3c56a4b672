"""saturation: water saturation, in the undisturbed and the flushed zone."""
