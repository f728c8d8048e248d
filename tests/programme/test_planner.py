import json
from collections import Counter
from itertools import product

import numpy as np
import pytest

from assets.models.bridges import Bridge
from core.errors import InputError
from inspections.services.network import stored_network
from planning.economics.default_actions import DEFAULT_ACTIONS
from planning.economics.strategies import optimal
from planning.models.programmes import BudgetLine, Decision, Programme
from planning.services import planner, stock
from planning.services.planner_rules import Brief
from tests.support.bridges import make_bridge
from tests.support.programmes import YEAR, load_roads, make_network, plan, position, works

pytestmark = pytest.mark.django_db


def commit(bridge, action, year):
    return Decision(bridge=bridge, kind=Decision.COMMIT, action=action, year=year)


def exclude(bridge, action=""):
    return Decision(bridge=bridge, kind=Decision.EXCLUDE, action=action)


@pytest.mark.parametrize("safety_first", [True, False])
def test_the_plan_equals_the_optimum_by_enumeration(safety_first):
    make_network()
    Bridge.objects.filter(bridge_id="SOUND").delete()
    programme = Programme(budget=0, years=2, safety_first=safety_first)
    listed = planner.Planner(Brief(programme), stored_network(), DEFAULT_ACTIONS, {})
    candidates = listed.candidates
    picks = np.array(list(product(*(np.flatnonzero(candidates.bridge == row) for row in range(4)))))
    yearly = [
        (candidates.cost * (candidates.year == y) + candidates.interim_cost * (candidates.interim_year == y))
        for y in range(2)
    ]
    peak = np.maximum(*(spending[picks].sum(axis=1) for spending in yearly))
    for budget in (1e3, 5e4, 1.2e5, 3e5, 9e5, 3e6):
        listed.rules.budgets[0].amounts[:] = budget
        fitting = picks[peak <= budget]
        shortfall = candidates.shortfall[fitting].sum(axis=1) * safety_first
        least = candidates.expected_cost[fitting[shortfall <= shortfall.min() + 1e-9]].sum(axis=1).min()
        found = optimal(candidates, listed.rules.choices(candidates), listed.rules, gap=0, seconds=30)
        assert candidates.expected_cost[found.pick].sum() == pytest.approx(least, rel=1e-9)


def test_more_money_is_never_worse_and_no_budget_is_exceeded():
    rng = np.random.default_rng(4)
    for number in range(10):
        sizes = {
            "length_m": rng.uniform(8, 60),
            "rating_factor": rng.uniform(0.6, 2.5),
            "adt": rng.integers(9000),
        }
        make_bridge(f"B{number}", int(rng.integers(3, 9)), **sizes)
    costs = []
    for budget in (0, 2e5, 7e5, 3e6):
        result = plan(budget, safety_first=False)
        for year in result["years"]:
            assert year["spent"] == sum(it["cost"] for it in result["projects"] if it["year"] == year["year"])
            assert year["spent"] <= budget
        assert result["expected_cost"] <= result["baselines"]["worst-first"]["expected_cost"] + 1e-6
        costs.append(result["expected_cost"])
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]


def test_with_enough_money_nobody_is_left_and_each_project_says_why():
    make_network()
    result = plan(5e6)
    by_bridge = {it["bridge_id"]: it for it in result["projects"]}
    assert (result["bridges_under_target"], result["left_under_target"], result["extra_budget"]) == (
        0,
        [],
        [],
    )
    assert result["baselines"]["nothing"]["bridges_under_target"] == 2
    assert works(result)["SCOUR"] == ("protect-scour", YEAR)
    assert f"under its target of 3.70 from {YEAR}" in by_bridge["SCOUR"]["reason"]
    assert (by_bridge["WORN"]["ground"], by_bridge["WORN"]["benefit_cost_ratio"] > 1) == ("value", True)
    assert "upkeep" in by_bridge["WORN"]["reason"]
    assert "SOUND" not in by_bridge


def test_safety_comes_before_a_better_return():
    make_bridge("SCOUR", 7, rating_factor=2.6, scour="critical")
    make_bridge("SHUT", 4, status="closed", length_m=4, max_span_m=4, rating_factor=2.6)
    assert works(plan(1.2e5, years=1)).keys() == {"SCOUR"}
    by_cost = plan(1.2e5, years=1, safety_first=False)
    assert works(by_cost).keys() == {"SHUT"}
    assert plan(1.2e5, years=1)["by_cost_alone"]["expected_cost"] == pytest.approx(by_cost["expected_cost"])


def test_the_extra_budget_that_it_names_clears_those_left():
    make_network()
    short = plan(1e4)
    assert {it["bridge_id"] for it in short["left_under_target"]} == {"WEAK", "SCOUR"}
    assert {it["bridge_id"] for it in short["unfunded"]} >= {"WORN"}
    lines = [BudgetLine(year=it["year"], amount=1e4 + it["amount"]) for it in short["extra_budget"]]
    assert plan(1e4, lines)["bridges_under_target"] == 0


