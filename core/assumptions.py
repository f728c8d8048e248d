"""Defaults that every app uses."""

from core.assumption import Assumption

CURRENCY = Assumption(
    "currency",
    "Currency",
    "$",
    group="Money",
    source="A label only: changing it converts no cost. The default costs are US dollars.",
    verified=True,
)
DISCOUNT_RATE = Assumption(
    "discount_rate",
    "Real discount rate",
    0.03,
    group="Money",
    unit="a year",
    source="A common choice for public infrastructure.",
    maximum=0.5,
)
