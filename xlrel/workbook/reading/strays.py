"""Rows that stand in a table without being of it: totals, notes and repeated headers."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from xlrel.errors import Cell, Findings
from xlrel.workbook.names import key, quoted, tidy
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.book import Grid, Raw
from xlrel.workbook.reading.headers import Headings
from xlrel.workbook.reading.layout import Layout
from xlrel.workbook.reading.quantities import NUMERIC
from xlrel.workbook.rows import Quantity, Row
from xlrel.workbook.schema import Kind, Sheet

TOTAL_WORD = lazy_pattern(
    r"\b(?:(?:sub)?totals?|sum|average|summe|gesamt)\b|(?<!\w)Σ(?![α-ω])", re.I
)
_SURELY_TOTAL = lazy_pattern(
    r"(?:(?:.*[ -])?(?:sub)?totals?|sum|average|summe|gesamt|σ) ?[:=]?"
    r"|(?:subtotal|total (?:of|for)) .*"
)
_SUMMING = lazy_pattern(r"\s*\+?(?:_xlfn\.)?(SUM|SUBTOTAL|AGGREGATE)\((.*)\)\s*", re.I | re.S)
_RANGE = lazy_pattern(r"(?<![!\w$])\$?([A-Z]{1,3})\$?\d+:\$?([A-Z]{1,3})\$?\d+")
_NOTE = lazy_pattern(r"(?:notes?|sources?|legend|key|remarks?|comments?|nb) ?\d* ?:.*")


def may_name_total(text: str) -> bool:
    """A quick look at many names at once, before ``TOTAL_WORD`` is tried on each."""
    text = text.lower()
    return any(word in text for word in ("total", "sum", "average", "gesamt", "σ", "ς"))


def is_total_label(text: str) -> bool:
    return _SURELY_TOTAL.fullmatch(key(text)) is not None


class Strays:
    def __init__(self, grid: Grid, sheet: Sheet, layout: Layout, findings: Findings) -> None:
        self._grid, self._layout, self._findings = grid, layout, findings
        self._is_list = sheet.is_list
        self._headings = Headings.of(sheet.columns)
        self._header = grid.rows[layout.header_row]
        self._read = sorted({*layout.declared, *layout.further})
        columns = {number: heading.column for number, heading in layout.declared.items()}
        self._choices = [c.name for c in columns.values() if c.kind is Kind.CHOICE]
        self._numeric = {n: c.name for n, c in columns.items() if c.kind in NUMERIC}
        self._labels = [n for n in range(1, self._read[0] + 3) if n not in self._numeric][-5:]
        self._summed = {
            row: column
            for (row, column), text in grid.formulas.items()
            if (column in self._numeric or column in layout.further)
            and _sums_own_column(text, Cell("", row, column), self._header.get(column))
        }
        first = self._read[0]
        self._telling = {self._header.get(first) or grid.get(layout.header_row + 1, first)}
        if not sheet.is_list:
            raws = set[Raw]().union(*(cells.values() for cells in grid.rows.values()))
            texts = [raw for raw in raws if type(raw) is str]
            if may_name_total("\n".join(texts)):
                self._telling.update(text for text in texts if TOTAL_WORD.search(text))
        self._sums = dict.fromkeys(self._numeric.values(), 0.0)
        self._added = 0

    def takes(
        self,
        row: int,
        cells: Mapping[int, Raw],
        values: Mapping[str, Any],
        above: Sequence[Row],
        *,
        faulty: bool,
    ) -> bool:
        """Whether the row is no part of the table. If so, it has been reported as it should be."""
        plain = not faulty and self._telling.isdisjoint(cells.values())
        is_full = len(values) > 1 or (len(cells) > 1 and float in map(type, cells.values()))
        if plain and is_full and row not in self._summed:
            return False
        # A header has no number in it, and a list may have a fault in thousands of rows.
        is_entry = self._is_list and not values.keys().isdisjoint(self._numeric.values())
        if not plain and not is_entry and self._is_header(row, cells):
            return True
        if (faulty or len(values) == 1) and self._is_note(row, cells, faulty or self._is_list):
            return True
        if self._is_list:
            return faulty and self._is_total_of_list(row, cells, values)
        label = self._totals_label(cells, values, above, faulty)
        if row in self._summed and not (label or faulty) and values.keys() & self._choices:
            self._findings.error(
                Cell(self._grid.name, row, self._summed[row]),
                "this cell adds up other rows, which would count them twice. Clear it",
            )
            return False
        column = self._summed.get(row) or label
        if column:
            self._findings.error(
                Cell(self._grid.name, row, column),
                "this is a totals row, which would be counted as one more entry. "
                "Delete it, or move it above the header",
            )
        return bool(column)

    def _is_total_of_list(
        self, row: int, cells: Mapping[int, Raw], values: Mapping[str, Any]
    ) -> bool:
        """One that has no ID. Whether any other is a total depends on the tree."""
        if values.keys() & {"ID", "Item"} or not cells.keys() & self._numeric:
            return False
        labels = [n for n, raw in cells.items() if isinstance(raw, str) and is_total_label(raw)]
        column = self._summed.get(row) or min(labels, default=0)
        if not column:
            return False
        self._findings.warn(Cell(self._grid.name, row, column), "this totals row is not counted")
        return True

    def _is_header(self, row: int, cells: Mapping[int, Raw]) -> bool:
        found = {
            number: heading
            for number, raw in cells.items()
            if isinstance(raw, str) and (heading := self._headings.any(raw))
        }
        own = self._layout.declared
        if not found or len(found) < max(min(len(own), 2), len(own) / 2):
            return False
        same = all(
            key(str(cells.get(n, ""))) == key(str(self._header.get(n, "")))
            or (n in own and n in found and found[n][:3] == own[n][:3])
            for n in self._read
        )
        if not same:
            self._findings.error(
                Cell(self._grid.name, row, min(found)),
                f"this header differs from the one in row {self._layout.header_row}. "
                "A sheet holds one table",
            )
        return True

    @cached_property
    def _banners(self) -> set[tuple[int, int]]:
        """Cells that are merged across the whole table."""
        left, right = self._read[0], self._read[-1]
        return {(m.top, m.left) for m in self._grid.merges if m.left <= left < right <= m.right}

    def _is_note(self, row: int, cells: Mapping[int, Raw], faulty: bool) -> bool:
        filled = [(n, raw) for n, raw in cells.items() if not isinstance(raw, str) or tidy(raw)]
        if len(filled) != 1 or not isinstance(filled[0][1], str):
            return False
        column, text = filled[0][0], key(filled[0][1])
        prose = len(text.split()) > 3 and not re.match(r"[\d<>~]", text)
        apart = row - 1 not in self._grid.rows or text.endswith(".")
        is_heading = self._is_list and text.endswith(":") and row - 1 not in self._grid.rows
        marked = is_heading or text.startswith(("*", "# ", "//"))
        if not (
            _NOTE.fullmatch(text)
            or (faulty and (marked or (prose and apart) or (row, column) in self._banners))
        ):
            return False
        self._layout.remarks[Cell(self._grid.name, row, column)] = filled[0][1]
        self._findings.warn(
            Cell(self._grid.name, row, column),
            f"{quoted(filled[0][1])} is taken for a note, and its row is not read",
        )
        return True

    def _totals_label(
        self,
        cells: Mapping[int, Raw],
        values: Mapping[str, Any],
        above: Sequence[Row],
        faulty: bool,
    ) -> int | None:
        """The column in which the row calls itself a total. A "Total station" is a real part."""
        for column in cells if faulty else self._labels:
            text = cells.get(column)
            if not isinstance(text, str) or not TOTAL_WORD.search(text):
                continue
            if not any(n in cells for n in (*self._numeric, *self._layout.further)):
                return None
            chosen = any(name in values for name in self._choices)
            if is_total_label(text) and (faulty or not chosen):
                return column
            if not chosen and self._adds_up(values, above):
                return column
        return None

    def _adds_up(self, values: Mapping[str, Any], above: Sequence[Row]) -> bool:
        for row in above[self._added :]:
            for name in self._sums:
                self._sums[name] += _number(row.get(name, 0))
        self._added = len(above)
        pairs = [
            (_number(values[name]), total) for name, total in self._sums.items() if name in values
        ]
        return len(above) > 1 and bool(pairs) and all(math.isclose(*p, rel_tol=1e-3) for p in pairs)


def _number(value: float | Quantity) -> float:
    return value.value if isinstance(value, Quantity) else value


def _sums_own_column(formula: str, cell: Cell, header: Raw | None) -> bool:
    found = _SUMMING.fullmatch(formula)
    if not found or ")" in found[2].partition("[")[0]:
        return False
    letters = cell.address.rstrip("0123456789")
    if any(left == right == letters for left, right in _RANGE.findall(found[2].upper())):
        return True
    # The totals row of an Excel table: SUBTOTAL(109,[Hours])
    return found[1].upper() == "SUBTOTAL" and f"[{header}]" in found[2]
