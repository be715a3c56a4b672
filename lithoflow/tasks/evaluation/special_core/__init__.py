"""capillary and electrical: what special core analysis gives the field."""
