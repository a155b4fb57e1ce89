"""GROWTH_: reliability growth from a failure log, and estimates that need no failure times."""

import math
from typing import Annotated, Literal

import numpy as np

from xlrel.core import checks, fault_estimates, musa
from xlrel.core.growth import Estimate, GrowthFit, crow, failure_log, fit_log, trend
from xlrel.core.growth.compare import compare_models, estimate_growth, trend_tests
from xlrel.core.growth.exposure import fault_exposure_ratio
from xlrel.core.growth.fit import DEFAULT_CONFIDENCE
from xlrel.core.growth.planning import GrowthPlan
from xlrel.core.growth.prequential import U_GRID, prequential
from xlrel.core.growth.weighted import WEIGHTED, WeightedFit
from xlrel.errors import InputError, NoEstimateError
from xlrel.functions._arguments import Numbers
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._shapes import shown_bounds

Times = Annotated[
    Numbers, "Cumulative failure times in hours, in order. With counts, the ends of the intervals."
]
_Model = Literal[
    "musa-basic",
    "musa-okumoto",
    "crow-amsaa",
    "delayed-s",
    "inflection-s",
    "weibull",
    "jelinski-moranda",
    "geometric",
    "littlewood-verrall",
    "constant",
    "duane",
]
ModelName = Annotated[_Model, "The growth model."]
ModelOrWeighted = Annotated[
    Literal[_Model, "weighted"],
    "The growth model, or weighted: the estimate of a report, which weighs the models.",
]
Hardware = Annotated[bool, "TRUE to weigh the models of hardware, not those of software."]
EndTime = Annotated[float | None, "When the test ended. If omitted, at the last of the times."]
Counts = Annotated[Numbers | None, "Failures in each interval, for grouped data."]
At = Annotated[Numbers | None, "Cumulative times to evaluate at. If omitted, the end of the test."]
Confidence = Annotated[float, "Confidence of the two-sided bounds."]
WithBounds = Annotated[bool, "TRUE for a table with the confidence bounds."]

_LOG = "{5;40;43;175;389;712;747;795;1299;1478}"
_SOURCE = "Handbook 9.2"


def _fit(times: Numbers, model: str, end_time: float | None, counts: Numbers | None) -> GrowthFit:
    return fit_log(failure_log(times, end_time, counts), model)


def _estimate(
    times: Numbers, model: str, end_time: float | None, counts: Numbers | None, hardware: bool
) -> GrowthFit | WeightedFit:
    if model == WEIGHTED:
        return estimate_growth(times, end_time, counts, hardware=hardware)
    return _fit(times, model, end_time, counts)


def _title(fit: GrowthFit | WeightedFit) -> str:
    return fit.form.title if isinstance(fit, GrowthFit) else "the weighted estimate"


def _curve(name: str, times: Numbers, estimate: Estimate) -> Result:
    rows = np.broadcast(times, *map(np.asarray, estimate))
    return [["Time", name, "Lower", "Upper"], *map(shown_bounds, rows)]


def _when(at: Numbers | None, fit: GrowthFit | WeightedFit) -> Numbers:
    return np.array([fit.log.end]) if at is None else at


@worksheet_function(example=f'=GROWTH_FIT({_LOG},"crow-amsaa",1500)', source=_SOURCE)
def GROWTH_FIT(
    times: Times, model: ModelName = "musa-basic", end_time: EndTime = None, counts: Counts = None
) -> Result:
    """Fit a growth model: a table of its parameters, log-likelihood, AIC and BIC.

    For Crow-AMSAA on failure times it adds beta without its bias. Where no finite estimate exists,
    this and the other GROWTH_ functions give #NUM!.
    """
    fit = _fit(times, model, end_time, counts)
    rows = [*fit.parameters.items(), ("Log-likelihood", fit.log_likelihood)]
    rows += [("AIC", fit.aic), ("BIC", fit.bic)]
    if model == "crow-amsaa" and counts is None:
        rows.append(("Unbiased beta", crow.unbiased_beta(fit.log)))
    return [("Quantity", "Value"), *rows]


