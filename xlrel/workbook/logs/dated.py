"""A date does not say how much test came before it, so dated failures are counted by period."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from xlrel.errors import InputError, Problem
from xlrel.model.growth import FailureRecord
from xlrel.workbook.logs.doubts import Reading
from xlrel.workbook.logs.log import Log
from xlrel.workbook.logs.record import record_of
from xlrel.workbook.logs.severities import Severities
from xlrel.workbook.logs.stated_test import Test
from xlrel.workbook.logs.tests_sheet import check_sums, hours_axis, last_moment
from xlrel.workbook.logs.timeline import Entry, timeline_of


def count_by_period(
    failures: Log, tests: Log, severities: Severities, reading: Reading
) -> FailureRecord:
    axis = hours_axis(tests, reading)
    tests.require("End", "dated failures need the End of each period")
    severities.check(failures, reading)
    if failures.has("Failures"):
        failures.require("Failures", "the count of failures is missing", failures.failures)
    tests.rows = sorted(tests.rows, key=lambda row: row.get("End"))
    timeline = timeline_of(tests, axis, reading, own_clocks=False)
    check_sums(tests, axis, timeline)
    periods = _with_units(failures, tests, timeline[""], reading)
    ends = [last_moment(period.row.get("End")) for period in periods]
    _check_apart(periods, ends, side_by_side=tests.has("Unit"))
    starts: dict[datetime, datetime] = {}
    for period, end in zip(periods, ends, strict=True):
        start = period.row.get("Start", datetime.min)
        starts[end] = min(start, starts.get(end, start))

    counts, listed, outside = [0] * len(periods), 0, []
    for row in failures.failures:
        date, count = failures.get(row, "Date"), failures.get(row, "Failures", 1)
        position = bisect_left(ends, date)
        if position == len(ends):
            message = f"the test ends in {periods[-1].row.cell('End')}, before this failure"
            outside.append(Problem(message, failures.cell(row, "Date")))
        elif date < starts[ends[position]]:
            message = "no period on the Tests sheet holds this date"
            outside.append(Problem(message, failures.cell(row, "Date")))
        else:
            counts[position] += count * severities.counts(failures, row)
        listed += count
    if outside:
        raise InputError(outside)
    counted = {"": [p._replace(failures=n) for p, n in zip(periods, counts, strict=True)]}
    return replace(
        record_of(tests, axis, counted, Test(), Severities(None, None), reading),
        cell=failures.cell(failures.rows[0], "Date"),
        severities=severities.names,
        left_out=listed - sum(counts),
    )


def _with_units(failures: Log, tests: Log, periods: list[Entry], reading: Reading) -> list[Entry]:
    units = len(failures.by_unit().keys() - {""})
    if units < 2 or tests.has("Unit") or tests.has("Copies"):
        return periods
    column = failures.adopted["Unit"][0]
    if reading.assume(
        column.header,
        f"{column} names {units} units, and the Hours on the Tests sheet are taken to be of all "
        "together. Give Copies there: 1 if that is so, or else how many ran side by side",
    ):
        return periods
    return [period._replace(copies=units) for period in periods]


def _check_apart(periods: Sequence[Entry], ends: Sequence[datetime], *, side_by_side: bool) -> None:
    for (before, end), period in zip(pairwise(ends), periods[1:], strict=True):
        begins_early = period.row.get("Start", end).date() < before.date()
        if not side_by_side if end == before else begins_early:
            raise InputError(
                "this period overlaps the one before, so a date could be in either. For units "
                "that ran side by side, use one row and Copies",
                period.row.cell("End" if end == before else "Start"),
            )
