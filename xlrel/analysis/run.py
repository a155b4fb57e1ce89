"""The one way from a system to its results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from xlrel.analysis.assessment.estimates import Estimates
from xlrel.analysis.assessment.run import estimate
from xlrel.analysis.notes import Notes
from xlrel.analysis.results import Results
from xlrel.model.system import System

if TYPE_CHECKING:
    from xlrel.analysis.review.outcome import ReviewResults


def analyze(system: System) -> Results:
    """Predict, allocate and judge a system. Raises ``InputError`` where an input does not fit."""
    from xlrel.analysis.review.run import review  # ``point_estimates`` starts sooner without it

    notes = Notes(system.warnings, system.doubts)
    estimates = estimate(system, notes)
    return _finished(estimates, review(estimates, notes), notes)


def point_estimates(system: System) -> Results:
    """The analysis without the uncertainty and the advice, which analyze the system many times."""
    notes = Notes(system.warnings, system.doubts)
    estimates = estimate(system, notes)
    if system.ranges.rows:
        from xlrel.analysis.review.run import check_ranges

        check_ranges(estimates, notes)
    return _finished(estimates, None, notes)


def _finished(estimates: Estimates, reviewed: ReviewResults | None, notes: Notes) -> Results:
    notes.raise_errors()
    return Results(
        **{name: getattr(estimates, name) for name in Estimates.__dataclass_fields__},
        defaults=notes.defaults,
        warnings=notes.warnings,
        review=reviewed,
    )
