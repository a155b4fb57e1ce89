"""The rates that the workbook gives itself: as a rate, or as an MTBF."""

from __future__ import annotations

from functools import partial

from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Prediction
from xlrel.analysis.rollup.rates import Rate
from xlrel.core import units
from xlrel.core.checks import Real
from xlrel.errors import InputError
from xlrel.model import fields
from xlrel.model.fields import TimeBase
from xlrel.model.inputs import Field
from xlrel.model.methods import Method
from xlrel.model.system import System


def predict_rate(given: Parameters) -> Prediction:
    return _stated(
        given, Method.STATED_RATE, fields.FAILURE_RATE, given.item.filled(fields.FAILURE_RATE)
    )


def predict_mtbf(given: Parameters) -> Prediction:
    equation, mtbf = r"\lambda = \frac{1}{#0}", given.item.filled(fields.MTBF)
    rate = given.show(
        "Failure rate", equation, {"MTBF": mtbf}, 1 / mtbf, "per hour", "constant rate"
    )
    return _stated(given, Method.STATED_MTBF, fields.MTBF, rate)


def _stated(given: Parameters, kind: Method, name: Field[Real], rate: Real) -> Prediction:
    rate, item = given.with_design_growth(per_exposure_hour(given, rate, name)), given.item
    return Prediction(
        Rate(rate), kind, item.value(fields.SOURCE, ""), item.cell_of(name), tuple(given.workings)
    )


def per_exposure_hour(given: Parameters, rate: Real, name: Field[Real]) -> Real:
    item, system = given.item, given.system
    base = item.value(fields.TIME_BASE)
    if units.RATE_UNITS[item.inputs[name].unit or "per hour"].calendar:
        if base not in (None, TimeBase.CALENDAR):
            raise InputError("the rate's unit is in calendar time", item.cell_of(fields.TIME_BASE))
        base = TimeBase.CALENDAR
    if base is TimeBase.CALENDAR:
        if (ratio := item.value(fields.DUTY_CYCLE)) is None:
            raise InputError(
                "a rate in calendar time needs the item's Duty cycle: the fraction of calendar "
                "time in which it operates",
                item.cell_of(name),
            )
        given.doubt_if(
            system.exposure_hours[item.id] < system.mission.hours * (1 - 1e-9),
            fields.DUTY_CYCLE,
            "its utilization reduces the converted rate again. That is right only if Duty cycle "
            "is the share of calendar time in which the item itself, not the system, is active",
            reading=partial(
                System.with_values,
                changes={
                    (item.id, str(fields.DUTY_CYCLE)): ratio * (system.active_share(item) or 1.0)
                },
            ),
            case="With the Duty cycle of the system",
        )
        converted = units.change_time_base(rate, "calendar", "operating", duty_cycle=ratio)
        terms = {r"\lambda_{calendar}": rate, "DC": ratio}
    elif base is TimeBase.SYSTEM:
        if (ratio := system.active_share(item)) == 0:
            raise InputError("the item is never active", item.cell_of(fields.TIME_BASE))
        converted = units.change_time_base(rate, "operating", "execution", utilization=ratio)
        terms = {r"\lambda_{system}": rate, "u": ratio}
    elif not item.has(fields.DUTY_CYCLE):
        return rate
    else:
        given.doubt_if(
            True,
            fields.DUTY_CYCLE,
            "Duty cycle only converts a rate in calendar time, so it plays no part here. "
            "The time in which an item is active goes on the Utilization sheet",
            reading=partial(
                System.with_values, changes={(item.id, str(fields.TIME_BASE)): TimeBase.CALENDAR}
            ),
            case="As a rate in calendar time",
        )
        return rate
    title, equation = "Rate per operating hour", r"\lambda = \frac{#0}{#1}"
    return given.show(title, equation, terms, converted, "per hour", "Notebook 5.2.6.4")
