"""A state diagram in SVG."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from markupsafe import Markup

from xlrel.analysis.assessment.state_models import StateModelResult
from xlrel.report import state_layout, svg
from xlrel.report.numbers import short
from xlrel.report.state_layout import Box, Edge, Layout, Points
from xlrel.report.typefaces import text_width

_NAME_WIDTH = 56.0
_LABEL_WIDTH = 72.0
_LABEL_SIZE = 8.0
_MARGIN = 3.0


def state_drawing(model: StateModelResult) -> Markup | None:
    """None for a model that is too dense to draw clearly."""
    terms: dict[Edge, list[str]] = {}
    for move in model.moves:
        # A fixed rate is mostly that of a repair, which is known by its mean time.
        label = move.symbol or (f"1/({short(1 / move.rate, 3)} h)" if move.rate else "0")
        terms.setdefault((move.source, move.target), []).append(label)
    if not state_layout.can_draw(terms):
        return None
    labels = {e: svg.fit(" + ".join(own), _LABEL_WIDTH, _LABEL_SIZE) for e, own in terms.items()}
    names = {
        state: svg.wrap(model.states[state].name, _NAME_WIDTH, lines=2, bold=True)
        for state in _states_of(terms)
    }
    layout = state_layout.lay_out(
        {
            state: complex(
                max(text_width(line, svg.TEXT, bold=True) for line in lines) / 2 + 11, 13
            )
            for state, lines in names.items()
        },
        {e: complex(text_width(label, _LABEL_SIZE) / 2 + 1.5, 5) for e, label in labels.items()},
    )
    origin, size = _extent(layout)
    drawing = svg.Drawing()
    for points in layout.arrows.values():
        _draw_arrow(drawing, points - origin)
    for edge, (centre, half) in layout.labels.items():
        corner, middle = centre - half - origin, centre - origin
        drawing.box(corner.real, corner.imag, 2 * half.real, 2 * half.imag, stroke="none")
        drawing.text(middle.real, middle.imag + 2.6, labels[edge], size=_LABEL_SIZE)
    for state, (centre, half) in layout.states.items():
        _draw_state(drawing, Box(centre - origin, half), names[state], model.states[state].up)
    return drawing.svg(size.real, size.imag)


def _draw_state(drawing: svg.Drawing, box: Box, lines: list[str], is_up: bool) -> None:
    style: dict[str, float | str] = {"rx": 9} if is_up else {"fill": svg.LIGHT, "stroke_width": 1.6}
    centre, half = box
    corner = centre - half
    drawing.box(corner.real, corner.imag, 2 * half.real, 2 * half.imag, **style)
    for number, line in enumerate(lines):
        baseline = centre.imag + 2.8 + 10 * (number - (len(lines) - 1) / 2)
        drawing.text(centre.real, baseline, line, bold=True)


def _states_of(edges: Collection[Edge]) -> list[int]:
    return sorted({state for edge in edges for state in edge})


def _extent(layout: Layout) -> tuple[complex, complex]:
    """The top left corner and the size of everything that is drawn."""
    boxes = [*layout.states.values(), *layout.labels.values()]
    corners = [box.centre + side * box.half for box in boxes for side in (-1, 1)]
    points = np.concatenate([corners, *layout.arrows.values()])
    origin = complex(points.real.min() - _MARGIN, points.imag.min() - _MARGIN)
    return origin, complex(points.real.max() + _MARGIN, points.imag.max() + _MARGIN) - origin


def _draw_arrow(drawing: svg.Drawing, points: Points) -> None:
    tip = points[-1]
    back = (points[-2] - tip) / abs(points[-2] - tip)
    drawing.line(*((point.real, point.imag) for point in [*points[:-1:3], tip]))
    head = (tip, tip + back * (6.5 + 2.3j), tip + back * (6.5 - 2.3j))
    drawing.polygon(*((point.real, point.imag) for point in head), fill=svg.INK, stroke="none")
