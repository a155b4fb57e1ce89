"""The allocation methods that divide a goal by weights, through any structure."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlrel.analysis.allocation.division import Divider, Division
from xlrel.analysis.notes import some_of
from xlrel.analysis.prediction import execution_time
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Incomplete
from xlrel.analysis.prediction.size import has_size
from xlrel.analysis.rollup.limits import ROUNDING
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import known
from xlrel.core import allocation
from xlrel.errors import InputError, Problem
from xlrel.model import fields, methods
from xlrel.model.fields import FEASIBILITY_RATINGS, AllocationMethod
from xlrel.model.inputs import Field
from xlrel.model.items import ItemType
from xlrel.model.methods import Method

# Beside a redundant partner that meets the goal alone, a child could be given any hazard. This much
# above the goal is a failure probability of 0.999.
_MOST_ABOVE_GOAL = 6.907755278982137


def equal(division: Division) -> Divider:
    return _by_rate(division, [1.0] * len(division.children), "Notebook 6.3-1 and 6.3-2")


def criticality(division: Division) -> Divider:
    return _by_rate(division, _inputs(division, fields.CRITICALITY), "Notebook 6.3-4")


def complexity(division: Division) -> Divider:
    return _by_rate(division, _inputs(division, fields.COMPLEXITY), "Notebook 6.3-5")


def agree(division: Division) -> Divider:
    weights = [
        float(allocation.agree_weight(modules, child.value(fields.IMPORTANCE, 1.0)))
        for modules, child in zip(
            _inputs(division, fields.COMPLEXITY), division.children, strict=True
        )
    ]
    return _by_hazard(division, weights, "MIL-HDBK-338B 6.3, AGREE")


def feasibility(division: Division) -> Divider:
    _require(division, *FEASIBILITY_RATINGS)
    ratings = zip(*(_inputs(division, name) for name in FEASIBILITY_RATINGS), strict=True)
    weights = [allocation.feasibility_weight(of_child) for of_child in ratings]
    return _by_hazard(division, weights, "MIL-HDBK-338B 6.3, feasibility of objectives")


def predicted(division: Division) -> Divider:
    return _by_forecast(division, division.predicted, "Notebook 6.3-7; ARINC")


def achievable(division: Division) -> Divider:
    """By the rate that Musa's model expects at release. Items without a size go by prediction."""
    system, rates = division.system, dict(division.predicted)
    for leaf in system.leaves_under(division.parent):
        is_measured = leaf.id in system.growth.items and leaf.id in rates
        is_forecast = (
            is_measured
            or leaf.value(methods.MODEL) is Method.MUSA
            or leaf.id in system.known_leaves
        )
        if leaf.type is ItemType.SOFTWARE and has_size(leaf) and not is_forecast:
            try:
                programs = execution_time.musa_programs(Parameters(system, leaf, division.notes))
            except Incomplete as lack:
                raise InputError(f'Achievable cannot use "{leaf.id}": {lack}', leaf.cell) from None
            rates[leaf.id] = execution_time.rate_after_test(programs, len(system.mission.modes))
    return _by_forecast(division, rates, "Notebook 6.3-6")


def minimum_effort(division: Division) -> Divider:
    present = list(map(min, _forecast(division, division.predicted), division.caps))

    def divide(goal: float) -> Sequence[float]:
        return allocation.minimum_effort(goal, present, division.hazard, floors=division.floors)

    return Divider(divide, "MIL-HDBK-338B 6.3, minimization of effort")


METHODS: dict[AllocationMethod, Callable[[Division], Divider]] = {
    AllocationMethod.EQUAL: equal,
    AllocationMethod.CRITICALITY: criticality,
    AllocationMethod.COMPLEXITY: complexity,
    AllocationMethod.ACHIEVABLE: achievable,
    AllocationMethod.PREDICTED: predicted,
    AllocationMethod.AGREE: agree,
    AllocationMethod.FEASIBILITY: feasibility,
    AllocationMethod.MINIMUM_EFFORT: minimum_effort,
}


def _by_hazard(division: Division, weights: Sequence[float], source: str) -> Divider:
    def divide(goal: float) -> Sequence[float]:
        caps = [
            most if (most := floor + goal + _MOST_ABOVE_GOAL) < cap else cap
            for floor, cap in zip(division.floors, division.caps, strict=True)
        ]
        return allocation.divide_by_weight(
            goal, weights, division.hazard, floors=division.floors, caps=caps
        )

    return Divider(divide, source, weights)


def _by_rate(division: Division, weights: Sequence[float], source: str) -> Divider:
    """Rates per exposure hour in proportion to the weights."""
    hazards = Rate(np.array(weights, dtype=float)).hazard(np.array(division.hours))
    return _by_hazard(division, np.asarray(hazards).tolist(), source)._replace(weights=weights)


def _by_forecast(division: Division, rates: Rates, source: str) -> Divider:
    hazards = _forecast(division, rates)
    weights = [max(h - floor, 0.0) for h, floor in zip(hazards, division.floors, strict=True)]
    if idle := [c.id for c, weight in zip(division.children, weights, strict=True) if not weight]:
        raise InputError(
            f"a prediction of 0 would be allocated nothing: mark {some_of(idle)} as Known"
        )

    def review(goal: float, budgets: Sequence[float]) -> None:
        expected = division.hazard(hazards)
        if goal > 0 and expected > goal * (1 + ROUNDING):
            division.notes.warn(
                division.parent.cell_of(fields.ALLOCATION),
                f'"{division.parent.id}" is forecast at {expected / goal:.4g} times its goal, so '
                "its children are allocated less than their forecasts. Notebook 6.3-7 calls for "
                "redesign or more resources",
            )

    shown = [float(rate.mean) for rate in map(Rate.giving, weights, division.hours)]
    return _by_hazard(division, weights, source)._replace(weights=shown, review=review)


def _forecast(division: Division, rates: Rates) -> list[float]:
    scope = Scope(division.system)
    leaves = scope.leaf_hazards(division.parent, rates)
    if blank := [leaf for leaf, hazard in leaves.items() if hazard is None]:
        method = division.parent.allocation
        raise InputError(
            f"{method} allocates by predictions, and there is none for {some_of(blank)}"
        )
    one = scope.roll_up(division.parent, rates).one
    if hopeless := [child.id for child in division.children if one[child.id] == math.inf]:
        raise InputError(
            f"{some_of(hopeless)} is predicted never to survive the mission, so the goal cannot "
            "be divided in proportion to it"
        )
    return [float(known(one[child.id])) for child in division.children]


def _require(division: Division, *names: Field[float]) -> None:
    parent = division.parent
    problems = [
        Problem(
            f'"{child.id}" needs {", ".join(blank)}, because "{parent.id}" allocates by '
            f"{parent.allocation}",
            child.cell,
        )
        for child in division.children
        if (blank := [name for name in names if not child.has(name)])
    ]
    if problems:
        raise InputError(problems)


def _inputs(division: Division, name: Field[float]) -> list[float]:
    _require(division, name)
    return [child.filled(name) for child in division.children]
