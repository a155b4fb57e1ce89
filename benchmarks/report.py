"""The radar's report beside bare WeasyPrint on the same HTML, and beside one of 10,000 items.

With a checkout of 1.0.0 as the argument, it is timed beside that release too.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from pypdf import PdfReader

import xlrel
from benchmarks.large_workbook import write_large_workbook
from benchmarks.measure import process_usage, verdict
from xlrel.examples.catalog import example
from xlrel.report.contents import Report
from xlrel.report.document import Style
from xlrel.report.write import compose
from xlrel.workbook.writing.assemble import workbook_bytes

# The first argument is the checkout, and the second a folder for temporary files, or "".
_REPORT = (
    "import sys, tempfile; sys.path.insert(0, sys.argv.pop(1)); "
    "within = sys.argv.pop(1); tempfile.tempdir = within and tempfile.mkdtemp(dir=within) or None; "
    "from xlrel.cli import main; sys.exit(main(['report', *sys.argv[1:]]))"
)


def _beside(release: str) -> bool:
    """On the release's own radar. A first report finds no compiled templates."""
    here, workbook = Path(__file__).parents[1], Path(release, "workbooks", "radar.xlsx")
    with tempfile.TemporaryDirectory() as folder:
        cases = ((release, ""), (here, ""), (here, folder))
        rest = (workbook, "-o", Path(folder, "radar.pdf"))
        usages = process_usage(
            *([sys.executable, "-c", _REPORT, *c, *rest] for c in cases), repeats=11
        )
    then, now, first = (usage.processor_seconds for usage in usages)
    print(f"Processor time of the radar: {now:.2f} s, against {then:.2f} s")
    print(f"The first report on a machine: {first:.2f} s, which is {first / then:.2f} of that")
    return verdict("radar over the earlier release, processor time", now / then, at_most=0.6)


def main(releases: Sequence[str]) -> int:
    with tempfile.TemporaryDirectory() as name:
        radar, large, page = (Path(name, n) for n in ("radar.xlsx", "large.xlsx", "page.html"))
        radar.write_bytes(workbook_bytes(*example("radar")))
        write_large_workbook(large)
        # The very HTML that the report hands to WeasyPrint.
        report = Report(xlrel.analyze(xlrel.load(radar)))
        page.write_text(compose(report, radar.with_suffix(".pdf"), Style())[1], encoding="utf-8")
        commands = {
            "bare WeasyPrint": [sys.executable, "-m", "weasyprint", page, page.with_suffix(".pdf")],
            "xlrel report, radar": [sys.executable, "-m", "xlrel", "report", radar],
            "xlrel report, 10,000 items": [sys.executable, "-m", "xlrel", "report", large],
        }
        usages = process_usage(*commands.values())
        for what, usage, source in zip(commands, usages, (page, radar, large), strict=True):
            pages = len(PdfReader(source.with_suffix(".pdf")).pages)
            print(f"{what}: {usage.seconds:.2f} s, {usage.megabytes:.0f} MB, {pages} pages")
    bare, small, big = usages
    met = [
        verdict("radar over bare WeasyPrint, time", small.seconds / bare.seconds, at_most=2),
        verdict("10,000 items over radar, time", big.seconds / small.seconds, at_most=5),
        verdict("10,000 items, megabytes", big.megabytes, at_most=500),
        *map(_beside, releases),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
