"""The equations of the roll-up, the allocation and the verdicts, filled in from the results."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from xlrel.analysis.allocation.allocator import Step
from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.verdicts import Verdict
from xlrel.analysis.notes import Working
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.gauges import Gauge, critical_gauge
from xlrel.analysis.rollup.limits import Limit
from xlrel.analysis.rollup.scope import Scope
from xlrel.analysis.rollup.upkeep import timing
from xlrel.model import fields
from xlrel.model.fields import AllocationMethod
from xlrel.model.system import Measure, System

_MOST_TERMS = 16
_MOST_IN_A_FRACTION = 6
# The methods whose weights are per exposure hour, and those whose weights are for the mission.
_BY_RATE = (
    AllocationMethod.EQUAL,
    AllocationMethod.CRITICALITY,
    AllocationMethod.COMPLEXITY,
    AllocationMethod.PREDICTED,
    AllocationMethod.ACHIEVABLE,
)
_BY_HAZARD = (AllocationMethod.AGREE, AllocationMethod.FEASIBILITY)

_MARGIN = r"1 - \frac{#0}{#1}"

_Term = tuple[str, float]


def _sum_of_products(products: Sequence[Sequence[_Term]], first: int = 0) -> str:
    places = iter(range(first, first + sum(map(len, products))))
    return " + ".join(r" \cdot ".join(f"#{next(places)}" for _ in own) for own in products)


def _sum(
    title: str,
    symbol: str,
    products: Sequence[Sequence[_Term]],
    in_short: str,
    value: float,
    unit: str,
    source: str,
) -> Working:
    """A long sum is not written out: its terms are in a table."""
    if not 0 < len(products) <= _MOST_TERMS:
        return Working(title, symbol, in_short, (), value, unit, source)
    terms = tuple(term for product in products for term in product)
    return Working(title, symbol, _sum_of_products(products), terms, value, unit, source)


def of_mode(system: System, mode: int) -> Working:
    mission = system.mission
    products = [
        ((f"t_{{{n}}}", phase.hours), (f"f_{{{n}}}", phase.fractions[mode]))
        for n, phase in enumerate(mission.phases, 1)
        if phase.fractions[mode]
    ]
    title, hours = f"Hours in mode {mission.modes[mode]}", mission.mode_hours[mode]
    source = "Handbook, equation 5-3"
    return _sum(title, "T_j", products, r"\sum_i t_i \cdot f_i", hours, "hours", source)


def of_leaf(system: System, leaf: ItemResult) -> Iterator[Working]:
    """Its exposure and its hazard."""
    item = leaf.item
    by_mode = enumerate(zip(system.mission.mode_hours, item.utilization, strict=True), 1)
    products = [((f"T_{{{n}}}", t), (f"u_{{{n}}}", u)) for n, (t, u) in by_mode if u and t]
    yield _sum(
        f"Operating time of {item.id}",
        r"\tau",
        products,
        r"\sum_j T_j \cdot u_j",
        leaf.exposure_hours,
        "hours",
        "Handbook, equation 5-4",
    )
    is_plain = item.is_series and item.id not in timing(system).timed and not item.fails_at_rest
    if (
        leaf.predicted
        and is_plain
        and math.isclose(leaf.predicted.failure_rate, leaf.predicted.base_rate)
    ):
        terms = (
            ("n", item.quantity),
            (r"\lambda", leaf.predicted.failure_rate),
            (r"\tau", leaf.exposure_hours),
        )
        title, source = f"Expected failures of {item.id}", "Handbook, equations 5-1 and 5-5"
        yield Working(
            title, "H", _sum_of_products([terms]), terms, leaf.predicted.hazard, "", source
        )


def of_series(results: Results, assemblies: Iterable[ItemResult]) -> Iterator[Working]:
    """The hazard of each assembly that is a plain sum."""
    for own in assemblies:
        item = own.item
        children = [results.items[child] for child in item.children]
        is_plain = item.is_series and item.quantity == 1
        if not (own.predicted and is_plain) or (item.parent and len(children) > _MOST_TERMS):
            continue
        if all(child.predicted and not child.item.has(fields.IMPORTANCE) for child in children):
            hazards = [child.predicted.hazard for child in children if child.predicted]
            products = [((f"H_{{{n}}}", hazard),) for n, hazard in enumerate(hazards, 1)]
            title, source = f"Cumulative hazard of {item.id}", "Handbook, equations 5-5 and 5-7"
            yield _sum(title, "H", products, r"\sum_i H_i", own.predicted.hazard, "", source)


def of_system(results: Results, *, models_differ: bool) -> Iterator[Working]:
    if (figures := results.root.predicted) is None:
        return
    hazard, hours = ("H", figures.hazard), ("T", figures.hours)
    source = "Handbook, equation 5-1"
    yield Working(
        "Mission reliability", "R", r"\exp(-#0)", (hazard,), figures.reliability, "", source
    )
    failures = ("N", figures.expected_failures) if models_differ else hazard
    ratio, source = r"\frac{#0}{#1}", "Notebook, equation 5.3"
    rate = figures.basic_rate
    yield Working(
        "Basic failure rate", r"\lambda", ratio, (failures, hours), rate, "per hour", source
    )
    if rate and results.system.root.children:
        terms = ((r"\lambda", rate),)
        yield Working("MTBF", r"\mathrm{MTBF}", r"\frac{1}{#0}", terms, figures.mtbf, "hours", "")
    if models_differ and figures.hazard and type(critical_gauge(Scope(results.system))) is Gauge:
        yield Working(
            "MTBCF", r"\mathrm{MTBCF}", ratio, (hours, hazard), figures.mtbcf, "hours", ""
        )


def of_verdict(system: System, verdict: Verdict) -> Iterator[Working]:
    """The hazard that a requirement allows, and the margin."""
    requirement = verdict.requirement
    if requirement.measure is Measure.MTTR:
        if verdict.predicted is not None and verdict.margin is not None:
            times = (("M_t", verdict.predicted), (r"M_\mathrm{max}", requirement.value))
            title = f"Margin of {requirement.id}, from its times to restore"
            yield Working(title, "M", _MARGIN, times, verdict.margin, "", "")
        return
    hours: _Term = ("T", Limit(system, requirement).hours)
    formula, terms = {
        Measure.RELIABILITY: (r"-\ln #0", (("R", requirement.value),)),
        Measure.AVAILABILITY: (r"-\ln #0", (("A", requirement.value),)),
        Measure.OPERATIONAL_AVAILABILITY: (r"-\ln #0", (("A_o", requirement.value),)),
        Measure.FAILURE_RATE: (r"#0 \cdot #1", ((r"\lambda", requirement.value), hours)),
    }.get(
        requirement.measure,
        (r"\frac{#0}{#1}", (hours, (rf"\mathrm{{{requirement.measure}}}", requirement.value))),
    )
    allowed = r"H_\mathrm{max}"
    title = f"Cumulative hazard that {requirement.id} allows"
    yield Working(title, allowed, formula, terms, verdict.allowed_hazard, "", "")
    if verdict.predicted_hazard is not None and verdict.margin is not None:
        hazards = (("H", verdict.predicted_hazard), (allowed, verdict.allowed_hazard))
        title = f"Margin of {requirement.id}"
        yield Working(title, "M", _MARGIN, hazards, verdict.margin, "", "")


def of_step(results: Results, step: Step) -> Working | None:
    """The first child's share, where the step has a closed form: a series without any cap."""
    system = results.system
    children = [system.items[share.item] for share in step.shares]
    is_plain = not any(
        child.has_spare_copies or child.has_state_model or child.has(fields.IMPORTANCE)
        for child in children
    ) and not (results.timed_leaves or system.conditioned)
    if not (
        is_plain
        and system.items[step.parent].children_in_series
        and step.method in (*_BY_RATE, *_BY_HAZARD)
        and 1 < len(children) <= _MOST_IN_A_FRACTION
        and step.goal > step.known
        and not any(share.capped or share.weight is None for share in step.shares)
    ):
        return None
    products: list[list[_Term]] = []
    for n, (child, share) in enumerate(zip(children, step.shares, strict=True), 1):
        products.append([(f"n_{n}", child.quantity)] if child.quantity > 1 else [])
        products[-1].append((f"w_{n}", share.weight or 0.0))
        if step.method in _BY_RATE:
            products[-1].append((rf"\tau_{n}", share.hours))
    first = step.shares[0]
    own = products[0][1:] if children[0].quantity > 1 else products[0]
    below = _sum_of_products(products, 3 + len(own))
    formula = (
        ("#2 + " if first.known else "")
        + ("(#0 - #1)" if step.known else "#0")
        + rf" \cdot \frac{{{_sum_of_products([own], 3)}}}{{{below}}}"
    )
    terms = (("G", step.goal), ("K", step.known), ("K_1", first.known), *own)
    terms += tuple(term for product in products for term in product)
    title = f"Share of {first.item} in the goal of {step.parent}"
    return Working(title, "G_1", formula, terms, first.budget, "", step.source)
