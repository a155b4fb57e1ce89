"""A doubt becomes a caveat of the verdicts that it could change, and of no others."""

import json
import math
from dataclasses import replace

import openpyxl
import pytest

import xlrel
from tests.reports import example_results, report_text
from tests.support import item, problems, results, save, system
from xlrel.cli import main
from xlrel.errors import Cell, Findings
from xlrel.examples import catalog as examples
from xlrel.model import fields


def channels(required):
    """Two of three channels, or two of the three parts of each."""
    return {
        "Project": {"Mission hours": 100},
        "Items": [
            item("CH", Quantity=3, Required=2, Structure="K of N"),
            *(item(n, "CH", "Hardware", r) for n, r in (("A", 1e-3), ("B", 1e-5), ("C", 1e-5))),
        ],
        "Requirements": [
            {"ID": "R1", "Measure": "Reliability", "Value": required},
            {"ID": "R2", "Measure": "MTBF", "Value": 100},
        ],
    }


def test_a_vote_on_an_assembly_with_a_quantity_may_be_of_its_channels():
    first, second = results(**channels(0.999)).verdicts
    one = math.exp(-0.102)
    of_channels = 3 * one**2 - 2 * one**3
    assert 1 - of_channels == pytest.approx(0.026386, abs=5e-7)
    assert (first.met, 1 - first.predicted) == (True, pytest.approx(5.7e-4, rel=0.01))
    ((message, cell),) = first.caveats
    assert str(cell) == "Items!G2"
    assert f"is {of_channels:.4f} against 0.999, and R1 is missed" in message
    assert second.caveats == ()


def test_a_doubt_that_cannot_change_the_verdict_stays_a_warning():
    analyzed = results(**channels(0.9))
    assert not analyzed.has_caveats
    assert sum("For redundant units" in message for message, _ in analyzed.warnings) == 1


def doubted(required, *doubts):
    """Two units at 1e-3 for 10 h, with an MTBF required of both and of the first."""
    built = system(
        Items=[item("S"), item("A", "S", "Hardware", 1e-3), item("B", "S", "Hardware", 1e-3)],
        Requirements=[
            {"ID": "RS", "Measure": "MTBF", "Value": required},
            {"ID": "RA", "Item": "A", "Measure": "MTBF", "Value": 1},
        ],
    )
    findings = Findings()
    for row, (items, bearing) in enumerate(doubts, 2):
        findings.doubt(Cell("Items", row, 1), "doubtful", *items, **bearing)
    analyzed = xlrel.analyze(replace(built, doubts=findings.doubts))
    return [[message for message, _ in verdict.caveats] for verdict in analyzed.verdicts]


def test_without_another_reading_a_doubt_reaches_the_verdicts_that_count_its_item():
    assert doubted(400, ("B", {})) == [["doubtful"], []]
    assert doubted(400, ("", {})) == [["doubtful"], ["doubtful"]]
    assert doubted(400, ("", {"requirements": ["RA"]})) == [[], ["doubtful"]]
    assert doubted(400, ("A", {"of_redundancy": True})) == [[], []]


def test_a_miss_stands_under_a_doubt_that_only_flatters():
    assert doubted(600, ("B", {"flatters": True})) == [[], []]
    assert doubted(600, ("B", {})) == [["doubtful"], []]


def test_a_miss_has_a_caveat_too_where_the_other_reading_meets_it():
    (caveat,), _ = doubted(600, ("B", {"rates": {"B": 2.5e-4}}))
    assert caveat.endswith("the MTBF is 800 hours against 600, and RS is met")


def test_doubts_that_overturn_a_verdict_only_together_are_caveats():
    first, second = (("A", {"rates": {"A": 1.4e-3}}), ("B", {"rates": {"B": 1.4e-3}}))
    assert doubted(400, first) == doubted(400, second) == [[], []]
    caveats, _ = doubted(400, first, second)
    assert len(caveats) == 2
    assert all(f"the MTBF is {1 / 2.8e-3:.4g} hours" in caveat for caveat in caveats)


