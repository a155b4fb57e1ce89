"""A column that is not read, and could be a quantity, a time, a factor or a rate."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import assert_never

from xlrel.errors import Findings
from xlrel.workbook.doubts.readings import counted, doubt_rows, scaled
from xlrel.workbook.doubts.words import Topic, number_in, topic
from xlrel.workbook.names import key, quoted
from xlrel.workbook.reading.book import Formatted, Raw
from xlrel.workbook.reading.number_formats import Shows
from xlrel.workbook.reading.numerals import split_numeral
from xlrel.workbook.reading.unit_words import parse_unit
from xlrel.workbook.rows import Header, Row, Table

_IF_OWN = 'If the column is your own, begin its header with "Note:"'
_OF_RESULTS = re.compile(
    r"total|ext|sum|line|share|contribution|%|target|goal|required|limit|vendor|supplier|field"
)
_LARGEST_COUNT = 10_000
_RATES = ("Failure rate", "Generic rate")

Numbers = Mapping[Row, float]


def is_unread(header: Header, table: Table) -> bool:
    """Either of "Units" and "Number" is taken for another column, and may be a count."""
    if header.column == "Part number" and header.by_wording and table.header_of("ID"):
        return key(header.text) == "number"
    if header.column == "Rate unit":
        return not any(header.column in row.values or header.column in row.refused for row in table)
    return header.column is None and not header.is_notes


def doubt_columns(sheet: str, table: Table, findings: Findings) -> None:
    for header in table.headers:
        if not (is_unread(header, table) and _has_content(header, table)):
            continue
        if (subject := topic(header.text)) is Topic.OWN:
            continue
        cells = cells_under(header, table)
        read = {raw: _number(raw) for raw in set(cells.values())}
        if subject is Topic.QUANTITY:  # "2 (left and right)"
            read |= {
                raw: number_in(raw) for raw in read if isinstance(raw, str) and read[raw] is None
            }
        numbers = {row: n for row, raw in cells.items() if (n := read[raw]) is not None}
        if not cells:
            numbers = dict.fromkeys(table, math.nan)  # formulas that were never calculated
        if not numbers or len(numbers) < len(cells) / 2:
            continue
        if subject is Topic.UNKNOWN and all(map(_is_time, cells.values())) and cells:
            subject = Topic.TIME
        if not _doubt_unit_rate(header, numbers, sheet, table, findings):
            _doubt(header, subject, numbers, sheet, table, findings)


def _has_content(header: Header, table: Table) -> bool:
    grid, number = table.grid, header.cell.column
    is_filled = any(
        number in grid.rows[row.number] for row in table if row.number > header.cell.row
    )
    return is_filled or any(column == number for _, column in grid.formulas)


def cells_under(header: Header, table: Table) -> dict[Row, Raw]:
    rows, number, top = table.grid.rows, header.cell.column, header.cell.row
    return {
        row: rows[row.number][number]
        for row in table
        if row.number > top and number in rows[row.number]
    }


def _number(raw: Raw) -> float | None:
    if isinstance(raw, Formatted):
        return None if raw.format.shows is Shows.DATE else raw.value
    if isinstance(raw, str):
        numeral = split_numeral(raw.strip().lstrip("xX×"))
        is_plain = numeral and (
            parse_unit(numeral.rest) or re.fullmatch(r"|[x×]|ea|each|off|pcs?|units?", numeral.rest)
        )
        return number_in(raw.strip().lstrip("xX×")) if is_plain else None
    return raw if isinstance(raw, float) else None


def _is_time(raw: Raw) -> bool:
    numeral = split_numeral(raw) if isinstance(raw, str) else None
    unit = parse_unit(numeral.rest) if numeral else None
    return bool(unit and unit.name == "hours")


def _named(header: Header) -> str:
    return f"the column {quoted(header.text)}" if header.text else "this column with no header"


def _doubt(
    header: Header, subject: Topic, numbers: Numbers, sheet: str, table: Table, findings: Findings
) -> None:
    def doubt(what: str, cure: str, *, of_redundancy: bool = False) -> None:
        message = f"{_named(header)} is not read, and could be {what}. {cure}. {_IF_OWN}"
        doubt_rows(findings, header.cell, message, sheet, numbers, of_redundancy=of_redundancy)

    is_list = sheet in ("Items", "Parts")
    match subject:
        case Topic.QUANTITY | Topic.UNKNOWN if is_list:
            _doubt_quantity(header, subject is Topic.QUANTITY, numbers, sheet, table, findings)
        case Topic.QUANTITY if any(number != 1 for number in numbers.values()):
            doubt("a quantity", "Enter it where it counts")
        case Topic.TIME if sheet == "Requirements":
            doubt("a mission time", "Head it Hours")
        case Topic.TIME if any(number != 1 for number in numbers.values()):
            doubt("an operating time", "Give the share of time in operation on Utilization")
        case Topic.REPAIR if sheet == "Items" and not any("MTTR" in row.values for row in numbers):
            doubt("a time to repair", "Head it MTTR", of_redundancy=True)
        case Topic.FACTOR if any(number != 1 for number in numbers.values()):
            doubt("a factor on the rates", "Multiply the rates by it")
        case Topic.RATE if is_list and not _OF_RESULTS.search(key(header.text)):
            if not all(_follows_from_rate(row, number) for row, number in numbers.items()):
                doubt("a failure rate", "Give each row's whole rate under Failure rate")
        case Topic.OWN | Topic.UNKNOWN | Topic.QUANTITY | Topic.TIME:
            pass
        case Topic.REPAIR | Topic.FACTOR | Topic.RATE:
            pass
        case _:
            assert_never(subject)


def _typed_rate(row: Row) -> float | None:
    return next((row.values[name].value for name in _RATES if name in row.values), None)


def _follows_from_rate(row: Row, number: float) -> bool:
    """Whether it is the row's rate or MTBF again, in any power of ten, or times its quantity."""
    rate = _typed_rate(row) or row.get("MTBF")
    if not rate or not number > 0:
        return True
    count = row.get("Quantity", 1) * row.get("Quality factor", 1) or 1
    ratios = (number / rate, number * rate, number / rate / count, number * rate * count)
    return any(
        abs(math.remainder(math.log10(ratio), 3)) < 0.005
        for ratio in ratios
        if 0 < ratio < math.inf
    )


