"""Reliability block diagrams. Each opens as many assemblies as fit, and the rest get their own."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup

from xlrel.analysis.results import Results
from xlrel.model import fields
from xlrel.model.items import Item, ItemType
from xlrel.model.structures import Block, Family, RequiredCell, series
from xlrel.report import block_shapes as shapes
from xlrel.report import numbers, svg
from xlrel.report.block_shapes import Shape
from xlrel.report.numbers import RateUnit

_WIDTH = svg.WIDTH - 18
_MOST_HEIGHT = 400.0
_MOST_HEIGHT_OPENED = 290.0  # so that two diagrams share a page
_MOST_BLOCKS = 40
_COPIES_DRAWN = 6


class Diagram(NamedTuple):
    item: Item
    sheet: int
    sheets: int
    drawing: Markup


@dataclass
class Drafter:
    """Draws the basic model, the mission model, or both as one where they are the same."""

    results: Results
    rate: RateUnit
    basic: bool
    mission: bool
    _blocks: dict[str, Shape] = field(default_factory=dict)

    def diagrams(self, first: frozenset[str] = frozenset()) -> Iterator[Diagram]:
        """From the top down, but the assemblies in ``first`` before the others."""
        waiting = deque([self.results.system.root])
        while waiting:
            top = next((item for item in waiting if item.id in first), waiting[0])
            waiting.remove(top)
            opened, closed = self._opened(top)
            waiting += closed
            parts = self._sheets(top) if len(opened) == 1 else [None]
            for number, part in enumerate(parts, 1):
                shape = shapes.between_terminals(self._item(top, opened, _WIDTH, part))
                drawing = svg.Drawing()
                shape.draw(drawing, 0, 0)
                yield Diagram(top, number, len(parts), drawing.svg(shape.width, shape.height))

    def _opened(self, top: Item) -> tuple[set[str], list[Item]]:
        """The assemblies that are opened in the diagram of ``top``, and those left closed."""
        system = self.results.system
        if self._has_own_diagram(top):
            return set(), self._with_blocks(top)
        opened, closed, count = {top.id}, [], len(top.children)
        waiting = deque(system.children(top))
        while waiting:
            if not (item := waiting.popleft()).children:
                continue
            trial = opened | {item.id}
            if self._has_own_diagram(item):
                closed += self._with_blocks(item)
            elif count + len(item.children) <= _MOST_BLOCKS and _fits(
                self._item(top, trial, _WIDTH), _MOST_HEIGHT_OPENED
            ):
                opened, count = trial, count + len(item.children)
                waiting += system.children(item)
            else:
                closed.append(item)
        return opened, closed

    def _has_own_diagram(self, item: Item) -> bool:
        return self.mission and has_other_diagram(item)

    def _with_blocks(self, item: Item) -> list[Item]:
        """The nearest assemblies under ``item`` that a block diagram can show."""
        return [
            found
            for child in self.results.system.children(item)
            if child.children
            for found in (self._with_blocks(child) if self._has_own_diagram(child) else [child])
        ]

    def _sheets(self, top: Item) -> Sequence[slice | None]:
        """The members of ``top`` on each sheet, in shares as even as they can be."""
        total = len(self._group(top).members)
        parts, start = [], 0
        while start < total:
            end = min(total, start + _MOST_BLOCKS)
            while end > start + 1 and not _fits(
                self._item(top, {top.id}, _WIDTH, slice(start, end))
            ):
                end -= 1
            parts.append(slice(start, end))
            start = end
        if len(parts) > 1 and total - parts[-1].start < 3 < parts[-2].stop - parts[-2].start:
            parts[-2:] = slice(parts[-2].start, total - 3), slice(total - 3, total)
        return parts if len(parts) > 1 else [None]

    def _group(self, item: Item) -> Block:
        """How the children of one copy combine, without those that all copies share."""
        required = item.value(fields.REQUIRED)
        if self.mission and item.family in (Family.VOTE, Family.STANDBY_UNITS):
            return Block(item.most_needed, item.children)
        if self.mission and (blocks := item.traits.blocks):
            return blocks(self.results.system.by_role(item, item.children), required)
        shared = self._shared(item)
        return series(*(child for child in item.children if child not in shared))

    def _shared(self, item: Item) -> list[str]:
        """The programs that stand in series with all the copies, being one event for them."""
        if not (self.mission and item.has_spare_copies and item.children_in_series):
            return []
        children = self.results.system.children(item)
        common = [child.id for child in children if self._is_common(child, item)]
        return common if len(common) < len(item.children) else []

    def _has_branches(self, item: Item) -> bool:
        """Whether the copies are drawn in parallel. Those of one program are one block."""
        if not self.mission or not item.has_spare_copies:
            return False
        leaves = self.results.system.leaves_under(item)
        return not all(self._is_common(leaf, item) for leaf in leaves)

    def _is_common(self, leaf: Item, copied: Item) -> bool:
        """Whether no copy survives the leaf's failure. In hot standby, coverage decides that."""
        if copied.has_state_model:
            return leaf.type is ItemType.SOFTWARE and not copied.traits.is_covered_pair
        return leaf.id in self.results.system.common_software

    def _item(self, item: Item, opened: set[str], width: float, part: slice | None = None) -> Shape:
        has_branches = self._has_branches(item)
        if not (item.id in opened if item.children else has_branches):
            return self._block(item)
        room = width - shapes.FRAME_MARGIN
        if not has_branches:
            content = self._members(self._group(item), opened, room, part)
        else:
            shared = [self._block(self.results.system.items[i]) for i in self._shared(item)]
            content = shapes.series([self._copies(item, opened, room, part), *shared], room)
        title = item.id if item.name == item.id else f"{item.id}: {item.name}"
        return shapes.frame(title, "; ".join(self._details(item)), content, width)

    def _copies(self, item: Item, opened: set[str], width: float, part: slice | None) -> Shape:
        count, fill = item.quantity, _fill(item)
        names = [f"Unit {n}" for n in range(1, min(count, _COPIES_DRAWN) + 1)]
        if count > _COPIES_DRAWN:
            names[1:] = [f"Units 2 to {count:,}"]
        if item.children:
            room = shapes.room_in_series(width) - shapes.PARALLEL_MARGIN
            inner = self._members(self._group(item), opened, room - shapes.FRAME_MARGIN, part)
            branches = [shapes.frame(names[0], "", inner, room)]
            branches += [shapes.block(name, "as unit 1", (), low=True) for name in names[1:]]
        else:
            branches = [shapes.block(name, "", (), fill=fill, low=True) for name in names]
        return shapes.parallel(branches, item.copies_required, count)

    def _members(
        self, group: Block, opened: set[str], width: float, part: slice | None = None
    ) -> Shape:
        total, items = len(group.members), self.results.system.items
        in_series = group.required == total
        room = shapes.room_in_series(width) if in_series else width - shapes.PARALLEL_MARGIN
        members = [
            self._members(member, opened, room)
            if isinstance(member, Block)
            else self._item(items[member], opened, room)
            for member in group.members[part or slice(None)]
        ]
        if in_series:
            return shapes.series(members, width)
        return shapes.parallel(members, group.required, total)

    def _block(self, item: Item) -> Shape:
        if item.id not in self._blocks:
            name = "" if item.name == item.id else item.name
            self._blocks[item.id] = shapes.block(
                item.id, name, self._details(item), fill=_fill(item), heavy=bool(item.children)
            )
        return self._blocks[item.id]

    def _details(self, item: Item) -> list[str]:
        details = []
        if self.mission and (words := arrangement(item)):
            details.append(words)
        elif item.quantity > 1:
            details.append(f"× {item.quantity:,}")
        if self.mission and item.value(fields.IMPORTANCE, 1) < 1:
            details.append(f"importance {numbers.given(item.value(fields.IMPORTANCE))}")
        if (figures := self.results.items[item.id].predicted) is None:
            return [*details, "incomplete" if item.children else "no rate"]
        if self.basic:
            details.append(f"λ = {self.rate(figures.basic_rate)}")
        if self.mission:
            details.append(f"R = {numbers.reliability(figures.unreliability)}")
        return details


