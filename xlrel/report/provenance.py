"""The software that made a report."""

from __future__ import annotations

import platform
from importlib import metadata

from xlrel import __version__


def versions(printer: str | None) -> list[tuple[str, str]]:
    libraries = [(name, metadata.version(name)) for name in ("NumPy", "SciPy", "Jinja2")]
    printed = [("PDF engine", printer)] if printer else []
    return [("xlrel", __version__), ("Python", platform.python_version()), *libraries, *printed]
