"""The second-order correction to FORM, from the curvatures of the limit surface at a design point."""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from core.arrays import FloatArray
from reliability.engine.search import DesignPoints
from reliability.engine.space import Space

_STEP = 1e-3
_SMALLEST_FACTOR = 0.02
"""As 1 + βκ falls to 0 the surface follows the sphere through the point, and the formula diverges."""


@np.errstate(all="ignore")
def second_order_beta(space: Space, points: DesignPoints) -> FloatArray:
    """β from Pf = Φ(−β) Π (1 + βκ)^(−1/2) (Breitung 1984); NaN where that does not apply.

    For a negative β the formula is applied to the safe domain.
    """
    u, normal = np.nan_to_num(points.u), np.nan_to_num(points.normal).T
    identity = np.eye(space.size)
    step = _STEP if space.model.expression else max(_STEP, 10 * space.model.difference_step)
    steps = step * identity[:, :, None]
    ahead, behind = (space.margin_and_gradient(u[:, None] + each)[1] for each in (steps, -steps))
    hessian = np.moveaxis(ahead - behind, -1, 0) / (2 * step)
    tangent = identity - normal[:, :, None] * normal[:, None, :]
    bending = tangent @ (hessian + hessian.transpose(0, 2, 1)) @ tangent / 2
    bending *= (points.beta / points.steepness)[:, None, None]
    known = np.isfinite(bending.sum(axis=(1, 2)))
    factors = 1 + np.linalg.eigvalsh(np.where(known[:, None, None], bending, 0.0))
    log_tail = log_ndtr(-np.abs(points.beta)) - 0.5 * np.log(factors).sum(axis=1)
    beta = np.where(points.beta < 0, 1, -1) * ndtri_exp(log_tail)
    return np.where(known & (factors.min(axis=1) > _SMALLEST_FACTOR), beta, np.nan)
