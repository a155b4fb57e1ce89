"""What the state models, the fault-tolerant software and the optimal allocations give."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, cast

from xlrel.analysis.allocation.run import Allocation
from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.state_models import StateModelResult, state_model_result
from xlrel.analysis.notes import Notes
from xlrel.analysis.rollup import structures, upkeep
from xlrel.analysis.rollup.limits import Limit
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import RollUp, all_known, known
from xlrel.core.checks import Real
from xlrel.core.fault_tolerance import majority, split_coincident
from xlrel.core.probability import unreliability
from xlrel.model import fields
from xlrel.model.fields import BY_TEST_TIME, AllocationMethod
from xlrel.model.items import Item
from xlrel.model.structures import (
    COINCIDENT_SHARE,
    FORM,
    ROLE,
    STRUCTURE,
    Family,
    RecoveryForm,
    RequiredCell,
    Role,
    Structure,
)
from xlrel.model.system import System

if TYPE_CHECKING:
    from xlrel.analysis.allocation.least_cost import CostPlan, LeastCost
    from xlrel.analysis.allocation.least_test import LeastTest


class Member(NamedTuple):
    item: str
    role: str
    unreliability: float | None
    alone: float | None  # the same, less the failures that strike all versions at once


class Tolerance(NamedTuple):
    """One copy of a structure whose children have roles. ``required`` is for NVP."""

    item: str
    structure: Structure
    members: tuple[Member, ...]
    required: int | None
    unreliability: float | None
    coincident: float | None  # the probability that all versions fail at once
    from_members: float | None  # by its equation; repair or phases make ``unreliability`` differ


@dataclass(frozen=True)
class RedundancyResults:
    """Each field is by item ID."""

    tolerances: dict[str, Tolerance]
    state_models: dict[str, StateModelResult]
    least_tests: dict[str, LeastTest]
    least_costs: dict[str, LeastCost]


def redundancy_results(
    system: System,
    rates: Rates,
    allocation: Allocation,
    items: Mapping[str, ItemResult],
    notes: Notes,
) -> RedundancyResults:
    structured = [item for item in system.items.values() if item.structure]
    with_roles = [item for item in structured if item.family is Family.ROLES]
    with_states = [item for item in structured if upkeep.has_chain(item)]
    tolerances, state_models = {}, {}
    if with_roles or with_states:
        roll_up = Scope(system).roll_up(system.root, rates)
        tolerances = {item.id: _tolerance(system, item, roll_up, notes) for item in with_roles}
        state_models = {
            i.id: state_model_result(system, items[i.id], rates, roll_up, notes)
            for i in with_states
        }
    planned = [step for step in allocation.steps if step.detail]
    redundancy = RedundancyResults(
        tolerances,
        state_models,
        {s.parent: cast("LeastTest", s.detail) for s in planned if s.method in BY_TEST_TIME},
        {
            s.parent: cast("LeastCost", s.detail)
            for s in planned
            if s.method is AllocationMethod.LEAST_COST
        },
    )
    _warn_of_unused(system, redundancy, notes)
    for least_cost in redundancy.least_costs.values():
        for plan in filter(None, (least_cost.fewer, least_cost.more)):
            _check_break_even(system, allocation, system.items[least_cost.item], plan, notes)
    return redundancy


def _tolerance(system: System, item: Item, roll_up: RollUp, notes: Notes) -> Tolerance:
    structure = item.filled(STRUCTURE)
    children = system.children(item)
    whole = {child.id: roll_up.effect[child.id] for child in children}
    version_ids = [child.id for child in children if child.value(ROLE) == Role.VERSION]
    alone, common, versions = whole, None, len(version_ids)
    if (beta := item.value(COINCIDENT_SHARE)) and roll_up.one[item.id] is not None:
        common, left = split_coincident([known(whole[i]) for i in version_ids], beta)
        alone = whole | dict(zip(version_ids, left, strict=True))
    hazards = all_known(whole, item.children)
    members = tuple(
        Member(c.id, c.filled(ROLE), _probability(whole[c.id]), _probability(alone[c.id]))
        for c in children
    )
    if versions and not item.has(COINCIDENT_SHARE):
        notes.default(item.id, COINCIDENT_SHARE, 0.0, "Singh 3: versions fail independently")
    if FORM in item.traits.inputs and not item.has(FORM):
        notes.default(
            item.id, FORM, RecoveryForm.STANDARD, "a failed acceptance test judges wrongly"
        )
    required = item.value(fields.REQUIRED)
    if item.traits.required is RequiredCell.OPTIONAL and required is None:
        required = notes.default(
            item.id, fields.REQUIRED, majority(versions), "Singh 3.4, a majority"
        )
    return Tolerance(
        item.id,
        structure,
        members,
        required,
        _probability(roll_up.of_one_copy(item)),
        _probability(common),
        None if hazards is None else _probability(structures.combine(system, item, hazards)),
    )


def hazards_of_one_copy(
    system: System, items: Mapping[str, ItemResult], item: Item
) -> tuple[float, float] | None:
    """Of what fails in each copy alone, and of the software in series that all share."""
    common = system.common_software
    if item.id in upkeep.timing(system).timed or item.has(COINCIDENT_SHARE):
        return None
    if any(below.id in common and below.parent != item.id for below in system.subtree(item)):
        return None
    if not item.children and (prediction := items[item.id].prediction):
        return float(known(Scope(system).failures(item, prediction.rate))), 0.0
    hazards = {child: of.hazard for child in item.children if (of := items[child].predicted)}
    shared = item.workloads * sum(hazard for child, hazard in hazards.items() if child in common)
    return sum(hazard for child, hazard in hazards.items() if child not in common), shared


def _probability(hazard: Real | None) -> float | None:
    return None if hazard is None else float(unreliability(hazard))


def _check_break_even(
    system: System, allocation: Allocation, item: Item, plan: CostPlan, notes: Notes
) -> None:
    """A plan meets the item's share of the mission hazard. Other measures may rank it otherwise."""
    rates = dict(allocation.rates)
    for choice in plan.choices:
        rate = rates.get(choice.item, Rate(1.0))
        rates[choice.item] = rate.times(choice.rate / rate.mean)
    for requirement in system.requirements:
        if requirement.id in allocation.shortfalls:
            continue
        limit = Limit(system, requirement)
        if (hazard := limit.hazard(rates)) is not None and not limit.is_met(hazard):
            notes.warn(
                item.cell_of(fields.ALLOCATION),
                f'the options that are cheaper for "{item.id}" at a quantity of {plan.quantity} '
                f"would miss {requirement.id}: analyze that quantity itself",
            )


def _warn_of_unused(system: System, redundancy: RedundancyResults, notes: Notes) -> None:
    chosen = {
        choice.item
        for cheapest in redundancy.least_costs.values()
        for choice in cheapest.plan.choices
    }
    for item_id, options in system.redundancy.options.items():
        if item_id not in chosen:
            notes.warn(
                options[0].cell,
                f'the options of "{item_id}" play no part: it is known or never active, or no item '
                "above it has a goal and the Allocation Least cost",
            )
    tested = {program.item for plan in redundancy.least_tests.values() for program in plan.programs}
    bounds = (fields.LOWEST_RATE, fields.HIGHEST_RATE)
    for item in system.items_with(*bounds):
        for name in bounds:
            if item.has(name) and item.id not in tested:
                notes.warn(
                    item.cell_of(name),
                    f"{name} plays no part: it bounds a CSCI under an assembly that has a goal "
                    "and allocates by Musa or Musa-Okumoto",
                )
