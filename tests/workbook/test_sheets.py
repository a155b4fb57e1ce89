"""What the main sheets refuse, and the cell that they name."""

import pytest
from pytest import approx

import xlrel
from tests.support import item, problems, results, save, system
from xlrel.errors import InputError

LEAF = [item("S"), item("A", "S", "Hardware", 1e-4)]
CSCI = [item("S"), item("P", "S", "Software")]
MODULES = [*CSCI, item("M", "P", "Module")]
MTBF = [{"ID": "R", "Measure": "MTBF", "Value": 5}]


def requirement(measure, value, **cells):
    return {
        "Items": LEAF,
        "Requirements": [{"ID": "R", "Measure": measure, "Value": value} | cells],
    }


def test_every_problem_comes_at_once():
    found = problems(
        Mission=[{"Phase": "Fly", "Hours": 2, "Idle": 0.5, "Run": 0.48}],
        Items=[
            item("S"),
            item("A", "S", "Hardware", "abc"),
            item("B", "S", "Hardware", -1),
            item("C", "Z", "Hardware", 1),
            item("D", "E"),
            item("E", "D"),
            item("a", "S", "Hardware", 1),
        ],
    )
    cells = ["Items!D3", "Items!D4", "Items!B5", "Items!B6", "Items!A8", "Mission!C2"]
    words = ["not a number", "negative", '"Z" is not on', "loop: D > E > D", "Items!A3", "0.98"]
    assert [message.split(":")[0] for message in found] == cells
    assert all(word in message for word, message in zip(words, found, strict=True))


