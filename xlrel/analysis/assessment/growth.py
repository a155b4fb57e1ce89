"""Each test's study, with the rate allocated to its item as the target."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction.execution_time import expansion_ratio, fault_reduction
from xlrel.analysis.prediction.growth_study import Study
from xlrel.analysis.prediction.measured import Fits, Measured
from xlrel.analysis.prediction.parameters import Parameters
from xlrel.analysis.prediction.predictions import Incomplete
from xlrel.analysis.prediction.size import has_size, size_of
from xlrel.core.growth.exposure import fault_exposure_ratio
from xlrel.core.growth.poisson import MusaBasic
from xlrel.model import methods
from xlrel.model.system import System


@dataclass(frozen=True)
class GrowthResults:
    """Each study has the item's allocated rate as its target."""

    items: tuple[Measured, ...]


def growth_results(
    system: System, fits: Fits, items: Mapping[str, ItemResult], notes: Notes
) -> GrowthResults:
    tests = []
    for measured in fits.values():
        item = measured.item
        study = replace(measured.study, target_rate=_allocated_rate(items[item.id]))
        if far_ahead := study.far_ahead:
            notes.warn(study.record.cell, f'"{item.id}": {far_ahead}')
        given = Parameters(system, item, notes)
        tests.append(replace(measured, study=study, exposure_ratio=_exposure_ratio(given, study)))
    return GrowthResults(tuple(tests))


def _allocated_rate(result: ItemResult) -> float | None:
    """Of one copy, per exposure hour. A test of an assembly logs all failures: the basic rate."""
    item = result.item
    if result.allocated is None:
        return None
    if item.is_leaf:
        return result.allocated.failure_rate or None
    if item.quantity > 1 or not result.exposure_hours:
        return None
    return result.allocated.expected_failures / result.exposure_hours or None


def _exposure_ratio(given: Parameters, study: Study) -> float | None:
    """Only where the processor's speed is stated: K would be in proportion to a guess."""
    item, fit = given.item, study.comparison.candidates[MusaBasic.name].fit
    if fit is None or not item.has(methods.MIPS) or not has_size(item):
        return None
    try:
        sloc = size_of(given).total / (given.design_growth() or 1)  # the code under test exists
    except Incomplete:
        return None
    return fault_exposure_ratio(
        fit,
        float(sloc),
        mips=float(item.filled(methods.MIPS)),
        expansion=float(expansion_ratio(given)),
        reduction=float(fault_reduction(given)),
    )
