"""The result table of the operational profile."""

from __future__ import annotations

from xlrel.analysis.assessment.profile import Share
from xlrel.analysis.results import Results
from xlrel.report.bases import mtbf
from xlrel.report.result_tables.columns import CHANCE, HOURS, SHARE, TEXT, Column, RateUnit, block
from xlrel.report.result_tables.tables import Block


def profile(results: Results, unit: RateUnit) -> list[Block]:
    columns: list[Column[Share]] = [
        Column("Level", TEXT, lambda share: share.level),
        Column("Name", TEXT, lambda share: share.title),
        Column("Probability", SHARE, lambda share: share.probability),
        unit.column("Allocated basic rate", lambda s: s.allocated and s.allocated.basic_rate),
        unit.column("Predicted basic rate", lambda s: s.predicted and s.predicted.basic_rate),
        Column(
            "Allocated basic MTBF (h)",
            HOURS,
            lambda s: s.allocated and mtbf(s.allocated.basic_rate),
        ),
        Column(
            "Predicted basic MTBF (h)",
            HOURS,
            lambda s: s.predicted and mtbf(s.predicted.basic_rate),
        ),
        Column("Mission reliability", CHANCE, lambda s: s.predicted and s.predicted.reliability),
        Column("Would miss", TEXT, lambda share: ", ".join(share.missed)),
    ]
    note = "The figures are the system's, if that customer or user were the only one."
    return block("Operational profile", results.profile, columns, note)
