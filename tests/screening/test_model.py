import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reliability.assumptions.screening import CONDITION_SCATTER
from reliability.screening import condition, inventory
from reliability.screening.margin import margin_of
from reliability.screening.overload import overload_pf
from reliability.services.chain import evaluate, forecast
from reliability.services.waterfall import waterfall
from tests.support.networks import YEAR, network_of, random_rows

pytestmark = pytest.mark.django_db

GIRDER = {
    "material": "steel",
    "max_span_m": 25.0,
    "rating_factor": 0.8,
    "status": "posted",
    "adt": 1000,
    "truck_percent": 10,
    "year_built": YEAR - 30,
    "superstructure": 6,
    "inspected": YEAR,
}


def test_the_margin_of_a_girder_worked_by_hand():
    margin = margin_of(network_of([GIRDER]), {})
    assert margin.dead_to_live == pytest.approx(1.0)
    assert margin.resistance_mean == pytest.approx(1.3 * 1.8 * 1.12 * 1.5)
    assert margin.resistance_cov == pytest.approx(np.hypot(0.10, 0.15))
    assert (margin.dead_mean, margin.dead_std) == (pytest.approx(1.05), pytest.approx(0.105))
    assert margin.traffic_mode == pytest.approx((1.15 - 0.23) * (1 - 0.8 * 0.2))
    assert margin.years_survived == pytest.approx(30.5, abs=0.01)


def simulated_beta(margin, row, states, loss, rng, samples=60_000):
    """Draws the resistance from a wide proposal and the dead load as it is, and keeps to scipy's distributions."""
    mean, cov = margin.resistance_mean[row], margin.resistance_cov[row]
    true = stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))
    proposal = stats.lognorm(0.7, scale=0.8 * mean)
    resistance = proposal.ppf((np.arange(samples) + rng.random(samples)) / samples)
    capacity = resistance - rng.normal(margin.dead_mean[row], margin.dead_std[row], samples)
    mode, scale = margin.traffic_mode[row], margin.traffic_scale[row]
    with np.errstate(over="ignore"):
        survived = stats.gumbel_r(mode, scale).cdf(capacity) ** margin.years_survived[row]
        weights = survived * true.pdf(resistance) / proposal.pdf(resistance)
        surviving = np.average(capacity, weights=weights) + margin.dead_mean[row]
        pf = 0.0
        for rating in np.flatnonzero(states):
            doubt = CONDITION_SCATTER.default[f"rating {rating}"] * surviving
            variance = stats.gumbel_r(mode, scale).var() + doubt**2
            demand = stats.gumbel_r(mode, np.sqrt(6 * variance) / np.pi)
            pf += states[rating] * np.average(demand.sf(capacity - loss * surviving), weights=weights)
    return stats.norm.isf(pf)


def test_beta_is_within_two_hundredths_of_a_simulation():
    chain = evaluate(network_of(random_rows(40, seed=2)), [YEAR, YEAR + 15], {}, refine=False)
    outlook, rng = chain.outlook, np.random.default_rng(3)
    margin = margin_of(outlook.network, {})
    loss = condition.further_loss(outlook.network, outlook.years, outlook.states, {})
    for row in range(40):
        year = row % 2
        expected = simulated_beta(margin, row, outlook.states[row, year], loss[row, year], rng)
        assert stats.norm.isf(chain.modes["traffic"][row, year]) == pytest.approx(expected, abs=0.02)


def test_the_rough_estimate_keeps_five_digits_even_after_a_century():
    outlook = forecast(network_of(random_rows(1500, seed=4)), [YEAR, YEAR + 30, YEAR + 120], {})
    loss = condition.further_loss(outlook.network, outlook.years, outlook.states, {})
    inputs = (margin_of(outlook.network, {}), outlook.states, loss, {})
    assert overload_pf(*inputs, rough=True) == pytest.approx(overload_pf(*inputs), rel=1e-5, abs=1e-20)


def test_nothing_is_lost_twice_in_the_year_of_the_inspection():
    outlook = evaluate(network_of([GIRDER | {"superstructure": 3}]), [YEAR, YEAR + 1], {}).outlook
    loss = condition.further_loss(outlook.network, outlook.years, outlook.states, {})
    assert loss[0, 0] == 0
    assert loss[0, 1] == pytest.approx(0.006, rel=0.1)


def test_a_rating_of_zero_is_a_value_and_a_blank_is_flagged():
    network = network_of([GIRDER | {"rating_factor": factor} for factor in (0.0, 0.3, np.nan)])
    zero, weak, unrated = evaluate(network, [YEAR], {}).pf[:, 0]
    assert zero > weak
    assert zero > unrated
    assert inventory.flags(network)["no-load-rating"].tolist() == [False, False, True]


def test_the_deck_counts_one_point_higher_unless_it_is_all_that_is_rated():
    rows = pd.DataFrame({"deck": [4, 4, 9], "superstructure": [7, np.nan, 9]})
    network = network_of(rows)
    assert condition.governing_rating(network, {}).tolist() == [5, 4, 9]
    assert evaluate(network, [YEAR], {}).outlook.states[:, 0].argmax(axis=1).tolist() == [5, 4, 9]


def test_the_waterfall_ends_at_the_bridges_probability():
    chain = evaluate(network_of([GIRDER | {"inspected": YEAR - 4}]), [YEAR], {})
    rated, stood, inspected, forecast, total = (step.pf for step in waterfall(chain))
    assert rated > stood < inspected < forecast < total == chain.pf[0, 0]
