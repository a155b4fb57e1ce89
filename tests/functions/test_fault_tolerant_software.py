import math

import pytest

import xlrel.functions as f
from xlrel import InputError


def flat(column):
    return [row[0] for row in column]


@pytest.mark.parametrize(
    ("sizes", "model", "expected"),
    [
        ((1, 1, 1, 1), "cut-set", (0.0075, *[0.0866025] * 3)),
        ((1, 1, 1, 1), "musa-basic", (0.011927, *[0.080261] * 3)),
        ((1, 1, 1, 1), "musa-okumoto", (0.019925, *[0.059739] * 3)),
        ((2, 10, 12, 14), "musa-basic", (0.002983, 0.071853, 0.093563, 0.134073)),
        ((2, 10, 12, 14), "musa-okumoto", (0.012413, 0.070701, 0.079306, 0.087910)),
        ((2, 10, 10, 30), "musa-basic", (0.002779, 0.013757, 0.013757, 0.999)),
        ((2, 10, 10, 30), "musa-okumoto", (0.011488, 0.061008, 0.061008, 0.130966)),
    ],
)
def test_singhs_three_versions(sizes, model, expected):
    found = flat(f.NVP_ALLOC(0.03, sizes[0], sizes[1:], model=model))
    assert found == pytest.approx(expected, abs=1e-6)
    assert f.NVP_PROBABILITY(found[0], found[1:]) <= 0.03 * (1 + 1e-12)


@pytest.mark.parametrize(
    ("form", "model", "expected"),
    [
        ("singh", "musa-basic", (0.025021, 0.005106, 0.999, 0.999)),
        ("singh", "musa-okumoto", (0.025010, 0.024460, 0.164429, 0.077275)),
        ("standard", "musa-basic", (0.025021, 0.005106, 0.999, 0.999)),
        ("standard", "musa-okumoto", (0.103309, 0.042563, 0.133099, 0.061919)),
    ],
)
def test_singhs_recovery_block(form, model, expected):
    m1, m2, a1, a2 = flat(f.RB_ALLOC(0.03, [10, 10], [2, 2], model, form))
    assert (m1, a1, m2, a2) == pytest.approx(expected, abs=1e-6)
    assert f.RB_PROBABILITY([m1, m2], [a1, a2], form) == pytest.approx(0.03)


def test_detail_gives_the_hours_and_notes_the_bound():
    _, voter, *_, largest = f.NVP_ALLOC(0.03, 2000, [10000, 10000, 30000], detail=True)
    assert voter[2] == pytest.approx(2000 / 7140 * math.log(50.4 / 0.002779), rel=1e-4)
    assert largest[3].startswith("Left untested")


def test_a_tighter_bound_holds():
    found = flat(f.NVP_ALLOC(0.03, 2, [10, 10, 30], highest=0.2))
    assert max(found) == 0.2
    assert f.NVP_PROBABILITY(found[0], found[1:]) == pytest.approx(0.03)


def test_self_checking_pairs():
    assert f.NSCP_PROBABILITY([0.1] * 4, [0.2, 0.2], 0.5) == pytest.approx(0.5 + 0.5 * 0.352**2)
    found = flat(f.NSCP_ALLOC(0.03, [10, 10, 12, 12], [2, 2], 1, "musa-okumoto"))
    assert f.NSCP_PROBABILITY(found[:4], found[4:6], found[6]) == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: f.NVP_ALLOC(0.0005, 1, [1, 1, 1]), "every item on its lower bound"),
        (lambda: f.NVP_ALLOC(0.03, 1, [1, 1, 1], 4), "required must be from 1 to 3"),
        (lambda: f.NVP_ALLOC(0.03, 1, [1, -1, 1]), "version_sizes must be above 0"),
        (lambda: f.NVP_ALLOC(0.03, 1, [1] * 3, model="cut-set", coincident=0.5), "common-cause"),
        (lambda: f.RB_PROBABILITY([0.1, 1.2], 0.1), "versions must be from 0 to 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
