import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lithoflow.storage import stacks
from lithoflow.storage.columns import FLAG, TEXT, Column, content_digest


def test_every_kind_of_column_comes_back_as_it_was():
    table = {
        "NUMBER": np.array([1.5, np.nan, -0.0]),
        "COUNT": np.array([-1, 0, 2**53]),
        "FLAG": np.array([1, 0, np.nan]),
        "TIME": np.array(["2024-02-29T12:00:00.000001", "NaT", "1931-01-01"], "M8[us]"),
        "TEXT": np.array(['Poço "1"\n', None, ""], object),
    }
    units = {"FLAG": FLAG, "TEXT": TEXT}
    columns = {name: Column(units.get(name, "m"), f"About {name}") for name in table}
    stack = {
        (key, "table", "digest"): [stacks.as_row(n, v[:size], columns[n]) for n, v in table.items()]
        for key, size in {"whole": 3, "empty": 0}.items()
    }
    data = bytes(stacks.write(stack))
    for key, size in {"whole": 3, "empty": 0}.items():
        read, meanings = stacks.as_table(stacks.read(data)[key, "table", "digest"])
        assert meanings == columns
        for name, values in table.items():
            assert read[name].dtype == values.dtype
            assert content_digest(read[name]) == content_digest(values[:size])
    assert pq.read_table(pa.BufferReader(data))["VALUES"][0][0].as_py() == 1.5
