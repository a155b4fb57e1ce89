"""Makes Items and Parts plain: an ID, a parent, a type and a quantity in each row, and no sums."""

from __future__ import annotations

from dataclasses import replace
from itertools import filterfalse
from typing import NamedTuple

from xlrel.errors import Findings
from xlrel.model.items import ItemType
from xlrel.workbook.bom import repeats, sums
from xlrel.workbook.bom.cells import count_designators, settle_faults
from xlrel.workbook.bom.columns import LEVEL, PART_NUMBER, REFERENCE, WBS
from xlrel.workbook.bom.item_types import infer_types
from xlrel.workbook.bom.rates import Rates, setting
from xlrel.workbook.bom.row_findings import RowFindings
from xlrel.workbook.bom.totals import (
    doubt_sums_in_flat_list,
    is_labelled_total,
    leave_out,
    totals_among,
)
from xlrel.workbook.bom.tree import Tree, grow, identify, is_stray
from xlrel.workbook.doubts.remarks import take_unit_from_title
from xlrel.workbook.names import loose_key, quoted
from xlrel.workbook.reading.strays import is_total_label
from xlrel.workbook.rows import Row, Table, Tables

# What these say of a part number is true of it wherever it is used.
_OF_EVERY_PLACE = ("Parts", "Software", "Utilization", "Severity", "Conditions")


class Settled(NamedTuple):
    tables: Tables
    tree: Tree


def settle_lists(tables: Tables, findings: Findings) -> Settled:
    if not setting(tables, "Rate unit"):
        take_unit_from_title(tables["Items"], "Failure rate", findings)
        take_unit_from_title(tables["Parts"], "Generic rate", findings)
    of_parts, of_items = RowFindings(findings, "Parts"), RowFindings(findings, "Items")
    parts = _parts(tables["Parts"], Rates(tables), of_parts)
    settled = _items({**tables, "Parts": parts}, of_items)
    of_parts.hand_over()
    of_items.hand_over()
    return settled


def _items(tables: Tables, findings: RowFindings) -> Settled:
    table, rates = tables["Items"], Rates(tables)
    settle_faults(table, findings)
    _take_required_as_quantity(table)
    rows = _without_loose_totals(table, identify(table, findings), rates, findings)
    count_designators(table, "ID", findings)
    tree = grow(table, rows, rates, setting(tables, "System"), findings)
    _leave_out_unfitted(tree, findings)
    _doubt_exploded_quantities(tree, table, findings)
    totals = [
        row
        for children in tree.children.values()
        for row in totals_among(children, tree.children, table, rates, findings)
    ]
    for row in totals:
        leave_out(row, tree.parents[row], rates, findings)
    tree.remove(totals)
    if len(tree.children) == 1 and tree.source != Tree.source:
        doubt_sums_in_flat_list(next(iter(tree.children.values())), rates, findings)
    places = repeats.places_of_repeats(tree)
    if repeats.fill_in_assemblies(tree, places, rates, findings):
        places = repeats.places_of_repeats(tree)
    infer_types(tree, rates, findings)
    _drop_own_cells(tree, table)
    sums.settle_sums(tree, table, rates, findings)
    sums.doubt_extended_rates(table, tree.rows, rates, findings)
    header = table.header_of("ID")
    repeats.name_places(tree, places, lines_may_repeat=not (header and header.by_name))
    repeats.check_repeats(tree, places, rates, findings)
    for row, parent in tree.parents.items():
        row.values["Parent"] = parent.values["ID"]
    spread = {
        n: repeats.for_each_place(tables[n], places)
        for n in _OF_EVERY_PLACE
        if places and n in tables
    }
    for name, other in tables.items() if places else ():
        if name not in spread:
            repeats.refuse_ambiguous(other, places, findings)
    return Settled({**tables, **spread, "Items": replace(table, rows=tree.rows)}, tree)


def _take_required_as_quantity(table: Table) -> None:
    """A drawing's "Qty required" is how many are fitted, not how many must work."""
    header = table.header_of("Required")
    if not header or not loose_key(header.text).startswith("qty"):
        return
    if not any("Quantity" in row.values or "Structure" in row.values for row in table):
        for row in table:
            if "Required" in row.values:
                row.values["Quantity"] = row.values.pop("Required")


