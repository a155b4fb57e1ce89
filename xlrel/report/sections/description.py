"""Scope, the system and its mission, the requirements, and what is assumed."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

from markupsafe import Markup

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.rollup.scope import redundant_blocks
from xlrel.analysis.rollup.upkeep import timing
from xlrel.core.mil217.tables import ENVIRONMENT_NAMES
from xlrel.model import fields
from xlrel.model.inputs import Field
from xlrel.model.items import Item, ItemType
from xlrel.model.methods import MethodTraits
from xlrel.model.system import System
from xlrel.report.contents import Report
from xlrel.report.numbers import given, listed
from xlrel.report.timeline import timeline

ORDER = 10

_MOST_COLUMNS = 8
_LONGEST_MODE_NAME = 24
_MOST_IN_MODE_NAMES = 56
_MOST_PHASES_DRAWN, _MOST_MODES_DRAWN = 200, 30
_MOST_OF_ONE_PHASE = 0.98  # of the mission; beyond that, a timeline shows no other


class MethodUsed(NamedTuple):
    traits: MethodTraits
    items: list[str]


class Assumed(NamedTuple):
    """The items of which each holds."""

    wearing: list[str]
    dormant: list[str]
    one_shot: list[str]
    inspected: list[str]
    repaired: list[str]  # the highest redundant ones, during the mission


@dataclass(frozen=True)
class Description:
    counts: dict[str, int]  # by type of item
    mode_labels: list[str]  # their names, or M1, M2 and so on where those are too long
    mode_groups: list[range]  # the modes of each table
    class_groups: list[range]
    timeline: Markup | None
    utilized: list[ItemResult]
    classified: list[ItemResult]
    methods: list[MethodUsed]
    assumed: Assumed
    environment: str  # that of the Project sheet, in words


def prepare(report: Report) -> Description:
    results, system = report.results, report.results.system
    mission = system.mission
    count = len(mission.modes)
    groups = _groups(count)
    longest = [max(map(len, mode.split())) + 2 for mode in mission.modes]
    is_short = all(sum(longest[n] for n in own) <= _MOST_IN_MODE_NAMES for own in groups)
    is_short &= max(map(len, mission.modes)) <= _LONGEST_MODE_NAME
    methods: dict[str, MethodUsed] = {}
    for item_id, prediction in results.predictions.items():
        used = MethodUsed(prediction.kind.traits, [])
        methods.setdefault(prediction.kind, used).items.append(item_id)
    longest_phase = max(phase.hours for phase in mission.phases)
    is_drawn = longest_phase < _MOST_OF_ONE_PHASE * mission.hours
    is_drawn &= len(mission.phases) <= _MOST_PHASES_DRAWN and count <= _MOST_MODES_DRAWN
    types = Counter(item.type for item in system.items.values())
    return Description(
        {str(kind): types[kind] for kind in ItemType},
        [mode if is_short else f"M{n}" for n, mode in enumerate(mission.modes, 1)],
        groups,
        _groups(len(system.severities)),
        timeline(mission) if is_drawn else None,
        [own for own in report.listed if own.item.utilization_cell and own.item.is_leaf],
        [own for own in report.listed if _has_own_severity(system, own.item)],
        list(methods.values()),
        _assumed(system),
        _environment(system),
    )


def _environment(system: System) -> str:
    code, ambient = system.setting(fields.ENVIRONMENT), system.setting(fields.TEMPERATURE)
    words = (
        code and f"the MIL-HDBK-217F environment {code} ({ENVIRONMENT_NAMES[code]})",
        ambient is not None and f"an ambient of {given(ambient)} °C",
    )
    return listed(filter(None, words))


def _assumed(system: System) -> Assumed:
    def having(name: Field[Any]) -> list[str]:
        return [item.id for item in system.items.values() if item.value(name)]

    blocks = redundant_blocks(system, system.root)
    return Assumed(
        having(fields.WEIBULL_SHAPE),
        having(fields.DORMANT_RATE),
        having(fields.FAILURE_PROBABILITY),
        having(fields.INSPECTION_INTERVAL),
        [block.id for block in blocks if block.id in timing(system).repaired],
    )


def _groups(columns: int) -> list[range]:
    """The columns of each of the fewest tables that fit the page, in even shares."""
    size = math.ceil(columns / math.ceil(columns / _MOST_COLUMNS)) if columns else 1
    return [range(first, min(first + size, columns)) for first in range(0, columns, size)]


def _has_own_severity(system: System, item: Item) -> bool:
    return item.severity != (system.items[item.parent].severity if item.parent else {})
