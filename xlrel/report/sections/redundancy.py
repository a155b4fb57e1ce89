"""Fault-tolerant software and state models, and the allocations at least test and least cost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.allocation.least_cost import Choice, CostPlan, LeastCost
from xlrel.analysis.allocation.least_test import LeastTest
from xlrel.analysis.assessment.event_trees import event_tree
from xlrel.analysis.assessment.redundancy import Tolerance
from xlrel.analysis.assessment.state_models import StateModelResult
from xlrel.model.structures import Role, Structure
from xlrel.report.bases import predicted_otherwise
from xlrel.report.contents import Report
from xlrel.report.event_tree_drawing import event_tree_drawing
from xlrel.report.state_drawing import state_drawing

ORDER = 60

_MOST_ITEMS = 8  # of each kind
_MOST_ROWS = 40


class ShownModel(NamedTuple):
    result: StateModelResult
    drawing: Markup | None


class ShownTest(NamedTuple):
    plan: LeastTest
    predicted_otherwise: Sequence[str]  # so that the plan's hours are not the test that they need


class Change(NamedTuple):
    """The plan at a break-even quantity, and the choices in which it differs."""

    plan: CostPlan
    choices: Sequence[Choice]


class ShownCost(NamedTuple):
    result: LeastCost
    fewer: Change | None
    more: Change | None


@dataclass(frozen=True)
class Redundancy:
    tolerances: Sequence[Tolerance]
    event_trees: Sequence[Markup | None]  # one for each of those
    models: Sequence[ShownModel]
    least_tests: Sequence[ShownTest]
    least_costs: Sequence[ShownCost]
    most_rows: int | None

    @property
    def structures(self) -> list[Structure]:
        used = {tolerance.structure for tolerance in self.tolerances}
        return [structure for structure in Structure if structure in used]

    @property
    def has_versions(self) -> bool:
        return any(Role.VERSION in structure.traits.roles for structure in self.structures)


def prepare(report: Report) -> Redundancy:
    found = report.results.redundancy
    tolerances = report.first([*found.tolerances.values()], _MOST_ITEMS)
    return Redundancy(
        tolerances,
        [_event_tree(report, tolerance) for tolerance in tolerances],
        [
            ShownModel(model, state_drawing(model))
            for model in report.first([*found.state_models.values()], _MOST_ITEMS)
        ],
        [
            ShownTest(plan, predicted_otherwise(report.results, plan))
            for plan in report.first([*found.least_tests.values()], _MOST_ITEMS)
        ],
        [
            ShownCost(own, _change(own.plan, own.fewer), _change(own.plan, own.more))
            for own in report.first([*found.least_costs.values()], _MOST_ITEMS)
        ],
        None if report.list_all else _MOST_ROWS,
    )


def _event_tree(report: Report, block: Tolerance) -> Markup | None:
    if not block.structure.traits.has_event_tree:
        return None
    return event_tree_drawing(event_tree(report.results.system, block))


def _change(plan: CostPlan, other: CostPlan | None) -> Change | None:
    if other is None:
        return None
    pairs = zip(plan.choices, other.choices, strict=True)
    return Change(other, [new for old, new in pairs if new.option != old.option])
