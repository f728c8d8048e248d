"""What an analysis returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

import numpy as np

from reliability.engine.probability import beta_from_pf, convert_period


def strict_json(value: Any) -> Any:
    """`value` in plain JSON types, with None in place of NaN and infinity."""
    if is_dataclass(value) and not isinstance(value, type):
        return {each.name: strict_json(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): strict_json(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return strict_json(value.tolist())
    if isinstance(value, list | tuple):
        return [strict_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class Check:
    """One method's answer, kept to show what the trusted answer was compared with."""

    method: str
    beta: float | None
    cov: float | None = None


@dataclass(frozen=True)
class Result:
    """A failure probability over `reference_period_years`.

    `beta` and `pf` are None when the method could not answer; `warnings` then says why. `beta` is infinite
    where failure is impossible or certain.
    """

    beta: float | None
    pf: float | None
    method: str
    converged: bool = True
    cov: float | None = None
    """Coefficient of variation of `pf`, where it was simulated."""
    design_point: dict[str, float] = field(default_factory=dict)
    alpha: dict[str, float] = field(default_factory=dict)
    """Positive for a resistance, negative for a load. The squares sum to 1."""
    evaluations: int = 0
    reference_period_years: float = 1.0
    warnings: tuple[str, ...] = ()
    sensitivities: dict[str, dict[str, float]] = field(default_factory=dict)
    """First-order ∂β/∂mean and ∂β/∂std of each variable, under the keys "mean" and "std"."""
    checks: tuple[Check, ...] = ()
    reason: str = ""
    """Why `method` was trusted."""
    extras: dict[str, Any] = field(default_factory=dict)
    """Further keys of the JSON result, such as `pf_lower` and `pf_upper` of a system."""

    @classmethod
    def from_pf(cls, pf: float, method: str, **others: Any) -> "Result":
        return cls(float(beta_from_pf(pf)), float(pf), method, **others)

    @property
    def pf_annual(self) -> float | None:
        return None if self.pf is None else float(convert_period(self.pf, self.reference_period_years, 1))

    def to_json(self) -> dict[str, Any]:
        """The result as `betaspan analyse --json` prints it."""
        data = strict_json(self)
        extras = data.pop("extras")
        return data | extras
