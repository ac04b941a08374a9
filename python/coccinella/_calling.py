"""Hands a command to the library, and turns how it ended into results or an exception."""

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native, _toml
from ._errors import InputError, RunError
from ._progress import Listener
from ._results import Results

Folder = str | os.PathLike[str]
Scenario = str | os.PathLike[str] | Mapping[str, object]
Options = Mapping[str, object]


def ask(
    command: str,
    scenario: Scenario,
    changes: Options | None,
    flags: Options,
    progress: bool = False,
) -> dict[str, Any]:
    """What the command prints with --json."""
    if not isinstance(changes, Mapping | None):
        raise InputError('`set` is not a dict\nhelp: write it as in set={"aphids.growth": 0.8}')
    arguments = [command]
    arguments += [f"--set={k}={_toml.literal(v, k)}" for k, v in (changes or {}).items()]
    for flag, value in flags.items():
        if value is not None and value is not False:
            arguments.append(f"--{flag}" if value is True else f"--{flag}={value}")
    if isinstance(scenario, Mapping):
        name, text = "-", _toml.document(scenario)
    else:
        name, text = "./-" if os.fspath(scenario) == "-" else os.fspath(scenario), None
    listener = Listener(progress)
    try:
        said: dict[str, Any] = json.loads(_native.command([*arguments, "--", name], text, listener))
    finally:
        listener.clear()
    if said["error"] is None:
        return said
    if said["error"]["bad_input"]:
        raise InputError(said["error"]["message"])
    error = RunError("\n".join([said["error"]["message"], *said["notes"]]))
    if "tables" in said:
        error.results = Results(said, Path(os.path.abspath(said["folder"])))
    raise error


def call(
    command: str,
    scenario: Scenario,
    changes: Options | None,
    flags: Options,
    out: Folder | None,
    progress: bool,
) -> Results:
    """The same for a command that writes a folder: `out`, or else a temporary one."""
    if out is None and flags.get("shard") is not None:
        raise InputError("a shard has no folder to share\nhelp: give `out`")
    folder = Path(tempfile.mkdtemp(prefix="coccinella-") if out is None else os.path.abspath(out))
    results = None
    try:
        results = Results(
            ask(command, scenario, changes, {**flags, "out": folder}, progress), folder
        )
        return results
    except RunError as error:
        results = error.results
        raise
    finally:
        if out is None and results is None:
            shutil.rmtree(folder, ignore_errors=True)
        elif out is None:
            weakref.finalize(results, remove, folder, os.getpid())


def remove(folder: Path, owner: int) -> None:
    """A forked process must leave its parent's folder alone."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
