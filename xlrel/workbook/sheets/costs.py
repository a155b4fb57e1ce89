"""The Costs sheet: the options among which Least cost chooses."""

from __future__ import annotations

from xlrel.core.units import RATE_UNITS
from xlrel.errors import Findings
from xlrel.model.inputs import Field
from xlrel.model.redundancy import Option
from xlrel.model.system import System
from xlrel.workbook.rows import Row, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, RATE_UNIT, Names, rate_input

MAX_COST = 1e18
CURRENCY = Field[str]("Currency")  # of the Project sheet

COSTS = Sheet(
    "Costs",
    "For Least cost: one row for each way to build an item, with all costs in the Currency of the "
    "Project sheet.",
    (
        ITEM,
        Column("Option", Kind.TEXT, "The option's name in the report."),
        Column(
            "Reliability",
            Kind.FRACTION,
            "The mission reliability of one unit with this option. Or give a failure rate.",
            positive=True,
        ),
        Column(
            "Failure rate",
            Kind.RATE,
            "The rate of one unit with this option, per operating or execution hour.",
            positive=True,
        ),
        RATE_UNIT,
        Column(
            "Non-recurring cost",
            Kind.NUMBER,
            "Paid once, however many units are built.",
            synonyms=("Cost", "NRE", "Development cost"),
        ),
        Column(
            "Recurring cost",
            Kind.NUMBER,
            "Paid for each unit in each system that is built.",
            synonyms=("Unit cost",),
        ),
    ),
    synonyms=("Cost options",),
)


def read(tables: Tables, system: System, findings: Findings) -> dict[str, tuple[Option, ...]]:
    table = tables[COSTS.name]
    if not table.rows:
        return {}
    names = Names.of_items(system, findings)
    options: dict[str, list[Option]] = {}
    for row in table:
        _check_row(row, findings)
        if (item_id := names.in_row(row, "Item")) is None:
            continue
        if not system.items[item_id].is_leaf:
            findings.error(
                row.cell("Item"), f'"{item_id}" has no rate of its own, so it can have no options'
            )
        rate = rate_input(row, "Failure rate", system.project, findings)
        if rate and rate.unit and RATE_UNITS[rate.unit].calendar:
            findings.error(
                rate.cell, "give an option's rate per hour of operation, not of calendar"
            )
        own = options.setdefault(item_id, [])
        own.append(
            Option(
                row.get("Option", f"Option {len(own) + 1}"),
                row.get("Reliability"),
                rate and rate.value,
                row.get("Non-recurring cost", 0.0),
                row.get("Recurring cost", 0.0),
                row.cell("Item"),
            )
        )
    return {item_id: tuple(own) for item_id, own in options.items()}


def _check_row(row: Row, findings: Findings) -> None:
    filled = row.values.keys() | row.refused
    if len(filled & {"Reliability", "Failure rate"}) != 1:
        findings.error(
            row.cell("Reliability"), "an option needs exactly one of Reliability and Failure rate"
        )
    elif row.get("Reliability") == 1:
        findings.error(row.cell("Reliability"), "an option's reliability must be below 1")
    for name in ("Non-recurring cost", "Recurring cost"):
        if row.get(name, 0) > MAX_COST:
            findings.error(row.cell(name), f"a cost is at most {MAX_COST:g}: use a larger unit")
    if not filled & {"Non-recurring cost", "Recurring cost"}:
        findings.error(row.cell("Non-recurring cost"), "an option needs a cost, even if it is 0")
