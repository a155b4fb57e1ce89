"""An event tree in SVG: a column an event, and a row a path."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from markupsafe import Markup

from xlrel.analysis.assessment.event_trees import Branch, EventTree, Path
from xlrel.report import svg
from xlrel.report.numbers import number, reliability

_START, _OUTCOMES = 12.0, 92.0  # the widths at the left and the right
_HEAD, _PITCH = 24.0, 20.0
_SMALL = 7.0


def event_tree_drawing(tree: EventTree) -> Markup:
    drawing, paths = svg.Drawing(), tree.paths
    column = (svg.WIDTH - _START - _OUTCOMES) / len(tree.events)
    end = svg.WIDTH - _OUTCOMES
    drawing.box(0, 0, svg.WIDTH, _HEAD, fill=svg.LIGHT, stroke="none")
    titles = [(_START + column * (n + 0.5), event) for n, event in enumerate(tree.events)]
    for x, title in (*titles, (end + _OUTCOMES / 2, "Path")):
        lines = svg.wrap(title, column - 4, 8, lines=2, bold=True)
        for n, line in enumerate(lines):
            drawing.text(x, 15 + 9 * (n - (len(lines) - 1) / 2), line, size=8, bold=True)

    def draw(branches: Sequence[Branch], rows: Iterator[tuple[int, Path]]) -> float:
        """Returns the height at which the path enters the fork."""
        left, levels = _START + column * branches[0].event, []
        for _, outcome, chance, then in branches:
            if isinstance(then, bool):
                row, path = next(rows)
                level, right = _HEAD + _PITCH * (row + 0.7), end
                words = "Success" if then else "Failure"
                drawing.text(end + 4, level + 3, words, anchor="start", bold=not then)
                drawing.text(svg.WIDTH - 1, level + 3, _figure(path.probability), anchor="end")
            else:
                level, right = draw(then, rows), _START + column * then[0].event
            drawing.line((left, level), (right, level))
            drawing.text(left + 3, level - 2, outcome, size=_SMALL, anchor="start")
            if chance is not None:
                label = _figure(chance)
                drawing.text(
                    left + 3, level + 7.5, label, size=_SMALL, anchor="start", fill=svg.GREY
                )
            levels.append(level)
        drawing.line((left, levels[0]), (left, levels[-1]))
        return (levels[0] + levels[-1]) / 2

    entry = draw(tree.branches, iter(enumerate(paths)))
    drawing.line((2, entry), (_START, entry))
    drawing.circle(2.5, entry, 2, fill=svg.INK)
    return drawing.svg(svg.WIDTH, _HEAD + _PITCH * len(paths) + 6)


def _figure(probability: float | None) -> str:
    is_near_one = probability is not None and probability > 0.5
    return reliability(1 - (probability or 0.0)) if is_near_one else number(probability)
