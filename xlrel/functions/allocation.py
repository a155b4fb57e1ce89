"""The ALLOC_ functions that divide a goal among items in series."""

import math
from typing import Annotated, Literal

import numpy as np

from xlrel.core import allocation, checks, combination, musa, probability, units
from xlrel.functions._arguments import Matrix, Numbers, one_each
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._musa_arguments import (
    DEFAULT,
    Detail,
    Expansion,
    Exposure,
    FaultDensity,
    Reduction,
)

Goal = Annotated[float, "Failure rate goal of the whole, per hour."]
ReliabilityGoal = Annotated[float, "Reliability goal of the whole, such as 0.95."]
ActiveHours = Annotated[Numbers, "Hours of the mission in which each item is active."]
MissionHours = Annotated[float, "Length of the mission, in hours."]
Predicted = Annotated[Numbers, "Predicted failure rate of each item, per active hour."]


def _weighted(goal: float, active_hours: Numbers, mission_hours: float, **named: Numbers) -> Result:
    checks.positive(**named)
    checks.same_length(**named, active_hours=active_hours)
    (weights,) = named.values()
    return allocation.weighted_rates(goal, weights, active_hours, mission_hours)


def _concurrent(goal: float, weights: Numbers) -> Result:
    return allocation.weighted_rates(goal, weights, np.ones(len(weights)), 1.0)


def _hazard(reliability_goal: float) -> float:
    checks.open_fraction(goal_reliability=reliability_goal)
    return -math.log(reliability_goal)


@worksheet_function(example="=ALLOC_EQUAL(0.05,5)", source="Notebook 6.3-1 and 6.3-2")
def ALLOC_EQUAL(
    goal: Goal,
    count: Annotated[int, "Number of items."],
    timing: Annotated[
        Literal["concurrent", "sequential"],
        '"concurrent" if all are active at once, "sequential" if one after another.',
    ] = "concurrent",
) -> Result:
    """The failure rate of each of several items that share a goal equally."""
    checks.positive(count=count)
    active_at_once = float(count if timing == "concurrent" else 1)
    return allocation.weighted_rates(goal, np.ones(1), np.array([active_at_once]), 1.0)[0]


@worksheet_function(example="=ALLOC_CRITICALITY(0.002,{4;2;1},{2;1;2},4)", source="Notebook 6.3-4")
def ALLOC_CRITICALITY(
    goal: Goal,
    criticality: Annotated[Numbers, "Criticality factor of each item. Lower is more critical."],
    active_hours: ActiveHours,
    mission_hours: MissionHours,
) -> Result:
    """Failure rates per active hour, lowest for the most critical item."""
    return _weighted(goal, active_hours, mission_hours, criticality=criticality)


@worksheet_function(
    example="=ALLOC_COMPLEXITY(0.006,{4;2;3;1},{2;1;3;2},3)", source="Notebook 6.3-5"
)
def ALLOC_COMPLEXITY(
    goal: Goal,
    complexity: Annotated[Numbers, "Complexity of each item, in proportion to its failure rate."],
    active_hours: ActiveHours,
    mission_hours: MissionHours,
) -> Result:
    """Failure rates per active hour, in proportion to complexity."""
    return _weighted(goal, active_hours, mission_hours, complexity=complexity)


@worksheet_function(
    example="=ALLOC_ACHIEVABLE(0.18,{10200;20000;45000},{12200;20000;45000},{3;4;4},"
    "{0.2;0.2;0.4},250)",
    source="Notebook 6.3-6",
)
def ALLOC_ACHIEVABLE(
    goal: Goal,
    new_sloc: Annotated[Numbers, "Newly developed source lines of each CSCI."],
    total_sloc: Annotated[Numbers, "New and reused source lines of each CSCI."],
    mips: Annotated[Numbers, "Processor speed of each CSCI, or one for all, in MIPS."],
    utilization: Annotated[Numbers, "Execution time over system operating time, of each or all."],
    test_hours: Annotated[Numbers, "Hours of system test, of each CSCI or of all."],
    fault_density: FaultDensity = DEFAULT.FAULT_DENSITY,
    expansion: Expansion = DEFAULT.EXPANSION,
    reduction: Reduction = DEFAULT.REDUCTION,
    exposure: Exposure = DEFAULT.EXPOSURE,
    detail: Detail = False,
) -> Result:
    """Failure rates per system operating hour, in proportion to what each CSCI can reach in test.

    They sum to the goal. Divide one by its utilization for the rate per execution hour.
    """
    checks.same_length(new_sloc=new_sloc, total_sloc=total_sloc)
    mips, utilization, test_hours, fault_density, expansion, reduction, exposure = one_each(
        len(new_sloc),
        mips=mips,
        utilization=utilization,
        test_hours=test_hours,
        fault_density=fault_density,
        expansion=expansion,
        reduction=reduction,
        exposure=exposure,
    )
    checks.positive(utilization=utilization)
    model = musa.basic_model(
        new_sloc,
        total_sloc,
        fault_density=fault_density,
        mips=mips,
        expansion=expansion,
        reduction=reduction,
        exposure=exposure,
    )
    achievable = units.change_time_base(
        model.rate_after(test_hours * utilization),
        "execution",
        "operating",
        utilization=utilization,
    )
    checks.positive(**{"the rate that each CSCI reaches in test": achievable})
    rates = _concurrent(goal, np.asarray(achievable))
    if not detail:
        return rates
    header = ["Allocated rate", "Per execution hour", "Achievable rate", "Initial rate"]
    return [header, *np.broadcast(rates, rates / utilization, achievable, model.initial_rate)]


