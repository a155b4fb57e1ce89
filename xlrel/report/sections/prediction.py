"""The rate of each hardware item and CSCI, with where it came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.assessment.curves import Curve
from xlrel.analysis.assessment.items import ItemResult
from xlrel.model.items import ItemType
from xlrel.report.axes import Axis, rate_axis
from xlrel.report.bases import hours_for_allocation
from xlrel.report.charts import Rule, Series, line_chart
from xlrel.report.contents import Report

ORDER = 10

_MOST_CURVES = 6


class Leaves(NamedTuple):
    listed: list[ItemResult]
    total: int
    lacking: list[str]  # a rate
    unsourced: list[str]
    largest: ItemResult | None


class Chart(NamedTuple):
    drawing: Markup
    shown: int
    total: int


@dataclass(frozen=True)
class Predicted:
    hardware: Leaves
    software: Leaves
    other: Leaves
    tested: list[ItemResult]
    hours_needed: dict[str, float]  # by CSCI, of test that follows the profile
    with_facts: list[ItemResult]
    in_test: Chart | None
    in_service: Chart | None


def prepare(report: Report) -> Predicted:
    results = report.results
    # Where the rate does not come from the model of test, neither do the hours that it needs.
    tested = [own for own in report.listed if own.prediction and own.prediction.programs]
    return Predicted(
        _leaves(report, ItemType.HARDWARE),
        _leaves(report, ItemType.SOFTWARE),
        _leaves(report, ItemType.OTHER, ItemType.ASSEMBLY),
        tested,
        {own.item.id: hours for own in tested if (hours := hours_for_allocation(results, own))},
        [
            own
            for own in report.listed
            if own.item.type is ItemType.SOFTWARE and own.prediction and own.prediction.facts
        ],
        _chart(report, results.test_curves, "Execution hours of test", is_test=True),
        _chart(report, results.service_curves, "Month in service", is_test=False),
    )


def _leaves(report: Report, *types: ItemType) -> Leaves:
    results = report.results
    every = [results.items[leaf.id] for leaf in results.system.leaves if leaf.type in types]
    return Leaves(
        [own for own in report.listed if own.item.is_leaf and own.item.type in types],
        len(every),
        [own.item.id for own in every if not own.prediction],
        [own.item.id for own in every if own.prediction and not own.prediction.source],
        next((own for own in results.contributors if own.item.type in types), None),
    )


def _chart(
    report: Report, curves: Mapping[str, Curve], label: str, *, is_test: bool
) -> Chart | None:
    items, scaled = report.results.items, report.rate.scaled
    drawable = [item_id for item_id, curve in curves.items() if len(curve.x) > 1]
    worst = next((own.item.id for own in report.over_allocation if own.item.id in drawable), None)
    ranked = sorted(drawable, key=lambda csci: (csci != worst, -(items[csci].basic_share or 0)))
    series = [Series(i, curves[i].x, [*map(scaled, curves[i].y)]) for i in ranked[:_MOST_CURVES]]
    if not series:
        return None
    rules = _rules(report, items[ranked[0]], is_test) if len(series) == 1 else ()
    values = [value for own in series for value in own.y]
    values += [rule.value for rule in rules if rule.axis == "y"]
    up = rate_axis(f"Failure rate ({report.rate.name})", values)
    return Chart(
        line_chart(series, Axis(label), up, rules=rules, height=125), len(series), len(drawable)
    )


def _rules(report: Report, program: ItemResult, is_test: bool) -> Sequence[Rule]:
    rules = []
    if program.allocated:
        rules.append(Rule("Allocated", report.rate.scaled(program.allocated.base_rate)))
    if is_test and program.prediction:
        rules.append(Rule("End of the planned test", float(program.prediction.test_hours), "x"))
    return rules
