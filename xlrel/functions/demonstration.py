"""DEMO_: tests that demonstrate an MTBF."""

from typing import Annotated, Any, Literal

import numpy as np

from xlrel.core import checks, decision_table, demonstration
from xlrel.core.checks import Array
from xlrel.core.demonstration import FixedPlan, Risks, SequentialPlan
from xlrel.errors import InputError
from xlrel.functions._arguments import Grid, Numbers, number
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._shapes import rows_named

LowerMtbf = Annotated[float, "Lower test MTBF, hours: the one that should be rejected."]
Ratio = Annotated[float, "Discrimination ratio: the upper test MTBF over the lower."]
ProducerRisk = Annotated[float, "Chance of rejecting at the upper test MTBF."]
ConsumerRisk = Annotated[float, "Chance of accepting at the lower test MTBF."]
Confidence = Annotated[float, "One-sided confidence."]
Hours = Annotated[float, "Test hours so far."]
Times = Annotated[Numbers | None, "Cumulative hours at each failure so far."]
Table = Annotated[
    Grid, "The contract's plan. Three columns: failures from 0, reject at or before, accept at."
]
TableUnit = Annotated[
    Literal["hours", "multiples"],
    'The unit of the table: "hours", or "multiples" of the lower test MTBF.',
]

_SOURCE = "Handbook 10; MIL-HDBK-781"
_COMPUTED = "Handbook 10; Wald's sequential test, computed and not from MIL-HDBK-781's tables"
_TABLE = '{0,"N/A",2.8;1,"N/A",4.2;2,0.7,5.6;3,2.1,5.6;4,5.6,"N/A"},"multiples"'


@worksheet_function(example="=DEMO_HOURS(1000,0.9)", source=_SOURCE)
def DEMO_HOURS(
    mtbf: Annotated[float, "MTBF to demonstrate, hours."],
    confidence: Confidence,
    failures: Annotated[int, "Failures allowed."] = 0,
) -> Result:
    """The test hours that demonstrate an MTBF: free of failure, unless some are allowed."""
    return demonstration.time_to_demonstrate(mtbf, confidence, failures)


@worksheet_function(example="=DEMO_MTBF(5000,2,0.9)", source=_SOURCE)
def DEMO_MTBF(
    hours: Annotated[float, "Test hours, added up over all units."],
    failures: Annotated[int, "Failures seen."],
    confidence: Confidence,
    ended_at_failure: Annotated[bool, "TRUE if the test stopped at its last failure."] = False,
) -> Result:
    """The MTBF that a test has shown: its lower confidence bound, for a constant failure rate."""
    checks.positive(hours=hours)
    return demonstration.demonstrated_mtbf(
        hours, failures, confidence, ends_at_failure=ended_at_failure
    )


@worksheet_function(example="=DEMO_FIXED(1000,3,0.1,0.1)", source=_SOURCE)
def DEMO_FIXED(
    lower_mtbf: LowerMtbf, ratio: Ratio, producer_risk: ProducerRisk, consumer_risk: ConsumerRisk
) -> Result:
    """The shortest fixed-length test that keeps within both risks, with its true risks."""
    checks.positive(lower_mtbf=lower_mtbf)
    plan = demonstration.fixed_plan(ratio, Risks(producer_risk, consumer_risk))
    return [
        ["Hours", "Accept at most", "Producer's risk", "Consumer's risk"],
        [plan.duration * lower_mtbf, plan.accept_at_most, *demonstration.fixed_risks(plan, ratio)],
    ]


@worksheet_function(example="=DEMO_RISKS(1000,3,9300,5)", source=_SOURCE)
def DEMO_RISKS(
    lower_mtbf: LowerMtbf,
    ratio: Ratio,
    hours: Annotated[float, "Length of the test, added up over all units."],
    accept_at_most: Annotated[int, "Most failures with which the test is passed."],
) -> Result:
    """The true risks of a fixed-length test: the producer's, and below it the consumer's."""
    checks.positive(lower_mtbf=lower_mtbf, hours=hours)
    return demonstration.fixed_risks(FixedPlan(hours / lower_mtbf, accept_at_most), ratio)


@worksheet_function(example="=DEMO_SEQUENTIAL(1000,2,0.1,0.1)", source=_COMPUTED)
def DEMO_SEQUENTIAL(
    lower_mtbf: LowerMtbf, ratio: Ratio, producer_risk: ProducerRisk, consumer_risk: ConsumerRisk
) -> Result:
    """A truncated sequential test: for each count of failures, the hours that reject or accept.
    The plan is computed, and differs from the tables of MIL-HDBK-781.

    Where a contract names a plan, give its table to DEMO_TABLE_RISKS and DEMO_TABLE_DECISION.
    """
    checks.positive(lower_mtbf=lower_mtbf)
    plan = demonstration.sequential_plan(ratio, Risks(producer_risk, consumer_risk))
    rows = decision_table.rows_of(plan.times(lower_mtbf))
    return [("Failures", "Reject before", "Accept at"), *rows]


