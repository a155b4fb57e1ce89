import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlrel.report import numbers


@pytest.mark.parametrize(
    ("form", "value", "text"),
    [
        (numbers.number, 135.004, "135.0"),
        (numbers.number, 7407.4, "7,407"),
        (numbers.number, 1692307.7, "1,692,308"),
        (numbers.number, 0.99996, "1.000"),
        (numbers.number, 3.09e-5, "3.090E−05"),
        (numbers.number, -2.5, "−2.500"),
        (numbers.number, math.inf, "∞"),
        (numbers.number, None, "—"),
        (numbers.number, math.nan, "—"),
        (numbers.short, 1500.0, "1,500"),
        (numbers.short, 2e-10, "2E−10"),
        (numbers.given, 0.99999999, "0.99999999"),
        (numbers.given, 1 / 3, "0.333333"),
        (numbers.given, 15 * 1e-6 / 1e-6, "15"),
        (numbers.given, True, "Yes"),
        (numbers.reliability, 2.97e-4, "0.999703"),
        (numbers.reliability, 0.05, "0.9500"),
        (numbers.reliability, 1e-18, "1\xa0−\xa01.00E−18"),
        (numbers.reliability, 0.0, "1"),
        (numbers.reliability, 1.0, "0"),
        (numbers.percent, 1e-5, "<0.1%"),
        (numbers.percent, 0.99999, ">99.9%"),
        (numbers.percent, 1.0, "100.0%"),
        (numbers.margin, 0.0101, "+1.0%"),
        (numbers.margin, -1e-6, "−1.0E−04%"),
        (numbers.margin, 0.99999, ">+99.9%"),
        (numbers.margin, -123.456, "−12,346%"),
        (numbers.margin, 0.0, "0.0%"),
        (numbers.fraction, 0.99996, "0.99996"),
        (numbers.hours, 1.0, "1 hour"),
    ],
)
def test_forms(form, value, text):
    assert form(value) == text


@given(st.floats(1e-300, 0.5))
def test_a_reliability_below_one_never_prints_as_one(unreliability):
    text = numbers.reliability(unreliability)
    assert "−" in text or text == "nearly 1" or float(text) < 1


@given(st.floats(1e-2, 1e6), st.floats(1e-10, 0.1), st.sampled_from([-1, 1]))
def test_a_value_prints_on_its_own_side_of_a_limit(limit, gap, side):
    text = numbers.apart(limit * (1 + side * gap), limit)
    assert side * (float(text.replace(",", "")) - limit) > 0


def test_lists_and_counts():
    assert [numbers.listed("ABCDE"[:n], 3) for n in range(6)] == [
        *("", "A", "A and B", "A, B and C", "A, B, C and D", "A, B, C and 2 more")
    ]
    assert [numbers.counted(n, "item") for n in (1, 3, 1200)] == [
        *("one item", "three items", "1,200 items")
    ]
