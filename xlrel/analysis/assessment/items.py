"""Each item's results: its figures, its availability, and the test that it needs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlrel.analysis.allocation.run import Allocation
from xlrel.analysis.assessment.breakdown import Breakdown, Slice
from xlrel.analysis.assessment.figures import Figures, figures
from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction import execution_time
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Prediction, Program, rates_of
from xlrel.analysis.rollup.basic import rows_of_leaf
from xlrel.analysis.rollup.gauges import Downtime
from xlrel.analysis.rollup.limits import ROUNDING
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import Hazards
from xlrel.core.probability import reliability, unreliability
from xlrel.core.units import HOURS_PER_YEAR
from xlrel.model import fields
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import STRUCTURE
from xlrel.model.system import Milestone, System


class TestPlan(NamedTuple):
    """The test of the code of one mode, or of a whole CSCI: as planned, and as its goal needs."""

    mode: str | None
    sloc: float
    share: float  # of the CSCI's execution time
    initial_rate: float
    planned_hours: float  # of execution
    rate_at_release: float
    allocated_rate: float | None
    hours_needed: float | None
    failures_expected: float | None  # in the hours needed
    effort_needed: float | None  # staff hours


@dataclass(frozen=True, slots=True)
class ItemResult:
    """A module has only its exposure."""

    item: Item
    exposure_hours: float
    predicted: Figures | None = None
    allocated: Figures | None = None
    prediction: Prediction | None = None  # how a leaf's rate was found
    breakdown: Breakdown | None = field(default=None, repr=False, compare=False)
    availability: float | None = None
    downtime_hours_per_year: float | None = None
    basic_share: float | None = None  # of a leaf, in the failures of all leaves that have a rate
    test_plans: tuple[TestPlan, ...] = ()
    # Where a requirement at a milestone sets the allocation, and the item's rate then differs:
    milestone: Milestone | None = None
    predicted_at_milestone: Figures | None = None

    @property
    def compared(self) -> Figures | None:
        """The prediction to set beside the allocation: at the milestone of its requirement."""
        return self.predicted_at_milestone or self.predicted

    @property
    def modes(self) -> tuple[Slice, ...]:
        """Of the modes in which the mission spends time."""
        return self.breakdown.modes.of(self.item) if self.breakdown else ()

    @property
    def phases(self) -> tuple[Slice, ...]:
        """Those that share a name are taken together."""
        return self.breakdown.phases.of(self.item) if self.breakdown else ()

    @property
    def severities(self) -> tuple[Slice, ...]:
        slices = self.breakdown and self.breakdown.severities
        return slices.of(self.item) if slices else ()

    @property
    def durations(self) -> tuple[Slice, ...]:
        """Of permanent and of transient faults, where the workbook tells them apart."""
        slices = self.breakdown and self.breakdown.durations
        return slices.of(self.item) if slices else ()

    @property
    def margin(self) -> float | None:
        """The share of its allocation that the prediction leaves over. Negative if it exceeds."""
        compared, allocated = self.compared, self.allocated
        if compared is None or allocated is None or not allocated.failure_rate:
            return None
        margin = 1 - compared.failure_rate / allocated.failure_rate
        return 0.0 if abs(margin) < ROUNDING else margin


def item_results(
    system: System, predictions: Mapping[str, Prediction], allocation: Allocation, notes: Notes
) -> dict[str, ItemResult]:
    rates = rates_of(predictions)
    breakdown = Breakdown(system, rates, allocation)
    predicted, allocated = (table.by_item() for table in breakdown.whole)
    downtime, shares = _downtime(system, rates), _basic_shares(system, predicted)
    results = {}
    for item in system.items.values():
        exposure = system.exposure_hours[item.id]
        if item.type is ItemType.MODULE:
            results[item.id] = ItemResult(item, exposure)
            continue
        prediction, down = predictions.get(item.id), downtime.get(item.id)
        programs: Sequence[Program] = prediction.programs if prediction else ()
        if not programs and item.id not in system.growth.items:
            programs = allocation.programs.get(item.id, ())
        plans: tuple[TestPlan, ...] = ()
        if programs:
            given = Parameters(system, item, notes)
            plans = _test_plans(given, programs, allocation.rates.get(item.id))
        results[item.id] = ItemResult(
            item,
            exposure,
            predicted.get(item.id),
            allocated.get(item.id),
            prediction,
            breakdown,
            None if down is None else float(reliability(down)),
            None if down is None else float(unreliability(down)) * HOURS_PER_YEAR,
            shares.get(item.id),
            plans,
        )
    return results


def at_milestones(
    system: System,
    results: Mapping[str, ItemResult],
    allocation: Allocation,
    by_milestone: Mapping[Milestone | None, Rates],
) -> dict[str, ItemResult]:
    """Each item with its prediction at the milestone of the requirement that it is allocated."""
    then = {when: figures(Scope(system), rates) for when, rates in by_milestone.items() if when}
    if not then:
        return dict(results)
    of_requirement = {requirement.id: requirement.milestone for requirement in system.requirements}
    uncapped = {s.item for step in allocation.steps for s in step.shares if not s.capped}
    milestones: dict[str | None, Milestone | None] = {None: None}
    changed = {}
    for item_id, result in results.items():
        if item_id in allocation.governing and item_id not in uncapped:
            when = of_requirement[allocation.governing[item_id]]
        else:
            when = milestones[result.item.parent]
        milestones[item_id] = when
        other, now = when and then[when].get(item_id), result.predicted
        if other and now and result.allocated and other.failure_rate != now.failure_rate:
            changed[item_id] = replace(result, milestone=when, predicted_at_milestone=other)
    return {**results, **changed}


def _downtime(system: System, rates: Rates) -> Hazards:
    is_series = all(item.children_in_series for item in system.items_with(STRUCTURE))
    if is_series and not system.items_with(fields.MTTR, fields.RECOVERY_TIME):
        return {}
    gauge = Downtime(Scope(system))
    return {i: gauge.hazard(row) for i, row in gauge.rows(system.root, rates, inner=True).items()}


def _basic_shares(system: System, predicted: Mapping[str, Figures]) -> dict[str, float]:
    failures = {
        leaf.id: predicted[leaf.id].expected_failures * rows_of_leaf(system, leaf)
        for leaf in system.leaves
        if leaf.id in predicted
    }
    total = sum(failures.values())
    return {leaf_id: count / total for leaf_id, count in failures.items()} if total else {}


def _test_plans(
    given: Parameters, programs: Sequence[Program], allocated: Rate | None
) -> tuple[TestPlan, ...]:
    plans = []
    for program in programs:
        model = program.model
        target = hours = failures = effort = None
        if allocated and allocated.in_mode(program.mode) > 0:
            target = float(allocated.in_mode(program.mode))
            hours = float(model.hours_to_reach(target))
            failures = float(model.failures_by(hours))
            effort = execution_time.effort(given, hours, failures)
        plans.append(
            TestPlan(
                None if program.mode is None else given.system.mission.modes[program.mode],
                float(program.sloc),
                program.share,
                float(model.initial_rate),
                float(program.test_hours),
                float(model.rate_after(program.test_hours)),
                *(target, hours, failures),
                None if effort is None else float(effort),
            )
        )
    return tuple(plans)