@worksheet_function(example="=DEMO_SEQUENTIAL_RISKS(1000,2,0.1,0.1)", source=_COMPUTED)
def DEMO_SEQUENTIAL_RISKS(
    lower_mtbf: LowerMtbf, ratio: Ratio, producer_risk: ProducerRisk, consumer_risk: ConsumerRisk
) -> Result:
    """The true risks of the DEMO_SEQUENTIAL test, and its mean hours to a decision.
    They are not those of a MIL-HDBK-781 table: for one of those, use DEMO_TABLE_RISKS.

    Truncation moves the risks away from those asked for, often upward.
    """
    checks.positive(lower_mtbf=lower_mtbf)
    plan = demonstration.sequential_plan(ratio, Risks(producer_risk, consumer_risk))
    return _risks(plan, lower_mtbf, ratio)


def _risks(plan: SequentialPlan, lower_mtbf: float, ratio: float) -> Result:
    upper, lower = demonstration.sequential_outcomes(plan, ratio)
    return [
        ["Risk", "True value", "At MTBF", "Mean hours"],
        ["Producer's", 1 - upper.acceptance, ratio * lower_mtbf, upper.mean_duration * lower_mtbf],
        ["Consumer's", lower.acceptance, lower_mtbf, lower.mean_duration * lower_mtbf],
    ]


@worksheet_function(example="=DEMO_DECISION(1000,2,0.1,0.1,7500,{900;4100})", source=_COMPUTED)
def DEMO_DECISION(
    lower_mtbf: LowerMtbf,
    ratio: Ratio,
    producer_risk: ProducerRisk,
    consumer_risk: ConsumerRisk,
    hours: Hours,
    times: Times = None,
) -> Result:
    """Where the DEMO_SEQUENTIAL test stands: "accept", "reject" or "continue". A MIL-HDBK-781
    table can decide otherwise: for a contract's plan, use DEMO_TABLE_DECISION.
    """
    checks.positive(lower_mtbf=lower_mtbf)
    failed = _failure_times(times, hours) / lower_mtbf
    plan = demonstration.sequential_plan(ratio, Risks(producer_risk, consumer_risk))
    return demonstration.sequential_standing(plan, failed, hours / lower_mtbf).decision.value


def _failure_times(times: Numbers | None, hours: float) -> Array:
    failed = np.sort([] if times is None else times)
    checks.not_negative(hours=hours, times=failed)
    if (failed > hours).any():
        raise InputError(f"hours {hours:g} is before the last failure, at {failed[-1]:g}")
    return failed


@worksheet_function(example=f"=DEMO_TABLE_RISKS(1000,2,{_TABLE})", source="Handbook 10")
def DEMO_TABLE_RISKS(lower_mtbf: LowerMtbf, ratio: Ratio, table: Table, unit: TableUnit) -> Result:
    """The true risks of a contract's own accept and reject table, and its mean hours to a decision.

    The table may have a header. Leave a cell blank, or write N/A, where a count has no such time.
    The last row is the count that always rejects. The example's table is invented.
    """
    return _risks(_table_plan(table, unit, lower_mtbf), lower_mtbf, ratio)


@worksheet_function(
    example=f"=DEMO_TABLE_DECISION(1000,{_TABLE},4500,{{900;4100}})", source="Handbook 10"
)
def DEMO_TABLE_DECISION(
    lower_mtbf: LowerMtbf,
    table: Table,
    unit: TableUnit,
    hours: Hours,
    times: Times = None,
    detail: Annotated[
        bool, "TRUE for a table with the hours and failures at the decision."
    ] = False,
) -> Result:
    """Where a test stands by a contract's own table: "accept", "reject" or "continue".

    The first decision is final. While the test continues, the detail gives the hours at which it
    will be accepted if nothing more fails. The table is as for DEMO_TABLE_RISKS.
    """
    plan = _table_plan(table, unit, lower_mtbf)
    failed = _failure_times(times, hours) / lower_mtbf
    decision, time, failures = decision_table.standing(plan, failed, hours / lower_mtbf)
    if not detail:
        return decision.value
    return [["Decision", "Hours", "Failures"], [decision.value, time * lower_mtbf, failures]]


def _table_plan(table: Grid, unit: str, lower_mtbf: float) -> SequentialPlan:
    checks.positive(lower_mtbf=lower_mtbf)
    if len(table[0]) != 3:
        raise InputError("table needs three columns: failures, reject and accept")
    headers = int(isinstance(table[0][0], str) and len(table) > 1)
    accept_is_first = headers and "accept" in str(table[0][1]).casefold()
    rows = []
    for position, (failures, *times) in enumerate(table[headers:], headers + 1):
        where = f"table, row {position}"
        reject, accept = (_time(where, cell) for cell in times[:: -1 if accept_is_first else 1])
        count = -1 if failures is None else number(where, failures)
        rows.append(decision_table.DecisionRow(count, reject, accept))
    with rows_named("table", headers):
        plan = decision_table.plan_of(rows)
    return plan.times(1 / lower_mtbf) if unit == "hours" else plan


def _time(where: str, cell: Any) -> float | None:
    if cell is None or str(cell).strip().casefold() in decision_table.NOT_APPLICABLE:
        return None
    return number(where, cell)
