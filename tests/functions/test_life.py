import math

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from benchmarks.life_coverage import coverage
from xlrel import InputError, NoEstimateError
from xlrel import functions as f
from xlrel.core.life import weibull_hazard

# Invented: five failures, and units suspended before, among and after them.
FAILURES = [410.0, 655.0, 790.0, 930.0, 1120.0]
SUSPENSIONS = [150.0, 700.0, 1200.0, 1200.0, 1200.0]


def table(*arguments, **named):
    return {name: rest for name, *rest in f.LIFE_FIT(*arguments, **named)[1:]}


def log_likelihood(shape, scale, suspensions=SUSPENSIONS):
    failed, suspended = np.array(FAILURES) / scale, np.array(suspensions) / scale
    density = np.log(shape / scale) + (shape - 1) * np.log(failed) - failed**shape
    return density.sum() - (suspended**shape).sum()


@pytest.mark.parametrize("shape", [0.3, 1, 3.7])
@pytest.mark.parametrize("age", [0, -0.0, 1e-9, 500, 1e9])
def test_the_hazard_added_keeps_its_digits_at_any_age(shape, age):
    hours = np.array([0, 1e-12, 1e-3, 1e4])
    with mpmath.workdps(60):
        before = mpmath.mpf(age)
        exact = [float(((before + h) / 1000) ** shape - (before / 1000) ** shape) for h in hours]
    assert weibull_hazard(hours, shape=shape, scale=1000, age=age) == approx(exact, 1e-12, 0)
    assert weibull_hazard(1e-3, shape=shape, scale=1000, age=age) == approx(exact[2], 1e-12, 0)


def test_the_distribution_agrees_with_scipy():
    life = stats.weibull_min(2.5, scale=1000)
    assert f.LIFE_RELIABILITY(100, 2.5, 1000, 500) == approx(life.sf(600) / life.sf(500))
    assert np.ravel(f.LIFE_UNRELIABILITY([1e-5, 900], 2.5, 1000)) == approx(
        life.cdf([1e-5, 900]), rel=1e-12, abs=0
    )
    assert f.LIFE_RATE(500, 2.5, 1000) == approx(life.pdf(500) / life.sf(500))
    assert f.LIFE_MEAN(2.5, 1000) == approx(life.mean())
    assert f.LIFE_B_LIFE(0.1, 2.5, 1000) == approx(life.ppf(0.1))


def test_the_estimates_agree_with_scipys_censored_fit():
    data = stats.CensoredData(uncensored=FAILURES, right=SUSPENSIONS)
    life = stats.weibull_min(*stats.weibull_min.fit(data, floc=0))
    fit = table(FAILURES, [150, 700, 1200], [1, 1, 3], fraction=0.01)
    assert [row[0] for row in fit.values()] == approx(
        [life.args[0], life.args[2], life.ppf(0.01), life.mean()], rel=1e-5
    )
    assert list(fit) == ["Shape", "Scale", "B1 life", "Mean life"]


@pytest.mark.parametrize(
    ("row", "over_scale"),
    [
        ("Scale", lambda shape: 1),
        ("B10 life", lambda shape: (-math.log(0.9)) ** (1 / shape)),
        ("Mean life", lambda shape: math.gamma(1 + 1 / shape)),
    ],
)
def test_likelihood_ratio_bounds_lie_where_the_profile_has_fallen_by_chi_square(row, over_scale):
    fit = table(FAILURES, SUSPENSIONS, method="likelihood ratio")
    peak = log_likelihood(fit["Shape"][0], fit["Scale"][0])
    for bound in fit[row][1:]:
        best = optimize.minimize_scalar(
            lambda shape, life=bound: -log_likelihood(shape, life / over_scale(shape)),
            bounds=(0.3, 20),
        )
        assert 2 * (peak + best.fun) == approx(stats.chi2.ppf(0.9, 1), rel=1e-4)


