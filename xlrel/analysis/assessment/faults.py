"""Fault trees, services and single failure points."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from xlrel.analysis.assessment.fault_trees import TreeResult, tree_results
from xlrel.analysis.assessment.services import ServiceResult, service_result
from xlrel.analysis.assessment.single_points import SinglePoint, single_points
from xlrel.analysis.notes import Notes
from xlrel.analysis.rollup.rates import Rates
from xlrel.model.structures import STRUCTURE
from xlrel.model.system import System


@dataclass(frozen=True)
class FaultResults:
    trees: tuple[TreeResult, ...]
    services: tuple[ServiceResult, ...]
    system: System = field(repr=False, compare=False)
    rates: Rates = field(repr=False, compare=False)

    @cached_property
    def single_points(self) -> tuple[SinglePoint, ...]:
        """Of the system, the most probable first."""
        return single_points(self.system, self.rates)


def fault_results(system: System, rates: Rates, notes: Notes) -> FaultResults:
    trees = tree_results(system, rates, notes)
    services = tuple(service_result(system, service, rates) for service in system.faults.services)
    results = FaultResults(trees, services, system, rates)
    if STRUCTURE in system.filled_inputs:
        _ = results.single_points  # a structure may be refused, and that cannot wait
    return results
