"""What a new workbook shows first, and the topics under which it folds the rest away.

A sheet, a column or a field that is not named here is folded, so adding one crowds nothing.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from xlrel.model import methods
from xlrel.model.fields import FEASIBILITY_RATINGS
from xlrel.workbook.bom.columns import PLACING
from xlrel.workbook.schema import Column, Sheet
from xlrel.workbook.sheets import part_columns

Topics = Mapping[str, tuple[str, ...]]  # the names under each title

FIRST, OTHER = "first", "other"

SHEET_TOPICS: Topics = {
    FIRST: ("Project", "Requirements", "Mission", "Items", "Software", "Parts"),
    "Use and conditions": (
        "Utilization",
        "Conditions",
        "Profile",
        "Severity",
        "Transients",
        "Milestones",
    ),
    "Failures in test": ("Failures", "Tests", "Growth", "Demonstrations", "Decision table"),
    "Hardware from its parts": ("Parts library", "Derating"),
    "Redundancy and fault trees": ("Redundancy", "States", "Transitions", "Gates", "FMEA"),
    "Cost and uncertainty": ("Costs", "Ranges"),
    "The report's front matter and text": ("Text", "Revisions", "Approvals"),
}

_OF_A_PART = {title: tuple(c.name for c in of) for title, of in part_columns.TOPICS.items()}
_COLUMN_TOPICS: Mapping[str, Topics] = {
    "Project": {
        FIRST: ("System", "Rate unit", "Mission hours"),
        "analysis": ("Maintenance", "Allocation margin", "Production quantity", "Currency"),
        "parts": ("Environment", "Temperature"),
        "spares": ("Spares period", "Spares confidence", "Systems in service"),
        "cover": (
            *("Title", "Document number", "Revision", "Date", "Contract", "CDRL"),
            *("Prepared by", "Prepared for", "Development phase", "Paper"),
        ),
        "markings": (
            *("Marking", "Distribution statement", "Controlled by", "CUI category"),
            *("Dissemination control", "Point of contact"),
        ),
        "documentation page": (
            *("Documentation page", "Report type", "Dates covered", "Authors", "Abstract"),
            "Subject terms",
        ),
    },
    "Items": {
        FIRST: ("ID", "Name", "Parent", "Type", "Quantity", "Failure rate", "Required"),
        "rate and life": (
            *("MTBF", "Rate unit", "Source", "Error factor", "Design growth factor"),
            *("Time base", "Duty cycle", "Dormant rate", "Failure probability"),
            *("Weibull shape", "Weibull scale", "Age"),
        ),
        "redundancy and repair": (
            *("Structure", "Diverse", "Workload", "Importance", "MTTR", "Recovery time"),
            *("Logistic delay", "Inspection interval"),
        ),
        "allocation": ("Allocation", "Known", "Criticality", "Complexity", *FEASIBILITY_RATINGS),
        "bill of materials": PLACING,
    },
    "Software": {
        FIRST: ("Item", "Model", "SLOC", "Language", "CMM level", "Fault density"),
        "size": (
            *("New SLOC", "Reused SLOC", "Function points", "Unadjusted function points"),
            *("Value adjustment factor", "Reused fault density"),
        ),
        "Musa": (
            *("MIPS", "Expansion ratio", "Fault reduction factor", "Fault exposure ratio"),
            "Least fault density",
        ),
        "Exposure": ("Exposure rate", "Lines per second"),
        "Musa and Exposure": (
            *("Test hours", "Test CPU hours", "Effort per CPU hour", "Effort per failure"),
            *methods.DENSITY_FACTORS,
        ),
        "217Plus": (
            *("Month", "Release", "Months to stabilize", "Maintainer CMM level"),
            *("Stabilization level", "Fault latency", "Fault activation", "Severe fraction"),
            *("Duty cycle", "Equipment type"),
        ),
        "Similar": ("Similar rate", "Similar word length", "Similar MIPS", "Word length"),
        "Commercial": methods.COMMERCIAL_RATES,
    },
    "Requirements": {
        FIRST: ("ID", "Item", "Measure", "Value", "Source"),
        "scope": ("Phase", "Hours", "Mode", "Severity", "Fault duration", "Milestone"),
        "objective and units": ("Objective", "Units", "Rate unit"),
    },
    "Parts": {
        FIRST: (
            *("Item", "Part", "Quantity", "217F type", "Quality level", "Generic rate"),
            *("Quality factor", "Source"),
        ),
        "BOM": ("Reference", "Part number", "Type status", "Rate unit"),
        **_OF_A_PART,
    },
    "Parts library": {
        FIRST: (
            *("Part number", "Part", "217F type", "Quality level", "Generic rate", "Rate unit"),
            *("Quality factor", "Source", "Type status"),
        ),
        **_OF_A_PART,
    },
    "Growth": {
        FIRST: ("Item", "Model", "Time base", "Severity", "Confidence", "Rate used", "Source"),
        "planning": (
            *("Planned hours", "Initial MTBF", "First phase", "Growth rate"),
            *("Effort per hour", "Effort per failure"),
        ),
    },
    "Redundancy": {
        FIRST: ("Item", "Role", "Coincident share", "Form"),
        "coverage and repair": (
            *("Detection coverage", "Isolation coverage", "Recovery coverage"),
            *("Software detection coverage", "Software isolation coverage"),
            *("Software recovery coverage", "Manual recovery time", "Repair crews"),
            "Switch probability",
        ),
        "allocation": ("Lowest rate", "Highest rate", "Rate unit"),
    },
}
_WITHOUT_TOPICS = 12  # so many columns of any other sheet are in view

# The cells that a first report needs: on a table, the columns of each of its first rows.
FIRST_FIELDS = _COLUMN_TOPICS["Project"][FIRST]
FIRST_ROWS: Mapping[str, tuple[tuple[str, ...], ...]] = {
    "Items": (("ID", "Type"), ("ID", "Parent", "Type", "Failure rate")),
    "Requirements": (("ID", "Measure", "Value"),),
}


class Topic(NamedTuple):
    title: str
    columns: tuple[Column, ...]


def by_topic(topics: Topics, names: Collection[str]) -> dict[str, list[str]]:
    """Each of ``names`` under its title. A title that has none is left out."""
    listed = {name for members in topics.values() for name in members}
    every = {**topics, OTHER: tuple(name for name in names if name not in listed)}
    known = {title: [n for n in members if n in names] for title, members in every.items()}
    return {title: members for title, members in known.items() if members}


def column_topics(sheet: Sheet) -> list[Topic]:
    declared = {column.name: column for column in sheet.columns}
    topics = _COLUMN_TOPICS.get(sheet.name, {FIRST: tuple(declared)[:_WITHOUT_TOPICS]})
    return [
        Topic(title, tuple(declared[name] for name in names))
        for title, names in by_topic(topics, declared).items()
    ]
