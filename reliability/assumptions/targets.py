"""Target reliability."""

from core.assumption import Assumption

TARGET_BETA = Assumption(
    "target_beta",
    "Target β by consequence of failure",
    {"minor": 3.1, "moderate": 3.3, "large": 3.7},
    "Safety targets",
    unit="annual",
    source="JCSS Probabilistic Model Code, part 1, where safety is costly, as for existing structures.",
    verified=True,
    minimum=1,
    maximum=7,
    ascending=True,
)
CONSEQUENCE_CLASS_LIMITS = Assumption(
    "consequence_class_limits",
    "Where the consequence classes begin",
    {"moderate": 2.0, "large": 5.0},
    "Safety targets",
    unit="consequence over rebuilding cost",
    source="JCSS Probabilistic Model Code, part 1.",
    minimum=1,
    ascending=True,
)
