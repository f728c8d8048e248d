"""How β changes with each variable's mean and standard deviation."""

from dataclasses import replace

import numpy as np

from core.errors import InputError
from reliability.engine.model import Model
from reliability.engine.search import DesignPoints
from reliability.engine.space import Space

_STEP = 1e-4


def sensitivities(model: Model, point: DesignPoints) -> dict[str, dict[str, float]]:
    """First-order ∂β/∂mean and ∂β/∂std, each with the other held fixed.

    ∂β/∂θ = (∂G/∂θ) / |∇G| at the design point (Hohenbichler and Rackwitz 1986). The four shifted models of
    every variable form one batch, so a change in the normal correlation is counted too.
    """
    count = len(model.variables)
    variables, steps = {}, np.empty(count)
    try:
        for index, (name, variable) in enumerate(model.variables.items()):
            steps[index] = _STEP * variable.std.item()
            shifts = np.zeros((2, count, 4))
            shifts[0, index, :2] = shifts[1, index, 2:] = (steps[index], -steps[index])
            variables[name] = variable.with_moments(
                variable.mean + shifts[0].ravel(), variable.std + shifts[1].ravel()
            )
        space = Space(replace(model, variables=variables))
    except InputError:  # A parameter stands at the very end of its range.
        return {}
    margins = space.margin(np.repeat(point.u, 4 * count, axis=1)).reshape(count, 2, 2)
    with np.errstate(all="ignore"):
        slopes = (margins[..., 0] - margins[..., 1]) / (2 * steps[:, None] * point.steepness)
    return {name: {"mean": float(a), "std": float(b)} for name, (a, b) in zip(variables, slopes, strict=True)}
