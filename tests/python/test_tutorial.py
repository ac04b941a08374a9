"""The tutorial's commands run as they are written, and show what it says."""

import re
import subprocess
from pathlib import Path

import pandas as pd

TUTORIAL = Path(__file__).parents[2] / "docs/tutorial.md"


def test_the_tutorial_runs_and_scale_narrows_its_gap(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in re.findall(r"```(\w+)\n(.*?)```", TUTORIAL.read_text(), re.DOTALL):
        if language == "python":
            exec(code, names)
        else:
            subprocess.run(["bash", "-euc", code], check=True)
    assert "flight" in set(names["events"]["event"])
    whole, scaled = (
        pd.read_parquet(f"output/{name}/comparison").query("population == 'ladybugs'")["gap"]
        for name in ("garden", "garden-20")
    )
    assert scaled.abs().mean() < whole.abs().mean()
