"""The Items sheet: the tree of the system."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import filterfalse
from typing import Any

from xlrel.errors import Findings, InputError
from xlrel.model import fields
from xlrel.model.fields import FEASIBILITY_RATINGS, AllocationMethod, TimeBase
from xlrel.model.inputs import Field, Input
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import STRUCTURE, Structure
from xlrel.model.system import System
from xlrel.workbook.bom import columns as bom
from xlrel.workbook.rows import Row, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets import life
from xlrel.workbook.sheets.common import (
    OPERATING_TIME,
    RATE_UNIT,
    SOURCE,
    Names,
    row_inputs,
    unique_rows,
)

MAX_LEVELS = 100
_RESTORE_TIMES = (fields.MTTR, fields.RECOVERY_TIME)
_NOT_INPUTS = frozenset({"ID", "Name", "Parent", "Type", *bom.PLACING})
_PLAIN = _NOT_INPUTS | {fields.QUANTITY, fields.FAILURE_RATE}

DUTY_CYCLE = Column(
    fields.DUTY_CYCLE,
    Kind.FRACTION,
    "The fraction of calendar time in which the item is active. A calendar rate needs it.",
    positive=True,
)

ITEMS = Sheet(
    "Items",
    "The system as a tree. Give each item a row, with its parent or its indenture level.",
    (
        Column(
            "ID",
            Kind.ID,
            "A short, unique name, by which other rows refer to the item.",
            required=True,
            synonyms=("Item", "Item ID", "Identifier"),
            wordings=bom.ID_WORDINGS,
        ),
        Column(
            "Name",
            Kind.TEXT,
            "The name in the report.",
            synonyms=("Item name", "Nomenclature"),
            wordings=bom.NAME_WORDINGS,
        ),
        Column(
            "Parent",
            Kind.ID,
            "The ID of the item that holds this one. Blank for the root.",
            synonyms=("Parent ID", "Next higher assembly", "NHA"),
            wordings=bom.PARENT_WORDINGS,
            refers_to_item=True,
        ),
        Column(
            "Type",
            Kind.CHOICE,
            "Software is a CSCI. A Module is a part of a CSCI: it has a size and no rate. Blank: "
            "inferred from the item's other data.",
            synonyms=("Item type", "Kind"),
            choices={
                "Assembly": ("System", "Subsystem", "Assy", "Group", "Subassembly"),
                "Hardware": ("HW", "H/W", "HWCI", "LRU", "SRU", "Part", "Component"),
                "Software": ("SW", "S/W", "CSCI", "Firmware"),
                "Module": ("CSC", "CSU", "Software module"),
                "Other": (),
            },
        ),
        Column(
            fields.QUANTITY,
            Kind.COUNT,
            "How many units of the item one parent holds. Blank is 1.",
            synonyms=("Qty", "Count", "Copies"),
            wordings=bom.QUANTITY_WORDINGS,
            positive=True,
        ),
        Column(
            fields.FAILURE_RATE,
            Kind.RATE,
            "The rate of one unit, per operating or execution hour. Blank: it comes from MTBF, or "
            "from the Parts, Software or Failures sheet.",
            synonyms=("Rate", "Lambda", "λ", "FR"),
            wordings=bom.RATE_WORDINGS,
        ),
        replace(RATE_UNIT, blanks=bom.EACH),
        Column(
            fields.MTBF,
            Kind.HOURS,
            "The MTBF of one unit, in place of a failure rate.",
            synonyms=("MTTF",),
            wordings=bom.MTBF_WORDINGS,
            positive=True,
            unit="h",
        ),
        SOURCE,
        Column(
            fields.ALLOCATION,
            Kind.CHOICE,
            "How this item's goal is divided among its children. Blank is Equal. On a CSCI, Musa "
            "divides it among the modes.",
            synonyms=("Allocation method",),
            choices={
                AllocationMethod.EQUAL: ("Equal apportionment",),
                AllocationMethod.CRITICALITY: (),
                AllocationMethod.COMPLEXITY: (),
                AllocationMethod.ACHIEVABLE: (),
                AllocationMethod.PREDICTED: ("ARINC",),
                AllocationMethod.MUSA: ("Musa basic", "Least test"),
                AllocationMethod.MUSA_OKUMOTO: (),
                AllocationMethod.AGREE: (),
                AllocationMethod.FEASIBILITY: ("Feasibility of objectives",),
                AllocationMethod.MINIMUM_EFFORT: ("Minimization of effort",),
                AllocationMethod.CUT_SET: ("Cut sets",),
                AllocationMethod.LEAST_COST: ("Minimum cost",),
            },
        ),
        Column(
            fields.CRITICALITY,
            Kind.NUMBER,
            "For a parent that allocates by Criticality. The lower the number, the more critical "
            "the item and the lower its rate.",
            synonyms=("Criticality factor",),
            yields=True,
            is_aside=True,
            positive=True,
        ),
        Column(
            fields.COMPLEXITY,
            Kind.NUMBER,
            "For a parent that allocates by Complexity: the allocated rate is in proportion to "
            "this number. For AGREE: the number of modules.",
            yields=True,
            is_aside=True,
            positive=True,
        ),
        Column(
            fields.KNOWN,
            Kind.YES_NO,
            "Yes for an item whose rate is settled, such as a bought unit. Its allocation is then "
            "its own predicted rate, and the other items share what is left of the goal.",
        ),
        Column(
            STRUCTURE,
            Kind.CHOICE,
            "How the item's children combine; blank is Series. A standby or repair model combines "
            "the item's own units, as Quantity counts them. So do Parallel and K of N on an item "
            "without children.",
            choices={structure: structure.traits.synonyms for structure in Structure},
        ),
        Column(
            fields.REQUIRED,
            Kind.COUNT,
            "How many must work. Quantity 3 with Required 2 is two out of three units; blank "
            "means all. With the Structure K of N, it counts the item's children instead.",
            synonyms=("Number required", "Qty required"),
            positive=True,
        ),
        Column(
            fields.DIVERSE,
            Kind.YES_NO,
            "Yes: each redundant channel has its own, independently developed software. Otherwise "
            "all channels run the same CSCI, which fails in all at once.",
        ),
        Column(
            fields.ERROR_FACTOR,
            Kind.NUMBER,
            "The uncertainty of the rate: the 95th percentile over the median, of a lognormal "
            "whose mean is the rate.",
            synonyms=("EF",),
            positive=True,
        ),
        Column(
            fields.MTTR,
            Kind.HOURS,
            "Mean time to repair hardware. Items below inherit it.",
            synonyms=("Repair time", "Mean time to repair"),
            unit="h",
        ),
        Column(
            fields.RECOVERY_TIME,
            Kind.HOURS,
            "Mean time to restore service after a software failure. Items below inherit it.",
            synonyms=("MTSWR", "Time to recover"),
            unit="h",
        ),
        Column(
            fields.IMPORTANCE,
            Kind.FRACTION,
            "The probability that a failure of this item fails its parent's mission, as in AGREE: "
            "0.2 if one failure in five does. Blank is 1. It is not a rank, and basic MTBF counts "
            "every failure.",
            positive=True,
        ),
        Column(
            fields.DESIGN_GROWTH_FACTOR,
            Kind.NUMBER,
            "An allowance for what the design still lacks, such as 1.2. It multiplies a rate, or "
            "the size of software. Items below inherit it, unless known or measured.",
            positive=True,
        ),
        Column(
            fields.TIME_BASE,
            Kind.CHOICE,
            "The hours that the rate or MTBF counts. Blank is Exposure, also spelt Operating "
            "time: the item's own operating or execution hours. System: the system's operating "
            "hours. Calendar: all hours, by the item's Duty cycle.",
            choices={
                TimeBase.EXPOSURE: OPERATING_TIME,
                TimeBase.SYSTEM: ("System operating",),
                TimeBase.CALENDAR: (),
            },
        ),
        DUTY_CYCLE,
        *life.COLUMNS,
        *(
            Column(
                name,
                Kind.NUMBER,
                f"For a parent that allocates by Feasibility: {scale}.",
                yields=True,
                is_aside=True,
            )
            for name, scale in FEASIBILITY_RATINGS.items()
        ),
        *(bom.LEVEL, bom.WBS, bom.PART_NUMBER, bom.REFERENCE),
    ),
    synonyms=("Item list", "Equipment"),
    wordings=bom.SHEET_WORDINGS,
    is_list=True,
)


def read(tables: Tables, project: Mapping[str, Input], findings: Findings) -> dict[str, Item]:
    """The items in outline order. After an error they still form a tree, so reading can go on."""
    table = tables[ITEMS.name]
    rows = {row.get("ID"): row for row in unique_rows(table, "ID", findings)}
    if not rows:
        if not table.header:
            findings.error(None, "there is no sheet named Items: `xlrel new` makes a workbook")
        elif not table.rows:
            findings.error(
                table.header, "there is no item yet: enter the system, with one row for each item"
            )
    if all("Parent" in row.refused for row in rows.values()):
        findings.raise_errors()  # without a tree, all else that could be said is an echo
    parents = _parents(rows, findings)
    below: dict[str | None, list[str]] = {}
    for item_id, parent in parents.items():
        below.setdefault(parent, []).append(item_id)
    by_name = {kind.value: kind for kind in ItemType}
    types = {item_id: by_name[row.values.get("Type", "Other")] for item_id, row in rows.items()}
    modules = {item_id for item_id, kind in types.items() if kind is ItemType.MODULE}

    items: dict[str, Item] = {}
    programs: dict[str | None, str] = {}  # the nearest item of type Software, at or above each
    waiting = [(below[None][0], 0)]
    while waiting:
        item_id, depth = waiting.pop()
        row, own = rows[item_id], below.get(item_id, [])
        if depth == MAX_LEVELS:
            message = f"the tree is more than {MAX_LEVELS} levels deep, which is the limit"
            raise InputError(message, row.cell("Parent"))
        items[item_id] = item = Item(
            id=item_id,
            name=row.get("Name", item_id),
            type=types[item_id],
            cell=row.cell("ID"),
            parent=parents[item_id],
            depth=depth,
            children=tuple(filterfalse(modules.__contains__, own)) if own else (),
            modules=tuple(filter(modules.__contains__, own)) if own else (),
            inputs=row_inputs(row, project, findings, leave_out=_NOT_INPUTS),
        )
        if own:
            waiting += [(child, depth + 1) for child in reversed(own)]
        elif item.type is ItemType.HARDWARE and item.parent not in programs and _is_plain(row):
            continue
        if "Type" in row.values and (item.parent is None or "Type" in rows[item.parent].values):
            _check_place(item, items.get(item.parent or ""), row, findings)
        if program := item_id if item.type is ItemType.SOFTWARE else programs.get(item.parent):
            programs[item_id] = program
            _check_in_program(item, program, row, findings)
        _check_inputs(item, row, findings)
        _warn_of_idle_cells(item, row, project, findings)
    return items


def _is_plain(row: Row) -> bool:
    """Whether a leaf has only a quantity and a rate, as most have, and so nothing to check."""
    rate = row.values.get(fields.FAILURE_RATE)
    return row.values.keys() <= _PLAIN and (rate is None or rate.value > 0)


def _parents(rows: Mapping[str, Row], findings: Findings) -> dict[str, str | None]:
    """Each item's parent. An item whose parent is at fault is hung on the root."""
    titles = ((item_id, row.get("Name", item_id)) for item_id, row in rows.items())
    names = Names(rows, "parent", "the Items sheet", findings, titles)
    stated = {item_id: names.in_row(row, "Parent") for item_id, row in rows.items()}
    roots = [i for i, row in rows.items() if not row.get("Parent") and "Parent" not in row.refused]
    for extra in roots[1:]:
        findings.error(
            rows[extra].cell("Parent"),
            f'"{extra}" has no parent, but "{roots[0]}" is already the root: a workbook holds '
            "one system, so name a parent",
        )
    placed: set[str] = set()
    for start in rows:
        if stated[start] in placed:
            placed.add(start)
            continue
        path: dict[str, None] = {}
        step: str | None = start
        while step is not None and step not in placed and step not in path:
            path[step] = None
            step = stated[step]
        if step in path and step is not None:
            loop = [*list(path)[list(path).index(step) :], step]
            shown = loop if len(loop) <= 8 else [*loop[:4], "...", *loop[-3:]]
            findings.error(
                rows[step].cell("Parent"), f"the parents form a loop: {' > '.join(shown)}"
            )
            stated[step] = None
        placed.update(path)
    root = roots[0] if roots else next(i for i, parent in stated.items() if parent is None)
    return {i: None if i == root else parent or root for i, parent in stated.items()}


