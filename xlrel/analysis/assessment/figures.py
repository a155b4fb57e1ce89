"""The figures of every item, over the mission or a part of it, as one table."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlrel.analysis.rollup.basic import (
    Failures,
    basic_failures_by_kind,
)
from xlrel.analysis.rollup.gauges import Gauge, critical_gauge
from xlrel.analysis.rollup.outline import Outline, outline_of
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import Scope, likeness, redundant_blocks, rows_in_scopes
from xlrel.analysis.rollup.timeline import Places
from xlrel.analysis.rollup.usage import has_rate_factor, usage_key
from xlrel.core import probability
from xlrel.core.checks import Array
from xlrel.model.items import Item
from xlrel.model.system import System, per_system


class Figures(NamedTuple):
    """An item's row over a time of ``hours``. Times may be infinite."""

    failure_rate: float  # an assembly's mission rate; all failures of one leaf, per exposure hour
    unreliability: float
    reliability: float
    mtbf: float  # of one copy in exposure hours for a leaf; basic for an assembly
    mtbcf: float  # as Maintenance says
    basic_rate: float  # of all failures; the next three are its parts
    hardware_rate: float
    software_rate: float
    other_rate: float
    hours: float
    hazard: float  # -ln R, through its redundancy
    expected_failures: float  # in the basic model
    common_software_rate: float  # the part of software_rate that redundant copies share
    base_rate: float  # a leaf's operating rate before any Rate factor; else as failure_rate

    @property
    def mission_rate(self) -> float:
        return self.hazard / self.hours

    @property
    def base_mtbf(self) -> float:
        return 1 / self.base_rate if self.base_rate else math.inf


class Table(NamedTuple):
    """By item in outline order, by scope, and by field of ``Figures``. What is not known is NaN."""

    places: Mapping[str, int]
    values: Array

    def at(self, item: Item, scope: int) -> Figures | None:
        if (place := self.places.get(item.id)) is None:
            return None
        values = self.values[place, scope].tolist()
        return None if math.isnan(values[0]) else Figures._make(values)

    def by_item(self) -> dict[str, Figures]:
        """In the first scope, of every item whose leaves all have a rate."""
        rows = zip(self.places, self.values[:, 0].tolist(), strict=True)
        return {item_id: Figures._make(row) for item_id, row in rows if not math.isnan(row[0])}


def figures(scope: Scope, rates: Rates) -> dict[str, Figures]:
    return tabulate([scope], rates).by_item()


def _outline(system: System) -> Outline:
    return outline_of(system, system.root)


def exposures(scopes: Sequence[Scope]) -> Array:
    """By item and scope."""
    return _outline(scopes[0].system).exposures(scopes)


def tabulate(scopes: Sequence[Scope], rates: Rates) -> Table:
    """The scopes differ only in their times. Leaves that are alike are worked out together."""
    outline = _outline(scopes[0].system)
    shape = (len(outline.items), len(scopes))
    if not rates:
        return Table(outline.places, np.full((*shape, len(Figures._fields)), np.nan))
    tally = _Tally(scopes, rates)
    hazard, basic = tally.hazards(), basic_failures_by_kind(outline, tally.failures)
    hours, exposure = np.array([scope.hours for scope in scopes]), exposures(scopes)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        per_hour = np.asarray(Rate.giving(basic, hours[:, None]).mean)
        of = Failures(*np.moveaxis(per_hour, 2, 0))
        mission_rate = Rate.giving(hazard, hours).mean
        overall = Rate.giving(tally.failures, np.where(exposure > 0, exposure, hours)).mean
        leaf_rate = np.where(
            tally.is_simple[:, None] | (tally.failures == 0) & (exposure == 0), tally.base, overall
        )
        is_leaf = outline.is_leaf[:, None]
        rate = np.where(is_leaf, leaf_rate, mission_rate)
        columns = (
            rate,
            probability.unreliability(hazard),
            probability.reliability(hazard),
            1 / np.where(is_leaf, leaf_rate, of.total),
            hours / _critical(scopes, rates, hazard),
            *(of.total, of.hardware, of.software, of.other),
            *(hours, hazard, basic.sum(axis=2), of.common_software),
            np.where(is_leaf, tally.base, rate),
        )
    values = np.stack(np.broadcast_arrays(*columns), axis=2)
    values[np.isnan(hazard) | np.isnan(basic).any(axis=2) | is_leaf & np.isnan(tally.base)] = np.nan
    return Table(outline.places, values)


