"""The one system that a workbook describes."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, TypeVar, cast, overload

from xlrel.core import combination
from xlrel.core.checks import Real
from xlrel.core.transients import Duration
from xlrel.errors import Cell, Doubt, Problem
from xlrel.model import fields
from xlrel.model.demonstration import Demonstration
from xlrel.model.document import Document
from xlrel.model.faults import Faults
from xlrel.model.growth import Growth
from xlrel.model.inputs import DECLARED, Field, Input, Unit
from xlrel.model.items import Item, ItemType
from xlrel.model.parts import DeratingLimits
from xlrel.model.profile import Use
from xlrel.model.ranges import Ranges
from xlrel.model.redundancy import Redundancy
from xlrel.model.structures import ROLE, ByRole, Role

_Value = TypeVar("_Value")
_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Phase:
    name: str
    hours: float
    fractions: tuple[float, ...]  # one a mode; they sum to 1
    cell: Cell | None


@dataclass(frozen=True)
class Mission:
    modes: tuple[str, ...]
    phases: tuple[Phase, ...]

    @cached_property
    def hours(self) -> float:
        return sum(phase.hours for phase in self.phases)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Of the phases. Several may share one."""
        return tuple(phase.name for phase in self.phases)

    @cached_property
    def mode_hours(self) -> tuple[float, ...]:
        hours = [phase.hours for phase in self.phases]
        fractions = [phase.fractions for phase in self.phases]
        return tuple(combination.mode_hours(hours, fractions).tolist())


class Measure(StrEnum):
    RELIABILITY = "Reliability"
    FAILURE_RATE = "Failure rate"
    MTBF = "MTBF"
    MTBCF = "MTBCF"
    AVAILABILITY = "Availability"
    OPERATIONAL_AVAILABILITY = "Operational availability"
    MTTR = "MTTR"
    MTBM = "MTBM"

    @property
    def is_basic(self) -> bool:
        """Whether every failure counts, whatever the redundancy."""
        return self in (Measure.FAILURE_RATE, Measure.MTBF, Measure.MTBM, Measure.MTTR)

    @property
    def is_availability(self) -> bool:
        return self in (Measure.AVAILABILITY, Measure.OPERATIONAL_AVAILABILITY)

    @property
    def is_probability(self) -> bool:
        return self is Measure.RELIABILITY or self.is_availability

    @property
    def is_maximum(self) -> bool:
        """Whether less is better."""
        return self in (Measure.FAILURE_RATE, Measure.MTTR)

    @property
    def unit(self) -> Unit:
        """A probability has none."""
        if self.is_probability:
            return Unit.NONE
        return Unit.PER_HOUR if self is Measure.FAILURE_RATE else Unit.HOURS

    @property
    def words(self) -> str:
        """Its name within a sentence."""
        if self is Measure.RELIABILITY:
            return "mission reliability"
        return self.value if self.isupper() else self.lower()


@dataclass(frozen=True)
class Milestone:
    name: str
    cell: Cell | None
    test_completed: float | None = None  # as a fraction of each item's planned test
    month: Real | None = None  # in service


@dataclass(frozen=True)
class Requirement:
    id: str
    item: str
    measure: Measure
    value: float  # a probability, hours, or per hour
    cell: Cell
    mode: str | None = None
    severity: str | None = None
    milestone: Milestone | None = None
    source: str = ""
    duration: Duration | None = None  # of the faults that count
    objective: float | None = None  # what is desired beyond ``value``; it is not judged
    phase: str | None = None
    hours: float | None = None  # its own mission time


@dataclass(frozen=True)
class Origin:
    """The file that a system was read from."""

    path: Path
    sha256: str


