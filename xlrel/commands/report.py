"""Write the report of each workbook: a PDF, or HTML if the output's name ends in .html."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from xlrel.commands._output import (
    BAD_INPUT,
    DONE,
    MACHINE_LACKS,
    MISSED,
    add_gate_arguments,
    caveat_lines,
    gate_status,
    printable,
    tell,
)
from xlrel.commands._patterns import matches
from xlrel.errors import InputError, MachineError, Problem
from xlrel.files import full_disk, is_full_disk

if TYPE_CHECKING:
    from xlrel.analysis.results import Results
    from xlrel.report.watched_page import WatchedPage

_ENDINGS = (".pdf", ".html", ".htm")
_KEYWORDS = ("templates", "logo", "paper", "pdfa", "attach", "list_all", "brief")
_MOST_WORKERS = 8  # each may take some hundreds of megabytes


class _Settings(NamedTuple):
    """What a worker process needs of the options. ``keywords`` are those of ``write_report``."""

    baseline: Path | None
    fail_on_miss: bool
    strict: bool
    keywords: dict[str, Any]


class _Outcome(NamedTuple):
    workbook: Path
    status: int
    remarks: list[str]
    written: Path | None = None
    problems: Sequence[str] = ()  # why nothing was written


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("workbooks", nargs="+", type=Path, metavar="WORKBOOK")
    add(
        "-o",
        "--output",
        metavar="PATH",
        help="the file to write, or a folder (default: the workbook's name with .pdf)",
    )
    add_gate_arguments(parser)
    add("--baseline", type=Path, metavar="OLD", help="add what has changed since this workbook")
    add("--templates", type=Path, metavar="DIR", help="a folder of templates to use instead")
    add("--logo", type=Path, metavar="IMAGE", help="a PNG, JPEG or SVG image for the cover")
    add("--paper", type=str.lower, choices=("letter", "a4"), help="default: letter")
    add("--pdfa", action="store_true", help="write PDF/A-3b, for archiving")
    add(
        "--attach",
        action="store_true",
        help="write PDF/A-3b with the whole workbook inside, hidden sheets included",
    )
    add("--list-all", action="store_true", help="list every item of a large system")
    add(
        "--brief",
        action="store_true",
        help="a report of a few pages: compliance, actions, allocation and their basis",
    )
    add(
        "--watch",
        action="store_true",
        help="write again at each save, until Ctrl+C. With -o NAME.html, the page reloads itself",
    )


def run(options: argparse.Namespace) -> int:
    workbooks = list(dict.fromkeys(_expanded(options.workbooks)))
    jobs = list(zip(workbooks, _outputs(workbooks, options.output), strict=True))
    keywords = {name: getattr(options, name) for name in _KEYWORDS}
    settings = _Settings(options.baseline, options.fail_on_miss, options.strict, keywords)
    if options.watch:
        _watch(dict(jobs), settings)
        return DONE
    is_alone = len(jobs) == 1
    status = DONE
    for outcome in [_report(*jobs[0], settings)] if is_alone else _in_parallel(jobs, settings):
        _tell(outcome, is_alone)
        status = max(status, outcome.status)
    return status


def _tell(outcome: _Outcome, is_alone: bool) -> None:
    prefix = "" if is_alone else f"{printable(outcome.workbook)}: "
    tell([*outcome.remarks, *outcome.problems], prefix)
    if outcome.written:
        print(printable(outcome.written), flush=True)


def _expanded(paths: Sequence[Path]) -> Iterator[Path]:
    """Excel's lock files are not workbooks, unless one is all that is asked for."""
    for files in map(matches, paths):
        is_alone = len(paths) == len(files) == 1
        yield from (file for file in files if is_alone or not file.name.startswith("~$"))


def _outputs(workbooks: Sequence[Path], output: str | None) -> list[Path]:
    named = [(w if w.name not in ("", "..") else w.resolve() / "report") for w in workbooks]
    paths = [workbook.with_suffix(".pdf") for workbook in named]
    if output is not None:
        chosen = Path(output)
        is_folder = chosen.is_dir() or output.endswith(("/", os.sep))
        if len(workbooks) == 1 and not is_folder:
            return [chosen]
        if not is_folder and chosen.suffix.lower() in _ENDINGS:
            raise InputError(f"with several workbooks, -o names a folder, not the file {output}")
        paths = [chosen / path.name for path in paths]
    first: dict[str, Path] = {}
    for workbook, path in zip(workbooks, paths, strict=True):
        other = first.setdefault(str(path.resolve()).casefold(), workbook)
        if other is not workbook:
            raise InputError(f"{other} and {workbook} would both be written to {path}")
    return paths


