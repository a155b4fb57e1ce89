"""Fit growth models to a failure log: a CSV file, or one sheet of any workbook.

Head the times "Cumulative time" or "Time between". For counts, head them "Failures", beside
"End time" or "Length". SFRAT's FT, IF, T, FC and CFC are read too. Where the header states a unit,
as in "Cumulative time (s)", results are in hours; otherwise they are in the unit of the file.
Name several units in a column "Unit", and mark each one's "Start" and "End" rows under "Event".
"""

from __future__ import annotations

import argparse
import math
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from xlrel.commands._output import DONE, print_json, print_table, tell
from xlrel.errors import Findings, InputError

if TYPE_CHECKING:
    from xlrel.analysis.prediction.growth_study import Study
    from xlrel.core.checks import Real
    from xlrel.core.growth import Estimate

_LIMITS = (
    ("--start-time", "when the test began, as the column would give it (default: at 0)"),
    ("--end-time", "when the test ended, as the column would give it (default: at the last row)"),
)
_NUMBERS = (
    ("--confidence", "C", "the confidence of the two-sided bounds (default: 0.9)"),
    ("--target-rate", "RATE", "also find the further test that reaches this failure rate"),
    ("--effort-per-hour", "H", "staff hours for each unit of further test"),
    ("--effort-per-failure", "H", "staff hours to identify and correct a failure"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the failure log")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet, if several hold a log")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("-o", "--output", type=Path, metavar="PATH", help="write a .pdf or .html")
    parser.add_argument("--model", metavar="NAME", help="such as crow-amsaa (default: weighted)")
    parser.add_argument(
        "--hardware", action="store_true", help="weigh the models of hardware, not of software"
    )
    parser.add_argument(
        "--calendar", action="store_true", help="fit the dates on calendar time, as of a tracker"
    )
    for flag, text in _LIMITS:
        parser.add_argument(flag, type=_time, metavar="T", help=text)
    for flag, value, text in _NUMBERS:
        parser.add_argument(flag, type=float, metavar=value, help=text)
    parser.add_argument(
        "--change-time",
        type=_time,
        action="append",
        default=[],
        metavar="T",
        help="fit anew from a change of requirements or configuration at this time",
    )
    parser.add_argument(
        "--units",
        "--copies",
        type=int,
        metavar="N",
        help="how many units ran side by side, on one clock",
    )
    parser.add_argument("--severity", metavar="LIST", help="count only these classes, such as 1,2")


def _time(text: str) -> float | str:
    """A number, or else a date or the label of a period."""
    try:
        return float(text)
    except ValueError:
        return text


def run(options: argparse.Namespace) -> int:
    from xlrel.analysis.json_form.growth import study_json
    from xlrel.analysis.json_form.plain import FORMAT, plain
    from xlrel.analysis.prediction.growth_study import study_of
    from xlrel.workbook.logs.bare_log import Conditions, read_bare_log, without_options
    from xlrel.workbook.logs.bare_table import choose_sheet
    from xlrel.workbook.reading.open import open_book

    _check(options)
    findings = Findings()
    conditions = Conditions(
        options.end_time,
        options.change_time,
        options.units,
        options.severity,
        options.start_time,
        options.calendar,
    )
    with findings.at(None):
        book = open_book(options.file, findings)
        sheet = choose_sheet(book, options.sheet)
        record, in_hours = read_bare_log(book, sheet, conditions, findings)
        found = study_of(record, options.model, hardware=options.hardware)
    findings.raise_errors()
    found = replace(
        found,
        confidence=options.confidence or found.confidence,
        target_rate=options.target_rate,
        effort_per_hour=options.effort_per_hour,
        effort_per_failure=options.effort_per_failure,
    )
    found.warn(findings)
    tell(findings.warnings, "warning: ")
    if options.output:
        from xlrel.report.growth import write_growth_report

        tell(
            write_growth_report(
                found,
                options.output,
                source=options.file,
                sheet=sheet if len(book.names) > 1 else None,
                sha256=book.sha256,
                in_hours=in_hours,
                warnings=[*map(without_options, findings.warnings)],
            ),
            "warning: ",
        )
    if options.json:
        document = {"format": FORMAT, "time_unit": "hours" if in_hours else None}
        warnings = [{"cell": w.cell, "message": w.message} for w in findings.warnings]
        print_json(plain({**document, **study_json(found), "warnings": warnings}))
    else:
        _print_summary(found, "calendar " * options.calendar + "hour" if in_hours else "time unit")
    return DONE


def _check(options: argparse.Namespace) -> None:
    from xlrel.core import checks
    from xlrel.core.growth import MODELS
    from xlrel.core.growth.weighted import WEIGHTED

    def given(*names: str) -> dict[str, float]:
        values = {f"--{name}": getattr(options, name.replace("-", "_")) for name in names}
        return {flag: value for flag, value in values.items() if value is not None}

    efforts = given("effort-per-hour", "effort-per-failure")
    checks.positive(**given("target-rate", "units"))
    for flag, times in (("--end-time", [options.end_time]), ("--change-time", options.change_time)):
        for time in times:
            if isinstance(time, float):
                checks.positive(**{flag: time})
    if isinstance(options.start_time, float):
        checks.not_negative(**given("start-time"))
    checks.open_fraction(**given("confidence"))
    checks.not_negative(**efforts)
    if efforts and options.target_rate is None:
        raise InputError(f"{next(iter(efforts))} needs --target-rate")
    if options.model not in (None, WEIGHTED, *MODELS):
        raise InputError(
            f'--model "{options.model}" is not one of: {", ".join((WEIGHTED, *MODELS))}'
        )


def _figure(value: Real | None, form: str = ".4g") -> str:
    if value is None:
        return "-"
    return format(value, form) if math.isfinite(value) else "unbounded" if value > 0 else "failed"


def _print_summary(study: Study, unit: str) -> None:
    from xlrel.report.bases import UNTOLD, can_foresee

    record, comparison = study.record, study.comparison
    ending = "" if record.end_is_stated else ", ending at the last (see --end-time)"
    fleet = f" of {record.units:,} units together" * (record.units > 1)
    print(f"{study.failures:,} failures in {record.end:,.10g} {unit}s{fleet}{ending}")
    if record.left_out:
        print(f"{record.left_out:,} more are of other severities")
    if record.changes:
        last = study.stages[-1]
        print(f"Fitted to the {last.failures:,} after the change at {last.start:,.10g}")
    for test in comparison.trends:
        print(f"{test.name} test: {test.verdict} ({test.statistic:.4g}, p = {test.p_value:.2g})")

    _print_models(study)
    if study.is_weighted:
        print("\nThe weighted estimate, which allows for the choice of model")
    else:
        named = ", ".join(f"{name} = {value:.6g}" for name, value in study.fit.parameters.items())
        print(f"\n{study.title}: {named}")
    estimates: dict[str, Estimate | None] = {
        f"Present rate, per {unit}": study.rate,
        f"Present MTBF, {unit}s": study.mtbf,
        f"Steady rate, per {unit}": study.steady_rate,
        f"Steady MTBF, {unit}s": study.steady_rate and study.steady_rate.reciprocal(),
        "Failures remaining": study.remaining,
    }
    rows = [[name, *map(_figure, e)] for name, e in estimates.items() if e]
    told = [can_foresee(study, hours) for hours in study.further.time] if study.further else []
    names = (f"Further test, {unit}s", "Further failures", "Further effort, staff hours")
    for name, estimate in zip(names, study.further or (), strict=False):
        if estimate:
            figures = zip(map(_figure, estimate), told, strict=True)
            rows.append([name, *(figure if is_told else UNTOLD for figure, is_told in figures)])
    print_table(
        [[f"With {100 * study.confidence:.6g}% bounds", "Estimate", "Lower", "Upper"], *rows]
    )
    if not all(told):
        print("What is not known lies too far ahead for this log to tell, and may never come.")


def _print_models(study: Study) -> None:
    comparison = study.comparison
    rows = [["Model", "Weight", "Present rate", "AIC", "BIC", "Fit p", "Prequential"]]
    for name, _, weight, rate, candidate in comparison.table:
        rows.append([name, _figure(weight, ".0%"), _figure(rate)])
        if candidate and (fit := candidate.fit):
            goodness, forecasts = candidate.goodness, candidate.prequential
            rows[-1] += [f"{fit.aic:.1f}", f"{fit.bic:.1f}"]
            rows[-1].append(_figure(goodness.p_value if goodness else None, ".2g"))
            rows[-1].append(_figure(forecasts.log_likelihood if forecasts else None, ".1f"))
        else:
            rows[-1] += ["-"] * 4
    print()
    print_table(rows)
    for name, candidate in comparison.candidates.items():
        if candidate.refusal:
            print(f"{name} has no estimate: {candidate.refusal}")
    advice = (
        f"Recommended, if one model must be named: {comparison.recommended}. {comparison.reason}"
    )
    print("\n" + textwrap.fill(advice, 90))
    if study.is_weighted and (dispersion := comparison.weighted.dispersion) >= 1.05:
        print(f"The scatter is {dispersion:.1f} times that of chance, which widens the bounds.")
