from collections.abc import Sequence
from pathlib import Path
from typing import final

from ._progress import Listener

__all__ = ["Table", "__version__", "command", "command_line", "open", "table"]
__version__: str

@final
class Table:
    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object: ...

def table(folder: Path, name: str) -> Table: ...
def open(folder: Path) -> str: ...
def command(arguments: Sequence[str], scenario: str | None, listener: Listener) -> str: ...
def command_line(arguments: Sequence[str]) -> int: ...
