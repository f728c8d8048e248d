"""From an inventory row to the random variables of its limit state, g = R − D − S."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import FloatArray
from core.assumption import Overrides
from reliability.assumptions import screening as assumed
from reliability.screening import condition
from reliability.screening.inventory import filled, look_up, rating_table

HIGHEST_RATING_FACTOR = 3.0  # inventories cap the rating near here, and use the cap for deep fill too
DEAD_TO_LIVE_RANGE = (0.3, 5.0)
BURIED_DEAD_TO_LIVE = 1.0  # a culvert carries its fill, however short its span
REFERENCE_TRUCKS = 1000.0
FEWEST_TRUCKS = 0.5  # a day; even a road with no count sees a delivery or a farm trailer
MEDIUM_TRUCKS_FROM, STANDARD_TRUCKS_FROM = 1925, 1960


@dataclass(frozen=True)
class Margin:
    """One value for each bridge, in units of the rating vehicle's effect."""

    rating_factor: FloatArray
    dead_to_live: FloatArray
    resistance_mean: FloatArray
    resistance_cov: FloatArray
    dead_mean: FloatArray
    dead_std: FloatArray
    traffic_mode: FloatArray
    traffic_scale: FloatArray
    years_survived: FloatArray


def margin_of(network: pd.DataFrame, overrides: Overrides) -> Margin:
    """Every bridge needs a rated component; see `condition.with_assumed_ratings`."""
    known = filled(network, overrides)
    material = network["material"]
    ratio = look_up(material, assumed.DEAD_TO_LIVE(overrides), "other") * known["max_span_m"].to_numpy()
    lowest = np.where(network["structure_type"] == "culvert", BURIED_DEAD_TO_LIVE, DEAD_TO_LIVE_RANGE[0])
    ratio = np.clip(ratio, lowest, DEAD_TO_LIVE_RANGE[1])

    unrated = network["rating_factor"].isna().to_numpy()
    as_built = np.where(unrated, _assumed_rating_factor(network, overrides), network["rating_factor"])
    cut = rating_table(assumed.RATING_LOSS_BY_CONDITION(overrides))[
        condition.governing_rating(network, overrides)
    ]
    factor = np.minimum(as_built * np.where(unrated, 1 - cut, 1.0), HIGHEST_RATING_FACTOR)

    # The rating equation RF = (Rn − γ·D) / (γ·L), solved for Rn with L = 1.
    nominal = assumed.RATING_LOAD_FACTOR(overrides) * (ratio + factor)
    bias = look_up(material, assumed.RESISTANCE_BIAS(overrides), "other") * assumed.RESERVE(overrides)
    variance = (
        look_up(material, assumed.RESISTANCE_COV(overrides), "other") ** 2
        + assumed.RESERVE_COV(overrides) ** 2
        + unrated * assumed.UNRATED_COV(overrides) ** 2
        + np.asarray(network.get("resistance_extra_cov", 0.0)) ** 2
    )
    dead = assumed.DEAD_LOAD(overrides)
    dead_mean = dead["mean over nominal"] * ratio
    trucks = (known["adt"] * known["truck_percent"] / 100).to_numpy()
    return Margin(
        rating_factor=factor,
        dead_to_live=ratio,
        resistance_mean=nominal * bias * np.asarray(network.get("resistance_factor", 1.0)),
        resistance_cov=np.sqrt(variance),
        dead_mean=dead_mean,
        dead_std=dead_mean * dead["coefficient of variation"],
        traffic_mode=_restrained(_free_traffic(trucks, overrides), network, as_built, overrides),
        traffic_scale=np.full(len(network), assumed.TRAFFIC_EXTREME(overrides)["scale"]),
        years_survived=_years_survived(network, overrides),
    )


def _assumed_rating_factor(network: pd.DataFrame, overrides: Overrides) -> FloatArray:
    designed, ratings = _year_designed(network), assumed.RATING_BY_DESIGN_LOAD(overrides)
    eras = [designed < MEDIUM_TRUCKS_FROM, designed >= STANDARD_TRUCKS_FROM]
    by_era = np.select(eras, [ratings["light"], ratings["standard"]], ratings["medium"])
    load = network["design_load"]
    factor = np.where(load.to_numpy() == "", by_era, look_up(load, ratings, "medium"))
    return np.where(
        network["status"] == "posted", np.minimum(factor, assumed.RATING_IF_POSTED(overrides)), factor
    )


def _year_designed(network: pd.DataFrame) -> FloatArray:
    return np.fmax(network["year_built"].to_numpy(), network["year_reconstructed"].to_numpy())


def _free_traffic(trucks_a_day: FloatArray, overrides: Overrides) -> FloatArray:
    extreme = assumed.TRAFFIC_EXTREME(overrides)
    decades = np.log10(np.maximum(trucks_a_day, FEWEST_TRUCKS) / REFERENCE_TRUCKS)
    return np.maximum(
        extreme["mode at 1,000 trucks a day"] + extreme["change for ten times the trucks"] * decades, 0
    )


def _restrained(
    free: FloatArray, network: pd.DataFrame, rating_factor: FloatArray, overrides: Overrides
) -> FloatArray:
    """The traffic that reaches a bridge rated under the legal loads. Loads beyond the legal ones heed no sign."""
    restraint = assumed.TRAFFIC_RESTRAINT(overrides)
    follows = np.where(network["status"] == "open", restraint["not posted"], restraint["posted"])
    return free - follows * np.maximum(1 - rating_factor, 0) * np.minimum(free, 1)


def _years_survived(network: pd.DataFrame, overrides: Overrides) -> FloatArray:
    in_service = condition.last_inspected(network) - _year_designed(network)
    years = np.nan_to_num(in_service, nan=assumed.TYPICAL(overrides)["years in service"])
    return np.clip(years, 1, assumed.SURVIVAL_YEARS(overrides))
