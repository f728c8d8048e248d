"""The partial factors behind the safety ratio of a ready-made limit state."""

from dataclasses import asdict

from core.assumption import Assumption
from reliability.structures.checks import Factors

PARTIAL_FACTORS = Assumption(
    "partial_factors",
    "Partial factors for the safety ratio",
    asdict(Factors()),
    "Tests",
    source="The Eurocodes' values for a new road bridge. They have no effect on β.",
    minimum=1,
    maximum=3,
)
