"""Drawing in SVG. Lengths are points, y runs down, and all text is escaped."""

from __future__ import annotations

import re
from collections.abc import Iterable

from markupsafe import Markup, escape

from xlrel.report.typefaces import FAMILY, text_width

WIDTH = 468.0  # of the text on a page
HEIGHT = 480.0  # the most that leaves room on a page for a caption and some text
TEXT = 8.5

# They differ in lightness, so that they also differ in black and white.
INK = "#1a1a1a"
DARK = "#1f3a5f"
MEDIUM = "#7f9cc0"
LIGHT = "#dbe4f0"
GREY = "#666666"
RULE = "#d0d0d0"
ALERT = "#a31515"
WHITE = "#ffffff"

Point = tuple[float, float]
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the characters that neither HTML nor XML may hold."""
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def fit(text: str, width: float, size: float = TEXT, *, bold: bool = False) -> str:
    """The text on one line, cut short with an ellipsis if it is wider than ``width``."""
    text = " ".join(text.split())
    if text_width(text, size, bold=bold) <= width:
        return text
    return text[: _fitting(text, width - size, size, bold)].rstrip() + "…"


def wrap(
    text: str, width: float, size: float = TEXT, *, lines: int = 3, bold: bool = False
) -> list[str]:
    """The text in at most ``lines`` lines. A word is broken only if it is wider than a line."""
    rest = " ".join(text.split())
    done: list[str] = []
    while rest and len(done) < lines - 1:
        end = _fitting(rest, width, size, bold)
        if end < len(rest):
            breaks = (rest.rfind(" ", 0, end + 1), *(rest.rfind(c, 0, end) for c in "-_/"))
            end = max(breaks) + 1 or end
        done.append(rest[:end].rstrip())
        rest = rest[end:].lstrip()
    return [*done, fit(rest, width, size, bold=bold)] if rest else done


def _fitting(text: str, width: float, size: float, bold: bool) -> int:
    """How many characters fit: at least one."""
    for count, character in enumerate(text):
        width -= text_width(character, size, bold=bold)
        if width < -1e-6:
            return max(count, 1)
    return len(text)


def _length(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{_length(x)},{_length(y)}" for x, y in points)


class Drawing:
    """Keywords are SVG attributes, with ``_`` for ``-``: ``stroke_dasharray="3 2"``."""

    def __init__(self) -> None:
        self._elements: list[str] = []

    def add(self, tag: str, content: str = "", **attributes: float | str) -> None:
        settings = "".join(
            f' {name.replace("_", "-")}="{escape(v) if isinstance(v, str) else _length(v)}"'
            for name, v in attributes.items()
        )
        self._elements.append(f"<{tag}{settings}>{escape(printable(content))}</{tag}>")

    def _shape(self, tag: str, fill: str, attributes: dict[str, float | str]) -> None:
        style: dict[str, float | str] = {"fill": fill, "stroke": INK, "stroke_width": 0.7}
        self.add(tag, "", **style | attributes)

    def line(self, *points: Point, **style: float | str) -> None:
        self._shape("polyline", "none", {"points": _points(points), **style})

    def polygon(self, *points: Point, **style: float | str) -> None:
        self._shape("polygon", WHITE, {"points": _points(points), **style})

    def path(self, commands: str, **style: float | str) -> None:
        self._shape("path", "none", {"d": commands, **style})

    def box(self, x: float, y: float, width: float, height: float, **style: float | str) -> None:
        self._shape("rect", WHITE, {"x": x, "y": y, "width": width, "height": height, **style})

    def circle(self, x: float, y: float, radius: float, **style: float | str) -> None:
        self._shape("circle", WHITE, {"cx": x, "cy": y, "r": radius, **style})

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        size: float = TEXT,
        anchor: str = "middle",
        bold: bool = False,
        fill: str = INK,
        upright: bool = False,
    ) -> None:
        """``y`` is the baseline. ``anchor`` is start, middle or end. ``upright`` reads upwards."""
        style: dict[str, float | str] = {"font_size": size, "text_anchor": anchor, "fill": fill}
        if bold:
            style["font_weight"] = "bold"
        if upright:
            style["transform"] = f"rotate(-90 {_length(x)} {_length(y)})"
        self.add("text", text, x=x, y=y, **style)

    def svg(self, width: float, height: float) -> Markup:
        """The drawing at its own size, or shrunk to fit a page."""
        scale = min(1.0, WIDTH / width, HEIGHT / height)
        return Markup(
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_length(width * scale)}pt" '
            f'height="{_length(height * scale)}pt" viewBox="0 0 {_length(width)} {_length(height)}"'
            f' font-family="{FAMILY}">{"".join(self._elements)}</svg>'
        )
