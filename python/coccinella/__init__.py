"""Simulates ladybugs, aphids and ants as individuals, beside the equations that they stand for.

>>> import coccinella
>>> results = coccinella.run("yucca", set={"aphids.growth": 0.8}, replicates=200)
>>> totals = results.table("totals").to_pandas()

Each function does what the command of the same name does. In a notebook, results show their report.
"""

from ._commands import check, explain, fit, infer, open, report, run, twin
from ._errors import CoccinellaError, CoccinellaWarning, InputError, RunError
from ._figures import Figure
from ._native import __version__
from ._results import Check, Results

__all__ = [
    "Check",
    "CoccinellaError",
    "CoccinellaWarning",
    "Figure",
    "InputError",
    "Results",
    "RunError",
    "__version__",
    "check",
    "explain",
    "fit",
    "infer",
    "open",
    "report",
    "run",
    "twin",
]
