"""β against the factor on one variable, interpolated between solved variants."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from core.arrays import FloatArray
from reliability.engine import reporting
from reliability.engine.human_errors.conditional import BETA_RANGE, ConditionalBeta, Factors
from reliability.engine.result import Result

SMALLEST_FACTOR = 0.002
NOTICEABLE_HARM = 0.05
_FIRST_FACTORS = np.array([0.02, 0.08, 0.25, 0.5, 0.75, 0.9, 1.0, 1.3])
# A curve is refined until β changes by less than this from point to point.
_FINE, _COARSE = 0.6, 1.5
_REFINEMENTS = 5
_SURE_FAILURE = -3.0


class Unsolved(ArithmeticError):
    """No method gave β with a variable so far changed."""

    def __init__(self, name: str, factor: float) -> None:
        super().__init__(f"No method gave β with {name} multiplied by {factor:.3g}.")

    def in_place_of(self, error_free: Result) -> Result:
        unanswered = reporting.unanswered(error_free.method, f"{self} Give the error a smaller bound.")
        return replace(unanswered, reference_period_years=error_free.reference_period_years)


@dataclass(frozen=True)
class Curve:
    """β at rising factors."""

    factors: FloatArray
    beta: FloatArray

    def __call__(self, factors: FloatArray) -> FloatArray:
        within = np.clip(factors, self.factors[0], self.factors[-1])
        return PchipInterpolator(np.log(self.factors), self.beta)(np.log(within))


def summed(base: float, curves: Mapping[str, Curve], factors: Factors) -> FloatArray:
    """β if each variable changed it from `base` by as much as it does alone."""
    changes = sum(curves[name](values) - base for name, values in factors.items())
    return np.clip(np.array([base]) + changes, *BETA_RANGE)


def batch_curve(solve: ConditionalBeta, name: str, ends: tuple[float, float]) -> Curve:
    """The curve from one end to the other. Raises `Unsolved` rather than guess at either."""
    return _refined(solve.quickly, solve.base, name, ends, _COARSE if solve.costly else _FINE)


def checked(solve: ConditionalBeta, name: str, curve: Curve) -> Curve:
    """The curve, or one solved point by point if simulation shows it to be wrong."""
    if solve.bears_out(name, curve.factors, curve.beta):
        return curve
    return _refined(solve.one_by_one, solve.base, name, (curve.factors[0], curve.factors[-1]), _COARSE)


def _refined(
    solve: Callable[[Factors], FloatArray],
    base: float,
    name: str,
    ends: tuple[float, float],
    largest_step: float,
) -> Curve:
    """Solves most closely where β changes fastest."""
    lowest, highest = max(ends[0], SMALLEST_FACTOR), ends[1]
    factors, beta = np.ones(1), np.array([base])
    inside = (lowest * 1.01 < _FIRST_FACTORS) & (highest > _FIRST_FACTORS * 1.01)
    new = np.setdiff1d(
        np.round([lowest, highest, np.sqrt(lowest * highest), *_FIRST_FACTORS[inside]], 6), factors
    )
    for _ in range(_REFINEMENTS):
        factors, beta = np.append(factors, new), np.append(beta, solve({name: new}))
        factors, order = np.unique(factors, return_index=True)
        beta = beta[order]
        upper, lower = np.maximum(beta[1:], beta[:-1]), np.minimum(beta[1:], beta[:-1])
        matters = (upper > _SURE_FAILURE) & (lower < base + NOTICEABLE_HARM)
        new = np.sqrt(factors[1:] * factors[:-1])[matters & (upper - lower > largest_step)]
        if not new.size:
            break
    solved = ~np.isnan(beta)
    if not (solved[0] and solved[-1]):
        raise Unsolved(name, factors[-1 if solved[0] else 0])
    return Curve(factors[solved], beta[solved])
