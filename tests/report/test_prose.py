"""What the report says, for results of each kind."""

import math
import re

import pytest

from tests.reports import example_results, report_text
from tests.support import item, results
from xlrel.examples import catalog as examples
from xlrel.model.structures import HARDWARE_COVERAGES, SOFTWARE_COVERAGES

PAIR = [item("S"), item("A", "S", "Hardware", 3e-3), item("B", "S", "Software", 1e-3)]


def requirement(measure, value, **cells):
    return [{"ID": "R1", "Measure": measure, "Value": value, **cells}]


def text(**sheets):
    """The report, once its sentences are seen to be whole."""
    return checked(report_text(results(**sheets)))


def checked(words):
    assert not re.findall(
        r".{20}(?:\w [,.;:] |\.\.|\(\)|\bNone\b(?! stated)|\bnan\b|<x-).{9}", words
    )
    return words


@pytest.mark.parametrize("name", examples.names())
def test_every_example_reads_well_and_names_its_sources(name):
    analysis = example_results(name)
    words = checked(report_text(analysis))
    for prediction in analysis.predictions.values():
        assert (
            f"{prediction.method} | {prediction.source or 'Not stated'} | {prediction.cell}"
            in words
        )
    for default in analysis.defaults:
        assert default.source[1:] in words
    for warning in analysis.warnings:
        assert warning.message[1:] in words


def test_a_miss_says_by_how_much_and_what_drives_it():
    words = text(Items=PAIR, Requirements=requirement("MTBF", 500))
    assert "The requirement is predicted to be missed" in words
    assert (
        "predicted at 250.0 hours, against a required minimum of 500: a margin of −100.0%" in words
    )
    assert "It is driven by A, which accounts for 75.0%" in words
    assert "Two items exceed their allocations" not in words  # B gets 1e-3, which it just meets
    assert "Hardware fails more often than software" in words


@pytest.mark.parametrize(
    ("factor", "verdict", "row"),
    [(1 + 1e-7, "Not met", "0.998999999"), (1 - 1e-7, "Met", "0.9990000001")],
)
def test_a_near_verdict_is_printed_to_the_figure_that_decides_it(factor, verdict, row):
    rate = -math.log(0.999) / 10 * factor
    words = text(
        Items=[item("S", None, "Hardware", rate)], Requirements=requirement("Reliability", 0.999)
    )
    assert re.search(rf"≥ 0\.999 \| 0\.999 \| {row}\d* \| \S+ \| {verdict} ", words)


def test_a_missing_rate_leaves_the_prediction_incomplete_and_the_allocation_whole():
    items = [*PAIR[:2], item("B", "S", "Software")]
    words = text(Items=items, Requirements=requirement("Failure rate", 0.01))
    assert "The prediction is incomplete" in words
    assert "One item has no failure rate: B." in words
    assert "R1 cannot be assessed, because there is no rate for B." in words
    assert "B | Parent | 0.005000 | 200.0 | — | — | — |" in words
    assert "predicted reliability is" not in words
    assert "Tightest allocations" in words


def test_a_workbook_without_any_rate_still_has_a_report():
    words = text(Items=[item("S"), item("A", "S", "Hardware")])
    assert "there is no rate for A." in words


def test_without_requirements_their_sections_are_left_out():
    words = text(Items=PAIR)
    assert "The workbook states no requirement" in words
    assert "4. Methods, assumptions and exclusions" in words
    assert ". Allocation " not in words


def test_a_system_that_cannot_fail_has_a_report():
    words = text(Items=[item("S", None, "Hardware", 0)], Requirements=requirement("MTBF", 10))
    assert "the predicted reliability is 1." in words


def test_a_goal_that_known_items_exceed_says_by_how_much():
    items = [item("S"), item("A", "S", "Hardware", 3e-3, Known=True), PAIR[2]]
    words = text(Items=items, Requirements=requirement("Failure rate", 2e-3))
    assert "No allocation can meet the goal of R1" in words
    assert "under R1 comes to 1.500 times the failures that its goal allows" in words


@pytest.mark.parametrize(
    ("unit", "diverse", "rule"),
    [
        ({"Required": 1}, None, "Common software: P."),
        ({"Required": 1}, True, "Diverse software: P."),
        ({"Structure": "Cold standby"}, None, "No spare helps against a failure of P"),
        ({"Structure": "Hot standby"}, None, "Coverage applies to P"),
    ],
)
def test_the_rule_for_redundant_software_is_named(unit, diverse, rule):
    items = [
        item("S", Quantity=2, MTTR=1, Recovery_time=0.1, **unit),
        item("H", "S", "Hardware", 1e-3),
        item("P", "S", "Software", 1e-3, Diverse=diverse),
    ]
    covered = [{"Item": "S"} | dict.fromkeys(HARDWARE_COVERAGES + SOFTWARE_COVERAGES, 0.9)]
    words = text(Items=items, **({"Redundancy": covered} if "Coverage" in rule else {}))
    assert rule in words
    rules = ("Common software:", "Diverse software:", "No spare helps", "Coverage applies")
    assert sum(own in words for own in rules) == 1
    assert ("common to redundant units counts once" in words) == rule.startswith(rules[::2])


def test_a_field_model_gets_its_curve():
    words = text(
        Items=[item("S"), item("P", "S", "Software")],
        Software=[{"Item": "P", "Model": "217Plus", "SLOC": 10_000, "CMM level": "3"}],
    )
    assert "Software failure rate against months in service." in words
    assert "217Plus D. Nicholls" in words


def test_the_users_paragraphs_go_in_their_sections():
    words = text(
        Items=PAIR,
        Text=[
            {"Section": "Scope", "Title": "Background", "Text": "First line.\nSecond line."},
            {"Section": "Failure definitions", "Title": "Abort", "Text": "The sortie ends."},
            {"Section": "Exclusions", "Text": "Cabling."},
            {"Section": "Acronyms", "Title": "MTBF", "Text": "Our own meaning"},
        ],
    )
    assert "1.2 Background. First line. Second line." in words
    assert "3.4.1 Abort. The sortie ends." in words
    assert "excluded in particular. Cabling." in words
    assert "MTBF Our own meaning" in words
    assert "Mean time between failures" not in words


def test_a_large_system_lists_roll_ups_and_contributors_unless_asked_for_all():
    items = [item("S"), *(item(f"G{n}", "S") for n in range(4))]
    items += [item(f"L{n}", f"G{n % 4}", "Hardware", (n + 1) * 1e-7) for n in range(160)]
    analysis = results(Items=items)
    brief, full = report_text(analysis), report_text(analysis, list_all=True)
    assert "All 165 items count in the results. The tables list 20 of them" in brief
    assert "L159 | L159 | Hardware" in brief
    assert "L7 | L7 | Hardware" not in brief
    assert all(f"L{n} | L{n} | Hardware | 1 |" in full for n in range(160))
    assert "--list-all" not in full
    assert "--list-all" not in brief
