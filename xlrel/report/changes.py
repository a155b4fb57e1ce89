"""A comparison as rows of text, for the terminal, for Markdown and for the report."""

from __future__ import annotations

from typing import Any, NamedTuple

from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.diff.run import Change, Comparison, Kind, VerdictChange
from xlrel.analysis.diff.statements import Topic
from xlrel.analysis.results import Results
from xlrel.model.inputs import Unit
from xlrel.report import numbers
from xlrel.report.numbers import RateUnit
from xlrel.report.review_words import fields_word
from xlrel.report.verdicts import judged

_LONGEST_TEXT = 60
_LISTED = 4
_VERDICTS = {True: "met", False: "not met", None: "not assessed"}


class Table(NamedTuple):
    header: list[str]
    rows: list[list[str]]
    text_columns: int  # the first so many; the rest are numbers


def _compliance(verdict: Verdict) -> str:
    return _VERDICTS[verdict.met] + " with caveat" * bool(verdict.caveats)


def headline(comparison: Comparison) -> str:
    if not comparison.changes:
        return "Nothing has changed."
    text = numbers.counted(len(comparison.changes), "change").capitalize()
    flips = [
        f"{v.id} from {_compliance(v.old)} to {_compliance(v.new)}"
        for v in comparison.verdicts
        if v.flipped and v.old and v.new
    ]
    text += (
        f". Compliance changed: {numbers.listed(flips)}."
        if flips
        else ". No requirement changed its compliance."
    )
    if comparison.why_no_effects:
        text += f" The effect of each is not given, because {comparison.why_no_effects}."
    return text


def figures_table(comparison: Comparison, rate: RateUnit) -> Table:
    old, new, change = comparison.old, comparison.new, comparison.difference
    rows = [
        [
            "Mission reliability",
            *(numbers.reliability(pair and pair.unreliability, 4) for pair in (old, new)),
            _signed(change and -change.unreliability),
        ],
        [
            f"Basic failure rate ({rate.name})",
            *(rate(pair and pair.basic_failure_rate) for pair in (old, new)),
            _signed(change and rate.scaled(change.basic_failure_rate)),
        ],
    ]
    return Table(["System", "Old", "New", "Change"], rows, 1)


def verdicts_table(comparison: Comparison, old: Results, new: Results, rate: RateUnit) -> Table:
    sides = [{own.id: own for own in judged(results, rate)} for results in (old, new)]

    def row(change: VerdictChange) -> list[str]:
        both = (side.get(change.id) for side in sides)
        cells = (
            (own.with_unit(own.predicted), _compliance(own.verdict))
            if own
            else (numbers.UNKNOWN,) * 2
            for own in both
        )
        return [change.id, *(cell for pair in cells for cell in pair)]

    flipped_first = sorted(comparison.verdicts, key=lambda change: not change.flipped)
    header = ["Requirement", "Old prediction", "Old compliance", "New prediction", "New compliance"]
    return Table(header, [row(change) for change in flipped_first], 1)


def changes_table(comparison: Comparison, rate: RateUnit) -> Table:
    header = ["Change", "Old", "New", "Cell"]
    rows = [
        [_what(change), *_values(change, rate), str(change.cell or "")]
        for change in comparison.changes
    ]
    if any(change.effect and any(change.effect) for change in comparison.changes):
        header += ["Reliability", "Share", f"Basic rate ({rate.name})"]
        for row, change in zip(rows, comparison.changes, strict=True):
            if change.effect is None:
                row += ["with above", "", ""]
                continue
            failing, basic = change.effect
            share = numbers.percent(comparison.share(change)) if failing else ""
            row += [_signed(-failing), share, _signed(rate.scaled(basic))]
    return Table(header, rows, 4)


def _signed(value: float | None) -> str:
    return ("+" if value and value > 0 else "") + numbers.number(value)


def _what(change: Change) -> str:
    subject = change.subject if change.topic is Topic.ITEM else f"{change.topic} {change.subject}"
    if change.kind is Kind.CHANGED:
        return f"{subject.rstrip()}: {fields_word(change.name or '')}"
    return f"{subject} {change.kind}"


def _values(change: Change, rate: RateUnit) -> list[str]:
    old, new = change.old, change.new
    if isinstance(old, str | tuple) and isinstance(new, type(old)):
        old, new = _from_first_difference(old, new)
    if str(change.name).startswith("Transition ") and change.unit is Unit.PER_HOUR:
        rate = RateUnit()  # mostly of a repair, which no one gives in FPMH
    texts = [_value(value, change.unit, rate) for value in (old, new)]
    if texts[0] == texts[1] and isinstance(old, float) and old != new:
        texts = [_value(value, change.unit, rate, digits=13) for value in (old, new)]
    if change.topic is Topic.ITEM and change.kind is not Kind.CHANGED:
        return [text and f"in {text}" for text in texts]
    return texts if change.kind is not Kind.CHANGED else [text or "(blank)" for text in texts]


def _from_first_difference(old: Any, new: Any) -> tuple[Any, Any]:
    """Long texts and lists without the start that they share."""
    is_text = isinstance(old, str)
    if max(len(old), len(new)) <= (_LONGEST_TEXT if is_text else _LISTED):
        return old, new
    pairs = enumerate(zip(old, new, strict=False))
    same = next((n for n, (one, other) in pairs if one != other), min(len(old), len(new)))
    start = max(same - (15 if is_text else 1), 0)
    mark = ("..." if is_text else ("...",)) * (start > 0)
    return mark + old[start:], mark + new[start:]


def _value(value: Any, unit: Unit, rate: RateUnit, digits: int | None = None) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        return numbers.listed(map(numbers.given, value), _LISTED)
    if not isinstance(value, float):
        text = " ".join(numbers.given(value).split())
        return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 3] + "..."
    value = {Unit.PER_HOUR: rate.scaled(value), Unit.MULTIPLE: 100 * value}.get(unit, value)
    name = {Unit.PER_HOUR: f" {rate.name}", Unit.HOURS: " h", Unit.MULTIPLE: "%"}.get(unit, "")
    return (numbers.short(value, digits) if digits else numbers.given(value)) + name
