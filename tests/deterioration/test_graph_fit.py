import numpy as np
import pandas as pd
import pytest

from deterioration.markov.chain import MarkovChain
from deterioration.markov.drawing import graph_warnings, positions
from deterioration.markov.graph_fit import fit_graph, state_pairs
from deterioration.markov.learning import learn
from deterioration.markov.published import italian_highway_chain, steel_girder_chain
from tests.support.deterioration import simulate_states, written_histories

ELEMENT_RATES = np.array([0.15, 0.04, 0.2])
ELEMENT = MarkovChain.from_rates("1234", np.diag(ELEMENT_RATES, 1) - np.diag([*ELEMENT_RATES, 0]))


def test_element_rates_are_recovered_from_quantities():
    fitted = fit_graph(steel_girder_chain(), simulate_states(0, ELEMENT, 5000, units=8))
    assert [rate[0] for rate in fitted.rates.values()] == pytest.approx(ELEMENT_RATES, rel=0.03)


def test_element_intervals_cover_about_nine_times_in_ten():
    fits = [
        fit_graph(steel_girder_chain(), simulate_states(seed, ELEMENT, 200, units=8)) for seed in range(30)
    ]
    rates = np.array([list(fit.rates.values()) for fit in fits])
    assert 0.8 <= np.mean((rates[..., 1] <= ELEMENT_RATES) & (rates[..., 2] >= ELEMENT_RATES)) <= 0.98


def test_a_branching_graph_is_recovered():
    rates = np.array([[-0.25, 0.2, 0.05, 0], [0, -0.1, 0, 0.1], [0, 0, -0.3, 0.3], [0, 0, 0, 0]])
    guess = {
        "a": {"a": 0.8, "b": 0.1, "c": 0.1},
        "b": {"b": 0.8, "d": 0.2},
        "c": {"c": 0.8, "d": 0.2},
        "d": {"d": 1},
    }
    fitted = fit_graph(
        MarkovChain.from_transitions(guess), simulate_states(0, MarkovChain.from_rates("abcd", rates), 8000)
    )
    assert [rate[0] for rate in fitted.rates.values()] == pytest.approx([0.2, 0.05, 0.1, 0.3], rel=0.12)


def test_a_change_that_the_graph_cannot_explain_is_taken_as_a_repair():
    chain = italian_highway_chain()
    seen = np.eye(17)[[chain.index(state) for state in ("1", "4", "10", "13", "1")]]
    pairs = state_pairs(chain, np.zeros(5, dtype=int), np.zeros(5, dtype=int), np.arange(5.0), seen)
    assert [chain.states[index] for index in pairs.after.argmax(axis=1)] == ["4", "13"]


def test_element_histories_are_split_by_work_and_by_improvement():
    quantities = [(90, 10, 0, 0), (80, 20, 0, 0), (70, 30, 0, 0), (100, 0, 0, 0), (190, 10, 0, 0)]
    elements = pd.DataFrame(quantities, columns=["cs1", "cs2", "cs3", "cs4"]).assign(
        bridge_id=0, element=1, code="12", component="deck", year=np.arange(2000.5, 2010, 2)
    )
    models = learn(written_histories([{}], [(0, 2003.0, "repair", "deck")]), elements)
    assert models.chains["12"].pairs == 2
    assert models.record_warnings()[0].startswith("12: Only 2 pairs")


def test_damage_is_drawn_from_left_to_right():
    graph = italian_highway_chain().graph()
    places = positions(graph)
    assert len(set(places.values())) == 17
    assert all(places[left][0] < places[entered][0] for left, entered in graph.edges)
    assert graph_warnings(graph) == []


def test_stray_states_and_loops_are_pointed_out():
    chain = MarkovChain.from_transitions({"a": {"b": 1}, "b": {"a": 1}, "c": {"c": 1}})
    unreachable, loop = graph_warnings(chain.graph())
    assert "'c' cannot be reached" in unreachable
    assert "'a', 'b' lead back" in loop
