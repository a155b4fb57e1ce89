import math
import random

import pytest
from pytest import approx

import xlrel
from tests.support import WORKBOOKS, item, problems, results
from xlrel.analysis.allocation.weighting import METHODS
from xlrel.model.fields import FEASIBILITY_RATINGS, AllocationMethod

MISSILE = WORKBOOKS / "missile.xlsx"


def goal(value, measure="Failure rate", name="R", **cells):
    return {"ID": name, "Measure": measure, "Value": value} | cells


def allocated(found, *names):
    return [found.items[name].allocated.failure_rate for name in names]


def flat(method, requirement, hours, active, children, kind="Hardware", **sheets):
    """The rates allocated to the children of one parent, each active for its own hours."""
    names = [f"C{n}" for n in range(len(children))]
    rows = zip(names, children, active, strict=True)
    found = results(
        Project={"Mission hours": hours},
        Requirements=[requirement],
        Items=[item("S", Allocation=method), *(item(n, "S", kind, **c) for n, c, _ in rows)],
        Utilization=[{"Item": n, "Mission": t / hours} for n, t in zip(names, active, strict=True)],
        **sheets,
    )
    return allocated(found, *names)


def test_equal_gives_both_procedures():
    assert flat(None, goal(0.05), 5, [1] * 5, [{}] * 5) == approx([0.05] * 5)
    assert flat("Equal", goal(0.05), 5, [5] * 5, [{}] * 5) == approx([0.01] * 5)


def test_criticality():
    children = [{"Criticality": c} for c in (4, 2, 1)]
    rates = flat("Criticality", goal(0.002), 4, [2, 1, 2], children)
    assert rates == approx([0.00266667, 0.00133333, 0.000666667], rel=3e-6)


def test_complexity():
    children = [{"Complexity": w} for w in (4, 2, 3, 1)]
    rates = flat("Complexity", goal(0.006), 3, [2, 1, 3, 2], children)
    assert rates == approx([0.00342857, 0.00171429, 0.00257143, 0.000857143], rel=3e-6)


@pytest.mark.parametrize("model", ["Musa", None])
def test_achievable(model):
    sizes = [(10200, 12200, 3), (20000, 20000, 4), (45000, 45000, 4)]
    software = [
        {"Item": f"C{n}", "Model": model, "New SLOC": new, "SLOC": total, "MIPS": mips}
        | {"Test hours": 250}
        for n, (new, total, mips) in enumerate(sizes)
    ]
    shares = [0.2, 0.2, 0.4]
    rates = flat("Achievable", goal(0.18), 1, shares, [{}] * 3, "Software", Software=software)
    per_operating_hour = [rate * share for rate, share in zip(rates, shares, strict=True)]
    assert per_operating_hour == approx([0.01300056, 0.04330069, 0.12369875], rel=1e-6)


def test_predicted():
    rates = flat("Predicted", goal(0.8), 6, [2, 3, 1], [{"rate": r} for r in (0.5, 0.9, 0.2)])
    assert rates == approx([0.615385, 1.107692, 0.246154], rel=1e-6)


def test_arinc():
    children = [{"rate": r} for r in (0.003, 0.001, 0.004)]
    rates = flat("ARINC", goal(0.9, "Reliability"), 20, [20] * 3, children)
    assert rates == approx([0.00197551, 0.00065850, 0.00263401], rel=1e-5)


def test_agree():
    importance, hours = [1, 0.8, 1, 0.9], [300, 100, 300, 100]
    children = [
        {"Complexity": n, "Importance": w} for n, w in zip([4, 8, 1, 6], importance, strict=True)
    ]
    rates = flat("AGREE", goal(0.95, "Reliability"), 300, hours, children)
    assert rates == approx([35.9953e-6, 269.9647e-6, 8.9988e-6, 179.9765e-6], rel=1e-5)


def test_feasibility():
    ratings = [(4, 6, 9, 2), (10, 10, 10, 3), (8, 6, 2, 1)]
    children = [dict(zip(FEASIBILITY_RATINGS, own, strict=True)) for own in ratings]
    assert flat("Feasibility", goal(4.82e-5), 1, [1] * 3, children)[0] == approx(5.902041e-6)


def test_minimum_effort():
    children = [{"rate": -math.log(r)} for r in (0.7, 0.8, 0.9, 0.95)]
    rates = flat("Minimum effort", goal(0.6, "Reliability"), 1, [1] * 4, children)
    assert [math.exp(-rate) for rate in rates] == approx([0.837708, 0.837708, 0.9, 0.95])


