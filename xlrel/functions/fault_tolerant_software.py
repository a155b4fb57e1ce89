"""NVP_, RB_ and NSCP_: N-version programming, recovery blocks and self-checking pairs."""

import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Literal

import numpy as np

from xlrel.core import checks, cut_set_rule, fault_tolerance, musa
from xlrel.core.checks import Array, Real
from xlrel.core.fault_tolerance import RecoveryForm
from xlrel.core.least_effort import least_effort
from xlrel.core.probability import hazard_of, unreliability
from xlrel.errors import InputError
from xlrel.functions._arguments import Numbers, one_each
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._musa_arguments import Detail
from xlrel.functions._probabilities import Goal, hazards_of

Versions = Annotated[Numbers, "Failure probability of each version, in order."]
VersionSizes = Annotated[Numbers, "Size of each version, in order. Only the ratios matter."]
Required = Annotated[int | None, "How many versions must agree. Omitted: a majority."]
Coincident = Annotated[
    float, "Beta factor: the share of the best version's failures that strike all."
]
Form = Annotated[
    RecoveryForm, "standard: a failed test judges wrongly. singh: a failed test rejects."
]
Model = Annotated[
    Literal["musa-basic", "musa-okumoto", "cut-set"],
    "The model whose test time is made least, or Singh's cut-set rule.",
]
Lowest = Annotated[
    Numbers | None, "Lowest failure probability, for all or for each. Omitted: 0.001."
]
Highest = Annotated[
    Numbers | None, "Highest failure probability, for all or for each. Omitted: 0.999."
]

# Singh 4.1.1 and 4.2.
_LOWEST, _HIGHEST = 0.001, 0.999
_REDUCTION = musa.CMM_LEVELS["1"].reduction

_OF_ALLOCATION = """

The search is global and repeatable. As in the paper, a failure probability stands for the rate in
the test-time equations. A value of 0.999 means that the cheapest plan leaves that CSCI untested,
so the redundancy is nominal: lower `highest` to forbid it. `detail` says so in a note, and gives
the test hours, which hold if the sizes are source lines."""


def _allocating(body: Callable[..., Result]) -> Callable[..., Result]:
    """Add the notes that the three allocations share."""
    body.__doc__ = inspect.cleandoc(body.__doc__ or "") + _OF_ALLOCATION
    return body


@worksheet_function(example="=NVP_PROBABILITY(0.0075,{0.08;0.08;0.08})", source="Singh 4.2")
def NVP_PROBABILITY(
    voter: Annotated[float, "Failure probability of the voter."],
    versions: Versions,
    required: Required = None,
    coincident: Coincident = 0.0,
) -> Result:
    """The failure probability of N-version software with a voter."""
    (of_voter,), of_versions = hazards_of(voter=voter), hazards_of(versions=versions)
    return unreliability(fault_tolerance.n_version(of_versions, of_voter, required, coincident))


@worksheet_function(example="=NVP_ALLOC(0.03,2,{10;12;14})", source="Singh 4.2")
@_allocating
def NVP_ALLOC(
    goal_probability: Goal,
    voter_size: Annotated[float, "Size of the voter, in the unit of the versions' sizes."],
    version_sizes: VersionSizes,
    required: Required = None,
    model: Model = "musa-basic",
    lowest: Lowest = None,
    highest: Highest = None,
    coincident: Coincident = 0.0,
    detail: Detail = False,
) -> Result:
    """The failure probabilities that meet a goal with the least test: the voter's, then each
    version's."""
    checks.positive(voter_size=voter_size, version_sizes=version_sizes)
    return _allocate(
        goal_probability,
        {"Voter": voter_size} | _numbered("Version", version_sizes),
        lambda h: fault_tolerance.n_version(h[1:], h[0], required, coincident),
        model,
        (lowest, highest),
        detail,
    )


@worksheet_function(example="=RB_PROBABILITY({0.1;0.2},{0.01;0.02})", source="Singh 4.3")
def RB_PROBABILITY(
    versions: Versions,
    tests: Annotated[Numbers, "Failure probability of each acceptance test, or of one for all."],
    form: Form = "standard",
    coincident: Coincident = 0.0,
) -> Result:
    """The failure probability of a recovery block of any length."""
    hazards = hazards_of(versions=versions), hazards_of(tests=tests)
    return unreliability(fault_tolerance.recovery_block(*hazards, form, coincident))


