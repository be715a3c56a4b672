"""Log files in and out: LAS, DLIS, LIS and tables of logs."""
