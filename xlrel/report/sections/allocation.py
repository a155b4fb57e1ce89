"""How the goals were divided, and how the predictions compare with them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.allocation.allocator import Step
from xlrel.analysis.assessment.items import ItemResult
from xlrel.model.fields import AllocationMethod
from xlrel.report import numbers
from xlrel.report.axes import rate_axis
from xlrel.report.charts import Bars, Rule, bar_chart
from xlrel.report.contents import Report

ORDER = 10

_CHARTED = 12
_LEAST_SPREAD = 5  # points of a percentage


class ModeGoal(NamedTuple):
    mode: str
    share: float  # of the CSCI's execution
    rate: float


@dataclass(frozen=True)
class Allocated:
    methods: dict[str, list[Step]]
    known: list[str]
    divided: set[str]  # the items that have a share of a parent's goal
    governed: set[str]  # those whose own requirement sets their goal
    assemblies: list[ItemResult]
    leaves: list[ItemResult]
    by_mode: list[tuple[ItemResult, list[ModeGoal]]]  # the CSCIs whose goal is divided so
    by_class: list[ItemResult]
    chart: Markup | None
    charted: int
    comparable: int


def prepare(report: Report) -> Allocated | None:
    results, system, allocation = report.results, report.results.system, report.results.allocation
    if not results.verdicts:
        return None
    methods: dict[str, list[Step]] = {}
    for step in allocation.steps:
        if len(step.shares) > 1 or step.method is not AllocationMethod.EQUAL:
            methods.setdefault(step.method, []).append(step)
    comparable = [
        own for own in results.items.values() if own.item.is_leaf and own.margin is not None
    ]
    charted = sorted(comparable, key=lambda own: own.margin or 0)[:_CHARTED]
    rows = [own for own in report.listed if own.allocated]
    shares = {share.item: share for step in allocation.steps for share in step.shares}
    filled = {step.parent for step in allocation.steps if all(s.capped for s in step.shares)}
    return Allocated(
        methods,
        [leaf for leaf in allocation.rates if leaf in system.known_leaves],
        set(shares),
        {i for i in allocation.governing if i not in shares or shares[i].capped} - filled,
        [own for own in rows if not own.item.is_leaf],
        [own for own in rows if own.item.is_leaf],
        [(own, goals) for own in rows if (goals := _mode_goals(report, own.item.id))],
        [own for own in report.listed if any(part.allocated for part in own.severities)],
        _chart(charted),
        len(charted),
        len(comparable),
    )


def _mode_goals(report: Report, csci: str) -> list[ModeGoal]:
    allocation, modes = report.results.allocation, report.results.system.mission.modes
    return [
        ModeGoal(modes[code.mode], code.share, float(allocation.rates[csci].in_mode(code.mode)))
        for code in allocation.programs.get(csci, ())
        if code.mode is not None
    ]


def _chart(leaves: Sequence[ItemResult]) -> Markup | None:
    """Bars of one length would say less than a sentence."""
    used = [100 * (1 - (own.margin or 0.0)) for own in leaves]
    if not used or max(used) - min(used) < _LEAST_SPREAD:
        return None
    return bar_chart(
        [own.item.id for own in leaves],
        [
            Bars("Over" * (max(used) > 100), [share if share > 100 else None for share in used]),
            Bars("Within", [share if share <= 100 else None for share in used]),
        ],
        rate_axis("Percent of the allocation, with the margin at the right", [*used, 100]),
        layout="overlaid",
        notes=[numbers.margin(own.margin) for own in leaves],
        rules=[Rule("Allocation", 100.0)],
    )
