"""Charts and block diagrams, by the geometry of their SVG."""

import itertools
import math
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.report.hard_case import hard_case
from tests.support import item, results
from xlrel.report import svg
from xlrel.report.axes import Axis, Scale
from xlrel.report.block_diagrams import Drafter
from xlrel.report.charts import Bars, Series, bar_chart, line_chart
from xlrel.report.numbers import RateUnit
from xlrel.report.typefaces import text_width


def elements(drawing, tag):
    return ElementTree.fromstring(drawing).findall(f"{{*}}{tag}")


def texts(drawing):
    return [element.text for element in elements(drawing, "text")]


def boxes(drawing):
    solid = (e for e in elements(drawing, "rect") if e.get("fill") != "none")
    return [[float(e.get(name)) for name in ("x", "y", "width", "height")] for e in solid]


def mission_diagrams(**sheets):
    return list(Drafter(results(**sheets), RateUnit(), basic=False, mission=True).diagrams())


@given(st.lists(st.floats(), max_size=5), st.booleans(), st.booleans())
def test_an_axis_takes_in_every_value_that_it_can_show(values, log, from_zero):
    axis = Axis("", log=log, from_zero=from_zero)
    scale = Scale(axis, values)
    assert 2 <= len(scale.ticks) <= 10
    assert all(-1e-3 < scale.share(value) < 1 + 1e-3 for value in values if axis.can_show(value))


def test_bars_are_in_proportion_and_stack():
    chart = bar_chart("ab", [Bars("", [1, 4]), Bars("", [2, None])], Axis(""), layout="stacked")
    first, on_it, second = boxes(chart)
    assert on_it[0] == pytest.approx(first[0] + first[2], abs=0.02)
    assert [on_it[2] / first[2], second[2] / first[2]] == pytest.approx([2, 4], rel=1e-3)


def test_a_line_on_a_log_axis_is_straight_and_leaves_out_what_cannot_be_shown():
    series = Series("", [0, 1, 2, 3, 4], [100, 10, 1, 0, math.nan])
    line = elements(line_chart([series], Axis("x"), Axis("y", log=True)), "polyline")[-1]
    top, middle, bottom = (float(point.split(",")[1]) for point in line.get("points").split())
    assert middle - top == pytest.approx(bottom - middle) == pytest.approx(75)


@given(st.text("Wi -é", max_size=90), st.integers(1, 4))
def test_wrapped_text_fits_and_is_whole_or_ends_in_an_ellipsis(text, most):
    lines = svg.wrap(text, 60, lines=most)
    assert len(lines) <= most
    assert all(text_width(line, svg.TEXT) <= 60.01 for line in lines)
    joined = "".join(lines).replace(" ", "")
    assert joined == text.replace(" ", "") or joined.endswith("…")


def test_common_software_is_drawn_in_series_with_the_copies():
    items = [item("S", Quantity=3, Required=2), item("H", "S", "Hardware", 1e-3)]
    (diagram,) = mission_diagrams(Items=[*items, item("P", "S", "Software", 1e-3)])
    places = {e.text: float(e.get("x")) for e in elements(diagram.drawing, "text")}
    assert places["H"] < places["2/3"] < places["P"]
    # 2 of 3 at R = exp(-0.01), times exp(-0.01) for the program.
    assert "2 of 3 units; R = 0.9898" in places


def test_nested_redundancy_is_drawn_within_its_parent():
    items = [item("S", Structure="Parallel"), item("V", "S", Structure="K of N", Required=2)]
    items += [item(name, "V", "Hardware", 1e-3) for name in "ABC"] + [item("D", "S", "Other")]
    (diagram,) = mission_diagrams(Items=items)
    assert {"1/2", "2/3", "A", "B", "C", "D", "no rate"} <= set(texts(diagram.drawing))


def test_a_large_system_is_drawn_whole_on_sheets_without_overlap():
    sheets = hard_case(200)
    diagrams = mission_diagrams(**sheets)
    assert any(diagram.sheets > 1 for diagram in diagrams)
    words = "".join(text for diagram in diagrams for text in texts(diagram.drawing))
    assert all(row["ID"] in words for row in sheets["Items"])
    for diagram in diagrams:
        width, height = map(
            float, ElementTree.fromstring(diagram.drawing).get("viewBox").split()[2:]
        )
        assert width <= svg.WIDTH + 0.01
        assert height <= svg.HEIGHT
        for a, b in itertools.combinations(boxes(diagram.drawing), 2):
            assert any(a[n] + a[n + 2] <= b[n] or b[n] + b[n + 2] <= a[n] for n in (0, 1))