@pytest.mark.parametrize(
    ("sheets", "start"),
    [
        ({}, "there is no sheet named Items"),
        ({"Items": LEAF, "Project": {"Mission hours": None}}, "the mission has no length"),
        ({"Items": LEAF, "Project": {"Rate unit": None}}, "Items!D3: the rate 0.0001 has no unit"),
        ({"Items": LEAF, "Project": {"Format": 2}}, "Project!B4: the workbook has format 2"),
        ({"Items": [*LEAF, item("T")]}, 'Items!B4: "T" has no parent'),
        ({"Items": [item("S", "S")]}, "Items!B2: the parents form a loop"),
        ({"Items": [item("S", None, "Hardware", 1), LEAF[1]]}, 'Items!D2: "S" takes its rate from'),
        ({"Items": [item("S"), item("M", "S", "Module")]}, 'Items!C3: "M" is a Module'),
        ({"Items": [*CSCI, item("M", "P", "Module", 1)]}, "Items!D4: a module has a size"),
        ({"Items": [item("S", None, "Hardware", 1, MTBF=5)]}, "Items!E2: the MTBF is not"),
        ({"Items": [item("S", None, "Other", "1 FIT", Rate_unit="FPMH")]}, "Items!D2: the rate is"),
        ({"Items": [item("S", None, "Other", "1 per year")]}, "Items!D2: a rate in calendar time"),
        ({"Items": [item("S", Design_growth_factor=0.2)]}, "Items!E2: a design growth factor"),
        (
            {"Items": [item(f"I{n}", f"I{n - 1}" if n else None) for n in range(101)]},
            "Items!B102: the tree is more than 100 levels",
        ),
        (
            {"Items": LEAF, "Project": {"Mission hours": 3}, "Mission": [{"Phase": 1, "Hours": 2}]},
            "Project!B3: Mission hours is 3",
        ),
        (
            {
                "Items": LEAF,
                "Mission": [{"Phase": "P", "Hours": 2, "Scan": 0.5, "Track": 0.5}],
                "Utilization": [{"Item": "A", "Scan": 1}],
            },
            'there is no column for mode "Track"',
        ),
        (
            {
                "Items": LEAF,
                "Mission": [{"Phase": "P", "Hours": 2, "Scan": 0.5, "Track": 0.5}],
                "Utilization": [{"Item": "A", "Scan": 1, "Trak": 1}],
            },
            'Utilization!C1: mode "Trak" is not on the Mission sheet; did you mean "Track"?',
        ),
        ({"Items": LEAF, "Software": [{"Item": "A", "SLOC": 5}]}, 'Software!A2: "A" is Hardware'),
        (
            {"Items": CSCI, "Software": [{"Item": "P", "SLOC": 5, "Reused SLOC": 6}]},
            "Software!C2: Reused SLOC is more",
        ),
        (
            {
                "Items": [item("P", None, "Software", 1)],
                "Software": [{"Item": "P", "Model": "Musa"}],
            },
            'Software!B2: "P" has both a model and a rate',
        ),
        (
            {"Items": LEAF, "Parts": [{"Item": "A", "Quantity": 1, "Generic rate": 1}]},
            'Parts!A2: "A" has both parts and a rate',
        ),
        ({"Items": LEAF, "Severity": [{"Item": "A", "I": 0.6, "II": 0.6}]}, "Severity!A2: the"),
        ({"Items": MODULES, "Severity": [{"Item": "M", "I": 1}]}, "Severity!A2: a module has no"),
        (
            {"Items": [*CSCI, item("M", "P", "Module", Design_growth_factor=2)]},
            "Items!E4: a module",
        ),
        (
            {
                "Items": LEAF,
                "Mission": [{"Phase": "Launch", "Hours": 1}, {"Phase": "Cruise", "Hours": 99}],
                "Utilization": [{"Item": "A", "Launch": 1, "Cruise": None}],
            },
            'Utilization!B1: "Launch" is a phase',
        ),
        (
            {
                "Items": [*LEAF, item("B", "S", "Hardware"), item("C", "S", "Other", "5 FIT")],
                "Parts": [{"Item": "B", "Quantity": 1, "Generic rate": 2}] * 2,
                "Requirements": [{"ID": "R", "Measure": "Failure rate", "Value": 5}],
                "Project": {"Rate unit": None},
            },
            "Items!D3: the rate 0.0001 has no unit, like 2 more",
        ),
        ({"Items": [item("S", Name="Set"), item("A", "set")]}, 'parent "set" is a Name: give its'),
        (
            {"Items": [item("P", None, "SW", Name="Pilot")], "Software": [{"Item": "Pilot"}]},
            'Software!A2: item "Pilot" is a Name: give its ID, "P"',
        ),
        (
            {"Items": [item("P", None, "Sofware")], "Software": [{"Item": "P"}]},
            'type "Sofware" is not',
        ),
        (
            {
                "Items": [
                    {"ID": "S", "Parnet": None, "Type": "Assembly"},
                    {"ID": "T", "Parnet": "S", "Type": "Assembly", "Structure": "Parallel"},
                    *({"ID": name, "Parnet": "T", "Type": "Hardware"} for name in "AB"),
                ]
            },
            'did you mean "Parent"',
        ),
        (
            {"Items": [*CSCI, item("G", "P"), item("A", "G", "Other", 1)]},
            'Items!C5: "A" is a part of the software "P"',
        ),
        (
            {"Items": LEAF, "Utilization": [{"Item": "A", "Scan": 1, "Track": 1}]},
            "Utilization!B1: the Mission sheet has no modes",
        ),
        (
            requirement("MTBF", 5, Mode="Fly") | {"Mission": [{"Phase": "Fly", "Hours": 1}]},
            'Requirements!D2: "Fly" is a phase',
        ),
        (requirement("Reliability", 99.9), "Requirements!C2: reliability must be below 1"),
        (requirement("MTBF", "5 FIT"), "Requirements!C2: MTBF cannot be stated in FIT"),
        (requirement("MTBF", 5, Item="Z"), 'Requirements!D2: item "Z" is not on'),
        (requirement("MTBF", 5, Mode="Scan"), 'Requirements!D2: mode "Scan" is not on'),
    ],
)
def test_refusal(sheets, start):
    (message,) = problems(**sheets)
    assert start in message


