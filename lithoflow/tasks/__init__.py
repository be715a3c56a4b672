"""The stages, and nothing else. ``lithoflow.engine`` finds them here."""
