"""Redundant copies that hold the same software, exactly.

A program that is common to all copies is one event. Given the state of every such event, the
copies are independent again. So a block is described by its cases: for each hazard that one copy
can have, the probability of the states that lead to it. States with the same hazard merge, so
software in series makes only two cases: all of it works, or the block is lost.
"""

from __future__ import annotations

import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from xlrel.core.checks import Real
from xlrel.core.probability import hazard_of, unreliability
from xlrel.errors import InputError

MAX_CASES = 20_000


class Case(NamedTuple):
    log_probability: Real
    hazard: Real


Cases = list[Case]


def independent(hazard: Real) -> Cases:
    """A block that fails in each copy on its own."""
    return [Case(0.0, hazard)]


def common(hazard: Real, *, otherwise: Real = 0.0) -> Cases:
    """A block lost in all copies by one event, and with hazard ``otherwise`` without that event."""
    with np.errstate(divide="ignore"):
        return [Case(-hazard, otherwise), Case(np.log(unreliability(hazard)), math.inf)]


def combine(blocks: Sequence[Cases], structure: Callable[[Sequence[Real]], Real]) -> Cases:
    """The cases of a structure of blocks that have no event in common with one another."""
    if math.prod(map(len, blocks)) > MAX_CASES:
        raise InputError(
            f"the software that the redundant channels share has more than {MAX_CASES:,} states "
            "to tell apart, which is the limit: put the software in an assembly of its own"
        )
    return _merged(
        Case(sum(case.log_probability for case in cases), structure([c.hazard for c in cases]))
        for cases in itertools.product(*blocks)
    )


def series(blocks: Iterable[Cases]) -> Cases:
    return functools.reduce(lambda one, other: combine((one, other), sum), blocks)


def repeated(block: Cases, count: int) -> Cases:
    """``count`` blocks in series, each with events of its own."""
    if count == 1:
        return block
    half = repeated(block, count // 2)
    return series([half, half, block] if count % 2 else [half, half])


def each(block: Cases, change: Callable[[Real], Real]) -> Cases:
    return _merged(Case(case.log_probability, change(case.hazard)) for case in block)


def hazard(block: Cases) -> Real:
    """The block's hazard over all its cases."""
    failure = functools.reduce(
        operator.add, (np.exp(case.log_probability) * unreliability(case.hazard) for case in block)
    )
    log_success = functools.reduce(np.logaddexp, (c.log_probability - c.hazard for c in block))
    return np.where(failure < 0.5, hazard_of(failure), -log_success)[()]


def _merged(cases: Iterable[Case]) -> Cases:
    by_hazard: dict[float | bytes, Case] = {}
    for log_probability, value in cases:
        if isinstance(value, np.ndarray) and np.all(value == value.flat[0]):
            value = value.flat[0]
        key = value.tobytes() if isinstance(value, np.ndarray) else float(value)
        if key in by_hazard:
            log_probability = np.logaddexp(by_hazard[key].log_probability, log_probability)
        by_hazard[key] = Case(log_probability, value)
    return list(by_hazard.values())
