"""A tree that is drawn in steps, with a column for each level, as one column with indents."""

from __future__ import annotations

import re
from dataclasses import replace

from xlrel.workbook.names import loose_key
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.book import Grid, Raw
from xlrel.workbook.reading.cells import as_text
from xlrel.workbook.reading.headers import Headings
from xlrel.workbook.schema import Kind, Sheet

_LEVEL = lazy_pattern(r"(?:level|lvl|l|tier|indenture)?(\d\d?)")
_TIER = lazy_pattern(r"(sub)?(system|assembly|assy)|module|lru|sru|component|part|name")
_MARK = lazy_pattern(r"\d\d?|\W|x", re.I)
_STEP = 1000  # wider than any indent within a cell


def with_steps_joined(grid: Grid, sheet: Sheet, header_row: int) -> Grid:
    header = {n: as_text(raw, grid.epoch) for n, raw in grid.rows[header_row].items()}
    headings = Headings.of(sheet.columns)
    named = {n: heading.column for n, text in header.items() if (heading := headings.any(text))}
    has_levels = any(column.name == "Level" for column in sheet.columns)
    if not has_levels or any(column.name == "Parent" for column in named.values()):
        return grid
    body = {row: cells for row, cells in grid.rows.items() if row > header_row}
    if steps := _numbered(header):
        marks = (as_text(c[n], grid.epoch) for c in body.values() for n in steps if n in c)
        if all(_MARK.fullmatch(mark.strip()) for mark in marks):
            return _joined(grid, header_row, steps, "Level", as_numbers=True)
        has_name = any(column.name == "Name" for column in named.values())
        return _joined(grid, header_row, steps, "Item" if has_name else "Name", as_numbers=False)
    if (steps := _tiers(header)) and all(
        sum(n in steps for n in cells) <= 1 for cells in body.values()
    ):
        return _joined(grid, header_row, steps, "Name", as_numbers=False)
    for first, column in named.items():
        steps = range(first, min((n for n in header if n > first), default=first))
        if len(steps) > 1 and column.kind in (Kind.ID, Kind.TEXT):
            filled = [tuple(n for n in cells if n in steps) for cells in body.values()]
            if max(map(len, filled), default=0) == 1 and len(set(filter(None, filled))) > 1:
                is_level = column.name == "Level"
                return _joined(grid, header_row, steps, header[first], as_numbers=is_level)
    return grid


def _numbered(header: dict[int, str]) -> range:
    """The neighbouring columns that are headed Level 1, Level 2 and so on."""
    levels = {
        n: int(m[1]) for n, text in header.items() if (m := _LEVEL.fullmatch(loose_key(text)))
    }
    first = last = min(levels, default=0)
    while levels.get(last + 1) == levels.get(last, -9) + 1:
        last += 1
    return range(first, last + 1) if last > first and levels[first] < 2 else range(0)


def _tiers(header: dict[int, str]) -> range:
    """The neighbouring columns that are headed like System, Subsystem and Component."""
    tiers = {n for n, text in header.items() if _TIER.fullmatch(loose_key(text))}
    first = last = min(tiers, default=0)
    while last + 1 in tiers:
        last += 1
    return range(first, last + 1) if last > first else range(0)


def _joined(grid: Grid, header_row: int, steps: range, title: str, *, as_numbers: bool) -> Grid:
    rows: dict[int, dict[int, Raw]] = {}
    indents = {}
    for row, cells in grid.rows.items():
        rows[row] = {n: raw for n, raw in cells.items() if n not in steps or row < header_row}
        if row > header_row and (last := max((n for n in cells if n in steps), default=0)):
            rows[row][steps[0]] = float(last - steps[0]) if as_numbers else cells[last]
            indents[row] = (last - steps[0]) * _STEP
    rows[header_row][steps[0]] = title
    merges = [area for area in grid.merges if area.top <= header_row or area.left not in steps]
    return replace(grid, rows=rows, merges=merges, indents=grid.indents | {steps[0]: indents})
