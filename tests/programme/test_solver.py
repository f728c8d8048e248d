from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from planning.economics import solver
from planning.economics.choices import Choices


def random_choices(seed, bridges, options, budget, years=3):
    """Each bridge's first candidate is to do nothing; the others spend in one or two years."""
    rng = np.random.default_rng(seed)
    spend = np.zeros((years, bridges, options))
    for _ in range(2):
        year = rng.integers(years, size=(bridges, options))
        np.put_along_axis(spend, year[None], rng.lognormal(12, 1, (1, bridges, options)).round(), axis=0)
    spend[:, :, 0] = 0
    saving = spend.sum(axis=0) * rng.normal(1, 1, (bridges, options))
    cost = (saving.max(axis=1, keepdims=True) - saving + 1e5).ravel()
    usage = sparse.csc_array(spend.reshape(years, -1))
    return Choices(np.repeat(np.arange(bridges), options), cost, usage, np.full(years, float(budget)))


def by_enumeration(choices, options):
    picks = choices.starts + np.array(list(product(range(options), repeat=choices.starts.size)))
    fits = (choices.usage.toarray()[:, picks].sum(axis=2) <= choices.limits[:, None]).all(axis=0)
    return choices.cost[picks[fits]].sum(axis=1).min()


@pytest.mark.parametrize("first_core", [1, solver.FIRST_CORE])
@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_small_cases_equal_the_optimum_by_enumeration(seed, first_core, monkeypatch):
    monkeypatch.setattr(solver, "FIRST_CORE", first_core)
    choices = random_choices(seed, bridges=6, options=4, budget=1e5 * (1 + seed))
    found = solver.solve(choices, choices.starts, gap=0, seconds=30)
    assert found.cost == pytest.approx(by_enumeration(choices, 4), rel=1e-9)
    assert found.gap < 1e-7


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 10_000), st.integers(0, 1_500_000), st.integers(0, 500_000))
def test_no_budget_is_exceeded_and_more_money_is_never_worse(seed, budget, more):
    costs = []
    for limit in (budget, budget + more):
        choices = random_choices(seed, bridges=8, options=4, budget=limit)
        found = solver.solve(choices, choices.starts, gap=0, seconds=30)
        assert (choices.usage.toarray()[:, found.pick].sum(axis=1) <= limit).all()
        assert choices.bridge[found.pick].tolist() == list(range(8))
        costs.append(found.cost)
    assert costs[1] <= costs[0] * (1 + 1e-9)


def test_the_bound_holds_for_the_whole_problem_when_only_a_core_is_solved(monkeypatch):
    monkeypatch.setattr(solver, "FIRST_CORE", 5)
    choices = random_choices(1, bridges=60, options=5, budget=3e6)
    one_each = sparse.csc_array((np.ones(300), (choices.bridge, np.arange(300))))
    whole = milp(
        choices.cost,
        integrality=1,
        constraints=[LinearConstraint(choices.usage, ub=choices.limits), LinearConstraint(one_each, 1, 1)],
        options={"mip_rel_gap": 1e-9},
    )
    found = solver.solve(choices, choices.starts, gap=0.01, seconds=30)
    assert found.bound <= whole.fun * (1 + 1e-9) <= found.cost * (1 + 2e-9)
    assert found.gap <= 0.01


def test_with_no_time_it_returns_a_feasible_plan_and_its_gap():
    choices = random_choices(2, bridges=300, options=5, budget=5e6)
    hurried = solver.solve(choices, choices.starts, gap=0, seconds=0)
    careful = solver.solve(choices, choices.starts, gap=hurried.gap / 2, seconds=30)
    assert not choices.exceeded_by(hurried.pick).any()
    assert hurried.bound <= careful.cost <= hurried.cost < choices.cost_of(choices.starts)
    assert hurried.gap > careful.gap


def test_the_solver_prints_nothing(capfd):
    choices = random_choices(3, bridges=40, options=5, budget=2e6)
    solver.solve(choices, choices.starts, gap=0, seconds=30)
    assert capfd.readouterr().out == ""
