"""A number with its unit, from the cell's text, its format and its header."""

from __future__ import annotations

import math
import re

from xlrel.core.units import SECONDS_PER_HOUR
from xlrel.errors import InputError
from xlrel.workbook.names import key, loose_key, quoted
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.book import Formatted
from xlrel.workbook.reading.number_formats import Shows
from xlrel.workbook.reading.numerals import Evidence, numeral_value, split_numeral
from xlrel.workbook.reading.unit_words import HOURS, LINES, PERCENT, Unit, parse_unit
from xlrel.workbook.rows import Quantity
from xlrel.workbook.schema import Column, Kind

# What each numeric kind measures, and how a message says so.
_MEASURES = {
    Kind.COUNT: ((), "a whole number"),
    Kind.NUMBER: (("%",), "a plain number"),
    Kind.FRACTION: (("%",), "a fraction or a percentage"),
    Kind.HOURS: (("hours",), "a time, such as 2 h or 20 min"),
    Kind.SIZE: (("lines",), "a size, such as 4500 SLOC or 45 KSLOC"),
    Kind.RATE: (("rate",), "a rate, such as 5 FPMH, 20 FIT or 1E-6 per hour"),
    Kind.QUANTITY: (("rate", "hours", "lines", "%"), "a number, a rate, a time or a percentage"),
}
NUMERIC = frozenset(_MEASURES)

_NO_UNIT = lazy_pattern(
    r"|-|ea\.?|each|pcs?\.?|pieces?|off|x|×|#|no\.?|count|number|fraction|ratio|share|probability"
    r"|optional|required|[01] ?(?:-|to|\.\.\.?) ?\d+"
)
_MONEY = lazy_pattern("[$€£¥]|usd|eur|gbp")
_CLOCK = lazy_pattern(
    r"(\d{1,7}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|hours))?", re.ASCII
)
_COMPOUND = lazy_pattern(r"(\d{1,7}) ?h(?:rs?|ours?)? ?([0-5]?\d) ?m(?:ins?|inutes?)?", re.ASCII)
_MULTIPLE = lazy_pattern(r"(k|thousand|m|mio\.?|million)(?: (.+)|(?<=m)(h|hrs?|hours))?")
_WITH_MULTIPLES = (Kind.HOURS, Kind.SIZE, Kind.RATE, Kind.QUANTITY)
_LETTER_CODE = lazy_pattern(r"([0-9]{1,4})([pnuVW])([0-9]{1,3})")  # 4n7, 3V3
_PART_OF_A_WATT = lazy_pattern(r"([1-9])/([1-9][0-9]?) ?W")
_LARGEST = {Kind.COUNT: 2**53, Kind.HOURS: 1e13, Kind.SIZE: 1e12}
_ROUNDING = 1e-12  # of a formula such as =1-0.9-0.1


def fits(unit: Unit | None, column: Column) -> bool:
    return bool(unit and column.kind in NUMERIC and unit.measures in _MEASURES[column.kind][0])


def written_unit(text: str, column: Column) -> Unit | None:
    """The unit that ``text`` gives a number of ``column``. None if it changes nothing."""
    unit = parse_unit(text)
    if fits(unit, column):
        return unit
    text = key(text)
    if _NO_UNIT.fullmatch(text) or (column.kind is Kind.NUMBER and _MONEY.fullmatch(text)):
        return None
    if column.unit and _spelling(text) == _spelling(column.unit):
        return None
    for spelling, size in column.multiples.items():
        if _spelling(text) == _spelling(spelling):
            return None if size == 1 else Unit(spelling, size)
    expected = f"a number in {column.unit}" if column.kind is Kind.NUMBER and column.unit else ""
    raise InputError(
        f"has the unit {quoted(text)}, where {expected or _MEASURES[column.kind][1]} is expected"
    )


def _spelling(unit: str) -> str:
    return loose_key(re.sub("^(faults|defects|failures)", "", key(unit)).replace("/", "per"))


def read_quantity(
    raw: str | float | bool | Formatted, column: Column, header: Unit | None, evidence: Evidence
) -> int | float | Quantity:
    """The value of a cell of any numeric kind. The message of an error follows the cell's text."""
    if isinstance(raw, bool):
        raise InputError("is not a number")
    if isinstance(raw, str):
        value, own = _from_text(raw, column, header, evidence)
    elif isinstance(raw, Formatted):
        value, own = _from_format(raw, column)
    else:
        value, own = raw, None
    # "Hours" and "SLOC" are the names of columns as much as units, so a cell may differ.
    if own and header not in (None, HOURS, LINES, own) and not own.name == "%" == header.name:
        raise InputError("has a unit that contradicts its header's. Remove one of the two")
    unit = own or header
    if own and header and own.measures != header.measures:
        raise InputError("has a unit that contradicts its header's. Remove one of the two")
    value = _checked(unit.convert(value) if unit else value, column, unit)
    if column.kind in (Kind.RATE, Kind.QUANTITY):
        return Quantity(value, unit.name if unit else None)
    return round(value) if column.kind is Kind.COUNT else value


