"""The result table that sets the software models side by side."""

from __future__ import annotations

from xlrel.analysis.assessment.software_models import ModelRate
from xlrel.analysis.results import Results
from xlrel.report.numbers import LEAST_RATE
from xlrel.report.result_tables.columns import HOURS, TEXT, Column, RateUnit, block
from xlrel.report.result_tables.tables import Block


def software_models(results: Results, unit: RateUnit) -> list[Block]:
    compared = results.software_models
    columns: list[Column[tuple[str, ModelRate]]] = [
        Column("Item", TEXT, lambda row: row[0]),
        Column("Model", TEXT, lambda row: row[1].model.traits.title),
        Column("Used", TEXT, lambda row: row[1].is_chosen),
        unit.modelled("Predicted rate", lambda row: row[1].rate),
        Column("MTBF (h)", HOURS, lambda row: row[1].mtbf if row[1].rate >= LEAST_RATE else None),
        unit.column("Demonstrable rate", lambda row: compared[row[0]].demonstrable_rate),
        Column("Assumed", TEXT, lambda row: row[1].assumed),
    ]
    rows = [(name, entry) for name, comparison in compared.items() for entry in comparison.rates]
    note = (
        "Rates are per execution hour. The demonstrable rate is the lowest that the planned test "
        "could show. Calibrate a model from the failure log of a similar CSCI: see GROWTH_EXPOSURE."
    )
    return block("The models side by side", rows, columns, note)
