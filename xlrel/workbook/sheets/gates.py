"""The Gates sheet: the fault tree of each item whose Structure is Fault tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from xlrel.core.faulttree import FaultTree, Gate, Logic, flaws, top_gates
from xlrel.core.faulttree.notation import SYNONYMS, split_inputs
from xlrel.errors import Findings
from xlrel.model import fields
from xlrel.model.faults import Tree
from xlrel.model.fields import THROUGH_ALL_LEVELS
from xlrel.model.items import Item
from xlrel.model.structures import STRUCTURE, Structure
from xlrel.model.system import System
from xlrel.workbook.names import Suggester, key, quoted
from xlrel.workbook.rows import Row, Table
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, Names, unique_rows

GATES = Sheet(
    "Gates",
    "The fault tree of each item whose Structure is Fault tree: one row for each gate. Its events "
    "are the failures of the item's children. The top gate is the one that no other uses.",
    (
        ITEM,
        Column(
            "Gate",
            Kind.ID,
            "A short name, by which other gates of the item refer to this one.",
            required=True,
            synonyms=("Gate ID", "Gate name"),
        ),
        Column(
            "Type",
            Kind.CHOICE,
            "The gate occurs if all its inputs do (AND), any (OR), at least K (K of N), its one "
            "input does not (NOT), or exactly one of its two does (XOR).",
            required=True,
            synonyms=("Gate type", "Logic"),
            choices={logic.value: synonyms for logic, synonyms in SYNONYMS.items()},
        ),
        Column(
            "Inputs",
            Kind.TEXT,
            "Gates of the same item, and IDs of its children, separated by commas.",
            required=True,
            synonyms=("Input",),
        ),
        Column(
            "K",
            Kind.COUNT,
            "For K of N: how many inputs must fail. Required, on Items, counts those that work.",
            synonyms=("At least",),
            positive=True,
        ),
        Column("Description", Kind.TEXT, "What the gate means. The drawing prints it."),
    ),
    synonyms=("Fault tree", "Fault trees"),
)

_COLUMN_OF_FIELD = {"inputs": "Inputs", "at_least": "K"}


def read_trees(table: Table, system: System, findings: Findings) -> dict[str, Tree]:
    rows = defaultdict(list)
    if table.rows:
        names = Names.of_items(system, findings)
        for row in table:
            rows[names.in_row(row, "Item")].append(row)
    trees = {}
    for item in system.items.values():
        own = rows.get(item.id)
        if item.structure is not Structure.FAULT_TREE:
            if own:
                findings.error(
                    own[0].cell("Item"),
                    f'"{item.id}" has gates, but its Structure on Items is not Fault tree',
                )
        elif not item.children or not own:
            lacking = "rows on the Gates sheet" if item.children else "children, its events"
            findings.error(item.cell_of(STRUCTURE), f'the fault tree "{item.id}" needs {lacking}')
        elif tree := _read_tree(item, own, system, findings):
            trees[item.id] = tree
    return trees


class _Inputs:
    """The names that the gates of one item may use, as they may be typed."""

    def __init__(self, item: Item, gates: Mapping[str, Row], system: System) -> None:
        self._item, self._system = item, system
        self._by_key = {key(name): name for name in (*gates, *item.children)}
        self._hint = Suggester(self._by_key.values())

    def __contains__(self, text: object) -> bool:
        return key(str(text)) in self._by_key

    def of(self, row: Row, findings: Findings) -> tuple[str, ...]:
        typed = split_inputs(row.get("Inputs", ""), self)
        for text in typed:
            if text in self:
                continue
            problem = f'{quoted(text)} is neither a gate nor a child of "{self._item.id}"'
            if text in self._system.items:
                hint = ": an event is an item whose Parent is the fault tree's item"
            elif all(word in self for word in text.split()):
                hint = ": separate the inputs with commas"
            else:
                hint = self._hint(text)
            findings.error(row.cell("Inputs"), problem + hint)
        names = tuple(self._by_key.get(key(text), text) for text in typed)
        if len(set(names)) < len(names) and row.get("Type") in (Logic.AND, Logic.OR):
            findings.warn(row.cell("Inputs"), "an input is listed twice, and is still one event")
        return names


def _read_tree(item: Item, own: list[Row], system: System, findings: Findings) -> Tree | None:
    errors_before = len(findings.errors)
    rows = {row.get("Gate"): row for row in unique_rows(Table(rows=own), "Gate", findings)}
    children = set(map(key, item.children))
    for name, row in rows.items():
        if key(name) in children:
            findings.error(row.cell("Gate"), f'gate "{name}" has the ID of a child: rename it')
    inputs = _Inputs(item, rows, system)
    gates = {
        name: Gate(Logic(row.get("Type", "OR")), inputs.of(row, findings), row.get("K"))
        for name, row in rows.items()
    }
    unread = [row for row in own if row.refused or not {"Gate", "Type", "Inputs"} <= {*row.values}]
    for flaw in flaws(gates):
        if rows[flaw.gate] not in unread:
            findings.error(rows[flaw.gate].cell(_COLUMN_OF_FIELD[flaw.field]), flaw.message)
    if unread or len(findings.errors) > errors_before:
        return None
    top, *others = top_gates(gates)
    for name in others:
        findings.error(
            rows[name].cell("Gate"),
            f'no gate uses "{name}", and "{top}" is already the top gate of "{item.id}"',
        )
    used = {name for gate in gates.values() for name in gate.inputs}
    for child in system.children(item):
        if child.id not in used:
            findings.error(
                child.cell, f'no gate of "{item.id}" uses "{child.id}": its failure would not count'
            )
    cell = rows[top].cell("Gate")
    with findings.at(cell):
        compiled = FaultTree(gates, top)
        if not compiled.coherent:
            _check_negations(item, compiled, rows, findings)
            _check_optimizers(item, system, findings)
        descriptions = {
            name: text for name, row in rows.items() if (text := row.get("Description"))
        }
        return Tree(gates, top, descriptions, cell, compiled)
    return None


def _check_negations(
    item: Item, tree: FaultTree, rows: Mapping[str, Row], findings: Findings
) -> None:
    first = next(name for name, gate in tree.gates.items() if gate.logic in (Logic.NOT, Logic.XOR))
    cell = rows[first].cell("Type")
    if tree.probability(dict.fromkeys(tree.events, 0.0)):
        findings.error(cell, f'the top gate "{tree.top}" occurs while nothing has failed')
    else:
        findings.doubt(
            cell,
            f'with NOT or XOR gates, a further failure can undo "{tree.top}". Its probability is '
            "that of the state at the end of the mission, not of ever reaching that state",
            item.id,
            reading=lambda system: _latched(system, item),
            case="At worst, if no failure undoes another",
        )


def _latched(system: System, item: Item) -> System:
    tree = system.faults.trees[item.id]
    trees = {**system.faults.trees, item.id: replace(tree, compiled=tree.compiled.latched())}
    return replace(system, faults=replace(system.faults, trees=trees))


def _check_optimizers(item: Item, system: System, findings: Findings) -> None:
    above: str | None = item.id
    while above is not None:
        own = system.items[above]
        if (method := own.allocation) in THROUGH_ALL_LEVELS:
            findings.error(
                own.cell_of(fields.ALLOCATION),
                f'{method} cannot allocate through the NOT or XOR gates of "{item.id}", as it '
                "would gain from making an item worse: choose a weighting method",
            )
        above = own.parent
