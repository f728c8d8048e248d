"""A plan in words: why each project is in it, what just missed, and who is left under the target."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from core import formatting
from core.arrays import IntArray
from core.assumption import Overrides
from core.assumptions import CURRENCY, DISCOUNT_RATE
from planning.economics.candidates import NONE, Candidates
from planning.economics.catalogue import Action
from planning.economics.choices import Choices
from planning.economics.options import benefit_and_ratio
from planning.economics.outcome import Outcome
from planning.economics.rules import Rules

UNFUNDED_LISTED = 50
SAVINGS = {
    "risk": "risk",
    "users": "road users' costs",
    "upkeep": "upkeep",
    "inspections": "inspections",
    "after_horizon": "costs after the horizon",
}
SMALLEST_SHARE_NAMED = 0.05

Line = dict[str, Any]


class Report:
    def __init__(
        self,
        network: pd.DataFrame,
        actions: Sequence[Action],
        rules: Rules,
        first_year: int,
        overrides: Overrides,
    ) -> None:
        self.numbers, self.names = network["bridge_id"].tolist(), network["name"].tolist()
        self.actions, self.rules, self.first_year = actions, rules, first_year
        self.currency, self.rate = CURRENCY(overrides), DISCOUNT_RATE(overrides)

    def lists(
        self,
        candidates: Candidates,
        choices: Choices,
        pick: IntArray,
        nothing: Candidates,
        ours: Outcome,
        idle: Outcome,
    ) -> dict[str, Any]:
        chosen = candidates[pick]
        remedies = candidates[_remedies(candidates, choices)]
        helps = remedies.shortfall < chosen.shortfall - 1e-9
        extra = _spending(remedies[helps], self.rules.years) - _spending(chosen[helps], self.rules.years)
        spare = self.rules.budgets[0].amounts - _spending(chosen, self.rules.years)
        projects = self._projects(chosen, nothing, ours.bridges, idle.bridges)
        return {
            "projects": sorted(projects, key=lambda line: (line["year"], -line["cost"])),
            "unfunded": self._unfunded(candidates[choices.cheapest(choices.cost)], chosen, nothing),
            "left_under_target": list(self._left(chosen, remedies, helps, nothing, ours.bridges)),
            "extra_budget": [
                {"year": self.first_year + year, "amount": amount}
                for year, amount in enumerate(extra - spare.clip(0, extra.clip(0)))
                if amount > 0
            ],
        }

    def _lines(self, chosen: Candidates, nothing: Candidates) -> list[Line]:
        benefit, ratio = benefit_and_ratio(chosen, nothing.expected_cost[chosen.bridge], self.rate)
        lines = []
        for row, bridge in enumerate(chosen.bridge):
            line = {"bridge_id": self.numbers[bridge], "name": self.names[bridge]}
            line |= self._work(chosen.action[row], chosen.year[row], chosen.cost[row])
            lines.append(line | {"benefit": benefit[row], "benefit_cost_ratio": ratio[row]})
        return lines

    def _work(self, index: int, year: int, cost: float) -> Line:
        if index == NONE:
            return {"year": None, "action": "", "label": "", "cost": None}
        action = self.actions[index]
        return {
            "year": self.first_year + int(year),
            "action": action.name,
            "label": action.label,
            "cost": cost,
        }

    def _projects(
        self, chosen: Candidates, nothing: Candidates, ours: pd.DataFrame, idle: pd.DataFrame
    ) -> Iterator[Line]:
        funded = chosen[chosen.action != NONE]
        savings = (idle[list(SAVINGS)] - ours[list(SAVINGS)]).iloc[funded.bridge].to_dict("records")
        states = idle.iloc[funded.bridge].to_dict("records")
        for row, line in enumerate(self._lines(funded, nothing)):
            bridge = funded.bridge[row]
            is_safer = self.rules.safety_first and funded.shortfall[row] < nothing.shortfall[bridge]
            ground, opening = "value", ""
            if bridge in self.rules.committed:
                ground, opening = "committed", "Committed by a planner. "
            elif is_safer:
                ground, opening = "safety", f"Without it, {self._under(states[row])} "
            elif line["benefit_cost_ratio"] < 1:
                ground, opening = (
                    "condition",
                    f"Its lowest rating is forecast as {funded.rating_before[row]}. ",
                )
            yield line | {"ground": ground, "reason": opening + self._worth(savings[row])}
            if funded.interim[row] != NONE:
                interim = self._work(funded.interim[row], funded.interim_year[row], funded.interim_cost[row])
                reason = f"Until the works in {line['year']}: without it, {self._under(states[row])}"
                yield (
                    line
                    | interim
                    | {"benefit": None, "benefit_cost_ratio": None, "ground": "interim", "reason": reason}
                )

    def _under(self, state: Line) -> str:
        return (
            f"β is under its target of {formatting.beta(state['target_beta'])} from "
            f"{self.first_year + int(state['first_under'])}, and as low as {formatting.beta(state['least_beta'])}."
        )

    def _worth(self, savings: Line) -> str:
        floor = SMALLEST_SHARE_NAMED * sum(map(abs, savings.values()))
        by_size = sorted(savings.items(), key=lambda item: -abs(item[1]))
        sentences = []
        for verb, sign in (("Saves", 1), ("Adds", -1)):
            named = [
                f"{self._money(sign * sum_)} in {SAVINGS[part]}"
                for part, sum_ in by_size
                if sign * sum_ > floor
            ]
            if named:
                sentences.append(f"{verb} {', '.join(named)}.")
        return " ".join(sentences)

    def _unfunded(self, best: Candidates, chosen: Candidates, nothing: Candidates) -> list[Line]:
        missed = best[(best.action != NONE) & (chosen.action == NONE)]
        _, ratio = benefit_and_ratio(missed, nothing.expected_cost[missed.bridge], self.rate)
        listed = missed[np.argsort(-ratio, kind="stable")[:UNFUNDED_LISTED]]
        lines = self._lines(listed, nothing)
        for bridge, line in zip(listed.bridge, lines, strict=True):
            most = min(budget.amounts.max() for budget in self.rules.budgets if budget.bridges[bridge])
            line["ground"] = "value"
            line["reason"] = (
                "Costs more than any one year's budget."
                if line["cost"] > most
                else "Worth its cost, but the money, or the year's closure, went to other projects."
            )
        return lines

    def _left(
        self,
        chosen: Candidates,
        remedies: Candidates,
        helps: np.ndarray,
        nothing: Candidates,
        ours: pd.DataFrame,
    ) -> Iterator[Line]:
        left = np.flatnonzero(chosen.shortfall)
        left = left[np.argsort(-chosen.shortfall[left], kind="stable")]
        states = ours.iloc[left].to_dict("records")
        for bridge, state, line in zip(left, states, self._lines(remedies[left], nothing), strict=True):
            if not helps[bridge]:
                line |= self._work(NONE, 0, 0) | {"benefit": None, "benefit_cost_ratio": None}
                remedy = "No action that is eligible and allowed does better."
            else:
                remedy = (
                    "This would narrow the gap." if remedies.shortfall[bridge] else "This would clear it."
                )
            yield line | {"ground": "safety", "reason": f"In this plan, {self._under(state)} {remedy}"}

    def _money(self, amount: float) -> str:
        return formatting.money(amount, self.currency)


def _remedies(candidates: Candidates, choices: Choices) -> IntArray:
    """For each bridge, the cheapest of the candidates with the least shortfall."""
    least = candidates.shortfall[choices.cheapest(candidates.shortfall)][candidates.bridge]
    outlay = candidates.cost + candidates.interim_cost - 1e-3 * candidates.year  # the later of two equals
    return choices.cheapest(np.where(candidates.shortfall <= least + 1e-9, outlay, np.inf))


def _spending(chosen: Candidates, years: int) -> np.ndarray:
    return np.bincount(chosen.year, chosen.cost, years) + np.bincount(
        chosen.interim_year, chosen.interim_cost, years
    )
