"""The paragraphs that a reviewer looks for in every report."""

from __future__ import annotations

from collections.abc import Mapping

from xlrel.model.document import Topic
from xlrel.workbook.content import Record


def described(
    system: str, environment: str, definitions: Mapping[str, str], excluded: str
) -> list[Record]:
    """The rows of an example's Text sheet. The first says that the text is invented."""
    invented = " (This description, the environment and the definitions are invented.)"
    return [
        {"Section": str(Topic.SYSTEM), "Text": system + invented},
        {"Section": str(Topic.ENVIRONMENT), "Text": environment},
        *(
            {"Section": str(Topic.DEFINITIONS), "Title": term, "Text": meaning}
            for term, meaning in definitions.items()
        ),
        {"Section": str(Topic.EXCLUSIONS), "Text": excluded},
    ]
