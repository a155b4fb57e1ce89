"""The result sheet of reliability growth."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from xlrel.analysis.prediction.measured import Measured
from xlrel.analysis.results import Results
from xlrel.core.growth.compare import Weighed
from xlrel.report.bases import UNTOLD, can_foresee, mtbf
from xlrel.report.numbers import LEAST_RATE
from xlrel.report.result_tables.columns import (
    CHARTED_ITEMS,
    COUNT,
    DECIMAL,
    HOURS,
    P_VALUE,
    SHARE,
    TEXT,
    Column,
    Plot,
    RateUnit,
    block,
)
from xlrel.report.result_tables.tables import Block


def growth(results: Results, unit: RateUnit) -> list[Block]:
    studied = results.growth.items if results.growth else ()

    def of_study(get: Callable[[Any], Any]) -> Callable[[Measured], Any]:
        return lambda measured: get(measured.study)

    def ahead(figure: str, end: str) -> Callable[[Measured], Any]:
        def get(study: Any) -> Any:
            value = getattr(getattr(study.further, figure), end, None)
            is_told = value is None or can_foresee(study, getattr(study.further.time, end))
            return value if is_told else UNTOLD

        return of_study(get)

    item: Column[Measured] = Column("Item", TEXT, lambda measured: measured.item.id)
    present = [
        item,
        Column("Model", TEXT, of_study(lambda s: s.title[0].upper() + s.title[1:])),
        Column("Failures", COUNT, of_study(lambda s: s.failures)),
        Column(
            "Failures since the last change",
            COUNT,
            of_study(lambda s: s.stages[-1].failures if s.record.changes else None),
        ),
        Column("Test (h)", HOURS, of_study(lambda s: s.record.end)),
        unit.modelled("Present rate", of_study(lambda s: s.rate.value)),
        unit.modelled("Lower bound", of_study(lambda s: s.rate.lower)),
        unit.column("Upper bound", of_study(lambda s: s.rate.upper)),
        Column("Confidence", SHARE, of_study(lambda s: s.confidence)),
        Column(
            "Present MTBF (h)",
            HOURS,
            of_study(lambda s: s.mtbf.value if s.rate.value >= LEAST_RATE else UNTOLD),
        ),
        Column("Failures left", DECIMAL, of_study(lambda s: s.remaining and s.remaining.value)),
        Column(
            "Against the plan", TEXT, of_study(lambda s: s.plan_status and s.plan_status.verdict)
        ),
    ]
    further = [
        item,
        unit.column("Allocated rate", of_study(lambda s: s.target_rate)),
        Column("Allocated MTBF (h)", HOURS, of_study(lambda s: mtbf(s.target_rate))),
        Column("Further test (h)", HOURS, ahead("time", "value")),
        Column("Lower bound (h)", HOURS, ahead("time", "lower")),
        Column("Upper bound (h)", HOURS, ahead("time", "upper")),
        Column("Failures in that test", DECIMAL, ahead("failures", "value")),
        Column("Effort (staff h)", DECIMAL, ahead("effort", "value")),
    ]
    hours = "Rates and hours are of one unit's operating or execution time."
    untold = (
        "Where the hours are not known, they lie too far ahead for this log to tell: test alone "
        "may never reach the allocation."
    )
    aimed = [measured for measured in studied if measured.study.further]
    is_untold = any(ahead("time", end)(m) == UNTOLD for m in aimed for end in ("value", "upper"))
    return [
        *block("Measured rates", studied, present, hours),
        *block("To reach the allocation", aimed, further, untold * is_untold),
        *_models(studied, unit),
        *(made for measured in studied[:CHARTED_ITEMS] for made in _curves(measured, unit)),
    ]


def _models(studied: tuple[Measured, ...], unit: RateUnit) -> list[Block]:
    def of_fit(name: str) -> Callable[[Any], Any]:
        return lambda row: getattr(row[1].fit, name, None)

    models: list[Column[tuple[Measured, Any]]] = [
        Column("Item", TEXT, lambda row: row[0].item.id),
        Column("Model", TEXT, lambda row: row[1].title),
        Column("Used", TEXT, lambda row: row[1].model in row[0].study.models_used),
        unit.modelled("Present rate", of_fit("present_rate")),
        Column("Log-likelihood", "0.00", of_fit("log_likelihood")),
        Column("AIC", "0.00", of_fit("aic")),
        Column("BIC", "0.00", of_fit("bic")),
        Column("Fit p-value", P_VALUE, lambda row: row[1].goodness and row[1].goodness.p_value),
        Column("Why no estimate", TEXT, lambda row: row[1].refusal),
    ]
    trends: list[Column[tuple[Measured, Any]]] = [
        Column("Item", TEXT, lambda row: row[0].item.id),
        Column("Test", TEXT, lambda row: row[1].name),
        Column("Statistic", "0.00", lambda row: row[1].statistic),
        Column("p-value", P_VALUE, lambda row: row[1].p_value),
        Column("Trend", TEXT, lambda row: row[1].verdict),
    ]
    weights: list[Column[tuple[Measured, Weighed]]] = [
        Column("Item", TEXT, lambda row: row[0].item.id),
        Column("Model", TEXT, lambda row: row[1].title),
        Column("Weight", SHARE, lambda row: row[1].weight),
        unit.modelled("Present rate", lambda row: row[1].present_rate),
    ]
    weighed = ((m, one) for m in studied if m.study.is_weighted for one in m.study.weighed)
    candidates = ((m, one) for m in studied for one in m.study.comparison.candidates.values())
    return [
        *block("Trend", ((m, test) for m in studied for test in m.study.comparison.trends), trends),
        *block("Models weighed", weighed, weights, "Each rate is that of the model on its own."),
        *block("Models compared", candidates, models),
    ]


def _curves(measured: Measured, unit: RateUnit) -> list[Block]:
    curves, name = measured.study.curves, measured.item.id

    def along(values: Any) -> Callable[[int], Any]:
        return lambda point: None if values is None else values[point]

    def rate_along(values: Any) -> Callable[[int], Any]:
        return lambda point: None if values is None or values[point] < LEAST_RATE else values[point]

    seen = [
        Column("Test hours", HOURS, along(curves.seen_times)),
        Column("Failures so far", COUNT, along(curves.seen_failures)),
    ]
    fitted = [
        Column("Test hours", HOURS, along(curves.times)),
        unit.column("Fitted rate", rate_along(curves.rate.value)),
        unit.column("Lower bound", rate_along(curves.rate.lower)),
        unit.column("Upper bound", rate_along(curves.rate.upper)),
    ]
    counts = Plot("scatter", ["Failures"], "Failures so far")
    rates = Plot("scatter", ["Fitted", "Lower", "Upper"], f"Failure rate ({unit.name})", log=True)
    return [
        *block(f"Failures of {name}", range(len(curves.seen_times)), seen, plot=counts),
        *block(f"Fitted rate of {name}", range(len(curves.times)), fitted, plot=rates),
    ]
