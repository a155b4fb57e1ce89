"""What an analysis gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from xlrel.analysis.assessment.estimates import Estimates
from xlrel.analysis.notes import Default
from xlrel.errors import Problem

if TYPE_CHECKING:
    from xlrel.analysis.review.outcome import ReviewResults


@dataclass(frozen=True)
class Results(Estimates):
    """The estimates of one system with their review. ``to_json`` is their stable form."""

    defaults: tuple[Default, ...]
    warnings: tuple[Problem, ...]
    review: ReviewResults | None

    def to_json(self) -> dict[str, Any]:
        """The results as the plain data that ``xlrel analyze --json`` prints."""
        from xlrel.analysis.json_form.document import to_json

        return to_json(self)
