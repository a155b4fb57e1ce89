"""One record for each method of prediction, and the inputs of the software models.

``analysis/prediction/run.py`` pairs each method with its equations.
"""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

from xlrel.core.checks import Real
from xlrel.core.fault_exposure import FACTOR_RANGES
from xlrel.model import fields
from xlrel.model.inputs import Field


class Method(StrEnum):
    """The value of a software model is its choice in the column Model."""

    STATED_RATE = "Stated rate"
    STATED_MTBF = "Stated MTBF"
    WEIBULL = "Weibull life"
    NOT_OPERATING = "Not operating"
    PARTS_COUNT = "Parts count"
    BY_PARTS = "By parts"
    MUSA = "Musa"
    MUSA_OKUMOTO = "Musa-Okumoto"
    PLUS_217 = "217Plus"
    EXPOSURE = "Exposure"
    SIMILAR = "Similar"
    COMMERCIAL = "Commercial"
    GROWTH = "Growth"

    @property
    def traits(self) -> MethodTraits:
        return METHODS[self]


MODEL = Field[Method]("Model")
SLOC = Field[Real]("SLOC")
NEW_SLOC = Field[Real]("New SLOC")
REUSED_SLOC = Field[Real]("Reused SLOC")
FUNCTION_POINTS = Field[Real]("Function points")
UNADJUSTED_POINTS = Field[Real]("Unadjusted function points")
SIZES = (SLOC, NEW_SLOC, REUSED_SLOC, FUNCTION_POINTS, UNADJUSTED_POINTS)
VALUE_ADJUSTMENT = Field[float]("Value adjustment factor")
LANGUAGE = Field[str]("Language")
CMM_LEVEL = Field[str]("CMM level")
MAINTAINER_CMM_LEVEL = Field[str]("Maintainer CMM level")
RELEASE = Field[str]("Release")
EQUIPMENT_TYPE = Field[str]("Equipment type")
FAULT_DENSITY = Field[Real]("Fault density")
REUSED_FAULT_DENSITY = Field[Real]("Reused fault density")
LEAST_FAULT_DENSITY = Field[Real]("Least fault density")
MIPS = Field[Real]("MIPS")
TEST_HOURS = Field[Real]("Test hours")
TEST_CPU_HOURS = Field[Real]("Test CPU hours")
EXPANSION_RATIO = Field[Real]("Expansion ratio")
FAULT_REDUCTION_FACTOR = Field[Real]("Fault reduction factor")
FAULT_EXPOSURE_RATIO = Field[Real]("Fault exposure ratio")
EFFORT_PER_CPU_HOUR = Field[float]("Effort per CPU hour")
EFFORT_PER_FAILURE = Field[float]("Effort per failure")
MONTH = Field[Real]("Month")
MONTHS_TO_STABILIZE = Field[Real]("Months to stabilize")
STABILIZATION_LEVEL = Field[Real]("Stabilization level")
FAULT_LATENCY = Field[Real]("Fault latency")
FAULT_ACTIVATION = Field[Real]("Fault activation")
SEVERE_FRACTION = Field[Real]("Severe fraction")
EXPOSURE_RATE = Field[Real]("Exposure rate")
LINES_PER_SECOND = Field[Real]("Lines per second")
SIMILAR_RATE = Field[Real]("Similar rate")
SIMILAR_WORD_LENGTH = Field[Real]("Similar word length")
SIMILAR_MIPS = Field[Real]("Similar MIPS")
WORD_LENGTH = Field[Real]("Word length")
VENDOR_RATE = Field[Real]("Vendor rate")
COMPUTER_INTERFACE_RATE = Field[Real]("Computer interface rate")
USER_INTERFACE_RATE = Field[Real]("User interface rate")
COMMERCIAL_RATES = (VENDOR_RATE, COMPUTER_INTERFACE_RATE, USER_INTERFACE_RATE)
DENSITY_FACTORS = {Field[Real](name): bounds for name, bounds in FACTOR_RANGES.items()}


class MethodTraits(NamedTuple):
    title: str
    source: str  # the publication; empty where the user names their own
    summary: str  # how it gives the rate
    legend: str = ""  # of its worked equations, with each symbol between dollar signs
    proportional: Field[Real] | None = None  # the input to which the rate is in proportion
    synonyms: tuple[str, ...] | None = None  # as a choice of Model; None if it is not one
    matures: bool = False  # its rate may differ from one milestone to the next


