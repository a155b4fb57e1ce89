"""A reviewer with a calculator gets each derived cell of a result sheet from its row or column."""

import math
from functools import cache

import pytest
from pytest import approx

import xlrel
from tests.support import WORKBOOKS, item, results
from xlrel.examples import catalog as examples
from xlrel.report.result_tables.catalog import result_sheets

SIDES = ("Allocated", "Predicted")
PER_HOUR = {"per hour": 1, "FPMH": 1e-6, "FIT": 1e-9}
MISSION = "Mission reliability, allocated and predicted"
UNITS = "Rate of one unit, allocated and predicted"
BASIC = "Basic reliability of the assemblies"

each_example = pytest.mark.parametrize("name", examples.names())


def read_back(found):
    """Each table's rows by its title. Rates are per hour, and headers lose their brackets."""

    def cell(header, value):
        name, _, unit = header.removesuffix(")").partition(" (")
        return name, value * PER_HOUR.get(unit, 1) if isinstance(value, float) else value

    blocks = (block for sheet in result_sheets(found) for block in sheet.blocks)
    return {b.title: [dict(map(cell, b.header, row)) for row in b.rows] for b in blocks}


@cache
def tables(name):
    return read_back(xlrel.analyze(xlrel.load(WORKBOOKS / f"{name}.xlsx")))


def close(value):
    return approx(value, rel=1e-6, abs=1e-20)


def numbers(rows, *headers):
    """The cells of those columns, in each row that has a number in all of them."""
    cells = ([row.get(header) for header in headers] for row in rows)
    return [row for row in cells if all(isinstance(value, float) for value in row)]


@each_example
def test_margins(name):
    for row in (row for row in tables(name)["Requirements"] if row.get("Predicted")):
        required, predicted, measure = row["Required"], row["Predicted"], row["Measure"]
        if measure in ("Failure rate", "MTTR"):
            used = predicted / required
        else:
            used = math.log(predicted, required) if required < 1 else required / predicted
        assert row["Margin"] == approx(1 - used, abs=1e-6)
    for title, rate in ((MISSION, "mission rate"), (UNITS, "rate")):
        for row in tables(name)[title]:
            figure = "expected failures" if row.get("Also counts") else rate
            predicted = row.get(f"Predicted {figure} at that milestone") or row.get(
                f"Predicted {figure}"
            )
            if row.get("Margin") is not None:
                assert row["Margin"] == approx(1 - predicted / row[f"Allocated {figure}"], abs=1e-6)


@each_example
def test_rates_follow_from_their_rows(name):
    of = tables(name)
    hours = of["The system"][0]["Mission hours"]
    sliced = [row for title, rows in of.items() if title.startswith("By ") for row in rows]
    every = [row for rows in of.values() for row in rows]
    plain = [row for row in of[UNITS] if not row.get("Also counts")]
    for side in SIDES:
        rows = [{"Mission hours": hours} | row for row in (*of[MISSION], *sliced)]
        wanted = "Mission hours", f"{side} mission rate", f"{side} unreliability"
        for time, rate, unreliability in numbers(rows, *wanted):
            assert unreliability == close(-math.expm1(-rate * time))
        wanted = "Units counted", f"{side} rate", "Operating time", f"{side} expected failures"
        for units, rate, time, failures in numbers(plain, *wanted):
            assert failures == close(units * rate * time)
        for rate, failures in numbers(every, f"{side} basic rate", f"{side} expected failures"):
            assert failures == close(rate * hours)
    pairs = {(h, h.replace("MTBF", "rate")) for row in every for h in row if "MTBF" in h}
    reciprocals = [cells for pair in pairs for cells in numbers(every, *pair)]
    assert len(reciprocals) > len(of[UNITS])
    assert [mtbf * rate for mtbf, rate in reciprocals] == close([1] * len(reciprocals))


