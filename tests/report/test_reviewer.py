"""The report as the customer's reviewer reads it."""

import math
import re
from collections import Counter
from functools import cache

import pytest

import xlrel
from tests.report.printed import tables
from tests.reports import (
    DESCRIBED,
    example_html,
    example_results,
    report_html,
    report_text,
    text_of,
)
from tests.support import item, results, save
from xlrel.cli import main
from xlrel.examples import catalog as examples

PAIR = [item("S"), item("A", "S", "Hardware", 3e-3), item("B", "S", "Software", 1e-3)]
every_example = pytest.mark.parametrize("name", examples.names())
analysis_of = cache(example_results)


def requirement(measure, value):
    return [{"ID": "R1", "Measure": measure, "Value": value}]


def actions(html):
    listed = re.search(r'<ol class="actions">(.*?)</ol>', html, re.DOTALL)[1]
    return [text_of(action) for action in listed.split("</li>")[:-1]]


def exponents(html):
    return [int(power) for power in re.findall(r"\d(?:E[−+]|×10<sup>−?)(\d+)", html)]


@every_example
def test_no_absurd_figure_option_or_private_word_is_printed(name):
    words = text_of(example_html(name))
    assert max(exponents(example_html(name))) <= 13
    assert not re.findall(r"--[a-z]|xlrel [a-z]{3}|[A-Z]{4}_[A-Z]|\b0 to (?:[\d,]{5}|no)", words)
    old = r"(?<!cumulative )hazard|\bcop(y|ies)\b|verdict|long run|coincident|(?<!fault )exposure"
    assert not re.search(rf".{{20}}(?:{old}).{{20}}", words, re.IGNORECASE)


@every_example
def test_each_table_and_chart_is_printed_once(name):
    html = example_html(name)
    printed = re.findall(r"<tbody>.*?</tbody>|<svg.*?</svg>", html, re.DOTALL)
    assert max(Counter(printed).values()) == 1
    assert html.count("Share of all predicted failures</text>") <= 1


@every_example
def test_an_example_is_described_and_gets_recommendations(name, tmp_path):
    assert xlrel.write_report(analysis_of(name), tmp_path / "r.html") == ()
    words = text_of(example_html(name))
    assert all(f" {title}. " in words for title in ("Description", "Environment"))
    assert re.search(r"Failure definitions\. The following apply\. \d\.\d\.1 ", words)
    assert actions(example_html(name))


def test_the_preparer_is_told_of_missing_text_and_the_reader_is_not(tmp_path):
    (notice,) = xlrel.write_report(results(Items=PAIR), tmp_path / "r.html")
    assert notice.endswith('the Section "System", "Environment" and "Failure definitions"')
    words = report_text(results(Items=PAIR))
    assert not re.search(r"\d (Description|Environment|Failure definitions)\.", words)
    stated = results(Items=PAIR, Project={"Environment": "GF"}, Text=DESCRIBED[:1])
    (notice,) = xlrel.write_report(stated, tmp_path / "r.html")
    assert notice.endswith('the Section "Failure definitions"')
    assert "is for the MIL-HDBK-217F environment GF (ground, fixed)." in report_text(stated)


def test_a_rate_beyond_any_test_is_words_and_the_json_keeps_it():
    software = [{"Item": "P", "Model": "Musa", "SLOC": 50_000, "Test hours": 500}]
    analysis = results(
        Items=[item("S"), item("P", "S", "Software")],
        Software=software,
        Requirements=requirement("MTBF", 100),
    )
    # Musa's basic model with its defaults: 50.4 an hour at first, and 300 / 0.955 failures.
    rate = 50.4 * math.exp(-50.4 * 500 * 0.955 / 300)
    assert analysis.to_json()["items"][1]["predicted"]["failure_rate"] == pytest.approx(
        rate, rel=1e-6, abs=0
    )
    words = report_text(analysis)
    assert "P | P | negligible | over 1E+13 |" in words
    assert "Negligible: the model gives a figure far below any that test" in words
    assert max(exponents(report_html(analysis))) == 13


def test_the_hours_of_the_table_and_of_the_figure_are_both_explained():
    # Post-launch, with a fifteenth of the test, is all that is left of the rate of 0.02/2.5 h.
    goal, total = -math.log(0.98) / 2.5, 252 / 0.95
    hours = 15 * total / 50.4 * math.log(50.4 / 15 / goal)
    words = text_of(example_html("missile"))
    assert f"OFP reaches its allocation after {hours:.1f} execution hours" in words
    assert "the hours of the table are enough: 54.53 in all" in words


