"""Annual probability that an earthquake fails a pier: FORM in each scenario, summed by total probability."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import FloatArray
from core.errors import InputError
from reliability.engine import Lognormal, Model, form_batch
from reliability.engine.probability import beta_from_pf, mixture
from reliability.structures.hazard import HazardCurve, Scenarios
from reliability.structures.pier import Pier, capacity_acceleration, least_strength, require_standing

SCENARIOS = 200
STRENGTH_NODES = 48
LOWEST_U, HIGHEST_U = -7.0, 5.0  # standard deviations over which a random strength is integrated
FARTHEST_BETA = 9.0  # a scenario beyond ±β is evaluated there, which adds under 1e-18 a year
PF_RANGE = (1e-30, 1 - 1e-15)  # keeps β finite
LARGE_EXTRAPOLATED_SHARE = 0.1


@dataclass(frozen=True)
class SeismicReliability:
    """One row for each concrete strength."""

    scenarios: Scenarios
    capacity: FloatArray
    """Acceleration in g at which the mean demand reaches the diagram."""
    conditional_pf: FloatArray
    """Failure probability in each scenario, shaped (strengths, scenarios)."""

    @property
    def pf(self) -> FloatArray:
        return np.clip(mixture(self.scenarios.probabilities, self.conditional_pf), *PF_RANGE)

    @property
    def beta(self) -> FloatArray:
        return beta_from_pf(self.pf)

    def warnings(self, row: int) -> list[str]:
        shares = self.scenarios.probabilities * self.conditional_pf[row] / self.pf[row]
        outside = shares[self.scenarios.extrapolated].sum()
        if outside < LARGE_EXTRAPOLATED_SHARE:
            return []
        return [
            f"{outside:.0%} of the failure probability comes from accelerations outside the hazard curve, "
            "where it was extended in a straight line. A longer curve would give a firmer figure."
        ]


def require_same_measure(pier_measure: str, curve_measure: str | None) -> None:
    if curve_measure is None:
        raise InputError(
            f"The hazard curve does not say which intensity measure it is for, and the pier's demand model "
            f"expects {pier_measure}. State the curve's measure, such as PGA or SA(1.0)."
        )
    if pier_measure != curve_measure:
        raise InputError(
            f"The hazard curve is for {curve_measure} but the pier's demand model expects {pier_measure}. "
            f"Use a {pier_measure} curve, or set the pier's intensity measure to {curve_measure} "
            "if that is the period at which it sways."
        )


def _conditional_pf(pier: Pier, capacity: FloatArray, accelerations: FloatArray) -> FloatArray:
    """FORM for every capacity and scenario, which is the last axis.

    The paper's limit state is resisting length / acting length − 1. It is zero exactly where the random
    demand equals the capacity acceleration, so this form has the same β, and is a plane in normal space.
    """
    demand = Lognormal(1.0, cov=pier.demand_cov)
    ratios = np.clip(capacity[..., None] / accelerations, *demand.from_u(FARTHEST_BETA * np.array([-1, 1])))
    model = Model("log(ratio) - log(demand)", {"demand": demand}, constants={"ratio": ratios.ravel()})
    return form_batch(model).pf.reshape(ratios.shape)


def _strength_nodes(pier: Pier, means: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Gauss–Legendre strengths and weights, a row for each mean, of a lognormal strength.

    The pier stands, so strengths at which it would not are ruled out.
    """
    scatter = Lognormal(1.0, cov=pier.strength_cov)
    least = least_strength(pier, float(means.min() * scatter.from_u(np.array(LOWEST_U))), means.min())
    start = np.maximum(LOWEST_U, scatter.to_u(least / means))[:, None]
    nodes, weights = np.polynomial.legendre.leggauss(STRENGTH_NODES)
    u = start + (HIGHEST_U - start) * (nodes + 1) / 2
    weights = weights * np.exp(-0.5 * u**2)
    return means[:, None] * scatter.from_u(u), weights / weights.sum(axis=1, keepdims=True)


def seismic_reliability(
    pier: Pier, hazard: HazardCurve, strengths: ArrayLike, scenario_count: int = SCENARIOS
) -> SeismicReliability:
    """The pier's reliability at each concrete strength in MPa (Front. Built Environ. 2018, 4:76).

    Where `pier.strength_cov` is not zero, each strength is the mean of a lognormal variable.
    """
    means = np.atleast_1d(np.asarray(strengths, dtype=float))
    require_same_measure(pier.measure, hazard.measure)
    require_standing(pier, means.min())
    scenarios = hazard.scenarios(scenario_count)
    capacity = capacity_acceleration(pier, means)
    if pier.strength_cov < 1e-6:
        return SeismicReliability(
            scenarios, capacity, _conditional_pf(pier, capacity, scenarios.accelerations)
        )
    nodes, weights = _strength_nodes(pier, means)
    by_node = _conditional_pf(pier, capacity_acceleration(pier, nodes), scenarios.accelerations)
    return SeismicReliability(scenarios, capacity, mixture(weights[:, None], by_node.swapaxes(1, 2)))
