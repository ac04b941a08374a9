"""A function for each command. Each only spells its arguments as the command line's."""

import json
import os
from collections.abc import Mapping
from pathlib import Path

from . import _native
from ._calling import Folder, Scenario, ask, call
from ._results import Check, Results


def run(
    scenario: Scenario,
    *,
    set: Mapping[str, object] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    scale: float | None = None,
    only: int | None = None,
    shard: str | None = None,
    twin: bool = True,
    allow_failures: bool = False,
    out: Folder | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Results:
    """Runs the individuals and their twin, and compares the two.

    Args:
        scenario: A built-in scenario's name, a file's path, or a dict laid out as the file is.
        set: Changes to it, as in `{"aphids.growth": 0.8}`.
        replicates: The number of runs.
        seed: The seed of every random stream.
        scale: The number of individuals that stand for one unit of the twin.
        only: Play only this run, counting from 0.
        shard: Play one share, such as "0/4", into `out`. When all are done, call `report`.
        twin: Whether to solve the twin too.
        allow_failures: Warn of runs that pass a limit, and raise nothing.
        out: A folder to keep the results in. Repeat an interrupted call, and it goes on from there.
        force: Replace other results that `out` holds.
        threads: How many to use; every core if left out.
        progress: Whether to show it, in a notebook or on a terminal.

    Raises:
        InputError: The scenario, one of its files or an argument is wrong.
        RunError: A run passed a limit, or the results could not be written.
    """
    return call(
        "run",
        scenario,
        set,
        {
            "replicates": replicates,
            "seed": seed,
            "scale": scale,
            "only": only,
            "shard": shard,
            "no-twin": not twin,
            "allow-failures": allow_failures,
            "force": force,
            "threads": threads,
        },
        out,
        progress,
    )


def twin(
    scenario: Scenario,
    *,
    set: Mapping[str, object] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    out: Folder | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Results:
    """Solves the deterministic model alone. Its arguments are as for `run`."""
    return call(
        "twin",
        scenario,
        set,
        {"replicates": replicates, "seed": seed, "force": force, "threads": threads},
        out,
        progress,
    )


def explain(
    scenario: Scenario,
    *,
    set: Mapping[str, object] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    scale: float | None = None,
    shard: str | None = None,
    allow_failures: bool = False,
    out: Folder | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Results:
    """Finds which individuals cause the gap to the twin, and where the noise comes from.

    Its arguments are as for `run`. Its tables are `attribution`, `scales` and those of the noise.
    """
    return call(
        "explain",
        scenario,
        set,
        {
            "replicates": replicates,
            "seed": seed,
            "scale": scale,
            "shard": shard,
            "allow-failures": allow_failures,
            "force": force,
            "threads": threads,
        },
        out,
        progress,
    )


def fit(
    scenario: Scenario,
    *,
    set: Mapping[str, object] | None = None,
    seed: int | None = None,
    scale: float | None = None,
    out: Folder | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Results:
    """Searches for the values that best match the counts and targets in the scenario's `fit`.

    Its arguments are as for `run`. The table `estimates` has the values, and `folder / "best.toml"`
    is the scenario with them.
    """
    return call(
        "fit",
        scenario,
        set,
        {"seed": seed, "scale": scale, "force": force, "threads": threads},
        out,
        progress,
    )


def infer(
    scenario: Scenario,
    *,
    set: Mapping[str, object] | None = None,
    seed: int | None = None,
    scale: float | None = None,
    out: Folder | None = None,
    force: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Results:
    """Estimates the keys in the scenario's `fit` from its counts, with their uncertainty.

    Its arguments are as for `run`. Its main tables are `estimates`, `posterior` and `predictive`.
    """
    return call(
        "infer",
        scenario,
        set,
        {"seed": seed, "scale": scale, "force": force, "threads": threads},
        out,
        progress,
    )


def check(
    scenario: Scenario,
    *,
    set: Mapping[str, object] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    scale: float | None = None,
) -> Check:
    """Says what a scenario would run, and writes nothing. Its arguments are as for `run`."""
    flags = {"replicates": replicates, "seed": seed, "scale": scale}
    return Check(ask("check", scenario, set, flags))


def report(folder: Folder, *, allow_failures: bool = False) -> Results:
    """Makes a folder's comparison and report again, or for the first time after its shards."""
    said = ask("report", Path(folder), None, {"allow-failures": allow_failures})
    return Results(said, Path(os.path.abspath(folder)))


def open(folder: Folder) -> Results:
    """The results in a finished folder, which is left as it is. For a `summary`, use `report`."""
    path = Path(os.path.abspath(folder))
    return Results(json.loads(_native.open(path)), path)
