"""Whether the units of a log each have a clock of their own."""

from __future__ import annotations

from dataclasses import replace

from xlrel.workbook.logs.axis import Axis
from xlrel.workbook.logs.doubts import Reading
from xlrel.workbook.logs.events import Event
from xlrel.workbook.logs.log import Log
from xlrel.workbook.logs.stated_test import ROUNDING, Test
from xlrel.workbook.logs.timeline import first_at_odds
from xlrel.workbook.logs.vocabulary import is_tag
from xlrel.workbook.names import key

_LIMITS = ([Event.START], [Event.END], [Event.START, Event.END])


def with_common_limits(log: Log, axis: Axis, test: Test) -> Test:
    """Among several units, one Start or End row that names none is that of the whole test."""
    units = log.by_unit()
    common = units.pop("", [])
    events = [log.event(row) for row in common]
    if axis.adds_up or len(units) < 2 or sorted(events) not in _LIMITS:
        return test
    log.rows = [row for row in log.rows if row not in common]
    for row, event in zip(common, events, strict=True):
        time = axis.times[row.number]
        if event is Event.START:
            test = replace(test, start=time)
        else:
            test = replace(test, end=time, end_cell=log.cell(row, axis.column))
    return test


def has_own_clocks(log: Log, axis: Axis, test: Test, reading: Reading) -> bool:
    """Whether the times are each unit's own, and not those of one clock that all share."""
    units = log.by_unit()
    if "Unit" not in log.adopted or (len(units) == 1 and not test.unit_ends):
        return False
    column, cures, copies = log.adopted["Unit"][0], reading.cures, test.most_copies
    ended = {
        unit for unit, rows in units.items() if any(map(_is_start_or_end, map(log.event, rows)))
    }
    if ended or test.unit_ends or (axis.adds_up and axis.of_periods):
        log.require("Unit", "the unit is missing")
        return True
    if copies == 1 or _is_one_sequence(log, axis):
        reading.warn(column.header, "the times of all these units are taken to be on one clock")
        return False
    listed = len(units.keys() - {""})
    if copies:
        if listed > copies:
            message = f"{column} names {listed} units, where {copies} are said to have run"
            reading.doubt(column.header, f"{message}. Give each unit a row marked End")
        if not axis.adds_up:
            return False
        if test.end is not None and sum(axis.times.values()) > test.end * (1 + ROUNDING):
            return True
        return not reading.assume(
            column.header,
            "each time is taken to be since the last failure of any unit. If it is since that of "
            "the same unit, give each unit a row marked End, with the time since its last failure",
        )
    to_confirm = "give each unit, even one that never failed, a row marked End in a column Event"
    to_confirm += ", with the time since its last failure" * axis.adds_up
    if_not = f"If all times are on one clock, give {cures.copies} 1"
    # Unit is also what engineers call the box that failed.
    names_parts = key(column.name) in ("unit", "units") and not all(map(is_tag, units))
    is_fleet = 4 * listed < 3 * len(log.rows) and "" not in units and not names_parts
    if not is_fleet or (axis.column == "Date" and key(column.name) != "unit"):
        message = f"all times are read as of one clock. If each unit in {column} has its own"
        return not reading.assume(column.header, f"{message}, {to_confirm}. {if_not}")
    ran = "ran to its last row" if test.end is None else "ran to the end of the test"
    return reading.assume(
        column.header,
        f"{column} is read as {listed} units, each of which {ran} on a clock of its own. To "
        f"confirm that, {to_confirm}. {if_not}",
    )


def _is_start_or_end(event: Event) -> bool:
    return event in (Event.START, Event.END)


def _is_one_sequence(log: Log, axis: Axis) -> bool:
    """Whether the times between failures, beside the cumulative ones, run from unit to unit."""
    if axis.column != "Cumulative time" or not all("Time between" in r.values for r in log.rows):
        return False
    rows = sorted(log.rows, key=lambda row: axis.times[row.number])
    return first_at_odds(rows, [axis.times[row.number] for row in rows]) is None