class _Tally:
    """What the leaves and the blocks give, by item and scope."""

    def __init__(self, scopes: Sequence[Scope], rates: Rates) -> None:
        self._scopes, self._system = scopes, scopes[0].system
        self._outline = outline = _outline(self._system)
        shape = (len(outline.items), len(scopes))
        self.failures = np.full(shape, np.nan)  # of one copy of a leaf
        self.base = np.full(shape, np.nan)
        self.is_simple = np.zeros(shape[0], dtype=bool)  # its base rate is all there is
        self._rows = np.full(shape, np.nan)
        self._is_solved = np.zeros(shape[0], dtype=bool)
        blocks = redundant_blocks(self._system, self._system.root)
        means = outline.plain_rates(rates)
        for alike, are_blocks in _alike_leaves(self._system):
            is_plain = ~np.isnan(means[alike])
            for places in (alike[is_plain], *alike[~is_plain, None]):
                if not len(places):
                    continue
                first = outline.items[places[0]]
                rate = Rate(means[places]) if len(places) > 1 else rates.get(first.id)
                self._add_leaves(first, rate, places)
                if are_blocks:
                    self._add_block(first, {first.id: rate} if rate else {}, places)
        for block in blocks:
            if block.children:
                self._add_block(block, rates)

    def _add_leaves(self, first: Item, rate: Rate | None, places: Places) -> None:
        for column, scope in enumerate(self._scopes):
            failures = scope.failures(first, rate)
            self.failures[places, column] = np.nan if failures is None else failures
            self.base[places, column] = np.nan if rate is None else rate.in_mode(scope.mode)
        self.is_simple[places] = bool(rate and rate.is_plain) and not has_rate_factor(
            self._system, first
        )

    def _add_block(self, block: Item, rates: Rates, places: Places | None = None) -> None:
        items = self._system.subtree(block)
        for column, rows in enumerate(rows_in_scopes(self._scopes, block, rates)):
            for item in items:
                at = self._outline.places[item.id] if places is None else places
                self._rows[at, column] = np.nan if (row := rows[item.id]) is None else row
                self._is_solved[at] = True

    def hazards(self) -> Array:
        """Of each row."""
        outline = self._outline
        hazard = np.where(outline.is_leaf[:, None], self.failures, 0.0)
        for level in outline.levels:
            in_series = hazard[level] * outline.quantities[level, None]
            hazard[level] = np.where(self._is_solved[level, None], self._rows[level], in_series)
            if level[0]:
                effects = probability.with_importance(
                    hazard[level], outline.importances[level, None]
                )
                np.add.at(hazard, outline.parents[level], effects)
        return hazard


@per_system
def _alike_leaves(system: System) -> list[tuple[Places, bool]]:
    """The places of those that differ only in their rates, and whether each is a block."""
    places = _outline(system).places
    blocks = {block.id for block in redundant_blocks(system, system.root)}
    alike: dict[tuple[Hashable, bool], list[int]] = {}
    for leaf in system.leaves:
        # Of a leaf that is no block, only the failures of one copy are wanted.
        is_block = leaf.id in blocks
        kind = likeness(system, leaf) if is_block else usage_key(system, leaf)
        alike.setdefault((kind, is_block), []).append(places[leaf.id])
    return [(np.array(group), is_block) for (_, is_block), group in alike.items()]


def _critical(scopes: Sequence[Scope], rates: Rates, hazard: Array) -> Array:
    """The hazard that gives the MTBCF."""
    system = scopes[0].system
    gauge = critical_gauge(Scope(system))
    if type(gauge) is Gauge:
        return hazard
    rows = gauge.rows(system.root, rates, inner=True)
    hazards = (gauge.hazard(rows[item.id]) for item in _outline(system).items)
    long_run = np.array([[np.nan if hazard is None else hazard] for hazard in hazards])
    if all(scope.is_whole for scope in scopes):
        return long_run
    whole = _Tally([Scope(system)], rates).hazards()
    return np.where(whole > 0, long_run * hazard / whole, 0.0)
