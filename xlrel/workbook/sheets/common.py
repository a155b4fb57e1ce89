"""What the sheets have in common: references by name, rows that belong to an item, and rates."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from xlrel.core.units import RATE_UNITS
from xlrel.errors import Cell, Findings
from xlrel.model import fields
from xlrel.model.inputs import Input
from xlrel.model.items import Item
from xlrel.model.system import System
from xlrel.workbook.names import Suggester, key
from xlrel.workbook.rows import Quantity, Row, Table
from xlrel.workbook.schema import Column, Kind

ITEM = Column(
    "Item",
    Kind.ID,
    "The item's ID on the Items sheet.",
    required=True,
    synonyms=("Item ID", "ID"),
    refers_to_item=True,
)
SOURCE = Column("Source", Kind.TEXT, "Where the figure comes from. The report prints it.")
# Other spellings of the Time base Exposure.
OPERATING_TIME = (
    *("Operating time", "Operating hours", "Execution time", "Execution hours"),
    *("Execution", "CPU"),
)

_UNIT_SYNONYMS = {
    "per hour": ("/h", "/hr", "1/h", "per hr", "failures per hour", "fph"),
    "FPMH": ("per million hours", "failures per million hours", "f/Mh", "/Mh"),
    "FIT": ("FITs", "per billion hours"),
    "per second": ("/s", "1/s"),
    "per year": ("/yr", "/year", "per yr"),
}
RATE_UNIT = Column(
    "Rate unit",
    Kind.CHOICE,
    "The unit of this row's rate. Blank: that of the header, or of the Project sheet.",
    synonyms=("Unit", "Units", "Failure rate unit"),
    choices={unit: _UNIT_SYNONYMS.get(unit, ()) for unit in RATE_UNITS},
)


def plain_choices(names: Iterable[str]) -> dict[str, tuple[str, ...]]:
    return dict.fromkeys(names, ())


class Names:
    """Finds a name as the user may have typed it, and reports one that is not there.

    ``titles`` pairs each item's ID with its Name, which people type in the ID's place.
    """

    def __init__(
        self,
        names: Iterable[str],
        what: str,
        where: str,
        findings: Findings,
        titles: Iterable[tuple[str, str]] = (),
    ) -> None:
        self._titles = titles
        self._names = dict.fromkeys(names)
        self._suggest = Suggester(self._names)
        self._what, self._where, self._findings = what, where, findings

    @classmethod
    def of_items(cls, system: System, findings: Findings) -> Names:
        titles = ((item.id, item.name) for item in system.items.values())
        return cls(system.items, "item", "the Items sheet", findings, titles)

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {key(name): name for name in self._names}

    @cached_property
    def _by_title(self) -> dict[str, str]:
        return {key(title): name for name, title in self._titles}

    def known(self, text: str) -> str | None:
        return text if text in self._names else self._by_key.get(key(text))

    def find(self, text: str, cell: Cell) -> str | None:
        found = self.known(text)
        if found is None and (meant := self._by_title.get(key(text))):
            self._findings.error(cell, f'{self._what} "{text}" is a Name: give its ID, "{meant}"')
        elif found is None:
            hint = self._suggest(text)
            self._findings.error(cell, f'{self._what} "{text}" is not on {self._where}{hint}')
        return found

    def in_row(self, row: Row, column: str) -> str | None:
        """The name in a cell. None where the cell is blank, refused, or names nothing."""
        text: str | None = row.values.get(column)
        return text if text is None or text in self._names else self.find(text, row.cell(column))


def unique_rows(table: Table, column: str, findings: Findings) -> Iterator[Row]:
    """The rows that have a name of their own in ``column``. A repeated name is an error."""
    seen: dict[str, Row] = {}
    for row in table:
        name = row.get(column)
        if name is None:
            continue
        first = seen.setdefault(key(name), row)
        if first is row:
            yield row
        else:
            findings.error(
                row.cell(column), f'{column} "{name}" is already used in {first.cell(column)}'
            )


def item_rows(table: Table, system: System, findings: Findings) -> Iterator[tuple[Item, Row]]:
    """Each row of a sheet that has one row an item, with its item."""
    if table.rows:
        names = Names.of_items(system, findings)
        for row in unique_rows(table, "Item", findings):
            if found := names.in_row(row, "Item"):
                yield system.items[found], row


def rate_input(
    row: Row, column: str, project: Mapping[str, Input], findings: Findings
) -> Input | None:
    """A rate per hour, in the unit of its cell or header, its row or the project, in that order."""
    rate = row.values.get(column)
    return None if rate is None else rate_per_hour(rate, row.cell(column), row, project, findings)


def rate_per_hour(
    rate: Quantity, cell: Cell, row: Row, project: Mapping[str, Input], findings: Findings
) -> Input | None:
    of_row = row.values.get("Rate unit")
    if "Rate unit" in row.refused:
        return None
    if rate.unit and of_row and rate.unit != of_row:
        findings.error(
            cell,
            f"the rate is in {rate.unit}, but {row.cell('Rate unit')} says {of_row}: keep one",
        )
        return None
    of_project = project.get(fields.RATE_UNIT)
    unit = rate.unit or of_row or (of_project and of_project.value)
    if unit in RATE_UNITS:
        return Input(rate.value * RATE_UNITS[unit].per_hour, cell, unit)
    if unit:
        findings.error(cell, f'"{unit}" is not a unit of failure rate')
    elif of_project is None:
        findings.error(cell, no_unit(rate))
    return None


def no_unit(rate: Quantity, others: int = 0) -> str:
    more = f", like {others:,} more" if others else ""
    return (
        f"the rate {rate.value:g} has no unit{more}: give the field Rate unit on the Project sheet "
        "(per hour, FPMH or FIT), or a unit in the cell or its header"
    )


def row_inputs(
    row: Row, project: Mapping[str, Input], findings: Findings, *, leave_out: Container[str] = ()
) -> dict[str, Input]:
    """The filled cells of a row by column name, with rates converted to per hour."""
    inputs = {}
    for name, value in row.values.items():
        if name in leave_out or name in ("Item", "Rate unit"):
            continue
        if not isinstance(value, Quantity):
            inputs[name] = Input(value, row.cell(name))
        elif rate := rate_input(row, name, project, findings):
            inputs[name] = rate
    return inputs


def add_item_inputs(table: Table, system: System, findings: Findings) -> System:
    """The system with the cells of a one-row-an-item sheet among its items' inputs."""
    changed = []
    for item, row in item_rows(table, system, findings):
        added = row_inputs(row, system.project, findings)
        for name in added.keys() & item.inputs.keys():
            if added[name].value != item.inputs[name].value:
                findings.error(
                    added[name].cell,
                    f"{name} differs from that in {item.inputs[name].cell}: keep one",
                )
        changed.append(replace(item, inputs={**item.inputs, **added}))
    return with_items(system, changed)


def with_items(system: System, changed: Iterable[Item]) -> System:
    by_id = {item.id: item for item in changed}
    return replace(system, items={**system.items, **by_id}) if by_id else system
