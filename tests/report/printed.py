"""The tables of a report as its reader has them: rounded figures, and nothing behind them."""

import itertools
import math
import re
from dataclasses import dataclass

from markupsafe import Markup


@dataclass(frozen=True)
class Span:
    """All that a printed figure may stand for."""

    low: float
    high: float

    def meets(self, other):
        slack = 1e-9 * min(abs(self.high), abs(other.high))
        return self.low <= other.high + slack and other.low <= self.high + slack


def figure(text, digits=0):
    """None for a dash or for words. ``digits`` is for a figure printed without its last zeros."""
    text = re.sub(r"^[≥≤+] ?|, (not )?met$|,| hours$", "", text).replace("−", "-")
    if text == "negligible":
        return Span(0, 1e-7)
    scale, text = (0.01, text[:-1]) if text.endswith("%") else (1, text)
    if re.fullmatch(r"<[\d.]+", text):
        return Span(0, scale * float(text[1:]))
    if not (parts := re.fullmatch(r"-?\d+(?:\.(\d+))?(?:E([-+]\d+))?", text)):
        return None
    value, step = float(text), 10.0 ** (int(parts[2] or 0) - len(parts[1] or ""))
    if text == "0":
        step = 0
    elif digits:
        step = min(step, 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits))
    return Span(scale * (value - step / 2), scale * (value + step / 2))


def worked(function, *spans):
    """What a calculator could give. The function is monotone in each argument."""
    if None in spans:
        return None
    ends = [function(*corner) for corner in itertools.product(*((s.low, s.high) for s in spans))]
    return Span(min(ends), max(ends))


def total(spans):
    spans = list(spans)
    if None in spans:
        return None
    return Span(sum(span.low for span in spans), sum(span.high for span in spans))


class Row:
    def __init__(self, titles, html):
        cells = re.findall(r"<td[^>]*>(.*?)</td>", html, re.DOTALL)
        self.cells = dict(zip(titles, (Markup(cell).striptags() for cell in cells), strict=True))
        self.label = next(iter(self.cells.values()))
        self.name = self.label.removesuffix(" *")
        self.is_strong = html.startswith('<tr class="strong">')
        inset = re.search(r"padding-left:(\d+)pt", html)
        self.depth = (int(inset[1]) - 3) // 6 if inset else 0

    def has(self, title):
        return any(re.match(title, own) for own in self.cells)

    def text(self, title):
        """Of the first column whose title begins with that pattern."""
        return next(cell for own, cell in self.cells.items() if re.match(title, own))

    def __getitem__(self, title):
        return figure(self.text(title))

    def short(self, title):
        return figure(self.text(title), 4)


def _titles(head):
    """A title under a heading is "Heading: title"."""
    *above, below = (re.findall(r"<th([^>]*)>(.*?)</th>", row) for row in head.split("</tr>")[:-1])
    headings = [
        text for span, text in itertools.chain(*above) for _ in range(int(span.split('"')[1]))
    ]
    pairs = zip(headings or [""] * len(below), below, strict=True)
    return [Markup(f"{a}: {b}" if a else b).striptags() for a, (_, b) in pairs]


def tables(html):
    """The rows of each table by its id. That of the summary is "verdicts", unless there is one."""
    found = {}
    pattern = r'<div class="table[^"]*"(?: id="([^"]*)")?>.*?<thead>(.*?)</thead>(.*?)</table>'
    for name, head, body in re.findall(pattern, html, re.DOTALL):
        titles = _titles(head)
        if name or "Compliance" in titles:
            rows = re.findall(r"<tr.*?</tr>", body, re.DOTALL)
            found[name or "verdicts"] = [Row(titles, row) for row in rows]
    return found


def families(rows):
    """Each row that has rows indented under it, with those one level down."""
    for n, row in enumerate(rows):
        below = list(itertools.takewhile(lambda own, row=row: own.depth > row.depth, rows[n + 1 :]))
        if below:
            yield row, [own for own in below if own.depth == row.depth + 1]
