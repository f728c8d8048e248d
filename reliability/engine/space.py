"""A model seen in the space of independent standard normal variables, where every method works."""

from copy import copy
from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray, IntArray
from reliability.engine.limits import NUMBERS_PER_BLOCK
from reliability.engine.model import Model
from reliability.engine.nataf import cholesky_factor, correlated_names

_STEPS_PER_VARIABLE = 10


def dot(a: FloatArray, b: FloatArray) -> FloatArray:
    """Scalar products of points, whose coordinates run along the first axis."""
    return np.einsum("i...,i...->...", a, b)


@dataclass
class Tally:
    """What has been asked of the limit state, and the most likely point at which it was undefined."""

    evaluations: int = 0
    calls: int = 0
    undefined_at: FloatArray | None = None

    def record(self, u: FloatArray, margin: FloatArray) -> None:
        self.evaluations += margin.size
        self.calls += 1
        undefined = np.isnan(margin)
        if undefined.any():
            points = np.broadcast_to(u, (len(u), *margin.shape))[:, undefined]
            if self.undefined_at is not None:
                points = np.column_stack([points, self.undefined_at])
            distance = dot(points, points)
            if np.isfinite(distance).any():
                self.undefined_at = points[:, np.nanargmin(distance)]


class Space:
    """Points `u` have the shape (variables, ..., points); for a batch, the last axis is its rows."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.size = len(model.variables)
        self.block = max(1, NUMBERS_PER_BLOCK // max(self.size, 8))
        self.cost = _STEPS_PER_VARIABLE * self.size + len(model.expression or "")
        """Roughly the array operations that one evaluation takes. Budgets follow it, never the clock."""
        self.tally = Tally()
        self._sign = 1.0
        self._correlated = [
            model.names.index(n) for n in correlated_names(model.variables, model.correlations)
        ]
        self._factor = (
            cholesky_factor(model.variables, model.correlations) if self._correlated else np.empty(0)
        )

    def take(self, rows: IntArray) -> "Space":
        """The space of some rows of a batch. It shares the tally."""
        part = copy(self)
        part.model = self.model.take(rows)
        if self._factor.shape[-1] > 1:
            part._factor = self._factor[..., rows]
        return part

    def complement(self) -> "Space":
        """The space in which failure and survival have changed places. It shares the tally."""
        opposite = copy(self)
        opposite._sign = -self._sign
        return opposite

    def _times_factor(self, subscripts: str, points: FloatArray) -> FloatArray:
        if not self._correlated:
            return points
        product = points.copy()
        product[self._correlated] = np.einsum(subscripts, self._factor, points[self._correlated])
        return product

    def correlate(self, u: FloatArray) -> FloatArray:
        """Each variable's own standard normal value."""
        return self._times_factor("ij...,j...->i...", u)

    def by_variable(self, direction: FloatArray) -> FloatArray:
        """Unit gradients in u as unit vectors whose entries belong to the variables, whatever their order.

        This is the importance vector γ of Der Kiureghian (2005). It equals α where nothing is correlated.
        """
        if not self._correlated:
            return direction
        own = direction.copy()
        transposed = self._factor.transpose(2, 1, 0)
        own[self._correlated] = np.linalg.solve(transposed, direction[self._correlated].T[..., None])[
            ..., 0
        ].T
        return own / np.sqrt(dot(own, own))

    def to_x(self, u: FloatArray) -> dict[str, FloatArray]:
        """The variables' values at the points `u`."""
        return self._values(self.correlate(u))

    def _values(self, z: FloatArray) -> dict[str, FloatArray]:
        with np.errstate(all="ignore"):
            return {name: each.from_u(z[i]) for i, (name, each) in enumerate(self.model.variables.items())}

    def _evaluate(self, u: FloatArray) -> FloatArray:
        margin = self.model.evaluate(self.to_x(u))
        self.tally.record(u, margin)
        return margin

    def margin(self, u: FloatArray) -> FloatArray:
        """The limit state at the points `u`. It is −∞ where undefined, so that it never counts as safe."""
        margin = np.fmax(self._evaluate(u), -np.inf)
        if self._sign > 0:
            return margin
        return np.where(margin == 0, np.finfo(float).tiny, -margin)

    def margin_and_gradient(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The limit state, NaN where undefined, and its gradient, which is exact for an expression."""
        margin, gradient = self._exact(u) if self.model.expression else self._by_differences(u)
        return (margin, gradient) if self._sign > 0 else (-margin, -gradient)

    def _exact(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        model, z = self.model, self.correlate(u)
        assert model.expression
        x = self._values(z)
        margin, partials = model.expression.with_gradient({**model.constant_arrays, **x}, model.variables)
        gradient = np.empty_like(u)
        with np.errstate(all="ignore"):
            for i, (name, variable) in enumerate(model.variables.items()):
                np.multiply(partials.get(name, 0.0), variable.slope(z[i], x[name]), out=gradient[i])
        margin = np.array(np.broadcast_to(margin, u.shape[1:]))
        self.tally.record(u, margin)
        return margin, self._times_factor("ji...,j...->i...", gradient)

    def _by_differences(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        steps = self.model.difference_step * np.eye(self.size)
        offsets = np.column_stack([np.zeros(self.size), steps, -steps])
        margins = self._evaluate(u[:, None] + offsets.reshape(*offsets.shape, *[1] * (u.ndim - 1)))
        with np.errstate(invalid="ignore"):
            difference = margins[1 : self.size + 1] - margins[self.size + 1 :]
        return margins[0].copy(), difference / (2 * self.model.difference_step)
