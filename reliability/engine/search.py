"""The search for design points, from many starts or for many rows of a batch at once.

Each step is that of Hasofer, Lind, Rackwitz and Fiessler. Its part along the limit surface is scaled by a
secant estimate of the curvature (Barzilai and Borwein 1988), which stops the plain method from oscillating,
and the whole step is halved until it lowers the merit function of Zhang and Der Kiureghian (1995).
"""

from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray
from reliability.engine.space import Space, dot

TOLERANCE = 1e-4
"""On the distance to the design point, in standard deviations. The error in β is about its square."""
ITERATIONS = 100

_LONGEST_STEP = 10.0
_SAFE_STEP = 1e-4
_FARTHEST = 500.0
_HALVINGS = 20
_PENALTY = 1.5
_SUFFICIENT_DECREASE = 1e-3
_STRIDE_RANGE = (1e-4, 4.0)
_NUDGES = (0.1, -0.1, 1.0, -1.0)


@dataclass(frozen=True)
class DesignPoints:
    """A column for each search, NaN if it failed. `normal` is the unit gradient: `u` = −β · `normal`."""

    u: FloatArray
    normal: FloatArray
    beta: FloatArray
    steepness: FloatArray
    """The length of the gradient."""

    @property
    def converged(self) -> BoolArray:
        return ~np.isnan(self.beta)

    def joined(self, other: "DesignPoints") -> "DesignPoints":
        return DesignPoints(*(np.hstack(pair) for pair in zip(astuple(self), astuple(other), strict=True)))

    def take(self, columns: IntArray) -> "DesignPoints":
        return DesignPoints(
            self.u[:, columns], self.normal[:, columns], self.beta[columns], self.steepness[columns]
        )


class _Iterate(NamedTuple):
    """Points with their margins and gradients, and the scalar products of those that every step needs."""

    u: FloatArray
    gradient: FloatArray
    margin: FloatArray
    radius_squared: FloatArray
    slope_squared: FloatArray
    outward: FloatArray
    """gradient · u"""

    @classmethod
    def at(cls, space: Space, u: FloatArray) -> "_Iterate":
        margin, gradient = space.margin_and_gradient(u)
        return cls(u, gradient, margin, dot(u, u), dot(gradient, gradient), dot(gradient, u))

    def take(self, columns: IntArray) -> "_Iterate":
        return _Iterate(*(each.take(columns, axis=-1) for each in self))

    def put(self, columns: IntArray, other: "_Iterate") -> None:
        for mine, theirs in zip(self, other, strict=True):
            mine[..., columns] = theirs

    def usable(self) -> BoolArray:
        return np.isfinite(self.margin + self.slope_squared) & (self.slope_squared > 0)

    def error_squared(self) -> FloatArray:
        """The squared distance to the design point of the tangent plane."""
        return self.radius_squared + (self.margin**2 - self.outward**2) / self.slope_squared


def _merit(radius_squared: FloatArray, margin: FloatArray, penalty: FloatArray) -> FloatArray:
    return 0.5 * radius_squared + penalty * np.abs(margin)


def _first_iterate(space: Space, start: FloatArray) -> _Iterate:
    """The start, moved a little where the limit state is flat or undefined there."""
    here = _Iterate.at(space, start.copy())
    direction = np.linspace(1.0, 0.5, space.size)[:, None]
    for nudge in _NUDGES:
        stuck = np.flatnonzero(~here.usable())
        if stuck.size:
            here.put(stuck, _Iterate.at(space.take(stuck), start[:, stuck] + nudge * direction))
    return here


def _next_iterate(space: Space, here: _Iterate, stride: FloatArray, past: FloatArray) -> _Iterate:
    """One step, halved until its merit is low enough. The new margin is NaN where no halving is.

    `past` holds the squared radius and the margin of the point before. Measuring against the worse of two
    points lets a good step follow a curved surface.
    """
    along_squared = here.radius_squared - here.outward**2 / here.slope_squared
    squared = stride**2 * along_squared + here.margin**2 / here.slope_squared
    shortening = np.minimum(1.0, _LONGEST_STEP / np.sqrt(np.abs(squared)))
    squared *= shortening**2
    target = here.gradient * (shortening * (stride * here.outward - here.margin) / here.slope_squared)
    target += here.u * (1 - shortening * stride)

    multiplier = np.abs(here.outward - here.margin) / here.slope_squared
    penalty = _PENALTY * np.maximum(multiplier, np.sqrt(here.radius_squared / here.slope_squared))
    ceiling = np.maximum(_merit(here.radius_squared, here.margin, penalty), _merit(past[0], past[1], penalty))

    def rejected(trial: _Iterate, columns: IntArray | slice, share: float) -> BoolArray:
        decrease = ceiling[columns] - _merit(trial.radius_squared, trial.margin, penalty[columns])
        lost_in_rounding = squared[columns] < _SAFE_STEP**2
        return ~(
            trial.usable()
            & ((decrease >= _SUFFICIENT_DECREASE * share * squared[columns]) | lost_in_rounding)
        )

    there = _Iterate.at(space, target)
    pending = np.flatnonzero(rejected(there, slice(None), 1.0))
    for halving in range(1, _HALVINGS):
        if not pending.size:
            break
        trial = _Iterate.at(space.take(pending), (here.u[:, pending] + there.u[:, pending]) / 2)
        there.put(pending, trial)
        pending = pending[rejected(trial, pending, 0.5**halving)]
    there.margin[pending] = np.nan
    return there


