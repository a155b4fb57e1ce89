"""A goal divided among programs, through any structure, at the least test time. Singh 4.1."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from xlrel.analysis.allocation.division import Divider, Division
from xlrel.analysis.allocation.subtree import Subtree
from xlrel.analysis.prediction import execution_time
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Incomplete, Program
from xlrel.analysis.rollup.limits import Limit
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.tree import depends_on_its_parts
from xlrel.core import musa, musa_allocation
from xlrel.core.allocation import with_reserve
from xlrel.core.checks import Array, Real
from xlrel.core.least_effort import MAX_ITEMS, least_effort
from xlrel.core.probability import unreliability
from xlrel.errors import InputError, NoEstimateError, Problem
from xlrel.model import fields
from xlrel.model.fields import AllocationMethod
from xlrel.model.items import Item, ItemType
from xlrel.model.methods import Method

# Without a lower bound, the search reaches this far below the goal.
_DEPTH = 1e-8
_NOTHING = 1e-100  # a smaller goal or rate would overflow the test hours
_NOMINAL = 0.99  # a version that fails this often is no redundancy


class RateBound(StrEnum):
    UNTESTED = "untested"
    HIGHEST = "highest"
    LOWEST = "lowest"


class ProgramTest(NamedTuple):
    """``hours`` of execution are for each of ``versions`` diverse copies."""

    item: str
    rate: float
    unreliability: float
    versions: int
    hours: float
    bound: RateBound | None  # if the rate is on one


class LeastTest(NamedTuple):
    item: str
    method: AllocationMethod
    hours: float
    programs: tuple[ProgramTest, ...]

    @property
    def model(self) -> Method:
        return Method(self.method)


def least_test_time(division: Division) -> Divider:
    problem = _Problem(division)
    rates_for = cache(problem.rates_for)
    return problem.subtree.divider(
        lambda goal: problem.hazards(rates_for(goal)),
        lambda goal: problem.review(goal, rates_for(goal)),
        problem.hazards(rates_for(math.inf)),
        "Singh 4.1.1",
    )


class _Problem:
    """Arrays hold one entry a leaf. Rates are per execution hour."""

    def __init__(self, division: Division) -> None:
        self.subtree = subtree = Subtree(division)
        self._notes, system, leaves = division.notes, division.system, subtree.leaves
        self._logarithmic = subtree.method is AllocationMethod.MUSA_OKUMOTO
        self._programs = self._read_programs()
        self.exposure = np.array([subtree.scalables[leaf.id].hours for leaf in leaves])
        self._versions = np.array([self._count_versions(leaf) for leaf in leaves])
        self._untested = np.array(
            [sum(p.share * p.model.initial_rate for p in programs) for programs in self._programs]
        )
        stated = [leaf.value(fields.HIGHEST_RATE, math.inf) for leaf in leaves]
        required = Rate.giving(
            np.array([subtree.caps[leaf.id] for leaf in leaves]), self.exposure
        ).mean
        self._highest: Array = np.minimum(np.minimum(self._untested, stated), required)
        self._lowest: Array = np.minimum(
            [leaf.value(fields.LOWEST_RATE, 0.0) for leaf in leaves], self._highest
        )
        self._floor = float(subtree.hazard([0.0] * len(leaves)))
        self._in_series = subtree.parent.children_in_series and all(
            i.adds_up and not depends_on_its_parts(system, i) for i in subtree.free
        )
        self._known = division.known
        self._limits = self._further_limits(division)
        self._is_convex = self._in_series and not self._limits and not self._lowest.any()
        if len(leaves) > MAX_ITEMS and not self._is_convex:
            raise InputError(
                f"{subtree.method} searches at most {MAX_ITEMS} CSCIs under redundancy or bounds, "
                f"not {len(leaves)}: use it on the assemblies lower down"
            )

    def hazards(self, rates: Array) -> list[Real]:
        """``rates`` has one entry a leaf, or one row."""
        return [Rate(rate).hazard(hours) for rate, hours in zip(rates, self.exposure, strict=True)]

    def rates_for(self, goal: float) -> Array:
        if min(goal - self._floor, self._highest.min()) < _NOTHING:
            return self._lowest
        if goal == math.inf and not self._limits:
            return self._highest
        if self._is_convex:
            return self._rates_in_series(goal - self._floor)

        def load(rates: Array) -> Array:
            given = self._with_known(rates)
            loads = [_load(limit, given, its_goal) for limit, its_goal in self._limits]
            if goal < math.inf:
                loads.append(self.subtree.hazard(self.hazards(rates)) / goal)
            return np.array(np.broadcast_arrays(rates[0], *loads)[1:])

        tightest = min([goal - self._floor, *(its_goal for _, its_goal in self._limits)])
        deepest = _DEPTH * np.minimum(Rate.giving(tightest, self.exposure).mean, self._highest)
        lowest = np.where(self._lowest > 0, self._lowest, deepest)
        try:
            return least_effort(
                load, lambda r: self._versions @ self._hours(r), lowest, self._highest
            )
        except NoEstimateError:
            return self._lowest

    def review(self, goal: float, rates: Array) -> LeastTest | None:
        if goal > self._floor and self._lowest.any() and np.array_equal(rates, self._lowest):
            self._notes.warn(
                self.subtree.parent.cell_of(fields.ALLOCATION),
                f'the CSCIs of "{self.subtree.parent.id}" cannot meet its goal without going '
                "below a Lowest rate",
            )
        if not rates.all():
            return None
        bounds = np.select(
            [
                np.isclose(rates, edge, rtol=1e-9, atol=0)
                for edge in (self._untested, self._highest, self._lowest)
            ],
            list(RateBound),
            "",
        )
        programs = tuple(
            ProgramTest(
                leaf.id, rate, failure, versions, hours, RateBound(bound) if bound else None
            )
            for leaf, rate, failure, versions, hours, bound in zip(
                self.subtree.leaves,
                rates.tolist(),
                unreliability(np.array(self.hazards(rates))).tolist(),
                self._versions.tolist(),
                self._hours(rates).tolist(),
                bounds.tolist(),
                strict=True,
            )
        )
        for leaf, program in zip(self.subtree.leaves, programs, strict=True):
            if program.bound is RateBound.UNTESTED or program.unreliability > _NOMINAL:
                self._warn_of_untested(leaf, program)
        total = sum(program.versions * program.hours for program in programs)
        return LeastTest(self.subtree.parent.id, self.subtree.method, total, programs)

    def _further_limits(self, division: Division) -> list[tuple[Limit, float]]:
        """The requirements that the mission goal does not stand for, each with its own goal.

        Under redundancy an untested version costs the mission nothing and a basic requirement all.
        """
        limits = [
            limit
            for item in self.subtree.free
            if item.children
            for limit in division.limits.get(item.id, ())
        ]
        if not self._in_series:
            limits += [
                limit for limit in division.limits.get(division.parent.id, ()) if not limit.is_plain
            ]
        margin = division.system.setting(fields.ALLOCATION_MARGIN, 0.0)
        goals = [(limit, with_reserve(limit.allowed, margin)) for limit in limits]
        perfect = self._with_known(np.zeros(len(self.exposure)))
        return [(limit, goal) for limit, goal in goals if goal and _load(limit, perfect, goal) < 1]

    def _with_known(self, rates: Array) -> Rates:
        shapes = (self.subtree.scalables[leaf.id].shape for leaf in self.subtree.leaves)
        return {**self._known, **self.subtree.of_leaves(map(Rate.times, shapes, rates))}

    def _warn_of_untested(self, leaf: Item, program: ProgramTest) -> None:
        state = "untested" if program.bound is RateBound.UNTESTED else "all but sure to fail"
        effect = "" if self._in_series else ", so any redundancy that it gives is nominal"
        self._notes.warn(
            leaf.cell_of(fields.HIGHEST_RATE),
            f'the least test for "{self.subtree.parent.id}" leaves "{leaf.id}" {state}{effect}. '
            "To forbid that, give it a Highest rate on the Redundancy sheet",
        )

    def _hours(self, rates: Array) -> Array:
        """A CSCI that is made of modules is tested to the one rate in every mode."""
        return np.array(
            [
                sum(program.model.hours_to_reach(rate) for program in programs)
                for programs, rate in zip(self._programs, rates, strict=True)
            ]
        )

    def _rates_in_series(self, goal: float) -> Array:
        top = self.subtree.parent
        copies = [
            math.prod(
                item.quantity
                for item in self.subtree.system.lineage(leaf)
                if item.depth > top.depth
            )
            for leaf in self.subtree.leaves
        ]
        shares = self.exposure * copies
        if self._logarithmic:
            scales = self._summed(lambda model: model.time_constant * model.initial_rate)
            model = musa.LogarithmicModel(self._highest, scales)
            return musa_allocation.least_test_rates_logarithmic(goal, shares, model)
        failures = self._highest * self._summed(lambda model: model.time_constant)
        return musa_allocation.least_test_rates(
            goal, shares, musa.BasicModel(self._highest, failures)
        )

    def _summed(self, of: Callable[[musa.ExecutionTimeModel], Real]) -> Array:
        sums = [sum(of(program.model) for program in programs) for programs in self._programs]
        return np.asarray(self._versions * sums)

    def _count_versions(self, leaf: Item) -> int:
        """Each diverse copy is a program to test."""
        if leaf.id in self.subtree.system.common_software:
            return 1
        path = self.subtree.system.lineage(leaf)
        return math.prod(item.quantity for item in path if item.has_spare_copies)

    def _read_programs(self) -> list[Sequence[Program]]:
        subtree, programs, problems = self.subtree, [], []
        because = f'"{subtree.parent.id}" allocates by {subtree.method}'
        for leaf in subtree.leaves:
            if leaf.type is not ItemType.SOFTWARE:
                message = (
                    f'{because}, which is for software: mark "{leaf.id}" as Known, or give the '
                    "software an assembly of its own"
                )
                problems.append(Problem(message, leaf.cell))
                continue
            given = Parameters(subtree.system, leaf, self._notes)
            try:
                programs.append(execution_time.programs_to_allocate(given, subtree.method))
            except Incomplete as lack:
                problems.append(
                    Problem(f'{because}, and cannot use "{leaf.id}": {lack}', leaf.cell)
                )
        if problems:
            raise InputError(problems)
        return list(programs)


def _load(limit: Limit, rates: Rates, goal: float) -> Real:
    hazard = limit.hazard(rates)
    return 0.0 if hazard is None else hazard / goal
