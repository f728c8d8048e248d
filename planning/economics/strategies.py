"""Ways to draw up a programme: the optimum, and worst-first to compare it with."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import FloatArray, IntArray
from planning.economics.candidates import NONE, Candidates
from planning.economics.catalogue import Action
from planning.economics.choices import Choices
from planning.economics.rules import Rules
from planning.economics.solver import solve

GOOD = 7
SAFETY_TIME_SHARE = 0.3
SAFETY_GAP_FACTOR, WIDEST_SAFETY_GAP = 50, 0.01
"""Shortfall lacks the large fixed part that cost has, so the same gap would ask far more of it."""
THRIFT = 1e-7
"""Shortfall that a year's budget is worth: enough to break ties towards the cheaper way, and no more."""


@dataclass(frozen=True)
class Plan:
    pick: IntArray
    """The chosen candidate of each bridge."""
    gap: float | None = None
    """Proven: no plan that leaves each bridge as safe costs less by more than this share."""
    safety_gap: float | None = None
    """Proven: no plan has less shortfall by more than this share."""


def optimal(candidates: Candidates, choices: Choices, rules: Rules, gap: float, seconds: float) -> Plan:
    """First the least shortfall from the target β; then the least cost that leaves no bridge less safe."""
    if not rules.safety_first:
        found = solve(choices, choices.starts, gap, seconds)
        return Plan(found.pick, found.gap)
    deadline = time.monotonic() + seconds
    spending = (candidates.cost + candidates.interim_cost) / max(rules.budgets[0].amounts.max(), 1.0)
    # A constant of 1 in all keeps the gap defined when no shortfall is left.
    shortfall = candidates.shortfall + THRIFT * spending + 1 / choices.starts.size
    safety_gap = min(gap * SAFETY_GAP_FACTOR, WIDEST_SAFETY_GAP)
    safest = solve(replace(choices, cost=shortfall), choices.starts, safety_gap, seconds * SAFETY_TIME_SHARE)
    kept = np.flatnonzero(candidates.shortfall <= candidates.shortfall[safest.pick][candidates.bridge] + 1e-9)
    found = solve(choices.among(kept), np.searchsorted(kept, safest.pick), gap, deadline - time.monotonic())
    return Plan(kept[found.pick], found.gap, safest.gap)


def worst_first(candidates: Candidates, choices: Choices, rules: Rules, actions: Sequence[Action]) -> Plan:
    """The usual practice, under the same rules. It looks at no benefit, and passes over what does not fit.

    Bridges under the target come first, the furthest under first. Then, year by year, the bridges with the
    lowest rating get the cheapest works that make them Good.
    """
    pick = choices.starts
    if rules.safety_first:
        pick = _make_safe(candidates, choices, actions)
    mends = (candidates.rating_before < GOOD) & (candidates.rating_after >= GOOD)
    for year in range(rules.years):
        is_waiting = (candidates.action[pick] == NONE)[candidates.bridge]
        offered = np.flatnonzero(
            mends & is_waiting & (candidates.year == year) & (candidates.interim == NONE)
        )
        values = np.full(choices.cost.size, np.inf)
        values[offered] = candidates.cost[offered]
        bridges, first = np.unique(candidates.bridge[offered], return_index=True)
        # Within one rating, the bridges most likely to become Poor come first.
        poor = candidates.poor_area_m2[choices.starts[bridges]] / candidates.cost[offered[first]].clip(1)
        order = np.lexsort((-poor, candidates.rating_before[offered[first]]))
        pick = choices.improved(pick, values, bridges[order])
    return Plan(pick)


def _make_safe(candidates: Candidates, choices: Choices, actions: Sequence[Action]) -> IntArray:
    """Restrict what can be restricted; then give each bridge the earliest, cheapest works that clear it."""
    shortfall = candidates.shortfall[choices.starts]
    order = np.argsort(-shortfall, kind="stable")[: np.count_nonzero(shortfall)]
    restricts = np.isin(candidates.action, [i for i, action in enumerate(actions) if action.is_restriction])
    closed_years = candidates.closed_until - candidates.closed_from
    gentlest = _ranks(candidates.shortfall, closed_years * restricts, -candidates.year, candidates.cost)
    pick = choices.improved(
        choices.starts, np.where(restricts | (candidates.action == NONE), gentlest, np.inf), order
    )
    waits = np.where(restricts, np.inf, np.where(candidates.interim == NONE, 0, candidates.year))
    return choices.improved(
        pick, _ranks(candidates.shortfall, waits, candidates.cost, -candidates.year), order
    )


def _ranks(*keys: np.ndarray) -> FloatArray:
    """Each row's place when sorted by the first key, then by the second, and so on."""
    ranks = np.empty(keys[0].size)
    ranks[np.lexsort(keys[::-1])] = np.arange(ranks.size)
    return ranks
