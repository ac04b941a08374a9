"""pandas, Polars and DuckDB each open every table, and see the same thing."""

import json
import subprocess

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

LISTING = subprocess.check_output(["coccinella", "list"], text=True)
PLAIN_TYPES = {"int64", "int32", "double", "bool", "date32[day]", "string"}


@pytest.mark.parametrize("name", [line.split()[0] for line in LISTING.splitlines()])
def test_every_table_opens(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    detail = "record={sites=true,agents=true,events=true}"
    command = ["coccinella", "run", name, "--replicates", "2", "--out", tmp_path]
    command += ["--set", "sweep.points=2"] if name == "sensitivity" else []
    subprocess.run(
        [*command, "--set", detail, "--set", "run.duration=2", "--scale", "2"], check=True
    )
    tables = json.loads((tmp_path / "manifest.json").read_text())["tables"]
    assert {"runs", "totals", "sites", "layout", "agents", "events", "twin_totals"} <= set(tables)
    assert len(pd.read_parquet(tmp_path / "totals")) > 0
    for table in tables:
        folder = tmp_path / table
        frame = pd.read_parquet(folder)
        for other in (pl.read_parquet(folder), duckdb.read_parquet(f"{folder}/*.parquet").pl()):
            assert other.equals(pl.from_pandas(frame).cast(other.schema)), table
        for field in pq.read_schema(next(folder.iterdir())):
            assert str(field.type) in PLAIN_TYPES
            assert str(field.type) != "double" or field.metadata[b"unit"], field.name
