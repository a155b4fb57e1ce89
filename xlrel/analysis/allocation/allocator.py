"""Hands the goals down the tree, so that the allocated rates roll back up to them.

Each item has a budget: the mission hazard of one copy. Going up, every item learns the least that
it needs (its known items) and the most that it may take (its own requirements). Going down, each
parent divides its budget by its method, within those bounds.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import repeat, starmap
from typing import NamedTuple

from xlrel.analysis.allocation import optimal, weighting
from xlrel.analysis.allocation.budget_search import BOUNDLESS, largest_budget
from xlrel.analysis.allocation.division import Divider, Division
from xlrel.analysis.allocation.modes import ModeDivider
from xlrel.analysis.allocation.scalable import scalables
from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.rollup import structures, upkeep
from xlrel.analysis.rollup.limits import Limit
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import (
    Hazards,
    depends_on_its_parts,
    effect_on_parent,
    independent_copies,
    known,
)
from xlrel.core.allocation import with_reserve
from xlrel.core.checks import Real
from xlrel.errors import InputError
from xlrel.model import fields
from xlrel.model.fields import BY_TEST_TIME, THROUGH_ALL_LEVELS, AllocationMethod
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import STRUCTURE
from xlrel.model.system import System

METHODS = weighting.METHODS | optimal.METHODS


class Share(NamedTuple):
    """One child's part of a goal. ``budget`` and ``known`` are mission hazards of one copy."""

    item: str
    weight: float | None
    hours: float
    known: float
    budget: float
    capped: bool  # by its own requirement, or by what it can use


class Step(NamedTuple):
    """How one parent's goal, the mission hazard of one copy, was divided."""

    parent: str
    method: AllocationMethod
    source: str
    goal: float
    known: float  # what the known items take of it
    shares: tuple[Share, ...]
    detail: object = None  # what the method adds, such as the options that it chose


class _Spread(NamedTuple):
    """What one budget of ``top`` comes to below it."""

    top: Item
    budget: float
    rates: dict[str, Rate]
    divided: list[tuple[str, float, list[float]]]  # each parent's goal, and its children's budgets


