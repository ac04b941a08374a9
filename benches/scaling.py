"""How time and memory grow: with threads, replicates, scale and the size of the field.

Each line is a ratio of commands timed in this one run, as whole processes. Name sections to run
only those. The section `million` is slow, and runs only if named.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import polars as pl

BINARY = Path(__file__).parents[1] / "target/release/coccinella"
BARE = "--no-twin --no-report"


@dataclass
class Cost:
    seconds: float
    megabytes: float
    events: int


def cost(command: str, threads: int = 1) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        # A child of this process would inherit its peak memory; one of `time` does not.
        usage = f"{folder}/usage"
        timer = ["/usr/bin/time", "-f", "%M", "-o", usage, os.fspath(BINARY)]
        flags = ["--threads", str(threads), "--out", folder]
        start = time.perf_counter()
        subprocess.run([*timer, *command.split(), *flags], check=True, capture_output=True)
        seconds = time.perf_counter() - start
        has_runs = Path(folder, "runs").exists()
        events = int(pl.read_parquet(f"{folder}/runs")["events"].sum()) if has_runs else 0
        return Cost(seconds, int(Path(usage).read_text()) / 1024, events)


def ratio(first: Callable[[], Cost], second: Callable[[], Cost], turns: int = 3) -> float:
    """The first's best time over the second's. They take turns, as machines drift."""
    pairs = [(first().seconds, second().seconds) for _ in range(turns)]
    return min(pair[0] for pair in pairs) / min(pair[1] for pair in pairs)


def slower(first: str, second: str, turns: int = 3) -> float:
    return ratio(lambda: cost(first), lambda: cost(second), turns)


def field(plants: int) -> str:
    side = plants**0.5
    return f"yucca --set plants={{count={plants},width={side},height={side}}}"


def threads() -> None:
    run = "run yucca --replicates 300"
    print(f"two threads: {ratio(lambda: cost(run), lambda: cost(run, 2)):.2f} times as fast")


def sites() -> None:
    run = "run yucca --replicates 200 --no-report"
    print(f"recording sites: {slower(run, run + ' --set record.sites=false') - 1:+.0%}")


def memory() -> None:
    few, many = (cost(f"run yucca --replicates {runs}", 2).megabytes for runs in (1000, 10_000))
    print(f"10,000 replicates: {many:.0f} MB, {many / few:.2f} times the peak of 1,000")


def scale() -> None:
    for scenario, low, runs in [
        ("yucca", 10, 1),
        ("patch", 1, 300),
        ("goldenrod", 10, 4),
        ("alfalfa", 1, 30),
        ("coffee", 200, 1),
    ]:
        run = f"run {scenario} {BARE} --replicates {runs} --scale"
        print(f"{scenario}, scale {10 * low} over {low}: ", end="")
        print(f"{slower(f'{run} {10 * low}', f'{run} {low}', 1):.1f} times the cost")


def community() -> None:
    runs = f"{BARE} --replicates 100"
    print(f"community: {slower(f'run community {runs}', f'run yucca {runs}'):.1f} times yucca")


def crowd() -> None:
    large, small = (
        f"run patch {BARE} --replicates 20 --scale 100",
        f"run patch {BARE} --replicates 400",
    )
    print(f"patch, scale 100 over 1: {20 * slower(large, small):.0f} times the cost")


def plain() -> None:
    for scenario in ("patch", "yucca"):
        run = f"run {scenario} {BARE} --replicates"
        times = 20 * slower(f"{run} 10 --set run.method=direct", f"{run} 200", 1)
        print(f"{scenario} on the plain engine: {times:.0f} times the cost")


def run_of_field(plants: int) -> None:
    small = cost(f"run yucca {BARE} --replicates 200")
    large = cost(f"run {field(plants)} {BARE} --replicates 1 --set record.sites=false")
    each = large.seconds / large.events / (small.seconds / small.events)
    print(f"{plants:,} plants: {large.events:.2g} events in {large.seconds:.0f} s, ", end="")
    print(f"{large.megabytes:.0f} MB, {each:.1f} times yucca's cost for each")


def farm() -> None:
    run_of_field(30_000)
    start = time.perf_counter()
    check = [os.fspath(BINARY), "check", *field(1_000_000).split()]
    subprocess.run(check, check=True, capture_output=True)
    print(f"checking 1,000,000 plants: {time.perf_counter() - start:.1f} s")


def million() -> None:
    run_of_field(1_000_000)


def twin() -> None:
    times = slower(f"twin {field(4000)}", f"run {field(4000)} {BARE} --replicates 1", 1)
    print(f"twin of 4,000 plants: {times:.1f} times the cost of a run")
    for plants in (1000, 10_000, 100_000):
        used = cost(f"twin {field(plants)} --set run.duration=1")
        print(f"twin of {plants:,} plants, one day: {used.seconds:.2f} s, {used.megabytes:.0f} MB")


def noise() -> None:
    """The budget is what `explain` does beyond `run`, with no further ensemble and one sample."""
    for plants in (40, 400, 4000):
        job = f"{field(plants)} --replicates 1 --set run.sample_every=30 --set explain.runs=0"
        turns = 1 if plants > 400 else 5
        solved, run, explained = (
            min(cost(f"{command} {job}").seconds for _ in range(turns))
            for command in ("twin", "run", "explain")
        )
        budget = explained - run
        print(f"{plants:,} plants: twin {solved:.2f} s, noise budget {budget:.2f} s, ", end="")
        print(f"{budget / solved:.1f} times as much")


def explain() -> None:
    times = ratio(lambda: cost("explain yucca", 2), lambda: cost("run yucca", 2), 1)
    print(f"explain yucca: {times:.0f} times the cost of run")


if __name__ == "__main__":
    usual = [threads, sites, memory, scale, community, crowd, plain, farm, twin, noise, explain]
    for section in [*usual, million]:
        if section.__name__ in sys.argv[1:] or (len(sys.argv) == 1 and section in usual):
            section()
