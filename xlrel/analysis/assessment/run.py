"""From a system to its point estimates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from xlrel.analysis.allocation.run import allocate
from xlrel.analysis.assessment import curves
from xlrel.analysis.assessment.caveats import with_caveats
from xlrel.analysis.assessment.demonstrations import demonstration_results
from xlrel.analysis.assessment.estimates import Estimates
from xlrel.analysis.assessment.faults import fault_results
from xlrel.analysis.assessment.items import ItemResult, at_milestones, item_results
from xlrel.analysis.assessment.model_doubts import doubt_the_model
from xlrel.analysis.assessment.profile import profile_shares
from xlrel.analysis.assessment.redundancy import redundancy_results
from xlrel.analysis.assessment.software_models import model_comparisons
from xlrel.analysis.assessment.spares import spares
from xlrel.analysis.assessment.verdicts import verdict_of
from xlrel.analysis.notes import Notes
from xlrel.analysis.prediction.measured import Fits
from xlrel.analysis.prediction.predictions import rates_of
from xlrel.analysis.prediction.run import fit_logs, predict_leaves, warn_of_unused_inputs
from xlrel.analysis.rollup.limits import Limit
from xlrel.analysis.rollup.rates import Rates
from xlrel.model.system import Milestone, System

if TYPE_CHECKING:
    from xlrel.analysis.assessment.growth import GrowthResults
    from xlrel.analysis.assessment.parts.run import PartsResults


def estimate(system: System, notes: Notes) -> Estimates:
    fits = fit_logs(system, notes)
    predictions = predict_leaves(system, fits, notes)
    rates = rates_of(predictions)
    limits = [Limit(system, requirement) for requirement in system.requirements]
    notes.raise_errors()
    allocation = allocate(system, limits, rates, notes)
    notes.raise_errors()
    by_milestone: dict[Milestone | None, Rates] = {None: rates}
    for milestone in dict.fromkeys(r.milestone for r in system.requirements if r.milestone):
        by_milestone[milestone] = rates_of(predict_leaves(system, fits, notes, milestone))
    items = item_results(system, predictions, allocation, notes)
    items = at_milestones(system, items, allocation, by_milestone)
    warn_of_unused_inputs(system, predictions, notes)
    ranked = (result for result in items.values() if result.basic_share)
    verdicts = tuple(
        verdict_of(limit, by_milestone, allocation, items[limit.item.id]) for limit in limits
    )
    estimates = Estimates(
        system=system,
        items=items,
        verdicts=verdicts,
        allocation=allocation,
        predictions=predictions,
        fits=fits,
        incomplete=tuple(leaf.id for leaf in system.leaves if leaf.id not in rates),
        contributors=tuple(sorted(ranked, key=lambda result: -(result.basic_share or 0))),
        test_curves=curves.rates_in_test(system, predictions),
        service_curves=curves.rates_in_service(system, predictions),
        growth=_growth(system, fits, items, notes),
        redundancy=redundancy_results(system, rates, allocation, items, notes),
        faults=fault_results(system, rates, notes),
        software_models=model_comparisons(system, items),
        profile=profile_shares(system, by_milestone, allocation.rates, verdicts, notes),
        demonstrations=demonstration_results(system, items, notes),
        parts=_parts(system, fits, rates, notes),
        spares=spares(system, rates, notes),
    )
    doubt_the_model(system, rates, notes)
    return replace(
        estimates, verdicts=with_caveats(system, by_milestone, estimates.verdicts, notes.doubts)
    )


def _growth(
    system: System, fits: Fits, items: Mapping[str, ItemResult], notes: Notes
) -> GrowthResults | None:
    if not fits:
        return None
    from xlrel.analysis.assessment.growth import growth_results

    return growth_results(system, fits, items, notes)


def _parts(system: System, fits: Fits, rates: Rates, notes: Notes) -> PartsResults | None:
    if not any(leaf.parts for leaf in system.leaves):
        return None
    from xlrel.analysis.assessment.parts.run import parts_results

    return parts_results(system, fits, rates, notes)
