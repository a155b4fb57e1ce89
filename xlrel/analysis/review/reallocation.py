"""The goals divided anew in proportion to the predictions. Notebook, procedure 6.3-7."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlrel.analysis.review.trials import Trials
from xlrel.analysis.rollup.basic import rows_of_leaf
from xlrel.analysis.rollup.limits import ROUNDING, Limit
from xlrel.core.allocation import with_reserve
from xlrel.core.solve import largest_within
from xlrel.model import fields
from xlrel.model.system import Measure, Requirement

_LARGEST_FACTOR = 1e12


class Reallocated(NamedTuple):
    """Rates of one leaf that is not marked as known."""

    item: str
    predicted: float  # at the milestone of the requirement
    allocated: float | None  # as the workbook allocates now
    reallocated: float | None  # None where the known items leave nothing
    requirement: str  # that sets the new rate
    # Allocated less predicted failures, per mission hour of the system. Negative: it needs help.
    slack: float | None

    @property
    def is_short(self) -> bool:
        """Whether the goal allows less than is predicted."""
        return (self.reallocated or 0.0) < self.predicted * (1 - 1e-9)


@dataclass(frozen=True)
class Reallocation:
    """By leaf: the factor on its predicted rate, and the requirement that sets it."""

    trials: Trials = field(repr=False, compare=False)
    factors: Mapping[str, float]
    governing: Mapping[str, Requirement]

    def rows(self) -> tuple[Reallocated, ...]:
        """The most slack comes first."""
        rows = (_row(self.trials, i, f, self.governing[i]) for i, f in self.factors.items())
        return tuple(sorted(rows, key=lambda row: (-float(f"{row.slack or 0:.9e}"), row.item)))


def reallocate(trials: Trials, limits: Sequence[Limit]) -> Reallocation:
    """Each free leaf's rate times one factor, as large as the requirements over it allow.

    The tightest requirement is settled first, so that the others can hand out what it leaves. Each
    is met by the rates at its own milestone.
    """
    system, rates = trials.system, trials.rates(None)
    waiting = [limit for limit in limits if limit.requirement.measure is not Measure.MTTR]
    free = {leaf for leaf, rate in rates.items() if rate.mean > 0} - system.known_leaves
    factors: dict[str, float] = {}
    governing: dict[str, Requirement] = {}
    allowed: dict[str, float] = {}
    while waiting := [
        limit for limit in waiting if not free.isdisjoint(trials.block_sum(limit).leaves)
    ]:
        for limit in waiting:
            if limit.requirement.id not in allowed:
                allowed[limit.requirement.id] = _factor(trials, limit, factors, free)
        name = min((limit.requirement.id for limit in waiting), key=lambda i: (allowed[i], i))
        tightest = next(limit for limit in waiting if limit.requirement.id == name)
        settled = [leaf for leaf in trials.block_sum(tightest).leaves if leaf in free]
        factors |= dict.fromkeys(settled, allowed[name])
        governing |= dict.fromkeys(settled, tightest.requirement)
        free.difference_update(settled)
        for limit in waiting:
            if not trials.block_sum(limit).leaves.keys().isdisjoint(settled):
                del allowed[limit.requirement.id]
    return Reallocation(trials, factors, governing)


def _factor(trials: Trials, limit: Limit, factors: Mapping[str, float], free: set[str]) -> float:
    block_sum = trials.block_sum(limit)
    goal = with_reserve(limit.allowed, trials.system.setting(fields.ALLOCATION_MARGIN, 0.0))
    settled = np.array([factors.get(leaf, 1.0) for leaf in block_sum.leaves])
    is_free = np.array([leaf in free for leaf in block_sum.leaves])

    def hazard(factor: float) -> float:
        return block_sum.total_at(np.where(is_free, factor, settled))

    guess = goal / block_sum.total if 0 < block_sum.total < float("inf") else 1.0
    return largest_within(hazard, goal, guess=guess, most=_LARGEST_FACTOR, at_zero=hazard(0.0))


def _row(trials: Trials, leaf: str, factor: float, requirement: Requirement) -> Reallocated:
    system, result = trials.system, trials.estimates.items[leaf]
    predicted, allocated = result.compared, result.allocated
    rate, slack = float(trials.rates(requirement.milestone)[leaf].mean), None
    if predicted and allocated:
        rows = rows_of_leaf(system, result.item)
        spare = allocated.basic_rate - (used := predicted.basic_rate)
        slack = rows * spare if abs(spare) > ROUNDING * used else 0.0
    new = rate * factor if 0 < factor < _LARGEST_FACTOR else None
    return Reallocated(leaf, rate, allocated and allocated.base_rate, new, requirement.id, slack)
