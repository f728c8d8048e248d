"""The search for cut sets beside the enumeration of every state of damage, on generated decks."""

import math
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from reliability.engine.settings import Settings
from reliability.structures.deck.analysis import analyse_deck
from reliability.structures.deck.annual import OUTLOOK_YEARS
from reliability.structures.deck.building import build_deck
from reliability.structures.deck.conditions import Context
from reliability.structures.deck.description import DeckDescription
from reliability.structures.deck.search import find_cut_sets
from tests.support.decks import (
    TRUCK,
    Enumeration,
    deck_data,
    near_its_limits,
    pynite_model,
    random_small_deck,
)

# Girders and cross-beams, and how many decks of that shape.
SMALL_DECKS = {(2, 4): 60, (3, 3): 30, (2, 6): 3}
LARGE_LAYOUT = {"spans_m": [24, 24], "girders": 7, "cross_beams": 9, "skew_deg": 20}


def small_decks() -> None:
    print("Members  Decks  Enumeration  Search (mean)  Time ratio  All minimal  Least share held")
    rng = np.random.default_rng(0)
    for shape, count in SMALL_DECKS.items():
        analyses, shares, minimal, searching, enumerating = [], [], True, 0.0, 0.0
        for _ in range(count):
            description = random_small_deck(rng, [shape])
            deck = build_deck(description)
            damaged = 10 ** rng.uniform(-2.5, -0.3, len(deck.members))
            start = time.process_time()
            search = find_cut_sets(deck, damaged, description.max_cut_sets, description.max_analyses)
            middle = time.process_time()
            truth = Enumeration.of(deck)
            searching, enumerating = searching + middle - start, enumerating + time.process_time() - middle
            analyses.append(search.analyses)
            minimal &= all(map(truth.is_minimal, search.cut_sets))
            for correlation in (0.0, 0.5):
                if exact := truth.probability(damaged, correlation):
                    shares.append(truth.probability(damaged, correlation, search.cut_sets) / exact)
        print(
            f"{len(deck.members):7}  {count:5}  {len(truth.fails):11,}  {np.mean(analyses):13.0f}  "
            f"{enumerating / searching:9.0f}×  {minimal!s:>11}  {100 * min(shares):14.2f} %"
        )


def large_deck(reserve: float) -> DeckDescription:
    """A skew deck of two spans under a truck in two lanes; the more reserve, the larger its cut sets."""
    data = deck_data(
        LARGE_LAYOUT,
        vehicle=TRUCK | {"lanes_y_m": [1.5, 5], "positions": 7},
        conditions=[{"members": ["G1-*"], "state": "3"}],
        correlation=0.3,
    )
    return DeckDescription(**near_its_limits(data, reserve, reserve, reserve))


def large_decks() -> None:
    print("\nMembers  Load cases  Cut sets  Orders  Analyses  Enumeration to that order  Share held  Seconds")
    for reserve in (0.15, 0.4, 0.6, 0.8):
        description = large_deck(reserve)
        start = time.process_time()
        tables = analyse_deck(description, Settings(), Context(more_years=OUTLOOK_YEARS)).extras
        seconds = time.process_time() - start
        members, search = len(tables["components"]), tables["search"]
        orders = [len(each["members"]) for each in tables["cut_sets"]]
        subsets = sum(math.comb(members, order) for order in range(max(orders) + 1))
        print(
            f"{members:7}  {search['load_cases']:10}  {len(orders):8}  {f'{min(orders)}-{max(orders)}':>6}  "
            f"{search['analyses']:8,}  {subsets:25.1e}  {100 * search['coverage']:8.0f} %  {seconds:7.1f}"
        )


def one_analysis() -> None:
    deck = build_deck(large_deck(0.5))
    start = time.process_time()
    for _ in range(200):
        deck.analyse([0, 1])
    ours = (time.process_time() - start) / 200
    start = time.process_time()
    pynite_model(deck.responses.grid, deck.responses.cases, np.ones(len(deck.members)))
    peer = time.process_time() - start
    print(
        f"\nOne re-analysis: {1000 * ours:.2f} ms; PyNiteFEA builds and solves it in {peer / ours:,.0f}× that."
    )


if __name__ == "__main__":
    small_decks()
    large_decks()
    one_analysis()
