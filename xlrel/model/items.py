"""One item of the system: a row of the Items sheet, with what other sheets say of it."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from xlrel.core.checks import Real
from xlrel.errors import Cell
from xlrel.model import fields
from xlrel.model.cached import cached
from xlrel.model.fields import AllocationMethod, Workload
from xlrel.model.inputs import Field, HasInputs, Input
from xlrel.model.parts import Part
from xlrel.model.structures import STRUCTURE, Family, Structure, StructureTraits

_OF_REDUNDANCY = frozenset((STRUCTURE, fields.REQUIRED, fields.WORKLOAD))


class ItemType(StrEnum):
    ASSEMBLY = "Assembly"
    HARDWARE = "Hardware"
    SOFTWARE = "Software"
    MODULE = "Module"
    OTHER = "Other"


@dataclass(frozen=True)
class Item(HasInputs):
    """``inputs`` holds the filled cells of the item's rows, by column name.

    ``children`` leaves out modules, so a CSCI made of modules is a leaf.
    """

    id: str
    name: str
    type: ItemType
    cell: Cell
    parent: str | None = None
    depth: int = 0
    children: tuple[str, ...] = ()
    modules: tuple[str, ...] = ()
    inputs: Mapping[str, Input] = field(default_factory=dict)
    utilization: tuple[float, ...] = ()  # one a mode, its own or inherited
    utilization_cell: Cell | None = None
    severity: Mapping[str, Input] = field(default_factory=dict)  # share of its failures by class
    parts: tuple[Part, ...] = ()
    # Its rows of Conditions: by the name of a phase, or "" for all of them, and then by column.
    conditions: Mapping[str, Mapping[str, Input]] = field(default_factory=dict)
    needs: tuple[int, ...] = ()  # one a phase, where Conditions gives Required. See ``with_needs``

    def with_utilization(self, shares: tuple[float, ...], cell: Cell | None) -> Item:
        """As ``replace``, which is too slow for every item. No cached property rests on these."""
        changed = object.__new__(Item)
        vars(changed).update(vars(self), utilization=shares, utilization_cell=cell)
        return changed

    def cell_of(self, name: Field[Any]) -> Cell:
        """The cell of an input, or of the item's ID where that input is blank."""
        return (self.has(name) and self.inputs[name].cell) or self.cell

    @cached
    def memo(self) -> dict[Hashable, Any]:
        """For what follows from this item alone, and so holds in every system that shares it."""
        return {}

    @cached
    def is_leaf(self) -> bool:
        """Whether the item has a failure rate of its own."""
        return not self.children and self.type is not ItemType.MODULE

    @property
    def redundancy_cell(self) -> Cell:
        """The cell that makes the item redundant."""
        return self.cell_of(STRUCTURE if self.structure else fields.REQUIRED)

    @property
    def restore_input(self) -> Field[Real]:
        """Software is recovered, not repaired. Notebook 5.2."""
        return fields.RECOVERY_TIME if self.type is ItemType.SOFTWARE else fields.MTTR

    @property
    def rate_input(self) -> Field[Real] | None:
        """The input that states the item's rate, if one does."""
        if self.has(fields.FAILURE_RATE):
            return fields.FAILURE_RATE
        return fields.MTBF if self.has(fields.MTBF) else None

    @property
    def fails_at_rest(self) -> bool:
        """Whether it can fail without being active."""
        return self.has(fields.DORMANT_RATE) or self.has(fields.FAILURE_PROBABILITY)

    @property
    def allocation(self) -> AllocationMethod:
        return self.value(fields.ALLOCATION, AllocationMethod.EQUAL)

    @cached
    def quantity(self) -> int:
        return self.value(fields.QUANTITY, 1)

    @cached
    def structure(self) -> Structure | None:
        """As stated. It acts on the copies if ``structure_is_of_copies``, else on the children."""
        return self.value(STRUCTURE)

    @cached
    def traits(self) -> StructureTraits:
        return (self.structure or Structure.SERIES).traits

    @cached
    def family(self) -> Family:
        if self.traits.has_idle_spares and self.quantity == 1 and len(self.children) > 1:
            return Family.STANDBY_UNITS
        return self.traits.family

    @property
    def has_chain_of_children(self) -> bool:
        """Whether the children's hazards are the rates of a chain, and not events."""
        return self.family in (Family.STATE_DIAGRAM, Family.STANDBY_UNITS)

    @cached
    def structure_is_of_copies(self) -> bool:
        return self.has_state_model or (self.family is Family.VOTE and not self.children)

    @cached
    def children_in_series(self) -> bool:
        return self.structure is None or self.family is Family.SERIES or self.structure_is_of_copies

    @cached
    def needs_copies(self) -> bool:
        """Whether ``Required`` counts the item's copies."""
        return self.structure is None or self.structure_is_of_copies

    @cached
    def usual_need(self) -> int:
        """Of its copies or children, in a phase of which Conditions says nothing."""
        return self.value(fields.REQUIRED, 1 if self.structure else self.quantity)

    @cached
    def most_needed(self) -> int:
        return (self.needs and max(self.needs)) or self.usual_need

    @cached
    def fewest_needed(self) -> int:
        """In a phase that needs it at all."""
        return min(filter(None, self.needs)) if any(self.needs) else self.usual_need

    @cached
    def copies_required(self) -> int:
        """How many of the item's copies must work, in the phase that needs most."""
        return self.most_needed if self.needs_copies else self.quantity

    @cached
    def may_be_redundant(self) -> bool:
        """Most items say nothing of redundancy, which settles all that follows at once."""
        return bool(self.needs) or not _OF_REDUNDANCY.isdisjoint(self.inputs)

    @cached
    def has_spare_copies(self) -> bool:
        has_copies = self.may_be_redundant and self.quantity > 1
        return has_copies and self.needs_copies and self.fewest_needed < self.quantity

    @cached
    def has_state_model(self) -> bool:
        return self.structure is not None and self.family is Family.STATE_MODEL

    @cached
    def shares_software(self) -> bool:
        """Whether a program in the copies fails in all of them at once."""
        if self.quantity == 1 or not self.may_be_redundant:
            return False
        is_voted = self.value(fields.WORKLOAD) is Workload.SAME
        return (self.has_spare_copies or is_voted) and not self.has_state_model

    @cached
    def workloads(self) -> int:
        """How often a program that is the same in every copy counts in the row."""
        is_redundant = self.quantity > 1 and (self.has_spare_copies or self.shares_software)
        if not is_redundant or self.traits.is_covered_pair:
            return self.quantity
        return self.copies_required if self.value(fields.WORKLOAD) is Workload.SHARED else 1

    @cached
    def is_series(self) -> bool:
        """Whether the row is the sum of its children, times its quantity."""
        if not self.may_be_redundant or (self.quantity == 1 and self.structure is None):
            return True
        return self.children_in_series and not (self.shares_software or self.has_state_model)

    @property
    def adds_up(self) -> bool:
        """Whether the parent sees that sum."""
        return self.is_series and not self.has(fields.IMPORTANCE)

    def condition(self, name: Field[Any], phase: str) -> Input | None:
        """From its own row of Conditions for the phase, or else from that for all phases."""
        rows = (self.conditions.get(which, {}) for which in (phase, ""))
        return next((row[name] for row in rows if name in row), None)

    def with_needs(self, phases: Sequence[str]) -> Item:
        """With ``needs`` as its conditions give them for the phases named."""
        stated = [self.condition(fields.REQUIRED, phase) for phase in phases]
        needs = tuple(need.value if need else self.usual_need for need in stated)
        return replace(self, needs=needs if any(stated) else ())