def _check_place(item: Item, parent: Item | None, row: Row, findings: Findings) -> None:
    is_module = item.type is ItemType.MODULE
    in_software = parent is not None and parent.type in (ItemType.SOFTWARE, ItemType.MODULE)
    if is_module and not in_software:
        findings.error(
            row.cell("Type"),
            f'"{item.id}" is a Module, which is a part of a CSCI, but its parent is not Software. '
            "A hardware module has the type Hardware",
        )
    elif (
        parent
        and in_software
        and not is_module
        and (parent.modules or parent.type is ItemType.MODULE)
    ):
        findings.error(
            row.cell("Type"),
            f'"{parent.id}" is made of modules, so "{item.id}" must be a Module too',
        )


def _check_in_program(item: Item, program: str, row: Row, findings: Findings) -> None:
    if item.is_leaf and row.get("Type") in (ItemType.ASSEMBLY, ItemType.OTHER):
        findings.error(
            row.cell("Type"),
            f'"{item.id}" is a part of the software "{program}", but as {item.type} it would not '
            "fail in all channels at once: give it the type Software or Module",
        )


_NOT_FOR_MODULES: tuple[Field[Any], ...] = (
    *(fields.FAILURE_RATE, fields.MTBF, fields.ALLOCATION, STRUCTURE, fields.REQUIRED),
    *(fields.IMPORTANCE, fields.ERROR_FACTOR, fields.DESIGN_GROWTH_FACTOR),
)