def test_hours_that_do_not_come_from_the_predicting_model_are_not_printed():
    (first, *_) = tables(example_html("ground-station"))["least-test-1"]
    assert not first.has("Test of each")
    assert "cannot tell how many hours the test will take" in text_of(
        example_html("ground-station")
    )


def test_repair_is_a_mean_time():
    words = text_of(example_html("ground-station"))
    assert "1/μ = 8 hours is the MTTR" in words
    assert "mean time 10 to 6.667 h" in words
    assert not re.search(r"\d{3},\d{3} FPMH", words)


def test_a_repaired_fault_tree_says_which_probability_its_cut_sets_are_of():
    q = {name: -math.expm1(-720e-6 * fpmh) for name, fpmh in (("a", 100), ("b", 29), ("c", 20))}
    unrepaired = 1 - math.exp(-720e-6) * (1 - q["a"] * q["b"]) * (1 - q["c"] ** 2)
    words = text_of(example_html("ground-station"))
    assert f"top event is {unrepaired:.6f} if no failure is repaired" in words
    assert f"Q = {unrepaired:.5f}" in words


def test_the_chart_of_the_allocation_has_the_worst_item_though_it_is_the_smallest():
    items = [
        item("S", Allocation="Complexity"),
        item("TINY", "S", "Hardware", 1e-7, Complexity=1e-5),
    ]
    items += [item(f"L{n}", "S", "Hardware", 1e-4, Complexity=1) for n in range(200)]
    html = report_html(results(Items=items, Requirements=requirement("Failure rate", 0.04)))
    chart = re.search(r'<figure id="allocated-chart">.*?</svg>', html, re.DOTALL)[0]
    assert ">TINY<" in chart
    assert "TINY" in {row.name for row in tables(html)["allocated"]}
    assert actions(html)[0].startswith("Bring TINY within its allocation")


def test_actions_are_ranked_from_the_miss_down():
    items = [*PAIR, item("C", "S", "Hardware", 1e-4, Quantity=2, Required=1)]
    ranked = actions(report_html(results(Items=items, Requirements=requirement("MTBF", 320))))
    # 1/320 allows 0.003125 of 0.0042, so A must lose 0.001075 of its 0.003.
    assert ranked[0].startswith("Cut the failures of A by 35.9%, to meet R1.")
    starts = [action.split()[0] for action in ranked]
    assert starts == ["Cut", "Bring", "Bring", "Add", "Give", "State"]


def test_every_single_failure_point_is_in_some_action():
    listed = " ".join(actions(example_html("ground-station")))
    assert "Bring VOTER within its allocation" in listed
    points = analysis_of("ground-station").faults.single_points
    assert len(points) == 11
    assert all(re.search(rf"\b{point.item}\b", listed) for point in points)


@every_example
def test_the_brief_report_has_every_requirement_and_action(name):
    brief, full = report_html(analysis_of(name), brief=True), example_html(name)
    assert [row.cells for row in tables(brief)["verdicts"]] == [
        row.cells for row in tables(full)["verdicts"]
    ]
    assert len(actions(brief)) == len(actions(full))
    assert "APPENDIX" not in brief
    assert set(re.findall(r'href="#([^"]*)"', brief)) <= set(re.findall(r'id="([^"]*)"', brief))


def test_a_brief_report_keeps_the_markings_and_every_caveat(tmp_path):
    path = save(
        tmp_path / "w.xlsx",
        Project={"Marking": "CUI", "Distribution statement": "To us only.", "Controlled by": "Us"},
        Items=[item("S", Quantity=2, Required=1), item("A", "S", "Hardware", 1e-2)],
        Severity=[{"Item": "S", "Major": 0.5, "Minor": 0.5}],
        Requirements=[
            {"ID": f"R{n}", "Measure": "Reliability", "Value": 0.995, "Severity": "Major"}
            for n in range(30)
        ],
    )
    assert main(["report", str(path), "--brief", "-o", str(tmp_path / "r.html")]) == 0
    html = (tmp_path / "r.html").read_text("utf-8")
    assert all(text in html for text in ("To us only.", "Controlled by: Us"))
    compliance = [row.text("Compliance") for row in tables(html)["verdicts"]]
    assert compliance == ["Met,with caveat"] * 30
    assert len(tables(html)["caveats"]) == 30
