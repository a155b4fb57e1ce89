"""When each item is needed, and when what fails in it is restored."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from xlrel.core.checks import Real
from xlrel.model import fields
from xlrel.model.fields import Maintenance
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import MANUAL_RECOVERY_TIME, STRUCTURE, Family
from xlrel.model.system import System, per_system


class Upkeep(NamedTuple):
    """How a leaf, or the unit of a state model, is restored during the mission."""

    hours: Real | None  # once its failure is known; None where no time is given
    phases: tuple[bool, ...]  # in which it can be
    interval: float | None = None  # of the inspections that find its failures

    @property
    def is_restored(self) -> bool:
        return self.hours is not None and any(self.phases)


def needed(system: System, item: Item) -> tuple[bool, ...]:
    """By phase: neither the item nor one above it has a Required of 0."""
    holder = system.conditioned.get(item.id)
    return _needed(system, holder) if holder else (True,) * len(system.mission.phases)


@per_system
def _needed(system: System, item_id: str) -> tuple[bool, ...]:
    needs = [above.needs for above in system.lineage(system.items[item_id]) if above.needs]
    return tuple(all(of[phase] for of in needs) for phase in range(len(system.mission.phases)))


def down_time(system: System, leaf: Item, *, delayed: bool = True) -> Real | None:
    """The time to restore a leaf. For hardware, it is ``delayed`` by any Logistic delay."""
    if (restore := system.restore_time(leaf)) is None:
        return None
    waits = delayed and leaf.type is not ItemType.SOFTWARE
    delay = system.inherited(leaf, fields.LOGISTIC_DELAY) if waits else None
    hours: Real = restore.value + delay.value if delay else restore.value
    return hours


def inspection_interval(system: System, item: Item) -> float | None:
    interval = system.inherited(item, fields.INSPECTION_INTERVAL)
    return interval and interval.value


def repair_phases(system: System, leaf: Item, *, usually: bool) -> tuple[bool, ...]:
    """As Conditions says, or else Maintenance, or else as is usual for the leaf's structure."""
    maintenance = system.setting(fields.MAINTENANCE)
    if maintenance in (Maintenance.CONTINUOUS, Maintenance.NONE):
        usually = maintenance is Maintenance.CONTINUOUS
    if leaf.id not in system.conditioned:
        return (usually,) * len(system.mission.phases)
    return tuple(row.value if row else usually for row in system.conditions(leaf, fields.REPAIR))


@per_system
def leaf_upkeep(system: System, leaf: Item) -> Upkeep:
    """Of a leaf by itself. One in the unit of a chain is restored only with that unit."""
    interval = inspection_interval(system, leaf)
    is_unsaid = system.setting(fields.MAINTENANCE) is None
    phases = repair_phases(system, leaf, usually=bool(interval) and is_unsaid)
    # A one-shot device is spent by its failure.
    if not any(phases) or leaf.has(fields.FAILURE_PROBABILITY) or is_in_chain(system, leaf):
        return Upkeep(None, ())
    return Upkeep(down_time(system, leaf), phases, interval)


def unit_upkeep(
    system: System, item: Item, leaves: Sequence[Item], *, delayed: bool = True
) -> Upkeep:
    """Of those ``leaves`` of a chain's unit that are restored together, in their longest time."""
    is_recovery = all(leaf.type is ItemType.SOFTWARE for leaf in leaves)
    usually = item.traits.is_repaired or is_recovery or system.setting(fields.MAINTENANCE) is None
    phases = [repair_phases(system, leaf, usually=usually) for leaf in leaves or [item]]
    times = [t for leaf in leaves if (t := down_time(system, leaf, delayed=delayed)) is not None]
    intervals = filter(None, (inspection_interval(system, leaf) for leaf in leaves))
    return Upkeep(
        reduce(np.maximum, times) if times and len(times) == len(leaves) else None,
        tuple(map(all, zip(*phases, strict=True))),
        max(intervals, default=None),
    )


def hardware_and_software(system: System, item: Item) -> tuple[list[Item], list[Item]]:
    leaves = system.leaves_under(item)
    software = [leaf for leaf in leaves if leaf.type is ItemType.SOFTWARE]
    return [leaf for leaf in leaves if leaf.type is not ItemType.SOFTWARE], software


def has_chain(item: Item) -> bool:
    return item.may_be_redundant and (item.has_state_model or item.has_chain_of_children)


