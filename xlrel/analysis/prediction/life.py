"""Wear-out, and what fails apart from operation: in storage and on demand."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Prediction
from xlrel.analysis.rollup.rates import Life, Rate
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import known
from xlrel.analysis.rollup.usage import demands_by_phase
from xlrel.core.checks import Real
from xlrel.core.probability import hazard_of
from xlrel.model import fields
from xlrel.model.inputs import Field
from xlrel.model.methods import Method

_SOURCE = "Weibull life"


def predict_weibull(given: Parameters) -> Prediction:
    hours = given.system.exposure_hours[given.item.id]
    shape, scale = given.require(fields.WEIBULL_SHAPE, fields.WEIBULL_SCALE)
    age = given.get(fields.AGE, 0.0, "none stated, so the item is new")
    growth = given.design_growth()
    life = Life(shape, scale, age, 1.0 if growth is None else growth)
    hazard = given.show(
        "Cumulative hazard of the life, before any rate factor",
        r"H = #0 \left[\left(\frac{#1 + #2}{#3}\right)^{#4}"
        r" - \left(\frac{#1}{#3}\right)^{#4}\right]",
        {"g": life.factor, "a": age, r"\tau": hours, r"\eta": scale, r"\beta": shape},
        life.hazard(hours),
        "",
        _SOURCE,
    )
    mean = Rate.giving(hazard, hours).mean if hours else 1 / scale
    return _stated(
        given, Method.WEIBULL, Rate(mean, life=life, is_constant=False), fields.WEIBULL_SCALE
    )


def predict_not_operating(given: Parameters) -> Prediction:
    name = next(filter(given.item.has, (fields.FAILURE_PROBABILITY, fields.DORMANT_RATE)))
    return _stated(given, Method.NOT_OPERATING, Rate(0.0), name)


def _stated(given: Parameters, kind: Method, rate: Rate, name: Field[Real]) -> Prediction:
    item = given.item
    return Prediction(
        rate, kind, item.value(fields.SOURCE, ""), item.cell_of(name), tuple(given.workings)
    )


def with_idle_failures(given: Parameters, prediction: Prediction) -> Prediction:
    """With the leaf's dormant rate and its probability per demand, however it fails at work."""
    item, system = given.item, given.system
    dormant, probability = item.value(fields.DORMANT_RATE), item.value(fields.FAILURE_PROBABILITY)
    if dormant is None and probability is None:
        return prediction
    growth = given.design_growth()
    factor = 1.0 if growth is None else growth
    rate = prediction.rate._replace(
        dormant=None if dormant is None else dormant * factor,
        per_demand=None if probability is None else hazard_of(probability) * factor,
    )
    if probability is not None and not any(system.conditions(item, fields.DEMANDS)):
        phase = system.mission.names[demands_by_phase(system, item).index(1.0)]
        where = f", in {phase}" * (len(system.mission.phases) > 1)
        given.notes.default(item.id, fields.DEMANDS, 1.0, f"none stated, so there is one{where}")
    if not np.any(rate.mean):
        rate = rate._replace(is_constant=False)
        hazard = known(Scope(system).failures(item, rate))
        rate = rate._replace(mean=Rate.giving(hazard, system.mission.hours).mean)
    return replace(prediction, rate=rate)