def _doubt_unit_rate(
    header: Header, numbers: Numbers, sheet: str, table: Table, findings: Findings
) -> bool:
    """Where the rates are this column times the quantity, they are those of whole lines."""
    rated = {row: rate for row in numbers if (rate := _typed_rate(row))}
    several = [row for row in rated if row.get("Quantity", 1) > 1]
    if len(rated) < 2 or not several:
        return False
    if not all(
        math.isclose(rate, numbers[row] * row.get("Quantity", 1), rel_tol=1e-3)
        for row, rate in rated.items()
    ):
        return False
    name = "Failure rate" if sheet == "Items" else "Generic rate"
    doubt_rows(
        findings,
        table.columns[name],
        f"these rates are {_named(header)} times the quantity, by which xlrel multiplies again. "
        f"Give the rate of one unit under {name}",
        sheet,
        several,
        scaled({row.cell(name): 1 / row.get("Quantity") for row in several}),
        case="With the quantity counted once",
    )
    return True


def _doubt_quantity(
    header: Header, says_so: bool, numbers: Numbers, sheet: str, table: Table, findings: Findings
) -> None:
    stated = table.header_of("Quantity")
    has_quantity = stated and any(
        not isinstance(raw, str) or raw.strip() for raw in cells_under(stated, table).values()
    )
    if not says_so and (has_quantity or not _could_be_counts(list(numbers.values()))):
        return
    differing = {row: number for row, number in numbers.items() if number != row.get("Quantity", 1)}
    totals = _totals(table) if sheet == "Items" and differing else {}
    if all(totals.get(row) == number for row, number in numbers.items()) or not differing:
        return
    if has_quantity and re.search("build|total" if sheet == "Parts" else "build", key(header.text)):
        return  # over all units of the item, or of a batch, which the sheet does not show
    # Only more units are tried: fewer may be less than a structure needs.
    more = {
        row.values["ID"]: round(number)
        for row, number in differing.items()
        if sheet == "Items" and number.is_integer() and number > row.get("Quantity", 1)
    }
    counts = "Quantity says otherwise" if has_quantity else "each row counts once"
    doubt_rows(
        findings,
        header.cell,
        f"{_named(header)} is not read, and could be a quantity: {counts}. Give the number in one "
        f"parent under Quantity. {_IF_OWN}",
        sheet,
        differing,
        counted(more) if len(more) == len(differing) else None,
        case="With it as the quantity",
    )


def _could_be_counts(numbers: list[float]) -> bool:
    """Whole numbers that do not just number the rows, and are no years."""
    if not all(number.is_integer() and 0 <= number <= _LARGEST_COUNT for number in numbers):
        return False
    steps = {after - before for before, after in pairwise(numbers)}
    numbers_rows = len(numbers) > 2 and steps in ({1}, {10})
    return not numbers_rows and max(numbers) > 1 and not all(1950 < n < 2100 for n in numbers)


def _totals(table: Table) -> dict[Row, int]:
    """How many of each item the whole system holds."""
    by_id = {row.get("ID"): row for row in table}
    totals: dict[Row, int] = {}
    for row in table:
        path: dict[Row, None] = {}
        step: Row | None = row
        while step and step not in totals and step not in path:
            path[step] = None
            step = by_id.get(step.get("Parent"))
        total = totals.get(step, 1) if step else 1
        for below in reversed(path):
            totals[below] = total = total * below.get("Quantity", 1)
    return totals
