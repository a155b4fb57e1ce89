"""A failure log on its own: a CSV file, or a sheet as other tools lay it out."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from xlrel.errors import Cell, Findings, InputError, Problem
from xlrel.model.growth import Change, FailureRecord
from xlrel.workbook.logs.axis import Axis, Mark, adopt_dates, calendar_axis, period_axis, time_axis
from xlrel.workbook.logs.bare_table import NO_HEADER, TIMES, LogTable, read_log_table
from xlrel.workbook.logs.doubts import Cures, Reading
from xlrel.workbook.logs.events import Event, events_of
from xlrel.workbook.logs.identify import identify
from xlrel.workbook.logs.log import Log, evenly_spaced
from xlrel.workbook.logs.period_labels import is_calendar_code
from xlrel.workbook.logs.periods import period_columns
from xlrel.workbook.logs.record import read_log
from xlrel.workbook.logs.severities import Severities
from xlrel.workbook.logs.stated_test import Spell, Test
from xlrel.workbook.logs.survey import warn_of_unread
from xlrel.workbook.logs.timeline import ROWS_THAT_SHOW_ORDER
from xlrel.workbook.logs.vocabulary import Topic
from xlrel.workbook.reading.book import Book

_CURES = Cures(
    start="--start-time, or a row marked Start in a column headed Event",
    end="--end-time",
    copies="--units",
    hours="each period's hours in a column headed Test hours",
)
_OPTIONS_IN_WORDS = {
    "--start-time": "the test's start time",
    "--end-time": "the test's end time",
    "--units": "the number of units as",
}
_BY_DATES = "To fit the dates on calendar time instead, add --calendar"


def without_options(warning: Problem) -> Problem:
    """For a report, whose reader has no command line."""
    message = warning.message
    for option, words in _OPTIONS_IN_WORDS.items():
        message = message.replace(option, words)
    return warning._replace(message=message)


@dataclass(frozen=True)
class Conditions:
    """What the command line says of the test. Times are written as the log's column writes them."""

    end_time: Mark | None = None
    change_times: Sequence[Mark] = ()
    copies: int | None = None
    severities: str | None = None
    start_time: Mark | None = None
    calendar: bool = False


class BareLog(NamedTuple):
    record: FailureRecord
    in_hours: bool  # or else in a unit that the file does not state


def read_bare_log(book: Book, name: str, conditions: Conditions, findings: Findings) -> BareLog:
    """With no verdict to bear on, what is in doubt about a bare log is a warning."""
    table = read_log_table(book, name, findings, calendar=conditions.calendar)
    log, reading = Log(table.table.rows, table.survey), Reading(_CURES, may_refuse=True)
    try:
        axis = _axis(log, table, conditions, reading)
        severities = Severities(conditions.severities, None)
        record = read_log(log, axis, _test(log, axis, conditions), severities, reading)
    finally:
        warn_of_unread([table.survey], findings)
    for problem in (*reading.doubts, *reading.warnings):
        findings.warn(problem.cell, problem.message)
    if conditions.change_times and not (
        len(record.changes) == len(set(conditions.change_times))
        and record.changes[-1].time < record.end
    ):
        raise InputError("--change-time must lie between the start and the end of the test")
    in_hours = conditions.calendar or axis.column in table.in_hours
    return BareLog(replace(record, on_calendar=conditions.calendar), in_hours)


def _axis(log: Log, table: LogTable, conditions: Conditions, reading: Reading) -> Axis:
    header = table.table.header
    if len({row.get("Item") for row in log.rows} - {None}) > 1:
        raise InputError(
            "the log is of several items: give each a file or sheet. If they are units of one "
            "design, head this column Unit",
            log.rows[0].cell("Item"),
        )
    is_dated = log.has("Date") or bool(log.free(log.survey.date_columns))
    if column := log.first_of(*TIMES):
        identify(log, column, reading)
        _check_rows_without_time(log, column, reading)
        return _test_time(log, table, column, reading, is_dated=is_dated)

    periods = period_columns(log)
    by_dates = log.has("Date") or any(
        c is not p.column for p in periods[:1] for c in log.survey.date_columns
    )
    if periods and (not by_dates or (_has_counts(log) and not conditions.calendar)):
        log.survey.accounted_for.add(periods[0].column)
        identify(log, "Period", reading)
        axis = period_axis(log, periods[0], reading, in_hours=conditions.calendar)
        if not log.has_counts:
            _check_tally(log, axis, reading)
        return axis
    if not is_dated:
        needs = "--calendar needs a column of dates, such as 2024-03-15"
        raise InputError(needs if conditions.calendar else NO_HEADER, header)
    if not conditions.calendar:
        log.survey.accounted_for.update(log.survey.others)
        raise InputError(
            "there is no test time. Dates alone do not give it: add a column of Cumulative time or "
            f"Time between; for counts, End time or Test hours beside Failures. {_BY_DATES}",
            header,
        )
    _drop_footer(log, reading)
    adopt_dates(log, reading)
    identify(log, "Date", reading)
    log.rows = [row for row in log.rows if log.event(row) is not Event.OTHER] or log.rows
    return calendar_axis(log, reading)