class Allocator:
    def __init__(
        self, system: System, limits: Sequence[Limit], predicted: Rates, notes: Notes
    ) -> None:
        self._system, self._predicted, self._notes = system, predicted, notes
        self._scope = Scope(system)
        self._margin = system.setting(fields.ALLOCATION_MARGIN, 0.0)
        marked = system.known_leaves & predicted.keys()
        self.known = {leaf.id: predicted[leaf.id] for leaf in system.leaves if leaf.id in marked}
        free = (leaf for leaf in system.leaves if leaf.id not in marked)
        self._scalables = scalables(self._scope, free, predicted)
        self._floors, self._floor_effects = self._least_hazards()
        self._timed = upkeep.timing(system).timed
        self._limits: dict[str, list[Limit]] = {}
        for limit in limits:
            self._limits.setdefault(limit.item.id, []).append(limit)
        self._hours: dict[str, float] = {}  # the exposure of each item with anything to allocate
        self._caps: dict[str, float] = {}
        self._dividers: dict[str, tuple[Division, Divider]] = {}
        self._latest: _Spread | None = None  # a search ends on the budget that it tried last
        self.mode_dividers: dict[str, ModeDivider] = {}
        self.steps: list[Step] = []
        self._top = system.root  # of the subtree that is being allocated
        self.governing: dict[str, str] = {}  # by item: the requirement that sets its budget

    def allocate(self) -> dict[str, Rate]:
        """The rate of each leaf that a goal reaches. It is 0 where the known items take all."""
        rates: dict[str, Rate] = {}
        waiting = [self._system.root]
        while waiting:
            top = self._top = waiting.pop()
            if top.id in self._limits:
                self._latest = None
                for item in reversed(self._system.subtree(top)):
                    self._prepare(item)
                if top.id in self.governing or top.id not in self._hours:
                    spread = self._spread(top, self._caps.get(top.id, 0.0))
                    rates |= spread.rates
                    self.steps += starmap(self._step, spread.divided)
                    continue
            waiting += reversed(self._system.children(top))
        return rates

    def _least_hazards(self) -> tuple[Hazards, Hazards]:
        """Of one copy of each item, and as its parent sees it, where nothing is allocated."""
        system = self._system
        fixed = {i: s.fixed for i, s in self._scalables.items() if s.fixed} | self.known
        if not (fixed or STRUCTURE in system.filled_inputs):  # a structure may fail by itself
            nothing = dict.fromkeys(system.items, 0.0)
            return nothing, nothing
        least = self._scope.roll_up(system.root, dict.fromkeys(self._scalables, Rate(0.0)) | fixed)
        return least.one, least.effect

    def _floor(self, item: Item) -> float:
        return float(self._floors[item.id] or 0.0)

    def _prepare(self, item: Item) -> None:
        system = self._system
        if item.children and (free := [c for c in system.children(item) if c.id in self._hours]):
            exposure = system.exposure_hours[item.id]
            # An assembly is active whenever one of its children is.
            self._hours[item.id] = max(exposure, *(self._hours[child.id] for child in free))
            cap = self._prepare_parent(item, free)
        elif (scalable := self._scalables.get(item.id)) and scalable.hours > 0:
            self._hours[item.id] = scalable.hours
            cap = self._prepare_leaf(item)
        else:
            return
        least = math.inf
        limits = self._limits.get(item.id, ())
        for limit in limits and sorted(limits, key=lambda limit: limit.is_plain, reverse=True):
            # Least test time keeps to the item's other requirements itself, up to its cap.
            is_kept = item.allocation in BY_TEST_TIME and not limit.is_plain
            budget = self._budget_for(
                limit, min(cap, least) if is_kept and item.children else least
            )
            if budget is not None and budget < least:
                self.governing[item.id], least = limit.requirement.id, budget
        self._caps[item.id] = min(cap, least)

    def _prepare_leaf(self, leaf: Item) -> float:
        if not leaf.has(fields.ALLOCATION):
            return math.inf
        method, cell = leaf.allocation, leaf.cell_of(fields.ALLOCATION)
        if method in BY_TEST_TIME and leaf.type is ItemType.SOFTWARE:
            with self._notes.at(cell):
                divider = ModeDivider(Parameters(self._system, leaf, self._notes))
                self.mode_dividers[leaf.id] = divider
                return float(divider.untested.hazard(self._hours[leaf.id]))
        elif method is not AllocationMethod.EQUAL:
            self._notes.warn(
                cell,
                f"{method} plays no part: it says how a goal is divided among children, and "
                f'"{leaf.id}" has none that take one',
            )
        return math.inf

    def _prepare_parent(self, parent: Item, free: list[Item]) -> float:
        """Set up the parent's method. Returns the most of a budget that its children can use."""
        system = self._system
        positions = [n for n, child in enumerate(parent.children) if child in self._hours]
        fixed = [known(self._floor_effects[child]) for child in parent.children]
        effects = [self._effect_function(child) for child in free]

        def combine(free_effects: Sequence[float]) -> float:
            hazards: Sequence[Real] = free_effects
            if len(free) < len(fixed):
                hazards = list(fixed)
                for position, effect in zip(positions, free_effects, strict=True):
                    hazards[position] = effect
            exact = float(structures.combine(system, parent, hazards))
            return _kept_rising(system, parent, hazards, exact)

        division = Division(
            system,
            self._notes,
            parent,
            free,
            [self._floor(child) for child in free],
            [self._caps[child.id] for child in free],
            [self._hours[child.id] for child in free],
            self._predicted,
            effects,
            combine,
            self._caps,
            self.known,
            self._scalables,
            self._limits,
        )
        if self._deciding_item(parent) is not parent:
            self._dividers[parent.id] = division, weighting.equal(division)
            return math.inf
        if not parent.has(fields.ALLOCATION) and len(free) > 1:
            self._notes.default(
                parent.id, fields.ALLOCATION, AllocationMethod.EQUAL, "Notebook 6.3-1 and 6.3-2"
            )
        try:
            divider = METHODS[parent.allocation](division)
        except InputError as error:
            self._notes.record(error, parent.cell_of(fields.ALLOCATION))
            divider = weighting.equal(division)
        self._dividers[parent.id] = division, divider
        if divider.weights and parent.children_in_series and any(map(self._is_boundless, free)):
            return math.inf
        floor = self._floor(parent)
        most = divider.most or division.hazard(divider.divide(floor + BOUNDLESS))
        return most if most < floor + BOUNDLESS / 2 else math.inf

    def _is_boundless(self, item: Item) -> bool:
        return self._caps[item.id] == math.inf and not item.has(fields.IMPORTANCE)

    def _deciding_item(self, parent: Item) -> Item:
        """The highest item whose method reaches this parent's children and has a goal to divide."""
        deciding = item = parent
        while item.parent is not None and item is not self._top:
            item = self._system.items[item.parent]
            if item.allocation in THROUGH_ALL_LEVELS:
                deciding = item
        return deciding

    def _row(self, item: Item, budget: float) -> float:
        if depends_on_its_parts(self._system, item):
            rates = self._spread(item, budget).rates
            return float(self._scope.roll_up(item, rates, inner=False).row[item.id] or 0.0)
        return float(independent_copies(item, budget))

    def _is_its_budget(self, item: Item) -> bool:
        """Whether the row's hazard is the item's budget. A timed item's budget is only nominal."""
        return item.quantity == 1 and item.id not in self._timed

    def _effect_function(self, item: Item) -> Callable[[float], float]:
        if item.adds_up and item.id not in self._timed:
            return partial(operator.mul, float(item.quantity))
        if self._is_its_budget(item) and not item.has(fields.IMPORTANCE):
            return float
        if not (item.has(fields.IMPORTANCE) or depends_on_its_parts(self._system, item)):
            return lambda budget: float(independent_copies(item, budget))
        return cache(lambda budget: float(effect_on_parent(item, self._row(item, budget))))

    def _budget_for(self, limit: Limit, at_most: float) -> float | None:
        """The largest budget that meets the requirement, or None if no budget bears on it."""
        item, scope, floor = limit.item, limit.scope, self._floor(limit.item)
        counts = (
            leaf.id in self._hours and scope.can_fail(leaf)
            for leaf in scope.system.leaves_under(item)
        )
        if not any(counts):
            return None
        goal = with_reserve(limit.allowed, self._margin)

        if limit.is_plain and self._is_its_budget(item):
            return max(floor, min(goal, at_most))

        @cache
        def hazard(budget: float) -> float:
            if limit.is_plain:
                return self._row(item, budget)
            return float(limit.hazard(self._spread(item, budget).rates) or 0.0)

        budget = largest_budget(self._system, item, hazard, goal, floor=floor, at_most=at_most)
        if (
            item.allocation is AllocationMethod.LEAST_COST
            and not limit.is_plain
            and 0 < hazard(budget) <= goal
        ):
            # Every budget up to the next plan's gives the same options, but not every one is safe
            # for the plans of other production quantities.
            used = known(self._scope.roll_up(item, self._spread(item, budget).rates).one[item.id])
            return min(budget, float(used * goal / hazard(budget)))
        return budget

    def _spread(self, top: Item, goal: float) -> _Spread:
        if (latest := self._latest) and latest.top is top and latest.budget == goal:
            return latest
        spread = _Spread(top, goal, {}, [])
        rates, free, scalables = spread.rates, self._hours, self._scalables
        decided: dict[str, float] = {}
        waiting = [(top.id, goal)]
        while waiting:
            item_id, budget = waiting.pop()
            if item_id not in free:
                leaves = self._system.leaves_under(self._system.items[item_id])
                rates |= {leaf.id: self.known[leaf.id] for leaf in leaves if leaf.id in self.known}
            elif scalable := scalables.get(item_id):
                rate = scalable.rate(budget)
                if item_id in self.mode_dividers and budget > 0:
                    divided = self.mode_dividers[item_id].divide(float(rate.mean))
                    rate = rate._replace(mean=divided.mean, by_mode=divided.by_mode)
                rates[item_id] = rate
            else:
                division, divider = self._dividers[item_id]
                if divider.descendants:
                    decided |= divider.descendants(budget)
                budgets = [decided[c.id] for c in division.children if c.id in decided]
                budgets = budgets or list(divider.divide(budget))
                spread.divided.append((item_id, budget, budgets))
                left = reversed(budgets)
                children = reversed(division.parent.children)
                waiting += [(child, next(left) if child in free else 0.0) for child in children]
        self._latest = spread
        return spread

    def _step(self, parent_id: str, goal: float, budgets: Sequence[float]) -> Step:
        division, divider = self._dividers[parent_id]
        parent, deciding = division.parent, self._deciding_item(division.parent)
        if deciding is not parent:
            divider = Divider(divider.divide, self._dividers[deciding.id][1].source)
        detail = divider.review(goal, budgets) if divider.review else None
        shares = map(
            Share,
            [child.id for child in division.children],
            divider.weights or repeat(None),
            division.hours,
            division.floors,
            budgets,
            [given >= cap * (1 - 1e-9) for given, cap in zip(budgets, division.caps, strict=True)],
        )
        method, floor = deciding.allocation, self._floor(parent)
        return Step(parent.id, method, divider.source, goal, floor, tuple(shares), detail)


def _kept_rising(system: System, item: Item, hazards: Sequence[Real], exact: float) -> float:
    """``exact``, the hazard of any item from ``hazards``, kept from falling back as they rise.

    Under NOT or XOR gates, a search could meet a goal with items so bad that their failures undo
    one another. Half the hazard of the cut sets bars that, and leaves a sound allocation exact.
    """
    tree = system.faults.trees.get(item.id)
    if tree is None or tree.compiled.coherent:
        return exact
    of_children = dict(zip(item.children, hazards, strict=True))
    return max(exact, float(tree.compiled.cut_set_hazard(of_children)) / 2)
