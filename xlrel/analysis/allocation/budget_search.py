"""The largest budget that meets a requirement, where optimal methods make the answer uneven."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

from xlrel.analysis.rollup import upkeep
from xlrel.analysis.rollup.limits import ROUNDING
from xlrel.core.solve import largest_within
from xlrel.model.fields import BY_TEST_TIME, THROUGH_ALL_LEVELS, AllocationMethod
from xlrel.model.items import Item
from xlrel.model.system import System

# A budget that nothing survives, yet whose reliability is still a float above zero.
BOUNDLESS = 500.0

# The rates of an optimum are known less well than its cost, so a goal is approached no closer.
_SEARCH_NOISE = 1e-7
# Options lower down make steps, and each digit of a step's place costs three whole allocations.
# Where those are slow, the place is found to this share.
_STEP_WIDTH = 1e-3


def largest_budget(
    system: System,
    item: Item,
    hazard: Callable[[float], float],
    goal: float,
    *,
    floor: float,
    at_most: float,
) -> float:
    """The item's budget, from ``floor`` to ``at_most``, whose ``hazard`` just meets ``goal``."""
    if at_most < math.inf and hazard(at_most) <= goal * (1 + ROUNDING):
        return at_most
    subtree = system.subtree(item)
    methods = [below.allocation for below in subtree if below.children]
    near = _SEARCH_NOISE if set(methods) & set(THROUGH_ALL_LEVELS) else 0.0
    is_slow = (
        set(methods) & set(BY_TEST_TIME)
        or any(map(upkeep.has_chain, subtree))
        or item.id in upkeep.timing(system).holding_timed
    )
    is_coarse = (
        is_slow
        and AllocationMethod.LEAST_COST in methods
        and methods[0] is not AllocationMethod.LEAST_COST
    )

    def on_grid(above_floor: float) -> float:
        if not (is_coarse and above_floor):
            return above_floor
        return math.exp(_STEP_WIDTH * math.floor(math.log(above_floor) / _STEP_WIDTH))

    @cache
    def reached(above_floor: float) -> float:
        load = hazard(floor + above_floor)
        return goal if goal * (1 - near) < load < goal else load

    above_floor = largest_within(
        lambda above_floor: reached(on_grid(above_floor)),
        goal,
        guess=max(goal - reached(0.0), 0.0),
        most=min(BOUNDLESS + 1e9 * goal, at_most - floor),
        at_zero=reached(0.0),
    )
    return floor + on_grid(above_floor)
