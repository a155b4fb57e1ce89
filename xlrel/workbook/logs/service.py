"""When each unit of a log was under test."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

from xlrel.errors import InputError
from xlrel.workbook.logs.axis import Axis
from xlrel.workbook.logs.doubts import Reading
from xlrel.workbook.logs.events import Event
from xlrel.workbook.logs.log import Log, evenly_spaced
from xlrel.workbook.logs.stated_test import ROUNDING, Spell, Test
from xlrel.workbook.logs.timeline import Entry, Timeline
from xlrel.workbook.names import key, quoted

_LATE_FIRST_ROW = 4  # times the rest of the test, before the clock seems not to start at 0
_FEWEST_ROWS = 4
_TYPED_ROUNDING = 1e-3
_END_ROWS = "Give each unit a row marked End"


class Service:
    """``counted``: the rows are periods, so the last one ends its unit's test."""

    def __init__(
        self,
        log: Log,
        axis: Axis,
        timeline: Timeline,
        test: Test,
        reading: Reading,
        *,
        counted: bool,
    ) -> None:
        self._log, self._axis, self._timeline = log, axis, timeline
        self._test, self._reading, self._counted = test, reading, counted
        self._is_fleet = "" not in timeline
        self._is_tally = bool(axis.step) and not log.has_counts
        self._unit_ends = {key(unit): end for unit, end in test.unit_ends.items()}
        self._unended = [u for u, entries in timeline.items() if entries[-1].event is not Event.END]
        self._common_end = self._end_of_the_unended()
        self.spells = [spell for unit in timeline for spell in self._spells_of(unit)]
        unfailed = self._unit_ends.keys() - map(key, timeline) if self._is_fleet else set()
        self.spells += [Spell(0.0, self._unit_ends[unit]) for unit in sorted(unfailed)]
        self.units = len(timeline) + len(unfailed)
        self._check_against_test()

    @property
    def end_is_stated(self) -> bool:
        if self._test.end is not None or self._unit_ends or not self._unended:
            return True
        if self._counted:
            return not self._is_tally
        return all(self._timeline[unit][-1].event is Event.OTHER for unit in self._unended)

    def _end_of_the_unended(self) -> float | None:
        """None: each ends at its last row."""
        log, end, unended = self._log, self._test.end, self._unended
        is_marked = any(log.event(row) in (Event.START, Event.END) for row in log.rows)
        if not (self._is_fleet and unended and is_marked) or self._unit_ends or self._counted:
            return end
        cell = log.cell(self._timeline[unended[0]][-1].row, "Unit")
        more = f" and {len(unended) - 1:,} more" * (len(unended) > 1)
        taken = f"the test of {quoted(unended[0])}{more} is taken to end"
        if end is None:
            self._reading.doubt(cell, f"{taken} at the unit's last row. {_END_ROWS}")
            return None
        if end <= max(entries[-1].time for entries in self._timeline.values()):
            return end
        message = f"{taken} when {self._reading.cures.end} ends the whole test. {_END_ROWS}"
        return end if self._reading.assume(cell, message) else None

    def _spells_of(self, unit: str) -> list[Spell]:
        entries, end = self._timeline[unit], self._common_end
        if self._is_fleet and self._unit_ends:
            if (end := self._unit_ends.get(key(unit))) is None:
                message = f"the unit {quoted(unit)} has no hours on the Tests sheet"
                raise InputError(message, self._log.cell(entries[0].row, "Unit"))
            if entries[-1].event is Event.END:
                self._check_end(entries[-1], end)
        ran = self._runs(entries, end)
        if any(entry.copies for entry in entries):
            edges = [-math.inf, *(entry.time for entry in entries[:-1]), math.inf]
            spans = zip(pairwise(edges), entries, strict=True)
            return _with_copies(ran, [Spell(*span, entry.copies) for span, entry in spans])
        return ran if self._is_fleet else _with_copies(ran, self._test.copies)

    def _runs(self, entries: Sequence[Entry], end: float | None) -> list[Spell]:
        """A unit may end, and start again."""
        runs: list[Spell] = []
        since = None if entries[0].event is Event.START else self._start(entries)
        for before, entry in pairwise([entries[0], *entries]):
            # Sorted by time, a Start stands before the End that it follows at once.
            at_once = entry.time == before.time and before is not entries[0]
            restarts = at_once and before.event is Event.START
            if entry.event is Event.START:
                if since is not None and not at_once:
                    raise self._started_twice(entry)
                since = entry.time if since is None else since
            elif since is None and self._axis.adds_up:  # the time since the last row was run
                runs[-1] = runs[-1]._replace(end=entry.time)
                since = None if entry.event is Event.END else entry.time
            elif since is None:
                raise self._after_the_end(entry, before)
            elif entry.event is Event.END and not (restarts and entry is not entries[-1]):
                runs.append(Spell(since, entry.time))
                since = None
        last = entries[-1]
        if since is None:
            return runs
        if end is not None and last.time > end + ROUNDING * abs(end):
            raise self._ends_too_soon(last, end)
        return [*runs, Spell(since, last.time if end is None else end)]

    def _start(self, entries: Sequence[Entry]) -> float:
        """Of a unit whose first row does not state it."""
        axis, reading, stated = self._axis, self._reading, self._test.start
        first, cell = entries[0].time, self._log.cell(entries[0].row, axis.column)
        if stated is not None:
            if stated > first or (self._counted and stated == first):
                raise InputError("this is before the start of the test", cell)
            return stated
        if self._is_fleet and axis.step and not self._is_tally:
            return first - axis.step
        if axis.origin_is_guessed and not self._is_fleet:
            reading.warn(
                cell,
                f"the test is taken to start with this {axis.column.lower()}. If it began earlier, "
                f"give {reading.cures.start}",
            )
        times = {entry.time for entry in entries}
        if axis.adds_up or not axis.shows_times or len(times) < _FEWEST_ROWS - self._is_fleet:
            return axis.origin
        rest = entries[-1].time - first
        mean_step = rest / (len(times) - 1)
        usual = mean_step if self._counted and evenly_spaced(times) else rest
        if first > _LATE_FIRST_ROW * usual and not reading.assume(
            cell,
            f"the test is taken to start at 0, long before this first row, at {first:.10g}. Say "
            f"where the clock stood at the start, even if at 0: give {reading.cures.start}",
        ):
            return first - mean_step
        return axis.origin

    def _check_against_test(self) -> None:
        end, copies = self._test.end, self._test.most_copies
        total = sum(spell.end - spell.start for spell in self.spells)
        if (
            end is not None
            and not self._unended
            and not math.isclose(total, end, rel_tol=_TYPED_ROUNDING)
        ):
            ends = (entries[-1] for entries in self._timeline.values())
            self._check_end(max(ends, key=lambda entry: entry.time), end)
        if self._is_fleet and self._log.has("Event") and copies not in (None, 1, self.units):
            self._reading.doubt(
                self._log.adopted["Unit"][0].header,
                f"the {self.units} units of this column count, though {copies} are said to have "
                f"run. {_END_ROWS}, even one that never failed",
            )

    def _check_end(self, last: Entry, end: float) -> None:
        if not math.isclose(last.time, end, rel_tol=ROUNDING):
            stated = f", at {end:.10g}" * self._axis.shows_times
            self._reading.doubt(
                self._log.cell(last.row, self._axis.column),
                f"this row ends the test, and is used, though {self._reading.cures.end} ends it "
                f"{'later' if end > last.time else 'sooner'}{stated}. Make the two agree",
            )

    def _started_twice(self, start: Entry) -> InputError:
        cure = "If the rows are of different units, name each in a column headed Unit. If not, mend"
        return InputError(
            f"this starts a unit that has earlier rows. {'Mend' if self._is_fleet else cure} its "
            "time, or mark with End where the unit had stopped",
            self._log.cell(start.row, "Event"),
        )

    def _after_the_end(self, entry: Entry, end: Entry) -> InputError:
        cure = "If the rows are of different units, name each in a column headed Unit. "
        return InputError(
            f"this comes after the end of the test in row {end.row.number}. "
            f"{cure * (not self._is_fleet)}If the test went on, delete that row, or mark with "
            "Start where it began again",
            self._log.cell(entry.row, "Event"),
        )

    def _ends_too_soon(self, last: Entry, end: float) -> InputError:
        cell = self._log.cell(last.row, self._axis.column)
        if not self._axis.shows_times:
            return InputError("the test ends before this", cell)
        what = "failure" if last.event is Event.FAILURE else "row"
        later = f"the last {what}, which is at {last.time:.10g} in {cell}"
        if self._counted:
            later = f"this last period does, at {last.time:.10g}"
        return InputError(
            f"the test ends at {end:.10g}, before {later}", self._test.end_cell or cell
        )


def _with_copies(ran: Sequence[Spell], copies: Sequence[Spell]) -> list[Spell]:
    """``ran``, cut where the number of copies changes."""
    return [
        Spell(start, end, count.copies)
        for spell in ran
        for count in copies or [Spell(-math.inf, math.inf)]
        if (start := max(spell.start, count.start)) <= (end := min(spell.end, count.end))
    ]
