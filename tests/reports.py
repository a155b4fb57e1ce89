"""Reading a report back."""

import re
import tempfile
from functools import cache
from pathlib import Path

from markupsafe import Markup

import xlrel
from xlrel.examples.catalog import example
from xlrel.report.contents import Report
from xlrel.report.document import Style
from xlrel.report.write import compose
from xlrel.workbook.writing.assemble import workbook_bytes

# With these on its Text sheet, a report draws no notice.
DESCRIBED = [
    {"Section": section, "Text": "Stated."}
    for section in ("System", "Environment", "Failure definitions")
]


def example_results(name):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.xlsx")
        path.write_bytes(workbook_bytes(*example(name)))
        return xlrel.analyze(xlrel.load(path))


def report_html(results, **options):
    """The body of the HTML report. ``options`` are those of ``Report``."""
    path = Path(tempfile.gettempdir(), "never-written.html")
    _, html = compose(Report(results, **options), path, Style())
    return html.partition("<body>")[2]


@cache
def example_html(name):
    return report_html(example_results(name))


def text_of(html):
    """What a reader sees, on one line, with " | " between the cells of a table."""
    spaced = re.sub(r"</(p|li|h\d|text|tr|div|dt|figcaption)>|<br>", " ", html)
    return " ".join(Markup(re.sub(r"</t[dh]>", " | ", spaced)).striptags().split())


def report_text(results, **options):
    return text_of(report_html(results, **options))
