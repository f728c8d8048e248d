"""Turning what a method found into a `Result`, with the warnings that every method owes its user."""

import math
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from reliability.engine.model import Model
from reliability.engine.probability import pf_from_beta
from reliability.engine.result import Result
from reliability.engine.sampling import Estimate
from reliability.engine.search import DesignPoints, search
from reliability.engine.sensitivity import sensitivities
from reliability.engine.space import Space, dot

LARGEST_BETA_ERROR = 0.1
"""A simulation whose β has a larger standard error gives no answer."""
UNUSED = "The limit state does not use"

_NEGLIGIBLE_DISTANCE = 4.0
_SAME_DISTANCE = 0.05
_NAMES_SHOWN = 6
_PROBES = 200


def from_beta(beta: float, method: str) -> Result:
    return Result(float(beta), float(pf_from_beta(beta)), method)


def unanswered(method: str, why: str) -> Result:
    return Result(None, None, method, converged=False, warnings=(why,))


def warned(result: Result, *warnings: str) -> Result:
    return replace(result, warnings=(*result.warnings, *warnings))


def from_estimate(estimate: Estimate, of_survival: bool = False) -> Result:
    """The result of a simulation, which may have estimated the probability of survival."""
    beta = -estimate.beta if of_survival else estimate.beta
    cov = estimate.cov * estimate.pf / max(1 - estimate.pf, 1e-300) if of_survival else estimate.cov
    if estimate.beta_error > LARGEST_BETA_ERROR:
        why = (
            f"The simulation is too uncertain to give β: about {beta:.1f}, with a standard error of "
            f"{estimate.beta_error:.2f}. Use more samples or another method."
        )
        return replace(unanswered(estimate.method, why), cov=cov)
    return replace(from_beta(beta, estimate.method), cov=cov)


def _by_name(space: Space, values: FloatArray) -> dict[str, float]:
    return {name: float(value) + 0.0 for name, value in zip(space.model.names, values.ravel(), strict=True)}


def _values_at(space: Space, u: FloatArray) -> dict[str, float]:
    return _by_name(space, np.array(list(space.to_x(u).values())))


def with_design_point(result: Result, space: Space, point: DesignPoints) -> Result:
    return replace(
        result,
        design_point=_values_at(space, point.u),
        alpha=_by_name(space, space.by_variable(point.normal)),
        sensitivities=sensitivities(space.model, point),
    )


def with_likeliest(result: Result, space: Space, samples: FloatArray) -> Result:
    """Adds the design point found from the likeliest of `samples`, or else that sample itself."""
    if not samples.size or result.beta is None or math.isinf(result.beta):
        return result
    u = samples[:, [np.argmin(dot(samples, samples))]]
    point = search(space, u)
    if abs(point.beta[0]) < max(float(np.linalg.norm(u)), abs(result.beta)) + _SAME_DISTANCE:
        return with_design_point(result, space, point)
    direction = -math.copysign(1, result.beta) * u / np.linalg.norm(u)
    result = replace(
        result, design_point=_values_at(space, u), alpha=_by_name(space, space.by_variable(direction))
    )
    return warned(result, "The design point and α are approximate: they are those of the likeliest sample.")


def _undefined_warning(space: Space, beta: float | None) -> list[str]:
    u = space.tally.undefined_at
    if u is None or (beta is not None and np.abs(u).max() > abs(beta) + _NEGLIGIBLE_DISTANCE):
        return []
    values = list(_values_at(space, u[:, None]).items())
    unusual = sorted(np.argsort(-np.abs(u))[:_NAMES_SHOWN])
    place = ", ".join(f"{values[index][0]} = {values[index][1]:.4g}" for index in unusual)
    return [
        f"The limit state is undefined for part of the variables' range, such as at {place}. "
        "Simulation counts such points as failures; FORM and SORM cannot weigh them. "
        "Truncate the variable, or use a lognormal one."
    ]


def _undefined_objection(result: Result, space: Space) -> str:
    """Why the range in which the limit state is undefined leaves no β to give, if it does."""
    u = space.tally.undefined_at
    if u is None or result.beta is None:
        return ""
    if result.beta < 0:
        probes = space.margin(np.random.default_rng(0).standard_normal((space.size, _PROBES)))
        return "The limit state is undefined for most values." if np.isneginf(probes).mean() > 0.5 else ""
    if result.method in ("form", "sorm") and np.linalg.norm(u) < result.beta - _SAME_DISTANCE:
        return "The limit state is undefined at values that are likelier than the design point. Use auto."
    return ""


def unused_warning(model: Model) -> list[str]:
    return [f"{UNUSED} {', '.join(model.unused_variables)}."] if model.unused_variables else []


def finished(result: Result, space: Space) -> Result:
    """Adds the cost of the analysis and the warnings about the model itself."""
    model = space.model
    if result.converged and (why := _undefined_objection(result, space)):
        result = unanswered(result.method, why)
    result = warned(result, *_undefined_warning(space, result.beta), *unused_warning(model))
    return replace(
        result, evaluations=space.tally.evaluations, reference_period_years=model.reference_period_years
    )
