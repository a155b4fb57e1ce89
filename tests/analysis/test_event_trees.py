"""The paths of a recovery block's event tree."""

import math

import pytest

from tests.reports import report_html
from tests.support import item, results
from xlrel.analysis.assessment.event_trees import event_tree


def block(versions, tests, form="Standard", beta=None):
    """From the probabilities of failing in the mission."""
    chances = {f"M{n}": q for n, q in enumerate(versions)}
    chances |= {f"A{n}": q for n, q in enumerate(tests)}
    return results(
        Project={"Mission hours": 1},
        Items=[
            item("RB", Structure="Recovery block"),
            *(item(name, "RB", "Software", q and -math.log1p(-q)) for name, q in chances.items()),
        ],
        Redundancy=[
            {"Item": "RB", "Form": form, "Coincident share": beta},
            *({"Item": n, "Role": "Version" if "M" in n else "Acceptance test"} for n in chances),
        ],
    )


def paths(analysis):
    return event_tree(analysis.system, analysis.redundancy.tolerances["RB"]).paths


def test_singhs_own_tree_has_the_terms_of_his_sum():
    a, b, c, d = 0.1, 0.01, 0.2, 0.02
    rest = [(1 - c) * d, c * (1 - d), c * d]
    terms = [a * (1 - b), *(reached * b * own for reached in (a, 1 - a) for own in rest)]
    failing = [p.probability for p in paths(block([a, c], [b, d], "Singh")) if not p.succeeds]
    assert sorted(failing) == pytest.approx(sorted(terms))
    assert sum(failing) == pytest.approx(a * (1 - b) + b * c + (1 - c) * b * d)


@pytest.mark.parametrize("form", ["Standard", "Singh"])
@pytest.mark.parametrize("beta", [None, 0.2])
@pytest.mark.parametrize(("count", "tests"), [(2, 1), (2, 2), (3, 3), (4, 4), (5, 5), (7, 1)])
def test_the_paths_that_fail_add_up_to_the_blocks_equation(form, beta, count, tests):
    analysis = block([0.3 + 0.05 * n for n in range(count)], [0.2] * tests, form, beta)
    every = paths(analysis)
    assert sum(path.probability for path in every) == pytest.approx(1)
    failing = sum(path.probability for path in every if not path.succeeds)
    assert failing == pytest.approx(analysis.root.predicted.unreliability)


def test_it_is_drawn_in_place_of_blocks_even_without_rates():
    html = report_html(block([0.1, None], [0.01, 0.02]))
    assert html.count(">Failure</text>") == 7
    assert html.count(">Success</text>") == 3
    assert ">1/2</text>" not in html
