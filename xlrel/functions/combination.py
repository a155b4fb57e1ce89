"""The HWSW_ functions of a series system: mission time, exposure, and rates combined."""

import math
from typing import Annotated, Literal

import numpy as np

from xlrel.core import checks, combination, hardware, probability, units
from xlrel.errors import InputError
from xlrel.functions._arguments import Matrix, Numbers, fit, one_each
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._shapes import number_or_column

Rates = Annotated[Numbers, "Failure rate of each item, per active hour."]
ActiveHours = Annotated[Numbers, "Hours in which each item is active. One value, or one each."]
TimeBase = Literal["execution", "operating", "calendar"]


def _hazard(rates: Numbers, active_hours: Numbers) -> Result:
    checks.not_negative(rates=rates, active_hours=active_hours)
    return combination.series_hazard(rates, *one_each(len(rates), active_hours=active_hours))


@worksheet_function(
    example="=HWSW_MODE_HOURS({1;2},{1,0;0.25,0.75})", source="Notebook, equation 5.7"
)
def HWSW_MODE_HOURS(
    phase_hours: Annotated[Numbers, "Length of each phase, in hours."],
    fractions: Annotated[
        Matrix, "The fraction of time: a row for each phase, a column for each mode."
    ],
) -> Result:
    """The hours of the mission in each mode."""
    rows = fit("fractions", fractions, len(phase_hours))
    checks.fraction(fractions=rows)
    whole = [
        combination.whole_fractions(row, f"the fractions of phase {phase}")
        for phase, row in enumerate(rows.tolist(), 1)
    ]
    return combination.mode_hours(phase_hours, whole)


ModeHours = Annotated[Numbers, "Hours of the mission in each mode."]
ByMode = Annotated[Matrix, "The fraction active: a row for each item, a column for each mode."]
_TWO_ITEMS = "{0.5;1.1;0.4;0.2},{0.8,1,1,0.8;0.8,0.5,0.5,1}"


@worksheet_function(example=f"=HWSW_OPERATING_TIME({_TWO_ITEMS})", source="Handbook, equation 5-4")
def HWSW_OPERATING_TIME(mode_hours: ModeHours, utilization: ByMode) -> Result:
    """The operating or execution hours of each item in one mission."""
    checks.not_negative(mode_hours=mode_hours)
    checks.fraction(utilization=utilization)
    if utilization.shape == (len(mode_hours), 1):
        utilization = utilization.T
    items = utilization[: np.flatnonzero(utilization.any(axis=1)).max(initial=0) + 1]
    by_mode = fit("utilization", items.T, len(mode_hours))
    return number_or_column(combination.exposure_hours(mode_hours, by_mode))


@worksheet_function(example=f"=HWSW_EXPOSURE({_TWO_ITEMS})", source="Handbook, equation 5-4")
def HWSW_EXPOSURE(mode_hours: ModeHours, utilization: ByMode) -> Result:
    """Another name for HWSW_OPERATING_TIME: the hours in which each item operates or executes."""
    return HWSW_OPERATING_TIME(mode_hours, utilization)


@worksheet_function(
    example="=HWSW_SEQUENTIAL({0.00003;0.00006;0.00002},{45;200;300},100)",
    source="Notebook 5.2.6.5-1",
)
def HWSW_SEQUENTIAL(
    rates: Rates,
    end_times: Annotated[Numbers, "Hour at which each item ends and the next begins."],
    mission_hours: Annotated[float, "Time over which to average, in hours."],
) -> Result:
    """The average failure rate of items that are active one after another."""
    checks.same_length(rates=rates, end_times=end_times)
    checks.not_negative(rates=rates)
    if mission_hours > end_times[-1]:
        raise InputError(f"mission_hours is past the last of end_times, {end_times[-1]:g}")
    active = combination.hours_by(mission_hours, end_times)
    return combination.average_rate(rates, active, mission_hours)