def test_a_quiet_bridge_is_closed_until_there_is_money_for_it():
    make_bridge(scour="imminent", rating_factor=2.6, adt=300, rating=8)
    result = plan(2e4, [BudgetLine(year=YEAR + 2, amount=3e6)])
    assert [(it["year"], it["action"]) for it in result["projects"]] == [
        (YEAR, "close"),
        (YEAR + 2, "protect-scour"),
    ]
    assert [year["risk"] > 0 for year in result["years"]] == [False, False, True, True]
    assert result["bridges_under_target"] == 0


def test_the_last_year_is_not_starved():
    make_network()
    result = plan(0, [BudgetLine(year=YEAR + 3, amount=5e6)], safety_first=False)
    assert works(result)["WORN"][1] == YEAR + 3


def test_a_zero_budget_is_doing_nothing():
    make_network()
    result = plan(0)
    assert (result["projects"], result["optimality_gap"]) == ([], pytest.approx(0, abs=1e-12))
    assert result["expected_cost"] == result["baselines"]["nothing"]["expected_cost"]


@pytest.mark.parametrize("strategy", ["optimal", "worst-first"])
def test_decisions_and_regional_caps_hold(strategy):
    bridges = make_network()
    decisions = [commit(bridges["SOUND"], "repair-deck", YEAR + 2), exclude(bridges["WORN"])]
    decisions.append(exclude(bridges["SCOUR"], "protect-scour"))
    result = plan(5e6, [BudgetLine(region="North", amount=4e5)], decisions, strategy=strategy)
    assert works(result)["SOUND"] == ("repair-deck", YEAR + 2)
    assert "WORN" not in works(result)
    assert works(result).get("SCOUR", ("",))[0] != "protect-scour"
    north = Counter()
    for project in result["projects"]:
        north[project["year"]] += project["cost"] * (project["bridge_id"] in ("WEAK", "SCOUR"))
    assert 0 < max(north.values()) <= 4e5


def test_commitments_above_the_budget_are_refused_by_year_and_sum():
    bridges = make_network()
    message = (
        rf"Commitments in {YEAR + 1} \(WORN\) cost \$1.18\smillion, which is \$183,000 more than the budget"
    )
    with pytest.raises(InputError, match=message):
        plan(1e6, decisions=[commit(bridges["WORN"], "replace", YEAR + 1)])


def test_worst_first_takes_the_lowest_rating_first():
    make_network()
    result = plan(9e5, strategy="worst-first", safety_first=False)
    assert [(it["bridge_id"], it["year"]) for it in result["projects"]][:2] == [
        ("WORN", YEAR),
        ("TIRED", YEAR + 1),
    ]
    assert result["optimality_gap"] is None


def test_bridges_on_each_others_detour_never_close_in_one_year(run, tmp_path):
    pair = [make_bridge(f"B{y}", 3, rating_factor=3, scour="dry", adt=50, **position(0.5, y)) for y in (0, 2)]
    assert Counter(year for _, year in works(plan(9e6)).values()) == {YEAR: 2}
    load_roads(run, tmp_path)
    assert Counter(year for _, year in works(plan(9e6)).values()) == {YEAR: 1, YEAR + 1: 1}
    with pytest.raises(InputError, match=f"B0, B2 would both close in {YEAR}"):
        plan(9e6, decisions=[commit(bridge, "replace", YEAR) for bridge in pair])


def test_the_budget_found_for_a_target_is_enough_and_a_little_less_is_not():
    make_network()
    outlook = plan(1e6, outlook=True, poor_target_percent=15)["outlook"]
    assert plan(outlook["budget_for_safety"])["bridges_under_target"] == 0
    assert plan(0.95 * outlook["budget_for_safety"])["bridges_under_target"] > 0
    rehabilitation = 0.68 * 360 * 1825 * 1.8
    assert rehabilitation <= outlook["budget_for_poor_target"] <= 1.02 * rehabilitation
    assert [it["budget"] for it in outlook["outcomes"]] == [1e6 * step for step in planner.BUDGET_STEPS]


def test_a_network_planned_in_parts_gives_the_same_plan(monkeypatch):
    decisions = [commit(make_network()["TIRED"], "replace", YEAR + 1)]
    whole = plan(1.5e6, decisions=decisions)
    monkeypatch.setattr(stock, "BRIDGES_AT_ONCE", 3)
    monkeypatch.setattr(planner, "KEPT_IN_MEMORY", 3)
    in_parts = plan(1.5e6, decisions=decisions)
    assert works(in_parts) == works(whole)
    assert in_parts["years"] == [pytest.approx(year) for year in whole["years"]]


def test_the_ranking_suggests_the_best_action_with_its_ratio(run):
    make_network()
    rows = {row["bridge_id"]: row for row in json.loads(run("rank", "--format", "json"))}
    assert (rows["SOUND"]["action"], rows["SOUND"]["cost"], rows["SOUND"]["benefit_cost_ratio"]) == (
        "none",
        0,
        None,
    )
    assert rows["SCOUR"]["action"] == "protect-scour"
    (planned,) = (it for it in plan(9e6, years=10)["projects"] if it["bridge_id"] == "WORN")
    assert (rows["WORN"]["action"], rows["WORN"]["cost"]) == (planned["action"], planned["cost"])
    assert rows["WORN"]["benefit_cost_ratio"] == pytest.approx(planned["benefit_cost_ratio"], rel=0.01)
