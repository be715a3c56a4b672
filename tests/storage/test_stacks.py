import struct

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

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
        (key, "table", "digest"): stacks.as_row({n: v[:size] for n, v in table.items()}, columns)
        for key, size in {"whole": 3, "empty": 0}.items()
    }
    data = bytes(stacks.write(stack))
    for key, size in {"whole": 3, "empty": 0}.items():
        read, meanings = stacks.as_table(stacks.read(data)[key, "table", "digest"])
        assert meanings == columns
        for name, values in table.items():
            assert read[name].dtype == values.dtype
            assert content_digest(read[name]) == content_digest(values[:size])
    assert pq.read_table(pa.BufferReader(data))["VALUES"][0].as_py()[:8] == struct.pack("<d", 1.5)


def test_columns_of_unlike_lengths_are_refused_and_not_cut_anew():
    columns = dict.fromkeys("AB", Column("m", ""))
    with pytest.raises(ValueError, match="shape"):
        stacks.as_row({"A": np.zeros(1), "B": np.zeros(3)}, columns)


def test_a_digest_follows_values_texts_names_and_units():
    def digest(name="A", unit="m", value=1.0, text="sand"):
        table = {name: np.array([value]), "T": np.array([text], object)}
        return stacks.as_row(table, {name: Column(unit, ""), "T": Column(TEXT, "")}).digest

    others = {digest(name="B"), digest(unit="ft"), digest(value=2.0), digest(text="shale")}
    assert len(others - {digest()}) == 4