def _check_inputs(item: Item, row: Row, findings: Findings) -> None:
    rates = [*filter(item.has, (fields.FAILURE_RATE, fields.MTBF))]
    if item.type is ItemType.MODULE:
        unfit = [*filter(item.has, _NOT_FOR_MODULES)]
        for name in unfit + [fields.QUANTITY] * (item.quantity > 1):
            findings.error(
                row.cell(name),
                f"a module has a size and no rate (Notebook 6.3): give {name} to its CSCI",
            )
    elif rates and item.children:
        findings.error(
            row.cell(rates[0]),
            f'"{item.id}" takes its rate from its children. Clear this cell, or give the rate to '
            "a child of its own",
        )
    elif len(rates) == 2 and abs(float(item.filled(rates[0]) * item.filled(rates[1])) - 1) > 0.01:
        findings.error(
            row.cell(fields.MTBF),
            f"the MTBF is not the reciprocal of the rate in {row.cell(rates[0])}: keep one",
        )
    elif item.value(fields.FAILURE_RATE) == 0 and not item.fails_at_rest:
        findings.warn(row.cell(fields.FAILURE_RATE), f'"{item.id}" has a rate of 0: it never fails')
    if item.value(fields.ERROR_FACTOR, 1) < 1:
        findings.error(
            row.cell(fields.ERROR_FACTOR),
            "an error factor is 1 or more: write 3 if the rate could be three times as high",
        )
    if item.value(fields.DESIGN_GROWTH_FACTOR, 1) < 1:
        findings.error(
            row.cell(fields.DESIGN_GROWTH_FACTOR),
            "a design growth factor is 1 or more: write 1.2 for an allowance of 20%",
        )
    for name in FEASIBILITY_RATINGS:
        if not 1 <= item.value(name, 1) <= 10:
            findings.error(row.cell(name), "a rating is from 1 to 10")


