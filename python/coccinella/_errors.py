"""What goes wrong, in the command line's words."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Results


class CoccinellaError(Exception):
    """Any error of coccinella's."""


class InputError(CoccinellaError, ValueError):
    """The scenario, one of its files or an argument is wrong. The command would exit with 2."""


class RunError(CoccinellaError, RuntimeError):
    """The input was good, and the work failed. The command would exit with 1.

    If some runs passed a limit and the rest were finished, `results` has those.
    """

    results: Results | None = None


class CoccinellaWarning(UserWarning):
    """What the command would print as a warning."""
