"""Each worked equation of the roll-up and the allocation comes to the value printed beside it."""

import math
import re

import pytest

from tests.reports import example_results
from tests.support import item, results
from xlrel.report import equations, structure_derivations, typesetting
from xlrel.report.contents import Report
from xlrel.report.sections import worksheets

MIXED = {
    "Items": [
        item("S", Allocation="AGREE", MTTR=2),
        item("A", "S", Complexity=3, Allocation="Criticality"),
        item("A1", "A", "Hardware", 1e-4, Known=True),
        item("A2", "A", "Hardware", 2e-4, Criticality=2, Quantity=3),
        item("A3", "A", "Hardware", 3e-4, Criticality=5),
        item("B", "S", "Hardware", 4e-4, Complexity=1, Quantity=2),
    ],
    "Requirements": [
        {"ID": "R1", "Measure": "MTBCF", "Value": 400},
        {"ID": "R2", "Item": "A2", "Measure": "MTBF", "Value": 10},
        {"ID": "R3", "Measure": "Failure rate", "Value": 1},
        {"ID": "R4", "Measure": "Availability", "Value": 0.5},
    ],
}
REDUNDANT = {
    "Items": [
        item("S"),
        item("A", "S", "Hardware", 0.01, Quantity=3, Required=2),
        item("U", "S", Quantity=2, Required=1),
        item("U1", "U", "Hardware", 0.02),
        item("U2", "U", "Software", 0.003),
        item("V", "S", Structure="K of N", Required=2),
        *(item(f"V{n}", "V", "Hardware", n / 100) for n in (1, 2, 3)),
    ]
}


def evaluated(working):
    code = re.sub(r"#(\d+)", lambda at: str(working.terms[int(at[1])][1]), working.formula)
    for latex, python in (
        (r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))"),
        (
            r"\\binom\{(\d+)\}\{i\} (.*) \\left(.*)\\right\)\^\{(.*)\}",
            r"comb(\1, i) * \2 * \3)**(\4)",
        ),
        (r"\\ln \\sum_\{i=(\d+)\}\^\{(\d+)\}(.*)", r"log(sum(\3 for i in range(\1, \2 + 1)))"),
        (r"\\ln (\S+)", r"log(\1)"),
        (r"\\cdot", "*"),
        (r"\\", ""),
    ):
        code = re.sub(latex, python, code)
    return eval(code, vars(math).copy())


@pytest.mark.parametrize(
    ("sheets", "count"),
    [("radar", 14), ("missile", 18), (MIXED, 18), (REDUNDANT, 9)],
)
def test_the_numbers_put_in_give_the_value(sheets, count):
    analysis = example_results(sheets) if isinstance(sheets, str) else results(**sheets)
    part = worksheets.prepare(Report(analysis, list_all=True))
    workings = [*part.of_mission, *part.of_roll_up, *part.of_verdicts, *part.of_allocation]
    workings += [*part.of_redundancy, *part.of_test]
    assert len(workings) >= count
    for working in workings:
        assert evaluated(working) == pytest.approx(working.value, rel=1e-8), working.title


def test_an_equation_is_shown_in_symbols_and_in_numbers():
    terms = ((r"\lambda", 2.5e-5), ("x", -3.0))
    working = equations.Working("", "y", "#0^2 + #1", terms, 1.25e-9, "", "")
    (sides,), value = equations.worked(working)
    shown = f"{sides} = {value}"
    assert re.sub(r"</?(i|span)[^>]*>", "", shown).replace("\N{NO-BREAK SPACE}", " ") == (
        "y = λ<sup>2</sup> + x = (2.5×10<sup>−5</sup>)<sup>2</sup> + (−3) = 1.25×10<sup>−9</sup>"
    )


def test_a_fraction_is_stacked_and_what_cannot_be_set_is_refused():
    above, below = re.findall(r'display:block([^"]*)"><i>(.)', typesetting.math(r"\frac{a}{b}"))
    assert ("border-bottom" in above[0], above[1], below) == (True, "a", ("", "b"))
    with pytest.raises(ValueError, match="msqrt"):
        typesetting.math(r"\sqrt{2}")


VERSION, TEST, COMPARATOR = "Version", "Acceptance test", "Comparator"


@pytest.mark.parametrize(
    ("structure", "roles", "form"),
    [
        ("Circumvention", ["Primary", "Fault handler"], None),
        ("Reconfiguration", ["Primary", "Spare", "Fault handler"], None),
        ("NVP", ["Voter", *[VERSION] * 3], None),
        *(
            ("Recovery block", [VERSION] * 3 + [TEST] * tests, form)
            for tests in (1, 3)
            for form in ("Standard", "Singh")
        ),
        ("NSCP", [*[VERSION] * 4, COMPARATOR], None),
        ("NSCP", [*[VERSION] * 4, COMPARATOR, COMPARATOR, "Voter"], None),
    ],
)
@pytest.mark.parametrize("share", [None, 0.1])
def test_fault_tolerant_structures_are_worked_with_their_numbers(structure, roles, form, share):
    children = [item(f"C{n}", "S", "Software", 0.01 * (n + 1)) for n in range(len(roles))]
    found = results(
        Items=[item("S", Structure=structure), *children],
        Redundancy=[
            *({"Item": f"C{n}", "Role": role} for n, role in enumerate(roles)),
            {"Item": "S", "Form": form, "Coincident share": share if VERSION in roles else None},
        ],
    )
    working = structure_derivations.of_redundancy(found, found.root)
    assert evaluated(working) == pytest.approx(found.root.predicted.unreliability, rel=1e-12)


def test_the_test_needed_is_worked_by_the_model_that_predicts():
    found = results(
        Mission=[{"Phase": "P", "Hours": 2, "X": 0.5, "Y": 0.5}],
        Items=[item("P", None, "Software", Allocation="Musa"), item("M", "P", "Module")],
        Software=[{"Item": "P", "Model": "Exposure"}, {"Item": "M", "SLOC": 10000}],
        Requirements=[{"ID": "R", "Measure": "MTBF", "Value": 100}],
    )
    (working,) = structure_derivations.of_test(found.root)
    assert working.value == pytest.approx(math.log(0.25 / 0.01) / 0.005)
