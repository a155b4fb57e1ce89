"""The user's own paragraphs, and the provenance: the workbook, the defaults and the warnings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlrel.analysis.notes import Default
from xlrel.errors import Problem
from xlrel.model import fields
from xlrel.model.fields import TimeBase
from xlrel.report.contents import Report
from xlrel.report.numbers import given
from xlrel.report.review_words import fields_word

ORDER = 1000  # last in every place

_MOST_WARNINGS = 100
_MOST_DEFAULTS = 100


class Defaulted(NamedTuple):
    name: str
    value: str
    source: str
    items: list[str]


@dataclass(frozen=True)
class Record:
    workbook: str | None
    sha256: str | None
    baseline: str | None
    baseline_sha256: str | None
    defaults: Sequence[Defaulted]
    default_count: int
    warnings: Sequence[Problem]


def _value(default: Default) -> str:
    is_time_base = default.name.endswith(fields.TIME_BASE) and default.value == TimeBase.EXPOSURE
    return "Operating time" if is_time_base else given(default.value)


def prepare(report: Report) -> Record:
    results = report.results
    items: dict[tuple[str, str, str], list[str]] = {}
    for default in results.defaults:
        key = fields_word(default.name), _value(default), default.source
        items.setdefault(key, []).extend([] if default.item is None else [default.item])
    origin, old = results.system.origin, report.baseline and report.baseline.system.origin
    return Record(
        origin.path.name if origin else None,
        origin.sha256 if origin else None,
        old.path.name if old else None,
        old.sha256 if old else None,
        report.first([Defaulted(*key, own) for key, own in items.items()], _MOST_DEFAULTS),
        len(items),
        report.first(results.warnings, _MOST_WARNINGS),
    )
