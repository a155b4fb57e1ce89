"""The failures to expect of each leaf in one mission, term by term."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.rollup.basic import rows_of_leaf, units_of_leaf
from xlrel.analysis.rollup.rates import Rate
from xlrel.analysis.rollup.timeline import phase_steps
from xlrel.analysis.rollup.usage import usage
from xlrel.model.items import Item
from xlrel.model.system import System


class InSystem(NamedTuple):
    units: int  # that the basic model counts
    failures: float  # of them all


class Terms(NamedTuple):
    """Of one unit: what it goes through, and the failures that each part of that brings."""

    stressed_hours: float  # of operation, each times its Rate factor
    dormant_hours: float
    demands: float
    in_operation: float
    while_dormant: float
    on_demand: float

    @property
    def failures(self) -> float:
        return self.in_operation + self.while_dormant + self.on_demand


def in_system(system: System, leaf: ItemResult) -> InSystem | None:
    if leaf.predicted is None:
        return None
    rows = rows_of_leaf(system, leaf.item)
    units = rows * units_of_leaf(system, leaf.item)
    return InSystem(units, rows * leaf.predicted.expected_failures)


def terms(system: System, leaf: Item, rate: Rate) -> Terms:
    used, none = usage(system, leaf, phase_steps(system)), Rate(0.0)
    ways = (
        rate._replace(dormant=None, per_demand=None),
        none._replace(dormant=rate.dormant),
        none._replace(per_demand=rate.per_demand),
    )
    sums = (used.stressed, used.idle, used.demands, *(way.in_steps(used) for way in ways))
    return Terms(*(float(np.sum(by_step)) for by_step in sums))
