"""A requirement at a milestone is compared with one rate, in its verdict and its allocation."""

import math

import pytest
from pytest import approx

from tests.support import item, results
from xlrel.commands._summary import print_summary
from xlrel.report.write import write_report

TIMES, END = [5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478], 1500
BETA = 10 / sum(math.log(END / t) for t in TIMES)
NOW = 10 * BETA / END
LATER = NOW * 4 ** (BETA - 1)


def analyzed(*requirements):
    return results(
        Items=[item("S"), item("A", "S", "Software"), item("B", "S", "Hardware", 1e-3)],
        Requirements=[
            {"ID": f"R{n}", "Measure": "Failure rate"} | wanted
            for n, wanted in enumerate(requirements, start=1)
        ],
        Milestones=[{"Milestone": "FQT", "Test completed": 1}],
        Failures=[{"Item": "A", "Cumulative time": time} for time in TIMES],
        Tests=[{"Item": "A", "Hours": END}],
        Growth=[{"Item": "A", "Model": "Crow-AMSAA", "Planned hours": 4 * END}],
    )


@pytest.fixture(scope="module")
def at_fqt():
    return analyzed({"Value": 0.004, "Milestone": "FQT"})


def test_margins_and_reallocation_are_of_the_rate_at_the_milestone(at_fqt):
    document = at_fqt.to_json()
    root, tested, stated = document["items"]
    assert root["margin"] == approx(document["requirements"][0]["margin"])
    assert tested["margin"] == approx(1 - LATER / 0.002)
    assert tested["predicted"]["failure_rate"] == approx(NOW)
    assert tested["predicted_at_milestone"]["failure_rate"] == approx(LATER)
    assert (tested["milestone"], stated["milestone"]) == ("FQT", None)
    row = next(row for row in at_fqt.review.reallocation if row.item == "A")
    assert (row.predicted, row.slack) == approx((LATER, 0.002 - LATER))
    assert row.reallocated == approx(0.004 * LATER / (LATER + 1e-3))


def test_the_report_does_not_call_a_met_requirement_exceeded(at_fqt, tmp_path, capsys):
    write_report(at_fqt, tmp_path / "report.html")
    text = " ".join((tmp_path / "report.html").read_text(encoding="utf-8").split())
    assert "No item exceeds its allocation" in text
    assert "exceed the goal" not in text
    assert "The allocation of A is due at FQT, so the prediction here is for then" in text
    print_summary(at_fqt)
    assert f"FQT: {LATER:.4g}" in capsys.readouterr().out


def test_a_tighter_requirement_at_release_keeps_the_rate_at_release():
    found = analyzed({"Value": 0.004, "Milestone": "FQT"}, {"Item": "A", "Value": 0.001})
    assert found.items["A"].milestone is None
    assert found.items["A"].margin == approx(1 - NOW / 0.001)
