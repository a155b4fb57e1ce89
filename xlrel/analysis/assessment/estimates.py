"""The point estimates of one system. Rates are per hour, and what is not known is None."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from xlrel.analysis.allocation.run import Allocation
from xlrel.analysis.assessment.breakdown import PhaseResult, phase_results
from xlrel.analysis.assessment.curves import Curve, mission_curve
from xlrel.analysis.assessment.demonstrations import DemonstrationResult
from xlrel.analysis.assessment.faults import FaultResults
from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.profile import Share
from xlrel.analysis.assessment.redundancy import RedundancyResults
from xlrel.analysis.assessment.software_models import ModelComparison
from xlrel.analysis.assessment.spares import Spares
from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.prediction.measured import Fits
from xlrel.analysis.prediction.predictions import Prediction, rates_of
from xlrel.analysis.rollup.usage import has_rate_factor
from xlrel.model import fields
from xlrel.model.items import Item
from xlrel.model.system import System

if TYPE_CHECKING:
    from xlrel.analysis.assessment.growth import GrowthResults
    from xlrel.analysis.assessment.parts.run import PartsResults

_OF_TIMING = (fields.DORMANT_RATE, fields.FAILURE_PROBABILITY, fields.WEIBULL_SCALE)


@dataclass(frozen=True)
class Estimates:
    system: System
    items: Mapping[str, ItemResult]  # by ID, in outline order
    verdicts: tuple[Verdict, ...]
    allocation: Allocation
    predictions: Mapping[str, Prediction]  # by leaf ID
    fits: Fits
    incomplete: tuple[str, ...]  # the leaves without a rate
    contributors: tuple[ItemResult, ...]  # the leaves, by falling basic_share
    test_curves: Mapping[str, Curve]  # by CSCI: its rate against execution hours of test
    service_curves: Mapping[str, Curve]  # by CSCI: its rate against months in service
    growth: GrowthResults | None
    redundancy: RedundancyResults
    faults: FaultResults
    software_models: Mapping[str, ModelComparison]  # by CSCI
    profile: tuple[Share, ...]
    demonstrations: tuple[DemonstrationResult, ...]
    parts: PartsResults | None
    spares: Spares | None

    @cached_property
    def mission_curve(self) -> Curve | None:
        """The system's unreliability against hours into the mission."""
        return mission_curve(self.system, rates_of(self.predictions))

    @cached_property
    def phases(self) -> list[PhaseResult]:
        return phase_results(self.system, self.root.phases)

    @cached_property
    def timed_leaves(self) -> list[Item]:
        """Those that wear out, fail at rest or on demand, or have a Rate factor."""
        system = self.system
        return [
            leaf
            for leaf in (system.leaves if system.conditioned else system.items_with(*_OF_TIMING))
            if (prediction := self.predictions.get(leaf.id))
            and (leaf.fails_at_rest or prediction.rate.life or has_rate_factor(system, leaf))
        ]

    @property
    def root(self) -> ItemResult:
        return self.items[self.system.root.id]

    @property
    def all_met(self) -> bool:
        """Whether every requirement could be assessed, and is met."""
        return all(verdict.met for verdict in self.verdicts)

    @property
    def has_caveats(self) -> bool:
        return any(verdict.caveats for verdict in self.verdicts)
