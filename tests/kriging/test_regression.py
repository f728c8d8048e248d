"""The surrogate against scikit-learn and against refitting."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from reliability.engine.kriging.regression import Surrogate

RNG = np.random.default_rng(0)
POINTS, OTHERS = 1.5 * RNG.standard_normal((3, 35)), RNG.standard_normal((3, 20))
LENGTHS = np.array([2.0, 3.0, 5.0])


def function(u):
    return np.sin(u[0]) + 0.3 * u[1] ** 2 - 0.5 * u[2]


def test_predictions_match_scikit_learn():
    """A linear kernel of very large variance is the same as a linear trend with no prior."""
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import DotProduct, Matern

    ours = Surrogate.with_lengths(POINTS, function(POINTS), LENGTHS)
    kernel = ours.variance * Matern(LENGTHS, nu=2.5) + 1e6 * DotProduct()
    peer = GaussianProcessRegressor(kernel, alpha=1e-8 * ours.variance, optimizer=None)
    expected = peer.fit(POINTS.T, function(POINTS)).predict(OTHERS.T, return_std=True)
    assert np.array(ours.predict(OTHERS)) == pytest.approx(np.array(expected), abs=1e-4)


def test_leave_one_out_equals_refitting_without_each_point():
    values = function(POINTS)
    refitted = [
        Surrogate.with_lengths(np.delete(POINTS, i, 1), np.delete(values, i), LENGTHS).mean(POINTS[:, [i]])[0]
        for i in range(values.size)
    ]
    error = Surrogate.with_lengths(POINTS, values, LENGTHS).leave_one_out_error
    assert error == pytest.approx(np.mean((values - refitted) ** 2) / values.var(), rel=1e-6)


def test_gradient_of_the_fit_matches_differences():
    squares = (POINTS[:, :, None] - POINTS[:, None, :]) ** 2

    def cost(logs):
        return Surrogate.with_lengths(POINTS, function(POINTS), np.exp(logs))._negative_log_posterior(squares)

    by_differences = approx_fprime(np.log(LENGTHS), lambda logs: cost(logs)[0], 1e-6)
    assert cost(np.log(LENGTHS))[1] == pytest.approx(by_differences, rel=1e-3)


@pytest.mark.parametrize("unit", [1e-6, 1.0, 1e9])
def test_fit_predicts_new_points_in_any_unit(unit):
    surrogate = Surrogate.fit(POINTS, unit * function(POINTS))
    assert surrogate.mean(OTHERS) / unit == pytest.approx(function(OTHERS), abs=0.1)