@worksheet_function(example=f'=GROWTH_RATE({_LOG},"crow-amsaa",1500)', source=_SOURCE)
def GROWTH_RATE(
    times: Times,
    model: ModelOrWeighted = "musa-basic",
    end_time: EndTime = None,
    counts: Counts = None,
    at: At = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    detail: WithBounds = False,
    hardware: Hardware = False,
) -> Result:
    """The failure rate that a growth model gives, at the end of the test or at other times."""
    checks.open_fraction(confidence=confidence)
    fit = _estimate(times, model, end_time, counts, hardware)
    if detail:
        return _curve("Rate", _when(at, fit), fit.intensity_bounds(_when(at, fit), confidence))
    return fit.present_rate if at is None else fit.intensity(at)


@worksheet_function(example=f'=GROWTH_MTBF({_LOG},"crow-amsaa",1500,,,0.9,TRUE)', source=_SOURCE)
def GROWTH_MTBF(
    times: Times,
    model: ModelOrWeighted = "musa-basic",
    end_time: EndTime = None,
    counts: Counts = None,
    at: At = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    detail: WithBounds = False,
    hardware: Hardware = False,
) -> Result:
    """The instantaneous MTBF of a growth model, at the end of the test or at other times."""
    checks.open_fraction(confidence=confidence)
    fit = _estimate(times, model, end_time, counts, hardware)
    if detail:
        rates = fit.intensity_bounds(_when(at, fit), confidence)
        return _curve("MTBF", _when(at, fit), rates.reciprocal())
    return 1 / (fit.present_rate if at is None else fit.intensity(at))


@worksheet_function(example=f'=GROWTH_FAILURES({_LOG},"musa-basic",1500,,3000)', source=_SOURCE)
def GROWTH_FAILURES(
    times: Times,
    model: ModelOrWeighted = "musa-basic",
    end_time: EndTime = None,
    counts: Counts = None,
    at: At = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    detail: WithBounds = False,
    hardware: Hardware = False,
) -> Result:
    """The failures that a growth model expects from the start of the test to the given times."""
    checks.open_fraction(confidence=confidence)
    fit = _estimate(times, model, end_time, counts, hardware)
    if detail:
        return _curve("Failures", _when(at, fit), fit.failure_bounds(_when(at, fit), confidence))
    return fit.expected_failures(fit.log.end if at is None else at)


@worksheet_function(example=f'=GROWTH_REMAINING({_LOG},"musa-basic",1500)', source=_SOURCE)
def GROWTH_REMAINING(
    times: Times,
    model: ModelOrWeighted = "musa-basic",
    end_time: EndTime = None,
    counts: Counts = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    detail: WithBounds = False,
    hardware: Hardware = False,
) -> Result:
    """The failures still to come, for a model that expects a finite number."""
    fit = _estimate(times, model, end_time, counts, hardware)
    left = fit.remaining_failures(confidence)
    if left is None:
        raise NoEstimateError(f"{_title(fit)} expects the failures never to end")
    return [["Remaining", "Lower", "Upper"], shown_bounds(left)] if detail else left.value


@worksheet_function(example=f'=GROWTH_TEST_NEEDED(0.002,{_LOG},"crow-amsaa",1500)', source=_SOURCE)
def GROWTH_TEST_NEEDED(
    goal: Annotated[float, "Failure rate to reach, per hour."],
    times: Times,
    model: ModelOrWeighted = "musa-basic",
    end_time: EndTime = None,
    counts: Counts = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    effort_per_hour: Annotated[float | None, "Staff hours for each hour of test."] = None,
    effort_per_failure: Annotated[float | None, "Staff hours to find and fix a failure."] = None,
    detail: Annotated[bool, "TRUE for hours, failures and effort, with their bounds."] = False,
    hardware: Hardware = False,
) -> Result:
    """The further test hours that bring the failure rate down to a goal."""
    checks.positive(goal=goal)
    fit = _estimate(times, model, end_time, counts, hardware)
    needed = fit.further_test(goal, confidence, effort_per_hour, effort_per_failure)
    if detail:
        named = zip(("Hours", "Failures", "Effort"), needed, strict=True)
        rows = ([name, *shown_bounds(estimate)] for name, estimate in named if estimate)
        return [["Further", "Estimate", "Lower", "Upper"], *rows]
    if needed.time.value == math.inf:
        raise NoEstimateError(f"by {_title(fit)} the rate never falls to the goal")
    return needed.time.value


