"""Which doubts could change which verdicts, and the figure under the other reading."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction.predictions import rates_of
from xlrel.analysis.prediction.run import fit_logs, predict_leaves
from xlrel.analysis.rollup.limits import Limit
from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.errors import Doubt, InputError, Problem, folded, kind_of
from xlrel.model.inputs import Unit
from xlrel.model.system import Measure, Milestone, System

# Each other reading costs a prediction. Beyond so many, those of one kind are taken together.
_TRIED_ALONE = 24
_SAME = 1e-9

_ByMilestone = Mapping[Milestone | None, Rates]


class _Outcome(NamedTuple):
    """One requirement under another reading."""

    limit: Limit
    hazard: float

    @property
    def met(self) -> bool:
        return bool(self.limit.is_met(self.hazard))

    @property
    def load(self) -> float:
        return self.hazard / self.limit.allowed


def with_caveats(
    system: System, predicted: _ByMilestone, verdicts: Sequence[Verdict], doubts: Sequence[Doubt]
) -> tuple[Verdict, ...]:
    assessed = [verdict for verdict in verdicts if verdict.met is not None]
    caveats: dict[str, list[Problem]] = {verdict.requirement.id: [] for verdict in verdicts}
    for doubt in (doubt for doubt in doubts if not _has_reading(doubt)):
        for verdict in _touched(system, assessed, [doubt]):
            caveats[verdict.requirement.id].append(doubt.problem)
    # By requirement: the doubts that move it toward the other verdict, but not all the way.
    nearer: dict[str, list[Doubt]] = {name: [] for name in caveats}
    told: set[tuple[str, Problem]] = set()  # a doubt with several readings is told once
    for group in _groups([doubt for doubt in doubts if _has_reading(doubt)]):
        for verdict, outcome in _outcomes(
            system, predicted, _touched(system, assessed, group), group
        ):
            name, shift = verdict.requirement.id, _shift(verdict, outcome)
            if _overturns(verdict, outcome) or (shift and group[0].wherever_it_counts):
                fresh = [doubt for doubt in group if (name, doubt.problem) not in told]
                caveats[name] += [_caveat(doubt, doubt.case, outcome) for doubt in fresh]
                told.update((name, doubt.problem) for doubt in fresh)
            elif shift > 0 if verdict.met else shift < 0:
                nearer[name] += group
    for verdict in assessed:
        name = verdict.requirement.id
        if len({doubt.problem.cell for doubt in nearer[name]}) > 1 and not caveats[name]:
            ((_, outcome),) = _outcomes(system, predicted, [verdict], nearer[name])
            if _overturns(verdict, outcome):
                case = "With all these doubts read the other way"
                caveats[name] = [_caveat(doubt, case, outcome) for doubt in nearer[name]]
    return tuple(
        replace(verdict, caveats=folded(dict.fromkeys(caveats[verdict.requirement.id])))
        for verdict in verdicts
    )


def _has_reading(doubt: Doubt) -> bool:
    return bool(doubt.reading or doubt.rates)


def _groups(doubts: Sequence[Doubt]) -> Iterable[list[Doubt]]:
    groups: dict[object, list[Doubt]] = {}
    for place, doubt in enumerate(doubts):
        kind = (kind_of(doubt.problem), doubt.case, *doubt.requirements)
        groups.setdefault(kind if len(doubts) > _TRIED_ALONE else place, []).append(doubt)
    return groups.values()


def _touched(system: System, verdicts: Sequence[Verdict], doubts: Sequence[Doubt]) -> list[Verdict]:
    """``doubts`` are of one kind."""
    first = doubts[0]
    items = (system.items[i] for doubt in doubts for i in doubt.items if i in system.items)
    holders = {above.id for item in items for above in system.lineage(item)}
    # Another reading shows by itself what it reaches, which may lie below its item too.
    is_anywhere = first.reading or not first.items
    return [
        verdict
        for verdict in verdicts
        if (is_anywhere or verdict.requirement.item in holders)
        and (not first.requirements or verdict.requirement.id in first.requirements)
        and not (first.is_harsh if verdict.met else first.flatters)
        and not (
            first.of_redundancy if verdict.requirement.measure.is_basic else first.of_basic_model
        )
    ]


def _outcomes(
    system: System, predicted: _ByMilestone, verdicts: Sequence[Verdict], doubts: Sequence[Doubt]
) -> list[tuple[Verdict, _Outcome | None]]:
    """With all of ``doubts`` read the other way. None where there is then no figure."""
    if not verdicts:
        return []
    other_rates = {i: Rate(rate) for doubt in doubts for i, rate in (doubt.rates or {}).items()}
    outcomes: dict[str, _Outcome] = {}
    with suppress(InputError):
        rates_at: Callable[[Milestone | None], Rates] = predicted.__getitem__
        if readings := [doubt.reading for doubt in doubts if doubt.reading]:
            for reading in readings:
                system = reading(system)
            fits = fit_logs(system, Notes())
            rates_at = cache(lambda when: rates_of(predict_leaves(system, fits, Notes(), when)))
        wanted = {verdict.requirement.id for verdict in verdicts}
        for requirement in (r for r in system.requirements if r.id in wanted):
            limit = Limit(system, requirement)
            rates = rates_at(requirement.milestone)
            others = {i: rates.get(i, rate).operating_at(rate) for i, rate in other_rates.items()}
            hazard = limit.hazard({**rates, **others})
            if hazard is not None:
                outcomes[requirement.id] = _Outcome(limit, float(hazard))
    return [(verdict, outcomes.get(verdict.requirement.id)) for verdict in verdicts]


def _overturns(verdict: Verdict, outcome: _Outcome | None) -> bool:
    return bool(verdict.met) if outcome is None else outcome.met != verdict.met


def _shift(verdict: Verdict, outcome: _Outcome | None) -> float:
    """How much more of its allowance the requirement uses under the other reading."""
    load = (verdict.predicted_hazard or 0.0) / verdict.allowed_hazard
    if outcome is None or math.isclose(outcome.load, load, rel_tol=_SAME):
        return 0.0
    return outcome.load - load


def _caveat(doubt: Doubt, case: str, outcome: _Outcome | None) -> Problem:
    message, cell = doubt.problem
    if outcome is None:
        return Problem(f"{message}. {case}, the requirement cannot be assessed", cell)
    requirement = outcome.limit.requirement
    measure, required = requirement.measure, requirement.value
    value = float(outcome.limit.value(outcome.hazard))
    unit = "" if measure.unit is Unit.NONE else f" {measure.unit}"
    return Problem(
        f"{message}. {case}, the {measure.words} is {_apart(value, required, measure)}{unit} "
        f"against {required:,.12g}, and {requirement.id} is {'met' if outcome.met else 'missed'}",
        cell,
    )


def _apart(value: float, required: float, measure: Measure) -> str:
    """To four figures after any leading nines, or as many as tell it from what is required."""
    if math.isinf(value):
        return "unlimited"
    is_near_one = measure.unit is Unit.NONE and 0.9 <= value < 1
    first = 4 + (int(-math.log10(1 - value)) - 1 if is_near_one else 0)
    for digits in range(first, 17):
        if float(f"{value:.{digits}g}") != required:
            return f"{float(f'{value:.{digits}g}'):,.{max(digits, 12)}g}"
    return f"{value:,.16g}"
