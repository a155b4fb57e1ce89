"""State models, and the allocations at least test and least cost, as JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from xlrel.analysis.assessment.redundancy import RedundancyResults
from xlrel.analysis.assessment.state_models import StateFigures, StateModelResult

if TYPE_CHECKING:
    from xlrel.analysis.allocation.least_cost import CostPlan


def redundancy_json(redundancy: RedundancyResults) -> dict[str, Any]:
    return {
        "state_models": [_state_model(model) for model in redundancy.state_models.values()],
        "least_test": [
            plan._asdict()
            | {name: [csci._asdict() for csci in plan.programs] for name in ("programs", "cscis")}
            for plan in redundancy.least_tests.values()
        ],
        "least_cost": [
            {
                "item": cheapest.item,
                "meets_goal": cheapest.meets_goal,
                **_plan_json(cheapest.plan),
                "break_even_below": cheapest.fewer and _plan_json(cheapest.fewer),
                "break_even_above": cheapest.more and _plan_json(cheapest.more),
            }
            for cheapest in redundancy.least_costs.values()
        ],
    }


def _state_model(model: StateModelResult) -> dict[str, Any]:
    names = [state.name for state in model.states]
    return {
        "item": model.item,
        "structure": model.structure,
        "source": model.source,
        "active_hours": model.active_hours,
        **(model.figures._asdict() if model.figures else dict.fromkeys(StateFigures._fields)),
        "states": [
            state._asdict() | {"probability": model.probabilities and model.probabilities[n]}
            for n, state in enumerate(model.states)
        ],
        "transitions": [
            {"from": names[move.source], "to": names[move.target], "rate": move.rate}
            for move in model.moves
        ],
    }


def _plan_json(plan: CostPlan) -> dict[str, Any]:
    choices = [
        choice._asdict()
        | {"option": choice.option.name, "cell": choice.option.cell, "units": choice.copies}
        for choice in plan.choices
    ]
    return plan._asdict() | {"choices": choices}
