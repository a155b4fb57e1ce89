"""The result sheets of the items. Each column has one basis: mission, basic, or one unit."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from heapq import nsmallest
from typing import Literal, NamedTuple

from xlrel.analysis.assessment.breakdown import Slice
from xlrel.analysis.assessment.figures import Figures
from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.basic import units_of_leaf
from xlrel.analysis.rollup.usage import has_rate_factor
from xlrel.model import fields
from xlrel.model.items import Item, ItemType
from xlrel.report.bases import (
    UNTOLD,
    has_operating_rate,
    is_negligible,
    mtbf,
    operating_rate,
)
from xlrel.report.numbers import NEGLIGIBLE
from xlrel.report.result_tables import lives
from xlrel.report.result_tables.columns import (
    BARS,
    CHANCE,
    COUNT,
    HOURS,
    SMALL,
    TEXT,
    Column,
    Plot,
    RateUnit,
    block,
    margin,
)
from xlrel.report.result_tables.tables import Block

_Side = Literal["Allocated", "Predicted"]
_SIDES: tuple[_Side, ...] = ("Allocated", "Predicted")


class _Row(NamedTuple):
    """An item over the whole mission, or in a ``part`` of it."""

    result: ItemResult
    part: Slice | None = None

    @property
    def item(self) -> Item:
        return self.result.item

    def figures(self, side: _Side) -> Figures | None:
        of = self.part or self.result
        return of.allocated if side == "Allocated" else of.predicted


_Get = Callable[[ItemResult, Figures], float | None]

_ITEM: Column[_Row] = Column("Item", TEXT, lambda r: r.item.id, depth=lambda r: r.item.depth)
_NAME: Column[_Row] = Column("Name", TEXT, lambda r: r.item.name)
_PARENT: Column[_Row] = Column("Parent", TEXT, lambda r: r.item.parent)
_QUANTITY: Column[_Row] = Column("Quantity", COUNT, lambda r: r.item.quantity)


def _pair(name: str, form: str, get: _Get, *, instead: str = NEGLIGIBLE) -> Iterator[Column[_Row]]:
    """The allocated column and the predicted one."""

    def column(side: _Side) -> Column[_Row]:
        def value(row: _Row) -> float | str | None:
            figures = row.figures(side)
            if figures is None or (found := get(row.result, figures)) is None:
                return None
            return instead if side == "Predicted" and is_negligible(row.result, figures) else found

        return Column(f"{side} {name}", form, value)

    return map(column, _SIDES)


def _rates(name: str, unit: RateUnit, get: _Get) -> Iterator[Column[_Row]]:
    return _pair(f"{name} ({unit.name})", unit.format, lambda r, f: unit.of(get(r, f)))


def _mtbfs(name: str, rate: _Get) -> Iterator[Column[_Row]]:
    return _pair(f"{name} (h)", HOURS, lambda r, f: mtbf(rate(r, f)), instead=UNTOLD)


def _at_milestone(name: str, unit: RateUnit, get: _Get) -> list[Column[_Row]]:
    def then(row: _Row) -> float | None:
        figures = row.result.predicted_at_milestone
        return None if figures is None else get(row.result, figures)

    return [
        Column("Milestone of the margin", TEXT, lambda r: (m := r.result.milestone) and m.name),
        unit.column(f"Predicted {name} at that milestone", then),
    ]


def items(results: Results, unit: RateUnit) -> list[Block]:
    rows = [_Row(r) for r in results.items.values() if r.item.type is not ItemType.MODULE]
    mission = _mission(results, rows, unit)
    return [
        *mission[:1],
        *_units(results, [row for row in rows if row.item.is_leaf], unit),
        *_basic(results, [row for row in rows if not row.item.is_leaf], unit),
        *mission[1:],
        *lives.lives(results, unit),
        *lives.spares(results),
    ]


def _mission(results: Results, rows: list[_Row], unit: RateUnit) -> list[Block]:
    columns: list[Column[_Row]] = [
        *(_ITEM, _NAME, _PARENT, _QUANTITY),
        Column("Redundancy", TEXT, lambda r: _redundancy(r.item)),
        *_pair("unreliability", SMALL, lambda _, f: f.unreliability),
        *_rates("mission rate", unit, lambda _, f: f.mission_rate),
        *_at_milestone("mission rate", unit, lambda _, f: f.mission_rate),
        margin(lambda r: _mission_margin(r.result)),
        Column("Availability", CHANCE, lambda r: r.result.availability),
        Column("Downtime (h a year)", HOURS, lambda r: r.result.downtime_hours_per_year),
    ]
    note = (
        "Each row is of all the item's units in one parent, with credit for their redundancy. "
        f"Mission rate = -ln(1 - unreliability) / {results.system.mission.hours:,.6g} mission "
        "hours. Margin = 1 - predicted / allocated rate."
    )
    if any(r.result.margin is not None and _mission_margin(r.result) is None for r in rows):
        note += " The margin of a redundant unit is in the next table."
    title = "Mission reliability, allocated and predicted"
    plot = Plot("bar", ["Allocated unreliability", "Predicted unreliability"], "Unreliability")
    if len(rows) <= BARS:
        return block(title, rows, columns, note, plot)
    charted = [
        _ITEM._replace(depth=None),
        _NAME,
        *_pair("unreliability", SMALL, lambda _, f: f.unreliability),
    ]
    return [
        *block(title, rows, columns, note),
        *block(
            "The items of most concern",
            nsmallest(BARS, rows, key=_concern),
            charted,
            "The least margin comes first or, without one, the highest unreliability.",
            plot._replace(log=True),
        ),
    ]


def _concern(row: _Row) -> tuple[float, float]:
    figures, left = row.result.predicted or row.result.allocated, row.result.margin
    return math.inf if left is None else left, -figures.hazard if figures else 0.0


def _redundancy(item: Item) -> str:
    needed = f"{item.copies_required:,} of {item.quantity:,}" * item.has_spare_copies
    return ", ".join(filter(None, (needed, None if item.is_series else item.structure)))


def _mission_margin(result: ItemResult) -> float | None:
    """A leaf's margin is of one unit, so it holds for the row only if every failure counts."""
    both = (figures for figures in (result.compared, result.allocated) if figures)
    is_series = all(math.isclose(f.hazard, f.expected_failures, rel_tol=1e-6) for f in both)
    return result.margin if is_series or not result.item.is_leaf else None


