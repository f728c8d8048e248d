"""The default method: run several methods, compare them, and trust the one that the others bear out.

A method that misses a part of the failure domain errs on the low side. So an estimate that lies significantly
under another is set aside, and the most precise of the rest is kept. SORM, which has no sampling noise, is
reported only for a smooth model with one design point, and only where that simulation confirms it.
"""

import math
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from reliability.engine import reporting
from reliability.engine.curvature import second_order_beta
from reliability.engine.limits import MAX_NUMBERS_PER_LEVEL
from reliability.engine.result import Check, Result
from reliability.engine.sampling import TARGET_BETA_ERROR, Estimate, importance_sampling, monte_carlo
from reliability.engine.search import DesignPoints
from reliability.engine.settings import Settings
from reliability.engine.space import Space
from reliability.engine.subset import subset_simulation
from reliability.engine.survey import Survey, rarer_side, sampling_density, survey

_FAILURES_KEPT = 2000
_SUBSET_SAMPLES = 4000
_IMPORTANCE_SAMPLES = 300_000
_GOOD_BETA_ERROR = 0.005
_ACCEPTABLE_BETA_ERROR = 0.025
_OPERATIONS = 800_000_000
"""What the largest simulation may spend, which keeps it to a few seconds."""
_LARGEST_LEVEL = 100_000
_SIGNIFICANT = 3.5
_FORM_GAP = 0.1
_NAMES = {"importance": "importance sampling", "subset": "subset simulation", "monte-carlo": "Monte Carlo"}


def _lies_under(low: Estimate, high: Estimate) -> bool:
    return high.log_pf - low.log_pf > _SIGNIFICANT * math.hypot(low.cov, high.cov)


def _best(estimates: list[Estimate]) -> Estimate:
    standing = [each for each in estimates if not any(_lies_under(each, other) for other in estimates)]
    return min(standing, key=lambda each: each.cov)


def _second_try(space: Space, best: Estimate, rng: np.random.Generator) -> Estimate:
    """Plain Monte Carlo where that can reach the answer, else a much larger subset simulation."""
    affordable = _OPERATIONS // max(space.cost, 250)
    if affordable * best.pf > 1000:
        return monte_carlo(space, rng, affordable, _GOOD_BETA_ERROR)
    levels = 1 - best.log_pf / math.log(10)
    samples = int(
        np.clip(
            affordable / levels, _SUBSET_SAMPLES, min(_LARGEST_LEVEL, MAX_NUMBERS_PER_LEVEL // space.size)
        )
    )
    return subset_simulation(space.margin, space.size, rng, samples).estimate


def _simulate(
    space: Space, found: Survey, settings: Settings, rng: np.random.Generator
) -> tuple[list[Estimate], FloatArray]:
    """The estimates of those methods that met a failure, and some failing points."""
    settings.progress(0.2, "Subset simulation")
    subset = subset_simulation(space.margin, space.size, rng, _SUBSET_SAMPLES)
    estimates, failures = [subset.estimate], np.hstack([subset.failures, found.unexplained])
    settings.progress(0.4, "Importance sampling")
    if mixture := sampling_density(space, found, subset.failures, rng):
        samples = min(_IMPORTANCE_SAMPLES, _OPERATIONS // (2 * space.cost))
        estimates.append(importance_sampling(space, mixture, rng, samples, TARGET_BETA_ERROR))
        failures = np.hstack([failures, mixture.failures(space, rng, _FAILURES_KEPT)[0]])
    estimates = [each for each in estimates if each.found_failure]
    if estimates and _best(estimates).beta_error > _GOOD_BETA_ERROR:
        settings.progress(0.6, "A larger simulation, as the first ones are not precise enough")
        estimates.append(_second_try(space, _best(estimates), rng))
    return [each for each in estimates if each.found_failure], failures


def _objection_to_sorm(space: Space, found: Survey, sorm_beta: float, best: Estimate) -> str:
    if found.relevant > 1:
        return f"the model has {found.relevant} design points"
    if space.model.expression and not space.model.expression.smooth:
        return "the limit state is not smooth"
    if not found.relevant:
        return "FORM found no design point"
    if not abs(sorm_beta - best.beta) < 3 * best.beta_error or best.beta_error > _GOOD_BETA_ERROR:
        return "the limit surface is too curved for FORM and SORM"
    return ""


def _verdict(space: Space, found: Survey, estimates: list[Estimate], sign: int) -> Result:
    """The trusted answer. `sign` is −1 where `space` and the estimates are those of survival."""
    best = _best(estimates)
    checks = [Check(each.method, sign * each.beta, each.cov if sign > 0 else None) for each in estimates]
    form_beta = sorm_beta = math.nan
    if found.relevant:
        nearest = found.points.take(np.arange(1))
        form_beta, sorm_beta = float(nearest.beta[0]), float(second_order_beta(space, nearest)[0])
    approximations = (("form", form_beta), ("sorm", sorm_beta))
    checks[:0] = [Check(name, None if math.isnan(beta) else sign * beta) for name, beta in approximations]

    if objection := _objection_to_sorm(space, found, sorm_beta, best):
        result = reporting.from_estimate(best, of_survival=sign < 0)
        reason = f"The answer is that of {_NAMES[best.method]}, because {objection}."
    else:
        result = reporting.from_beta(sign * sorm_beta, "sorm")
        reason = f"The answer is that of SORM: there is one design point, and {_NAMES[best.method]} agrees."

    warnings = [
        f"The estimate by {_NAMES[each.method]} (β {sign * each.beta:.2f}) was set aside: it missed "
        f"a part of what {_NAMES[best.method]} found."
        for each in estimates
        if _lies_under(each, best)
    ]
    if result.converged and abs(form_beta - best.beta) > _FORM_GAP:
        side = "unconservative" if sign * form_beta > sign * best.beta else "conservative"
        warnings.append(
            f"FORM alone would be {side} here (β {sign * form_beta:.2f}): {objection or 'it is curved'}."
        )
    if result.converged and best.beta_error > _ACCEPTABLE_BETA_ERROR:
        warnings.append(f"β is uncertain: its standard error is {best.beta_error:.2f}.")
    return replace(reporting.warned(result, *warnings), checks=tuple(checks), reason=reason)


def _nothing_found(sign: int) -> Result:
    missing, outcome = ("fails", "impossible") if sign > 0 else ("survives", "certain")
    why = (
        f"No search found any point that {missing}, so failure is taken as {outcome}. Check the limit state."
    )
    return reporting.warned(reporting.from_beta(sign * math.inf, "subset"), why)


def auto(space: Space, settings: Settings) -> Result:
    rng = settings.generator()
    sign, rare = rarer_side(space, rng)
    settings.progress(0.05, "Searching for design points")
    found = survey(rare, rng)
    estimates, failures = _simulate(rare, found, settings, rng)
    if not estimates:
        if found.unexplained.size:
            return reporting.unanswered("auto", "Failure is possible, but no simulation could measure it.")
        return _nothing_found(sign)
    result = _verdict(rare, found, estimates, sign)
    if not result.converged:
        return result
    # A design point that lies well beyond the answer belongs to a mode that does not govern.
    if not found.relevant or found.points.beta[0] > _best(estimates).beta + 2:
        return reporting.with_likeliest(result, space, failures)
    nearest = found.points.take(np.arange(1))
    oriented = DesignPoints(nearest.u, sign * nearest.normal, sign * nearest.beta, nearest.steepness)
    return reporting.with_design_point(result, space, oriented)
