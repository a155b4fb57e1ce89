"""The rows that the dashboard and the live columns of Items show as they are.

Workbooks take these by position, so each keeps its columns. The first is a row's ``Look``.
"""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.results import Results
from xlrel.live.tables import Kind, Message, Outcome, Row, cell, requirement_rows
from xlrel.model import fields
from xlrel.model.fields import Maintenance
from xlrel.model.items import ItemType
from xlrel.report.bases import is_negligible, mtbf, operating_rate
from xlrel.report.numbers import NEGLIGIBLE
from xlrel.report.result_tables.columns import RateUnit, mark_of
from xlrel.workbook.reading.book import Book, ErrorValue, Formatted, Raw
from xlrel.workbook.reading.live_cells import BESIDE_HEADERS, Look
from xlrel.workbook.sheets.corner import items_corner

_ITEMS_LISTED = 10
_LINE = 60  # characters of a message in a row
_SUBJECT = 38
_STATUS = 200
_MTBCF: Mapping[Maintenance | None, str] = {
    Maintenance.CONTINUOUS: ", in the steady state",
    Maintenance.NONE: ", the mean life",
}


def status(outcome: Outcome) -> list[Row]:
    results, kinds = outcome.results, Counter(message.kind for message in outcome.messages)
    if results is None:
        first = outcome.messages[0].problem
        lead = "No results" + ", since they could differ from the file's" * bool(kinds[Kind.UNSURE])
        count = _counted(kinds[Kind.PROBLEM] + kinds[Kind.UNSURE], "problem")
        return [
            [Look.BAD, textwrap.shorten(f"{lead}: {count}. {first}", _STATUS, placeholder="...")]
        ]
    verdicts = results.verdicts
    met = Counter(verdict.met for verdict in verdicts)
    doubted = sum(bool(verdict.caveats) for verdict in verdicts)
    parts = (
        f"{met[True]:,} of {_counted(len(verdicts), 'requirement')} met",
        met[False] and f"{met[False]:,} missed",
        met[None] and f"{met[None]:,} not assessed",
        doubted and f"{doubted:,} with a caveat",
    )
    sentences = (
        ", ".join(part for part in parts if part) if verdicts else "No requirement yet",
        results.incomplete and f"{_counted(len(results.incomplete), 'item')} without a rate",
        kinds[Kind.WARNING] and _counted(kinds[Kind.WARNING], "warning"),
    )
    looks = {_look(verdict) for verdict in verdicts}
    look = next((worst for worst in (Look.BAD, Look.DOUBTFUL, Look.GOOD) if worst in looks), None)
    return [[look or Look.PLAIN, " ".join(f"{each}." for each in sentences if each)]]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _look(verdict: Verdict) -> Look:
    return Look[mark_of(verdict.met, has_caveat=bool(verdict.caveats)).name]


def dashboard(results: Results | None) -> list[Row]:
    if results is None:
        return [[Look.PLAIN, "", "Figures appear once the problems are mended."]]
    sections = (_requirements(results), _system(results), _contributors(results))
    rows = [row for section in sections if len(section) > 2 for row in (*section, [Look.PLAIN])]
    return [[*map(cell, row)] for row in rows] or [[Look.PLAIN]]


def _heading(
    title: str, about: str, goal: str, last: str, basis: str = ""
) -> list[Sequence[object]]:
    header = ("ID", about, goal, "Allocated", "Predicted", "Unit", "Margin", last)
    return [(Look.TITLE, title, basis), (Look.HEADER, *header)]


def _requirements(results: Results) -> list[Sequence[object]]:
    rows = _heading("Requirements", "Subject", "Required", "Compliance")
    header, *table = requirement_rows(results)
    for verdict, values in zip(results.verdicts, table, strict=True):
        by_header = dict(zip(header, values, strict=True))
        first, *more = textwrap.wrap(str(by_header["Subject"]), _SUBJECT)
        shown = ("Required", "Allocated", "Predicted", "Unit", "Margin", "Compliance")
        rows.append((_look(verdict), by_header["ID"], first, *map(by_header.get, shown)))
        more += textwrap.wrap(verdict.reason, _SUBJECT, max_lines=3)
        rows += [(_look(verdict), "", line) for line in more]
    return rows


