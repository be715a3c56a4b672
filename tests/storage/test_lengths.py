"""Rows that cannot be converted for certain stay in metres, and say so."""

import numpy as np

from lithoflow.storage.columns import TEXT, Column
from lithoflow.storage.lengths import in_depth_unit


def in_feet(**values):
    columns = {
        name: Column("" if isinstance(v[0], float) else TEXT, "") for name, v in values.items()
    }
    table = {
        name: np.array(v, object if columns[name].unit else float) for name, v in values.items()
    }
    converted, _ = in_depth_unit((table, columns), "ft", None)
    return {name: column.tolist() for name, column in converted.items()}


def test_a_formula_stays_in_metres():
    assert in_feet(VALUE=["3.048", "TVD - 3", None, "3.048"], UNIT=["m", "m", "m", "in"]) == {
        "VALUE": ["10", "TVD - 3", None, "3.048"],
        "UNIT": ["ft", "m", "ft", "in"],
    }


def test_a_table_with_a_column_of_unknown_unit_is_not_half_converted():
    assert in_feet(VALUE=[3.048], UNIT=["m"]) == {"VALUE": [10], "UNIT": ["ft"]}
    table = {"VALUE": [3.048], "NEW": [3.048], "UNIT": ["m"]}
    assert in_feet(**table) == table
