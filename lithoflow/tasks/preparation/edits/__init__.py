"""edits: what the user mends in a well's logs and tops, each with its reason."""
