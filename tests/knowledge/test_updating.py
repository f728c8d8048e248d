import numpy as np
import pytest
from pydantic import ValidationError
from scipy import integrate, stats

from core.errors import InputError
from reliability.engine import Gumbel, Lognormal, Model, Normal, Uniform
from reliability.engine.posterior import Posterior, posterior
from reliability.engine.updating import Measurement, Weight, apply_measurements, revealed_share


def updated(prior, *measurements):
    model = Model("R - c", {"R": prior}, {"c": 1})
    model, warnings = apply_measurements(model, [Measurement(**{"variable": "R", **m}) for m in measurements])
    return model.variable("R"), warnings


@pytest.mark.parametrize("uncertainty", [1e-5, 0.4, 50])
def test_tabulated_posterior_matches_the_normal_closed_form_far_into_both_tails(uncertainty):
    exact, table = posterior(Normal(10, 1), 8.5, uncertainty), Posterior(Normal(10, 1), 8.5, uncertainty)
    u = np.linspace(-14, 14, 57)
    assert exact.to_u(table.from_u(u)) == pytest.approx(u, abs=1e-3)


@pytest.mark.parametrize(
    ("prior", "peer"),
    [
        (Lognormal.from_log(2.3, 0.1), stats.lognorm(0.1, scale=np.exp(2.3))),
        (Uniform(9, 12), stats.uniform(9, 3)),
        (Gumbel(10 + np.euler_gamma, np.pi / 6**0.5), stats.gumbel_r(10)),
    ],
)
def test_bayes_matches_quadrature(prior, peer):
    after, _ = updated(prior, {"value": 9.6, "uncertainty": 0.4})

    def mass(upper):
        lower = max(peer.support()[0], 5)
        return integrate.quad(lambda x: peer.pdf(x) * stats.norm.pdf(9.6, x, 0.4), lower, upper, epsabs=0)[0]

    assert mass(after.quantile(1e-5)) / mass(12) == pytest.approx(1e-5, rel=2e-3)


@pytest.mark.parametrize("tests", [4, 5, 8, 30])
def test_replacement_has_the_design_value_of_the_student_t_prediction(tests):
    found = {"value": 40, "uncertainty": 0, "scatter": 2, "tests": tests, "update": "replace"}
    after, _ = updated(Normal(38, 5), found)
    assert after.quantile(0.001) == pytest.approx(
        stats.t.ppf(0.001, tests - 1, 40, 2 * np.sqrt(1 + 1 / tests))
    )


def test_population_update_matches_weighted_draws_from_the_prior():
    rng, weight = np.random.default_rng(1), Weight()
    cores = np.array([33.0, 36, 31, 38, 35])
    sigma = 5 / weight.spread * np.sqrt(10 / rng.chisquare(10, 400_000))
    mu = rng.normal(38, sigma / np.sqrt(3))
    likelihood = stats.norm.pdf(cores[:, None], mu, sigma).prod(axis=0)
    found = {"value": cores.mean(), "uncertainty": 0, "scatter": cores.std(ddof=1), "tests": 5}
    after, _ = updated(Normal(38, 5), found)
    below = np.average(stats.norm.cdf(after.quantile(0.001), mu, sigma), weights=likelihood)
    assert below == pytest.approx(0.001, rel=0.03)


def test_two_campaigns_equal_one_with_all_their_readings():
    def campaign(cores):
        return {"value": cores.mean(), "uncertainty": 0, "scatter": cores.std(ddof=1), "tests": cores.size}

    cores = np.random.default_rng(2).normal(35, 4, 12)
    apart, _ = updated(Normal(38, 5), campaign(cores[:5]), campaign(cores[5:]))
    together, _ = updated(Normal(38, 5), campaign(cores))
    assert apart.quantile([0.001, 0.5]) == pytest.approx(together.quantile([0.001, 0.5]))


@pytest.mark.parametrize("update", ["bayes", "replace"])
@pytest.mark.parametrize("family", [Normal, Lognormal])
def test_many_tests_leave_the_scatter_and_the_systematic_error(update, family):
    found = {"value": 40, "uncertainty": 0.5, "scatter": 4, "tests": 10**6, "update": update}
    assert updated(family(38, 6), found)[0].std == pytest.approx(np.hypot(4, 0.5), rel=0.003)
    assert updated(family(38, 6), {**found, "varies": False})[0].std == pytest.approx(0.5, rel=0.01)


def test_only_a_conflict_is_warned_of():
    assert updated(Normal(0.245, 0.01), {"value": 0.241, "uncertainty": 0.0075})[1] == []
    [warning] = updated(Normal(0.245, 0.01), {"value": 0.2, "uncertainty": 0.0075})[1]
    assert "conflicts" in warning and "3.6 standard deviations" in warning


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"value": -3}, "is positive"),
        ({"value": 9600}, "impossible"),
        ({"variable": "c"}, "is a constant"),
        ({"variable": "r"}, "Did you mean 'R'"),
        ({"update": "replace", "tests": 3, "scatter": 1}, "too few"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(InputError, match=message):
        updated(Lognormal(10, 1), {"value": 9.6, "uncertainty": 0.4, **change})


@pytest.mark.parametrize(
    "change", [{"uncertainty": 0}, {"tests": 5}, {"tests": 1, "scatter": 1}, {"value": np.nan}]
)
def test_incomplete_measurements_are_refused(change):
    with pytest.raises(ValidationError):
        Measurement(**{"variable": "R", "value": 9.6, "uncertainty": 0.4, **change})


def test_revealed_share_is_what_the_update_then_removes():
    after, _ = updated(Normal(10, 1), {"value": 10, "uncertainty": np.hypot(0.3, 0.8 / 2)})
    assert revealed_share(1, 4, 0.3, 0.8, varies=False) == pytest.approx(1 - after.std**2)
    assert revealed_share(1, 10**9, 0, 0, varies=True) == pytest.approx(1 / 4)
