"""The tables that the SYSTEM_ functions give. A later release adds columns only at the right."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.results import Results
from xlrel.errors import Problem
from xlrel.report import numbers
from xlrel.report.result_tables.columns import RateUnit
from xlrel.report.result_tables.prediction import compliance, in_own_unit, unit_of
from xlrel.report.verdicts import judged

Row: TypeAlias = list[str | float]

TEXT_LIMIT = 255  # of a cell in a table that VBA hands to Excel
_ONE_UNIT, _MISSION = "Rate and MTBF of one unit", "Mission rate; basic MTBF"


class Kind(StrEnum):
    PROBLEM = "Problem"
    UNSURE = "Cannot be sure"
    CAVEAT = "Caveat"
    WARNING = "Warning"


class Message(NamedTuple):
    kind: Kind
    problem: Problem
    requirement: str = ""


class Outcome(NamedTuple):
    """There are no results beside a problem, or where they could differ from the file's."""

    results: Results | None
    messages: Sequence[Message]


def cell(value: object) -> str | float:
    """What is not known is empty."""
    if type(value) is str or (type(value) is float and math.isfinite(value)):
        return value
    if value is None or isinstance(value, str):
        return str(value or "")
    number = float(value)  # type: ignore[arg-type]
    return number if math.isfinite(number) else "" if math.isnan(number) else "infinite"


def requirement_rows(results: Results) -> list[Row]:
    unit = RateUnit(results)

    def row(verdict: Verdict, subject: str) -> Row:
        requirement = verdict.requirement
        figures = (requirement.value, verdict.allocated, verdict.predicted)
        values = (
            *(requirement.id, requirement.item, requirement.measure),
            *(in_own_unit(requirement, figure, unit) for figure in figures),
            *(unit_of(requirement, unit), verdict.margin, compliance(verdict)),
            *(subject, len(verdict.caveats)),
            str(verdict.caveats[0]) if verdict.caveats else verdict.reason,
        )
        return [*map(cell, values)]

    header: Row = [
        *("ID", "Item", "Measure", "Required", "Allocated", "Predicted", "Unit", "Margin"),
        *("Compliance", "Subject", "Caveats", "Note"),
    ]
    worded = judged(results, numbers.RateUnit(unit.name))
    return [header, *(row(each.verdict, each.subject) for each in worded)]


def item_rows(results: Results) -> list[Row]:
    unit = RateUnit(results)
    columns: dict[str, Callable[[ItemResult], object]] = {
        "ID": lambda r: r.item.id,
        "Name": lambda r: r.item.name,
        "Parent": lambda r: r.item.parent,
        "Quantity": lambda r: r.item.quantity,
        "Predicted rate": lambda r: r.predicted and unit.of(r.predicted.base_rate),
        "Allocated rate": lambda r: r.allocated and unit.of(r.allocated.base_rate),
        "Unit": lambda _: unit.name,
        "Margin": lambda r: r.margin,
        "Predicted reliability": lambda r: r.predicted and r.predicted.reliability,
        "Predicted unreliability": lambda r: r.predicted and r.predicted.unreliability,
        "Predicted MTBF": lambda r: r.predicted and r.predicted.mtbf,
        "Availability": lambda r: r.availability,
        "Milestone": lambda r: r.milestone and r.milestone.name,
        "Rate at milestone": lambda r: r.milestone and r.compared and unit.of(r.compared.base_rate),
        "Cell": lambda r: str(r.item.cell),
        "Effective rate": lambda r: r.predicted and unit.of(r.predicted.failure_rate),
        "Effective allocation": lambda r: r.allocated and unit.of(r.allocated.failure_rate),
        "Basis": lambda r: _MISSION if r.item.children else _ONE_UNIT if r.item.is_leaf else None,
        "Operating time": lambda r: None if r.item.children else r.exposure_hours,
        "Allocated MTBF": lambda r: r.allocated and r.allocated.mtbf,
        "Predicted basic rate": lambda r: r.predicted and unit.of(r.predicted.basic_rate),
        "Allocated basic rate": lambda r: r.allocated and unit.of(r.allocated.basic_rate),
        "Predicted mission rate": lambda r: r.predicted and unit.of(r.predicted.mission_rate),
        "Allocated mission rate": lambda r: r.allocated and unit.of(r.allocated.mission_rate),
    }
    rows = ([cell(get(result)) for get in columns.values()] for result in results.items.values())
    return [[*columns], *rows]


def problem_rows(messages: Sequence[Message]) -> list[Row]:
    def row(kind: Kind, problem: Problem, requirement: str) -> Row:
        text = problem.message
        cut = len(text) if len(text) <= TEXT_LIMIT else text.rfind(" ", 0, TEXT_LIMIT) + 1
        return [kind.value, str(problem.cell or ""), requirement, text[:cut], text[cut:]]

    header: Row = ["Kind", "Cell", "Requirement", "Message", "Continued"]
    return [header, *(row(*message) for message in messages)]
