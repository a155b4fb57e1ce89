"""What the recommended actions rest on. Their template ranks them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.single_points import SinglePoint
from xlrel.analysis.prediction.measured import Measured
from xlrel.analysis.review.tornado import Importance
from xlrel.report.contents import Report
from xlrel.report.growth import View
from xlrel.report.review_words import chance
from xlrel.report.sections import advice, growth, parts, prediction, summary
from xlrel.report.sections.advice import Way
from xlrel.report.verdicts import Judged

ORDER = 12

_MOST_NAMED = 3  # of one kind that get an action each
_UNSURE = 0.8  # a probability of being met


class Thin(NamedTuple):
    """A requirement that is met, but with little to spare."""

    judged: Judged
    driver: Importance | None
    chance: str


@dataclass(frozen=True)
class Grounds:
    ways: list[Way]
    other_misses: list[str]
    unassessed: list[Judged]
    overstressed: Sequence[str]
    thin: list[Thin]
    over_allocation: list[ItemResult]  # but for those that the first remedy of a miss settles
    hours_needed: dict[str, float]  # by CSCI whose planned test is too short for its allocation
    can_reallocate: bool
    in_test: list[tuple[Measured, View]]  # those that have not reached their allocations
    single_points: Sequence[SinglePoint]
    unproven: list[str]  # the CSCIs that are predicted from their size
    rare_code: list[str]
    watched: Sequence[ItemResult]
    lacks_ranges: bool
    most_named: int = _MOST_NAMED


def prepare(report: Report) -> Grounds:
    results, review = report.results, report.results.review
    ways = advice.ways(report)
    advised = {way.id for way in ways}
    settled = {j.requirement.item for j in report.judged if j.id in advised}
    over = [own for own in report.over_allocation if own.item.id not in settled]
    # Without redundancy every item is a single failure point, and naming them helps no one.
    single_points = results.faults.single_points if report.redundant else ()
    return Grounds(
        ways,
        [own.id for own in report.judged if own.met is False and own.id not in advised],
        [own for own in report.judged if own.met is None],
        parts.overstressed(results.parts) if results.parts else (),
        _thin(report)[:_MOST_NAMED],
        over,
        {
            own.item.id: hours
            for own in over[:_MOST_NAMED]
            if (hours := prediction.hours_for_allocation(report, own))
        },
        bool(review and review.reallocation and not any(r.is_short for r in review.reallocation)),
        [
            (one.measured, one.view)
            for one in growth.prepare(report) or ()
            if (further := one.view.study.further) and further.time.value > 0
        ],
        single_points,
        [own.item.id for own in results.contributors if own.item.id in results.software_models],
        [piece.item for piece in review.rare_code] if review else [],
        results.contributors[:2] if len(results.contributors) > 2 and not single_points else (),
        bool(review and review.requirements and not review.sources),
    )


def _thin(report: Report) -> list[Thin]:
    """The least margin first."""
    review, thin = report.results.review, []
    for own in sorted(report.judged, key=lambda judged: judged.verdict.margin or 0.0):
        reviewed = review.requirements.get(own.id) if review else None
        met = reviewed.spread.probability_met if reviewed and reviewed.spread else None
        is_unsure = met is not None and met.value < _UNSURE
        if own.met and ((own.verdict.margin or 0.0) < summary.THIN_MARGIN or is_unsure):
            drivers = summary.drivers(report, own)
            thin.append(Thin(own, drivers[0] if drivers else None, chance(met) if met else ""))
    return thin
