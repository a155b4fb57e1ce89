"""The rows of a table, as HTML."""

from __future__ import annotations

import re
from collections.abc import Iterable

from markupsafe import Markup, escape

from xlrel.report.numbers import given
from xlrel.report.svg import WIDTH
from xlrel.report.typefaces import text_width

_CLASSES = {"l": "", "r": ' class="r"', "c": ' class="c"', "n": ' class="n"'}
_HEADING = ' class="heading"'
_LONG_WORD = re.compile(r"\S{17,}")
_PIECE = re.compile(r".{3,13}[-_/.,;:!]|.{1,12}")
_LONG_ID = 24
_MOST_INDENT = 8
_MOST_UNBROKEN = 13
# In points, as the stylesheet has them.
_NORMAL, _SMALL = 9.0, 8.0
_PADDING, _PADDING_AFTER_NUMBER = 8.5, 13.5


def _text(cell: object) -> str:
    """A long word is given places to break, so that it cannot push a table off the page."""
    if isinstance(cell, Markup):
        return cell
    text = str(cell) if isinstance(cell, str) else given(cell)
    pieces, end = [], 0
    for word in _LONG_WORD.finditer(text):
        pieces += [escape(text[end : word.start()]), Markup("<wbr>").join(_PIECE.findall(word[0]))]
        end = word.end()
    html = "".join([*pieces, escape(text[end:])])
    # One very long ID must not take the width of a column from all the other rows.
    is_long_id = pieces and len(text) > _LONG_ID and " " not in text
    return f'<div class="long-id">{html}</div>' if is_long_id else html


def _whole(cell: object) -> str:
    """A short ID is not broken at its hyphen, nor a short phrase at its space."""
    return _CLASSES["n"] if isinstance(cell, str) and len(cell) <= _MOST_UNBROKEN else ""


class Layout:
    """One table. ``align`` has a letter a column, and its last serves for the rest.

    They are l for text, r for numbers, c for centred, and n for short text that must not wrap.
    """

    def __init__(self, align: str) -> None:
        self._align = align
        self._titles: list[str] = []
        self._widest: dict[int, float] = {}  # by column, of its cells, in ems

    @property
    def column_count(self) -> int:
        return max(len(self._titles), len(self._widest))

    def _class(self, column: int) -> str:
        return _CLASSES[self._align[min(column, len(self._align) - 1)]]

    def header(self, titles: Iterable[object]) -> Markup:
        """A title may be a pair: a heading, and the titles of the columns under it."""
        groups = [title if isinstance(title, tuple) else ("", [title]) for title in titles]
        self._titles = [title for _, under in groups for title in under]
        cells = (f"<th{self._class(n)}>{_text(title)}</th>" for n, title in enumerate(self._titles))
        headings = "".join(
            f'<th colspan="{len(under)}"{_HEADING if heading else ""}>{_text(heading)}</th>'
            for heading, under in groups
            if under
        )
        above = f'<tr class="above">{headings}</tr>' if any(name for name, _ in groups) else ""
        return Markup(f"{above}<tr>{''.join(cells)}</tr>")

    def row(self, *cells: object, strong: bool = False, indent: int = 0) -> Markup:
        """A cell that is not text prints as ``given`` does. ``indent`` acts on the first."""
        inset = 6 * min(indent, _MOST_INDENT)
        for n, cell in enumerate(cells):
            is_markup = isinstance(cell, Markup)
            text = cell.striptags() if isinstance(cell, Markup) else given(cell)
            width = text_width(text, 1, bold=strong or is_markup) + (0 if n else inset / _SMALL)
            self._widest[n] = max(self._widest.get(n, 0.0), width)
        first = f' style="padding-left:{3 + inset}pt"' if indent else ""
        inner = "".join(
            f"<td{self._class(n) or _whole(cell)}{'' if n else first}>{_text(cell)}</td>"
            for n, cell in enumerate(cells)
        )
        start = '<tr class="strong">' if strong else "<tr>"
        return Markup(f"{start}{inner}</tr>")

    def columns(self, *, small: bool) -> Markup:
        """Their widths, if every row fits on one line. The page's own search for them is slow."""
        size, least, most = _SMALL if small else _NORMAL, [], []
        for n, title in enumerate(self._titles):
            follows_number = n and self._class(n - 1) == _CLASSES["r"] != self._class(n)
            room = _PADDING_AFTER_NUMBER if follows_number else _PADDING
            body, words = size * self._widest.get(n, 0.0), title.split() or [""]
            least.append(room + max(body, *(text_width(word, size, bold=True) for word in words)))
            most.append(room + max(body, text_width(title, size, bold=True)))
        if not least or sum(least) > WIDTH:
            return Markup()
        share = min(1.0, (WIDTH - sum(least)) / (sum(most) - sum(least) or 1.0))
        widths = [low + share * (high - low) for low, high in zip(least, most, strict=True)]
        columns = (f'<col style="width:{100 * width / sum(widths):.2f}%">' for width in widths)
        return Markup(f"<colgroup>{''.join(columns)}</colgroup>")
