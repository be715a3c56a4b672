"""permeability: from a formula, a published law, or a model fitted to plugs."""
