"""From the hazards of the leaves to the mission hazard of every item, through its structure."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Self

import numpy as np

from xlrel.analysis.rollup import chains, structures, upkeep
from xlrel.analysis.rollup.chains import Span, UnitHazards
from xlrel.core import common_cause
from xlrel.core.checks import Real
from xlrel.core.common_cause import Cases
from xlrel.core.fault_tolerance import split_coincident
from xlrel.core.probability import with_importance
from xlrel.core.structures import k_of_n_alike
from xlrel.errors import InputError
from xlrel.model import fields
from xlrel.model.items import Item
from xlrel.model.structures import COINCIDENT_SHARE
from xlrel.model.system import System

Hazards = Mapping[str, Real | None]  # by item ID; None where it is not known


def known(hazard: Real | None) -> Real:
    """A hazard whose leaves are known to have rates."""
    if hazard is None:
        raise ValueError("a leaf has no rate")
    return hazard


def all_known(hazards: Hazards, item_ids: Sequence[str]) -> list[Real] | None:
    values = [hazard for item_id in item_ids if (hazard := hazards[item_id]) is not None]
    return values if len(values) == len(item_ids) else None


def independent_copies(item: Item, hazard: Real) -> Real:
    """The hazard of an item's row, if its copies have no cause in common but a beta factor."""
    if (quantity := item.quantity) == 1:
        return hazard
    if not item.has_spare_copies:
        return hazard * quantity
    required = item.copies_required
    if (beta := item.value(COINCIDENT_SHARE)) is None:
        return k_of_n_alike(hazard, quantity, required)
    common, (alone,) = split_coincident([hazard], beta)
    return common + k_of_n_alike(alone, quantity, required)


def depends_on_its_parts(system: System, item: Item) -> bool:
    """Whether the row's hazard needs more than that of one copy: what fails in it, or when."""
    if item.has_state_model or item.id in upkeep.timing(system).timed:
        return True
    return item.shares_software and any(
        i.id in system.common_software for i in system.subtree(item)
    )


def effect_on_parent(item: Item, hazard: Real) -> Real:
    importance = item.value(fields.IMPORTANCE)
    return hazard if importance is None else with_importance(hazard, importance)


