"""HWSW_PROFILE and HWSW_TRANSIENTS: how a system is used, and which of its faults count."""

from typing import Annotated, Literal

from xlrel.core import checks, operational_profile, transients
from xlrel.core.operational_profile import ProfileRow
from xlrel.errors import InputError
from xlrel.functions._arguments import Grid, Numbers, convert, number
from xlrel.functions._declare import Result, worksheet_function
from xlrel.functions._shapes import aligned, number_or_column, rows_named


@worksheet_function(
    example='=HWSW_PROFILE({"Navy","",0.6;"","Scan",0.9;"","Track",0.1;"Army","",0.4;'
    '"","Scan",0.5;"","Track",0.5},2)',
    source="Notebook, tables 5-3 and 6-3",
)
def HWSW_PROFILE(
    profile: Annotated[
        Grid, "Columns of names, such as customer, user, mode and function, then the probability."
    ],
    level: Annotated[int, "The column of names to total, counted from 1."],
    names: Annotated[
        Grid | None, "Give only the probabilities of these names, in this order."
    ] = None,
) -> Result:
    """The overall probability of each customer, user, mode or function of an operational profile.

    The table is laid out as on the [Profile sheet](profile.md), and may have
    a header. With `names`, the result is the `profile` argument of MUSA_ALLOC and MUSA_MODE_RATES,
    so any level can be the basis of an allocation or a prediction.
    """
    depth = len(profile[0]) - 1
    if not 1 <= level <= depth:
        raise InputError(f"level must be one of the profile's {depth} columns of names")
    headers = int(isinstance(profile[0][-1], str) and len(profile) > 1)
    rows = []
    for position, (*cells, probability) in enumerate(profile[headers:], headers + 1):
        texts = [None if cell is None else convert("profile", str, cell) for cell in cells]
        if probability is None:
            raise InputError(f"profile, row {position}: the probability is missing")
        rows.append(ProfileRow(texts, number(f"profile, row {position}", probability)))
    with rows_named("profile", headers):
        levels = [f"name in column {column + 1}" for column in range(depth)]
        leaves = operational_profile.operations(rows, levels)
    shares = operational_profile.totals(leaves, lambda leaf: leaf.names[level - 1])
    if names is None:
        return list(shares.items())
    by_key = {name.casefold(): share for name, share in shares.items()}
    wanted = [convert("names", str, cell) for row in names for cell in row if cell is not None]
    if unknown := [name for name in wanted if name.casefold() not in by_key]:
        raise InputError(f'names: "{unknown[0]}" is not one of: {", ".join(shares)}')
    return [by_key[name.casefold()] for name in wanted]


@worksheet_function(
    example="=HWSW_TRANSIENTS(0.0001,0.8,0.95)", source="Handbook 4.2.2.3 and 7.2.4"
)
def HWSW_TRANSIENTS(
    rates: Annotated[Numbers, "Rate of all faults of each item, permanent and transient."],
    transient_share: Annotated[Numbers, "Share of those faults that are transient."],
    circumvented: Annotated[Numbers, "Share of the transient faults that cause no failure."],
    duration: Annotated[
        Literal["all", "permanent", "transient"], "Which failures to count."
    ] = "all",
) -> Result:
    """The failure rate that is left when a share of the transient faults is circumvented."""
    checks.not_negative(rates=rates)
    rates, transient_share, circumvented = aligned(
        rates=rates, transient_share=transient_share, circumvented=circumvented
    )
    counted = transients.counted_share(
        None if duration == "all" else transients.Duration(duration.capitalize()),
        transient_share=transient_share,
        circumvented=circumvented,
    )
    return number_or_column(rates * counted)
