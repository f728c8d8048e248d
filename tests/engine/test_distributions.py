import numpy as np
import pytest
from scipy import stats
from scipy.special import log_ndtr, ndtr

from core.errors import InputError
from reliability.engine import (
    Distribution,
    Exponential,
    Gamma,
    Gumbel,
    Lognormal,
    Model,
    Normal,
    Truncated,
    Uniform,
    Weibull,
    analyse,
    from_characteristic,
)
from reliability.engine.nataf import cholesky_factor
from reliability.engine.probability import convert_beta
from reliability.engine.space import Space

U = np.linspace(-10, 10, 41)
WEIBULL = Weibull(10, cov=0.2)
PEERS = {
    "normal": (Normal(-3, 2), stats.norm(-3, 2)),
    "lognormal": (Lognormal.from_log(1, 0.4), stats.lognorm(0.4, scale=np.e)),
    "gumbel": (Gumbel(5 + 2 * np.euler_gamma, 2 * np.pi / np.sqrt(6)), stats.gumbel_r(5, 2)),
    "weibull": (WEIBULL, stats.weibull_min(WEIBULL.shape, scale=WEIBULL.scale)),
    "gamma": (Gamma(6, cov=0.5), stats.gamma(4, scale=1.5)),
    "exponential": (Exponential(3), stats.expon(scale=3)),
    "truncated": (Truncated(Normal(0, 1), lower=0), stats.halfnorm()),
    "maximum": (Lognormal.from_log(0, 0.5).maximum_of(7), None),
    "uniform": (Uniform(0, 4), stats.uniform(0, 4)),
}


@pytest.mark.parametrize("name", ["normal", "lognormal", "gumbel", "weibull", "gamma", "exponential"])
def test_both_tails_match_scipy_to_ten_deviations(name):
    ours, peer = PEERS[name]
    x = ours.from_u(U)
    assert np.where(U < 0, peer.cdf(x), peer.sf(x)) == pytest.approx(ndtr(-np.abs(U)), rel=1e-8, abs=0)
    assert ours.to_u(x) == pytest.approx(U, abs=1e-9)


@pytest.mark.parametrize("name", [name for name, (_, peer) in PEERS.items() if peer])
def test_moments_and_slopes_match_scipy(name):
    ours, peer = PEERS[name]
    assert (ours.mean, ours.std) == pytest.approx((peer.mean(), peer.std()), rel=1e-8)
    u = np.linspace(-4, 4, 9)
    x = ours.from_u(u)
    assert np.broadcast_to(ours.slope(u, x), 9) == pytest.approx(stats.norm.pdf(u) / peer.pdf(x), rel=1e-5)


def test_a_uniform_variable_keeps_its_digits_at_an_end_that_is_zero():
    assert Uniform(0, 4).from_u(np.array(-10.0)) == pytest.approx(4 * ndtr(-10), rel=1e-12, abs=0)
    assert Uniform(-4, 0).from_u(np.array(10.0)) == pytest.approx(-4 * ndtr(-10), rel=1e-12, abs=0)


@pytest.mark.parametrize(("lower", "upper"), [(-1, 2), (9, np.inf), (-np.inf, -9), (8, 8.5)])
def test_truncation_matches_scipy_far_into_a_tail(lower, upper):
    ours, peer, u = (
        Truncated(Normal(0, 1), lower, upper),
        stats.truncnorm(lower, upper),
        np.linspace(-4, 4, 9),
    )
    assert ours.from_u(u) == pytest.approx(peer.ppf(ndtr(u)), rel=1e-9)
    assert ours.to_u(ours.from_u(u)) == pytest.approx(u, abs=1e-6)


def test_the_open_tail_of_a_truncated_variable_is_exact_at_ten_deviations():
    assert 2 * stats.norm.sf(PEERS["truncated"][0].from_u(np.array(10.0))) == pytest.approx(
        ndtr(-10), rel=1e-9, abs=0
    )


def test_the_largest_of_several_periods_has_the_power_of_the_distribution_function():
    x = PEERS["maximum"][0].from_u(U)
    assert 7 * stats.lognorm(0.5).logcdf(x) == pytest.approx(log_ndtr(U), rel=1e-8, abs=0)
    annual = Gumbel(1, cov=0.15)
    assert annual.maximum_of(50).mean == pytest.approx(1.458, abs=6e-4)
    assert annual.maximum_of(50).from_u(U) == pytest.approx(Distribution.maximum_of(annual, 50).from_u(U))


