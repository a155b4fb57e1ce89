"""A system between two revisions, in which each aspect is that of one or of the other."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlrel.analysis.diff import statements as kinds
from xlrel.analysis.diff.statements import Aspect, named_phases, phase_order
from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction.predictions import rates_of
from xlrel.analysis.prediction.run import fit_logs, predict_leaves
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.gauges import Basic
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import effect_on_parent
from xlrel.errors import InputError
from xlrel.model.growth import Growth
from xlrel.model.inputs import Input
from xlrel.model.items import Item, ItemType
from xlrel.model.system import Mission, System


class Totals(NamedTuple):
    """Over one mission."""

    hazard: float
    failures: float  # in the basic model


class Hybrid:
    """Starts as ``start``. After a change, only the blocks that it touches are analyzed again."""

    def __init__(self, start: Results, end: System) -> None:
        system = self._system = start.system
        self._order = _merged(phase_order(system), phase_order(end))
        self._items = dict(system.items)  # their children and utilization are kept apart
        self._below = {i.id: dict.fromkeys(i.children + i.modules) for i in system.items.values()}
        self._roots = {system.root.id}
        self._shapes = dict.fromkeys(system.items, system)  # whose gates, states and order count
        self._tests = dict(system.growth.items)
        self._uses = {i: _stated_use(system, i) for i in system.items}
        self._phases = {name: (system, phase) for name, phase in named_phases(system).items()}
        self._mission = system.mission
        self._rates = dict(rates_of(start.predictions))
        self._totals = {
            item_id: Totals(
                float(effect_on_parent(result.item, figures.hazard)), figures.expected_failures
            )
            for item_id, result in start.items.items()
            if (figures := result.predicted)
        }

    def take(self, aspect: Aspect, system: System) -> None:
        """Make one aspect what it is in ``system``. An item that is not there is skipped."""
        kind, subject, name, phase = aspect
        if kind in (kinds.PHASE, kinds.ORDER, kinds.SETTING):
            self._take_for_all(aspect, system)
            return
        theirs = system.items.get(subject)
        if kind == kinds.PLACE:
            self._place(subject, theirs, system)
        if theirs is None or (item := self._items.get(subject)) is None:
            return
        if kind == kinds.INPUT:
            self._items[subject] = replace(
                item, inputs=_exchanged(item.inputs, theirs.inputs, name)
            )
        elif kind == kinds.CONDITION:
            row = _exchanged(item.conditions.get(phase, {}), theirs.conditions.get(phase, {}), name)
            rows = {**item.conditions, phase: row}
            self._items[subject] = replace(item, conditions={p: r for p, r in rows.items() if r})
        elif kind == kinds.PART:
            parts = [part for part in item.parts if part.name != name]
            parts += [part for part in theirs.parts if part.name == name]
            self._items[subject] = replace(item, parts=tuple(parts))
        elif kind == kinds.SHAPE:
            self._items[subject], self._shapes[subject] = replace(item, type=theirs.type), system
        elif kind == kinds.USE:
            self._uses[subject] = _stated_use(system, subject)
        elif kind == kinds.TEST:
            self._take_test(subject, system)
        self._forget(subject)

    def figures(self) -> tuple[float, float] | None:
        """The mission hazard and the basic failure rate. None if this mixture is no system."""
        if len(self._roots) != 1 or not self._mission.hours:
            return None
        totals = self._total(next(iter(self._roots)))
        return totals and (totals.hazard, totals.failures / self._mission.hours)

    def _take_for_all(self, aspect: Aspect, system: System) -> None:
        if aspect.kind == kinds.SETTING:
            project = _exchanged(self._system.project, system.project, aspect.name)
            self._system = replace(self._system, project=project)
        elif aspect.kind == kinds.ORDER:
            self._order = _merged(phase_order(system), self._order)
        else:
            self._phases.pop(aspect.subject, None)
            if phase := named_phases(system).get(aspect.subject):
                self._phases[aspect.subject] = system, phase
        modes = tuple({mode: 0 for side, _ in self._phases.values() for mode in side.mission.modes})
        phases = []
        for side, phase in (self._phases[name] for name in self._order if name in self._phases):
            shares = dict(zip(side.mission.modes, phase.fractions, strict=True))
            phases.append(replace(phase, fractions=tuple(shares.get(mode, 0.0) for mode in modes)))
        self._mission = Mission(modes, tuple(phases))
        self._rates.clear()
        self._totals.clear()

    def _take_test(self, item_id: str, system: System) -> None:
        self._tests.pop(item_id, None)
        if data := system.growth.items.get(item_id):
            self._tests[item_id] = data

    def _place(self, item_id: str, theirs: Item | None, system: System) -> None:
        if item := self._items.get(item_id):
            self._forget(item_id)
            self._roots.discard(item_id)
            self._below.get(item.parent or "", {}).pop(item_id, None)
        if theirs is None:
            self._items.pop(item_id, None)
            return
        if item is None:
            self._shapes[item_id], self._uses[item_id] = system, _stated_use(system, item_id)
            self._take_test(item_id, system)
        self._items[item_id] = replace(item or theirs, parent=theirs.parent)
        if theirs.parent is None:
            self._roots.add(item_id)
        else:
            self._below.setdefault(theirs.parent, {})[item_id] = None

    def _above(self, item_id: str) -> list[str]:
        """The item and all that hold it, upward. Two moves may leave a loop for a while."""
        path: dict[str, None] = {}
        step: str | None = item_id
        while step in self._items and step not in path and step is not None:
            path[step] = None
            step = self._items[step].parent
        return list(path)

    def _under(self, top: str) -> list[str]:
        below: dict[str, None] = {}
        waiting = [top]
        while waiting:
            if (item_id := waiting.pop()) not in below:
                below[item_id] = None
                waiting += reversed(self._below.get(item_id, {}))
        return list(below)

    def _forget(self, item_id: str) -> None:
        for touched in self._above(item_id) + self._under(item_id):
            self._rates.pop(touched, None)
            self._totals.pop(touched, None)

    def _item(self, item_id: str, above: Item | None) -> Item:
        item, below = self._items[item_id], list(self._below.get(item_id, ()))
        shape = self._shapes[item_id].items[item_id]
        if below and not shape.children_in_series:
            order = {child: position for position, child in enumerate(shape.children)}
            below.sort(key=lambda child: order.get(child, len(order)))
        modes, use = self._mission.modes, self._uses[item_id]
        inherited = above.utilization if above else (1.0,) * len(modes)
        item = replace(
            item,
            children=tuple(i for i in below if self._items[i].type is not ItemType.MODULE),
            modules=tuple(i for i in below if self._items[i].type is ItemType.MODULE),
            utilization=inherited if use is None else tuple(use.get(mode, 0.0) for mode in modes),
        )
        return item.with_needs(self._mission.names) if item.conditions or item.needs else item

    def _total(self, item_id: str, path: tuple[Item, ...] = ()) -> Totals | None:
        """Of the item's row as its parent sees it. ``path`` holds the items above it."""
        item = self._item(item_id, path[-1] if path else None)
        known = self._totals
        if item.adds_up and any(child in known for child in item.children):
            parts = [
                known.get(child) or self._total(child, (*path, item)) for child in item.children
            ]
            if None in parts:
                return None
            sums = (
                item.quantity * math.fsum(of_children) for of_children in zip(*parts, strict=True)
            )
            known[item_id] = Totals(*sums)
            return known[item_id]
        try:
            return self._analyze(item, path)
        except InputError:
            return None

    def _analyze(self, top: Item, path: tuple[Item, ...]) -> Totals | None:
        """The ordinary analysis of a system that holds only ``top``, and the items above it."""
        items = {item.id: item for item in (*path, top)}
        inside = self._under(top.id)
        for item_id in inside[1:]:
            items[item_id] = self._item(item_id, items[self._items[item_id].parent or ""])
        stale = [items[i] for i in inside if items[i].is_leaf and i not in self._rates]
        shapes, system = {i: self._shapes[i] for i in inside}, self._system
        trees = {i: tree for i, side in shapes.items() if (tree := side.faults.trees.get(i))}
        diagrams = {i: it for i, side in shapes.items() if (it := side.redundancy.diagrams.get(i))}
        system = replace(
            system,
            items=items,
            mission=self._mission,
            growth=Growth(
                {leaf.id: self._tests[leaf.id] for leaf in stale if leaf.id in self._tests}
            ),
            faults=replace(system.faults, trees=trees),
            redundancy=replace(system.redundancy, diagrams=diagrams),
        )
        notes = Notes()
        predictions = predict_leaves(system, fit_logs(system, notes), notes, leaves=stale)
        notes.raise_errors()
        self._rates |= rates_of(predictions)
        scope = Scope(system)
        hazards = scope.roll_up(top, self._rates)
        failures = Basic(scope).rows(top, self._rates, inner=True)
        for item_id, row in failures.items():
            if row is not None and (hazard := hazards.effect[item_id]) is not None:
                self._totals[item_id] = Totals(float(hazard), float(row))
        if top.parent is None and top.id in self._totals:
            return self._totals[top.id]._replace(hazard=float(hazards.row[top.id] or 0.0))
        return self._totals.get(top.id)


def _stated_use(system: System, item_id: str) -> dict[str, float] | None:
    item = system.items[item_id]
    if not system.has_own_utilization(item):
        return None
    return dict(zip(system.mission.modes, item.utilization, strict=True))


def _exchanged(
    mine: Mapping[str, Input], theirs: Mapping[str, Input], name: str
) -> dict[str, Input]:
    kept = {key: stated for key, stated in mine.items() if key != name}
    return kept | {key: stated for key, stated in theirs.items() if key == name}


def _merged(first: Sequence[str], second: Sequence[str]) -> list[str]:
    """``first``, with each name that only ``second`` has after the one that it follows there."""
    names, place = list(first), 0
    for name in second:
        if name not in names:
            names.insert(place, name)
        place = names.index(name) + 1
    return names
