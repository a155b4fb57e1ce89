"""What to do: the ways to meet each missed requirement, the slack, and what time will bring."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.review import maturity
from xlrel.analysis.review.further_test import MOST_HOURS, FurtherTest
from xlrel.analysis.review.maturity import RareCode
from xlrel.analysis.review.outcome import Gap, RequirementReview, ReviewResults
from xlrel.analysis.review.reallocation import Reallocated
from xlrel.analysis.review.remedies import Edit, Remedy
from xlrel.model.inputs import Unit
from xlrel.model.system import Measure
from xlrel.report import numbers
from xlrel.report.axes import Axis
from xlrel.report.bases import has_operating_rate
from xlrel.report.charts import Bars, Rule, bar_chart
from xlrel.report.contents import Report
from xlrel.report.part_words import change_in_words
from xlrel.report.review_words import in_measure, rounded, typed

ORDER = 90

_MOST_ROWS = 12
_MOST_GAPS = 5
_SAME = 0.005  # a share by which two rates differ too little to matter
_MOST_COLUMNS = 4  # of requirements beside the milestones


class Change(NamedTuple):
    """A remedy in words."""

    item: str
    rate: str
    needed: str
    reduction: str
    edits: str


class Way(NamedTuple):
    """How one missed requirement could be met."""

    id: str
    is_of_repair: bool  # an MTTR, which only shorter times to restore can meet
    excess: float  # the failures that count, over those allowed, less 1
    remedies: list[Change]
    remedy_count: int
    unable: Sequence[str]
    plan: list[list[str]]
    plan_count: int
    plan_hours: str
    alone: list[str]
    not_alone: Sequence[str]
    first_met: str | None
    part_changes: list[list[str]]


@dataclass(frozen=True)
class Advice:
    ways: list[Way]
    way_count: int
    reallocation: Sequence[Reallocated]
    reallocation_count: int
    has_two_predictions: bool  # the allocation and the re-allocation are for different times
    givers: list[str]
    takers: list[str]
    short_of: list[str]  # the requirements that allow less than is predicted
    stage_header: list[str]
    stages: list[list[str]]
    first_met: list[str]
    stage_chart: Markup | None
    rare_code: Sequence[RareCode]
    rare_count: int
    rare_share: float = maturity.RARE_SHARE
    little_test: float = maturity.LITTLE_TEST
    most_hours: float = MOST_HOURS


def prepare(report: Report) -> Advice | None:
    if (review := report.results.review) is None:
        return None
    by_margin, rows = review.by_margin, review.reallocation
    # An allocation that follows the predictions already would only be printed twice.
    if len(rows) < 2 or all(
        math.isclose(r.reallocated or 0, r.allocated or -1, rel_tol=_SAME) for r in rows
    ):
        rows = ()
    is_cut = not report.list_all and len(rows) > 2 * _MOST_ROWS
    shown = by_margin[:_MOST_COLUMNS]
    return Advice(
        ways(report),
        sum(own.gap is not None for own in by_margin),
        rows[:_MOST_ROWS] + rows[-_MOST_ROWS:] if is_cut else rows,
        len(rows),
        any(
            not math.isclose(row.predicted, compared.base_rate)
            for row in rows
            if (compared := report.results.items[row.item].compared)
        ),
        [row.item for row in rows if (row.slack or 0) > 0],
        [row.item for row in reversed(rows) if (row.slack or 0) < 0],
        sorted({r.requirement for r in rows if r.is_short}),
        ["Milestone", "Test done", "Mission reliability", *(_title(report, own) for own in shown)],
        _stages(report, review, shown),
        _first_met(review) if review.stages else [],
        _stage_chart(review, shown),
        report.first(review.rare_code, _MOST_ROWS),
        len(review.rare_code),
    )


def ways(report: Report) -> list[Way]:
    """The worst miss first."""
    review = report.results.review
    missed = [(own, own.gap) for own in review.by_margin if own.gap] if review else []
    return [_way(report, own, gap) for own, gap in report.first(missed, _MOST_GAPS)]


def _way(report: Report, found: RequirementReview, gap: Gap) -> Way:
    test = gap.test
    return Way(
        found.limit.requirement.id,
        found.limit.requirement.measure is Measure.MTTR,
        found.hazard / found.limit.allowed - 1,
        [_remedy(report, remedy) for remedy in report.first(gap.remedies, _MOST_ROWS)],
        len(gap.remedies),
        gap.unable,
        [_test(report, own) for own in report.first(test.plan, _MOST_ROWS)],
        len(test.plan),
        _hours(sum(own.hours for own in test.plan)),
        [f"{_hours(own.hours)} for {own.item}" for own in test.alone],
        test.not_alone,
        found.first_met,
        [
            [
                change_in_words(change),
                in_measure(found.limit, change.hazard, report.rate),
                "Met" if change.met else "Not met",
                str(change.cell or ""),
            ]
            for change in report.first(gap.part_changes, _MOST_ROWS)
        ],
    )


def _hours(hours: float) -> str:
    return numbers.short(rounded(hours, up=True))


def _edit(report: Report, edit: Edit | None) -> str:
    """In the unit of its cell, so that it can be typed in."""
    if edit is None:
        return ""
    old, new, unit = typed(edit, report.results.system.ranges.units.get(edit.input, Unit.HOURS))
    new = rounded(new, up=new > old)
    words = f"{edit.input} from {numbers.short(old)} to {numbers.short(new)} {unit}".rstrip()
    return words + (f" ({edit.cell})" if edit.cell else "")


def _remedy(report: Report, remedy: Remedy) -> Change:
    needed = rounded(report.rate.scaled(remedy.needed_rate), up=False)
    leaf = report.results.items[remedy.item]
    has_rate = has_operating_rate(leaf)
    return Change(
        remedy.item,
        report.rate(remedy.rate if has_rate else None),
        numbers.number(needed if has_rate else None),
        numbers.percent(min(math.ceil(1000 * (1 - remedy.factor)) / 1000, 0.9999)),
        ", and ".join(_edit(report, edit) for edit in remedy.edits),
    )


def _test(report: Report, test: FurtherTest) -> list[str]:
    return [
        *(test.item, _hours(test.hours), _hours(test.system_hours)),
        numbers.number(test.failures, 3),
        numbers.number(test.effort, 3),
        report.rate(test.rate),
        _edit(report, test.edit) or "Run the test, and add its results",
    ]


def _title(report: Report, reviewed: RequirementReview) -> str:
    judged = next(own for own in report.judged if own.id == reviewed.limit.requirement.id)
    sign = "≤" if judged.sense == "at most" else "≥"
    return f"{judged.id} ({sign} {judged.with_unit(judged.required)})"


def _first_met(review: ReviewResults) -> list[str]:
    """A sentence for each time at which some requirements are."""
    by_time: dict[str, list[str]] = {}
    for name, reviewed in review.requirements.items():
        when = f"first met at {reviewed.first_met}" if reviewed.first_met else "met at no milestone"
        if all(stage.requirements[name].met for stage in review.stages):
            when = "met at every milestone"
        by_time.setdefault(when, []).append(name)
    return [
        f"{numbers.listed(names)} {'are' if names[1:] else 'is'} {when}."
        for when, names in by_time.items()
    ]


def _stages(
    report: Report, review: ReviewResults, shown: Sequence[RequirementReview]
) -> list[list[str]]:
    rows = []
    for stage in review.stages:
        done, month = stage.milestone.test_completed, stage.milestone.month
        progress = numbers.percent(1.0 if done is None else done, 0)
        progress += f", month {numbers.given(month)}" if month else ""
        rows.append([stage.milestone.name, progress, numbers.reliability(stage.unreliability)])
        for own in shown:
            _, hazard, met = stage.requirements[own.limit.requirement.id]
            rows[-1].append(
                in_measure(own.limit, hazard, report.rate) + (", met" if met else ", not met")
            )
    return rows


def _stage_chart(review: ReviewResults, shown: Sequence[RequirementReview]) -> Markup | None:
    stages = review.stages[:_MOST_ROWS]
    if len(stages) < 2 or not shown:
        return None
    bars = []
    for own in shown:
        name = own.limit.requirement.id
        bars.append(
            Bars(name, [100 * s.requirements[name].hazard / own.limit.allowed for s in stages])
        )
    values = [value for own in bars for value in own.values if value]
    is_wide = bool(values) and max(values) > 10 * min(values)
    return bar_chart(
        [stage.milestone.name for stage in stages],
        bars,
        Axis("Percent of the failures allowed", log=is_wide),
        rules=[Rule("Requirement", 100.0)],
    )
