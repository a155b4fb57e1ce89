"""Which items the tables list. A large system gets its roll-ups and its worst items."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.results import Results
from xlrel.model.items import ItemType

LISTED_IN_FULL = 150
_LISTED_IN_BRIEF = 40
_MOST_ROLL_UPS = 30
_MOST_CONTRIBUTORS = 15
_MOST_OF_A_TYPE = 5
_MOST_WITH_REQUIREMENTS = 20


def listed_items(
    results: Results, over_allocation: Sequence[ItemResult], list_all: bool, brief: bool
) -> list[ItemResult]:
    """In outline order, each with the assemblies above it. Modules are left out."""
    everything = [own for own in results.items.values() if own.item.type is not ItemType.MODULE]
    if list_all or len(everything) <= (_LISTED_IN_BRIEF if brief else LISTED_IN_FULL):
        return everything
    assemblies = sorted((own for own in everything if own.item.children), key=_depth)
    chosen: list[ItemResult] = []
    for depth, of_level in groupby(assemblies, _depth):
        level = sorted(of_level, key=lambda own: -own.predicted.basic_rate if own.predicted else 0)
        room = _MOST_ROLL_UPS - len(chosen)
        if len(level) > room and depth > 1:
            break
        chosen += level[:room]
    required = dict.fromkeys(verdict.requirement.item for verdict in results.verdicts)
    chosen += [results.items[item_id] for item_id in required][:_MOST_WITH_REQUIREMENTS]
    leaves = [*results.contributors[:_MOST_CONTRIBUTORS], *over_allocation[:_MOST_OF_A_TYPE]]
    for kind in (ItemType.HARDWARE, ItemType.SOFTWARE, ItemType.OTHER):
        leaves += [own for own in results.contributors if own.item.type is kind][:_MOST_OF_A_TYPE]
    leaves += [results.items[leaf] for leaf in results.incomplete[:_MOST_CONTRIBUTORS]]
    ids: set[str] = set()
    for own in (*chosen, *leaves):
        item_id: str | None = own.item.id
        while item_id is not None and item_id not in ids:
            ids.add(item_id)
            item_id = results.system.items[item_id].parent
    return [own for own in everything if own.item.id in ids]


def _depth(result: ItemResult) -> int:
    return result.item.depth
