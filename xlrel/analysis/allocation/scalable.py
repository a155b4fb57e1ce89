"""How the rate of a leaf follows its budget."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from xlrel.analysis.rollup.rates import Rate, Rates
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.tree import known
from xlrel.analysis.rollup.usage import usage_key
from xlrel.core.checks import Real
from xlrel.model import fields
from xlrel.model.items import Item

_CONSTANT = Rate(1.0)


class Scalable(NamedTuple):
    """A leaf that fails in several ways is allocated one factor on all of them, as on a life."""

    shape: Rate  # with a mean of 1
    hours: float  # the hazard of that shape: its exposure, or what amounts to the same
    fixed: Rate | None = None  # what is stated of a leaf whose operating rate is not
    floor: float = 0.0  # the hazard of that

    def rate(self, budget: Real) -> Rate:
        if self.fixed is None and self.shape is _CONSTANT:
            return Rate.giving(budget, self.hours)
        if self.fixed is None:
            return self.shape.times(Rate.giving(budget, self.hours).mean)
        return self.fixed._replace(
            mean=Rate.giving(np.maximum(budget - self.floor, 0.0), self.hours).mean
        )

    def budget(self, rate: Real) -> Real:
        return self.floor + Rate(rate).hazard(self.hours)


def scalables(scope: Scope, leaves: Iterable[Item], predicted: Rates) -> dict[str, Scalable]:
    by_leaf: dict[str, Scalable] = {}
    constants: dict[Hashable, Scalable] = {}  # which are alike for leaves that go through the same
    for leaf in leaves:
        rate = predicted.get(leaf.id)
        if rate is None and leaf.has(fields.DORMANT_RATE):
            fixed = Rate(0.0, dormant=leaf.value(fields.DORMANT_RATE))
            by_leaf[leaf.id] = _scalable(scope, leaf, _CONSTANT, fixed)
        elif rate is not None and not rate.is_by_mode and rate.mean > 0:
            by_leaf[leaf.id] = _scalable(scope, leaf, rate.times(1 / rate.mean))
        elif constant := constants.get(usage := usage_key(scope.system, leaf)):
            by_leaf[leaf.id] = constant
        else:
            by_leaf[leaf.id] = constants[usage] = _scalable(scope, leaf, _CONSTANT)
    return by_leaf


def _scalable(scope: Scope, leaf: Item, shape: Rate, fixed: Rate | None = None) -> Scalable:
    floor = float(known(scope.failures(leaf, fixed))) if fixed else 0.0
    return Scalable(shape, float(known(scope.failures(leaf, shape))), fixed, floor)
