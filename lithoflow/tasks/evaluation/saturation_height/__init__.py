"""Saturation from the height above the free water level: given, from plugs, or fitted to logs."""
