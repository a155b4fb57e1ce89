import math
import random

import pytest

from tests.support import item, results


def points(*items, **sheets):
    return {
        p.item: (p.reason, p.probability)
        for p in results(Items=items, **sheets).faults.single_points
    }


def chance(hazard):
    return pytest.approx(1 - math.exp(-hazard))


def test_redundant_copies_protect_all_but_their_common_software():
    assert points(
        item("S"),
        item("Fans", "S", "Hardware", 1e-3, Quantity=3),
        item("Channel", "S", Quantity=3, Required=2),
        item("CPU", "Channel", "Hardware", 1e-3),
        item("OS", "Channel", "Software", 2e-3),
        item("App", "Channel", "Software", 1e-3, Diverse="Yes"),
        item("Lamp", "S", "Hardware", 1e-3, Importance=0.25),
        item("New", "S", "Hardware"),
    ) == {
        "Fans": ("No redundancy", chance(0.03)),
        "OS": ("Same software in every copy", chance(0.02)),
        "Lamp": ("Some of its failures", chance(0.0025)),
        "New": ("No redundancy", None),
    }


def test_an_item_that_is_never_active_is_no_single_point():
    assert list(
        points(
            item("S"),
            item("A", "S", "Hardware", 1e-3),
            item("B", "S", "Hardware", 1e-3),
            Mission=[{"Phase": "All", "Hours": 10, "On": 1}],
            Utilization=[{"Item": "B", "On": 0}],
        )
    ) == ["A"]


def random_items(rng, name="S", parent=None, depth=0):
    quantity = rng.choice([1, 1, 2, 3])
    copies = {"Quantity": quantity, "Required": rng.randint(1, quantity) if quantity > 1 else None}
    if depth == 3 or (depth and rng.random() < 0.4):
        kind = rng.choice(["Hardware", "Software"])
        diverse = "Yes" if kind == "Software" and rng.random() < 0.3 else None
        return [item(name, parent, kind, 1e-3, Diverse=diverse, **copies)]
    count = rng.randint(2, 3)
    if rng.random() < 0.3:
        copies = {"Structure": "K of N", "Required": rng.randint(1, count)}
    below = [row for n in range(count) for row in random_items(rng, f"{name}{n}", name, depth + 1)]
    return [item(name, parent, **copies), *below]


def fails(items, row, leaf, struck):
    """Whether a row fails if ``leaf`` does in its first copy, or as common software in all."""
    children = [child for child in items if child["Parent"] == row["ID"]]
    common = leaf["Type"] == "Software" and not leaf["Diverse"]

    def copy_fails(struck):
        if not children:
            return row is leaf and (struck or common)
        working = sum(not fails(items, child, leaf, struck) for child in children)
        return working < (row["Required"] if "Structure" in row else len(children))

    if "Structure" in row:
        return copy_fails(struck)
    working = sum(not copy_fails(struck and n == 0) for n in range(row["Quantity"]))
    return working < (row["Required"] or row["Quantity"])


def test_random_systems_agree_with_failing_each_leaf_in_turn():
    for seed in range(25):
        items = random_items(random.Random(seed))
        leaves = [row for row in items if row["Type"] != "Assembly"]
        assert set(points(*items)) == {x["ID"] for x in leaves if fails(items, items[0], x, True)}


def test_a_hot_standby_pair_fails_by_the_share_that_coverage_misses():
    coverages = {"Detection coverage": 0.9, "Isolation coverage": 1, "Recovery coverage": 1}
    pair = item("A", "S", "Hardware", 1e-3, Quantity=2, Structure="Hot standby", MTTR=2)
    row = {"Item": "A", "Manual recovery time": 1, **coverages}
    assert points(item("S"), pair, Redundancy=[row]) == {
        "A": ("Some of its failures", chance(1e-3))
    }
    assert points(item("S"), pair, Redundancy=[row | {"Detection coverage": 1}]) == {}


def test_a_voter_and_coincident_failures():
    versions = [item(f"V{n}", "S", "Software", n * 1e-3) for n in (1, 2, 3)]
    roles = [{"Item": row["ID"], "Role": "Version"} for row in versions]
    assert points(
        item("S", Structure="NVP"),
        *versions,
        item("Vote", "S", "Software", 1e-5),
        Redundancy=[
            *roles,
            {"Item": "Vote", "Role": "Voter"},
            {"Item": "S", "Coincident share": 0.1},
        ],
    ) == {
        "S": ("Coincident failure of its versions", chance(1e-3)),
        "Vote": ("No redundancy", chance(1e-4)),
    }


@pytest.mark.parametrize("fixed", [[], [{"From": "Up", "To": "Down", "Mean time": 1000}]])
def test_in_a_state_diagram_only_what_leads_straight_down(fixed):
    arrows = [
        {"From": "Up", "To": "Down", "Failure of": "A"},
        {"From": "Up", "To": "Weak", "Failure of": "B"},
        {"From": "Weak", "To": "Down", "Failure of": "B"},
    ]
    found = points(
        item("S", Structure="State diagram"),
        item("A", "S", "Hardware", 1e-3),
        item("B", "S", "Hardware", 1e-3),
        States=[
            {"Item": "S", "State": name, "Up": name != "Down"} for name in ("Up", "Weak", "Down")
        ],
        Transitions=[{"Item": "S", **arrow} for arrow in arrows + fixed],
    )
    assert found == {"A": ("No redundancy", chance(0.01))}
