"""How a leaf fails, and the one place where that meets time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlrel.analysis.rollup.usage import Usage
from xlrel.core.checks import Array, Real
from xlrel.core.life import weibull_hazard, weibull_mean
from xlrel.core.probability import unreliability


class Life(NamedTuple):
    """A Weibull life, whose hazard is multiplied by ``factor``. Times are operating hours."""

    shape: Real
    scale: Real
    age: Real
    factor: Real = 1.0

    def hazard(self, hours: Real, since: Real = 0.0) -> Real:
        """Of so many more hours, after ``since`` hours of the mission."""
        age = self.age + since
        return self.factor * weibull_hazard(hours, shape=self.shape, scale=self.scale, age=age)

    @property
    def long_run_rate(self) -> float:
        """Of a position in which each failed unit is replaced by a new one."""
        return 1 / weibull_mean(shape=float(self.shape), scale=float(self.equivalent_scale))

    @property
    def equivalent_scale(self) -> Real:
        """The scale that gives the same hazard without a factor."""
        with np.errstate(divide="ignore"):
            return self.scale * np.power(self.factor, -1 / self.shape)


class Stated(NamedTuple):
    """A point estimate as the cells of Items would state it."""

    failure_rate: float | None
    dormant_rate: float | None
    failure_probability: float | None
    weibull_scale: float | None


class Rate(NamedTuple):
    """Of one copy. ``mean`` is its rate per exposure hour, before any ``Rate factor``.

    A leaf that has no constant operating rate has ``is_constant`` False. Its ``mean`` then only
    stands for the rest, as their mean over the mission.
    """

    mean: Real
    by_mode: tuple[Real, ...] | None = None  # where it differs by mode
    by_phase: tuple[Real, ...] | None = None  # or where it differs by phase
    dormant: Real | None = None  # per hour in which it is not active, or waits as a spare
    per_demand: Real | None = None  # a hazard
    life: Life | None = None
    is_constant: bool = True

    @property
    def is_plain(self) -> bool:
        """Whether one rate, in its exposure hours, is all there is."""
        _, by_mode, by_phase, dormant, per_demand, life, _ = self
        return by_mode is None and dormant is None and per_demand is None and not (by_phase or life)

    @property
    def is_by_mode(self) -> bool:
        """Whether one rate for each mode is."""
        return self.dormant is None and self.per_demand is None and not (self.by_phase or self.life)

    @property
    def as_stated(self) -> Stated:
        return Stated(
            float(self.mean) if self.is_constant else None,
            None if self.dormant is None else float(self.dormant),
            None if self.per_demand is None else float(unreliability(self.per_demand)),
            float(self.life.equivalent_scale) if self.life else None,
        )

    def in_mode(self, mode: int | None) -> Real:
        return self.mean if mode is None or self.by_mode is None else self.by_mode[mode]

    def hazard(self, exposure: Real, mode: int | None = None) -> Real:
        """Of the operating rate, in exposure hours of the mission or of ``mode``. Handbook 5-5."""
        return (self.mean if mode is None else self.in_mode(mode)) * exposure

    @classmethod
    def giving(cls, hazard: Real, exposure: Real) -> Rate:
        """The constant rate that comes to ``hazard`` in ``exposure`` hours."""
        return cls(hazard / exposure)

    @classmethod
    def of_cases(cls, rates: Sequence[Rate]) -> Rate:
        """One leaf's rates at several times, as samples. Only its operating rate differs."""
        by_mode = rates[0].by_mode and tuple(np.array([rate.by_mode for rate in rates]).T)
        return rates[0]._replace(mean=np.array([rate.mean for rate in rates]), by_mode=by_mode)

    def in_steps(self, usage: Usage) -> Array:
        """The hazard of each step, by step and sample."""
        hazard = self._operating(usage)
        if self.dormant is not None:
            hazard = hazard + self.dormant * usage.idle
        return hazard if self.per_demand is None else hazard + self.per_demand * usage.demands

    def waiting(self, usage: Usage) -> Array:
        """The same for an idle spare. It must meet the demands of the unit that it relieves."""
        dormant, per_demand = (0.0 if x is None else x for x in (self.dormant, self.per_demand))
        return dormant * usage.steps.hours[:, None] + per_demand * usage.demands

    def _operating(self, usage: Usage) -> Array:
        if self.life:
            before = np.append(0.0, np.cumsum(usage.active)[:-1])[:, None]
            factor = usage.stressed / np.where(usage.active > 0, usage.active, 1.0)
            return factor * self.life.hazard(usage.active, before)
        if self.by_mode:
            return usage.stressed_by_mode @ _stacked(self.by_mode)
        if self.by_phase:
            rates, weights = _stacked(self.by_phase), usage.stressed_in_phases
            blended = weights @ rates / (weights.sum() or 1.0)
            return np.asarray(np.vstack([rates, blended])[usage.steps.phases] * usage.stressed)
        return usage.stressed * (self.mean if self.is_constant else 0.0)

    def operating_at(self, other: Rate) -> Rate:
        """With another operating rate, and the same failures at rest and on demand."""
        return other._replace(dormant=self.dormant, per_demand=self.per_demand)

    def times(self, factor: Real) -> Rate:
        if self.is_plain:
            return Rate(self.mean * factor, is_constant=self.is_constant)
        return Rate(
            self.mean * factor,
            self.by_mode and tuple(rate * factor for rate in self.by_mode),
            self.by_phase and tuple(rate * factor for rate in self.by_phase),
            None if self.dormant is None else self.dormant * factor,
            None if self.per_demand is None else self.per_demand * factor,
            self.life and self.life._replace(factor=self.life.factor * factor),
            self.is_constant,
        )


Rates = Mapping[str, Rate]  # by leaf ID; a leaf without a rate is absent


def _stacked(rates: Sequence[Real]) -> Array:
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, rates)), dtype=float)