@worksheet_function(example=f"=GROWTH_TREND({_LOG},1500)", source="MIL-HDBK-189")
def GROWTH_TREND(times: Times, end_time: EndTime = None, counts: Counts = None) -> Result:
    """The Laplace and MIL-HDBK-189 trend tests, with two-sided p-values and the trend at 10%."""
    log = failure_log(times, end_time, counts)
    tests = trend_tests(log) or (trend.laplace(log),)  # the second raises the reason for none
    rows = ([test.name, test.statistic, test.p_value, test.verdict] for test in tests)
    return [["Test", "Statistic", "p", "Verdict"], *rows]


@worksheet_function(example=f"=GROWTH_COMPARE({_LOG},1500)", source=_SOURCE)
def GROWTH_COMPARE(
    times: Times,
    end_time: EndTime = None,
    counts: Counts = None,
    hardware: Hardware = False,
) -> Result:
    """Every growth model on one log, and which to choose if a single model must be named."""
    log = failure_log(times, end_time, counts)
    log.require_failures()
    comparison = compare_models(log, hardware=hardware)
    rows: list[list[Result]] = [
        ["Model", "Present rate", "Log-likelihood", "AIC", "BIC", "Fit p", "Prequential", "Note"]
    ]
    for model, found in comparison.candidates.items():
        fit, score = found.fit, found.prequential and found.prequential.log_likelihood
        numbers = [fit.present_rate, fit.log_likelihood, fit.aic, fit.bic] if fit else [None] * 4
        judged = [
            found.goodness and found.goodness.p_value,
            "failed" if score == -math.inf else score,
        ]
        note = f"No estimate: {found.refusal}." if found.refusal else None
        if model == comparison.recommended:
            note = f"Recommended. {comparison.reason}"
        rows.append([model, *numbers, *judged, note])
    return rows


@worksheet_function(example=f"=GROWTH_WEIGHTS({_LOG},1500)", source=_SOURCE)
def GROWTH_WEIGHTS(
    times: Times, end_time: EndTime = None, counts: Counts = None, hardware: Hardware = False
) -> Result:
    """Each model's weight in the weighted estimate, and the present rate that it gives alone."""
    log = failure_log(times, end_time, counts)
    log.require_failures()
    weighed = compare_models(log, hardware=hardware).weighed
    return [
        ("Model", "Weight", "Present rate"),
        *((w.model, w.weight, w.present_rate) for w in weighed),
    ]


@worksheet_function(example=f'=GROWTH_U_PLOT({_LOG},"crow-amsaa",1500)', source=_SOURCE)
def GROWTH_U_PLOT(
    times: Times, model: ModelName = "musa-basic", end_time: EndTime = None, counts: Counts = None
) -> Result:
    """The points of a model's u-plot. A curve above the diagonal shows optimistic forecasts."""
    judged = prequential(_fit(times, model, end_time, counts).log, model)
    if judged is None:
        raise InputError("the log is too short to judge forecasts: it takes 10 rows or more")
    return [("u", "Share of forecasts"), *zip(U_GRID, judged.u_plot, strict=True)]


@worksheet_function(example="=GROWTH_PLAN(50,1000,0.23,{1000;5000;10000})", source="MIL-HDBK-189")
def GROWTH_PLAN(
    initial_mtbf: Annotated[float, "Mean MTBF over the first phase of test, hours."],
    first_phase: Annotated[float, "Test hours of the first phase."],
    growth_rate: Annotated[float, "Duane slope alpha, between 0 and 1."],
    at: Annotated[Numbers, "Cumulative test hours."],
    detail: Annotated[bool, "TRUE for a table with the planned failures too."] = False,
) -> Result:
    """The planned MTBF on the idealized growth curve."""
    plan = GrowthPlan(initial_mtbf, first_phase, growth_rate)
    if detail:
        return [("Time", "MTBF", "Failures"), *np.broadcast(at, plan.mtbf(at), plan.failures(at))]
    return plan.mtbf(at)


