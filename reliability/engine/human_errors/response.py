"""β as a function of the factors on several variables, interpolated between solved variants.

It is the sum of one curve for each variable, and of a correction for each set of variables that together do
more or less harm than they do apart. Integrating over the errors' magnitudes then costs no further analysis.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.interpolate import PchipInterpolator, RBFInterpolator
from scipy.special import ndtr

from core.arrays import FloatArray
from reliability.engine import reporting
from reliability.engine.human_errors.catalogue import PossibleError
from reliability.engine.human_errors.conditional import BETA_RANGE, ConditionalBeta, Factors
from reliability.engine.human_errors.event_tree import Magnitudes
from reliability.engine.result import Result
from reliability.engine.settings import Progress

_SMALLEST_FACTOR = 0.002
_FIRST_FACTORS = np.array([0.02, 0.08, 0.25, 0.5, 0.75, 0.9, 1.0, 1.3])
# A curve is refined until β changes by less than this from point to point.
_FINE, _COARSE = 0.6, 1.5
_REFINEMENTS = 5
_SURE_FAILURE = -3.0
# Variants solved for each set of variables: in a batch, in a batch of a costly model, and one by one.
_JOINT_POINTS, _COSTLY_JOINT_POINTS, _SIMULATED_JOINT_POINTS = 64, 16, 6
_NOTICEABLE_HARM = 0.05


class Unsolved(ArithmeticError):
    """No method gave β with a variable so far changed."""

    def in_place_of(self, error_free: Result) -> Result:
        unanswered = reporting.unanswered(error_free.method, f"{self} Give the error a smaller bound.")
        return replace(unanswered, reference_period_years=error_free.reference_period_years)


class Response:
    """Solves its variants when it is made. Raises `Unsolved` rather than guess at the end of a curve."""

    def __init__(self, solve: ConditionalBeta, magnitudes: Magnitudes, progress: Progress) -> None:
        self.solve = solve
        self.magnitudes = magnitudes
        self.curves: dict[str, PchipInterpolator] = {}
        self._batch_curves: dict[str, PchipInterpolator] = {}
        self.corrections: dict[tuple[str, ...], RBFInterpolator] = {}
        names = list(dict.fromkeys(error.variable for error in magnitudes.errors))
        for done, name in enumerate(names):
            progress(0.4 * done / len(names), f"Errors in {name}")
            self._add_curve(name)
        harmful = [name for name in names if self._harmful(name)]
        sets = [each for size in range(2, len(harmful) + 1) for each in combinations(harmful, size)]
        for done, together in enumerate(sets):
            progress(0.4 + 0.6 * done / len(sets), f"Errors in {' and '.join(together)} together")
            self._correct(together)

    def beta(self, factors: Factors) -> FloatArray:
        beta = self._summed(self.curves, factors)
        together = max(
            (each for each in self.corrections if factors.keys() >= set(each)), key=len, default=()
        )
        if together:
            beta = beta + self.corrections[together](_coordinates(factors, together))
        return np.clip(beta, *BETA_RANGE)

    def _summed(self, curves: Mapping[str, PchipInterpolator], factors: Factors) -> FloatArray:
        beta = np.array([self.solve.base])
        for name, values in factors.items():
            curve = curves[name]
            at = np.clip(np.log(np.maximum(values, _SMALLEST_FACTOR)), curve.x[0], curve.x[-1])
            beta = beta + curve(at) - self.solve.base
        return np.clip(beta, *BETA_RANGE)

    def _errors_in(self, name: str) -> list[PossibleError]:
        return [error for error in self.magnitudes.errors if error.variable == name]

    def _add_curve(self, name: str) -> None:
        """In a batch, unless simulation shows that to be wrong for this variable."""
        factors, beta = self._solve_along(name, self.solve.quickly, _COARSE if self.solve.costly else _FINE)
        self.curves[name] = self._batch_curves[name] = _through(name, factors, beta)
        if not self.solve.bears_out(name, factors, beta):
            self.curves[name] = _through(name, *self._solve_along(name, self.solve.one_by_one, _COARSE))

    def _solve_along(
        self, name: str, solve: Callable[[Factors], FloatArray], largest_step: float
    ) -> tuple[FloatArray, FloatArray]:
        """β over the whole range that errors can give one variable, most closely where it changes fastest."""
        furthest = np.array([error.furthest_factor for error in self._errors_in(name)])
        lowest, highest = max(furthest[furthest < 1].prod(), _SMALLEST_FACTOR), furthest[furthest > 1].prod()
        factors, beta = np.ones(1), np.array([self.solve.base])
        inside = (lowest * 1.01 < _FIRST_FACTORS) & (highest > _FIRST_FACTORS * 1.01)
        new = np.setdiff1d([lowest, highest, np.sqrt(lowest * highest), *_FIRST_FACTORS[inside]], factors)
        for _ in range(_REFINEMENTS):
            factors, beta = np.append(factors, new), np.append(beta, solve({name: new}))
            factors, order = np.unique(factors, return_index=True)
            beta = beta[order]
            steep = np.abs(np.diff(beta)) > largest_step
            upper, lower = np.maximum(beta[1:], beta[:-1]), np.minimum(beta[1:], beta[:-1])
            matters = (upper > _SURE_FAILURE) & (lower < self.solve.base + _NOTICEABLE_HARM)
            new = np.sqrt(factors[1:] * factors[:-1])[steep & matters]
            if not new.size:
                break
        return factors, beta

    def _harmful(self, name: str) -> list[int]:
        """The errors in a variable that can lower β noticeably."""
        curve = self.curves[name]
        weakest = curve(curve.x) < self.solve.base - _NOTICEABLE_HARM
        signs = set(np.sign(curve.x[weakest]))
        errors = self.magnitudes.errors
        return [i for i, error in enumerate(errors) if error.variable == name and error.model.sign in signs]

    def _correct(self, together: tuple[str, ...]) -> None:
        """Fits the correction for these variables at points drawn mostly where failures come from."""
        factors, weights = self.magnitudes.given(
            frozenset(i for name in together for i in self._harmful(name))
        )
        factors = {name: np.maximum(values, _SMALLEST_FACTOR) for name, values in factors.items()}
        summed = self._summed(self.curves, factors)
        on_the_edge = ndtr(-summed) * ndtr(summed)
        densities = [weights * on_the_edge, weights * np.sqrt(on_the_edge), np.ones_like(weights)]
        chosen = _draw(factors, densities, _COSTLY_JOINT_POINTS if self.solve.costly else _JOINT_POINTS)
        missed = self.solve.in_batch(chosen) - self._summed(self._batch_curves, chosen)
        if np.isnan(missed).mean() > 0.5:
            chosen = _draw(factors, densities, _SIMULATED_JOINT_POINTS)
            missed = self.solve.one_by_one(chosen) - self._summed(self.curves, chosen)
        solved = ~np.isnan(missed)
        # Where only one variable is changed, its own curve is exact.
        along = np.linspace(0.05, 1, 5)
        on_axes = np.vstack([np.where(row, along[:, None], 1.0) for row in np.eye(len(together), dtype=bool)])
        on_axes = np.unique(on_axes, axis=0)
        self.corrections[together] = RBFInterpolator(
            np.vstack([_coordinates(chosen, together)[solved], np.sqrt(on_axes)]),
            np.concatenate([missed[solved], np.zeros(len(on_axes))]),
            kernel="linear",
            smoothing=1e-6,
        )


def _coordinates(factors: Factors, names: Sequence[str]) -> FloatArray:
    return np.sqrt(np.column_stack([factors[name] for name in names]))


def _draw(factors: Factors, densities: Sequence[FloatArray], count: int) -> Factors:
    """Distinct rows, evenly spaced in the cumulative sum of an equal mixture of the densities."""
    cumulative = np.cumsum(sum(each / each.sum() for each in densities))
    rows = np.unique(np.searchsorted(cumulative, (np.arange(count) + 0.5) / count * cumulative[-1]))
    return {name: values[rows] for name, values in factors.items()}


def _through(name: str, factors: FloatArray, beta: FloatArray) -> PchipInterpolator:
    solved = ~np.isnan(beta)
    if not (solved[0] and solved[-1]):
        raise Unsolved(f"No method gave β with {name} multiplied by {factors[-1 if solved[0] else 0]:.3g}.")
    return PchipInterpolator(np.log(factors[solved]), beta[solved])
