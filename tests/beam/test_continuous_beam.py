"""The continuous beam against closed-form elastic and plastic solutions."""

from dataclasses import replace

import numpy as np
import pytest

from reliability.structures.beam import (
    LM71,
    Bars,
    Beam,
    Concrete,
    Layer,
    Stations,
    Steel,
    Tendon,
    Traffic,
    capacity,
    critical_placements,
    load_factors,
    worst_collapse,
)
from reliability.structures.beam.traffic import Placement

CONCRETE = Concrete(strength=43.0, modulus=34_000.0, tensile_strength=3.2, peak_strain=0.0023)
OUTLINE = (Layer(0.8, 0.5, 0.5),)
PLASTIC = Steel(500.0, 500.0, rupture_strain=1.0)
ONE_AXLE = Traffic(axles=(100.0,))
UNIFORM = Traffic(distributed=10.0)


def reinforced(spans, top=0.0015, bottom=0.0015, steel=PLASTIC, hinge=0.8, **changes):
    bars = (Bars(top, 0.06, steel), Bars(bottom, 0.74, steel))
    return replace(Beam(Stations(spans, hinge), CONCRETE, OUTLINE, bars, unit_weight=0.0), **changes)


def at(collapse, values, x):
    return values[np.abs(collapse.positions - x).argmin()]


@pytest.mark.parametrize(
    ("spans", "support_moment"),
    [
        ((10.0, 10.0), -(10**2) / 8),
        ((10.0, 10.0, 10.0), -(10**2) / 10),
        ((8.0, 12.0), -(8**3 + 12**3) / (8 * 20)),
        ((15.0, 22.0, 15.0), -(15**3 + 22**3) / (4 * (2 * 15 + 3 * 22))),
    ],
)
def test_uncracked_support_moment_follows_the_three_moment_equation(spans, support_moment):
    collapse = worst_collapse(reinforced(spans, permanent_load=0.5), UNIFORM)
    assert at(collapse, collapse.permanent_moments, spans[0]) == pytest.approx(
        0.5 * support_moment, rel=0.002
    )


def test_straight_tendon_gives_the_secondary_moment_of_one_and_a_half_p_e():
    # A thin tendon, so that it neither stiffens the section nor loses force as the concrete shortens.
    strand = Steel(1e5, 1e5, rupture_strain=10.0)
    tendon = Tendon(1e-5, 300.0, strand, (0.0, 20.0), (0.5, 0.5))
    collapse = worst_collapse(reinforced((10.0, 10.0), tendons=(tendon,)), UNIFORM)
    assert at(collapse, collapse.permanent_moments, 10) == pytest.approx(1.5 * 300 * 0.1, rel=0.01)


def test_first_deflection_is_elastic():
    beam = reinforced((12.0,), top=0.004, bottom=0.004, steel=Steel(500.0, 500.0), hinge=0.3)
    collapse = worst_collapse(beam, ONE_AXLE)
    modulus = 1.05 * 34e6
    stiffness = modulus * 0.5 * 0.8**3 / 12 + 2 * 0.004 * 200e6 * 0.34**2
    step = np.flatnonzero(collapse.factors > 0.01)[0]
    expected = 100 * collapse.factors[step] * 12**3 / (48 * stiffness)
    assert collapse.deflections[step] == pytest.approx(expected, rel=0.02)


def test_simple_span_fails_when_mid_span_reaches_its_capacity():
    collapse = worst_collapse(reinforced((12.0,), unit_weight=25.0), ONE_AXLE)
    spare = collapse.sagging_capacity[0] - 25 * 0.4 * 12**2 / 8
    assert collapse.load_factor == pytest.approx(spare / (100 * 12 / 4))
    assert collapse.placement.axles_at == (6.0,)
    assert collapse.cause == "concrete crushes"


def test_lm71_on_a_simple_span_gives_the_tabulated_moment():
    """One inner axle at the middle of 20 m: axles 250 × (4.2 + 5 + 4.2 + 3.4), and 80 kN/m beyond them."""
    collapse = worst_collapse(reinforced((20.0,)), LM71)
    moment = 250 * 16.8 + 80 * (7.6**2 + 6.0**2) / 4
    assert collapse.load_factor == pytest.approx(collapse.sagging_capacity[0] / moment, rel=0.002)