@dataclass(frozen=True)
class System:
    """``items`` is by ID, in outline order: the root first, and each item before its children."""

    items: Mapping[str, Item]
    mission: Mission
    project: Mapping[str, Input] = field(default_factory=dict)  # by field name
    requirements: tuple[Requirement, ...] = ()
    milestones: tuple[Milestone, ...] = ()
    severities: tuple[str, ...] = ()
    growth: Growth = field(default_factory=Growth)
    redundancy: Redundancy = field(default_factory=Redundancy)
    faults: Faults = field(default_factory=Faults)
    ranges: Ranges = field(default_factory=Ranges)
    derating: DeratingLimits = field(default_factory=DeratingLimits)
    document: Document = field(default_factory=Document)
    profile: tuple[Use, ...] = ()
    demonstrations: tuple[Demonstration, ...] = ()
    warnings: tuple[Problem, ...] = ()
    time_units: Mapping[Cell, str] = field(default_factory=dict)  # of times that are not in hours
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)
    origin: Origin | None = None

    @property
    def root(self) -> Item:
        return next(iter(self.items.values()))

    @cached_property
    def leaves(self) -> tuple[Item, ...]:
        return tuple(item for item in self.items.values() if item.is_leaf)

    @cached_property
    def exposure_hours(self) -> Mapping[str, float]:
        """Each item's operating or execution hours in one mission."""
        by_profile = {
            utilization: float(combination.exposure_hours(self.mission.mode_hours, utilization))
            for utilization in {item.utilization for item in self.items.values()}
        }
        return {item.id: by_profile[item.utilization] for item in self.items.values()}

    def active_share(self, item: Item) -> float:
        """The share of the mission in which the item is active."""
        return self.exposure_hours[item.id] / self.mission.hours

    def exposure_by_mode(self, item: Item) -> list[float]:
        return [
            *map(float, combination.exposure_by_mode(self.mission.mode_hours, item.utilization))
        ]

    @overload
    def setting(self, name: Field[_Value]) -> _Value | None: ...
    @overload
    def setting(self, name: Field[_Value], blank: _Value) -> _Value: ...
    def setting(self, name: Field[Any], blank: object = None) -> object:
        """The value of a field of the Project sheet."""
        stated = self.project.get(name)
        return blank if stated is None else stated.value

    def by_role(self, item: Item, values: Iterable[_Value]) -> ByRole[_Value]:
        """``values``, one a child, sorted by the children's roles."""
        of_role: dict[Role, list[_Value]] = {role: [] for role in Role}
        for child, value in zip(self.children(item), values, strict=True):
            of_role[child.filled(ROLE)].append(value)
        return of_role

    def leaves_under(self, top: Item) -> Sequence[Item]:
        """``top`` itself, if it is a leaf."""
        if top.is_leaf:
            return (top,)
        return self.leaves if top.parent is None else [i for i in self.subtree(top) if i.is_leaf]

    def has_own_utilization(self, item: Item) -> bool:
        return item.utilization_cell != (item.parent and self.items[item.parent].utilization_cell)

    def children(self, item: Item) -> list[Item]:
        return [*map(self.items.__getitem__, item.children)]

    def subtree(self, top: Item, closed: Container[str] = ()) -> list[Item]:
        """``top`` and all below it in outline order, but modules and what ``closed`` items hold."""
        if not top.children:
            return [top]
        if top is self.root and not closed:
            return [*self._whole_tree]
        return self._walk(top, closed)

    @cached_property
    def _whole_tree(self) -> list[Item]:
        return self._walk(self.root, ())

    def _walk(self, top: Item, closed: Container[str]) -> list[Item]:
        items, waiting = [], [top]
        while waiting:
            item = waiting.pop()
            items.append(item)
            if item.children and item.id not in closed:
                waiting += reversed(self.children(item))
        return items

    @cached_property
    def copies_in_system(self) -> Mapping[str | None, tuple[int, int]]:
        """By parent: how many of it the system has, and how many workloads those carry."""
        copies: dict[str | None, tuple[int, int]] = {None: (1, 1)}
        for item in self.items.values():
            if item.children or item.modules:
                quantity, workloads = copies[item.parent]
                copies[item.id] = quantity * item.quantity, workloads * item.workloads
        return copies

    def lineage(self, item: Item) -> list[Item]:
        """The item and those above it, up to the root."""
        items = [item]
        while items[-1].parent is not None:
            items.append(self.items[items[-1].parent])
        return items

    def inherited(self, item: Item, name: Field[Any]) -> Input | None:
        """The item's own input of this name, or that of the nearest item above it."""
        if name not in self.filled_inputs and name in DECLARED:
            return None
        while not item.has(name) and item.parent is not None:
            item = self.items[item.parent]
        return item.inputs.get(name)

    @cached_property
    def filled_inputs(self) -> frozenset[str]:
        """The names of the inputs that any item has."""
        return frozenset().union(*[item.inputs for item in self.items.values()])

    def items_with(self, *names: Field[Any]) -> list[Item]:
        """Those that have any of these inputs."""
        filled = self.filled_inputs.intersection(names)
        return [i for i in self.items.values() if not filled.isdisjoint(i.inputs)] if filled else []

    def restore_time(self, leaf: Item) -> Input | None:
        return self.inherited(leaf, leaf.restore_input)

    @cached_property
    def memo(self) -> dict[Hashable, Any]:
        """For ``per_system``."""
        return {}

    @cached_property
    def conditioned(self) -> Mapping[str, str]:
        """By item: the nearest item, at or above it, that has rows on Conditions."""
        holders: dict[str, str] = {}
        for item in self.items.values():
            if holder := item.id if item.conditions else holders.get(item.parent or ""):
                holders[item.id] = holder
        return holders

    def conditions(self, item: Item, name: Field[Any]) -> tuple[Input | None, ...]:
        """One a phase: what Conditions says in the nearest row, of the item or of one above it."""
        key = (System.conditions, self.conditioned.get(item.id), name)
        if key not in self.memo:
            lineage = [above for above in self.lineage(item) if above.conditions]
            self.memo[key] = tuple(
                next(filter(None, (above.condition(name, phase) for above in lineage)), None)
                for phase in self.mission.names
            )
        stated: tuple[Input | None, ...] = self.memo[key]
        return stated

    def unit_of(self, stated: Input | None) -> str | None:
        """In which its cell states a rate, or a time that is not in hours."""
        if stated is None or stated.cell is None:
            return None
        return stated.unit or self.time_units.get(stated.cell)

    def with_setting(self, name: Field[_Value], value: _Value) -> System:
        return replace(self, project={**self.project, name: Input(value, None)})

    def is_marked(self, item: Item, name: Field[bool]) -> bool:
        """Whether ``Known`` or ``Diverse`` is yes for the item, or for the nearest that says."""
        mark = self.inherited(item, name)
        return bool(mark and mark.value)

    @cached_property
    def known_leaves(self) -> frozenset[str]:
        """Those that are marked as known, and so take no allocation."""
        leaves = self.leaves if fields.KNOWN in self.filled_inputs else ()
        return frozenset(leaf.id for leaf in leaves if self.is_marked(leaf, fields.KNOWN))

    @cached_property
    def common_software(self) -> frozenset[str]:
        """The programs that are the same in every copy: all that are not marked diverse."""
        return frozenset(
            leaf.id
            for leaf in self.leaves
            if leaf.type is ItemType.SOFTWARE and not self.is_marked(leaf, fields.DIVERSE)
        )

    def with_values(self, changes: Mapping[tuple[str, str], Any]) -> System:
        """With other values for ``(item ID, input name)``: a number, an array, or None to clear."""
        items = dict(self.items)
        for (item_id, name), value in changes.items():
            item = items[item_id]
            changed = item.inputs.get(name, Input(None, None))._replace(value=value)
            inputs = {**item.inputs, name: changed}
            if value is None:
                del inputs[name]
            items[item_id] = replace(item, inputs=inputs)
        return replace(self, items=items)

    def with_requirement(self, requirement_id: str, **changes: Any) -> System:
        """With other fields of one requirement."""
        changed = (
            replace(r, **changes) if r.id == requirement_id else r for r in self.requirements
        )
        return replace(self, requirements=tuple(changed))


def per_system(function: _Function) -> _Function:
    """Caches a function whose first argument is a system, for as long as that system lives.

    An item among the other arguments stands for its ID.
    """

    @wraps(function)
    def cached(system: System, *arguments: Any) -> Any:
        key = (function, *[a.id if type(a) is Item else a for a in arguments])
        if key not in system.memo:
            system.memo[key] = function(system, *arguments)
        return system.memo[key]

    return cast("_Function", cached)
