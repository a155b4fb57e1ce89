"""The Mission and Utilization sheets: the time in each mode, and who is active in it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from xlrel.core.combination import whole_fractions
from xlrel.errors import Cell, Findings
from xlrel.model import fields
from xlrel.model.inputs import Input
from xlrel.model.items import Item, ItemType
from xlrel.model.system import Mission, Phase, System
from xlrel.workbook.rows import Row, Table, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, Names, item_rows

MISSION = Sheet(
    "Mission",
    "The phases of the mission in order. Add one column for each mode, headed by the mode's name.",
    (
        Column(
            "Phase", Kind.ID, "The name of the phase.", required=True, synonyms=("Mission phase",)
        ),
        Column(
            "Hours",
            Kind.HOURS,
            "How long the phase lasts. 20 min and 0:20 work too.",
            required=True,
            synonyms=("Duration", "Time", "Length", "Hrs"),
        ),
    ),
    synonyms=("Mission profile", "Phases"),
    rest=Column(
        "Mode", Kind.FRACTION, "The fraction of the phase spent in this mode. A row sums to 1."
    ),
)
UTILIZATION = Sheet(
    "Utilization",
    "When each item is active, with one column for each mode. An item without a row inherits its "
    "parent's, and a root without one is always active.",
    (ITEM,),
    synonyms=("Utilisation", "Duty cycles"),
    rest=Column(
        "Mode",
        Kind.FRACTION,
        "The fraction of this mode's time in which the item is active. Blank is zero.",
    ),
)

ONLY_MODE = "Mission"


def read(tables: Tables, project: Mapping[str, Input], findings: Findings) -> Mission:
    table, stated = tables[MISSION.name], project.get(fields.MISSION_HOURS)
    if not table.rows:
        if stated is None:
            findings.error(
                tables["Project"].header or table.header,
                "the mission has no length: give the field Mission hours on the Project sheet, "
                "or phases on the Mission sheet",
            )
        hours = (stated and stated.value) or 1.0
        return Mission((ONLY_MODE,), (Phase(ONLY_MODE, hours, (1.0,), stated and stated.cell),))
    mission = _phases(table, findings)
    if any("Hours" not in row.values for row in table):
        return mission
    if mission.hours == 0:
        findings.error(table.rows[0].cell("Hours"), "the phases of the mission last 0 hours")
    elif stated and stated.value and not math.isclose(stated.value, mission.hours, rel_tol=1e-3):
        findings.error(
            stated.cell,
            f"Mission hours is {stated.value:g}, but the phases on the Mission sheet last "
            f"{mission.hours:g}: keep one",
        )
    return mission


def _phases(table: Table, findings: Findings) -> Mission:
    has_modes = any(_is_filled(row, mode) for mode in table.rest for row in table)
    modes = tuple(table.rest) if has_modes else (ONLY_MODE,)
    phases = (
        Phase(
            row.get("Phase", ""),
            row.get("Hours", 0.0),
            _fractions(row, modes, findings) if has_modes else (1.0,),
            row.cell("Hours"),
        )
        for row in table
    )
    return Mission(modes, tuple(phases))


def _fractions(row: Row, modes: tuple[str, ...], findings: Findings) -> tuple[float, ...]:
    fractions = [row.rest.get(mode, 0.0) for mode in modes]
    if row.refused.isdisjoint(modes):
        total, cell = sum(fractions), row.cell(modes[0])
        what = f'the mode fractions of phase "{row.get("Phase", "")}"'
        with findings.at(cell):
            fractions = whole_fractions(fractions, what)
            if abs(total - 1) > 1e-9:
                findings.warn(cell, f"{what} sum to {total:.6g}, and are scaled to sum to 1")
    return tuple(fractions)


def _is_filled(row: Row, mode: str) -> bool:
    return mode in row.rest or mode in row.refused


def read_utilization(tables: Tables, system: System, findings: Findings) -> System:
    """Give each item its own row, or that of the nearest item above it."""
    table, modes = tables[UTILIZATION.name], system.mission.modes
    headers = _mode_headers(table, system.mission, findings) if table.rows else {}
    in_order = [headers.get(mode, "") for mode in modes]
    own = {item.id: row for item, row in item_rows(table, system, findings)}
    items: dict[str, Item] = {}
    for item in system.items.values():
        parent = items.get(item.parent or "")
        cell: Cell | None = parent.utilization_cell if parent else None
        shares = parent.utilization if parent else (1.0,) * len(modes)
        if row := own.get(item.id):
            cell = row.cell("Item")
            shares = tuple([row.rest.get(header, 0.0) for header in in_order])
            if not any(row.rest.values()) and not row.refused:
                if not any(leaf.fails_at_rest for leaf in system.leaves_under(item)):
                    message = f'"{item.id}" is active in no mode, so it cannot fail in the mission'
                    findings.doubt(cell, message, item.id, flatters=True)
            elif parent and item.type is ItemType.MODULE:
                for mode, share, above in zip(modes, shares, parent.utilization, strict=True):
                    if share and not above and parent.type is ItemType.SOFTWARE:
                        findings.doubt(
                            cell,
                            f'"{item.id}" does not count in mode "{mode}", in which its CSCI '
                            f'"{parent.id}" is not active',
                            parent.id,
                            flatters=True,
                        )
        items[item.id] = item.with_utilization(shares, cell)
    return replace(system, items=items)


def _mode_headers(table: Table, mission: Mission, findings: Findings) -> dict[str, str]:
    """The header that stands for each mode."""
    filled = [name for name in table.rest if any(_is_filled(row, name) for row in table)]
    modes = mission.modes
    if modes == (ONLY_MODE,):
        phases = Names((phase.name for phase in mission.phases), "phase", "Mission", findings)
        if len(mission.phases) > 1 and (named := [h for h in table.rest if phases.known(h)]):
            findings.error(
                table.rest[named[0]],
                f'"{named[0]}" is a phase, and utilization goes by mode: on the Mission sheet, '
                "add a column for each mode, with the fraction of each phase spent in it",
            )
            return {}
        if len(filled) == 1:
            return {ONLY_MODE: filled[0]}
        if filled:
            findings.error(
                table.rest[filled[0]],
                f"the Mission sheet has no modes: give it the columns {', '.join(filled)}, "
                "with the fraction of each phase spent in them",
            )
            return {}
    names = Names(modes, "mode", "the Mission sheet", findings)
    headers = {
        mode: header
        for header, cell in table.rest.items()
        if (mode := names.find(header, cell) if header in filled else names.known(header))
    }
    if all(header in headers.values() for header in filled):
        for mode in modes:
            if mode not in headers:
                findings.error(
                    table.header,
                    f'there is no column for mode "{mode}": add it, with blanks for zero',
                )
    return headers
