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


def test_snakemake_follows_its_scenario_and_reports_despite_a_failed_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def runs_after(run, plants):
        Path("plants.csv").write_text(f"x,y,aphids\n0,0,{plants}\n")
        Path("s.toml").write_text(
            f"model='field'\nplants.file='plants.csv'\nrun={{duration=1,{run}}}"
        )
        snakemake = ["snakemake", "--snakefile", EXAMPLES / "Snakefile", "--cores", "2"]
        subprocess.run([*snakemake, "--config", "scenario=s.toml", "shards=2"], check=True)
        assert Path("results/report.html").exists()
        return pd.read_parquet("results/totals").query("time == 0")["aphids"].tolist()

    assert runs_after("replicates=2", plants=5) == [5] * 2
    assert runs_after("replicates=3", plants=5) == [5] * 3
    assert not list(Path().glob("results.before-*"))
    assert runs_after("replicates=3", plants=7) == [7] * 3
    (before,) = Path().glob("results.before-*")
    assert len(pd.read_parquet(before / "runs")) == 3
    assert 0 < len(runs_after("replicates=20,max_population=16", plants=7)) < 20
