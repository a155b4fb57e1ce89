"""What differs by phase, what fails apart from its operating rate, and the spares."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlrel.analysis.assessment.expected_failures import Terms, terms
from xlrel.analysis.assessment.spares import Stock
from xlrel.analysis.rollup.rates import Stated
from xlrel.errors import Cell
from xlrel.model.items import Item
from xlrel.report.contents import Report

ORDER = 15

_MOST_ROWS = 40


class Condition(NamedTuple):
    phase: str  # blank for all
    item: str
    values: dict[str, object]  # by column
    cell: Cell | None


class Life(NamedTuple):
    item: Item
    predicted: Stated
    allocated: Stated | None
    terms: Terms


@dataclass(frozen=True)
class Lives:
    conditions: Sequence[Condition]
    condition_count: int
    columns: list[str]  # of Conditions that are in use
    lives: Sequence[Life]
    stocks: Sequence[Stock]


def prepare(report: Report) -> Lives:
    results, system = report.results, report.results.system
    order = {name: place for place, name in enumerate(("", *dict.fromkeys(system.mission.names)))}
    conditions = [
        Condition(
            phase,
            item.id,
            {str(name): stated.value for name, stated in row.items()},
            next(iter(row.values())).cell,
        )
        for item in system.items.values()
        for phase, row in item.conditions.items()
        if row
    ]
    conditions.sort(key=lambda condition: order[condition.phase])
    largest = sorted(results.timed_leaves, key=lambda i: -(results.items[i.id].basic_share or 0))
    shown = {leaf.id for leaf in report.first(largest, _MOST_ROWS)}
    return Lives(
        report.first(conditions, _MOST_ROWS),
        len(conditions),
        [*dict.fromkeys(name for condition in conditions for name in condition.values)],
        [_life(report, leaf) for leaf in results.timed_leaves if leaf.id in shown],
        report.first(results.spares.stocks, _MOST_ROWS) if results.spares else (),
    )


def _life(report: Report, leaf: Item) -> Life:
    results = report.results
    rate, allocated = results.predictions[leaf.id].rate, results.allocation.rates.get(leaf.id)
    return Life(
        leaf, rate.as_stated, allocated and allocated.as_stated, terms(results.system, leaf, rate)
    )
