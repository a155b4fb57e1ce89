"""A tree of items as arrays, so that a sum over it takes one step a level and not one an item."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from xlrel.analysis.rollup.rates import Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.timeline import Places
from xlrel.analysis.rollup.usage import has_rate_factor
from xlrel.core.checks import Array, Truths
from xlrel.model import fields
from xlrel.model.cached import cached
from xlrel.model.items import Item, ItemType
from xlrel.model.system import System, per_system


class Outline:
    """``top`` and all below it but modules. Each array goes by the place of the item."""

    def __init__(self, system: System, top: Item) -> None:
        # It keeps no hold on the system, which keeps it: a cycle would be freed late.
        self.items = items = system.subtree(top)
        self.places = places = {item.id: place for place, item in enumerate(items)}
        parents, depths = [0], [0]  # from ``top``, since a diff moves items to other depths
        for item in items[1:]:
            parents.append(parent := places[item.parent or ""])
            depths.append(depths[parent] + 1)
        self.parents: Places = np.array(parents)
        by_place = np.array(depths)
        self.levels = [  # from the deepest up
            np.flatnonzero(by_place == depth) for depth in range(max(depths), -1, -1)
        ]
        self.is_leaf: Truths = np.array([not item.children for item in items])
        self.quantities: Array = np.array([item.quantity for item in items], dtype=float)
        self.is_common_software: Truths = np.array([i in system.common_software for i in places])
        self.has_rate_factor: Truths = np.zeros_like(self.is_leaf)
        if system.conditioned:
            self.has_rate_factor[:] = [has_rate_factor(system, item) for item in items]

    @cached
    def workloads(self) -> Array:
        return np.array([item.workloads for item in self.items], dtype=float)

    @cached
    def importances(self) -> Array:
        return np.array([item.value(fields.IMPORTANCE, 1.0) for item in self.items], dtype=float)

    @cached
    def is_of_type(self) -> dict[ItemType, Truths]:
        codes = {kind: code for code, kind in enumerate(ItemType)}
        of_items = np.array([codes[item.type] for item in self.items])
        return {kind: of_items == code for kind, code in codes.items()}

    @cached
    def _users(self) -> tuple[list[Item], Places]:
        """One item of each utilization, and for every item the place of its like among those."""
        users = {item.utilization: item for item in self.items}
        uses = {utilization: place for place, utilization in enumerate(users)}
        return list(users.values()), np.array([uses[item.utilization] for item in self.items])

    def exposures(self, scopes: Sequence[Scope]) -> Array:
        """By item and scope."""
        users, uses = self._users
        return np.array([[scope.exposure(user) for scope in scopes] for user in users])[uses]

    def plain_rates(self, rates: Rates) -> Array:
        """NaN where an item has no rate, or one that is more than a single number."""
        return np.array(
            [
                rate.mean if rate and isinstance(rate.mean, float) and rate.is_plain else math.nan
                for rate in map(rates.get, self.places)
            ]
        )


@per_system
def outline_of(system: System, top: Item) -> Outline:
    return Outline(system, top)
