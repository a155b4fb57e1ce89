"""The Failures, Tests and Growth sheets: failure data from test, and how to use it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from xlrel.core.growth import MODELS
from xlrel.core.growth.weighted import WEIGHTED
from xlrel.errors import Findings, InputError
from xlrel.model.fields import PLAN_INPUTS, RateUsed, TimeBase
from xlrel.model.growth import FailureRecord, Growth, ItemGrowth
from xlrel.model.items import Item, ItemType
from xlrel.model.system import System
from xlrel.workbook.logs.survey import Survey, survey_of, warn_of_unread
from xlrel.workbook.reading.book import Book
from xlrel.workbook.reading.tables import match_sheets
from xlrel.workbook.rows import Row, Table, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import (
    ITEM,
    OPERATING_TIME,
    SOURCE,
    Names,
    item_rows,
    plain_choices,
    row_inputs,
)

if TYPE_CHECKING:
    from xlrel.workbook.logs.item_log import ItemLog

CUMULATIVE_TIME = Column(
    "Cumulative time",
    Kind.HOURS,
    "Hours from the start of test to the failure. If several units ran side by side, give the "
    "hours of one unit.",
    synonyms=("FT", "Cumulative hours", "Cumulative failure time", "Cumulative test time"),
    unit="h",
)
TIME_BETWEEN = Column(
    "Time between",
    Kind.HOURS,
    "Hours since the failure before, in place of the cumulative time.",
    synonyms=(
        *("IF", "TBF", "Time between failures", "Hours between failures", "Hours between"),
        *("Interfailure time", "Interarrival time", "Time since last failure"),
    ),
    unit="h",
)
SEVERITY = Column("Severity", Kind.ID, "The failure's class, for a filter on the Growth sheet.")
COPIES = Column(
    "Copies",
    Kind.COUNT,
    "The number of units that ran side by side, each for the hours of the period. Blank is 1.",
    synonyms=("Units under test", "Copies under test"),
    positive=True,
)
CHANGE = Column(
    "Change",
    Kind.TEXT,
    "A change of requirements or configuration at the start of this period. The curve is fitted "
    "anew from here. Leave it blank for ordinary fixes.",
)

FAILURES = Sheet(
    "Failures",
    "One row for each failure in test. Give its cumulative time, the time since the last, or its "
    "date. The fitted rate replaces the item's early prediction.",
    (
        ITEM,
        CUMULATIVE_TIME,
        TIME_BETWEEN,
        Column(
            "Date",
            Kind.DATE,
            "Without a time, the failure is counted in the period of Tests that holds this date.",
            synonyms=("Failure date",),
        ),
        Column(
            "Unit",
            Kind.ID,
            "The serial number or name of the unit, where several ran, each on its own clock.",
            yields=True,
        ),
        Column(
            "Event",
            Kind.TEXT,
            "Start or End, where the row says when a unit's test began or ended. Blank is Failure.",
            suggestions=("Start", "Failure", "End"),
            yields=True,
        ),
        SEVERITY,
        Column("Description", Kind.TEXT, "What happened, for your own record."),
    ),
    synonyms=("Failure log",),
)

TESTS = Sheet(
    "Tests",
    "One row for each period of test, in order. The last period ends the test, so the "
    "failure-free time after the last failure counts. One row with the total hours is enough for "
    "failures that have times.",
    (
        ITEM,
        Column("Start", Kind.DATE, "The first day of the period.", synonyms=("Start date", "From")),
        Column(
            "End",
            Kind.DATE,
            "The last day of the period. Dated failures need it.",
            synonyms=("End date", "To", "Week ending"),
        ),
        Column(
            "Hours",
            Kind.HOURS,
            "The hours that each unit ran in this period alone.",
            synonyms=("Test hours", "Duration"),
        ),
        Column(
            "Cumulative hours",
            Kind.HOURS,
            "The hours of one unit from the start of test to the period's end, in place of Hours.",
            synonyms=("Cumulative time", "End time"),
        ),
        COPIES,
        Column(
            "Failures",
            Kind.COUNT,
            "The failures of all units in this period, in place of rows on the Failures sheet.",
            synonyms=("FC", "Failure count"),
        ),
        CHANGE,
    ),
    synonyms=("Test periods",),
)

_MODEL_SYNONYMS = {
    "musa-basic": ("Musa", "Goel-Okumoto"),
    "crow-amsaa": ("AMSAA", "Crow", "Power law"),
}

GROWTH = Sheet(
    "Growth",
    "Optional: one row for each item, to say how its failure data is to be used.",
    (
        ITEM,
        Column(
            "Model",
            Kind.CHOICE,
            "The growth model. Blank is weighted: one estimate from all the models that fit.",
            choices={WEIGHTED: ()}
            | {n: (m.title, *_MODEL_SYNONYMS.get(n, ())) for n, m in MODELS.items()},
        ),
        Column(
            "Time base",
            Kind.CHOICE,
            "What the hours on Failures, Tests and this row are. Blank is Exposure, or Operating "
            "time: the item's own operating or execution hours. System: system hours, at the "
            "mission's utilization. Calendar: for dates alone; the item's Duty cycle converts "
            "them.",
            choices={
                TimeBase.EXPOSURE: OPERATING_TIME,
                TimeBase.SYSTEM: ("System operating",),
                TimeBase.CALENDAR: (),
            },
        ),
        Column("Severity", Kind.TEXT, "The classes that count, such as: 1, 2. Blank: all."),
        Column(
            "Confidence",
            Kind.FRACTION,
            "The confidence of the two-sided bounds. Blank is 90%.",
            positive=True,
        ),
        Column(
            "Rate used",
            Kind.CHOICE,
            "What goes into the system model. Blank is Present: the rate at the end of the test so "
            "far. Projected: the rate after the planned hours.",
            choices=plain_choices(RateUsed),
        ),
        Column(
            "Planned hours",
            Kind.HOURS,
            "The whole planned test, added up over the units. Blank: as on the Software sheet.",
            positive=True,
        ),
        Column(
            "Initial MTBF",
            Kind.HOURS,
            "Planned curve: the mean MTBF over the first phase.",
            positive=True,
            unit="h",
        ),
        Column(
            "First phase",
            Kind.HOURS,
            "Planned curve: the test hours of the first phase, added up over the units.",
            positive=True,
            unit="h",
        ),
        Column("Growth rate", Kind.FRACTION, "Planned curve: Duane's slope α.", positive=True),
        Column(
            "Effort per hour",
            Kind.NUMBER,
            "Staff hours to run one unit for an hour. Blank: as on the Software sheet.",
        ),
        Column(
            "Effort per failure",
            Kind.NUMBER,
            "Staff hours to identify and correct a failure. Blank: as on the Software sheet.",
        ),
        SOURCE,
    ),
)
SHEETS = (FAILURES, TESTS, GROWTH)


def survey_logs(book: Book, sheets: Sequence[Sheet]) -> dict[str, Survey]:
    """Of the Failures and the Tests sheet. Read each as the survey's ``sheet``."""
    names = match_sheets(book, sheets, [], Findings())
    return {
        log.name: survey_of(book, names[log.name], log) if log.name in names else Survey(log)
        for log in (FAILURES, TESTS)
    }


