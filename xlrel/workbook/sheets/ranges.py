"""The Ranges sheet: how far each uncertain input may lie from its best value."""

from __future__ import annotations

from dataclasses import replace

from xlrel.core.units import RATE_UNITS
from xlrel.errors import Findings
from xlrel.model import fields, methods
from xlrel.model.fields import FEASIBILITY_RATINGS, PART_RATE, TRANSITION_RATE
from xlrel.model.inputs import Unit
from xlrel.model.items import Item
from xlrel.model.parts import UNCERTAIN
from xlrel.model.ranges import Bound, Range, Ranges, transition_name
from xlrel.model.system import System
from xlrel.workbook.names import key
from xlrel.workbook.rows import Row, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets import items, parts, redundancy, software
from xlrel.workbook.sheets.common import ITEM, RATE_UNIT, SOURCE, Names, rate_input

_UNITS = {
    Kind.NUMBER: Unit.NONE,
    Kind.FRACTION: Unit.FRACTION,
    Kind.HOURS: Unit.HOURS,
    Kind.SIZE: Unit.LINES,
    Kind.RATE: Unit.PER_HOUR,
}
# These steer the allocation or choose a date. No prediction is uncertain through them.
_CHOSEN = {
    *(fields.CRITICALITY, fields.COMPLEXITY, fields.ERROR_FACTOR, *FEASIBILITY_RATINGS),
    *(fields.LOWEST_RATE, fields.HIGHEST_RATE, fields.INSPECTION_INTERVAL),
    *(methods.MONTH, methods.EFFORT_PER_CPU_HOUR, methods.EFFORT_PER_FAILURE),
    methods.VALUE_ADJUSTMENT,
}
_INPUTS = {
    column.name: column
    for column in (
        *items.ITEMS.columns,
        Column(PART_RATE, Kind.RATE, ""),
        *(
            replace(c, name=str(c.name), synonyms=())
            for c in parts.PARTS.columns
            if c.name in UNCERTAIN
        ),
        Column(fields.TEMPERATURE, Kind.NUMBER, "", synonyms=("Ambient temperature",)),
        *software.SOFTWARE.columns,
        *redundancy.REDUNDANCY.columns,
        Column(TRANSITION_RATE, Kind.RATE, ""),
    )
    if column.kind in _UNITS and column.name not in _CHOSEN
}
_BOUND = (
    "in the input's own unit. Unless the input is a fraction, 80% means that much of its value."
)

RANGES = Sheet(
    "Ranges",
    "One row for each uncertain input, with an error factor or a low and a high value. All the "
    "items that one row covers move together.",
    (
        replace(
            ITEM,
            required=False,
            help=(
                "The item whose input is uncertain. Name an assembly to apply the range to every "
                "item in it that has this input. Blank: the whole system."
            ),
        ),
        Column(
            "Input",
            Kind.CHOICE,
            "The column that is uncertain, even if it is left at its default. Failure rate means "
            "the item's rate, however it is predicted.",
            required=True,
            synonyms=("Parameter",),
            choices={name: column.synonyms for name, column in _INPUTS.items()},
        ),
        Column(
            "Detail",
            Kind.ID,
            "For an input of a part, its name, Reference or Part number. For Transition rate, its "
            "states as From > To. Blank: all of them.",
            synonyms=("Part", "Transition"),
        ),
        Column(
            "Error factor",
            Kind.NUMBER,
            "The 95th percentile over the median, of a lognormal whose mean is the input's value. "
            "For a fraction above a half, such as a coverage, it applies to 1 less the fraction.",
            synonyms=("EF",),
            positive=True,
        ),
        Column("Low", Kind.QUANTITY, f"The 5th percentile, {_BOUND}", synonyms=("Lower",)),
        Column("High", Kind.QUANTITY, f"The 95th percentile, {_BOUND}", synonyms=("Upper",)),
        RATE_UNIT,
        Column(
            "Shared source",
            Kind.ID,
            "Any name. Rows with the same name move together: all are high, or all are low.",
            synonyms=("Group",),
        ),
        SOURCE,
    ),
    synonyms=("Uncertainty", "Uncertainties"),
)
SHEETS = (RANGES,)


def read(tables: Tables, system: System, findings: Findings) -> System:
    ranges: dict[tuple[str, str, str], Range] = {
        (item.id, fields.FAILURE_RATE, ""): Range(
            item.id, fields.FAILURE_RATE, "", stated.cell or item.cell, stated.value
        )
        for item in system.items.values()
        if (stated := item.inputs.get(fields.ERROR_FACTOR))
    }
    table = tables[RANGES.name]
    names = Names.of_items(system, findings) if table.rows else None
    sources: dict[str, str] = {}
    for row in table:
        item_id = names.in_row(row, "Item") if names and row.get("Item") else ""
        if item_id is None or row.get("Input") is None or row.refused:
            continue
        found = _range(row, item_id, system, findings)
        if found is None:
            continue
        if name := row.get("Shared source"):
            found = found._replace(shared_source=sources.setdefault(key(name), name))
        first = ranges.setdefault(found[:3], found)
        if first is not found:
            findings.error(found.cell, f"this {found.input} already has a range in {first.cell}")
    units = {name: _UNITS[column.kind] for name, column in _INPUTS.items()}
    return replace(system, ranges=Ranges(tuple(ranges.values()), units))