@worksheet_function(
    example="=HWSW_CONCURRENT({0.00001;0.0004;0.00003})", source="Notebook 5.2.6.5-2"
)
def HWSW_CONCURRENT(
    rates: Rates,
    utilization: Annotated[
        Numbers | None, "Execution time over operating time, of each item or of all. Omit for 1."
    ] = None,
) -> Result:
    """The failure rate of items that are active at the same time."""
    if utilization is None:
        utilization = np.ones(1)
    checks.not_negative(utilization=utilization)
    return _hazard(rates, *one_each(len(rates), utilization=utilization))


@worksheet_function(
    example="=HWSW_MISSION_RATE({0.5;0.9;0.2},{2;3;1},6)", source="Notebook 5.2.6.5-3"
)
def HWSW_MISSION_RATE(
    rates: Rates,
    active_hours: ActiveHours,
    mission_hours: Annotated[float, "Length of the mission, in hours."],
) -> Result:
    """The failure rate of items or modes in series, averaged over the mission."""
    checks.positive(mission_hours=mission_hours)
    return _hazard(rates, active_hours) / mission_hours


@worksheet_function(
    example="=HWSW_UNRELIABILITY({0.000015;0.000011},{2.06;1.35})", source="Handbook, equation 5-7"
)
def HWSW_UNRELIABILITY(rates: Rates, active_hours: ActiveHours) -> Result:
    """The probability that any of the items fails. It keeps its digits however small it is."""
    return probability.unreliability(_hazard(rates, active_hours))


@worksheet_function(example="=HWSW_RELIABILITY(0.0000465,100)", source="Handbook, equation 5-7")
def HWSW_RELIABILITY(rates: Rates, active_hours: ActiveHours) -> Result:
    """The probability that none of the items fails."""
    return probability.reliability(_hazard(rates, active_hours))


@worksheet_function(example="=HWSW_FAILURE_RATE(0.98,2.5)", source="Notebook, example 6.2")
def HWSW_FAILURE_RATE(
    reliability: Annotated[float, "Probability of no failure."],
    hours: Annotated[float, "Hours over which it holds."],
) -> Result:
    """The constant failure rate that gives a reliability."""
    checks.positive_fraction(reliability=reliability)
    checks.positive(hours=hours)
    return (0.0 - math.log(reliability)) / hours


@worksheet_function(
    example='=HWSW_TIME_BASE(0.01,"execution","calendar",0.5,0.25)', source="Notebook 5.2.6.4"
)
def HWSW_TIME_BASE(
    rate: Annotated[Numbers, "Failure rate, per hour of the time that from_base names."],
    from_base: Annotated[TimeBase, '"execution", "operating" or "calendar".'],
    to_base: Annotated[TimeBase, '"execution", "operating" or "calendar".'],
    utilization: Annotated[float | None, "Execution time over operating time."] = None,
    duty_cycle: Annotated[float | None, "Operating time over calendar time."] = None,
) -> Result:
    """A failure rate converted between execution, operating and calendar time."""
    return number_or_column(
        units.change_time_base(
            rate, from_base, to_base, utilization=utilization, duty_cycle=duty_cycle
        )
    )


@worksheet_function(example="=HWSW_PARTS_COUNT({4;2},{0.5;3},{1;2})", source="Handbook 7.2.3")
def HWSW_PARTS_COUNT(
    quantities: Annotated[Numbers, "Number of parts of each kind."],
    generic_rates: Annotated[Numbers, "Failure rate of one part of each kind."],
    quality_factors: Annotated[Numbers | None, "Quality factor of each kind. Omit for 1."] = None,
) -> Result:
    """The failure rate of an item by parts count, in the unit of the generic rates."""
    checks.same_length(quantities=quantities, generic_rates=generic_rates)
    checks.not_negative(quantities=quantities, generic_rates=generic_rates)
    quality = np.ones(1) if quality_factors is None else quality_factors
    checks.positive(quality_factors=quality)
    (quality,) = one_each(len(quantities), quality_factors=quality)
    return sum(hardware.part_rates(quantities, generic_rates, quality))
