"""Uncertainty budgets for uncorrelated inputs, by the GUM (JCGM 100:2008)."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from scipy.special import stdtrit

COVERAGE_PROBABILITY = 0.95

# What a stated figure is divided by to give a standard uncertainty (clauses 4.3.3, 4.3.7 and 4.3.9).
DIVISORS = {"standard": 1.0, "expanded": 2.0, "rectangular": math.sqrt(3), "triangular": math.sqrt(6)}
STATED_AS = {
    "standard": "Standard uncertainty",
    "expanded": "Expanded, k = 2",
    "rectangular": "± limits, rectangular",
    "triangular": "± limits, triangular",
}


@dataclass(frozen=True)
class Part:
    """One line of a budget: an input's standard uncertainty in its own unit, and its effect."""

    source: str
    evaluation: Literal["A", "B"]
    uncertainty: float
    sensitivity: float = 1.0
    degrees_of_freedom: float = math.inf

    @property
    def contribution(self) -> float:
        """Standard uncertainty that this part alone gives the result (eq. 11b)."""
        return abs(self.sensitivity) * self.uncertainty

    def scaled(self, factor: float) -> "Part":
        """The part's line in the budget of `factor` times the result."""
        return replace(self, sensitivity=self.sensitivity * factor)


@dataclass(frozen=True)
class Budget:
    """The parts of a result's uncertainty, and what they add up to in the result's unit."""

    parts: tuple[Part, ...]

    @property
    def combined(self) -> float:
        """Combined standard uncertainty (eq. 10)."""
        return math.hypot(*(part.contribution for part in self.parts))

    def share(self, part: Part) -> float:
        """The part's fraction of the combined variance."""
        return (part.contribution / self.combined) ** 2 if self.combined else 0.0

    @property
    def degrees_of_freedom(self) -> float:
        """Effective degrees of freedom by Welch and Satterthwaite (eq. G.2b)."""
        inverse = sum(self.share(part) ** 2 / part.degrees_of_freedom for part in self.parts)
        return 1 / inverse if inverse else math.inf

    def student_quantile(self, probability: float) -> float:
        """The quantile of Student's t at the effective degrees of freedom."""
        return float(stdtrit(self.degrees_of_freedom, probability))

    @property
    def coverage_factor(self) -> float:
        """k for a two-sided interval of 95 % (clause G.4.1)."""
        return self.student_quantile((1 + COVERAGE_PROBABILITY) / 2)

    @property
    def expanded(self) -> float:
        """Expanded uncertainty U = k·u (eq. 18)."""
        return self.coverage_factor * self.combined
