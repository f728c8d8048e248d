"""What other budgets would buy, and the budget that a target needs."""

from collections.abc import Callable
from dataclasses import replace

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


def least_budget(
    choices: Choices, years: int, values: FloatArray, goal: float, seconds: float, tick: Callable[[], None]
) -> tuple[float | None, dict[float, float]]:
    """The least yearly budget found to bring the sum of `values` down to `goal`, or None if none does.

    Also the least sum found at each budget tried. Each has a plan behind it, so the answer errs on the high
    side. `seconds` is for each trial, after which `tick` is called.
    """
    spending = choices.usage[:years].sum(axis=0)
    # Among equals the cheaper candidate wins, so that money is not counted as needed when it is not.
    thrifty = values + 1e-9 * spending * (values.max() / max(spending.max(), 1.0))
    problem = replace(choices, cost=thrifty)
    reached: dict[float, float] = {}

    def is_enough(amount: float) -> bool:
        pick: IntArray = solve(with_budget(problem, years, amount), choices.starts, 1.0, seconds).pick
        reached[amount] = float(values[pick].sum())
        tick()
        return reached[amount] <= goal * (1 + 1e-9)

    low = float(choices.used_by(choices.starts)[:years].max())
    if is_enough(low):
        return low, reached
    high = max(float(problem.used_by(problem.cheapest(thrifty))[:years].max()), low)
    if not is_enough(high):
        return None, reached
    while high > max(low, 1.0) * PRECISION:
        trial = max(np.sqrt(low * high), high / WIDEST_STEP)
        low, high = (low, trial) if is_enough(trial) else (trial, high)
    return high, dict(sorted(reached.items()))
