"""SYSTEM_: the whole analysis of the input sheets.

These alone need the reader and the analysis, which ``xlrel.live`` loads at their first call.
"""

from typing import Annotated

from xlrel.functions._arguments import Grid, Sheets
from xlrel.functions._declare import Result, worksheet_function

Inputs = Annotated[
    Sheets,
    "A range of each input sheet, in any order. Or a sheet's name and then its table, for each. "
    "Or only the table of SYSTEM_ANALYSIS, which an .xlsm names xlrel_analysis.",
]

_PUMP = (
    '"Project",{"Mission hours",100;"Rate unit","FPMH"},'
    '"Items",{"ID","Type","Failure rate";"PUMP","Hardware",50},'
    '"Requirements",{"ID","Measure","Value";"R1","MTBF",10000}'
)
_SOURCE = "The analysis of `xlrel analyze`; see [Live results](live.md)"


@worksheet_function(example=f"=SYSTEM_ANALYSIS({_PUMP})", source=_SOURCE)
def SYSTEM_ANALYSIS(*inputs: Inputs) -> Result:
    """Analyze the input sheets once, for the dashboard and the other SYSTEM_ functions to share.

    The first column names the table that each row belongs to. Read it through the other functions.
    """
    from xlrel.live.run import analysis_table

    return analysis_table(inputs)


@worksheet_function(example=f"=SYSTEM_REQUIREMENTS({_PUMP})", source=_SOURCE)
def SYSTEM_REQUIREMENTS(*inputs: Inputs) -> Result:
    """Each requirement with its figures, its margin, its compliance and its first caveat.

    Rates are in the project's unit, which the column Unit names. SYSTEM_PROBLEMS has every caveat.
    """
    from xlrel.live.run import requirements

    return requirements(inputs)


@worksheet_function(example=f"=SYSTEM_ITEMS({_PUMP})", source=_SOURCE)
def SYSTEM_ITEMS(*inputs: Inputs) -> Result:
    """Each item with its predicted and allocated rate, its margin, its reliability and its MTBF.

    Rates are in the project's unit, which the column Unit names. To add or compare rows, use the
    basic rates or the mission rates. Each is of all the item's units, per mission hour: a basic
    rate counts every failure, and a mission rate gives credit for redundancy.

    Predicted rate, Allocated rate and the MTBFs have the basis that the column Basis names. For an
    assembly they are its mission rate and its basic MTBF. For any other item they are of one unit,
    per operating hour. Its rate is then before any Rate factor, while its Effective rate and its
    MTBF count all its failures in the mission, with dormancy, demands and wear-out.
    """
    from xlrel.live.run import items

    return items(inputs)


@worksheet_function(example=f"=SYSTEM_PROBLEMS({_PUMP})", source=_SOURCE)
def SYSTEM_PROBLEMS(*inputs: Inputs) -> Result:
    """The problems, caveats and warnings of the input sheets, each with its cell."""
    from xlrel.live.run import problems

    return problems(inputs)


@worksheet_function(
    example=f'=SYSTEM_VALUE(SYSTEM_ANALYSIS({_PUMP}),"R1","Margin")', source=_SOURCE
)
def SYSTEM_VALUE(
    analysis: Annotated[Grid, "The table of SYSTEM_ANALYSIS, which an .xlsm names xlrel_analysis."],
    id: Annotated[str, "The ID of a requirement or an item."],
    figure: Annotated[str, 'A header of SYSTEM_REQUIREMENTS or SYSTEM_ITEMS, such as "Margin".'],
) -> Result:
    """One figure of a requirement or an item. One that is not known is #NUM!, and never zero.

    Where a requirement and an item have the same ID and figure, it is the requirement's.
    """
    from xlrel.live.run import value

    return value(analysis, id, figure)
