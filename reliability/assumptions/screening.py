"""The screening model's defaults. Load effects are in units of the rating vehicle's, impact included."""

from core.assumption import Assumption

_RESISTANCE = "Screening: resistance"
_TRAFFIC = "Screening: traffic"
_CONDITION = "Screening: condition and scour"
_MISSING = "Screening: where a field is missing"


def _by_material(
    concrete: float, prestressed: float, steel: float, timber: float, masonry: float
) -> dict[str, float]:
    known = {"concrete": concrete, "prestressed": prestressed, "steel": steel, "timber": timber}
    return known | {"masonry": masonry, "metal": steel, "other": concrete}


def by_rating(*values: float) -> dict[str, float]:
    """A table with a row for each rating, from 9 down to 0."""
    return {f"rating {9 - step}": value for step, value in enumerate(values)}


RATING_LOAD_FACTOR = Assumption(
    "rating_load_factor",
    "Load factor in the operating rating",
    1.3,
    _RESISTANCE,
    source="Load-factor rating, on dead and live load alike (AASHTO Manual for Bridge Evaluation).",
    minimum=1,
    maximum=2,
)
RESISTANCE_BIAS = Assumption(
    "resistance_bias",
    "Mean over nominal resistance",
    _by_material(1.14, 1.05, 1.12, 1.3, 1.2),
    _RESISTANCE,
    source="NCHRP Report 368 for steel and concrete; a judgement for the rest.",
    minimum=0.8,
    maximum=3,
)
RESISTANCE_COV = Assumption(
    "resistance_cov",
    "Scatter of resistance",
    _by_material(0.13, 0.075, 0.10, 0.22, 0.2),
    _RESISTANCE,
    unit="coefficient of variation",
    source="NCHRP Report 368 for steel and concrete; a judgement for the rest.",
    minimum=0.03,
    maximum=0.5,
)
RESERVE = Assumption(
    "reserve",
    "Reserve between the rated member's limit and collapse",
    1.5,
    _RESISTANCE,
    source="Load sharing and unintended composite action. Chosen so that networks as a whole come near the "
    "observed collapse rate (Cook, Barr and Halling).",
    minimum=1,
    maximum=3,
)
RESERVE_COV = Assumption(
    "reserve_cov",
    "Scatter of that reserve",
    0.15,
    _RESISTANCE,
    unit="coefficient of variation",
    source="A judgement.",
    maximum=0.5,
)
DEAD_TO_LIVE = Assumption(
    "dead_to_live",
    "Ratio of dead to live load effect",
    _by_material(0.08, 0.06, 0.04, 0.04, 0.15),
    _RESISTANCE,
    unit="for each metre of span",
    source="A judgement from typical girder decks.",
    minimum=0.005,
    maximum=1,
)
DEAD_LOAD = Assumption(
    "dead_load",
    "Dead load",
    {"mean over nominal": 1.05, "coefficient of variation": 0.10},
    _RESISTANCE,
    source="NCHRP Report 368.",
    minimum=0.01,
    maximum=1.3,
)

TRAFFIC_EXTREME = Assumption(
    "traffic_extreme",
    "Heaviest traffic effect of a year (Gumbel)",
    {"mode at 1,000 trucks a day": 1.15, "change for ten times the trucks": 0.23, "scale": 0.07},
    _TRAFFIC,
    unit="rating vehicles",
    source="A judgement.",
    minimum=0.03,
    maximum=3,
)
TRAFFIC_RESTRAINT = Assumption(
    "traffic_restraint",
    "How far the heaviest traffic follows a rating factor under 1",
    {"not posted": 0.5, "posted": 0.8},
    _TRAFFIC,
    unit="0 not at all, 1 in proportion",
    source="A judgement. A weak bridge of unknown status is taken as posted.",
    maximum=0.9,
    ascending=True,
)
SURVIVAL_YEARS = Assumption(
    "survival_years",
    "Most years of survival that count as evidence",
    50.0,
    _TRAFFIC,
    unit="years",
    source="A judgement: traffic was lighter before that.",
    minimum=1,
    maximum=150,
)

