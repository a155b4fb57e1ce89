"""The Redundancy, States, Transitions and Costs sheets refuse what they cannot use, by cell."""

import pytest

from tests.support import item, problems, results


def parts(names, kind="Hardware", **cells):
    return [item(name, "S", kind, 0.001, **cells) for name in names]


def roles(**by_item):
    return [{"Item": name, "Role": role} for name, role in by_item.items()]


def pair(**cells):
    return [item("S"), item("A", "S", "Hardware", 0.001, **{"Quantity": 2} | cells)]


@pytest.mark.parametrize(
    ("items", "redundancy", "expected"),
    [
        (
            [item("S", Structure="K of N", Required=3), *parts("AB")],
            [],
            'Items!F2: Required is 3, but the number of children of "S" is 2',
        ),
        (pair(Required=3), [], 'Items!F3: Required is 3, but the number of units of "A" is 2'),
        ([item("S", Required=2), *parts("ABC")], [], "Items!E2: Required is 2, but the number of"),
        ([item("S", Structure="K of N"), *parts("AB")], [], "Items!E2: K of N needs Required"),
        (
            [item("S", Structure="Parallel", Required=2), *parts("ABC")],
            [],
            "Items!F2: Parallel needs one to work",
        ),
        (
            [item("S", Structure="Series", Required=1), *parts("AB")],
            [],
            "Items!F2: Required plays no part under Series",
        ),
        (
            [item("S", Structure="Parallel"), *parts("A", Quantity=2)],
            [],
            "Items!E2: Parallel combines child rows",
        ),
        (pair(Quantity=1, Structure="Parallel"), [], "Items!F3: Parallel acts on the units"),
        (
            pair(Quantity=3, Structure="Hot standby"),
            [{"Item": "A", "Cd": 1, "Ci": 1, "Cr": 1}],
            "Items!E3: Hot standby is one of two",
        ),
        (pair(Quantity=500, Structure="Cold standby"), [], "Items!E3: Cold standby takes at most"),
        (pair(Structure="Cold standby", MTTR=0), [], "Items!G3: the Cold standby of"),
        (
            pair(Structure="Hot standby"),
            [{"Item": "A", "Cd": 0.9}],
            "Items!F3: Hot standby needs Isolation coverage, Recovery coverage",
        ),
        (
            pair(Structure="Hot standby"),
            [{"Item": "A", "Cd": 1.2, "Ci": 1, "Cr": 1}],
            "Redundancy!B2: ",
        ),
        (pair(), [{"Item": "A", "Cd": 0.9}], "Redundancy!B2: Detection coverage belongs to"),
        (
            pair(),
            [{"Item": "A", "Coincident share": 0.1}],
            "Redundancy!B2: ",
        ),
        (
            [
                item("S", Quantity=2, Structure="Cold standby"),
                *parts("A", "Software", Diverse=True),
            ],
            [],
            "Items!F2: Cold standby takes a CSCI as the same in every channel",
        ),
        (
            [item("S", Structure="Circumvention"), *parts("AB")],
            roles(A="Primary"),
            'Items!A4: "B" needs a Role on the Redundancy sheet',
        ),
        (
            [item("S", Structure="NVP"), *parts("ABC", "Software")],
            roles(A="Version", B="Version", C="Version"),
            "Items!E2: NVP needs 1 with the role Voter",
        ),
        (
            [item("S", Structure="NVP", Required=3), *parts("ABC", "Software")],
            roles(A="Version", B="Version", C="Voter"),
            'Items!F2: Required is 3, but the number of versions of "S" is 2',
        ),
        (
            [item("S", Structure="NSCP"), *parts("ABCD", "Software")],
            roles(A="Version", B="Version", C="Version", D="Comparator"),
            "Items!E2: NSCP needs pairs of children",
        ),
        (
            [item("S", Structure="Recovery block"), *parts("ABCDE", "Software")],
            roles(A="Version", B="Version", C="Version", D="Test", E="Test"),
            "Items!E2: Recovery block needs 1 or 3 with the role Acceptance test",
        ),
        (
            pair(),
            roles(A="Voter"),
            "Redundancy!B2: Voter is a role under the Structure NVP or NSCP",
        ),
        (
            pair(),
            [{"Item": "A", "Lowest rate": 2, "Highest rate": 1}],
            "Redundancy!B2: the lowest rate is above",
        ),
    ],
)
def test_one_fault_gives_one_message(items, redundancy, expected):
    (message,) = problems(Items=items, **({"Redundancy": redundancy} if redundancy else {}))
    assert message.startswith(expected)


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ([item("S", Required=1), *parts("AB")], "Required counts units"),
        (
            [item("S", Structure="Parallel"), *parts("A"), *parts("B", Quantity=2)],
            '"B" is one block of "S" that needs all its 2 units',
        ),
        (
            [item("S", Structure="Parallel"), *parts("AB", "Software", Name="Executive")],
            "two rows are two CSCIs that fail independently",
        ),
        (
            [
                item("S", Quantity=2, Required=1),
                *parts("A", "Software", Quantity=2, Required=1, Diverse=True),
            ],
            "every channel at both levels",
        ),
        (
            [item("S", Quantity=2, Structure="Cold standby"), *parts("A", Quantity=2, Required=1)],
            "which is an approximation",
        ),
        (
            [
                item("UNIT", Quantity=2, Required=1),
                item("S", "UNIT", Structure="Parallel"),
                *parts("AB", "Software", Diverse=True),
            ],
            'Diverse gives each channel of "UNIT" its own CSCI in "A"',
        ),
        (
            [item("S", Quantity=2, Structure="Parallel"), *parts("A"), *parts("B", "Software")],
            "spares for one another",
        ),
    ],
)
def test_what_may_not_be_meant_is_warned_of(items, expected):
    assert expected in str(results(Items=items).warnings)


