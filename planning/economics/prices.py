"""What a unit of each limit is worth, by Dantzig–Wolfe decomposition of the linear relaxation.

At given prices the bridges are independent: each takes its candidate of least cost plus priced usage.
That is one pass over an array, and it proves a lower bound (Lagrangian duality) whatever the prices are.
A small linear programme then mixes the picks seen so far, and its duals are the next prices.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from core.arrays import FloatArray, IntArray
from planning.economics.choices import Choices

BLOCKS = 40
"""Groups of bridges whose picks are mixed separately. More take fewer rounds, each of them slower."""
MIN_ROUNDS, MAX_ROUNDS = 25, 200
"""The first rounds are quick and do most for the plan, so they run even if time has run out."""
TOLERANCE = 1e-5
SMOOTHING = 0.5
"""Weight of the best prices so far in the next trial, which damps the swings of the duals (Wentges)."""


@dataclass(frozen=True)
class Pricing:
    prices: FloatArray
    """Cost saved by one more unit of each limit."""
    bound: float
    """No pick within the limits costs less."""
    regret: FloatArray
    """For each candidate: any pick that holds it costs at least this much more than the bound."""


def price_limits(choices: Choices, feasible: IntArray, deadline: float) -> Pricing:
    """The prices of highest bound found by `deadline` (in `time.monotonic`), given one feasible pick."""
    mixer = _Mixer(choices)
    mixer.add(feasible)
    best = np.zeros(choices.limits.size)
    bound, pick = _evaluate(choices, best)
    mixer.add(pick)
    for number in range(MAX_ROUNDS):
        mixed = mixer.solve() if number < MIN_ROUNDS or time.monotonic() < deadline else None
        if mixed is None or mixed[0] - bound <= TOLERANCE * abs(bound):
            break
        for prices in (SMOOTHING * best + (1 - SMOOTHING) * mixed[1], mixed[1]):
            value, pick = _evaluate(choices, prices)
            if value > bound:
                best, bound = prices, value
            if mixer.add(pick):
                break
        else:
            break
    priced = choices.cost + best @ choices.usage
    return Pricing(best, bound, priced - priced[choices.cheapest(priced)][choices.bridge])


def _evaluate(choices: Choices, prices: FloatArray) -> tuple[float, IntArray]:
    """The Lagrangian bound at these prices, and the pick that attains it."""
    priced = choices.cost + prices @ choices.usage
    pick = choices.cheapest(priced)
    return float(priced[pick].sum() - prices @ choices.limits), pick


class _Mixer:
    """The master problem: for each block of bridges, a convex mix of the picks proposed so far."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        bridges = np.arange(choices.starts.size)
        self.block_count = min(BLOCKS, bridges.size)
        self.members = sparse.csc_array((np.ones(bridges.size), (bridges, bridges % self.block_count)))
        self.broken = np.zeros(choices.limits.size, dtype=bool)
        """Only the limits that some pick has broken get a price, which leaves out most conflicts."""
        self.seen: set[tuple[int, bytes]] = set()
        self.blocks: list[int] = []
        self.costs: list[FloatArray] = []
        self.usages: list[sparse.csc_array] = []

    def add(self, pick: IntArray) -> bool:
        """Propose each block's part of a pick. False if all parts were proposed before."""
        parts = [(block, pick[block :: self.block_count].tobytes()) for block in range(self.block_count)]
        new = [block for block, part in parts if (block, part) not in self.seen]
        self.seen.update(parts)
        self.broken |= self.choices.exceeded_by(pick)
        self.blocks += new
        self.costs.append(self.choices.cost[pick] @ self.members[:, new])
        self.usages.append(self.choices.usage[:, pick] @ self.members[:, new])
        return bool(new)

    def solve(self) -> tuple[float, FloatArray] | None:
        """The cost of the best mix and the prices of the limits; None if the solver fails."""
        costs, limits = np.concatenate(self.costs), self.choices.limits[self.broken]
        cost_scale, row_scale = np.abs(costs).mean() or 1.0, np.where(limits > 0, limits, 1.0)
        result = linprog(
            costs / cost_scale,
            A_ub=sparse.hstack(self.usages, format="csr")[self.broken] / row_scale[:, None],
            b_ub=limits / row_scale,
            A_eq=sparse.csc_array((np.ones(costs.size), (self.blocks, np.arange(costs.size)))),
            b_eq=np.ones(self.block_count),
        )
        if not result.success:
            return None
        prices = np.zeros(self.broken.size)
        prices[self.broken] = np.maximum(-result.ineqlin.marginals, 0.0) * cost_scale / row_scale
        return result.fun * cost_scale, prices
