"""The forward simulation, against closed forms and against the ranking's own chain."""

from dataclasses import replace

import numpy as np
import pytest

from assets.models.bridges import Bridge
from inspections.services.network import stored_network
from planning.economics.appraisal import Appraiser
from planning.economics.catalogue import Action
from planning.economics.course import eligible, follow, with_interim
from planning.economics.default_actions import DEFAULT_ACTIONS, REPLACE
from planning.economics.options import candidates_of
from planning.economics.outcome import COST_PARTS, simulate
from planning.economics.stock import Condition, Effect, Stock
from planning.services.stock import stocks_of
from reliability.services.chain import evaluate
from tests.support.bridges import make_bridge
from tests.support.programmes import YEAR, make_network

ACTIONS = {action.name: action for action in DEFAULT_ACTIONS}
ONE = np.array([0])
SPAN = 12
SHORE = Action("shore", "Shore", "strengthen", fixed_cost=100, duration_years=3, lifts_restriction=True)
SLOW = Action("slow", "Slow", "preserve", fixed_cost=10, pace=0.5, duration_years=4)
POST = Action("post", "Post", "post", fixed_cost=1)


def steady_stock(pf=1e-3, rate=0.05, **changes):
    """One bridge with a constant risk, whose life runs down by 5 % a year. A new one costs 1,000."""

    def flat(value):
        return np.full((1, SPAN), float(value))

    def condition(life):
        return {"deck": Condition(np.ones((3, 1, SPAN)), life - 0.05 * np.arange(SPAN)[None], flat(7))}

    def effect(overload, restored=None):
        return Effect(flat(overload), flat(0.0), restored or {})

    sizes = {"deck_area_m2": 1, "rebuilding": 1000, "consequence": 1e4, "target_beta": 3.3}
    stock = Stock(
        horizon=6,
        discount_rate=rate,
        **{name: np.array([float(value)]) for name, value in sizes.items()},
        is_posted=np.array([False]),
        is_closed=np.array([False]),
        posting_cost=np.array([7.0]),
        closure_cost=np.array([0.0]),
        inspection_cost=np.zeros((2, 1)),
        upkeep_shares=np.zeros(4),
        staging_share=0.25,
        condition=condition(0.6),
        overload=flat(pf),
        other=flat(0.0),
        effects={
            REPLACE: effect(0.0, condition(1)),
            SHORE: effect(1e-5),
            SLOW: effect(pf),
            POST: effect(2e-4),
        },
        applies={},
        renewal=REPLACE,
    )
    return replace(stock, **changes)


def test_a_constant_risk_has_the_closed_form_present_value():
    stock = steady_stock()
    values = Appraiser(stock)(ONE, follow(stock, ONE, SHORE, 2))
    assert values.works == pytest.approx(100 * np.exp(-0.1))
    shored = (np.exp(-0.1) - np.exp(-0.25)) / 0.05
    assert values.risk == pytest.approx(10 * (1 - np.exp(-0.3)) / 0.05 - 9.9 * shored)


def test_with_no_discount_and_no_risk_the_cost_after_the_horizon_is_the_life_used():
    stock = steady_stock(pf=0, rate=0)
    # Kept, it ends with 0.6 − 0.55 of its life; new at the horizon, with 1 − 0.25. Replacing it later gains less.
    assert Appraiser(stock)(ONE, follow(stock, ONE)).after_horizon == pytest.approx(1000 * (0.75 - 0.05))


def test_a_ruinous_bridge_costs_its_replacement_after_the_horizon_and_no_more():
    stock = steady_stock(pf=0.2)
    assert Appraiser(stock)(ONE, follow(stock, ONE)).after_horizon == pytest.approx(1000 * np.exp(-0.3))


def test_preservation_at_half_pace_for_four_years_gains_two():
    stock = steady_stock()
    gained = follow(stock, ONE, SLOW, 3).life - follow(stock, ONE).life
    assert gained[0] / 0.05 == pytest.approx([0, 0, 0, 0.25, 0.75, 1.25, 1.75, 2, 2, 2, 2, 2])


