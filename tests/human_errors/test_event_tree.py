"""The event tree against the paper's tables and against drawing it as the paper does."""

from dataclasses import replace

import numpy as np
import pytest

from core.errors import InputError
from reliability.engine.human_errors import PAPER_MODELS, PossibleError, Rate
from reliability.engine.human_errors.event_tree import NO_ERROR, Magnitudes, chance, event_tree, only

REDUCING = ("E1", "E3", "E5", "E7")


def possible(codes, **options):
    return [PossibleError(PAPER_MODELS[code], PAPER_MODELS[code].quantity, **options) for code in codes]


@pytest.mark.parametrize(
    ("inspection", "expected"),
    [("before", (0.0474, 0.0637, 0.0117, 0.00708)), ("after", (0.00187, 0.00253, 0.000698, 0.00708))],
)
def test_mean_rates(inspection, expected):
    errors = possible(REDUCING, inspection=inspection)
    tree = event_tree(errors)
    assert [error.rate.mean for error in errors] == pytest.approx(expected, rel=0.003)
    assert [chance(tree, i) for i in range(4)] == pytest.approx(expected, rel=0.003)


def test_all_seven_errors_occur_as_when_the_tree_is_drawn():
    rng, count = np.random.default_rng(0), 400_000
    errors = possible(PAPER_MODELS)
    number = rng.random(count)
    rates = [rng.lognormal(np.log(each.rate.median), each.rate.sigma, count) for each in errors]
    drawn = [
        number < rates[i]
        if each.model.sign < 0
        else (rates[i - 1] <= number) & (number < rates[i - 1] + rates[i])
        for i, each in enumerate(errors)
    ]
    tree = event_tree(errors)
    for present in [(1,), (3,), (5,), (0, 2), (1, 2), (1, 3), (0, 2, 6)]:
        share = np.all([drawn[i] for i in present], axis=0).mean()
        assert chance(tree, *present) == pytest.approx(share, abs=4 * np.sqrt(share / count))
    assert chance(tree, 0, 1) == 0
    assert sum(tree.values()) == pytest.approx(1)


@pytest.mark.parametrize("scale", [1e-12, 1e-4, 30.0, 1e6])
def test_scaled_rates_keep_their_closed_form_mean(scale):
    errors = possible(["E1", "E7"], rate_scale=scale)
    assert chance(event_tree(errors), 0) == pytest.approx(errors[0].rate.mean, rel=1e-6)


def test_a_smaller_tree_is_the_marginal_of_the_larger():
    smaller = only(event_tree(possible(REDUCING)), {0, 1})
    assert smaller == pytest.approx(event_tree(possible(REDUCING[:2])))


def test_an_error_found_makes_the_others_likelier():
    errors = possible(["E1", "E7"], inspection="after")
    tree = event_tree([replace(errors[0], found=True), errors[1]])
    assert NO_ERROR not in tree
    assert chance(tree, 1) == pytest.approx(0.56, abs=0.02)


def test_magnitudes_follow_the_bounded_lognormal():
    model = PAPER_MODELS["E7"]
    factors, weights = Magnitudes.of(possible(["E7"], bound=0.5)).given(frozenset({0}))
    drawn = np.random.default_rng(0).lognormal(np.log(model.typical), model.sigma, 500_000)
    assert factors["strength"].min() >= 0.5
    assert weights @ factors["strength"] == pytest.approx(1 - drawn[drawn < 0.5].mean(), abs=5e-4)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Rate(0.0, 3),
        lambda: Rate(0.01, 1),
        lambda: replace(PAPER_MODELS["E1"], large=0.1),
        lambda: possible(["E1"], bound=50),
    ],
)
def test_impossible_parameters_are_refused(make):
    with pytest.raises(InputError):
        make()
