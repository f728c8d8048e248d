"""Defaults for compensation cases."""

from core.assumption import Assumption

COMPENSATION_YEARS = Assumption(
    "compensation_years",
    "Life over which a compensation case counts losses",
    100.0,
    "Money",
    unit="years",
    source="The design working life of a bridge in EN 1990.",
    minimum=1,
    maximum=1000,
)
