"""An MTBF in days or years sounds like calendar time, and is read as hours of operation."""

from __future__ import annotations

from operator import methodcaller

from xlrel.errors import Cell, Findings
from xlrel.model import fields
from xlrel.model.fields import TimeBase
from xlrel.model.system import System
from xlrel.workbook.reading.book import Formatted
from xlrel.workbook.reading.numerals import split_numeral
from xlrel.workbook.reading.unit_words import AS_OPERATION, CALENDAR_UNITS, Unit, parse_unit
from xlrel.workbook.rows import Table, Tables
from xlrel.workbook.sheets.items import ITEMS


def doubt_calendar_times(tables: Tables, system: System, findings: Findings) -> None:
    in_days = _in_calendar_units(tables[ITEMS.name], "MTBF")
    for item in system.items.values():
        if (
            item.has(fields.MTBF)
            and item.cell_of(fields.MTBF) in in_days
            and not item.has(fields.TIME_BASE)
        ):
            on_calendar = {(item.id, fields.TIME_BASE): TimeBase.CALENDAR}
            findings.doubt(
                item.cell_of(fields.MTBF),
                f"{AS_OPERATION}. Set Time base to Calendar, or to Operating time if that is right",
                item.id,
                reading=methodcaller("with_values", on_calendar)
                if item.has(fields.DUTY_CYCLE)
                else None,
                case="In calendar time",
                flatters=True,
            )


def _in_calendar_units(table: Table, column: str) -> set[Cell]:
    header = table.header_of(column)
    cells = [row.cell(column) for row in table if row.get(column)] if header else []
    stated = header and header.unit
    return {cell for cell in cells if (_own_unit(table, cell) or stated) in CALENDAR_UNITS}


def _own_unit(table: Table, cell: Cell) -> Unit | None:
    raw = table.grid.get(cell.row, cell.column)
    if isinstance(raw, Formatted):
        return parse_unit(raw.format.label)
    numeral = split_numeral(raw) if isinstance(raw, str) else None
    return parse_unit(numeral.rest) if numeral else None
