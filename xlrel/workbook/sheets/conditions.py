"""The Conditions sheet: what differs from phase to phase."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlrel.errors import Findings
from xlrel.model import fields
from xlrel.model.inputs import Field, Input
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import STRUCTURE, Family, Structure
from xlrel.model.system import System
from xlrel.workbook.names import key
from xlrel.workbook.rows import Row, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, Names, with_items
from xlrel.workbook.sheets.part_columns import ENVIRONMENT, TEMPERATURE

_BELOW = (
    "It applies to every item below this one too, unless a row for a nearer item says otherwise."
)

CONDITIONS = Sheet(
    "Conditions",
    "What differs from phase to phase: one row for each phase and item.",
    (
        Column(
            "Phase",
            Kind.ID,
            "A phase of the Mission sheet. Blank: all of them.",
            synonyms=("Mission phase",),
        ),
        replace(
            ITEM, required=False, help="The item's ID on the Items sheet. Blank: the whole system."
        ),
        *(
            replace(c, help=f"Replaces the value on the Project sheet. {_BELOW}")
            for c in (ENVIRONMENT, TEMPERATURE)
        ),
        Column(
            fields.RATE_FACTOR,
            Kind.NUMBER,
            f"Multiplies the operating rate of hardware, as for a harsher environment. {_BELOW}",
            synonyms=("K factor", "Environment factor"),
        ),
        Column(
            fields.REPAIR,
            Kind.YES_NO,
            f"Whether what fails is repaired in this phase. Blank: as Maintenance says. {_BELOW}",
        ),
        Column(
            fields.REQUIRED,
            Kind.COUNT,
            "How many of the item's units, or of its children under K of N, this phase needs. 0 "
            "is none. Blank: as on Items.",
            synonyms=("Number required", "Qty required"),
        ),
        Column(
            fields.DEMANDS,
            Kind.NUMBER,
            f"The demands in this phase on an item that has a Failure probability. {_BELOW}",
        ),
    ),
    yields=True,
)
SHEETS = (CONDITIONS,)


def read(tables: Tables, system: System, findings: Findings) -> System:
    table = tables[CONDITIONS.name]
    if not table.rows:
        return system
    items = Names.of_items(system, findings)
    phases = Names(system.mission.names, "phase", "the Mission sheet", findings)
    by_item: dict[str, dict[str, dict[str, Input]]] = {}
    for row in table:
        item_id = items.in_row(row, "Item") if row.get("Item") else system.root.id
        phase = _phase(row, phases, system, findings)
        if item_id is None or phase is None or not row.refused.isdisjoint(("Item", "Phase")):
            continue
        stated = by_item.setdefault(item_id, {}).setdefault(phase, {})
        for name in row.values.keys() - {"Item", "Phase"}:
            first = stated.setdefault(name, Input(row.get(name), row.cell(name)))
            if first.value != row.get(name):
                findings.error(
                    row.cell(name),
                    f"{name} differs from that in {first.cell}, for the same item and phase: keep "
                    "one",
                )
    changed = (replace(system.items[item_id], conditions=rows) for item_id, rows in by_item.items())
    system = with_items(system, (_with_needs(system, item, findings) for item in changed))
    _warn_of_idle_cells(system, [system.items[item_id] for item_id in by_item], findings)
    return system


def _phase(row: Row, phases: Names, system: System, findings: Findings) -> str | None:
    """An empty name stands for all phases."""
    if not (text := row.get("Phase")):
        return ""
    if not phases.known(text) and key(text) in map(key, system.mission.modes):
        findings.error(
            row.cell("Phase"),
            f'"{text}" is a mode, and conditions go by phase: name a row of the Mission sheet',
        )
        return None
    return phases.in_row(row, "Phase")


def _stated(item: Item, name: Field[Any]) -> list[Input]:
    return [row[name] for row in item.conditions.values() if name in row]


def _with_needs(system: System, item: Item, findings: Findings) -> Item:
    needs = _stated(item, fields.REQUIRED)
    if item.type is ItemType.MODULE:
        for stated in (stated for row in item.conditions.values() for stated in row.values()):
            findings.error(
                stated.cell, f'"{item.id}" is a module, which has only a size: name its CSCI'
            )
        return replace(item, conditions={})
    counts_children = item.structure is None and item.quantity == 1 and len(item.children) > 1
    if counts_children and (several := next((need for need in needs if need.value > 1), None)):
        # More than its one copy can only be so many of its children.
        as_vote: dict[str, object] = {
            STRUCTURE: Structure.K_OF_N,
            fields.REQUIRED: len(item.children),
        }
        item = replace(
            item, inputs={**item.inputs, **{n: Input(v, several.cell) for n, v in as_vote.items()}}
        )
    elif counts_children and needs and all(need.value for need in needs):
        findings.doubt(
            needs[0].cell,
            f'without a Structure, Required counts units, so all the children of "{item.id}" are '
            "needed. To count them, give it the Structure K of N",
            item.id,
            is_harsh=True,
            of_redundancy=True,
        )
    what, count = (
        ("units", item.quantity) if item.needs_copies else ("children", len(item.children))
    )
    can_vary = item.family in (Family.VOTE, Family.STANDBY_UNITS) or item.needs_copies
    is_sound = True
    for value, cell, _ in needs:
        if value not in (0, item.usual_need) and (item.traits.is_covered_pair or not can_vary):
            findings.error(
                cell,
                f'a phase needs the {item.structure} of "{item.id}" as it is, or not at all: '
                f"write {item.usual_need} or 0",
            )
        elif value > count:
            findings.error(
                cell, f'Required is {value}, but the number of {what} of "{item.id}" is {count}'
            )
        else:
            continue
        is_sound = False
    return item.with_needs(system.mission.names) if is_sound else item


def _warn_of_idle_cells(system: System, items: Sequence[Item], findings: Findings) -> None:
    for item in items:
        leaves = system.leaves_under(item)
        if not any(leaf.has(fields.FAILURE_PROBABILITY) for leaf in leaves):
            for stated in _stated(item, fields.DEMANDS):
                message = f'Demands plays no part: nothing in "{item.id}" has a Failure probability'
                findings.doubt(stated.cell, message, item.id, flatters=True)
        if all(leaf.type in (ItemType.SOFTWARE, ItemType.OTHER) for leaf in leaves):
            for stated in _stated(item, fields.RATE_FACTOR):
                message = (
                    f'Rate factor plays no part: it is for hardware, and "{item.id}" holds none'
                )
                findings.doubt(stated.cell, message, item.id)
        parent = system.items.get(item.parent or "")
        spared = next((need for need in _stated(item, fields.REQUIRED) if need.value == 0), None)
        if spared and parent and not parent.children_in_series:
            findings.doubt(
                spared.cell,
                f'where "{item.id}" is not needed, it counts as working in the {parent.structure} '
                f'of "{parent.id}". To need fewer of its children, give Required to "{parent.id}"',
                item.id,
                flatters=True,
                of_redundancy=True,
            )
