"""pandas, Polars and DuckDB each open every table, and see the same thing."""

import functools
import json
import os
import subprocess
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

LISTING = subprocess.check_output(["coccinella", "list"], text=True)
NAMES = [line.split()[0] for line in LISTING.splitlines()]
OLD_READERS = os.environ.get("COCCINELLA_OLD_READERS")
PLAIN_TYPES = {"int64", "int32", "double", "bool", "date32[day]", "string"}


@pytest.fixture(scope="module")
def tables_of(tmp_path_factory):
    """Runs a built-in scenario, once, and gives the folder of each of its tables by name."""

    @functools.cache
    def run(name):
        out = tmp_path_factory.mktemp(name)
        command = ["coccinella", "run", name, "--replicates", "2", "--scale", "2", "--out", out]
        command += ["--set", "record={sites=true,agents=true,events=true}"]
        command += ["--set", "sweep.points=2"] if name == "sensitivity" else []
        subprocess.run([*command, "--set", "run.duration=2"], check=True, cwd=out)
        tables = json.loads((out / "manifest.json").read_text())["tables"]
        return {table: out / table for table in tables}

    return run


@pytest.mark.parametrize("name", NAMES)
def test_every_table_opens(name, tables_of):
    tables = tables_of(name)
    assert {"runs", "totals", "sites", "layout", "agents", "events", "twin_totals"} <= set(tables)
    assert len(pd.read_parquet(tables["totals"])) > 0
    for table, folder in tables.items():
        frame = pd.read_parquet(folder)
        for other in (pl.read_parquet(folder), duckdb.read_parquet(f"{folder}/*.parquet").pl()):
            assert other.equals(pl.from_pandas(frame).cast(other.schema)), table
        for field in pq.read_schema(next(folder.iterdir())):
            assert str(field.type) in PLAIN_TYPES
            assert str(field.type) != "double" or field.metadata[b"unit"], field.name


@pytest.mark.skipif(not OLD_READERS, reason="COCCINELLA_OLD_READERS names no Python; see .ci/run")
def test_old_readers_open_every_kind_of_table(tables_of):
    # Between them these have every model, treatments, actions and a Sobol sweep.
    names = ["yucca", "patch", "goldenrod", "alfalfa", "coffee", "spray", "sensitivity"]
    folders = [folder for name in names for folder in tables_of(name).values()]
    subprocess.run([OLD_READERS, Path(__file__).with_name("old_readers.py"), *folders], check=True)
