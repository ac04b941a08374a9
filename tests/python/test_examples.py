"""The examples run as they are written."""

import io
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_snakemake_runs_shards_that_polars_and_duckdb_then_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    snakemake = ["snakemake", "--snakefile", EXAMPLES / "Snakefile", "--cores", "2"]
    subprocess.run([*snakemake, "--config", "shards=3"], check=True)
    assert "Outcomes against aphids.ant_benefit" in Path("results/report.html").read_text()
    printed = subprocess.check_output([sys.executable, EXAMPLES / "peaks.py", "results"], text=True)
    peaks = pd.read_csv(io.StringIO(printed))
    # With ladybugs too few to matter, the peak is (r1 + α12)² / 2a.
    assert np.allclose(peaks["twin"], (0.3 + peaks["aphids.ant_benefit"]) ** 2 / 1e-5, rtol=0.1)
    monkeypatch.chdir("results")
    by_sql = duckdb.sql((EXAMPLES / "peaks.sql").read_text()).df()
    assert np.allclose(by_sql["mean"], peaks["mean"], atol=0.01)
