"""The action that the ranking suggests for each bridge."""

import numpy as np
import pandas as pd

from reliability.services.chain import Chain

ACTIONS = {
    "none": "Routine inspection",
    "assess": "Assess",
    "scour-protection": "Protect against scour",
    "strengthen": "Strengthen",
    "rehabilitate": "Rehabilitate",
    "replace": "Replace",
}
_SHARE_OF_REPLACEMENT = {
    "assess": 0.02,
    "scour-protection": 0.1,
    "strengthen": 0.3,
    "rehabilitate": 0.68,
    "replace": 1,
}


def action_labels() -> dict[str, str]:
    return ACTIONS


def suggest(chain: Chain, results: pd.DataFrame) -> pd.DataFrame:
    """`action`, `cost`, `benefit_cost_ratio` and `net_benefit`, for the bridges of `results`."""
    rating, unsafe = chain.outlook.network["lowest_rating"], results["below_target"]
    rules = {
        "replace": (rating <= 3) | (results["status"] == "closed"),
        "scour-protection": unsafe & (results["main_mode"] == "scour"),
        "rehabilitate": rating <= 4,
        "assess": unsafe & chain.outlook.network["rating_factor"].isna(),
        "strengthen": unsafe,
    }
    action = pd.Series(np.select(list(rules.values()), list(rules), "none"), index=results.index)
    cost = action.map(_SHARE_OF_REPLACEMENT).fillna(0.0) * results["replacement"]
    return pd.DataFrame({"action": action, "cost": cost, "benefit_cost_ratio": np.nan, "net_benefit": np.nan})
