"""What the failures of an item in test have shown."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from xlrel.core.checks import Array, Real
from xlrel.model.fields import RateUsed
from xlrel.model.items import Item
from xlrel.model.system import Milestone

if TYPE_CHECKING:
    from xlrel.analysis.prediction.growth_study import Study

_AHEAD = np.array([2.0, 10.0, 1e6])  # lengths of the test; a weighted rate may fall and then rise


@dataclass(frozen=True)
class Measured:
    """An item's test, in its exposure hours added up over the copies."""

    item: Item
    study: Study
    rate_used: RateUsed
    planned_hours: float | None
    utilization: float | None  # that converted the log from system hours, if it was in those
    source: str
    milestones: tuple[Milestone, ...]  # those that are described; any other stands for release
    exposure_ratio: float | None = None  # Musa's K

    def follows_plan(self, milestone: Milestone | None) -> bool:
        """Whether planned test that is not yet run counts toward the rate."""
        return milestone in self.milestones or self.rate_used is RateUsed.PROJECTED

    def time_at(self, milestone: Milestone | None) -> float:
        """On the fit's clock. A milestone that the test has passed gets the present."""
        now = self.study.log.end
        if self.planned_hours is None or not self.follows_plan(milestone):
            return now
        done = milestone.test_completed if milestone else None
        return now + max(
            0.0, self.planned_hours * (1 if done is None else done) - self.study.record.end
        )

    def rate_at(self, time: Real) -> Real:
        if self.rate_used is RateUsed.UPPER_BOUND:
            rate, _, upper = self.study.estimate.intensity_bounds(time, self.study.confidence)
            return rate if upper is None else upper
        return self.study.estimate.intensity(time)

    def sample_rate(
        self, milestone: Milestone | None, rng: np.random.Generator, count: int
    ) -> Array:
        """For a fit that has bounds."""
        return self.study.estimate.sample_intensity(self.time_at(milestone), rng, count)

    def improves_with_test(self, milestone: Milestone | None) -> bool:
        time = self.time_at(milestone)
        later = np.min(self.rate_at(_AHEAD * time))
        return bool(later < self.rate_at(time) * (1 - 1e-9))

    @property
    def further_clock_hours(self) -> float | None:
        """The further test in the hours of the Tests sheet, with as many copies as last ran."""
        if self.study.further is None:
            return None
        hours = float(self.study.further.time.value)
        return hours / (self.utilization or 1) / (self.study.record.copies or 1)


Fits = Mapping[str, Measured]  # by item ID
