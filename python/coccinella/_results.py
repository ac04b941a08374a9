"""What the commands give back."""

from __future__ import annotations

import html
import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError, RunError
from ._figures import Figure, figures_in

if TYPE_CHECKING:
    import pyarrow


class Check:
    """What a scenario would run and write. Print it to read the command's own account."""

    name: str
    model: str
    identity: str
    """A hash of all that decides the results."""
    runs: int
    tables: list[str]
    """The names of the tables."""
    summary: str
    """What the command prints."""
    findings: list[str]
    """Its sentences, the main one first."""
    warnings: list[str]
    notes: list[str]
    """What else it tells, such as the columns that it did not read, and the runs that failed."""

    def __init__(self, said: Mapping[str, Any]) -> None:
        self.name = said.get("name", "")
        self.model = said.get("model", "")
        self.identity = said.get("identity", "")
        self.runs = said.get("runs", 0)
        self.tables = said.get("tables", [])
        self.summary = said.get("summary", "")
        self.findings = said.get("findings", [])
        self.warnings = said.get("warnings", [])
        self.notes = said.get("notes", [])

    def __repr__(self) -> str:
        return self.summary or f"{self.name}, with the tables {', '.join(self.tables)}"


class Results(Check):
    """A folder of results. In a notebook it shows its report; print it to read the summary.

    Without `out=` the folder is a temporary one, which lasts as long as this object. Tables and
    figures that you have taken from it last for good.
    """

    folder: Path

    def __init__(self, said: Mapping[str, Any], folder: Path) -> None:
        super().__init__(said)
        self.folder = folder

    def table(self, name: str) -> pyarrow.Table:
        """One of the `tables`, whole. Use `.to_pandas()` on it, or `polars.from_arrow`."""
        import pyarrow

        self._require_the_same()
        return pyarrow.table(_native.table(self.folder, name))

    def _require_the_same(self) -> None:
        if json.loads(_native.open(self.folder))["identity"] != self.identity:
            raise RunError(f"{self.folder} holds other results now\nhelp: `open` gives those")

    @property
    def report(self) -> Path | None:
        """The report's file, if there is one. `twin` makes none."""
        path = self.folder / "report.html"
        if not path.is_file():
            return None
        self._require_the_same()
        return path

    @property
    def figures(self) -> list[Figure]:
        """All the figures of the report."""
        return figures_in(self.report.read_text(encoding="utf-8")) if self.report else []

    def figure(self, title: str) -> Figure:
        """The figure with this title, or the only one whose title has these words in it."""
        figures = self.figures
        found = [figure for figure in figures if title == figure.title]
        found = found or [figure for figure in figures if title.lower() in figure.title.lower()]
        if len(found) != 1:
            titles = [figure.title for figure in found or figures]
            raise InputError(
                f"{len(found)} figures answer to {title!r}\nhelp: choose among {titles}"
            )
        return found[0]

    def _repr_html_(self) -> str | None:
        if self.report is None:
            return None
        # In a frame of its own, the report and the notebook cannot style or script each other.
        page = html.escape(self.report.read_text(encoding="utf-8"))
        return (
            f'<iframe title="Report" sandbox="allow-scripts allow-downloads" srcdoc="{page}" '
            'style="width: 100%; height: 720px; border: 1px solid #ccc; resize: vertical"></iframe>'
        )
