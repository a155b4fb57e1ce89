"""What the review gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from xlrel.analysis.review.further_test import TestAdvice
from xlrel.analysis.review.inputs import InputInUse, Key, Source
from xlrel.analysis.review.maturity import RareCode, Stage
from xlrel.analysis.review.reallocation import Reallocated, Reallocation
from xlrel.analysis.review.remedies import Remedy
from xlrel.analysis.review.sampling import Spread
from xlrel.analysis.review.tornado import Importance, Swing
from xlrel.analysis.rollup.limits import Limit

if TYPE_CHECKING:
    from xlrel.analysis.review.part_changes import PartChange


@dataclass(frozen=True)
class Gap:
    """The ways to meet a missed requirement."""

    remedies: tuple[Remedy, ...]
    unable: tuple[str, ...]  # the leaves that cannot close it alone, even by never failing
    test: TestAdvice
    part_changes: Sequence[PartChange]


@dataclass(frozen=True)
class RequirementReview:
    limit: Limit
    hazard: float
    spread: Spread | None
    swings: tuple[Swing, ...]
    importances: tuple[Importance, ...]
    gap: Gap | None
    first_met: str | None  # the name of a milestone


@dataclass(frozen=True)
class ReviewResults:
    requirements: Mapping[str, RequirementReview]  # by ID, of those that can be assessed
    unreliability_interval: tuple[float, float] | None  # of the system's mission
    in_use: Mapping[Key, InputInUse]
    sources: tuple[Source, ...]
    without_range: tuple[Key, ...]
    reallocated: Reallocation
    stages: tuple[Stage, ...]
    rare_code: tuple[RareCode, ...]

    @cached_property
    def by_margin(self) -> list[RequirementReview]:
        """The least first."""
        return sorted(self.requirements.values(), key=lambda r: -r.hazard / r.limit.allowed)

    @cached_property
    def reallocation(self) -> tuple[Reallocated, ...]:
        return self.reallocated.rows()
