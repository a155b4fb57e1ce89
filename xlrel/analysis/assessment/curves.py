"""Figures against time: into the mission, in test and in service."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction.execution_time import rate_after_test
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Prediction, Program
from xlrel.analysis.prediction.run import predict_by
from xlrel.analysis.rollup.history import History
from xlrel.analysis.rollup.rates import Rates
from xlrel.analysis.rollup.timeline import steps_to
from xlrel.core.checks import Array, Real
from xlrel.core.probability import unreliability
from xlrel.core.solve import largest_within
from xlrel.model.system import Milestone, System

_POINTS = 40
_MOST_MONTHS = 240
_LONGEST_TEST = 1e15  # hours


class Curve(NamedTuple):
    x: tuple[float, ...]
    y: tuple[float, ...]


def _curve(x: Array, y: Real) -> Curve:
    return Curve(tuple(x.tolist()), tuple(np.broadcast_to(y, x.shape).tolist()))


def mission_curve(system: System, rates: Rates) -> Curve | None:
    """Within a phase the modes are taken as evenly mixed."""
    if any(leaf.id not in rates for leaf in system.leaves):
        return None
    ends = np.cumsum([phase.hours for phase in system.mission.phases])
    times = np.union1d(np.linspace(0, ends[-1], _POINTS + 1), ends)[1:]
    steps, places = steps_to(system, times)
    hazards = np.asarray(History(system, system.root, steps, rates).hazards(system.root))[:, 0]
    # A phase that takes no time may follow the last of the times.
    places[-1] = len(hazards) - 1
    return _curve(np.append(0.0, times), np.append(0.0, unreliability(hazards[places])))


def rates_in_test(system: System, predictions: Mapping[str, Prediction]) -> dict[str, Curve]:
    """Up to one and a half times the planned test."""
    factors = np.linspace(0, 1.5, _POINTS + 6)
    curves = {}
    for item_id, prediction in predictions.items():
        if hours := prediction.test_hours:
            rate = rate_after_test(prediction.programs, len(system.mission.modes), factors)
            curves[item_id] = _curve(factors * hours, rate.mean)
    return curves


def hours_by_profile(system: System, programs: Sequence[Program], target: float) -> float:
    """The execution hours that bring a CSCI to ``target`` if test follows the profile."""
    an_hour = [program._replace(test_hours=program.share) for program in programs]

    def gain(hours: float) -> float:
        return -float(rate_after_test(an_hour, len(system.mission.modes), hours).mean)

    return largest_within(gain, -target, guess=1.0, most=_LONGEST_TEST, at_zero=gain(0.0))


def rates_in_service(system: System, predictions: Mapping[str, Prediction]) -> dict[str, Curve]:
    """Month by month, until the software stabilizes or the month of the prediction."""
    curves = {}
    for item_id, prediction in predictions.items():
        if last := math.ceil(float(prediction.months)):
            months = np.arange(1.0, min(last, _MOST_MONTHS) + 1)
            given = Parameters(
                system, system.items[item_id], Notes(), Milestone("", None, month=months)
            )
            curves[item_id] = _curve(months, predict_by(prediction.kind, given).rate.mean)
    return curves
