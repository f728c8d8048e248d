"""One round of active learning: fit, estimate β by subset simulation, test for the end, choose new points.

A round needs only the points run so far and the earlier rounds, so days may pass between two of them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.special import ndtri

from core.arrays import FloatArray
from core.errors import InputError
from reliability.engine.kriging.regression import Surrogate
from reliability.engine.probability import beta_from_pf
from reliability.engine.subset import SubsetRun, subset_simulation

# From the paper (section 5.2): the first design, the points added in each round, and the rule of eq. 6.
FIRST_POINTS = 30
POINTS_PER_ROUND = 2
TOLERANCE = 0.02
STEADY_ROUNDS = 2

MAX_VARIABLES = 50
MAX_POINTS = 500
_SPARE_POINTS = 10
# The first design is this much wider than the variables, since failures lie far out.
_FIRST_SPREAD = 1.5
_BAND = 2.0
_SAMPLES_PER_LEVEL = 3000
_CANDIDATES = 2000


@dataclass(frozen=True)
class Round:
    """What the surrogate said after `calls` runs of the model. `beta` is None if it showed no failure.

    The bounds are β with the surrogate two standard deviations lower and higher. They are worked out only
    once β is steady.
    """

    calls: int
    beta: float | None
    leave_one_out_error: float
    beta_lower: float | None = None
    beta_upper: float | None = None

    @property
    def settled(self) -> bool:
        """β alone can hold steady by chance, so the surrogate must also be sure of it to the tolerance."""
        if self.beta is None or self.beta_lower is None or self.beta_upper is None:
            return False
        return max(self.beta - self.beta_lower, self.beta_upper - self.beta) <= _allowed_change(self.beta)

    def moved_to(self, beta: float) -> "Round":
        """A round that has bounds, centred on a sharper estimate from the same surrogate."""
        assert self.beta is not None and self.beta_lower is not None and self.beta_upper is not None
        shift = beta - self.beta
        return replace(
            self, beta=beta, beta_lower=self.beta_lower + shift, beta_upper=self.beta_upper + shift
        )


@dataclass(frozen=True)
class Lesson:
    """A round's outcome, its surrogate, and the points to run next: none once β has settled."""

    round: Round
    surrogate: Surrogate
    next_points: FloatArray


def _allowed_change(beta: float) -> float:
    """The tolerance is relative, except that near β = 0 nothing could meet it."""
    return TOLERANCE * max(abs(beta), 1.0)


def is_steady(rounds: Sequence[Round]) -> bool:
    """The paper's rule: β changed by no more than 2 % in each of the last two rounds."""
    betas = [each.beta for each in rounds[-STEADY_ROUNDS - 1 :] if each.beta is not None]
    steady = [abs(new - old) <= _allowed_change(new) for old, new in pairwise(betas)]
    return sum(steady) == STEADY_ROUNDS


def first_points(variables: int, seed: int) -> FloatArray:
    """A Latin hypercube in standard normal space."""
    if variables > MAX_VARIABLES:
        raise InputError(f"Kriging takes up to {MAX_VARIABLES} variables; this model has {variables}.")
    count = max(FIRST_POINTS, variables + _SPARE_POINTS)
    strata = np.tile(ndtri((np.arange(count) + 0.5) / count), (variables, 1))
    return _FIRST_SPREAD * np.random.default_rng(seed).permuted(strata, axis=1)


def learn(
    points: FloatArray,
    margins: FloatArray,
    earlier: Sequence[Round],
    seed: int,
    wanted: int = POINTS_PER_ROUND,
) -> Lesson:
    """The next round, from every point run so far. A margin of −∞ stands for a run with no answer."""
    surrogate = Surrogate.fit(points, _finite(margins))
    run = subset_simulation(surrogate.mean, len(points), np.random.default_rng(seed), _SAMPLES_PER_LEVEL)
    beta = run.estimate.beta if run.estimate.found_failure and run.estimate.pf < 1 else None
    latest = Round(margins.size, beta, surrogate.leave_one_out_error)
    candidates = run.levels
    if is_steady([*earlier, latest]):
        latest, doubtful = _with_bounds(latest, surrogate, seed)
        candidates = [*candidates, *doubtful.levels]
    chosen = _least_sure(surrogate, np.hstack(candidates), 0 if latest.settled else wanted)
    return Lesson(latest, surrogate, chosen)


def _finite(margins: FloatArray) -> FloatArray:
    """A run with no answer counts as a failure, a little worse than any seen."""
    known = margins[np.isfinite(margins)]
    if not known.size:
        raise InputError("The model gave no number at any point, so there is nothing to fit.")
    worst = min(known.min(), 0.0) - 0.1 * known.std()
    return np.nan_to_num(margins, nan=worst, neginf=worst, posinf=known.max())


def _with_bounds(latest: Round, surrogate: Surrogate, seed: int) -> tuple[Round, SubsetRun]:
    """One simulation of the widest failure domain gives all three, so their ratios carry little noise."""

    def pessimistic(u: FloatArray) -> FloatArray:
        mean, std = surrogate.predict(u)
        return mean - _BAND * std

    run = subset_simulation(
        pessimistic, len(surrogate.points), np.random.default_rng(seed), _SAMPLES_PER_LEVEL
    )
    if not run.estimate.found_failure or latest.beta is None:
        return latest, run
    mean, std = surrogate.predict(run.failures)
    shares = np.array([1.0, np.mean(mean <= 0), np.mean(mean + _BAND * std <= 0)])
    lower, middle, upper = beta_from_pf(run.estimate.pf * shares).tolist()
    if not (math.isfinite(lower) and math.isfinite(upper)):
        return latest, run
    return replace(latest, beta=middle, beta_lower=lower, beta_upper=upper).moved_to(latest.beta), run


def _least_sure(surrogate: Surrogate, candidates: FloatArray, wanted: int) -> FloatArray:
    """The candidates with the least U = |mean| / deviation, kept apart from each other."""
    chosen = np.empty((len(candidates), 0))
    candidates = np.unique(candidates, axis=1)
    for _ in range(wanted):
        mean, std = surrogate.predict(candidates)
        order = np.argsort(np.abs(mean) / std)
        best, candidates = candidates[:, order[:1]], candidates[:, order[1:_CANDIDATES]]
        chosen = np.hstack([chosen, best])
        surrogate = surrogate.believing(best)
    return chosen
