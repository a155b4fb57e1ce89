"""What the recommended actions rest on. Their template ranks them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.single_points import Reason, SinglePoint
from xlrel.analysis.prediction.measured import Measured
from xlrel.analysis.review.tornado import Importance
from xlrel.model.items import ItemType
from xlrel.model.structures import COINCIDENT_SHARE, Role
from xlrel.report.bases import hours_for_allocation
from xlrel.report.contents import Report
from xlrel.report.growth import View
from xlrel.report.review_words import chance
from xlrel.report.sections import advice, growth, summary
from xlrel.report.sections.advice import Way
from xlrel.report.verdicts import Judged

ORDER = 900

_MOST_NAMED = 3  # of one kind that get an action each
_RELIEF = 1.05  # times its allocation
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
    relief: dict[str, float]  # the rate that a re-allocation would allow, where that is more
    in_test: list[tuple[Measured, View]]  # those that have not reached their allocations
    single_points: list[list[SinglePoint]]  # the most probable, in groups that have one cure
    other_points: Sequence[SinglePoint]
    taken_as_independent: list[str]  # redundant software without a beta factor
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
        report.overstressed,
        _thin(report)[:_MOST_NAMED],
        over,
        {
            own.item.id: hours
            for own in over[:_MOST_NAMED]
            if (hours := hours_for_allocation(results, own))
        },
        {
            row.item: row.reallocated
            for row in (review.reallocation if review else ())
            if row.reallocated and row.reallocated > _RELIEF * (row.allocated or 0.0)
        },
        [
            (one.measured, one.view)
            for one in growth.prepare(report) or ()
            if (further := one.view.study.further) and further.time.value > 0
        ],
        _by_cure(report, single_points[:_MOST_NAMED]),
        single_points[_MOST_NAMED:],
        _taken_as_independent(report),
        [own.item.id for own in results.contributors if own.item.id in results.software_models],
        [piece.item for piece in review.rare_code] if review else [],
        () if single_points else results.contributors[:-1][:2],
        bool(review and review.requirements and not review.sources),
    )


def _by_cure(report: Report, points: Sequence[SinglePoint]) -> list[list[SinglePoint]]:
    groups: dict[tuple[Reason, bool], list[SinglePoint]] = {}
    for point in points:
        is_software = report.results.system.items[point.item].type is ItemType.SOFTWARE
        groups.setdefault((point.reason, is_software), []).append(point)
    return list(groups.values())


def _taken_as_independent(report: Report) -> list[str]:
    system = report.results.system
    return [
        item.id
        for item in report.redundant
        if not item.value(COINCIDENT_SHARE)
        and (
            Role.VERSION in item.traits.roles
            or any(
                leaf.type is ItemType.SOFTWARE and leaf.id not in system.common_software
                for leaf in (system.leaves_under(item) if item.shares_software else ())
            )
        )
    ]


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