def _range(row: Row, item_id: str, system: System, findings: Findings) -> Range | None:
    detail = _detail(row, system.items.get(item_id, system.root), system, findings)
    given = [name for name in ("Error factor", "Low", "High") if name in row.values]
    if given not in (["Error factor"], ["Low", "High"]):
        findings.error(
            row.cell(given[-1] if given else "Error factor"),
            "a range needs either an Error factor, or both Low and High",
        )
        return None
    is_relative = "Error factor" in given or "%" in (row.get(name).unit for name in given)
    if row.get("Input") == fields.TEMPERATURE and is_relative:
        findings.error(row.cell(given[0]), "give the range of a temperature as Low and High, in °C")
        return None
    if row.get("Error factor", 1) < 1:
        findings.error(row.cell("Error factor"), "an error factor is 1 or more")
        return None
    low, high = (_bound(row, name, item_id, system, findings) for name in ("Low", "High"))
    if detail is None or ("Low" in given and not (low and high)):
        return None
    if low and high and low.relative == high.relative and low.value > high.value:
        findings.error(row.cell("Low"), "Low is above High")
        return None
    return Range(
        *(item_id, row.get("Input"), detail, row.cell(given[0])),
        *(row.get("Error factor"), low, high),
        source=row.get("Source", ""),
    )


def _detail(row: Row, item: Item, system: System, findings: Findings) -> str | None:
    text, name, cell = row.get("Detail"), row.get("Input"), row.cell("Detail")
    if text is None:
        return ""
    below = system.subtree(item)
    if name in (PART_RATE, *UNCERTAIN):
        rows = [part for holder in below for part in holder.parts]
        aliases = [(part.name, alias) for part in rows for alias in (part.reference, part.number)]
        where = f'the Parts sheet for "{item.id}"'
        named = Names(sorted({part.name for part in rows}), "part", where, findings)
        meant = {part_name for part_name, alias in aliases if key(alias) == key(text)}
        return meant.pop() if len(meant) == 1 and not named.known(text) else named.find(text, cell)
    if name == TRANSITION_RATE:
        arrows = (
            transition_name(diagram.states[arrow.source].name, diagram.states[arrow.target].name)
            for own in below
            if (diagram := system.redundancy.diagrams.get(own.id))
            for arrow in diagram.arrows
        )
        source, _, target = text.replace("->", ">").partition(">")
        names = Names(arrows, "transition", f'the Transitions sheet for "{item.id}"', findings)
        return names.find(transition_name(source.strip(), target.strip()), cell)
    findings.error(cell, f"only the inputs of a part and {TRANSITION_RATE} take a Detail")
    return None


def _bound(row: Row, name: str, item_id: str, system: System, findings: Findings) -> Bound | None:
    if (stated := row.get(name)) is None:
        return None
    column, cell = _INPUTS[row.get("Input")], row.cell(name)
    unit = _UNITS[column.kind]
    if stated.value == 0 and column.positive:
        findings.error(cell, f"{column.name} must be above 0")
    elif unit is Unit.FRACTION and stated.value > 1:
        findings.error(cell, f"{column.name} is a fraction from 0 to 1, not {stated.value:g}")
    elif stated.unit == "%":
        return Bound(stated.value, relative=unit is not Unit.FRACTION)
    elif unit is Unit.PER_HOUR:
        return _rate_bound(row, name, item_id, system, findings)
    elif stated.unit not in (None, unit):
        findings.error(cell, f"{column.name} cannot be stated in {stated.unit}")
    else:
        return Bound(stated.value)
    return None


def _rate_bound(
    row: Row, name: str, item_id: str, system: System, findings: Findings
) -> Bound | None:
    stated = row.get(name)
    has_unit = stated.unit or row.get("Rate unit") or system.setting(fields.RATE_UNIT) == "per hour"
    if row.get("Input") == TRANSITION_RATE and not has_unit:
        findings.error(row.cell(name), f'state the unit here, as in "{stated.value:g} per hour"')
        return None
    if (rate := rate_input(row, name, system.project, findings)) is None:
        return None
    own = system.items.get(item_id)
    best = own and own.inputs.get(row.get("Input"))
    in_calendar_time = bool(best and RATE_UNITS[best.unit or "per hour"].calendar)
    if RATE_UNITS[rate.unit or "per hour"].calendar != in_calendar_time:
        findings.error(
            rate.cell,
            "only one of the rate and its range is in calendar time: give both in one unit, or "
            "the range in percent",
        )
        return None
    return Bound(rate.value)