def _system(results: Results) -> list[Sequence[object]]:
    root, unit = results.root, RateUnit(results)
    rows = _heading("The system", "Figure", "", "")
    both = (root.allocated, root.predicted)
    for name, of, values in (
        ("mission reliability", "", [figures and figures.reliability for figures in both]),
        ("mission failure rate", unit.name, [f and unit.of(f.mission_rate) for f in both]),
        (
            f"MTBCF{_MTBCF.get(results.system.setting(fields.MAINTENANCE), '')}",
            "hours",
            [figures and figures.mtbcf for figures in both],
        ),
        ("basic failure rate", unit.name, [f and unit.of(f.basic_rate) for f in both]),
        ("basic MTBF", "hours", [f and mtbf(f.basic_rate) for f in both]),
        ("availability", "", [None, root.availability]),
    ):
        if any(value is not None for value in values):
            rows.append((Look.PLAIN, root.item.id, name, None, *values, of))
    return rows


def _contributors(results: Results) -> list[Sequence[object]]:
    unit = RateUnit(results)
    rows = _heading(
        "Most failures",
        "Name",
        "Quantity",
        "Share of failures",
        "Rates of one unit, per operating hour",
    )
    timed = {leaf.id for leaf in results.timed_leaves}
    for result in results.contributors[:_ITEMS_LISTED]:
        rate, allocated, margin = _figures(result, unit)
        name = textwrap.shorten(result.item.name, _SUBJECT, placeholder="...")
        quantity = f"{result.item.quantity:,}"
        share = f"{result.basic_share:.1%}"
        rows.append(
            (Look.PLAIN, result.item.id, name, quantity, allocated, rate, unit.name, margin, share)
        )
        if result.milestone:
            rows.append((Look.PLAIN, "", f"  its rate at {result.milestone.name}"[:_SUBJECT]))
        if result.item.id in timed:
            rows.append((Look.PLAIN, "", "  its share counts more than this rate"))
    return rows


def _figures(result: ItemResult, unit: RateUnit) -> Row:
    """The rate is the one that the margin is of."""
    predicted, allocated = (
        unit.of(operating_rate(result, f) if result.item.is_leaf else f and f.mission_rate)
        for f in (result.compared, result.allocated)
    )
    shown = NEGLIGIBLE if is_negligible(result, result.compared) else predicted
    return [*map(cell, (shown, allocated, result.margin))]


def messages(listed: Sequence[Message]) -> list[Row]:
    def lines() -> Iterator[Row]:
        for kind, (text, place), requirement in listed:
            look = {Kind.CAVEAT: Look.DOUBTFUL, Kind.WARNING: Look.PLAIN}.get(kind, Look.BAD)
            first, *more = textwrap.wrap(text, _LINE) or [""]
            yield [
                look,
                f"{kind} on {requirement}" if requirement else kind,
                str(place or ""),
                first,
            ]
            for line in more:
                yield [look, "", "", line]

    header: Row = [Look.HEADER, "Kind", "Cell", "Message"]
    return [[Look.TITLE, "To look at"], header, *(lines() if listed else [[Look.PLAIN, "Nothing"]])]


def beside_items(book: Book, outcome: Outcome) -> list[Row]:
    """One row for each of Items from its header down. The first cell repeats the row's ID."""
    results, corner = outcome.results, items_corner(book)
    if corner is None:
        return [["", *BESIDE_HEADERS]]
    figures: dict[int, Row] = {}
    header: Row = [*BESIDE_HEADERS]
    if results is None:
        for kind, (_, place), _ in outcome.messages:
            if kind is not Kind.WARNING and place and place.sheet == corner.sheet:
                figures[place.row] = ["", "", Kind.PROBLEM]
    else:
        unit = RateUnit(results)
        header[:2] = [f"{name} ({unit.name})" for name in header[:2]]
        incomplete = set(results.incomplete)
        for result in results.items.values():
            item = result.item
            if item.cell.sheet == corner.sheet and item.type is not ItemType.MODULE:
                row = _figures(result, unit)
                figures.setdefault(
                    item.cell.row, ["No rate", *row[1:]] if item.id in incomplete else row
                )
    figures[corner.row] = header
    grid = book.grid(corner.sheet)
    return [
        [_as_shown(grid.get(row, corner.column)), *figures.get(row, ())]
        for row in range(corner.row, max(figures) + 1)
    ]


def _as_shown(raw: Raw | None) -> str | float:
    return (
        ""
        if isinstance(raw, ErrorValue)
        else cell(raw.value if isinstance(raw, Formatted) else raw)
    )
