"""Chains taken from the literature."""

from typing import NamedTuple

from deterioration.markov.chain import MarkovChain

# Table 1 of the paper on Italian highway bridges by Markov chains and design sensitivity analysis.
# Erratum: 1 → 7 is printed as 0.016, which makes the probabilities from state 1 sum to 1.013.
ITALIAN_HIGHWAY_TRANSITIONS: dict[str, dict[str, float]] = {
    "1": {"1": 0.975, "2": 0.003, "3": 0.016, "5": 0.003, "7": 0.003},
    "2": {"2": 0.5, "4": 0.5},
    "3": {"3": 0.898, "5": 0.028, "6": 0.028, "7": 0.014, "8": 0.028},
    "4": {"4": 0.909, "9": 0.091},
    "5": {"5": 0.909, "10": 0.091},
    "6": {"6": 0.333, "11": 0.667},
    "7": {"7": 0.818, "10": 0.181},
    "8": {"8": 0.937, "12": 0.062},
    "9": {"9": 1.0},
    "10": {"10": 0.907, "13": 0.092},
    "11": {"11": 0.862, "14": 0.138},
    "12": {"12": 1.0},
    "13": {"13": 0.636, "15": 0.363},
    "14": {"14": 1.0},
    "15": {"15": 0.010, "16": 0.990},
    "16": {"16": 0.926, "17": 0.074},
    "17": {"17": 1.0},
}


def italian_highway_chain() -> MarkovChain:
    """Visible damage of a concrete deck member in 17 states: "1" is sound; 9, 12, 14 and 17 absorb."""
    return MarkovChain.from_transitions(ITALIAN_HIGHWAY_TRANSITIONS)


def steel_girder_chain() -> MarkovChain:
    """A steel girder element in condition states "1" (good) to "4" (severe).

    The yearly chances of staying are Pontis's, known at second hand.
    """
    return MarkovChain.from_transitions(
        {
            "1": {"1": 0.938, "2": 0.062},
            "2": {"2": 0.936, "3": 0.064},
            "3": {"3": 0.889, "4": 0.111},
            "4": {"4": 1.0},
        }
    )


class Published(NamedTuple):
    label: str
    description: str
    chain: MarkovChain


PUBLISHED_CHAINS = {
    "steel-girder": Published(
        "Any other element",
        "Condition states 1 to 4 of an element that has no rates of its own: Pontis's figures for a steel girder, "
        "known at second hand.",
        steel_girder_chain(),
    ),
    "italian-highway": Published(
        "17 damage states",
        "Visible damage of a concrete deck member, as published for Italian highway bridges.",
        italian_highway_chain(),
    ),
}
