import math

import pytest
from scipy.integrate import quad

from core.errors import InputError
from planning.economics.discounting import discount_factors, flow_factors, present_value_factor


def test_the_papers_factor():
    assert round(present_value_factor(0.08, 200), 2) == 12.50


@pytest.mark.parametrize("rate", [0.0, 1e-300, 1e-14])
def test_without_interest_every_year_counts_in_full(rate):
    assert present_value_factor(rate, 200) == pytest.approx(200, rel=1e-11)


@pytest.mark.parametrize(("rate", "years"), [(0.02, 75), (0.08, 10), (0.5, 3)])
def test_yearly_factors_sum_to_the_integral(rate, years):
    integral, _ = quad(lambda t: math.exp(-rate * t), 0, years)
    assert present_value_factor(rate, years) == pytest.approx(integral)
    assert flow_factors(rate, years).sum() == pytest.approx(integral)


def test_work_done_now_is_not_discounted():
    assert discount_factors(math.log(2), 3) == pytest.approx([1, 0.5, 0.25])


@pytest.mark.parametrize(
    ("rate", "years"), [(8, 10), (-0.01, 10), (math.nan, 10), (0.04, -1), (0.04, math.inf)]
)
def test_impossible_terms_are_refused(rate, years):
    with pytest.raises(InputError):
        present_value_factor(rate, years)
