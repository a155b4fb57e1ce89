"""Checks that each item's structure has what it needs, and that no filled cell is ignored."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from xlrel.core.markov import MAX_STATES
from xlrel.errors import Findings
from xlrel.model import fields
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import (
    COINCIDENT_SHARE,
    HARDWARE_COVERAGES,
    ROLE,
    SOFTWARE_COVERAGES,
    STRUCTURE,
    Count,
    Family,
    RequiredCell,
    Role,
    Structure,
)
from xlrel.model.system import System
from xlrel.workbook.sheets.common import with_items

MAX_SPARES = (MAX_STATES - 3) // 2  # software doubles the states

_USED_BY = {
    name: [user for user in Structure if name in user.traits.inputs]
    for structure in Structure
    for name in structure.traits.inputs
}
_CHECKED = frozenset(
    {STRUCTURE, ROLE, fields.REQUIRED, fields.DIVERSE, fields.LOWEST_RATE, *_USED_BY}
)


def check_structures(system: System, findings: Findings) -> None:
    # A cell that was refused reads as blank. What would follow from the blank is not reported.
    faulty_rows = {(e.cell.sheet, e.cell.row) for e in findings.errors if e.cell}

    def is_sound(item: Item) -> bool:
        cells = (item.cell, *(stated.cell for stated in item.inputs.values() if stated.cell))
        return not any((cell.sheet, cell.row) in faulty_rows for cell in cells)

    for item in system.items.values():
        if _CHECKED.isdisjoint(item.inputs) or not is_sound(item):
            continue
        _check_parameters(item, findings)
        _check_diverse(system, item, findings)
        parent = system.items.get(item.parent or "")
        if item.has(ROLE) and (parent is None or is_sound(parent)):
            _check_own_role(item, parent, findings)
        if item.structure is None or item.structure_is_of_copies:
            _check_copies(item, findings)
        else:
            _check_children(system, item, findings)
        if item.has_state_model or item.family is Family.STANDBY_UNITS:
            _check_unit(system, item, findings)


def _check_parameters(item: Item, findings: Findings) -> None:
    for name in sorted(filter(item.has, _USED_BY)):
        if name is COINCIDENT_SHARE and item.needs_copies:
            if not item.has_spare_copies:
                message = f'a beta factor needs redundancy, and "{item.id}" has no spare unit'
                findings.error(item.cell_of(name), message)
        elif item.structure not in _USED_BY[name]:
            findings.error(
                item.cell_of(name),
                f'{name} belongs to the Structure {_either(_USED_BY[name])}, which "{item.id}" '
                "does not have",
            )
    if item.value(fields.LOWEST_RATE, 0) > item.value(fields.HIGHEST_RATE, float("inf")):
        findings.error(
            item.cell_of(fields.LOWEST_RATE), "the lowest rate is above the highest rate"
        )


def _check_diverse(system: System, item: Item, findings: Findings) -> None:
    if not item.value(fields.DIVERSE):
        return
    lineage = system.lineage(item)
    levels = [above.id for above in lineage if above.shares_software]
    branching = next((n for n, above in enumerate(lineage) if _has_versions(above)), len(lineage))
    outer = next((above for above in lineage[branching:] if above.shares_software), None)
    as_common = _other_reading(item, "With the same CSCI in every channel", {fields.DIVERSE: False})
    if len(levels) > 1:
        findings.doubt(
            item.cell_of(fields.DIVERSE),
            f'"{item.id}" is diverse within the channels of both "{levels[0]}" and "{levels[1]}", '
            "so every channel at both levels is taken to have a CSCI of its own",
            item.id,
            **as_common,
        )
    elif outer:
        findings.doubt(
            item.cell_of(fields.DIVERSE),
            f'Diverse gives each channel of "{outer.id}" its own CSCI in "{item.id}". The '
            f'children of "{lineage[branching].id}" are independent without it: if every channel '
            "holds the same versions, clear this cell",
            item.id,
            **as_common,
        )


def _has_versions(item: Item) -> bool:
    return not item.needs_copies and COINCIDENT_SHARE in item.traits.inputs


def _check_own_role(item: Item, parent: Item | None, findings: Findings) -> None:
    role = item.filled(ROLE)
    if parent is None or role not in parent.traits.roles:
        fitting = [structure for structure in Structure if role in structure.traits.roles]
        findings.error(
            item.cell_of(ROLE),
            f"{role} is a role under the Structure {_either(fitting)}, which the parent of "
            f'"{item.id}" does not have',
        )


def _check_copies(item: Item, findings: Findings) -> None:
    structure, quantity = item.structure, item.quantity
    if item.traits.is_covered_pair and (quantity, item.copies_required) != (2, 1):
        findings.error(
            item.cell_of(fields.REQUIRED if quantity == 2 else fields.QUANTITY),
            f"{structure} is one of two units: give Quantity 2 and leave Required blank. For "
            "other numbers use K of N with repair, or a State diagram",
        )
    elif structure and quantity == 1:
        findings.error(
            item.cell_of(STRUCTURE),
            f'{structure} acts on the units of "{item.id}", and it has one: give a Quantity',
        )
    else:
        _check_required(item, quantity, "units", findings)
    spares = quantity - item.fewest_needed
    if item.has_state_model and spares > MAX_SPARES:
        findings.error(
            item.cell_of(fields.QUANTITY),
            f"{structure} takes at most {MAX_SPARES} spares, not {spares}",
        )


def _check_required(item: Item, count: int, what: str, findings: Findings) -> None:
    required, cell = item.value(fields.REQUIRED), item.cell_of(fields.REQUIRED)
    if required is None:
        if item.traits.required is RequiredCell.NEEDED:
            findings.error(
                item.cell_of(STRUCTURE),
                f"{item.structure} needs Required: how many of the {count} {what} must work",
            )
    elif required > count:
        hint = ". To count its children, give the Structure K of N"
        findings.error(
            cell,
            f'Required is {required}, but the number of {what} of "{item.id}" is {count}'
            + hint * (item.structure is None and len(item.children) > 1),
        )
    elif item.traits.required is RequiredCell.ONE and required != 1:
        findings.error(cell, f"{item.structure} needs one to work: for {required}, write K of N")
    elif item.structure is None and count == 1 and len(item.children) > 1:
        findings.doubt(
            cell,
            f'without a Structure, Required counts units, so the children of "{item.id}" are in '
            "series. To count them, give the Structure K of N",
            item.id,
            **_other_reading(item, "As one of its children", {STRUCTURE: Structure.K_OF_N}),
        )


def _check_children(system: System, item: Item, findings: Findings) -> None:
    structure, children = item.structure, system.children(item)
    if item.family is Family.VOTE:
        if len(children) == 1:
            findings.error(
                item.cell_of(STRUCTURE),
                f'{structure} combines child rows, and "{item.id}" has only one. For identical '
                "units, clear the Structure and give Quantity and Required in one row",
            )
            return
        _check_required(item, len(children), "children", findings)
        _check_branches(system, item, children, findings)
        _doubt_parts_or_channels(item, children, findings)
    elif item.family is Family.STANDBY_UNITS:
        _check_standby_units(item, children, findings)
    elif item.has(fields.REQUIRED) and item.traits.required is RequiredCell.UNUSED:
        findings.error(
            item.cell_of(fields.REQUIRED),
            f"Required plays no part under {structure}. It counts units only where the Structure "
            "is blank" + ", so put an assembly around this item" * (structure != Structure.SERIES),
        )
    if item.family is Family.ROLES:
        _check_roles(item, children, findings)
        _check_branches(system, item, children, findings)


def _check_standby_units(item: Item, children: list[Item], findings: Findings) -> None:
    """With one copy, the children are the units. They may instead be the parts of one unit."""
    cell, types = item.cell_of(STRUCTURE), {child.type for child in children}
    if {ItemType.HARDWARE, ItemType.SOFTWARE} <= types:
        findings.error(
            cell,
            f'{item.structure} would make the hardware and the software of "{item.id}" spares for '
            "one another. For like units give a Quantity; for unlike ones, an assembly each",
        )
    _check_required(item, len(children), "children", findings)


def _doubt_parts_or_channels(item: Item, children: list[Item], findings: Findings) -> None:
    """A vote on an assembly with a Quantity counts its parts, and may be meant of its copies."""
    required, count = item.value(fields.REQUIRED, 1), item.quantity
    if count == 1 or required > count:
        return
    if {ItemType.HARDWARE, ItemType.SOFTWARE} <= {child.type for child in children}:
        spares = f'makes the hardware and the software of "{item.id}" spares for one another'
    else:
        spares = f'needs {required} of the {len(children)} children of "{item.id}"'
    findings.doubt(
        item.cell_of(STRUCTURE),
        f"{item.structure} {spares}, and all its {count} units are needed. For redundant units, "
        "clear the Structure and give Required. If the children are meant, give the Quantity to "
        "an assembly around this one",
        item.id,
        **_other_reading(
            item, f"As {required} of {count} units", {STRUCTURE: None, fields.REQUIRED: required}
        ),
    )


def _check_roles(item: Item, children: list[Item], findings: Findings) -> None:
    structure, cell, traits = item.structure, item.cell_of(STRUCTURE), item.traits
    roles = traits.roles
    for child in children:
        if not child.has(ROLE):
            findings.error(
                child.cell,
                f'"{child.id}" needs a Role on the Redundancy sheet, because "{item.id}" is '
                f"{structure}: {_either(roles)}",
            )
    if any(child.value(ROLE) not in roles for child in children):
        return
    counts = Counter(child.value(ROLE) for child in children)
    versions = counts[Role.VERSION]
    allowed = {
        Count.ONE: {1},
        Count.AT_MOST_ONE: {0, 1},
        Count.ONE_OR_ONE_A_SET: {1, versions // traits.set_size or 1},
        Count.SETS: {versions},
    }
    for role, count in roles.items():
        if counts[role] not in (wanted := sorted(allowed[count])):
            findings.error(
                cell,
                f"{structure} needs {_either(wanted)} with the role {role} among the children of "
                f'"{item.id}", not {counts[role]}',
            )
    if Role.VERSION in roles:
        in_pairs = traits.set_size == 2
        if versions < 2 or versions % traits.set_size:
            findings.error(
                cell,
                f"{structure} needs {'pairs of children' if in_pairs else 'two or more children'} "
                f'with the role Version, and "{item.id}" has {versions}',
            )
        elif traits.required is not RequiredCell.UNUSED:
            _check_required(item, versions, "versions", findings)


def _check_branches(system: System, item: Item, children: list[Item], findings: Findings) -> None:
    """Warn where redundant children may not be the independent blocks that they are taken for."""
    _check_idle_branches(system, item, children, findings)
    branch_of_name: dict[str, tuple[Item, Item]] = {}
    for child in children:
        if child.quantity > 1 and not child.has(fields.REQUIRED) and child.structure is None:
            findings.doubt(
                child.cell_of(fields.QUANTITY),
                f'"{child.id}" is one block of "{item.id}" that needs all its {child.quantity} '
                "units. If that is meant, say so in Required; if not, give each unit a row",
                child.id,
                **_other_reading(child, "If one of them is enough", {fields.REQUIRED: 1}),
            )
        for leaf in system.subtree(child):
            if leaf.id in system.common_software:
                branch, first = branch_of_name.setdefault(leaf.name.casefold(), (child, leaf))
                if branch is not child:
                    findings.doubt(
                        leaf.cell,
                        f'"{leaf.id}" has the name of "{first.id}", but two rows are two CSCIs '
                        "that fail independently. Give one CSCI one row, or mark it Diverse",
                        leaf.id,
                        flatters=True,
                        of_redundancy=True,
                    )


def _check_idle_branches(
    system: System, item: Item, children: list[Item], findings: Findings
) -> None:
    """What is not active cannot fail, so it would be too good a spare for what is."""
    mission = system.mission
    modes = [n for n, hours in enumerate(mission.mode_hours) if hours > 0]
    active = {
        child.id: np.max([leaf.utilization for leaf in system.leaves_under(child)], axis=0)
        for child in children
        if child.value(ROLE) not in (Role.VOTER, Role.TEST, Role.COMPARATOR)
    }
    busiest = np.max([*active.values()], axis=0) if active else np.zeros(len(mission.modes))
    for child_id, shares in active.items():
        child = system.items[child_id]
        leaves = system.leaves_under(child)
        # Software in a role runs for as long as it needs. Hardware that takes over runs full time.
        is_spare = item.family is Family.VOTE and all(
            i.type is not ItemType.SOFTWARE for i in leaves
        )
        less = [n for n in modes if shares[n] < busiest[n] and (is_spare or not shares[n])]
        if not less:
            continue
        mode = mission.modes[less[0]]
        if shares[less[0]] or any(leaf.fails_at_rest for leaf in leaves):
            state = (
                f'is less active than its partners in mode "{mode}", and is taken to stay so in '
                f'"{item.id}" after one has failed'
            )
        else:
            state = (
                f'is not active in mode "{mode}", so there it is taken as a spare in "{item.id}" '
                "that cannot fail"
            )
        findings.doubt(
            child.utilization_cell or child.cell,
            f'"{child_id}" {state}. If it has to run when another has failed, give it the same '
            "utilization, or use Cold standby",
            child_id,
            reading=partial(
                _as_busy, leaves=[leaf.id for leaf in leaves], shares=tuple(busiest.tolist())
            ),
            case="As active as its partners",
            flatters=True,
            of_redundancy=True,
        )


def _as_busy(system: System, leaves: list[str], shares: tuple[float, ...]) -> System:
    return with_items(system, (replace(system.items[leaf], utilization=shares) for leaf in leaves))


def _check_unit(system: System, item: Item, findings: Findings) -> None:
    """What a state model asks of the leaves of one copy."""
    structure, cell = item.structure, item.cell_of(STRUCTURE)
    leaves = system.leaves_under(item)
    software = {leaf.id for leaf in leaves if leaf.type is ItemType.SOFTWARE}
    for leaf in leaves:
        restore = system.restore_time(leaf)
        if restore and restore.value == 0:
            findings.error(restore.cell, f'the {structure} of "{item.id}" needs a time above 0')
    if item.traits.is_covered_pair:
        held = {HARDWARE_COVERAGES: len(software) < len(leaves), SOFTWARE_COVERAGES: software}
        for (names, present), kind in zip(held.items(), ("hardware", "software"), strict=True):
            blank = [name for name in names if not item.has(name)]
            if present and blank:
                findings.error(
                    cell,
                    f'{structure} needs {", ".join(blank)} of "{item.id}" on the Redundancy sheet',
                )
            elif not present and item.has(names[0]):
                findings.warn(
                    item.cell_of(names[0]), f'"{item.id}" holds no {kind}, so this plays no part'
                )
    elif item.has_state_model and (diverse := sorted(software - system.common_software)):
        findings.error(
            cell,
            f'{structure} takes a CSCI as the same in every channel, and "{diverse[0]}" is marked '
            "Diverse: mark it No, or use Hot standby or a State diagram",
        )


def _other_reading(item: Item, case: str, values: Mapping[str, object]) -> dict[str, Any]:
    changes = {(item.id, name): value for name, value in values.items()}
    return {"reading": partial(System.with_values, changes=changes), "case": case}


def _either(choices: Iterable[object]) -> str:
    *others, last = map(str, choices)
    return f"{', '.join(others)} or {last}" if others else last
