"""The SW_ functions: software prediction other than by Musa's models."""

from typing import Annotated, Literal

import numpy as np

from xlrel.core import checks, fault_exposure, musa, plus217, units
from xlrel.core import function_points as points
from xlrel.functions._arguments import Numbers
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._musa_arguments import Detail
from xlrel.functions._shapes import aligned, number_or_column

CmmLevel = Annotated[Literal["1", "2", "3", "4", "5"], "CMM level, from 1 to 5."]
Lines = Annotated[float, "Source lines."]
Language = Annotated[
    Literal["Assembler", "C", "Ada", "Third generation"],
    "Assembler, C, Ada or Third generation.",
]


@worksheet_function(example="=SW_217PLUS(245500,2.1,0.05,36,0.7,48,2.6,0.05,0.1)", source="217Plus")
def SW_217PLUS(
    sloc: Lines,
    fault_density: Annotated[float, "Faults per thousand source lines at release."],
    stabilization_level: Annotated[
        float, "Share of the faults that stays, such as 0.05. 1 for no growth."
    ],
    month: Annotated[Numbers, "Month in service, from 1. A range gives a rate for each."],
    duty_cycle: Annotated[
        float, "Fraction of calendar time in operation. 1 gives the rate per operating hour."
    ] = 1.0,
    months_to_stabilize: Annotated[
        float, "48 for an initial release, 24 for a later one."
    ] = plus217.MONTHS_TO_STABILIZE["Initial"],
    latency: Annotated[float, "Failures from a fault before it is mended."] = plus217.FAULT_LATENCY,
    activation: Annotated[float, "Share of units that meet a fault."] = plus217.FAULT_ACTIVATION,
    severe_fraction: Annotated[
        float, "Share of faults that disrupt the user."
    ] = plus217.SEVERE_FRACTION,
    detail: Detail = False,
) -> Result:
    """The 217Plus software failure rate in a month of service, per calendar hour.

    Leave out the duty cycle for the rate per operating hour, which is the one to add to hardware.
    The rate levels off at the months to stabilize. [217Plus](software.md#217plus) explains a
    stabilization level of 1.
    """
    faults = musa.inherent_faults(sloc, fault_density)
    growth = plus217.growth(stabilization_level, months_to_stabilize)
    operating = plus217.operating_rate(
        faults,
        growth,
        month,
        latency=latency,
        activation=activation,
        severe_fraction=severe_fraction,
    )
    calendar = units.change_time_base(operating, "operating", "calendar", duty_cycle=duty_cycle)
    if not detail:
        return number_or_column(calendar)
    header = ["Per calendar hour", "Per operating hour", "Faults left", "Growth constant"]
    left = plus217.faults_left(faults, growth, month)
    return [header, *np.broadcast(calendar, operating, left, growth.constant)]


@worksheet_function(example="=SW_EXPOSURE(10000,100)", source="Handbook 7.1 and table 8")
def SW_EXPOSURE(
    sloc: Lines,
    test_hours: Annotated[float, "Execution hours of test."] = 0.0,
    fault_density: Annotated[
        float, "Faults per thousand source lines."
    ] = fault_exposure.FAULT_DENSITY,
    exposure_rate: Annotated[
        float, "Failures per fault and execution hour. The default is for a million lines a second."
    ] = fault_exposure.EXPOSURE_RATE,
    factors: Annotated[Numbers | None, "Factors that multiply the fault density."] = None,
) -> Result:
    """The failure rate per execution hour by the Handbook's fault exposure model."""
    density = fault_exposure.adjusted_density(
        fault_density, [] if factors is None else list(factors)
    )
    model = fault_exposure.exposure_model(musa.inherent_faults(sloc, density), exposure_rate)
    return model.rate_after(test_hours)


