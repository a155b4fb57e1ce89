"""Dates, as day numbers and as text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from xlrel.errors import InputError
from xlrel.workbook.names import key
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.book import EPOCH_1900

_MONTHS = [  # in English, German, French and Spanish
    "january januar jänner janvier enero",
    "february februar février fevrier febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre decembre diciembre",
]
_CLOCK = lazy_pattern(
    r"(?:,? (?:at )?|t)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d{1,9})?))? ?(?:([ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt|(?:utc|gmt)?([+-])(\d\d):?(\d\d)?(?: [a-z]{3,4})?|([ecmp][sd]t|ces?t))?$",
    re.ASCII,
)
_WEEKDAY = lazy_pattern(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = lazy_pattern(
    r"(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?|(\d{4})(\d\d)(\d\d)", re.ASCII
)
_YEAR_LAST = lazy_pattern(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_NAMED = lazy_pattern(
    r"(?:(\d\d?)(?:st|nd|rd|th)?[-./ ]*([a-zäéû]{3,10})"
    r"|([a-z]{3,9})[-./ ]+(\d\d?)(?:st|nd|rd|th)?\b)"
    r"[-.,/ ]*(\d{4}|\d\d)",
    re.ASCII,
)
_ZONES = {
    "est": -5,
    "cst": -6,
    "mst": -7,
    "pst": -8,
    "cet": 1,
    "edt": -4,
    "cdt": -5,
    "mdt": -6,
    "pdt": -7,
    "cest": 2,
}
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900


def from_serial(days: float, epoch: datetime) -> datetime:
    if not 0 <= days < 2_900_000:
        raise InputError("is not a date")
    if epoch == EPOCH_1900 and days < _FALSE_LEAP_DAY:
        days += 1
    return epoch + timedelta(milliseconds=round(days * 86_400_000))


def day_orders(texts: Iterable[str]) -> set[str]:
    """Which of "day" and "month" the dates among ``texts`` show to come first."""
    orders = set()
    for text in texts:
        if found := _YEAR_LAST.match(key(text)):
            first, second = int(found[1]), int(found[3])
            if (first > 12) != (second > 12):
                orders.add("day" if first > 12 else "month")
    return orders


def parse_date(text: str, orders: Callable[[], set[str]]) -> datetime:
    """A date with or without a time. One that states its time zone is given in UTC."""
    text = _WEEKDAY.sub("", key(text))
    clock = _CLOCK.search(text)
    year, month, day = _calendar_day(text[: clock.start()] if clock else text, orders)
    if year < 100:
        year += 2000 if year < 69 else 1900
    try:
        return datetime(year, month, day) + (_time_of_day(clock) if clock else timedelta())
    except (ValueError, OverflowError) as error:
        raise InputError("is not a date of the calendar") from error


def _calendar_day(text: str, orders: Callable[[], set[str]]) -> tuple[int, int, int]:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
        return year, month, day
    if (found := _NAMED.fullmatch(text)) and (named := month_named(found[2] or found[3])):
        return int(found[5]), named, int(found[1] or found[4])
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        shown = orders() | day_orders([text]) or ({"day"} if found[2] == "." else set())
        if len(shown) != 1 and first != second:
            raise InputError(
                "could have the day or the month first, and its column does not settle which. "
                "Write it as YYYY-MM-DD"
            )
        return (year, second, first) if "day" in shown else (year, first, second)
    raise InputError("is not a date. Write it as YYYY-MM-DD")


def month_named(word: str) -> int | None:
    """The month that has this name in lower case, or one that begins so."""
    months = (
        n for n, names in enumerate(_MONTHS, 1) for name in names.split() if name.startswith(word)
    )
    return next(months, None)


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour, minute, second = int(clock[1]), int(clock[2]), float((clock[3] or "0").replace(",", "."))
    if hour > (12 if clock[4] else 24) or minute > 59 or second >= 61:
        raise ValueError("no such time")
    if clock[4]:
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    ahead = timedelta(hours=int(clock[6] or 0), minutes=int(clock[7] or 0))
    ahead += timedelta(hours=_ZONES.get(clock[8], 0))
    local = timedelta(hours=hour, minutes=minute, seconds=second)
    return local + ahead if clock[5] == "-" else local - ahead
