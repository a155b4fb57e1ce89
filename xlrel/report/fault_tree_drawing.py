"""Draws the sheets of a fault tree with the usual symbols, in black and white."""

from __future__ import annotations

from collections import Counter

from markupsafe import Markup

from xlrel.analysis.assessment.fault_trees import TreeResult
from xlrel.core.faulttree import Gate, Logic
from xlrel.model.system import System
from xlrel.report.fault_tree_layout import COLUMNS, Box, lay_out
from xlrel.report.numbers import number
from xlrel.report.svg import WHITE, WIDTH, Drawing, wrap

_MARGIN = 6.0  # holds the line that feeds the further rows of a wide gate
_GAP = 5.0
_WIDEST = 110.0
_TEXT, _LINE = 7.5, 8.5
_SYMBOL = 24.0
_STEM = 7.0
_DROP = 7.0  # between a symbol, the line under it and the next box

# Drawn from the top of the symbol.
_AND = "c 7 0 12 5 12 12 v 12 h -24 v -12 c 0 -7 5 -12 12 -12 z"
_OR = "c 8 4 12 11 12 24 q -12 -8 -24 0 c 0 -13 4 -20 12 -24 z"
_NOT = "m 0 5 l 14 19 h -28 z"


class TreeDrawing:
    def __init__(self, system: System, result: TreeResult) -> None:
        self._system, self._result = system, result
        self._gates = result.tree.gates
        self._uses = Counter(name for gate in self._gates.values() for name in gate.inputs)
        self.layout = lay_out(self._gates, result.tree.top)

    def sheet(self, top: Box) -> Markup:
        boxes = top.family()
        columns = max(box.column for box in boxes) + 1
        pitch = min(_WIDEST, (WIDTH - 2 * _MARGIN) / columns)
        labels = {box.name: self._label(box.name, pitch - _GAP - 4) for box in boxes}
        height = 5 + _LINE * max(map(len, labels.values()))
        step = height + _STEM + _SYMBOL + 2 * _DROP
        left = (WIDTH - pitch * (columns - 1)) / 2

        def place(box: Box) -> tuple[float, float]:
            return left + pitch * box.column, 1 + step * box.row

        drawing = Drawing()
        for box in boxes:
            x, y = place(box)
            below = y + height + _STEM
            drawing.line((x, y + height), (x, below + (_SYMBOL + _DROP if box.inputs else 1)))
            _connect(drawing, x, [place(own) for own in box.inputs])
            drawing.box(x - (pitch - _GAP) / 2, y, pitch - _GAP, height)
            first = y + (height - _LINE * len(labels[box.name])) / 2 + _TEXT - 0.7
            for n, (text, bold) in enumerate(labels[box.name]):
                drawing.text(x, first + n * _LINE, text, size=_TEXT, bold=bold)
            self._symbol(drawing, box, x, below)
        return drawing.svg(WIDTH, step * (max(box.row for box in boxes) + 1) - _DROP)

    def _label(self, name: str, width: float) -> list[tuple[str, bool]]:
        if name in self._gates:
            meaning = self._result.tree.descriptions.get(name, "")
        else:
            meaning = own if (own := self._system.items[name].name) != name else ""
        lines = [(line, True) for line in wrap(name, width, _TEXT, lines=2, bold=True)]
        lines += [(line, False) for line in wrap(meaning, width, _TEXT, lines=5 - len(lines))]
        result = self._result
        chance = result.from_events if name == result.tree.top else result.probabilities.get(name)
        if chance is not None:
            lines.append((f"Q = {number(chance, 3)}", False))
        return lines

    def _symbol(self, drawing: Drawing, box: Box, x: float, y: float) -> None:
        name = box.name
        if box.inputs:
            _gate(drawing, self._gates[name], x, y)
            if name != self._result.tree.top and (box.row == 0 or self._uses[name] > 1):
                drawing.line((x, y - _STEM / 2), (x + 26, y - _STEM / 2), (x + 26, y + 2))
                _transfer(drawing, self.layout.sheet_of[name], x + 26, y + 2)
        elif name in self._gates:
            _transfer(drawing, self.layout.sheet_of[name], x, y)
        else:
            if self._system.items[name].children:
                drawing.polygon((x, y), (x + 14, y + 9), (x, y + 18), (x - 14, y + 9))
            else:
                drawing.circle(x, y + 9, 9)
            if self._uses[name] > 1:
                drawing.text(x, y + 11.7, "S", size=_TEXT, bold=True)


def _connect(drawing: Drawing, x: float, inputs: list[tuple[float, float]]) -> None:
    rows = [inputs[start : start + COLUMNS] for start in range(0, len(inputs), COLUMNS)]
    edge = [_MARGIN / 2] if len(rows) > 1 else []
    for row in rows:
        y = row[0][1] - _DROP
        ends = [*edge, *(own for own, _ in row), *([x] if row is rows[0] else [])]
        drawing.line((min(ends), y), (max(ends), y))
        for own, top in row:
            drawing.line((own, y), (own, top))
    if edge:
        drawing.line((edge[0], inputs[0][1] - _DROP), (edge[0], inputs[-1][1] - _DROP))


def _gate(drawing: Drawing, gate: Gate, x: float, y: float) -> None:
    outline = {Logic.AND: _AND, Logic.NOT: _NOT}.get(gate.logic, _OR)
    drawing.path(f"M {x:.2f} {y:.2f} {outline}", fill=WHITE)
    if gate.logic is Logic.NOT:
        drawing.circle(x, y + 2.5, 2.5)
    if gate.logic is Logic.XOR:
        drawing.path(f"M {x - 12:.2f} {y + 27:.2f} q 12 -8 24 0")
    label = f"{gate.at_least}/{len(gate.inputs)}" if gate.at_least else gate.logic.value
    if len(label) > 4:
        drawing.text(x - 15, y + 17, label, size=_TEXT, anchor="end")
    else:
        drawing.text(x, y + (22 if gate.logic is Logic.NOT else 17), label, size=7)


def _transfer(drawing: Drawing, sheet: int, x: float, y: float) -> None:
    drawing.polygon((x, y), (x + 11, y + 18), (x - 11, y + 18))
    drawing.text(x, y + 16, str(sheet), size=_TEXT)
