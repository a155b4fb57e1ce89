"""The items as JSON. A large system has a million figures, so they go a batch at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import msgspec
import numpy as np

from xlrel.analysis.assessment.breakdown import Breakdown, Slices
from xlrel.analysis.assessment.figures import Figures
from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.json_form.plain import plain
from xlrel.analysis.results import Results
from xlrel.core.checks import Array

_ITEMS_AT_ONCE = 100

Entry = dict[str, Any]


class _Figures(msgspec.Struct, gc=False):
    """The first fields of ``Figures``. A struct is made and written twice as fast as a dict."""

    failure_rate: float | None = None
    unreliability: float | None = None
    reliability: float | None = None
    mtbf: float | None = None
    mtbcf: float | None = None
    basic_failure_rate: float | None = None
    hardware_failure_rate: float | None = None
    software_failure_rate: float | None = None
    other_failure_rate: float | None = None


class _Slice(msgspec.Struct, gc=False):
    name: str
    exposure_hours: float
    operating_hours: float
    predicted: _Figures
    allocated: _Figures


_UNKNOWN = _Figures()


def figures_json(figures: Figures | None) -> dict[str, float | None]:
    return msgspec.structs.asdict(next(_of_rows(np.array([figures]))) if figures else _UNKNOWN)


def items_json(results: Results) -> Iterator[Entry]:
    items, breakdown = list(results.items.values()), results.root.breakdown
    assert breakdown  # only a module has none
    for start in range(0, len(items), _ITEMS_AT_ONCE):
        yield from _entries(items[start : start + _ITEMS_AT_ONCE], breakdown)


def _entries(items: Sequence[ItemResult], breakdown: Breakdown) -> Iterator[Entry]:
    places = breakdown.whole[0].places
    rows = [places[result.item.id] for result in items if result.breakdown]
    sides = zip(*(_of_rows(table.values[rows, 0]) for table in breakdown.whole), strict=True)
    modes, severities, durations = (
        _slices(slices, rows)
        for slices in (breakdown.modes, breakdown.severities, breakdown.durations)
    )
    for result in items:
        item, prediction, margin = result.item, result.prediction, result.margin
        has_figures, at_milestone = result.breakdown is not None, result.predicted_at_milestone
        predicted, allocated = next(sides) if has_figures else (_UNKNOWN, _UNKNOWN)
        yield {
            "id": item.id,
            "name": item.name,
            "parent": item.parent,
            "type": str(item.type),
            "quantity": item.quantity,
            "exposure_hours": result.exposure_hours,
            "operating_hours": result.exposure_hours,
            "predicted": predicted,
            "allocated": allocated,
            "milestone": result.milestone and result.milestone.name,
            "predicted_at_milestone": figures_json(at_milestone) if at_milestone else _UNKNOWN,
            "margin": margin and plain(margin),
            "availability": result.availability and plain(result.availability),
            "downtime_hours_per_year": result.downtime_hours_per_year
            and plain(result.downtime_hours_per_year),
            "basic_share": result.basic_share and plain(result.basic_share),
            "method": prediction and prediction.method,
            "source": prediction and prediction.source,
            "cell": str(prediction.cell if prediction else item.cell),
            "facts": _records(prediction.facts) if prediction and prediction.facts else [],
            "test_plans": _records(result.test_plans) if result.test_plans else [],
            "modes": next(modes, []) if has_figures else [],
            "severities": next(severities, []) if has_figures else [],
            "durations": next(durations, []) if has_figures else [],
        }


def _records(records: Iterable[NamedTuple]) -> list[Entry]:
    return [plain(record._asdict()) for record in records]


def _of_rows(values: Array) -> Iterator[_Figures]:
    width = len(_Figures.__struct_fields__)
    values = values[..., :width].ravel()
    numbers: list[Any] = values.tolist()
    for place in np.flatnonzero(~np.isfinite(values)).tolist():
        numbers[place] = None
    return map(_Figures, *[iter(numbers)] * width)


def _slices(slices: Slices | None, rows: list[int]) -> Iterator[list[_Slice]]:
    """One list for each of those rows of the tables."""
    if slices is None:
        return iter(())
    names = [str(name) for name in slices.names]
    sides = (_of_rows(table.values[rows]) for table in (slices.predicted, slices.allocated))
    hours = slices.exposures[rows].ravel().tolist()
    entries = map(_Slice, cycle(names), hours, hours, *sides)
    return map(list, zip(*[entries] * len(names), strict=True))
