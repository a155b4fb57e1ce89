"""Print the compliance of each requirement, and each item's allocation and prediction."""

from __future__ import annotations

import argparse
import gc
from pathlib import Path
from typing import TypeVar

from xlrel.commands._output import (
    add_gate_arguments,
    caveat_lines,
    gate_status,
    print_json,
    tell,
)

_Made = TypeVar("_Made")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("workbook", type=Path, metavar="WORKBOOK")
    parser.add_argument("--json", action="store_true", help="print all results as JSON")
    parser.add_argument(
        "--xlsx",
        type=Path,
        metavar="PATH",
        help="also write the results to a workbook of their own",
    )
    add_gate_arguments(parser)


def run(options: argparse.Namespace) -> int:
    from xlrel.analysis.run import analyze
    from xlrel.workbook.load import load

    results = _lasting(analyze(_lasting(load(options.workbook))))
    tell(results.warnings, "warning: ")
    if options.xlsx:
        from xlrel.report.result_tables.catalog import write_results_workbook

        write_results_workbook(results, options.xlsx)
        tell([f"wrote {options.xlsx}"])
    if options.json:
        from xlrel.analysis.json_form.document import streamed_json

        tell(caveat_lines(results))
        print_json(streamed_json(results))
    else:
        from xlrel.commands._summary import print_summary

        print_summary(results)
    return gate_status(results, fail_on_miss=options.fail_on_miss, strict=options.strict)


def _lasting(made: _Made) -> _Made:
    """It is kept to the end, so neither search it for cycles nor free it object by object."""
    holder: list[object] = [made]
    holder.append(holder)  # only a full collection frees a cycle
    gc.freeze()
    gc.unfreeze()  # into the oldest generation
    return made
