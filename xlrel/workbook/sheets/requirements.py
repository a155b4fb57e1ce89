"""The Requirements and Milestones sheets. Handbook 4."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from xlrel.core.transients import Duration
from xlrel.errors import Cell, Findings
from xlrel.model import fields
from xlrel.model.items import Item, ItemType
from xlrel.model.system import Measure, Milestone, Requirement, System
from xlrel.workbook.names import key
from xlrel.workbook.rows import Row, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import SOURCE, Names, unique_rows
from xlrel.workbook.sheets.required_value import (
    OBJECTIVE,
    ROW_RATE_UNIT,
    UNITS,
    VALUE,
    RequiredValues,
)
from xlrel.workbook.sheets.requirement_time import HOURS, PHASE, RequirementTimes

MEASURE = Column(
    "Measure",
    Kind.CHOICE,
    "Failure rate, MTBF, MTBM and MTTR count every failure. The others respect redundancy.",
    required=True,
    synonyms=("Metric", "Parameter"),
    choices={
        "Reliability": ("Mission reliability",),
        "Failure rate": ("Lambda", "λ"),
        "MTBF": ("Mean time between failures",),
        "MTBCF": ("Mean time between critical failures",),
        "Availability": ("Inherent availability", "Ai"),
        "Operational availability": ("Ao",),
        "MTTR": ("Mean time to repair", "Mean corrective maintenance time", "Mct"),
        "MTBM": ("Mean time between maintenance", "MTBMA"),
    },
    is_limit=True,
)
REQUIREMENTS = Sheet(
    "Requirements",
    "What must be met. Each requirement is allocated, and gets a margin and a statement of "
    "compliance.",
    (
        Column(
            "ID",
            Kind.ID,
            "The requirement's number.",
            required=True,
            synonyms=("Requirement", "Requirement ID", "Req ID"),
        ),
        Column(
            "Item",
            Kind.ID,
            "The item that it applies to. Blank: the whole system.",
            synonyms=("Item ID", "Applies to"),
            refers_to_item=True,
        ),
        MEASURE,
        VALUE,
        Column("Mode", Kind.ID, "Count only the time in this mode. Blank: the whole mission."),
        PHASE,
        HOURS,
        Column("Severity", Kind.ID, "Count only the failures of this class of the Severity sheet."),
        Column(
            "Fault duration",
            Kind.CHOICE,
            "Count only the failures from such faults, by the Transients sheet. Blank: both.",
            choices={
                Duration.PERMANENT: ("Hard",),
                Duration.TRANSIENT: ("Non-permanent", "Temporary", "Intermittent", "Soft"),
            },
            blanks=frozenset({"all", "any", "both", "either"}),
            yields=True,
        ),
        Column("Milestone", Kind.ID, "When it must be met. Blank: at release."),
        ROW_RATE_UNIT,
        replace(SOURCE, help="The paragraph of the specification. The report prints it."),
        OBJECTIVE,
        UNITS,
    ),
    synonyms=("Goals",),
)
MILESTONES = Sheet(
    "Milestones",
    "Points in time, in order, and how far the software has matured by each.",
    (
        Column("Milestone", Kind.ID, "Its name.", required=True, synonyms=("Name",)),
        Column(
            "Test completed",
            Kind.QUANTITY,
            "The share of each item's planned test that is done by then, such as 50%. "
            "Blank is 100%.",
        ),
        Column(
            "Month",
            Kind.NUMBER,
            "The month in service, for 217Plus. Blank: 1 during test, then as on Software.",
            synonyms=("Months in service",),
            positive=True,
        ),
    ),
)


def read(tables: Tables, system: System, findings: Findings) -> System:
    milestones = {
        row.get("Milestone"): _milestone(row, findings)
        for row in unique_rows(tables[MILESTONES.name], "Milestone", findings)
    }
    items = Names.of_items(system, findings)
    modes = Names(system.mission.modes, "mode", "the Mission sheet", findings)
    severities = Names(system.severities, "severity class", "the Severity sheet", findings)
    known_milestones = Names(milestones, "milestone", "the Milestones sheet", findings)
    undescribed: dict[str, str] = {}
    values = RequiredValues(tables[REQUIREMENTS.name], MEASURE, system, findings)
    times = RequirementTimes(tables[REQUIREMENTS.name], system, findings)
    requirements = []
    for row in unique_rows(tables[REQUIREMENTS.name], "ID", findings):
        item = system.items[items.in_row(row, "Item") or system.root.id]
        if item.type is ItemType.MODULE:
            findings.error(
                row.cell("Item"),
                "a goal goes to a CSCI or a mode, never to a module (Notebook 6.3)",
            )
        mode, severity = _mode(row, modes, system, findings), row.get("Severity")
        if mode and system.mission.mode_hours[system.mission.modes.index(mode)] == 0:
            findings.error(row.cell("Mode"), f'the mission spends no time in mode "{mode}"')
        if system.severities:
            severity = severities.in_row(row, "Severity")
        elif severity:
            severity = undescribed.setdefault(key(severity), severity)
        milestone = None
        if milestones:
            milestone = milestones.get(known_milestones.in_row(row, "Milestone"))
        elif name := row.get("Milestone"):
            milestone = Milestone(name, row.cell("Milestone"))
            _doubt_milestone(row, system, item, findings)
        measure = row.get("Measure") and Measure(row.get("Measure"))
        if measure and (value := values.threshold(row, measure)) is not None:
            requirement = Requirement(
                *(row.get("ID"), item.id, measure, value, row.cell("Value")),
                mode=mode,
                severity=severity,
                duration=row.get("Fault duration"),
                milestone=milestone,
                source=row.get("Source", ""),
                objective=values.objective(row, measure, value),
            )
            if measure.is_basic and measure is not Measure.MTTR and item.children:
                _doubt_basis(requirement, row.cell("Measure"), system, findings)
            elif not measure.is_basic:
                _doubt_mixed_classes(requirement, row, system, findings)
            requirements.append(times.with_time(requirement, row))
    return replace(system, requirements=tuple(requirements), milestones=tuple(milestones.values()))


def _mode(row: Row, modes: Names, system: System, findings: Findings) -> str | None:
    text = row.get("Mode")
    if text and not modes.known(text) and key(text) in (key(p.name) for p in system.mission.phases):
        findings.error(
            row.cell("Mode"),
            f'"{text}" is a phase: put it in the column Phase',
        )
        return None
    return modes.in_row(row, "Mode")


def _doubt_milestone(row: Row, system: System, item: Item, findings: Findings) -> None:
    cell = row.cell("Milestone")
    message = (
        f'milestone "{row.get("Milestone")}" is not described on a Milestones sheet, '
        "so the requirement is judged by the prediction at release"
    )
    matures = (
        leaf.type is ItemType.SOFTWARE
        and not (leaf.has(fields.FAILURE_RATE) or leaf.has(fields.MTBF))
        for leaf in system.leaves_under(item)
    )
    if any(matures):
        findings.doubt(cell, message, requirements=[row.get("ID")])
    else:
        findings.warn(cell, message)


def _doubt_basis(requirement: Requirement, cell: Cell, system: System, findings: Findings) -> None:
    """An assembly's basic measure is of all its copies and all hours, and a leaf's is not."""
    name, measure, assembly = requirement.id, requirement.measure, system.items[requirement.item]

    def doubt(message: str, case: str, allowed_times: float) -> None:
        value = requirement.value * (allowed_times if measure.is_maximum else 1 / allowed_times)
        findings.doubt(
            cell,
            message,
            requirements=[name],
            reading=lambda system: system.with_requirement(name, value=value),
            case=case,
        )

    if assembly.quantity > 1:
        doubt(
            f'{measure} counts the failures of all {assembly.quantity} units of "{assembly.id}" '
            "together, since it is an assembly",
            "With the requirement on one unit scaled to all",
            assembly.quantity,
        )
    mission = system.mission
    modes = zip(mission.modes, mission.mode_hours, assembly.utilization, strict=True)
    shares = [(hours, share) for mode, hours, share in modes if requirement.mode in (None, mode)]
    if any(hours and share < 1 for hours, share in shares):
        message = (
            f'{measure} also counts the hours in which "{assembly.id}" is not active, since it is '
            "an assembly. For an item without children, it counts only the operating hours"
        )
        active = sum(hours * share for hours, share in shares) / sum(hours for hours, _ in shares)
        if active:
            doubt(message, "With the requirement on active hours scaled to all", active)
        else:
            findings.doubt(cell, message, requirements=[name])


def _doubt_mixed_classes(
    requirement: Requirement, row: Row, system: System, findings: Findings
) -> None:
    classes = (("Severity", "severity", "class"), ("Fault duration", "duration", "duration"))
    below = system.subtree(system.items[requirement.item])
    for column, field, word in classes:
        if getattr(requirement, field) and any(
            not one.children_in_series or one.has_spare_copies for one in below
        ):
            findings.doubt(
                row.cell(column),
                f"only failures of this {word} count, so a redundant group counts as lost only if "
                "all its failed units failed so. That is optimistic: a loss through a "
                f"mixture is left out. If any loss counts, leave {column} blank",
                requirements=[requirement.id],
                reading=_without(requirement, field),
                case=f"At worst, with every {word} counted",
            )


def _without(requirement: Requirement, field: str) -> Callable[[System], System]:
    return lambda system: system.with_requirement(requirement.id, **{field: None})


def _milestone(row: Row, findings: Findings) -> Milestone:
    done = row.get("Test completed")
    if done and (done.unit not in (None, "%") or (done.unit is None and done.value > 3)):
        findings.error(
            row.cell("Test completed"), "test completed is a share of the plan: write 50% or 0.5"
        )
    if row.get("Month", 1) < 1:
        findings.error(row.cell("Month"), "the first month in service is month 1")
    return Milestone(
        row.get("Milestone"), row.cell("Milestone"), done and done.value, row.get("Month")
    )