CONDITION_SCATTER = Assumption(
    "condition_scatter",
    "Doubt about the resistance that condition adds",
    by_rating(0, 0.005, 0.01, 0.018, 0.027, 0.04, 0.055, 0.075, 0.11, 0.2),
    _CONDITION,
    unit="standard deviation, as a share of mean resistance",
    source="A judgement.",
    maximum=0.5,
    ascending=True,
)
LOSS_RATE = Assumption(
    "loss_rate",
    "Further loss of resistance after the last inspection",
    by_rating(0, 0.0002, 0.0005, 0.001, 0.002, 0.004, 0.006, 0.009, 0.012, 0.015),
    _CONDITION,
    unit="share a year",
    source="A judgement.",
    maximum=0.1,
    ascending=True,
)
DECK_ALLOWANCE = Assumption(
    "deck_allowance",
    "Points added to the deck's rating, as it bears less on collapse",
    1.0,
    _CONDITION,
    unit="rounded to whole points",
    source="A judgement.",
    maximum=9,
)
SCOUR_FAILURE = Assumption(
    "scour_failure",
    "Probability of failure by scour",
    {
        "no-waterway": 0,
        "dry": 1e-6,
        "stable": 2e-5,
        "protected": 4e-5,
        "not recorded": 5e-5,
        "stable-within-footing": 7e-5,
        "tidal": 2e-4,
        "unevaluated": 2e-4,
        "unknown-foundation": 3e-4,
        "needs-protection": 4e-4,
        "critical": 1.5e-3,
        "critical-observed": 6e-3,
        "imminent": 2e-2,
        "failed": 5e-2,
    },
    _CONDITION,
    unit="a year",
    source="A judgement, of the size at which scour causes about half of the observed collapses.",
    maximum=0.5,
    ascending=True,
)

RATING_BY_DESIGN_LOAD = Assumption(
    "rating_by_design_load",
    "Rating factor by design load",
    {"light": 0.8, "medium": 1.15, "standard": 1.5, "heavy": 1.9},
    _MISSING,
    source="A judgement. With no design load either: light before 1925, medium before 1960 or with no year, "
    "then standard.",
    maximum=4,
    ascending=True,
)
RATING_IF_POSTED = Assumption(
    "rating_if_posted",
    "Highest rating factor assumed for a posted bridge",
    0.8,
    _MISSING,
    source="A judgement.",
    maximum=4,
)
RATING_LOSS_BY_CONDITION = Assumption(
    "rating_loss_by_condition",
    "Cut in an assumed rating factor for condition",
    by_rating(0, 0, 0, 0, 0.05, 0.15, 0.25, 0.4, 0.6, 0.8),
    _MISSING,
    unit="share",
    source="The condition factors of the AASHTO Manual for Bridge Evaluation down to 4; a judgement below.",
    maximum=1,
    ascending=True,
)
UNRATED_COV = Assumption(
    "unrated_cov",
    "Added scatter of resistance with no load rating",
    0.15,
    _MISSING,
    unit="coefficient of variation",
    source="A judgement.",
    maximum=0.5,
)
UNINSPECTED_RATING = Assumption(
    "uninspected_rating",
    "Condition rating of a bridge with no inspection",
    5.0,
    _MISSING,
    unit="0 to 9, rounded",
    source="A judgement.",
    maximum=9,
)
TYPICAL = Assumption(
    "typical_bridge",
    "Values taken for an empty field",
    {
        "length (m)": 20.0,
        "width (m)": 9,
        "vehicles a day": 1000,
        "trucks (%)": 8,
        "detour (km)": 8,
        "years in service": 20,
    },
    _MISSING,
    source="A judgement. A missing span is the length over the number of spans.",
    minimum=0.1,
    maximum=100_000,
)
