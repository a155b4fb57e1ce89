"""What the sections of a report share, and their order."""

from __future__ import annotations

import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import TypeVar

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.basic import copies_counted
from xlrel.core.hardware import Derating
from xlrel.model import fields
from xlrel.model.items import Item
from xlrel.report import sections
from xlrel.report.numbers import RateUnit, reliability
from xlrel.report.selection import listed_items
from xlrel.report.verdicts import Judged, judged

PLACES = (
    "summary",
    "scope",
    "system",
    "requirements",
    "methods",
    "models",
    "allocation",
    "hardware",
    "software",
    "combined",
    "critical",
    "changes",
    "conclusions",
    "worksheets",
    "equations",
    "appendices",
    "provenance",
)
BRIEF_PLACES = ("summary", "brief_results", "brief_actions", "brief_basis")

_Row = TypeVar("_Row")


@dataclass(frozen=True)
class Report:
    results: Results
    baseline: Results | None = None
    list_all: bool = False
    brief: bool = False

    @property
    def rate(self) -> RateUnit:
        return RateUnit(self.results.system.setting(fields.RATE_UNIT, "per hour"))

    @cached_property
    def listed(self) -> list[ItemResult]:
        """The items that the tables list."""
        return listed_items(self.results, self.over_allocation, self.list_all, self.brief)

    @cached_property
    def item_count(self) -> int:
        """Without modules."""
        return len(self.results.system.subtree(self.results.system.root))

    @cached_property
    def judged(self) -> list[Judged]:
        return judged(self.results, self.rate)

    @cached_property
    def in_doubt(self) -> list[Judged]:
        """The verdicts that have caveats, those that are met first."""
        return sorted((j for j in self.judged if j.caveats), key=lambda verdict: not verdict.met)

    @cached_property
    def reliability(self) -> str:
        """The system's, to the figures of the verdict on it if there is one."""
        predicted = self.results.root.predicted
        on_it = (verdict.predicted for verdict in self.judged if verdict.is_on_whole_mission)
        return next(on_it, reliability(predicted and predicted.unreliability))

    @cached_property
    def over_allocation(self) -> list[ItemResult]:
        """The leaves whose predictions exceed their allocations, the worst first."""
        over = (r for r in self.results.items.values() if r.item.is_leaf and (r.margin or 0) < 0)
        return sorted(over, key=lambda result: result.margin or 0)

    @cached_property
    def redundant(self) -> list[Item]:
        """The items that can survive a failure within them."""
        return [
            item
            for item in self.results.system.items.values()
            if not item.children_in_series or item.has_state_model or item.shares_software
        ]

    @cached_property
    def counts_software_once(self) -> set[str]:
        """The items in whose units the basic model counts some CSCI once for them all."""
        return {
            item.id
            for item in self.redundant
            if (predicted := self.results.items[item.id].predicted)
            and predicted.common_software_rate
            and copies_counted(item, of_common_software=True) < item.quantity
        }

    @cached_property
    def models_differ(self) -> bool:
        """Whether some failure need not end the mission."""
        items = self.results.system.items.values()
        return bool(self.redundant) or self.has_importance or any(0 in i.needs for i in items)

    @cached_property
    def has_importance(self) -> bool:
        """Whether only a share of some item's failures counts against its parent."""
        weighed = self.results.system.items_with(fields.IMPORTANCE)
        return any(item.value(fields.IMPORTANCE, 1) < 1 for item in weighed)

    @cached_property
    def overstressed(self) -> list[str]:
        """The parts that are above a rating or a derating limit."""
        rated = self.results.parts
        over = rated.derating(Derating.OVER_RATING, Derating.OVER_LIMIT) if rated else ()
        return [*dict.fromkeys(f"{c.part.reference or c.part.label} of {c.item.id}" for c in over)]

    @cached_property
    def states_environment(self) -> bool:
        """Whether the Project or the Conditions sheet gives one."""
        system = self.results.system
        rows = (row for item in system.items.values() for row in item.conditions.values())
        return any(fields.ENVIRONMENT in cells for cells in (system.project, *rows))

    def first(self, rows: Sequence[_Row], most: int) -> Sequence[_Row]:
        """The first ``most`` rows, unless the user has asked for all."""
        return rows if self.list_all else rows[:most]


def parts() -> dict[str, ModuleType]:
    names = (module.name for module in pkgutil.iter_modules(sections.__path__))
    modules = {name: import_module(f"{sections.__name__}.{name}") for name in names}
    return dict(sorted(modules.items(), key=lambda entry: entry[1].ORDER))
