import re

import pytest

from tests.mixed_systems import edited, estimates
from tests.reports import report_text
from tests.support import item, results
from xlrel.analysis.diff.run import compare
from xlrel.examples import drone
from xlrel.report.changes import changes_table
from xlrel.report.numbers import RateUnit
from xlrel.report.result_tables.catalog import result_sheets

SHEETS = dict(drone.CONTENT.sheets)


@pytest.fixture(scope="module")
def found():
    return results(**SHEETS)


@pytest.fixture(scope="module")
def text(found):
    old = edited(SHEETS, ("Items", "BATT", "Failure rate", 100), ("Software", "NAV", "MIPS", 1.1))
    return report_text(found, baseline=estimates(old))


def test_the_report_says_how_sure_it_is(found, text):
    chance = found.review.requirements["R1"].spread.probability_met.value
    assert f"the probability of compliance is {100 * chance:.1f}% for R1" in text
    assert "Failure rate of BATT | 480 FPMH | 128 to 1,152 FPMH | Error factor 3" in text
    assert "narrower than they should be: Failure rate of CAMERA and FRAME;" in text
    assert "R1 is first met at First update" in text


def test_the_advice_as_printed_meets_the_requirement(text):
    sheets = {name: rows for name, rows in SHEETS.items() if name != "Ranges"}
    singles = re.findall(r"(\w+) \|(?: [\d.,%]+ \|){3} (F\w+ \w+) from \d+ to ([\d.]+)", text)
    assert len(singles) == 4
    for name, column, value in singles:
        sheet = "Items" if column == "Failure rate" else "Software"
        assert (
            0
            <= estimates(edited(sheets, (sheet, name, column, float(value)))).verdicts[0].margin
            < 1e-3
        )
    plan = re.findall(r"([A-Z]+) \|(?: [\d.,—]+ \|){4} Test hours from [\d,]+ to ([\d,]+) h", text)
    assert len(plan) == 3
    longer = (("Software", name, "Test hours", float(h.replace(",", ""))) for name, h in plan)
    assert 0 <= estimates(edited(sheets, *longer)).verdicts[0].margin < 1e-2
    assert "No change in CAMERA, FCC, LINK, FRAME, MOTOR or IMU alone can" in text


def test_the_baseline_adds_the_changes(text):
    assert "Two changes. Compliance changed: R1 from met with caveat to not met." in text
    assert "BATT: Failure rate | 100 FPMH | 480 FPMH" in text


def small(value, **cells):
    items = [item("S"), item("<i>A", "S", "Hardware", 1e-3, **cells), item("B", "S", "Other", 1e-3)]
    return results(Items=items, Requirements=[{"ID": "R", "Measure": "MTBF", "Value": value}])


def test_without_ranges_no_certainty_is_claimed():
    text = report_text(small(2000))
    assert "Neither an interval nor a probability of compliance can be given" in text
    assert "No single item can close the gap" in text
    assert "Begin with <i>A and B." in text


def test_unanimous_samples_give_a_bound():
    assert "compliance is >99.97% for R" in report_text(small(1, Error_factor=2))


def test_the_result_sheets(found):
    blocks = {block.title: block for sheet in result_sheets(found) for block in sheet.blocks}
    spread = found.review.requirements["R2"].spread
    assert blocks["Intervals"].rows[1][:5] == ["R2", "MTBF", "hours", 90, spread.interval[0]]
    battery = blocks["Single changes that meet R1"].rows[1]
    assert battery[:2] + battery[4:6] == ["BATT", 480, "Failure rate", pytest.approx(battery[2])]
    assert [row[4] for row in blocks["Projection over the milestones"].rows] == ["No"] * 3 + ["Yes"]
    assert blocks["Rarely executed code with little test"].rows[0][0] == "LAND"


def test_a_change_shows_the_part_of_a_long_value_that_differs():
    def revision(ending, rate):
        text = [{"Section": "Scope", "Text": "The same long opening. " * 9 + ending}]
        return estimates({"Items": [item("A", None, "Other", rate)], "Text": text})

    found = compare(revision("Old.", 1 / 3), revision("New.", 1 / 3 + 1e-9))
    assert [row[1:3] for row in changes_table(found, RateUnit()).rows] == [
        ["0.3333333333333 per hour", "0.3333333343333 per hour"],
        ["... long opening. Old.", "... long opening. New."],
    ]
