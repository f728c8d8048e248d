import numpy as np
import pytest
from scipy import stats

from planning.economics.information import value_of_information


def closed_form(beta, share, loss, repair):
    """Repair when the result z is under a threshold; otherwise pay for the failures that the test missed."""
    rho = np.sqrt(share)
    threshold = (stats.norm.isf(repair / loss) * np.sqrt(1 - share) - beta) / rho
    caught = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([-beta, threshold])
    informed = repair * stats.norm.cdf(threshold) + loss * (stats.norm.sf(beta) - caught)
    return min(repair, loss * stats.norm.sf(beta)) - informed


@pytest.mark.parametrize("beta", [1.0, 2.3, 3.1, 4.0])
@pytest.mark.parametrize("share", [0.05, 0.4, 0.9, 0.9999])
def test_matches_the_bivariate_normal_closed_form(beta, share):
    saving = value_of_information(beta, share, 1e8, 4e5).saving
    assert saving == pytest.approx(closed_form(beta, share, 1e8, 4e5), rel=1e-6, abs=1e-4)


def test_perfect_information_repairs_only_the_bridges_that_would_fail():
    pf = stats.norm.sf(2.5)
    assert value_of_information(2.5, 1, 1e8, 4e5).saving == pytest.approx(4e5 * (1 - pf), rel=1e-4)


def test_never_negative_never_above_todays_cost_and_rising_with_precision():
    rng = np.random.default_rng(0)
    beta, loss, repair = (
        rng.uniform(-2, 9, 2000),
        10 ** rng.uniform(4, 10, 2000),
        10 ** rng.uniform(3, 8, 2000),
    )
    saving = value_of_information(beta, np.linspace(0, 1, 11)[:, None], loss, repair).saving
    assert (saving[0] == 0).all() and (saving >= 0).all()
    assert (saving <= np.minimum(repair, loss * stats.norm.sf(beta)) * (1 + 1e-6)).all()
    assert (np.diff(saving, axis=0) >= -1e-6 * saving[1:] - 1e-9).all()


@pytest.mark.parametrize(
    "case", [(np.inf, 0.5, 1e8, 1e5), (3, 0.5, 0, 1e5), (3, 0.5, 1e8, 0), (np.nan, 0.5, 1e8, 1e5)]
)
def test_a_settled_choice_gains_nothing(case):
    assert value_of_information(*case).saving == 0
