"""The review's figures in words. Advice is rounded to the side on which it still works."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from xlrel.analysis.review.inputs import Key
from xlrel.analysis.review.remedies import Edit
from xlrel.analysis.review.sampling import UNSEEN
from xlrel.analysis.review.tornado import Variation
from xlrel.analysis.rollup.limits import Limit
from xlrel.core.probability import unreliability
from xlrel.core.uncertainty import Sampled
from xlrel.model import fields
from xlrel.model.inputs import Unit
from xlrel.model.structures import COINCIDENT_SHARE
from xlrel.report import numbers
from xlrel.report.numbers import RateUnit
from xlrel.report.verdicts import in_own_unit

_FIELDS_WORDS: dict[str, str] = {COINCIDENT_SHARE: "Beta factor"}


def in_measure(limit: Limit, hazard: float, rate: RateUnit) -> str:
    """Without its unit, and with figures enough to tell it from the requirement."""
    measure, required = limit.requirement.measure, limit.requirement.value
    if measure.is_probability:
        return numbers.apart(float(unreliability(hazard)), 1 - required, numbers.reliability, 3)
    return in_own_unit(limit.requirement, float(limit.value(hazard)), rate)


def chance(met: Sampled) -> str:
    """Unanimous samples show only a bound."""
    if 0 < met.value < 1:
        return numbers.percent(met.value)
    return f">{100 - 100 * UNSEEN:g}%" if met.value else f"<{100 * UNSEEN:g}%"


def rounded(value: float, *, up: bool) -> float:
    context = Context(prec=numbers.DIGITS, rounding=ROUND_CEILING if up else ROUND_FLOOR)
    return float(context.plus(Decimal(repr(float(value)))))


def amount(value: float, unit: Unit, rate: RateUnit) -> str:
    """An input's value with its unit."""
    if unit is Unit.PER_HOUR:
        value = rate.scaled(value)
    if unit is Unit.FRACTION and value > 0.99:
        return numbers.reliability(1 - value).rstrip("0")
    name = {Unit.PER_HOUR: rate.name, Unit.HOURS: "h", Unit.LINES: "lines"}.get(unit, "")
    return f"{numbers.short(value)} {name}".rstrip()


def stated(key: Key, values: Sequence[float], unit: Unit, rate: RateUnit) -> str:
    """One value, or two. A transition is mostly a repair, which is known by its mean time."""
    lead = ""
    if key.input == fields.TRANSITION_RATE and all(values):
        lead, unit, values = "mean time ", Unit.HOURS, [1 / value for value in values]
    *first, last = (amount(value, unit, rate) for value in values)
    return lead + " to ".join([*(text.split(" ")[0] for text in first), last])


def fields_word(name: str) -> str:
    """The name of an input as its readers know it."""
    return _FIELDS_WORDS.get(name, name)


def input_name(key: Key) -> str:
    name = fields_word(key.input)
    return f"{name} ({key.detail})" if key.detail else name


def inputs_named(keys: Iterable[Key]) -> str:
    """Such as "MIPS of A and B"."""
    items: dict[str, list[str]] = {}
    for key in keys:
        items.setdefault(input_name(key), []).append(key.item)
    named = (f"{name} of {numbers.listed(own, 2)}" for name, own in items.items())
    return numbers.listed(named, 2)


def variation_name(variation: Variation) -> str:
    if variation.measured:
        return f"Measured rate of {variation.measured}"
    return (
        f"Source {variation.shared_source}"
        if variation.shared_source
        else inputs_named(variation.ends)
    )


def typed(edit: Edit, unit: Unit) -> tuple[float, float, str]:
    """The old and the new value as they stand in the cell, and the cell's unit."""
    name = edit.unit or {Unit.PER_HOUR: "per hour", Unit.HOURS: "hours"}.get(unit, "")
    return edit.in_unit(edit.old), edit.in_unit(edit.new), name
