"""The time that a requirement is on: a phase, and a mission time of its own."""

from __future__ import annotations

from dataclasses import replace

from xlrel.errors import Findings
from xlrel.model.system import Requirement, System
from xlrel.workbook.names import key, misspelt
from xlrel.workbook.rows import Row, Table
from xlrel.workbook.schema import Column, Kind
from xlrel.workbook.sheets.common import Names

PHASE = Column(
    "Phase",
    Kind.ID,
    "Count only this phase, from the state in which the mission arrives there. Blank: all phases.",
    synonyms=("Mission phase",),
    yields=True,
)
HOURS = Column(
    "Hours",
    Kind.HOURS,
    "The requirement's own mission time. The phases that it counts are stretched to it.",
    synonyms=("Mission time", "Mission hours", "Mission length", "Mission duration"),
    wordings=("(mission|operating)?(time|duration|period|hours|hrs)t?", "over|for|at"),
    positive=True,
    yields=True,
)


class RequirementTimes:
    def __init__(self, table: Table, system: System, findings: Findings) -> None:
        self._system, self._findings = system, findings
        names = system.mission.names
        self._phases = Names(names, "phase", "the Mission sheet", findings)
        # A column that names no phase, even nearly, is the user's own: a phase of the program.
        texts = [row.get(PHASE.name) for row in table if row.get(PHASE.name)]
        modes = set(map(key, system.mission.modes))
        self._is_read = any(
            self._phases.known(t) or misspelt(t, names) or key(t) in modes for t in texts
        )

    def with_time(self, requirement: Requirement, row: Row) -> Requirement:
        phase, hours = self._phase(requirement, row), row.get(HOURS.name)
        mission = self._system.mission
        mode = None if requirement.mode is None else mission.modes.index(requirement.mode)
        phases = [of for of in mission.phases if phase in (None, of.name)]
        shares = [1.0 if mode is None else of.fractions[mode] for of in phases]
        if phase and not any(shares):
            self._findings.error(
                row.cell(PHASE.name), f'phase "{phase}" has no time in mode "{requirement.mode}"'
            )
        elif hours and not any(of.hours * share for of, share in zip(phases, shares, strict=True)):
            self._findings.error(
                row.cell(HOURS.name),
                "the part of the mission that this requirement counts takes no time, so it cannot "
                "be stretched to these hours: clear this cell",
            )
        return replace(requirement, phase=phase, hours=hours)

    def _phase(self, requirement: Requirement, row: Row) -> str | None:
        if not (text := row.get(PHASE.name)):
            return None
        cell = row.cell(PHASE.name)
        if not self._is_read:
            self._findings.doubt(
                cell,
                f'phase "{text}" is not on the Mission sheet, so the requirement is on all phases. '
                'If this column is your own, begin its header with "Note:"',
                requirements=[requirement.id],
            )
        elif not self._phases.known(text) and key(text) in map(key, self._system.mission.modes):
            self._findings.error(cell, f'"{text}" is a mode: put it in the column Mode')
        else:
            return self._phases.in_row(row, PHASE.name)
        return None
