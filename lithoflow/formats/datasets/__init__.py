"""Tables with a meaning of their own: tops, surveys, cores, laboratory data and gravity."""
