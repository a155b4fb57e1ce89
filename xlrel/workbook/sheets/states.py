"""The States and Transitions sheets: the user's own state diagrams."""

from __future__ import annotations

from xlrel.core.markov import MAX_STATES, State, unreachable
from xlrel.errors import Findings
from xlrel.model import fields
from xlrel.model.inputs import Input
from xlrel.model.items import Item
from xlrel.model.redundancy import Arrow, Diagram
from xlrel.model.structures import STRUCTURE, Structure
from xlrel.model.system import System
from xlrel.workbook.rows import Row, Table, Tables
from xlrel.workbook.schema import Column, Kind, Sheet
from xlrel.workbook.sheets.common import ITEM, RATE_UNIT, Names, rate_input, unique_rows

STATES = Sheet(
    "States",
    "The states of each item whose Structure is State diagram. The item starts in its first.",
    (
        ITEM,
        Column("State", Kind.ID, "A short name for the state.", required=True),
        Column(
            "Up",
            Kind.YES_NO,
            "Yes: the item gives its service in this state.",
            required=True,
            synonyms=("Working", "Success"),
        ),
        Column("Description", Kind.TEXT, "What the state means. The report prints it."),
    ),
)

_RATE_COLUMNS = ("Failure of", "Mean time", "Rate")

TRANSITIONS = Sheet(
    "Transitions",
    "The arrows of each state diagram. Give each one of Failure of, Mean time and Rate.",
    (
        ITEM,
        Column("From", Kind.ID, "The state that is left.", required=True),
        Column("To", Kind.ID, "The state that is entered.", required=True),
        Column(
            "Failure of",
            Kind.ID,
            "A child of the item. The transition has the failure rate of one unit of that child, "
            "so that prediction and allocation reach the diagram.",
            refers_to_item=True,
        ),
        Column(
            "Mean time",
            Kind.HOURS,
            "The mean time to the transition, as of a repair or a restart.",
            positive=True,
            unit="h",
        ),
        Column(
            "Rate", Kind.RATE, "A fixed rate. State its unit, as in 0.5 per hour.", positive=True
        ),
        RATE_UNIT,
        Column(
            "Factor",
            Kind.NUMBER,
            "Multiplies the rate: the number of units that run, times any coverage. Blank is 1.",
        ),
    ),
)


def read(tables: Tables, system: System, findings: Findings) -> dict[str, Diagram]:
    states = _by_item(tables[STATES.name], system, findings)
    transitions = _by_item(tables[TRANSITIONS.name], system, findings)
    diagrams = {}
    for item in system.items_with(STRUCTURE):
        if item.structure is not Structure.STATE_DIAGRAM:
            continue
        cell = item.cell_of(STRUCTURE)
        if not item.children:
            findings.error(
                cell,
                f'a State diagram takes its failure rates from children: give "{item.id}" one for '
                "each kind of unit, and name it under Failure of on the Transitions sheet",
            )
        elif item.id not in states or item.id not in transitions:
            sheet = TRANSITIONS if item.id in states else STATES
            findings.error(cell, f'"{item.id}" has no rows on the {sheet.name} sheet')
        elif diagram := _diagram(system, item, states[item.id], transitions[item.id], findings):
            diagrams[item.id] = diagram
    return diagrams


def _by_item(table: Table, system: System, findings: Findings) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {}
    if table.rows:
        names = Names.of_items(system, findings)
        for row in table:
            if item_id := names.in_row(row, "Item"):
                rows.setdefault(item_id, []).append(row)
    for item_id, own in rows.items():
        if system.items[item_id].structure is not Structure.STATE_DIAGRAM:
            findings.error(
                own[0].cell("Item"), f'the Structure of "{item_id}" is not State diagram'
            )
    return rows


