"""The MUSA_ functions: the execution time models. Rates are per execution hour."""

from typing import Annotated, Literal

import numpy as np

from xlrel.core import checks, musa, musa_allocation
from xlrel.errors import InputError
from xlrel.functions._arguments import Numbers, one_or_each
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._musa_arguments import (
    DEFAULT,
    Detail,
    Expansion,
    Exposure,
    FaultDensity,
    Mips,
    Reduction,
)
from xlrel.functions._shapes import aligned, number_or_column

FIGURE = "Notebook, figure 6-2"

InitialRate = Annotated[Numbers, "Failure rate at the start of test, per execution hour."]
TotalFailures = Annotated[
    Numbers,
    "Failures in endless test. For musa-okumoto: the failures that lower the rate by a factor e.",
]
TestHours = Annotated[Numbers, "Execution hours of test."]
Model = Annotated[Literal["musa-basic", "musa-okumoto"], '"musa-basic" or "musa-okumoto".']
ModeLines = Annotated[Numbers, "Source lines that run in each mode."]
Profile = Annotated[Numbers, "Probability or duration of each mode."]

_MODELS: dict[str, type[musa.ExecutionTimeModel]] = {
    "musa-basic": musa.BasicModel,
    "musa-okumoto": musa.LogarithmicModel,
}


def _shares(sloc: Numbers, profile: Numbers) -> Result:
    checks.same_length(sloc=sloc, profile=profile)
    checks.not_negative(profile=profile)
    if not (total := profile.sum()):
        raise InputError("profile gives no time to any mode")
    return profile / total


def _basic_model(new_sloc: Numbers, sloc: Numbers, **parameters: Numbers) -> musa.BasicModel:
    each = one_or_each(len(sloc), **parameters)
    return musa.basic_model(new_sloc, sloc, **dict(zip(parameters, each, strict=True)))


@worksheet_function(
    example="=MUSA_ALLOC(0.008,{7650;9900;42000},{120;20;10})", source="Notebook 6.3-3"
)
def MUSA_ALLOC(
    goal: Annotated[float, "Failure rate goal of the CSCI, averaged over its modes, per hour."],
    sloc: ModeLines,
    profile: Profile,
    fault_density: FaultDensity = DEFAULT.FAULT_DENSITY,
    mips: Mips = DEFAULT.MIPS,
    expansion: Expansion = DEFAULT.EXPANSION,
    reduction: Reduction = DEFAULT.REDUCTION,
    exposure: Exposure = DEFAULT.EXPOSURE,
    effort_per_cpu_hour: Annotated[
        float | None, "Staff hours to run an hour of test. Omit for the least execution hours."
    ] = None,
    effort_per_failure: Annotated[
        float | None, "Staff hours to identify and correct a failure."
    ] = None,
    detail: Detail = False,
) -> Result:
    """The failure rate of each mode that meets a goal with the least test.

    No mode is given more than its initial rate, so a goal that the untested CSCI meets returns
    the initial rates. With the two efforts, staff hours are minimized instead of execution hours.
    """
    shares = _shares(sloc, profile)
    model = _basic_model(
        sloc,
        sloc,
        fault_density=fault_density,
        mips=mips,
        expansion=expansion,
        reduction=reduction,
        exposure=exposure,
    )
    rates = musa_allocation.least_test_rates(
        goal,
        shares,
        model,
        effort_per_cpu_hour=effort_per_cpu_hour,
        effort_per_failure=effort_per_failure,
    )
    if not detail:
        return rates
    hours = model.hours_to_reach(rates)
    failures = model.failures_by(hours)
    table = {
        "Allocated rate": rates,
        "Probability": shares,
        "Initial rate": model.initial_rate,
        "Total failures": model.total_failures,
        "CPU hours": hours,
        "Failures in test": failures,
    }
    if effort_per_cpu_hour is not None:
        table["Effort hours"] = musa.staff_effort(
            hours, failures, per_cpu_hour=effort_per_cpu_hour, per_failure=effort_per_failure or 0.0
        )
    return [list(table), *zip(*table.values(), strict=True)]


@worksheet_function(
    example="=MUSA_MODE_RATES({5000;13000;8000;5000},{0.5;1.1;0.4;0.2},500,6,3,4.5,0.95)",
    source="Notebook 5.2.6.5-3",
)
def MUSA_MODE_RATES(
    sloc: ModeLines,
    profile: Profile,
    test_hours: Annotated[float, "Execution hours of test, which the modes share by the profile."],
    fault_density: FaultDensity = DEFAULT.FAULT_DENSITY,
    mips: Mips = DEFAULT.MIPS,
    expansion: Expansion = DEFAULT.EXPANSION,
    reduction: Reduction = DEFAULT.REDUCTION,
    exposure: Exposure = DEFAULT.EXPOSURE,
) -> Result:
    """The failure rate of each mode of a CSCI at release.

    `HWSW_MISSION_RATE` averages them over the mission.
    """
    shares = _shares(sloc, profile)
    parameters = {"fault_density": fault_density, "mips": mips, "expansion": expansion}
    model = _basic_model(sloc, sloc, **parameters, reduction=reduction, exposure=exposure)
    return model.rate_after(shares * test_hours)


