"""Defaults for choosing the next test. Strengthening and assessment cost what the catalogue of actions says."""

from dataclasses import dataclass

from core.assumption import Assumption

_GROUP = "Tests"
_JUDGEMENT = "A judgement."


@dataclass(frozen=True)
class Offer:
    """A test that can be ordered: what it measures, and its usual prices and relative errors."""

    quantities: tuple[str, ...]
    set_up: float
    each: float
    systematic: float
    random: float


OFFERS = {
    "Cores": Offer(("concrete_strength",), 1_500, 350, 0.03, 0.04),
    "Calibrated rebound hammer": Offer(("concrete_strength",), 3_000, 30, 0.06, 0.12),
    "Radar": Offer(("tendon_depth", "bar_depth"), 2_500, 40, 0.03, 0.04),
    "Ultrasonic echo": Offer(("tendon_depth", "thickness"), 3_500, 80, 0.025, 0.03),
    "Steel coupons": Offer(("bar_strength",), 2_000, 500, 0.01, 0.01),
    "Wire samples from tendons": Offer(("tendon_strength",), 4_000, 900, 0.01, 0.01),
    "Opening up to measure the steel": Offer(("steel_area",), 3_000, 700, 0.01, 0.03),
    "Prestress measurement": Offer(("prestress", "prestress_force"), 5_000, 1_200, 0.03, 0.10),
}


def _table(field: str, label: str, unit: str, maximum: float) -> Assumption[dict[str, float]]:
    default = {name: getattr(offer, field) for name, offer in OFFERS.items()}
    return Assumption(f"test_{field}", label, default, _GROUP, unit, _JUDGEMENT, maximum=maximum)


SET_UP_COST = _table("set_up", "Cost of setting up a test campaign", "money", 1e9)
READING_COST = _table("each", "Cost of each reading", "money", 1e9)
SYSTEMATIC_ERROR = _table("systematic", "Error that a campaign's readings share", "share of the value", 1)
RANDOM_ERROR = _table("random", "Error of each reading alone", "share of the value", 1)

ASSESSMENT_REVEALS = Assumption(
    "assessment_reveals",
    "Uncertainty of a screening estimate that an assessment removes",
    {"with a load rating": 0.3, "without one": 0.5},
    _GROUP,
    unit="share of the safety margin's variance",
    source=_JUDGEMENT,
    maximum=0.99,
)
DECISION_YEARS = Assumption(
    "test_decision_years",
    "Years of risk that the choice to strengthen is weighed over",
    30.0,
    _GROUP,
    unit="years",
    source=_JUDGEMENT,
    minimum=1,
    maximum=200,
)
