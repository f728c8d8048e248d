"""Settings of the stored ranking."""

from core.assumption import Assumption

HORIZON = Assumption(
    "ranking_horizon",
    "Horizon of the stored ranking",
    10.0,
    "Safety targets",
    unit="years, rounded",
    source="The span of a usual asset management plan.",
    minimum=1,
    maximum=50,
)
