"""From wells to the field: where they are, maps of their results, and volumes in place."""
