"""The figures of a report, as SVG."""

import html
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from ._errors import InputError

# The report escapes all text, so these tags can only be its own.
FIGURE = re.compile(r'<figure data-title="(.*?)">(.*?)<figcaption>(.*?)</figcaption>', re.DOTALL)
FRAME = re.compile(r'<div class="frame" data-label="(.*?)".*?(<svg.*?</svg>)', re.DOTALL)


@dataclass(frozen=True)
class Figure:
    """One figure of a report. In a notebook it shows itself."""

    title: str
    caption: str = field(repr=False)
    frames: dict[str, str] = field(repr=False)
    """The SVG of each time, such as "day 12", if it has a slider; and otherwise the only one."""

    @property
    def svg(self) -> str:
        """The figure as SVG; with a slider, its last frame."""
        return list(self.frames.values())[-1]

    def save(self, path: str | os.PathLike[str], frame: str | None = None) -> None:
        """Writes it, or one of its frames, to an SVG file."""
        if frame is not None and frame not in self.frames:
            raise InputError(
                f"there is no frame {frame!r}\nhelp: the frames are {list(self.frames)}"
            )
        if Path(path).suffix.lower() != ".svg":
            raise InputError(f"{path} does not end in .svg\nhelp: figures are saved as SVG alone")
        Path(path).write_text(self.svg if frame is None else self.frames[frame], encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


def figures_in(page: str) -> list[Figure]:
    """In the order of the page."""
    return [
        Figure(
            title=html.unescape(title),
            caption=html.unescape(re.sub("</?code>", "`", caption)),
            frames={html.unescape(label): svg for label, svg in FRAME.findall(body)},
        )
        for title, body, caption in FIGURE.findall(page)
    ]
