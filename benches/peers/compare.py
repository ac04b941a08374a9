"""Times coccinella beside other simulators of the same scenarios, on one thread.

A peer is timed after a warm-up run, so its compile time is left out. Coccinella is timed as a
whole process, with its twin, its Parquet files and its report. A ratio is printed only if the
peer's means agree with coccinella's.
"""

import importlib
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass
class Peer:
    label: str
    module: str
    runs: int


@dataclass
class Contest:
    scenario: str
    runs: int
    populations: list[str]
    peers: list[Peer]
    flags: tuple[str, ...] = ()


WRITTEN_OUT = (
    "laws={growth='0.8521 - 0.2113 * log10(aphids + 1)', feeding='65 * aphids / (238 + aphids)',"
    " take_off='40.61 / (1 + 4.07e-4 * aphids)', pull='ladybugs / (1 + 0.5 * ladybugs)'}"
)

CONTESTS = [
    Contest(
        "patch",
        1000,
        ["aphids", "ants", "ladybugs"],
        [Peer("rebop", "patch_rebop", 60), Peer("GillesPy2", "patch_gillespy", 40)],
    ),
    Contest(
        "yucca",
        1000,
        ["aphids", "ladybugs"],
        [Peer("Numba", "yucca_numba", 200), Peer("Mesa", "yucca_mesa", 6)],
    ),
    Contest(
        "yucca",
        1000,
        ["aphids", "ladybugs"],
        [Peer("Numba", "yucca_numba", 200)],
        ("--set", WRITTEN_OUT),
    ),
]


def ours(binary: str, contest: Contest) -> tuple[float, Array]:
    """Seconds for each run, and the totals by run, sample and population."""
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--replicates", str(contest.runs), "--threads", "1", "--out", folder]
        flags += contest.flags
        start = time.perf_counter()
        subprocess.run([binary, "run", contest.scenario, *flags], check=True, capture_output=True)
        seconds = time.perf_counter() - start
        totals = pl.read_parquet(f"{folder}/totals").select(contest.populations).to_numpy()
    return seconds / contest.runs, totals.reshape(contest.runs, -1, len(contest.populations))


def theirs(peer: Peer) -> tuple[float, Array]:
    module = importlib.import_module(peer.module)
    run_many = getattr(module, "run_many", lambda runs: [module.run(s + 1) for s in range(runs)])
    run_many(1)
    start = time.perf_counter()
    totals = run_many(peer.runs)
    return (time.perf_counter() - start) / peer.runs, np.array(totals)


def worst_gap(our_totals: Array, their_totals: Array) -> float:
    """The largest difference of means at a third, two thirds and the end, in standard errors."""
    last = our_totals.shape[1] - 1
    first, second = (t[:, [last // 3, 2 * last // 3, last]] for t in (our_totals, their_totals))
    ours, theirs = first.var(axis=0, ddof=1), second.var(axis=0, ddof=1)
    # A peer's few runs may miss rare values, so its variance is taken as at least ours.
    error = np.sqrt(ours / len(first) + np.maximum(ours, theirs) / len(second))
    gap = np.abs(first.mean(axis=0) - second.mean(axis=0))
    return float(np.max(gap / np.maximum(error, 1e-12)))


def main(binary: str) -> None:
    for contest in CONTESTS:
        our_seconds, our_totals = ours(binary, contest)
        label = contest.scenario + (", with its laws as formulas" if contest.flags else "")
        print(f"{label}: coccinella {our_seconds * 1e3:.2f} ms a run")
        for peer in contest.peers:
            seconds, totals = theirs(peer)
            gap = worst_gap(our_totals, totals)
            if gap > 4:
                sys.exit(f"{peer.label} disagrees by {gap:.1f} standard errors")
            print(
                f"  {peer.label}: {seconds * 1e3:.1f} ms, {seconds / our_seconds:.1f} times as long"
                f" (means agree within {gap:.1f} standard errors)"
            )


if __name__ == "__main__":
    main(sys.argv[1])
