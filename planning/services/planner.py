"""Finding the plan of a programme, and its comparisons. Nothing is stored here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import add
from typing import Any

import numpy as np
import pandas as pd

from core.arrays import FloatArray, IntArray
from core.assumption import Overrides
from core.assumptions import CURRENCY
from core.errors import InputError
from planning.economics import budget_needs
from planning.economics.candidates import NONE, Candidates
from planning.economics.catalogue import Action
from planning.economics.options import candidates_of
from planning.economics.outcome import COST_PARTS, Outcome, simulate
from planning.economics.solver import solve
from planning.economics.stock import Stock
from planning.economics.strategies import Plan, optimal, worst_first
from planning.services.plan_report import Report
from planning.services.planner_rules import Brief, check_commitments, rules_of
from planning.services.stock import stocks_of

Progress = Callable[[float, str], None]

MOST_BRIDGE_YEARS = 2_000_000
KEPT_IN_MEMORY = 10_000
"""A larger network is forecast a second time to follow the plan, as its forecasts would take gigabytes."""
BUDGET_STEPS = (0, 0.25, 0.5, 1, 1.5, 2, 3)
SPARE_BUDGET_SHARE = 0.005
"""Of the cost of replacing everything: the middle of the steps when the programme has no budget."""
TRIAL_GAP, TRIAL_TIME_SHARE = 1e-3, 0.1


class Planner:
    """Lists the candidates once, and then answers questions about them."""

    def __init__(
        self,
        brief: Brief,
        network: pd.DataFrame,
        actions: Sequence[Action],
        overrides: Overrides,
        progress: Progress = lambda share, message: None,
    ) -> None:
        self.programme = programme = brief.programme
        if network.empty:
            raise InputError("There are no bridges to plan for. Load an inventory first.")
        if len(network) * programme.years > MOST_BRIDGE_YEARS:
            raise InputError(
                f"{len(network):,} bridges over {programme.years} years pass the limit of "
                f"{MOST_BRIDGE_YEARS:,} bridge-years. Plan for fewer years."
            )
        self.network, self.actions, self.overrides, self.progress = network, actions, overrides, progress
        self.rules = rules_of(brief, network, actions)
        self._kept: list[Stock] = []
        self._all = Candidates.joined(list(self._list_candidates()))
        self.nothing = self._all[self._all.action == NONE]
        self.candidates = self.rules.allowed(self._all) if brief.decisions else self._all
        self.choices = self.rules.choices(self.candidates)
        check_commitments(
            self.rules, self.choices, network["bridge_id"], programme.first_year, CURRENCY(overrides)
        )

    def plan(self) -> dict[str, Any]:
        """The programme's plan, beside worst-first and doing nothing."""
        programme = self.programme
        self.progress(0.3, "Choosing the works")
        plan = usual = worst_first(self.candidates, self.choices, self.rules, self.actions)
        if programme.strategy == "optimal":
            plan = optimal(
                self.candidates, self.choices, self.rules, programme.gap_percent / 100, programme.time_limit
            )
        self.progress(0.5, "Following the plan through the years")
        ours, theirs, idle = self._outcomes(
            [self.candidates[plan.pick], self.candidates[usual.pick], self.nothing]
        )
        report = Report(self.network, self.actions, self.rules, programme.first_year, self.overrides)
        return {
            "strategy": programme.strategy,
            "optimality_gap": plan.gap,
            "safety_gap": plan.safety_gap,
            **self._summary(ours),
            "by_cost_alone": self._by_cost_alone()
            if programme.strategy == "optimal" and programme.safety_first
            else None,
            "baselines": {"worst-first": self._summary(theirs), "nothing": self._summary(idle)},
            **report.lists(self.candidates, self.choices, plan.pick, self.nothing, ours, idle),
        }

    def outlook(self, result: dict[str, Any]) -> dict[str, Any]:
        """The outcome of other budgets, each the same every year, and the budgets that the targets need."""
        programme, candidates = self.programme, self.candidates
        area = result["deck_area_m2"]
        seconds = programme.time_limit * TRIAL_TIME_SHARE
        middle = self.rules.budgets[0].amounts.mean() or SPARE_BUDGET_SHARE * self._rebuilding
        outcomes = []
        for number, step in enumerate(BUDGET_STEPS):
            self.progress(0.55 + 0.25 * number / len(BUDGET_STEPS), "Trying other budgets")
            choices = budget_needs.with_budget(self.choices, programme.years, step * middle)
            plan = optimal(candidates, choices, self.rules, TRIAL_GAP, seconds)
            outcomes.append(
                {"budget": choices.limits[: programme.years].min(), **self._brief_outcome(plan, area)}
            )

        def needed(values: FloatArray, goal: float | None, share: float) -> budget_needs.Need:
            tick = partial(self.progress, share, "Finding the budget that each target needs")
            return budget_needs.least_budget(self.choices, programme.years, values, goal, tick)

        target = programme.poor_target_percent
        poor_target = result["baselines"]["nothing"]["years"][0]["poor"] if target is None else target / 100
        for_poor = needed(candidates.poor_area_m2, poor_target * area, 0.85)
        for_safety = needed(candidates.shortfall, None, 0.95)
        return {
            "outcomes": outcomes,
            "poor_target": poor_target,
            "budget_for_poor_target": for_poor.budget,
            "least_poor": [
                {"budget": budget, "poor": poor / area} for budget, poor in for_poor.reached.items()
            ],
            "budget_for_safety": for_safety.budget,
            "beyond_help": np.count_nonzero(candidates.shortfall[for_safety.pick]),
        }

    def _by_cost_alone(self) -> dict[str, Any]:
        """The plan if safety did not come first, which shows what that rule costs."""
        seconds = self.programme.time_limit * TRIAL_TIME_SHARE
        chosen = self.candidates[solve(self.choices, self.choices.starts, TRIAL_GAP, seconds).pick]
        return {
            "expected_cost": chosen.expected_cost.sum(),
            "bridges_under_target": np.count_nonzero(chosen.shortfall),
        }

    def _brief_outcome(self, plan: Plan, area: float) -> dict[str, Any]:
        chosen = self.candidates[plan.pick]
        return {
            "expected_cost": chosen.expected_cost.sum(),
            "spent": chosen.cost.sum() + chosen.interim_cost.sum(),
            "poor": chosen.poor_area_m2.sum() / area,
            "left_under_target": np.count_nonzero(chosen.shortfall),
        }

    def _stocks(self) -> Iterator[tuple[int, Stock]]:
        """Each part of the network, after the position of its first bridge."""
        programme, first = self.programme, 0
        committed = self.network.index[list(self.rules.committed)]
        stocks: Iterable[Stock] = self._kept or stocks_of(
            self.network, programme.first_year, programme.years, self.actions, self.overrides, committed
        )
        if len(self.network) <= KEPT_IN_MEMORY:
            stocks = self._kept = list(stocks)
        for stock in stocks:
            yield first, stock
            first += stock.size

    def _list_candidates(self) -> Iterator[Candidates]:
        self._rebuilding = 0.0
        for first, stock in self._stocks():
            self.progress(0.3 * first / len(self.network), "Costing every action in every year")
            self._rebuilding += stock.rebuilding.sum()
            committed = {
                row - first: it for row, it in self.rules.committed.items() if 0 <= row - first < stock.size
            }
            found = candidates_of(
                stock, self.actions, range(stock.horizon), self.rules.safety_first, committed
            )
            yield replace(found, bridge=found.bridge + first)

    def _outcomes(self, plans: Sequence[Candidates]) -> list[Outcome]:
        parts = []
        for first, stock in self._stocks():
            rows: IntArray = first + np.arange(stock.size)
            parts.append([simulate(stock, self.actions, chosen[rows]) for chosen in plans])
        return [reduce(add, outcomes) for outcomes in zip(*parts, strict=True)]

    def _summary(self, outcome: Outcome) -> dict[str, Any]:
        costs, years = outcome.bridges[list(COST_PARTS)].sum(), outcome.years
        areas = years[["good_m2", "fair_m2", "poor_m2"]]
        area = areas.iloc[0].sum()
        table = pd.concat(
            [years.drop(columns=areas.columns), areas.set_axis(["good", "fair", "poor"], axis=1) / area],
            axis=1,
        )
        table.insert(0, "year", self.programme.first_year + table.index)
        table.insert(1, "budget", self.rules.budgets[0].amounts)
        return {
            "expected_cost": costs.sum(),
            "costs": costs.to_dict(),
            "deck_area_m2": area,
            "bridges_under_target": int((outcome.bridges["first_under"] >= 0).sum()),
            "years": table.to_dict("records"),
        }