def test_a_posting_holds_from_its_year_until_the_works():
    stock = steady_stock()
    course = with_interim(stock, ONE, follow(stock, ONE, SHORE, 3), POST, np.array([1]), 3)
    assert course.pf[0, :7] == pytest.approx([1e-3, 2e-4, 2e-4, 1e-5, 1e-5, 1e-5, 1e-3])
    assert course.users[0, :4].tolist() == [0, 7, 7, 0]
    assert course.works[0, :4].tolist() == [0, 1, 0, 100]


def stock_of_all(horizon=6):
    return next(stocks_of(stored_network(), YEAR, horizon, DEFAULT_ACTIONS, {}))


def chain_pf(years):
    return evaluate(stored_network(), range(YEAR, YEAR + years), {}).pf


@pytest.mark.django_db
def test_doing_nothing_has_the_rankings_probabilities():
    make_network()
    assert follow(stock_of_all(), np.arange(5)).pf[:, :6] == pytest.approx(chain_pf(6), rel=1e-9)


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("name", "inventory_after"),
    [
        ("strengthen", {"rating_factor": 1.6}),
        ("protect-scour", {"scour": "protected"}),
        ("strengthen-and-protect", {"rating_factor": 1.6, "scour": "protected"}),
        ("post", {"status": "posted"}),
    ],
)
def test_an_action_gives_what_the_ranking_would_say_of_the_altered_bridge(name, inventory_after):
    make_bridge(rating=5, rating_factor=0.7, scour="critical")
    course, before = follow(stock_of_all(), ONE, ACTIONS[name], 2), chain_pf(6)
    Bridge.objects.update(**inventory_after)
    assert course.pf[0, :2] == pytest.approx(before[0, :2])
    assert course.pf[0, 2:6] == pytest.approx(chain_pf(6)[0, 2:], rel=0.03)


@pytest.mark.django_db
def test_a_replaced_bridge_ages_from_the_year_of_the_works():
    make_bridge(rating=4, rating_factor=0.7)
    stock = stock_of_all()
    now, later = (follow(stock, ONE, REPLACE, year) for year in (0, 4))
    assert later.pf[0, 4:] == pytest.approx(now.pf[0, :-4])
    assert later.good[0, 3:5].tolist() == pytest.approx([0, 1])


@pytest.mark.django_db
def test_assessment_lowers_the_risk_but_never_counts_towards_beta():
    make_bridge(rating_factor=0.7)
    stock = stock_of_all()
    idle, assessed = follow(stock, ONE), follow(stock, ONE, ACTIONS["assess"])
    assert assessed.pf == pytest.approx(idle.pf)
    assert assessed.risk[0, 0] < idle.risk[0, 0]


@pytest.mark.django_db
def test_eligibility_follows_rating_parts_status_and_traffic():
    make_bridge("sound", 9, rating_factor=2.5, scour="dry")
    make_bridge("closed", 3, status="closed")
    make_bridge("busy", 5, rating_factor=0.2, scour="imminent")
    make_bridge("quiet", 5, rating_factor=0.2, scour="imminent", adt=100)
    stock = stock_of_all()
    sound, closed, busy, quiet = (
        {name for name, action in ACTIONS.items() if eligible(stock, action, 0)[row]} for row in range(4)
    )
    assert sound == {"replace", "assess"}
    assert closed == {"replace", "rehabilitate"}
    assert busy == ACTIONS.keys() - {"repair-culvert", "close"}
    assert quiet == busy | {"close"}


@pytest.mark.django_db
def test_no_works_raise_the_probability_and_the_simulation_agrees_with_the_candidates():
    make_network()
    stock, everything = stock_of_all(), np.arange(5)
    idle = follow(stock, everything)
    for action in set(DEFAULT_ACTIONS) - {REPLACE}:
        assert (follow(stock, everything, action, 1).pf <= idle.pf * (1 + 1e-9)).all()
    candidates, rng = candidates_of(stock, DEFAULT_ACTIONS, range(6)), np.random.default_rng(0)
    assert (candidates.interim >= 0).any()
    for _ in range(20):
        chosen = candidates[
            np.array([rng.choice(np.flatnonzero(candidates.bridge == row)) for row in everything])
        ]
        outcome = simulate(stock, DEFAULT_ACTIONS, chosen)
        assert outcome.bridges[list(COST_PARTS)].sum(axis=1).to_numpy() == pytest.approx(chosen.expected_cost)
        assert outcome.years["spent"].sum() == chosen.cost.sum() + chosen.interim_cost.sum()
