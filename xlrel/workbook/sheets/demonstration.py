"""The Demonstrations and Decision table sheets: a contract's test, and how far it has got."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from xlrel.core import decision_table
from xlrel.core.demonstration import SequentialPlan
from xlrel.errors import Findings, InputError, RowError
from xlrel.model.demonstration import Demonstration
from xlrel.model.items import ItemType
from xlrel.model.system import System
from xlrel.workbook.rows import Row, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, SOURCE, Names, unique_rows

_LOWER, _RATIO, _UNIT = "Lower test MTBF", "Discrimination ratio", "Table unit"
_HOURS_RUN, _SEEN, _FAILED_AT = "Hours run", "Failures seen", "Failed at"
_IN_HOURS = "Hours"

DEMONSTRATIONS = Sheet(
    "Demonstrations",
    "One row for each test that demonstrates an MTBF. Its plan goes on Decision table.",
    (
        Column("Test", Kind.ID, "The name of the test.", required=True),
        replace(ITEM, required=False, synonyms=(), help="The item tested. Blank: the system."),
        Column(
            _LOWER,
            Kind.HOURS,
            "θ₁, the MTBF that should be rejected.",
            required=True,
            positive=True,
            unit="h",
        ),
        Column(
            _RATIO,
            Kind.NUMBER,
            "The upper test MTBF over the lower.",
            required=True,
            synonyms=("Ratio",),
        ),
        Column(
            _UNIT,
            Kind.CHOICE,
            "Of Reject and Accept: hours, or multiples of the lower test MTBF.",
            required=True,
            choices={_IN_HOURS: ("h",), "Multiples": ("Multiples of the lower test MTBF",)},
        ),
        Column(_HOURS_RUN, Kind.HOURS, "So far, added up over the units. Blank: not begun."),
        Column(_SEEN, Kind.COUNT, "The failures in those hours. Each needs its time in Failed at."),
        replace(SOURCE, help="The paragraph of the contract. The report prints it."),
    ),
    synonyms=("Demonstration tests",),
    yields=True,
)
DECISION_TABLE = Sheet(
    "Decision table",
    "The contract's accept and reject table: one row for each count of failures, from 0 to the "
    "count that always rejects.",
    (
        Column("Test", Kind.ID, "As on Demonstrations. Blank if there is only one."),
        Column(
            "Failures",
            Kind.COUNT,
            "The count of failures.",
            required=True,
            synonyms=("Number of failures", "Chargeable failures"),
        ),
        Column(
            "Reject",
            Kind.QUANTITY,
            "Reject if this failure comes at or before this time. Blank or N/A: never.",
            wordings=(
                "reject(ion)?(line|time)?(at)?(or)?(before)?|reject(ion)?(equal)?(to)?orless",
            ),
            blanks=decision_table.NOT_APPLICABLE,
        ),
        Column(
            "Accept",
            Kind.QUANTITY,
            "Accept on reaching this time with so many failures. Blank or N/A in the last row.",
            wordings=("accept(ance)?(line|time)?(at)?|accept(ance)?(equal)?(to)?ormore",),
            blanks=decision_table.NOT_APPLICABLE,
        ),
        Column(_FAILED_AT, Kind.HOURS, "The test hours at which this failure came.", unit="h"),
    ),
    yields=True,
)
SHEETS = (DEMONSTRATIONS, DECISION_TABLE)


def read(tables: Tables, system: System, findings: Findings) -> System:
    tests = {r.get("Test"): r for r in unique_rows(tables[DEMONSTRATIONS.name], "Test", findings)}
    table = tables[DECISION_TABLE.name]
    if not tests:
        if table.rows:
            findings.warn(table.header, "the table is not used: name its test on Demonstrations")
        return system
    names = Names(tests, "test", "the Demonstrations sheet", findings)
    rows: dict[str | None, list[Row]] = {}
    for row in table:
        if "Test" not in row.values and len(tests) > 1:
            findings.error(row.cell("Test"), "there are several tests: name this row's")
        else:
            name = names.in_row(row, "Test") if "Test" in row.values else next(iter(tests))
            rows.setdefault(name, []).append(row)
    for of_test in rows.values():
        of_test.sort(key=lambda row: row.get("Failures", 0))
    demonstrations = []
    for name, test in tests.items():
        if _is_whole(test, DEMONSTRATIONS) and all(
            _is_whole(row, DECISION_TABLE) for row in rows.get(name, ())
        ):
            with findings.at(None):
                demonstrations.append(_demonstration(test, rows.get(name, ()), system, findings))
    return replace(system, demonstrations=tuple(demonstrations))


def _is_whole(row: Row, sheet: Sheet) -> bool:
    return not row.refused and all(c.name in row.values for c in sheet.columns if c.required)


def _demonstration(
    test: Row, rows: Sequence[Row], system: System, findings: Findings
) -> Demonstration:
    item = system.items[Names.of_items(system, findings).in_row(test, "Item") or system.root.id]
    if item.type is ItemType.MODULE:
        raise InputError("a module has no rate: give the test to its CSCI", test.cell("Item"))
    if test.get(_RATIO) <= 1:
        raise InputError("the discrimination ratio must be above 1", test.cell(_RATIO))
    if not rows:
        raise InputError(f'"{test.get("Test")}" has no rows on Decision table', test.cell("Test"))
    return Demonstration(
        test.get("Test"),
        item.id,
        test.get(_LOWER),
        test.get(_RATIO),
        _plan(test, rows, findings),
        test.get(_HOURS_RUN, 0.0),
        _failure_times(test, rows),
        test.get("Source", ""),
        test.cell("Test"),
    )


def _plan(test: Row, rows: Sequence[Row], findings: Findings) -> SequentialPlan:
    in_hours = test.get(_UNIT) == _IN_HOURS

    def time(row: Row, name: str) -> float | None:
        if (stated := row.get(name)) is None:
            return None
        # "Reject line" in a header reads as a unit.
        if stated.unit not in (None, "lines", "hours" if in_hours else None):
            said = f"{test.cell(_UNIT)} says {test.get(_UNIT)}"
            raise InputError(f"this time is in {stated.unit}, but {said}", row.cell(name))
        return float(stated.value)

    try:
        plan = decision_table.plan_of(
            [
                decision_table.DecisionRow(r.get("Failures"), time(r, "Reject"), time(r, "Accept"))
                for r in rows
            ]
        )
    except RowError as error:
        raise InputError(str(error), rows[error.row].cell(error.column.capitalize())) from None
    plan = plan.times(1 / test.get(_LOWER)) if in_hours else plan
    # Without a failure, such a test would pass the lower test MTBF nine times in ten, or never.
    if not 0.1 <= plan.accept[0] <= 200:
        findings.warn(
            test.cell(_UNIT),
            f"the earliest acceptance is at {plan.accept[0]:.3g} times the lower test MTBF: "
            f"check the {_UNIT}",
        )
    return plan


def _failure_times(test: Row, rows: Sequence[Row]) -> tuple[float, ...]:
    """The count is asked for too, so that a forgotten failure cannot pass the test."""
    times: list[float] = []
    for row in rows:
        if (time := row.get(_FAILED_AT)) is None:
            continue
        if row.get("Failures") != len(times) + 1:
            said = f"failure {len(times) + 1} has no time: give each in its row, from 1"
        elif times and time < times[-1]:
            said = f"{_FAILED_AT} counts from the start of test, so it cannot fall"
        elif time > test.get(_HOURS_RUN, -1.0):
            said = f"this failure is after the {_HOURS_RUN} in {test.cell(_HOURS_RUN)}"
        else:
            times.append(time)
            continue
        raise InputError(said, row.cell(_FAILED_AT))
    seen = test.get(_SEEN)
    if seen is None and test.get(_HOURS_RUN):
        raise InputError(f"{_HOURS_RUN} needs {_SEEN}, even if that is 0", test.cell(_SEEN))
    if min(seen or 0, len(rows) - 1) != len(times):
        raise InputError(
            f"{_SEEN} is {seen or 0}, but Decision table has {len(times)} under {_FAILED_AT}",
            test.cell(_SEEN),
        )
    return tuple(times)