class RollUp:
    """The hazards of ``top`` and of everything under it, over one span. Any may be an array.

    ``one`` is for one copy, ``row`` for all the copies, and ``effect`` is the row as its parent
    sees it. The rows that are ``solved`` are taken as given, and opened only if ``inner``.
    """

    def __init__(
        self,
        system: System,
        top: Item,
        leaves: Hazards,
        span: Span | None = None,
        solved: Hazards | None = None,
        *,
        inner: bool = True,
    ) -> None:
        self.system, self.span = system, span or Span(system.mission.hours)
        self._leaves, self._solved = leaves, solved or {}
        self._factors: Mapping[str, float] = {}  # by leaf
        self._one_workload: str | None = None  # an item whose workloads the factors stand for
        self._solve(system.subtree(top, closed=() if inner else self._solved))

    def _solve(self, items: Sequence[Item]) -> None:
        self.one: dict[str, Real | None] = {}
        self.row: dict[str, Real | None] = {}
        self.effect: dict[str, Real | None] = {}
        self._cases: dict[str, Cases] = {}
        self.with_common: set[str] = set()  # items with any common software in them
        self._not_only_common: set[str] = set()
        has_common = bool(self.system.common_software)
        for item in reversed(items):
            if has_common:
                self._classify(item)
            if item.id in self._solved:
                is_open = not item.children or item.children[0] in self.row
                self.row[item.id] = row = self._solved[item.id]
                self.one[item.id] = self._one_copy(item) if is_open else row
            else:
                self.one[item.id] = self._one_copy(item)
                self.row[item.id] = row = self._all_copies(item)
            is_whole = row is None or fields.IMPORTANCE not in item.inputs
            self.effect[item.id] = row if is_whole else effect_on_parent(item, known(row))

    def of_one_copy(self, item: Item) -> Real | None:
        """As ``one``, but exact where the row was followed through time and is a sum of copies."""
        row = self._solved.get(item.id)
        return self.one[item.id] if row is None or item.needs_copies else row / item.quantity

    def rescaled(self, top: Item, factors: Mapping[str, float], *, as_one: bool = False) -> Self:
        """The same under ``top``, with the hazards of some leaves multiplied."""
        other = copy.copy(self)
        other._factors = {
            **self._factors,
            **{i: self._factors.get(i, 1.0) * f for i, f in factors.items()},
        }
        other._one_workload, other._solved = top.id if as_one else None, {}
        other._solve(self.system.subtree(top))
        return other

    def scaled(self, leaf_id: str, hazard: Real | None) -> Real | None:
        if (factor := self._factors.get(leaf_id)) is None:
            return hazard
        return 0.0 if factor == 0 else None if hazard is None else hazard * factor

    def without_common(self, top: Item) -> Self:
        common = (i.id for i in self.system.leaves_under(top) if i.id in self.with_common)
        return self.rescaled(top, dict.fromkeys(common, 0.0))

    def split(self, item: Item) -> tuple[Real, Real]:
        """The hazard of one copy as that of its hardware, and what its software adds."""
        _, software = upkeep.hardware_and_software(self.system, item)
        whole = known(self.one[item.id])
        if not software:
            return whole, 0.0
        perfect = dict.fromkeys((leaf.id for leaf in software), 0.0)
        parts = self.system.children(item)
        hardware = sum(known(self.rescaled(part, perfect).effect[part.id]) for part in parts)
        return hardware, excess(whole, hardware)

    def _classify(self, item: Item) -> None:
        if not item.children:
            is_common = item.id in self.system.common_software
            (self.with_common if is_common else self._not_only_common).add(item.id)
            return
        if not self.with_common.isdisjoint(item.children):
            self.with_common.add(item.id)
        if not self._not_only_common.isdisjoint(item.children):
            self._not_only_common.add(item.id)

    def _one_copy(self, item: Item) -> Real | None:
        if not item.children:
            return self.scaled(item.id, self._leaves[item.id])
        if (hazards := all_known(self.effect, item.children)) is None:
            return None
        return structures.combine(self.system, item, hazards, self.span)

    def _all_copies(self, item: Item) -> Real | None:
        if (one := self.one[item.id]) is None:
            return None
        if not item.may_be_redundant:
            return independent_copies(item, one)
        if item.has_state_model:
            unit = UnitHazards(*self.split(item))
            return chains.of_copies(self.system, item, unit, self.span).hazard()
        if item.id not in self.with_common or not item.shares_software:
            return independent_copies(item, one)
        if item.id not in self._not_only_common:
            return one * self._workloads(item)
        try:
            return common_cause.hazard(self._row_cases(item))
        except InputError as error:
            raise InputError(str(error), item.cell_of(fields.QUANTITY)) from None

    def _workloads(self, item: Item) -> int:
        return 1 if item.id == self._one_workload else item.workloads

    def _is_opaque(self, item: Item) -> bool:
        """Whether the item is no function of the events in it."""
        return upkeep.has_chain(item) or item.id in self._solved

    def _effect_cases(self, item: Item) -> Cases:
        """The item as its parent sees it, given the state of the common software."""
        effect = known(self.effect[item.id])
        if item.id not in self.with_common:
            return common_cause.independent(effect)
        if item.id not in self._not_only_common:
            return common_cause.common(effect)
        if self._is_opaque(item) or item.has(fields.IMPORTANCE):
            return self._two_cases(item, lambda roll_up: roll_up.effect)
        return self._row_cases(item)

    def _row_cases(self, item: Item) -> Cases:
        if item.id not in self._cases:
            if not item.shares_software:
                cases = common_cause.repeated(self._one_copy_cases(item), item.quantity)
            elif (workloads := self._workloads(item)) == 1:
                cases = common_cause.each(
                    self._one_copy_cases(item), partial(independent_copies, item)
                )
            else:
                common = (i.id for i in self.system.leaves_under(item) if i.id in self.with_common)
                cases = self.rescaled(
                    item, dict.fromkeys(common, workloads), as_one=True
                )._row_cases(item)
            self._cases[item.id] = cases
        return self._cases[item.id]

    def _one_copy_cases(self, item: Item) -> Cases:
        if item.has_chain_of_children:
            return self._two_cases(item, lambda roll_up: roll_up.one)
        blocks = [self._effect_cases(child) for child in self.system.children(item)]
        if item.children_in_series:
            return common_cause.series(blocks)
        return common_cause.combine(blocks, partial(structures.combine, self.system, item))

    def _two_cases(self, item: Item, pick: Callable[[RollUp], Hazards]) -> Cases:
        """For an item that is no function of events: all that common software adds is common."""
        rest = known(pick(self.without_common(item))[item.id])
        return common_cause.common(excess(known(pick(self)[item.id]), rest), otherwise=rest)


def excess(whole: Real, part: Real) -> Real:
    with np.errstate(invalid="ignore"):
        return np.fmax(whole - part, 0.0)


class OnDemand(dict[str, Real | None]):
    """Hazards by item ID, each worked out when it is first read."""

    def __init__(self, hazard_of_item: Callable[[str], Real | None]) -> None:
        super().__init__()
        self._hazard_of_item = hazard_of_item

    def __missing__(self, item_id: str) -> Real | None:
        self[item_id] = hazard = self._hazard_of_item(item_id)
        return hazard
