"""Everything under a parent whose method chooses all its leaves at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from xlrel.analysis.allocation.division import Divider, Division
from xlrel.analysis.rollup import upkeep
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import RollUp, depends_on_its_parts, known
from xlrel.core.checks import Real
from xlrel.errors import InputError, Problem
from xlrel.model import fields
from xlrel.model.items import Item

_Value = TypeVar("_Value")


class Subtree:
    """``leaves`` are those with anything to allocate. Hazards are of one copy over the mission."""

    def __init__(self, division: Division) -> None:
        self.system, self.parent = system, parent = division.system, division.parent
        self.method = parent.allocation
        self.caps = division.caps_below
        self.free = [item for item in system.subtree(parent)[1:] if item.id in self.caps]
        self.leaves = [item for item in self.free if item.is_leaf]
        self.scalables, self._known = division.scalables, division.known
        self.fixed = Scope(system).leaf_hazards(parent, division.known)
        required = {requirement.item for requirement in system.requirements}
        # The assemblies whose own requirements bound them.
        self.limits = {
            item.id: self.caps[item.id]
            for item in self.free
            if item.children and item.id in required and 0 < self.caps[item.id] < math.inf
        }
        self._children = division.children
        self._refuse_other_methods()
        if parent.quantity > 1 and depends_on_its_parts(system, parent) and len(self.leaves) > 1:
            division.notes.warn(
                parent.cell_of(fields.ALLOCATION),
                f'{self.method} is best for one unit of "{parent.id}", but its units are not '
                "independent. For the best of the whole, give the method to the item above",
            )

    def roll_up(
        self, hazards: Mapping[str, Real], top: Item | None = None, *, nominal: bool = False
    ) -> RollUp:
        top = top or self.parent
        if top.id not in upkeep.timing(self.system).holding_timed:
            return RollUp(self.system, top, {**self.fixed, **hazards})
        rates = {leaf: self.scalables[leaf].rate(hazard) for leaf, hazard in hazards.items()}
        return Scope(self.system).roll_up(top, {**self._known, **rates}, nominal=nominal)

    def of_leaves(self, values: Iterable[_Value]) -> dict[str, _Value]:
        return {leaf.id: value for leaf, value in zip(self.leaves, values, strict=True)}

    def hazard(self, hazards: Sequence[Real]) -> Real:
        return known(self.roll_up(self.of_leaves(hazards), nominal=True).one[self.parent.id])

    def divider(
        self,
        choose: Callable[[float], Sequence[Real]],
        review: Callable[[float], object],
        worst: Sequence[Real],
        source: str,
    ) -> Divider:
        """``choose`` gives the leaves' hazards for a goal, and none above ``worst``."""

        def descendants(goal: float) -> dict[str, float]:
            one = self.roll_up(self.of_leaves(choose(goal)), nominal=True).one
            return {item.id: float(one[item.id] or 0.0) for item in self.free}

        def divide(goal: float) -> list[float]:
            budgets = descendants(goal)
            return [budgets[child.id] for child in self._children]

        return Divider(
            divide,
            source,
            review=lambda goal, _: review(goal),
            descendants=descendants,
            most=float(self.hazard(worst)),
        )

    def _refuse_other_methods(self) -> None:
        problems = [
            Problem(
                f'"{self.parent.id}" allocates by {self.method} to every item under it, so this '
                "method would play no part: clear it",
                item.cell_of(fields.ALLOCATION),
            )
            for item in self.free
            if item.children and item.value(fields.ALLOCATION, self.method) != self.method
        ]
        if problems:
            raise InputError(problems)
