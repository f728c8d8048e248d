import numpy as np
import pytest

from core.errors import InputError
from reliability.structures.interaction import reserve
from reliability.structures.pier import (
    capacity_acceleration,
    demand,
    least_strength,
    require_standing,
    stands,
)
from tests.support.piers import pier


def test_demand_on_a_cantilever_by_hand():
    column = pier(top="free", height_m=8)
    own_weight = 24 * 1.5394 * 8
    axial = 9000 + own_weight
    buckling = np.pi**2 * 0.4 * 4700e3 * 5 * (np.pi * 1.4**4 / 64) / 16**2
    shear = (9000 + own_weight / 2) * 0.2 * 2.5 / 3
    moment = (shear * 8 + axial * 0.05) / (1 - axial / buckling)
    assert demand(column, 25, 0.2) == pytest.approx((axial, moment), rel=1e-5)


def test_a_frame_is_in_equilibrium():
    frame = pier(column_spacing_m=7, eccentricity_m=0, height_m=0.5)
    axial, moment = demand(frame, 25, 0.3)
    overturning = 2 * frame.shear_per_g * 0.3 * 0.5
    assert 2 * moment + abs(axial - frame.gravity_load) * 7 == pytest.approx(overturning, rel=1e-3)


def test_a_spectral_acceleration_is_not_amplified_again():
    assert pier().shear_per_g == pytest.approx(2.5 * pier(measure="SA(1.0)").shear_per_g)


@pytest.mark.parametrize("changes", [{}, {"top": "free"}, {"column_spacing_m": 3, "dead_load_kn": 500}])
def test_the_capacity_uses_up_the_reserve_and_grows_with_strength(changes):
    column, strengths = pier(**changes), np.linspace(12, 80, 6)
    capacities = capacity_acceleration(column, strengths)
    assert np.all(np.diff(capacities) > 0)
    for strength, capacity in zip(strengths, capacities, strict=True):
        assert reserve(column, strength, demand(column, strength, capacity)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("changes", "how"), [({"dead_load_kn": 80_000}, "carry only"), ({"height_m": 60}, "buckles")]
)
def test_a_pier_that_fails_under_its_own_weight_is_refused(changes, how):
    with pytest.raises(InputError, match=f"fails under its own weight.*{how}"):
        require_standing(pier(**changes), 20)


def test_least_strength_is_where_the_pier_just_stands():
    column = pier(dead_load_kn=25_000)
    least = least_strength(column, 3, 40)
    assert stands(column, [0.9999 * least, least]).tolist() == [False, True]
