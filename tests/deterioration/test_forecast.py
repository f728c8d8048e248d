import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson

from assets.vocabulary import COMPONENTS
from core.errors import InputError
from deterioration.markov import ladder
from deterioration.markov.chain import MarkovChain
from deterioration.markov.defaults import default_model
from deterioration.markov.outlook import condition_probabilities, years_of_poor
from deterioration.markov.ratings import FittedRatings, entered_ratings, order_warnings
from tests.support.deterioration import RATES, simulate_ratings

PLAIN = {"further": -40.0, "fresh": 0.0}


def test_equal_rates_give_a_poisson_number_of_falls():
    model = FittedRatings(dict.fromkeys(ladder.PARAMETERS, np.log(0.2)) | PLAIN)
    forecast = model.forecast(pd.DataFrame({"deck": [9], "deck_year": [2010.2]}), "deck", [2020])
    assert forecast[0, 0, :0:-1] == pytest.approx(poisson.pmf(range(9), 0.2 * 10.3), abs=1e-5)


def test_the_slow_start_agrees_with_a_simulation():
    parameters = np.array([*np.log(RATES[1:]), -40, np.log(0.4)])
    times = np.tile([0.0, 25.0], (100_000, 1))
    seen = simulate_ratings(np.random.default_rng(0), np.full(100_000, 8), times, fresh_factor=0.4)[:, 1]
    forecast = ladder.rating_probabilities(parameters, np.array([8]), np.zeros(1), np.array([25.0]))
    assert forecast[0] == pytest.approx(np.bincount(seen, minlength=10) / seen.size, abs=0.005)


def test_the_inspected_rating_holds_through_its_year_and_no_rating_gives_zeros():
    network = pd.DataFrame({"deck": [6, np.nan], "deck_year": [2015.1, np.nan]})
    forecast = default_model("deck").forecast(network, "deck", [2010, 2015, 2016])
    assert forecast[0, :2, 6].tolist() == [1, 1]
    assert 0.9 < forecast[0, 2, 6] < 1
    assert not forecast[1].any()
    assert default_model("deck").forecast(network[:0], "deck", [2020]).shape == (0, 1, 10)


@pytest.mark.parametrize("seed", range(15))
def test_a_worse_rating_or_a_later_year_never_gives_a_better_forecast(seed):
    rng = np.random.default_rng(seed)
    component = COMPONENTS[seed % 4]
    parameters = {
        name: x + rng.normal(0, 1.5 * (seed >= 5)) for name, x in default_model(component).parameters.items()
    }
    effects = {name: default_model(component).parameters[name] for name in ("young", "old", "other_ratings")}
    model = FittedRatings(parameters | effects | {"fresh": -abs(parameters["fresh"])})
    others = {name: rng.integers(0, 10) for name in COMPONENTS} | {"year_built": rng.integers(1850, 2021)}
    history = {"_year": 2020.5, "_since": rng.uniform(2005, 2020), "_first": rng.integers(0, 10)}
    network = pd.DataFrame(others | {component: range(10)} | {component + k: x for k, x in history.items()})
    forecast = model.forecast(network, component, range(2020, 2200, 3))
    at_or_below = forecast.cumsum(axis=-1)
    assert forecast.min() >= 0
    assert at_or_below[..., -1] == pytest.approx(1)
    assert np.diff(at_or_below, axis=0).max() < 1e-9
    assert np.diff(at_or_below, axis=1).min() > -1e-9


def test_an_entered_matrix_is_used_as_it_stands():
    chain = MarkovChain.from_transitions(
        {"8": {"8": 0.9, "7": 0.1}, "9": {"9": 0.5, "8": 0.5}, "7": {"7": 1}}
    )
    forecast = entered_ratings(chain).forecast(
        pd.DataFrame({"deck": [9, 4], "deck_year": 2020.5}), "deck", [2022]
    )
    assert forecast[0, 0, 7:] == pytest.approx([0.05, 0.7, 0.25])
    assert forecast[1, 0, 4] == 1


@pytest.mark.parametrize(
    ("transitions", "message"),
    [
        ({"9": {"9": 1}, "bad": {"bad": 1}}, "'bad' is not a rating"),
        ({"9": {"9": 1}, "7": {"7": 1}}, "'8' is missing"),
        ({"9": {"9": 1}, "8": {"9": 0.1, "8": 0.9}}, "'8' can improve"),
    ],
)
def test_a_matrix_unfit_for_ratings_is_refused(transitions, message):
    with pytest.raises(InputError, match=message):
        entered_ratings(MarkovChain.from_transitions(transitions))


def test_a_bridge_is_as_poor_as_its_worst_component():
    deck, culvert = np.zeros((2, 10))
    deck[[7, 6, 4]], substructure = [0.5, 0.4, 0.1], np.eye(10)[[5, 4]].T @ [0.7, 0.3]
    assert condition_probabilities([deck, culvert]) == pytest.approx([0.5, 0.4, 0.1])
    assert condition_probabilities([deck, substructure]) == pytest.approx([0, 0.7, 0.3])


def test_the_time_to_poor_follows_the_geometric_law():
    stay = {str(rating): {str(rating): 1.0} for rating in range(10)}
    model = entered_ratings(MarkovChain.from_transitions(stay | {"5": {"5": 0.92, "4": 0.08}}))
    years = years_of_poor(model, pd.DataFrame({"deck": [5, 4, 7, np.nan], "deck_year": 2020.5}), "deck")
    assert years[0] == pytest.approx(2020 + np.ceil(np.log([0.9, 0.5, 0.1]) / np.log(0.92)), abs=0)
    assert years[1].tolist() == [2020] * 3
    assert np.isnan(years[2:]).all()


def test_a_matrix_that_favours_a_worse_rating_is_pointed_out():
    chain = MarkovChain.from_transitions({"9": {"9": 0.5, "7": 0.5}, "8": {"8": 1}, "7": {"7": 1}})
    (warning,) = order_warnings(entered_ratings(chain).chain)
    assert "State '9' is more likely" in warning
