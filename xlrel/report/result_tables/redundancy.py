"""The result sheet of fault-tolerant structures, state models and optimal allocations."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from xlrel.analysis.allocation.least_cost import Choice, CostPlan, LeastCost
from xlrel.analysis.allocation.least_test import LeastTest, ProgramTest
from xlrel.analysis.assessment.redundancy import Member, Tolerance
from xlrel.analysis.assessment.state_models import Move, StateModelResult
from xlrel.analysis.results import Results
from xlrel.report.bases import mtbf, predicted_otherwise
from xlrel.report.result_tables.columns import (
    COUNT,
    HOURS,
    NUMBER,
    SMALL,
    TEXT,
    Column,
    RateUnit,
    block,
)
from xlrel.report.result_tables.tables import Block
from xlrel.workbook.sheets.costs import CURRENCY


def redundancy(results: Results, unit: RateUnit) -> list[Block]:
    assessed = results.redundancy
    tolerances, tests = assessed.tolerances.values(), assessed.least_tests.values()
    untold = {csci for test in tests for csci in predicted_otherwise(results, test)}
    members: list[Column[tuple[Tolerance, Member]]] = [
        Column("Item", TEXT, lambda row: row[0].item),
        Column("Structure", TEXT, lambda row: row[0].structure),
        Column("Unreliability from the members", SMALL, lambda row: row[0].from_members),
        Column("Unreliability in the mission", SMALL, lambda row: row[0].unreliability),
        Column("Member", TEXT, lambda row: row[1].item),
        Column("Role", TEXT, lambda row: row[1].role),
        Column("Unreliability of the member", SMALL, lambda row: row[1].unreliability),
    ]
    programs: list[Column[tuple[LeastTest, ProgramTest]]] = [
        Column("Parent", TEXT, lambda row: row[0].item),
        Column("CSCI", TEXT, lambda row: row[1].item),
        unit.column("Allocated rate", lambda row: row[1].rate),
        Column("Allocated MTBF (h)", HOURS, lambda row: mtbf(row[1].rate)),
        Column("Allocated unreliability", SMALL, lambda row: row[1].unreliability),
        Column("Versions", COUNT, lambda row: row[1].versions),
        Column(
            "Test of each (CPU h)",
            HOURS,
            lambda row: None if row[1].item in untold else row[1].hours,
        ),
        Column("At its bound", TEXT, lambda row: row[1].bound),
    ]
    tested = [(test, csci) for test in tests for csci in test.programs]
    note = "Rates are of one version, per execution hour."
    if untold:
        note += (
            " No test hours are given for a CSCI whose rate is predicted in another way: the "
            "allocation's model cannot tell how much test it needs."
        )
    return [
        *block(
            "Fault tolerance",
            ((t, one) for t in tolerances for one in t.members),
            members,
            "The unreliability from the members follows from the structure's equation and any "
            "beta factor. That in the mission also allows for repair and phases.",
        ),
        *_state_models(list(assessed.state_models.values())),
        *block("Allocation for the least test", tested, programs, note),
        *_costs(assessed.least_costs.values(), results.system.setting(CURRENCY, "")),
    ]


def _state_models(models: list[StateModelResult]) -> list[Block]:
    def figure(name: str) -> Callable[[StateModelResult], Any]:
        return lambda model: getattr(model.figures, name, None)

    figures: list[Column[StateModelResult]] = [
        Column("Item", TEXT, lambda model: model.item),
        Column("Structure", TEXT, lambda model: model.structure),
        Column("Unreliability", SMALL, figure("unreliability")),
        Column("MTBCF (h)", HOURS, figure("mtbcf")),
        Column("Mean time to first failure (h)", HOURS, figure("mean_time_to_failure")),
        Column("Unavailability", SMALL, figure("unavailability")),
        Column("Downtime (h a year)", HOURS, figure("downtime_hours_per_year")),
    ]
    states: list[Column[tuple[StateModelResult, int]]] = [
        Column("Item", TEXT, lambda row: row[0].item),
        Column("State", TEXT, lambda row: row[0].states[row[1]].name),
        Column("Up", TEXT, lambda row: row[0].states[row[1]].up),
        Column(
            "Steady-state probability", SMALL, lambda row: (p := row[0].probabilities) and p[row[1]]
        ),
        Column("Description", TEXT, lambda row: row[0].states[row[1]].description),
    ]
    moves: list[Column[tuple[StateModelResult, Move]]] = [
        Column("Item", TEXT, lambda row: row[0].item),
        Column("From", TEXT, lambda row: row[0].states[row[1].source].name),
        Column("To", TEXT, lambda row: row[0].states[row[1].target].name),
        Column("Rate (per hour)", SMALL, lambda row: row[1].rate),
        Column("Mean time (h)", HOURS, lambda row: mtbf(row[1].rate)),
    ]
    return [
        *block("State models", models, figures),
        *block("States", ((m, at) for m in models for at in range(len(m.states))), states),
        *block(
            "Transitions",
            ((m, move) for m in models for move in m.moves),
            moves,
            "Mean time = 1 / rate. For a repair by one crew, it is the time to restore: the MTTR "
            "with any logistic delay.",
        ),
    ]


def _costs(cheapest: Iterable[LeastCost], currency: str) -> list[Block]:
    def cost(header: str, get: Callable[[Any], float]) -> Column[Any]:
        return Column(f"{header} ({currency})" if currency else header, NUMBER, get)

    listed = list(cheapest)
    choices: list[Column[tuple[LeastCost, Choice]]] = [
        Column("Parent", TEXT, lambda row: row[0].item),
        Column("Item", TEXT, lambda row: row[1].item),
        Column("Option", TEXT, lambda row: row[1].option.name),
        Column("Unreliability of one unit", SMALL, lambda row: row[1].unreliability),
        Column("Systems built", COUNT, lambda row: row[0].plan.quantity),
        Column("Units in a system", COUNT, lambda row: row[1].copies),
        cost("Non-recurring cost", lambda row: row[1].option.non_recurring),
        cost("Recurring cost of one unit", lambda row: row[1].option.recurring),
        cost("Cost", lambda row: row[1].cost),
    ]
    plans: list[Column[tuple[LeastCost, CostPlan]]] = [
        Column("Parent", TEXT, lambda row: row[0].item),
        Column("Options", TEXT, lambda row: _options(row[1])),
        Column("Unreliability of the parent", SMALL, lambda row: row[1].unreliability),
        Column("Systems built", COUNT, lambda row: row[1].quantity),
        cost("Non-recurring cost", lambda row: row[1].non_recurring),
        cost("Recurring cost of one system", lambda row: row[1].recurring),
        cost("Cost", lambda row: row[1].cost),
        Column("Meets the goal", TEXT, lambda row: row[0].meets_goal),
    ]
    return [
        *block(
            "Allocation for the least cost",
            ((c, one) for c in listed for one in c.plan.choices),
            choices,
            "Cost = non-recurring cost + systems built × units in a system × recurring cost.",
        ),
        *block(
            "The cheapest plan by quantity",
            ((c, plan) for c in listed for plan in (c.fewer, c.plan, c.more) if plan),
            plans,
            "At the planned quantity, and at the nearest quantities at which another plan is "
            "cheaper.",
        ),
    ]


def _options(plan: CostPlan) -> str:
    return "; ".join(f"{choice.item}: {choice.option.name}" for choice in plan.choices)
