"""environment: mud and water properties, and corrections for the borehole."""