def _without_loose_totals(
    table: Table, rows: list[Row], rates: Rates, findings: RowFindings
) -> list[Row]:
    """A total under a tree has no place in it."""
    loose = rows[1:]
    for column in ("Parent", LEVEL.name, WBS.name):
        stated = {row.values[column] for row in loose if column in row.values}
        places = stated if column == "Parent" else set(filterfalse(is_total_label, stated))
        loose = [row for row in loose if row.values.get(column) not in places]
    if len(loose) >= len(rows) - 1:
        return rows
    named = {row.get("Parent") for row in rows} if loose else set()
    totals = {row for row in loose if is_labelled_total(row) and row.values["ID"] not in named}
    for row in sorted(totals, key=lambda row: row.number):
        findings.warn(row.cell("ID"), "this totals row is not counted")
    return [row for row in rows if row not in totals]


def _leave_out_unfitted(tree: Tree, findings: RowFindings) -> None:
    unfitted = []
    for row in tree.rows:
        if row.values.get("Quantity") == 0 and row in tree.parents:
            unfitted.append(row)
            findings.warn(
                row.cell("Quantity"), f"{quoted(row.values['ID'])} is left out: none is fitted"
            )
        elif row.values.get("Quantity") == 0:  # as exports give their top assembly
            del row.values["Quantity"]
    tree.remove(unfitted)


def _doubt_exploded_quantities(tree: Tree, table: Table, findings: RowFindings) -> None:
    """SAP's explosion of a BOM may give each quantity for the whole product."""
    header = table.header_of("Quantity")
    if not header or not loose_key(header.text).endswith(("cun", "bun")):
        return
    lines = [
        (child, child.get("Quantity", 1), count)
        for row, children in tree.children.items()
        if (count := row.get("Quantity", 1)) > 1
        for child in children
    ]
    if all(quantity % count == 0 for _, quantity, count in lines):
        for row, quantity, count in lines:
            findings.doubt(
                row.cell("Quantity"),
                f"this is read as the number in each of {count} parents, but an exploded BOM gives "
                "it for all of them. Enter the number in one parent, and head the column Quantity",
                row,
                quantity=quantity // count,
            )


def _drop_own_cells(tree: Tree, table: Table) -> None:
    """A column that is read by its wording alone must not make a workbook's other cells wrong."""
    worded = [header.column for header in table.headers if header.by_wording]
    for name in {"Quantity", "Failure rate", "MTBF"}.intersection(worded):
        other = {"Failure rate": "MTBF", "MTBF": "Failure rate"}.get(name, "")
        for row in tree.rows:
            if row.get("Type") == ItemType.MODULE or (
                other in row.values and (other not in worded or name == "MTBF")
            ):
                row.values.pop(name, None)


def _parts(table: Table, rates: Rates, findings: RowFindings) -> Table:
    if not table.rows:
        return table
    settle_faults(table, findings)
    if not table.header_of("Item") and "Item" not in table.rows[0].refused:
        findings.error(table.header, 'there is no column "Item"')
    count_designators(table, "Part", findings)
    is_counted = table.header_of("Quantity") is not None
    by_item: dict[str, list[Row]] = {}
    for row in table:
        values = row.values
        if "Part" not in values and (name := row.get(PART_NUMBER.name) or row.get(REFERENCE.name)):
            values["Part"] = name
        if "Item" not in values and "Item" not in row.refused and table.header_of("Item"):
            if is_stray(row, table):
                findings.warn(row.cell("Item"), "this row has no item, and is not read")
                continue
            findings.error(row.cell("Item"), "item is missing")
        if "Quantity" not in values and "Quantity" not in row.refused:
            if is_counted and REFERENCE.name not in values and not is_labelled_total(row):
                findings.error(row.cell("Quantity"), "quantity is missing")
            values["Quantity"] = 1
        by_item.setdefault(values.get("Item", ""), []).append(row)
    if not is_counted and not table.header_of(REFERENCE.name):
        findings.warn(table.header, "there is no column Quantity, so each row is one part")
    totals = {
        r: None for rows in by_item.values() for r in totals_among(rows, (), table, rates, findings)
    }
    for row in totals:
        leave_out(row, row, rates, findings)
    kept = {row for rows in by_item.values() for row in rows} - totals.keys()
    rows = [row for row in table if row in kept]
    sums.doubt_extended_rates(table, rows, rates, findings)
    return replace(table, rows=rows)
