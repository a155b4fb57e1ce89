"""Turns the raw cells of one column into values of its kind, or says why it cannot."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import Any

from xlrel.core.units import RATE_UNITS
from xlrel.errors import InputError
from xlrel.workbook.names import Suggester, key, loose_key, quoted, tidy
from xlrel.workbook.reading.book import ERROR_CODES, ErrorValue, Formatted, Raw
from xlrel.workbook.reading.dates import from_serial, parse_date
from xlrel.workbook.reading.limit_words import is_no_limit, measure_and_unit, wording
from xlrel.workbook.reading.number_formats import Shows, displayed, general
from xlrel.workbook.reading.numerals import Evidence
from xlrel.workbook.reading.quantities import read_quantity
from xlrel.workbook.reading.unit_words import Unit, parse_unit
from xlrel.workbook.schema import Column, Kind

WORDED = (Kind.ID, Kind.TEXT, Kind.CHOICE, Kind.YES_NO)

_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "✔", "☑"), True),
    **dict.fromkeys(("no", "n", "false", "0", "☐"), False),
}
_ERROR_TEXTS = frozenset({*ERROR_CODES.values(), "#SPILL!", "#CALC!", "#ERROR!"})
_PLAUSIBLE_SERIALS = (20_000, 80_000)  # 1954 to 2119
_AS_TEXT = "Format the column as Text and type it again"
DASHES = ("-", "–", "—")
UNSEEN = object()


class CellReader:
    """Reads one column. ``read`` gives None for a blank and raises ``InputError`` otherwise."""

    def __init__(
        self,
        column: Column,
        label: str,
        unit: Unit | None,
        evidence: Evidence,
        day_orders: Callable[[], set[str]],
        epoch: datetime,
    ) -> None:
        self._column = column
        self._label = label
        self._unit = unit
        self._evidence = evidence
        self._day_orders = day_orders
        self._epoch = epoch
        self.known: dict[Raw, Any] = {}  # never a bool
        self._refusals: dict[Raw, str] = {}
        self._is_id, self._is_text = column.kind is Kind.ID, column.kind is Kind.TEXT

    @cached_property
    def _choices(self) -> dict[str, str]:
        return {
            loose_key(word) or word: choice
            for choice, synonyms in self._column.choices.items()
            for word in (*synonyms, choice)
        }

    @cached_property
    def _suggester(self) -> Suggester:
        return Suggester(self._choices)

    def read(self, raw: Raw) -> Any:
        if type(raw) is str and raw[:1].isalnum() and raw.isascii() and raw.isprintable():
            # Most cells of a large sheet: a name with nothing to tidy.
            is_id = self._is_id and "  " not in raw and not self._column.blanks
            if (is_id or self._is_text) and raw[-1] != " ":
                return raw
        # True equals 1.0, so it must not be looked up.
        repeats = type(raw) is not bool
        value = self.known.get(raw, UNSEEN) if repeats else UNSEEN
        if value is UNSEEN:
            if repeats and raw in self._refusals:
                raise InputError(self._refusals[raw])
            try:
                value = self._convert(raw)
            except InputError as error:
                shown = shown_in_message(raw, self._epoch)
                message = f"{self._label} {shown} {error}"
                if repeats:
                    self._refusals[raw] = message
                raise InputError(message) from None
            if repeats:
                self.known[raw] = value
        return value

    def _convert(self, raw: Raw) -> Any:
        kind = self._column.kind
        if isinstance(raw, str):
            text = tidy(raw)
            if not text:
                return None
            if kind is Kind.TEXT:
                return (re.sub("\r\n?", "\n", raw) if "\r" in raw else raw).strip()
            if text in DASHES or text.casefold() in self._column.blanks:
                return None
            raw = ErrorValue(text) if text in _ERROR_TEXTS else text
        if isinstance(raw, ErrorValue):
            raise InputError("is an error value. Mend its formula, or type a value")
        if self._column.is_limit and isinstance(raw, str):
            if not self._column.required and is_no_limit(raw):
                return None
            raw = measure_and_unit(raw)[0] if kind is Kind.CHOICE else wording(raw).number
        if kind is Kind.ID:
            return raw if isinstance(raw, str) else _identifier(raw)
        if kind is Kind.TEXT:
            return as_text(raw, self._epoch)
        if kind is Kind.CHOICE:
            return self._choice(as_text(raw, self._epoch))
        if kind is Kind.YES_NO:
            return _yes_or_no(raw)
        if kind is Kind.DATE:
            return self._date(raw)
        return read_quantity(raw, self._column, self._unit, self._evidence)

    def _choice(self, text: str) -> str:
        # A unit is known by its meaning, since "/h" and "h" differ in punctuation alone.
        unit = parse_unit(text)
        if unit and unit.times == unit.over and unit.name in self._column.choices:
            return unit.name
        choice = self._choices.get(loose_key(text) or text)
        if choice and not (unit and choice in RATE_UNITS):
            return choice
        choices = self._column.choices
        near = self._suggester.closest(text)
        ending = f"; did you mean {quoted(self._choices[near])}?" if near else ""
        raise InputError(f"is not one of {', '.join(choices)}{ending}")

    def _date(self, raw: str | float | bool | Formatted) -> datetime:
        if isinstance(raw, str):
            if not re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", raw):
                return parse_date(raw, self._day_orders)
            raw = float(raw.replace(",", "."))
        days = raw.value if isinstance(raw, Formatted) else raw
        if isinstance(raw, Formatted) and raw.format.shows is Shows.DATE and days >= 367:
            return from_serial(days, self._epoch)
        if _PLAUSIBLE_SERIALS[0] <= days <= _PLAUSIBLE_SERIALS[1]:
            return from_serial(days, self._epoch)
        return parse_date(general(days), self._day_orders)  # 20240131 is one


def _yes_or_no(raw: str | float | bool | Formatted) -> bool:
    value = raw.value if isinstance(raw, Formatted) else raw
    answer = _YES_NO.get(key(value) if isinstance(value, str) else general(value))
    if answer is None:
        raise InputError("is neither Yes nor No")
    return answer


def _identifier(raw: float | bool | Formatted) -> str:
    if isinstance(raw, bool):
        return str(raw).upper()
    value = raw.value if isinstance(raw, Formatted) else raw
    if not abs(value) < 1e15:
        raise InputError(f"was turned into a number, and may have lost digits. {_AS_TEXT}")
    if not isinstance(raw, Formatted):
        return general(value)
    text = displayed(value, raw.format)
    if text is not None:
        return tidy(text)
    if raw.format.shows is Shows.NUMBER:
        raise InputError(f"is not what its number format shows. {_AS_TEXT}")
    became = {Shows.DATE: "a date", Shows.TIME: "a time", Shows.DURATION: "a time"}
    raise InputError(f"was turned into {became.get(raw.format.shows, 'a number')}. {_AS_TEXT}")


def as_text(raw: Raw, epoch: datetime) -> str:
    """Any cell as text, near to how Excel shows it."""
    if isinstance(raw, str):
        return raw
    if isinstance(raw, bool):
        return str(raw).upper()
    if isinstance(raw, ErrorValue):
        return raw.text
    if not isinstance(raw, Formatted):
        return general(raw)
    value, shows = raw.value, raw.format.shows
    if shows is Shows.PERCENT:
        return f"{general(value * 100)}%"
    if shows is Shows.DATE and 0 <= value < 2_900_000:
        return from_serial(value, epoch).isoformat(" ", "minutes").removesuffix(" 00:00")
    if shows in (Shows.TIME, Shows.DURATION) and math.isfinite(value * 86_400) and value >= 0:
        minutes, seconds = divmod(round(value * 86_400), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return displayed(value, raw.format) or general(value)


def shown_in_message(raw: Raw, epoch: datetime) -> str:
    text = as_text(raw, epoch)
    return quoted(text) if isinstance(raw, str | ErrorValue) or len(text) > 30 else text


def label(name: str) -> str:
    """A column's name in the middle of a sentence."""
    first = name.split()[0]
    return name[0].lower() + name[1:] if first[1:].islower() else name
