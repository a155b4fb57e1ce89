"""The FMEA sheet: items against services. Notebook 5.2.1."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from xlrel.core.faulttree import FaultTree
from xlrel.core.faulttree.tree import restricted
from xlrel.errors import Cell, Findings
from xlrel.model.faults import FailureMode, Service, Tree
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import Family
from xlrel.model.system import System
from xlrel.workbook.rows import Table
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, Names

# After Notebook Table 5-1.
SOFTWARE_FAILURE_MODES = (
    "Output: invalid",
    "Output: valid but unexpected",
    "Process: right output by an unacceptable route",
    "Process: computes from bad inputs",
    "False alarm: handler runs without an exception",
    "Error handling: exception goes unhandled",
    "Error handling: exception is mishandled",
    "Timing: misses its window",
    "Timing: right result at the wrong time",
    "Sequence: right steps in the wrong order",
)

FMEA = Sheet(
    "FMEA",
    "Items against services. Add one column for each service, headed by its name. An item may "
    "have one row for each failure mode. An item without a row inherits its parent's marks.",
    (
        ITEM,
        Column(
            "Failure mode",
            Kind.TEXT,
            "How the item fails. Type your own, or pick a generic one for software from the list.",
            suggestions=SOFTWARE_FAILURE_MODES,
        ),
        Column("Effect", Kind.TEXT, "What follows from the failure.", synonyms=("Failure effect",)),
    ),
    synonyms=("Matrix FMEA", "Services"),
    rest=Column(
        "Service",
        Kind.YES_NO,
        "Yes or X: the failure counts against this service, through any redundancy that the item "
        "has. Blank is no.",
    ),
)


def read_fmea(
    table: Table, system: System, trees: Mapping[str, Tree], findings: Findings
) -> tuple[tuple[FailureMode, ...], tuple[Service, ...]]:
    if not table.rows:
        return (), ()
    names = Names.of_items(system, findings)
    modes = tuple(
        FailureMode(
            item,
            row.get("Failure mode", ""),
            row.get("Effect", ""),
            tuple(service for service in table.rest if row.rest.get(service)),
            row.cell("Item"),
        )
        for row in table
        if (item := names.in_row(row, "Item"))
    )
    marks = _marks_of_leaves(modes, system)
    if unlisted := [f'"{leaf.id}"' for leaf in system.leaves if leaf.id not in marks]:
        more = f" and {len(unlisted) - 5:,} more" if len(unlisted) > 5 else ""
        findings.warn(
            table.header,
            f"the FMEA has no row for {', '.join(unlisted[:5])}{more}, nor for an item above: "
            "such failures count against no service",
        )
    if not table.rest:
        findings.warn(table.header, "the FMEA has no service: add one column for each service")
    services = []
    for name, cell in table.rest.items():
        if leaves := [leaf for leaf, own in marks.items() if name in own]:
            services.append(_service(name, cell, leaves, system, trees, findings))
        else:
            findings.warn(cell, f'service "{name}" has no item that can fail: it is left out')
    return modes, tuple(services)


def _marks_of_leaves(modes: tuple[FailureMode, ...], system: System) -> dict[str, set[str]]:
    """The services of each leaf that has a row, or lies under an item that has."""
    marks: dict[str, set[str]] = {}
    of_modules = []
    for mode in modes:
        if system.items[mode.item].type is ItemType.MODULE:
            of_modules.append(mode)
        else:
            marks.setdefault(mode.item, set()).update(mode.services)
    for item in system.items.values():
        if item.id not in marks and item.parent in marks:
            marks[item.id] = marks[item.parent]
    for mode in of_modules:  # a module has no rate, so it marks its whole CSCI
        item = system.items[mode.item]
        while item.type is ItemType.MODULE and item.parent:
            item = system.items[item.parent]
        marks[item.id] = marks.get(item.id, set()) | set(mode.services)
    return {leaf.id: marks[leaf.id] for leaf in system.leaves if leaf.id in marks}


def _service(
    name: str,
    cell: Cell,
    leaves: list[str],
    system: System,
    trees: Mapping[str, Tree],
    findings: Findings,
) -> Service:
    used = set(leaves)
    own_trees = {}
    for item in reversed(list(system.items.values())):
        if used.isdisjoint(item.children):
            continue
        used.add(item.id)
        tree = trees.get(item.id)
        if used.issuperset(item.children):
            own_trees.update({item.id: tree} if tree else {})
        elif tree and tree.compiled.coherent:
            gates = restricted(tree.gates, tree.top, used)
            with findings.at(cell):
                own_trees[item.id] = replace(tree, gates=gates, compiled=FaultTree(gates, tree.top))
        elif tree or not _may_be_divided(item):
            left_out = next(child for child in item.children if child not in used)
            findings.error(
                cell,
                f'service "{name}" uses a part of "{item.id}" but not "{left_out}", and its '
                "structure cannot be solved for only some of its children: mark all of its "
                "children, or none",
            )
    return Service(name, cell, frozenset(used), own_trees)


def _may_be_divided(item: Item) -> bool:
    # A vote still means something for a part of its children.
    # A fault tree comes here only if it could not be read, which is already reported.
    return item.children_in_series or item.family in (Family.VOTE, Family.GATES)
