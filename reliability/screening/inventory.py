"""An inventory with its gaps filled, and a flag for each value that had to be assumed."""

import numpy as np
import pandas as pd

from core.assumption import Overrides
from reliability.assumptions import screening as assumed

LONGEST_ASSUMED_SPAN_M = 30.0

FLAGS = {
    "no-load-rating": "No load rating: one is assumed from design load, age and condition, with wider scatter.",
    "no-inspection": "No approved inspection: a middling condition is assumed.",
    "no-traffic-count": "No traffic count: a typical one is assumed.",
    "no-scour-rating": "No scour rating: an average probability is assumed.",
    "no-dimensions": "No length or width: typical ones are assumed for the cost.",
    "no-material": "No material: reinforced concrete is assumed.",
    "posting-assumed": "Rated under the legal loads, with no status recorded: taken as posted.",
    "weak-not-posted": "Rated under the legal loads, yet not posted.",
    "zero-load-rating": "The load rating is zero, yet the bridge is not recorded as closed.",
}


def filled(network: pd.DataFrame, overrides: Overrides) -> pd.DataFrame:
    """Dimensions, traffic and detour with no value missing."""
    typical = assumed.TYPICAL(overrides)
    spans = network["spans"]
    length = network["length_m"].fillna(network["max_span_m"] * spans.fillna(1)).fillna(typical["length (m)"])
    span = network["max_span_m"].fillna(length / spans).fillna(length.clip(upper=LONGEST_ASSUMED_SPAN_M))
    return pd.DataFrame(
        {
            "length_m": length,
            "max_span_m": span,
            "width_m": network["width_m"].fillna(typical["width (m)"]),
            "adt": network["adt"].fillna(typical["vehicles a day"]),
            "truck_percent": network["truck_percent"].fillna(min(typical["trucks (%)"], 100)),
            "detour_km": network["detour_km"].fillna(typical["detour (km)"]),
        }
    )


def flags(network: pd.DataFrame) -> pd.DataFrame:
    """A column of booleans for each of `FLAGS`."""
    weak = network["rating_factor"] < 1
    return pd.DataFrame(
        {
            "no-load-rating": network["rating_factor"].isna(),
            "no-inspection": network["lowest_rating"].isna(),
            "no-traffic-count": network["adt"].isna(),
            "no-scour-rating": network["scour"] == "",
            "no-dimensions": network["length_m"].isna() | network["width_m"].isna(),
            "no-material": network["material"] == "",
            "posting-assumed": weak & (network["status"] == ""),
            "weak-not-posted": weak & (network["status"] == "open"),
            "zero-load-rating": (network["rating_factor"] == 0) & (network["status"] != "closed"),
        }
    )


def look_up(words: pd.Series, table: dict[str, float], otherwise: str) -> np.ndarray:
    """Each word's row of an assumption's table, and the row `otherwise` for a word that has none."""
    codes, found = pd.factorize(words.to_numpy(), use_na_sentinel=False)
    return np.array([table.get(word, table[otherwise]) for word in found], dtype=float)[codes]


def rating_table(table: dict[str, float]) -> np.ndarray:
    """A `by_rating` table as an array indexed by rating."""
    return np.array(list(table.values())[::-1], dtype=float)
