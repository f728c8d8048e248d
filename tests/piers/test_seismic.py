import numpy as np
import pytest

from core.errors import InputError
from reliability.engine import Lognormal, Model, form_batch
from reliability.structures.hazard import HazardCurve
from reliability.structures.interaction import Forces, reserve
from reliability.structures.pier import demand, stands
from reliability.structures.seismic import SCENARIOS, seismic_reliability
from tests.support.piers import pier, power_law


def test_a_power_law_hazard_has_a_closed_form():
    """Cornell's integral: λ = H(median capacity) · exp(k²σ²/2)."""
    result = seismic_reliability(pier(), power_law(), [16, 25, 42])
    variance = np.log(1 + 0.3**2)
    median_capacity = result.capacity * np.exp(variance / 2)
    rate = 0.01 * (median_capacity / 0.1) ** -3 * np.exp(9 * variance / 2)
    assert result.pf == pytest.approx(rate, rel=0.005)


def test_form_on_the_papers_own_limit_state_gives_the_same_probability():
    column = pier()
    result = seismic_reliability(column, power_law(), 20)
    chosen = np.flatnonzero((result.conditional_pf[0] > 1e-4) & (result.conditional_pf[0] < 0.99))
    axial, still = demand(column, 20, 0)
    per_g = demand(column, 20, 1).moment - still

    def lengths(factor, acceleration):
        return reserve(column, 20, Forces(axial, still + per_g * factor * acceleration)) - 1

    constants = {"acceleration": result.scenarios.accelerations[chosen]}
    direct = form_batch(Model(lengths, {"factor": Lognormal(1, cov=0.3)}, constants=constants))
    assert result.conditional_pf[0, chosen] == pytest.approx(direct.pf, rel=1e-3)


@pytest.mark.parametrize(("strength_cov", "dead_load"), [(0, 8000), (0.25, 15_000)])
def test_the_annual_probability_matches_simulated_years(strength_cov, dead_load):
    """Each year draws its strongest shaking, demand and strength, and is checked against the diagram."""
    column, years = pier(strength_cov=strength_cov, dead_load_kn=dead_load, bar_count=12), 40_000
    random = np.random.default_rng(7)

    def lognormal(cov):
        sigma = np.sqrt(np.log1p(cov**2))
        return random.lognormal(-(sigma**2) / 2, sigma, years)

    shaking = 0.1 * (4.0 / random.exponential(size=years)) ** (1 / 3) * lognormal(0.3)
    strength = 20 * lognormal(strength_cov)
    standing = stands(column, strength) if strength_cov else np.full(years, True)
    axial = dead_load + 1000 + 24 * column.area * 6
    buckling = np.pi**2 * 0.4 * 4700e3 * np.sqrt(strength) * column.second_moment / 6**2
    shear = (axial - 12 * column.area * 6) * shaking * 2.5 / 3
    moment = (shear * 3 + axial * 0.05) / (1 - axial / buckling)
    simulated = np.mean(reserve(column, strength, Forces(axial, moment))[standing] <= 1)

    computed = seismic_reliability(column, power_law(rate_at_tenth_g=4.0), 20).pf[0]
    assert computed == pytest.approx(simulated, abs=3 * np.sqrt(simulated * (1 - simulated) / years))
    assert 0.05 < simulated < 0.9


@pytest.mark.parametrize("demand_cov", [0.05, 0.3, 1.0])
@pytest.mark.parametrize("slope", [1.5, 5])
def test_refining_the_scenarios_moves_the_probability_under_two_percent(demand_cov, slope):
    column, hazard = pier(demand_cov=demand_cov), power_law(slope=slope)
    usual, fine = (seismic_reliability(column, hazard, [16, 30], n).pf for n in (SCENARIOS, 10 * SCENARIOS))
    assert usual == pytest.approx(fine, rel=0.02)


def test_a_slight_scatter_of_strength_changes_little_and_more_raises_the_risk():
    fixed, slight, wide = (
        seismic_reliability(pier(strength_cov=cov), power_law(), [18, 30]).pf for cov in (0, 0.001, 0.2)
    )
    assert slight == pytest.approx(fixed, rel=1e-4)
    assert np.all(wide > fixed)


def test_a_curve_for_another_intensity_measure_is_refused():
    with pytest.raises(InputError, match=r"is for PGA but .* expects SA\(1.0\)"):
        seismic_reliability(pier(measure="sa(1)"), power_law(), 20)


def test_a_curve_that_stops_short_is_extended_with_a_warning():
    short = HazardCurve(measure="PGA", accelerations_g=[0.1, 0.2], exceedance=[0.01, 0.00125])
    extended, whole = (seismic_reliability(pier(), hazard, 20) for hazard in (short, power_law()))
    assert extended.pf == pytest.approx(whole.pf, rel=0.02)
    assert "outside the hazard curve" in extended.warnings(0)[0]
    assert whole.warnings(0) == []
