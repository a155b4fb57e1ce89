"""ALLOC_: the cheapest options that meet a goal."""

from typing import Annotated, Any

import numpy as np

from xlrel.core import checks
from xlrel.core.least_cost import Chooser, Combination, Group, Options, Plan, crossing
from xlrel.core.probability import reliability
from xlrel.core.structures import check_required, k_of_n_alike
from xlrel.errors import InputError, NoEstimateError
from xlrel.functions._arguments import Grid, Numbers, one_each
from xlrel.functions._declare import Result, worksheet_function

_SOURCE = "Notebook, example 6.1; Handbook 6.2.1"


@worksheet_function(
    example='=ALLOC_LEAST_COST(0.999,{"HW";"HW";"SW";"SW"},{0.96;0.97;0.93;0.94},'
    "{0.6;0.8;3.5;3.75},0,1,3,1)",
    source=_SOURCE,
)
def ALLOC_LEAST_COST(
    goal_reliability: Annotated[float, "Mission reliability that the whole must reach."],
    items: Annotated[Grid, "For each option, the name of the item that it is for."],
    reliabilities: Annotated[Numbers, "For each option, the item's mission reliability."],
    non_recurring: Annotated[Numbers, "For each option, the cost that is paid once."],
    recurring: Annotated[Numbers | None, "For each option, the cost of each unit built."] = None,
    quantity: Annotated[int, "Number of systems to be built."] = 1,
    channels: Annotated[int, "Number of independent channels, each of all the items."] = 1,
    required: Annotated[int, "How many channels must work."] = 1,
    detail: Annotated[bool, "TRUE adds a header row, and the system's figures."] = False,
) -> Result:
    """The cheapest options that meet a goal, exactly: a row of name, reliability and cost for each
    item.

    The items of a channel are in series. For other structures, and for software that is the same
    in every channel, use the Costs sheet.
    """
    names = [cell for row in items for cell in row]
    while names[-1] is None:
        names.pop()
    if None in names:
        raise InputError(f"items has a blank at position {names.index(None) + 1}")
    checks.same_length(items=names, reliabilities=reliabilities, non_recurring=non_recurring)
    checks.open_fraction(goal_reliability=goal_reliability)
    checks.positive_fraction(reliabilities=reliabilities)
    checks.positive(quantity=quantity, channels=channels)
    check_required(required, channels)
    (each,) = one_each(len(names), recurring=np.zeros(1) if recurring is None else recurring)
    rows: dict[Any, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name, []).append(row)
    hazards = 0.0 - np.log(reliabilities)
    tables = [Options(hazards[r], non_recurring[r], each[r] * channels) for r in rows.values()]
    channel = Group(range(len(tables)), len(tables))
    system = Combination([channel], lambda one: k_of_n_alike(one[0], channels, required))
    plan = Chooser(system, tables, quantity).cheapest(-np.log(goal_reliability))
    if plan is None:
        raise NoEstimateError("the goal cannot be met even with the best option of every item")
    costs = non_recurring + quantity * channels * each
    chosen = [own[pick] for own, pick in zip(rows.values(), plan.picks, strict=True)]
    table = [(names[row], reliabilities[row], costs[row]) for row in chosen]
    if not detail:
        return table
    total = ("System", reliability(plan.hazard), plan.cost(quantity))
    return [("Item", "Reliability", "Cost"), *table, total]


@worksheet_function(example="=ALLOC_BREAK_EVEN({0.1;10},{0.25;0})", source="Handbook, table 7")
def ALLOC_BREAK_EVEN(
    non_recurring: Annotated[Numbers, "The cost that is paid once, for each of two plans."],
    recurring: Annotated[Numbers, "The cost of each system built, for each of the two."],
) -> Result:
    """The production quantity at which two plans cost the same. Above it, the plan with the lower
    recurring cost is cheaper."""
    if (len(non_recurring), len(recurring)) != (2, 2):
        raise InputError("non_recurring and recurring need two values each, one for each plan")
    checks.not_negative(non_recurring=non_recurring, recurring=recurring)
    one, other = (Plan((), 0.0, *costs) for costs in zip(non_recurring, recurring, strict=True))
    if one.recurring == other.recurring or crossing(one, other) < 0:
        raise NoEstimateError("there is no break-even: one plan is never dearer than the other")
    return crossing(one, other)
