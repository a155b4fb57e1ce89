"""What a row of a log records: a failure, the start or end of a unit's test, or neither."""

from __future__ import annotations

import re
from collections.abc import Collection
from enum import IntEnum, auto

from xlrel.workbook.names import key
from xlrel.workbook.patterns import lazy_pattern


class Event(IntEnum):
    """In the order in which those at one time took place."""

    START = auto()
    FAILURE = auto()
    OTHER = auto()  # an inspection, a run that passed, a tracker's task
    END = auto()


_THE_TEST = (
    r"(?:the )?(?:test|testing|trial|observation|log|run|campaign|unit|study|time|monitoring"
    r"|service|operation|record|data)"
)
_BEGAN = r"start(?:ed)?|begin|beginning|began|begun"
_ENDED = r"end(?:ed)?|stop(?:ped)?|terminat(?:ed|ion)|finish(?:ed)?|complete[d]?|suspended"
_PHRASES = {
    Event.START: rf"(?:{_THE_TEST} )?(?:{_BEGAN})(?: (?:of )?{_THE_TEST})?(?: time)?"
    r"|installed|install|commissioned|in service|resumed?|beginn|testbeginn|anfang|début|inicio",
    Event.END: rf"(?:{_THE_TEST} )?(?:{_ENDED})(?: (?:of )?{_THE_TEST})?(?: time| no failures?)?"
    r"|eot|susp|suspend|suspension|(?:right )?censored|censor|cens|retired|retirement|withdrawn"
    r"|removed from test|survived|survivor|(?:still )?running|truncated"
    r"|ende|testende|zensiert|fin|censuré",
    Event.FAILURE: r"(?:\w+ )?(?:failure|fail|failed|fault|bug|defect|incident)(?: \d+)?"
    r"|ausfall|fehler|panne|défaillance|bogue|anomalie|fallo|falla",
    Event.OTHER: r"pm|(?:preventive|preventative|scheduled|planned) \w+|inspection|reading"
    r"|pass|passed|ok|(?:no|non|not a) ?failures?|(?:user )?story|(?:sub ?)?task|epic|spike"
    r"|(?:new )?feature(?: request)?|improvement|enhancement|change request|question"
    r"|documentation|test case|product backlog item|aufgabe",
}
_PATTERNS = {event: lazy_pattern(_PHRASES[event]) for event in sorted(_PHRASES, reverse=True)}
_LETTERS = {"f": Event.FAILURE, "e": Event.END, "c": Event.END, "s": Event.END, "p": Event.OTHER}
_YES, _NO = {"1", "yes", "y", "true", "x", "ja"}, {"0", "no", "n", "false", "nein"}


def events_of(texts: Collection[str]) -> dict[str, Event | None]:
    """What each of a column's entries means, or None where that is not known."""
    events = {text: _event_in(key(text)) for text in texts}
    letters = {text: _LETTERS.get(key(text)) for text in texts if events[text] is None}
    # Among other letters, such as the failure modes A to F, a letter means nothing.
    if None not in letters.values():
        beside_an_end = any(key(text) == "e" for text in texts) or Event.END in events.values()
        starts = {text: Event.START for text in letters if key(text) == "s" and beside_an_end}
        events |= letters | starts
    return events


def flags_of(texts: Collection[str], *, yes: Event, no: Event) -> dict[str, Event | None] | None:
    """The same for a column of ones and zeros, or of Yes and No. None if it is neither."""
    if not {key(text) for text in texts} <= _YES | _NO:
        return None
    return {text: yes if key(text) in _YES else no for text in texts}


def _event_in(text: str) -> Event | None:
    """A tracker may list several labels, of which a bug is the one that counts."""
    if len(text) > 80:
        return None
    phrase = " ".join(re.findall(r"[^\W_]+", text))
    for event, pattern in _PATTERNS.items():
        if pattern.fullmatch(phrase):
            return event
    labels = re.split("[,;]", text)
    listed = set(map(_event_in, labels)) if len(labels) > 1 else set()
    return next((event for event in (Event.FAILURE, Event.OTHER) if event in listed), None)
