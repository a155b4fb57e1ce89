"""The result sheets in their order, and the workbook that holds them."""

from __future__ import annotations

from pathlib import Path

from xlrel.analysis.results import Results
from xlrel.errors import Findings, InputError
from xlrel.files import write_output
from xlrel.model import fields
from xlrel.report.result_tables import (
    demonstrations,
    faults,
    growth,
    items,
    parts,
    prediction,
    profile,
    redundancy,
    review,
)
from xlrel.report.result_tables.columns import RateUnit
from xlrel.report.result_tables.tables import STAMP, ResultSheet
from xlrel.workbook.reading.open import open_book

_SHEETS = {
    "Results": prediction.summary,
    "Results items": items.items,
    "Results modes": items.modes,
    "Results profile": profile.profile,
    "Results parts": parts.parts,
    "Results software": prediction.software,
    "Results growth": growth.growth,
    "Results demonstrations": demonstrations.demonstrations,
    "Results redundancy": redundancy.redundancy,
    "Results faults": faults.faults,
    "Results uncertainty": review.uncertainty,
    "Results advice": review.advice,
    "Results notes": prediction.notes,
}


def result_sheets(results: Results) -> list[ResultSheet]:
    """The sheets that have anything to show."""
    unit = RateUnit(results)
    sheets = (ResultSheet(name, blocks(results, unit)) for name, blocks in _SHEETS.items())
    return [sheet for sheet in sheets if sheet.blocks]


def write_results_workbook(results: Results, path: Path) -> None:
    from xlrel.report.result_tables.workbook import results_bytes

    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the name of a results workbook must end in .xlsx")
    if path.is_file() and path.stat().st_size and not _holds_results_alone(path):
        raise InputError(
            f"{path} holds more than xlrel's results, and is never replaced: choose another name"
        )
    system = results.system
    workbook = results_bytes(
        result_sheets(results), system.setting(fields.TITLE, ""), system.setting(fields.MARKING, "")
    )
    write_output(path, workbook)


def _holds_results_alone(path: Path) -> bool:
    book = open_book(path, Findings())
    first = next(iter(_SHEETS))
    if first not in book.names or set(book.names) - set(_SHEETS):
        return False
    return book.grid(first).get(2, 1) == STAMP