def has_other_diagram(item: Item) -> bool:
    """A fault tree, state diagram or event tree. Wires would misstate its logic."""
    return item.family in (Family.GATES, Family.STATE_DIAGRAM) or item.traits.has_event_tree


def arrangement(item: Item) -> str:
    """How an item's children and copies combine, or nothing for one copy of a series."""
    words = []
    need = f"{item.fewest_needed:,} to " * (item.fewest_needed < item.most_needed)
    need += f"{item.most_needed:,}"
    if not item.children_in_series or item.has_state_model:
        is_counted = item.traits.required is RequiredCell.NEEDED or bool(item.needs)
        is_vote = item.family is Family.VOTE and is_counted
        words.append(f"{need} of {len(item.children)}" if is_vote else str(item.structure))
    if item.has_spare_copies:
        words.append(f"{need} of {item.quantity:,} units")
    elif item.quantity > 1:
        words.append(f"× {item.quantity:,}")
    if 0 in item.needs:
        words.append("not always needed")
    return ", ".join(words)


def _fill(item: Item) -> str:
    return svg.LIGHT if item.type is ItemType.SOFTWARE else svg.WHITE


def _fits(shape: Shape, most_height: float = _MOST_HEIGHT) -> bool:
    return shape.height <= most_height and shape.width <= _WIDTH + 1e-6
