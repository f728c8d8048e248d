"""From a programme's budgets and decisions to the rules that the optimiser reads, refusing those that clash."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from assets.services import roads
from core.arrays import BoolArray
from core.errors import InputError
from core.formatting import money
from planning.economics.candidates import NONE
from planning.economics.catalogue import Action
from planning.economics.choices import Choices
from planning.economics.rules import Budget, Rules
from planning.models.programmes import BudgetLine, Decision, Programme

BRIDGES_NAMED = 5


@dataclass(frozen=True)
class Brief:
    """What the planner asks for. None of it need be stored."""

    programme: Programme
    budget_lines: Sequence[BudgetLine] = ()
    decisions: Sequence[Decision] = ()

    @classmethod
    def stored(cls, programme: Programme) -> "Brief":
        decisions = programme.decisions.select_related("bridge", "work")
        return cls(programme, list(programme.budget_lines.all()), list(decisions))


def rules_of(brief: Brief, network: pd.DataFrame, actions: Sequence[Action]) -> Rules:
    programme = brief.programme
    row_of = {pk: row for row, pk in enumerate(network.index)}
    index_of = {action.name: index for index, action in enumerate(actions)}
    committed, excluded = {}, []
    for decision in brief.decisions:
        row = row_of.get(decision.bridge_id)
        if row is None:
            continue  # the bridge has been retired
        if decision.kind == Decision.COMMIT:
            if decision.action not in index_of:
                raise InputError(
                    f"{decision.bridge} is committed to '{decision.action}', which is not in use."
                )
            committed[row] = index_of[decision.action], year_index(programme, decision.year, decision.bridge)
        elif decision.kind == Decision.DONE:
            # A bridge gets one set of works in a programme, and a restriction is not one.
            if decision.action not in {action.name for action in actions if action.is_restriction}:
                excluded.append((row, NONE))
        elif not decision.action:
            excluded.append((row, NONE))
        elif decision.action in index_of:
            excluded.append((row, index_of[decision.action]))
    pairs = sorted(pair for pair in roads.conflicts() if set(pair) <= row_of.keys())
    conflicts = [(row_of[first], row_of[second]) for first, second in pairs]
    return Rules(_budgets(brief, network), committed, excluded, conflicts, programme.safety_first)


def year_index(programme: Programme, year: int | None, subject: object) -> int:
    if year is None or not programme.first_year <= year <= programme.last_year:
        span = f"{programme.first_year} to {programme.last_year}"
        raise InputError(f"{subject}: the year must lie within the programme, {span}.")
    return year - programme.first_year


def _budgets(brief: Brief, network: pd.DataFrame) -> list[Budget]:
    programme = brief.programme
    amounts = {("", ""): np.full(programme.years, programme.budget)}
    # A line for one year overrides a line for every year.
    for line in sorted(brief.budget_lines, key=lambda line: line.year is not None):
        years = slice(None) if line.year is None else year_index(programme, line.year, f"Budget for {line}")
        amounts.setdefault((line.region, line.owner), np.full(programme.years, np.inf))[years] = line.amount
    works = (decision.work for decision in brief.decisions if decision.work)
    done = [work for work in works if programme.first_year <= work.date.year <= programme.last_year]
    budgets = []
    for (region, owner), yearly in amounts.items():
        covered = _members(network, "region", region) & _members(network, "owner", owner)
        limits = np.minimum(yearly, amounts["", ""])
        for work in done:
            if work.bridge_id in network.index[covered]:
                limits[work.date.year - programme.first_year] -= work.cost or 0
        budgets.append(Budget(", ".join(filter(None, (region, owner))), limits.clip(0), covered))
    return budgets


def _members(network: pd.DataFrame, column: str, value: str) -> BoolArray:
    return (network[column] == value).to_numpy() | (not value)


def check_commitments(
    rules: Rules, choices: Choices, numbers: pd.Series, first_year: int, currency: str
) -> None:
    """Refuse, naming every clash, unless the commitments alone fit."""
    used, clashes = choices.used_by(choices.starts), []
    for limit in np.flatnonzero(choices.exceeded_by(choices.starts)):
        run, year = divmod(int(limit), rules.years)
        users = np.flatnonzero(choices.usage[:, choices.starts][[limit]].toarray())
        names = ", ".join(numbers.iloc[users[:BRIDGES_NAMED]]) + (
            " and more" if users.size > BRIDGES_NAMED else ""
        )
        if run >= len(rules.budgets):
            clashes.append(f"{names} would both close in {first_year + year}, and one is the other's detour.")
            continue
        name = rules.budgets[run].name
        clashes.append(
            f"Commitments in {first_year + year} ({names}) cost {money(used[limit], currency)}, which is "
            f"{money(used[limit] - choices.limits[limit], currency)} more than the budget"
            f"{name and ' for '}{name} of {money(choices.limits[limit], currency)}."
        )
    if clashes:
        raise InputError("\n".join([*clashes, "Move or release a project, or raise the budget."]))
