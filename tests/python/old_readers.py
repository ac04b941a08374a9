"""Opens each table that is named, under the Python that has the old readers."""

import sys

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq


def check(folder):
    table = pq.read_table(folder)
    expected = pl.from_arrow(table)
    parts = f"{folder}/*.parquet"
    assert pl.read_parquet(parts).equals(expected), folder
    assert pl.from_arrow(duckdb.read_parquet(parts).arrow()).equals(expected), folder
    # A filter skips parts by their statistics, so it must find each extreme of a column of floats.
    for name in [field.name for field in table.schema if field.type == pa.float64()][:2]:
        column = expected[name]
        for extreme in {column.min(), column.max()} - {None}:
            by_polars = pl.scan_parquet(parts).filter(pl.col(name) == extreme).collect()
            by_duckdb = duckdb.execute(f'from read_parquet(?) where "{name}" = ?', [parts, extreme])
            found = [len(by_polars), len(by_duckdb.arrow())]
            assert found == [(column == extreme).sum()] * 2, (folder, name)


for folder in sys.argv[1:]:
    check(folder)
