import GTC
import numpy as np
import pytest

from core.errors import InputError
from inspections.measurement.budget import DIVISORS, Part
from inspections.measurement.calibration import calibrate
from inspections.measurement.estimates import characteristic_value, mean_value
from inspections.measurement.evaluation import evaluate_direct, evaluate_indirect

DEPTHS = np.array([231.0, 228, 244, 236, 225, 240, 233])
REBOUND = np.array([32.0, 35, 38, 41, 44, 47, 36, 40, 43, 45])
CORES = np.array([27.5, 33.1, 35.0, 42.3, 43.9, 51.2])


@pytest.mark.parametrize("population", ["normal", "lognormal"])
@pytest.mark.parametrize(("size", "confidence"), [(3, 0.75), (8, 0.95), (25, 0.6)])
def test_estimates_are_safe_as_often_as_the_confidence_says(population, size, confidence):
    logs = np.random.default_rng(size).normal(3.6, 0.1, (40_000, size))
    samples, fractile, mean = logs, 3.6 - 1.6449 * 0.1, 3.6
    if population == "lognormal":
        samples, fractile, mean = np.exp(logs), np.exp(fractile), np.exp(3.6 + 0.1**2 / 2)
    for estimate, truth in ((characteristic_value, fractile), (mean_value, mean)):
        assert (estimate(samples, confidence, population) < truth).mean() == pytest.approx(
            confidence, abs=0.01
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([38.0],), "One reading"),
        (([38.0, -2], 0.75, "lognormal"), "only positive"),
        (([38.0, np.nan],), "finite"),
        (([38.0, 40], 75), "confidence must lie"),
    ],
)
def test_bad_samples_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        characteristic_value(*arguments)


def test_budget_matches_gtc():
    parts = [
        Part("velocity", "B", 40 / DIVISORS["rectangular"], 0.085),
        Part("offset", "B", 3 / DIVISORS["triangular"]),
    ]
    result = evaluate_direct(DEPTHS, bias=-10.6, parts=parts)
    velocity, offset = GTC.ureal(0, GTC.type_b.uniform(40)), GTC.ureal(0, GTC.type_b.triangular(3))
    peer = GTC.type_a.estimate(DEPTHS) + 10.6 + 0.085 * velocity + offset
    budget = result.budget
    assert (result.mean, budget.combined, budget.degrees_of_freedom) == pytest.approx(
        (peer.x, peer.u, peer.df)
    )
    assert budget.expanded == pytest.approx(GTC.reporting.k_factor(peer.df, 95) * peer.u)
    assert parts[0].contribution == pytest.approx(GTC.component(peer, velocity))


def test_a_systematic_part_does_not_shrink():
    many = evaluate_direct(np.tile(DEPTHS, 1000), parts=[Part("instrument", "B", 6)])
    assert many.budget.combined == pytest.approx(6, abs=0.001)
    assert many.uncertainty_with(np.array([1e12])) == pytest.approx(6)


def test_calibration_uncertainty_matches_gtc():
    result = evaluate_indirect(REBOUND, calibrate(REBOUND[:6], CORES), [Part("hammer", "B", 0.5)])
    a, b = GTC.type_a.line_fit(REBOUND[:6], CORES).a_b
    peer = a + b * GTC.ureal(REBOUND.mean(), 0.5)
    systematic = result.systematic
    assert (result.mean, systematic.combined, systematic.degrees_of_freedom) == pytest.approx(
        (peer.x, peer.u, peer.df)
    )
    assert result.scatter > result.values.std(ddof=1)
    assert result.summary("normal").size == CORES.size


@pytest.mark.parametrize(
    ("readings", "cores", "message"),
    [
        (REBOUND[:3], CORES[:3], "at least 4"),
        (np.full(6, 40.0), CORES, "all the same"),
        (REBOUND[:6], CORES[::-1], "does not rise"),
    ],
)
def test_useless_calibrations_are_refused(readings, cores, message):
    with pytest.raises(InputError, match=message):
        calibrate(readings, cores)
