"""From templates to a file: the form that the system's report and a growth report share."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup

from xlrel import __version__
from xlrel.errors import InputError
from xlrel.files import write_output
from xlrel.report import numbering, pdf, typefaces
from xlrel.report.floats import afloat
from xlrel.report.numbers import RateUnit, listed
from xlrel.report.provenance import versions
from xlrel.report.svg import printable
from xlrel.report.templating import Templates

PAPERS = ("letter", "a4")
_ENDINGS = (".pdf", ".html", ".htm")
_FONT_RULES = "/* the fonts */"
_MOST_LOGO_BYTES = 10_000_000
_IMAGES = (
    (re.compile(rb"\x89PNG"), "image/png"),
    (re.compile(rb"\xff\xd8\xff"), "image/jpeg"),
    (re.compile(rb"(\xef\xbb\xbf)?\s*<.*?(?<=<)svg\b", re.DOTALL), "image/svg+xml"),
)


@dataclass(frozen=True)
class Style:
    templates: Path | None = None
    logo: Path | None = None
    paper: str = "letter"
    pdfa: bool = False
    attachments: tuple[pdf.Attachment, ...] = ()


class Document:
    """``fields`` are those of the Project sheet, by name. ``names`` are given to every template."""

    def __init__(
        self, path: Path, style: Style, fields: Mapping[str, object], names: Mapping[str, object]
    ) -> None:
        if path.suffix.lower() not in _ENDINGS:
            raise InputError(f"cannot write {path}: its name must end in .pdf or .html")
        if style.paper.lower() not in PAPERS:
            raise InputError(f'the paper "{style.paper}" is neither letter nor a4')
        self._path, self._style = path, style
        is_pdf = path.suffix.lower() == ".pdf"
        if not is_pdf and (style.pdfa or style.attachments):
            raise InputError(f"cannot write {path} as PDF/A: its name must end in .pdf")
        self._printer = pdf.Printer(style.pdfa, style.attachments) if is_pdf else None
        self.notices = list(self._printer.notices if self._printer else ())
        self.templates = Templates(
            style.templates,
            {
                "fields": fields,
                "paper": style.paper.lower(),
                "logo": style.logo and _data_url(style.logo),
                "version": __version__,
                "versions": versions(self._printer.name if self._printer else None),
                "notices": tuple(self.notices),
                "attachments": [attachment.name for attachment in style.attachments],
                "own_templates": style.templates is not None,
                "font_rules": Markup(_FONT_RULES),
                "rate": RateUnit(),
                **names,
            },
        )

    def html(
        self, frame: str, body: str, names: Mapping[str, object], elsewhere: str | None = None
    ) -> str:
        """The whole page: ``body`` numbered, within the template ``frame``.

        ``elsewhere`` stands in a reference to what the page leaves out.
        """
        entries = numbering.entries_of(body)
        framed = self.templates.render(
            frame, {"body": Markup(afloat(body)), "entries": entries, **names}
        )
        page = printable(numbering.resolve(str(framed), entries, elsewhere))
        self.notices += [
            f"{name} in the folder of templates replaces no template, and none uses it"
            for name in self.templates.unknown_files()
        ]
        if self._printer and (lacking := typefaces.lacking(page)):
            self.notices.append(
                f"the bundled fonts lack {listed(lacking)}: look at how the PDF shows them"
            )
        embedded = not (self._printer and self._printer.reads_font_files)
        return page.replace(_FONT_RULES, typefaces.font_rules(page, embedded=embedded), 1)

    def write(self, html: str, inputs: Iterable[Path | None]) -> tuple[str, ...]:
        """Returns what the user should be told."""
        content = self._printer.print(html, self.notices) if self._printer else html.encode()
        write_output(self._path, content, inputs=[*inputs, self._style.logo])
        return tuple(self.notices)


def write_document(
    path: Path,
    template: str,
    names: Mapping[str, object],
    *,
    title: str,
    subject: str = "",
    inputs: Iterable[Path | None] = (),
) -> tuple[str, ...]:
    """A short document without a cover, whose sections are those of ``template``."""
    document = Document(path, Style(), {"Title": title, "System": subject}, names)
    body = document.templates.render(template, {})
    return document.write(document.html("plain.html", body, {}), inputs)


def _data_url(logo: Path) -> str:
    try:
        with logo.open("rb") as stream:
            content = stream.read(_MOST_LOGO_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the logo {logo}: {error.strerror}") from error
    if len(content) > _MOST_LOGO_BYTES:
        raise InputError(f"the logo {logo} is larger than {_MOST_LOGO_BYTES // 10**6} MB")
    for start, kind in _IMAGES:
        if start.match(content):
            return f"data:{kind};base64,{base64.b64encode(content).decode('ascii')}"
    raise InputError(f"the logo {logo} is not a PNG, JPEG or SVG image")
