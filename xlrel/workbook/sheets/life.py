"""The columns of Items for dormancy, demands, wear-out and maintenance, and their checks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from xlrel.core.probability import unreliability
from xlrel.errors import Findings
from xlrel.model import fields, methods
from xlrel.model.fields import Workload
from xlrel.model.inputs import Field
from xlrel.model.items import Item, ItemType
from xlrel.model.system import System
from xlrel.workbook.rows import Tables
from xlrel.workbook.schema import Column, Kind


def _hours(name: str, text: str, *synonyms: str, positive: bool = True) -> Column:
    return Column(
        name, Kind.HOURS, text, synonyms=synonyms, positive=positive, unit="h", yields=True
    )


COLUMNS = (
    Column(
        fields.DORMANT_RATE,
        Kind.RATE,
        "The failure rate of one unit, per hour in which it is not active or waits as a spare. It "
        "makes a Cold standby a warm one.",
        synonyms=(
            "Dormant failure rate",
            "Non-operating failure rate",
            "Storage failure rate",
            "Standby failure rate",
        ),
        yields=True,
    ),
    Column(
        fields.FAILURE_PROBABILITY,
        Kind.FRACTION,
        "The probability that a one-shot device fails on one demand. There is one demand in the "
        "mission, unless Conditions gives Demands.",
        synonyms=("Probability of failure on demand", "Failure probability per demand"),
        yields=True,
    ),
    Column(
        fields.WEIBULL_SHAPE,
        Kind.NUMBER,
        "With Weibull scale, in place of a failure rate. Above 1 the item wears out.",
        synonyms=("Weibull beta",),
        positive=True,
        yields=True,
    ),
    _hours(
        fields.WEIBULL_SCALE,
        "The operating hours by which 63.2% of new units have failed.",
        "Weibull eta",
        "Characteristic life",
    ),
    _hours(
        fields.AGE,
        "For a Weibull life: the operating hours survived before the mission. Blank is 0.",
        positive=False,
    ),
    _hours(
        fields.INSPECTION_INTERVAL,
        "For failures that stay hidden: the hours between the inspections that find them. Items "
        "below inherit it.",
        "Proof test interval",
    ),
    _hours(
        fields.LOGISTIC_DELAY,
        "The mean wait for parts and people before a repair. Operational availability and repair "
        "during the mission count it. Items below inherit it.",
        "MLDT",
        "Mean logistic delay time",
        positive=False,
    ),
    Column(
        fields.WORKLOAD,
        Kind.CHOICE,
        "For redundant channels that hold software. Same: all channels work on the same inputs, "
        "so the CSCI counts once. Shared: each required channel has work of its own, and their "
        "software rates add.",
        choices={Workload.SAME: ("Voting",), Workload.SHARED: ("Load sharing", "Pool")},
        yields=True,
    ),
)
_WEIBULL = (fields.WEIBULL_SHAPE, fields.WEIBULL_SCALE)
_OF_A_LEAF = (fields.DORMANT_RATE, fields.FAILURE_PROBABILITY, *_WEIBULL, fields.AGE)
_NAMES = frozenset(column.name for column in COLUMNS)


def read(tables: Tables, system: System, findings: Findings) -> System:
    """The system without the cells that cannot be what these columns mean.

    A workbook from before these columns may have its own under their names, and must still open.
    """
    passed_over: dict[tuple[str, str], None] = {}
    for item in system.items.values():
        if _NAMES.isdisjoint(item.inputs):
            continue
        for name, why, could_count in _unfit(system, item):
            passed_over[item.id, name] = None
            message = f'{name} of "{item.id}" is passed over: {why}'
            if could_count:
                findings.doubt(item.cell_of(name), message, item.id)
            else:
                findings.warn(item.cell_of(name), message)
        if item.is_leaf:
            _check_leaf(system, item, findings)
    return system.with_values(passed_over) if passed_over else system


def _has_other_rate(system: System, leaf: Item) -> bool:
    is_predicted = leaf.has(methods.MODEL) or leaf.id in system.growth.items
    return bool(leaf.rate_input or leaf.parts or is_predicted)


def _unfit(system: System, item: Item) -> Iterator[tuple[Field[Any], str, bool]]:
    """Each input, the reason, and whether it might have been meant to count."""
    if item.has(fields.WORKLOAD) and item.quantity == 1:
        yield fields.WORKLOAD, "it is for an item with redundant units", False
    if not item.is_leaf:
        for name in filter(item.has, _OF_A_LEAF):
            yield name, "give it to the hardware or software items within", name is not fields.AGE
        return
    is_software = item.type is ItemType.SOFTWARE
    if is_software and item.has(fields.DORMANT_RATE):
        yield fields.DORMANT_RATE, "software does not fail while it is not running", False
    if is_software and item.has(fields.LOGISTIC_DELAY):
        yield fields.LOGISTIC_DELAY, "software is restored in its Recovery time", False
    has_life = all(map(item.has, _WEIBULL))
    if not has_life and item.has(fields.AGE):
        yield fields.AGE, "only a Weibull life has an age", False
    if not has_life and _has_other_rate(system, item):
        for name in filter(item.has, _WEIBULL):
            yield name, "a Weibull life needs both its shape and its scale, and no other rate", True
    if _is_worked_out(system, item):
        why = "it is what the item's rate comes to in the mission, and so not one per demand"
        yield fields.FAILURE_PROBABILITY, why, False


def _is_worked_out(system: System, leaf: Item) -> bool:
    """Whether Failure probability only restates the rate, as a user's own column would."""
    probability, name = leaf.value(fields.FAILURE_PROBABILITY), leaf.rate_input
    if not probability or name is None or any(system.conditions(leaf, fields.DEMANDS)):
        return False
    rate = 1 / leaf.filled(name) if name is fields.MTBF else leaf.filled(name)
    hazards = (
        np.outer([1, leaf.quantity], [system.exposure_hours[leaf.id], system.mission.hours]) * rate
    )
    return bool(
        np.isclose(probability, unreliability(hazards), rtol=1e-4, atol=0).any()
        and not np.isclose(probability, hazards, rtol=1e-12, atol=0).any()
    )


def _check_leaf(system: System, leaf: Item, findings: Findings) -> None:
    stated = [*filter(leaf.has, _WEIBULL)]
    if len(stated) == 2 and _has_other_rate(system, leaf):
        other = (
            f"a rate in {leaf.cell_of(leaf.rate_input)}" if leaf.rate_input else "a predicted rate"
        )
        findings.error(
            leaf.cell_of(fields.WEIBULL_SHAPE),
            f'"{leaf.id}" has both a Weibull life and {other}: keep one',
        )
    elif len(stated) == 1 and not _has_other_rate(system, leaf):
        (lacking,) = set(_WEIBULL) - set(stated)
        findings.error(
            leaf.cell_of(stated[0]), f'the Weibull life of "{leaf.id}" needs its {lacking} too'
        )
    if leaf.value(fields.FAILURE_PROBABILITY) == 1:
        findings.error(
            leaf.cell_of(fields.FAILURE_PROBABILITY),
            "a failure probability is below 1: this item could never work",
        )
