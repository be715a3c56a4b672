"""The tables of a borehole gravity survey: readings, the calibration table and terrain."""