def ductile(spans, **areas):
    """A beam whose hinges turn freely and hardly harden: strong concrete, with the bars at its faces."""
    beam = reinforced(spans, hinge=0.5, **areas)
    bars = (replace(beam.bars[0], depth=0.001), replace(beam.bars[1], depth=0.799))
    return replace(beam, bars=bars, concrete=Concrete(400.0, 3e5, 0.0, 0.0035))


def test_two_ductile_spans_reach_the_plastic_collapse_load():
    collapse = worst_collapse(ductile((10.0, 10.0)), UNIFORM)
    plastic_moment = collapse.sagging_capacity[0]
    assert 10 * collapse.load_factor == pytest.approx((6 + 4 * np.sqrt(2)) * plastic_moment / 10**2, rel=0.01)


def test_point_load_mechanism_with_unequal_hinges():
    beam = ductile((10.0, 10.0), top=0.001, bottom=0.002)
    tables = beam.tables().moment[0, 0]
    factor = load_factors(beam, ONE_AXLE, [Placement((5.0,), (0,))])[0, 0]
    assert 100 * factor == pytest.approx((4 * tables[-1] - 2 * tables[0]) / 10, rel=0.01)


def test_brittle_steel_stops_redistribution_early():
    brittle = Steel(500.0, 500.0, rupture_strain=0.003)
    collapse = worst_collapse(reinforced((10.0, 10.0), steel=brittle), UNIFORM)
    elastic_limit = 8 * -collapse.hogging_capacity[0] / 10**2
    assert (collapse.cause, collapse.failure_at) == ("steel ruptures", 10.0)
    assert elastic_limit * 0.97 < 10 * collapse.load_factor < elastic_limit * 1.15


def test_factor_passes_smoothly_below_zero_when_permanent_load_is_too_much():
    beam = reinforced((10.0, 10.0), permanent_load=np.linspace(62, 64, 41), count=41)
    factors = load_factors(beam, UNIFORM, [Placement((), (0, 1))])[:, 0]
    assert factors[0] > 0 > factors[-1]
    assert (np.diff(factors) < 0).all() and np.abs(np.diff(factors)).max() < 0.03


def test_a_batch_gives_what_each_beam_gives_alone_and_never_beats_the_mechanism():
    rng = np.random.default_rng(3)
    top, bottom = rng.uniform(0.0005, 0.008, (2, 30))
    beam = reinforced((10.0, 10.0), top, bottom, Steel(500.0, 550.0), count=30)
    tried = [Placement((5.0,), (0,))]
    factors = load_factors(beam, ONE_AXLE, tried)[:, 0]
    alone = load_factors(reinforced((10.0, 10.0), top[7], bottom[7], Steel(500.0, 550.0)), ONE_AXLE, tried)
    ends = beam.tables().moment[:, 0]
    assert factors[7] == pytest.approx(alone[0, 0])
    assert (100 * factors <= (4 * ends[:, -1] - 2 * ends[:, 0]) / 10 * (1 + 1e-9)).all()


def test_an_uneven_vehicle_is_tried_in_both_directions():
    beam = reinforced((8.0, 14.0))
    forward, backward = Traffic((50.0, 150.0), (3.0,)), Traffic((150.0, 50.0), (3.0,))
    factors = [
        load_factors(beam, each, critical_placements(beam, each)).min() for each in (forward, backward)
    ]
    assert factors[0] == pytest.approx(factors[1])


def test_the_coarse_search_finds_the_worst_placement_of_a_long_vehicle(monkeypatch):
    beam, vehicle = reinforced((8.0, 11.0)), Traffic((60.0, 110.0, 110.0, 80.0, 80.0), (3.1, 1.3, 4.4, 1.3))
    coarse = load_factors(beam, vehicle, critical_placements(beam, vehicle)).min()
    monkeypatch.setattr(capacity, "MOST_PLACEMENTS", 10**6)
    assert coarse == pytest.approx(
        load_factors(beam, vehicle, critical_placements(beam, vehicle)).min(), rel=0.005
    )
