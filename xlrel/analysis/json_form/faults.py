"""Fault trees, services and single failure points as JSON."""

from __future__ import annotations

from typing import Any

from xlrel.analysis.assessment.fault_trees import TreeResult
from xlrel.analysis.assessment.faults import FaultResults
from xlrel.analysis.assessment.services import ServiceResult
from xlrel.analysis.assessment.single_points import SinglePoint
from xlrel.analysis.json_form.plain import Records


def faults_json(faults: FaultResults) -> dict[str, Any]:
    return {
        "fault_trees": [_tree_json(result) for result in faults.trees],
        "services": [_service_json(result) for result in faults.services],
        "single_failure_points": Records(SinglePoint._fields, faults.single_points),
    }


def _tree_json(result: TreeResult) -> dict[str, Any]:
    return {
        "item": result.item,
        "top": result.tree.top,
        "coherent": result.tree.compiled.coherent,
        "probability": result.probability,
        "gates": [
            {"name": name, "probability": result.probabilities.get(name)}
            for name in result.tree.gates
        ],
        "cut_set_count": result.cut_set_count,
        "cut_sets": [cut._asdict() for cut in result.cut_sets],
        "importance": [measure._asdict() for measure in result.importance],
    }


def _service_json(result: ServiceResult) -> dict[str, Any]:
    return {
        "name": result.name,
        "items": result.leaves,
        "incomplete": result.incomplete,
        "reliability": result.reliability,
        "unreliability": result.unreliability,
        "failure_rate": result.failure_rate,
        "single_failure_points": Records(SinglePoint._fields, result.single_points),
    }
