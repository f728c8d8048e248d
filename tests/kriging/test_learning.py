"""Active learning against the direct β."""

import json

import numpy as np
import pytest
from scipy.special import ndtr

from core.errors import InputError
from reliability.engine import Gumbel, Lognormal, Model, Normal, analyse
from reliability.engine.kriging import kriging
from reliability.engine.kriging.learning import Round, first_points, is_steady
from reliability.engine.settings import Settings
from reliability.engine.space import Space
from reliability.modelfiles import parse_document

EQUATION_9 = Model(
    "theta_R * R - 1.21 * S * theta_S",
    {"R": Normal(6.52, 0.28), "theta_R": Lognormal(1, 0.17), "S": Gumbel(1, 0.1), "theta_S": Normal(1, 0.15)},
)


def assert_near_direct(model):
    space = Space(model)
    result = kriging(space, Settings())
    assert result.beta == pytest.approx(analyse(model).beta, rel=0.02)
    assert result.evaluations == space.tally.evaluations <= 120
    return result


def test_equation_9():
    result = assert_near_direct(EQUATION_9)
    rounds = result.extras["kriging"]["rounds"]
    assert [each.calls for each in rounds[:3]] == [30, 32, 34]
    assert is_steady(rounds) and rounds[-1].beta_lower <= rounds[-1].beta <= rounds[-1].beta_upper
    direct = analyse(EQUATION_9, "form").alpha
    assert sum(result.alpha[name] * direct[name] for name in direct) > 0.99


@pytest.mark.real_data
def test_slab(real_data):
    assert_near_direct(
        parse_document(json.loads((real_data / "reference/slab.json").read_text())).design_model()
    )


@pytest.mark.parametrize("limit_state", ["9 - X**2 + 0 * Y", "3 - X - Y", "X + Y - 3"])
def test_two_failure_regions_an_exact_trend_and_likely_failure(limit_state):
    assert_near_direct(Model(limit_state, {"X": Normal(0, 1), "Y": Normal(0, 1)}))


@pytest.mark.parametrize("limit_state", ["3 - X + 2 * sin(9 * X * Y)", "1 + 0 * X * Y"])
def test_says_so_when_it_has_not_converged(limit_state):
    result = kriging(Space(Model(limit_state, {"X": Normal(0, 1), "Y": Normal(0, 1)})), Settings(samples=36))
    assert (result.converged, result.beta, result.evaluations) == (False, None, 36)
    assert "has not converged after 36 model calls" in result.warnings[0]


def test_first_points_fill_every_stratum_once():
    strata = np.floor(30 * ndtr(first_points(4, seed=1) / 1.5))
    assert (np.sort(strata, axis=1) == np.arange(30)).all()


def test_stopping_rule_needs_two_small_changes_in_a_row():
    def steady(*betas):
        return is_steady([Round(30, beta, 0.0) for beta in betas])

    assert steady(4.0, 5.0, 5.09, 5.0)
    assert not steady(5.0, 5.0) and not steady(5.0, 5.2, 5.2) and not steady(5.0, None, 5.0, 5.0)


def test_too_few_calls_are_refused():
    with pytest.raises(InputError, match="30 to 500 calls"):
        kriging(Space(EQUATION_9), Settings(samples=10))
