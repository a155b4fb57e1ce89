"""The Project sheet: what identifies the report, and the settings of the whole workbook."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from xlrel.errors import Findings, InputError
from xlrel.model import fields
from xlrel.model.fields import Maintenance
from xlrel.model.inputs import Input
from xlrel.workbook.rows import Tables
from xlrel.workbook.schema import FORMAT, Column, Kind, Sheet
from xlrel.workbook.sheets import document
from xlrel.workbook.sheets.common import RATE_UNIT, no_unit
from xlrel.workbook.sheets.costs import CURRENCY
from xlrel.workbook.sheets.part_columns import ENVIRONMENT, TEMPERATURE

PROJECT = Sheet(
    "Project",
    "What identifies the report, and the settings of the whole workbook.",
    (
        Column("Title", Kind.TEXT, "The title of the report."),
        Column("System", Kind.TEXT, "The name of the system.", synonyms=("System name",)),
        Column("Document number", Kind.ID, "Printed on every page.", synonyms=("Doc no",)),
        Column("Revision", Kind.ID, "Printed on every page.", synonyms=("Rev",)),
        Column("Date", Kind.TEXT, "The date of the report. It is never filled in for you."),
        Column("Contract", Kind.ID, "The contract number.", synonyms=("Contract number",)),
        Column("CDRL", Kind.ID, "The item of the contract data requirements list."),
        Column("Prepared by", Kind.TEXT, "The organization that prepares the report."),
        Column("Prepared for", Kind.TEXT, "The customer.", synonyms=("Customer",)),
        Column("Marking", Kind.TEXT, "Printed at the top and bottom of every page."),
        Column("Distribution statement", Kind.TEXT, "Printed in full on the cover."),
        Column("Development phase", Kind.TEXT, "Such as Preliminary design."),
        replace(
            RATE_UNIT,
            help="The unit of every rate that has none of its own, and of the report's rates.",
            choices={unit: RATE_UNIT.choices[unit] for unit in ("per hour", "FPMH", "FIT")},
        ),
        Column(
            "Mission hours",
            Kind.HOURS,
            "The length of the mission, where the Mission sheet is empty.",
            synonyms=("Mission time", "Mission length", "Mission duration"),
            positive=True,
        ),
        Column(
            "Allocation margin",
            Kind.FRACTION,
            "The share of each goal to hold in reserve, such as 10%.",
            synonyms=("Reserve margin",),
        ),
        Column(
            "Production quantity",
            Kind.COUNT,
            "The number of systems to be built. Least cost multiplies recurring costs by it.",
            positive=True,
        ),
        Column(
            CURRENCY,
            Kind.TEXT,
            "The unit of the costs on the Costs sheet, such as USD or k$. It labels them in the "
            "results, and converts nothing.",
            yields=True,
            is_aside=True,
        ),
        ENVIRONMENT,
        TEMPERATURE,
        Column(
            fields.MAINTENANCE,
            Kind.CHOICE,
            "When failures are repaired. Between missions: all is restored before each mission. "
            "Continuous: each unit is repaired as it fails. None: nothing ever is.",
            choices={
                Maintenance.BETWEEN_MISSIONS: ("Between sorties", "Between flights"),
                Maintenance.CONTINUOUS: ("Continuous repair",),
                Maintenance.NONE: ("No repair", "Not repaired", "Unattended"),
            },
            yields=True,
        ),
        Column(
            fields.SPARES_PERIOD,
            Kind.HOURS,
            "The hours of missions that a stock of spares must cover. Blank: no spares are "
            "counted.",
            positive=True,
            yields=True,
        ),
        Column(
            fields.SPARES_CONFIDENCE,
            Kind.FRACTION,
            "The probability that an item's spares last that period. Blank is 90%.",
            positive=True,
            yields=True,
        ),
        Column(
            fields.SYSTEMS_IN_SERVICE,
            Kind.COUNT,
            "The number of systems that draw on the spares. Blank is 1.",
            positive=True,
            yields=True,
        ),
        *document.FIELDS,
        Column("Format", Kind.COUNT, "The version of the workbook's layout. Leave it as it is."),
    ),
    as_fields=True,
)


def read(tables: Tables, sheets: Iterable[Sheet], findings: Findings) -> dict[str, Input]:
    """The fields by name. One that was refused has the value None."""
    settings = {
        name: Input(row.get(name), row.cell(name))
        for row in tables[PROJECT.name]
        for name in (*row.values, *row.refused)
    }
    if (stated := settings.get("Format")) and (stated.value or 0) > FORMAT:
        # Raised alone: whatever else seems wrong may be right in that format.
        raise InputError(
            f"the workbook has format {stated.value}, and this xlrel reads up to {FORMAT}: "
            "upgrade xlrel",
            stated.cell,
        )
    if (margin := settings.get("Allocation margin")) and margin.value == 1:
        findings.error(margin.cell, "a margin of 100% leaves nothing to allocate")
    if (confidence := settings.get(fields.SPARES_CONFIDENCE)) and confidence.value == 1:
        findings.error(confidence.cell, "no stock of spares is sure to last: give less than 100%")
    if "Rate unit" not in settings:
        settings |= _refuse_bare_rates(tables, sheets, findings)
    return settings


def _refuse_bare_rates(
    tables: Tables, sheets: Iterable[Sheet], findings: Findings
) -> dict[str, Input]:
    """One error for all the rates without a unit. The field then counts as refused."""
    bare = [
        (row, column.name)
        for sheet in sheets
        for column in sheet.columns
        if column.kind is Kind.RATE and not column.yields
        for row in tables[sheet.name]
        if (rate := row.get(column.name)) is not None and not rate.unit
        if "Rate unit" not in row.values and "Rate unit" not in row.refused
    ]
    if not bare:
        return {}
    row, name = bare[0]
    findings.error(row.cell(name), no_unit(row.get(name), len(bare) - 1))
    return {"Rate unit": Input(None, row.cell(name))}
