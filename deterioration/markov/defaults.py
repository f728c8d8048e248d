"""The default rates, and how they are made.

    python -m deterioration.markov.defaults MA_bridges.csv MA_inspections.csv

fits them again from a table of bridges and a table of yearly ratings, and rewrites `default_rates.json`.
"""

import json
import sys
from functools import cache
from pathlib import Path

import pandas as pd

from assets.vocabulary import COMPONENTS
from deterioration.markov.histories import Histories
from deterioration.markov.rating_fit import NEUTRAL, fit_ratings
from deterioration.markov.ratings import FittedRatings

RATES_FILE = Path(__file__).with_name("default_rates.json")
SOURCE = "Massachusetts inspection records"


@cache
def _stored() -> dict:
    return json.loads(RATES_FILE.read_text(encoding="utf-8"))


def default_model(component: str) -> FittedRatings:
    """The model of a component where an authority has fitted none."""
    return FittedRatings(_stored()["components"][component])


def default_source() -> str:
    """The records behind the default rates, in words."""
    return "{source}, {first_year} to {last_year}".format(**_stored())


def prior_known_by(component: str, year: int) -> FittedRatings:
    """The default model if all its records date from `year` or before; otherwise one that has seen none."""
    return default_model(component) if _stored()["last_year"] <= year else NEUTRAL


def read_yearly_histories(bridges: Path, inspections: Path) -> Histories:
    """Histories from BetaSpan's own two CSV tables, where every `date` is a year."""
    ratings = pd.read_csv(inspections, dtype={"bridge_id": str})
    return Histories(
        ratings.assign(year=ratings["date"] + 0.5, year_only=True),
        pd.read_csv(bridges, dtype={"bridge_id": str}),
    )


def fit_defaults(histories: Histories) -> dict:
    """The content of `default_rates.json`. Culverts are few, so they shrink towards substructures."""
    models: dict[str, FittedRatings] = {}
    for component in COMPONENTS:
        prior = models["substructure"] if component == "culvert" else NEUTRAL
        models[component] = fit_ratings(histories.pairs(component), component, prior).model
    return {
        "source": SOURCE,
        "first_year": int(histories.inspections["year"].min()),
        "last_year": int(histories.inspections["year"].max()),
        "components": {
            component: {name: round(value, 4) for name, value in model.parameters.items()}
            for component, model in models.items()
        },
    }


if __name__ == "__main__":
    fitted = fit_defaults(read_yearly_histories(*map(Path, sys.argv[1:3])))
    RATES_FILE.write_text(json.dumps(fitted, indent=2) + "\n", encoding="utf-8")