def _warn_of_idle_cells(
    item: Item, row: Row, project: Mapping[str, Input], findings: Findings
) -> None:
    """A filled cell that changes no figure must not seem to count."""
    idle: dict[str, str] = {}
    if item.type is ItemType.MODULE:
        names = (
            fields.KNOWN,
            fields.DIVERSE,
            fields.MTTR,
            fields.RECOVERY_TIME,
            fields.CRITICALITY,
            fields.COMPLEXITY,
        )
        idle = {name: "a module has only a size" for name in names if row.get(name)}
    elif item.type is ItemType.SOFTWARE and item.has(fields.MTTR):
        idle[fields.MTTR] = "software is restored in its Recovery time"
    elif item.is_leaf and item.type is not ItemType.SOFTWARE and item.has(fields.RECOVERY_TIME):
        idle[fields.RECOVERY_TIME] = "it is for software, and this item is restored in its MTTR"
    if all(
        name not in row.values and name not in row.refused
        for name in (fields.FAILURE_RATE, fields.MTBF, fields.DORMANT_RATE)
    ):
        of_project = project.get(fields.RATE_UNIT)
        usual: dict[str, str | None] = {
            fields.TIME_BASE: TimeBase.EXPOSURE,
            fields.RATE_UNIT: of_project and of_project.value,
        }
        if item.children:
            usual[fields.DUTY_CYCLE] = None
        for name, value in usual.items():
            if row.get(name) not in (None, value) and (value or name != fields.RATE_UNIT):
                idle[name] = (
                    "it applies only to a rate in this row, and the items below do not inherit it"
                )
    for name, why in idle.items():
        message = f'{name} plays no part for "{item.id}": {why}'
        if item.children and name in (fields.TIME_BASE, fields.RATE_UNIT, fields.DUTY_CYCLE):
            findings.doubt(row.cell(name), f"{message}. Move it to the rows it is for", item.id)
        elif item.is_leaf and name in _RESTORE_TIMES and not item.has(item.restore_input):
            meant: dict[tuple[str, str], Any] = {(item.id, item.restore_input): row.get(name)}
            reading = partial(System.with_values, changes=meant)
            findings.doubt(row.cell(name), message, item.id, reading=reading, case="With this time")
        else:
            findings.warn(row.cell(name), message)
