"""Defaults for engineers' assessments."""

from core.assumption import Assumption
from reliability.assumptions.screening import by_rating

RESISTANCE_LOSS = Assumption(
    "assessment_resistance_loss",
    "Loss of an assessed resistance, by condition",
    by_rating(0, 0, 0.01, 0.02, 0.05, 0.15, 0.22, 0.3, 0.4, 0.5),
    "Assessments",
    unit="share of the resistance as built",
    source="The condition factors of the AASHTO Manual for Bridge Evaluation at ratings 5 and 4; a judgement for "
    "the rest.",
    maximum=0.9,
    ascending=True,
)
