"""The growth studies as JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xlrel.analysis.prediction.growth_study import Study
    from xlrel.analysis.prediction.measured import Measured
    from xlrel.core.growth import Estimate
    from xlrel.core.growth.candidates import Candidate


def study_json(study: Study) -> dict[str, Any]:
    record, further, crow, plan = study.record, study.further, study.crow, study.plan_status
    return {
        "data": "times" if record.counts is None else "counts",
        "failures": study.failures,
        "failures_left_out": record.left_out,
        "end_time": record.end,
        "units": record.units,
        "from_calendar": record.on_calendar,
        "stages": [stage._asdict() for stage in study.stages],
        "trend": [
            {"test": t.name, "statistic": t.statistic, "p_value": t.p_value, "verdict": t.verdict}
            for t in study.comparison.trends
        ],
        "models": [_candidate(candidate) for candidate in study.comparison.candidates.values()],
        "recommended": study.comparison.recommended,
        "reason": study.comparison.reason,
        "model": study.fit.model,
        "estimate": "weighted" if study.is_weighted else "named",
        "weights": [
            {"model": w.model, "weight": w.weight, "present_rate": w.present_rate}
            for w in study.weighed
        ],
        "dispersion": study.comparison.weighted.dispersion,
        "confidence": study.confidence,
        "present_rate": _estimate(study.rate),
        "steady_rate": _estimate(study.steady_rate),
        "mtbf": _estimate(study.mtbf),
        "remaining_failures": _estimate(study.remaining),
        "crow_amsaa": crow and crow._asdict() | {"beta": _estimate(crow.beta)},
        "target_rate": study.target_rate,
        "further_test": further
        and {"reachable": study.is_reachable}
        | {name: _estimate(estimate) for name, estimate in further._asdict().items()},
        "failure_free_time": study.failure_free_time,
        "plan": plan and plan._asdict(),
    }


def _estimate(estimate: Estimate | None) -> dict[str, Any] | None:
    return None if estimate is None else estimate._asdict()


def _candidate(candidate: Candidate) -> dict[str, Any]:
    fit, goodness, forecasts = candidate.fit, candidate.goodness, candidate.prequential
    figures = ("parameters", "log_likelihood", "aic", "bic", "present_rate")
    return {
        "model": candidate.model,
        "no_estimate": candidate.refusal,
        **{name: getattr(fit, name, None) for name in figures},
        "goodness_of_fit": goodness
        and {"test": goodness.name, "statistic": goodness.statistic, "p_value": goodness.p_value},
        "prequential": forecasts
        and {name: value for name, value in forecasts._asdict().items() if name != "u_plot"},
    }


def measured_json(measured: Measured) -> dict[str, Any]:
    return {
        "item": measured.item.id,
        "rate_used": measured.rate_used if measured.item.is_leaf else None,
        **study_json(measured.study),
        "further_clock_hours": measured.further_clock_hours,
        "fault_exposure_ratio": measured.exposure_ratio,
    }
