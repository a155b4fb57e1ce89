"""Requirements and their verdicts in words, rounded so that no verdict looks wrong."""

from __future__ import annotations

from typing import NamedTuple

from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.limits import ROUNDING
from xlrel.core.probability import unreliability
from xlrel.errors import Problem
from xlrel.model.system import Measure, Requirement
from xlrel.report import numbers
from xlrel.report.numbers import RateUnit

# Within this margin, a requirement is printed to its last figure.
_CLOSE = 1e-4


class Judged(NamedTuple):
    """``required``, ``allocated`` and ``predicted`` are in ``unit``."""

    verdict: Verdict
    id: str
    subject: str  # such as "mission reliability of RADAR in mode Track"
    sense: str  # "at least" or "at most"
    required: str
    allocated: str
    predicted: str
    unit: str
    is_on_whole_mission: bool  # whether it is the system's mission reliability, without conditions
    objective: str = ""

    @property
    def requirement(self) -> Requirement:
        return self.verdict.requirement

    @property
    def met(self) -> bool | None:
        return self.verdict.met

    @property
    def caveats(self) -> tuple[Problem, ...]:
        return self.verdict.caveats

    def with_unit(self, figure: str) -> str:
        return f"{figure} {self.unit}".rstrip()


def judged(results: Results, rate: RateUnit) -> list[Judged]:
    return [_judged(verdict, rate, results.system.root.id) for verdict in results.verdicts]


def _conditions(requirement: Requirement) -> str:
    """Such as " in mode Track at CDR", or nothing."""
    parts = (
        f" over {numbers.hours(requirement.hours)}" if requirement.hours else None,
        requirement.phase and f" in phase {requirement.phase}",
        requirement.mode and f" in mode {requirement.mode}",
        requirement.severity and f" for failures of class {requirement.severity}",
        requirement.duration and f" from {requirement.duration.lower()} faults",
        f" at {requirement.milestone.name}" if requirement.milestone else None,
    )
    return "".join(filter(None, parts))


def in_own_unit(requirement: Requirement, value: float, rate: RateUnit) -> str:
    """A rate or a time, with figures enough to tell it from the requirement."""
    is_rate, limit = requirement.measure is Measure.FAILURE_RATE, requirement.value
    if not 10 * numbers.LEAST_RATE < limit < 0.1 / numbers.LEAST_RATE:
        # Beside a requirement as extreme as that, only the figure shows the compliance.
        scale = rate.scaled(1.0) if is_rate else 1.0
        return numbers.apart(scale * value, scale * limit)
    return numbers.apart(value, limit, rate if is_rate else numbers.mean_time)


def _judged(verdict: Verdict, rate: RateUnit, root: str) -> Judged:
    requirement = verdict.requirement
    is_rate = requirement.measure is Measure.FAILURE_RATE
    is_probability = requirement.measure.is_probability
    limit = rate.scaled(requirement.value) if is_rate else requirement.value
    objective = requirement.objective
    is_close = verdict.margin is not None and 0 < abs(verdict.margin) < _CLOSE
    required = numbers.short(limit, 14) if is_close else numbers.given(limit)

    def figure(value: float | None, hazard: float | None) -> str:
        if value is None or hazard is None:
            return numbers.UNKNOWN
        if abs(hazard - verdict.allowed_hazard) <= ROUNDING * verdict.allowed_hazard:
            return required
        if is_probability:
            failing, allowed = (float(unreliability(h)) for h in (hazard, verdict.allowed_hazard))
            return numbers.apart(failing, allowed, numbers.reliability, 3)
        return in_own_unit(requirement, value, rate)

    return Judged(
        verdict,
        requirement.id,
        f"{requirement.measure.words} of {requirement.item}{_conditions(requirement)}",
        "at most" if requirement.measure.is_maximum else "at least",
        required,
        figure(verdict.allocated, verdict.allocated_hazard),
        figure(verdict.predicted, verdict.predicted_hazard),
        rate.name if is_rate else "" if is_probability else "hours",
        requirement.measure is Measure.RELIABILITY
        and requirement.item == root
        and not _conditions(requirement),
        numbers.given(rate.scaled(objective) if is_rate else objective) if objective else "",
    )
