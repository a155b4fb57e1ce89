"""LIFE_: Weibull lives, their fit to failure and suspension times, and spares."""

from typing import Annotated

import numpy as np

from xlrel.core import checks, life, spares
from xlrel.core.checks import Real
from xlrel.core.life_fit import BoundsMethod, LifeData, fit_weibull
from xlrel.core.probability import reliability, unreliability
from xlrel.errors import InputError
from xlrel.functions._arguments import Numbers, one_each
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._shapes import aligned, number_or_column, shown_bounds

# VBA reserves the word "scale".
Shape = Annotated[float, "Weibull shape β: above 1 for wear-out, below 1 for early failures."]
Scale = Annotated[float, "Weibull scale η, hours: the age by which 63.2% have failed."]
Hours = Annotated[Numbers, "Operating hours to survive. A range gives a result for each."]
Age = Annotated[Numbers | None, "Operating hours already survived. If omitted, the unit is new."]

_SOURCE = "The two-parameter Weibull distribution, R(t) = exp(−(t/η)^β)"


def _hazard(hours: Numbers, shape: float, scale: float, age: Numbers | None) -> Real:
    hours, age = aligned(hours=hours, age=np.zeros(1) if age is None else age)
    return life.weibull_hazard(hours, shape=shape, scale=scale, age=age)


@worksheet_function(example="=LIFE_RELIABILITY(100,2,1000,500)", source=_SOURCE)
def LIFE_RELIABILITY(
    hours: Hours, weibull_shape: Shape, weibull_scale: Scale, age: Age = None
) -> Result:
    """The probability that a unit of a given age survives further hours."""
    return number_or_column(reliability(_hazard(hours, weibull_shape, weibull_scale, age)))


@worksheet_function(example="=LIFE_UNRELIABILITY(100,2,1000,500)", source=_SOURCE)
def LIFE_UNRELIABILITY(
    hours: Hours, weibull_shape: Shape, weibull_scale: Scale, age: Age = None
) -> Result:
    """The probability that a unit of a given age fails within further hours.

    It keeps its digits where 1 − LIFE_RELIABILITY would lose them.
    """
    return number_or_column(unreliability(_hazard(hours, weibull_shape, weibull_scale, age)))


@worksheet_function(example="=LIFE_RATE(500,2,1000)", source=_SOURCE)
def LIFE_RATE(
    age: Annotated[Numbers, "Operating hours survived. A range gives a rate for each."],
    weibull_shape: Shape,
    weibull_scale: Scale,
) -> Result:
    """The hazard rate of a unit at an age, per hour."""
    return number_or_column(life.weibull_rate(age, shape=weibull_shape, scale=weibull_scale))


@worksheet_function(example="=LIFE_MEAN(2,1000)", source=_SOURCE)
def LIFE_MEAN(weibull_shape: Shape, weibull_scale: Scale) -> Result:
    """The mean life (MTTF) of a new unit, in hours."""
    return life.weibull_mean(shape=weibull_shape, scale=weibull_scale)


@worksheet_function(example="=LIFE_B_LIFE(0.1,2,1000)", source=_SOURCE)
def LIFE_B_LIFE(
    fraction: Annotated[Numbers, "Fraction failed: 0.1 for the B10 life, 0.5 for the median."],
    weibull_shape: Shape,
    weibull_scale: Scale,
) -> Result:
    """The age in hours by which a fraction of new units have failed."""
    return number_or_column(life.weibull_b_life(fraction, shape=weibull_shape, scale=weibull_scale))


@worksheet_function(
    example="=LIFE_FIT({410;655;790;930;1120},1200,7)",
    source="Maximum likelihood, with Lawless's conditional bounds",
)
def LIFE_FIT(
    failures: Annotated[
        Numbers | None, "Age of each unit that failed, hours, in any order."
    ] = None,
    suspensions: Annotated[
        Numbers | None, "Age of each unit that has not failed, or was removed unfailed."
    ] = None,
    suspended_units: Annotated[
        Numbers | None, "Number of units at each suspension age. If omitted, one."
    ] = None,
    confidence: Annotated[float, "Confidence of the two-sided bounds."] = 0.9,
    fraction: Annotated[float, "Fraction failed of the B life: 0.1 for B10."] = 0.1,
    known_shape: Annotated[
        float | None, "A shape from experience, to fit the scale alone (Weibayes)."
    ] = None,
    method: Annotated[BoundsMethod, "How the bounds of a fitted shape are found."] = "conditional",
) -> Result:
    """Fit a Weibull life to failure and suspension times: a table of the shape, the scale, a B
    life and the mean life, each with its confidence bounds.

    The times are the ages of separate units. For the successive failures of a repaired system, use
    GROWTH_FIT. Leaving out the units that have not failed makes the life too short.

    A shape needs two failures. With `known_shape`, one or none will do, and none gives only the
    lower bounds. Each end of a two-sided 90% interval is a one-sided 95% bound.
    [Life data](life-data.md#bounds) compares the two methods.
    """
    if suspensions is None and suspended_units is not None:
        raise InputError("suspended_units needs suspensions, the ages of those units")
    ages = np.empty(0) if suspensions is None else suspensions
    (units,) = one_each(
        len(ages), suspended_units=np.ones(1) if suspended_units is None else suspended_units
    )
    if (units % 1).any():
        raise InputError("suspended_units must be whole numbers")
    fit = fit_weibull(
        LifeData(np.empty(0) if failures is None else failures, ages, units),
        confidence=confidence,
        fraction=fraction,
        shape=known_shape,
        method=method,
    )
    names = ("Shape", "Scale", f"B{100 * fraction:g} life", "Mean life")
    rows = ([name, *shown_bounds(bounded)] for name, bounded in zip(names, fit, strict=True))
    return [["Quantity", "Estimate", "Lower", "Upper"], *rows]


@worksheet_function(example="=LIFE_SPARES(0.0001,8760,0.95,12)", source="The Poisson distribution")
def LIFE_SPARES(
    rate: Annotated[Numbers, "Failure rate of one unit, per hour. A range gives spares for each."],
    hours: Annotated[Numbers, "Operating hours of one unit in the period to cover."],
    confidence: Annotated[float, "Probability that the spares last the period."],
    quantity: Annotated[Numbers | None, "Units in service. If omitted, one."] = None,
    detail: Annotated[
        bool, "TRUE for a table with the expected failures and the confidence reached."
    ] = False,
) -> Result:
    """The fewest spares that last a period at a confidence, for a constant failure rate.

    Failed units are replaced at once and not returned, and spares do not fail on the shelf. For
    units that come back from repair, give the operating hours of one turnaround.
    """
    rate, hours, quantity = aligned(
        rate=rate, hours=hours, quantity=np.ones(1) if quantity is None else quantity
    )
    checks.not_negative(rate=rate, hours=hours, quantity=quantity)
    expected = (rate * hours * quantity).tolist()
    needed = [spares.spares_needed(failures, confidence) for failures in expected]
    if not detail:
        return needed[0] if len(needed) == 1 else needed
    reached = [1 - risk for risk in map(spares.shortage_risk, expected, needed)]
    rows = zip(needed, expected, reached, strict=True)
    return [("Spares", "Expected failures", "Confidence reached"), *rows]
