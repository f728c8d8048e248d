"""The partial factor γS of reinforcing and prestressing steel, modified by measured scatter.

Three procedures, as set out by Küttenbaum et al. (2025, section 3.3.4). Each takes the coefficients of
variation of the steel's strength and of the effective depth; None stands for "not measured", and takes the
procedure's own.
"""

import math

from core.errors import InputError

CODE_BETA = 3.8  # over 50 years
ALPHA_R = 0.8
NON_DOMINANT = 0.4  # EN 1990, C7: the share of α that a variable which does not govern takes
K_5_PERCENT = 1.645
MAX_COV = 0.25

USUAL_STRENGTH_COV = 0.05
USUAL_DEPTH_COV = 0.05


def _cov(measured: float | None, usual: float) -> float:
    if measured is None:
        return usual
    if not 0 <= measured <= MAX_COV:
        raise InputError(
            f"Partial factors hold for a coefficient of variation from 0 to {MAX_COV}, not {measured:.3g}."
        )
    return measured


def fib_80(strength_cov: float | None = None, depth_cov: float | None = None) -> float:
    """γRd1 · γRd2 · γm of fib Bulletin 80, with a normal strength.

    A measured depth replaces γRd2 = 1.05 by the design value of a normal variable that does not govern.
    """
    strength = _cov(strength_cov, USUAL_STRENGTH_COV)
    material = (1 - K_5_PERCENT * strength) / (1 - ALPHA_R * CODE_BETA * strength)
    position = 1.05
    if depth_cov is not None:
        position = 1 / (1 - NON_DOMINANT * ALPHA_R * CODE_BETA * _cov(depth_cov, USUAL_DEPTH_COV))
    return 1.025 * position * material


def dbv_24(strength_cov: float | None = None, depth_cov: float | None = None) -> float:
    """exp((αR·β − 1.645) · VM) of DBV booklet 24.

    VM = 0.10 covers strength, depth and model together. A measured part takes the place of its usual 0.05.
    """
    model_variance = 0.10**2 - USUAL_STRENGTH_COV**2 - USUAL_DEPTH_COV**2
    strength, depth = _cov(strength_cov, USUAL_STRENGTH_COV), _cov(depth_cov, USUAL_DEPTH_COV)
    total = math.sqrt(model_variance + strength**2 + depth**2)
    return math.exp((ALPHA_R * CODE_BETA - K_5_PERCENT) * total)


def pren_1992(
    strength_cov: float | None = None, depth_cov: float | None = None, depth_bias: float | None = None
) -> float:
    """exp(αR·β·VRS) / μRS of prEN 1992-1-1:2023 (eq. 7 to 9; eq. 7 is printed without its squares).

    The depth's bias is 0.95 on the drawings' value, and 1 once the check uses the measured depth.
    """
    strength, depth = _cov(strength_cov, 0.045), _cov(depth_cov, USUAL_DEPTH_COV)
    if depth_bias is None:
        depth_bias = 0.95 if depth_cov is None else 1.0
    bias = math.exp(K_5_PERCENT * strength) * depth_bias * 1.09
    return math.exp(ALPHA_R * CODE_BETA * math.hypot(strength, depth, 0.045)) / bias


PROCEDURES = {"fib Bulletin 80": fib_80, "DBV 24": dbv_24, "prEN 1992": pren_1992}
