"""DLIS and LIS, the binary formats that logging units write, read through dlisio."""
