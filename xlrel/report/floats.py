"""Which figures may leave their place, so that none leaves a third of a page empty.

The stylesheet sets those as footnotes: one that does not fit goes to the foot of the next page,
and the text fills this one.
"""

from __future__ import annotations

import math
import re

_FIGURE = re.compile(r'<figure id=.*?<svg [^>]*height="([\d.]+)pt".*?</figure>', re.DOTALL)
# In points.
_TALLEST_IN_PLACE = 175.0  # with its caption, a third of a page
_PAGE = 650.0
_ROW, _CHARACTER = 14.0, 0.14


def afloat(html: str) -> str:
    """A short figure floats too while the one before it may be waiting, to keep their order."""
    pieces, end, since_float = [], 0, math.inf
    for figure in _FIGURE.finditer(html):
        before = html[end : figure.start()]
        since_float += _least_height(before)
        if floats := float(figure[1]) > _TALLEST_IN_PLACE or since_float < _PAGE:
            since_float = 0.0
        pieces += [before, f'<div class="afloat">{figure[0]}</div>' if floats else figure[0]]
        end = figure.end()
    return "".join([*pieces, html[end:]])


def _least_height(html: str) -> float:
    prose = re.sub(r"(?s)<table.*?</table>|<[^>]*>", "", html)
    return _ROW * html.count("<tr") + _CHARACTER * len(" ".join(prose.split()))