def _units(results: Results, rows: list[_Row], unit: RateUnit) -> list[Block]:
    timed = {leaf.id for leaf in results.timed_leaves}

    def source(row: _Row) -> str:
        prediction = row.result.prediction
        return str(prediction.cell if prediction else row.item.cell)

    columns: list[Column[_Row]] = [
        *(_ITEM._replace(depth=None), _NAME, _PARENT),
        Column("Units counted", COUNT, lambda r: units_of_leaf(results.system, r.item)),
        Column("Operating time (h)", HOURS, lambda r: r.result.exposure_hours),
        *_rates("rate", unit, operating_rate),
        *_mtbfs("MTBF", operating_rate),
        *_pair("expected failures", SMALL, lambda _, f: f.expected_failures),
        *_at_milestone("rate", unit, operating_rate),
        margin(lambda r: r.result.margin),
        Column(
            "Also counts", TEXT, lambda r: _also(results, r.item) if r.item.id in timed else None
        ),
        Column("Type", TEXT, lambda r: r.item.type),
        Column("Method", TEXT, lambda r: (p := r.result.prediction) and p.method),
        Column("Source", TEXT, lambda r: (p := r.result.prediction) and p.source),
        Column("Cell", TEXT, source),
    ]
    note = (
        "Rates and MTBFs are of one unit, per hour in which it operates or executes. Expected "
        "failures = units counted × rate × operating time, in one mission."
    )
    if timed:
        note += " They and the margin also include what the column Also counts names."
    return block("Rate of one unit, allocated and predicted", rows, columns, note)


def _also(results: Results, leaf: Item) -> str:
    causes = {
        "dormancy": leaf.has(fields.DORMANT_RATE),
        "demands": leaf.has(fields.FAILURE_PROBABILITY),
        "Weibull life": results.predictions[leaf.id].rate.life is not None,
        "Rate factor": has_rate_factor(results.system, leaf),
    }
    return ", ".join(cause for cause, applies in causes.items() if applies)


def _basic(results: Results, rows: list[_Row], unit: RateUnit) -> list[Block]:
    columns: list[Column[_Row]] = [
        *(_ITEM, _NAME, _PARENT, _QUANTITY),
        *_pair("expected failures", SMALL, lambda _, f: f.expected_failures),
        *_rates("basic rate", unit, lambda _, f: f.basic_rate),
        *_mtbfs("basic MTBF", lambda _, f: f.basic_rate),
    ]
    note = (
        "Every failure counts, whether or not redundancy masks it. Expected failures = Quantity × "
        "the sum of the children's. Basic rate = expected failures / "
        f"{results.system.mission.hours:,.6g} mission hours."
    )
    if any(row.item.workloads < row.item.quantity for row in rows):
        note += " A CSCI that fails in all redundant channels at once counts once."
    return block("Basic reliability of the assemblies", rows, columns, note)


def modes(results: Results, unit: RateUnit) -> list[Block]:
    timed = {leaf.id for leaf in results.timed_leaves}

    def of_one_unit(result: ItemResult, figures: Figures) -> float | None:
        is_plain = has_operating_rate(result) and result.item.id not in timed
        return figures.failure_rate if is_plain else None

    def sliced(what: str, slices: Callable[[ItemResult], tuple[Slice, ...]]) -> list[Block]:
        columns: list[Column[_Row]] = [
            _ITEM,
            Column(what, TEXT, lambda r: r.part and r.part.name),
            Column(
                "Mission hours",
                HOURS,
                lambda r: (f := r.figures("Predicted") or r.figures("Allocated")) and f.hours,
            ),
            *_pair("unreliability", SMALL, lambda _, f: f.unreliability),
            *_rates("mission rate", unit, lambda _, f: f.mission_rate),
            Column(
                "Operating time (h)",
                HOURS,
                lambda r: r.part.exposure_hours if r.part and r.item.is_leaf else None,
            ),
            *_rates("rate of one unit", unit, of_one_unit),
            *_mtbfs("MTBF of one unit", of_one_unit),
        ]
        rows = [_Row(result, part) for result in results.items.values() for part in slices(result)]
        note = (
            "Unreliability and mission rate are of all the item's units, with credit for their "
            "redundancy. Mission rate = -ln(1 - unreliability) / mission hours. The figures of "
            "one unit are per hour in which it operates or executes."
        )
        return block(f"By {what.lower()}", rows, columns, note)

    mission = results.system.mission
    return [
        *(sliced("Mode", lambda result: result.modes) if len(mission.modes) > 1 else ()),
        *(sliced("Phase", lambda result: result.phases) if len(set(mission.names)) > 1 else ()),
        *sliced("Severity", lambda result: result.severities),
        *sliced("Fault duration", lambda result: result.durations),
    ]