def _check_rows_without_time(log: Log, time: str, reading: Reading) -> None:
    """A row that fills no declared column is not among the log's, and must not be lost."""
    listed = {row.number for row in log.rows}
    for column, _ in (log.adopted[name] for name in ("Event", "Failures") if name in log.adopted):
        unlisted = {row: text for row, text in column.texts.items() if row not in listed}
        events = events_of(set(unlisted.values()) - {column.name})
        for row, text in unlisted.items():
            if events.get(text) in (Event.FAILURE, Event.END) or text.strip("0").isdigit():
                raise InputError(f"{time} is missing", log.rows[0].cell(time)._replace(row=row))
    naming = log.survey.about(Topic.COUNTER, Topic.FAILURE, Topic.UNIT, Topic.PERIOD)
    timeless = {
        row
        for column in (*naming, *log.survey.date_columns)
        for row in column.raws.keys() - listed
        if column.texts[row] != column.name and not _is_start(log, row)
    }
    if timeless:
        more = f", nor are {len(timeless) - 1:,} more like it" * (len(timeless) > 1)
        cell = log.rows[0].cell(time)._replace(row=min(timeless))
        reading.doubt(cell, f"this row has no time, and is not counted{more}")


def _is_start(log: Log, row: int) -> bool:
    text = log.adopted["Event"][0].texts.get(row, "") if "Event" in log.adopted else ""
    return events_of({text})[text] is Event.START


def _drop_footer(log: Log, reading: Reading) -> None:
    """A tracker signs its export in a last row of one cell."""
    last, others = log.rows[-1], log.survey.others
    filled = [column for column in others if last.number in column.raws]
    is_alone = len(filled) == len(last.values) == 1 < len(log.rows) and len(others) > 2
    if is_alone and len(filled[0].texts[last.number].split()) > 3 and not filled[0].holds_dates:
        reading.warn(filled[0].cell(last), "this is taken for a note, and its row is not read")
        log.rows = log.rows[:-1]


def _has_counts(log: Log) -> bool:
    trial = Log(log.rows, replace(log.survey, accounted_for=set()))
    identify(trial, "Period", Reading(_CURES, may_refuse=False))
    return trial.has_counts


def _check_tally(log: Log, axis: Axis, reading: Reading) -> None:
    """Without counts, each row is a failure in its period."""
    cell, times = log.cell(log.rows[0], "Period"), [axis.times[row.number] for row in log.failures]
    if len(set(times)) == len(times) and (evenly_spaced(times) or len(times) < 3):
        raise InputError("periods of test need their counts, in a column headed Failures", cell)
    reading.warn(cell, "no column is headed Failures, so each row is one failure in its period")


def _test_time(log: Log, table: LogTable, column: str, reading: Reading, *, is_dated: bool) -> Axis:
    counted = log.has_counts
    if column == "Length" and not counted and Event.OTHER not in map(log.event, log.rows):
        raise InputError(
            "periods of test need their counts, in a column headed Failures. If each row is one "
            "failure, and this is the test time since the one before, head this column Time "
            "between; if since the start, Cumulative time" + f". {_BY_DATES}" * is_dated,
            log.rows[0].cell(column),
        )
    if all(is_calendar_code(row.get(column, 0.0)) for row in log.rows) and len(log.rows) > 3:
        raise InputError(
            "these look like years with their months, weeks or days. If so, head the column Month, "
            "Week or Day. If they are test time, take the reading at the start off each",
            log.rows[0].cell(column),
        )
    adds_up = column in ("Time between", "Length")
    if column == "Time":
        header = table.table.columns[column]
        adds_up = not _is_cumulative(log, header, reading, counted=counted, is_dated=is_dated)
    return time_axis(
        log,
        column,
        adds_up=adds_up,
        of_periods=adds_up and column != "Time between",
        convert=table.units[column].convert if column in table.units else float,
    )


def _is_cumulative(
    log: Log, header: Cell, reading: Reading, *, counted: bool, is_dated: bool
) -> bool:
    runs = [[row.get("Time", 0.0) for row in rows] for rows in log.by_unit().values()]
    times = [time for run in runs for time in run]
    if counted and all(len(run) > 3 and 2 * max(Counter(run).values()) > len(run) for run in runs):
        message = "these times repeat, so they are read as the lengths of periods"
        reading.warn(header, f"{message}. Head the column Length to confirm it")
        return False
    choice = (
        "ends of periods or their lengths: head the column End time or Length"
        if counted
        else "cumulative or between failures: head the column Cumulative time or Time between"
    )
    if log.has("Date") and max(times) <= 24:
        raise InputError(
            f"beside a date, this could be the time of day. If it is test time, it could be "
            f"{choice}. {_BY_DATES}",
            header,
        )

    def slips(direction: int) -> int:
        steps = (direction * (b - a) for run in runs for a, b in pairwise(run))
        return sum(step < 0 or (counted and step == 0) for step in steps)

    rows, falls = len(times) - len(runs) + 1, min(slips(1), slips(-1))
    are_ends = counted and not falls and rows > 3 and evenly_spaced([0.0, *times])
    distinct = sum(len(set(run)) for run in runs)
    if are_ends or (ROWS_THAT_SHOW_ORDER * (1 + falls) <= rows and len(times) < 2 * distinct):
        reading.warn(
            header,
            "the header does not say whether the times are cumulative. They are in order "
            "throughout, so they are read as such. Head the column Cumulative time to confirm it",
        )
        return True
    raise InputError(f"these times could be {choice}" + f". {_BY_DATES}" * is_dated, header)


def _test(log: Log, axis: Axis, conditions: Conditions) -> Test:
    if log.has("Copies") and conditions.copies:
        message = "give the column Copies or the option --units, and not both"
        raise InputError(message, log.rows[0].cell("Copies"))
    start, end = conditions.start_time, conditions.end_time
    if start is not None and axis.adds_up:
        raise InputError("--start-time is not for times that are added up: they start at 0")
    # A change on a day comes before that day's failures; one at a period's number, after them.
    place = axis.since if axis.column == "Date" else axis.until
    return Test(
        start=None if start is None else axis.since(start),
        end=None if end is None else axis.until(end),
        copies=[Spell(-math.inf, math.inf, conditions.copies)],
        changes=[Change(place(time), "change") for time in conditions.change_times],
    )
