"""Writes Python's values as TOML, which the library then checks as it does any scenario."""

import datetime
import json
import numbers
import os
from collections.abc import Iterable, Mapping

from ._errors import InputError


def quoted(text: str) -> str:
    """Text as a TOML string, whose escapes are JSON's and one more."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def literal(value: object, key: str) -> str:
    """A value on one line. `key` names it in an error."""
    # NumPy's and pandas's numbers and arrays turn into Python's own.
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, str | os.PathLike):
        return quoted(os.fsdecode(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, Mapping):
        pairs = (f"{quoted(str(k))} = {literal(v, f'{key}.{k}')}" for k, v in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if hasattr(value, "columns"):
        raise InputError(f"`{key}` is a data frame\nhelp: save it as CSV, and give its path")
    # A set has no order, and the order of a list can decide the runs.
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return "[" + ", ".join(literal(item, key) for item in value) + "]"
    raise InputError(
        f"`{key}` is of type {type(value).__name__}, which a scenario cannot hold\n"
        "help: give a number, text, a bool, a date, a path, a list or a dict; or leave it out"
    )


def document(scenario: Mapping[str, object]) -> str:
    """A whole scenario. A key at its top may be dotted, as in "aphids.growth"."""
    lines = []
    for key, value in scenario.items():
        name = ".".join(quoted(part) for part in str(key).split("."))
        if isinstance(value, Mapping) and value:
            # With a line for each key, an error can point at the right one.
            lines += [
                f"{name}.{quoted(str(k))} = {literal(v, f'{key}.{k}')}" for k, v in value.items()
            ]
        else:
            lines.append(f"{name} = {literal(value, key)}")
    return "\n".join(lines) + "\n"
