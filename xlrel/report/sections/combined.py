"""The roll-up by item, by phase, by mode and by severity class."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from markupsafe import Markup

from xlrel.analysis.assessment.breakdown import PhaseResult
from xlrel.analysis.assessment.items import ItemResult
from xlrel.core.probability import unreliability
from xlrel.core.units import HOURS_PER_YEAR
from xlrel.model import fields
from xlrel.model.items import Item
from xlrel.report import numbers
from xlrel.report.axes import Axis
from xlrel.report.block_diagrams import arrangement
from xlrel.report.charts import Bars, Rule, Series, bar_chart, line_chart
from xlrel.report.contents import Report

ORDER = 11

_MOST_BARS = 13
_LEAST_DRAWN = 1e-15  # a failure probability
_WIDEST_SPREAD = 1000
_KINDS = (("Hardware", "hardware_rate"), ("Software", "software_rate"), ("Other", "other_rate"))


@dataclass(frozen=True)
class Combined:
    split: Markup | None
    split_is_by_mode: bool
    phases: list[PhaseResult]
    curve: Markup | None
    repairable: list[tuple[ItemResult, float]]  # with the share of time in which each is down
    has_copied_assembly: bool
    arrangements: dict[str, str]  # by the ID of each item listed
    modes_are_phases: bool  # so that a table by mode would repeat that by phase


def prepare(report: Report) -> Combined:
    root, phases = report.results.root, report.results.system.mission.phases
    rates = [mode.predicted.basic_rate for mode in root.modes if mode.predicted]
    # A moment with many demands in it would leave the other bars no length.
    by_mode = len(rates) > 1 and max(rates) < _WIDEST_SPREAD * min(r for r in (*rates, inf) if r)
    return Combined(
        _split(report, by_mode),
        by_mode,
        report.results.phases if root.predicted and len(report.results.phases) > 1 else [],
        _curve(report),
        [
            (own, down / HOURS_PER_YEAR)
            for own in report.listed
            if (down := own.downtime_hours_per_year)
        ],
        any(own.item.children and own.item.quantity > 1 for own in report.listed),
        {own.item.id: _arrangement(own.item) for own in report.listed},
        bool(root.predicted)
        and len(phases) == len(root.modes)
        and all(max(phase.fractions) == 1 for phase in phases),
    )


def _arrangement(item: Item) -> str:
    importance = item.value(fields.IMPORTANCE, 1)
    words = (
        arrangement(item) or ("Series" if item.children else ""),
        f"importance {numbers.given(importance)}" if importance < 1 else "",
    )
    return ", ".join(filter(None, words))


def _split(report: Report, by_mode: bool) -> Markup | None:
    results, root = report.results, report.results.root
    if root.predicted is None:
        return None
    kinds = [(label, name) for label, name in _KINDS if getattr(root.predicted, name)]
    if len(kinds) < 2:
        return None
    if by_mode:
        named = [("Whole mission", root.predicted), *((m.name, m.predicted) for m in root.modes)]
    else:
        named = [(i, results.items[i].predicted) for i in (root.item.id, *root.item.children)]
    rows = [(label, figures) for label, figures in named if figures]
    if len(rows) < 3:
        return None
    largest = sorted(rows[1:], key=lambda row: -row[1].basic_rate)[: _MOST_BARS - 1]
    rows = [rows[0], *(row for row in rows[1:] if row in largest)]
    return bar_chart(
        [label for label, _ in rows],
        [
            Bars(label, [report.rate.scaled(getattr(figures, name)) or None for _, figures in rows])
            for label, name in kinds
        ],
        Axis(f"Basic failure rate ({report.rate.name})"),
        layout="stacked",
        notes=[report.rate(figures.basic_rate) for _, figures in rows],
    )


def _curve(report: Report) -> Markup | None:
    """Drawn as minus the failure probability, which keeps its figures however small it is."""
    results = report.results
    if (curve := results.mission_curve) is None or max(curve.y) < _LEAST_DRAWN:
        return None
    rules = [
        Rule(f"{own.id}, required at the end", -float(unreliability(own.verdict.allowed_hazard)))
        for own in report.judged
        if own.is_on_whole_mission
    ]
    lowest = max(-1.0, 1.08 * min([-max(curve.y), *(rule.value for rule in rules[:3])]))
    return line_chart(
        [Series("Predicted" if rules else "", curve.x, [-failing for failing in curve.y])],
        Axis("Hours into the mission", high=curve.x[-1]),
        Axis("Reliability", low=lowest, form=_tick),
        rules=rules[:3],
        height=100,
    )


def _tick(minus_failing: float) -> str:
    text = numbers.reliability(-minus_failing)
    return text.rstrip("0").rstrip(".") if text.startswith("0.") else text