def test_the_missile_of_example_6_2():
    found = xlrel.analyze(xlrel.load(MISSILE))
    program = found.items["OFP"]
    assert program.allocated.failure_rate == approx(8.081083e-3)
    by_mode = [mode.allocated.failure_rate for mode in program.modes]
    assert by_mode == approx([7.9528e-4, 6.49263e-3, 9.868767e-2], rel=1e-5)
    assert sum(plan.hours_needed for plan in program.test_plans) == approx(54.53167)
    assert sum(plan.effort_needed for plan in program.test_plans) == approx(3815.7552)
    assert found.root.allocated.reliability == approx(0.97 * 0.98)
    assert found.items["BIT"].allocated is None


def test_musa_okumoto_by_mode_has_equal_marginal_cost():
    system = xlrel.load(MISSILE).with_values({("OFP", "Allocation"): AllocationMethod.MUSA_OKUMOTO})
    plans = xlrel.analyze(system).items["OFP"].test_plans
    assert sum(plan.share * plan.allocated_rate for plan in plans) == approx(8.081083e-3)
    costs = [plan.sloc / plan.allocated_rate**2 / plan.share for plan in plans]
    assert costs == approx([costs[0]] * 3)


TREE = [
    item("S"),
    item("U", "S"),
    item("K", "U", "Hardware", 0.002, Known=True),
    item("A", "U", "Hardware"),
    item("B", "S", "Software"),
]


def test_the_reserve_and_known_items_at_any_depth_come_off_first():
    found = results(Project={"Allocation margin": 0.2}, Items=TREE, Requirements=[goal(0.01)])
    assert allocated(found, "S", "K", "A", "B") == approx([0.008, 0.002, 0.003, 0.003])


def test_a_tighter_requirement_below_frees_its_share_for_the_others():
    found = results(Items=TREE, Requirements=[goal(0.01), goal(1000, "MTBF", "R2", Item="B")])
    assert allocated(found, "S", "A", "B") == approx([0.01, 0.007, 0.001])
    assert found.allocation.governing == {"S": "R", "B": "R2"}


def test_a_requirement_on_a_branch_allocates_only_that_branch():
    found = results(Items=TREE, Requirements=[goal(0.005, Item="U")])
    assert allocated(found, "A") == approx([0.003])
    assert found.items["B"].allocated is found.root.allocated is None


def test_a_goal_that_cannot_be_met_says_by_how_much():
    found = results(Items=TREE, Requirements=[goal(0.0016)])
    assert found.allocation.shortfalls == {"R": approx(1.25)}
    assert found.items["A"].allocated is None
    assert "Requirements!C2: the goal of R cannot be met: the known items alone come to 1.25 " in (
        "".join(map(str, found.warnings))
    )


def test_a_forecast_above_the_goal_is_flagged():
    items = [item("S", Allocation="Predicted"), *(item(n, "S", "Hardware", 0.3) for n in "AB")]
    (warning,) = results(Items=items, Requirements=[goal(0.5)]).warnings
    assert "forecast at 1.2 times its goal" in warning.message


@pytest.mark.parametrize("shares", [[], [{"Item": "S", "Severe": 0.01, "Minor": 0.99}]])
def test_the_severity_split_of_handbook_6_2_3_is_carried_down(shares):
    found = results(
        Items=[item("S"), item("A", "S", "Software"), item("B", "S", "Software")],
        Requirements=[goal(0.02), goal(0.0002, name="R2", Severity="Severe")],
        **({"Severity": shares} if shares else {}),
    )
    by_class = {part.name: part.allocated.failure_rate for part in found.items["A"].severities}
    assert allocated(found, "A") == approx([0.01])
    assert by_class == approx({"Severe": 0.0001} | ({"Minor": 0.0099} if shares else {}))


def test_a_severity_goal_alone_is_allocated_to_its_class_only():
    items = [item("S"), item("A", "S", "Software"), item("B", "S", "Software")]
    found = results(Items=items, Requirements=[goal(0.0002, Severity="Severe")])
    assert found.items["A"].allocated is None
    assert found.items["A"].severities[0].allocated.failure_rate == approx(0.0001)


