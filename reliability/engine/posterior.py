"""The distribution of a variable after it has been measured with a normal error, by Bayes' rule."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtri_exp

from core.arrays import FloatArray
from core.errors import InputError
from reliability.engine.distributions import Normal
from reliability.engine.marginal import LARGEST_U, Distribution

GRID_POINTS = 8001
REFINEMENTS = 4
NEGLIGIBLE = 120.0  # fall in log density past which the grid ends
TABULATED = 12.0  # standard normal values up to which the map is tabulated; it goes on as a straight line
KNOT_SPACING = 10
FINEST = 1e-8  # uncertainty, over the size of the prior's values, that the grid can resolve


class Posterior(Distribution):
    """Any prior times a normal likelihood, tabulated as a map into the prior's own standard normal value."""

    name = "posterior"

    def __init__(self, prior: Distribution, value: float, uncertainty: float) -> None:
        self.prior = prior
        if uncertainty < FINEST * max(abs(value), float(prior.std)):
            raise InputError("So precise a measurement leaves nothing to combine it with. Use 'replace'.")
        grid = np.linspace(-LARGEST_U, LARGEST_U, GRID_POINTS)
        for _ in range(REFINEMENTS):
            log_density = self._log_density(grid, value, uncertainty)
            inside = np.flatnonzero(log_density > log_density.max() - NEGLIGIBLE)
            if abs(grid[log_density.argmax()]) > LARGEST_U - TABULATED:
                raise InputError(
                    f"{value:g} is impossible under the distribution. Check it, or use 'replace'."
                )
            low, high = grid[max(inside[0] - 1, 0)], grid[min(inside[-1] + 1, GRID_POINTS - 1)]
            grid = np.linspace(low, high, GRID_POINTS)

        log_mass = self._log_density((grid[1:] + grid[:-1]) / 2, value, uncertainty)
        log_mass -= np.logaddexp.reduce(log_mass)
        below = np.logaddexp.accumulate(log_mass)[:-1]
        above = np.logaddexp.accumulate(log_mass[::-1])[::-1][1:]
        u = np.where(below < above, 1, -1) * ndtri_exp(np.minimum(below, above))
        knots = np.flatnonzero(np.abs(u) < TABULATED)[::KNOT_SPACING]
        knots = knots[np.diff(u[knots], prepend=-np.inf) > 1e-9]
        self._to_prior_u = CubicSpline(u[knots], grid[1:-1][knots])

    def _log_density(self, prior_u: FloatArray, value: float, uncertainty: float) -> FloatArray:
        return -(prior_u**2 + ((self.prior.from_u(prior_u) - value) / uncertainty) ** 2) / 2

    def from_u(self, u: FloatArray) -> FloatArray:
        inside = np.clip(u, self._to_prior_u.x[0], self._to_prior_u.x[-1])
        return self.prior.from_u(self._to_prior_u(inside) + (u - inside) * self._to_prior_u(inside, 1))


def posterior(prior: Distribution, value: float, uncertainty: float) -> Distribution:
    """The variable, given that a measurement of it with this standard uncertainty read `value`."""
    if not isinstance(prior, Normal):
        return Posterior(prior, value, uncertainty)
    weight = prior.std**2 / (prior.std**2 + uncertainty**2)
    return Normal(prior.mean + weight * (value - prior.mean), np.sqrt(weight) * uncertainty)
