"""What a rate's formula does: add up other rows, or take in the row's quantity."""

from __future__ import annotations

import re

from xlrel.errors import Cell
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.formats.xlsx_rows import COLUMNS
from xlrel.workbook.rows import Table

_REFERENCE = lazy_pattern(
    r"(?<![!\w$:'])\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?(?![\w(!])"
)
_ODS_REFERENCE = lazy_pattern(r"\[\.([$\w]+)\]")
_ADDS = lazy_pattern(r"^[\s+(]*(_xlfn\.)?(SUM\w*|SUBTOTAL|AGGREGATE)\(|\+", re.I)
_NOT_A_PRODUCT = lazy_pattern(r"/ ?\(?$")
_MOST_STEPS = 4


def _references(table: Table, cell: Cell) -> tuple[str, list[tuple[re.Match[str], int]]]:
    """A cell's formula, and its references with the shift that filling it down gave them."""
    place = table.grid.shared.get(cell[1:], cell[1:])
    text = _ODS_REFERENCE.sub(r"\1", table.grid.formulas.get(place, ""))
    shift = cell.row - place[0]
    return text, [(m, 0 if f"${m[2]}" in m[0] else shift) for m in _REFERENCE.finditer(text)]


def adds_rows(table: Table, cell: Cell) -> bool:
    text, references = _references(table, cell)
    if not _ADDS.search(text):
        return False
    rows = [
        int(found[4] or found[2]) - int(found[2]) + 1
        for found, shift in references
        if COLUMNS[found[1]] <= cell.column <= COLUMNS[found[3] or found[1]]
        and table.header
        and table.header.row < int(found[2]) + shift != cell.row
    ]
    header = table.grid.get(table.header.row, cell.column) if table.header else None
    return sum(rows) > 1 or (text.upper().startswith(("SUM", "SUBTOTAL")) and f"[{header}]" in text)


def takes_in_quantity(
    table: Table, cell: Cell, number: int, title: str, column: str, steps: int = 0
) -> bool:
    """Whether the formula multiplies a rate by the row's quantity, or divides an MTBF by it."""
    text, references = _references(table, cell)
    places = [
        (COLUMNS[found[1]], COLUMNS[found[3] or found[1]], found.start())
        for found, shift in references
        if int(found[2]) + shift == cell.row == int(found[4] or found[2]) + shift
    ]
    named = re.finditer(rf"\w*\[(?:@|\[#This Row\], ?)\[?{re.escape(title)}\]", text, re.I)
    starts = [start for left, right, start in places if left <= number <= right]
    if starts := starts + [found.start() for found in named]:
        divides = any(_NOT_A_PRODUCT.search(text[:start]) for start in starts)
        if column == "MTBF":
            return divides or "/" in text[: starts[0]]
        return not divides and ("*" in text or "PRODUCT" in text.upper())
    return steps < _MOST_STEPS and any(
        takes_in_quantity(table, cell._replace(column=left), number, title, column, steps + 1)
        for left, right, _ in places[:_MOST_STEPS]
        if left == right != cell.column
    )
