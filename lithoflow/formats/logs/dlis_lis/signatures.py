"""Telling DLIS and LIS by their first bytes."""

import re

_TAPE_MARK = 12  # bytes before each record of a tape image
_LIS_HEADERS = (128, 130, 132)  # of a file, a tape and a reel


def is_dlis(data: bytes) -> bool:
    """Whether a file starts with a storage unit label, or with a DLIS file header."""
    return re.search(rb"V1\.\d\dRECORD|\x0bFILE-HEADER", data[:256]) is not None


def is_lis(data: bytes) -> bool:
    """Whether a file starts with a LIS header record, with or without a tape mark."""
    record = data[_TAPE_MARK:][:6] if data.startswith(bytes(8)) else data[:6]
    return len(record) == 6 and record[0] == 0 and record[1] > 60 and record[4] in _LIS_HEADERS
