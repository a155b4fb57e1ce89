"""The allocation of all requirements, and what it says of each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from xlrel.analysis.allocation.allocator import Allocator, Step
from xlrel.analysis.notes import Notes, some_of
from xlrel.analysis.prediction.predictions import Program
from xlrel.analysis.rollup.limits import Limit
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.core.allocation import with_reserve
from xlrel.core.solve import largest_within
from xlrel.model import fields, methods
from xlrel.model.system import Measure, System

_SHORTFALL_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Allocation:
    rates: Rates = field(default_factory=dict)
    by_severity: Mapping[str, Rates] = field(default_factory=dict)  # each class's own rates
    steps: tuple[Step, ...] = ()
    governing: Mapping[str, str] = field(default_factory=dict)  # by item: a requirement's ID
    # By requirement ID: the least hazard that can be allocated, over the goal. Above 1.
    shortfalls: Mapping[str, float] = field(default_factory=dict)
    programs: Mapping[str, Sequence[Program]] = field(default_factory=dict)  # of CSCIs by mode


def allocate(system: System, limits: Sequence[Limit], predicted: Rates, notes: Notes) -> Allocation:
    for leaf in system.leaves:
        if (
            leaf.id not in predicted
            and (known := system.inherited(leaf, fields.KNOWN))
            and known.value
        ):
            notes.error(known.cell, f'"{leaf.id}" is marked as known, but it has no rate')
    _warn_of_immature_known_items(system, limits, notes)
    # Failure rates do not set an MTTR.
    limits = [limit for limit in limits if limit.requirement.measure is not Measure.MTTR]
    if not limits:
        return Allocation()
    if fields.ALLOCATION_MARGIN not in system.project:
        notes.default(None, fields.ALLOCATION_MARGIN, 0.0, "none stated, so no reserve is held")
    binding, by_class = _sort_limits(system, limits, notes)
    allocator = Allocator(system, binding, predicted, notes)
    rates = allocator.allocate()
    shortfalls = {
        limit.requirement.id: ratio
        for limit in binding
        if (ratio := _shortfall(system, limit, rates, notes))
    }
    # What was left nothing has no allocation: a rate of 0 would read as one.
    rates = {i: rate for i, rate in rates.items() if rate.mean > 0 or i in allocator.known}
    by_severity = {name: Scope(system, severity=name).of_class(rates) for name in system.severities}
    for severity, of_class in by_class.items():
        carried = _carry_down(system, of_class, rates, predicted, notes)
        by_severity[severity] = {**by_severity.get(severity, {}), **carried}
    return Allocation(
        rates,
        by_severity,
        tuple(allocator.steps),
        allocator.governing,
        shortfalls,
        {item_id: divider.programs for item_id, divider in allocator.mode_dividers.items()},
    )


def _warn_of_immature_known_items(system: System, limits: Sequence[Limit], notes: Notes) -> None:
    for limit in (limit for limit in limits if limit.requirement.milestone):
        maturing = [
            leaf.id
            for leaf in limit.system.leaves_under(limit.item)
            if leaf.id in system.known_leaves
            and (model := leaf.value(methods.MODEL))
            and model.traits.matures
        ]
        if maturing:
            notes.warn(
                limit.requirement.cell,
                f"the allocation takes the known {some_of(maturing)} off {limit.requirement.id} at "
                "the rate at release, which may not be reached by its milestone",
            )


def _sort_limits(
    system: System, limits: Sequence[Limit], notes: Notes
) -> tuple[list[Limit], dict[str, list[Limit]]]:
    """The limits that bind the rates, and by class those whose severity shares are not known."""
    any_rates = dict.fromkeys((leaf.id for leaf in system.leaves), Rate(1e-6))
    binding: list[Limit] = []
    by_class: dict[str, list[Limit]] = {}
    for limit in limits:
        requirement = limit.requirement
        of_all_failures = Limit(system, replace(requirement, severity=None))
        if limit.needs_only_rates or limit.hazard(any_rates) is not None:
            binding.append(limit)
        elif requirement.severity and of_all_failures.hazard(any_rates) is not None:
            by_class.setdefault(requirement.severity, []).append(of_all_failures)
        else:
            notes.warn(
                requirement.cell,
                f"{requirement.id} is not allocated: {limit.what_is_lacking(any_rates)}",
            )
    return binding, by_class


def _goal(system: System, limit: Limit) -> float:
    return with_reserve(limit.allowed, system.setting(fields.ALLOCATION_MARGIN, 0.0))


def _shortfall(system: System, limit: Limit, rates: Rates, notes: Notes) -> float | None:
    hazard, requirement = limit.hazard(rates), limit.requirement
    if hazard is None:
        return None
    ratio = float(hazard / _goal(system, limit))
    leaves = [leaf.id for leaf in limit.system.leaves_under(limit.item) if leaf.id in rates]
    known = system.known_leaves.intersection(leaves)
    starved = any(rates[leaf].mean == 0 and leaf not in known for leaf in leaves)
    if ratio <= 1 + (-_SHORTFALL_TOLERANCE if starved else _SHORTFALL_TOLERANCE):
        return None
    notes.warn(
        requirement.cell,
        f"the goal of {requirement.id} cannot be met: "
        + ("the known items alone come" if starved and known else "at best it comes")
        + f" to {ratio:.4g} times the failures that it allows",
    )
    return ratio


def _carry_down(
    system: System, limits: Sequence[Limit], overall: Rates, predicted: Rates, notes: Notes
) -> dict[str, Rate]:
    """Goals for one severity class, as the same share of each item's goal. Handbook 6.2.3."""
    if any(limit.hazard(overall) is None for limit in limits):
        overall = {**Allocator(system, limits, predicted, notes).allocate(), **overall}
    shares: dict[str, float] = {}
    for limit in limits:
        rates = {
            i.id: overall[i.id] for i in limit.system.leaves_under(limit.item) if i.id in overall
        }

        def hazard(share: float, limit: Limit = limit, rates: Rates = rates) -> float:
            return float(limit.hazard({i: rate.times(share) for i, rate in rates.items()}) or 0.0)

        share = largest_within(hazard, _goal(system, limit), guess=1.0, most=1.0)
        shares |= {i: min(share, shares.get(i, 1.0)) for i in rates}
    return {i: overall[i].times(share) for i, share in shares.items() if overall[i].mean > 0}
