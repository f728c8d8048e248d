"""A series system: several limit states over the same variables, of which any one fails the whole."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.arrays import FloatArray
from reliability.engine import reporting
from reliability.engine.analysis import analyse_with
from reliability.engine.bounds import series_bounds
from reliability.engine.model import Model
from reliability.engine.result import Result
from reliability.engine.search import search_from_medians
from reliability.engine.settings import Settings
from reliability.engine.space import Space

_BOUND_SLACK = 0.05


def any_fails(limit_states: Mapping[str, str]) -> str:
    """The one expression that fails when any of `limit_states` does."""
    return f"min({', '.join(limit_states.values())})"


def _correlation(modes: list[Model]) -> FloatArray:
    """αᵢ · αⱼ of the modes; NaN for a mode that has no design point."""
    normals = np.hstack([search_from_medians(Space(mode)).normal for mode in modes])
    return normals.T @ normals


def _bounds(results: list[Result], correlation: FloatArray) -> tuple[float, float]:
    """Ditlevsen's bounds, or the simple ones where a mode that can fail has no design point."""
    pf, beta = np.array([(each.pf, each.beta) for each in results]).T
    possible = np.flatnonzero(pf > 0)
    correlation = correlation[np.ix_(possible, possible)]
    if np.isnan(correlation).any():
        return float(pf.max()), min(float(pf.sum()), 1.0)
    return series_bounds(beta[possible], correlation)


def analyse_series(system: Model, limit_states: Mapping[str, str], method: str, settings: Settings) -> Result:
    """The system's Pf with its bounds. `system` has the limit state `any_fails(limit_states)`.

    FORM and SORM give the upper bound as Pf. The other methods simulate the whole system.
    """
    modes = {name: replace(system, limit_state=text) for name, text in limit_states.items()}
    results = {name: analyse_with(mode, method, settings) for name, mode in modes.items()}
    for name, each in results.items():
        if not each.converged:
            return replace(each, warnings=(f"{name}: {each.warnings[0]}",))
    correlation = _correlation(list(modes.values()))
    lower, upper = _bounds(list(results.values()), correlation)
    evaluations = sum(each.evaluations for each in results.values())
    if method in ("form", "sorm"):
        governing = max(results.values(), key=lambda each: each.pf or 0.0)
        bound = Result.from_pf(upper, method)
        doubts = [
            f"{name}: {text}"
            for name, each in results.items()
            for text in each.warnings
            if not text.startswith(reporting.UNUSED)
        ]
        whole = replace(governing, beta=bound.beta, pf=upper, evaluations=0, sensitivities={})
        whole = replace(
            whole, warnings=(*doubts, *reporting.unused_warning(system)), reason="Pf is the upper bound."
        )
    else:
        whole = analyse_with(system, method, settings)
        slack = math.exp(_BOUND_SLACK + 3 * (whole.cov or 0.0))
        if whole.pf is not None and not lower / slack <= whole.pf <= upper * slack:
            whole = reporting.warned(
                whole, "Pf lies outside the bounds, which take each limit state as flat."
            )
    extras = {
        "pf_lower": lower,
        "pf_upper": upper,
        "modes": {name: {"beta": each.beta, "pf": each.pf} for name, each in results.items()},
        "mode_correlation": correlation,
    }
    return replace(whole, evaluations=whole.evaluations + evaluations, extras=extras)
