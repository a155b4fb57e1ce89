"""Picks an item's figure on one basis, for the report, the sheets and the terminal alike."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from xlrel.analysis.assessment.curves import hours_by_profile
from xlrel.analysis.assessment.figures import Figures
from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.basic import rows_of_leaf
from xlrel.core.checks import Real
from xlrel.model.methods import SOFTWARE_MODELS
from xlrel.report.numbers import LEAST_RATE

if TYPE_CHECKING:
    from xlrel.analysis.allocation.least_test import LeastTest
    from xlrel.analysis.prediction.growth_study import Study

UNTOLD = "not known"
_FURTHEST = 100  # times the test so far
_WIDEST = 10  # times the estimate of the further test


def mtbf(rate: float | None) -> float | None:
    return None if rate is None else 1 / rate if rate else math.inf


def can_foresee(study: Study, hours: Real | None) -> bool:
    """Whether a log says anything of so many further hours of test."""
    estimate = float(study.further.time.value) if study.further else 0.0
    most = min(_FURTHEST * study.record.end, _WIDEST * estimate or math.inf)
    return hours is None or bool(hours <= most)


def has_operating_rate(result: ItemResult) -> bool:
    """An assembly has none, nor has a leaf that only wears out, or fails at rest or on demand."""
    prediction = result.prediction
    return result.item.is_leaf and (prediction is None or prediction.rate.is_constant)


def operating_rate(result: ItemResult, figures: Figures | None) -> float | None:
    """Of one unit, per operating hour, before any Rate factor."""
    return figures.base_rate if figures and has_operating_rate(result) else None


def operating_mtbf(result: ItemResult, figures: Figures | None) -> float | None:
    return mtbf(operating_rate(result, figures))


def is_negligible(result: ItemResult, figures: Figures | None) -> bool:
    """Whether ``figures`` rest on a rate that a software model has driven to nearly nothing."""
    is_modelled = result.prediction is not None and result.prediction.kind in SOFTWARE_MODELS
    return is_modelled and figures is not None and figures.failure_rate < LEAST_RATE


def part_of_basic_rate(results: Results, leaf: ItemResult, figures: Figures | None) -> float | None:
    """What all the leaf's units add to the system's."""
    return None if figures is None else rows_of_leaf(results.system, leaf.item) * figures.basic_rate


def hours_for_allocation(results: Results, csci: ItemResult) -> float | None:
    """Of execution, in test that follows the profile. None if its rate does not come from test."""
    programs = csci.prediction and csci.prediction.programs
    target = csci.allocated and csci.allocated.base_rate
    return hours_by_profile(results.system, programs, target) if programs and target else None


def predicted_otherwise(results: Results, plan: LeastTest) -> list[str]:
    """The CSCIs whose rate is not from the plan's model, so its hours are not the test needed."""
    predictions = results.predictions
    return [
        csci.item
        for csci in plan.programs
        if csci.item in predictions and predictions[csci.item].kind is not plan.model
    ]
