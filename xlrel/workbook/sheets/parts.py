"""The Parts sheet: the parts of hardware items, each with what gives it its rate."""

from __future__ import annotations

from dataclasses import replace

from xlrel.core.units import RATE_UNITS
from xlrel.errors import Findings
from xlrel.model.inputs import Input
from xlrel.model.items import Item, ItemType
from xlrel.model.parts import Part
from xlrel.model.system import System
from xlrel.workbook.bom import columns as bom
from xlrel.workbook.doubts.parts import doubt_unread
from xlrel.workbook.rows import Row, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, RATE_UNIT, SOURCE, Names, rate_input, with_items
from xlrel.workbook.sheets.derating import DERATING
from xlrel.workbook.sheets.part_columns import DETAILS
from xlrel.workbook.sheets.parts_library import LIBRARY, QUALITY, RATE, Completed, Library

PARTS = Sheet(
    "Parts",
    "An item's rate is the sum of its parts'. A part has a rate of your own, a maker's FIT, or a "
    "type of MIL-HDBK-217F.",
    (
        replace(ITEM, wordings=("assembly|assy|board|pcba?|parent|lru|module",)),
        Column(
            "Part",
            Kind.ID,
            "The kind of part.",
            synonyms=("Part type", "Part name", "Name"),
            wordings=(*bom.NAME_WORDINGS, "value"),
        ),
        Column(
            "Quantity",
            Kind.COUNT,
            "How many of this part one unit of the item holds. Blank: one for each Reference.",
            synonyms=("Qty", "Count"),
            wordings=bom.QUANTITY_WORDINGS,
        ),
        replace(RATE, wordings=bom.RATE_WORDINGS),
        replace(RATE_UNIT, blanks=bom.EACH),
        QUALITY,
        SOURCE,
        bom.PART_NUMBER,
        bom.REFERENCE,
        *DETAILS,
    ),
    synonyms=("Parts count", "Parts list"),
    is_list=True,
)
SHEETS = (PARTS, LIBRARY, DERATING)


def read(tables: Tables, system: System, findings: Findings) -> System:
    names = Names.of_items(system, findings)
    library = Library(tables[LIBRARY.name], findings)
    parts: dict[str, list[Part]] = {}
    for row in tables[PARTS.name]:
        item_id = names.in_row(row, "Item")
        part = _part(row, library.complete(row) if library.rows else None, system, findings)
        if item_id is None:
            continue
        if item_id not in parts and (fault := _why_no_parts(system.items[item_id])):
            findings.error(row.cell("Item"), fault)
        parts.setdefault(item_id, []).append(part)
    for item_id, of_item in parts.items():
        if all(0 in (part.quantity, part.rate.value) for part in of_item):
            findings.warn(
                of_item[0].rate.cell,
                f'the parts of "{item_id}" come to a rate of 0: it never fails',
            )
    doubt_unread(tables, parts, system.project, findings)
    return with_items(system, (replace(system.items[i], parts=tuple(p)) for i, p in parts.items()))


def _part(row: Row, completed: Completed | None, system: System, findings: Findings) -> Part:
    cells, rate = completed or row, None
    values = cells.values
    if RATE.name in values:
        holder = completed.holder(RATE.name) if completed else row
        rate = rate_input(holder, RATE.name, system.project, findings)
    if rate and RATE_UNITS[rate.unit or ""].calendar:
        findings.error(rate.cell, "a part's rate is per operating hour, not calendar time")
    return Part(
        values.get("Part", ""),
        values.get("Quantity", 1),
        rate or Input(None, row.cell(RATE.name)),
        values.get(QUALITY.name),
        values.get(SOURCE.name, ""),
        values,
        cells.cell,
    )


def _why_no_parts(item: Item) -> str | None:
    if item.type in (ItemType.SOFTWARE, ItemType.MODULE):
        return f'"{item.id}" is software, which has no parts'
    if item.children:
        return f'"{item.id}" takes its rate from its children: give the parts to a child of its own'
    if name := item.rate_input:
        return f'"{item.id}" has both parts and a rate in {item.cell_of(name)}: keep one'
    return None
