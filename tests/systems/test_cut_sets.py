import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import multivariate_normal, norm

from reliability.engine.bounds import joint_failure
from reliability.engine.cut_sets import CutSets, common_cause, minimal_sets
from tests.support.decks import completes, every_state, state_probabilities

FIVE = np.array([0.0269, 0.05, 0.1172, 0.1817, 0.2814])
FOUR_SETS = CutSets([{0, 1, 2}, {1, 2, 3}, {2, 3, 4}, {0, 4}], 5)


def test_five_components_in_four_cut_sets():
    independent = common_cause(FIVE, 0.0)
    assert FOUR_SETS.exact(independent) == pytest.approx(0.0142588, abs=5e-8)
    assert FOUR_SETS.bounds(independent) == pytest.approx((0.0142346, 0.0142794), abs=5e-8)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    cut_sets=st.lists(st.frozensets(st.integers(0, 7), min_size=1, max_size=5), max_size=25),
    probabilities=st.lists(st.sampled_from([0, 1, 1e-5]) | st.floats(1e-3, 1), min_size=8, max_size=8),
    correlation=st.sampled_from([0.0, 0.2, 0.7]),
)
def test_bounds_bracket_the_exact_value(cut_sets, probabilities, correlation):
    probabilities, states = np.array(probabilities, dtype=float), every_state(8)
    enumerated = state_probabilities(states[completes(states, cut_sets)], probabilities, correlation).sum()
    system, scenarios = CutSets(cut_sets, 8), common_cause(probabilities, correlation)
    lower, upper = system.bounds(scenarios)
    assert system.exact(scenarios) == pytest.approx(enumerated, rel=1e-10, abs=0)
    assert lower * (1 - 1e-9) <= enumerated <= upper * (1 + 1e-9)


@pytest.mark.parametrize("correlation", [0.05, 0.5, 0.9, 0.99])
@pytest.mark.parametrize("betas", [(1.0, -0.5), (3.0, 4.0), (6.0, 5.5)])
def test_a_correlated_pair_is_bivariate_normal(correlation, betas):
    both = CutSets([{0, 1}], 2).exact(common_cause(norm.sf(betas), correlation))
    assert both == pytest.approx(joint_failure(*betas, correlation), rel=1e-6, abs=0)


def test_five_correlated_components_are_multivariate_normal():
    latent = multivariate_normal(cov=0.6 + 0.4 * np.eye(5), seed=1, abseps=1e-6)
    all_five = CutSets([range(5)], 5).probabilities(common_cause(FIVE, 0.6))
    assert all_five == pytest.approx([latent.cdf(norm.ppf(FIVE))], rel=2e-3)


def test_importance_and_reduction_by_hand():
    system, scenarios = CutSets([{0, 1}, {2}], 4), common_cause(np.array([0.1, 0.2, 0.06, 0.5]), 0.0)
    assert system.importance(scenarios) == pytest.approx([0.25, 0.25, 0.75, 0])
    renewed = common_cause(np.array([0.0, 0.1, 0.06, 0.0]), 0.0)
    assert system.reduction(scenarios, renewed) == pytest.approx([0.02, 0.01, 0, 0])


def test_a_long_series_is_exact_and_a_tangle_is_given_up():
    pairs = CutSets([{2 * i, 2 * i + 1} for i in range(600)], 1200)
    assert pairs.exact(common_cause(np.full(1200, 0.01), 0.0)) == pytest.approx(1 - (1 - 1e-4) ** 600)
    rng = np.random.default_rng(0)
    tangle = CutSets([rng.choice(120, 3, replace=False) for _ in range(300)], 120)
    assert tangle.exact(common_cause(np.full(120, 0.01), 0.0)) is None


def test_minimal_sets_drop_repeats_and_supersets():
    assert minimal_sets([[1, 2, 3], [2, 1], [1, 2], [4]]) == [{4}, {1, 2}]
