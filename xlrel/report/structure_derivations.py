"""The equations of redundancy, repair and test, filled in from the results."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

from xlrel.analysis.assessment.items import ItemResult
from xlrel.analysis.assessment.redundancy import Tolerance, hazards_of_one_copy
from xlrel.analysis.notes import Working
from xlrel.analysis.results import Results
from xlrel.analysis.rollup.tolerance import ROLE_EQUATIONS, any_of
from xlrel.analysis.rollup.upkeep import timing
from xlrel.core.combination import downtime_hazard
from xlrel.core.musa import BasicModel
from xlrel.core.probability import hazard_of
from xlrel.model import fields
from xlrel.model.items import Item
from xlrel.model.structures import COINCIDENT_SHARE, Family, Role
from xlrel.model.system import System
from xlrel.report.numbers import listed

_MOST_BRANCHES = 4
_K_OF_N = (
    r"\ln \sum_{i=#0}^{#1} \binom{#1}{i} \exp(-i \cdot #2) \left(1 - \exp(-#2)\right)^{#1 - i}"
)


def of_redundancy(results: Results, result: ItemResult) -> Working | None:
    """For copies or children, where the form is short enough to write out."""
    item = result.item
    children = [results.items[child] for child in item.children]
    if result.predicted is None or any(child.item.has(fields.IMPORTANCE) for child in children):
        return None
    if item.id in timing(results.system).timed or item.needs:
        return None
    if item.id in results.redundancy.tolerances:
        return _of_roles(results.system, item, results.redundancy.tolerances[item.id])
    if item.shares_software and item.children_in_series:
        if item.has(COINCIDENT_SHARE) or item.workloads > 1:
            return None
        return _of_copies(results, item, result.predicted.hazard)
    is_vote = item.family is Family.VOTE and item.quantity == 1
    if (
        not is_vote
        or item.value(COINCIDENT_SHARE, 0) > 0
        or not 0 < len(children) <= _MOST_BRANCHES
    ):
        return None
    figures = [child.predicted for child in children if child.predicted]
    terms = [(f"R_{n}", figure.reliability) for n, figure in enumerate(figures, 1)]
    terms += [(f"F_{n}", figure.unreliability) for n, figure in enumerate(figures, 1)]
    count, required = len(figures), item.value(fields.REQUIRED, 1)
    failing = (states for states in product((1, 0), repeat=count) if sum(states) < required)
    formula = " + ".join(
        r" \cdot ".join(f"#{n if works else count + n}" for n, works in enumerate(states))
        for states in failing
    )
    title = f"Failure probability of {item.id}, which needs {required} of its {count} children"
    return Working(
        title, "F", formula, tuple(terms), result.predicted.unreliability, "", item.traits.source
    )


def _of_roles(system: System, item: Item, tolerance: Tolerance) -> Working | None:
    """One copy of a fault-tolerant structure."""
    members = tolerance.members
    of = system.by_role(item, (f"#{n}" for n in range(len(members))))
    if tolerance.from_members is None or len(of[Role.VERSION]) > _MOST_BRANCHES:
        return None
    in_series = ROLE_EQUATIONS[tolerance.structure].formula(item, of)
    terms = tuple((f"q_{{{n}}}", member.alone or 0.0) for n, member in enumerate(members, 1))
    if tolerance.coincident:
        in_series, terms = [f"#{len(terms)}", *in_series], (*terms, ("q_c", tolerance.coincident))
    title = f"Failure probability of {item.id}, from {listed(member.item for member in members)}"
    formula, source = any_of(*in_series), item.traits.source
    return Working(title, "F", formula, terms, tolerance.from_members, "", source)


def _of_copies(results: Results, item: Item, hazard: float) -> Working | None:
    if (split := hazards_of_one_copy(results.system, results.items, item)) is None:
        return None
    alone, shared = split
    terms = (("k", item.copies_required), ("n", item.quantity), ("h", alone), ("H_s", shared))
    needs = f"{item.copies_required} of its {item.quantity} units"
    title = f"Cumulative hazard of {item.id}, which needs {needs}"
    formula = f"#3 - {_K_OF_N}" if shared else f"-{_K_OF_N}"
    return Working(title, "H", formula, terms, hazard, "", item.traits.source)


def of_availability(results: Results, leaf: ItemResult) -> Working | None:
    restore = results.system.restore_time(leaf.item)
    if not (restore and leaf.predicted and leaf.availability and leaf.item.quantity == 1):
        return None
    rate = leaf.predicted.basic_rate
    # Phases, inspections and times without repair leave it no single term.
    if not math.isclose(
        hazard_of(1 - leaf.availability), downtime_hazard(rate, restore.value), rel_tol=1e-4
    ):
        return None
    terms = ((r"\lambda", rate), (r"t_\mathrm{restore}", restore.value))
    title, formula = f"Availability of {leaf.item.id}", r"\frac{1}{1 + #0 \cdot #1}"
    return Working(title, "A", formula, terms, leaf.availability, "", "")


def of_test(program: ItemResult) -> Iterator[Working]:
    """The execution hours that its allocated rate needs, under Musa's basic model."""
    item_id = program.item.id
    codes = program.prediction.programs if program.prediction else ()
    for code, plan in zip(codes, program.test_plans, strict=bool(codes)):
        if isinstance(code.model, BasicModel) and plan.hours_needed and plan.allocated_rate:
            yield Working(
                f"Test that {item_id} needs" + (f" in mode {plan.mode}" if plan.mode else ""),
                r"\tau",
                r"\frac{#0}{#1} \cdot \ln \frac{#1}{#2}",
                (
                    (r"\nu_0", code.model.total_failures),
                    (r"\lambda_0", plan.initial_rate),
                    (r"\lambda_\mathrm{goal}", plan.allocated_rate),
                ),
                plan.hours_needed,
                "hours",
                "Notebook, figure 6-2",
            )
