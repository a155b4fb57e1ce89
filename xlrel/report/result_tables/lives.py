"""The result tables of the phases, of what fails apart from its operating rate, and of spares."""

from __future__ import annotations

from xlrel.analysis.assessment.breakdown import PhaseResult
from xlrel.analysis.assessment.spares import Stock
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.rates import Stated
from xlrel.report.result_tables.columns import (
    CHANCE,
    COUNT,
    HOURS,
    SHARE,
    SMALL,
    TEXT,
    Column,
    RateUnit,
    block,
)
from xlrel.report.result_tables.tables import Block


def phases(results: Results, unit: RateUnit) -> list[Block]:
    if len(set(results.system.mission.names)) < 2 or not results.root.predicted:
        return []
    columns: list[Column[PhaseResult]] = [
        Column("Phase", TEXT, lambda phase: phase.name),
        Column("Hours", HOURS, lambda phase: phase.hours),
        unit.column("Basic rate", lambda phase: phase.predicted and phase.predicted.basic_rate),
        Column(
            "Reliability", CHANCE, lambda phase: phase.predicted and phase.predicted.reliability
        ),
        Column(
            "Unreliability", SMALL, lambda phase: phase.predicted and phase.predicted.unreliability
        ),
        Column("Unreliability by its end", SMALL, lambda phase: phase.unreliability_by_end),
    ]
    note = (
        "The reliability of a phase is that of completing it, given that the mission has got so "
        "far, with credit for redundancy. The basic rate counts every failure."
    )
    return block("The system by phase", results.phases, columns, note)


def lives(results: Results, unit: RateUnit) -> list[Block]:
    rows = [
        (leaf.id, basis, rate.as_stated)
        for leaf in results.timed_leaves
        for basis, rate in (
            ("Predicted", results.predictions[leaf.id].rate),
            ("Allocated", results.allocation.rates.get(leaf.id)),
        )
        if rate
    ]
    columns: list[Column[tuple[str, str, Stated]]] = [
        Column("Item", TEXT, lambda row: row[0]),
        Column("Basis", TEXT, lambda row: row[1]),
        unit.column("Operating rate", lambda row: row[2].failure_rate),
        unit.column("Dormant rate", lambda row: row[2].dormant_rate),
        Column("Failure probability", SMALL, lambda row: row[2].failure_probability),
        Column("Weibull scale (h)", HOURS, lambda row: row[2].weibull_scale),
    ]
    note = (
        "Each value is of one unit, before any Rate factor. The allocation scales all of an item's "
        "causes of failure by the same factor."
    )
    return block("Storage, demands and wear-out", rows, columns, note)


def spares(results: Results) -> list[Block]:
    if (needed := results.spares) is None:
        return []
    columns: list[Column[Stock]] = [
        Column("Item", TEXT, lambda stock: stock.item),
        Column("Installed", COUNT, lambda stock: stock.installed),
        Column("Failures expected", HOURS, lambda stock: stock.expected_failures),
        Column("Spares", COUNT, lambda stock: stock.spares),
        Column("Risk of running out", SHARE, lambda stock: stock.shortage_risk),
    ]
    note = (
        f"For {needed.hours:,.6g} hours of missions, at {100 * needed.confidence:g}% confidence "
        "for each item."
    )
    return block("Spares", needed.stocks, columns, note)
