"""The basic and mission models: their block diagrams, and the rule for redundant software."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from xlrel.model.items import Item, ItemType
from xlrel.model.system import System
from xlrel.report.block_diagrams import Diagram, Drafter, arrangement, has_other_diagram
from xlrel.report.contents import Report
from xlrel.report.selection import LISTED_IN_FULL

ORDER = 10

_MOST_REDUNDANT = 25
_MOST_DIAGRAMS_OF_A_LARGE_SYSTEM = 2


class Redundant(NamedTuple):
    """The lists hold the programs in the item that each rule applies to."""

    item: Item
    arrangement: str
    common: list[str]
    diverse: list[str]
    covered: list[str]
    restarted: list[str]
    separate: list[str]

    @property
    def has_rule(self) -> bool:
        return any((self.common, self.diverse, self.covered, self.restarted, self.separate))


@dataclass(frozen=True)
class Models:
    basic: list[Diagram]  # of both models, where they are the same
    mission: list[Diagram]
    is_cut: bool
    has_other_diagrams: bool
    with_software: Sequence[Redundant]
    count_with_software: int


def prepare(report: Report) -> Models:
    results, system, differ = report.results, report.results.system, report.models_differ
    in_full = report.list_all or report.item_count <= LISTED_IN_FULL
    most = None if in_full else _MOST_DIAGRAMS_OF_A_LARGE_SYSTEM
    beyond = None if most is None else most + 1
    basic = [*islice(Drafter(results, report.rate, True, not differ).diagrams(), beyond)]
    mission = []
    if differ:
        first = frozenset(() if in_full else (item.id for item in report.redundant))
        mission = [*islice(Drafter(results, report.rate, False, True).diagrams(first), beyond)]
    redundant = (_redundant(system, item) for item in report.redundant)
    with_software = [own for own in redundant if own.has_rule]
    return Models(
        basic[:most],
        mission[:most],
        beyond in (len(basic), len(mission)),
        any(map(has_other_diagram, report.redundant)),
        report.first(with_software, _MOST_REDUNDANT),
        len(with_software),
    )


def _redundant(system: System, item: Item) -> Redundant:
    programs = [
        own.id for own in system.subtree(item) if own.type is ItemType.SOFTWARE and own.is_leaf
    ]
    in_copies = programs if item.shares_software else []
    in_states = programs if item.has_state_model else []
    is_hot = item.traits.is_covered_pair
    return Redundant(
        item,
        arrangement(item),
        common=[own for own in in_copies if own in system.common_software],
        diverse=[own for own in in_copies if own not in system.common_software],
        covered=in_states if is_hot else [],
        restarted=[] if is_hot else in_states,
        separate=[] if item.children_in_series or len(programs) < 2 else programs,
    )