def test_diverse_copies_within_a_branch_need_no_warning():
    copies = parts("A", "Software", Quantity=2, Required=1, Diverse=True)
    assert not results(Items=[item("S", Structure="Parallel"), *copies, *parts("B")]).warnings


TWO_MODES = [{"Phase": mode, "Hours": 5, mode: 1} for mode in ("On", "Off")]


@pytest.mark.parametrize(("idle", "warned"), [("B", True), ("S", False)])
def test_a_branch_that_is_idle_beside_an_active_one_is_warned_of(idle, warned):
    found = results(
        Items=[item("S", Structure="Parallel"), *parts("AB")],
        Mission=TWO_MODES,
        Utilization=[{"Item": idle, "On": 1, "Off": 0}],
    )
    assert ('"B" is not active in mode "Off"' in str(found.warnings)) is warned


FAILS = {"From": "Up", "To": "Down", "Failure of": "A"}


def diagram(*arrows, states=("Up", "Down"), children="A", structure="State diagram"):
    return {
        "Project": {"Rate unit": "FPMH"},
        "Items": [item("S", Structure=structure), *parts(children)],
        "States": [{"Item": "S", "State": name, "Up": name != "Down"} for name in states],
        "Transitions": [{"Item": "S", **arrow} for arrow in arrows],
    }


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        (
            diagram(FAILS, states=("Up", "Down", "Spare")),
            'States!B4: state "Spare" cannot be reached',
        ),
        (diagram(FAILS, states=("Up", "Down", "up")), 'States!B4: State "up" is already used'),
        (
            diagram(FAILS | {"From": "Down", "To": "Up"}, states=("Down", "Up")),
            "States!C2: the item starts in its first state",
        ),
        (diagram(FAILS | {"To": "On"}, states=("Up", "On")), 'States!C3: no state of "S" is down'),
        (diagram(FAILS | {"To": "Dwon"}), 'Transitions!C2: state "Dwon" is not on the States'),
        (diagram(FAILS | {"To": "Up"}), "Transitions!C2: a transition must lead to another"),
        (diagram(FAILS | {"Failure of": "S"}), 'Transitions!D2: child "S" is not on'),
        (diagram(FAILS | {"Mean time": 2}), "Transitions!E2: a transition needs exactly one"),
        (
            diagram(FAILS, {"From": "Down", "To": "Up", "Rate": 0.5}),
            'Transitions!E3: state the unit here, as in "0.5 per hour"',
        ),
        (diagram(FAILS, children="AB"), 'Items!A4: no transition of "S" names "B"'),
        (diagram(FAILS, children=""), "Items!E2: a State diagram takes its failure rates from"),
        (
            diagram(FAILS, structure="Series"),
            'States!A2: the Structure of "S" is not State diagram',
        ),
        (
            diagram(FAILS, states=("Up", "Down", *map(str, range(199)))),
            "States!B202: a diagram has at most 200 states",
        ),
    ],
)
def test_faults_of_a_diagram(sheets, expected):
    assert problems(**sheets)[0].startswith(expected)


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ({"Item": "A", "Cost": 1}, "Costs!A2: an option needs exactly one of"),
        ({"Item": "A", "Reliability": 0.9}, "Costs!A2: an option needs a cost"),
        ({"Item": "A", "Reliability": 1, "Cost": 1}, "Costs!B2: an option's reliability must be"),
        ({"Item": "A", "Reliability": 0.9, "Cost": 1e19}, "Costs!C2: a cost is at most"),
        ({"Item": "S", "Reliability": 0.9, "Cost": 1}, 'Costs!A2: "S" has no rate of its own'),
        ({"Item": "A", "Failure rate": "2 per year", "Cost": 1}, "Costs!B2: give an option's rate"),
    ],
)
def test_faults_of_an_option(option, expected):
    (message,) = problems(Items=pair(), Costs=[option])
    assert message.startswith(expected)


@pytest.mark.parametrize("share", [1, 0])
def test_a_fixed_rate_acts_only_while_the_item_is_active(share):
    found = results(
        **diagram(FAILS, {"From": "Up", "To": "Down", "Mean time": 100}),
        Mission=TWO_MODES,
        Utilization=[{"Item": "S", "On": share, "Off": 0}],
    )
    hazards = [mode.predicted.hazard for mode in found.root.modes]
    assert hazards == pytest.approx([0.05 * share, 0])
    assert "is in no basic failure rate" in str(found.warnings)


def test_a_repeated_transition_adds_its_rate_with_a_warning():
    found = results(**diagram(FAILS, FAILS))
    assert found.root.predicted.hazard == pytest.approx(2 * 0.001e-6 * 10)
    assert "repeats Transitions!B2" in str(found.warnings)
