from itertools import permutations

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import log_ndtr, ndtr

from reliability.engine.bounds import ditlevsen_bounds, joint_failure, series_bounds


def by_conditioning(beta_a, beta_b, rho):
    """The joint probability as the integral over one mode of the other's conditional probability."""

    def density(x):
        return np.exp(-x * x / 2 + log_ndtr((rho * x - beta_b) / np.sqrt(1 - rho**2))) / np.sqrt(2 * np.pi)

    edges = beta_a + np.array([0, 0.001, 0.01, 0.1, 0.5, 1, 2, 4, 8, 16, 32])
    return quad(density, edges[0], edges[-1], points=edges[1:-1], epsabs=0, epsrel=1e-11, limit=400)[0]


def random_events(rng, count, outcomes=200):
    """Events on a finite sample space: their joint probabilities and the probability of their union."""
    weights = rng.dirichlet(np.full(outcomes, 0.3))
    occurs = rng.random((count, outcomes)) < rng.uniform(0, rng.choice([0.02, 0.1, 0.6]), (count, 1))
    return (occurs * weights) @ occurs.T, weights[occurs.any(axis=0)].sum()


def test_joint_failure_matches_quadrature_far_into_the_tails():
    rng = np.random.default_rng(1)
    cases = [(*rng.uniform(-4, 12, 2), rng.uniform(-0.9, 0.99)) for _ in range(60)]
    cases += [(8, 8, 0.9999), (8, 8.001, 0.999), (3, -3, -0.999), (20, 20, 0.5), (5, 5, -0.9), (0, 1e-7, 0.3)]
    expected = [by_conditioning(*case) for case in cases]
    assert joint_failure(*np.transpose(cases)) == pytest.approx(expected, rel=1e-8, abs=1e-300)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ((0, 0, 0.5), 1 / 3),
        ((7, 9, 0), ndtr(-7) * ndtr(-9)),
        ((3, 4, 1), ndtr(-4)),
        ((3, 4, -1), 0),
        ((-2, 1, -1), ndtr(2) - ndtr(1)),
        ((np.inf, 1, 0.4), 0),
        ((-np.inf, 1, 0.4), ndtr(-1)),
        ((-np.inf, -np.inf, -0.4), 1),
    ],
)
def test_joint_failure_closed_forms(case, expected):
    assert joint_failure(*case) == pytest.approx(expected, rel=1e-9, abs=0)


def test_three_equal_modes_in_series():
    bounds = series_bounds([3, 3, 3], np.full((3, 3), 0.5) + 0.5 * np.eye(3))
    assert bounds == pytest.approx((3.804e-3, 3.886e-3), abs=5e-7)


def test_bounds_are_the_best_over_every_ordering():
    rng = np.random.default_rng(2)
    for _ in range(10):
        joint, _ = random_events(rng, 5)
        ordered = [joint[np.ix_(order, order)] for order in permutations(range(5))]
        lower = max(np.maximum(np.diag(p) - np.tril(p, -1).sum(axis=1), 0).sum() for p in ordered)
        upper = min(np.trace(p) - np.tril(p, -1).max(axis=1).sum() for p in ordered)
        assert ditlevsen_bounds(joint) == pytest.approx((lower, min(upper, 1)))


@pytest.mark.parametrize("count", [0, 1, 2, 7, 13, 30, 90])
def test_bounds_bracket_the_union_of_any_events(count):
    rng = np.random.default_rng(count)
    for _ in range(15):
        joint, union = random_events(rng, count)
        lower, upper = ditlevsen_bounds(joint)
        assert np.diag(joint).max(initial=0) - 1e-12 <= lower <= union + 1e-12
        assert union - 1e-12 <= upper <= min(np.trace(joint), 1) + 1e-12
