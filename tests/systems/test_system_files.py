import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from betaspan.verification import markov_cut_sets
from core.errors import InputError
from deterioration.markov.published import italian_highway_chain
from reliability.engine.settings import Settings
from reliability.modelfiles import parse_document, read_model_file
from reliability.structures.deck.building import build_deck
from reliability.structures.deck.published import FOUR_BEAM_DECK
from reliability.structures.deck.system import Probability
from tests.support.decks import Enumeration, deck_data, near_its_limits

EXAMPLES = Path(__file__).parents[2] / "examples"
PAIR = {"kind": "system", "cut_sets": [["A", "B"]], "components": {"A": 0.1, "B": 0.2}}


def analyse(document):
    return json.loads(
        json.dumps(parse_document(document).analyse("auto", Settings()).to_json(), allow_nan=False)
    )


def test_a_system_file_gives_the_exact_value_and_its_bounds():
    result = read_model_file(EXAMPLES / "cut-sets.toml").analyse("auto", Settings()).to_json()
    assert (result["pf_lower"], result["pf"], result["pf_upper"]) == pytest.approx(
        (0.0142346, 0.0142588, 0.0142794), abs=5e-8
    )
    assert result["beta"] == pytest.approx(norm.isf(0.0142588), abs=1e-5)
    assert (result["reference_period_years"], result["warnings"]) == (1, [])
    assert result["cut_sets"][0]["members"] == ["A", "E"]
    assert result["repairs"][0] == {"member": "E", "pf_cautious": pytest.approx(0.001194, rel=1e-3)}


def test_components_from_beta_and_from_states_change_with_the_years():
    components = {"A": {"beta": 2}, "B": {"state": 3}}
    result = analyse(PAIR | {"components": components, "reference_period_years": 5})
    chain = np.linalg.matrix_power(italian_highway_chain().matrix, 10)
    assert [each["year"] for each in result["years"]] == [2, 5, 10]
    assert result["pf"] == pytest.approx((1 - norm.cdf(2) ** 2) * chain[2, 8:].sum())


def test_an_own_chain():
    transitions = {"sound": {"sound": 0.9, "rusty": 0.1}, "rusty": {"rusty": 1}}
    own = {"chain": "own", "transitions": transitions, "damaged_states": ["rusty"], "years": [3]}
    result = analyse(PAIR | own | {"components": {"A": {"state": "sound"}, "B": {"state": "rusty"}}})
    assert result["pf"] == pytest.approx(1 - 0.9**3)


def test_correlation_makes_a_parallel_system_likelier():
    result = analyse(PAIR | {"correlation": 0.5})
    effect = {each["correlation"]: each["pf_exact"] for each in result["correlations"]}
    assert effect[0] == pytest.approx(0.02)
    assert effect[0] < effect[0.4] < effect[0.5] == result["pf"] < effect[0.8] < 0.1


@pytest.mark.parametrize(("probability", "pf"), [(0, 0), (1, 1)])
def test_certain_and_impossible_failure(probability, pf):
    result = analyse(PAIR | {"components": {"A": probability, "B": 1}, "correlation": 0.3})
    assert (result["pf_lower"], result["pf"], result["pf_upper"]) == pytest.approx((pf, pf, pf), abs=1e-15)
    assert result["beta"] is None


def test_needless_sets_and_components_are_named():
    components = PAIR["components"] | {"C": 0.5}
    result = analyse(
        PAIR | {"cut_sets": [["A", "B", "A"], ["B", "A"], ["A", "B", "C"]], "components": components}
    )
    assert result["pf_upper"] == pytest.approx(0.02)
    assert "2 left out" in result["warnings"][0]
    assert result["warnings"][1] == "In no minimal cut set: C."


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (
            PAIR | {"cut_sets": [["A", "b"]]},
            r"cut_sets\[1\]: 'b' is not one of the components. Did you mean 'B'",
        ),
        (PAIR | {"cut_sets": [["A"], []]}, r"cut_sets\[2\]"),
        (PAIR | {"components": {"A": 1.2, "B": 0.1}}, "components.A.*less than or equal to 1"),
        (PAIR | {"components": {"A": True, "B": 0.1}}, "components.A"),
        (PAIR | {"components": {"A": {"beta": 2, "state": "1"}, "B": 0.1}}, "exactly one of"),
        (PAIR | {"components": {"A": {"state": "18"}, "B": 0.1}}, "no state '18'"),
        (PAIR | {"components": {"A": {"element": "107"}, "B": 0.1}}, "needs a bridge"),
        (PAIR | {"cut_sets": [["A\nB"]]}, "cannot hold a line break"),
        (PAIR | {"correlation": -0.2}, "correlation"),
        (PAIR | {"corelation": 0.2}, "Did you mean 'correlation'"),
        (FOUR_BEAM_DECK | {"conditions": [{"members": ["G5-*"], "state": "3"}]}, "No member is named 'G5-"),
        (FOUR_BEAM_DECK | {"load_cases": []}, "a vehicle or at least one load case"),
        (FOUR_BEAM_DECK | {"flexibility_gain": 0}, "Damage does nothing"),
    ],
)
def test_bad_models_say_why(document, message):
    with pytest.raises(InputError, match=message):
        analyse(document)


def test_a_deck_is_bracketed_as_enumeration_says():
    conditions = [{"members": ["*"], "beta": 2.5}, {"members": ["G1-*"], "beta": 2.0}]
    document = near_its_limits(deck_data(conditions=conditions, correlation=0.3, years=[4]))
    document["kind"] = "deck"
    result = analyse(document)
    damaged = 1 - norm.cdf([2.0] * 2 + [2.5] * 10) ** 4
    exact = Enumeration.of(build_deck(parse_document(document))).probability(damaged, 0.3)
    assert [each["probability"] for each in result["components"]] == pytest.approx(damaged)
    assert 0 < exact <= result["pf"] <= result["pf_upper"]


def test_a_deck_with_no_cut_set_says_so():
    result = analyse(deck_data(kind="deck"))
    assert (result["pf"], result["beta"], result["cut_sets"]) == (0, None, [])
    assert result["warnings"][0].startswith("The deck has no cut set")


def test_a_search_that_stops_early_says_so_and_adds_the_rest():
    whole, short = analyse(FOUR_BEAM_DECK), analyse(FOUR_BEAM_DECK | {"max_cut_sets": 1})
    assert "The search stopped at its limit" in short["warnings"][0]
    assert short["pf_upper"] < whole["pf_lower"]
    assert short["pf_left_out"] > 0


def test_the_cautious_value_is_the_upper_bound_unless_that_is_loose():
    assert Probability(0.009, 0.012, 0.01, 0.001).cautious == pytest.approx(0.013)
    assert Probability(0.05, 1.0, 0.1, 0.0).cautious == pytest.approx(1 - 0.9**2)
    assert Probability(0.05, 0.7, None, 0.1).cautious == pytest.approx(0.8)


def test_the_example_is_the_published_deck():
    assert read_model_file(EXAMPLES / "four-beam-deck.toml") == parse_document(FOUR_BEAM_DECK)


def test_verify_rows():
    rows = list(markov_cut_sets.rows())
    assert [row.passed for row in rows if row.tolerance] == [True] * 6
    by_year = [row.computed for row in rows if "upper bound on failure" in row.quantity]
    assert 0 < by_year[0] < by_year[1] < by_year[2] < 1
