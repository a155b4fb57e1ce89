"""Where a table stands on its sheet: the header row, and what each column is."""

from __future__ import annotations

import heapq
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import islice

from xlrel.errors import Cell, Findings, InputError
from xlrel.workbook.names import key, loose_key, quoted, tidy
from xlrel.workbook.reading.book import ErrorValue, Formatted, Grid, Raw
from xlrel.workbook.reading.cells import DASHES, CellReader, as_text
from xlrel.workbook.reading.dates import day_orders
from xlrel.workbook.reading.header_rows import header_texts
from xlrel.workbook.reading.headers import Heading, Headings, further_heading, with_unit
from xlrel.workbook.reading.numerals import Evidence, decimal_marks, split_numeral
from xlrel.workbook.reading.quantities import NUMERIC, fits
from xlrel.workbook.reading.unit_words import HOURS, LINES, PERCENT, parse_unit
from xlrel.workbook.rows import Header
from xlrel.workbook.schema import Column, Kind, Sheet

ROWS_ABOVE_HEADER = 100
_SAMPLE = 500  # of a column's cells, to tell whether they can be xlrel's

_NOTES = re.compile(r"(my |our )?(note|comment|remark)s?( ?\d+| ?:.*)?|help|meaning|caveat")
_TOTALS = ("total", "sum", "totals", "total%", "sum%", "checksum", "rowtotal")
_PLACEHOLDER = re.compile(
    r"|tb[acd]|na|x|y|n|yes|no|true|false|on|off|all|none|active|unknown|#.*|[^\w]+"
)


@dataclass
class Layout:
    header_row: int
    first_row: int  # the row after the header and its units
    declared: dict[int, Heading] = field(default_factory=dict)  # by column number
    further: dict[int, tuple[str, Heading]] = field(default_factory=dict)  # Sheet.rest columns
    refused: set[str] = field(default_factory=set)  # columns whose header has an error
    unread: list[tuple[Cell, str]] = field(default_factory=list)  # each as a message names it
    meant: list[tuple[Cell, str]] = field(
        default_factory=list
    )  # of those, what looks like an input
    headers: list[Header] = field(default_factory=list)
    remarks: dict[Cell, str] = field(default_factory=dict)  # titles and notes that are not read

    @property
    def headings(self) -> dict[int, Heading]:
        """Every column that is read, by its number."""
        return self.declared | {number: heading for number, (_, heading) in self.further.items()}


def find_header(grid: Grid, sheet: Sheet) -> int | None:
    """The first row that names all that a table needs, or else the row that comes nearest."""
    headings = Headings.of(sheet.columns)
    required = {column.name for column in sheet.columns if column.required}
    scores = {}
    for row in heapq.nsmallest(ROWS_ABOVE_HEADER + 1, grid.rows):
        cells = grid.rows[row].values()
        texts = [text for text in cells if isinstance(text, str) and not split_numeral(text)]
        found = {match.column.name for text in texts if (match := headings.any(text))}
        if sheet.is_list and found:  # its title block may name a part, and it may lack an ID
            scores[row] = (len(found), len(found & required), len(texts) == len(cells), 0)
        elif required and required <= found and len(found) > 1:
            return row
        elif found:
            width = len(cells) if sheet.rest else 0
            scores[row] = (len(found & required), len(found), len(texts) == len(cells), width)
    return max(scores, key=scores.__getitem__, default=None)


def lay_out(grid: Grid, sheet: Sheet, header_row: int, findings: Findings) -> Layout:
    return _Survey(grid, sheet, header_row, findings).run()


def _is_no_share(raw: Raw) -> bool:
    """Whether it is too large even for a percentage, as a cost or a date is."""
    value = raw.value if isinstance(raw, Formatted) else raw
    return isinstance(value, float) and value > 100


