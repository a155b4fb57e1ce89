"""Dividing a goal: Notebook 6.3 and 6.4, and the classic methods of MIL-HDBK-338B 6.3.

Every weighting method is the same step: each part gets its floor, plus one common scale times its
weight, up to its cap. The methods differ only in their weights.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlrel.core import checks
from xlrel.core.checks import Array, Real
from xlrel.core.solve import largest_within
from xlrel.errors import InputError, NoEstimateError


def divide_by_weight(
    goal: float,
    weights: Sequence[float],
    total: Callable[[Sequence[float]], float],
    *,
    floors: Sequence[float],
    caps: Sequence[float],
) -> list[float]:
    """Parts whose ``total`` is ``goal``, or as near below it as the caps allow.

    >>> divide_by_weight(9, [1, 1, 2], sum, floors=[1, 0, 0], caps=[9, 9, 2])
    [4.0, 3.0, 2]
    """
    bounds = list(zip(floors, weights, caps, strict=True))

    def parts(scale: float) -> list[float]:
        # Calls of ``min`` would take three times as long.
        return [
            cap if cap < (part := floor + scale * weight) else part for floor, weight, cap in bounds
        ]

    least = parts(0.0)
    most = max([(cap - floor) / weight for floor, weight, cap in bounds if weight], default=0.0)
    if most <= 0 or (at_zero := total(least)) >= goal:
        return least
    scale = largest_within(
        lambda scale: total(parts(scale)),
        goal,
        guess=(goal - at_zero) / sum(weights),
        most=most,
        at_zero=at_zero,
    )
    return parts(scale)


def weighted_rates(goal: float, weights: Array, active_hours: Array, mission_hours: float) -> Array:
    """Rates in proportion to ``weights`` that average to ``goal`` over the mission.

    Notebook, equations 6.5, 6.7 and 6.15.

    >>> weighted_rates(3.0, np.array([4.0, 2, 1]), np.array([2.0, 1, 2]), 4).round(9).tolist()
    [4.0, 2.0, 1.0]
    """
    checks.positive(goal=goal, mission_hours=mission_hours)
    checks.not_negative(active_hours=active_hours)
    if not weights @ active_hours > 0:
        raise InputError("no item is active: every one of active_hours is 0")
    rates = divide_by_weight(
        goal,
        weights.tolist(),
        lambda rates: float(active_hours @ rates) / mission_hours,
        floors=[0.0] * len(weights),
        caps=[math.inf] * len(weights),
    )
    return np.array(rates)


def goal_left(goal: float, known: float) -> float:
    """What is left of a goal after the items of known rate. Notebook 6.4."""
    checks.positive(goal=goal)
    checks.not_negative(known=known)
    if known >= goal:
        raise NoEstimateError(
            f"the goal cannot be met: the known items alone come to {known:.6g}, "
            f"which is {known / goal:.1%} of the goal {goal:.6g}"
        )
    return goal - known


def with_reserve(goal: float, margin: float) -> float:
    """The goal less a share held in reserve. Notebook 6.1."""
    if not 0 <= margin < 1:
        raise InputError(f"margin must be 0 or more and below 1, not {margin:g}")
    return goal * (1 - margin)


def agree_weight(modules: Real, importance: Real) -> Real:
    """AGREE's share of the hazard: more for more modules, less where a failure matters more."""
    checks.positive(modules=modules)
    checks.positive_fraction(importance=importance)
    return modules / importance


def agree_rates(hazard: float, modules: Array, importance: Array, hours: Array) -> Array:
    """AGREE's rates, λᵢ = nᵢ·H / (N·wᵢ·tᵢ)."""
    checks.positive(hours=hours)
    rates: Array = hazard * agree_weight(modules, importance) / (modules.sum() * hours)
    return rates


def feasibility_weight(ratings: Sequence[float]) -> float:
    """The product of an item's ratings, each from 1 to 10: feasibility of objectives."""
    for rating in ratings:
        if not 1 <= rating <= 10:
            raise InputError(f"a rating must be from 1 to 10, not {rating:g}")
    return math.prod(ratings)


def minimum_effort(
    goal: float,
    present: Sequence[float],
    total: Callable[[Sequence[float]], float],
    *,
    floors: Sequence[float],
) -> list[float]:
    """Lower the largest hazards to one common level, and leave the rest as they are.

    >>> minimum_effort(7, [9, 5, 1], sum, floors=[0, 0, 0])
    [3.0, 3.0, 1]
    """
    return divide_by_weight(goal, [1.0] * len(present), total, floors=floors, caps=present)
