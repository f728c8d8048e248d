"""The deck of the paper on Italian highway bridges by Markov chains and design sensitivity analysis.

The paper gives the layout (four beams, four cross-beams, two forces on an outer beam), the limit state
(bending), the damage (10 % more flexibility) and the chain. It gives no size, stiffness, force, capacity or
starting state, so those are assumed. The capacities lie just above the undamaged moments, as they must for
so small a change of stiffness to matter.
"""

from typing import Any

FOUR_BEAM_DECK: dict[str, Any] = {
    "kind": "deck",
    "title": "Four beams and four cross-beams",
    "chain": "italian-highway",
    "flexibility_gain": 0.1,
    "years": [2, 5, 10],
    "layout": {
        "spans_m": [30],
        "girders": 4,
        "spacing_m": 3,
        "cross_beams": 4,
        "girder": {"ei_knm2": 12e6, "gj_knm2": 300e3, "sagging_knm": 1970},
        "cross_beam": {"ei_knm2": 3e6, "gj_knm2": 100e3, "sagging_knm": 290},
    },
    "load_cases": [
        {
            "name": "two forces on the outer beam",
            "limit_states": ["bending"],
            "forces": [{"x_m": 10, "y_m": 9, "force_kn": 300}, {"x_m": 20, "y_m": 9, "force_kn": 300}],
        }
    ],
    "conditions": [{"members": ["G4-*"], "state": "3"}],
}
