"""The best pick within the limits, with a proven gap, for millions of candidates.

Prices for the limits settle most bridges: their other candidates have so large a regret that no good plan
holds them. `scipy.optimize.milp` decides among the candidates of least regret, the *core*. A plan outside the
core costs at least the Lagrangian bound plus the least regret left out, so the bound holds for the whole
problem. The core grows until the gap is small enough or time runs out.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from core.arrays import FloatArray, IntArray
from planning.economics.choices import ROUNDING, Choices
from planning.economics.prices import Pricing, price_limits

FIRST_CORE = 400
"""Candidates in the first core, beyond each bridge's favourite."""
CORE_GROWTH = 4
MAX_CORE = 110_000
"""Beyond this the solver would spend its time and memory on reading the problem."""
STDOUT = 1
_STDOUT_LOCK = threading.Lock()


@dataclass(frozen=True)
class Solution:
    pick: IntArray
    cost: float
    bound: float
    """Proven: no pick within the limits costs less."""

    @property
    def gap(self) -> float:
        """The share of the cost that a better pick could save at most."""
        return max(self.cost - self.bound, 0.0) / abs(self.cost) if self.cost else 0.0


def solve(choices: Choices, feasible: IntArray, gap: float, seconds: float) -> Solution:
    """Improve a feasible pick until it is proven within `gap` of the best, or for about `seconds`."""
    useful = choices.affordable() & ~choices.dominated()
    useful[feasible] = True
    kept = np.flatnonzero(useful)
    found = _solve(choices.among(kept), np.searchsorted(kept, feasible), gap, seconds)
    return replace(found, pick=kept[found.pick])


def _solve(choices: Choices, feasible: IntArray, gap: float, seconds: float) -> Solution:
    deadline = time.monotonic() + seconds
    pricing = price_limits(choices, feasible, deadline - seconds / 2)
    # The second pass uses the room that later bridges gave up in the first.
    rounded = _swap(choices, _swap(choices, feasible, pricing.regret), pricing.regret)
    pick = min(_swap(choices, rounded, choices.cost), feasible, key=choices.cost_of)
    best = Solution(pick, choices.cost_of(pick), pricing.bound)
    promising = np.flatnonzero(pricing.regret <= best.cost - pricing.bound)
    by_regret = promising[np.argsort(_relative_regret(choices, pricing)[promising], kind="stable")]
    size, is_last = FIRST_CORE, False
    while best.gap > gap + ROUNDING and (started := time.monotonic()) < deadline:
        core, outside = np.split(by_regret, [choices.starts.size + size])
        is_last = is_last or outside.size == 0 or size * CORE_GROWTH > MAX_CORE
        allowed = (deadline - started) / (1 if is_last else 3)
        pick, core_bound = _solve_core(choices, best.pick, core, gap, allowed)
        outside_bound = pricing.bound + pricing.regret[outside].min() if outside.size else best.cost
        bound = max(best.bound, min(core_bound, outside_bound))
        best = Solution(pick, choices.cost_of(pick), bound)
        if is_last:
            break
        # A core that used all its time is followed by just one more, which gets the rest.
        is_last = time.monotonic() - started >= allowed
        size *= CORE_GROWTH
    return best


def _relative_regret(choices: Choices, pricing: Pricing) -> FloatArray:
    """Regret for the worth of the limits at stake, so that the core is not filled with the smallest works."""
    worth = pricing.prices @ choices.usage
    at_stake = worth + worth[choices.cheapest(pricing.regret)][choices.bridge]
    return pricing.regret / (at_stake + pricing.regret + np.finfo(float).tiny)


def _swap(choices: Choices, feasible: IntArray, values: FloatArray) -> IntArray:
    """Move each bridge to its candidate of least value that fits, those with most to gain first."""
    gain = values[feasible] - values[choices.cheapest(values)]
    return choices.improved(feasible, values, np.argsort(-gain, kind="stable")[: np.count_nonzero(gain)])


def _solve_core(
    choices: Choices, feasible: IntArray, core: IntArray, gap: float, seconds: float
) -> tuple[IntArray, float]:
    """The best pick found among the core and the feasible pick, and a bound on all such picks.

    A variable is one bridge's move away from the feasible pick, so the solver knows a solution from the
    start: no move. A last variable, fixed at 1, carries the pick's cost, to which the gap is relative.
    """
    cost = choices.cost_of(feasible)
    moves = np.setdiff1d(core, feasible)
    left = feasible[choices.bridge[moves]]
    _, mover = np.unique(left, return_inverse=True)
    rows = sparse.vstack(
        [
            choices.usage[:, moves] - choices.usage[:, left],
            sparse.csc_array(
                (np.ones(moves.size), (mover, np.arange(moves.size))), shape=(moves.size, moves.size)
            ),
        ],
        format="csr",
    )
    upper = np.append(np.maximum(choices.limits - choices.used_by(feasible), 0.0), np.ones(moves.size))
    in_use = np.flatnonzero(np.diff(rows.indptr))
    rows.resize((rows.shape[0], moves.size + 1))
    changes = choices.cost[moves] - choices.cost[left]
    scale = np.abs(changes).max(initial=0.0) / 1e4 or 1.0
    with _silent_stdout():
        result = milp(
            np.append(changes, cost) / scale,
            integrality=np.ones(moves.size + 1),
            bounds=Bounds(np.append(np.zeros(moves.size), 1.0), 1.0),
            constraints=LinearConstraint(rows[in_use], ub=upper[in_use]),
            options={"time_limit": max(seconds, 0.01), "mip_rel_gap": gap / 2, "presolve": False},
        )
    if result.x is None:
        return feasible, -np.inf
    made = moves[result.x[:-1] > 0.5]
    pick = feasible.copy()
    pick[choices.bridge[made]] = made
    # The solver's tolerances may carry a pick a hair over a limit; a budget allows none.
    is_better = choices.cost_of(pick) < cost and not choices.exceeded_by(pick).any()
    return (pick if is_better else feasible), result.mip_dual_bound * scale


@contextmanager
def _silent_stdout() -> Iterator[None]:
    """HiGHS prints a debugging line from C even when told to be quiet, which would spoil JSON output."""
    with _STDOUT_LOCK, Path(os.devnull).open("w") as nowhere:
        saved = os.dup(STDOUT)
        os.dup2(nowhere.fileno(), STDOUT)
        try:
            yield
        finally:
            os.dup2(saved, STDOUT)
            os.close(saved)
