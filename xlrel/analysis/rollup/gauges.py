"""How each measure is rolled up: as parts that add in series, and the hazard that they come to.

Most measures have one part, the hazard itself. Where there are several, they are rows, and the
samples are columns.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from xlrel.analysis.rollup import long_run, steady, upkeep
from xlrel.analysis.rollup.basic import basic_failures
from xlrel.analysis.rollup.outline import Outline, outline_of
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import Scope, plain
from xlrel.analysis.rollup.timeline import life_steps, probed_steps
from xlrel.analysis.rollup.tree import Hazards, OnDemand
from xlrel.core.checks import Array, Real
from xlrel.core.probability import hazard_of, reliability, unreliability
from xlrel.model import fields
from xlrel.model.fields import Maintenance
from xlrel.model.items import Item, ItemType
from xlrel.model.system import Measure


@dataclass(frozen=True)
class Gauge:
    """Of mission reliability, and of the MTBCF where all is restored between missions."""

    scope: Scope
    is_basic: ClassVar[bool] = False  # every item is in series
    is_linear: ClassVar[bool] = True  # a leaf in series adds in proportion to its rate

    @property
    def size(self) -> int:
        """How many numbers are carried for each leaf and sample."""
        system = self.scope.system
        is_simple = self.scope.is_whole and not upkeep.timing(system).timed
        return 1 if is_simple else len(probed_steps(system).steps.hours)

    def rows(self, top: Item, rates: Rates, *, inner: bool = False) -> Hazards:
        """The parts of the row of ``top`` and, with ``inner``, of every row under it."""
        return self.scope.roll_up(top, rates, inner=inner).row

    def of_one_copy(self, leaf: Item, rate: Rate | None) -> Real | None:
        """The parts of a leaf in series, if the gauge is linear."""
        return self.scope.failures(leaf, rate)

    def hazards(self, parts: Array) -> Array:
        """One a sample."""
        first: Array = parts[0]
        return first

    def hazard(self, parts: Real | None) -> Real | None:
        if parts is None:
            return None
        if type(self).hazards is Gauge.hazards:
            return parts
        return plain(self.hazards(np.atleast_2d(parts)))


class Basic(Gauge):
    """The basic model."""

    is_basic = True

    def rows(self, top: Item, rates: Rates, *, inner: bool = False) -> Hazards:
        outline = outline_of(self.scope.system, top)
        failures = self._of_plain_leaves(outline, rates)
        places = np.flatnonzero(outline.is_leaf & np.isnan(failures)).tolist()
        leaves = (outline.items[place] for place in places)
        of_others = [self.of_one_copy(leaf, rates.get(leaf.id)) for leaf in leaves]
        if shapes := {parts.shape for parts in of_others if isinstance(parts, np.ndarray)}:
            failures = np.multiply.outer(failures, np.ones(np.broadcast_shapes(*shapes)))
        for place, parts in zip(places, of_others, strict=True):
            failures[place] = np.nan if parts is None else parts
        rows = basic_failures(outline, failures)[: None if inner else 1]
        by_item = dict(zip(outline.places, rows.tolist() if rows.ndim == 1 else rows, strict=False))
        unknown = np.flatnonzero(np.isnan(rows).reshape(len(rows), -1).all(axis=1))
        return by_item | {outline.items[place].id: None for place in unknown}

    def _of_plain_leaves(self, outline: Outline, rates: Rates) -> Array:
        """``of_one_copy`` of all that have only one rate and their exposure. NaN for the rest."""
        scope = self.scope
        if scope.severity or scope.duration or type(self).of_one_copy is not Gauge.of_one_copy:
            return np.full(len(outline.items), np.nan)
        means = np.where(outline.has_rate_factor, np.nan, outline.plain_rates(rates))
        with np.errstate(over="ignore", invalid="ignore"):
            return np.asarray(Rate(means).hazard(outline.exposures([scope])[:, 0]))


@dataclass(frozen=True)
class MaintenanceActions(Basic):
    """Every failure, and every inspection that is due. Handbook 4.1."""

    top: Item

    def hazards(self, parts: Array) -> Array:
        system = self.scope.system
        stated = (
            system.inherited(i, fields.INSPECTION_INTERVAL) for i in system.leaves_under(self.top)
        )
        inspections = sum(self.scope.hours / interval.value for interval in set(stated) if interval)
        actions: Array = parts[0] + inspections
        return actions


class RepairTime(Basic):
    """The hours of restoring and the failures. Software counts where it has a Recovery time."""

    def of_one_copy(self, leaf: Item, rate: Rate | None) -> Real | None:
        hours = upkeep.down_time(self.scope.system, leaf, delayed=False)
        if not self.scope.can_fail(leaf) or (hours is None and leaf.type is ItemType.SOFTWARE):
            return 0.0
        if hours is None or (failures := self.scope.failures(leaf, rate)) is None:
            return None
        return np.vstack(np.broadcast_arrays(failures * hours, failures))

    def hazard(self, parts: Real | None) -> Real | None:
        return super().hazard(parts) if np.any(parts) else None

    def hazards(self, parts: Array) -> Array:
        return np.asarray(parts[0] / np.where(parts[-1] > 0, parts[-1], 1.0))


@dataclass(frozen=True)
class Downtime(Gauge):
    """-ln availability at each moment."""

    delayed: bool = False
    is_linear = False

    @property
    def size(self) -> int:
        return len(steady.moments(self.scope.system).hours)

    def rows(self, top: Item, rates: Rates, *, inner: bool = False) -> Hazards:
        scope, counted = self.scope, dict(self.scope.counted(top, rates))
        for leaf in () if scope.is_whole else scope.system.leaves_under(top):
            if not scope.can_fail(leaf) and not (
                leaf.id in counted and scope.system.restore_time(leaf)
            ):
                counted[leaf.id] = Rate(0.0)
        return steady.downtime(scope.system, top, counted, delayed=self.delayed)

    @cached_property
    def _weights(self) -> Array:
        steps, step, _, hours = steady.moments(self.scope.system)
        hours = hours * self.scope.cells[steps.phases, steps.shares.argmax(axis=1)][step]
        return np.asarray(hours / hours.sum())

    def hazards(self, parts: Array) -> Array:
        if len(parts) == 1:
            return super().hazards(parts)
        return hazard_of(self._weights @ unreliability(parts), self._weights @ reliability(parts))


class LongRun(Gauge):
    """Of the MTBCF under continuous repair."""

    @property
    def size(self) -> int:
        return len(life_steps(self.scope.system)[0].hours)

    def rows(self, top: Item, rates: Rates, *, inner: bool = False) -> Hazards:
        counted = self.scope.counted(top, rates)
        return long_run.with_continuous_repair(self.scope.system, top, counted, inner=inner).row


class MeanLife(LongRun):
    """Of the MTBCF where nothing is repaired."""

    is_linear = False

    def rows(self, top: Item, rates: Rates, *, inner: bool = False) -> Hazards:
        return long_run.hazards_in_life(self.scope.system, top, self.scope.counted(top, rates))

    def hazards(self, parts: Array) -> Array:
        return long_run.hazard_of_life(self.scope.system, parts)


@dataclass(frozen=True)
class PartOfTheRun(Gauge):
    """The MTBCF in a phase or a mode, whose share of the failures is as in one mission."""

    whole: Gauge
    is_linear = False

    @property
    def size(self) -> int:
        return self.whole.size

    def rows(self, top: Item, rates: Rates, *, inner: bool = False) -> Hazards:
        gauges = (Gauge(self.scope), Gauge(self.whole.scope), self.whole)
        rows = [gauge.rows(top, rates, inner=inner) for gauge in gauges]

        def stacked(item_id: str) -> Real | None:
            parts = [np.atleast_2d(part) for row in rows if (part := row[item_id]) is not None]
            if len(parts) < len(rows):
                return None
            samples = max(part.shape[1] for part in parts)
            return np.vstack([np.broadcast_to(part, (len(part), samples)) for part in parts])

        return OnDemand(stacked)

    def hazards(self, parts: Array) -> Array:
        if len(parts) == 1:
            return super().hazards(parts)
        return np.asarray(
            self.whole.hazards(parts[2:]) * parts[0] / np.where(parts[1], parts[1], 1.0)
        )


def gauge_of(measure: Measure, scope: Scope, top: Item) -> Gauge:
    match measure:
        case Measure.RELIABILITY:
            return Gauge(scope)
        case Measure.FAILURE_RATE | Measure.MTBF:
            return Basic(scope)
        case Measure.MTBM:
            return MaintenanceActions(scope, top)
        case Measure.MTTR:
            return RepairTime(scope)
        case Measure.AVAILABILITY | Measure.OPERATIONAL_AVAILABILITY:
            return Downtime(scope, measure is Measure.OPERATIONAL_AVAILABILITY)
        case Measure.MTBCF:
            return critical_gauge(scope)


def critical_gauge(scope: Scope) -> Gauge:
    whole = scope._replace(mode=None, phase=None)
    match scope.system.setting(fields.MAINTENANCE):
        case None | Maintenance.BETWEEN_MISSIONS:
            return Gauge(scope)
        case Maintenance.CONTINUOUS:
            gauge = LongRun(whole)
        case Maintenance.NONE:
            gauge = MeanLife(whole)
    return gauge if scope.is_whole else PartOfTheRun(scope, gauge)
