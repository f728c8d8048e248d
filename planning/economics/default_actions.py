"""The catalogue as shipped. Users change it, and add to it, on the Actions page."""

from planning.economics.catalogue import Action

SOURCES = {"rehabilitate": "FHWA's bridge replacement unit costs put rehabilitation at 68 % of replacement."}
"""Where an action's cost comes from. Every other figure here is a judgement, and not verified."""

NEW_RATING_FACTOR = 1.9
"""Of a bridge designed for today's heavy trucks."""


def _repair(component: str, label: str, share: float, days: float) -> Action:
    return Action(
        f"repair-{component}",
        label,
        "repair",
        fixed_cost=20_000,
        share_of_rebuilding=share,
        closure_days=days,
        component=component,
        min_rating=3,
        max_rating=5,
        restores_to=7,
    )


REPLACE = Action(
    "replace",
    "Replace",
    "replace",
    share_of_rebuilding=1.0,
    closure_days=180,
    restores_to=9,
    rating_factor=NEW_RATING_FACTOR,
    stops_scour=True,
    lifts_restriction=True,
)

DEFAULT_ACTIONS = (
    Action(
        "preserve",
        "Preserve",
        "preserve",
        fixed_cost=5_000,
        share_of_rebuilding=0.03,
        min_rating=5,
        max_rating=8,
        pace=0.5,
        duration_years=10,
    ),
    _repair("deck", "Repair the deck", 0.20, 30),
    _repair("superstructure", "Repair the superstructure", 0.25, 20),
    _repair("substructure", "Repair the substructure", 0.20, 0),
    _repair("culvert", "Line the culvert", 0.35, 0),
    Action(
        "rehabilitate",
        "Rehabilitate",
        "rehabilitate",
        share_of_rebuilding=0.68,
        closure_days=90,
        min_rating=3,
        max_rating=6,
        restores_to=8,
        rating_factor=1.2,
        lifts_restriction=True,
    ),
    Action(
        "strengthen",
        "Strengthen",
        "strengthen",
        fixed_cost=30_000,
        share_of_rebuilding=0.2,
        closure_days=14,
        min_rating=4,
        rating_factor=1.6,
        lifts_restriction=True,
        duration_years=40,
    ),
    Action(
        "protect-scour",
        "Protect against scour",
        "scour-protection",
        fixed_cost=60_000,
        share_of_rebuilding=0.04,
        stops_scour=True,
        duration_years=30,
    ),
    Action(
        "strengthen-and-protect",
        "Strengthen and protect against scour",
        "strengthen",
        fixed_cost=80_000,
        share_of_rebuilding=0.24,
        closure_days=14,
        min_rating=4,
        rating_factor=1.6,
        stops_scour=True,
        lifts_restriction=True,
        duration_years=30,
    ),
    REPLACE,
    Action(
        "assess",
        "Test and assess",
        "assess",
        fixed_cost=15_000,
        cost_per_m2=10,
        risk_avoided=0.3,
        duration_years=10,
    ),
    Action("post", "Post a weight limit", "post", fixed_cost=2_000),
    Action("close", "Close", "close", fixed_cost=15_000, max_adt=400, max_beta=2.5),
)
