"""What a stage declares, and the graph, key and context that are derived from that."""