def test_beta_converts_between_periods_as_in_the_eurocode():
    assert convert_beta(4.7, 1, 50) == pytest.approx(3.83, abs=0.005)
    assert convert_beta(convert_beta(9.0, 1, 50), 50, 1) == pytest.approx(9.0)


@pytest.mark.parametrize("family", [Normal, Lognormal, Gumbel, Weibull, Gamma])
@pytest.mark.parametrize("quantile", [0.05, 0.98])
def test_a_characteristic_value_is_the_quantile_that_it_says(family, quantile):
    variable = from_characteristic(family, 355, quantile, cov=0.1)
    assert (variable.cdf(355), variable.std / variable.mean) == pytest.approx((quantile, 0.1))


def test_a_negative_mean_with_a_cov_has_a_positive_deviation():
    assert Normal(-4, cov=0.25).std == 1
    assert from_characteristic(Normal, -10, 0.05, cov=0.1).cdf(-10) == pytest.approx(0.05)


def test_a_subclass_needs_only_its_quantile_function():
    class Logistic(Distribution):
        def from_u(self, u):
            return log_ndtr(u) - log_ndtr(-u)

    variable = Logistic()
    assert (variable.mean, variable.std, variable.cdf(2)) == pytest.approx(
        (0, np.pi / np.sqrt(3), stats.logistic.cdf(2))
    )
    assert analyse(Model("12 - X", {"X": variable}), "form").pf == pytest.approx(stats.logistic.sf(12))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Normal(1, 0), "std must be greater than 0"),
        (lambda: Normal(1, 1, cov=1), "either std or cov"),
        (lambda: Normal(0, cov=0.1), "mean of 0 has no cov"),
        (lambda: Normal(np.nan, 1), "finite"),
        (lambda: Lognormal(-1, 1), "mean must be greater than 0"),
        (lambda: Weibull(1, 1000), "needs a cov from"),
        (lambda: Uniform(2, 2), "less than upper"),
        (lambda: Truncated(Lognormal(1, 1), upper=-1), "no probability"),
        (lambda: from_characteristic(Normal, 10, 5, 0.1), "between 0 and 1"),
        (lambda: from_characteristic(Normal, 10, 0.01, 0.9), "opposite signs"),
    ],
)
def test_impossible_parameters_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


LOGNORMALS = {"A": Lognormal(1, 1), "B": Lognormal(1, 1)}


def test_the_normal_correlation_of_lognormals_is_the_closed_form():
    assert cholesky_factor(LOGNORMALS, [("A", "B", 0.5)])[1, 0, 0] == pytest.approx(
        np.log(1.5) / np.log(2), abs=1e-10
    )


def test_the_normal_correlation_of_uniforms_is_the_closed_form():
    factor = cholesky_factor({"A": Uniform(0, 1), "B": Uniform(5, 9)}, [("A", "B", 0.7)])
    assert factor[1, 0, 0] == pytest.approx(2 * np.sin(np.pi * 0.7 / 6), abs=1e-8)


def test_a_correlation_that_no_pair_can_have_is_refused():
    with pytest.raises(InputError, match=r"A and B.*between -0\.5 and 1"):
        Model("A - B", LOGNORMALS, correlations=[("A", "B", -0.9)])


def test_contradictory_correlations_are_refused_with_the_variables_at_fault():
    pairs = [("A", "B", 0.9), ("B", "C", 0.9), ("A", "C", -0.9), ("D", "E", 0.3)]
    with pytest.raises(InputError, match="between A, B, C contradict"):
        Model("A + B + C + D + E", {name: Normal(0, 1) for name in "ABCDE"}, correlations=pairs)


def test_samples_have_the_pearson_correlations_that_were_asked_for():
    variables = {"A": Gumbel(5, 1), "B": Normal(0, 1), "C": Exponential(2), "D": Weibull(3, 1)}
    model = Model("A + B + C + D", variables, correlations=[("A", "C", 0.6), ("D", "C", -0.4)])
    x = Space(model).to_x(np.random.default_rng(0).standard_normal((4, 200_000)))
    expected = [[1, 0, 0.6, 0], [0, 1, 0, 0], [0.6, 0, 1, -0.4], [0, 0, -0.4, 1]]
    assert np.corrcoef(list(x.values())) == pytest.approx(np.array(expected), abs=0.008)
