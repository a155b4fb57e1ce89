"""A working as an equation: in symbols, then with its numbers put in."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.notes import Working
from xlrel.core.checks import Real
from xlrel.report import typesetting
from xlrel.report.numbers import LEAST_RATE, MINUS, NEGLIGIBLE, is_negligible, reliability, short

_DIGITS = 5
_TERM = re.compile(r"#(\d+)")


class Worked(NamedTuple):
    sides: list[Markup]  # all that stands before the value
    value: Markup


def worked(working: Working) -> Worked:
    terms, formula = working.terms, working.formula
    sides = [working.symbol, _TERM.sub(lambda at: f"{{{terms[int(at[1])][0]}}}", formula)]
    if terms and not _TERM.fullmatch(formula):
        sides.append(_TERM.sub(lambda at: _term(at, *terms[int(at[1])]), formula))
    value = float(working.value)
    if is_negligible(value, is_rate=working.unit == "per hour"):
        result = Markup("nearly 0")
    elif working.unit == "hours" and 1 / LEAST_RATE < value < math.inf:
        result = Markup("over {}").format(typesetting.math(_figure(1 / LEAST_RATE)))
    else:
        result = typesetting.math(_figure(value))
    return Worked([typesetting.math(" = ".join(sides))], result)


def _figure(value: float) -> str:
    if 0.99 < value < 1:
        text = reliability(1 - value, _DIGITS - 1)
        return rf"\text{{{text.rstrip('0') if text.startswith('0.') else repr(value)}}}"
    mantissa, _, exponent = short(value, _DIGITS).partition("E")
    if not exponent:
        return rf"\text{{{mantissa}}}"
    power = str(int(exponent.replace(MINUS, "-"))).replace("-", MINUS)
    return rf"\text{{{mantissa}×10}}^\text{{{power}}}"


def _term(place: re.Match[str], symbol: str, number: Real) -> str:
    value = float(number)
    if is_negligible(value, is_rate=symbol.startswith(r"\lambda")):
        return rf"\text{{{NEGLIGIBLE}}}"
    latex, is_raised = _figure(value), place.string[place.end() :].lstrip().startswith("^")
    return f"{{({latex})}}" if value < 0 or (is_raised and "^" in latex) else f"{{{latex}}}"
