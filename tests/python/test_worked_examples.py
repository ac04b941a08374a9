"""Each worked example runs as it is written."""

import re
import subprocess
from pathlib import Path

import pytest

PAGES = sorted((Path(__file__).parents[2] / "docs/examples").glob("*.md"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_worked_example_runs_and_prints_its_numbers(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.DOTALL):
        if language == "python":
            exec(code, {})
        elif language == "sh":
            subprocess.run(["bash", "-euc", code], check=True, capture_output=True)
    printed = capsys.readouterr().out
    assert re.search(r"\d{3}", printed) and "nan" not in printed.lower()


def test_the_page_on_python_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (PAGES[0].parents[1] / "python.md").read_text()
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], {})
    assert "yucca: 20 runs" in capsys.readouterr().out and Path("first.svg").exists()
