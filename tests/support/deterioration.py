"""Generated inspection histories with known rates, simulated event by event."""

from datetime import date

import numpy as np
import pandas as pd

from deterioration.markov.graph_fit import state_pairs
from deterioration.markov.histories import Histories

# The rate of leaving ratings 0 to 9, in 1/year.
RATES = np.array([0, 0.05, 0.05, 0.07, 0.09, 0.06, 0.08, 0.11, 0.2, 0.35])


def simulate_ratings(rng, start, times, speed=1.0, fresh_factor=1.0):
    """Ratings at `times` (bridges, inspections). After a fall the rate is scaled for 8 years on average."""
    ratings = np.repeat(start[:, None], times.shape[1], axis=1)
    clock, rating = times[:, 0].copy(), start.copy()
    for fall in range(9):
        rate = np.maximum(RATES[rating], 1e-12)
        settles = rng.exponential(8.0, start.size) * (fall > 0)
        while_fresh = rng.exponential(1 / (rate * fresh_factor))
        clock += np.where(while_fresh < settles, while_fresh, settles + rng.exponential(1 / rate)) / speed
        rating = np.maximum(rating - 1, 0)
        ratings = np.where(times >= clock[:, None], rating[:, None], ratings)
    return ratings


def simulate_histories(seed, bridges, inspections=7, gaps=(1, 2, 5), fields=None, **behaviour):
    """Decks first seen in 1990 at ratings 4 to 9, and then at random gaps."""
    rng = np.random.default_rng(seed)
    steps = rng.choice(gaps, (bridges, inspections))
    times = 1990.25 + steps.cumsum(axis=1) - steps[:, :1]
    ratings = simulate_ratings(rng, rng.integers(4, 10, bridges), times, **behaviour)
    ids = np.arange(bridges)
    table = {"bridge_id": ids.repeat(inspections), "year": times.ravel(), "deck": ratings.ravel()}
    return Histories(
        pd.DataFrame(table).assign(year_only=False), pd.DataFrame({"bridge_id": ids} | (fields or {}))
    )


def written_histories(decks, works=(), year_only=False, **fields):
    """Histories from one {year: deck rating} for each bridge, and (bridge, year, kind, component) works."""
    rows = [(bridge, year, rating) for bridge, seen in enumerate(decks) for year, rating in seen.items()]
    return Histories(
        pd.DataFrame(rows, columns=["bridge_id", "year", "deck"]).assign(year_only=year_only),
        pd.DataFrame({"bridge_id": range(len(decks))} | fields),
        pd.DataFrame(list(works), columns=["bridge_id", "year", "kind", "component"]),
    )


def simulate_states(seed, chain, members, units=1, inspections=6):
    """Pairs for members made of `units` parts, each stepping through the yearly chain on its own."""
    rng = np.random.default_rng(seed)
    size = len(chain.states)
    state = rng.integers(0, size - 1, (members, units))
    yearly = [state]
    for _ in range(3 * inspections):
        state = (rng.random((members, units, 1)) > chain.matrix.cumsum(axis=1)[state]).sum(axis=-1)
        yearly.append(state)
    years = rng.integers(1, 4, (members, inspections)).cumsum(axis=1).ravel()
    member = np.arange(members).repeat(inspections)
    quantities = np.eye(size)[np.array(yearly)[years, member]].sum(axis=1)
    return state_pairs(chain, member, member, years.astype(float), quantities)


def store_histories(seed=0, bridges=60, **behaviour):
    """Store generated deck histories on bridges B0, B1 and so on, in two regions."""
    from assets.models.bridges import Bridge
    from inspections.models.inspections import Inspection
    from tests.support.bridges import TYPICAL

    stored = Bridge.objects.bulk_create(
        Bridge(bridge_id=f"B{n}", region=("North", "South")[n % 2], **TYPICAL) for n in range(bridges)
    )
    Inspection.objects.bulk_create(
        Inspection(
            bridge=stored[row.bridge_id], date=date(int(row.year), 4, 1), deck=row.deck, status="approved"
        )
        for row in simulate_histories(seed, bridges, **behaviour).inspections.itertuples()
    )
    return stored
