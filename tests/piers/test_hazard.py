import numpy as np
import pytest

from reliability.structures.hazard import HazardCurve, intensity_measure
from tests.support.piers import power_law


def curve(accelerations, exceedance, years=None):
    return HazardCurve(measure="PGA", accelerations_g=accelerations, exceedance=exceedance, years=years)


def test_probabilities_in_fifty_years_give_the_usual_return_periods():
    _, rates = curve([0.2, 0.4], [0.1, 0.02], years=50).points()
    assert (1 / rates).round().tolist() == [475, 2475]


def test_certain_and_impossible_levels_are_left_out_and_zero_ends_the_curve():
    hazard = curve([0.01, 0.1, 0.5, 1.0], [1, 0.5, 0.01, 0], years=50)
    assert hazard.points()[0].tolist() == [0.1, 0.5]
    assert 0.95 < hazard.scenarios(200).accelerations[-1] < 1


def test_scenarios_share_out_the_year():
    scenarios = power_law().scenarios(300)
    assert scenarios.probabilities.min() >= 0
    assert scenarios.probabilities.sum() == pytest.approx(1)
    first = np.searchsorted(scenarios.accelerations, 0.3)
    edge = np.sqrt(scenarios.accelerations[first - 1] * scenarios.accelerations[first])
    assert scenarios.probabilities[first:].sum() == pytest.approx(-np.expm1(-0.01 * (edge / 0.1) ** -3))


def test_the_design_acceleration_returns_every_475_years():
    assert power_law().design_acceleration == pytest.approx(0.1 * 4.75 ** (1 / 3))


@pytest.mark.parametrize(
    ("text", "standard"),
    [("pga", "PGA"), ("Sa(1 s)", "SA(1.0)"), ("SA1P0", "SA(1.0)"), ("sa(0.20)", "SA(0.2)"), ("SA(0)", "PGA")],
)
def test_spellings_of_intensity_measures(text, standard):
    assert intensity_measure(text) == standard


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.1, 0.2, 0.3], [0.01, 0.001, 0.002]), "rises from 0.001 at 0.2 g to 0.002 at 0.3 g"),
        (([0.2, 0.1], [0.01, 0.001]), "must increase"),
        (([98, 196], [0.01, 0.001]), "Give accelerations in g"),
        (([0.1, 0.2], [10, 2], 50), "write 10 % as 0.1"),
        (([0.1, 0.2], [0.1, -0.1]), "cannot be negative"),
        (([0.1, 0.2], [0.1]), "2 accelerations but 1"),
        (([0.1, 0.2], [0.1, 0]), "two different values"),
        (([0.1, 0.2], [0.1, float("nan")]), "finite"),
    ],
)
def test_what_is_no_hazard_curve_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        curve(*arguments)


def test_a_velocity_is_not_an_acceleration():
    with pytest.raises(ValueError, match="'PGV' is not an intensity measure"):
        intensity_measure("PGV")
