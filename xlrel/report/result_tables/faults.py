"""The result sheet of single failure points, fault trees and the FMEA."""

from __future__ import annotations

from xlrel.analysis.assessment.fault_trees import ListedCutSet, TreeResult
from xlrel.analysis.assessment.services import ServiceResult
from xlrel.analysis.assessment.single_points import SinglePoint
from xlrel.analysis.results import Results
from xlrel.core.faulttree.solve import Importance
from xlrel.model.faults import FailureMode
from xlrel.report.result_tables.columns import (
    CHANCE,
    COUNT,
    FIGURE,
    SMALL,
    TEXT,
    Column,
    RateUnit,
    block,
)
from xlrel.report.result_tables.tables import Block


def faults(results: Results, unit: RateUnit) -> list[Block]:
    assessed = results.faults
    services: list[Column[ServiceResult]] = [
        Column("Service", TEXT, lambda service: service.name),
        Column("Items", COUNT, lambda service: len(service.leaves)),
        Column("Reliability", CHANCE, lambda service: service.reliability),
        Column("Unreliability", SMALL, lambda service: service.unreliability),
        unit.column("Mission rate", lambda service: service.failure_rate),
        Column("Single failure points", COUNT, lambda service: len(service.single_points)),
        Column("Items without a rate", COUNT, lambda service: len(service.incomplete) or None),
    ]
    failure_modes: list[Column[FailureMode]] = [
        Column("Item", TEXT, lambda row: row.item),
        Column("Failure mode", TEXT, lambda row: row.mode),
        Column("Effect", TEXT, lambda row: row.effect),
        Column("Services affected", TEXT, lambda row: ", ".join(row.services)),
    ]
    points: list[Column[tuple[str, SinglePoint]]] = [
        Column("System or service", TEXT, lambda row: row[0]),
        Column("Item", TEXT, lambda row: row[1].item),
        Column("Why", TEXT, lambda row: row[1].reason.words),
        Column("Probability", SMALL, lambda row: row[1].probability),
    ]
    by_owner = [
        (results.system.root.id, assessed.single_points),
        *((service.name, service.single_points) for service in assessed.services),
    ]
    return [
        *_trees(assessed.trees),
        *block(
            "Services",
            assessed.services,
            services,
            "With credit for redundancy. Mission rate = -ln(reliability) / mission hours.",
        ),
        *block("FMEA", results.system.faults.failure_modes, failure_modes),
        *block(
            "Single failure points",
            ((owner, point) for owner, listed in by_owner for point in listed),
            points,
            "The probability is that of such a failure in one mission, in any unit of the item.",
        ),
    ]


def _trees(trees: tuple[TreeResult, ...]) -> list[Block]:
    tops: list[Column[TreeResult]] = [
        Column("Item", TEXT, lambda tree: tree.item),
        Column("Top gate", TEXT, lambda tree: tree.tree.top),
        Column("Probability from the events", SMALL, lambda tree: tree.from_events),
        Column("Probability in the mission", SMALL, lambda tree: tree.probability),
        Column("Minimal cut sets", COUNT, lambda tree: tree.cut_set_count),
    ]
    cut_sets: list[Column[tuple[str, ListedCutSet]]] = [
        Column("Item", TEXT, lambda row: row[0]),
        Column("Events", TEXT, lambda row: ", ".join(row[1].events)),
        Column("Probability", SMALL, lambda row: row[1].probability),
    ]
    importance: list[Column[tuple[str, Importance]]] = [
        Column("Item", TEXT, lambda row: row[0]),
        Column("Event", TEXT, lambda row: row[1].event),
        Column("Probability", SMALL, lambda row: row[1].probability),
        Column("Birnbaum", SMALL, lambda row: row[1].birnbaum),
        Column("Criticality", SMALL, lambda row: row[1].criticality),
        Column("Diagnosis", SMALL, lambda row: row[1].diagnosis),
        Column("Achievement worth", FIGURE, lambda row: row[1].achievement_worth),
        Column("Reduction worth", FIGURE, lambda row: row[1].reduction_worth),
    ]
    note = (
        "Each is of one unit of the item, over one mission. The probability from the events, the "
        "cut sets and the importance leave out repair and phases. The probability in the mission "
        "allows for them."
    )
    return [
        *block("Fault trees", trees, tops, note),
        *block("Leading cut sets", ((t.item, one) for t in trees for one in t.cut_sets), cut_sets),
        *block("Importance", ((t.item, one) for t in trees for one in t.importance), importance),
    ]
