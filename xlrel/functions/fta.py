"""Fault trees, from a table of gates and a list of events."""

from collections import Counter
from typing import Annotated, Any

from xlrel.core import checks
from xlrel.core.faulttree import IMPORTANCE_HEADER, FaultTree, Gate, top_gates
from xlrel.core.faulttree.notation import logic_named, split_inputs
from xlrel.errors import InputError, Problem
from xlrel.functions._arguments import Grid, Numbers, convert, one_each
from xlrel.functions._declare import Result, worksheet_function

Gates = Annotated[
    Grid,
    "A row for each gate: its name; AND, OR, K of N, NOT or XOR; its inputs, separated by commas; "
    "and K, for K of N.",
]
Events = Annotated[Grid, "The names of the basic events, in one row or one column."]
Probabilities = Annotated[Numbers, "The probability of each event, or one for all."]
Top = Annotated[str | None, "The gate to solve. By default, the one that no other gate uses."]

_TREE = '{"Top","OR","Power, Pumps";"Pumps","AND","A, B"}'
_EXAMPLE = _TREE + ',{"Power";"A";"B"},{0.001;0.05;0.05}'
_SOURCE = "Exact, from the binary decision diagram of the tree"


@worksheet_function(example=f"=FTA_PROBABILITY({_EXAMPLE})", source=_SOURCE)
def FTA_PROBABILITY(
    gates: Gates, events: Events, probabilities: Probabilities, top: Top = None
) -> Result:
    """The exact probability of a fault tree's top event.

    The events are independent. One that several gates use is still one event.
    """
    tree, chances = _quantified(gates, events, probabilities, top)
    return tree.probability(chances)


@worksheet_function(example=f"=FTA_CUT_SETS({_EXAMPLE})", source=_SOURCE)
def FTA_CUT_SETS(
    gates: Gates,
    events: Events,
    probabilities: Probabilities,
    limit: Annotated[int, "The most cut sets to list."] = 100,
    top: Top = None,
) -> Result:
    """A table of a fault tree's minimal cut sets, the most probable first.

    FTA_CUT_SET_COUNT tells whether the table is complete.
    """
    checks.positive(limit=limit)
    tree, chances = _quantified(gates, events, probabilities, top)
    rows = [
        [", ".join(cut.events), len(cut.events), cut.probability]
        for cut in tree.cut_sets.most_probable(chances, limit)
    ]
    return [["Cut set", "Order", "Probability"], *rows]


@worksheet_function(example=f"=FTA_CUT_SET_COUNT({_TREE})", source=_SOURCE)
def FTA_CUT_SET_COUNT(gates: Gates, top: Top = None) -> Result:
    """The number of a fault tree's minimal cut sets. Every input that is no gate is an event."""
    count = _tree(_gates(gates, []), top).cut_sets.count
    return count if count < 2**53 else float(count)


@worksheet_function(example=f"=FTA_IMPORTANCE({_EXAMPLE})", source=_SOURCE)
def FTA_IMPORTANCE(
    gates: Gates, events: Events, probabilities: Probabilities, top: Top = None
) -> Result:
    """A table of the importance of each event of a fault tree, the most critical first.

    With Q the probability of the top event, and Q1 and Q0 the same with the event sure and
    impossible: Birnbaum is Q1 - Q0, criticality (Fussell-Vesely) is (Q - Q0) / Q, diagnosis is
    p Q1 / Q, RAW is Q1 / Q and RRW is Q / Q0. A ratio whose divisor is zero is left blank.
    """
    tree, chances = _quantified(gates, events, probabilities, top)
    return [IMPORTANCE_HEADER, *tree.importance(chances)]


def _quantified(
    gates: Grid, events: Grid, probabilities: Numbers, top: str | None
) -> tuple[FaultTree, dict[str, float]]:
    if len(events) > 1 and len(events[0]) > 1:
        raise InputError("events must be one row or one column")
    cells = [cell for row in events for cell in row]
    while cells[-1] is None:
        cells.pop()
    if None in cells:
        raise InputError(f"events has a blank at position {cells.index(None) + 1}")
    names = [_name(cell) for cell in cells]
    defined = _gates(gates, names)
    if twice := [name for name, count in Counter([*names, *defined]).items() if count > 1]:
        raise InputError(
            Problem(f'"{name}" names two events, or an event and a gate') for name in twice
        )
    (chances,) = one_each(len(names), probabilities=probabilities)
    checks.fraction(probabilities=chances)
    tree, by_event = _tree(defined, top), dict(zip(names, chances.tolist(), strict=True))
    tree.require(by_event)
    return tree, by_event


def _tree(gates: dict[str, Gate], top: str | None) -> FaultTree:
    tops = top_gates(gates) if top is None else [top]
    if len(tops) > 1:
        raise InputError(f"no gate uses {', '.join(tops)}: say which of them is the top")
    # Without a top the gates form a loop, which FaultTree then names.
    return FaultTree(gates, tops[0] if tops else "")


def _gates(rows: Grid, events: list[str]) -> dict[str, Gate]:
    if len(rows[0]) not in (3, 4):
        raise InputError("gates needs the columns name, type, inputs and, for K of N, K")
    filled = [(n, row) for n, row in enumerate(rows, 1) if any(c is not None for c in row)]
    known = {*events, *(_name(row[0]) for _, row in filled)}
    gates = {}
    for number, (name, logic, inputs, *rest) in filled:
        where = f"gates, row {number}"
        if None in (name, logic, inputs):
            raise InputError(f"{where}: a gate needs a name, a type and inputs")
        if _name(name) in gates:
            raise InputError(f'{where}: gate "{_name(name)}" is defined twice')
        at_least = convert(f"{where}: K", int, rest[0]) if rest and rest[0] is not None else None
        gates[_name(name)] = Gate(
            logic_named(str(logic), where), split_inputs(_name(inputs), known), at_least
        )
    return gates


def _name(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
