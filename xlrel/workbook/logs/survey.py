"""The columns of a log that its sheet does not declare. Test teams head them as they please."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import islice

from xlrel.errors import Cell, Findings, InputError
from xlrel.workbook.logs.vocabulary import Moment, Topic, moment_of, topic_of, words_of
from xlrel.workbook.names import loose_key, quoted, tidy
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.book import Book, Grid, Raw
from xlrel.workbook.reading.cells import CellReader, as_text
from xlrel.workbook.reading.dates import day_orders
from xlrel.workbook.reading.layout import find_header, lay_out
from xlrel.workbook.reading.numerals import Evidence
from xlrel.workbook.reading.resolve import REPORTED, formula_values, with_formula_values
from xlrel.workbook.reading.unit_words import parse_unit
from xlrel.workbook.rows import Row
from xlrel.workbook.schema import Column, Kind, Sheet

_DATE = Column("Date", Kind.DATE, "")
_NOTES = {"note", "notes", "comment", "comments", "remark", "remarks", "description"}
_MAY_BE_MISSPELT = (None, Topic.TIME, Topic.CUMULATIVE_TIME)
_YEAR_AND_PERIOD = lazy_pattern(r"(?:19|20)\d\d(?:[-/ ]?[WQM]\d\d?|[-/]\d\d)", re.I)
_PLAIN_NUMBER = lazy_pattern(r"(?!(?:19|20)\d{6}$)\d*[.,]?\d*")  # but 20240131 is a date
_WHOLE = lazy_pattern(r"(\d+)[.,]00?|(199|20[0-6])[.,' ](\d{3})")
_COUNT_OR_BLANK = lazy_pattern("[0-9]{0,9}")
_SAMPLE = 20
_MOST_NAMED = 12


@dataclass(eq=False)
class OtherColumn:
    header: Cell
    name: str
    raws: Mapping[int, Raw]  # the filled cells, by row
    epoch: datetime
    hint: str = ""  # the declared column that it is like, as a message gives it

    def __str__(self) -> str:
        return f"the column {quoted(self.name)}" if self.name else "the column with no header"

    @cached_property
    def topic(self) -> Topic | None:
        topic = Topic.REMARK if self.is_for_notes else topic_of(self.name)
        if topic is None and all(map(_YEAR_AND_PERIOD.fullmatch, self.texts.values())):
            return Topic.PERIOD
        return topic

    @property
    def is_for_notes(self) -> bool:
        words = words_of(self.name) - {"my", "our"}
        return bool(words and words <= _NOTES)

    @property
    def moment(self) -> Moment:
        return moment_of(self.name)

    @cached_property
    def texts(self) -> dict[int, str]:
        shown = {raw: _as_shown(raw, self.epoch) for raw in set(self.raws.values())}
        return {row: shown[raw] for row, raw in self.raws.items()}

    def cell(self, row: Row) -> Cell:
        return self.header._replace(row=row.number)

    def texts_in(self, rows: Iterable[Row]) -> list[str]:
        return [self.texts.get(row.number, "") for row in rows]

    def whole_numbers_in(self, rows: Iterable[Row]) -> list[int | None] | None:
        """None for a blank, and None in all if a cell holds something else or none is filled."""
        texts = self.texts_in(rows)
        if not any(texts) or not all(map(_COUNT_OR_BLANK.fullmatch, texts)):
            return None
        return [int(text) if text else None for text in texts]

    @cached_property
    def holds_dates(self) -> bool:
        """A bare number is taken for a day only under a header that speaks of dates."""
        dated = self.moment is Moment.REPORTED or words_of(self.name) & {"date", "datum"}
        readers = [self._reader({first}) for first in ("day", "month")]
        sample = list(islice(self.raws.values(), _SAMPLE))
        dates = sum(
            any(_date_in(reader, raw) for reader in readers)
            for raw in sample
            if dated or not _PLAIN_NUMBER.fullmatch(as_text(raw, self.epoch))
        )
        return 2 * dates > len(sample)

    def dates_in(self, rows: Iterable[Row], orders: set[str]) -> list[datetime | None]:
        """``orders`` is what the sheet shows of whether the day or the month comes first."""
        reader = self._reader(orders)
        dates = []
        for row in rows:
            try:
                dates.append(reader.read(self.raws.get(row.number, "")))
            except InputError as error:
                raise InputError(str(error), self.cell(row)) from None
        return dates

    def readable_dates(self, rows: Iterable[Row], first: str) -> dict[int, datetime]:
        """By row, with the "day" or the "month" ``first``. A cell such as "unknown" is left out."""
        reader = self._reader({first})
        dates = {row.number: _date_in(reader, self.raws.get(row.number, "")) for row in rows}
        return {row: date for row, date in dates.items() if date}

    def _reader(self, orders: set[str]) -> CellReader:
        return CellReader(_DATE, "date", None, Evidence(set, set), lambda: orders, self.epoch)


def _as_shown(raw: Raw, epoch: datetime) -> str:
    """But a whole number is bare, though a program wrote 12.0 or grouped the month 202,410."""
    text = tidy(as_text(raw, epoch))
    if whole := _WHOLE.fullmatch(text):
        return "".join(filter(None, whole.groups()))
    return text


def _date_in(reader: CellReader, raw: Raw) -> datetime | None:
    try:
        date: datetime | None = reader.read(raw)
    except InputError:
        return None
    return date


@dataclass
class Survey:
    """``sheet`` reads the declared columns, and leaves ``others`` alone."""

    sheet: Sheet
    others: Sequence[OtherColumn] = ()
    accounted_for: set[OtherColumn] = field(default_factory=set)  # read, or named in a message

    def about(self, *topics: Topic | None) -> list[OtherColumn]:
        return [column for column in self.others if column.topic in topics]

    @cached_property
    def date_columns(self) -> list[OtherColumn]:
        """The nearest to the failure first."""
        return sorted((c for c in self.others if c.holds_dates), key=lambda c: c.moment)

    @cached_property
    def day_orders(self) -> set[str]:
        return day_orders(text for c in self.date_columns for text in c.texts.values())


def warn_of_unread(surveys: Iterable[Survey], findings: Findings) -> None:
    unread = [
        column
        for survey in surveys
        for column in survey.others
        if column not in survey.accounted_for and not column.is_for_notes
    ]
    if not unread:
        return
    named = [f"{c}{c.hint}" + f" at {c.header}" * (c is not unread[0]) for c in unread]
    more = f" and {len(named) - _MOST_NAMED} more" * (len(named) > _MOST_NAMED)
    message = f"unknown to xlrel, and not read: {', '.join(named[:_MOST_NAMED])}{more}"
    findings.warn(unread[0].header, message)


def survey_of(
    book: Book, name: str, declared: Sheet, top: int | None = None, aside: Collection[int] = ()
) -> Survey:
    """``top`` is the row of the header, if it is known.

    The columns numbered in ``aside`` are taken however like a declared one their header is.
    """
    # Unit and Event may be an older workbook's own, so they are judged by their cells too.
    columns = tuple(column for column in declared.columns if not column.yields)
    sheet, grid = replace(declared, columns=columns), book.grid(name)
    top = top or find_header(grid, sheet)
    if top is None:
        return Survey(sheet)
    layout = lay_out(grid, sheet, top, Findings())
    hints = {cell.column: what.partition(" (did you")[1:] for cell, what in layout.unread}
    names = {n: tidy(as_text(raw, grid.epoch)) for n, raw in grid.rows[top].items()}
    read = {n for n, heading in layout.declared.items() if heading.column.name != "Description"}
    topics = {n: topic_of(text) for n, text in names.items() if n not in read}
    known = {n for n, topic in topics.items() if topic not in _MAY_BE_MISSPELT}
    calculated = {n for n in known if topics[n] is not Topic.REMARK}
    grid = _with_values(book, grid, layout.first_row, calculated)
    others = []
    for number in sorted((known | hints.keys() | set(aside)) - read):
        raws = filled_cells(grid, layout.first_row, number)
        column = OtherColumn(Cell(name, top, number), names.get(number, ""), raws, grid.epoch)
        if topics.get(number) in _MAY_BE_MISSPELT:
            column.hint = "".join(hints.get(number, ()))
        if column.name.lower().startswith("note:"):  # the user's way to say: leave it alone
            column.raws = {}
        if not _names_units_of_time(column):
            others.append(column)
    taken = frozenset(column.header.column for column in others)
    return Survey(replace(sheet, aside=taken), [column for column in others if column.raws])


def _names_units_of_time(column: OtherColumn) -> bool:
    """A column headed Unit may hold "min", which the sheet's reader refuses, or A to D."""
    word = loose_key(column.name)
    if not column.raws or (word and "unit" not in word and word != "uom"):
        return False
    texts = set(column.texts.values())
    return all(map(parse_unit, texts)) or any(len(t) > 2 and parse_unit(t) for t in texts)


def _with_values(book: Book, grid: Grid, first_row: int, columns: Collection[int]) -> Grid:
    """A formula that cannot be calculated leaves a blank: it is not known to be an input."""
    places = [(row, n) for row, n in grid.formulas if row >= first_row and n in columns]
    values = formula_values(book, [Cell(grid.name, *place) for place in places], (), Findings())
    return with_formula_values(grid, places, values)


def filled_cells(grid: Grid, first_row: int, number: int) -> dict[int, Raw]:
    raws = {
        row: raw
        for row, cells in grid.rows.items()
        if row >= first_row
        and (raw := cells.get(number)) is not None
        and raw is not REPORTED
        and (not isinstance(raw, str) or tidy(raw).strip("-–—"))
    }
    for area in grid.merges:
        if area.left == number == area.right and area.top in raws:
            merged = range(area.top, min(area.bottom, max(grid.rows)) + 1)
            raws |= dict.fromkeys(merged, raws[area.top])
    return raws
