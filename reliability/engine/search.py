"""The search for design points, from many starts or for many rows of a batch at once.

Each step is that of Hasofer, Lind, Rackwitz and Fiessler. Its part along the limit surface is scaled by a
secant estimate of the curvature (Barzilai and Borwein 1988), which stops the plain method from oscillating,
and the whole step is halved until it lowers the merit function of Zhang and Der Kiureghian (1995).
"""

from dataclasses import astuple, dataclass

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


@dataclass
class _Iterate:
    u: FloatArray
    margin: FloatArray
    gradient: FloatArray

    @classmethod
    def at(cls, space: Space, u: FloatArray) -> "_Iterate":
        return cls(u, *space.margin_and_gradient(u))

    def take(self, columns: IntArray) -> "_Iterate":
        return _Iterate(
            self.u.take(columns, axis=1), self.margin[columns], self.gradient.take(columns, axis=1)
        )

    def put(self, columns: IntArray, other: "_Iterate") -> None:
        self.u[:, columns], self.gradient[:, columns] = other.u, other.gradient
        self.margin[columns] = other.margin

    def usable(self) -> BoolArray:
        slope_squared = dot(self.gradient, self.gradient)
        return np.isfinite(self.margin) & np.isfinite(slope_squared) & (slope_squared > 0)

    def merit(self, penalty: FloatArray) -> FloatArray:
        return 0.5 * dot(self.u, self.u) + penalty * np.abs(self.margin)


def _first_iterate(space: Space, start: FloatArray) -> _Iterate:
    """The start, moved a little where the limit state is flat or undefined there."""
    here = _Iterate.at(space, start.copy())
    direction = np.linspace(1.0, 0.5, space.size)[:, None]
    for nudge in _NUDGES:
        stuck = np.flatnonzero(~here.usable())
        if stuck.size:
            here.put(stuck, _Iterate.at(space.take(stuck), start[:, stuck] + nudge * direction))
    return here


def _controlled_step(
    space: Space, here: _Iterate, step: FloatArray, penalty: FloatArray, ceiling: FloatArray
) -> _Iterate:
    """The point after `step`, halved until its merit is under `ceiling`. Its margin is NaN if none is."""
    squared = dot(step, step)
    if (squared > _LONGEST_STEP**2).any():
        step = step * np.minimum(1.0, _LONGEST_STEP / np.sqrt(squared))
        squared = dot(step, step)

    def rejected(trial: _Iterate, columns: IntArray | slice, share: float) -> BoolArray:
        lower = (
            trial.merit(penalty[columns])
            <= ceiling[columns] - _SUFFICIENT_DECREASE * share * squared[columns]
        )
        # The merit of a very short step is lost in rounding.
        return ~(trial.usable() & (lower | (squared[columns] < _SAFE_STEP**2)))

    there = _Iterate.at(space, here.u + step)
    pending = np.flatnonzero(rejected(there, slice(None), 1.0))
    for halving in range(1, _HALVINGS):
        if not pending.size:
            break
        share = 0.5**halving
        trial = _Iterate.at(space.take(pending), here.u[:, pending] + share * step[:, pending])
        there.put(pending, trial)
        pending = pending[rejected(trial, pending, share)]
    there.margin[pending] = np.nan
    return there


def _stride(
    before: _Iterate, here: _Iterate, multiplier: FloatArray, slope_squared: FloatArray
) -> FloatArray:
    """1 / (1 + βκ), from the turn of the gradient along the surface during the last step."""
    moved, turned = here.u - before.u, here.gradient - before.gradient
    across = dot(moved, here.gradient) / slope_squared
    length_squared = dot(moved, moved)
    along_squared = length_squared - across**2 * slope_squared
    bending = -multiplier * (dot(moved, turned) - across * dot(here.gradient, turned)) / along_squared
    informative = (along_squared > 0.25 * length_squared) & (bending > -1)
    return np.where(informative, np.clip(1 / (1 + bending), *_STRIDE_RANGE), 1.0)


@np.errstate(all="ignore")
def search(
    space: Space, start: FloatArray, tolerance: float | None = None, max_iterations: int = ITERATIONS
) -> DesignPoints:
    """The locally most likely point of the limit surface, from each column of `start`."""
    tolerance = tolerance or max(TOLERANCE, space.model.difference_step)
    count = start.shape[1]
    normal, beta, steepness = np.full(start.shape, np.nan), np.full(count, np.nan), np.full(count, np.nan)
    columns = np.arange(count)
    before = here = _first_iterate(space, start)
    for iteration in range(max_iterations + 1):
        slope_squared, radius_squared = dot(here.gradient, here.gradient), dot(here.u, here.u)
        outward = dot(here.gradient, here.u) / slope_squared
        offset = here.margin / slope_squared
        error_squared = radius_squared + (offset**2 - outward**2) * slope_squared
        done = np.flatnonzero(error_squared < tolerance**2)
        if done.size:
            slope = steepness[columns[done]] = np.sqrt(slope_squared[done])
            normal[:, columns[done]] = here.gradient.take(done, axis=1) / slope
            beta[columns[done]] = (offset[done] - outward[done]) * slope
        going = np.flatnonzero((error_squared >= tolerance**2) & (radius_squared < _FARTHEST**2))
        if not going.size or iteration == max_iterations:
            break
        if going.size < columns.size:
            space, here, before, columns = (
                space.take(going),
                here.take(going),
                before.take(going),
                columns[going],
            )
            slope_squared, radius_squared = slope_squared[going], radius_squared[going]
            outward, offset = outward[going], offset[going]
        multiplier = outward - offset
        stride = _stride(before, here, multiplier, slope_squared)
        step = (stride * outward - offset) * here.gradient - stride * here.u
        penalty = _PENALTY * np.maximum(np.abs(multiplier), np.sqrt(radius_squared / slope_squared))
        # Measuring against the worse of the last two points lets a good step follow a curved surface.
        ceiling = (
            np.maximum(here.merit(penalty), before.merit(penalty)) if iteration > 1 else here.merit(penalty)
        )
        before, here = here, _controlled_step(space, here, step, penalty, ceiling)
    return DesignPoints(-beta * normal, normal, beta, steepness)


def search_from_medians(
    space: Space, tolerance: float | None = None, max_iterations: int = ITERATIONS
) -> DesignPoints:
    """The design point of each row of the model, as FORM finds it from the origin."""
    origin = np.zeros((space.size, space.model.batch_size))
    found = search(space, origin, tolerance, max_iterations)
    # A point on the far side of the failure domain has a β of the wrong sign.
    far_side = np.where(space.margin(origin) > 0, found.beta < -TOLERANCE, found.beta > TOLERANCE)
    found.beta[far_side] = found.u[:, far_side] = found.normal[:, far_side] = np.nan
    return found
