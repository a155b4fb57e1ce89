"""The allocation methods that follow from the structure: Singh's, and least cost."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from xlrel.analysis.allocation.division import Divider, Division
from xlrel.analysis.rollup import structures
from xlrel.core import cut_set_rule
from xlrel.core.allocation import divide_by_weight
from xlrel.core.cut_set_rule import CutSetSizes
from xlrel.core.faulttree.cut_sets import MAX_LISTED
from xlrel.core.probability import hazard_of, unreliability
from xlrel.core.solve import largest_within
from xlrel.errors import InputError
from xlrel.model.fields import BY_TEST_TIME, AllocationMethod
from xlrel.model.items import Item
from xlrel.model.structures import Family
from xlrel.model.system import System

_MOST_FAILURE = 0.999  # Singh 4.2
_MOST_ABOVE_FLOOR = 1e3


def cut_set(division: Division) -> Divider:
    """Singh's rule, lowered in proportion where known items or a common cause take a part."""
    parent = division.parent
    sizes = _cut_set_sizes(division.system, parent)
    smallest = dict(zip(parent.children, sizes.smallest, strict=True))
    sizes = sizes._replace(smallest=tuple(smallest[child.id] for child in division.children))
    at_floors = [division.effects[n](floor) for n, floor in enumerate(division.floors)]

    def room(position: int, effect: float) -> float:
        """How far above its floor a child's budget gives its row this hazard."""
        floor = division.floors[position]
        return largest_within(
            lambda above: division.effects[position](floor + above),
            effect,
            guess=effect,
            most=min(division.caps[position] - floor, _MOST_ABOVE_FLOOR),
            at_zero=at_floors[position],
        )

    def divide(goal: float) -> Sequence[float]:
        if goal <= 0:
            return division.floors
        most = max(_MOST_FAILURE, unreliability(min(goal, 30.0)))
        effects = [float(hazard_of(min(q, most))) for q in sizes.allocate(unreliability(goal))]
        # A child whose known items use up its share still needs one for the rest.
        rooms = [
            room(n, effect if effect > at_floors[n] else at_floors[n] + effect)
            for n, effect in enumerate(effects)
        ]
        caps = [floor + above for floor, above in zip(division.floors, rooms, strict=True)]
        return divide_by_weight(goal, rooms, division.hazard, floors=division.floors, caps=caps)

    return Divider(divide, f"Singh 4.1.1, with {sizes.total:,} minimal cut sets")


def _cut_set_sizes(system: System, item: Item) -> CutSetSizes:
    count = len(item.children)
    match item.family:
        case Family.SERIES | Family.STATE_MODEL:
            return cut_set_rule.of_k_of_n(count, count)
        case Family.VOTE | Family.STANDBY_UNITS:
            return cut_set_rule.of_k_of_n(count, item.most_needed)
        case Family.ROLES:
            return cut_set_rule.of_structure(count, partial(structures.combine, system, item))
        case Family.STATE_DIAGRAM:
            raise InputError("a State diagram has no cut sets: choose another method")
        case Family.GATES:
            cut_sets = system.faults.trees[item.id].compiled.cut_sets
            if (total := cut_sets.count) > MAX_LISTED:
                raise InputError(f"Cut set takes at most {MAX_LISTED:,} cut sets, not {total:,}")
            listed = cut_sets.most_probable(dict.fromkeys(item.children, 0.5), total)
            return cut_set_rule.of_listed(item.children, [cut_set.events for cut_set in listed])


# The optimizers are loaded only for a workbook that asks for them.
def _least_test_time(division: Division) -> Divider:
    from xlrel.analysis.allocation.least_test import least_test_time

    return least_test_time(division)


def _least_cost(division: Division) -> Divider:
    from xlrel.analysis.allocation.least_cost import least_cost

    return least_cost(division)


METHODS: dict[AllocationMethod, Callable[[Division], Divider]] = {
    AllocationMethod.CUT_SET: cut_set,
    **dict.fromkeys(BY_TEST_TIME, _least_test_time),
    AllocationMethod.LEAST_COST: _least_cost,
}