_MUSA_LEGEND = (
    "Here $ρ$ is the faults in a thousand lines, $I_n$ the new lines, $I_s$ all lines, $r$ the "
    "instructions a second, $K$ the fault exposure ratio, $Q_x$ the instructions a line, {}, and "
    "$τ$ the execution hours of test"
)

METHODS = {
    Method.STATED_RATE: MethodTraits(
        "Stated rate",
        "",
        "The rate is stated in the workbook, with its own source",
        proportional=fields.FAILURE_RATE,
    ),
    Method.STATED_MTBF: MethodTraits(
        "Stated MTBF",
        "",
        "The rate is the reciprocal of an MTBF that the workbook states",
        proportional=fields.MTBF,
    ),
    Method.WEIBULL: MethodTraits(
        "Weibull life",
        "",
        "The item wears out by the Weibull life that the workbook states, from its age",
    ),
    Method.NOT_OPERATING: MethodTraits(
        "Per demand or dormant",
        "",
        "The item fails only on demand or at its dormant rate, as the workbook states",
    ),
    Method.PARTS_COUNT: MethodTraits(
        "Parts count",
        "Handbook 7.2.3",
        "The sum over the parts of quantity × generic rate × quality factor, with the workbook’s "
        "own rates",
        "$N$ is a part’s quantity, $λ_g$ its generic rate and $π_Q$ its quality factor",
    ),
    Method.BY_PARTS: MethodTraits(
        "By parts",
        "Handbook 7.2.3 and 7.2.4",
        "The sum over the parts of quantity × rate, each by its own method, in the environment and "
        "at the temperature of each phase",
        "$N$ is a part’s quantity, $λ_i,p$ its rate in the phase $p$, and $w$ that phase’s share "
        "of the item’s operating time",
    ),
    Method.MUSA: MethodTraits(
        "Musa basic",
        "Notebook, figure 6-2",
        "Size and fault density give the faults, and processor speed gives the initial rate, which "
        "falls exponentially with test",
        _MUSA_LEGEND.format("$B$ the fault reduction factor"),
        FAULT_DENSITY,
        ("Musa basic", "Basic execution time"),
        matures=True,
    ),
    Method.MUSA_OKUMOTO: MethodTraits(
        "Musa-Okumoto",
        "Singh 2.10",
        "As Musa’s basic model, but each fix gains less than the last, so the rate falls more "
        "slowly with test",
        _MUSA_LEGEND.format("$D_min$ the least fault density"),
        synonyms=("Logarithmic",),
        matures=True,
    ),
    Method.PLUS_217: MethodTraits(
        "217Plus",
        "217Plus",
        "Size and process maturity give the faults at release, which are found month by month in "
        "service until the rate levels off",
        "Here $I_s$ is the lines, $FD$ the faults in a thousand lines, $DSL$ the stabilization "
        "level, $t_s$ the months to stabilize, $t$ the month or the last of growth, $FL$ the "
        "fault latency, $FA$ the fault activation, and $AS$ the severe fraction",
        FAULT_DENSITY,
        ("217+",),
        matures=True,
    ),
    Method.EXPOSURE: MethodTraits(
        "Fault exposure",
        "Handbook 7.1",
        "The faults in the code times the rate at which each is exposed, falling with test",
        "Here $ρ$ is the faults in a thousand lines, $I_n$ the new lines, $U$ the rate at which "
        "one fault is exposed, $s$ the lines run in a second, and $τ$ the execution hours of test",
        FAULT_DENSITY,
        ("Fault exposure",),
        matures=True,
    ),
    Method.SIMILAR: MethodTraits(
        "Similar program",
        "Handbook 6.2.2",
        "The rate of a similar CSCI, scaled by word length and processor speed",
        "Here $w$ is the word length and $r$ the speed. The subscript $s$ marks the similar CSCI",
        SIMILAR_RATE,
        ("Similarity",),
    ),
    Method.COMMERCIAL: MethodTraits(
        "Commercial software",
        "Handbook 6.2.5",
        "The vendor’s rate for faults in the code, plus the integrator’s estimates for the "
        "computer interface and for the user or application interface",
        "Here $λ_v$ is the vendor’s rate, $λ_c$ that of the computer interface and $λ_u$ that of "
        "the user interface",
        synonyms=("COTS", "Commercial software", "Off the shelf"),
    ),
    Method.GROWTH: MethodTraits(
        "Growth",
        "",
        "A growth model is fitted to the failures recorded in test",
        synonyms=(),
        matures=True,
    ),
}
# The models that predict a program from its inputs on the Software sheet.
SOFTWARE_MODELS = frozenset(method for method in Method if method.traits.synonyms is not None) - {
    Method.GROWTH
}