class _Survey:
    def __init__(self, grid: Grid, sheet: Sheet, header_row: int, findings: Findings) -> None:
        self._grid, self._sheet, self._findings = grid, sheet, findings
        self._headings = Headings.of(sheet.columns)
        header = header_texts(grid, sheet, self._headings, header_row)
        self._texts = header.texts
        self._used: set[int] = set()
        self._filled: dict[int, bool] = {}
        self._misfits: dict[int, str] = {}
        self._meant: set[int] = set()  # the misfits that have an input's very name
        self._layout = Layout(header_row, header.first_row, remarks=header.remarks)

    def run(self) -> Layout:
        matches = {n: m for n, text in self._texts.items() if (m := self._headings.any(text))}
        self._take_row_of_units(matches)
        first = self._layout.first_row
        used = set[int]().union(*(cells for row, cells in self._grid.rows.items() if row >= first))
        self._used = used = used | self._formula_columns
        rivals = defaultdict(list)
        for number, heading in matches.items():
            rivals[heading.column.name].append(number)
        settled = {n for numbers in rivals.values() for n in self._choose(numbers, matches)}
        for number in sorted((self._texts.keys() | used) - settled - self._sheet.aside):
            self._place_other(number, known=number in matches)
        for column in self._absent():
            if column.required and not self._sheet.is_list:
                self._layout.refused.add(column.name)
                self._error(min(self._texts), f"there is no column {quoted(column.name)}")
        self._layout.headers += [
            Header(self._cell(n), self._texts[n], h.column.name, h.unit, h.by_name, h.rank > 0)
            for n, h in self._layout.declared.items()
        ]
        self._layout.headers.sort(key=lambda header: header.cell)
        return self._layout

    def _error(self, number: int, message: str) -> None:
        self._findings.error(self._cell(number), message)

    def _cell(self, number: int) -> Cell:
        return Cell(self._grid.name, max(self._layout.header_row, 1), number)

    def _absent(self) -> list[Column]:
        layout = self._layout
        found = layout.refused | {heading.column.name for heading in layout.declared.values()}
        return [column for column in self._sheet.columns if column.name not in found]

    def _wanting(self, number: int) -> list[Column]:
        """The columns whose values could be in column ``number``: the absent and the empty."""
        declared = self._layout.declared.items() if self._is_filled(number) else ()
        return self._absent() + [
            heading.column for n, heading in declared if not self._is_filled(n)
        ]

    @cached_property
    def _formula_columns(self) -> set[int]:
        return {number for row, number in self._grid.formulas if row >= self._layout.first_row}

    def _values(self, number: int) -> Iterator[Raw]:
        for row, cells in self._grid.rows.items():
            if number in cells and row >= self._layout.first_row:
                raw = cells[number]
                if not isinstance(raw, str) or tidy(raw):
                    yield raw

    def _is_filled(self, number: int) -> bool:
        if number not in self._filled:
            self._filled[number] = number in self._used and any(True for _ in self._values(number))
        return self._filled[number]

    def _has_content(self, number: int) -> bool:
        """Formulas count too, though they may have no value yet."""
        return number in self._formula_columns or self._is_filled(number)

    def _misfit(self, number: int, heading: Heading) -> str | None:
        """Why a column that may be the user's own cannot be read as ``heading``, if it cannot."""
        if heading.fault:
            return f"its header {heading.fault}"
        cells = [raw for raw in islice(self._values(number), _SAMPLE) if raw not in DASHES]
        if not cells:
            return None
        texts = [raw for raw in cells if isinstance(raw, str)]
        evidence = Evidence(cache(lambda: decimal_marks(texts)), set, self._grid.separator)
        orders = cache(lambda: day_orders(texts))
        reader = CellReader(heading.column, "its", heading.unit, evidence, orders, self._grid.epoch)
        faults = []
        for raw in cells:
            try:
                reader.read(raw)
            except InputError as error:
                # A list's quantities and rates may be 0.5, AR or TBD.
                text = as_text(raw, self._grid.epoch)
                is_usual = heading.rank and (split_numeral(text) or len(text) < 4)
                if not (self._sheet.is_list and is_usual):
                    faults.append(str(error))
        return faults[0] if faults and len(faults) >= len(cells) / 2 else None

    def _take_row_of_units(self, matches: dict[int, Heading]) -> None:
        """A second row of the header may hold the units alone."""
        below = self._grid.rows.get(self._layout.first_row, {})
        units = {n: as_text(raw, self._grid.epoch).strip(" ()[]") for n, raw in below.items()}
        dashes = {n for n, text in units.items() if text and not text.strip("-")}
        units = {n: text for n, text in units.items() if text.strip("-")}
        fitting = any(fits(parse_unit(units.get(n, "")), m.column) for n, m in matches.items())
        if not fitting and (units or not dashes >= matches.keys()):
            return
        for number, text in units.items():
            heading = matches.get(number)
            if split_numeral(text) and not parse_unit(text):
                return
            if heading and heading.column.kind not in NUMERIC:
                return
        self._layout.first_row += 1
        for number, text in units.items():
            if number in matches:
                matches[number] = with_unit(matches[number], text)
            elif number in self._texts and parse_unit(text) == PERCENT:
                self._texts[number] += " (%)"

    def _choose(self, numbers: list[int], matches: dict[int, Heading]) -> list[int]:
        """Pick among the headers of one column. Returns those that need no more thought."""
        column = matches[numbers[0]].column
        numbers = self._contenders(numbers, matches)
        if not numbers:
            return []
        if len(numbers) > 1:
            numbers = [n for n in numbers if self._is_filled(n)] or numbers[:1]
            # Beside "Failure rate", a "Failure rate (old)" is a column of the user's own.
            numbers = [n for n in numbers if not matches[n].fault] or numbers
            if column.kind not in NUMERIC:
                numbers = [n for n in numbers if matches[n].by_name] or numbers
            if column.yields or (column.kind is Kind.TEXT and not matches[numbers[0]].by_name):
                numbers = numbers[:1]
        first, heading = numbers[0], matches[numbers[0]]
        for number in numbers[1:]:
            self._error(
                number,
                f"{quoted(self._texts[number])} and {quoted(self._texts[first])} in "
                f"{self._cell(first).address} are both the column {quoted(column.name)}. "
                "Remove or rename one",
            )
        if heading.fault:
            self._error(first, f"the header {quoted(self._texts[first])} {heading.fault}")
        if heading.fault or len(numbers) > 1:
            self._layout.refused.add(column.name)
        else:
            self._layout.declared[first] = heading
        return numbers

    def _contenders(self, numbers: list[int], matches: dict[int, Heading]) -> list[int]:
        """Those with the column's name or a synonym; or else the one with its best wording."""

        def fit(number: int) -> bool:
            if why := self._misfit(number, matches[number]):
                self._misfits[number] = why
                if not matches[number].rank and _could_bear(matches[number].column):
                    self._meant.add(number)
            return not why

        named = [n for n in numbers if not matches[n].rank]
        if matches[numbers[0]].column.yields:
            named = list(filter(fit, named))
        worded = [n for n in numbers if matches[n].rank and self._has_content(n)]
        if not worded or any(map(self._has_content, named)):
            return named
        return list(islice(filter(fit, sorted(worded, key=lambda n: matches[n].rank)), 1)) or named

    def _place_other(self, number: int, *, known: bool) -> None:
        text = self._texts.get(number, "")
        word = loose_key(text)
        if isinstance(self._grid.get(self._layout.header_row, number), ErrorValue):
            if text:
                self._error(number, f"the header {quoted(text)} is an error value")
            return
        if _NOTES.fullmatch(key(text)):
            self._layout.headers.append(Header(self._cell(number), text, is_notes=True))
            return
        if self._sheet.rest and word in _TOTALS:
            return
        meant = None if known else self._headings.misspelt(text, self._wanting(number))
        rest = self._sheet.rest
        if rest and not known and self._could_be_further(number, meant):
            self._add_further(number, text, rest)
        elif meant:
            self._layout.refused.add(meant.name)
            self._error(
                number, f"{quoted(text)} is not a column; did you mean {quoted(meant.name)}?"
            )
        elif self._holds_units(number):
            self._error(
                number,
                "this column holds units, which are not read from here. "
                "Write each beside its number, as in 20 min, or in the header",
            )
        elif self._has_content(number):
            self._pass_over(number)

    def _pass_over(self, number: int) -> None:
        what = "the column with no header"
        if text := self._texts.get(number, ""):
            why = self._misfits.get(number)
            hint = f" ({why})" if why else self._headings.hint(text, self._wanting(number))
            what = f"the column {quoted(text)}{hint}"
            near = not why and self._headings.misspelt(text, self._wanting(number), yields=True)
            if number in self._meant or (near and _could_bear(near)):
                self._layout.meant.append((self._cell(number), what))
        self._layout.headers.append(Header(self._cell(number), text))
        self._layout.unread.append((self._cell(number), what))

    def _could_be_further(self, number: int, meant: Column | None) -> bool:
        """Whether it is like a column of numbers. One of names or prose is the user's own."""
        if meant and (meant.required or meant.kind in NUMERIC):
            return False
        if not self._is_filled(number):
            return number in self._texts and not meant
        if number not in self._texts and number < min(self._texts):
            return False  # a count of the rows, in the margin
        if all(map(_is_no_share, self._values(number))):
            return False
        return any(
            not isinstance(raw, str) or split_numeral(raw) or _PLACEHOLDER.fullmatch(loose_key(raw))
            for raw in self._values(number)
        )

    def _add_further(self, number: int, text: str, rest: Column) -> None:
        if not text:
            self._pass_over(number)
            return
        name, heading = further_heading(text, rest)
        for other, (other_name, _) in self._layout.further.items():
            if key(other_name) == key(name):
                self._error(number, f"{quoted(name)} is also in {self._cell(other).address}")
                return
        self._layout.further[number] = (name, heading)

    def _holds_units(self, number: int) -> bool:
        """Whether passing over the column would read 20 minutes as 20 hours."""
        word = loose_key(self._texts.get(number, ""))
        if word and "unit" not in word and word != "uom":
            return False
        units = {parse_unit(raw) for raw in set(self._values(number)) if isinstance(raw, str)}
        if self._sheet.is_list and None in units:
            return False  # a unit of measure, such as EA
        return not units <= {None, HOURS, LINES}


def _could_bear(column: Column) -> bool:
    """On a verdict. A choice that is left blank has a caveat of its own."""
    return column.kind in NUMERIC and not column.is_aside
