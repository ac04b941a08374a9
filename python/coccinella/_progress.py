"""Hears a command's warnings and progress, and shows them in Python's ways."""

import inspect
import sys
import time
import warnings
from typing import Any

from ._errors import CoccinellaWarning

# Work that ends sooner than this, in seconds, shows nothing.
QUICK = 0.5


def is_in_notebook() -> bool:
    """Whether this is Jupyter's kernel, or another that can show HTML."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def time_left(seconds: float | None) -> str:
    """As in ", 1:05 left"."""
    if seconds is None:
        return ""
    minutes, rest = divmod(round(seconds), 60)
    hours = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else minutes
    return f", {hours}:{rest:02} left"


class Listener:
    """The library calls its methods on the thread that began the work."""

    def __init__(self, shows_progress: bool) -> None:
        self.is_notebook = is_in_notebook()
        is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self.shows_progress = shows_progress and (self.is_notebook or is_terminal)
        self.began = time.monotonic()
        self.display: Any = None
        self.line = ""

    def warn(self, warning: str) -> None:
        """Warns from the user's own line."""
        self.clear()
        frame, level = inspect.currentframe(), 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(warning, CoccinellaWarning, stacklevel=level)

    def progress(self, label: str, share: float, seconds_left: float | None) -> None:
        """Draws a bar in a notebook, or a line on a terminal."""
        if not self.shows_progress or time.monotonic() - self.began < QUICK:
            return
        line = f"{label}: {share:.0%}{time_left(seconds_left)}"
        if self.is_notebook:
            from IPython.display import DisplayHandle

            bar = {
                "text/html": f'<progress value="{share:.3f}"></progress> {line}',
                "text/plain": line,
            }
            if self.display is None:
                self.display = DisplayHandle()
                self.display.display(bar, raw=True)
            else:
                self.display.update(bar, raw=True)
        else:
            print(f"\r{line:{len(self.line)}}", end="", file=sys.stderr, flush=True)
        self.line = line

    def clear(self) -> None:
        """Takes away what it has drawn."""
        if self.display is not None:
            self.display.update({"text/html": "", "text/plain": ""}, raw=True)
        elif self.line:
            print(f"\r{'':{len(self.line)}}\r", end="", file=sys.stderr, flush=True)
        self.line = ""
