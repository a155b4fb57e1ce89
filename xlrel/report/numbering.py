"""Numbers the sections, paragraphs, tables and figures of a page, and resolves its references.

Templates leave ``<x-...>`` tags for these. Users' text is escaped, so it cannot hold one.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from markupsafe import Markup

from xlrel.errors import InputError

_LABEL = re.compile(r'<x-label kind="(\w+)" for="([^"]*)">(.*?)</x-label>', re.DOTALL)
_NUMBER = re.compile(r'<x-number for="([^"]*)">')
_REFERENCE = re.compile(r'<x-(ref|Ref) to="([^"]*)">')
_CONDITION = re.compile(r'<x-if present="([^"]*)">(.*?)</x-if>', re.DOTALL)
_NUMERALS = (
    *((1000, "M"), (900, "CM"), (500, "D"), (400, "CD"), (100, "C"), (90, "XC"), (50, "L")),
    *((40, "XL"), (10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I")),
)


class Entry(NamedTuple):
    """``kind`` is section, appendix, paragraph, subparagraph, table or figure."""

    kind: str
    id: str
    number: str
    title: Markup

    @property
    def name(self) -> str:
        return f"{self.kind.removeprefix('sub')}\N{NO-BREAK SPACE}{self.number}"


def roman(number: int) -> str:
    letters = ""
    for value, numeral in _NUMERALS:
        count, number = divmod(number, value)
        letters += numeral * count
    return letters


def entries_of(html: str) -> list[Entry]:
    """In an appendix, tables and figures count anew: A-I and A-1."""
    entries, counts = [], Counter[str]()
    section = prefix = ""
    for kind, label, title in _LABEL.findall(html):
        counts[kind] += 1
        if kind == "section":
            number = section = str(counts[kind])
        elif kind == "appendix":
            number = section = chr(ord("A") + counts[kind] - 1)
            prefix = f"{section}-"
            counts["table"] = counts["figure"] = 0
        elif kind in ("table", "figure"):
            number = prefix + (roman(counts[kind]) if kind == "table" else str(counts[kind]))
        else:
            number = f"{section}.{counts['paragraph']}"
            number += f".{counts[kind]}" if kind == "subparagraph" else ""
        if kind in ("section", "appendix"):
            counts["paragraph"] = 0
        if kind == "paragraph":
            counts["subparagraph"] = 0
        entries.append(Entry(kind, label, number, Markup(title)))
    if twice := [label for label, n in Counter(e.id for e in entries).items() if n > 1]:
        raise InputError(f'the templates use the id "{twice[0]}" twice')
    return entries


def resolve(html: str, entries: list[Entry], elsewhere: str | None = None) -> str:
    """A reference to what is not among the entries reads ``elsewhere``, or is an error."""
    by_id = {entry.id: entry for entry in entries}

    def find(label: str) -> Entry:
        if label not in by_id:
            raise InputError(f'a template refers to "{label}", which is not in the report')
        return by_id[label]

    def link(reference: re.Match[str]) -> str:
        label = reference[2]
        name = elsewhere if elsewhere and label not in by_id else find(label).name
        text = name[0].upper() + name[1:] if reference[1] == "Ref" else name
        return f'<a href="#{label}">{text}</a>' if label in by_id else text

    html = _CONDITION.sub(lambda found: found[2] if found[1] in by_id else "", html)
    html = _LABEL.sub(lambda found: found[3], html)
    html = _NUMBER.sub(lambda found: find(found[1]).number, html)
    return _REFERENCE.sub(link, html)
