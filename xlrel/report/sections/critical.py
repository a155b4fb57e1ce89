"""The items that exceed their allocations."""

from __future__ import annotations

from collections.abc import Sequence

from xlrel.analysis.assessment.items import ItemResult
from xlrel.report.contents import Report

ORDER = 20

_MOST_NAMED = 15


def prepare(report: Report) -> Sequence[ItemResult]:
    return report.first(report.over_allocation, _MOST_NAMED)
