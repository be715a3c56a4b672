"""Comparing our results with an earlier interpretation."""