@worksheet_function(example='=RB_ALLOC(0.03,{10;10},{2;2},"musa-okumoto")', source="Singh 4.3")
@_allocating
def RB_ALLOC(
    goal_probability: Goal,
    version_sizes: VersionSizes,
    test_sizes: Annotated[Numbers, "Size of each acceptance test, or of one for all."],
    model: Model = "musa-basic",
    form: Form = "standard",
    lowest: Lowest = None,
    highest: Highest = None,
    coincident: Coincident = 0.0,
    detail: Detail = False,
) -> Result:
    """The failure probabilities that meet a goal with the least test: each version's, then each
    acceptance test's."""
    checks.positive(version_sizes=version_sizes, test_sizes=test_sizes)
    count = len(version_sizes)
    return _allocate(
        goal_probability,
        _numbered("Version", version_sizes) | _numbered("Test", test_sizes),
        lambda h: fault_tolerance.recovery_block(h[:count], h[count:], form, coincident),
        model,
        (lowest, highest),
        detail,
    )


@worksheet_function(example="=NSCP_PROBABILITY({0.05;0.05;0.05;0.05},0.001)", source="Singh 4.4")
def NSCP_PROBABILITY(
    versions: Annotated[Numbers, "Failure probability of each version. Neighbours form a pair."],
    comparators: Annotated[Numbers, "Failure probability of each comparator, or of one for all."],
    voter: Annotated[float, "Failure probability of the voter that chooses a pair."] = 0.0,
    coincident: Coincident = 0.0,
) -> Result:
    """The failure probability of versions that run in self-checking pairs."""
    hazards = hazards_of(versions=versions), hazards_of(comparators=comparators)
    (of_voter,) = hazards_of(voter=voter)
    return unreliability(fault_tolerance.self_checking(*hazards, of_voter, coincident))


@worksheet_function(
    example='=NSCP_ALLOC(0.03,{10;10;12;12},{2;2},1,"musa-okumoto")', source="Singh 4.4"
)
@_allocating
def NSCP_ALLOC(
    goal_probability: Goal,
    version_sizes: VersionSizes,
    comparator_sizes: Annotated[Numbers, "Size of each pair's comparator, or of one for all."],
    voter_size: Annotated[float | None, "Size of the voter that chooses a pair, if any."] = None,
    model: Model = "musa-basic",
    lowest: Lowest = None,
    highest: Highest = None,
    coincident: Coincident = 0.0,
    detail: Detail = False,
) -> Result:
    """The failure probabilities that meet a goal with the least test: each version's, then each
    comparator's, then the voter's."""
    checks.positive(version_sizes=version_sizes, comparator_sizes=comparator_sizes)
    sizes = _numbered("Version", version_sizes) | _numbered("Comparator", comparator_sizes)
    count, end = len(version_sizes), len(sizes)
    if voter_size is not None:
        checks.positive(voter_size=voter_size)
        sizes["Voter"] = voter_size
    return _allocate(
        goal_probability,
        sizes,
        lambda h: fault_tolerance.self_checking(h[:count], h[count:end], sum(h[end:]), coincident),
        model,
        (lowest, highest),
        detail,
    )


def _numbered(name: str, sizes: Array) -> dict[str, float]:
    return {f"{name} {number}": size for number, size in enumerate(sizes, 1)}


def _allocate(
    goal: float,
    sizes: dict[str, float],
    hazard: Callable[[Sequence[Real]], Real],
    model: str,
    bounds: tuple[Numbers | None, Numbers | None],
    detail: bool,
) -> Result:
    checks.open_fraction(goal_probability=goal)
    lowest, highest = one_each(
        len(sizes),
        lowest=np.array([_LOWEST]) if bounds[0] is None else bounds[0],
        highest=np.array([_HIGHEST]) if bounds[1] is None else bounds[1],
    )
    checks.open_fraction(lowest=lowest, highest=highest)
    program = _program(np.array(list(sizes.values()))[:, None], model)

    def load(probabilities: Array) -> Array:
        return np.asarray(hazard(list(hazard_of(probabilities))) / hazard_of(goal))

    if model == "cut-set":
        if any(bound is not None for bound in bounds):
            raise InputError("the cut-set rule takes no bounds")
        found = np.array(cut_set_rule.of_structure(len(sizes), hazard).allocate(goal))
        if load(found) > 1 + 1e-12:
            raise InputError("the cut-set rule ignores common-cause failures, and misses this goal")
    else:
        found = least_effort(load, lambda q: np.sum(program.hours_to_reach(q), 0), lowest, highest)
    if not detail:
        return found
    notes = np.select(
        [found >= _HIGHEST, found == highest, found == lowest],
        ["Left untested: the redundancy is nominal", "On its upper bound", "On its lower bound"],
        "",
    )
    hours = np.ravel(program.hours_to_reach(found[:, None]))
    rows = zip(sizes, found, hours, notes, strict=True)
    return [("Program", "Failure probability", "Test hours", "Note"), *rows]


def _program(sloc: Array, model: str) -> musa.ExecutionTimeModel:
    basic = musa.basic_model(sloc, sloc, reduction=_REDUCTION)
    if model != "musa-okumoto":
        return basic
    least = musa.least_fault_density(musa.FAULT_DENSITY)
    return musa.LogarithmicModel(basic.initial_rate, musa.inherent_faults(sloc, least))
