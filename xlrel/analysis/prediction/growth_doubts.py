"""What could change a verdict that rests on a failure log."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from xlrel.analysis.notes import some_of
from xlrel.analysis.prediction.growth_study import FAR_AHEAD, latest_log
from xlrel.analysis.prediction.measured import Measured
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.core import demonstration
from xlrel.core.growth.poisson import Constant
from xlrel.core.growth.weighted import WEIGHTED
from xlrel.errors import Cell
from xlrel.model import fields
from xlrel.model.fields import TimeBase
from xlrel.model.growth import FailureRecord, ItemGrowth
from xlrel.model.inputs import Field, Input
from xlrel.model.system import System

_Reading = Callable[[System], System]


def doubt_unused_log(given: Parameters, record: FailureRecord, reason: str) -> None:
    """One or two failures can refute an early prediction, though they fit no curve."""
    item, message = given.item, f'the test of "{given.item.id}" is not used yet; {reason}'
    if not latest_log(record).failures:
        given.notes.warn(record.cell, message)
        return
    reading = _with_setting(item.id, fields.GROWTH_MODEL, Constant.name)
    case = "With the Model constant on the Growth sheet"
    _doubt(given, record.cell, message, reading=reading, case=case)


def doubt_log(
    given: Parameters, data: ItemGrowth, record: FailureRecord, measured: Measured
) -> None:
    """Of what the log holds. ``record`` is in the hours of the Tests sheet."""
    item = given.item
    if (
        item.rate_input is not None
        and item.value(fields.TIME_BASE) not in (None, TimeBase.EXPOSURE)
        and not data.has(fields.TIME_BASE)
    ):
        _doubt(
            given,
            item.cell_of(fields.TIME_BASE),
            f'"{item.id}": this Time base does not apply to its failure log, which is taken to be '
            "in the item's own hours. The log has its own Time base on the Growth sheet",
            reading=_with_setting(item.id, fields.TIME_BASE, TimeBase.SYSTEM),
            case="With the log in system hours",
        )
    if not record.end_is_stated:
        quiet = float(measured.study.mtbf.value) * record.end / measured.study.record.end
        _doubt(
            given,
            record.cell,
            f'the test of "{item.id}" is taken to end at its last failure. Give its hours on the '
            "Tests sheet, so that the failure-free time since then counts",
            reading=_changed(item.id, record=_with_quiet_time(record, quiet)),
            case="With one MTBF of quiet time",
        )
    if record.copies is None and item.quantity > 1:
        _doubt(
            given,
            record.cell,
            f'"{item.id}" has a Quantity of {item.quantity}, and its log is taken to be of one '
            "unit. Give the number of units that ran under Copies on the Tests sheet",
            reading=_changed(item.id, record=record.scaled(item.quantity)),
            case="If all of them ran",
        )
    if record.severities and item.is_leaf:
        _doubt_severities(given, data, record)


def doubt_estimate(given: Parameters, data: ItemGrowth, measured: Measured) -> None:
    """Of the model, and of how far it is taken."""
    item, study = given.item, measured.study
    cell, about = study.record.cell, f'"{item.id}": '
    if misfit := study.misfit:
        if study.is_weighted:  # it allows for that in its bounds, and by the change-point model
            given.notes.warn(cell, about + misfit)
        else:
            _doubt(
                given,
                data.inputs[fields.GROWTH_MODEL].cell,
                f"{about}{misfit}. Leave the Model blank to weigh the models",
                reading=_with_setting(item.id, fields.GROWTH_MODEL, WEIGHTED),
                case="With the models weighed",
            )
    if beyond := study.beyond_the_test:
        shown = demonstration.time_to_demonstrate(1.0, study.confidence) / study.log.end
        _doubt(
            given,
            cell,
            f"{about}{beyond}. Use its Upper bound as the Rate used, or the Model constant",
            rates={item.id: max(shown, float(measured.rate_at(study.log.end)))},
            case="At the rate that so long a test could demonstrate",
            flatters=True,
        )
    if not item.is_leaf:
        return
    lineage = {above.id for above in given.system.lineage(item)}
    by_time: dict[float, list[str]] = {}
    for wanted in (r for r in given.system.requirements if r.item in lineage):
        by_time.setdefault(measured.time_at(wanted.milestone), []).append(wanted.id)
    for time, requirements in by_time.items():
        if study.is_weighted:
            _doubt_choice(given, measured, time, requirements)
        if time > (furthest := (1 + FAR_AHEAD) * study.log.end):
            given.notes.doubt(
                data.inputs.get(fields.PLANNED_HOURS, Input(None, cell)).cell,
                f"{about}its rate is projected over more than {FAR_AHEAD:g} times the test so "
                "far, which rests on the model more than on the data. Plan fewer hours, or "
                "continue the test",
                item.id,
                requirements=requirements,
                rates={item.id: float(measured.rate_at(furthest))},
                case="With growth credited only so far",
                flatters=True,
                is_warning=False,
            )


def _doubt_choice(
    given: Parameters, measured: Measured, time: float, requirements: list[str]
) -> None:
    """A verdict that holds with the least and the greatest rate holds with those between."""
    item, study = given.item, measured.study
    rates = {
        weighed: float(replace(measured, study=study.with_model(weighed.model)).rate_at(time))
        for weighed in study.weighed
        if weighed.is_plausible
    }
    for pick, side in ((max, "least"), (min, "most")):
        weighed = pick(rates, key=rates.__getitem__, default=None)
        if weighed:
            given.notes.doubt(
                study.record.cell,
                f'the plausible models of "{item.id}" disagree. Continue the test, or name the '
                f"Model that you can defend on the Growth sheet. The {side} favourable is "
                f'"{weighed.model}", with {weighed.weight:.0%} of the weight',
                item.id,
                requirements=requirements,
                reading=_with_setting(item.id, fields.GROWTH_MODEL, weighed.model),
                case="By that model",
                is_warning=False,
            )


def _doubt_severities(given: Parameters, data: ItemGrowth, record: FailureRecord) -> None:
    item, system = given.item, given.system
    lineage = {above.id for above in system.lineage(item)}
    over = [wanted for wanted in system.requirements if wanted.item in lineage]
    bearing = {
        "reading": data.unfiltered and _changed(item.id, record=data.unfiltered),
        "case": "With every failure counted",
        "wherever_it_counts": True,  # the figure is then not the one that is required
    }
    if item.severity:
        message = (
            f'the log of "{item.id}" is filtered by severity, so the shares on the Severity sheet '
            "divide only the failures that passed the filter. Clear its Severity on the Growth "
            "sheet"
        )
        if record.left_out and (of_a_class := [wanted.id for wanted in over if wanted.severity]):
            _doubt(given, record.cell, message, requirements=of_a_class, **bearing)
        else:
            given.notes.warn(record.cell, message)
    of_all = [wanted.id for wanted in over if wanted.measure.is_basic and wanted.severity is None]
    if record.left_out and of_all:
        _doubt(
            given,
            record.cell,
            f'the severity filter leaves {record.left_out:,} failures of "{item.id}" out of its '
            f"rate, and so out of {some_of(of_all)}, where every failure should count. Clear its "
            "Severity on the Growth sheet, or give the requirement a Severity",
            requirements=of_all,
            **bearing,
        )


def _doubt(given: Parameters, cell: Cell | None, message: str, **bearing: Any) -> None:
    """An assembly's log feeds no verdict."""
    if given.item.is_leaf:
        given.notes.doubt(cell, message, given.item.id, **bearing)
    else:
        given.notes.warn(cell, message)


def _with_quiet_time(record: FailureRecord, quiet: float) -> FailureRecord:
    end = record.end + quiet
    if record.counts is None:
        return replace(record, end=end)
    return replace(record, times=(*record.times, end), counts=(*record.counts, 0), end=end)


def _changed(item_id: str, **changes: Any) -> _Reading:
    return lambda system: replace(system, growth=system.growth.with_item(item_id, **changes))


def _with_setting(item_id: str, name: Field[Any], value: Any) -> _Reading:
    def reading(system: System) -> System:
        inputs = {**system.growth.items[item_id].inputs, name: Input(value, None)}
        return _changed(item_id, inputs=inputs)(system)

    return reading