@each_example
def test_totals_follow_from_their_columns(name):
    of = tables(name)
    failures = {row["Item"]: row for row in (*of[UNITS], *of[BASIC])}
    in_mission = {row["Item"]: row for row in of[MISSION]}
    for system in of["The system"]:
        side = system["Basis"]
        for parent in of[BASIC]:
            children = [row for row in failures.values() if row.get("Parent") == parent["Item"]]
            one = sum(child[f"{side} expected failures"] for child in children)
            total, row = parent[f"{side} expected failures"], in_mission[parent["Item"]]
            if parent["Quantity"] > 1 and row.get("Redundancy"):  # common software counts once
                assert one < total <= parent["Quantity"] * one * (1 + 1e-9)
            else:
                assert total == close(parent["Quantity"] * one)
            if not row.get("Redundancy"):
                rates = (in_mission[child["Item"]][f"{side} mission rate"] for child in children)
                assert row[f"{side} mission rate"] == close(parent["Quantity"] * sum(rates))
        assert system["Mission rate"] == close(of[MISSION][0][f"{side} mission rate"])
        assert system["Basic rate"] == close(of[BASIC][0][f"{side} basic rate"])
        kinds = (rate or 0 for header, rate in system.items() if header.startswith("Basic rate of"))
        assert system["Basic rate"] == close(sum(kinds))
    for part, share in numbers(
        of.get("Largest contributors", ()), "Part of the basic rate", "Share of failures"
    ):
        assert share == close(part / system["Basic rate"])
    for title in {"Parts", "Rate by part family", "Rate by method"} & of.keys():
        parts, shares = zip(*numbers(of[title], "Part of the basic rate", "Share"), strict=True)
        assert list(shares) == close([part / sum(parts) for part in parts])


@each_example
def test_slack_and_costs(name):
    of = tables(name)
    for row in of.get("Slack in the present allocation", ()):
        allocated, predicted = (row[f"{side} part of the basic rate"] for side in SIDES)
        assert row["Slack"] == approx(allocated - predicted, abs=1e-7 * allocated)
    for row in of.get("Allocation for the least cost", ()):
        built = row["Systems built"] * row["Units in a system"]
        assert row["Cost"] == close(
            row["Non-recurring cost"] + built * row["Recurring cost of one unit"]
        )


@each_example
def test_no_figure_is_absurd(name):
    cells = (value for rows in tables(name).values() for row in rows for value in row.values())
    sizes = [abs(value) for value in cells if value and isinstance(value, float)]
    assert min(sizes) > 1e-20 and max(sizes) < 1e13


def test_what_a_model_cannot_tell_is_said_in_words():
    assert tables("missile")["Software test"][0]["Rate at release"] == "negligible"
    assert {row["Upper bound"] for row in tables("growth")["To reach the allocation"]} == {
        "not known"
    }
    assert "Test of each" not in tables("ground-station")["Allocation for the least test"][0]


def test_the_missiles_test_hours_are_told_apart():
    (row,) = tables("missile")["Two ways to test the modes"]
    modes = tables("missile")["Software test"]
    assert row["Test aimed at each mode"] == close(sum(mode["Test needed"] for mode in modes))
    rate = 0.0
    for mode in modes:  # Musa's basic model: the rate falls exponentially with the hours of test
        decay = math.log(mode["Initial rate"] / mode["Allocated rate"]) / mode["Test needed"]
        share = mode["Share of execution"]
        rate += share * mode["Initial rate"] * math.exp(-decay * share * row["Test by the profile"])
    assert rate == close(row["Allocated rate"])


def test_the_worst_item_is_charted_wherever_it_stands():
    rows = [item(f"A{n}", "S", "Hardware", n * 1e-6) for n in range(1, 31)]
    goal = {"ID": "R1", "Measure": "MTBF", "Value": 1000}
    of = read_back(results(Items=[item("S"), *rows], Requirements=[goal]))
    assert of["The items of most concern"][0]["Item"] == "A30"


def test_a_redundant_pair_on_each_basis():
    pair = item("A", "S", "Hardware", 1e-3, Quantity=2, Required=1)
    of = read_back(results(Items=[item("S"), pair]))
    assert of[MISSION][1]["Redundancy"] == "1 of 2"
    assert of[MISSION][1]["Predicted unreliability"] == close(math.expm1(-0.01) ** 2)
    assert of[UNITS][0]["Predicted MTBF"] == close(1000)
    assert of[BASIC][0]["Predicted basic MTBF"] == close(500)


def test_costs_carry_the_currency():
    found = results(
        Project={"Currency": "k$"},
        Items=[item("S", Allocation="Least cost"), item("A", "S", "Hardware", 1e-4)],
        Requirements=[{"ID": "R1", "Measure": "Reliability", "Value": 0.9}],
        Costs=[{"Item": "A", "Reliability": 0.95, "Non-recurring cost": 5, "Recurring cost": 2}],
    )
    (sheet,) = (sheet for sheet in result_sheets(found) if sheet.name == "Results redundancy")
    assert [block.rows[0][block.header.index("Cost (k$)")] for block in sheet.blocks] == [7, 7]
