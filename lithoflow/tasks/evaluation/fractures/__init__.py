"""fractures: the evidence of fractures that the logs hold."""
