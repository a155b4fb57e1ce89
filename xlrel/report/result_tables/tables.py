"""Result sheets as plain tables, and where each table goes on its sheet."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Literal, NamedTuple, TypeAlias

from xlrel.workbook.content import RESULTS_STAMP
from xlrel.workbook.writing import styles

STAMP = RESULTS_STAMP

_NOTE_WIDTH = 125  # characters in a row
_CHART_ROWS = 18  # the fewest that a chart covers

Value: TypeAlias = str | float | None


class Mark(Enum):
    """What a cell's colour says."""

    GOOD = auto()
    DOUBTFUL = auto()
    BAD = auto()


MARK_STYLES = {Mark.GOOD: styles.GOOD, Mark.DOUBTFUL: styles.DOUBTFUL, Mark.BAD: styles.BAD}
DEEPEST_INDENT = 12


class Chart(NamedTuple):
    """A chart of a block. Columns count from 0."""

    kind: Literal["bar", "line", "scatter"]
    title: str
    category: int
    series: tuple[int, ...]
    rows: int  # it shows the first so many
    axis: str = ""  # the title of the axis of values
    log: bool = False  # that axis is logarithmic

    @property
    def height(self) -> int:
        """In rows of the sheet, with room for the labels of every bar."""
        bars = self.rows * (0.5 + 0.75 * len(self.series)) if self.kind == "bar" else 0
        return max(_CHART_ROWS, 7 + math.ceil(bars))


@dataclass(frozen=True)
class Block:
    """One titled table. A string is always text, whatever it starts with."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]
    formats: Sequence[str]  # Excel's number format for each column; "@" for text
    note: str = ""
    chart: Chart | None = None
    # By row and column, from 0:
    marks: Mapping[tuple[int, int], Mark] = field(default_factory=dict)
    depths: Mapping[tuple[int, int], int] = field(default_factory=dict)

    @property
    def note_rows(self) -> list[str]:
        return textwrap.wrap(self.note, _NOTE_WIDTH)


class ResultSheet(NamedTuple):
    name: str  # starts with "Results"; it is also the title, in A1
    blocks: Sequence[Block]


class Place(NamedTuple):
    """The rows of a block, counted from 0. All of it starts in column A."""

    block: Block
    title: int
    note: int
    chart: int  # a chart stands above its table, which may be long
    header: int  # the data follow


def placed(sheet: ResultSheet) -> Iterator[Place]:
    top = 3
    for block in sheet.blocks:
        chart = top + 1 + len(block.note_rows)
        header = chart + (block.chart.height if block.chart else 0)
        yield Place(block, top, top + 1, chart, header)
        top = header + len(block.rows) + 2