def is_in_chain(system: System, leaf: Item) -> bool:
    return any(map(has_chain, system.lineage(leaf)))


class Timing(NamedTuple):
    """Sets of item IDs, by how the order of events bears on them."""

    repaired: frozenset[str]  # something in it is restored during the mission
    recovering: frozenset[str]  # it can be down and later up: by repair, or since less is needed
    # Its hazard does not follow from those of its leaves over the whole mission. None is in series.
    timed: frozenset[str]
    holding_timed: frozenset[str]


@per_system
def timing(system: System) -> Timing:
    repaired: set[str] = set()
    recovering: set[str] = set()
    timed: set[str] = set()
    holding: set[str] = set()
    may_repair = system.conditioned or system.setting(fields.MAINTENANCE) is Maintenance.CONTINUOUS
    may_repair = may_repair or fields.INSPECTION_INTERVAL in system.filled_inputs
    for item in reversed([*system.items.values()]):
        children = item.children
        if not (may_repair or children or STRUCTURE in item.inputs):
            continue
        if has_chain(item):
            is_repaired = _is_chain_repaired(system, item)
        elif item.is_leaf:
            is_repaired = bool(may_repair) and leaf_upkeep(system, item).is_restored
        else:
            is_repaired = not repaired.isdisjoint(children)
        if is_repaired:
            repaired.add(item.id)
        varies = bool(item.needs) and (0 in item.needs or item.fewest_needed < item.most_needed)
        if is_repaired or varies or not recovering.isdisjoint(children):
            recovering.add(item.id)
        is_ever_spared = item.id in system.conditioned and not all(needed(system, item))
        if item.is_series:
            is_timed = item.is_leaf and is_ever_spared
        elif has_chain(item):
            is_timed = is_ever_spared or varies or not _is_uniform(system, item)
        else:
            is_timed = is_ever_spared or item.id in recovering
        if is_timed or not holding.isdisjoint(children):
            holding.add(item.id)
            if is_timed or not item.is_series:
                timed.add(item.id)
    return Timing(*map(frozenset, (repaired, recovering, timed, holding)))


def _is_chain_repaired(system: System, item: Item) -> bool:
    if item.family is Family.STATE_DIAGRAM:
        return True  # for all that is known of its arrows
    if item.family is Family.STANDBY_UNITS:
        units = [system.leaves_under(child) for child in system.children(item)]
    else:
        units = [*filter(None, hardware_and_software(system, item))]
    is_manned = item.has(MANUAL_RECOVERY_TIME)
    return is_manned or any(unit_upkeep(system, item, unit).is_restored for unit in units)


def _is_uniform(system: System, item: Item) -> bool:
    """Whether a chain has the same rates from the start of the mission to its end."""
    phases = [phase.fractions for phase in system.mission.phases if phase.hours]
    in_time = (fields.DORMANT_RATE, fields.FAILURE_PROBABILITY, fields.WEIBULL_SHAPE)
    return not any(
        leaf.id in system.conditioned
        or any(map(leaf.has, in_time))
        or inspection_interval(system, leaf)
        or np.ptp(np.dot(phases, leaf.utilization)) > 1e-12
        or (leaf.modules and len(set(phases)) > 1)
        for leaf in system.leaves_under(item)
    )


def leaves_of_one_copy(system: System, item: Item) -> Iterator[tuple[Item, int]]:
    """Each with how many of it there are."""
    if item.is_leaf:
        yield item, 1
    for child in system.children(item):
        for leaf, count in leaves_of_one_copy(system, child):
            yield leaf, count * child.quantity


@per_system
def is_always_restored(system: System, top: Item) -> bool:
    """Whether whatever fails under ``top`` can be restored in every phase."""
    for item in system.subtree(top, closed={i.id for i in system.subtree(top) if has_chain(i)}):
        if item.family is Family.STATE_DIAGRAM:
            is_restored = all(unit_upkeep(system, item, system.leaves_under(item)).phases)
        elif has_chain(item):
            upkeeps = (unit_upkeep(system, item, [leaf]) for leaf in system.leaves_under(item))
            is_restored = all(kept.is_restored and all(kept.phases) for kept in upkeeps)
        else:
            kept = leaf_upkeep(system, item) if item.is_leaf else None
            is_restored = kept is None or (kept.is_restored and all(kept.phases))
        if not is_restored:
            return False
    return True
