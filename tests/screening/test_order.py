"""Worse evidence never lowers the probability of failure, in any year."""

import numpy as np
import pytest

from reliability.assumptions.screening import SCOUR_FAILURE
from reliability.services.chain import evaluate
from tests.support.networks import YEAR, network_of, random_rows

pytestmark = pytest.mark.django_db
YEARS = [YEAR, YEAR + 3, YEAR + 9, YEAR + 30]
ROWS = random_rows(4000, seed=1)


def pf(rows, mode="traffic"):
    return evaluate(network_of(rows), YEARS, {}, refine=False).modes[mode]


def assert_never_lower(worse, better):
    assert np.all(worse >= better * (1 - 1e-9))
    assert np.mean(worse > better) > 0.05


@pytest.mark.parametrize("component", ["deck", "superstructure", "substructure"])
def test_a_worse_rating(component):
    assert_never_lower(pf(ROWS.assign(**{component: (ROWS[component] - 1).clip(lower=0)})), pf(ROWS))


@pytest.mark.parametrize("step", [0.01, 0.3])
def test_a_lower_load_rating(step):
    assert_never_lower(pf(ROWS.assign(rating_factor=(ROWS.rating_factor - step).clip(lower=0))), pf(ROWS))


@pytest.mark.parametrize("change", [{"adt": ROWS.adt * 1.1}, {"truck_percent": ROWS.truck_percent + 30}])
def test_more_trucks(change):
    assert_never_lower(pf(ROWS.assign(**change)), pf(ROWS))


def test_lifting_a_posting():
    rated = ROWS.dropna(subset="rating_factor")  # on an unrated bridge, a posting is evidence of weakness
    assert_never_lower(pf(rated.assign(status="open")), pf(rated.assign(status="posted")))


def test_a_later_year():
    by_year = pf(ROWS)
    assert_never_lower(by_year[:, 1:], by_year[:, :-1])


def test_a_worse_scour_rating():
    # Item 113 codes N, 9, 8, 7, 5, 4, 3, 2, 1, 0.
    order = ["no-waterway", "dry", "stable", "protected", "stable-within-footing", "needs-protection"]
    order += ["critical", "critical-observed", "imminent", "failed"]
    rows = ROWS.iloc[[0] * len(order)].assign(scour=order)
    assert np.all(np.diff(pf(rows, "scour")[:, 0]) > 0)
    assert set(ROWS.scour) - {""} <= set(SCOUR_FAILURE.default)


def test_every_bridge_gets_a_probability():
    probabilities = pf(ROWS)
    assert np.all((probabilities > 0) & (probabilities <= 1))
