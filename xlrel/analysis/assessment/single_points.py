"""Single failure points: the leaves whose one failure, with all else working, ends the mission.

These are the leaves on which the system's hazard depends in the first order. The slope is found
for each structure on its own and multiplied down the tree, so the time goes with the items.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from xlrel.analysis.rollup import chains, structures, upkeep
from xlrel.analysis.rollup.chains import Span, UnitHazards
from xlrel.analysis.rollup.rates import Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.timeline import phase_steps
from xlrel.analysis.rollup.tree import all_known
from xlrel.analysis.rollup.usage import usage
from xlrel.core.checks import Real
from xlrel.core.fault_tolerance import split_coincident
from xlrel.core.probability import unreliability
from xlrel.model import fields
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import COINCIDENT_SHARE, ROLE, Family, Role
from xlrel.model.system import System

# A hazard so small that two failures together, of the order of its square, vanish beside it.
_PROBE = 1e-30
_LEAST_SLOPE = 1e-15


class Reason(StrEnum):
    """The values are those of the JSON, which scripts may match."""

    NO_REDUNDANCY = "No redundancy"
    COMMON_SOFTWARE = "Same software in every copy"
    IN_PART = (
        "Some of its failures"  # by imperfect coverage or switching, a beta factor, or Importance
    )
    COINCIDENCE = "Coincident failure of its versions"

    @property
    def words(self) -> str:
        return {
            Reason.COMMON_SOFTWARE: "Same software in every channel",
            Reason.COINCIDENCE: "Common-cause failure of its versions",
        }.get(self, str(self))


class SinglePoint(NamedTuple):
    item: str
    reason: Reason
    probability: float | None  # of such a failure in one mission, in any of the item's copies


class _Path(NamedTuple):
    """How a failure reaches the root."""

    slope: float = 1.0
    in_part: bool = False
    through_copies: bool = False

    def then(self, slope: float, *, through_copies: bool = False) -> _Path:
        in_part = self.in_part or slope < 1 - 1e-9
        return _Path(self.slope * slope, in_part, self.through_copies or through_copies)


# One path for hardware, one for diverse software and one for common software.
_Paths: TypeAlias = tuple[_Path, ...]


def _kind(system: System, leaf: Item) -> int:
    return (leaf.type is ItemType.SOFTWARE) + (leaf.id in system.common_software)


def single_points(system: System, rates: Rates) -> tuple[SinglePoint, ...]:
    """The most probable first. An item that is never active cannot fail, and is left out."""
    points, scope = [], Scope(system)
    waiting: list[tuple[Item, _Paths]] = [(system.root, (_Path(),) * 3)]
    while waiting:
        item, paths = waiting.pop()
        paths = _through_copies(system, item, paths)
        if item.needs and not any(item.needs):
            continue
        if item.children and any(path.slope for path in paths):
            if item.value(COINCIDENT_SHARE) and not item.needs_copies:
                points += _coincidence(system, item, paths, rates)
            children = zip(system.children(item), _child_slopes(system, item), strict=True)
            for child, slope in reversed(list(children)):
                slope *= float(child.value(fields.IMPORTANCE, 1.0))
                waiting.append(
                    (child, paths if slope == 1 else tuple(p.then(slope) for p in paths))
                )
        elif (path := paths[_kind(system, item)]).slope and scope.can_fail(item):
            hazard = _while_needed(scope, item, rates)
            probability = None if hazard is None else float(unreliability(path.slope * hazard))
            points.append(SinglePoint(item.id, _reason(path), probability))
    return tuple(sorted(points, key=lambda point: -(point.probability or 0)))


def _while_needed(scope: Scope, leaf: Item, rates: Rates) -> Real | None:
    """The hazard of one copy up to the end of the last phase that needs it."""
    system, rate = scope.system, rates.get(leaf.id)
    if rate is None or (needed := upkeep.needed(system, leaf))[-1]:
        return scope.failures(leaf, rate)
    steps = phase_steps(system)
    counts = steps.phases <= max((n for n, is_needed in enumerate(needed) if is_needed), default=-1)
    return float(rate.in_steps(usage(system, leaf, steps))[counts].sum())


def leaves_of_versions(system: System, item: Item) -> list[Item]:
    """The leaves that a coincident failure of ``item`` strikes."""
    return [leaf for version in _versions(system, item) for leaf in system.leaves_under(version)]


def _versions(system: System, item: Item) -> list[Item]:
    return [c for c in system.children(item) if c.value(ROLE, Role.VERSION) == Role.VERSION]


def _reason(path: _Path) -> Reason:
    if path.in_part:
        return Reason.IN_PART
    return Reason.COMMON_SOFTWARE if path.through_copies else Reason.NO_REDUNDANCY


def _through_copies(system: System, item: Item, paths: _Paths) -> _Paths:
    """In the phase that needs most of them."""
    if item.quantity == 1:
        return paths
    hardware, diverse, common = paths
    redundant = item.copies_required < item.quantity
    if item.has_state_model:
        span = Span(system.mission.hours)
        of_hardware, of_software = _slopes(
            lambda probe: chains.of_copies(system, item, UnitHazards(*probe), span).hazard(), 2
        )
        return (
            hardware.then(of_hardware),
            diverse.then(of_software),
            common.then(of_software, through_copies=redundant),
        )
    alone = float(item.value(COINCIDENT_SHARE, 0.0)) if redundant else item.quantity
    return (
        hardware.then(alone),
        diverse.then(alone),
        common.then(item.workloads, through_copies=redundant),
    )


def _child_slopes(system: System, item: Item) -> list[float]:
    count = len(item.children)
    match item.family:
        case Family.SERIES | Family.STATE_MODEL:
            return [1.0] * count
        case Family.VOTE:
            return [float(item.most_needed == count)] * count
        case Family.GATES:
            alone = set(system.faults.trees[item.id].compiled.single_events)
            return [float(child in alone) for child in item.children]
        case Family.ROLES | Family.STATE_DIAGRAM | Family.STANDBY_UNITS:
            return _slopes(partial(structures.combine, system, item), count)


def _slopes(hazard: Callable[[list[Real]], Real], count: int) -> list[float]:
    # Fixed rates in a state diagram give a hazard of their own, which the probe must show against.
    at_rest = float(hazard([0.0] * count))
    probe, noise = (at_rest * 1e-6, 1e-6) if at_rest else (_PROBE, _LEAST_SLOPE)
    slopes = (np.broadcast_to(hazard(list(probe * np.eye(count))), count) - at_rest) / probe
    return [slope if slope > noise else 0.0 for slope in slopes.tolist()]


def _coincidence(system: System, item: Item, paths: _Paths, rates: Rates) -> list[SinglePoint]:
    """One cause that fails all of an item's versions. It belongs to none of them alone."""
    slope = min(paths[_kind(system, leaf)].slope for leaf in leaves_of_versions(system, item))
    if not slope:
        return []
    effects = Scope(system).roll_up(item, rates).effect
    if (hazards := all_known(effects, [version.id for version in _versions(system, item)])) is None:
        return [SinglePoint(item.id, Reason.COINCIDENCE, None)]
    common, _ = split_coincident(hazards, item.filled(COINCIDENT_SHARE))
    return [SinglePoint(item.id, Reason.COINCIDENCE, float(unreliability(slope * common)))]
