"""Kriging: a linear trend plus a Gaussian process with Matérn 5/2 correlation (Galvão et al. 2022, eq. 5).

Points are in standard normal space, shaped (variables, points), as everywhere in the engine.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from core.arrays import FloatArray

# Added to the diagonal, so that points close together leave the correlation matrix invertible.
_NUGGET = 1e-8
# Correlation lengths, in standard deviations. Few points cannot fix many lengths, so a lognormal prior helps.
_LENGTH_RANGE = (0.3, 500.0)
_TYPICAL_LENGTH = 20.0
_LENGTH_SPREAD = 1.5
_FIT_ITERATIONS = 40
_LEAST_VARIANCE = 1e-24


def _distances(a: FloatArray, b: FloatArray, lengths: FloatArray) -> FloatArray:
    return np.sqrt(5) * cdist(a.T / lengths, b.T / lengths)


def _matern(distance: FloatArray) -> FloatArray:
    return (1 + distance * (1 + distance / 3)) * np.exp(-distance)


def _trend_terms(u: FloatArray) -> FloatArray:
    return np.vstack([np.ones(u.shape[1]), u])


@dataclass(frozen=True)
class Surrogate:
    """An interpolator of `values` at `points` that knows its own uncertainty."""

    points: FloatArray
    values: FloatArray
    lengths: FloatArray
    variance: float
    _factor: FloatArray
    _basis: FloatArray
    _triangle: FloatArray
    _trend: FloatArray
    _weights: FloatArray

    @classmethod
    def with_lengths(cls, points: FloatArray, values: FloatArray, lengths: FloatArray) -> "Surrogate":
        """Generalised least squares for the trend, and the restricted estimate of the process variance."""
        correlation = _matern(_distances(points, points, lengths)) + _NUGGET * np.eye(values.size)
        factor = cholesky(correlation, lower=True)
        basis, triangle = np.linalg.qr(solve_triangular(factor, _trend_terms(points).T, lower=True))
        whitened = solve_triangular(factor, values, lower=True)
        residual = whitened - basis @ (basis.T @ whitened)
        variance = residual @ residual / (values.size - len(triangle))
        variance = max(variance, _LEAST_VARIANCE * values.var(), np.finfo(float).tiny)
        trend = solve_triangular(triangle, basis.T @ whitened)
        weights = solve_triangular(factor.T, residual)
        return cls(points, values, lengths, float(variance), factor, basis, triangle, trend, weights)

    @classmethod
    def fit(cls, points: FloatArray, values: FloatArray) -> "Surrogate":
        """The surrogate with the most probable correlation lengths, from at least variables + 2 points."""
        scaled = values / (values.std() or 1.0)
        squares = (points[:, :, None] - points[:, None, :]) ** 2

        def cost(log_lengths: FloatArray) -> tuple[float, FloatArray]:
            return cls.with_lengths(points, scaled, np.exp(log_lengths))._negative_log_posterior(squares)

        best = minimize(
            cost,
            np.full(len(points), np.log(_TYPICAL_LENGTH)),
            jac=True,
            method="L-BFGS-B",
            bounds=[np.log(_LENGTH_RANGE)] * len(points),
            options={"maxiter": _FIT_ITERATIONS, "ftol": 1e-5},
        )
        return cls.with_lengths(points, values, np.exp(best.x))

    def mean(self, u: FloatArray) -> FloatArray:
        return self._mean(u, self._correlations(u))

    def predict(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The prediction and its standard deviation, which counts the uncertainty of the trend."""
        correlations = self._correlations(u)
        near = solve_triangular(self._factor, correlations, lower=True, check_finite=False)
        off_trend = self._basis.T @ near - solve_triangular(self._triangle.T, _trend_terms(u), lower=True)
        share = 1 - (near**2).sum(axis=0) + (off_trend**2).sum(axis=0)
        return self._mean(u, correlations), np.sqrt(self.variance * np.maximum(share, _NUGGET**2))

    def believing(self, u: FloatArray) -> "Surrogate":
        """The surrogate if the model gave at `u` just what is predicted: as before, but surer near there."""
        return self.with_lengths(
            np.hstack([self.points, u]), np.append(self.values, self.mean(u)), self.lengths
        )

    @property
    def leave_one_out_residuals(self) -> FloatArray:
        """Each value less its prediction from all the others, in closed form."""
        return self._weights / np.diag(self._projector())

    @property
    def leave_one_out_error(self) -> float:
        """Mean squared residual over the variance of the values (eq. 8, whose square the paper omits)."""
        return float(np.mean(self.leave_one_out_residuals**2) / (self.values.var() or 1.0))

    def _correlations(self, u: FloatArray) -> FloatArray:
        return _matern(_distances(self.points, u, self.lengths))

    def _mean(self, u: FloatArray, correlations: FloatArray) -> FloatArray:
        return self._trend[0] + self._trend[1:] @ u + self._weights @ correlations

    def _projector(self) -> FloatArray:
        """The inverse correlation matrix with the trend projected out."""
        trend_part = solve_triangular(self._factor.T, self._basis)
        return cho_solve((self._factor, True), np.eye(self.values.size)) - trend_part @ trend_part.T

    def _negative_log_posterior(self, squares: FloatArray) -> tuple[float, FloatArray]:
        """By restricted likelihood, with its gradient in the logarithms of the lengths."""
        freedom = self.values.size - len(self._triangle)
        log_determinants = np.log(np.diag(self._factor)).sum() + np.log(np.abs(np.diag(self._triangle))).sum()
        unusual = np.log(self.lengths / _TYPICAL_LENGTH) / _LENGTH_SPREAD
        cost = 0.5 * freedom * np.log(self.variance) + log_determinants + 0.5 * unusual @ unusual

        distance = _distances(self.points, self.points, self.lengths)
        sensitivity = self._projector() - np.outer(self._weights, self._weights) / self.variance
        slope = 5 / 3 * (1 + distance) * np.exp(-distance)
        gradient = 0.5 * np.tensordot(squares, sensitivity * slope) / self.lengths**2
        return float(cost), gradient + unusual / _LENGTH_SPREAD
