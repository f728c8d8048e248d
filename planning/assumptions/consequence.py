"""What a failure costs."""

from core.assumption import Assumption

_GROUP = "Consequence of failure"
_USDOT = "US Department of Transportation, benefit-cost guidance, in 2024 dollars."
_NCHRP = "NCHRP Web Document 107."

TRAFFIC_BANDS = (100, 500, 1_000, 5_000)


def _by_traffic(*values: float) -> dict[str, float]:
    names = [f"under {limit:,} vehicles a day" for limit in TRAFFIC_BANDS] + ["more"]
    return dict(zip(names, values, strict=True))


REPLACEMENT_COST = Assumption(
    "replacement_cost",
    "Cost of a new bridge",
    1825.0,
    _GROUP,
    unit="for each m² of deck",
    source="FHWA unit costs for 2017, the median of 16 states, without approaches.",
    verified=True,
    minimum=1,
)
PROJECT_FACTOR = Assumption(
    "project_factor",
    "Whole project over that cost",
    1.8,
    _GROUP,
    source="A judgement, for approaches, demolition, design and prices since 2017.",
    minimum=0.1,
    maximum=20,
)
EMERGENCY_FACTOR = Assumption(
    "emergency_factor",
    "Extra cost of rebuilding in haste",
    _by_traffic(1.0, 1.1, 1.25, 1.5, 2.0),
    _GROUP,
    unit="factor",
    source=_NCHRP,
    minimum=1,
    maximum=10,
)
CLOSURE_DAYS = Assumption(
    "closure_days",
    "Time until a failed bridge reopens",
    _by_traffic(1095, 730, 548, 365, 183),
    _GROUP,
    unit="days",
    source=_NCHRP,
    maximum=3650,
)
RUNNING_COST = Assumption(
    "running_cost", "Cost of driving", {"car": 0.35, "truck": 0.76}, _GROUP, unit="a km", source=_USDOT
)
TIME_COST = Assumption(
    "time_cost",
    "Value of time",
    {"car occupant": 21.80, "truck driver": 37.20},
    _GROUP,
    unit="an hour",
    source=_USDOT,
)
OCCUPANCY = Assumption("occupancy", "People in a car", 1.52, _GROUP, source=_USDOT, minimum=1, maximum=10)
SPEED = Assumption(
    "travel_speed",
    "Speed of traffic",
    64.0,
    _GROUP,
    unit="km/h",
    source="A judgement.",
    minimum=1,
    maximum=200,
)
LONGEST_DETOUR = Assumption(
    "longest_detour",
    "Longest detour counted",
    60.0,
    _GROUP,
    unit="km",
    source="A judgement: beyond this a temporary crossing is built. A dead end counts as this long.",
    maximum=2000,
)
FATALITY_COST = Assumption("fatality_cost", "Value of a life saved", 13.7e6, _GROUP, source=_USDOT)
FATALITIES = Assumption(
    "fatalities",
    "Deaths in a collapse",
    {"share of those exposed": 0.2, "vehicles exposed besides the flow": 0.1},
    _GROUP,
    source="A judgement. The flow counts within 100 m of stopping distance and up to 200 m of deck.",
    maximum=10,
)
