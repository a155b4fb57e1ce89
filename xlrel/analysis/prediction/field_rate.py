"""Software predicted from its size and process (217Plus), or from a similar program."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Fact, Incomplete, Prediction
from xlrel.analysis.prediction.size import own_default_density, size_of
from xlrel.analysis.rollup.rates import Rate
from xlrel.core import fault_exposure, musa, plus217, units
from xlrel.core.checks import Real
from xlrel.core.function_points import Stage
from xlrel.errors import InputError
from xlrel.model import fields, methods
from xlrel.model.methods import Method
from xlrel.model.system import System

SOURCE = Method.PLUS_217.traits.source


def predict_217plus(given: Parameters) -> Prediction:
    size = size_of(given)
    level = given.stated(methods.CMM_LEVEL) or "Unrated"
    density = own_default_density(
        given,
        plus217.CMM_LEVELS[level].fault_density,
        f"{SOURCE}, table 3, CMM {level}",
        Stage.AT_RELEASE,
    )
    faults = given.show(
        "Faults at release",
        r"F_0 = \frac{#0 \cdot #1}{1000}",
        {"I_s": size.total, "FD": density},
        musa.inherent_faults(size.total, density),
        "faults",
        SOURCE,
    )
    growth, months = _growth(given, level)
    month = _month(given)
    table = f"{SOURCE}, table 1"
    latency = given.get(methods.FAULT_LATENCY, plus217.FAULT_LATENCY, table)
    activation = given.get(methods.FAULT_ACTIVATION, plus217.FAULT_ACTIVATION, table)
    severe = given.get(methods.SEVERE_FRACTION, plus217.SEVERE_FRACTION, table)
    try:
        rate = plus217.operating_rate(
            faults, growth, month, latency=latency, activation=activation, severe_fraction=severe
        )
    except InputError as error:
        raise InputError(str(error), given.item.cell_of(methods.MONTH)) from None
    given.show(
        "Failure rate per hour of operation",
        r"\lambda = \frac{#0 \left(e^{-#1 (#2 - 1)} - e^{-#1 \cdot #2}\right)}{730}"
        r" \cdot #3 \cdot #4 \cdot #5",
        {
            "F_0": faults,
            "k": growth.constant,
            "t": plus217.rated_month(growth, month),
            "FL": latency,
            "FA": activation,
            "AS": severe,
        },
        rate,
        "per hour",
        f"{SOURCE}, divided by the duty cycle",
    )
    _doubt_utilization(given)
    _doubt_severity(given, severe)
    facts = [
        Fact("Month in service", month),
        Fact("Months to stabilize", months),
        Fact("Faults left", plus217.faults_left(faults, growth, month)),
    ]
    if (duty_cycle := _duty_cycle(given)) is not None:
        calendar = units.change_time_base(rate, "operating", "calendar", duty_cycle=duty_cycle)
        facts.append(Fact("Rate in calendar time", calendar * 1e6, "per million calendar hours"))
    prediction = given.by_model(Method.PLUS_217, Rate(rate), *facts)
    return replace(prediction, months=np.maximum(month, months))


def _month(given: Parameters) -> Real:
    milestone, first = given.milestone, "the first month in service, whose rate is the highest"
    if milestone and milestone.month is not None:
        return milestone.month
    if milestone and milestone.test_completed is not None and milestone.test_completed < 1:
        return given.notes.default(given.item.id, f"Month at {milestone.name}", 1.0, first)
    return given.get(methods.MONTH, 1.0, first)


def _growth(given: Parameters, developer: str) -> tuple[plus217.Growth, Real]:
    """How the faults fall, and the months to stabilize."""
    maintainer = given.stated(methods.MAINTAINER_CMM_LEVEL) or developer
    default: Real | None = plus217.CMM_LEVELS[maintainer].stabilization_level
    if default is None and (default := given.stated(methods.STABILIZATION_LEVEL)) is None:
        raise Incomplete("217Plus needs a CMM level from 1 to 5, or a Stabilization level")
    level = given.get(methods.STABILIZATION_LEVEL, default, f"{SOURCE}, table 3, CMM {maintainer}")
    release = given.stated(methods.RELEASE) or "Initial"
    months = given.get(
        methods.MONTHS_TO_STABILIZE,
        plus217.MONTHS_TO_STABILIZE[release],
        f"{SOURCE}, table 2, {release.lower()} release",
    )
    growth = plus217.growth(level, months)
    if np.all(level == 1):
        level = given.notes.default(
            given.item.id,
            "Stabilization level that sets k",
            plus217.LEVEL_WITHOUT_GROWTH,
            "xlrel's reading of no growth: faults show at the fastest pace of 217Plus's table 3, "
            "and the first month's rate holds",
        )
    given.doubt_if(
        level > plus217.HIGHEST_SOUND_LEVEL,
        methods.STABILIZATION_LEVEL,
        "217Plus counts failures by the faults removed, so at a stabilization level this high, "
        "removing fewer gives a lower rate. Enter 100% for no growth, or a level up to 36%",
        reading=given.reading(methods.STABILIZATION_LEVEL, 1.0),
        case="Without growth",
    )
    equation, terms = r"k = \frac{\ln(1 / #0)}{#1}", {"DSL": level, "t_s": months}
    given.show("Growth constant", equation, terms, growth.constant, "per month", SOURCE)
    return growth, months


def _duty_cycle(given: Parameters) -> Real | None:
    if (kind := given.stated(methods.EQUIPMENT_TYPE)) is None:
        return given.stated(fields.DUTY_CYCLE)
    default = plus217.EQUIPMENT_TYPES[kind].duty_cycle
    return given.get(fields.DUTY_CYCLE, default, f"{SOURCE}, table 4, {kind.lower()}")


def _doubt_utilization(given: Parameters) -> None:
    item = given.item

    def always_in_use(system: System) -> System:
        shares = tuple(float(share > 0) for share in item.utilization)
        in_use = replace(system.items[item.id], utilization=shares)
        return replace(system, items={**system.items, item.id: in_use})

    given.doubt_if(
        any(0 < share < 1 for share in item.utilization)
        and item.value(fields.TIME_BASE) is not fields.TimeBase.EXPOSURE,
        methods.MODEL,
        "217Plus gives a rate per hour of operation, and the item's utilization reduces it. If "
        "utilization is the time in which it is in use, set its Time base to Operating time. If "
        "it is its share of a processor, enter 100%",
        reading=always_in_use,
        case="At 100%",
    )


def _doubt_severity(given: Parameters, severe: Real) -> None:
    message = (
        "the rate counts only the severe fraction of failures, and the shares on the Severity "
        "sheet divide it further. Set Severe fraction to 1 if they are shares of all failures"
    )
    if given.item.severity and given.item.has(methods.SEVERE_FRACTION):
        given.warn_if(severe < 1, methods.SEVERE_FRACTION, message)
    elif given.item.severity:
        everything = given.reading(methods.SEVERE_FRACTION, 1.0)
        given.doubt_if(True, methods.SEVERE_FRACTION, message, reading=everything, case="At 1")


def predict_similar(given: Parameters) -> Prediction:
    rate, its_bits, its_mips, bits, mips = given.require(
        methods.SIMILAR_RATE,
        methods.SIMILAR_WORD_LENGTH,
        methods.SIMILAR_MIPS,
        methods.WORD_LENGTH,
        methods.MIPS,
    )
    stated = given.item.inputs[methods.SIMILAR_RATE]
    if units.RATE_UNITS[stated.unit or "per hour"].calendar:
        raise InputError("the similar rate is per execution hour, not calendar time", stated.cell)
    scaled = given.show(
        "Rate scaled from the similar CSCI",
        r"\lambda = #0 \cdot \frac{#1 \cdot #2}{#3 \cdot #4}",
        {r"\lambda_s": rate, "w": bits, "r": mips, "w_s": its_bits, "r_s": its_mips},
        fault_exposure.similar_program_rate(
            rate, similar_word_length=its_bits, similar_mips=its_mips, word_length=bits, mips=mips
        ),
        "per hour",
        Method.SIMILAR.traits.source,
    )
    given.doubt_if(
        (scaled > 100 * rate) | (scaled < rate / 100),
        methods.MIPS,
        "the two computers differ more than a hundredfold, and the Handbook offers this scaling "
        "only for a broad comparison. Name a more similar CSCI, or state the rate on Items",
        reading=given.reading(methods.MIPS, its_mips * its_bits / bits),
        case="Without the scaling",
    )
    return given.by_model(Method.SIMILAR, Rate(given.with_design_growth(scaled)))
