"""A stress or a condition that is not read, so that parts are rated at a default instead."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from xlrel.core.mil217.inputs import PartInput
from xlrel.errors import Cell, Findings
from xlrel.model import fields
from xlrel.model.inputs import Input
from xlrel.model.parts import Part, PartField
from xlrel.workbook.doubts.columns import cells_under, is_unread
from xlrel.workbook.names import key, quoted
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.headers import Headings
from xlrel.workbook.rows import Tables
from xlrel.workbook.sheets.part_columns import DETAILS

_CONDITION = lazy_pattern(r"\b((?P<heat>temp|temperature|ambient)|env|environment)\b")
_STRESS = lazy_pattern(
    r"volt|power|watt|current|\btemp|junction|stress|dissip|thermal|capacitance|cycles|gates|quality"
    r"|\b(t[jac]|[pv]d|vce|vds|θj[ac]|rth)\b|[(\[](m?[vwa]|°c)[)\]]"
)
_MODELLED = (PartInput.TYPE, PartField.TEST_TEMPERATURE)


def doubt_unread(
    tables: Tables,
    parts: Mapping[str, Sequence[Part]],
    project: Mapping[str, Input],
    findings: Findings,
) -> None:
    modelled = [
        (item_id, part)
        for item_id, of_item in parts.items()
        for part in of_item
        if part.rate.value is None and not part.details.keys().isdisjoint(_MODELLED)
    ]
    if modelled:
        _doubt_conditions(tables, project, {item_id: None for item_id, _ in modelled}, findings)
        _doubt_stresses(tables, modelled, findings)


def _doubt_conditions(
    tables: Tables, project: Mapping[str, Input], items: Iterable[str], findings: Findings
) -> None:
    table = tables["Conditions"]
    texts: dict[Cell, str] = {h.cell: h.text for h in table.headers if is_unread(h, table)}
    doubted = {doubt.problem.cell for doubt in findings.doubts}
    for cell, text in (texts | {**tables["Project"].remarks}).items():
        if subject := _CONDITION.search(key(text.partition(":")[0])):
            name = fields.TEMPERATURE if subject["heat"] else fields.ENVIRONMENT
            what = "one number in °C" if subject["heat"] else "a code such as GF"
            if cell not in doubted and (cell in texts or name not in project):
                findings.doubt(cell, f"{quoted(text)} is not read. Give {what} as {name}", *items)


def _doubt_stresses(
    tables: Tables, modelled: Sequence[tuple[str, Part]], findings: Findings
) -> None:
    headings = Headings(DETAILS)
    for table in (tables["Parts"], tables["Parts library"]):
        for header in (header for header in table.headers if is_unread(header, table)):
            text = header.text
            is_near = headings.match(text) or headings.misspelt(text, DETAILS, yields=True)
            if not (is_near or _STRESS.search(key(text))):
                continue
            rows = cells_under(header, table)
            if table is tables["Parts"]:
                filled = {row.cell("Item") for row in rows}
                items = [item for item, part in modelled if part.cell_of("Item") in filled]
            else:
                numbers = {key(row.get(PartField.NUMBER, "")) for row in rows} - {""}
                items = [item for item, part in modelled if key(part.number) in numbers]
            if items:
                findings.doubt(
                    header.cell,
                    f"the column {quoted(header.text)} is not read, and could be an input of the "
                    "parts' models. Mend its cells, or give it the header of that input. If the "
                    'column is your own, begin its header with "Note:"',
                    *dict.fromkeys(items),
                )
