"""The Severity sheet: how each item's failures divide among the severity classes."""

from __future__ import annotations

from dataclasses import replace

from xlrel.core.combination import ROUNDING_ALLOWANCE
from xlrel.errors import Findings
from xlrel.model.inputs import Input
from xlrel.model.items import Item, ItemType
from xlrel.model.system import System
from xlrel.workbook.rows import Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, item_rows

SEVERITY = Sheet(
    "Severity",
    "For requirements on a class of failures. Add one column for each class, headed by its name. "
    "An item without a row inherits its parent's.",
    (ITEM,),
    synonyms=("Severities",),
    rest=Column(
        "Class",
        Kind.FRACTION,
        "The fraction of the item's failures that fall in this class. Blank is zero.",
    ),
)
SHEETS = (SEVERITY,)


def read(tables: Tables, system: System, findings: Findings) -> System:
    table = tables[SEVERITY.name]
    # An empty column says nothing of its class: it does not say that no failure falls in it.
    classes = tuple(name for name in table.rest if any(name in row.rest for row in table))
    own = {}
    for item, row in item_rows(table, system, findings):
        total = sum(row.rest.values())
        if item.type is ItemType.MODULE:
            findings.error(row.cell("Item"), "a module has no rate: give the shares to its CSCI")
        elif total > 1 + ROUNDING_ALLOWANCE + 1e-12:
            findings.error(
                row.cell("Item"), f'the severity shares of "{item.id}" sum to {total:.6g}, above 1'
            )
        elif not row.rest and not row.refused:
            findings.error(
                row.cell("Item"),
                f'"{item.id}" has no severity shares: fill in the row, with 0 if that is meant',
            )
        own[item.id] = {name: Input(row.rest.get(name, 0.0), row.cell(name)) for name in classes}
    if not own:
        return system
    items: dict[str, Item] = {}
    for item in system.items.values():
        inherited = items[item.parent].severity if item.parent else {}
        items[item.id] = replace(item, severity=own.get(item.id, inherited))
    return replace(system, items=items, severities=classes)
