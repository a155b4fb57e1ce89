"""The one-page summary, and the conclusions that go with it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.review.tornado import Importance
from xlrel.model.items import ItemType
from xlrel.report.axes import Axis, rate_axis
from xlrel.report.charts import Bars, bar_chart
from xlrel.report.contents import Report
from xlrel.report.numbers import percent
from xlrel.report.verdicts import Judged

ORDER = 10
THIN_MARGIN = 0.1

# The page has room for so many lines of requirements, the user's own text and the chart together.
_LINES = 20
_CHART_LINES = 6  # beside its bars
_PARAGRAPH_LINES = 2.5
_CHARACTERS_IN_CELL, _CHARACTERS_IN_LINE = 40, 85
_SPARE_LINES = 9
_LEAST_BARS, _MOST_BARS = 3, 12
_DRIVERS = 3
_LEAST_SHARE = 0.001


class Miss(NamedTuple):
    judged: Judged
    drivers: Sequence[Importance]


@dataclass(frozen=True)
class Summary:
    shown: list[Judged]
    met: list[Judged]  # by rising margin
    misses: list[Miss]  # the worst first
    unassessed: list[Judged]
    weighing_most: Sequence[Importance]  # on the requirement that is met with the least margin
    chart: Markup | None
    charted: int
    has_room: bool  # for the chart, which otherwise stands among the critical items
    allocated_chart: Markup | None  # in its place, for an early workbook that has no rates
    is_roomy: bool
    thin_margin: float = THIN_MARGIN


def prepare(report: Report) -> Summary:
    results = report.results
    by_margin = sorted(report.judged, key=lambda own: own.verdict.margin or 0.0)
    met, missed, unassessed = (
        [j for j in by_margin if j.met is own] for own in (True, False, None)
    )
    own_text = (passage.text for passage in results.system.document.on("Summary"))
    room: float = _LINES - sum(
        1 + len(line) // _CHARACTERS_IN_LINE for t in own_text for line in t.split("\n")
    )
    has_intervals = results.review is not None and any(
        own.spread for own in results.review.requirements.values()
    )
    # Each of these brings a paragraph of its own, and a miss takes longer to explain.
    others = (results.fits, has_intervals, missed, results.parts, results.demonstrations)
    room -= _PARAGRAPH_LINES * sum(map(bool, others))
    if report.in_doubt:
        room -= 1 + len(report.in_doubt[0].caveats[0].message) // _CHARACTERS_IN_LINE
    shown: set[str] = set()
    for own in (*missed, *unassessed, *sorted(met, key=lambda verdict: not verdict.caveats)):
        room -= bool(own.caveats) + 1 + (len(own.subject) + 2 * len(own.id)) // _CHARACTERS_IN_CELL
        if room >= 0 or report.brief or not shown:
            shown.add(own.id)
    bars = min(int(room - _CHART_LINES), _MOST_BARS)
    has_room = bars >= _LEAST_BARS
    largest = results.contributors[: bars if has_room else _MOST_BARS]
    return Summary(
        [own for own in report.judged if own.id in shown],
        met,
        [Miss(own, drivers(report, own)) for own in missed],
        unassessed,
        drivers(report, met[0]) if met else (),
        _contributors_chart(largest) if len(largest) > 1 else None,
        len(largest),
        has_room,
        _tightest(report, bars) if has_room and len(largest) < 2 else None,
        not report.brief and bars - len(results.system.leaves) >= _SPARE_LINES,
    )


def _contributors_chart(leaves: Sequence[ItemResult]) -> Markup:
    items = [own.item for own in leaves]
    present = {item.type for item in items}
    decimals = 1 if (leaves[0].basic_share or 0) >= 0.02 else 2
    return bar_chart(
        [item.id if item.name == item.id else f"{item.id}: {item.name}" for item in items],
        [
            Bars(
                str(kind) if kind in present else "",
                [own.basic_share if own.item.type is kind else None for own in leaves],
            )
            for kind in (ItemType.HARDWARE, ItemType.SOFTWARE, ItemType.OTHER, ItemType.ASSEMBLY)
        ],
        Axis("Share of all predicted failures", form=lambda share: f"{100 * share:g}%"),
        layout="overlaid",
        notes=[percent(own.basic_share, decimals) for own in leaves],
    )


def _tightest(report: Report, bars: int) -> Markup | None:
    items = report.results.items.values()
    leaves = [(o.allocated.base_rate, o.item.id) for o in items if o.allocated and o.item.is_leaf]
    lowest = sorted(leaves)[:bars]
    if len(lowest) < 2:
        return None
    rates = [report.rate.scaled(rate) for rate, _ in lowest]
    return bar_chart(
        [item_id for _, item_id in lowest],
        [Bars("", rates)],
        rate_axis(f"Allocated failure rate of one unit ({report.rate.name})", rates),
        notes=[report.rate(rate) for rate, _ in lowest],
    )


def drivers(report: Report, judged: Judged) -> Sequence[Importance]:
    review = report.results.review
    found = review.requirements.get(judged.id) if review else None
    if found is None or report.results.system.items[judged.requirement.item].is_leaf:
        return ()
    return [own for own in found.importances[:_DRIVERS] if own.share > _LEAST_SHARE]
