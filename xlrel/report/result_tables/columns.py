"""Makes a block from records and a list of columns."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from xlrel.analysis.results import Results
from xlrel.core.units import RATE_UNITS
from xlrel.model import fields
from xlrel.report.numbers import LEAST_RATE, NEGLIGIBLE, is_negligible
from xlrel.report.result_tables.tables import Block, Chart, Mark, Value

Record = TypeVar("Record")

TEXT, NUMBER, COUNT, DECIMAL = "@", "General", "#,##0", "#,##0.0"
SMALL, CHANCE, SHARE, HOURS = "0.000E+00", "0.000000000", "0.0%", "#,##0.000"
P_VALUE = '[<0.001]"<0.001";0.000'
FIGURE = HOURS  # of any size, to about four digits
_MOST_DECIMALS = 15

BARS = 15  # in one chart
CHARTED_ITEMS = 12  # that get charts of their own


class Column(NamedTuple, Generic[Record]):
    header: str
    format: str
    get: Callable[[Record], Any]
    mark: Callable[[Record], Mark | None] | None = None
    depth: Callable[[Record], int] | None = None  # in a tree, by which it is indented


def mark_of(met: bool | None, *, has_caveat: bool = False) -> Mark:
    if met is False:
        return Mark.BAD
    return Mark.GOOD if met and not has_caveat else Mark.DOUBTFUL


def margin(get: Callable[[Record], float | None]) -> Column[Record]:
    return Column("Margin", SHARE, get, lambda record: Mark.BAD if (get(record) or 0) < 0 else None)


class Plot(NamedTuple):
    """A chart of the block's first column against those that are named."""

    kind: Literal["bar", "line", "scatter"]
    series: Sequence[str]
    axis: str = ""
    log: bool = False


class RateUnit:
    """Rates are shown in the unit of the Project sheet."""

    def __init__(self, results: Results) -> None:
        self.name: str = results.system.setting(fields.RATE_UNIT, "per hour")
        self.format = SMALL if self.name == "per hour" else FIGURE

    def of(self, rate: float | None) -> float | None:
        return None if rate is None else rate / RATE_UNITS[self.name].per_hour

    def column(self, header: str, get: Callable[[Record], float | None]) -> Column[Record]:
        return Column(f"{header} ({self.name})", self.format, lambda record: self.of(get(record)))

    def modelled(self, header: str, get: Callable[[Record], float | None]) -> Column[Record]:
        """Of rates from a model of software or of growth, which can fall without limit."""

        def told(record: Record) -> float | str | None:
            rate = get(record)
            return NEGLIGIBLE if rate is not None and rate < LEAST_RATE else self.of(rate)

        return Column(f"{header} ({self.name})", self.format, told)


def block(
    title: str,
    records: Iterable[Record],
    columns: Sequence[Column[Record]],
    note: str = "",
    plot: Plot | None = None,
) -> list[Block]:
    """The table, or nothing if it has no rows. A column without any value is left out."""
    listed = list(records)
    every = ((column, [_value(column.get(record)) for record in listed]) for column in columns)
    filled = [pair for pair in every if any(value is not None for value in pair[1])]
    if not filled:
        return []
    header = [column.header for column, _ in filled]
    rows = [list(row) for row in zip(*(values for _, values in filled), strict=True)]
    chart = plot and _chart(title, plot, header, rows)
    if chart and chart.rows < len(rows):
        note = f"{note} The chart shows the first {chart.rows} rows.".lstrip()
    formats = [_fitted(c.format, [v for v in values if type(v) is float]) for c, values in filled]
    cells = [
        (row, record, n, c)
        for n, (c, _) in enumerate(filled)
        if c.mark or c.depth
        for row, record in enumerate(listed)
    ]
    marks = {(row, n): mark for row, record, n, c in cells if c.mark and (mark := c.mark(record))}
    depths = {(row, n): c.depth(record) for row, record, n, c in cells if c.depth}
    return [Block(title, header, rows, formats, note, chart, marks, depths)]


def facts(title: str, pairs: Iterable[tuple[str, Any]], note: str = "") -> list[Block]:
    """A table of names and values, without the names that have none."""
    known = [pair for pair in pairs if _value(pair[1]) is not None]
    columns: list[Column[tuple[str, Any]]] = [
        Column("Name", TEXT, lambda pair: pair[0]),
        Column("Value", NUMBER, lambda pair: pair[1]),
    ]
    return block(title, known, columns, note)


def _chart(title: str, plot: Plot, header: list[str], rows: list[list[Value]]) -> Chart | None:
    # A header may go on with a unit.
    series = tuple(at for at, name in enumerate(header) if name.startswith(tuple(plot.series)))
    count = min(len(rows), BARS) if plot.kind == "bar" else len(rows)
    if not series or count < 2:
        return None
    shown = (row[at] for row in rows[:count] for at in series)
    log = plot.log and all(value > 0 for value in shown if isinstance(value, float))
    return Chart(plot.kind, title, 0, series, count, plot.axis, log)


def _value(value: Any) -> Value:
    if value is None or isinstance(value, str):
        return str(value) if value else None
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if math.isfinite(value):
        return NEGLIGIBLE if is_negligible(value) else float(value)
    return None if math.isnan(value) else "infinite" if value > 0 else "-infinite"


def _fitted(general: str, numbers: Sequence[float]) -> str:
    """No value then shows as 0 or 1 unless it is, or with many more digits than it needs."""
    if not numbers or min(numbers) < 0:
        return general
    if general == CHANCE:
        nearest = min((min(p, 1 - p) for p in numbers if 0 < p < 1), default=0.1)
        return "0." + "0" * min(_MOST_DECIMALS, 2 - math.floor(math.log10(nearest)))
    if general == SMALL:
        return f"[=0]0;{SMALL}" if 0 in numbers else SMALL
    # A NUMBER keeps its digits: it may be a requirement, or a value to type in.
    return _by_size(numbers) if general == FIGURE else general


def _by_size(numbers: Sequence[float]) -> str:
    """A format may have two conditions."""
    sections = [
        section
        for section, is_needed in (
            (f"[<0.01]{SMALL}", any(0 < n < 0.01 for n in numbers)),
            ("[>=1000]#,##0", max(numbers) >= 1000),
        )
        if is_needed
    ]
    if 0 in numbers and min((n for n in numbers if n), default=1) < 0.01:
        sections = ["[=0]0", sections[0]]
    least = min((n for n in numbers if 0.01 <= n < 1000), default=100)
    return ";".join([*sections, "#,##0." + "0" * max(1, min(4, 3 - math.floor(math.log10(least))))])
