import numpy as np
import pytest

from core.errors import InputError
from deterioration.markov.chain import MarkovChain
from deterioration.markov.published import ITALIAN_HIGHWAY_TRANSITIONS, italian_highway_chain


def test_two_states_follow_the_geometric_law():
    chain = MarkovChain(("sound", "damaged"), np.array([[0.9, 0.1], [0, 1]]))
    assert chain.probabilities("sound", [0, 1, 7, 0.5])[:, 0] == pytest.approx([1, 0.9, 0.9**7, 0.95])


def test_the_published_graph_branches_and_ends_in_four_states():
    graph = italian_highway_chain().graph()
    assert [state for state in graph if graph.out_degree(state) == 0] == ["9", "12", "14", "17"]
    assert set(graph.successors("1")) == {"2", "3", "5", "7"}


def test_two_years_on_the_published_graph_by_hand():
    chain = italian_highway_chain()
    assert chain.probabilities("1", [2])[0, chain.index("4")] == pytest.approx(0.003 * 0.5)


def test_reaching_a_state_counts_those_that_have_left_it_again():
    assert italian_highway_chain().reach_probability("2", ["4"], [1, 3]) == pytest.approx([0.5, 0.875])


def test_the_matrix_as_printed_is_refused_naming_the_state():
    printed = ITALIAN_HIGHWAY_TRANSITIONS | {"1": ITALIAN_HIGHWAY_TRANSITIONS["1"] | {"7": 0.016}}
    with pytest.raises(InputError, match=r"state '1' sum to 1\.013"):
        MarkovChain.from_transitions(printed)


@pytest.mark.parametrize(
    ("states", "matrix", "message"),
    [
        ("ab", [[0.9, 0], [0.1, 1]], "swap rows and columns"),
        ("ab", [[1.1, -0.1], [0, 1]], "state 'a' must each lie between 0 and 1"),
        ("ab", [[1, 0], [np.nan, 1]], "state 'b' must each lie between 0 and 1"),
        ("aa", [[1, 0], [0, 1]], "'a' is listed twice"),
        ("abc", [[1, 0], [0, 1]], "3 rows and 3 columns"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_cause(states, matrix, message):
    with pytest.raises(InputError, match=message):
        MarkovChain(tuple(states), np.array(matrix))
