"""Ctrl-C stops the work itself, and leaves a folder that resumes."""

import os
import signal
import threading
import time
from pathlib import Path

import pytest
from test_package import CAGES, FIT, files

import coccinella

# Each would take many minutes, inside a single run.
ENDLESS = {
    "field": ("yucca", {"run.scale": 20_000, "run.sample_every": 30}),
    "plain": ("yucca", {"run.scale": 300, "run.method": "direct"}),
    "hybrid": ("yucca", {"run.scale": 5000, "run.continuous": ["aphids"]}),
    "patch": ("patch", {"run.scale": 3000, "run.duration": 1000, "run.sample_every": 1000}),
    "row": ("goldenrod", {"run.scale": 3000}),
    "lattice": ("coffee", {"run.duration": 1e6, "run.sample_every": 1e6}),
    "twin": ("yucca", {"plants": {"count": 2000, "width": 40, "height": 40}, "run.duration": 300}),
}


def interrupt(work, when):
    """Sends Ctrl-C once `when` is true, and holds that no thread of the work is left."""
    threads, is_over = len(os.listdir("/proc/self/task")), threading.Event()

    def watch():
        while not is_over.wait(0.002):
            if when():
                return os.kill(os.getpid(), signal.SIGINT)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        is_over.set()
        watcher.join()
    # The limit is no test of speed: it only keeps a failure from being a hang.
    deadline = time.monotonic() + 20
    while len(os.listdir("/proc/self/task")) > threads:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.filterwarnings("ignore::coccinella.CoccinellaWarning")
@pytest.mark.parametrize("engine", ENDLESS)
def test_a_long_run_is_stopped_midway_and_is_not_kept_as_failed(engine, tmp_path):
    scenario, changes = ENDLESS[engine]
    manifest = tmp_path / "manifest.json"
    interrupt(
        lambda: coccinella.run(scenario, set=changes, twin=engine == "twin", out=tmp_path),
        lambda: manifest.exists() and time.time() > manifest.stat().st_mtime + 0.5,
    )
    assert not list(tmp_path.glob(".coccinella/receipts/*"))


@pytest.mark.parametrize(
    ("function", "table", "changes"),
    [
        (coccinella.run, "totals", {"run.replicates": 100_000}),
        (coccinella.fit, "trace", {"fit": FIT | {"using": "agents"}}),
        (coccinella.infer, "simulations", {"fit": FIT | {"using": "agents"}}),
    ],
)
def test_the_same_call_then_ends_with_the_same_files(
    function, table, changes, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    Path("counts.csv").write_text("cage,time,aphids\nA,10,11\nB,10,14\n")
    interrupt(
        lambda: function(CAGES, set=changes, out="stopped"),
        Path(f"stopped/{table}/part-000000.parquet").exists,
    )
    assert function(CAGES, set=changes, out="stopped").notes[0].startswith("kept ")
    function(CAGES, set=changes, out="whole")
    assert files("stopped") == files("whole")
