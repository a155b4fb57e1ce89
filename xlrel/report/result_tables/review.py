"""The result sheets of the uncertainty and of the advice."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.results import Results
from xlrel.analysis.review.inputs import Key, Ranged
from xlrel.analysis.review.outcome import RequirementReview, ReviewResults
from xlrel.analysis.review.remedies import Edit
from xlrel.core.checks import Real
from xlrel.core.uncertainty import SAMPLES
from xlrel.model import fields
from xlrel.model.inputs import Unit
from xlrel.model.system import Measure
from xlrel.report import review_words
from xlrel.report.bases import has_operating_rate, mtbf, part_of_basic_rate
from xlrel.report.part_words import change_in_words
from xlrel.report.result_tables.columns import (
    CHANCE,
    COUNT,
    FIGURE,
    HOURS,
    NUMBER,
    SHARE,
    SMALL,
    TEXT,
    Column,
    Plot,
    RateUnit,
    block,
    mark_of,
)
from xlrel.report.result_tables.prediction import unit_of
from xlrel.report.result_tables.tables import Block

_Columns = list[Column[Any]]
_MOST_RANKED = 100  # rows a requirement; the JSON has all


def _in_measure(reviewed: RequirementReview, unit: RateUnit) -> Callable[[Real], float | None]:
    is_rate = reviewed.limit.requirement.measure is Measure.FAILURE_RATE
    return lambda value: unit.of(float(value)) if is_rate else float(value)


def _predicted(reviewed: RequirementReview, unit: RateUnit, case: str = "") -> str:
    """A header, such as "MTBF without it (hours)"."""
    requirement = reviewed.limit.requirement
    its_unit = unit_of(requirement, unit)
    return f"{requirement.measure}{case}" + f" ({its_unit})" * bool(its_unit)


def _is_failure_rate(ranged: Ranged) -> bool:
    """A transition may be a repair, so its rate stays per hour."""
    return ranged.nominal.unit is Unit.PER_HOUR and ranged.key.input != fields.TRANSITION_RATE


def _of_input(value: float, ranged: Ranged, unit: RateUnit) -> float | None:
    return unit.of(value) if _is_failure_rate(ranged) else float(value)


def uncertainty(results: Results, unit: RateUnit) -> list[Block]:
    if (review := results.review) is None:
        return []
    sampled = [
        (reviewed, reviewed.spread) for reviewed in review.requirements.values() if reviewed.spread
    ]

    def figure(header: str, get: Callable[[Any], float], form: str = NUMBER) -> Column[Any]:
        return Column(header, form, lambda row: _in_measure(row[0], unit)(get(row)))

    intervals: _Columns = [
        Column("Requirement", TEXT, lambda row: row[0].limit.requirement.id),
        Column("Measure", TEXT, lambda row: row[0].limit.requirement.measure),
        Column("Unit", TEXT, lambda row: unit_of(row[0].limit.requirement, unit)),
        figure("Required", lambda row: row[0].limit.requirement.value),
        figure("5th percentile", lambda row: row[1].interval[0]),
        figure("Median", lambda row: row[1].median),
        figure("95th percentile", lambda row: row[1].interval[1]),
        Column("Probability met", "0.00%", lambda row: row[1].probability_met.value),
        Column(
            "Sampling error of the probability", "0.00%", lambda row: row[1].probability_met.error
        ),
        figure("Sampling error, 5th", lambda row: row[1].errors[0], SMALL),
        figure("Sampling error, 95th", lambda row: row[1].errors[1], SMALL),
    ]
    note = f"From {SAMPLES:,} samples of the inputs that have a range."
    return [
        *block("Intervals", sampled, intervals, note),
        *(b for reviewed in review.requirements.values() for b in _rankings(reviewed, unit)),
        *_ranges(review, unit),
    ]


def _rankings(reviewed: RequirementReview, unit: RateUnit) -> list[Block]:
    name, limit, shown = reviewed.limit.requirement.id, reviewed.limit, _in_measure(reviewed, unit)
    swings: _Columns = [
        Column("Input", TEXT, lambda swing: review_words.variation_name(swing.variation)),
        Column("Has a range", TEXT, lambda swing: swing.variation.has_range),
        Column(
            _predicted(reviewed, unit, ", input low"),
            NUMBER,
            lambda s: shown(limit.value(s.hazards[0])),
        ),
        Column(
            _predicted(reviewed, unit, ", input high"),
            NUMBER,
            lambda s: shown(limit.value(s.hazards[1])),
        ),
        Column("Swing", SHARE, lambda swing: swing.width / limit.allowed),
    ]
    items: _Columns = [
        Column("Item", TEXT, lambda entry: entry.item),
        Column("Importance", SHARE, lambda entry: entry.share),
        Column(
            _predicted(reviewed, unit, " if it never failed"),
            NUMBER,
            lambda e: shown(limit.value(e.hazard_without)),
        ),
    ]
    cut = f" At most {_MOST_RANKED} rows are listed."
    return [
        *block(
            f"Effect of each input on {name}",
            reviewed.swings[:_MOST_RANKED],
            swings,
            "The swing is the difference that the input makes to the requirement's margin. An "
            "input without a range is moved by 20%." + cut * (len(reviewed.swings) > _MOST_RANKED),
            Plot("bar", ["Swing"]),
        ),
        *block(
            f"Importance of the items to {name}",
            reviewed.importances[:_MOST_RANKED],
            items,
            "Importance is the share of the failures counted by the requirement that would go if "
            "the item never failed. Under redundancy the shares need not sum to 100%."
            + cut
            * (len(reviewed.importances) > _MOST_RANKED),
        ),
    ]


def _ranges(review: ReviewResults, unit: RateUnit) -> list[Block]:
    if not review.sources:
        return []
    ranges: list[Column[Ranged]] = [
        Column("Item", TEXT, lambda ranged: ranged.key.item),
        Column("Input", TEXT, lambda ranged: review_words.input_name(ranged.key)),
        Column(
            "Value",
            NUMBER,
            lambda ranged: _of_input(ranged.nominal.value, ranged, unit),
        ),
        Column(
            "5th percentile",
            NUMBER,
            lambda ranged: _of_input(ranged.interval[0], ranged, unit),
        ),
        Column(
            "95th percentile",
            NUMBER,
            lambda ranged: _of_input(ranged.interval[1], ranged, unit),
        ),
        Column("Unit", TEXT, lambda r: unit.name if _is_failure_rate(r) else r.nominal.unit),
        Column("Shared source", TEXT, lambda ranged: ranged.range.shared_source),
        Column("Cell", TEXT, lambda ranged: str(ranged.range.cell)),
    ]
    keys: list[Column[Key]] = [
        Column("Item", TEXT, lambda key: key.item),
        Column("Input", TEXT, review_words.input_name),
    ]
    members = (member for source in review.sources for member in source.members)
    return [
        *block("Inputs with a range", members, ranges),
        *block(
            "Inputs without a range",
            review.without_range,
            keys,
            "These are held at their values, so the intervals leave out their uncertainty.",
        ),
    ]


def _if_rated(
    results: Results, get: Callable[[Any], float | None]
) -> Callable[[Any], float | None]:
    return lambda row: get(row) if has_operating_rate(results.items[row.item]) else None


def advice(results: Results, unit: RateUnit) -> list[Block]:
    if (review := results.review) is None:
        return []
    reallocation: _Columns = [
        Column("Item", TEXT, lambda row: row.item),
        unit.column("Allocated rate now", _if_rated(results, lambda row: row.allocated)),
        unit.modelled("Predicted rate", _if_rated(results, lambda row: row.predicted)),
        Column("Factor", FIGURE, lambda row: row.reallocated and row.reallocated / row.predicted),
        unit.modelled("Re-allocated rate", _if_rated(results, lambda row: row.reallocated)),
        Column(
            "Re-allocated MTBF (h)", HOURS, _if_rated(results, lambda row: mtbf(row.reallocated))
        ),
        Column("Set by", TEXT, lambda row: row.requirement),
    ]
    slack: list[Column[tuple[ItemResult, float]]] = [
        Column("Item", TEXT, lambda row: row[0].item.id),
        Column("Predicted at", TEXT, lambda row: row[0].milestone and row[0].milestone.name),
        unit.column(
            "Allocated part of the basic rate",
            lambda row: part_of_basic_rate(results, row[0], row[0].allocated),
        ),
        unit.column(
            "Predicted part of the basic rate",
            lambda row: part_of_basic_rate(results, row[0], row[0].compared),
        ),
        Column(f"Slack ({unit.name})", NUMBER, lambda row: unit.of(row[1])),
    ]
    compared = [
        (results.items[r.item], r.slack) for r in review.reallocation if r.slack is not None
    ]
    rare: _Columns = [
        Column("Code", TEXT, lambda code: code.item),
        Column("CSCI", TEXT, lambda code: code.csci),
        Column("Share of the mission", SHARE, lambda code: code.share),
        Column("Lines", COUNT, lambda code: code.sloc),
        Column("Execution hours in test", HOURS, lambda code: code.test_hours),
        Column("More hours to match the rest", HOURS, lambda code: code.hours_to_match),
    ]
    of_factor = (
        "Rates are of one unit, per operating hour. The re-allocated rate is the predicted rate "
        "times the largest factor that the requirement in Set by allows, both at that "
        "requirement's milestone (Notebook 6.3-7)."
    )
    of_slack = (
        "Each row is of all the item's units in the system, per mission hour. Slack = allocated - "
        "predicted. An item with a negative slack exceeds its allocation."
    )
    return [
        *(b for reviewed in review.requirements.values() for b in _gap(results, reviewed, unit)),
        *_milestones(review, unit),
        *block("Re-allocation from the predictions", review.reallocation, reallocation, of_factor),
        *block("Slack in the present allocation", compared, slack, of_slack),
        *block("Rarely executed code with little test", review.rare_code, rare, "Handbook 6.2.4."),
    ]


def _gap(results: Results, reviewed: RequirementReview, unit: RateUnit) -> list[Block]:
    if (gap := reviewed.gap) is None:
        return []

    def typed(edit: Edit) -> tuple[float, float, str]:
        return review_words.typed(edit, results.system.ranges.units.get(edit.input, Unit.HOURS))

    edit: _Columns = [
        Column("Input", TEXT, lambda row: row.edit and row.edit.input),
        Column("New value", NUMBER, lambda row: row.edit and typed(row.edit)[1]),
        Column("In its unit", TEXT, lambda row: row.edit and typed(row.edit)[2]),
        Column("Cell", TEXT, lambda row: row.edit and row.edit.cell and str(row.edit.cell)),
    ]
    cell_by_cell = [
        remedy._replace(edits=remedy.edits[n : n + 1])
        for remedy in gap.remedies
        for n in range(len(remedy.edits) or 1)
    ]
    remedies: _Columns = [
        Column("Item", TEXT, lambda remedy: remedy.item),
        unit.column("Predicted rate of one unit", _if_rated(results, lambda remedy: remedy.rate)),
        unit.column("Rate needed", _if_rated(results, lambda remedy: remedy.needed_rate)),
        Column("Reduction", SHARE, lambda remedy: 1 - remedy.factor),
        *edit,
    ]
    tests: _Columns = [
        Column("CSCI", TEXT, lambda test: test.item),
        Column("More execution hours", HOURS, lambda test: test.hours),
        Column("More system test hours", HOURS, lambda test: test.system_hours),
        Column("Failures expected", HOURS, lambda test: test.failures),
        Column("Staff hours", HOURS, lambda test: test.effort),
        unit.column("Rate after", lambda test: test.rate),
        *edit,
    ]
    shown = _in_measure(reviewed, unit)
    of_parts: _Columns = [
        Column("Change", TEXT, change_in_words),
        Column(
            _predicted(reviewed, unit, " after it"),
            NUMBER,
            lambda change: shown(reviewed.limit.value(change.hazard)),
        ),
        Column("Met", TEXT, lambda change: change.met),
        Column("Cell", TEXT, lambda change: change.cell and str(change.cell)),
    ]
    name, either = (
        reviewed.limit.requirement.id,
        "Any one of these is just enough to meet the requirement.",
    )
    together = " The rows of one item are one change." * (len(cell_by_cell) > len(gap.remedies))
    unable: _Columns = [Column("Item", TEXT, str)]
    return [
        *block(f"Single changes that meet {name}", cell_by_cell, remedies, either + together),
        *block(
            f"Changes to parts for {name}",
            gap.part_changes,
            of_parts,
            "Each row is one change, made alone.",
        ),
        *block(
            f"The least further test that meets {name}",
            gap.test.plan,
            tests,
            "The requirement needs all these tests together.",
        ),
        *block(f"Test of one CSCI that meets {name}", gap.test.alone, tests, either),
        *block(
            f"Items that cannot meet {name} alone",
            gap.unable[:_MOST_RANKED],
            unable,
            f"{len(gap.unable):,} in all, the most important first.",
        ),
    ]


def _milestones(review: ReviewResults, unit: RateUnit) -> list[Block]:
    def of(name: str, reviewed: RequirementReview) -> _Columns:
        shown = _in_measure(reviewed, unit)
        return [
            Column(
                _predicted(reviewed, unit, f" for {name}"),
                NUMBER,
                lambda s: shown(s.requirements[name].predicted),
            ),
            Column(
                f"Meets {name}",
                TEXT,
                lambda stage: stage.requirements[name].met,
                lambda stage: mark_of(stage.requirements[name].met),
            ),
        ]

    columns: _Columns = [
        Column("Milestone", TEXT, lambda stage: stage.milestone.name),
        Column("Mission reliability", CHANCE, lambda stage: stage.reliability),
        Column("Unreliability", SMALL, lambda stage: stage.unreliability),
        *(
            column
            for name, reviewed in review.requirements.items()
            for column in of(name, reviewed)
        ),
    ]
    plot = Plot("line", ["Unreliability"], log=True)
    return block("Projection over the milestones", review.stages, columns, "Handbook 4.2.4.", plot)
