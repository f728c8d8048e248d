"""What other budgets would buy, and the budget that a target needs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import FloatArray, IntArray
from planning.economics.choices import Choices
from planning.economics.solver import solve

PRECISION = 1.02
"""The search ends when a budget that is enough is within this factor of one that is not."""
WIDEST_STEP = 4.0


def with_budget(choices: Choices, years: int, amount: float) -> Choices:
    """The same problem with `amount` for the whole programme each year, or what is committed if that is more."""
    limits = choices.limits.copy()
    limits[:years] = np.maximum(amount, choices.used_by(choices.starts)[:years])
    return replace(choices, limits=limits)


@dataclass(frozen=True)
class Need:
    budget: float | None
    """A year; None if no budget is enough."""
    pick: IntArray
    """The plan at that budget, or with no limit on money."""
    reached: dict[float, float]
    """The least sum found at each budget tried."""


def least_budget(
    choices: Choices, years: int, values: FloatArray, goal: float | None, tick: Callable[[], None]
) -> Need:
    """The least yearly budget found to bring the sum of `values` to `goal`, or as low as any budget does.

    Each trial has a plan behind it, so the answer errs on the high side. `tick` is called after each.
    """
    spending = choices.usage[:years].sum(axis=0)
    # Among equals the cheaper candidate wins, so that money is not counted as needed when it is not.
    thrifty = values + 1e-9 * spending * (values.max() / max(spending.max(), 1.0))
    problem = replace(choices, cost=thrifty)
    picks: dict[float, IntArray] = {}

    def reach(amount: float) -> float:
        picks[amount] = solve(with_budget(problem, years, amount), choices.starts, gap=1, seconds=0).pick
        tick()
        return float(values[picks[amount]].sum())

    low = float(choices.used_by(choices.starts)[:years].max())
    high = max(float(spending[problem.cheapest(thrifty)].sum()), low)
    least = reach(high)
    enough = least * PRECISION if goal is None else goal * (1 + 1e-9)
    if reach(low) <= enough:
        high = low
    while least <= enough and high > max(low, 1.0) * PRECISION:
        trial = max(math.sqrt(low * high), high / WIDEST_STEP)
        low, high = (low, trial) if reach(trial) <= enough else (trial, high)
    reached = {amount: float(values[picks[amount]].sum()) for amount in sorted(picks)}
    return Need(high if least <= enough else None, picks[high], reached)
