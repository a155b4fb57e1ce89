"""How sure the compliance is, and which inputs and items it turns on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.review.inputs import Key, Source
from xlrel.analysis.review.outcome import RequirementReview, ReviewResults
from xlrel.analysis.review.tornado import PROBE, Swing, Variation
from xlrel.core.uncertainty import SAMPLES, SEED
from xlrel.model import fields
from xlrel.model.system import Measure
from xlrel.report import numbers, review_words
from xlrel.report.axes import Axis
from xlrel.report.charts import Bars, Rule, bar_chart
from xlrel.report.contents import Report
from xlrel.report.review_words import chance, in_measure, stated

ORDER = 80

_MOST_ROWS = 20
_MOST_RANKED = 3  # requirements, those with the least margin
_BARS = 10
_LEAST_DRAWN = 1e-6  # of the failures allowed
_RATES = (fields.FAILURE_RATE, fields.MTBF)
_OPEN_BARS = 3  # of the bars, those that go to the widest swings left


class _Told(NamedTuple):
    reviewed: RequirementReview
    has_tornado: bool
    has_items: bool


class Ranking(NamedTuple):
    requirement: str
    is_of_repair: bool
    tornado: Markup | None
    has_probes: bool
    widest: str
    rows: list[list[str]]
    item_count: int


@dataclass(frozen=True)
class Uncertainty:
    intervals: list[list[str]]
    chances: list[str]  # such as "18.2% for R1", the least first
    unsampled: list[str]  # the requirements on which no range bears
    system_interval: str
    ranges: list[list[str]]
    range_count: int
    without_range: list[str]
    without_range_count: int
    rankings: list[Ranking]
    requirement_count: int
    samples: int = SAMPLES
    seed: int = SEED
    probe: float = PROBE


def prepare(report: Report) -> Uncertainty | None:
    review = report.results.review
    if review is None or not (review.requirements or review.sources):
        return None
    sampled = {name: own.spread for name, own in review.requirements.items() if own.spread}
    least_sure = sorted(sampled, key=lambda name: sampled[name].probability_met.value)
    ranked = _told_apart(report, review.by_margin)
    ends = review.unreliability_interval or ()
    return Uncertainty(
        list(_intervals(report, review)),
        [f"{chance(sampled[name].probability_met)} for {name}" for name in least_sure],
        [name for name in review.requirements if name not in sampled],
        " to ".join(numbers.reliability(end) for end in reversed(ends)),
        [_range(report, source) for source in report.first(review.sources, _MOST_ROWS)],
        len(review.sources),
        _without_range(report, review),
        len(review.without_range),
        [_ranking(report, review, own) for own in report.first(ranked, _MOST_RANKED)],
        len(ranked),
    )


def _told_apart(report: Report, by_margin: Sequence[RequirementReview]) -> list[_Told]:
    """Each with whether its tornado and its ranking of items say anything new."""
    leaves = report.results.contributors
    printed = [{leaf.item.id: round(leaf.basic_share or 0, 4) for leaf in leaves}]
    told = []
    for own in by_margin:
        shares = dict.fromkeys(printed[0], 0.0) | {
            i.item: round(i.share, 4) for i in own.importances
        }
        is_new = len(own.importances) > 1 and shares not in printed
        printed.append(shares)
        # Moving each rate by the same share only ranks the items again.
        swings = (swing.variation for swing in own.swings)
        has_tornado = any(v.has_range or any(k.input not in _RATES for k in v.ends) for v in swings)
        most = max((max(swing.hazards) for swing in own.swings), default=0.0)
        has_tornado &= most > _LEAST_DRAWN * own.limit.allowed
        if is_new or has_tornado:
            told.append(_Told(own, has_tornado, is_new))
    return told


def _intervals(report: Report, review: ReviewResults) -> Sequence[list[str]]:
    rows = []
    for own in report.judged:
        if (found := review.requirements.get(own.id)) and (spread := found.spread):
            ends = sorted(spread.hazards[::2], reverse=own.sense == "at least")
            low, high = (in_measure(found.limit, end, report.rate) for end in ends)
            is_rate = own.requirement.measure is Measure.FAILURE_RATE
            errors = [report.rate.scaled(e) if is_rate else e for e in spread.errors]
            rows.append(
                [
                    *(own.id, own.with_unit(own.required), own.predicted, f"{low} to {high}"),
                    ", ".join(numbers.number(error, 2) for error in errors),
                    chance(spread.probability_met),
                    numbers.percent(spread.probability_met.error, 2),
                ]
            )
    return rows


def _range(report: Report, source: Source) -> list[str]:
    if source.measured:
        found = report.results.predictions[source.measured]
        value = report.rate.with_unit(float(found.rate.mean))
        return [
            f"Failure rate of {source.measured}",
            value,
            "As its growth fit gives",
            "Failure log",
            str(found.cell),
        ]

    def alike(texts: Sequence[str]) -> str:
        return texts[0] if len(set(texts)) == 1 else "Various"

    members, rate = source.members, report.rate
    rows = list(dict.fromkeys(member.range for member in members))
    basis = [f"Error factor {numbers.given(row.error_factor)}" for row in rows if row.error_factor]
    basis += [f"shared source {row.shared_source}" for row in rows if row.shared_source]
    basis += [row.source for row in rows if row.source]
    return [
        review_words.inputs_named(member.key for member in members),
        alike([stated(m.key, [m.nominal.value], m.nominal.unit, rate) for m in members]),
        alike([stated(m.key, m.interval.tolist(), m.nominal.unit, rate) for m in members]),
        "; ".join(list(dict.fromkeys(basis))[:3]),
        numbers.listed((row.cell for row in rows), 1),
    ]


def _without_range(report: Report, review: ReviewResults) -> list[str]:
    """One phrase a kind of input."""
    items: dict[str, list[str]] = {}
    for key in review.without_range:
        items.setdefault(review_words.fields_word(key.input), []).append(
            f"{key.item} {key.detail}".rstrip()
        )
    most = len(review.without_range) if report.list_all else 12
    return [f"{name} of {numbers.listed(own, most)}" for name, own in items.items()]


def _ranking(report: Report, review: ReviewResults, told: _Told) -> Ranking:
    found = told.reviewed
    # Inputs that are only probed must not crowd out those with a range.
    ranged = [swing for swing in found.swings if swing.variation.has_range][: _BARS - _OPEN_BARS]
    others = (swing for swing in found.swings if not any(swing is own for own in ranged))
    swings = sorted([*ranged, *islice(others, _BARS - len(ranged))], key=lambda own: -own.width)
    limit = found.limit
    items = [
        [
            entry.item,
            report.results.system.items[entry.item].name,
            numbers.percent(entry.share),
            in_measure(limit, entry.hazard_without, report.rate),
        ]
        for entry in report.first(found.importances, _BARS)
    ]
    return Ranking(
        limit.requirement.id,
        limit.requirement.measure is Measure.MTTR,
        _tornado(report, review, found, swings) if told.has_tornado else None,
        not all(swing.variation.has_range for swing in swings),
        _name(report, swings[0].variation) if swings else "",
        items if told.has_items else [],
        len(found.importances),
    )


def _of_all_ways(report: Report, variation: Variation) -> Key | None:
    """The Failure rate of a leaf that also fails in other ways moves them all."""
    key, *others = variation.ends
    if others or key.input != fields.FAILURE_RATE or variation.measured:
        return None
    rate = report.results.predictions[key.item].rate
    return key if rate.dormant or rate.per_demand or rate.life else None


def _name(report: Report, variation: Variation) -> str:
    key = _of_all_ways(report, variation)
    return f"Total failures of {key.item}" if key else review_words.variation_name(variation)


def _tornado(
    report: Report, review: ReviewResults, found: RequirementReview, swings: Sequence[Swing]
) -> Markup:
    scale = 100 / found.limit.allowed
    low, high = ([scale * swing.hazards[side] for swing in swings] for side in (0, 1))
    least, most = min(low + high), max(low + high)
    floor = _LEAST_DRAWN * min(most, 100)
    # A limit far from the bars would leave them no room.
    is_near = least - 3 * (most - least) <= 100 <= most + 3 * (most - least)

    def note(swing: Swing) -> str:
        if swing.variation.measured:
            return "Its 90% bounds"
        ends = swing.variation.ends.items()
        if key := _of_all_ways(report, swing.variation):
            factors = swing.variation.ends[key] / review.in_use[key].value
            return "× " + " to ".join(numbers.short(factor, 3) for factor in factors.tolist())
        spans = {
            stated(key, values.tolist(), review.in_use[key].unit, report.rate)
            for key, values in ends
        }
        return spans.pop() if len(spans) == 1 else ""

    return bar_chart(
        [_name(report, s.variation) + ("" if s.variation.has_range else " *") for s in swings],
        [Bars("Input low", low), Bars("Input high", high)],
        Axis(
            "Percent of the failures allowed",
            log=most > 50 * least > 0,
            low=floor if 0 < least < floor else None,
            from_zero=False,
        ),
        layout="overlaid",
        base=scale * found.hazard,
        notes=[note(swing) for swing in swings],
        rules=[Rule("Requirement", 100.0)] * is_near,
    )