@pytest.mark.parametrize(("oldest", "power"), [(1120, 0), (1200, 1)])
def test_conditional_bounds_agree_with_a_double_integral_of_the_likelihood(oldest, power):
    suspensions = [150, 700, oldest, oldest]
    fit = table(FAILURES, suspensions)

    def mass(most_shape=30, most_scale=1e7):
        nodes, weights = np.polynomial.legendre.leggauss(120)
        low, high = math.log(0.05), math.log(most_shape)

        def at(ln_shape):
            def height(ln_scale):
                ln_height = log_likelihood(math.exp(ln_shape), math.exp(ln_scale), suspensions)
                return math.exp(ln_height + power * ln_shape + 40)

            return integrate.quad(height, 4, math.log(most_scale), points=[6.7])[0]

        return (high - low) * weights @ [at(low + (high - low) * (x + 1) / 2) for x in nodes]

    below = [mass(most_shape=bound) for bound in fit["Shape"][1:]]
    below += [mass(most_scale=bound) for bound in fit["Scale"][1:]]
    assert np.divide(below, mass()) == approx([0.05, 0.95, 0.05, 0.95], abs=2e-4)


def test_conditional_bounds_hold_their_confidence_with_three_failures():
    # The standard error of 150 runs is 0.025. Likelihood-ratio bounds reach only 0.75 here.
    assert coverage("3 units, all fail", "conditional", 150, seed=7) == approx(0.9, abs=0.07)


@pytest.mark.parametrize("unit", [1e-150, 1e150])
def test_the_fit_does_not_depend_on_the_unit_of_time(unit):
    fit, scaled = table(FAILURES), table(np.multiply(FAILURES, unit))
    assert scaled["Shape"] == approx(fit["Shape"])
    assert np.divide(scaled["B10 life"], unit) == approx(fit["B10 life"])


def test_a_known_shape_gives_chi_square_bounds_even_without_a_failure():
    total = sum(FAILURES + SUSPENSIONS)
    bounds = 2 * total / stats.chi2.ppf([0.95, 0.05], [12, 10])
    assert table(FAILURES, SUSPENSIONS, known_shape=1)["Mean life"] == approx([total / 5, *bounds])
    least = math.sqrt(8 * 500**2 / -math.log(0.05))
    assert table(None, 500, 8, known_shape=2)["Scale"] == ["", approx(least), "unbounded"]


@pytest.mark.parametrize(
    ("arguments", "error", "said"),
    [
        (([100], [200]), NoEstimateError, "at least 2 failures, not 1"),
        (([100, 100], [50]), NoEstimateError, "all failures are at one time"),
        ((None, [0]), NoEstimateError, "no unit has run"),
        (([0, 100],), InputError, "failures must be above 0"),
        (([50, 100], [-1]), InputError, "suspensions must be 0 or more"),
        (([50, 100], None, 3), InputError, "needs suspensions"),
        (([50, 100], [1, 2, 3], [1, 2]), InputError, "one value or 3, not 2"),
        (([50, 100], 200, 1.5), InputError, "whole numbers"),
        (([50, 100], None, None, 90), InputError, "confidence must be"),
    ],
)
def test_what_cannot_be_fitted_is_refused(arguments, error, said):
    with pytest.raises(error, match=said):
        f.LIFE_FIT(*arguments)


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999999])
def test_spares_are_the_poisson_quantile(confidence):
    rates = np.array([1e-9, 1e-5, 1e-3, 10])
    expected = rates * 8760 * 12
    _, *rows = f.LIFE_SPARES(rates, 8760, confidence, 12, True)
    needed = stats.poisson.ppf(confidence, expected)
    assert np.array(rows) == approx(np.c_[needed, expected, stats.poisson.cdf(needed, expected)])
    assert f.LIFE_SPARES(1e-3, 8760 * 12, confidence) == needed[2]
    assert f.LIFE_SPARES(0, 8760, confidence) == 0
