"""The review as JSON."""

from __future__ import annotations

from typing import Any

from xlrel.analysis.json_form.plain import Records
from xlrel.analysis.review.further_test import FurtherTest
from xlrel.analysis.review.inputs import Key
from xlrel.analysis.review.outcome import Gap, RequirementReview, ReviewResults
from xlrel.analysis.review.reallocation import Reallocated
from xlrel.analysis.review.remedies import Edit, Remedy
from xlrel.analysis.review.tornado import Swing
from xlrel.analysis.rollup.limits import Limit
from xlrel.core.uncertainty import CONFIDENCE, SAMPLES, SEED

_KEYS = (
    *("interval", "interval_error", "median", "probability_met", "probability_met_error"),
    *("sensitivity", "importance", "gap", "first_met"),
)


def add_review(review: ReviewResults, document: dict[str, Any]) -> None:
    for entry in document["requirements"]:
        reviewed = review.requirements.get(entry["id"])
        entry |= dict.fromkeys(_KEYS) | (_requirement(reviewed) if reviewed else {})
    document["uncertainty"] = {
        "confidence": CONFIDENCE,
        "samples": SAMPLES if review.sources else 0,
        "seed": SEED,
        "unreliability_interval": review.unreliability_interval,
        "ranges": [
            {
                **_key(member.key),
                "value": member.nominal.value,
                "interval": member.interval,
                "shared_source": member.range.shared_source,
                "cell": member.range.cell,
            }
            for source in review.sources
            for member in source.members
        ],
        "measured": [source.measured for source in review.sources if source.measured],
        "without_range": Records(Key._fields, map(_cells, review.without_range)),
    }
    document["reallocation"] = Records(Reallocated._fields, review.reallocation)
    document["milestones"] = [
        {
            "name": stage.milestone.name,
            "reliability": stage.reliability,
            "unreliability": stage.unreliability,
            "requirements": [
                {"id": name, "predicted": outlook.predicted, "met": outlook.met}
                for name, outlook in stage.requirements.items()
            ],
        }
        for stage in review.stages
    ]
    document["rare_code"] = [piece._asdict() for piece in review.rare_code]


def _cells(key: Key) -> tuple[str, str, str | None]:
    return key.item, str(key.input), key.detail or None


def _key(key: Key) -> dict[str, str | None]:
    return dict(zip(Key._fields, _cells(key), strict=True))


def _requirement(reviewed: RequirementReview) -> dict[str, Any]:
    entry = {
        "sensitivity": [_swing(reviewed, swing) for swing in reviewed.swings],
        "importance": Records(("item", "share"), reviewed.importances),
        "gap": reviewed.gap and _gap(reviewed.gap, reviewed.limit),
        "first_met": reviewed.first_met,
    }
    if (spread := reviewed.spread) is None:
        return entry
    return entry | {
        "interval": spread.interval,
        "interval_error": spread.errors,
        "median": spread.median,
        "probability_met": spread.probability_met.value,
        "probability_met_error": spread.probability_met.error,
    }


def _swing(reviewed: RequirementReview, swing: Swing) -> dict[str, Any]:
    variation = swing.variation
    return {
        "inputs": [
            _key(key) | {"low": low, "high": high} for key, (low, high) in variation.ends.items()
        ],
        "has_range": variation.has_range,
        "shared_source": variation.shared_source,
        "at_low": reviewed.limit.value(swing.hazards[0]),
        "at_high": reviewed.limit.value(swing.hazards[1]),
    }


def _gap(gap: Gap, limit: Limit) -> dict[str, Any]:
    def plain(change: Remedy | FurtherTest) -> dict[str, Any]:
        return change._asdict() | {"edit": change.edit and _edit(change.edit)}

    return {
        "remedies": [plain(r) | {"edits": [_edit(edit) for edit in r.edits]} for r in gap.remedies],
        "unable": gap.unable,
        "test_plan": [plain(test) for test in gap.test.plan],
        "test_alone": [plain(test) for test in gap.test.alone],
        "part_changes": [
            {key: value for key, value in change._asdict().items() if key != "hazard"}
            | {"predicted": limit.value(change.hazard)}
            for change in gap.part_changes
        ],
    }


def _edit(edit: Edit) -> dict[str, Any]:
    return edit._asdict() | {"new_in_unit": edit.in_unit(edit.new)}
