"""The whole of the results as JSON."""

from __future__ import annotations

from typing import Any

import msgspec

from xlrel.analysis.assessment.breakdown import PhaseResult
from xlrel.analysis.assessment.profile import Share
from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.json_form.demonstrations import demonstration_json
from xlrel.analysis.json_form.faults import faults_json
from xlrel.analysis.json_form.growth import measured_json
from xlrel.analysis.json_form.items import figures_json, items_json
from xlrel.analysis.json_form.parts import parts_json
from xlrel.analysis.json_form.plain import FORMAT, Records, plain, problems_json
from xlrel.analysis.json_form.redundancy import redundancy_json
from xlrel.analysis.json_form.review import add_review
from xlrel.analysis.json_form.software import software_json
from xlrel.analysis.notes import Default
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.rates import Rate
from xlrel.model import fields
from xlrel.model.items import Item


def to_json(results: Results) -> dict[str, Any]:
    document = streamed_json(results)
    builtins: dict[str, Any] = msgspec.to_builtins(document | {"items": list(document["items"])})
    return builtins


def streamed_json(results: Results) -> dict[str, Any]:
    """For msgspec. The items are an iterator, so that they are not held all at once."""
    mission, spares = results.system.mission, results.spares
    document = {
        "format": FORMAT,
        "mission_hours": mission.hours,
        "modes": [
            {"name": name, "hours": hours}
            for name, hours in zip(mission.modes, mission.mode_hours, strict=True)
        ],
        "items": None,
        "maintenance": results.system.setting(fields.MAINTENANCE),
        "phases": [_phase(phase) for phase in results.phases],
        "lives": [_life(results, leaf) for leaf in results.timed_leaves],
        "spares": spares
        and spares._asdict() | {"stocks": [stock._asdict() for stock in spares.stocks]},
        "requirements": [_requirement(results, verdict) for verdict in results.verdicts],
        "incomplete": results.incomplete,
        "defaults": Records(Default._fields, results.defaults),
        "warnings": problems_json(results.warnings),
    }
    if results.growth:
        document["growth"] = [measured_json(measured) for measured in results.growth.items]
    document |= redundancy_json(results.redundancy) | faults_json(results.faults)
    document |= software_json(results)
    if results.profile:
        document["profile"] = [_share(share) for share in results.profile]
    if results.demonstrations:
        document["demonstrations"] = [demonstration_json(test) for test in results.demonstrations]
    document |= parts_json(results.parts)
    if results.review:
        add_review(results.review, document)
    plain_document: dict[str, Any] = plain(document)
    return plain_document | {"items": items_json(results)}


def _phase(phase: PhaseResult) -> dict[str, Any]:
    figures = {
        "predicted": figures_json(phase.predicted),
        "allocated": figures_json(phase.allocated),
    }
    return phase._asdict() | figures


def _life(results: Results, leaf: Item) -> dict[str, Any]:
    def cells(rate: Rate | None) -> dict[str, Any] | None:
        return rate and rate.as_stated._asdict()

    rates = results.predictions[leaf.id].rate, results.allocation.rates.get(leaf.id)
    return {"item": leaf.id, "predicted": cells(rates[0]), "allocated": cells(rates[1])}


def _share(share: Share) -> dict[str, Any]:
    figures = {
        "predicted": figures_json(share.predicted),
        "allocated": figures_json(share.allocated),
    }
    return share._asdict() | figures


def _requirement(results: Results, verdict: Verdict) -> dict[str, Any]:
    requirement = verdict.requirement
    return {
        "id": requirement.id,
        "item": requirement.item,
        "measure": requirement.measure,
        "phase": requirement.phase,
        "hours": requirement.hours,
        "mode": requirement.mode,
        "severity": requirement.severity,
        "duration": requirement.duration,
        "milestone": requirement.milestone and requirement.milestone.name,
        "required": requirement.value,
        "objective": requirement.objective,
        "predicted": verdict.predicted,
        "allocated": verdict.allocated,
        "margin": verdict.margin,
        "met": verdict.met,
        "caveats": problems_json(verdict.caveats),
        "reason": verdict.reason or None,
        "allocation_shortfall": results.allocation.shortfalls.get(requirement.id),
        "interval": None,
        "probability_met": None,
    }