def _stride(before: _Iterate, here: _Iterate) -> FloatArray:
    """1 / (1 + βκ), from the turn of the gradient along the surface during the last step."""
    new_gradient_old_u = dot(here.gradient, before.u)
    length_squared = here.radius_squared + before.radius_squared - 2 * dot(here.u, before.u)
    across = (here.outward - new_gradient_old_u) / here.slope_squared
    along_squared = length_squared - across**2 * here.slope_squared
    turn = here.outward - new_gradient_old_u - dot(before.gradient, here.u) + before.outward
    turn -= across * (here.slope_squared - dot(here.gradient, before.gradient))
    bending = (here.margin - here.outward) / here.slope_squared * turn / along_squared
    informative = (along_squared > 0.25 * length_squared) & (bending > -1)
    return np.where(informative, np.clip(1 / (1 + bending), *_STRIDE_RANGE), 1.0)


def _descend(
    space: Space, here: _Iterate, tolerance: float, max_iterations: int, last_call: float = np.inf
) -> DesignPoints:
    count = len(here.margin)
    normal, beta, steepness = np.full(here.u.shape, np.nan), np.full(count, np.nan), np.full(count, np.nan)
    columns, stride, past = np.arange(count), np.ones(count), np.zeros((2, count))
    for iteration in range(max_iterations + 1):
        error_squared = here.error_squared()
        done = np.flatnonzero(error_squared < tolerance**2)
        if done.size:
            slope = steepness[columns[done]] = np.sqrt(here.slope_squared[done])
            normal[:, columns[done]] = here.gradient.take(done, axis=1) / slope
            beta[columns[done]] = (here.margin[done] - here.outward[done]) / slope
        going = np.flatnonzero((error_squared >= tolerance**2) & (here.radius_squared < _FARTHEST**2))
        if not going.size or iteration == max_iterations or space.tally.calls > last_call:
            break
        if going.size < columns.size:
            space, here = space.take(going), here.take(going)
            columns, stride, past = columns[going], stride[going], past[:, going]
        before, here = here, _next_iterate(space, here, stride, past)
        stride = _stride(before, here)
        if iteration:  # The start is no yardstick: its merit is far above any that follows.
            past = np.array([before.radius_squared, before.margin])
    return DesignPoints(-beta * normal, normal, beta, steepness)


def _tolerance(space: Space, wanted: float) -> float:
    """A gradient by differences cannot place the design point more finely than its step."""
    return wanted if space.model.expression else max(wanted, space.model.difference_step)


@np.errstate(all="ignore")
def search(
    space: Space,
    start: FloatArray,
    tolerance: float = TOLERANCE,
    max_iterations: int = ITERATIONS,
    last_call: float = np.inf,
) -> DesignPoints:
    """The locally most likely point of the limit surface, from each column of `start`.

    It gives up once the space's tally of calls has passed `last_call`.
    """
    return _descend(
        space, _first_iterate(space, start), _tolerance(space, tolerance), max_iterations, last_call
    )


@np.errstate(all="ignore")
def search_from_medians(
    space: Space, tolerance: float = TOLERANCE, max_iterations: int = ITERATIONS
) -> DesignPoints:
    """The design point of each row of the model, as FORM finds it from the origin."""
    first = _first_iterate(space, np.zeros((space.size, space.model.batch_size)))
    found = _descend(space, first, _tolerance(space, tolerance), max_iterations)
    # A point on the far side of the failure domain has a β of the wrong sign.
    far_side = np.flatnonzero(
        (found.beta * np.sign(first.margin) < -tolerance) & (found.beta**2 > first.radius_squared)
    )
    found.beta[far_side] = found.u[:, far_side] = found.normal[:, far_side] = np.nan
    return found
