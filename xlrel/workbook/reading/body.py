"""Reads the rows under a header."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Any

from xlrel.errors import Cell, Findings, InputError
from xlrel.workbook.names import quoted, tidy
from xlrel.workbook.reading.above import check_rows_above
from xlrel.workbook.reading.book import Formatted, Grid, Raw
from xlrel.workbook.reading.cells import UNSEEN, CellReader, as_text, label
from xlrel.workbook.reading.dates import day_orders
from xlrel.workbook.reading.headers import Heading
from xlrel.workbook.reading.layout import Layout
from xlrel.workbook.reading.number_formats import Shows
from xlrel.workbook.reading.numerals import Evidence, decimal_marks, split_numeral
from xlrel.workbook.reading.resolve import REPORTED
from xlrel.workbook.reading.strays import Strays
from xlrel.workbook.reading.unit_words import PERCENT
from xlrel.workbook.rows import Fault, Row, Table
from xlrel.workbook.schema import Kind, Sheet

FileMarks = Callable[[], set[str]]  # the decimal marks that the whole file shows


def column_cells(grid: Grid, layout: Layout, column: int) -> Iterator[Raw]:
    first = layout.first_row
    return (cells[column] for row, cells in grid.rows.items() if row >= first and column in cells)


def column_texts(grid: Grid, layout: Layout, column: int) -> set[str]:
    return {raw for raw in column_cells(grid, layout, column) if isinstance(raw, str)}


def _readers(grid: Grid, layout: Layout, file_marks: FileMarks) -> dict[int, CellReader]:
    marks = cache(lambda texts: decimal_marks(texts()))
    orders = cache(lambda texts: day_orders(texts()))

    def reader(number: int, heading: Heading) -> CellReader:
        texts = partial(column_texts, grid, layout, number)
        evidence = Evidence(partial(marks, texts), file_marks, grid.separator)
        further = layout.further.get(number)
        name = further[0] if further else label(heading.column.name)
        days = partial(orders, texts)
        return CellReader(heading.column, name, heading.unit, evidence, days, grid.epoch)

    return {number: reader(number, heading) for number, heading in layout.headings.items()}


def refuse_struck(cell: Cell, kind: Kind, findings: Findings) -> None:
    if kind is Kind.TEXT:
        findings.warn(cell, "this text is struck through, and is read all the same")
    else:
        findings.error(
            cell,
            "this is struck through, so it is not clear whether it counts. "
            "Delete it, or remove the line through it",
        )


def read_rows(
    grid: Grid, sheet: Sheet, layout: Layout, file_marks: FileMarks, findings: Findings
) -> Table:
    header = {n: Cell(grid.name, layout.header_row, n) for n in layout.headings}
    if not header:
        return Table(Cell(grid.name, layout.header_row, min(grid.rows[layout.header_row])))
    readers = _readers(grid, layout, file_marks)
    rows, faults = _rows(grid, sheet, layout, readers, findings)
    check_rows_above(grid, sheet, layout, readers, findings)
    _check_field_counts(grid, layout, rows, findings)
    for number, heading in layout.headings.items():
        if heading.unit == PERCENT and _looks_like_fractions(column_cells(grid, layout, number)):
            findings.doubt(
                header[number],
                "the header says percent, and no number under it is above 1: 0.5 is read as 0.5%. "
                "Write the sign in each cell, and take it out of the header",
            )
    refused = frozenset[str]().union(*{row.refused for row in rows})
    for number, (name, heading) in layout.further.items():
        if name in refused and not any(name in row.rest for row in rows):
            findings.warn(
                header[number],
                f"{quoted(name)} is taken for a {label(heading.column.name)}. "
                'If the column is your own, begin its header with "Note:"',
            )
    note_hidden(grid, rows, min(header), findings)
    return Table(
        header[min(header)],
        rows,
        {name: header[number] for number, (name, _) in layout.further.items()},
        {heading.column.name: header[number] for number, heading in layout.declared.items()},
        faults=faults,
    )


def _rows(
    grid: Grid,
    sheet: Sheet,
    layout: Layout,
    cell_readers: Mapping[int, CellReader],
    findings: Findings,
) -> tuple[list[Row], list[Fault]]:
    names = {number: heading.column.name for number, heading in layout.declared.items()}
    names |= {number: name for number, (name, _) in layout.further.items()}
    readers = {
        number: (name, cell_readers[number].known.get, number in layout.further)
        for number, name in names.items()
    }
    numbers = {name: number for number, name in names.items()}
    kinds = {number: heading.column.kind for number, heading in layout.headings.items()}
    required = {column.name for column in sheet.columns if column.required} - layout.refused
    if sheet.is_list:
        required &= {n for n in numbers if any(column_cells(grid, layout, numbers[n]))}
    # A cell under a header that may be the user's own does not make a row.
    yielding = {
        heading.column.name for heading in layout.declared.values() if heading.column.yields
    }
    choices = {name for number, name in names.items() if kinds[number] is Kind.CHOICE}
    always_refused = frozenset(layout.refused)
    strays = Strays(grid, sheet, layout, findings)
    struck: dict[int, list[int]] = {}
    for row, column in sorted(grid.struck):
        if column in readers and grid.get(row, column) is not None:
            struck.setdefault(row, []).append(column)

    rows: list[Row] = []
    unsettled: list[Fault] = []
    for row in sorted(grid.rows):
        if row < layout.first_row:
            continue
        cells = grid.rows[row]
        values: dict[str, Any] = {}
        rest: dict[str, Any] = {}
        faults: dict[str, str] = {}
        for column, raw in cells.items():
            if column in readers:
                name, known, further = readers[column]
                value = known(raw, UNSEEN)
                if value is UNSEEN or type(raw) is bool:
                    try:
                        value = cell_readers[column].read(raw)
                    except InputError as error:
                        faults[name] = "" if raw is REPORTED else str(error)
                        continue
                if value is not None:
                    (rest if further else values)[name] = value
        if not (values or rest or faults):
            continue
        if not values.keys() >= required:
            if not (rest or faults or sheet.is_list) and values.keys() <= yielding:
                continue
            for name in sorted(required - values.keys()):
                faults.setdefault(name, f"{label(name)} is missing")
        # A list may have a unit or a type of its own in every row.
        is_faulty = bool(faults) and not (sheet.is_list and faults.keys() <= choices)
        if strays.takes(row, cells, values, rows, faulty=is_faulty):
            continue
        if row in struck:
            column = min(struck[row], key=lambda n: kinds[n] is Kind.TEXT)
            refuse_struck(Cell(grid.name, row, column), kinds[column], findings)
        refused = always_refused.union(faults) if faults else always_refused
        rows.append(Row(grid.name, row, numbers, values, rest, refused))
        for name, message in faults.items():
            if message and sheet.is_list:
                text = tidy(as_text(cells.get(numbers[name], ""), grid.epoch))
                unsettled.append(Fault(rows[-1], name, text, message))
            elif message:
                findings.error(Cell(grid.name, row, numbers[name]), message)
    return rows, unsettled


def _check_field_counts(grid: Grid, layout: Layout, rows: list[Row], findings: Findings) -> None:
    """In a CSV file, an unquoted 1,500 is two fields, and shifts all that follow it."""
    counts = grid.field_counts
    if not counts or not rows or layout.header_row not in counts:
        return
    width = counts[layout.header_row]
    ((usual, _),) = Counter(counts[row.number] for row in rows).most_common(1)
    for row in rows:
        if max(grid.rows[row.number]) > width or counts[row.number] > max(width, usual):
            findings.error(
                Cell(grid.name, row.number, width + 1),
                "this line has more fields than the header. Put quotation marks around a value "
                f"that holds {grid.separator!r}, or give the column a header",
            )


def note_hidden(grid: Grid, rows: list[Row], column: int, findings: Findings) -> None:
    folded = grid.groups.keys()  # closing a group of rows does not strike them out
    hidden = [
        row.number for row in rows if row.number in grid.hidden_rows and row.number not in folded
    ]
    if hidden:
        these = "this row is" if len(hidden) == 1 else f"this row and {len(hidden) - 1:,} more are"
        findings.warn(
            Cell(grid.name, hidden[0], column), f"{these} hidden or filtered out, and counted"
        )


def _looks_like_fractions(cells: Iterator[Raw]) -> bool:
    plain = []
    for raw in cells:
        if isinstance(raw, str):
            numeral = split_numeral(raw)
            if numeral and not numeral.rest:
                plain.append(numeral.value(numeral.decimal_mark or ".") or 0.0)
        elif isinstance(raw, Formatted):
            if raw.format.shows is not Shows.PERCENT:
                plain.append(raw.value)
        elif isinstance(raw, float):
            plain.append(raw)
    return 0 < max(plain, default=0) <= 1
