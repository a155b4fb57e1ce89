"""From HTML to PDF, reading nothing but the page itself and the bundled fonts."""

from __future__ import annotations

import gc
import io
import logging
import threading
from collections.abc import Sequence
from datetime import datetime
from types import ModuleType
from typing import Any, NamedTuple

from xlrel.errors import MachineError
from xlrel.progress import announce
from xlrel.report import typefaces
from xlrel.report.engines import BROWSER_NOTICE, load_weasyprint, print_with_browser

# An attachment must have a date, and the clock's would make each run's bytes differ.
_NO_DATE = datetime(1980, 1, 1)
_MOST_NOTICE = 200
# Laying out pages makes millions of objects that stay alive, and searching them often is slow.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_SMALL_PAGE = 200_000  # characters, whose garbage is not worth any search


class Attachment(NamedTuple):
    name: str
    content: bytes


class Printer:
    """WeasyPrint, or a browser where that cannot be loaded."""

    def __init__(self, pdfa: bool, attachments: Sequence[Attachment]) -> None:
        self._pdfa, self._attachments = pdfa, attachments
        self._weasyprint: ModuleType | None = None
        try:
            self._weasyprint = load_weasyprint()
        except MachineError as error:
            if pdfa:
                raise MachineError(f"a browser cannot print PDF/A, and {error}") from error
        self.reads_font_files = self._weasyprint is not None
        self.name = f"WeasyPrint {self._weasyprint.__version__}" if self._weasyprint else "Browser"
        self.notices = () if self._weasyprint else (BROWSER_NOTICE,)

    def print(self, html: str, notices: list[str]) -> bytes:
        """Adds to ``notices`` what the engine complains of."""
        announce("laying out the pages")
        if (weasyprint := self._weasyprint) is None:
            return print_with_browser(html)
        attachments = [
            weasyprint.Attachment(
                file_obj=io.BytesIO(content),
                name=name,
                description="The workbook that this report was made from",
                created=_NO_DATE,
                modified=_NO_DATE,
                relationship="Source",
            )
            for name, content in self._attachments
        ]
        logger, listener = logging.getLogger("weasyprint"), _Listener(notices)
        logger.addHandler(listener)
        propagate, logger.propagate = logger.propagate, False  # or each would be told twice
        thresholds = gc.get_threshold()
        gc.set_threshold(0 if len(html) < _SMALL_PAGE else _OBJECTS_BETWEEN_COLLECTIONS)
        try:
            content: bytes = weasyprint.HTML(string=html, url_fetcher=_fetcher()).write_pdf(
                pdf_variant="pdf/a-3b" if self._pdfa else None, attachments=attachments
            )
        finally:
            gc.set_threshold(*thresholds)
            logger.propagate = propagate
            logger.removeHandler(listener)
        return content


class _Listener(logging.Handler):
    def __init__(self, notices: list[str]) -> None:
        super().__init__(logging.WARNING)
        self._notices, self._thread = notices, threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        notice = f"WeasyPrint: {record.getMessage()[:_MOST_NOTICE]}"
        if record.thread == self._thread and notice not in self._notices:
            self._notices.append(notice)


def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    bundled = {typefaces.url_of(face): typefaces.FOLDER / face.file for face in typefaces.FACES}

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url in bundled:
                return URLFetcherResponse(url, bundled[url].read_bytes())
            return super().fetch(url, headers)

    return Fetcher(allowed_protocols=("data",))