@worksheet_function(example="=GROWTH_PLAN_HOURS(50,1000,0.23,110)", source="MIL-HDBK-189")
def GROWTH_PLAN_HOURS(
    initial_mtbf: Annotated[float, "Mean MTBF over the first phase of test, hours."],
    first_phase: Annotated[float, "Test hours of the first phase."],
    growth_rate: Annotated[float, "Duane slope alpha, between 0 and 1."],
    goal_mtbf: Annotated[float, "MTBF to reach, hours."],
) -> Result:
    """The test hours in which the idealized growth curve reaches an MTBF."""
    return GrowthPlan(initial_mtbf, first_phase, growth_rate).time_to_reach(goal_mtbf)


@worksheet_function(example=f"=GROWTH_EXPOSURE({_LOG},20000,1500)", source="Notebook, equation 6.8")
def GROWTH_EXPOSURE(
    times: Annotated[Numbers, "Cumulative failure times in execution hours, or interval ends."],
    sloc: Annotated[float, "Source lines of the whole CSCI."],
    end_time: EndTime = None,
    counts: Counts = None,
    mips: Annotated[float, "Processor speed, million instructions a second."] = musa.MIPS,
    expansion: Annotated[float, "Object instructions for each source line."] = musa.EXPANSION,
    reduction: Annotated[float, "Fault reduction factor B."] = musa.REDUCTION,
) -> Result:
    """The fault exposure ratio K that a Musa basic fit implies, for use on the next project."""
    fit = _fit(times, "musa-basic", end_time, counts)
    return fault_exposure_ratio(fit, sloc, mips=mips, expansion=expansion, reduction=reduction)


@worksheet_function(example="=GROWTH_SEEDING(20,16,40)", source="Handbook 7.1 a")
def GROWTH_SEEDING(
    seeded: Annotated[int, "Faults put in on purpose."],
    seeded_found: Annotated[int, "Seeded faults that the test found."],
    inherent_found: Annotated[int, "Other faults that the same test found."],
    confidence: Annotated[float, "Confidence of the one-sided upper bound."] = DEFAULT_CONFIDENCE,
    detail: Annotated[bool, "TRUE for a table with the total and the upper bound."] = False,
) -> Result:
    """The inherent faults still in a CSCI, from the share of seeded faults found.

    It holds only if seeded faults are as hard to find as inherent ones.
    """
    left = fault_estimates.seeded_faults_left(seeded, seeded_found, inherent_found)
    bound = fault_estimates.seeded_faults_left_bound(
        seeded, seeded_found, inherent_found, confidence
    )
    table = [["Inherent faults", "Left", "Left at most"], [left + inherent_found, left, bound]]
    return table if detail else left


@worksheet_function(
    example="=GROWTH_INPUT_DOMAIN({900;300},{2;6},{0.98;0.02})", source="Handbook 7.1 b"
)
def GROWTH_INPUT_DOMAIN(
    runs: Annotated[Numbers, "Test runs drawn at random from each part of the input domain."],
    failures: Annotated[Numbers, "Runs that failed in each part."],
    profile: Annotated[
        Numbers | None, "Use of each part in service. If omitted, as tested."
    ] = None,
    confidence: Annotated[float, "Confidence of the one-sided upper bound."] = DEFAULT_CONFIDENCE,
    detail: Annotated[bool, "TRUE for a table with the reliability and the upper bound."] = False,
) -> Result:
    """The probability that one run fails in service, from test runs by part of the input domain."""
    use = runs if profile is None else profile
    chance = fault_estimates.run_failure_probability(runs, failures, use)
    bound = fault_estimates.run_failure_bound(runs, failures, use, confidence)
    table = [["Failure probability", "At most", "Reliability"], [chance, bound, 1 - chance]]
    return table if detail else chance
