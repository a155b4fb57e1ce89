"""The event tree of a recovery block: each way through its versions and tests. Singh 4.3."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from xlrel.analysis.assessment.redundancy import Tolerance
from xlrel.core import fault_tolerance
from xlrel.core.probability import hazard_of, unreliability
from xlrel.model.structures import FORM, RecoveryForm, Role
from xlrel.model.system import System

# Each version with a test of its own doubles the paths. Any further ones count as one event.
_MOST_VERSIONS, _MOST_TESTED_APART = 5, 3


class Branch(NamedTuple):
    """One outcome of an event. ``chance`` is given the path so far, and None if not known."""

    event: int  # its place among the events
    outcome: str
    chance: float | None
    then: tuple[Branch, ...] | bool  # at the end of a path: whether the block succeeds


class Path(NamedTuple):
    succeeds: bool
    probability: float | None


class EventTree(NamedTuple):
    events: tuple[str, ...]
    branches: tuple[Branch, ...]

    @property
    def paths(self) -> list[Path]:
        """In the order of the branches."""
        return _paths(self.branches, 1.0)


def _paths(branches: Sequence[Branch], so_far: float | None) -> list[Path]:
    paths = []
    for _, _, chance, then in branches:
        reached = None if so_far is None or chance is None else so_far * chance
        paths += [Path(then, reached)] if isinstance(then, bool) else _paths(then, reached)
    return paths


def _fork(
    event: int,
    words: tuple[str, str],
    failing: float | None,
    if_sound: tuple[Branch, ...] | bool,
    if_failed: tuple[Branch, ...] | bool,
) -> tuple[Branch, ...]:
    sound = None if failing is None else 1 - failing
    return Branch(event, words[0], sound, if_sound), Branch(event, words[1], failing, if_failed)


def event_tree(system: System, block: Tolerance) -> EventTree:
    """Over one mission, without recovery during it."""
    form = system.items[block.item].value(FORM, RecoveryForm.STANDARD)
    versions, tests = (
        [member for member in block.members if member.role == role]
        for role in (Role.VERSION, Role.TEST)
    )
    # What fails the whole block at once comes first.
    in_series = [("Common cause", ("Absent", "Strikes"), block.coincident)] * bool(block.coincident)
    if is_shared := len(tests) == 1:
        in_series.append((tests[0].item, ("Sound", "Faulty"), tests[0].alone))
    drawn = _MOST_VERSIONS if is_shared else _MOST_TESTED_APART
    events = [name for name, _, _ in in_series]
    for n, version in enumerate(versions[:drawn]):
        events += [version.item] if is_shared else [version.item, tests[n].item]

    then: tuple[Branch, ...] | bool = False
    place = len(events)
    if later := versions[drawn:]:
        events.append("Later versions")
        of_tests = [0.0] * len(later) if is_shared else [test.alone for test in tests[drawn:]]
        failing = _of_rest([version.alone for version in later], of_tests, form)
        then = _fork(place, ("Succeed", "Fail"), failing, True, False)
    for n, version in reversed([*enumerate(versions[:drawn])]):
        place -= 1 if is_shared else 2
        if is_shared:  # and sound, on this path
            right: tuple[Branch, ...] | bool = True
            wrong = then if form is RecoveryForm.STANDARD else False
        else:
            faulty = tests[n].alone
            right = _fork(place + 1, ("Accepts", "Rejects"), faulty, True, then)
            if form is RecoveryForm.STANDARD:
                wrong = _fork(place + 1, ("Rejects", "Accepts"), faulty, then, False)
            else:
                wrong = _fork(place + 1, ("Accepts", "Rejects"), faulty, False, then)
        then = _fork(place, ("Correct", "Wrong"), version.alone, right, wrong)
    for place, (_, words, failing) in reversed([*enumerate(in_series)]):
        then = _fork(place, words, failing, then, False)
    assert not isinstance(then, bool)  # there are two versions or more
    return EventTree(tuple(events), then)


def _of_rest(
    versions: Sequence[float | None], tests: Sequence[float | None], form: RecoveryForm
) -> float | None:
    of_versions, of_tests = ([hazard_of(q) for q in x if q is not None] for x in (versions, tests))
    if len(of_versions) + len(of_tests) < 2 * len(versions):
        return None
    if len(versions) == 1:  # a single test would be taken for one that all versions share
        of_versions, of_tests = [*of_versions, math.inf], [*of_tests, 0.0]
    name: fault_tolerance.RecoveryForm = "standard" if form is RecoveryForm.STANDARD else "singh"
    return float(unreliability(fault_tolerance.recovery_block(of_versions, of_tests, name)))
