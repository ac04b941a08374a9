"""The installed package does what the command does."""

import datetime
import gc
import json
import subprocess
import threading
import time
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import coccinella

FORMATS = Path(__file__).parents[1] / "formats"
CAGES = {
    "model": "patch",
    "aphids": {"initial": 0, "growth": 0, "crowding": 0, "immigration": 1, "mortality": 0.1},
    "ants.initial": 0,
    "ladybugs.initial": 0,
    "run": {"duration": 10, "sample_every": 5},
}
FIT = {
    "observed": Path("counts.csv"),
    "observation": "poisson",
    "keys": [{"key": "aphids.immigration", "from": 0, "to": 5}],
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(*arguments):
    return subprocess.run(["coccinella", *arguments], capture_output=True, encoding="utf-8")


def files(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_the_rows_and_the_folder_are_the_command_lines():
    said = command("run", "yucca", "--set", "aphids.growth=0.8", "--replicates", "6", "--out", "a")
    kept = coccinella.run("yucca", set={"aphids.growth": 0.8}, replicates=6, out="b")
    assert files("a") == files("b")
    assert str(kept).split("Tables in")[0] == said.stdout.split("Tables in")[0]
    passing = coccinella.run("yucca", set={"aphids": {"growth": np.float64(0.8)}}, replicates=6)
    assert {"totals", "comparison", "outcomes", "failures"} <= set(passing.tables)
    for name in passing.tables:
        theirs = pq.read_table(f"a/{name}")
        for ours in (passing.table(name), coccinella.open("a").table(name)):
            assert ours.equals(theirs), name
            assert [field.metadata for field in ours.schema] == [f.metadata for f in theirs.schema]
        assert pl.from_arrow(ours).equals(pl.read_parquet(f"a/{name}"))
        assert ours.to_pandas().equals(theirs.to_pandas())


def test_a_table_crosses_with_no_copy_and_outlasts_its_temporary_folder():
    results = coccinella.run(CAGES, replicates=20_000)
    before = pa.total_allocated_bytes()
    table, folder = results.table("totals"), results.folder
    assert pa.total_allocated_bytes() - before < table.nbytes / 100
    del results
    gc.collect()
    assert not folder.exists() and list(Path().iterdir()) == []
    ends = table.to_pandas().query("time == 10")["aphids"]
    mean = 10 * (1 - np.exp(-1))
    assert abs(ends.mean() - mean) < 4 * np.sqrt(mean / len(ends))


def test_every_command_has_its_function():
    Path("counts.csv").write_text("cage,time,aphids\nA,10,11\nB,10,14\n")
    exposure = 2 * 10 * (1 - np.exp(-1))
    best = coccinella.fit(CAGES | {"fit": FIT}).table("estimates")["estimate"][0].as_py()
    assert best == pytest.approx(25 / exposure, rel=1e-4)
    row = coccinella.infer(CAGES, set={"fit": FIT}).table("estimates").to_pylist()[0]
    assert abs(row["mean"] - 26 / exposure) < 4 * row["sd"] / np.sqrt(row["effective_size"])
    twin = coccinella.twin(CAGES)
    assert twin.table("twin_totals")["aphids"][-1].as_py() == pytest.approx(exposure / 2)
    assert twin.figures == [] and twin._repr_html_() is None
    assert "noise" in coccinella.explain(CAGES, replicates=8, set={"explain.scales": [2]}).tables
    checked = coccinella.check(CAGES, replicates=3, set={"sweep.aphids.mortality": np.arange(4)})
    assert checked.runs == 12 and "is a good patch scenario" in str(checked)
    for shard in ("0/2", "1/2"):
        coccinella.run(CAGES, replicates=50, shard=shard, out="shared")
    with pytest.raises(coccinella.RunError, match="has not ended"):
        coccinella.open("shared")
    whole = coccinella.run(CAGES, replicates=50)
    assert coccinella.report("shared").table("totals").equals(whole.table("totals"))


def test_a_dict_keeps_its_order_its_dates_and_any_text():
    odd = 'a "b" \\ \n\x7f é 🐞'
    treatments = {"z": {}, "a": {"set": ["aphids.mortality=0.2"]}}
    points = coccinella.run(CAGES | {"treatments": treatments}, replicates=2).table("points")
    assert points["treatment"].to_pylist() == ["z", "a"]
    Path("counts.csv").write_text("date,aphids\n2020-05-08,3\n")
    fit = FIT | {"start": datetime.date(2020, 5, 1), "variants": [{"name": odd, "set": []}]}
    assert "at times 7" in str(coccinella.check(CAGES | {"fit": fit}))


def test_errors_carry_the_command_lines_messages():
    said = command("run", "yucca", "--set", "aphids.growht=1")
    with pytest.raises(coccinella.InputError) as caught:
        coccinella.run("yucca", set={"aphids.growht": 1})
    assert f"error: {caught.value}\n" == said.stderr and isinstance(caught.value, ValueError)
    for call, words in [
        (lambda: coccinella.run("--force"), "no file or built-in scenario"),
        (lambda: coccinella.run(CAGES | {"run": {"duration": -1}}), "run.duration"),
        (lambda: coccinella.run("yucca", set={"aphids.growth": None}), "NoneType"),
        (lambda: coccinella.run("yucca", set={"aphids.growth": float("nan")}), "aphids.growth"),
        (lambda: coccinella.run("yucca", set=["aphids.growth=1"]), "not a dict"),
        (lambda: coccinella.run("yucca", threads=0), "--threads"),
        (lambda: coccinella.run("yucca", shard="0/2"), "give `out`"),
        (lambda: coccinella.open("nowhere"), "holds no results"),
        (lambda: coccinella.twin("patch").table("twin_total"), "did you mean `twin_totals`"),
        (lambda: coccinella.twin("patch").table("../patch"), "has no table"),
    ]:
        with pytest.raises(coccinella.InputError, match=words):
            call()


def test_failed_runs_raise_and_the_others_are_kept():
    tight = {"run.max_population": 8}
    with pytest.raises(coccinella.RunError, match="run.max_population") as caught:
        coccinella.run(CAGES, replicates=40, set=tight)
    failed = caught.value.results.table("failures").num_rows
    assert 0 < failed == 40 - caught.value.results.table("runs").num_rows
    with pytest.warns(coccinella.CoccinellaWarning, match=f"{failed} runs failed"):
        coccinella.run(CAGES, replicates=40, set=tight, allow_failures=True)


def test_warnings_are_pythons_and_nothing_is_printed(capfd):
    with pytest.warns(coccinella.CoccinellaWarning, match="retired") as caught:
        results = coccinella.run(CAGES, replicates=2, set={"run.method": "leap"})
    assert caught[0].filename == __file__ and results.warnings == [str(caught[0].message)]
    with warnings.catch_warnings(), pytest.raises(coccinella.CoccinellaWarning):
        warnings.simplefilter("error")
        coccinella.run(CAGES, set={"run.method": "leap"})
    assert capfd.readouterr() == ("", "")


def test_a_changed_table_is_refused_and_old_folders_open():
    results = coccinella.run(CAGES, replicates=5000, out="o")
    sorted(Path("o/totals").iterdir())[-1].unlink()
    with pytest.raises(coccinella.RunError, match="is not whole"):
        results.table("totals")
    coccinella.run(CAGES, replicates=2, out="o", force=True)
    with pytest.raises(coccinella.RunError, match="holds other results now"):
        results.table("totals")
    for folder in ("1/output", "1/minimal", "fit-of-logs", "hypercube"):
        before, old = files(FORMATS / folder), coccinella.open(FORMATS / folder)
        assert old.tables and files(FORMATS / folder) == before
        for name in old.tables:
            assert old.table(name).equals(pq.read_table(FORMATS / folder / name))


def test_every_figure_can_be_had_as_svg():
    results = coccinella.run("yucca", replicates=3)
    page = results.report.read_text(encoding="utf-8")
    frames = [svg for figure in results.figures for svg in figure.frames.values()]
    assert len(frames) == page.count('class="frame"') > len(results.figures) > 2
    assert sum(svg.count("<svg") - 1 for svg in frames) == page.count("<svg")
    assert all(ElementTree.fromstring(svg).tag.endswith("svg") for svg in frames)
    moving = next(figure for figure in results.figures if len(figure.frames) > 1)
    results.figure(moving.title.upper()).save("day.svg", frame="day 12")
    assert "twin, day 12" in Path("day.svg").read_text(encoding="utf-8")
    moving.save("narrow.svg", columns=1)
    narrow, wide = (ElementTree.parse(name).getroot() for name in ["narrow.svg", "day.svg"])
    assert (narrow.get("width"), wide.get("width")) == ("85mm", "170mm")
    assert [float(panel.get("x")) for panel in [*narrow, *wide]] == [0, 0, 0, 0, 0, 480, 0, 480]


def test_other_threads_go_on_while_it_works():
    worker = threading.Thread(target=lambda: coccinella.run("yucca", replicates=100))
    worker.start()
    turns = 0
    while worker.is_alive():
        turns += 1
        time.sleep(0.001)
    # With the GIL held, this thread would get a turn or two.
    assert turns > 20


def test_json_has_the_findings_or_the_error():
    said = json.loads(command("run", "patch", "--replicates", "3", "--json").stdout)
    assert said["error"] is None and said["runs"] == 3 and said["findings"]
    assert said["results"]["outcomes"] == pq.read_table("output/patch/outcomes").to_pylist()
