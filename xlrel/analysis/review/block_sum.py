"""A requirement's hazard as a sum over blocks, so that a change costs only the blocks it touches.

Assemblies in plain series are opened. What is left are leaves, most of which add in proportion to
their rates, and redundant blocks, which go through the ordinary roll-up. What adds up are the parts
of the requirement's gauge: one row a part, and one column a block or a case.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlrel.analysis.rollup import upkeep
from xlrel.analysis.rollup.basic import copies_counted
from xlrel.analysis.rollup.gauges import Gauge
from xlrel.analysis.rollup.limits import Limit
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import likeness, plain
from xlrel.analysis.rollup.timeline import Places
from xlrel.analysis.rollup.tree import effect_on_parent, known
from xlrel.core.checks import Array, Real, Truths
from xlrel.errors import InputError
from xlrel.model.items import Item
from xlrel.model.system import System

_CASES_AT_ONCE = 1200


class _Cases(NamedTuple):
    """Some leaves, one a case, sorted by how their shares are worked out."""

    positions: Places  # of their blocks
    is_linear: Truths
    alike: list[tuple[Item, list[int], Array, Array]]  # the first, the cases, rates and counts
    in_block: dict[int, list[int]]  # the other cases, by the position of their block


class BlockSum:
    """For a limit whose hazard can be told at ``rates``.

    ``leaves`` are those whose failures count, each with its place among the factors on their rates.
    """

    def __init__(self, limit: Limit, rates: Rates) -> None:
        self._limit, self._nominal = limit, rates
        self._blocks: list[Item] = []
        self._counts: list[int] = []  # how often each block counts
        self._position: dict[str, int] = {}  # by leaf: of its block
        self._linear: set[str] = set()  # the leaves that add in proportion to their rates
        # By leaf that is a block by itself: the first of those that differ only in their rates.
        self._alike: dict[str, Item] = {}
        self._open(limit.item)
        self.leaves = {leaf: place for place, leaf in enumerate(self._position)}
        self._all = self._sorted(list(self.leaves))
        nominal = [
            self._parts(block, rates) if block.id not in self._alike else 0.0
            for block in self._blocks
        ]
        self._shares = self._side_by_side(nominal) * self._counts
        for cases, shares in self._of_alike(self._all, np.ones(len(self.leaves))):
            self._shares = self._with(self._shares, self._all.positions[cases].tolist(), shares)
        self.total = self._total(self._shares)

    def hazard(self, changed: Rates, system: System | None = None) -> Real:
        """With all of ``changed`` at once. ``system`` may differ in inputs that bear on those."""
        touched = sorted({self._position[i] for i in changed if i in self._position})
        limit, rates = self._limit, {**self._nominal, **changed}
        if system is not None and system is not limit.system:
            limit = Limit(system, limit.requirement)
        parts: Real = np.delete(self._shares, touched, axis=1).sum(axis=1, keepdims=True)
        for position in touched:
            block = limit.system.items[self._blocks[position].id]
            parts = parts + self._counts[position] * self._parts(block, rates, limit.gauge)
        return plain(limit.gauge.hazards(np.asarray(parts)))

    def total_at(self, factors: Array) -> float:
        """With one factor on the rate of each of ``leaves``."""
        leaves, in_block = list(self.leaves), self._all.in_block
        lone = self._of_lone_leaves(self._all, factors)
        inside = (case for cases in in_block.values() for case in cases)
        rates = {
            **self._nominal,
            **{leaves[n]: self._nominal[leaves[n]].times(float(factors[n])) for n in inside},
        }
        blocks = (self._counts[n] * self._parts(self._blocks[n], rates) for n in in_block)
        fixed = np.delete(self._shares, self._all.positions, axis=1)
        return self._total(np.hstack([lone, fixed, self._side_by_side([*blocks], len(lone))]))

    def one_at_a_time(self, leaves: Sequence[str], factors: Array) -> tuple[Array, Array]:
        """With the rate of each leaf alone times its factor: the hazard, and how much it falls."""
        chosen = self._all if leaves == list(self.leaves) else self._sorted(leaves)
        shares, positions = self._of_lone_leaves(chosen, factors), chosen.positions
        for position, cases in chosen.in_block.items():
            names = [leaves[case] for case in cases]
            parts = self._each_alone(self._blocks[position], names, factors[cases])
            shares = self._with(shares, cases, self._counts[position] * parts)
        # The other blocks are added up, not found by subtraction, which would lose their digits.
        nothing = np.zeros((len(self._shares), 1))
        before = np.hstack([nothing, np.cumsum(self._shares, axis=1)])
        after = np.hstack([np.cumsum(self._shares[:, ::-1], axis=1)[:, ::-1], nothing])
        gauge = self._limit.gauge
        hazards = gauge.hazards(before[:, positions] + after[:, positions + 1] + shares)
        with np.errstate(invalid="ignore"):
            return hazards, self._shares[0, positions] - shares[0] if gauge.is_linear and len(
                shares
            ) == 1 else self.total - hazards

    def _open(self, top: Item) -> None:
        limit, system, gauge = self._limit, self._limit.system, self._limit.gauge
        scope, timed = limit.scope, upkeep.timing(system).timed
        whole, rates = scope._replace(mode=None, phase=None), self._nominal
        is_availability = limit.requirement.measure.is_availability
        is_of_one_copy = limit.is_of_one_copy
        kinds: dict[object, Item] = {}
        waiting = [(top, 1, 1)]  # with how often it counts, and how often its common software does
        while waiting:
            item, count, common = waiting.pop()
            is_open = gauge.is_basic or (item.adds_up and item.id not in timed)
            if item.children and is_open:
                common *= item.workloads
                waiting += [(c, count * item.quantity, common) for c in system.children(item)]
                continue
            # What has failed earlier bears on redundancy later, and on what is needed later.
            time = scope if is_open else whole
            leaves = [
                leaf.id
                for leaf in system.leaves_under(item)
                if leaf.id in rates
                and time.can_fail(leaf)
                # What never fails needs no time to restore it, and so can take no other rate.
                and (not is_availability or rates[leaf.id].mean or system.restore_time(leaf))
            ]
            if not (leaves or item.children or item.has_state_model):
                continue
            for leaf_id in leaves:
                self._position[leaf_id] = len(self._blocks)
            self._blocks.append(item)
            if is_open and gauge.is_linear:
                self._linear.add(item.id)
                is_common = item.id in system.common_software
                copies = (common if is_common else count) * copies_counted(
                    item, of_common_software=is_common
                )
                count = 1 if is_of_one_copy else copies
            elif item.is_leaf and leaves and rates[item.id].is_plain:
                kind = likeness(system, item), scope.share(item)
                self._alike[item.id] = kinds.setdefault(kind, item)
            self._counts.append(count)

    def _total(self, shares: Array) -> float:
        return float(self._limit.gauge.hazards(shares.sum(axis=1, keepdims=True))[0])

    def _sorted(self, leaves: Sequence[str]) -> _Cases:
        positions = np.array([self._position[leaf] for leaf in leaves], dtype=int)
        is_linear = np.array([leaf in self._linear for leaf in leaves], dtype=bool)
        by_first: dict[str, list[int]] = {}
        in_block: dict[int, list[int]] = {}
        for case in np.flatnonzero(~is_linear).tolist():
            if first := self._alike.get(leaves[case]):
                by_first.setdefault(first.id, []).append(case)
            else:
                in_block.setdefault(self._position[leaves[case]], []).append(case)
        alike = [
            (
                self._alike[first_id],
                cases,
                np.array([self._nominal[leaves[case]].mean for case in cases]),
                np.array([self._counts[position] for position in positions[cases]]),
            )
            for first_id, cases in by_first.items()
        ]
        return _Cases(positions, is_linear, alike, in_block)

    def _of_lone_leaves(self, chosen: _Cases, factors: Array) -> Array:
        """The shares of the leaves that are blocks."""
        positions, is_linear = chosen.positions, chosen.is_linear
        shares = np.zeros((len(self._shares), len(positions)))
        shares[:, is_linear] = self._shares[:, positions[is_linear]] * factors[is_linear]
        for cases, of_alike in self._of_alike(chosen, factors):
            shares[:, cases] = of_alike
        return shares

    def _of_alike(self, chosen: _Cases, factors: Array) -> Iterator[tuple[list[int], Array]]:
        for first, cases, rates, counts in chosen.alike:
            parts = self._parts(first, {first.id: Rate(rates * factors[cases])})
            yield cases, np.atleast_2d(parts * counts)

    def _each_alone(self, block: Item, leaves: list[str], factors: Array) -> Array:
        # Many cases at once may need more states of shared software than are allowed.
        if len(leaves) == 1 or len(leaves) * math.sqrt(self._limit.gauge.size) <= _CASES_AT_ONCE:
            rows = np.where(np.eye(len(leaves), dtype=bool), factors, 1.0)
            varied = {i: self._nominal[i].times(row) for i, row in zip(leaves, rows, strict=True)}
            try:
                parts = self._parts(block, {**self._nominal, **varied})
                return np.broadcast_to(parts, (len(self._shares), len(leaves)))
            except InputError:
                if len(leaves) == 1:
                    raise
        halves = (slice(len(leaves) // 2), slice(len(leaves) // 2, None))
        return np.hstack([self._each_alone(block, leaves[half], factors[half]) for half in halves])

    def _parts(self, block: Item, rates: Rates, gauge: Gauge | None = None) -> Real:
        """Of one copy of a linear leaf, and otherwise of the row as its parent sees it."""
        gauge = gauge or self._limit.gauge
        if block.id in self._linear:
            return known(gauge.of_one_copy(block, rates[block.id]))
        row = known(gauge.rows(block, rates)[block.id])
        return row if block.id == self._limit.requirement.item else effect_on_parent(block, row)

    @staticmethod
    def _side_by_side(parts: Sequence[Real], rows: int = 1) -> Array:
        """One column each. A single number stands for all the parts."""
        if all(isinstance(part, float) for part in parts):
            return np.tile(np.array(parts, dtype=float), (rows, 1))
        return np.hstack(np.broadcast_arrays(np.zeros((rows, 1)), *parts)[1:])

    @staticmethod
    def _with(shares: Array, places: list[int], columns: Array) -> Array:
        shares = np.array(
            np.broadcast_to(shares, (max(len(shares), len(columns)), shares.shape[1]))
        )
        shares[:, places] = columns
        return shares
