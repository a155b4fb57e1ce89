"""What each item's fault tree gives: probabilities, minimal cut sets and importance."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from xlrel.analysis.notes import Notes
from xlrel.analysis.rollup.rates import Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import RollUp
from xlrel.core.faulttree import Importance, TooLargeError
from xlrel.core.probability import unreliability
from xlrel.model.faults import Tree
from xlrel.model.items import Item
from xlrel.model.system import System

CUT_SETS_LISTED = 50


class ListedCutSet(NamedTuple):
    events: tuple[str, ...]
    probability: float | None


class TreeResult(NamedTuple):
    """Of one copy of the item, over one mission."""

    item: str
    tree: Tree
    probability: float | None
    probabilities: Mapping[str, float]  # of the events and gates, as far as they are known
    cut_set_count: int | None  # None beyond the limit on size
    cut_sets: tuple[ListedCutSet, ...]  # the most probable; while a rate is lacking, the shortest
    importance: tuple[Importance, ...]
    # Of the top event from its basic events, like all else here. Repair makes ``probability`` less.
    from_events: float | None = None


def tree_results(system: System, rates: Rates, notes: Notes) -> tuple[TreeResult, ...]:
    if not system.faults.trees:
        return ()
    roll_up = Scope(system).roll_up(system.root, rates)
    return tuple(
        _tree_result(system.items[item_id], tree, roll_up, notes)
        for item_id, tree in system.faults.trees.items()
    )


def _tree_result(item: Item, tree: Tree, roll_up: RollUp, notes: Notes) -> TreeResult:
    compiled, hazard = tree.compiled, roll_up.of_one_copy(item)
    hazards = {child: h for child in item.children if (h := roll_up.effect[child]) is not None}
    known = {child: float(unreliability(h)) for child, h in hazards.items()}
    result = TreeResult(item.id, tree, None, known, None, (), ())
    if hazard is not None:
        top = float(unreliability(hazard))
        try:
            gates = compiled.gate_probabilities(known)
        except TooLargeError:
            gates = {}
            notes.warn(tree.cell, "the tree is too large to give the probability of every gate")
        result = result._replace(
            probability=top,
            probabilities={**known, **gates, tree.top: top},
            importance=tuple(compiled.importance(known)),
            from_events=float(unreliability(compiled.hazard(hazards))),
        )
    try:
        cut_sets = compiled.cut_sets
    except TooLargeError as error:
        notes.warn(tree.cell, str(error))
        return result
    ranking = dict.fromkeys(item.children, 0.5) if hazard is None else known
    listed = tuple(
        ListedCutSet(events, None if hazard is None else probability)
        for events, probability in cut_sets.most_probable(ranking, CUT_SETS_LISTED)
    )
    return result._replace(cut_set_count=cut_sets.count, cut_sets=listed)
