"""The appendices by which a figure is followed back to its inputs: worksheets and equations."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from xlrel.analysis.allocation.allocator import Step
from xlrel.analysis.assessment.expected_failures import InSystem, in_system
from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.notes import Working
from xlrel.core.units import RATE_UNITS
from xlrel.errors import Cell
from xlrel.model import fields
from xlrel.model.inputs import Input
from xlrel.model.items import Item, ItemType
from xlrel.model.methods import SIZES
from xlrel.model.system import System
from xlrel.report import derivations, structure_derivations
from xlrel.report.contents import Report
from xlrel.report.numbers import RateUnit, given
from xlrel.report.review_words import fields_word
from xlrel.workbook.schema import Kind
from xlrel.workbook.sheets.catalog import SHEETS

ORDER = 10

_MOST_ROWS = 200
_MOST_ASSEMBLIES_WORKED = 4
_MOST_REDUNDANT_WORKED = 8
_MOST_VERDICTS_WORKED = 6
_MOST_RATE_EQUATIONS = 60

# The tables of the body show these.
_SHOWN_ELSEWHERE = {"ID", "Name", "Parent", "Type", "Quantity", "Source", "Allocation", "Model"}
_IN_HOURS = {column.name for s in SHEETS for column in s.columns if column.kind is Kind.HOURS}


class Stated(NamedTuple):
    item: str
    name: str
    value: str
    cell: Cell | None


class Module(NamedTuple):
    item: Item
    size: str
    modes: list[str]
    cell: Cell


@dataclass(frozen=True)
class Worksheets:
    failures: list[tuple[ItemResult, InSystem]]
    timed: set[str]  # the leaves whose failures are not one rate times one time
    inputs: list[Stated]
    modules: list[Module]
    steps: list[Step]
    of_mission: list[Working]
    of_rates: list[ItemResult]
    rates_not_worked: int
    of_redundancy: list[Working]
    of_roll_up: list[Working]
    of_verdicts: list[Working]
    of_allocation: list[Working]
    of_test: list[Working]
    most_rows: int = _MOST_ROWS


def prepare(report: Report) -> Worksheets:
    results, system = report.results, report.results.system
    items = [own.item for own in report.listed]
    modules = [system.items[module] for item in items for module in item.modules]
    listed = {item.id for item in items}
    steps = [
        step._replace(shares=tuple(share for share in step.shares if share.item in listed))
        for step in results.allocation.steps
        if step.parent in listed
    ]
    of_rates = _worked_rates(report)
    largest = results.contributors[:1] or [results.items[system.leaves[0].id]]
    assemblies = report.first(
        [o for o in report.listed if o.item.children], _MOST_ASSEMBLIES_WORKED
    )
    repaired = (structure_derivations.of_availability(results, own) for own in results.contributors)
    tested = report.first(
        [own for own in report.listed if own.prediction and own.prediction.programs], 1
    )
    hours = system.mission.mode_hours
    longest = [derivations.of_mode(system, hours.index(max(hours)))] if len(hours) > 1 else []
    leaves = ((own, in_system(system, own)) for own in report.listed if own.prediction)
    return Worksheets(
        failures=[(leaf, counted) for leaf, counted in leaves if counted],
        timed={leaf.id for leaf in results.timed_leaves},
        inputs=[stated for item in (*items, *modules) for stated in _inputs(item, report.rate)],
        modules=[_module(system, module) for module in modules],
        steps=[step for step in steps if step.shares],
        of_mission=[*longest, *derivations.of_leaf(system, largest[0])],
        of_rates=of_rates,
        rates_not_worked=sum(bool(p.workings) for p in results.predictions.values())
        - len(of_rates),
        of_redundancy=_worked_redundancy(report),
        of_roll_up=[
            *derivations.of_series(results, reversed(assemblies)),
            *derivations.of_system(results, models_differ=report.models_differ),
            *islice(filter(None, repaired), 1),
        ],
        of_verdicts=[
            working
            for verdict in report.first(results.verdicts, _MOST_VERDICTS_WORKED)
            for working in derivations.of_verdict(system, verdict)
        ],
        of_allocation=_worked_steps(report, listed),
        of_test=[w for own in tested for w in structure_derivations.of_test(own)],
    )


def _inputs(item: Item, unit: RateUnit) -> list[Stated]:
    """A rate that is used as it stands is in the body's tables already."""
    stated_rate = item.inputs.get(fields.FAILURE_RATE)
    is_converted = item.has(fields.TIME_BASE) or item.has(fields.DESIGN_GROWTH_FACTOR)
    is_plain = stated_rate and stated_rate.unit == unit.name and not is_converted
    return [
        Stated(item.id, fields_word(name), _value(name, stated), stated.cell)
        for name, stated in item.inputs.items()
        if name not in _SHOWN_ELSEWHERE
        and not (is_plain and name == fields.FAILURE_RATE)
        and not (item.type is ItemType.MODULE and name in SIZES)
    ]


def _module(system: System, item: Item) -> Module:
    sizes = [*filter(item.has, SIZES)]
    running = zip(system.mission.modes, item.utilization, strict=True)
    return Module(
        item,
        "; ".join(f"{given(item.value(name))} {name}" for name in sizes),
        [mode for mode, share in running if share],
        item.cell_of(sizes[0]) if sizes else item.cell,
    )


def _value(name: str, stated: Input) -> str:
    if stated.unit in RATE_UNITS:
        return f"{given(RateUnit(stated.unit).scaled(stated.value))} {stated.unit}"
    return given(stated.value) + (" hours" if name in _IN_HOURS else "")


def _worked_redundancy(report: Report) -> list[Working]:
    found = (structure_derivations.of_redundancy(report.results, own) for own in report.listed)
    return [*islice(filter(None, found), None if report.list_all else _MOST_REDUNDANT_WORKED)]


def _worked_steps(report: Report, listed: set[str]) -> list[Working]:
    """One step of each method that has a closed form, or every such step on request."""
    found: dict[str, Working] = {}
    for step in report.results.allocation.steps:
        key = step.parent if report.list_all else step.method
        is_wanted = step.parent in listed and key not in found
        if is_wanted and (working := derivations.of_step(report.results, step)):
            found[key] = working
    return list(found.values())


def _worked_rates(report: Report) -> list[ItemResult]:
    """Every method once, and then the largest contributors for as long as there is room."""
    candidates = [own for own in report.listed if own.prediction and own.prediction.workings]
    chosen, methods, count = set(), set(), 0
    for own in sorted(candidates, key=lambda own: -(own.basic_share or 0)):
        prediction = report.results.predictions[own.item.id]
        count += len(prediction.workings)
        if report.list_all or count <= _MOST_RATE_EQUATIONS or prediction.method not in methods:
            chosen.add(own.item.id)
            methods.add(prediction.method)
    return [own for own in candidates if own.item.id in chosen]
