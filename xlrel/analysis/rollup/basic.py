"""The basic model: every item in series, whatever its failure does to the mission."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from xlrel.analysis.rollup.outline import Outline
from xlrel.core.checks import Array, Real, Truths
from xlrel.model.items import Item, ItemType
from xlrel.model.system import System


class Failures(NamedTuple):
    """The failures to expect of an item's row, by what fails."""

    hardware: Real = 0.0
    common_software: Real = 0.0
    diverse_software: Real = 0.0
    other: Real = 0.0

    @property
    def software(self) -> Real:
        return self.common_software + self.diverse_software

    @property
    def total(self) -> Real:
        return sum(self)


def copies_counted(item: Item, *, of_common_software: bool) -> int:
    """One program fails once for each workload. Everything else fails in each copy."""
    return item.workloads if of_common_software else item.quantity


def basic_failures(outline: Outline, of_leaves: Array) -> Array:
    """Of each row, from those of one copy of each leaf. Both go first by item."""
    is_common = outline.is_common_software
    rest = _in_series(outline, of_leaves, outline.is_leaf & ~is_common, outline.quantities)
    if not is_common.any():
        return rest
    return rest + _in_series(outline, of_leaves, is_common, outline.workloads)


def basic_failures_by_kind(outline: Outline, of_leaves: Array) -> Array:
    """The same, with a last axis for the fields of ``Failures``."""
    is_common = outline.is_common_software
    is_hardware, is_software = (
        outline.is_leaf & outline.is_of_type[kind]
        for kind in (ItemType.HARDWARE, ItemType.SOFTWARE)
    )
    of_kinds = (
        (is_hardware, outline.quantities),
        (is_common, outline.workloads),
        (is_software & ~is_common, outline.quantities),
        (outline.is_leaf & ~(is_hardware | is_software), outline.quantities),
    )
    return np.stack([_in_series(outline, of_leaves, *kind) for kind in of_kinds], axis=-1)


def _in_series(outline: Outline, of_leaves: Array, counted: Truths, copies: Array) -> Array:
    """Each row is the sum of its children, times its ``copies``."""
    rows = np.zeros_like(of_leaves)
    rows[counted] = of_leaves[counted]
    with np.errstate(over="ignore"):
        for level in outline.levels if counted.any() else ():
            rows[level] = (rows[level].T * copies[level]).T
            if level[0]:
                np.add.at(rows, outline.parents[level], rows[level])
    return rows


def rows_in_system(system: System, item: Item, *, of_common_software: bool) -> int:
    """How often the item's row counts in the whole system."""
    return system.copies_in_system[item.parent][of_common_software]


def rows_of_leaf(system: System, leaf: Item) -> int:
    """The same for a leaf, whose own kind says whether it is common software."""
    return rows_in_system(system, leaf, of_common_software=leaf.id in system.common_software)


def units_of_leaf(system: System, leaf: Item) -> int:
    """How many units count in its own row."""
    return copies_counted(leaf, of_common_software=leaf.id in system.common_software)
