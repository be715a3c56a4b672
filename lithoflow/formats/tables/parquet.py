"""The cells of a Parquet file."""

import io

from lithoflow.formats.source import Source
from lithoflow.formats.tables.grid import Grid, Row, as_cell, check_extent, readable_as


def read_parquet(source: Source) -> Grid:
    """A Parquet file, whose rows are numbered as in a spreadsheet: the header is line 1."""
    import pyarrow.parquet  # type: ignore[import-untyped, unused-ignore]

    with readable_as("a Parquet file", source.name):
        file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data))
        shape = file.metadata
        check_extent(shape.num_columns, shape.num_columns * shape.num_rows, source.name)
        table = file.read(use_threads=False)
        records = zip(*(column.to_pylist() for column in table.columns), strict=True)
        rows = [Row(line, [*map(as_cell, record)]) for line, record in enumerate(records, 2)]
        units = [(field.metadata or {}).get(b"unit", b"").decode() for field in table.schema]
        return Grid([Row(1, [*table.column_names]), *rows], has_header=True, units=Row(1, [*units]))
