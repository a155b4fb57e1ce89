"""The report of one system."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from markupsafe import Markup

from xlrel.analysis.results import Results
from xlrel.errors import InputError
from xlrel.model import fields
from xlrel.model.document import Topic
from xlrel.model.system import Origin
from xlrel.report.contents import BRIEF_PLACES, PLACES, Report, parts
from xlrel.report.document import Document, Style
from xlrel.report.numbers import listed
from xlrel.report.pdf import Attachment
from xlrel.report.templating import Templates

_DEFAULT_TITLE = "Reliability Allocation and Prediction Report"
_EXPECTED = {
    Topic.SYSTEM: "description of the system",
    Topic.ENVIRONMENT: "environment",
    Topic.DEFINITIONS: "failure definitions",
}


def write_report(
    results: Results,
    path: str | os.PathLike[str],
    *,
    baseline: Results | None = None,
    templates: str | os.PathLike[str] | None = None,
    logo: str | os.PathLike[str] | None = None,
    paper: str | None = None,
    pdfa: bool = False,
    attach: bool = False,
    list_all: bool = False,
    brief: bool = False,
) -> tuple[str, ...]:
    """Write the report as PDF, or as one HTML file if ``path`` ends in ``.html``.

    ``baseline`` adds a section on what has changed since those results. A file in the folder
    ``templates`` replaces the template of its name. ``paper`` is letter or a4, in place of the
    workbook's Paper. ``pdfa`` gives
    PDF/A-3b, and ``attach`` gives that with the workbook inside. ``list_all`` prints every item of
    a large system. ``brief`` gives a report of a few pages. Returns notices for the user, such as
    that a browser printed the PDF.
    """
    origin = results.system.origin
    style = Style(
        None if templates is None else Path(templates),
        None if logo is None else Path(logo),
        paper or results.system.setting(fields.PAPER, "letter"),
        pdfa or attach,
        (_attachment(origin),) if attach else (),
    )
    document, html = compose(Report(results, baseline, list_all, brief), Path(path), style)
    return document.write(html, [origin.path] if origin else [])


def compose(report: Report, path: Path, style: Style) -> tuple[Document, str]:
    """The document and its HTML."""
    results, system = report.results, report.results.system
    project = {"Title": _DEFAULT_TITLE, "System": system.root.name}
    project |= {name: stated.value for name, stated in system.project.items()}
    names = {"report": report, "results": results, "system": system, "rate": report.rate}
    document = Document(path, style, project, names)
    places = _fill_places(report, document.templates)
    text = re.sub(r"<[^>]*>", " ", " ".join(places.values()))
    outline = {
        "places": places,
        "mentions": lambda term: term in text and re.search(rf"\b{re.escape(term)}s?\b", text),
    }
    document.notices += _for_the_preparer(report)
    if report.brief:
        body = document.templates.render("brief_outline.html", outline)
        return document, document.html("brief.html", body, outline, "the full report")
    body = document.templates.render("outline.html", outline)
    return document, document.html("report.html", body, outline)


def _for_the_preparer(report: Report) -> Iterator[str]:
    """What the report lacks. Its reader could do nothing about that, so it does not say."""
    if report.brief:
        return
    system = report.results.system
    lacking = [topic for topic in _EXPECTED if not system.document.on(topic)]
    if Topic.ENVIRONMENT in lacking and report.states_environment:
        lacking.remove(Topic.ENVIRONMENT)
    if lacking:
        sections = listed(f'"{topic}"' for topic in lacking)
        yield (
            f"the report has no {listed((_EXPECTED[topic] for topic in lacking), last='or')}, "
            f"which a reviewer will look for: on the Text sheet, add the Section {sections}"
        )
    if len(report.listed) < report.item_count:
        yield (
            f"the report lists {len(report.listed):,} of the {report.item_count:,} items: "
            "xlrel report --list-all prints them all"
        )


def _fill_places(report: Report, templates: Templates) -> dict[str, Markup]:
    places = dict.fromkeys(BRIEF_PLACES if report.brief else PLACES, Markup())
    for name, module in parts().items():
        if (part := module.prepare(report)) is None:
            continue
        template = f"sections/{name}.html"
        for key, macro in templates.macros(template, {"part": part}).items():
            if not key.startswith("in_"):
                continue
            if (place := key.removeprefix("in_")) not in (*PLACES, *BRIEF_PLACES):
                raise InputError(f"{template}: {key} names no place. Use {', '.join(PLACES)}")
            if place in places:
                with templates.blamed():
                    places[place] += macro().strip()
    return places


def _attachment(origin: Origin | None) -> Attachment:
    if origin is None or origin.path.is_dir():
        raise InputError("only a workbook that was read from one file can be attached")
    try:
        content = origin.path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot attach {origin.path}: {error.strerror}") from error
    if hashlib.sha256(content).hexdigest() != origin.sha256:
        raise InputError(f"cannot attach {origin.path}: it has changed since it was analyzed")
    return Attachment(origin.path.name, content)