def _from_text(
    text: str, column: Column, header: Unit | None, evidence: Evidence
) -> tuple[float, Unit | None]:
    if fits(HOURS, column) and (clock := _CLOCK.fullmatch(text) or _COMPOUND.fullmatch(key(text))):
        parts = [float(part.replace(",", ".")) for part in clock.groups() if part]
        seconds = sum(part * size for part, size in zip(parts, (3600, 60, 1), strict=False))
        return seconds / SECONDS_PER_HOUR, HOURS
    if column.multiples and (code := _LETTER_CODE.fullmatch(text)):
        return float(f"{code[1]}.{code[3]}"), written_unit(code[2], column)
    if column.unit == "W" and (share := _PART_OF_A_WATT.fullmatch(text)):
        return int(share[1]) / int(share[2]), Unit("W")
    numeral = split_numeral(text.lstrip("$€£¥") if column.kind is Kind.NUMBER else text)
    if not numeral or (numeral.rest and not re.match(r"[^\W\d]|[%/$€£¥×°]", numeral.rest)):
        raise InputError("is not a number")
    times, rest = _multiple(text, numeral.rest, column, header)
    unit = written_unit(rest, column) if rest else None
    in_lines = column.kind is Kind.SIZE and (unit or header or LINES) == LINES
    if column.is_limit and numeral.ambiguous and not (evidence.column() or evidence.file()):
        # The sheet's reader gives a caveat where the other reading asks for more.
        is_decimal_comma = "," in numeral.digits and PERCENT in (unit, header)
        evidence = evidence._replace(column=lambda: {"," if is_decimal_comma else "."})
    whole = times == 1 and (in_lines or column.kind is Kind.COUNT)
    value = numeral_value(numeral, evidence, whole=whole)
    if value is None:
        raise InputError("is not a number")
    if value == 0 and numeral.digits.strip("0.,' "):
        raise InputError("is too small to calculate with")
    return Unit("", times).convert(value), unit


def _multiple(text: str, rest: str, column: Column, header: Unit | None) -> tuple[float, str]:
    """The factor of "50k" or "1.2 million", and the unit after it. A small m may be minutes."""
    word = _MULTIPLE.fullmatch(rest)
    is_scaled = header is not None and header.times != header.over
    if not word or parse_unit(rest) or column.kind not in _WITH_MULTIPLES or is_scaled:
        return 1.0, rest
    if word[1] == "m" and not re.search(r"\d ?M", text):
        return 1.0, rest
    return 1e3 if word[1] in ("k", "thousand") else 1e6, word[2] or word[3] or ""


def _from_format(raw: Formatted, column: Column) -> tuple[float, Unit | None]:
    value, (shows, label, divisor, _) = raw
    if shows is Shows.DATE:
        raise InputError("is a date, not a number. Format the cell as General and type it again")
    if shows in (Shows.TIME, Shows.DURATION):
        if not fits(HOURS, column):
            raise InputError(
                "is a time, not a number. Format the cell as General and type it again"
            )
        if shows is Shows.TIME and value >= 1:
            raise InputError(
                f"holds {value:g} days, which its time format does not show. "
                "Format the cell as General or [h]:mm, and type it again"
            )
        # A time is saved as a fraction of a day, to 15 digits or so.
        return float(f"{value * 86_400:.13g}") / SECONDS_PER_HOUR, HOURS
    if shows is Shows.PERCENT:
        if not fits(PERCENT, column):
            raise InputError(f"is a percentage, where {_MEASURES[column.kind][1]} is expected")
        return value, Unit("%")
    if parse_unit(label):
        return value / divisor, written_unit(label, column)
    if (
        re.search(r"[^\W\d]", label)
        and divisor == 1
        and column.kind not in (Kind.COUNT, Kind.NUMBER)
    ):
        return value, written_unit(label, column)
    return value, None


def _checked(value: float, column: Column, unit: Unit | None) -> float:
    kind = column.kind
    if math.isnan(value):
        raise InputError("is not a number")
    if math.isinf(value) or value > _LARGEST.get(kind, math.inf):
        raise InputError("is too large")
    if kind is Kind.FRACTION and -1e-15 < value < 1 + _ROUNDING:
        value = min(max(value, 0.0), 1.0)
    if value < 0 and value <= column.lowest:
        raise InputError("is below absolute zero" if column.lowest else "is negative")
    if kind is Kind.FRACTION and value > 1:
        meant = f"; did you mean {value:g}%?" if value <= 100 and not unit else ""
        raise InputError(f"is more than {'100%' if unit else '1, in a column of fractions'}{meant}")
    if kind is Kind.COUNT and abs(value - round(value)) > _ROUNDING * value:
        raise InputError("is not a whole number")
    if kind is Kind.SIZE and 0 < value < 1:
        raise InputError("is less than one line; did you mean KSLOC?")
    if column.positive and value == 0:
        raise InputError("must be more than zero")
    return value + 0.0  # never -0.0
