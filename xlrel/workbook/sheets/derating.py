"""The Derating sheet: the user's own limits on the stresses of parts."""

from __future__ import annotations

from dataclasses import replace

from xlrel.core.mil217 import tables as handbook
from xlrel.errors import Findings
from xlrel.model.inputs import Input
from xlrel.model.parts import DeratingLimits, LimitOn
from xlrel.model.system import System
from xlrel.workbook.rows import Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import SOURCE
from xlrel.workbook.sheets.part_columns import FAMILY, TYPE

_RATIOS = (LimitOn.VOLTAGE, LimitOn.POWER, LimitOn.CURRENT)

DERATING = Sheet(
    "Derating",
    "Your limits on the stresses of parts. For each stress, a type's row wins over its family's, "
    "and that over a row that names neither.",
    (
        replace(FAMILY, help="The family. With no 217F type either, the row is for all parts."),
        replace(TYPE, help="One type, in place of a family."),
        *(
            Column(
                name,
                Kind.FRACTION,
                "The largest share of the rating that you allow, such as 60%.",
                positive=True,
                yields=True,
                is_aside=True,
            )
            for name in _RATIOS
        ),
        Column(
            LimitOn.TEMPERATURE,
            Kind.NUMBER,
            "The limit on the junction, case or hot spot, in the hottest phase.",
            synonyms=("Max temperature", "Maximum temperature"),
            unit="°C",
            yields=True,
            is_aside=True,
        ),
        Column(
            LimitOn.MARGIN,
            Kind.NUMBER,
            "How far that temperature must stay below the part's Rated temperature.",
            unit="°C",
            yields=True,
            is_aside=True,
        ),
        SOURCE,
    ),
    synonyms=("Derating limits",),
    yields=True,
)


def read(tables: Tables, system: System, findings: Findings) -> System:
    table = tables[DERATING.name]
    if not table.rows:
        return system
    if table.columns.keys().isdisjoint((FAMILY.name, TYPE.name)) and len(table.rows) > 1:
        message = f"this sheet is passed over: it has several rows, and no column {FAMILY.name}"
        findings.warn(table.header, message)
        return system
    limits: dict[str, dict[LimitOn, Input]] = {}
    for row in (row for row in table if not row.refused):
        subject = DeratingLimits.subject(row.get(FAMILY.name))
        with findings.at(row.cell(TYPE.name)):
            if TYPE.name in row.values:
                subject = handbook.part_type(row.get(TYPE.name)).name
            for name in (name for name in LimitOn if name in row.values):
                limit = Input(row.get(name), row.cell(name))
                first = limits.setdefault(subject, {}).setdefault(name, limit)
                if first.value != limit.value:
                    stricter = max if name is LimitOn.MARGIN else min
                    limits[subject][name] = stricter(first, limit, key=lambda stated: stated.value)
                    message = (
                        f"these parts have another limit in {first.cell}: the stricter is used"
                    )
                    findings.warn(limit.cell, message)
    sources = dict.fromkeys(filter(None, (row.get(SOURCE.name) for row in table)))
    return replace(system, derating=DeratingLimits(limits, tuple(sources)))
