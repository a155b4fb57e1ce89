import itertools
import random
from xml.etree import ElementTree

from tests.fault_trees import MONOTONE, any_pair, gate_rows, random_gates
from tests.reports import report_html, report_text
from tests.support import item, results
from xlrel.core.faulttree import FaultTree, Gate, Logic
from xlrel.report.fault_tree_drawing import TreeDrawing
from xlrel.report.fault_tree_layout import COLUMNS, ROWS, lay_out
from xlrel.report.svg import HEIGHT, WIDTH


def analyzed(gates, rate=0.01, name=None, **sheets):
    events = {own: None for gate in gates.values() for own in gate.inputs if own not in gates}
    leaves = [item(event, "S", "Hardware", rate, Name=name) for event in events]
    items = [item("S", Structure="Fault tree"), *leaves]
    return results(Items=items, Gates=gate_rows("S", gates), **sheets)


def test_the_sheets_show_each_input_once_and_every_transfer_leads_to_its_gate():
    chain = {f"g{n}": Gate(Logic.OR, (f"e{n}", f"g{n + 1}")) for n in range(2000)}
    randoms = (FaultTree(*random_gates(random.Random(seed), MONOTONE)) for seed in range(40))
    for gates, top in [(any_pair(60), "top"), (chain, "g0"), *((t.gates, t.top) for t in randoms)]:
        layout = lay_out(gates, top)
        drawn, on_sheet = {}, {}
        for number, sheet in enumerate(layout.sheets, start=1):
            for box in sheet.family():
                assert box.row < ROWS and 0 <= box.column < COLUMNS
                if box.inputs:
                    drawn.setdefault(box.name, []).extend(own.name for own in box.inputs)
                    on_sheet.setdefault(box.name, number)
            for one, other in itertools.combinations(sheet.family(), 2):
                assert one.row != other.row or abs(one.column - other.column) >= 1
        assert drawn == {name: list(gate.inputs) for name, gate in gates.items()}
        assert on_sheet == layout.sheet_of


def test_no_sheet_is_shrunk_even_with_long_names():
    found = analyzed(any_pair(30), name="A very long name " * 20)
    drawing = TreeDrawing(found.system, found.faults.trees[0])
    for top in drawing.layout.sheets:
        _, _, width, height = map(
            float, ElementTree.fromstring(drawing.sheet(top)).get("viewBox").split()
        )
        assert width <= WIDTH and height <= HEIGHT


def test_the_report_gives_cut_sets_single_points_and_services():
    gates = {"Top": Gate(Logic.OR, ("P", "Both")), "Both": Gate(Logic.AND, ("A", "B"))}
    fmea = [{"Item": "S", "Flow": "X"}, {"Item": "P", "Failure mode": "Open", "Light": "X"}]
    text = report_text(analyzed(gates, FMEA=fmea))
    # q = 1 - exp(-0.1) = 0.09516, q² = 0.009056, and the top event has q + q² - q³.
    assert "The probability of its top event is 0.1034" in text
    assert "A and B | 2 | 0.009056" in text
    assert "P | P | Hardware | No redundancy | 0.09516" in text
    assert "P | | S | A | R | | B | R | |" in text
    assert "Flow | None | 0.009097 | 0.99094" in text
    assert "P | Open | | Light" in text


def test_a_tree_without_rates_is_still_drawn():
    text = report_text(analyzed(any_pair(3), rate=None, FMEA=[{"Item": "S", "Flow": "X"}]))
    assert "The probability of its top event is not known" in text
    assert "e0 and e1 | 2 | —" in text
    assert "Incomplete: no rate for e0, e1 and e2" in text


def test_a_large_tree_is_cut_short_and_says_so():
    found = analyzed(any_pair(31))
    assert "Only 24 of the 32 sheets are shown" in report_text(found)
    assert "sheet 32 of 32" in report_text(found, list_all=True)


def test_names_stay_text():
    html = report_html(analyzed({"<s>": Gate(Logic.AND, ("<u>", "&lt"))}))
    assert "<u>" not in html and "<s>" not in html and "&lt;u&gt;" in html