@worksheet_function(example="=SW_SIMILAR(0.001,16,2,60,20)", source="Handbook 6.2.2")
def SW_SIMILAR(
    similar_rate: Annotated[float, "Failure rate of the similar CSCI, per execution hour."],
    similar_word_length: Annotated[float, "Bits in a word of its computer."],
    similar_mips: Annotated[float, "Speed of its computer."],
    word_length: Annotated[float, "Bits in a word of the new CSCI's computer."],
    mips: Annotated[float, "Speed of the new CSCI's computer."],
) -> Result:
    """A similar CSCI's failure rate, scaled by word length and processor speed."""
    return fault_exposure.similar_program_rate(
        similar_rate,
        similar_word_length=similar_word_length,
        similar_mips=similar_mips,
        word_length=word_length,
        mips=mips,
    )


@worksheet_function(example="=SW_COMMERCIAL(0.0002,0.00005,0.0001)", source="Handbook 6.2.5")
def SW_COMMERCIAL(
    vendor_rate: Annotated[Numbers, "The vendor's failure rate, which covers faults in the code."],
    computer_interface_rate: Annotated[
        Numbers, "The integrator's estimate for mismatches of memory, ports and the like."
    ],
    user_interface_rate: Annotated[
        Numbers, "The integrator's estimate for mismatches of data formats and commands."
    ],
) -> Result:
    """The failure rate of commercial software: the vendor's, plus the two interface terms.

    Give all three in one unit. None may be left out, since a missing rate is not zero.
    """
    vendor, computer, user = aligned(
        vendor_rate=vendor_rate,
        computer_interface_rate=computer_interface_rate,
        user_interface_rate=user_interface_rate,
    )
    return number_or_column(
        fault_exposure.commercial_rate(vendor, computer_interface=computer, user_interface=user)
    )


@worksheet_function(example="=SW_FUNCTION_POINTS(100,42)", source="Singh 2.7")
def SW_FUNCTION_POINTS(
    unadjusted: Annotated[Numbers, "Unadjusted function points."],
    adjustment: Annotated[
        float, "Value adjustment factor: the sum of the ratings, 0 to 70, or 0.65 to 1.35."
    ],
) -> Result:
    """Adjusted function points: the unadjusted count × (0.65 + 0.01 × the sum of the ratings).

    An adjustment from 0.65 to 1.35, and so 1 too, is taken as the multiplier itself.
    """
    return number_or_column(points.adjusted(unadjusted, adjustment))


@worksheet_function(example='=SW_FAULT_DENSITY(3,"C","potential")', source="Singh, table 2.3")
def SW_FAULT_DENSITY(
    cmm_level: CmmLevel,
    language: Language,
    stage: Annotated[
        Literal["potential", "delivered"],
        '"potential" before test, for Musa and SW_EXPOSURE. "delivered" at release, for 217Plus.',
    ],
) -> Result:
    """The faults per thousand source lines that go with a CSCI sized in function points."""
    return points.fault_density(cmm_level, language, points.Stage(stage))


@worksheet_function(example='=SW_SLOC(100,"Ada")', source="Singh, table 2.2")
def SW_SLOC(function_points: Annotated[Numbers, "Function points."], language: Language) -> Result:
    """Source lines from function points."""
    checks.not_negative(function_points=function_points)
    return number_or_column(musa.source_lines(function_points, language))


@worksheet_function(
    example='=SW_DEFAULTS(3,"Ada")', source="Singh, tables 2.1 to 2.3; 217Plus, table 3"
)
def SW_DEFAULTS(
    cmm_level: CmmLevel,
    language: Language,
) -> Result:
    """The published parameters for a CMM level and a language, as a table of names and values."""
    maturity, code = musa.CMM_LEVELS[cmm_level], musa.LANGUAGES[language]
    at_release = plus217.CMM_LEVELS[cmm_level]
    return [
        ["Parameter", "Value"],
        ["Fault reduction factor", maturity.reduction],
        ["Expansion ratio", code.expansion],
        ["Lines per function point", code.lines_per_function_point],
        ["Potential faults per function point", maturity.potential_faults_per_function_point],
        ["Delivered faults per function point", maturity.delivered_faults_per_function_point],
        ["217Plus fault density", at_release.fault_density],
        ["217Plus stabilization level", at_release.stabilization_level],
    ]