@pytest.mark.parametrize(
    ("sheets", "start"),
    [
        ({"Items": [item("S", Time_base="Calendar"), LEAF[1]]}, "Items!E2: Time base plays no"),
        ({"Items": [item("S", Rate_unit="FIT"), LEAF[1]]}, "Items!E2: Rate unit plays no"),
        ({"Items": [item("S", Duty_cycle=0.5), LEAF[1]]}, "Items!E2: Duty cycle plays no"),
        ({"Items": [item("P", None, "Software", 1, MTTR=2)]}, "Items!E2: MTTR plays no"),
        ({"Items": [item("A", None, "Hardware", 1, Recovery_time=2)]}, "Items!E2: Recovery time"),
        ({"Items": [*CSCI, item("M", "P", "Module", Known=True)]}, "Items!E4: Known plays no"),
        (
            {
                "Items": MODULES,
                "Software": [
                    {"Item": "P", "Model": "Musa", "New SLOC": 900},
                    {"Item": "M", "SLOC": 50},
                ],
            },
            'Software!C2: the modules of "P" come to 50 New SLOC',
        ),
        (
            {
                "Items": MODULES,
                "Mission": [{"Phase": "P", "Hours": 2, "X": 0.5, "Y": 0.5}],
                "Utilization": [{"Item": "P", "X": 1}, {"Item": "M", "Y": 1}],
            },
            'Utilization!A3: "M" does not count in mode "Y"',
        ),
        (
            {
                "Items": [item("S"), item("P", "S", "Software", "2 per year", Duty_cycle=0.5)],
                "Utilization": [{"Item": "P", "Mission": 0.1}],
            },
            'Items!E3: "P": its utilization reduces the converted rate again',
        ),
        (
            {"Items": LEAF, "Utilization": [{"Item": "S", "Mission": 0.1}], "Requirements": MTBF},
            'Requirements!B2: MTBF also counts the hours in which "S" is not active',
        ),
        (
            {
                "Items": [item("A", None, "Hardware")],
                "Parts": [{"Item": "A", "Quantity": 0, "Generic rate": 1e-6}],
            },
            'Parts!C2: the parts of "A" come to a rate of 0',
        ),
        (
            {"Items": [item("S", Quantity=4), LEAF[1]], "Requirements": MTBF},
            "Requirements!B2: MTBF counts the failures of all 4 units",
        ),
        (
            {
                "Items": [item("A", None, "Hardware", 1e-3, Quantity=2, Required=1)],
                "Requirements": [{"ID": "R", "Measure": "MTBCF", "Value": 5, "Severity": "I"}],
            },
            "Requirements!D2: only failures of this class count",
        ),
    ],
)
def test_a_cell_that_does_less_than_it_seems_to_is_pointed_out(sheets, start):
    assert any(str(warning).startswith(start) for warning in results(**sheets).warnings)


def test_a_misspelt_mode_does_not_make_an_item_seem_idle():
    with pytest.raises(InputError) as refusal:
        system(
            Items=LEAF,
            Mission=[{"Phase": "P", "Hours": 2, "Scan": 0.5, "Track": 0.5}],
            Utilization=[{"Item": "A", "Scan": 0, "Trak": 1}],
        )
    assert (len(refusal.value.problems), refusal.value.warnings) == (1, ())


@pytest.mark.parametrize(
    ("cells", "goal", "warned"),
    [
        ({"MTBF": "5 years"}, 100, ["Items!E2"]),
        ({"MTBF (months)": 5}, "1 week", ["Items!E2", "Requirements!C2"]),
        ({"MTBF": "5 years", "Time base": "Exposure"}, "1 khr", []),
        ({"MTBF": 8760}, "24 h", []),
    ],
)
def test_an_mtbf_in_a_unit_of_the_calendar_is_pointed_out(cells, goal, warned):
    found = system(
        Items=[item("A", None, "Hardware") | cells], Requirements=[MTBF[0] | {"Value": goal}]
    )
    assert sorted(str(warning.cell) for warning in found.warnings) == warned


def test_mode_fractions_may_miss_one_by_rounding():
    thirds = [{"Phase": "P", "Hours": 3, "A": 0.33, "B": 0.33, "C": 0.33}]
    found = system(Items=LEAF, Mission=thirds)
    assert found.mission.mode_hours == approx([1, 1, 1])
    assert "scaled to sum to 1" in found.warnings[0].message


def test_children_may_come_before_their_parents():
    assert list(system(Items=[item("A", "u", "Other"), item("U", "S"), item("S")]).items) == list(
        "SUA"
    )


def test_the_deepest_tree_is_predicted_and_allocated():
    items = [item(f"I{n}", f"I{n - 1}" if n else None) for n in range(99)]
    found = results(
        Items=[*items, item("A", "I98", "Hardware", 1e-4)],
        Requirements=[{"ID": "R", "Measure": "MTBF", "Value": 100}],
    )
    assert found.root.predicted.failure_rate == approx(1e-4)
    assert found.items["A"].allocated.failure_rate == approx(0.01)


def test_a_sum_in_an_assembly_row_that_is_wrong_is_refused_without_losing_the_row(tmp_path):
    items = [item("S", rate="=SUM(D3:D3)"), *(item(name, "S", "Hardware", 1e-4) for name in "AB")]
    with pytest.raises(xlrel.InputError) as refusal:
        xlrel.load(save(tmp_path / "sum.xlsx", Items=items))
    assert {str(problem.cell) for problem in refusal.value.problems} == {"Items!D2"}
    assert "come to 0.0002 per hour and not 0.0001 per hour" in str(refusal.value)
