"""Places the states of a diagram, bends its arrows round them, and finds room for the labels.

Points are complex numbers. Every choice is the best of a few fixed candidates, so the same diagram
always comes out the same.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlrel.report.svg import HEIGHT, WIDTH

_MOST_STATES = 8
_MOST_ARROWS = 13

Edge: TypeAlias = tuple[int, int]
Points: TypeAlias = NDArray[np.complex128]

_SLOTS = 5
_ALONG = np.linspace(0, 1, 81)
_BENDS = (0, 14, -14, 30, -30, 50, -50, 75, -75, 105, -105, 140, -140)


class Box(NamedTuple):
    centre: complex
    half: complex  # half the width and half the height

    def holds(self, points: Points | complex, margin: complex = 0j) -> NDArray[np.bool_]:
        offset, reach = np.asarray(points) - self.centre, self.half + margin
        return np.asarray((abs(offset.real) < reach.real) & (abs(offset.imag) < reach.imag))


class Layout(NamedTuple):
    states: dict[int, Box]
    arrows: dict[Edge, Points]  # from the rim of one state to that of the other
    labels: dict[Edge, Box]


def can_draw(edges: Collection[Edge]) -> bool:
    """Whether a reader could follow every arrow."""
    states = {state for edge in edges for state in edge}
    # A chain whose arrows join only neighbours stays clear with more of them.
    is_chain = len({frozenset(edge) for edge in edges}) < len(states)
    return 0 < len(states) <= _MOST_STATES and (is_chain or len(edges) <= _MOST_ARROWS)


def lay_out(states: Mapping[int, complex], labels: Mapping[Edge, complex]) -> Layout:
    """``states`` and ``labels`` give half the size of each."""
    centres = _centres(sorted(states), list(labels))
    boxes = {state: Box(centres[state], half) for state, half in states.items()}
    arrows: dict[Edge, Points] = {}
    for edge in sorted(labels, key=lambda e: abs(centres[e[0]] - centres[e[1]])):
        arrows[edge] = _arrow(edge, boxes, arrows, is_pair=edge[::-1] in labels)
    placed: dict[Edge, Box] = {}
    for edge, points in arrows.items():
        others = _joined(own for other, own in arrows.items() if other != edge)
        tips = [Box(own[-2], 5 + 5j) for own in arrows.values()]
        placed[edge] = _label(
            points, labels[edge], others, [*boxes.values(), *placed.values(), *tips]
        )
    return Layout(boxes, arrows, placed)


def _joined(arrows: Iterable[Points]) -> Points:
    return np.concatenate([np.empty(0, dtype=complex), *arrows])


def _centres(states: Sequence[int], edges: Sequence[Edge]) -> dict[int, complex]:
    """States in layers, so that no arrow stays within one. A slender diagram runs sideways."""
    layer: dict[int, int] = {}
    for state in states:
        level = max((layer[min(edge)] + 1 for edge in edges if max(edge) == state), default=0)
        while sum(own == level for own in layer.values()) == _SLOTS:
            level += 1
        layer[state] = level
    depth, breadth = max(layer.values()), max(Counter(layer.values()).values())
    is_sideways = depth < 6 and breadth < 3 and len(edges) < 2.5 * len(states)
    if is_sideways:
        along, across = complex(min(130, (WIDTH - 80) / depth)), 45j
    else:
        along, across = 1j * min(100, (HEIGHT - 50) / depth), complex((WIDTH - 100) / (_SLOTS - 1))

    def centres(slot: Mapping[int, int]) -> dict[int, complex]:
        return {state: layer[state] * along + slot[state] * across for state in states}

    slot = {s: sum(layer[other] == layer[s] for other in states if other < s) for s in states}
    lines = sorted({(min(edge), max(edge)) for edge in edges})
    least = _clutter(centres(slot), lines)
    for _, state, target in itertools.product(range(3), states, range(_SLOTS)):
        ousted = {s: slot[state] for s in states if (layer[s], slot[s]) == (layer[state], target)}
        trial = slot | ousted | {state: target}
        if (clutter := _clutter(centres(trial), lines)) < least - 1e-6:
            slot, least = trial, clutter
    return centres(slot)


def _clutter(centres: Mapping[int, complex], lines: Sequence[Edge]) -> float:
    """How untidy straight arrows would be: states in their way, crossings, and length."""
    starts, ends = np.array([[centres[state] for state in line] for line in lines]).T[:, :, None]
    spans = ends - starts
    seen = (np.array(list(centres.values())) - starts) / spans  # the line runs from 0 to 1
    gaps = abs(seen - np.clip(seen.real, 0, 1)) * abs(spans)
    is_end = (abs(seen) < 1e-9) | (abs(seen - 1) < 1e-9)
    in_the_way = np.maximum(0, 1 - gaps[~is_end] / 55).sum()
    straddles = ((starts.T - starts) / spans).imag * ((ends.T - starts) / spans).imag < -1e-9
    return float(6 * in_the_way + (straddles & straddles.T).sum() / 2 + abs(spans).sum() / 400)


def _arrow(
    edge: Edge, boxes: Mapping[int, Box], drawn: Mapping[Edge, Points], *, is_pair: bool
) -> Points:
    source, target = boxes[edge[0]], boxes[edge[1]]
    span = target.centre - source.centre
    taken = _joined(drawn.values())[::2]
    sides = [box.centre.real for box in boxes.values()]
    middle = (min(sides) + max(sides)) / 2

    def curve(bend: float) -> Points:
        points = source.centre + span * (_ALONG - 4j * bend / abs(span) * _ALONG * (1 - _ALONG))
        outside: Points = points[~source.holds(points, 1 + 1j) & ~target.holds(points, 1 + 1j)]
        return outside

    def untidiness(bend: float) -> float:
        points = curve(bend)
        hits = sum(box.holds(points, 8 + 8j).sum() for s, box in boxes.items() if s not in edge)
        off_page = (abs(points.real - middle) > WIDTH / 2 - 8).sum()
        crowded = (abs(points[:, None] - taken) < 6).any(axis=1).sum()
        return float(20 * (hits + off_page) + crowded + abs(bend) / 10)

    return curve(min(_BENDS[1:] if is_pair else _BENDS, key=untidiness))


def _label(points: Points, half: complex, arrows: Points, taken: Sequence[Box]) -> Box:
    """On its own arrow, as near the middle as other arrows, labels and states allow."""
    overlaps = sum(other.holds(points, half + 1 + 1j) for other in taken)
    hidden = Box(0j, half).holds(arrows - points[:, None], 3 + 3j).sum(axis=1)
    off_middle = abs(np.linspace(0, 1, len(points)) - 0.45)
    return Box(points[np.argmin(100 * overlaps + hidden + 2 * off_middle)], half)
