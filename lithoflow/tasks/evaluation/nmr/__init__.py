"""Nuclear magnetic resonance: pore volumes, permeability and movable water."""