def read(
    tables: Tables, surveys: Mapping[str, Survey], system: System, findings: Findings
) -> System:
    failures = _by_item(tables[FAILURES.name], system, findings)
    periods = _by_item(tables[TESTS.name], system, findings)
    settings = {item.id: row for item, row in item_rows(tables[GROWTH.name], system, findings)}
    items = {}
    for item_id in filter({*failures, *periods, *settings}.__contains__, system.items):
        own, tests, row = failures.get(item_id, []), periods.get(item_id, []), settings.get(item_id)
        if row:
            _check_settings(row, findings)
        record = unfiltered = None
        if (own or tests) and system.items[item_id].type is ItemType.MODULE:
            findings.error(
                (own or tests)[0].cell("Item"),
                "a module has a size and no rate (Notebook 6.3): give the failures to its CSCI",
            )
        elif own or tests:
            from xlrel.workbook.logs.item_log import ItemLog  # most workbooks have no log
            from xlrel.workbook.logs.severities import Severities

            listed = (row.get("Severity"), row.cell("Severity")) if row else (None, None)
            on_calendar = row is not None and row.get("Time base") is TimeBase.CALENDAR
            log = ItemLog(
                own,
                tests,
                surveys[FAILURES.name],
                surveys[TESTS.name],
                Severities(*listed),
                on_calendar,
            )
            with findings.at(None):
                record = _record(log, system.items[item_id], findings)
            if record and record.left_out:
                with suppress(InputError):  # then its caveat goes without a figure
                    unfiltered, *_ = replace(log, severities=Severities(None, None)).read()
        inputs = row_inputs(row, system.project, findings) if row else {}
        items[item_id] = ItemGrowth(record, inputs, unfiltered)
    warn_of_unread(surveys.values(), findings)
    return replace(system, growth=Growth(items))


def _record(log: ItemLog, item: Item, findings: Findings) -> FailureRecord:
    record, warnings, doubts = log.read()
    for message, cell in warnings:
        findings.warn(cell, message)
    for (message, cell), otherwise in doubts.items():
        if not item.is_leaf:  # an assembly's log feeds no verdict
            findings.warn(cell, message)
        else:
            reading = otherwise and partial(_with_record, item.id, otherwise)
            findings.doubt(cell, message, item.id, reading=reading)
    return record


def _with_record(item_id: str, record: FailureRecord, system: System) -> System:
    return replace(system, growth=system.growth.with_item(item_id, record=record))


def _by_item(table: Table, system: System, findings: Findings) -> dict[str, Sequence[Row]]:
    """The rows of each item. An unknown item is reported once, however long its log."""
    if not table.rows:
        return {}
    names = Names.of_items(system, findings)
    found: dict[str | None, str | None] = {}
    rows: dict[str, list[Row]] = {}
    for row in table:
        text = row.get("Item")
        if text not in found:
            found[text] = names.in_row(row, "Item")
        if item_id := found[text]:
            rows.setdefault(item_id, []).append(row)
    return dict(rows)


def _check_settings(row: Row, findings: Findings) -> None:
    for name in ("Confidence", "Growth rate"):
        if row.get(name) == 1:
            findings.error(row.cell(name), f"the {name.lower()} must be below 100%")
    blank = [name for name in PLAN_INPUTS if name not in row.values and name not in row.refused]
    if 0 < len(blank) < len(PLAN_INPUTS):
        findings.error(row.cell(blank[0]), f"the planned curve also needs {' and '.join(blank)}")
