"""The parts library: what is true of a part number on every board."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlrel.core.mil217.inputs import STRESSES, PartInput
from xlrel.errors import Cell, Findings
from xlrel.model.fields import PART_RATE
from xlrel.model.parts import ADJUSTMENTS, PartField, TypeStatus
from xlrel.workbook.bom.columns import PART_NUMBER
from xlrel.workbook.names import key, quoted
from xlrel.workbook.rows import Row, Table
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import RATE_UNIT, SOURCE
from xlrel.workbook.sheets.part_columns import DETAILS

RATE = Column(
    PART_RATE,
    Kind.RATE,
    "Your own rate of one part, per operating hour. It wins over any other. Blank: from the "
    "maker's data, or else from the 217F type.",
    synonyms=("Failure rate", "Generic failure rate", "Rate", "Lambda", "λg"),
)
QUALITY = Column(
    PartInput.QUALITY_FACTOR.value,
    Kind.NUMBER,
    "Your own quality factor. It multiplies the rate, in place of the factor of a Quality level. "
    "Blank is 1.",
    synonyms=("Quality", "πQ", "PiQ"),
    positive=True,
)
_NAME = Column("Part", Kind.ID, "The kind of part.", synonyms=("Part name", "Name", "Description"))

LIBRARY = Sheet(
    "Parts library",
    "One row for each part number. Its cells fill the blanks of each row of Parts with that "
    "number.",
    tuple(
        replace(column, yields=True)
        for column in (PART_NUMBER, _NAME, RATE, RATE_UNIT, QUALITY, SOURCE, *DETAILS)
    ),
    synonyms=("Part library", "Component library"),
    yields=True,
)

_MAKERS_RATES = (PartField.MAKERS_FIT, PartField.DEVICE_HOURS)
# What goes with the library's own rate, and so does not hold for a row that has another.
_OF_ITS_RATE = frozenset(
    (RATE.name, RATE_UNIT.name, QUALITY.name, SOURCE.name, *_MAKERS_RATES, *ADJUSTMENTS)
) | {PartField.TEST_TEMPERATURE, PartField.TEST_FAILURES, PartField.TEST_CONFIDENCE}
_OF_ITS_RATE |= {PartField.SIMILAR_ITEM, PartField.ELEMENT_GROUPS}
_PROPOSED = (PartInput.TYPE, PartInput.LEVEL, PartInput.METHOD, PartField.FAMILY, PartField.STATUS)


class Completed:
    """A row of Parts with the cells of its library row. The row's own win, but for a proposal."""

    __slots__ = ("entry", "from_row", "row", "values")

    def __init__(self, row: Row, entry: Row) -> None:
        self.row, self.entry = row, entry
        from_row, shared = row.values, entry.values
        if RATE.name in from_row or not from_row.keys().isdisjoint(_MAKERS_RATES):
            shared = _without(shared, _OF_ITS_RATE)
        if from_row.get(PartField.STATUS) is TypeStatus.PROPOSED:
            # A level that was guessed for another type may not fit the library's.
            replaced = _PROPOSED if PartInput.TYPE in shared else shared.keys() & _PROPOSED
            from_row = _without(from_row, replaced)
        elif PartInput.TYPE in from_row:
            shared = _without(shared, (PartField.STATUS,))
        if PartInput.LEVEL in from_row and RATE.name not in shared:
            shared = _without(shared, (QUALITY.name, PartInput.SCREENING_POINTS))
        for stress in STRESSES:
            if stress.ratio in from_row:
                shared = _without(shared, stress.applied)
            elif stress.ratio in shared and not from_row.keys().isdisjoint(stress.applied):
                shared = _without(shared, (stress.ratio,))
        self.from_row = from_row
        self.values = {**shared, **from_row}

    def holder(self, name: str) -> Row:
        return self.entry if name in self.values and name not in self.from_row else self.row

    def cell(self, name: str) -> Cell:
        return self.holder(name).cell(name)


def _without(values: dict[str, Any], names: Any) -> dict[str, Any]:
    if values.keys().isdisjoint(names):
        return values
    return {name: value for name, value in values.items() if name not in names}


class Library:
    """A row is checked only once a part needs it, since the sheet may be the user's own."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self._findings = findings
        rows: dict[str, list[Row]] = {}
        for row in table:
            if number := row.get(PartField.NUMBER):
                rows.setdefault(key(number), []).append(row)
        self.rows: Mapping[str, list[Row]] = rows

    def complete(self, row: Row) -> Completed | None:
        number = row.get(PartField.NUMBER)
        if not number or key(number) not in self.rows:
            return None
        first, *others = self.rows[key(number)]
        for other in others:
            if _described(other) == _described(first):
                continue
            if RATE.name in row.values:
                return None
            self._findings.error(
                other.cell(PartField.NUMBER),
                f"{quoted(number)} is also in {first.cell(PartField.NUMBER)}, with other cells: "
                "keep one row",
            )
        return Completed(row, first)


def _described(row: Row) -> dict[str, Any]:
    return _without(row.values, (PartField.NUMBER, _NAME.name, SOURCE.name))