def _diagram(
    system: System, item: Item, state_rows: list[Row], arrow_rows: list[Row], findings: Findings
) -> Diagram | None:
    rows = list(unique_rows(Table(rows=state_rows), "State", findings))
    if len(rows) > MAX_STATES:
        findings.error(rows[MAX_STATES].cell("State"), f"a diagram has at most {MAX_STATES} states")
        return None
    states = tuple(State(r.get("State"), r.get("Up"), r.get("Description", "")) for r in rows)
    positions = {state.name: position for position, state in enumerate(states)}
    state_names = Names(positions, "state", f'the States sheet for "{item.id}"', findings)
    children = Names(item.children, "child", f'the Items sheet under "{item.id}"', findings)
    arrows = []
    for row in arrow_rows:
        source, target = state_names.in_row(row, "From"), state_names.in_row(row, "To")
        child, rate = children.in_row(row, "Failure of"), _fixed_rate(system, row, findings)
        if source and source == target:
            findings.error(row.cell("To"), "a transition must lead to another state")
        elif source and target and (child or rate):
            factor, cell = row.get("Factor", 1.0), row.cell("From")
            arrows.append(Arrow(positions[source], positions[target], child, rate, factor, cell))
    if len(arrows) < len(arrow_rows) or not rows or any(state.up is None for state in states):
        return None
    diagram = Diagram(states, tuple(arrows))
    _check_diagram(system, item, diagram, rows, findings)
    return diagram


def _fixed_rate(system: System, row: Row, findings: Findings) -> Input | None:
    given = [name for name in _RATE_COLUMNS if name in row.values or name in row.refused]
    if len(given) != 1:
        cell = row.cell(given[1] if given else "Failure of")
        findings.error(cell, "a transition needs exactly one of Failure of, Mean time and Rate")
    if hours := row.get("Mean time"):
        return Input(1 / hours, row.cell("Mean time"))
    if (rate := row.get("Rate")) is None:
        return None
    # The project's unit is for failure rates: a repair rate of 0.5 must not be read as 0.5 FPMH.
    if not (rate.unit or row.get("Rate unit") or system.setting(fields.RATE_UNIT) == "per hour"):
        findings.error(row.cell("Rate"), f'state the unit here, as in "{rate.value:g} per hour"')
        return None
    return rate_input(row, "Rate", system.project, findings)


def _check_diagram(
    system: System, item: Item, diagram: Diagram, rows: list[Row], findings: Findings
) -> None:
    if not diagram.states[0].up:
        findings.error(rows[0].cell("Up"), "the item starts in its first state, so that must be up")
    elif all(state.up for state in diagram.states):
        findings.error(rows[-1].cell("Up"), f'no state of "{item.id}" is down, so it cannot fail')
    cut_off = unreachable(len(diagram.states), (arrow[:2] for arrow in diagram.arrows))
    left, first = {arrow.source for arrow in diagram.arrows}, diagram.states[0].name
    for position, state in enumerate(diagram.states):
        cell = rows[position].cell("State")
        if position in cut_off:
            findings.error(
                cell, f'state "{state.name}" cannot be reached from the first, "{first}"'
            )
        elif state.up and position not in left:
            message = f'no transition leaves the up state "{state.name}": it never fails'
            findings.doubt(cell, message, item.id, flatters=True, of_redundancy=True)
    firsts: dict[tuple[object, ...], Arrow] = {}
    for arrow in diagram.arrows:
        twin = firsts.setdefault((*arrow[:3], arrow.rate and arrow.rate.value, arrow.factor), arrow)
        if twin is not arrow:
            message = f"this transition repeats {twin.cell}, so their rates add up"
            findings.doubt(arrow.cell, message, item.id, of_redundancy=True)
        if arrow.source == 0 and arrow.rate and arrow.factor:
            findings.doubt(
                arrow.cell,
                "a fixed rate out of the first state is in no basic failure rate or MTBF, and "
                f'gets no allocation. If it is a failure, make it a child of "{item.id}" and name '
                "that under Failure of",
                item.id,
                flatters=True,
                of_basic_model=True,
            )
    used = {arrow.child for arrow in diagram.arrows}
    for child in system.children(item):
        if child.id not in used:
            findings.error(
                child.cell,
                f'no transition of "{item.id}" names "{child.id}" under Failure of, so its '
                "failures would not count",
            )