def test_a_method_names_every_item_that_lacks_its_input():
    items = [item("S", Allocation="Criticality"), *(item(n, "S", "Hardware") for n in "AB")]
    found = problems(Items=items, Requirements=[goal(0.1)])
    assert [message[:31] for message in found] == [
        'Items!A3: "A" needs Criticality',
        'Items!A4: "B" needs Criticality',
    ]


def test_a_known_item_needs_a_rate():
    found = problems(Items=[item("S"), item("A", "S", "Hardware", Known=True)])
    assert found == ['Items!E3: "A" is marked as known, but it has no rate']


def random_series_system(rng):
    """The sheets, and each leaf's copies times its hours in each of two modes."""
    items, utilization, weight = [item("I0", Allocation=rng.choice(list(METHODS)))], [], {}
    parents = {"I0": (1, (1.0, 1.0))}
    for n in range(1, rng.randint(3, 25)):
        name, parent = f"I{n}", rng.choice(list(parents))
        copies, shares = parents[parent]
        cells = {key: rng.randint(1, 10) for key in ("Criticality", "Complexity")}
        cells |= {key: rng.randint(1, 10) for key in FEASIBILITY_RATINGS}
        cells["Quantity"] = rng.choice([1, 1, 2, 5])
        copies *= cells["Quantity"]
        if rng.random() < 0.5:
            shares = (rng.uniform(0.05, 1), rng.uniform(0.05, 1))
            utilization.append({"Item": name, "X": shares[0], "Y": shares[1]})
        if rng.random() < 0.3:
            items.append(item(name, parent, Allocation=rng.choice(list(METHODS)), **cells))
            parents[name] = (copies, shares)
            name, parent, cells["Quantity"] = f"L{n}", name, 1
        known = len(weight) > 0 and rng.random() < 0.2
        rate = 1e-9 if known else rng.uniform(0.1, 1)
        kind = rng.choice(["Hardware", "Software"])
        items.append(item(name, parent, kind, rate, Known=known, **cells))
        weight[name] = (copies * shares[0] * 3, copies * shares[1] * 7)
    mission = [{"Phase": "P", "Hours": 10, "X": 0.3, "Y": 0.7}]
    return {"Mission": mission, "Items": items, "Utilization": utilization}, weight


@pytest.mark.parametrize("seed", range(60))
def test_every_allocation_rolls_back_up_to_its_tightest_goal(seed):
    rng = random.Random(seed)
    sheets, weight = random_series_system(rng)
    whole, in_x = rng.uniform(1e-4, 1e-3), rng.uniform(1e-4, 1e-3)
    requirements = [goal(math.exp(-10 * whole), "Reliability"), goal(in_x, name="RX", Mode="X")]
    found = results(**sheets, Requirements=requirements)
    rates = dict(zip(weight, allocated(found, *weight), strict=True))
    used = (
        sum(rates[name] * sum(hours) for name, hours in weight.items()) / 10 / whole,
        sum(rates[name] * hours[0] for name, hours in weight.items()) / 3 / in_x,
    )
    assert max(used) == approx(1, rel=1e-9)
    assert all(rate > 0 for rate in rates.values())


@pytest.mark.parametrize("parent", ["S", "P"])
def test_least_test_says_where_its_hours_are_not_those_of_the_prediction(parent):
    items = [item("S"), item("P", "S", "Software"), item("Q", "S", "Software")]
    found = results(
        Items=[row | {"Allocation": "Musa" if row["ID"] == parent else None} for row in items],
        Software=[{"Item": "P", "Model": "Exposure", "SLOC": 1e4}, {"Item": "Q", "SLOC": 1e4}],
        Requirements=[goal(0.02)],
    )
    (warning,) = (w for w in found.warnings if "cannot tell how much test" in w.message)
    assert str(warning.cell) == "Software!B2"
    (plan,) = found.items["P"].test_plans
    assert plan.hours_needed == approx(math.log(0.25 / 0.01) / 0.005)


def test_a_known_program_that_is_still_in_test_at_a_milestone_is_pointed_out():
    found = results(
        Items=[item("S"), item("P", "S", "Software", Known=True), item("A", "S", "Hardware")],
        Software=[{"Item": "P", "Model": "Exposure", "SLOC": 1e4, "Test hours": 900}],
        Milestones=[{"Milestone": "TRR", "Test completed": 0.1}],
        Requirements=[goal(0.1, Milestone="TRR")],
    )
    assert any(
        "takes the known P off R at the rate at release" in w.message for w in found.warnings
    )
