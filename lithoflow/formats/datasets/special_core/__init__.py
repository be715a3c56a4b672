"""Special core analysis: capillary pressure curves and electrical measurements on plugs."""
