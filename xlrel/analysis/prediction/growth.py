"""Rates from failure data."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction.growth_doubts import doubt_estimate, doubt_log, doubt_unused_log
from xlrel.analysis.prediction.growth_study import Study, study_of, too_few
from xlrel.analysis.prediction.measured import Fits, Measured
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Fact, Incomplete, Prediction
from xlrel.analysis.rollup.rates import Rate
from xlrel.core.growth.fit import DEFAULT_CONFIDENCE
from xlrel.core.growth.planning import GrowthPlan
from xlrel.core.growth.weighted import WEIGHTED
from xlrel.errors import InputError
from xlrel.model import fields, methods
from xlrel.model.fields import RateUsed, TimeBase
from xlrel.model.growth import FailureRecord, ItemGrowth
from xlrel.model.inputs import Field
from xlrel.model.items import Item, ItemType
from xlrel.model.methods import Method
from xlrel.model.system import System


def fit_all(system: System, notes: Notes) -> Fits:
    fits = {}
    for item_id, data in system.growth.items.items():
        item, record = system.items[item_id], data.record
        if record is None:
            cell = next((stated.cell for stated in data.inputs.values()), item.cell)
            notes.warn(cell, f'"{item_id}" has no rows on the Failures or the Tests sheet yet')
        elif reason := too_few(record, data.value(fields.GROWTH_MODEL)):
            doubt_unused_log(Parameters(system, item, notes), record, reason)
        else:
            with notes.at(record.cell):
                fits[item_id] = _measure(Parameters(system, item, notes), data, record)
    return fits


def predict(given: Parameters) -> Prediction:
    """The item's measured rate at ``given.milestone``."""
    item = given.item
    if (measured := given.fits.get(item.id)) is None:
        raise Incomplete("its model is Growth, which needs failures on the Failures sheet")
    # The early model's inputs are superseded, not mistaken: they need no warning each.
    given.notes.inputs_used.update((item.id, name) for name in item.inputs)
    study, time = measured.study, measured.time_at(given.milestone)
    rate, ahead = measured.rate_at(time), time - study.log.end
    facts = [
        Fact("Failures in test", study.failures),
        Fact("Test so far", study.record.end, "hours"),
    ]
    facts += [Fact("Further test assumed", ahead, "hours")] * (ahead > 0)
    variant = [study.title, *["projected"] * (ahead > 0)]
    variant += ["upper bound"] * (measured.rate_used is RateUsed.UPPER_BOUND)
    source, cell = measured.source, study.record.cell
    return Prediction(Rate(rate), Method.GROWTH, source, cell, facts=(*facts,), variant=(*variant,))


def _measure(given: Parameters, data: ItemGrowth, record: FailureRecord) -> Measured:
    item, notes = given.item, given.notes

    def setting(name: Field[Any], default: Any, source: str) -> Any:
        stated = data.value(name)
        return (
            notes.default(item.id, f"Growth: {name}", default, source) if stated is None else stated
        )

    kind = "execution" if item.type is ItemType.SOFTWARE else "operating"
    in_use = given.system.active_share(item)
    converted = (
        setting(fields.TIME_BASE, TimeBase.EXPOSURE, f"the log is in {kind} hours")
        is TimeBase.SYSTEM
    )
    if converted and not in_use:
        raise InputError("the item is never active", data.inputs[fields.TIME_BASE].cell)
    scale = in_use if converted else _duty_cycle(given, data) if record.on_calendar else 1.0

    model = data.inputs.get(fields.GROWTH_MODEL)
    study = study_of(
        record.scaled(scale),
        model and model.value,
        model and model.cell,
        hardware=item.type is not ItemType.SOFTWARE,
    ).steadied()
    setting(fields.GROWTH_MODEL, WEIGHTED, "the models that fit the log, weighed by the evidence")
    per_hour = data.value(fields.EFFORT_PER_HOUR)
    study = replace(
        study,
        confidence=setting(fields.CONFIDENCE, DEFAULT_CONFIDENCE, "two-sided"),
        effort_per_hour=item.value(methods.EFFORT_PER_CPU_HOUR)
        if per_hour is None
        else per_hour / scale,
        effort_per_failure=data.value(
            methods.EFFORT_PER_FAILURE, item.value(methods.EFFORT_PER_FAILURE)
        ),
        plan=_plan(data, scale),
    )
    rate_used = RateUsed.PRESENT
    if item.is_leaf:
        why = "the rate at the end of the test so far replaces any early prediction"
        rate_used = setting(fields.RATE_USED, RateUsed.PRESENT, why)
    planned = _planned_hours(item, data, scale, in_use)
    if rate_used is RateUsed.PROJECTED and planned is None:
        raise InputError("a projected rate needs Planned hours", data.inputs[fields.RATE_USED].cell)
    if rate_used is RateUsed.UPPER_BOUND and not study.has_bounds:
        message = "Duane's regression has no bounds: choose crow-amsaa, which is the same curve"
        raise InputError(message, data.inputs[fields.RATE_USED].cell)
    _note_assumptions(given, record, study)
    source = data.value(fields.SOURCE, "failure log")
    utilization = in_use if converted else None
    milestones = given.system.milestones
    measured = Measured(item, study, rate_used, planned, utilization, source, milestones)
    doubt_log(given, data, record, measured)
    doubt_estimate(given, data, measured)
    return measured


def _duty_cycle(given: Parameters, data: ItemGrowth) -> float:
    """The share of the log's calendar time in which the item ran."""
    if (stated := given.item.value(fields.DUTY_CYCLE)) is not None:
        return float(stated)
    given.notes.doubt(
        data.inputs[fields.TIME_BASE].cell,
        f'"{given.item.id}" is taken to have run 24 hours a day throughout its log. Give the share '
        "of that time in which it ran as its Duty cycle on the Items sheet",
        given.item.id,
        flatters=True,
    )
    return 1.0


def _plan(data: ItemGrowth, scale: float) -> GrowthPlan | None:
    if (growth_rate := data.value(fields.GROWTH_RATE)) is None:
        return None
    return GrowthPlan(
        data.filled(fields.INITIAL_MTBF) * scale,
        data.filled(fields.FIRST_PHASE) * scale,
        growth_rate,
    )


def _planned_hours(item: Item, data: ItemGrowth, scale: float, in_use: float) -> float | None:
    stated = (
        (data.value(fields.PLANNED_HOURS), scale),
        (item.value(methods.TEST_CPU_HOURS), 1.0),
        (item.value(methods.TEST_HOURS), in_use),
    )
    return next((float(hours * factor) for hours, factor in stated if hours is not None), None)


def _note_assumptions(given: Parameters, record: FailureRecord, study: Study) -> None:
    item, notes = given.item, given.notes
    if record.copies is None:
        notes.default(item.id, "Growth: Copies", 1, "one unit was under test")
    if (study.effort_per_hour is None) != (study.effort_per_failure is None):
        blank = "hour" if study.effort_per_hour is None else "failure"
        notes.default(item.id, f"Growth: Effort per {blank}", 0.0, "none stated")
    for name in (fields.FAILURE_RATE, fields.MTBF):
        given.warn_if(item.has(name), name, f"the rate measured in test replaces this {name}")
