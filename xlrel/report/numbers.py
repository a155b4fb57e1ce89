"""Numbers and lists as the report prints them. Each function gives plain text."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal, localcontext

from xlrel.core.checks import RealT
from xlrel.core.units import RATE_UNITS

UNKNOWN = "—"
MINUS = "\N{MINUS SIGN}"
DIGITS = 4
_MOST_DIGITS = 15
_MOST_NINES = 9
NEGLIGIBLE = "negligible"
# A model that gives less has run far past anything that test or service could show.
LEAST_RATE = 1e-13  # per hour
_LEAST_FIGURE = 1e-30


def is_negligible(value: float, *, is_rate: bool = False) -> bool:
    return 0 < abs(value) < (LEAST_RATE if is_rate else _LEAST_FIGURE)


def number(value: float | None, digits: int = DIGITS) -> str:
    """To ``digits`` significant figures. Whole numbers below ten million keep all of theirs."""
    if value is None or math.isnan(value):
        return UNKNOWN
    if math.isinf(value):
        return "∞" if value > 0 else f"{MINUS}∞"
    if value == 0:
        return "0"
    if is_negligible(value):
        return NEGLIGIBLE
    if value > 1 / _LEAST_FIGURE:
        return "over 1E+30"
    scientific = f"{value:.{digits - 1}E}"
    exponent = int(scientific.partition("E")[2])
    text = f"{value:,.{max(digits - 1 - exponent, 0)}f}" if -3 <= exponent < 7 else scientific
    return text.replace("-", MINUS)


def mean_time(hours: float | None, digits: int = DIGITS) -> str:
    """An MTBF or the like. That of a negligible rate is not given to figures."""
    is_beyond = hours is not None and 1 / LEAST_RATE < hours < math.inf
    return "over 1E+13" if is_beyond else number(hours, digits)


def short(value: float | None, digits: int = DIGITS) -> str:
    """As ``number``, without zeros at the end."""
    mantissa, mark, exponent = number(value, digits).partition("E")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent


def given(value: object) -> str:
    """An input as it was typed, whatever its kind."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int):
        return f"{value:,}".replace("-", MINUS)
    if isinstance(value, float):
        if is_negligible(value) or value > 1 / _LEAST_FIGURE:
            return f"{value:.6G}".replace("-", MINUS)
        exact = short(value, 12)
        # What a formula or a change of unit left with endless digits is rounded.
        return exact if exact == short(value, 14) or 0.999 < value < 1 else short(value, 6)
    return UNKNOWN if value is None else str(value)


def reliability(unreliability: float | None, digits: int = 3) -> str:
    """One less ``unreliability``, with ``digits`` figures after the nines. Never a rounded 1."""
    if unreliability is None or math.isnan(unreliability):
        return UNKNOWN
    if unreliability <= 0 or unreliability >= 0.9:
        return number(1 - unreliability) if unreliability else "1"
    if is_negligible(unreliability):
        return "nearly 1"
    nines = -Decimal(f"{unreliability:.{digits - 1}E}").adjusted() - 1
    if nines > _MOST_NINES:
        return f"1\N{NO-BREAK SPACE}{MINUS}\N{NO-BREAK SPACE}{number(unreliability, digits)}"
    with localcontext(prec=60):
        return f"{1 - Decimal(float(unreliability)):.{max(nines + digits, DIGITS)}f}"


def percent(share: float | None, decimals: int = 1) -> str:
    """A share that is not exactly 0 or 1 never prints as 0% or 100%."""
    if share is None or not math.isfinite(share):
        return number(share)
    value, step = 100 * share, 10.0**-decimals
    if 0 < value < step / 2:
        return f"<{step:.{decimals}f}%"
    if 100 - step / 2 <= value < 100 - 1e-9:
        return f">{100 - step:.{decimals}f}%"
    if -step / 2 < value < 0 or abs(value) >= 1e7:
        return f"{number(value, 2)}%"
    return f"{value + 0.0:,.{decimals}f}%".replace("-", MINUS)


def margin(share: float | None) -> str:
    """With its sign, and with as many figures as it takes to show the sign."""
    if share is None or not math.isfinite(share):
        return number(share)
    size = abs(share)
    text = f"{number(100 * size, 2)}%" if 0 < size < 0.001 else percent(size, int(size < 10))
    if text.startswith(">"):
        return f">+{text[1:]}" if share > 0 else f"{MINUS}100.0%"
    return _sign(share) + text


def _sign(value: float) -> str:
    return "+" if value > 0 else MINUS if value < 0 else ""


def apart(
    value: float, limit: float, form: Callable[[float, int], str] = number, digits: int = DIGITS
) -> str:
    """``value`` with enough figures not to look equal to a ``limit`` that it differs from."""
    while digits < _MOST_DIGITS and form(value, digits) == form(limit, digits):
        if math.isclose(value, limit, rel_tol=1e-14):
            break
        digits += 1
    return form(value, digits)


@dataclass(frozen=True)
class RateUnit:
    """Prints a rate per hour in the report's unit."""

    name: str = "per hour"

    def scaled(self, per_hour: RealT) -> RealT:
        return per_hour / RATE_UNITS[self.name].per_hour

    def __call__(self, per_hour: float | None, digits: int = DIGITS) -> str:
        if per_hour is None:
            return UNKNOWN
        is_small = is_negligible(per_hour, is_rate=True)
        return NEGLIGIBLE if is_small else number(self.scaled(per_hour), digits)

    def with_unit(self, per_hour: float | None, digits: int = DIGITS) -> str:
        figure = self(per_hour, digits)
        return figure if figure in (UNKNOWN, NEGLIGIBLE) else f"{figure} {self.name}"

    @property
    def words(self) -> str:
        """As in "rates are in ..."."""
        return "failures per hour" if self.name == "per hour" else self.name


def hours(value: float) -> str:
    return f"{short(value, 6)} {'hour' if value == 1 else 'hours'}"


def fraction(value: float) -> str:
    """Short enough for a table with a column a mode, but never rounded to 1."""
    return apart(value, 1.0, short)


def in_unit(per_hour: float | None, unit: RateUnit) -> str:
    return unit(per_hour)


def counted(count: int, singular: str, plural: str = "") -> str:
    """Such as "one item", "three items" and "1,200 items"."""
    words = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
    amount = words[count] if count < len(words) else f"{count:,}"
    return f"{amount} {singular if count == 1 else plural or singular + 's'}"


def listed(names: Iterable[object], most: int = 8, last: str = "and") -> str:
    """Such as "A, B and C", or "A, B and 12 more"."""
    texts = [str(name) for name in names]
    if len(texts) > most + 1:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return f" {last} ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))