@worksheet_function(
    example="=ALLOC_PREDICTED(0.8,{0.5;0.9;0.2},{2;3;1},6)", source="Notebook 6.3-7"
)
def ALLOC_PREDICTED(
    goal: Goal,
    predicted: Predicted,
    active_hours: ActiveHours,
    mission_hours: MissionHours,
    detail: Detail = False,
) -> Result:
    """Failure rates per active hour, in proportion to the predictions.

    Rates below their predictions mean that the design is not expected to meet the goal. With
    `detail`, the margin says by how much: it is then negative.
    """
    rates = _weighted(goal, active_hours, mission_hours, predicted=predicted)
    if not detail:
        return rates
    header = ["Allocated rate", "Predicted rate", "Margin"]
    return [header, *zip(rates, predicted, 1 - predicted / rates, strict=True)]


@worksheet_function(example="=ALLOC_ARINC(0.9,{0.003;0.001;0.004},20)", source="MIL-HDBK-338B 6.3")
def ALLOC_ARINC(
    goal_reliability: ReliabilityGoal, predicted: Predicted, mission_hours: MissionHours
) -> Result:
    """Failure rates in proportion to the predictions, for items that are active throughout."""
    checks.positive(predicted=predicted, mission_hours=mission_hours)
    return _concurrent(_hazard(goal_reliability) / mission_hours, predicted)


@worksheet_function(
    example="=ALLOC_AGREE(0.95,{4;8;1;6},{1;0.8;1;0.9},{300;100;300;100})",
    source="MIL-HDBK-338B 6.3",
)
def ALLOC_AGREE(
    goal_reliability: ReliabilityGoal,
    modules: Annotated[Numbers, "Number of modules in each item."],
    importance: Annotated[Numbers, "Probability that each item's failure fails the system."],
    active_hours: ActiveHours,
) -> Result:
    """Failure rates per active hour by the AGREE method."""
    checks.same_length(modules=modules, importance=importance, active_hours=active_hours)
    return allocation.agree_rates(_hazard(goal_reliability), modules, importance, active_hours)


@worksheet_function(
    example="=ALLOC_FEASIBILITY(0.0001,{4,6,9,2;5,6,10,2})", source="MIL-HDBK-338B 6.3"
)
def ALLOC_FEASIBILITY(
    goal: Goal,
    ratings: Annotated[
        Matrix,
        "A row for each item: intricacy, state of the art, performance time and environment, each "
        "from 1 to 10.",
    ],
) -> Result:
    """Failure rates in proportion to the product of each item's ratings."""
    rows = ratings[: np.flatnonzero(ratings.any(axis=1)).max(initial=0) + 1]
    return _concurrent(
        goal, np.array([allocation.feasibility_weight(row) for row in rows.tolist()])
    )


@worksheet_function(
    example="=ALLOC_MINIMUM_EFFORT(0.6,{0.7;0.8;0.9;0.95})", source="MIL-HDBK-338B 6.3"
)
def ALLOC_MINIMUM_EFFORT(
    goal_reliability: ReliabilityGoal,
    present: Annotated[Numbers, "Present reliability of each item."],
) -> Result:
    """Reliabilities that meet the goal by raising only the weakest items, to one level."""
    checks.positive_fraction(present=present)
    hazards = allocation.minimum_effort(
        _hazard(goal_reliability), (-np.log(present)).tolist(), sum, floors=[0.0] * len(present)
    )
    return probability.reliability(np.array(hazards))


@worksheet_function(example="=ALLOC_REMAINDER(0.01,{0.002;0.001},0.1)", source="Notebook 6.1, 6.4")
def ALLOC_REMAINDER(
    goal: Goal,
    known: Annotated[Numbers | None, "Failure rates of the known items, per mission hour."] = None,
    margin: Annotated[float, "Share of the goal to hold in reserve, such as 10%."] = 0.0,
) -> Result:
    """What is left of a goal to allocate, after a reserve and the items of known rate."""
    rates = np.zeros(1) if known is None else known
    checks.not_negative(known=rates)
    return allocation.goal_left(allocation.with_reserve(goal, margin), float(rates.sum()))


@worksheet_function(example="=ALLOC_SEVERITY(0.01,{0.01;0.99})", source="Handbook 6.2.3")
def ALLOC_SEVERITY(
    goal: Annotated[float, "Failure rate or failure probability allocated to an item."],
    shares: Annotated[Numbers, "Share of each severity class. They sum to 1."],
) -> Result:
    """A goal split among severity classes."""
    checks.positive(goal=goal)
    checks.fraction(shares=shares)
    return goal * np.array(combination.whole_fractions(shares.tolist(), "the shares"))