@worksheet_function(example="=MUSA_INITIAL_RATE(10200,12200,6,3)", source="Notebook, equation 6.8")
def MUSA_INITIAL_RATE(
    new_sloc: Annotated[Numbers, "Newly developed source lines."],
    total_sloc: Annotated[Numbers | None, "New and reused lines. Omit if all are new."] = None,
    fault_density: FaultDensity = DEFAULT.FAULT_DENSITY,
    mips: Mips = DEFAULT.MIPS,
    expansion: Expansion = DEFAULT.EXPANSION,
    exposure: Exposure = DEFAULT.EXPOSURE,
) -> Result:
    """The failure rate at the start of system test, per execution hour.

    The default fault exposure ratio dates from processors of a few MIPS.
    """
    new, total, density, mips, expansion, exposure = aligned(
        new_sloc=new_sloc,
        total_sloc=new_sloc if total_sloc is None else total_sloc,
        fault_density=fault_density,
        mips=mips,
        expansion=expansion,
        exposure=exposure,
    )
    model = musa.basic_model(
        new, total, fault_density=density, mips=mips, expansion=expansion, exposure=exposure
    )
    return number_or_column(model.initial_rate)


@worksheet_function(example="=MUSA_TOTAL_FAILURES(7650,6,0.95)", source=FIGURE)
def MUSA_TOTAL_FAILURES(
    new_sloc: Annotated[Numbers, "Newly developed source lines."],
    fault_density: FaultDensity = DEFAULT.FAULT_DENSITY,
    reduction: Reduction = DEFAULT.REDUCTION,
) -> Result:
    """The failures that it takes to remove every fault, in the basic model."""
    lines, density, reduction = aligned(
        new_sloc=new_sloc, fault_density=fault_density, reduction=reduction
    )
    return number_or_column(musa.total_failures(musa.inherent_faults(lines, density), reduction))


@worksheet_function(example="=MUSA_RATE(50.4,62.5,10)", source=f"{FIGURE}; Singh 2.10")
def MUSA_RATE(
    initial_rate: InitialRate,
    total_failures: TotalFailures,
    test_hours: TestHours,
    model: Model = "musa-basic",
) -> Result:
    """The failure rate after test, per execution hour."""
    *parameters, hours = aligned(
        initial_rate=initial_rate, total_failures=total_failures, test_hours=test_hours
    )
    return number_or_column(_MODELS[model](*parameters).rate_after(hours))


@worksheet_function(example="=MUSA_FAILURES(50.4,62.5,10)", source=f"{FIGURE}; Singh 2.10")
def MUSA_FAILURES(
    initial_rate: InitialRate,
    total_failures: TotalFailures,
    test_hours: TestHours,
    model: Model = "musa-basic",
) -> Result:
    """The failures to expect in test."""
    *parameters, hours = aligned(
        initial_rate=initial_rate, total_failures=total_failures, test_hours=test_hours
    )
    return number_or_column(_MODELS[model](*parameters).failures_by(hours))


@worksheet_function(example="=MUSA_TEST_HOURS(50.4,62.5,0.01)", source=f"{FIGURE}; Singh 4.1.1")
def MUSA_TEST_HOURS(
    initial_rate: InitialRate,
    total_failures: TotalFailures,
    target_rate: Annotated[Numbers, "Failure rate to reach, per execution hour."],
    model: Model = "musa-basic",
) -> Result:
    """The execution hours of test that bring the rate down to a target."""
    *parameters, target = aligned(
        initial_rate=initial_rate, total_failures=total_failures, target_rate=target_rate
    )
    return number_or_column(_MODELS[model](*parameters).hours_to_reach(target))


@worksheet_function(example="=MUSA_EFFORT(10.57,62.5,1,5,5)", source=FIGURE)
def MUSA_EFFORT(
    test_hours: TestHours,
    failures: Annotated[Numbers, "Failures in that test."],
    effort_per_cpu_hour: Annotated[float, "Staff hours to run an execution hour of test."],
    identification: Annotated[float, "Staff hours to identify a failure."],
    correction: Annotated[float, "Staff hours to correct a failure."],
    detail: Detail = False,
) -> Result:
    """The staff hours of a test: to identify the failures, and to correct them."""
    hours, failures = aligned(test_hours=test_hours, failures=failures)
    checks.not_negative(test_hours=hours, failures=failures)
    finding = musa.identification_effort(
        hours, failures, per_cpu_hour=effort_per_cpu_hour, per_failure=identification
    )
    mending = musa.correction_effort(failures, per_failure=correction)
    if not detail:
        return number_or_column(finding + mending)
    header = ["Effort hours", "Identification", "Correction"]
    return [header, *np.column_stack([finding + mending, finding, mending])]


@worksheet_function(example="=MUSA_EXPOSURE_RATIO(6)", source="Singh 2.5, after Li and Malaiya")
def MUSA_EXPOSURE_RATIO(
    fault_density: Annotated[float, "Faults per thousand source lines."],
) -> Result:
    """The fault exposure ratio K from the fault density. Caution: the constant could not be checked
    against the original paper, and it gives a fifteenth of Musa's K at 6 faults per KSLOC."""
    return musa.li_malaiya_exposure(fault_density)
