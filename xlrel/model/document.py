"""The report's own prose, revisions and approvals."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Topic(StrEnum):
    """Where a user's paragraph goes."""

    SUMMARY = "Summary"
    SCOPE = "Scope"
    DOCUMENTS = "Applicable documents"
    SYSTEM = "System"
    ENVIRONMENT = "Environment"
    DEFINITIONS = "Failure definitions"
    REQUIREMENTS = "Requirements"
    METHODS = "Methods"
    ASSUMPTIONS = "Assumptions"
    EXCLUSIONS = "Exclusions"
    MODELS = "Models"
    ALLOCATION = "Allocation"
    HARDWARE = "Hardware"
    SOFTWARE = "Software"
    RESULTS = "Results"
    CRITICAL = "Critical items"
    CONCLUSIONS = "Conclusions"
    ACRONYMS = "Acronyms"


class Passage(NamedTuple):
    topic: Topic
    title: str
    text: str


class Revision(NamedTuple):
    name: str
    date: str
    description: str
    author: str


class Approval(NamedTuple):
    role: str
    name: str
    organization: str
    date: str


@dataclass(frozen=True)
class Document:
    """Each is in the order of its sheet, with "" for a blank cell."""

    passages: tuple[Passage, ...] = ()
    revisions: tuple[Revision, ...] = ()
    approvals: tuple[Approval, ...] = ()

    def on(self, topic: str) -> list[Passage]:
        return [passage for passage in self.passages if passage.topic == Topic(topic)]
