"""RBD_: blocks in series and in parallel. HWSW_: software that tolerates a hardware fault."""

from typing import Annotated

from xlrel.core import checks, cut_set_rule, fault_tolerance
from xlrel.core.probability import hazard_of, unreliability
from xlrel.core.solve import largest_within
from xlrel.core.structures import k_of_n, k_of_n_alike
from xlrel.errors import InputError
from xlrel.functions._arguments import Grid, Numbers
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._probabilities import Goal, hazards_of

Probabilities = Annotated[Numbers, "Failure probability of each block."]
Required = Annotated[int, "How many blocks must work."]
HardwareRate = Annotated[float, "Failure rate of the protected hardware, per hour."]
SoftwareRate = Annotated[float, "Failure rate of the software that protects it, per hour."]
Hours = Annotated[float, "Hours in which both are active."]

_SOURCE = "Notebook 5.2.4"
_MOST_COPIES = 1_000_000


@worksheet_function(example="=RBD_SERIES({0.01;0.02;0.005})", source=_SOURCE)
def RBD_SERIES(probabilities: Probabilities) -> Result:
    """The failure probability of independent blocks that must all work."""
    return unreliability(sum(hazards_of(probabilities=probabilities)))


@worksheet_function(example="=RBD_PARALLEL({0.01;0.02})", source=_SOURCE)
def RBD_PARALLEL(probabilities: Probabilities) -> Result:
    """The failure probability of independent blocks of which one suffices."""
    return unreliability(k_of_n(hazards_of(probabilities=probabilities), 1))


@worksheet_function(example="=RBD_K_OF_N({0.01;0.02;0.03},2)", source=_SOURCE)
def RBD_K_OF_N(
    probabilities: Probabilities,
    required: Required,
    copies: Annotated[int | None, "Number of like blocks, if one probability is given."] = None,
) -> Result:
    """The failure probability of independent blocks of which some number must work.

    A CSCI that runs in every channel is not independent: keep it in series.
    """
    hazards = hazards_of(probabilities=probabilities)
    if copies is None:
        return unreliability(k_of_n(hazards, required))
    if len(hazards) > 1:
        raise InputError(
            "give one probability and the number of blocks, or else one probability for each block"
        )
    return unreliability(_of_copies(hazards[0], copies, required))


@worksheet_function(example="=RBD_ALLOC(0.001,3,1)", source="Notebook, example 6.1")
def RBD_ALLOC(
    goal_probability: Goal, copies: Annotated[int, "Number of like blocks."], required: Required
) -> Result:
    """The failure probability that each of several like, independent blocks may have."""
    checks.open_fraction(goal_probability=goal_probability)
    goal = float(hazard_of(goal_probability))
    each = largest_within(lambda h: _of_copies(h, copies, required), goal, guess=goal, most=1e3)
    return unreliability(each)


@worksheet_function(
    example='=RBD_CUT_SET_ALLOC(0.03,{"V","";"A","B";"A","C";"B","C"})', source="Singh 4.1.1"
)
def RBD_CUT_SET_ALLOC(
    goal_probability: Goal,
    cut_sets: Annotated[Grid, "A row for each minimal cut set, with an item's name in each cell."],
) -> Result:
    """Singh's cut-set allocation: each item's name and the failure probability that it may have."""
    checks.open_fraction(goal_probability=goal_probability)
    rows = [dict.fromkeys(cell for cell in row if cell is not None) for row in cut_sets]
    sets = [list(row) for row in rows if row]
    items = list(dict.fromkeys(item for cut_set in sets for item in cut_set))
    allocated = cut_set_rule.of_listed(items, sets).allocate(goal_probability)
    return list(zip(items, allocated, strict=True))


@worksheet_function(example="=HWSW_CIRCUMVENT(10E-6,1E-6,0.49)", source="Handbook, equation 5-10")
def HWSW_CIRCUMVENT(
    hardware_rate: HardwareRate, software_rate: SoftwareRate, hours: Hours
) -> Result:
    """The failure probability of hardware whose faults software masks, as in memory correction."""
    checks.not_negative(hardware_rate=hardware_rate, software_rate=software_rate, hours=hours)
    hazard = fault_tolerance.circumvention(hardware_rate * hours, software_rate * hours)
    return unreliability(hazard)


@worksheet_function(example="=HWSW_RECONFIGURE(5E-6,0.5E-6,2.02)", source="Handbook, equation 5-13")
def HWSW_RECONFIGURE(
    hardware_rate: HardwareRate,
    software_rate: SoftwareRate,
    hours: Hours,
    spare_rate: Annotated[float | None, "Failure rate of the spare, if it is another."] = None,
) -> Result:
    """The failure probability of hardware with a powered spare that software switches in."""
    spare = hardware_rate if spare_rate is None else spare_rate
    checks.not_negative(
        hardware_rate=hardware_rate, software_rate=software_rate, hours=hours, spare_rate=spare
    )
    hazards = (rate * hours for rate in (hardware_rate, spare, software_rate))
    return unreliability(fault_tolerance.reconfiguration(*hazards))


def _of_copies(hazard: float, copies: int, required: int) -> float:
    if not 1 <= copies <= _MOST_COPIES:
        raise InputError(f"copies must be from 1 to {_MOST_COPIES:,}, not {copies:g}")
    return float(k_of_n_alike(hazard, copies, required))