def test_a_doubt_can_be_a_caveat_wherever_it_moves_the_figure():
    bearing = {
        "reading": lambda built: built.with_values({("B", fields.QUANTITY): 2}),
        "wherever_it_counts": True,
    }
    (caveat,), of_other = doubted(100, ("B", bearing))
    assert caveat.endswith("the MTBF is 333.3 hours against 100, and RS is met")
    assert of_other == []


@pytest.mark.parametrize("command", ["analyze", "report"])
@pytest.mark.parametrize(
    ("required", "flag", "status"),
    [
        (0.999, "--strict", 1),
        (0.999, "--fail-on-miss", 0),
        (0.9, "--strict", 0),
        (0.9999, "--strict", 1),
    ],
)
def test_strict_fails_on_a_caveat_or_a_miss(tmp_path, capsys, command, required, flag, status):
    path = save(tmp_path / "w.xlsx", **channels(required))
    output = ["-o", str(tmp_path / "w.html")] * (command == "report")
    assert main([command, str(path), flag, *output]) == status
    assert ("caveat on R1: Items!G2" in "".join(capsys.readouterr())) == (required == 0.999)


def test_a_caveat_stands_wherever_its_verdict_does(tmp_path, capsys):
    path, sheets = save(tmp_path / "w.xlsx", **channels(0.999)), tmp_path / "r.xlsx"
    main(["analyze", str(path), "--xlsx", str(sheets)])
    assert "met, with caveat" in capsys.readouterr().out
    cells = [
        str(value) for row in openpyxl.load_workbook(sheets)["Results"].values for value in row
    ]
    assert "Met, with caveat" in cells
    assert any("R1 is missed" in value for value in cells)
    main(["analyze", str(path), "--json"])
    first, second = json.loads(capsys.readouterr().out)["requirements"]
    assert [sorted(caveat) for caveat in first["caveats"]] == [["cell", "message"]]
    assert second["caveats"] == []
    text = report_text(results(**channels(0.999)))
    assert text.count("R1 is met only with a caveat") == 2  # the summary and the conclusions
    assert text.count("R1 has a caveat") == 2


@pytest.mark.parametrize(("required", "has_caveat"), [(0.995, True), (0.99, False)])
def test_a_loss_through_faults_of_both_durations_is_a_caveat_where_it_misses(required, has_caveat):
    # Each of two units has a hazard of 0.1: both are lost with 0.00906, and 0.00238 by one kind.
    (verdict,) = results(
        Items=[item("S", None, "Hardware", 0.01, Quantity=2, Required=1)],
        Transients=[{"Item": "S", "Transient share": 0.5}],
        Requirements=[
            {"ID": "R", "Measure": "Reliability", "Value": required, "Fault duration": "Permanent"}
        ],
    ).verdicts
    assert verdict.met
    assert len(verdict.caveats) == has_caveat
    assert all("leave Fault duration blank" in m and "0.9909" in m for m, _ in verdict.caveats)


def test_the_warnings_of_one_cause_are_folded():
    leaves = [item(f"U{n}", "S", "Hardware") for n in range(101)]
    ((message, cell),) = results(Items=[item("S"), *leaves]).warnings
    assert str(cell) == "Items!A3"
    assert message.endswith("(100 more like this, in A4, A5, A6, A7, A8, A9, A10, A11 and below)")


def test_the_errors_of_one_cause_are_capped():
    leaves = [item(f"U{n}", "S", "Hardware", f"bad{n}") for n in range(500)]
    messages = problems(Items=[item("S"), *leaves])
    assert len(messages) == 20
    assert "480 more like this" in messages[-1]


@pytest.mark.parametrize("name", examples.names())
def test_no_example_has_a_caveat(name):
    assert not example_results(name).has_caveats
