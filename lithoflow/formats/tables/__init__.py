"""One reader for every table: CSV, aligned text, workbooks and Parquet, told apart by content."""

from lithoflow.formats.tables.options import TableOptions
from lithoflow.formats.tables.reader import read_table, read_tables
from lithoflow.formats.tables.table import Column, Measurements, Table

__all__ = ["Column", "Measurements", "Table", "TableOptions", "read_table", "read_tables"]