def _report(workbook: Path, output: Path, settings: _Settings) -> _Outcome:
    from xlrel import analyze, load, write_report

    messages: list[str] = []
    try:
        results = analyze(load(workbook))
        messages += [f"warning: {warning}" for warning in results.warnings]
        messages += caveat_lines(results)
        notices = write_report(
            results,
            output,
            baseline=_baseline(settings.baseline) if settings.baseline else None,
            **settings.keywords,
        )
    except InputError as error:
        messages += [f"warning: {warning}" for warning in error.warnings]
        return _Outcome(workbook, BAD_INPUT, messages, problems=[*map(str, error.problems)])
    except MachineError as error:
        return _Outcome(workbook, MACHINE_LACKS, messages, problems=[str(error)])
    messages += [f"warning: {notice}" for notice in notices]
    if gate_status(results, fail_on_miss=settings.fail_on_miss, strict=settings.strict) == DONE:
        return _Outcome(workbook, DONE, messages, output)
    messages += [
        f"{verdict.requirement.cell}: {verdict.requirement.id} "
        + ("is not met" if verdict.met is False else f"cannot be assessed: {verdict.reason}")
        for verdict in results.verdicts
        if not verdict.met
    ]
    return _Outcome(workbook, MISSED, messages, output)


def _fault(workbook: Path, error: Exception) -> _Outcome:
    if is_full_disk(error):
        return _Outcome(workbook, MACHINE_LACKS, [], problems=[str(full_disk())])
    return _Outcome(workbook, BAD_INPUT, [], problems=[f"xlrel has a fault: {error!r}"])


def _watch(outputs: Mapping[Path, Path], settings: _Settings) -> None:
    """Ends only with an interrupt."""
    from xlrel.commands._saves import saves
    from xlrel.report.watched_page import WatchedPage

    shared = [settings.baseline, settings.keywords["templates"], settings.keywords["logo"]]
    inputs = {workbook: [workbook, *filter(None, shared)] for workbook in outputs}
    for workbook, output in outputs.items():
        if output.suffix.lower() not in _ENDINGS:
            raise InputError(f"cannot write {output}: its name must end in .pdf or .html")
        if missing := [path for path in inputs[workbook] if not path.exists()]:
            raise InputError(f"cannot watch {missing[0]}: there is no such file")
    pages = {
        workbook: WatchedPage(output, inputs[workbook])
        for workbook, output in outputs.items()
        if output.suffix.lower() != ".pdf"
    }
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):  # so that the pages are closed then too
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    hint = "" if pages else " For a page that reloads itself, add: -o report.html"
    tell([f"Writing again at each save. Ctrl+C ends it.{hint}"])
    with ExitStack() as stack:
        for page in pages.values():
            stack.callback(page.close)
        for workbook in saves(inputs, [*outputs.values(), *(p.signal for p in pages.values())]):
            tell([f"{time.strftime('%H:%M:%S')} reading {workbook}"])
            outcome = _again(workbook, outputs[workbook], pages.get(workbook), settings)
            _tell(outcome, len(outputs) == 1)


def _again(workbook: Path, output: Path, page: WatchedPage | None, settings: _Settings) -> _Outcome:
    """One round of a watch, which no failure ends."""

    def report(path: Path) -> _Outcome:
        try:
            return _report(workbook, path, settings)
        except Exception as error:
            return _fault(workbook, error)

    if page is None:
        return report(output)
    try:
        page.working()
        with tempfile.TemporaryDirectory(prefix="xlrel-", ignore_cleanup_errors=True) as folder:
            outcome = report(Path(folder, output.name))
            html = outcome.written.read_bytes().decode() if outcome.written else None
        page.show(html, outcome.problems, outcome.remarks)
    except (InputError, MachineError) as error:
        return _Outcome(workbook, BAD_INPUT, [], problems=[str(error)])
    return outcome._replace(written=output if html else None)


def _baseline(path: Path) -> Results:
    from xlrel import load
    from xlrel.analysis.run import point_estimates

    try:
        return point_estimates(load(path))
    except InputError as error:
        problems = (Problem(f"the baseline {path}: {problem}") for problem in error.problems)
        raise InputError(problems) from error


def _in_parallel(jobs: Sequence[tuple[Path, Path]], settings: _Settings) -> Iterator[_Outcome]:
    """Each outcome as it comes. The progress bar is off the screen while the caller prints."""
    from concurrent.futures import ProcessPoolExecutor, as_completed
    from multiprocessing import get_context

    from tqdm import tqdm

    workers = min(len(jobs), os.cpu_count() or 1, _MOST_WORKERS)
    pool = ProcessPoolExecutor(workers, get_context("spawn"), initializer=_leave_interrupts)
    try:
        futures = {pool.submit(_report, *job, settings): job[0] for job in jobs}
        with tqdm(total=len(jobs), unit="report", leave=False, disable=None) as bar:
            for done, future in enumerate(as_completed(futures), 1):
                bar.clear()
                try:
                    yield future.result()
                except Exception as error:
                    yield _fault(futures[future], error)
                if not sys.stderr.isatty():
                    tell([f"{done} of {len(jobs)} done"])
                bar.update()
                bar.refresh()
    finally:
        pool.shutdown(cancel_futures=True)


def _leave_interrupts() -> None:
    """Ctrl+C reaches every worker. Each then ends at once, and only the parent speaks."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
